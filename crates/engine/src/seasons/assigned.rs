//! A season of stars, storages or plants.

use std::sync::Arc;

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::Decisions;

use super::draft::{AnyDraft, Draft, Refinement};
use super::layout::Layout;
use crate::assignment::anneal::anneal;
use crate::assignment::chains::mend_by_chains;
use crate::assignment::descent::{descend, queue_candidates, queue_strained};
use crate::assignment::second_level::SecondLevel;
use crate::assignment::solution::Solution;
use crate::assignment::transport::Transport;
use crate::context::Context;
use crate::location::by_assignment::{LOOKS_PER_ITERATION, make_move};
use crate::location::moves::SiteMove;
use crate::location::ranking::RankedSet;
use crate::lower::engine::Brief;
use crate::search::budget::Budget;
use crate::search::penalties::HARD;
use crate::search::race::Contender;

/// Up to this many sources, a descent misses so much that each move is annealed too, for so many iterations.
const FEW_SOURCES: usize = 60;
const MOVE_ITERATIONS: usize = 30;
/// In typical regrets. Few sources have time to cool from any heat, and need it to get past a full site.
const SCHEDULE: Annealing = Annealing::between(0.2, 0.02);
const HOT_SCHEDULE: Annealing = Annealing::between(1.0, 0.02);
/// A transportation problem of more pairs of a source and an open site takes too long.
const MOST_PAIRS: usize = 200_000;

/// One annealing run on a solution.
pub(crate) type Run<'r, 'a, S> = &'r mut dyn FnMut(&mut Solution<'a, S>, &mut Budget, &mut Stream);

/// What a draft needs to know of its lowering.
pub(crate) trait Lowered<'a>: Copy + Send + Sync + 'a {
    type Level: SecondLevel + 'a;

    /// The instance's sites that the layout opens, in order.
    fn sites(self, layout: &Layout) -> Vec<usize> {
        layout.sites()
    }

    /// Goes over the second level's decisions that annealing leaves alone, and that are the season's own.
    fn reconsider(self, _: &mut Solution<'a, Self::Level>, _: &mut Stream) {}

    /// Spends the budget on annealing runs.
    fn refine(
        self,
        solution: &mut Solution<'a, Self::Level>,
        _: &Refinement,
        run: Run<'_, 'a, Self::Level>,
        budget: &mut Budget,
        stream: &mut Stream,
    ) {
        run(solution, budget, stream);
    }

    fn decide(self, solution: &Solution<'a, Self::Level>, interrupt: &Interrupt) -> Decisions;
}

#[derive(Clone)]
pub(crate) struct Assigned<'a, L: Lowered<'a>> {
    lowered: L,
    /// It opens further sites for any source that none of the wanted can serve.
    solution: Solution<'a, L::Level>,
    wanted: Vec<usize>,
    context: Context<'a>,
}

impl<'a, L: Lowered<'a>> Assigned<'a, L> {
    /// Brings a solution with any sites under the layout.
    pub(crate) fn draft(lowered: L, solution: Solution<'a, L::Level>, brief: Brief<'a, '_>) -> AnyDraft<'a> {
        let Brief { layout, start: _, context, interrupt, stream } = brief;
        Self { lowered, solution, wanted: Vec::new(), context }.moved(layout, interrupt, stream).0
    }

    fn is_wanted(&self, site: usize) -> bool {
        self.wanted.binary_search(&site).is_ok()
    }

    fn unwanted(&self) -> impl Iterator<Item = usize> {
        self.solution.open.iter().copied().filter(|&site| !self.is_wanted(site))
    }

    /// Whether no assignment can make it a plan.
    fn is_hopeless(&self) -> bool {
        self.solution.lacks_capacity() || self.unwanted().next().is_some()
    }

    /// Opens and closes sites, and descends. Returns the sources looked at.
    fn change_sites(&mut self, stream: &mut Stream) -> usize {
        let adds = self.wanted.iter().copied().filter(|&site| !self.solution.is_open[site]).collect();
        let change = SiteMove { adds, drops: self.unwanted().collect() };
        let solution = &mut self.solution;
        let changed = make_move(solution, &change);
        for &site in &changed {
            if solution.is_overloaded(site) {
                solution.queue_members(site);
            } else if solution.is_open[site] {
                queue_candidates(solution, site);
            }
        }
        let mut looks = descend(solution);
        if !L::Level::IS_PLAIN {
            solution.second_level.settle(&changed, stream);
            queue_strained(solution);
            looks += descend(solution);
            self.lowered.reconsider(solution, stream);
        }
        looks
    }

    /// The prices of capacity if sources could split, by site; none if they are not worth finding.
    fn prices(&self, interrupt: &Interrupt) -> Option<RankedSet> {
        let solution = &self.solution;
        let is_suited = L::Level::IS_PLAIN
            && solution.site_of.len() * solution.open.len() <= MOST_PAIRS
            && solution.open.iter().any(|&site| solution.is_full(site));
        let transport = &mut Transport::default();
        is_suited
            .then(|| RankedSet::new(solution.instance, self.wanted.clone(), &[], f64::INFINITY, transport, interrupt))?
    }

    fn schedule(&self) -> Annealing {
        if self.solution.site_of.len() <= FEW_SOURCES { HOT_SCHEDULE } else { SCHEDULE }
    }
}

/// Tries to keep every limit, whatever it costs. Returns the sources looked at.
fn make_firm<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    prices: &[f64],
    interrupt: &Interrupt,
    stream: &mut Stream,
) -> usize {
    if solution.is_feasible() {
        return 0;
    }
    let weights = solution.weights.clone();
    solution.second_level.enforce(stream);
    mend_by_chains(solution, prices, interrupt);
    solution.reweigh(|solution, _| HARD * solution.usual_weight());
    queue_strained(solution);
    let looks = descend(solution);
    solution.second_level.enforce(stream);
    solution.second_level.relax();
    solution.reweigh(|_, site| weights[site]);
    looks + solution.site_of.len()
}

impl<'a, L: Lowered<'a>> Draft<'a> for Assigned<'a, L> {
    fn cost(&self) -> f64 {
        self.solution.penalised()
    }

