//! Splits ways into edges between junctions.

use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use super::{Edge, Graph, Junction, Reach, Turns};
use crate::LatLon;
use crate::cost::Cost;
use crate::geo::Coordinate;
use crate::osm::{Extract, Node};
use crate::profile::SLOWEST;

const NO_JUNCTION: Junction = Junction::MAX;

/// Which parts of the graph came from which parts of the map.
pub(super) struct Origins {
    /// By index of node.
    junctions: Vec<Junction>,
    edges_of_way: HashMap<i64, Range<usize>>,
    /// A junction of each road that goes on outside the area.
    pub(super) cut_junctions: Vec<Junction>,
}

impl Origins {
    pub(super) fn junction(&self, node: u32) -> Option<Junction> {
        Some(self.junctions[node as usize]).filter(|&junction| junction != NO_JUNCTION)
    }

    pub(super) fn edges(&self, way: i64) -> Range<usize> {
        self.edges_of_way.get(&way).cloned().unwrap_or_default()
    }
}

pub(super) fn split_ways(extract: &Extract) -> (Graph, Origins) {
    let mut is_barrier = vec![false; extract.nodes.len()];
    for node in extract.barriers.iter().filter_map(|&id| extract.node_index(id)) {
        is_barrier[node as usize] = true;
    }
    let (junctions, junction_count) = number_junctions(extract, &is_barrier);
    let mut origins = Origins { junctions, edges_of_way: HashMap::new(), cut_junctions: Vec::new() };
    let mut graph = Graph { edges: Vec::new(), points: Vec::new(), junction_count, turns: Turns::default() };
    for way in &extract.ways {
        let first_edge = graph.edges.len();
        let mut speeds = way.driving.speeds;
        if let Some(minutes) = way.driving.crossing_minutes.filter(|_| !way.is_cut) {
            let speed = metres(&extract.nodes, &way.nodes) / 1000.0 / (minutes / 60.0);
            // A short crossing may be slower than any road, since its time includes the wait.
            speeds = speeds.map(|open| open.map(|_| speed.max(SLOWEST / 10.0)));
        }
        let mut start = 0;
        for end in 1..way.nodes.len() {
            let node = way.nodes[end];
            if origins.junction(node).is_none() && !is_barrier[node as usize] {
                continue;
            }
            let nodes = &way.nodes[start..=end];
            // Each edge at a barrier ends in a dead end of its own.
            let ends = [nodes[0], node].map(|node| origins.junction(node).unwrap_or_else(|| graph.add_junction()));
            let length = metres(&extract.nodes, nodes);
            let first_point = graph.points.len() as u32;
            graph.points.extend(nodes.iter().map(|&node| extract.nodes[node as usize].at));
            graph.edges.push(Edge {
                ends,
                points: first_point..graph.points.len() as u32,
                decimetres: (length * 10.0).round() as u32,
                // Contraction needs every arc to cost something.
                milliseconds: speeds.map(|open| open.map_or(0, |at| Cost::of_drive(length, at).milliseconds().max(1))),
                kind: way.driving.kind,
                reach: Reach::Island,
            });
            start = end;
        }
        if way.is_cut {
            origins.cut_junctions.push(graph.edges[first_edge].ends[0]);
        }
        if !extract.restrictions.is_empty() {
            origins.edges_of_way.entry(way.id).or_insert(first_edge..first_edge).end = graph.edges.len();
        }
    }
    graph.edges.shrink_to_fit();
    graph.points.shrink_to_fit();
    (graph, origins)
}

impl Graph {
    fn add_junction(&mut self) -> Junction {
        self.junction_count += 1;
        self.junction_count - 1
    }
}

/// The junction of each node, and their count. A junction is where roads meet or one ends, unless a barrier is there.
fn number_junctions(extract: &Extract, is_barrier: &[bool]) -> (Vec<Junction>, u32) {
    let mut visits = vec![0u8; extract.nodes.len()];
    for way in &extract.ways {
        let ends = [way.nodes[0], way.nodes[way.nodes.len() - 1]];
        for &node in way.nodes.iter().chain(&ends) {
            visits[node as usize] = visits[node as usize].saturating_add(1);
        }
    }
    let meetings = (0..visits.len()).filter(|&node| visits[node] > 1 && !is_barrier[node]);
    // Neighbours on the ground become neighbours in memory, which speeds up every search.
    let mut order: Vec<(u64, usize)> = meetings.map(|node| (z_order(extract.nodes[node].at), node)).collect();
    order.par_sort_unstable();
    let mut junctions = vec![NO_JUNCTION; visits.len()];
    for (junction, &(_, node)) in (0..).zip(&order) {
        junctions[node] = junction;
    }
    (junctions, order.len() as u32)
}

/// Interleaves the bits of latitude and longitude.
fn z_order(at: Coordinate) -> u64 {
    let spread = |value: i32| (0..32).fold(0, |code, bit| code | (u64::from(value as u32) >> bit & 1) << (2 * bit));
    spread(at.lat) << 1 | spread(at.lon)
}

fn metres(all: &[Node], nodes: &[u32]) -> f64 {
    let position = |node: u32| LatLon::from(all[node as usize].at);
    nodes.windows(2).map(|pair| position(pair[0]).metres_to(position(pair[1]))).sum()
}
