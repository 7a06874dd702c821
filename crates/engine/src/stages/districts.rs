//! Annealing a large solution district by district, so that the threads share the work instead of repeating it.

use agrinet_metaheuristics::Stream;

use crate::context::Context;
use crate::routing::anneal::Annealer;
use crate::routing::decomposition::{District, partition};
use crate::routing::encoding::{Day, Encoding};
use crate::routing::limits::Weights;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::search::log::Stage;
use crate::search::race::{Contender, side_by_side};

/// With r² times this many steps for each client, there are r rounds.
const ROUND_STEPS: f64 = 40.0;
/// Each round starts at this share of the last one's temperature.
const COOLING: f64 = 0.7;

/// Anneals in rounds from `factor` times the usual temperature, each cooler than the last and with other borders.
/// Returns false, having spent nothing, if the solution is too small to cut, has too long a route, or has `vehicles`.
pub(super) fn anneal_by_districts<R: Rules>(
    solution: &mut Solution<'_, R>,
    factor: f64,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) -> bool {
    let clients = solution.instance.clients.len();
    if clients < context.params.districts_from || R::HAS_VEHICLES {
        return false;
    }
    let threads = rayon::current_num_threads();
    let size = context.params.district_size;
    let knob = |name: &str, default: f64| std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default);
    // To give each of many threads a district, they may shrink to a third of their size.
    let count = clients.div_ceil(size).next_multiple_of(threads).min(3 * clients / size).max(1);
    let steps_each = budget.iterations_left() * threads as f64 / clients as f64;
    let rounds = (steps_each / knob("RS", ROUND_STEPS)).sqrt().clamp(1.0, knob("RMAX", 8.0)) as usize;
    for round in 0..rounds {
        let Some(mut groups) = partition(solution, count, stream) else { return round > 0 };
        let stage = budget.take(1.0 / (rounds - round) as f64);
        if stage.is_spent() {
            continue;
        }
        context.enter(Stage::Districts);
        let factor = factor * knob("F", 1.0) * knob("COOL", COOLING).powi(round as i32);
        let results = side_by_side(&mut groups, &stage, stream, |routes, budget, stream| {
            // Each is made only when its turn comes, since all their matrices together would fill the memory.
            let district = if stage.is_spent() { None } else { District::new(solution, routes, stage.interrupt()) };
            let Some(district) = district else {
                let day = |&route: &usize| Day::route(solution.routes[route].depot(), solution.routes[route].clients().collect());
                return (routes.iter().map(day).collect(), solution.weights);
            };
            let mut own = district.solution();
            own.weights = solution.weights;
            if knob("T0", 0.0) > 0.0 {
                let at = |step: f64| knob("T0", 0.0) * (knob("T1", 0.02) / knob("T0", 0.0)).powf((step / rounds as f64).min(1.0));
                Annealer::new::<R>(context.quiet()).run_around(&mut own, &[], agrinet_metaheuristics::Annealing::between(at(round as f64), at(round as f64 + knob("SPAN", 1.0))), budget, stream);
            } else {
            Annealer::new::<R>(context.quiet()).run(&mut own, factor, budget, stream);
            }
            (district.in_whole(&own), own.weights)
        });
        let (routes, weights): (Vec<_>, Vec<Weights>) = results.into_iter().unzip();

        let mut joined = solution.clone();
        // A geometric mean, which one district that could not keep a limit does not swamp.
        joined.weights = Weights::from_fn(|limit| {
            (weights.iter().map(|own| own[limit].ln()).sum::<f64>() / weights.len() as f64).exp()
        });
        joined.rebuild(&Encoding { open: solution.open.clone(), days: routes.concat() });
        if joined.is_feasible() {
            context.report(joined.cost());
        }
        if knob("TRACE", 0.0) > 0.0 { eprintln!("round {round}/{rounds} each {steps_each:.0} {} -> {} routes {}", solution.cost(), joined.cost(), joined.totals.routes); }
        solution.adopt_if_better(joined);
    }
    true
}
