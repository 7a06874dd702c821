//! The stages of the search: guess sets of depots, try them, hop from the best, race the elite, and anneal the winner.
//! With time enough the elite breed instead of racing, and a large problem is annealed by districts.

use agrinet_metaheuristics::{Interrupt, Stream};
use rayon::prelude::*;

use super::breeding::population_size;
use super::districts::LARGE;
use super::hops::{hop, keep_elite};
use super::proxy::all_may_open;
use crate::budget::Budget;
use crate::engine::{Scope, Search};
use crate::race::{self, Contender, Standing};
use crate::routing::{Annealer, Heat, Pool, Tours};

/// The first temperature, in typical legs, of a run with 3,000 steps for each client.
const START_HEAT: f64 = 1.0;
/// The last temperature.
const END_HEAT: f64 = 0.02;
/// The share of the budget that goes to choosing depots: with their race, and where breeding takes the race's place.
const DEPOT_SHARE: f64 = 0.6;
const DEPOT_SHARE_BEFORE_BREEDING: f64 = 0.4;
/// The share of breeding that goes to its founders, and how hot they start, so that they differ.
const FOUNDER_SHARE: f64 = 0.4;
const FOUNDER_WARMTH: f64 = 2.0;
/// A rival within this share of the leader keeps its own thread to the end.
const FINAL_MARGIN: f64 = 0.002;
/// Steps for each client, beyond which another run finds more than a longer one.
const RUN_STEPS: f64 = 5_000.0;
/// How hot polishing starts, as a share of a full run.
const POLISH_WARMTH: f64 = 0.2;
/// The steps for each client that buy one more set of depots to try.
const STEPS_TO_TRY: f64 = 150.0;
/// Likewise for one more in the race.
const STEPS_TO_RACE: f64 = 800.0;

/// A solution in a race, with the routes that its runs have met.
#[derive(Clone)]
struct Runner<'a> {
    tours: Tours<'a>,
    annealer: Annealer,
}

impl Contender for Runner<'_> {
    fn standing(&self) -> Standing {
        self.tours.standing()
    }
}

impl<'a> Runner<'a> {
    fn new(tours: Tours<'a>) -> Self {
        Self { tours, annealer: Annealer::default() }
    }

    fn anneal(&mut self, warmth: f64, budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        anneal_tours(&mut self.annealer, &mut self.tours, warmth, budget, stream, report);
    }
}

/// The fewer steps each client will get, the cooler the start: heat that cannot be worked off only destroys.
pub(super) fn anneal_tours(
    annealer: &mut Annealer,
    tours: &mut Tours<'_>,
    warmth: f64,
    budget: Budget,
    stream: &mut Stream,
    report: &dyn Fn(f64),
) {
    let steps_each = budget.iterations_left() / tours.instance.clients.len() as f64;
    let start = warmth * START_HEAT * (steps_each / 3_000.0).powf(0.25).clamp(0.1, 1.5);
    annealer.run(tours, Heat(start, END_HEAT.min(start)), budget, &[], stream, report);
}

