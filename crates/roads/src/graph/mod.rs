//! The roads as a graph.
//!
//! An *edge* is a stretch of one road between two *junctions*, and a *lane* is an edge in one direction. Searches run
//! over *vertices* and *arcs*. Most junctions are one vertex. Near a turn restriction a junction has a further vertex
//! for each way of arriving, from which only the allowed lanes lead on.

mod bans;
mod build;
mod components;
mod turns;

use serde::{Deserialize, Serialize};

pub(crate) use components::Reach;

use crate::cost::Cost;
use crate::geo::Coordinate;
use crate::groups::Groups;
use crate::osm::Extract;
use crate::progress::Reporter;
use crate::tags::Direction;
use crate::{Error, LatLon, RoadKind, Stage};
use turns::Turns;

pub(crate) type Junction = u32;
/// A junction's own vertex has the junction's number.
pub(crate) type Vertex = u32;

/// An edge in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Lane(pub(crate) u32);

impl Lane {
    pub(crate) fn new(edge: usize, direction: Direction) -> Self {
        Self(edge as u32 * 2 + direction as u32)
    }

    pub(crate) fn edge(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn direction(self) -> Direction {
        Direction::BOTH[self.0 as usize % 2]
    }

    fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Edge {
    pub(crate) ends: [Junction; 2],
    /// Where its points, both ends included, are among the graph's.
    points: std::ops::Range<u32>,
    pub(crate) decimetres: u32,
    /// By [`Direction`]; 0 where it is closed.
    milliseconds: [u32; 2],
    pub(crate) kind: RoadKind,
    pub(crate) reach: Reach,
}

/// A move along one lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) tail: Vertex,
    pub(crate) head: Vertex,
    pub(crate) lane: Lane,
    pub(crate) cost: Cost,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Graph {
    pub(crate) edges: Vec<Edge>,
    points: Vec<Coordinate>,
    junction_count: u32,
    turns: Turns,
}

impl Graph {
    pub(crate) fn new(extract: Extract, reporter: Reporter<'_>) -> Result<Self, Error> {
        let (mut graph, origins) = build::split_ways(&extract);
        reporter.report(Stage::Preparing, 0.0)?;
        let lanes = LanesByJunction::of(&graph);
        let bans = bans::resolve(&extract, &origins, &graph, &lanes);
        drop(extract);
        graph.turns = Turns::new(&graph, &lanes, bans);
        reporter.report(Stage::Preparing, 0.0)?;
        components::mark_reach(&mut graph, &origins.cut_junctions);
        Ok(graph)
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.junction_count as usize + self.turns.approach_count()
    }

    /// Every lane, open or closed, in order of number.
    pub(crate) fn lanes(&self) -> impl Iterator<Item = Lane> + Clone + use<> {
        (0..self.edges.len() as u32 * 2).map(Lane)
    }

    /// `None` if the lane is closed.
    pub(crate) fn cost(&self, lane: Lane) -> Option<Cost> {
        let edge = &self.edges[lane.edge()];
        let milliseconds = edge.milliseconds[lane.direction() as usize];
        (milliseconds > 0).then_some(Cost::new(milliseconds, edge.decimetres))
    }

    fn is_open(&self, lane: Lane) -> bool {
        self.cost(lane).is_some()
    }

    fn start(&self, lane: Lane) -> Junction {
        self.edges[lane.edge()].ends[lane.direction() as usize]
    }

    fn end(&self, lane: Lane) -> Junction {
        self.start(lane.reversed())
    }

    /// The points of an edge, forwards.
    pub(crate) fn shape(&self, edge: usize) -> impl DoubleEndedIterator<Item = LatLon> + ExactSizeIterator + Clone {
        let range = &self.edges[edge].points;
        self.points[range.start as usize..range.end as usize].iter().map(|&point| point.into())
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = Arc> + Clone {
        self.lanes().flat_map(|lane| self.arcs_along(lane))
    }
}

/// The lanes, open or closed, that start at each junction.
struct LanesByJunction(Groups<Lane>);

impl LanesByJunction {
    fn of(graph: &Graph) -> Self {
        Self(Groups::new(graph.junction_count as usize, graph.lanes().map(|lane| (graph.start(lane), lane))))
    }

    fn leaving(&self, junction: Junction) -> &[Lane] {
        self.0.get(junction)
    }
}
