//! The stages of a search on routes: guess sets of depots, try them, search on from the best, race the elite, and anneal
//! the winner. With effort enough the elite breed instead of racing, and a large problem is annealed by districts.

use agrinet_metaheuristics::{Annealing, Effort, Interrupt, Stream};
use rayon::prelude::*;

use super::construction::{Start, complete};
use super::districts::{anneal_by_districts, sample_district};
use super::proxy::{priced_depots, promising_depots};
use crate::context::Context;
use crate::genetic::population::{breed, population_size};
use crate::location::by_routes::ByRoutes;
use crate::location::search::{Elite, search_sites};
use crate::log::Stage;
use crate::routing::anneal::Annealer;
use crate::routing::decomposition::District;
use crate::routing::operators::depot_change::move_to;
use crate::routing::pool::Pool;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::search::penalties::HARD;
use crate::search::race::{self, Contender, Standing};

/// The share of breeding that goes to its founders, and how much hotter they start, so that they differ.
const FOUNDER_SHARE: f64 = 0.4;
const FOUNDER_FACTOR: f64 = 2.0;
/// A search that goes on from a good solution starts at this share of the temperature.
const POLISH_FACTOR: f64 = 0.2;
/// A rival within this share of the leader keeps its own thread to the end.
const FINAL_MARGIN: f64 = 0.002;
/// Steps for each client, beyond which another run finds more than a longer one.
const RUN_STEPS: f64 = 5_000.0;
/// The steps for each client that buy one more set of depots to try, and one more in the race.
const STEPS_TO_TRY: f64 = 150.0;
const STEPS_TO_RACE: f64 = 800.0;
/// The most of the budget that goes to finding a first plan, and the steps for each client between looks at it.
const MENDING_SHARE: f64 = 0.1;
const MENDING_STEPS: usize = 5;
/// In typical legs. It ends warm, because each set's price is uncertain by about that much.
const SITE_SCHEDULE: Annealing = Annealing::between(1.0, 0.2);

/// A solution in a race, with its own penalty manager and the routes that its runs have met.
#[derive(Clone)]
struct Runner<'a, R: Rules> {
    solution: Solution<'a, R>,
    annealer: Annealer<'a>,
}

impl<R: Rules> Contender for Runner<'_, R> {
    fn standing(&self) -> Standing {
        self.solution.standing()
    }
}

/// How many annealing runs make the best use of a budget.
fn run_count<R: Rules>(solution: &Solution<'_, R>, budget: &Budget) -> usize {
    (budget.iterations_left() / (RUN_STEPS * solution.instance.clients.len() as f64)).clamp(1.0, 8.0) as usize
}

/// The search on one routing problem.
pub(crate) struct RoutingSearch<'a, 's> {
    pub(crate) context: Context<'a>,
    pub(crate) stream: &'s mut Stream,
    pub(crate) pool: &'s mut Pool,
}

