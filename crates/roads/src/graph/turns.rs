//! Keeps routes to the turn restrictions, with extra vertices only where there are any.
//!
//! A vertex for every lane would make the graph four times as large. A fastest route turns round only to get past a
//! restriction, so elsewhere it is of no account how the truck arrived.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Arc, Graph, Junction, Lane, LanesByJunction, Vertex};
use crate::cost::Cost;

/// The time to turn a truck round at a dead end near a restriction.
const DEAD_END_TURN: Cost = Cost::new(60_000, 0);
/// The same at a junction, where it holds up the traffic and is a last resort.
const JUNCTION_TURN: Cost = Cost::new(300_000, 0);

/// A way of arriving at a junction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Approach {
    junction: Junction,
    /// The last lanes driven: one, or as many as begin a banned sequence.
    history: Vec<Lane>,
    /// `None` where one road merely goes on as another.
    u_turn: Option<Cost>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Turns {
    /// In order. Their vertices follow those of the junctions.
    approaches: Vec<Approach>,
    bans: BTreeSet<Vec<Lane>>,
}

impl Turns {
    pub(super) fn new(graph: &Graph, lanes: &LanesByJunction, bans: BTreeSet<Vec<Lane>>) -> Self {
        let mut histories = BTreeSet::new();
        for ban in &bans {
            histories.extend((1..ban.len()).map(|length| ban[..length].to_vec()));
        }
        let restricted = histories.iter().map(|history| graph.end(history[history.len() - 1])).collect();
        for junction in surroundings(graph, lanes, restricted) {
            let arriving = lanes.leaving(junction).iter().map(|lane| lane.reversed());
            histories.extend(arriving.filter(|&lane| graph.is_open(lane)).map(|lane| vec![lane]));
        }
        let approach = |history: Vec<Lane>| {
            let last = history[history.len() - 1];
            let junction = graph.end(last);
            let leaving = lanes.leaving(junction);
            let is_dead_end = leaving.iter().all(|&lane| lane == last.reversed() || !graph.is_open(lane));
            let u_turn = if is_dead_end { Some(DEAD_END_TURN) } else { (leaving.len() > 2).then_some(JUNCTION_TURN) };
            Approach { junction, history, u_turn }
        };
        let mut approaches: Vec<Approach> = histories.into_iter().map(approach).collect();
        approaches.sort();
        Self { approaches, bans }
    }

    pub(super) fn approach_count(&self) -> usize {
        self.approaches.len()
    }

    fn approaches_at(&self, junction: Junction) -> Range<usize> {
        let start = self.approaches.partition_point(|approach| approach.junction < junction);
        start..start + self.approaches[start..].iter().take_while(|approach| approach.junction == junction).count()
    }
}

/// The junctions at which turning round must be priced or barred.
///
/// They reach so far from a restriction that driving beyond them to turn for free takes as long as a turn at a dead
/// end, and on to the next junction with room to turn.
fn surroundings(graph: &Graph, lanes: &LanesByJunction, restricted: BTreeSet<Junction>) -> Vec<Junction> {
    let reach = DEAD_END_TURN.part(0.5);
    let mut times: HashMap<Junction, Cost> = restricted.iter().map(|&junction| (junction, Cost::ZERO)).collect();
    let mut queue: BTreeSet<(Cost, Junction)> = restricted.iter().map(|&junction| (Cost::ZERO, junction)).collect();
    while let Some((time, junction)) = queue.pop_first() {
        let leaving = lanes.leaving(junction);
        if time > times[&junction] || (time >= reach && leaving.len() > 2) {
            continue;
        }
        for &lane in leaving {
            let Some(cost) = graph.cost(lane) else { continue };
            let known = times.entry(graph.end(lane)).or_insert(Cost::UNREACHED);
            if time + cost < *known {
                *known = time + cost;
                queue.insert((time + cost, graph.end(lane)));
            }
        }
    }
    times.into_keys().collect()
}

impl Graph {
    /// The junction's own vertex, from which every lane is allowed, and those of its approaches.
    pub(crate) fn vertices_at(&self, junction: Junction) -> impl Iterator<Item = Vertex> + Clone + use<> {
        let first = self.junction_count;
        std::iter::once(junction).chain(self.turns.approaches_at(junction).map(move |index| first + index as Vertex))
    }

    /// The vertex of a truck that has just driven these lanes.
    pub(crate) fn vertex_after(&self, driven: &[Lane]) -> Vertex {
        let junction = self.end(driven[driven.len() - 1]);
        let history = |index: usize| &self.turns.approaches[index].history;
        let matching = self.turns.approaches_at(junction).filter(|&index| driven.ends_with(history(index)));
        let longest = matching.max_by_key(|&index| history(index).len());
        longest.map_or(junction, |index| self.junction_count + index as Vertex)
    }

    /// The vertices from which the truck may turn into a lane, each with the cost of that turn.
    pub(crate) fn entries(&self, lane: Lane) -> impl Iterator<Item = (Vertex, Cost)> + Clone {
        self.vertices_at(self.start(lane)).filter_map(move |vertex| Some((vertex, self.turn_cost(vertex, lane)?)))
    }

    pub(super) fn arcs_along(&self, lane: Lane) -> impl Iterator<Item = Arc> + Clone {
        self.entries(lane).filter_map(move |(tail, turn)| {
            let cost = turn + self.cost(lane)?;
            let head = match self.approach(tail) {
                Some(approach) => self.vertex_after(&[&approach.history[..], &[lane]].concat()),
                None => self.vertex_after(&[lane]),
            };
            Some(Arc { tail, head, lane, cost })
        })
    }

    fn approach(&self, vertex: Vertex) -> Option<&Approach> {
        Some(&self.turns.approaches[vertex.checked_sub(self.junction_count)? as usize])
    }

    fn turn_cost(&self, from: Vertex, into: Lane) -> Option<Cost> {
        let Some(approach) = self.approach(from) else { return Some(Cost::ZERO) };
        let driven = [&approach.history[..], &[into]].concat();
        if (0..approach.history.len()).any(|start| self.turns.bans.contains(&driven[start..])) {
            None
        } else if approach.history.ends_with(&[into.reversed()]) {
            approach.u_turn
        } else {
            Some(Cost::ZERO)
        }
    }
}
