//! Finds the network's connected part: the largest within which a truck gets from anywhere to anywhere.

use serde::{Deserialize, Serialize};

use super::{Graph, Junction, Vertex};
use crate::groups::Groups;

/// How an edge stands to the connected part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reach {
    /// Within it, in at least one direction.
    Connected,
    /// Apart from it, but with a road that leaves the area and may join it outside.
    CutOff,
    Island,
}

const UNSEEN: u32 = u32::MAX;

pub(super) fn mark_reach(graph: &mut Graph, cut_junctions: &[Junction]) {
    let arcs: Vec<_> = graph.arcs().map(|arc| (arc.tail, arc.head, arc.lane)).collect();
    let count = graph.vertex_count();
    let component = strong_components(count, &Groups::new(count, arcs.iter().map(|&(tail, head, _)| (tail, head))));
    let inner_arcs = arcs.iter().filter(|&&(tail, head, _)| component[tail as usize] == component[head as usize]);
    let mut lengths = vec![0u64; count];
    for &(tail, _, lane) in inner_arcs.clone() {
        lengths[component[tail as usize] as usize] += u64::from(graph.edges[lane.edge()].decimetres);
    }
    let largest = (0..count).max_by_key(|&index| lengths[index]);
    for &(_, _, lane) in inner_arcs.filter(|&&(tail, ..)| Some(component[tail as usize] as usize) == largest) {
        graph.edges[lane.edge()].reach = Reach::Connected;
    }
    if !cut_junctions.is_empty() {
        mark_cut_off(graph, cut_junctions);
    }
}

/// Spreads from the cut roads over all that is not connected, whatever its direction.
fn mark_cut_off(graph: &mut Graph, cut_junctions: &[Junction]) {
    let islands = graph.edges.iter().enumerate().filter(|(_, edge)| edge.reach == Reach::Island);
    let ends = islands.flat_map(|(index, edge)| edge.ends.map(|junction| (junction, index)));
    let islands_at = Groups::new(graph.junction_count as usize, ends);
    let mut pending = cut_junctions.to_vec();
    while let Some(junction) = pending.pop() {
        for &index in islands_at.get(junction) {
            let edge = &mut graph.edges[index];
            if edge.reach == Reach::Island {
                edge.reach = Reach::CutOff;
                pending.extend(edge.ends);
            }
        }
    }
}

/// For each vertex, the root of its strongly connected component (Tarjan 1972), without recursion.
fn strong_components(count: usize, heads: &Groups<Vertex>) -> Vec<Vertex> {
    let mut component = vec![UNSEEN; count];
    let mut order = vec![UNSEEN; count];
    let mut low_link = vec![0; count];
    let mut unassigned = Vec::new();
    let mut seen = 0;
    // Each vertex on the path, and how many of its arcs were followed.
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..count {
        if order[root] == UNSEEN {
            path.push((root, 0));
        }
        while let Some((vertex, followed)) = path.pop() {
            if followed == 0 {
                order[vertex] = seen;
                low_link[vertex] = seen;
                seen += 1;
                unassigned.push(vertex);
            }
            if let Some(&head) = heads.get(vertex as Vertex).get(followed) {
                let head = head as usize;
                path.push((vertex, followed + 1));
                if order[head] == UNSEEN {
                    path.push((head, 0));
                } else if component[head] == UNSEEN {
                    low_link[vertex] = low_link[vertex].min(order[head]);
                }
            } else if low_link[vertex] == order[vertex] {
                while let Some(member) = unassigned.pop_if(|member| order[*member] >= order[vertex]) {
                    component[member] = vertex as Vertex;
                }
            } else if let Some(&(parent, _)) = path.last() {
                low_link[parent] = low_link[parent].min(low_link[vertex]);
            }
        }
    }
    component
}
