//! What is near each client, and how far the costs of legs behave like distances on a map.

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::legs::Legs;
use super::nodes::Nodes;
use crate::search::matrix::keep_going;

const NEIGHBOURS: usize = 64;
/// Above this many clients, a tree of their positions finds neighbours sooner than looking at every pair.
const TREE_CLIENTS: usize = 2_000;
/// A client's legs to this many neighbours are its typical ones.
pub(super) const TYPICAL_NEIGHBOURS: usize = 8;
/// The shortcuts through this many clients tell enough.
const SAMPLED_CLIENTS: usize = 500;

/// For each client, the `count` cheapest of `others` with their costs, cheapest first; `None` if interrupted.
pub(super) fn cheapest(
    clients: usize,
    others: usize,
    count: usize,
    cost: impl Fn(usize, usize) -> f64 + Sync,
    interrupt: &Interrupt,
) -> Option<Vec<Vec<(f64, u32)>>> {
    let rank = |ranked: &mut Vec<(f64, u32)>, client: usize| {
        // Starting after the client itself keeps equal costs from sending every client to the same few.
        let first = client % others.max(1);
        ranked.clear();
        ranked.extend((first..others).chain(0..first).map(|other| (cost(client, other), other as u32)));
        if ranked.len() > count {
            ranked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
            ranked.truncate(count);
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        keep_going(client, others, interrupt).then(|| ranked.clone())
    };
    (0..clients).into_par_iter().map_init(Vec::new, rank).collect()
}

/// Each client's nearest others, nearest first; `None` if interrupted.
pub(super) fn neighbours(
    nodes: &Nodes,
    clients: usize,
    costs: &Legs,
    is_geometric: bool,
    interrupt: &Interrupt,
) -> Option<Vec<Vec<u32>>> {
    fn others(client: usize, found: impl Iterator<Item = u32>) -> Vec<u32> {
        found.filter(|&other| other as usize != client).take(NEIGHBOURS).collect()
    }
    let point = |&place| Some(nodes.network().position(place)?.in_space());
    if is_geometric
        && clients > TREE_CLIENTS
        && let Some(points) = nodes.places[..clients].iter().map(point).collect::<Option<Vec<_>>>()
    {
        let items = points.iter().zip(0..).map(|(&point, client)| GeomWithData::new(point, client));
        let tree = RTree::bulk_load(items.collect());
        let near = |client: usize| {
            let found = tree.nearest_neighbor_iter(points[client]).map(|item| item.data);
            // One search of the tree takes as long as some thousand cells of a matrix.
            keep_going(client, 4_000, interrupt).then(|| others(client, found))
        };
        return (0..clients).into_par_iter().map(near).collect();
    }
    let nearer_way = |a, b| if costs.is_symmetric { costs.get(a, b) } else { costs.get(a, b).min(costs.get(b, a)) };
    let ranked = cheapest(clients, clients, NEIGHBOURS + 1, nearer_way, interrupt)?;
    Some(ranked.iter().enumerate().map(|(client, ranked)| others(client, ranked.iter().map(|near| near.1))).collect())
}

/// By how much a stop at a client shortens the leg between two nodes near it, on average. It is 0 for a metric, small
/// for the fastest ways on real roads, and huge if roads are missing. `near` gives those nodes.
pub(super) fn mean_shortcut(clients: usize, costs: &Legs, near: impl Fn(usize) -> Vec<usize>) -> f64 {
    let mut saved = 0.0;
    let mut legs = 0.0;
    for client in (0..clients).step_by(clients.div_ceil(SAMPLED_CLIENTS).max(1)) {
        let near = near(client);
        for &from in &near {
            for &to in near.iter().filter(|&&to| to != from) {
                saved += (costs.get(from, to) - costs.get(from, client) - costs.get(client, to)).max(0.0);
                legs += 1.0;
            }
        }
    }
    if legs > 0.0 { saved / legs } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    /// Three nodes in a row, 1 apart, with this direct leg between the outer two.
    fn shortcut_with(direct: Option<f64>) -> f64 {
        let measure = move |from: usize, to: usize| if from.abs_diff(to) == 2 { direct } else { Some(1.0) };
        let costs = Legs::new(3, Arc::new(measure), 1e6, false, &Interrupt::default()).unwrap();
        mean_shortcut(3, &costs, |client| (0..3).filter(|&other| other != client).collect())
    }

    #[test]
    fn only_a_leg_that_is_longer_than_a_detour_has_a_shortcut() {
        assert_eq!(shortcut_with(Some(2.0)), 0.0);
        // Two of the six legs save 3 each.
        assert_eq!(shortcut_with(Some(5.0)), 1.0);
        assert!(shortcut_with(None) > 1e5);
    }
}
