//! Hopping with elastic capacities, for many full sites that each hold many sources.
//!
//! A change of sites then sends a ripple through the full ones around it, which swaps follow only slowly, and all of
//! them seldom keep their capacities at once. Here each site has a price instead, which rises with its load (an
//! augmented Lagrangian), so that shifts alone carry the ripple. The capacities are made firm at the end.

use agrinet_metaheuristics::{Annealing, Stream};

use super::ripple::LoadChanges;
use super::{State, Upkeep};
use crate::budget::Budget;

/// A state is fluid from this many sources, full sites, and sources for each open site.
const LEAST_SOURCES: usize = 500;
const LEAST_FULL_SITES: usize = 15;
const LEAST_SOURCES_EACH: usize = 15;
/// One more site's worth of load adds this many typical regrets to what a typical source pays.
const STIFFNESS: f64 = 4.0;
/// The room that each site leaves free, in typical sources.
const MARGIN: f64 = 0.2;
/// Hops start this much hotter than with firm capacities, as these problems are far larger.
const EXTRA_HEAT: f64 = 5.0;
/// The share of the budget that goes to hopping.
const HOP_SHARE: f64 = 0.92;
/// Prices are updated after this many hops have been kept, and this many times before the first and after the last.
const HOPS_PER_UPDATE: usize = 5;
const SETTLING_UPDATES: usize = 10;
/// This many of those are made even after an interrupt, so that the hopping is not lost.
const LEAST_SETTLING_UPDATES: usize = 3;
/// Each of them raises the stiffness by this factor.
const STIFFENING: f64 = 1.3;
/// A change to the upkeep's own decisions wakes every source, and so is rare.
const SHAKE_CHANCE: f64 = 0.01;
/// Looking at this many sources is worth one of the budget's iterations.
const LOOKS_PER_ITERATION: f64 = 10.0;

