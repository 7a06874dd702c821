//! Fast interchange (Whitaker 1983; Resende and Werneck 2007). Each source knows its two cheapest open sites, and each
//! open site what its closing would lose, so one pass over a closed site's customers finds its best swap.

use agrinet_metaheuristics::{Annealing, Effort, Stream};

use super::core::{Core, Link};
use crate::search::budget::Budget;

/// Looking at this many pairs is the work of one iteration.
pub(crate) const PAIRS_PER_ITERATION: f64 = 600.0;
/// Moves between looks at the clock.
const BATCH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exchange {
    pub(crate) add: Option<usize>,
    pub(crate) drop: Option<usize>,
    pub(crate) delta: f64,
}

/// A set of a core's sites.
pub(crate) struct Interchange<'a> {
    core: &'a Core<'a>,
    is_open: Vec<bool>,
    open: Vec<usize>,
    /// Each source's cheapest and second cheapest. The site after the last stands for none.
    nearest: Vec<[Link; 2]>,
    /// What closing each open site would cost, if no other opened.
    losses: Vec<f64>,
    /// The part of each loss that the site being priced would make good, and the sites that have one.
    regained: Vec<f64>,
    touched: Vec<usize>,
    /// The open site that is cheapest to close, if any may.
    weakest: Option<usize>,
    pub(crate) cost: f64,
    /// The pairs looked at.
    work: usize,
}

impl<'a> Interchange<'a> {
    pub(crate) fn new(core: &'a Core<'a>, open: Vec<usize>) -> Self {
        let count = core.sites.len();
        let sources = core.choices.len();
        let mut is_open = vec![false; count];
        open.iter().for_each(|&site| is_open[site] = true);
        let mut state = Self {
            core,
            is_open,
            cost: open.iter().map(|&site| core.opening_cost(site)).sum(),
            open,
            nearest: vec![[Link { to: count, cost: 0.0 }; 2]; sources],
            losses: (0..count).map(|site| -core.opening_cost(site)).chain([0.0]).collect(),
            regained: vec![0.0; count + 1],
            touched: Vec::new(),
            weakest: None,
            work: 0,
        };
        (0..sources).for_each(|source| state.reassess(source));
        state.find_weakest();
        state
    }

    fn reassess(&mut self, source: usize) {
        let none = Link { to: self.is_open.len(), cost: self.core.stranded };
        let mut open = self.core.choices[source].iter().filter(|link| self.is_open[link.to]).copied();
        let new = [open.next().unwrap_or(none), open.next().unwrap_or(none)];
        let old = std::mem::replace(&mut self.nearest[source], new);
        self.losses[old[0].to] -= old[1].cost - old[0].cost;
        self.losses[new[0].to] += new[1].cost - new[0].cost;
        self.cost += new[0].cost - old[0].cost;
        self.work += 16;
    }

    fn find_weakest(&mut self) {
        let closable = self.open.iter().copied().filter(|&site| self.core.may_close(site));
        self.weakest = closable.min_by(|&a, &b| self.losses[a].total_cmp(&self.losses[b]));
        self.work += self.open.len();
    }

    /// The best legal move that opens a closed site, or that closes an open one.
    pub(crate) fn best_move(&mut self, site: usize) -> Option<Exchange> {
        let limits = self.core.instance.open_places;
        if self.is_open[site] {
            let is_legal = self.open.len() > limits.min && self.core.may_close(site);
            return is_legal.then(|| Exchange { add: None, drop: Some(site), delta: self.losses[site] });
        }
        let mut added = self.core.opening_cost(site);
        for link in &self.core.customers[site] {
            let [first, second] = self.nearest[link.to];
            if link.cost < second.cost {
                added -= (first.cost - link.cost).max(0.0);
                if self.regained[first.to] == 0.0 {
                    self.touched.push(first.to);
                }
                self.regained[first.to] += second.cost - link.cost.max(first.cost);
            }
        }
        self.work += self.core.customers[site].len();
        let may_add = self.open.len() < limits.most();
        let mut best = may_add.then_some(Exchange { add: Some(site), drop: None, delta: added });
        for &other in self.touched.iter().chain(&self.weakest) {
            let delta = added + self.losses[other] - self.regained[other];
            let is_site = other < self.is_open.len();
            if is_site && best.is_none_or(|best| delta < best.delta) && self.core.may_close(other) {
                best = Some(Exchange { add: Some(site), drop: Some(other), delta });
            }
        }
        for other in self.touched.drain(..) {
            self.regained[other] = 0.0;
        }
        best
    }

    pub(crate) fn make(&mut self, exchange: Exchange) {
        let core = self.core;
        if let Some(site) = exchange.add {
            self.is_open[site] = true;
            self.open.push(site);
            self.cost += core.opening_cost(site);
        }
        if let Some(site) = exchange.drop {
            self.is_open[site] = false;
            self.open.retain(|&other| other != site);
            self.cost -= core.opening_cost(site);
        }
        for site in exchange.add.into_iter().chain(exchange.drop) {
            for link in &core.customers[site] {
                let [first, second] = self.nearest[link.to];
                if link.cost < second.cost || first.to == site || second.to == site {
                    self.reassess(link.to);
                }
            }
            self.work += core.customers[site].len();
        }
        self.find_weakest();
    }

    /// Closes the weakest sites until no more are open than may be.
    pub(crate) fn thin_out(&mut self) {
        while let Some(site) = self.weakest
            && self.open.len() > self.core.instance.open_places.most()
        {
            self.make(Exchange { add: None, drop: Some(site), delta: self.losses[site] });
        }
    }

    /// The unit of temperatures: the median of what the sources of an open site would lose if it closed.
    fn scale(&self) -> f64 {
        let mut losses: Vec<f64> =
            self.open.iter().map(|&site| self.losses[site] + self.core.opening_cost(site)).collect();
        losses.sort_by(f64::total_cmp);
        losses.get(losses.len() / 2).copied().unwrap_or(0.0)
    }

    /// Tries each site `sweeps` times, or as often as the budget allows, as it cools. Returns the best set met, by the
    /// problem's own numbers.
    pub(crate) fn anneal(
        mut self,
        schedule: Annealing,
        sweeps: usize,
        budget: &mut Budget,
        stream: &mut Stream,
    ) -> Vec<usize> {
        let count = self.is_open.len();
        let scale = self.scale();
        let mut best = self.open.clone();
        let mut least = self.cost;
        let batches = (sweeps * count).div_ceil(BATCH);
        let mut site = stream.below(count);
        for batch in (0..batches).take_while(|_| count > 0) {
            let temperature = scale * schedule.temperature(batch as f64 / batches as f64);
            for _ in 0..BATCH {
                site = (site + 1) % count;
                if let Some(exchange) = self.best_move(site)
                    && exchange.delta < 20.0 * temperature
                    && exchange.delta < Annealing::allowance(temperature, stream)
                {
                    self.make(exchange);
                    if self.cost < least - 1e-9 * scale {
                        least = self.cost;
                        best.clone_from(&self.open);
                    }
                }
            }
            budget.spend(1.0 + std::mem::take(&mut self.work) as f64 / PAIRS_PER_ITERATION);
            if budget.is_spent() {
                break;
            }
        }
        best.into_iter().map(|site| self.core.sites[site]).collect()
    }
}
