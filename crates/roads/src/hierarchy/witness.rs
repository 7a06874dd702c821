//! Finds the shortcuts that taking out a vertex calls for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::contract::Remaining;
use super::{Link, PathId};
use crate::cost::Cost;
use crate::graph::Vertex;

/// A search that settles this many vertices gives up. That costs a needless shortcut, never a wrong answer.
const MAX_SETTLED: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub(super) tail: Vertex,
    pub(super) head: Vertex,
    pub(super) cost: Cost,
    pub(super) halves: [PathId; 2],
}

/// A link out of the vertex, to whose end no other way is known yet.
#[derive(Clone, Copy)]
struct Target {
    link: Link,
    /// The cheapest other link into that end, with which any witness must finish.
    last_step: Cost,
}

/// Searches for witnesses: ways round a vertex that are no dearer than the way through it.
pub(super) struct WitnessSearch {
    costs: Vec<Cost>,
    reached: Vec<Vertex>,
    queue: BinaryHeap<Reverse<(Cost, Vertex)>>,
    targets: Vec<Target>,
    pending: Vec<Target>,
}

impl WitnessSearch {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            costs: vec![Cost::UNREACHED; vertex_count],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            targets: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// `is_leaving` marks the vertices that may be taken out in the same round.
    pub(super) fn shortcuts(&mut self, graph: &Remaining, vertex: Vertex, is_leaving: &[bool]) -> Vec<Shortcut> {
        let mut shortcuts = Vec::new();
        self.targets.clear();
        for &link in graph.outgoing(vertex) {
            let others = graph.incoming(link.other).iter().filter(|other| other.other != vertex);
            let last_step = others.map(|other| other.cost).min().unwrap_or(Cost::UNREACHED);
            self.targets.push(Target { link, last_step });
        }
        for &entry in graph.incoming(vertex) {
            self.search(graph, entry, vertex, is_leaving);
            for &Target { link: exit, .. } in &self.targets {
                let cost = entry.cost + exit.cost;
                if self.costs[exit.other as usize] > cost {
                    let halves = [entry.path, exit.path];
                    shortcuts.push(Shortcut { tail: entry.other, head: exit.other, cost, halves });
                }
            }
        }
        shortcuts
    }

    fn search(&mut self, graph: &Remaining, entry: Link, avoided: Vertex, is_leaving: &[bool]) {
        for vertex in self.reached.drain(..) {
            self.costs[vertex as usize] = Cost::UNREACHED;
        }
        self.queue.clear();
        self.pending.clone_from(&self.targets);
        self.reach(entry.other, Cost::ZERO);
        let mut settled = 0;
        while let Some(Reverse((mut cost, vertex))) = self.queue.pop() {
            if cost > self.costs[vertex as usize] {
                continue;
            }
            self.pending.retain(|target| {
                let through = entry.cost + target.link.cost;
                self.costs[target.link.other as usize] > through && cost + target.last_step <= through
            });
            let Some(dearest) = self.pending.iter().map(|target| target.link.cost).max() else { return };
            // Two vertices that leave together must not each be the other's witness, so ties count one way only.
            if vertex < avoided && is_leaving[vertex as usize] {
                cost = cost + Cost::TICK;
            }
            for link in graph.outgoing(vertex) {
                let next = cost + link.cost;
                if next <= entry.cost + dearest && link.other != avoided && next < self.costs[link.other as usize] {
                    self.reach(link.other, next);
                }
            }
            settled += 1;
            if settled == MAX_SETTLED {
                return;
            }
        }
    }

    #[inline]
    fn reach(&mut self, vertex: Vertex, cost: Cost) {
        if std::mem::replace(&mut self.costs[vertex as usize], cost) == Cost::UNREACHED {
            self.reached.push(vertex);
        }
        self.queue.push(Reverse((cost, vertex)));
    }
}
