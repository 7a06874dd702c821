//! A search up the hierarchy from one end of a route.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::{Hierarchy, PathId, Rank};
use crate::cost::Cost;
use crate::graph::Vertex;

/// The end that a search starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Origin,
    /// Against the direction of driving. It stops where it enters the core.
    Destination,
}

/// A vertex at which a search starts, and what it takes to get there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seed {
    pub(crate) vertex: Vertex,
    pub(crate) cost: Cost,
    /// A second quantity, such as fuel, that is summed along the way and has no say in its choice.
    pub(crate) amount: f32,
}

const NO_PARENT: Rank = Rank::MAX;

/// How a vertex was reached.
#[derive(Clone, Copy, Debug, Default)]
struct Trace {
    parent: Rank,
    /// The path from the parent; without one, the index of the seed.
    path: PathId,
    /// The amount at the parent, or the seed's.
    amount: f32,
}

#[derive(Debug)]
pub(crate) struct Search {
    costs: Vec<Cost>,
    traces: Vec<Trace>,
    reached: Vec<Rank>,
    queue: BinaryHeap<Reverse<(Cost, Rank)>>,
}

impl Search {
    pub(crate) fn new(hierarchy: &Hierarchy) -> Self {
        let count = hierarchy.vertex_count();
        let traces = vec![Trace::default(); count];
        Self { costs: vec![Cost::UNREACHED; count], traces, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Visits, in order of cost, every rank at which a fastest route can peak, with its cost and its amount.
    ///
    /// `amounts` holds one for each path, or is empty.
    pub(crate) fn run(
        &mut self,
        hierarchy: &Hierarchy,
        side: Side,
        seeds: &[Seed],
        amounts: &[f32],
        mut visit: impl FnMut(Rank, Cost, f32) -> ControlFlow<()>,
    ) {
        for rank in self.reached.drain(..) {
            self.costs[rank as usize] = Cost::UNREACHED;
        }
        self.queue.clear();
        for (path, seed) in (0..).zip(seeds) {
            self.relax(hierarchy.rank(seed.vertex), seed.cost, Trace { parent: NO_PARENT, path, amount: seed.amount });
        }
        let (onward, opposite) = match side {
            Side::Origin => (&hierarchy.upward, &hierarchy.downward),
            Side::Destination => (&hierarchy.downward, &hierarchy.upward),
        };
        while let Some(Reverse((cost, rank))) = self.queue.pop() {
            if cost > self.costs[rank as usize] {
                continue;
            }
            // Stall on demand: no fastest route climbs through a vertex that is reached sooner from above.
            if opposite.get(rank).iter().any(|link| self.costs[link.other as usize] + link.cost < cost) {
                continue;
            }
            let trace = self.traces[rank as usize];
            let mut amount = trace.amount;
            if trace.parent != NO_PARENT && !amounts.is_empty() {
                amount += amounts[trace.path as usize];
            }
            if visit(rank, cost, amount).is_break() {
                return;
            }
            for link in onward.get(rank) {
                self.relax(link.other, cost + link.cost, Trace { parent: rank, path: link.path, amount });
            }
        }
    }

    #[inline]
    fn relax(&mut self, rank: Rank, cost: Cost, trace: Trace) {
        let known = &mut self.costs[rank as usize];
        if cost < *known {
            if std::mem::replace(known, cost) == Cost::UNREACHED {
                self.reached.push(rank);
            }
            self.traces[rank as usize] = trace;
            self.queue.push(Reverse((cost, rank)));
        }
    }

    /// The index of the seed from which the last run reached a rank, and the paths from the rank back to it.
    pub(crate) fn trace_back(&self, mut rank: Rank) -> (usize, Vec<PathId>) {
        let mut paths = Vec::new();
        loop {
            let trace = self.traces[rank as usize];
            if trace.parent == NO_PARENT {
                return (trace.path as usize, paths);
            }
            paths.push(trace.path);
            rank = trace.parent;
        }
    }
}