    fn shortage(&self) -> f64 {
        let solution = &self.solution;
        let instance = solution.instance;
        if solution.is_feasible() && self.unwanted().next().is_none() {
            return 0.0;
        }
        let is_stranded = |&&source: &&usize| !solution.open_choices(source).any(|site| self.is_wanted(site));
        let stranded = self.unwanted().flat_map(|site| &solution.members[site]).filter(is_stranded).count();
        let overload = |&site: &usize| (solution.loads[site] - instance.sites[site].capacity).max(0.0);
        let overload: f64 = solution.open.iter().map(overload).sum();
        let misfits = if overload > 0.0 { overload / instance.mean_supply() } else { 0.0 };
        1.0 + stranded as f64 + misfits + f64::from(!solution.second_level.is_feasible())
    }

    fn temperature(&self) -> f64 {
        let solution = &self.solution;
        let per_site = (solution.site_of.len() as f64 / solution.open.len().max(1) as f64).max(1.0);
        self.context.params.site_temperature * per_site.sqrt() * solution.scale
    }

    fn moved(&self, layout: &Layout, interrupt: &Interrupt, stream: &mut Stream) -> (AnyDraft<'a>, f64) {
        let mut next = self.clone();
        next.wanted = self.lowered.sites(layout);
        let mut looks = next.change_sites(stream);
        // Copying a solution takes about a look for every twenty sources.
        let mut work = 1.0 + next.solution.site_of.len() as f64 / (20.0 * LOOKS_PER_ITERATION);
        if !next.is_hopeless() {
            let no_prices = vec![0.0; next.solution.loads.len()];
            looks += make_firm(&mut next.solution, &no_prices, interrupt, stream);
            if next.solution.site_of.len() <= FEW_SOURCES || !next.solution.is_feasible() {
                let schedule = next.schedule();
                let budget = &mut Budget::iterations(interrupt, MOVE_ITERATIONS);
                anneal(&mut next.solution, schedule, &[], budget, self.context, stream);
                work += MOVE_ITERATIONS as f64;
            }
        }
        (Arc::new(next), work + looks as f64 / LOOKS_PER_ITERATION)
    }

    fn refined(&self, refinement: &Refinement, budget: &mut Budget, stream: &mut Stream) -> AnyDraft<'a> {
        let mut next = self.clone();
        if self.is_hopeless() || budget.is_spent() {
            return Arc::new(next);
        }
        let instance = self.solution.instance;
        let solution = &mut next.solution;
        let mut prices = vec![0.0; solution.loads.len()];
        if let Some(set) = self.prices(budget.interrupt()) {
            for source in 0..solution.site_of.len() {
                solution.shift(source, set.choice(instance, source).0);
            }
            solution.weigh_above(&set.prices);
            prices = set.prices;
        }
        let full = self.schedule();
        let schedule = Annealing::between(refinement.factor * full.temperature(0.0), full.temperature(1.0));
        let run = &mut |solution: &mut Solution<'a, L::Level>, budget: &mut Budget, stream: &mut Stream| {
            anneal(solution, schedule, &prices, budget, self.context, stream);
            make_firm(solution, &prices, budget.interrupt(), stream);
            if solution.is_feasible() {
                descend_within_limits(solution, stream);
            }
        };
        self.lowered.refine(solution, refinement, run, budget, stream);
        Arc::new(next)
    }

    fn intakes(&self) -> Vec<f64> {
        self.wanted.iter().map(|&site| self.solution.loads[site]).collect()
    }

    fn decisions(&self, interrupt: &Interrupt) -> Decisions {
        self.lowered.decide(&self.solution, interrupt)
    }
}

/// Takes the small gains that the last temperature of a run leaves.
fn descend_within_limits<S: SecondLevel>(solution: &mut Solution<'_, S>, stream: &mut Stream) {
    let mut cooled = solution.clone();
    cooled.second_level.enforce(stream);
    cooled.reweigh(|solution, _| HARD * solution.usual_weight());
    cooled.queue_all();
    descend(&mut cooled);
    cooled.second_level.relax();
    cooled.reweigh(|_, site| solution.weights[site]);
    solution.adopt_if_better(cooled);
}
