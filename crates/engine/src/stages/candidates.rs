//! The stages of a search on a star with many candidates for each open site: first as if sites had no capacities, and
//! then, if that is no plan, district by district on the sites that the bound favours.

use agrinet_metaheuristics::{Annealing, Effort, Stream};
use agrinet_model::Features;

use super::assignment::{AssignmentSearch, POLISH_FACTOR, is_proved, site_schedule};
use super::medians::MedianSearch;
use crate::assignment::anneal::anneal;
use crate::assignment::instance::Instance;
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::start::{evict_overloads, first_solution};
use crate::bounds::ascent::{Ascent, Relaxation};
use crate::bounds::facility::{FacilityRelaxation, SiteValues};
use crate::bounds::rounding::Rounding;
use crate::context::Context;
use crate::location::by_assignment::search_by_assignment;
use crate::location::by_prices::search_by_prices;
use crate::location::district::District;
use crate::location::guide::Guide;
use crate::location::recentre::recentre;
use crate::log::Stage;
use crate::medians::siting::Siting;
use crate::search::budget::Budget;
use crate::search::race::{self, Contender};

/// With fewer candidates, a search can afford to try them all.
const MANY_SITES: usize = 100;
/// The open sites of a district, and how often a full search and a polish cut the solution anew.
const DISTRICT_SIZE: usize = 30;
const PASSES: usize = 8;
const POLISH_PASSES: usize = 2;
/// From this many sources for each site, whole ones fill it nearly as well as parts do, and the bound may divide them.
const SOURCES_TO_DIVIDE: usize = 40;
/// From this many, a district with full sites is searched under prices.
const SOURCES_FOR_PRICES: usize = 15;

/// Whether this search suits a star: it has many sites, and something other than their capacities says how many open.
pub(crate) fn has_many_candidates(solution: &Solution<'_, Plain>, features: Features) -> bool {
    let instance = solution.instance;
    let is_limited =
        solution.open.len() >= instance.open_places.most() && 2 * solution.open.len() <= instance.sites.len();
    let suits = instance.sites.len() >= MANY_SITES && (is_limited || !has_capacities(instance));
    (suits || !instance.keeps_all_pairs()) && features.is_subset(FacilityRelaxation::HANDLED)
}

/// Whether any site is too small for the sources that may use it.
fn has_capacities(instance: &Instance) -> bool {
    let is_too_small = |site: usize| {
        let users = instance.reverse_candidates[site].iter().map(|&source| instance.supplies[source as usize]);
        let capacity = instance.sites[site].capacity;
        capacity < instance.total_supply && (!instance.keeps_all_pairs() || capacity < users.sum())
    };
    (0..instance.sites.len()).any(is_too_small)
}

pub(crate) struct CandidateSearch<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) stream: &'a mut Stream,
}