impl<'a> RoutingSearch<'a, '_> {
    /// Searches over depots and routes.
    pub(crate) fn full<R: Rules>(&mut self, solution: &mut Solution<'a, R>, mut budget: Budget) {
        if !self.prepare(solution, &mut budget) {
            return;
        }
        let params = self.context.params;
        let is_large = solution.instance.clients.len() >= params.districts_from;
        let population = population_size(solution, &budget, params).filter(|_| !is_large);
        let mut field = vec![self.runner(solution.clone())];
        if !solution.instance.all_may_open() && !self.context.keeps_depots {
            field = self.choose_depots(solution, population.is_some(), &mut budget);
        }
        let mut factor = 1.0;
        if let Some(size) = population {
            field = self.found_and_breed(&field, size, budget.take(0.98));
            factor = POLISH_FACTOR;
        }
        solution.adopt_if_better(self.finish(field, factor, budget));
    }

    /// Improves the routes without straying far from them.
    pub(crate) fn polish<R: Rules>(&mut self, solution: &mut Solution<'a, R>, mut budget: Budget) {
        if self.prepare(solution, &mut budget) {
            let field = vec![self.runner(solution.clone())];
            solution.adopt_if_better(self.finish(field, POLISH_FACTOR, budget));
        }
    }

    /// Anneals on this thread alone, under the depots that are open, from `factor` times the full temperature.
    pub(crate) fn alone<R: Rules>(&mut self, solution: &mut Solution<'a, R>, factor: f64, mut budget: Budget) {
        if budget.is_spent() || !self.prepare(solution, &mut budget) {
            return;
        }
        self.context.enter(Stage::Annealing);
        let mut annealer = Annealer::new::<R>(self.context);
        let runs = run_count(solution, &budget);
        for run in 0..runs {
            annealer.run(solution, factor, &mut budget.take(1.0 / (runs - run) as f64), self.stream);
        }
    }

    /// Whether a [full](Self::full) search would do more with the threads than anneal once on each.
    pub(crate) fn needs_threads<R: Rules>(&mut self, solution: &Solution<'a, R>, mut budget: Budget) -> bool {
        let params = self.context.params;
        let is_large = solution.instance.clients.len() >= params.districts_from;
        solution.is_feasible()
            && self.prepare(&mut solution.clone(), &mut budget)
            && (is_large || population_size(solution, &budget, params).is_some())
    }

    /// Finds a first plan if trucks are scarce, and measures the pace. Returns whether there is anything to search.
    fn prepare<R: Rules>(&mut self, solution: &mut Solution<'a, R>, budget: &mut Budget) -> bool {
        let is_late = budget.interrupt().is_due() || (budget.is_in_reserve() && solution.is_feasible());
        if solution.instance.clients.is_empty() || solution.open.is_empty() || is_late {
            return false;
        }
        if R::HAS_VEHICLES && !solution.is_feasible() {
            let mut stage = budget.take(MENDING_SHARE);
            self.mend(solution, &mut stage);
            budget.refund(&stage);
        }
        budget.measure_pace(|probe| {
            // Steps are far quicker in a district, which has a matrix.
            let district = sample_district(solution, self.context, probe.interrupt(), self.stream);
            *probe = probe.restarted();
            let mut sample = district.as_ref().map_or_else(|| solution.clone(), District::solution);
            Annealer::new::<R>(self.context.unlogged()).run(&mut sample, 1.0, probe, self.stream);
        });
        true
    }

    /// Searches around the routes that break a limit, under ever heavier penalties, until none does.
    fn mend<R: Rules>(&mut self, solution: &mut Solution<'a, R>, budget: &mut Budget) {
        let mut annealer = Annealer::new::<R>(self.context);
        let mut factor = 1.0;
        while !solution.is_feasible() && !budget.is_spent() {
            factor = (2.0f64 * factor).min(HARD);
            solution.weights = solution.usual_weights().times(factor);
            let broken = solution.routes.iter().filter(|route| !solution.is_drivable(&route.totals));
            let mut focus: Vec<usize> = broken.flat_map(|route| route.clients()).collect();
            focus.extend(solution.instance.due_clients().filter(|&client| solution.is_skipped(client)));
            // Room is made elsewhere too.
            focus.extend((0..focus.len()).map(|_| self.stream.below(solution.loads.len())));
            let mut stage = budget.clone().capped((MENDING_STEPS * solution.loads.len()) as f64);
            annealer.run_around(solution, &focus, Annealing::between(0.3, 0.1), &mut stage, self.stream);
            budget.spend((MENDING_STEPS * solution.loads.len()) as f64);
        }
        solution.weights = solution.usual_weights();
    }

    fn runner<R: Rules>(&self, solution: Solution<'a, R>) -> Runner<'a, R> {
        Runner { solution, annealer: Annealer::new::<R>(self.context) }
    }

    /// Anneals the whole field side by side, and sorts it.
    fn anneal<R: Rules>(&mut self, field: &mut [Runner<'a, R>], factor: f64, budget: &Budget) {
        race::round(field, budget, self.stream, |runner, budget, stream| {
            runner.annealer.run(&mut runner.solution, factor, budget, stream);
        });
    }

    /// Solutions under the most promising sets of depots, best first.
    fn choose_depots<R: Rules>(
        &mut self,
        first: &Solution<'a, R>,
        will_breed: bool,
        budget: &mut Budget,
    ) -> Vec<Runner<'a, R>> {
        if let Some(allocation) = priced_depots(first, budget, self.context, self.stream) {
            let mut solution = first.clone();
            // An interrupt must not leave clients unserved.
            complete(
                &mut solution,
                Start::default().under(allocation),
                &Interrupt::default(),
                self.context,
                self.stream,
            );
            return vec![self.runner(solution)];
        }
        let mut stage = budget.take(self.context.params.site_share * if will_breed { 2.0 / 3.0 } else { 1.0 });
        let mut field: Vec<_> =
            self.try_depots(first, &mut stage).into_iter().map(|solution| self.runner(solution)).collect();
        if will_breed {
            budget.refund(&stage);
        } else {
            race::race(&mut field, stage.take(1.0), self.stream, |runner, budget, stream| {
                runner.annealer.run(&mut runner.solution, 1.0, budget, stream);
            });
        }
        field
    }

    /// The best solutions met under guessed sets of depots and moves from them, best first. It leaves over half of the
    /// budget.
    fn try_depots<R: Rules>(&mut self, first: &Solution<'a, R>, budget: &mut Budget) -> Vec<Solution<'a, R>> {
        let threads = rayon::current_num_threads();
        // As many sets as can each get a search worth the name.
        let steps_each = budget.iterations_left() * threads as f64 / first.instance.clients.len() as f64;
        let tried = (steps_each / STEPS_TO_TRY).clamp(1.0, 96.0) as usize;
        let raced = (steps_each / STEPS_TO_RACE).clamp(2.0, 16.0) as usize;
        let sets = promising_depots(first, tried, budget.take(0.07), self.context, self.stream);
        let under = |solution: &Solution<'a, R>, open: &Vec<usize>| {
            let mut moved = solution.clone();
            move_to(&mut moved, open);
            moved
        };

        let mut elite = Elite::new(raced);
        let leader = sets.first().map_or_else(|| first.clone(), |open| under(first, open));
        self.anneal_into(
            &mut elite,
            vec![leader, first.clone()],
            &budget.take(if sets.len() > 1 { 0.03 } else { 0.2 }),
        );
        if sets.len() > 1 {
            let moved = sets.par_iter().map(|open| under(&elite.members[0], open)).collect();
            self.anneal_into(&mut elite, moved, &budget.take(0.22));
        }

        let context = self.context;
        let stage = budget.take(if sets.len() > 1 { 0.25 } else { 0.8 });
        let mut starts: Vec<&Solution<'a, R>> = elite.members.iter().cycle().take(threads).collect();
        let met = race::side_by_side(&mut starts, &stage, self.stream, |&mut start, budget, stream| {
            let mut own = Elite::new(raced / 2);
            own.offer(start);
            let pricing = &mut ByRoutes::new(start.clone(), context, budget.interrupt());
            search_sites(pricing, &mut own, SITE_SCHEDULE, budget, context, stream);
            own.members
        });
        let mut searched = Elite::new(raced);
        for solution in met.iter().flatten() {
            searched.offer(solution);
        }
        // The moves' own search flatters their sets, so the best of the others keep their places.
        elite.members.truncate(raced.div_ceil(2));
        for solution in &searched.members {
            if elite.members.len() < raced || elite.members.iter().any(|known| known.open == solution.open) {
                elite.offer(solution);
            }
        }
        elite.members
    }

    fn anneal_into<R: Rules>(
        &mut self,
        elite: &mut Elite<Solution<'a, R>>,
        solutions: Vec<Solution<'a, R>>,
        budget: &Budget,
    ) {
        let mut field: Vec<_> = solutions.into_iter().map(|solution| self.runner(solution)).collect();
        self.anneal(&mut field, 1.0, budget);
        for runner in &field {
            elite.offer(&runner.solution);
        }
    }

    /// Anneals `size` founders from the best of the field, and breeds them.
    fn found_and_breed<R: Rules>(
        &mut self,
        field: &[Runner<'a, R>],
        size: usize,
        mut budget: Budget,
    ) -> Vec<Runner<'a, R>> {
        let mut founders: Vec<_> = field.iter().take(2 * size / 3).cycle().take(size).cloned().collect();
        self.anneal(&mut founders, FOUNDER_FACTOR, &budget.take(FOUNDER_SHARE));
        let founders = founders.into_iter().map(|runner| runner.solution).collect();
        let population = breed(founders, self.pool, &mut budget.take(1.0), self.context, self.stream);
        population.into_iter().map(|solution| self.runner(solution)).collect()
    }

    /// Anneals the first of the field by districts; or else the leaders, one on each thread, pooling the routes that
    /// they meet. Returns the best.
    fn finish<R: Rules>(&mut self, mut field: Vec<Runner<'a, R>>, factor: f64, mut budget: Budget) -> Solution<'a, R> {
        if anneal_by_districts(&mut field[0].solution, factor, &mut budget, self.context, self.stream) {
            return field.swap_remove(0).solution;
        }
        self.context.enter(Stage::Annealing);
        race::fill_threads(&mut field, FINAL_MARGIN);
        for runner in &mut field {
            // HiGHS recombines only the routes of one fleet.
            runner.annealer.pool = (!R::HAS_VEHICLES).then(Pool::default);
        }
        let runs = run_count(&field[0].solution, &budget);
        for run in 0..runs {
            self.anneal(&mut field, factor, &budget.take(1.0 / (runs - run) as f64));
        }
        for own in field.iter_mut().filter_map(|runner| runner.annealer.pool.as_mut()) {
            self.pool.absorb(own);
        }
        field.swap_remove(0).solution
    }
}
