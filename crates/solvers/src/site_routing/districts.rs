//! Annealing a large solution district by district, so that the threads share the work instead of repeating it.

use agrinet_metaheuristics::Stream;
use rayon::prelude::*;

use super::search::anneal_tours;
use crate::budget::Budget;
use crate::engine::Search;
use crate::race::Contender;
use crate::routing::{Annealer, District, Sketch, Tours};

/// From this many clients a problem is large. Below it, borders cost more than they save.
pub(super) const LARGE: usize = 1_500;
/// The clients of a district; with many threads, down to a third as many.
const DISTRICT_CLIENTS: usize = 800;
/// With r² times this many steps for each client, there are r rounds.
const ROUND_STEPS: f64 = 40.0;
/// Each round starts at this share of the last one's heat.
const COOLING: f64 = 0.7;

impl Search<'_> {
    /// Anneals in rounds, each cooler than the last and with other borders. Returns false, having spent nothing, if
    /// the solution is too small to cut or has too long a route.
    pub(super) fn anneal_by_districts(&mut self, tours: &mut Tours<'_>, warmth: f64, budget: &mut Budget) -> bool {
        let (clients, threads) = (tours.instance.clients.len(), rayon::current_num_threads());
        if clients < LARGE {
            return false;
        }
        let count = clients.div_ceil(DISTRICT_CLIENTS).next_multiple_of(threads).min(3 * clients / DISTRICT_CLIENTS);
        let steps_each = budget.iterations_left() * threads as f64 / clients as f64;
        let rounds = (steps_each / ROUND_STEPS).sqrt().clamp(1.0, 8.0) as usize;
        for round in 0..rounds {
            let Some(groups) = tours.partition(count, self.stream) else { return round > 0 };
            let mut stage = budget.take(1.0 / (rounds - round) as f64);
            if stage.is_spent() {
                continue;
            }
            let district = |routes: &Vec<usize>| tours.district(routes, stage.interrupt());
            let Some(districts) = groups.par_iter().map(district).collect::<Option<Vec<_>>>() else { break };
            let share = stage.take(1.0).divided(districts.len());
            let warmth = warmth * COOLING.powi(round as i32);
            let anneal = |(district, mut stream): (&District, Stream)| {
                let mut own = Tours::new(&district.instance);
                own.weights = tours.weights;
                own.rebuild(&district.start);
                anneal_tours(&mut Annealer::default(), &mut own, warmth, share.restarted(), &mut stream, &|_| ());
                (district.in_whole(own.sketch()).collect::<Vec<_>>(), own.weights)
            };
            let streams: Vec<Stream> = districts.iter().map(|_| self.stream.fork()).collect();
            let (routes, weights): (Vec<_>, Vec<_>) =
                districts.par_iter().zip(streams).with_max_len(1).map(anneal).unzip();

            let mut joined = tours.clone();
            // A geometric mean, which one district that could not keep a limit does not swamp.
            joined.weights = std::array::from_fn(|limit| {
                (weights.iter().map(|own| own[limit].ln()).sum::<f64>() / weights.len() as f64).exp()
            });
            joined.rebuild(&Sketch { open: tours.open.clone(), routes: routes.concat() });
            if joined.is_feasible() {
                (self.report)(joined.cost());
            }
            if joined.standing() < tours.standing() || !tours.is_feasible() {
                *tours = joined;
            }
        }
        true
    }
}