impl CandidateSearch<'_> {
    /// Returns a lower bound, and the sites that it favours.
    pub(crate) fn full(&mut self, solution: &mut Solution<'_, Plain>, mut budget: Budget) -> (f64, Guide) {
        let instance = solution.instance;
        if !solution.is_feasible() {
            self.general().improve(solution, 1.0, budget.take(0.1));
        }
        let Some(start) = Siting::new(instance, solution.open_set()) else {
            let relaxations = vec![FacilityRelaxation::divisible(instance)];
            return (self.general().with_bound(solution, relaxations, Features::default(), budget), Guide::default());
        };
        if !has_capacities(instance) {
            let mut medians = MedianSearch::new(instance, start, self.context);
            medians.full(budget, self.stream);
            self.try_sites(solution, &medians.best);
            return (medians.bound, medians.guide);
        }
        self.with_capacities(solution, start, budget)
    }

    fn with_capacities(
        &mut self,
        solution: &mut Solution<'_, Plain>,
        start: Siting,
        mut budget: Budget,
    ) -> (f64, Guide) {
        let instance = solution.instance;
        // Without its capacities a set of sites is no plan, so nobody hears of its cost.
        let context = Context { on_plan: &|_| (), ..self.context };
        let mut medians = MedianSearch::new(instance, start, context);
        let may_divide = instance.supplies.len() >= SOURCES_TO_DIVIDE * solution.open.len();
        let mut relaxation =
            if may_divide { FacilityRelaxation::divisible(instance) } else { FacilityRelaxation::new(instance) };
        if solution.open.len() >= instance.open_places.most() {
            medians.full(budget.take(0.08), self.stream);
            self.try_sites(solution, &medians.best);
            relaxation = relaxation.starting_at(medians.multipliers());
        }
        self.by_districts(solution, &medians.guide, POLISH_FACTOR, budget.take(0.05));
        if is_proved(solution, medians.bound) || budget.is_in_reserve() {
            return (medians.bound, medians.guide);
        }

        self.context.enter(Stage::Bound);
        let mut stage = budget.take(0.2);
        let ascent = Ascent::run(&mut relaxation, solution.penalised(), &mut stage);
        budget.refund(&stage);
        let bound = instance.round_up(ascent.bound).max(medians.bound);
        (self.context.on_bound)(bound);
        if is_proved(solution, bound) || budget.interrupt().is_due() || budget.is_in_reserve() {
            return (bound, medians.guide);
        }

        let Rounding { open, site_of } = Rounding::new(instance, &relaxation.usage.0, &ascent.multipliers);
        let guide = Guide::new(relaxation.usage.0, &SiteValues::new(instance, &ascent.multipliers).values);
        let mut rounded = first_solution(instance, Plain, &open, &|source| site_of[source], self.stream);
        evict_overloads(&mut rounded, self.stream);
        self.by_districts(&mut rounded, &guide, POLISH_FACTOR, budget.take(0.1));
        solution.adopt_if_better(rounded);
        self.by_districts(solution, &guide, 1.0, budget);
        (bound, guide)
    }

    pub(crate) fn polish(&mut self, solution: &mut Solution<'_, Plain>, budget: Budget) {
        let instance = solution.instance;
        if !has_capacities(instance)
            && let Some(start) = Siting::new(instance, solution.open_set())
        {
            let mut medians = MedianSearch::new(instance, start, self.context);
            medians.improve(budget, self.stream);
            self.try_sites(solution, &medians.best);
        } else {
            self.by_districts(solution, &Guide::default(), POLISH_FACTOR, budget);
        }
    }

    fn general(&mut self) -> AssignmentSearch<'_> {
        AssignmentSearch { context: self.context, stream: self.stream }
    }

    /// Takes the solution that these sites give, if it is better.
    fn try_sites(&mut self, solution: &mut Solution<'_, Plain>, siting: &Siting) {
        let instance = solution.instance;
        // A source would not find a site that it does not rank, and would open another.
        let far_site = |source: usize| {
            let (site, cost) = siting.nearest[source];
            (cost >= instance.horizon(source)).then_some(site)
        };
        let mut other = first_solution(instance, Plain, &siting.open, &far_site, self.stream);
        evict_overloads(&mut other, self.stream);
        recentre(&mut other);
        solution.adopt_if_better(other);
        self.general().begin(solution);
    }

    /// In passes, each of which cuts the solution anew.
    fn by_districts(&mut self, solution: &mut Solution<'_, Plain>, guide: &Guide, factor: f64, mut budget: Budget) {
        if !solution.is_feasible() {
            // Only a district prices the pairs that the whole problem does not keep.
            let share = if solution.instance.keeps_all_pairs() { 1.0 } else { 0.3 };
            self.general().improve(solution, factor, budget.take(share));
        }
        if solution.open.is_empty() {
            return;
        }
        self.context.enter(Stage::Districts);
        let context = self.context.unlogged();
        let passes = if factor < 1.0 { POLISH_PASSES } else { PASSES };
        for pass in 0..passes {
            let mut stage = budget.take(1.0 / (passes - pass) as f64);
            if stage.is_spent() {
                continue;
            }
            let mut districts = District::cut(solution, DISTRICT_SIZE, guide, self.stream);
            // A problem that is one district gives each thread a core of its own.
            let is_whole = districts.len() == 1;
            for _ in (1..rayon::current_num_threads()).filter(|_| is_whole) {
                districts.extend(District::cut(solution, DISTRICT_SIZE, guide, self.stream));
            }
            stage.spend(1.0);
            let whole = &*solution;
            let revisions = race::side_by_side(&mut districts, &stage, self.stream, |district, budget, stream| {
                if budget.is_spent() {
                    return None;
                }
                let interrupt = budget.interrupt().clone();
                district.revise(whole, &interrupt, stream, |part, stream| search(part, factor, budget, context, stream))
            });
            let mut revisions: Vec<_> = revisions.into_iter().flatten().collect();
            if is_whole {
                revisions.sort_by(|a, b| b.saving.total_cmp(&a.saving));
                revisions.truncate(1);
            }
            revisions.into_iter().for_each(|revision| revision.apply(solution));
            recentre(solution);
            self.general().begin(solution);
        }
    }
}

/// One thread's search on one district.
fn search(part: &mut Solution<'_, Plain>, factor: f64, budget: &mut Budget, context: Context<'_>, stream: &mut Stream) {
    let schedule = site_schedule(part, factor, context.params);
    let full_sites = part.open.iter().filter(|&&site| part.is_full(site)).count();
    let holds_many = part.site_of.len() >= SOURCES_FOR_PRICES * part.open.len();
    if holds_many && full_sites > 1 && !part.lacks_capacity() {
        search_by_prices(part, schedule, budget, context, stream);
    } else {
        search_by_assignment(part, schedule, &mut budget.take(0.8), context, stream);
        anneal(part, Annealing::between(0.2, 0.02), &[], &mut budget.take(1.0), context, stream);
    }
    recentre(part);
}
