//! Annealing a large solution district by district, so that the threads share the work instead of repeating it.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};

use crate::context::Context;
use crate::log::Stage;
use crate::params::Params;
use crate::routing::anneal::{Annealer, road_factor};
use crate::routing::decomposition::{District, partition};
use crate::routing::encoding::{Day, Encoding};
use crate::routing::limits::{Limit, Weights};
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::search::race::{Contender, side_by_side};

/// With r² times this many steps for each client, there are r rounds, up to the most.
const ROUND_STEPS: f64 = 2.0;
const MOST_ROUNDS: f64 = 32.0;
/// With this many steps for each client, on routes of this many stops, the first round is at `start_temperature`. Longer
/// routes get more heat, since they must first give way along their whole length.
const USUAL_STEPS: f64 = 300.0;
const USUAL_STOPS: f64 = 10.0;
/// Each round begins with at least this many times the usual weight on loads. A district of a few full routes that strays
/// far beyond them seldom finds back, and its round is lost.
const LEAST_LOAD_WEIGHT: f64 = 3.0;
/// For the same reason it spends only this share of the usual time beyond a limit.
const STRAYING: f64 = 0.3;
/// With so few steps for each client, the coldest temperatures gain less than more time at the others.
const END_FACTOR: f64 = 2.5;

/// Into how many districts a solution is cut; `None` if it is too small, or has `vehicles`.
fn district_count<R: Rules>(solution: &Solution<'_, R>, params: &Params) -> Option<usize> {
    let clients = solution.instance.clients.len();
    let size = params.district_size;
    // To give each of many threads a district, they may shrink to a third of their size.
    let count = clients.div_ceil(size).next_multiple_of(rayon::current_num_threads()).min(3 * clients / size).max(1);
    (clients >= params.districts_from && !R::HAS_VEHICLES).then_some(count)
}

/// One district of a solution that will be searched by districts.
pub(super) fn sample_district<R: Rules>(
    solution: &Solution<'_, R>,
    context: Context<'_>,
    interrupt: &Interrupt,
    stream: &mut Stream,
) -> Option<District<R>> {
    let groups = partition(solution, district_count(solution, context.params)?, stream)?;
    District::new(solution, &groups[groups.len() / 2], interrupt)
}

/// Cools from `factor` times the usual temperature, in rounds that each have other borders. Returns false, having spent
/// nothing, if the solution is too small to cut, has too long a route, or has `vehicles`.
pub(super) fn anneal_by_districts<R: Rules>(
    solution: &mut Solution<'_, R>,
    factor: f64,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) -> bool {
    let params = context.params;
    let Some(count) = district_count(solution, params) else { return false };
    let threads = rayon::current_num_threads() as f64;
    let steps_each = budget.iterations_left() * threads / solution.instance.clients.len() as f64;
    let rounds = (steps_each / ROUND_STEPS).sqrt().clamp(1.0, MOST_ROUNDS) as usize;
    let stops = solution.totals.routed as f64 / solution.totals.routes.max(1) as f64;
    let heat = (stops / USUAL_STOPS).sqrt().clamp(1.0, 3.0) * (steps_each / USUAL_STEPS).sqrt().clamp(0.1, 1.5);
    let start = factor * heat * road_factor(solution.instance, params) * params.start_temperature;
    let schedule = Annealing::between(start, END_FACTOR * params.end_temperature);
    let careful = Params { feasible_share: 1.0 - STRAYING * (1.0 - params.feasible_share), ..*params };

    let mut current = solution.clone();
    for round in 0..rounds {
        let Some(mut groups) = partition(&current, count, stream) else { return round > 0 };
        let stage = budget.take(1.0 / (rounds - round) as f64);
        if stage.is_spent() {
            continue;
        }
        context.enter(Stage::Districts);
        let [from, to] = [round, round + 1].map(|done| schedule.temperature(done as f64 / rounds as f64));
        let results = side_by_side(&mut groups, &stage, stream, |routes, budget, stream| {
            // Each is made only when its turn comes, since all their matrices together would fill the memory.
            let district = if stage.is_spent() { None } else { District::new(&current, routes, stage.interrupt()) };
            let Some(district) = district else {
                let routes = routes.iter().map(|&route| &current.routes[route]);
                return (
                    routes.map(|route| Day::route(route.depot(), route.clients().collect())).collect(),
                    current.weights,
                );
            };
            let mut own = district.solution();
            own.weights = current.weights;
            own.weights[Limit::Load] =
                own.weights[Limit::Load].max(LEAST_LOAD_WEIGHT * own.usual_weights()[Limit::Load]);
            let mut annealer = Annealer::new::<R>(Context { params: &careful, ..context.quiet() });
            annealer.drifts = round + 1 < rounds;
            annealer.run_around(&mut own, &[], Annealing::between(from, to), budget, stream);
            (district.in_whole(&own), own.weights)
        });
        let (routes, weights): (Vec<Vec<Day>>, Vec<Weights>) = results.into_iter().unzip();

        // A geometric mean, which one district that could not keep a limit does not swamp.
        current.weights = Weights::from_fn(|limit| {
            (weights.iter().map(|own| own[limit].ln()).sum::<f64>() / weights.len() as f64).exp()
        });
        current.rebuild(&Encoding { open: current.open.clone(), days: routes.concat() });
        if current.is_feasible() {
            context.report(current.cost());
        }
        solution.adopt_if_better(current.clone());
    }
    true
}
