//! The stages of the search: guess sets of depots, try them, hop from the best, race the elite, and anneal the winner.

use agrinet_metaheuristics::{Interrupt, Stream};
use rayon::prelude::*;

use super::hops::{hop, keep_elite};
use super::proxy::all_may_open;
use crate::budget::Budget;
use crate::engine::{Scope, Search};
use crate::race::{self, Contender, Standing};
use crate::routing::{Annealer, Heat, Instance, Pool, Sketch, Tours};

/// The first temperature, in typical legs, of a run with 3,000 steps for each client.
const START_HEAT: f64 = 1.0;
/// The last temperature.
const END_HEAT: f64 = 0.02;
/// The share of the budget that goes to choosing depots.
const DEPOT_SHARE: f64 = 0.6;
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

    /// The fewer steps each client will get, the cooler the start: heat that cannot be worked off only destroys.
    fn anneal(&mut self, warmth: f64, budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        let steps_each = budget.iterations_left() / self.tours.instance.clients.len() as f64;
        let start = warmth * START_HEAT * (steps_each / 3_000.0).powf(0.25).clamp(0.1, 1.5);
        self.annealer.run(&mut self.tours, Heat(start, END_HEAT.min(start)), budget, &[], stream, report);
    }
}

impl Search<'_> {
    /// Routes for every client, from a sketch as far as it goes, with the limits as good as hard. An interrupt can leave
    /// clients of a large problem unserved.
    pub(super) fn first_tours<'a>(
        &mut self,
        instance: &'a Instance,
        start: Option<Sketch>,
        interrupt: &Interrupt,
    ) -> Tours<'a> {
        let mut sketch = start.unwrap_or_default();
        sketch.open.extend(
            (0..instance.depots.len()).filter(|&depot| instance.depots[depot].is_required || all_may_open(instance)),
        );
        sketch.open.sort_unstable();
        sketch.open.dedup();
        if sketch.routes.is_empty() && !all_may_open(instance)
            || !instance.open_depots.contains(sketch.open.len())
            || sketch.open.is_empty()
        {
            sketch.open = self.first_depots(instance, interrupt);
        }
        let mut tours = Tours::new(instance);
        tours.weights = tours.weights.map(|weight| 1e4 * weight);
        tours.rebuild(&sketch);
        // The farthest clients first give the routes their shape.
        let mut unserved: Vec<usize> =
            (0..instance.clients.len()).filter(|&client| tours.is_unserved(client)).collect();
        unserved.sort_by_cached_key(|&client| {
            std::cmp::Reverse(
                instance.near_depots[client]
                    .iter()
                    .find(|near| tours.is_open(near.1 as usize))
                    .map(|near| near.0.to_bits()),
            )
        });
        const BATCH: usize = 256;
        let mut annealer = Annealer::default();
        for (batch, clients) in unserved.chunks(BATCH).enumerate() {
            if !crate::keep_going(batch * BATCH, unserved.len() / 4, interrupt) {
                return tours;
            }
            annealer.insert_all(&mut tours, clients, self.stream);
        }
        tours.weights = Tours::usual_weights(instance);
        if tours.is_feasible() {
            (self.report)(tours.cost());
        }
        tours
    }

    pub(super) fn route(&mut self, tours: &mut Tours<'_>, scope: Scope, mut budget: Budget, pool: &mut Pool) {
        if tours.instance.clients.is_empty() || tours.open.is_empty() || budget.interrupt().is_due() {
            return;
        }
        let mut field = vec![Runner::new(tours.clone())];
        if scope == Scope::Full && !all_may_open(tours.instance) {
            field = self.choose_depots(tours, budget.take(DEPOT_SHARE));
        }
        race::fill_threads(&mut field, FINAL_MARGIN);
        field.iter_mut().for_each(|runner| runner.annealer.pool = Some(Pool::default()));
        let runs =
            (budget.iterations_left() / (RUN_STEPS * tours.instance.clients.len() as f64)).clamp(1.0, 8.0) as usize;
        let warmth = if scope == Scope::Polish { POLISH_WARMTH } else { 1.0 };
        for run in 0..runs {
            let stage = budget.take(1.0 / (runs - run) as f64);
            race::heat(&mut field, &stage, self.stream, |runner, budget, stream| {
                runner.anneal(warmth, budget, stream, self.report)
            });
        }
        field.iter_mut().filter_map(|runner| runner.annealer.pool.as_mut()).for_each(|own| pool.absorb(own));
        if field[0].standing() < tours.standing() || !tours.is_feasible() {
            tours.clone_from(&field[0].tours);
        }
    }

    /// The survivors of the race among sets of depots, best first.
    fn choose_depots<'a>(&mut self, first: &Tours<'a>, mut budget: Budget) -> Vec<Runner<'a>> {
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

        field = elite.into_iter().map(Runner::new).collect();
        race::race(&mut field, budget.take(1.0), self.stream, anneal);
        field
    }
}
