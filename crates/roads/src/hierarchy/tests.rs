//! The hierarchy against Dijkstra's algorithm, on graphs that no map gives: dense, one-way and full of ties.

use std::collections::HashMap;
use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Hierarchy, Search, Seed, Side};
use crate::cost::Cost;
use crate::graph::{Arc, Lane};
use crate::progress::Reporter;

const VERTICES: usize = 24;

fn dijkstra(arcs: &[Arc], origin: usize) -> [Cost; VERTICES] {
    let mut costs = [Cost::UNREACHED; VERTICES];
    let mut is_settled = [false; VERTICES];
    costs[origin] = Cost::ZERO;
    while let Some(next) = (0..VERTICES).filter(|&vertex| !is_settled[vertex]).min_by_key(|&vertex| costs[vertex]) {
        is_settled[next] = true;
        for arc in arcs.iter().filter(|arc| arc.tail as usize == next) {
            costs[arc.head as usize] = costs[arc.head as usize].min(costs[next] + arc.cost);
        }
    }
    costs
}

fn costs_upward(hierarchy: &Hierarchy, side: Side, vertex: usize) -> HashMap<u32, Cost> {
    let seed = Seed { vertex: vertex as u32, cost: Cost::ZERO, amount: 0.0 };
    let mut costs = HashMap::new();
    Search::new(hierarchy).run(hierarchy, side, &[seed], &[], |rank, cost, _| {
        costs.insert(rank, cost);
        ControlFlow::Continue(())
    });
    costs
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn costs_equal_dijkstras_with_a_core_of_any_size(
        links in prop::collection::vec((0..VERTICES as u32, 0..VERTICES as u32, 1..3u32), 0..120),
        core_degree in 1..12usize,
    ) {
        let arc = |(lane, &(tail, head, time))| Arc { tail, head, lane: Lane(lane), cost: Cost::new(time, 0) };
        let arcs: Vec<Arc> = (0..).zip(&links).map(arc).collect();
        let hierarchy =
            Hierarchy::with_core_degree(VERTICES, arcs.len(), arcs.iter().copied(), core_degree, Reporter::default())?;
        let backward: Vec<_> = (0..VERTICES).map(|to| costs_upward(&hierarchy, Side::Destination, to)).collect();
        for from in 0..VERTICES {
            let forward = costs_upward(&hierarchy, Side::Origin, from);
            for (to, expected) in dijkstra(&arcs, from).into_iter().enumerate() {
                let meetings = forward.iter().filter_map(|(rank, &up)| Some(up + *backward[to].get(rank)?));
                prop_assert_eq!(meetings.min().unwrap_or(Cost::UNREACHED), expected, "from {} to {}", from, to);
            }
        }
    }
}
