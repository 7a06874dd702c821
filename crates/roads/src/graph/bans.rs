//! Turns the map's restrictions into sequences of lanes that may not be driven.

use std::collections::BTreeSet;

use super::build::Origins;
use super::{Graph, Junction, Lane, LanesByJunction};
use crate::osm::{Extract, Restriction, Via};
use crate::tags::{Direction, TurnRule};

/// No real manoeuvre is longer, and the work on one grows with the square of its lanes.
const MAX_VIA_LANES: usize = 64;

/// A restriction whose ways do not meet, or are not all within the area and open to the truck, bans nothing.
pub(super) fn resolve(
    extract: &Extract,
    origins: &Origins,
    graph: &Graph,
    lanes: &LanesByJunction,
) -> BTreeSet<Vec<Lane>> {
    let resolver = Resolver { extract, origins, graph, lanes };
    let mut bans = BTreeSet::new();
    for restriction in &extract.restrictions {
        let described = resolver.manoeuvres(restriction);
        match restriction.rule {
            TurnRule::Forbidden => bans.extend(described),
            TurnRule::Mandatory => bans.extend(resolver.departures_from(&described)),
        }
    }
    bans
}

struct Resolver<'a> {
    extract: &'a Extract,
    origins: &'a Origins,
    graph: &'a Graph,
    lanes: &'a LanesByJunction,
}

impl Resolver<'_> {
    /// The sequences of open lanes that a restriction describes.
    fn manoeuvres(&self, restriction: &Restriction) -> Vec<Vec<Lane>> {
        let mut manoeuvres = Vec::new();
        for (entry, middle, exit) in self.passages(&restriction.via) {
            for first in self.lanes_of(&restriction.from, entry).map(Lane::reversed) {
                for last in self.lanes_of(&restriction.to, exit) {
                    // From a way to itself is a U-turn, even where the way runs on through the junction.
                    let is_same_way = middle.is_empty() && restriction.from == restriction.to;
                    if !is_same_way || last == first.reversed() {
                        manoeuvres.push([&[first], &middle[..], &[last]].concat());
                    }
                }
            }
        }
        manoeuvres.retain(|lanes| lanes.iter().all(|&lane| self.graph.is_open(lane)));
        manoeuvres
    }

    /// The lanes of these ways that start at a junction.
    fn lanes_of(&self, ways: &[i64], junction: Junction) -> impl Iterator<Item = Lane> {
        let is_on_ways = |lane: &Lane| ways.iter().any(|&way| self.origins.edges(way).contains(&lane.edge()));
        self.lanes.leaving(junction).iter().copied().filter(is_on_ways)
    }

    /// Each way through the `via` members: where it starts, its lanes, and where it ends.
    fn passages(&self, via: &Via) -> Vec<(Junction, Vec<Lane>, Junction)> {
        match via {
            Via::Node(id) => {
                let junction = self.extract.node_index(*id).and_then(|node| self.origins.junction(node));
                junction.map(|junction| (junction, Vec::new(), junction)).into_iter().collect()
            }
            Via::Ways(ways) => {
                let chains = Direction::BOTH.into_iter().filter_map(|direction| self.chain(ways, direction));
                chains.map(|lanes| (self.graph.start(lanes[0]), lanes.clone(), self.end_of(&lanes))).collect()
            }
        }
    }

    fn end_of(&self, lanes: &[Lane]) -> Junction {
        self.graph.end(lanes[lanes.len() - 1])
    }

    /// The lanes of ways that join end to end, in any order, with the first way driven in this direction.
    fn chain(&self, ways: &[i64], direction: Direction) -> Option<Vec<Lane>> {
        let (&first, rest) = ways.split_first().filter(|_| ways.len() <= MAX_VIA_LANES)?;
        let mut chain = self.whole_way(first, direction)?;
        let mut pieces = Vec::new();
        for &way in rest {
            pieces.push([self.whole_way(way, Direction::Forward)?, self.whole_way(way, Direction::Backward)?]);
        }
        while !pieces.is_empty() {
            let follows = |lanes: &[Lane]| self.graph.start(lanes[0]) == self.end_of(&chain);
            let precedes = |lanes: &[Lane]| self.end_of(lanes) == self.graph.start(chain[0]);
            let (index, lanes) = (pieces.iter().enumerate()).find_map(|(index, both)| {
                Some((index, both.iter().find(|lanes| follows(lanes) || precedes(lanes))?))
            })?;
            chain = if follows(lanes) { [&chain[..], lanes].concat() } else { [lanes, &chain[..]].concat() };
            pieces.remove(index);
        }
        let is_unbroken = chain.windows(2).all(|pair| self.graph.end(pair[0]) == self.graph.start(pair[1]));
        (is_unbroken && chain.len() <= MAX_VIA_LANES).then_some(chain)
    }

    fn whole_way(&self, way: i64, direction: Direction) -> Option<Vec<Lane>> {
        let mut lanes: Vec<Lane> = self.origins.edges(way).map(|edge| Lane::new(edge, direction)).collect();
        if direction == Direction::Backward {
            lanes.reverse();
        }
        (!lanes.is_empty()).then_some(lanes)
    }

    /// Every way of starting on one of the mandatory manoeuvres and then leaving them.
    fn departures_from(&self, mandatory: &[Vec<Lane>]) -> Vec<Vec<Lane>> {
        let mut departures = Vec::new();
        for manoeuvre in mandatory {
            for driven in (1..manoeuvre.len()).map(|length| &manoeuvre[..length]) {
                for &next in self.lanes.leaving(self.end_of(driven)) {
                    let sequence = [driven, &[next]].concat();
                    if !mandatory.iter().any(|allowed| allowed.starts_with(&sequence)) {
                        departures.push(sequence);
                    }
                }
            }
        }
        departures
    }
}
