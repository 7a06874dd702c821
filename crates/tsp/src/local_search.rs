//! Descent by Lin-Kernighan and Or-opt moves, from the stops whose edges have changed.

use std::collections::VecDeque;

use agrinet_metaheuristics::Interrupt;

use crate::costs::Costs;
use crate::cycle::Cycle;
use crate::lin_kernighan::{Chain, Start};

pub(crate) const MAX_NEIGHBOURS: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(crate) stop: usize,
    pub(crate) cost: f64,
}

pub(crate) struct LocalSearch<'a> {
    pub(crate) costs: &'a Costs<'a>,
    /// Where each stop may go next, cheapest first.
    pub(crate) neighbours: Vec<Vec<Neighbour>>,
    /// With one-way distances, where each may come from.
    sources: Vec<Vec<Neighbour>>,
    pub(crate) cycle: Cycle,
    /// A smaller gain may be rounding noise.
    pub(crate) least_gain: f64,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    chain: Chain,
}

fn priced(lists: Vec<Vec<usize>>, cost: impl Fn(usize, usize) -> f64) -> Vec<Vec<Neighbour>> {
    let price = |(own, list): (usize, Vec<usize>)| {
        let mut list: Vec<_> =
            list.into_iter().take(MAX_NEIGHBOURS).map(|stop| Neighbour { stop, cost: cost(own, stop) }).collect();
        list.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        list
    };
    lists.into_iter().enumerate().map(price).collect()
}

impl<'a> LocalSearch<'a> {
    /// `sources` is empty for symmetric distances.
    pub(crate) fn new(
        costs: &'a Costs<'a>,
        order: &[usize],
        neighbours: Vec<Vec<usize>>,
        sources: Vec<Vec<usize>>,
        least_gain: f64,
    ) -> Self {
        Self {
            costs,
            neighbours: priced(neighbours, |from, to| costs.get(from, to)),
            sources: priced(sources, |to, from| costs.get(from, to)),
            cycle: Cycle::new(order),
            least_gain,
            queue: order.iter().copied().collect(),
            is_queued: vec![true; order.len()],
            chain: Chain::new(),
        }
    }

    pub(crate) fn wake(&mut self, stop: usize) {
        if !std::mem::replace(&mut self.is_queued[stop], true) {
            self.queue.push_back(stop);
        }
    }

    /// Improves until no waking stop has a move, and returns the gain.
    pub(crate) fn descend(&mut self, interrupt: &Interrupt) -> f64 {
        let (mut total, mut tried) = (0.0, 0u32);
        while let Some(stop) = self.queue.pop_front() {
            self.is_queued[stop] = false;
            let gain = [true, false]
                .into_iter()
                .find_map(|forward| self.lin_kernighan(stop, forward).or_else(|| self.or_opt(stop, forward)));
            total += gain.unwrap_or(0.0);
            tried += 1;
            if tried % 256 == 0 && interrupt.is_due() {
                break;
            }
        }
        total
    }

    fn lin_kernighan(&mut self, anchor: usize, forward: bool) -> Option<f64> {
        if !self.costs.is_symmetric {
            return None;
        }
        let head = self.cycle.next(anchor, forward);
        let start =
            Start { costs: self.costs, cycle: &self.cycle, neighbours: &self.neighbours, anchor, head, forward };
        let (gain, links) = self.chain.search(&start, self.least_gain)?;
        let touched = links.iter().flat_map(|&(joined, new_head)| [joined, new_head]).chain([anchor, head]);
        self.queue.extend(touched.filter(|&stop| !std::mem::replace(&mut self.is_queued[stop], true)));
        for &(_, new_head) in links {
            self.cycle.reverse(self.cycle.next(anchor, forward), new_head, forward);
        }
        Some(gain)
    }

    /// Moves a segment of any length without reversing anything: a, a′…b, b′…c, c′ becomes a, b′…c, a′…b, c′.
    fn or_opt(&mut self, a: usize, forward: bool) -> Option<f64> {
        let (costs, cycle) = (self.costs, &self.cycle);
        let lists = if forward || costs.is_symmetric { &self.neighbours } else { &self.sources };
        let cost = |from, to| if forward { costs.get(from, to) } else { costs.get(to, from) };
        let a_next = cycle.next(a, forward);
        let cut = cost(a, a_next);
        let mut best = (self.least_gain, None);
        for b_next in lists[a].iter().take_while(|link| link.cost < cut) {
            let b = cycle.next(b_next.stop, !forward);
            let gain = cut - b_next.cost + cost(b, b_next.stop);
            let to_a = cycle.steps(b_next.stop, a, forward);
            for c_next in lists[b].iter().take_while(|link| link.cost < gain) {
                if b != a && (1..=to_a).contains(&cycle.steps(b_next.stop, c_next.stop, forward)) {
                    let c = cycle.next(c_next.stop, !forward);
                    let gain = gain - c_next.cost + cost(c, c_next.stop) - cost(c, a_next);
                    if gain > best.0 {
                        best = (gain, Some([b, b_next.stop, c, c_next.stop]));
                    }
                }
            }
        }
        let [b, b_next, c, c_next] = best.1?;
        self.cycle.reorder(&[(a_next, b), (b_next, c)], forward);
        [a, a_next, b, b_next, c, c_next].into_iter().for_each(|stop| self.wake(stop));
        Some(best.0)
    }
}