impl<U: Upkeep> State<'_, U> {
    /// Whether enough sites are full, and their sources small enough, for supply to behave like a fluid.
    pub(crate) fn is_fluid(&self) -> bool {
        self.site_of.len() >= LEAST_SOURCES.max(LEAST_SOURCES_EACH * self.open.len())
            && !self.lacks_capacity()
            && self.open.iter().filter(|&&site| self.is_full(site)).count() >= LEAST_FULL_SITES
    }

    /// Hops while cooling from `heat[0]` to `heat[1]`, and then makes the capacities firm. The result may be worse than
    /// the start.
    pub(crate) fn flow(&mut self, heat: [f64; 2], mut budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        if budget.is_spent() {
            return;
        }
        let (mut stage, changes) = (budget.take(HOP_SHARE), &mut LoadChanges::new(self.loads.len()));
        self.make_elastic(&mut stage, changes);
        let (hottest, mut kept) = (EXTRA_HEAT * heat[0], 0);
        while let Some(progress) = stage.progress() {
            let temperature = self.scale * hottest * (heat[1] / hottest).powf(progress);
            let (is_kept, looked) = self.elastic_hop(temperature, changes, stream);
            stage.spend(1.0 + looked as f64 / LOOKS_PER_ITERATION);
            (0..4).for_each(|_| self.upkeep.adapt(false));
            kept += usize::from(is_kept);
            if is_kept && kept % HOPS_PER_UPDATE == 0 {
                self.update_prices(self.stiffness, &mut stage, changes);
            }
        }
        self.settle_prices(&mut budget, changes);
        self.make_firm(budget, stream, report);
    }

    pub(super) fn make_elastic(&mut self, budget: &mut Budget, changes: &mut LoadChanges) {
        let (mean_supply, mean_load) =
            (self.instance.mean_supply(), self.instance.total_supply / self.open.len() as f64);
        (self.stiffness, self.margin) = (STIFFNESS * self.scale / (mean_supply * mean_load), MARGIN * mean_supply);
        self.upkeep.relax();
        self.reweigh(|_, _| 0.0);
        (0..self.site_of.len()).for_each(|source| self.wake(source));
        self.settle_prices(budget, changes);
        let mean_price = self.open.iter().map(|&site| self.weights[site]).sum::<f64>() / self.open.len() as f64;
        self.reweigh(|state, site| if state.is_open[site] { state.weights[site] } else { mean_price });
    }

    fn make_firm(&mut self, mut budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        let prices = self.weights.clone();
        (self.stiffness, self.margin) = (0.0, 0.0);
        self.reweigh(|state, site| prices[site] + 0.3 * state.usual_weight());
        self.anneal([0.1, 0.02], &prices, budget.take(0.6), stream, report);
        if self.is_feasible() {
            return;
        }
        self.upkeep.enforce(stream);
        self.mend_by_chains(&prices, budget.interrupt());
        if !budget.interrupt().is_due() {
            self.enforce_capacities();
        }
        self.evict_overloads(stream);
        self.upkeep.enforce(stream);
        if self.is_feasible() {
            report(self.penalised());
        }
    }

    /// Updates the prices under a growing stiffness, which brings the loads to the capacities much sooner.
    fn settle_prices(&mut self, budget: &mut Budget, changes: &mut LoadChanges) {
        let usual = self.stiffness;
        for update in 0..SETTLING_UPDATES {
            if update >= LEAST_SETTLING_UPDATES && budget.interrupt().is_due() {
                break;
            }
            self.update_prices(self.stiffness * STIFFENING, budget, changes);
        }
        self.stiffness = usual;
        self.reweigh(|state, site| state.weights[site]);
    }

    /// Moves each open site's price to its marginal one, which draws its load towards its capacity.
    fn update_prices(&mut self, stiffness: f64, budget: &mut Budget, changes: &mut LoadChanges) {
        self.reweigh(|state, site| if state.is_open[site] { state.marginal_price(site) } else { state.weights[site] });
        self.stiffness = stiffness;
        self.reweigh(|state, site| state.weights[site]);
        for slot in 0..self.open.len() {
            let site = self.open[slot];
            self.wake_for_price(site, self.marginal_price(site) - self.weights[site]);
        }
        budget.spend(self.ripple(f64::INFINITY, changes) as f64 / LOOKS_PER_ITERATION);
    }

    /// One change of sites, kept if annealing allows. Returns whether it was, and the number of sources looked at.
    pub(super) fn elastic_hop(
        &mut self,
        temperature: f64,
        changes: &mut LoadChanges,
        stream: &mut Stream,
    ) -> (bool, usize) {
        let (surplus, least_spare) = (self.surplus_sites(), self.spare_capacity().min(0.0));
        let ceiling = self.penalised() + Annealing::allowance(temperature, stream);
        self.begin();
        let mut changed = Vec::new();
        if stream.chance(SHAKE_CHANCE) && self.upkeep.shake(stream) {
            (0..self.site_of.len()).for_each(|source| self.wake(source));
        } else {
            self.change_sites(&mut changed, stream);
        }
        let mut looked = self.awake.len();
        if self.surplus_sites() > surplus || self.spare_capacity() < least_spare {
            self.roll_back();
            return (false, looked);
        }
        // A set that breaks fewer rules is taken at any cost.
        let ceiling = if self.surplus_sites() < surplus { f64::INFINITY } else { ceiling };
        self.moved_loads().for_each(|(site, amount)| changes.add(site, amount));
        looked += self.ripple(ceiling, changes);
        if self.penalised() < ceiling {
            // A new site's price was a guess, and a wrong one flatters it.
            for &site in &changed {
                if self.was_opened(site) {
                    self.set_weight(site, self.marginal_price(site));
                    self.wake_for_price(site, self.marginal_price(site) - self.weights[site]);
                }
            }
            self.upkeep.settle(&changed, stream);
            looked += self.ripple(ceiling, changes);
        }
        let is_kept = self.penalised() < ceiling;
        if is_kept {
            self.commit()
        } else {
            self.roll_back()
        }
        (is_kept, looked)
    }
}
