//! Giving whole routes to other depots.

use agrinet_metaheuristics::Stream;

use super::eviction::evict_misplaced;
use super::greedy::GreedyInsertion;
use crate::routing::insertion::Insertion;
use crate::routing::route::day_of;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// The chance that a depot which a route overfills gives one of its own in return.
const EXCHANGE_CHANCE: f64 = 0.7;
/// A route whose depots change considers this many near ones.
const NEAR_DEPOTS: usize = 6;

/// Where to cut a route's cycle of clients to drive it from `depot`, and what that does to its cost. With `vehicles` that
/// is an estimate, and a route under the clock or on a day of other trips keeps its order.
pub(crate) fn best_cut<R: Rules>(solution: &Solution<'_, R>, route: usize, depot: usize) -> (usize, f64) {
    let instance = solution.instance;
    let own = &solution.routes[route];
    let Some(vehicle) = vehicle_at(solution, route, depot) else { return (0, instance.forbidden) };
    if R::HAS_VEHICLES
        && (R::is_active(solution.rules) || own.is_linked() || own.origin as usize != own.node(own.len()))
    {
        let alone = |depot, vehicle| solution.measure_day(depot, vehicle, own.clients());
        return (0, solution.route_delta(&alone(own.depot(), own.vehicle()), &alone(depot, vehicle)));
    }
    let costs = solution.costs(own.vehicle());
    let home = instance.depot_node(depot);
    let size = own.len();
    let closing = costs.get(own.node(size - 1), own.node(0));
    let detached = closing - own.visits[0].leg - own.visits[size].leg;
    let attach_at = |cut: usize| {
        let last = own.node(cut.checked_sub(1).unwrap_or(size - 1));
        let broken = if cut == 0 { closing } else { own.visits[cut].leg };
        (cut, costs.get(last, home) + costs.get(home, own.node(cut)) - broken)
    };
    let (cut, attached) = (0..size).map(attach_at).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let surcharge = |client| instance.surcharge(client, depot) - instance.surcharge(client, own.depot());
    (cut, solution.rate(vehicle) * (detached + attached) + own.clients().map(surcharge).sum::<f64>())
}

/// The type that would drive a route's day from `depot`: its own, or else the largest that is free there.
fn vehicle_at<R: Rules>(solution: &Solution<'_, R>, route: usize, depot: usize) -> Option<usize> {
    let vehicles = &solution.instance.vehicles;
    let own = solution.routes[route].vehicle();
    if !R::HAS_VEHICLES || vehicles.types[own].works_for(depot) {
        return Some(own);
    }
    let trips = day_of(&solution.routes, route).count();
    let suits = |&vehicle: &usize| solution.has_free(vehicle) && vehicles.types[vehicle].max_trips >= trips;
    let free = vehicles.at_depot[depot].iter().copied().filter(suits);
    free.max_by(|&a, &b| vehicles.types[a].capacity.total_cmp(&vehicles.types[b].capacity))
}

/// Drives a route from `depot`, cut at its best place, if a truck can. `buffer` is left with its clients.
fn change_depot<R: Rules>(solution: &mut Solution<'_, R>, route: usize, depot: usize, buffer: &mut Vec<usize>) {
    buffer.clear();
    buffer.extend(solution.routes[route].clients());
    let Some(vehicle) = vehicle_at(solution, route, depot) else { return };
    buffer.rotate_left(best_cut(solution, route, depot).0);
    solution.set_route(route, depot, buffer);
    if vehicle != solution.routes[route].vehicle() {
        solution.set_truck(route, depot, vehicle);
    }
}

/// One of the open depots near a client, the nearest most often.
pub(crate) fn near_open_depot<R: Rules>(solution: &Solution<'_, R>, client: usize, stream: &mut Stream) -> usize {
    let near =
        solution.instance.depots_near(client).filter(|&depot| solution.is_open(depot)).find(|_| stream.chance(0.5));
    near.or_else(|| stream.pick(&solution.open)).unwrap_or(0)
}

/// Gives the route of `seed` to an open depot near it, and perhaps takes a route back.
pub(crate) fn change_at_random<R: Rules>(
    solution: &mut Solution<'_, R>,
    seed: usize,
    buffer: &mut Vec<usize>,
    stream: &mut Stream,
) {
    let Some(route) = solution.route_of(seed) else { return };
    let old = solution.routes[route].depot();
    let new = near_open_depot(solution, seed, stream);
    change_depot(solution, route, new, buffer);
    // Between full depots, only an exchange of routes can pay.
    if new != old && !solution.is_feasible() && stream.chance(EXCHANGE_CHANCE) {
        let others = solution.used_routes().filter(|&other| other != route && solution.routes[other].depot() == new);
        let priced = others.map(|other| (best_cut(solution, other, old).1 * stream.between(0.5, 1.5), other));
        if let Some((_, other)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
            change_depot(solution, other, old, buffer);
        }
    }
}