impl Search<'_> {
    pub(super) fn route(&mut self, tours: &mut Tours<'_>, scope: Scope, mut budget: Budget, pool: &mut Pool) {
        if tours.instance.clients.is_empty() || tours.open.is_empty() || budget.interrupt().is_due() {
            return;
        }
        let mut warmth = if scope == Scope::Polish { POLISH_WARMTH } else { 1.0 };
        let population =
            population_size(tours, &budget).filter(|_| scope == Scope::Full && tours.instance.clients.len() < LARGE);
        let mut field = vec![Runner::new(tours.clone())];
        if scope == Scope::Full && !all_may_open(tours.instance) {
            field = self.choose_depots(tours, population.is_some(), &mut budget);
        }
        if let Some(size) = population {
            field = self.found_and_breed(field, size, budget.take(0.98), pool);
            warmth = POLISH_WARMTH;
        }
        if !self.anneal_by_districts(&mut field[0].tours, warmth, &mut budget) {
            self.anneal_whole(&mut field, warmth, budget, pool);
        }
        if field[0].standing() < tours.standing() || !tours.is_feasible() {
            tours.clone_from(&field[0].tours);
        }
    }

    /// Solutions under the most promising sets of depots, best first.
    fn choose_depots<'a>(&mut self, first: &Tours<'a>, will_breed: bool, budget: &mut Budget) -> Vec<Runner<'a>> {
        if let Some(allocation) = self.flow_depots(first.instance, budget) {
            // An interrupt must not leave clients unserved.
            return vec![Runner::new(self.complete(first.instance, allocation, Vec::new(), &Interrupt::default()))];
        }
        let mut stage = budget.take(if will_breed { DEPOT_SHARE_BEFORE_BREEDING } else { DEPOT_SHARE });
        let mut field = self.try_depots(first, &mut stage);
        if will_breed {
            budget.refund(&stage);
        } else {
            race::race(&mut field, stage.take(1.0), self.stream, |runner, budget, stream| {
                runner.anneal(1.0, budget, stream, self.report)
            });
        }
        field
    }

    /// Anneals `size` founders from the best of the field, and breeds them.
    fn found_and_breed<'a>(
        &mut self,
        field: Vec<Runner<'a>>,
        size: usize,
        mut budget: Budget,
        pool: &mut Pool,
    ) -> Vec<Runner<'a>> {
        let mut founders: Vec<Runner<'a>> = field.iter().take(2 * size / 3).cycle().take(size).cloned().collect();
        race::heat(&mut founders, &budget.take(FOUNDER_SHARE), self.stream, |runner, budget, stream| {
            runner.anneal(FOUNDER_WARMTH, budget, stream, self.report)
        });
        let founders = founders.into_iter().map(|runner| runner.tours).collect();
        self.breed(founders, budget.take(1.0), pool).into_iter().map(Runner::new).collect()
    }

    /// Anneals the leaders, one on each thread, and pools the routes that they meet.
    fn anneal_whole(&mut self, field: &mut Vec<Runner<'_>>, warmth: f64, mut budget: Budget, pool: &mut Pool) {
        let clients = field[0].tours.instance.clients.len() as f64;
        race::fill_threads(field, FINAL_MARGIN);
        field.iter_mut().for_each(|runner| runner.annealer.pool = Some(Pool::default()));
        let runs = (budget.iterations_left() / (RUN_STEPS * clients)).clamp(1.0, 8.0) as usize;
        for run in 0..runs {
            let stage = budget.take(1.0 / (runs - run) as f64);
            race::heat(field, &stage, self.stream, |runner, budget, stream| {
                runner.anneal(warmth, budget, stream, self.report)
            });
        }
        field.iter_mut().filter_map(|runner| runner.annealer.pool.as_mut()).for_each(|own| pool.absorb(own));
    }

    /// The best solutions met under guessed sets of depots and hops from them, best first. It leaves over half of the
    /// budget.
    fn try_depots<'a>(&mut self, first: &Tours<'a>, budget: &mut Budget) -> Vec<Runner<'a>> {
        let (instance, report) = (first.instance, self.report);
        let anneal = |runner: &mut Runner<'a>, budget, stream: &mut Stream| runner.anneal(1.0, budget, stream, report);
        // As many sets as can each get a search worth the name.
        let effort = budget.iterations_left() * rayon::current_num_threads() as f64 / instance.clients.len() as f64;
        let tried = (effort / STEPS_TO_TRY).clamp(1.0, 96.0) as usize;
        let raced = (effort / STEPS_TO_RACE).clamp(2.0, 16.0) as usize;

        let sets = self.promising_depots(instance, tried, budget.take(0.07));
        let mut leader = first.clone();
        sets.first().into_iter().for_each(|set| _ = leader.move_to(set));
        let mut field = vec![Runner::new(leader), Runner::new(first.clone())];
        race::heat(&mut field, &budget.take(if sets.len() > 1 { 0.03 } else { 0.2 }), self.stream, anneal);
        let mut elite = Vec::new();
        field.iter().for_each(|runner| keep_elite(&mut elite, &runner.tours, raced));

        if sets.len() > 1 {
            let moved = |set: &Vec<usize>| {
                let mut tours = elite[0].clone();
                tours.move_to(set);
                Runner::new(tours)
            };
            field = sets.par_iter().map(moved).collect();
            race::heat(&mut field, &budget.take(0.22), self.stream, anneal);
            field.iter().for_each(|runner| keep_elite(&mut elite, &runner.tours, raced));
        }

        let (stage, starts) = (
            budget.take(if sets.len() > 1 { 0.25 } else { 0.8 }),
            elite.iter().cycle().take(rayon::current_num_threads()),
        );
        let starts: Vec<(Tours<'a>, Stream)> = starts.map(|tours| (tours.clone(), self.stream.fork())).collect();
        let met: Vec<Vec<Tours<'a>>> = starts
            .into_par_iter()
            .with_max_len(1)
            .map(|(tours, mut stream)| hop(tours, raced / 2, stage.clone(), &mut stream, report))
            .collect();
        // The hops' own search flatters their sets, so the best of the others keep their places.
        elite.truncate(raced.div_ceil(2));
        let mut hopped = Vec::new();
        met.iter().flatten().for_each(|tours| keep_elite(&mut hopped, tours, raced));
        for tours in &hopped {
            if elite.len() < raced || elite.iter().any(|known| known.open == tours.open) {
                keep_elite(&mut elite, tours, raced);
            }
        }

        elite.into_iter().map(Runner::new).collect()
    }
}
