//! The augmented Lagrangian phase: pricing a set of sites with prices in place of capacities.
//!
//! Where many full sites each hold many sources, a change of sites must be passed on through the full ones around it.
//! Swaps follow that only slowly, and all the sites seldom keep their capacities at once. Here each site has a price
//! that rises with its load, so that shifts alone carry the change. The capacities are made firm at the end.

use agrinet_metaheuristics::{Annealing, Effort, Stream};

use super::by_assignment::make_move;
use super::moves::SiteMove;
use super::search::{Elite, Pricing, Trial, search_sites};
use crate::assignment::anneal::anneal;
use crate::assignment::chains::mend_by_chains;
use crate::assignment::descent::enforce_capacities;
use crate::assignment::reassignment::{LoadChanges, marginal_price, queue_for_price, reassign};
use crate::assignment::second_level::SecondLevel;
use crate::assignment::solution::Solution;
use crate::assignment::start::evict_overloads;
use crate::context::Context;
use crate::log::Stage;
use crate::search::budget::Budget;

/// It suits a solution from this many sources, full sites, and sources for each open site.
const LEAST_SOURCES: usize = 500;
const LEAST_FULL_SITES: usize = 15;
const LEAST_SOURCES_EACH: usize = 15;
/// One more site's worth of load adds this many typical regrets to what a typical source pays.
const STIFFNESS: f64 = 4.0;
/// The room that each site leaves free, in typical sources.
const MARGIN: f64 = 0.2;
/// The search starts this much hotter than with firm capacities, as these problems are far larger.
const HOTTER: f64 = 5.0;
/// The share of the budget that goes to the sites, and the share of the rest that anneals the assignment.
const SITE_SHARE: f64 = 0.92;
const ANNEALING_SHARE: f64 = 0.6;
/// Prices are updated after this many moves have been kept, and this many times before the first and after the last.
const MOVES_PER_UPDATE: usize = 5;
const SETTLING_UPDATES: usize = 10;
/// This many of those are made even after an interrupt, so that the search is not lost, unless each would take seconds.
const LEAST_SETTLING_UPDATES: usize = 3;
/// Each of them raises the stiffness by this factor.
const STIFFENING: f64 = 1.3;
/// A change to the second level's own decisions queues every source, and so is rare.
const SHAKE_CHANCE: f64 = 0.01;
/// Looking at this many sources is the work of one iteration.
const LOOKS_PER_ITERATION: f64 = 10.0;

/// Whether enough sites are full, and their sources small enough, for prices to stand in for capacities.
pub(crate) fn suits_prices<S: SecondLevel>(solution: &Solution<'_, S>) -> bool {
    solution.site_of.len() >= LEAST_SOURCES.max(LEAST_SOURCES_EACH * solution.open.len())
        && !solution.lacks_capacity()
        && solution.open.iter().filter(|&&site| solution.is_full(site)).count() >= LEAST_FULL_SITES
}

/// Searches under prices, and then makes the capacities firm. The result may be worse than the start.
pub(crate) fn search_by_prices<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    schedule: Annealing,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) {
    if budget.is_spent() {
        return;
    }
    context.enter(Stage::AugmentedLagrangian);
    let schedule = Annealing::between(HOTTER * schedule.temperature(0.0), schedule.temperature(1.0));
    let mut stage = budget.take(SITE_SHARE);
    let mut pricing = ByPrices::new(solution, &mut stage);
    search_sites(&mut pricing, &mut Elite::new(0), schedule, &mut stage, context, stream);
    pricing.settle_prices(budget);
    make_firm(solution, budget, context, stream);
}

fn make_firm<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) {
    let prices = solution.weights.clone();
    solution.stiffness = 0.0;
    solution.margin = 0.0;
    solution.weigh_above(&prices);
    anneal(solution, Annealing::between(0.1, 0.02), &prices, &mut budget.take(ANNEALING_SHARE), context, stream);
    if solution.is_feasible() {
        return;
    }
    solution.second_level.enforce(stream);
    mend_by_chains(solution, &prices, budget.interrupt());
    if !budget.interrupt().is_due() {
        enforce_capacities(solution);
    }
    evict_overloads(solution, stream);
    solution.second_level.enforce(stream);
    if solution.is_feasible() {
        context.report(solution.penalised());
    }
}

pub(crate) struct ByPrices<'s, 'a, S> {
    solution: &'s mut Solution<'a, S>,
    changes: LoadChanges,
    kept_moves: usize,
}

impl<'s, 'a, S: SecondLevel> ByPrices<'s, 'a, S> {
    /// Puts prices in place of the solution's penalties, and lets them settle.
    pub(crate) fn new(solution: &'s mut Solution<'a, S>, budget: &mut Budget) -> Self {
        let mean_supply = solution.instance.mean_supply();
        let mean_load = solution.instance.total_supply / solution.open.len() as f64;
        solution.stiffness = STIFFNESS * solution.scale / (mean_supply * mean_load);
        solution.margin = MARGIN * mean_supply;
        solution.second_level.relax();
        solution.reweigh(|_, _| 0.0);
        solution.queue_all();
        let mut pricing = Self { changes: LoadChanges::new(solution.loads.len()), solution, kept_moves: 0 };
        pricing.settle_prices(budget);
        let solution = &mut *pricing.solution;
        let mean_price =
            solution.open.iter().map(|&site| solution.weights[site]).sum::<f64>() / solution.open.len() as f64;
        solution.reweigh(|solution, site| if solution.is_open[site] { solution.weights[site] } else { mean_price });
        pricing
    }

