//! A prepared network, and the ends of a search on it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::cost::Cost;
use crate::graph::{Graph, Lane, Reach};
use crate::hierarchy::{Hierarchy, Pool, Search, Seed, Side};
use crate::snap::{Anchor, EdgeIndex};
use crate::tags::Direction;
use crate::{Area, Error, LatLon, RoadKind, Snap};

/// What takes long to make, and so is cached.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Prepared {
    /// The area of the whole map.
    pub(crate) extent: Area,
    pub(crate) graph: Graph,
    pub(crate) hierarchy: Hierarchy,
}

/// The roads that a truck may drive around some places, ready for searches. It comes from a
/// [`MapReader`](crate::MapReader).
///
/// Every place joins the network's connected part, so there is a way from any place to any other.
pub struct RoadNetwork {
    pub(crate) graph: Graph,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) extent: Area,
    /// Never empty, once the reader has returned it.
    pub(crate) index: EdgeIndex,
    pub(crate) offroad_speed: f64,
    pub(crate) is_from_cache: bool,
    pub(crate) searches: Pool<Search>,
}

/// A stretch of road between two junctions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Road {
    /// Its kind.
    pub kind: RoadKind,
    /// Its course; at least two points.
    pub points: Vec<LatLon>,
}

/// A way between a place's point on the road and a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    pub(crate) seed: Seed,
    /// The direction in which it runs along the place's edge; `None` at a junction.
    pub(crate) direction: Option<Direction>,
}

impl RoadNetwork {
    /// The area of the whole map, of which only a part may have been read.
    pub fn map_area(&self) -> Area {
        self.extent
    }

    /// The length of the roads in the connected part.
    pub fn kilometres(&self) -> f64 {
        self.connected_edges().map(|edge| f64::from(self.graph.edges[edge].decimetres) / 10_000.0).sum()
    }

    /// Whether it was found in the cache.
    pub fn is_from_cache(&self) -> bool {
        self.is_from_cache
    }

    /// The roads of the connected part, to draw a map from.
    pub fn roads(&self) -> impl Iterator<Item = Road> {
        self.connected_edges()
            .map(|edge| Road { kind: self.graph.edges[edge].kind, points: self.graph.shape(edge).collect() })
    }

    fn connected_edges(&self) -> impl Iterator<Item = usize> {
        (0..self.graph.edges.len()).filter(|&edge| self.graph.edges[edge].reach == Reach::Connected)
    }

    /// The nearest point on a road of the connected part, however far that is.
    ///
    /// It is never on a ferry. It is on a motorway only for a place within 25 m of it, or 2 km nearer to it than to
    /// any other road.
    ///
    /// # Errors
    /// A latitude or longitude out of range.
    pub fn snap(&self, place: LatLon) -> Result<Snap, Error> {
        let anchor = self.anchor(place)?;
        let kind = self.graph.edges[anchor.edge].kind;
        Ok(Snap { position: anchor.point, kilometres: anchor.offroad_metres / 1000.0, kind })
    }

    pub(crate) fn anchor(&self, place: LatLon) -> Result<Anchor, Error> {
        Ok(self.index.anchor(&self.graph, place.validate()?).expect("the reader returns no network without roads"))
    }

    pub(crate) fn with_search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        self.searches.with(|| Search::new(&self.hierarchy), work)
    }

    /// The straight line between a place and its road.
    pub(crate) fn offroad(&self, anchor: &Anchor) -> Cost {
        Cost::of_drive(anchor.offroad_metres, self.offroad_speed)
    }

    /// The ways from a place into the graph, or from the graph to it. Their amounts are `rate` for each km.
    pub(crate) fn ramps(&self, anchor: &Anchor, side: Side, rate: f64) -> Vec<Ramp> {
        let graph = &self.graph;
        let ramp = |vertex, cost: Cost, direction| {
            let cost = cost + self.offroad(anchor);
            Ramp { seed: Seed { vertex, cost, amount: (cost.kilometres() * rate) as f32 }, direction }
        };
        if anchor.share == 0.0 || anchor.share == 1.0 {
            let junction = graph.edges[anchor.edge].ends[anchor.share as usize];
            return match side {
                Side::Origin => vec![ramp(junction, Cost::ZERO, None)],
                Side::Destination => graph.vertices_at(junction).map(|at| ramp(at, Cost::ZERO, None)).collect(),
            };
        }
        let mut ramps = Vec::new();
        for direction in Direction::BOTH {
            let lane = Lane::new(anchor.edge, direction);
            let Some(whole) = graph.cost(lane) else { continue };
            let behind = if direction == Direction::Forward { anchor.share } else { 1.0 - anchor.share };
            match side {
                Side::Origin => {
                    ramps.push(ramp(graph.vertex_after(&[lane]), whole.part(1.0 - behind), Some(direction)))
                }
                Side::Destination => {
                    let entries = graph.entries(lane);
                    ramps.extend(entries.map(|(at, turn)| ramp(at, turn + whole.part(behind), Some(direction))));
                }
            }
        }
        ramps
    }

    /// The cost between two places on one edge without passing a junction, if that is allowed.
    pub(crate) fn along_one_edge(&self, from: &Anchor, to: &Anchor) -> Option<Cost> {
        if from.edge != to.edge {
            return None;
        } else if from.place == to.place {
            return Some(Cost::ZERO);
        }
        let offroad = self.offroad(from) + self.offroad(to);
        if from.share == to.share {
            return Some(offroad);
        }
        let direction = if from.share < to.share { Direction::Forward } else { Direction::Backward };
        Some(offroad + self.graph.cost(Lane::new(from.edge, direction))?.part((to.share - from.share).abs()))
    }
}

impl fmt::Debug for RoadNetwork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edges = self.graph.edges.len();
        f.debug_struct("RoadNetwork").field("map_area", &self.extent).field("edges", &edges).finish_non_exhaustive()
    }
}
