//! The stages of a search on stars, storages and plants.

use agrinet_metaheuristics::{Annealing, Cancel, Stream};
use agrinet_model::Features;

use crate::assignment::anneal::anneal;
use crate::assignment::instance::Instance;
use crate::assignment::second_level::{Plain, SecondLevel};
use crate::assignment::solution::Solution;
use crate::assignment::start::{first_solution, place_sources};
use crate::assignment::transport::Transport;
use crate::bounds::ascent::{Ascent, Relaxation, is_closed};
use crate::bounds::facility::{FacilityRelaxation, SiteValues};
use crate::context::Context;
use crate::location::by_assignment::search_by_assignment;
use crate::location::by_prices::{search_by_prices, suits_prices};
use crate::location::greedy::greedy_sites;
use crate::location::ranking::{RankedSet, rank_sets_widely, suits_ranking};
use crate::log::Stage;
use crate::params::Params;
use crate::search::budget::Budget;
use crate::search::race::{self, Contender, Standing};

/// The most sets whose assignments are annealed, in how many rounds, and how far above the best their bounds may lie.
const RACED_SETS: usize = 64;
const RACE_ROUNDS: usize = 6;
const RACE_MARGIN: f64 = 0.03;
/// Up to this many sites the set is soon found, and most of a round goes to packing it exactly.
const FEW_SITES: usize = 10;
/// A round gets at least this many iterations for each site, some hundreds of moves.
const ROUND_STEPS: f64 = 20_000.0;
/// A search that goes on from a good solution starts at this share of the temperature.
pub(crate) const POLISH_FACTOR: f64 = 0.3;
/// For a short search that only gives a bound its target.
const QUICK: Annealing = Annealing::between(0.3, 0.05);

/// The search on one problem of this kind.
pub(crate) struct AssignmentSearch<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) stream: &'a mut Stream,
}

/// A first solution, from sites that are opened greedily.
pub(crate) fn greedy_solution<'a, S: SecondLevel>(
    instance: &'a Instance,
    second_level: S,
    stream: &mut Stream,
) -> Solution<'a, S> {
    first_solution(instance, second_level, &greedy_sites(instance), &|_| None, stream)
}

/// The temperatures of a search over sites, in typical regrets. A move concerns a site's worth of sources, whose
/// regrets partly cancel.
pub(super) fn site_schedule<S: SecondLevel>(solution: &Solution<'_, S>, factor: f64, params: &Params) -> Annealing {
    let per_site = (solution.site_of.len() as f64 / solution.open.len().max(1) as f64).max(1.0).sqrt();
    let start = per_site * params.site_temperature;
    Annealing::between(factor * start, 0.1 * start)
}

pub(super) fn is_proved<S: SecondLevel>(solution: &Solution<'_, S>, bound: f64) -> bool {
    solution.is_feasible() && is_closed(solution.penalised(), bound)
}

