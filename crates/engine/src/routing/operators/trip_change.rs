//! With `vehicles`: moving a whole trip within a day, or to another truck.

use agrinet_metaheuristics::Stream;

use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::routing::spot::trip_spots;

/// The chance of passing over a place for the trip, so that it does not always go back to where it was.
const BLINK_CHANCE: f64 = 0.3;

/// Exchanges the stops of `seed`'s trip with those of a random other, or else moves it to a good place in any day at its
/// depot. If there is none, its clients are appended to `removed`.
pub(crate) fn change_at_random<R: Rules>(
    solution: &mut Solution<'_, R>,
    seed: usize,
    removed: &mut Vec<usize>,
    stream: &mut Stream,
) {
    let Some(route) = solution.route_of(seed) else { return };
    let depot = solution.routes[route].depot();
    let clients: Vec<usize> = solution.routes[route].clients().collect();
    let other = stream.below(solution.routes.len());
    if other != route && !solution.routes[other].is_empty() && stream.chance(0.5) {
        let others: Vec<usize> = solution.routes[other].clients().collect();
        solution.set_route(route, depot, &others);
        return solution.set_route(other, solution.routes[other].depot(), &clients);
    }
    solution.set_route(route, depot, &[]);
    let spots = trip_spots(solution, depot).filter(|_| !stream.chance(BLINK_CHANCE));
    let priced = spots.filter_map(|spot| Some((spot.trip_delta(solution, &clients)?.0, spot)));
    match priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, spot)) => spot.start(solution, &clients),
        None => removed.extend(clients),
    }
}