    /// Updates the prices under a growing stiffness, which brings the loads to the capacities much sooner.
    fn settle_prices(&mut self, budget: &mut Budget) {
        let usual = self.solution.stiffness;
        let least = if self.solution.instance.keeps_all_pairs() { LEAST_SETTLING_UPDATES } else { 0 };
        for update in 0..SETTLING_UPDATES {
            if update >= least && budget.interrupt().is_due() {
                break;
            }
            budget.spend(self.update_prices(self.solution.stiffness * STIFFENING));
        }
        self.set_stiffness(usual);
    }

    fn set_stiffness(&mut self, stiffness: f64) {
        self.solution.stiffness = stiffness;
        self.solution.reweigh(|solution, site| solution.weights[site]);
    }

    /// Moves each open site's price to its marginal one, which draws its load towards its capacity. Returns the work.
    fn update_prices(&mut self, stiffness: f64) -> f64 {
        self.solution.reweigh(|solution, site| {
            if solution.is_open[site] { marginal_price(solution, site) } else { solution.weights[site] }
        });
        self.set_stiffness(stiffness);
        for slot in 0..self.solution.open.len() {
            self.queue_for_price(self.solution.open[slot]);
        }
        reassign(self.solution, f64::INFINITY, &mut self.changes) as f64 / LOOKS_PER_ITERATION
    }

    fn queue_for_price(&mut self, site: usize) {
        let rise = marginal_price(self.solution, site) - self.solution.weights[site];
        queue_for_price(self.solution, site, rise);
    }

    /// Makes a change, which returns the sites that it touched, reassigns, and keeps the result if it is below `ceiling`
    /// or breaks fewer rules on the sites.
    fn try_change(
        &mut self,
        ceiling: f64,
        stream: &mut Stream,
        change: impl FnOnce(&mut Solution<'a, S>, &mut Stream) -> Vec<usize>,
    ) -> Trial {
        let surplus = self.solution.surplus_sites();
        let least_spare = self.solution.spare_capacity().min(0.0);
        self.solution.begin();
        let changed = change(self.solution, stream);
        let mut looks = self.solution.queued();
        let mut is_kept = false;
        if self.solution.surplus_sites() <= surplus && self.solution.spare_capacity() >= least_spare {
            let ceiling = if self.solution.surplus_sites() < surplus { f64::INFINITY } else { ceiling };
            for (site, amount) in self.solution.moved_loads() {
                self.changes.add(site, amount);
            }
            looks += reassign(self.solution, ceiling, &mut self.changes);
            if self.solution.penalised() < ceiling {
                // A new site's price was a guess, and a wrong one flatters it.
                for &site in &changed {
                    if self.solution.was_opened(site) {
                        self.solution.set_weight(site, marginal_price(self.solution, site));
                        self.queue_for_price(site);
                    }
                }
                self.solution.second_level.settle(&changed, stream);
                looks += reassign(self.solution, ceiling, &mut self.changes);
            }
            is_kept = self.solution.penalised() < ceiling;
        }
        if is_kept {
            self.solution.commit();
        } else {
            self.solution.roll_back();
        }
        Trial { is_kept, work: looks as f64 / LOOKS_PER_ITERATION }
    }
}

impl<'a, S: SecondLevel> Pricing for ByPrices<'_, 'a, S> {
    type Solution = Solution<'a, S>;

    fn current(&self) -> &Self::Solution {
        self.solution
    }

    fn scale(&self) -> f64 {
        self.solution.scale
    }

    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, stream: &mut Stream) -> Trial {
        let Some(change) = moves.first() else { return Trial { is_kept: false, work: 0.0 } };
        self.try_change(ceiling, stream, |solution, _| make_move(solution, change))
    }

    fn try_own_move(&mut self, ceiling: f64, stream: &mut Stream) -> Option<Trial> {
        let shake = |solution: &mut Solution<'a, S>, stream: &mut Stream| {
            if solution.second_level.shake(stream) {
                solution.queue_all();
            }
            Vec::new()
        };
        (!S::IS_PLAIN && stream.chance(SHAKE_CHANCE)).then(|| self.try_change(ceiling, stream, shake))
    }

    /// Under prices no solution is a plan.
    fn last_priced(&self) -> Option<&Self::Solution> {
        None
    }

    fn adapt(&mut self, trial: Trial, _: f64) -> f64 {
        self.solution.second_level.steer_patiently();
        self.kept_moves += usize::from(trial.is_kept);
        let is_due = trial.is_kept && self.kept_moves.is_multiple_of(MOVES_PER_UPDATE);
        if is_due { self.update_prices(self.solution.stiffness) } else { 0.0 }
    }
}