impl AssignmentSearch<'_> {
    /// Tells the listener of a first solution.
    pub(crate) fn begin<S: SecondLevel>(&self, solution: &Solution<'_, S>) {
        if solution.is_feasible() {
            self.context.report(solution.penalised());
        }
    }

    /// Searches over sites on every thread, from `factor` times the full temperature. It works in rounds that each start
    /// from the best solution so far, and end by annealing its assignment.
    pub(crate) fn improve<S: SecondLevel>(&mut self, solution: &mut Solution<'_, S>, factor: f64, mut budget: Budget) {
        let context = self.context;
        if suits_prices(solution) {
            let schedule = site_schedule(solution, factor, context.params);
            let mut field = vec![solution.clone(); rayon::current_num_threads()];
            race::round(&mut field, &budget, self.stream, |solution, budget, stream| {
                search_by_prices(solution, schedule, budget, context, stream);
            });
            return solution.adopt_if_better(field.swap_remove(0));
        }
        budget.measure_pace(|probe| {
            search_by_assignment(
                &mut solution.clone(),
                site_schedule(solution, factor, context.params),
                probe,
                context.unlogged(),
                self.stream,
            );
        });
        let sites = solution.instance.sites.len();
        let rounds = (budget.iterations_left() / (ROUND_STEPS * sites.max(1) as f64)).clamp(1.0, 8.0) as usize;
        for round in 0..rounds {
            let mut stage = budget.take(1.0 / (rounds - round) as f64);
            let schedule = site_schedule(solution, factor, context.params);
            let mut field = vec![solution.clone(); rayon::current_num_threads()];
            let site_share = if sites <= FEW_SITES { 0.3 } else { 0.8 };
            race::round(&mut field, &stage.take(site_share), self.stream, |solution, budget, stream| {
                search_by_assignment(solution, schedule, budget, context, stream);
            });
            race::fill_threads(&mut field, 1e-3);
            race::round(&mut field, &stage.take(1.0), self.stream, |solution, budget, stream| {
                anneal(solution, Annealing::between(0.2, 0.02), &[], budget, context, stream);
            });
            solution.adopt_if_better(field.swap_remove(0));
        }
    }

    /// The full search for a problem with these features. Returns the least of the relaxations' bounds, raised on one
    /// thread while another searches, if they hold under the features.
    pub(crate) fn with_bound<S: SecondLevel, R: Relaxation + Send>(
        &mut self,
        solution: &mut Solution<'_, S>,
        relaxations: Vec<R>,
        features: Features,
        mut budget: Budget,
    ) -> f64 {
        if !features.is_subset(R::HANDLED) {
            self.improve(solution, 1.0, budget);
            return f64::NEG_INFINITY;
        } else if suits_prices(solution) {
            return self.by_prices_with_bound(solution, relaxations, budget);
        }
        let context = self.context;
        // The ascent sizes its steps by the cost of a good plan.
        self.improve(solution, POLISH_FACTOR, budget.take(0.05).capped(500.0 * solution.instance.sites.len() as f64));
        let target = solution.penalised();
        let mut stage = budget.take(0.2);
        let is_done = Cancel::new();
        let mut beside = stage.clone().until(&is_done);
        let ascend = || {
            let bound = least_bound(relaxations, target, &mut stage, context);
            is_done.cancel();
            bound
        };
        let search = || {
            if rayon::current_num_threads() > 1 {
                search_by_assignment(solution, QUICK, &mut beside, context, self.stream);
            }
        };
        let (bound, ()) = rayon::join(ascend, search);
        budget.refund(&stage);
        if !is_proved(solution, bound) {
            self.improve(solution, 1.0, budget.take(1.0));
        }
        bound
    }

    /// The same under prices, which gain more from one long run than from rounds: all threads search to the end, and one
    /// raises the bound first.
    fn by_prices_with_bound<S: SecondLevel>(
        &mut self,
        solution: &mut Solution<'_, S>,
        relaxations: Vec<impl Relaxation + Send>,
        mut budget: Budget,
    ) -> f64 {
        self.improve(solution, POLISH_FACTOR, budget.take(0.15));
        let context = self.context;
        let threads = rayon::current_num_threads();
        let schedule = site_schedule(solution, 1.0, context.params);
        let target = solution.penalised();
        let mut own = solution.clone();
        let mut own_budget = budget.clone();
        let mut own_stream = self.stream.fork();
        let ascend_and_search = || {
            let mut stage = own_budget.take(if threads > 1 { 0.7 } else { 0.25 });
            let bound = least_bound(relaxations, target, &mut stage, context);
            own_budget.refund(&stage);
            search_by_prices(&mut own, schedule, &mut own_budget.take(1.0), context, &mut own_stream);
            bound
        };
        let mut others = vec![solution.clone(); threads - 1];
        let search = || {
            race::round(&mut others, &budget.take(1.0), self.stream, |solution, budget, stream| {
                search_by_prices(solution, schedule, budget, context, stream);
            });
        };
        let (bound, ()) = rayon::join(ascend_and_search, search);
        for found in others.into_iter().chain([own]) {
            solution.adopt_if_better(found);
        }
        bound
    }

    /// The full search for a problem without a second level, where transportation problems can rank the sets of sites.
    /// Returns a lower bound.
    pub(crate) fn plain(&mut self, solution: &mut Solution<'_, Plain>, features: Features, mut budget: Budget) -> f64 {
        let instance = solution.instance;
        let has_fixed_costs = instance.sites.iter().any(|site| site.opening_cost > 0.0);
        let all_may_open = !has_fixed_costs && instance.open_places.contains(instance.sites.len());
        let is_large = suits_prices(solution) && !suits_ranking(instance, solution.open.len()) && !all_may_open;
        if is_large || !features.is_subset(FacilityRelaxation::HANDLED) {
            let relaxations = vec![FacilityRelaxation::divisible(instance)];
            return instance.round_up(self.with_bound(solution, relaxations, features, budget));
        }
        let mut stage = budget.take(0.02).capped(100.0 * instance.sites.len() as f64);
        search_by_assignment(solution, QUICK, &mut stage, self.context, self.stream);

        self.context.enter(Stage::Bound);
        let mut stage = budget.take(0.15);
        let mut relaxation = FacilityRelaxation::new(instance);
        let ascent = Ascent::run(&mut relaxation, solution.penalised(), &mut stage);
        budget.refund(&stage);
        let bound = instance.round_up(ascent.bound);
        (self.context.on_bound)(bound);
        if is_proved(solution, bound) {
            return bound;
        } else if has_fixed_costs && !suits_ranking(instance, solution.open.len()) {
            self.improve(solution, 1.0, budget.take(1.0));
            return bound;
        }

        let values = SiteValues::new(instance, &ascent.multipliers);
        let mut sets = Vec::new();
        if all_may_open {
            let all = (0..instance.sites.len()).collect();
            let transport = &mut Transport::default();
            sets.extend(RankedSet::new(instance, all, &values.prices, f64::INFINITY, transport, budget.interrupt()));
        } else {
            let seeds = std::iter::once(solution.open_set()).chain(relaxation.into_sets()).collect();
            let mut stage = budget.take(0.3);
            sets = rank_sets_widely(instance, seeds, &values, RACED_SETS, RACE_MARGIN, &mut stage, self.stream);
            budget.refund(&stage);
        }
        sets.retain(|set| !solution.is_feasible() || set.cost < solution.penalised());
        self.race_sets(solution, &sets, bound, &mut budget);
        if !is_proved(solution, bound) {
            self.improve(solution, POLISH_FACTOR, budget.take(1.0));
        }
        bound
    }

    /// Anneals the assignment of each set in rounds of growing length. A set leaves when its bound meets the best plan,
    /// or its own plans lag.
    fn race_sets(&mut self, solution: &mut Solution<'_, Plain>, sets: &[RankedSet], bound: f64, budget: &mut Budget) {
        let instance = solution.instance;
        let context = self.context;
        let threads = rayon::current_num_threads();
        let mut field: Vec<Entrant<'_, '_>> = sets.iter().map(|set| Entrant { set, solution: None }).collect();
        let mut stage = budget.take(0.85);
        for round in 0..RACE_ROUNDS {
            if solution.is_feasible() {
                field.retain(|entrant| {
                    instance.round_up(entrant.set.cost) < solution.penalised() - 1e-9 * solution.scale
                });
            }
            if field.is_empty() || is_proved(solution, bound) {
                break;
            }
            field.truncate((sets.len() >> round).max(2 * threads));
            field = field.iter().cycle().take(field.len().next_multiple_of(threads)).cloned().collect();
            let share = stage.take(1.0 / (RACE_ROUNDS - round) as f64);
            race::round(&mut field, &share, self.stream, |entrant, budget, stream| {
                entrant.anneal(instance, budget, context, stream);
            });
            if let Some(leader) = &field[0].solution
                && leader.standing() < solution.standing()
            {
                solution.clone_from(leader);
            }
        }
        budget.refund(&stage);
    }
}

