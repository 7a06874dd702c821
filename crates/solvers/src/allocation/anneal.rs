//! Annealing the assignment while the open sites stay as they are.

use agrinet_metaheuristics::{Annealing, Stream};

use super::{State, Upkeep};
use crate::budget::Budget;
use crate::race::Contender;

/// Moves between looks at the clock and changes to the weights, at least.
const BATCH: usize = 512;
/// A source's candidates are its cheapest open sites, once capacity is priced.
const CANDIDATES: usize = 6;
/// Candidates within about this many temperatures of the best are drawn more often.
const LIKELY_REGRET: f64 = 4.0;
/// Those beyond this many are never drawn.
const HOPELESS_REGRET: f64 = 20.0;
/// The members of a full site that are tried for a swap or an ejection.
const PARTNERS: usize = 8;
/// After each batch an overloaded site's weight rises by this factor.
const RISE: f64 = 1.02;
/// The others' fall by this one, if the batch met a feasible state.
const FALL: f64 = 0.98;
/// Or else by this one.
const SLOW_FALL: f64 = 0.999;

impl<U: Upkeep> State<'_, U> {
    /// Each source with each site that it might move to, the likelier ones repeated. `prices` are those of a unit of
    /// each site's capacity.
    fn candidates(&self, prices: &[f64], temperature: f64) -> Vec<(u32, u32)> {
        let mut pairs = Vec::new();
        for source in 0..self.site_of.len() {
            let priced = |site: usize| {
                (
                    self.instance.cost(source, site)
                        + prices.get(site).map_or(0.0, |price| price * self.instance.supplies[source]),
                    site,
                )
            };
            let mut choices: Vec<(f64, usize)> = self.open_choices(source).take(4 * CANDIDATES).map(priced).collect();
            choices.sort_by(|a, b| a.0.total_cmp(&b.0));
            let copies = |regret: f64| 1 + (4.0 * (-regret / (LIKELY_REGRET * temperature)).exp()) as usize;
            let Some(second) = choices.get(1).map(|choice| choice.0 - choices[0].0) else { continue };
            for (rank, &(cost, site)) in choices.iter().enumerate().take(CANDIDATES) {
                let regret = (cost - choices[0].0).max(second);
                if rank < 2 || regret < HOPELESS_REGRET * temperature || self.site_of.len() < 50 {
                    pairs.extend(std::iter::repeat_n((source as u32, site as u32), copies(regret)));
                }
            }
        }
        pairs
    }

    /// Tries to shift a source; if the site has no room, to swap it or to eject one of the site's own to a third.
    #[inline]
    fn try_move(
        &mut self,
        source: usize,
        to: usize,
        allowance: f64,
        by_source: &[Vec<u32>],
        stream: &mut Stream,
    ) -> bool {
        let (instance, from) = (self.instance, self.site_of[source]);
        let price = self.price(source, to, None);
        if price < allowance {
            self.shift(source, to);
            return true;
        }
        // What the move would cost if the site had room: no partner can do much better.
        let blocked = self.penalty(to, self.loads[to] + instance.supplies[source]) - self.penalty(to, self.loads[to]);
        if blocked == 0.0 && U::IS_PLAIN {
            return false;
        }
        let count = self.members[to].len();
        let first = stream.below(count);
        for slot in (first..count).chain(0..first).take(PARTNERS) {
            let back = self.members[to][slot];
            if by_source[back].contains(&(from as u32)) && self.price(source, to, Some(back)) < allowance {
                self.shift(source, to);
                self.shift(back, from);
                return true;
            }
            if U::IS_PLAIN {
                let Some(third) = stream
                    .pick(&by_source[back])
                    .map(|site| site as usize)
                    .filter(|&third| third != to && third != from)
                else {
                    continue;
                };
                let (load, leaving) = (self.loads[to] + instance.supplies[source], instance.supplies[back]);
                let onward = instance.cost(back, third) - instance.cost(back, to) + self.penalty(to, load - leaving)
                    - self.penalty(to, load)
                    + self.penalty(third, self.loads[third] + leaving)
                    - self.penalty(third, self.loads[third]);
                if price + onward < allowance {
                    self.shift(source, to);
                    self.shift(back, third);
                    return true;
                }
            }
        }
        false
    }

    /// Anneals from `heat[0]` to `heat[1]` times the typical regret, and leaves the best feasible state met, or else
    /// the last. `prices` of capacity, by site, may be empty.
    pub(crate) fn anneal(
        &mut self,
        heat: [f64; 2],
        prices: &[f64],
        mut budget: Budget,
        stream: &mut Stream,
        report: &dyn Fn(f64),
    ) {
        let pairs = self.candidates(prices, self.scale * heat[0]);
        let mut by_source: Vec<Vec<u32>> = vec![Vec::new(); self.site_of.len()];
        pairs.iter().for_each(|&(source, site)| by_source[source as usize].push(site));
        by_source.iter_mut().for_each(Vec::dedup);
        let mut best = self.is_feasible().then(|| (self.penalised(), self.site_of.clone(), self.upkeep.clone()));
        let allowances: Vec<f64> = (0..1_024).map(|_| Annealing::allowance(1.0, stream)).collect();
        let batch = BATCH.max(self.site_of.len() / 2);
        // Batches since the upkeep last kept its limits.
        let mut dry_upkeep = 0;
        while let Some(progress) = budget.progress().filter(|_| self.surplus_sites() == 0 && !self.open.is_empty()) {
            let temperature = self.scale * heat[0] * (heat[1] / heat[0]).powf(progress);
            let mut was_feasible = false;
            for step in 0..batch {
                let is_refined = !U::IS_PLAIN && step % 32 == 0;
                if is_refined {
                    self.upkeep.refine(self.open[stream.below(self.open.len())], temperature, stream);
                }
                let pair = stream
                    .pick(&pairs)
                    .map(|(source, site)| (source as usize, site as usize))
                    .filter(|&(source, to)| self.site_of[source] != to);
                let is_moved = pair.is_some_and(|(source, to)| {
                    self.try_move(
                        source,
                        to,
                        temperature * allowances[stream.below(allowances.len())],
                        &by_source,
                        stream,
                    )
                });
                was_feasible |= self.keeps_capacities();
                if (is_moved || is_refined)
                    && self.keeps_capacities()
                    && best.as_ref().is_none_or(|best| self.penalised() < best.0 - 1e-9 * self.scale)
                    && self.upkeep.is_feasible()
                {
                    let (cost, site_of, upkeep) = best.get_or_insert_with(|| (0.0, Vec::new(), self.upkeep.clone()));
                    *cost = self.penalised();
                    site_of.clone_from(&self.site_of);
                    upkeep.clone_from(&self.upkeep);
                    report(*cost);
                }
            }
            // Each site's weight finds its own level, as the price of its capacity does.
            let is_urgent = best.is_none() && progress > 0.7;
            let rise = if is_urgent { 1.1 } else { RISE };
            let fall = if was_feasible { FALL } else { SLOW_FALL };
            self.reweigh(|state, site| {
                state.weights[site]
                    * if !state.is_open[site] {
                        1.0
                    } else if state.is_overloaded(site) {
                        rise
                    } else {
                        fall
                    }
            });
            dry_upkeep = if self.upkeep.is_feasible() { 0 } else { dry_upkeep + 1 };
            (0..batch / 50).for_each(|_| self.upkeep.adapt(is_urgent || dry_upkeep > 5));
            budget.spend(batch as f64 / if U::IS_PLAIN { 64.0 } else { 21.0 });
        }
        if let Some((_, site_of, upkeep)) = best {
            site_of.into_iter().enumerate().for_each(|(source, site)| {
                if self.site_of[source] != site {
                    self.shift(source, site)
                }
            });
            self.upkeep = upkeep;
            self.reweigh(|state, site| state.weights[site]);
        }
        debug_assert!(self.standing().cost.is_finite());
    }
}
