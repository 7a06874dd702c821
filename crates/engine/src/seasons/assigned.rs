//! A season of stars, storages or plants.

use std::sync::Arc;

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::Decisions;

use super::draft::{AnyDraft, Draft, Sizing};
use super::layout::Layout;
use crate::assignment::anneal::anneal;
use crate::assignment::chains::mend_by_chains;
use crate::assignment::descent::{descend, queue_candidates, queue_strained};
use crate::assignment::instance::Instance;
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
/// With more sources there is time for few moves, and the guesses are good, so the search over sites starts cooler.
const SITE_FACTOR: f64 = 0.3;
/// A transportation problem of more pairs of a source and an open site takes too long.
const MOST_PAIRS: usize = 200_000;
const PAIRS_PER_ITERATION: f64 = 100.0;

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

    fn set_sizing(self, _: &mut Solution<'a, Self::Level>, _: Sizing) {}

    /// Spends the budget on annealing runs.
    fn refine(
        self,
        solution: &mut Solution<'a, Self::Level>,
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
    /// Of a unit of each site's capacity, if sources could split; 0 where they are not worked out.
    prices: Vec<f64>,
    context: Context<'a>,
}

impl<'a, L: Lowered<'a>> Assigned<'a, L> {
    /// Brings a solution with any sites under the layout.
    pub(crate) fn draft(lowered: L, solution: Solution<'a, L::Level>, brief: Brief<'a, '_>) -> AnyDraft<'a> {
        let Brief { layout, start: _, context, interrupt, stream } = brief;
        let prices = vec![0.0; solution.loads.len()];
        Self { lowered, solution, wanted: Vec::new(), prices, context }.moved(layout, None, interrupt, stream).0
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

    /// Sends each source where it would go if sources could split, which a descent among full sites does not find. It
    /// leaves some of them a little overloaded. Returns the work.
    fn follow_prices(&mut self, interrupt: &Interrupt) -> f64 {
        let solution = &mut self.solution;
        let instance = solution.instance;
        let pairs = solution.site_of.len() * solution.open.len();
        if !L::Level::IS_PLAIN
            || solution.site_of.len() <= FEW_SOURCES
            || pairs > MOST_PAIRS
            || !solution.open.iter().any(|&site| solution.is_full(site))
        {
            self.prices.fill(0.0);
            return 0.0;
        }
        let transport = &mut Transport::default();
        if let Some(set) =
            RankedSet::new(instance, self.wanted.clone(), &self.prices, f64::INFINITY, transport, interrupt)
        {
            for source in 0..solution.site_of.len() {
                solution.shift(source, set.choice(instance, source).0);
            }
            solution.weigh_above(&set.prices);
            self.prices = set.prices;
        }
        pairs as f64 / PAIRS_PER_ITERATION
    }

    fn schedule(&self) -> Annealing {
        if self.solution.site_of.len() <= FEW_SOURCES { HOT_SCHEDULE } else { SCHEDULE }
    }
}

/// What these sites cost if capacity is bought and sold at any prices. No assignment that keeps the capacities costs less.
fn cost_at_prices(instance: &Instance, sites: &[usize], price: impl Fn(usize) -> f64) -> f64 {
    let mut prices = vec![f64::INFINITY; instance.sites.len()];
    let mut total = instance.constant;
    for &site in sites {
        prices[site] = price(site);
        total += instance.sites[site].opening_cost - prices[site] * instance.sites[site].capacity;
    }
    for (source, supply) in instance.supplies.iter().enumerate() {
        let mut least = instance.horizon(source);
        for (site, cost) in instance.choices(source) {
            if cost >= least {
                break;
            }
            least = least.min(cost + prices[site] * supply);
        }
        total += least;
    }
    total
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
    send_to_any_room(solution);
    solution.second_level.enforce(stream);
    solution.second_level.relax();
    solution.reweigh(|_, site| weights[site]);
    looks + solution.site_of.len()
}

/// The last resort, where all the sites around an overloaded one are full.
fn send_to_any_room<S: SecondLevel>(solution: &mut Solution<'_, S>) {
    let instance = solution.instance;
    for source in 0..solution.site_of.len() {
        let has_room =
            |&site: &usize| solution.loads[site] + instance.supplies[source] <= instance.sites[site].capacity;
        let refuge =
            solution.is_overloaded(solution.site_of[source]).then(|| solution.open_choices(source).find(has_room));
        if let Some(to) = refuge.flatten() {
            solution.shift(source, to);
        }
    }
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
        let factor = if solution.site_of.len() <= FEW_SOURCES { 1.0 } else { SITE_FACTOR };
        factor * self.context.params.site_temperature * per_site.sqrt() * solution.scale
    }

    fn floor(&self, layout: &Layout) -> (f64, f64) {
        if !L::Level::IS_PLAIN {
            return (f64::NEG_INFINITY, 0.0);
        }
        let instance = self.solution.instance;
        let sites = self.lowered.sites(layout);
        // A new site has room to spare, or else takes over the price of the one that it replaces.
        let closing = self.wanted.iter().filter(|site| sites.binary_search(site).is_err());
        let inherited = closing.map(|&site| self.prices[site]).fold(0.0, f64::max);
        let with_new_at = |price: f64| {
            cost_at_prices(instance, &sites, |site| if self.is_wanted(site) { self.prices[site] } else { price })
        };
        let work = instance.supplies.len() as f64 / PAIRS_PER_ITERATION;
        if inherited > 0.0 {
            (with_new_at(0.0).max(with_new_at(inherited)), 2.0 * work)
        } else {
            (with_new_at(0.0), work)
        }
    }

    fn moved(
        &self,
        layout: &Layout,
        sizing: Sizing,
        interrupt: &Interrupt,
        stream: &mut Stream,
    ) -> (AnyDraft<'a>, f64) {
        let mut next = self.clone();
        next.wanted = self.lowered.sites(layout);
        self.lowered.set_sizing(&mut next.solution, sizing);
        let mut looks = next.change_sites(stream);
        // Copying a solution takes about a look for every twenty sources.
        let mut work = 1.0 + next.solution.site_of.len() as f64 / (20.0 * LOOKS_PER_ITERATION);
        if !next.is_hopeless() {
            work += next.follow_prices(interrupt);
            looks += make_firm(&mut next.solution, &next.prices, interrupt, stream);
            if next.solution.site_of.len() <= FEW_SOURCES || !next.solution.is_feasible() {
                let schedule = next.schedule();
                let budget = &mut Budget::iterations(interrupt, MOVE_ITERATIONS);
                anneal(&mut next.solution, schedule, &[], budget, self.context, stream);
                work += MOVE_ITERATIONS as f64;
            }
        }
        self.lowered.set_sizing(&mut next.solution, None);
        (Arc::new(next), work + looks as f64 / LOOKS_PER_ITERATION)
    }

    fn refined(&self, factor: f64, sizing: Sizing, budget: &mut Budget, stream: &mut Stream) -> AnyDraft<'a> {
        let mut next = self.clone();
        if self.is_hopeless() || budget.is_spent() {
            return Arc::new(next);
        }
        let prices = &self.prices;
        let full = self.schedule();
        let schedule = Annealing::between(factor * full.temperature(0.0), full.temperature(1.0));
        let run = &mut |solution: &mut Solution<'a, L::Level>, budget: &mut Budget, stream: &mut Stream| {
            anneal(solution, schedule, prices, budget, self.context, stream);
            make_firm(solution, prices, budget.interrupt(), stream);
            if solution.is_feasible() && !budget.interrupt().is_due() {
                descend_within_limits(solution, stream);
            }
        };
        self.lowered.set_sizing(&mut next.solution, sizing);
        self.lowered.refine(&mut next.solution, run, budget, stream);
        self.lowered.set_sizing(&mut next.solution, None);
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