/// The least of the relaxations' bounds, each raised with its share of the budget.
pub(crate) fn least_bound(
    relaxations: Vec<impl Relaxation>,
    target: f64,
    budget: &mut Budget,
    context: Context<'_>,
) -> f64 {
    if budget.is_in_reserve() {
        return f64::NEG_INFINITY;
    }
    context.enter(Stage::Bound);
    let count = relaxations.len();
    let mut least = f64::INFINITY;
    for (index, mut relaxation) in relaxations.into_iter().enumerate() {
        let mut share = budget.take(1.0 / (count - index) as f64);
        least = least.min(Ascent::run(&mut relaxation, target, &mut share).bound);
        budget.refund(&share);
    }
    (context.on_bound)(least);
    least
}

/// A set of sites in a race.
#[derive(Clone)]
struct Entrant<'i, 's> {
    set: &'s RankedSet,
    solution: Option<Solution<'i, Plain>>,
}

impl Contender for Entrant<'_, '_> {
    fn standing(&self) -> Standing {
        self.solution.as_ref().map_or(Standing { is_infeasible: true, cost: f64::INFINITY }, Solution::standing)
    }
}

impl<'i> Entrant<'i, '_> {
    fn anneal(&mut self, instance: &'i Instance, budget: &mut Budget, context: Context<'_>, stream: &mut Stream) {
        if budget.is_spent() {
            return;
        }
        let set = self.set;
        let solution = self.solution.get_or_insert_with(|| {
            let preferred = |source| Some(set.choice(instance, source).0);
            let mut solution = place_sources(instance, Plain, &set.sites, &preferred, stream);
            solution.weigh_above(&set.prices);
            solution
        });
        anneal(solution, Annealing::between(0.15, 0.02), &set.prices, budget, context, stream);
    }
}
