//! With `vehicles`: giving a truck's day to another type of truck.

use agrinet_metaheuristics::Stream;

use super::depot_change::near_open_depot;
use crate::routing::route::day_of;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// Gives the day of `seed` to a random type of truck at a depot near it. If none of that type is free, one that has a
/// day exchanges it, a near one if possible.
pub(crate) fn change_at_random<R: Rules>(solution: &mut Solution<'_, R>, seed: usize, stream: &mut Stream) {
    let instance = solution.instance;
    let vehicles = &instance.vehicles;
    let Some(route) = solution.route_of(seed) else { return };
    let old_depot = solution.routes[route].depot();
    let old = solution.routes[route].vehicle();
    let stays = vehicles.at_depot[old_depot].len() > 1 && stream.chance(0.8);
    let depot = if stays { old_depot } else { near_open_depot(solution, seed, stream) };
    let can_drive =
        |vehicle: usize, route| day_of(&solution.routes, route).count() <= vehicles.types[vehicle].max_trips;
    let Some(new) = stream.pick(&vehicles.at_depot[depot]).filter(|&new| new != old && can_drive(new, route)) else {
        return;
    };
    if solution.has_free(new) && stream.chance(0.8) {
        return solution.set_truck(route, depot, new);
    }
    let near = instance.neighbours[seed].iter().filter_map(|&other| solution.route_of(other as usize));
    let first = stream.below(solution.routes.len());
    let any = (first..solution.routes.len()).chain(0..first).filter(|&other| !solution.routes[other].is_empty());
    let partner = near.take(stream.below(64)).chain(any).find(|&other| solution.routes[other].vehicle() == new);
    if let Some(partner) = partner.filter(|&partner| can_drive(old, partner)) {
        let partner_depot = solution.routes[partner].depot();
        let types = &vehicles.types;
        solution.set_truck(route, if types[new].depot.is_some() { partner_depot } else { old_depot }, new);
        solution.set_truck(partner, if types[old].depot.is_some() { old_depot } else { partner_depot }, old);
    }
}

/// Gives each changed route the alike type that drives it most cheaply.
pub(crate) fn fit_types<R: Rules>(solution: &mut Solution<'_, R>) {
    for index in 0..solution.changed().len() {
        let route = solution.changed()[index];
        if !solution.routes[route].is_empty()
            && let Some((vehicle, delta)) = solution.best_alike(route, 0.0)
            && delta < 0.0
        {
            solution.set_truck(route, solution.routes[route].depot(), vehicle);
        }
    }
}