/// Moves to the sorted set of depots `open`, keeping the routes and giving each to the depot where it now fits best.
/// Returns the clients whose depot has changed.
pub(crate) fn move_to<R: Rules>(solution: &mut Solution<'_, R>, open: &[usize]) -> Vec<usize> {
    let instance = solution.instance;
    let closing: Vec<usize> =
        solution.open.iter().copied().filter(|depot| open.binary_search(depot).is_err()).collect();
    let opening: Vec<usize> = open.iter().copied().filter(|&depot| !solution.is_open(depot)).collect();
    for &depot in &opening {
        solution.open_depot(depot);
    }
    for &depot in &closing {
        solution.close_depot(depot);
    }
    let mut moved = Vec::new();
    let mut buffer = Vec::new();
    for route in routes_to_move(solution, &opening) {
        if let Some(depot) = best_depot(solution, route, &opening)
            && depot != solution.routes[route].depot()
        {
            change_depot(solution, route, depot, &mut buffer);
            moved.extend_from_slice(&buffer);
        }
    }
    if R::HAS_VEHICLES {
        evict_misplaced(solution, &solution.used_routes().collect::<Vec<_>>(), &mut Vec::new());
        let unserved = solution.unserved();
        // Without blinks, nothing is drawn.
        GreedyInsertion::default().insert_all(solution, &unserved, &mut Stream::new(0));
        moved.extend(unserved);
    }
    for host in closing.iter().filter_map(|&depot| instance.depots[depot].host) {
        if solution.is_unserved(host) {
            Insertion::cheapest(solution, host).make(solution);
            moved.push(host);
        }
    }
    moved
}

/// The routes of closed depots, and then those that gain from a new one, in the order of their gain.
fn routes_to_move<R: Rules>(solution: &Solution<'_, R>, opening: &[usize]) -> Vec<usize> {
    let mut offers: Vec<(f64, usize)> = Vec::new();
    for route in solution.used_routes() {
        let own = &solution.routes[route];
        if !solution.is_open(own.depot()) {
            offers.push((f64::NEG_INFINITY, route));
            continue;
        }
        let is_near = |depot: &usize| solution.instance.depots_near(own.node(0)).any(|near| near == *depot);
        let deltas = opening.iter().copied().filter(is_near).map(|depot| best_cut(solution, route, depot).1);
        let delta = deltas.fold(0.0, f64::min);
        if delta < 0.0 {
            offers.push((delta, route));
        }
    }
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));
    offers.into_iter().map(|offer| offer.1).collect()
}

/// The open depot where a route costs least, with the penalties for overfilling it.
fn best_depot<R: Rules>(solution: &Solution<'_, R>, route: usize, opening: &[usize]) -> Option<usize> {
    let own = &solution.routes[route];
    let load = own.totals.load;
    let penalty = |depot: usize| {
        if depot == own.depot() {
            -solution.depot_delta(depot, -load.supply, -(load.trips as isize))
        } else {
            solution.depot_delta(depot, load.supply, load.trips as isize)
        }
    };
    let is_open = |depot: &usize| solution.is_open(*depot);
    let near = solution.instance.depots_near(own.node(0)).filter(is_open).take(NEAR_DEPOTS);
    let others = opening.iter().chain(solution.open.first()).copied().chain(Some(own.depot()).filter(is_open));
    let priced = near.chain(others).map(|depot| (best_cut(solution, route, depot).1 + penalty(depot), depot));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    /// Six clients at 1 to 6, with depots at either end.
    fn row() -> Row {
        Row::new(6, 3.0, &[0.0, 7.0])
    }

    #[test]
    fn the_best_cut_costs_what_was_predicted() {
        let row = row();
        let mut solution = row.solution([(0, &[3, 4, 5][..])]);
        // 12 from the left, and 6 from the right.
        assert_eq!(best_cut(&solution, 0, 1).1, -6.0);
        change_depot(&mut solution, 0, 1, &mut Vec::new());
        assert_eq!((solution.cost(), solution.routes[0].depot()), (6.0, 1));
    }

    #[test]
    fn a_new_depot_takes_only_the_routes_that_gain() {
        let row = row();
        let mut solution = row.solution([(0, &[0, 1, 2][..]), (0, &[3, 4, 5][..])]);
        let mut moved = move_to(&mut solution, &[0, 1]);
        moved.sort_unstable();
        assert_eq!((moved, solution.cost()), (vec![3, 4, 5], 12.0));
    }

    #[test]
    fn a_closing_depot_gives_up_all_its_routes() {
        let row = row();
        let mut solution = row.solution([(0, &[0, 1, 2][..]), (1, &[3, 4, 5][..])]);
        move_to(&mut solution, &[1]);
        assert!(solution.routes.iter().all(|route| route.depot() == 1));
        assert_eq!(solution.cost(), 18.0);
    }

    #[test]
    fn a_random_change_mostly_picks_the_nearest_depot() {
        let row = row();
        let stream = &mut Stream::new(1);
        let goes_right = |_: &usize| {
            let mut solution = row.solution([(1, &[0][..]), (0, &[3, 4, 5][..])]);
            change_at_random(&mut solution, 5, &mut Vec::new(), stream);
            solution.routes[1].depot() == 1
        };
        assert!((110..140).contains(&(0..200).filter(goes_right).count()));
    }
}
