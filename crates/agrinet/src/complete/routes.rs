//! Orders and trucks for stops whose depot is given.

use agrinet_io::Gap;
use agrinet_metaheuristics::Control;
use agrinet_model::location_routing::Vehicle;
use agrinet_model::{CAPACITY_TOLERANCE, Decisions, Limits, Place, Problem, ProblemView, Route, Truck, check};
use agrinet_tsp::Stops;

use super::best_of;
use super::rounds::{Rounds, Trucks};

/// Each route of a list, as the routes that have taken its place so far.
struct Draft<'a> {
    problem: &'a Problem,
    given: Decisions,
    slots: Vec<Vec<Route>>,
    control: &'a Control,
}

pub(super) fn settle(problem: &Problem, given: Decisions, gaps: &[Gap], control: &Control) -> Decisions {
    let slots = given.routes.iter().map(|route| vec![route.clone()]).collect();
    let mut draft = Draft { problem, given, slots, control };
    let mut unmanned = Vec::new();
    for &gap in gaps {
        match gap {
            Gap::Order(slot) => draft.order(slot, false),
            Gap::Trips(slot) => draft.order(slot, true),
            Gap::Trucks(slot) if problem.vehicles().is_empty() => draft.divide(slot),
            Gap::Trucks(slot) => unmanned.push(slot),
            Gap::Design(_) | Gap::Market(_) | Gap::Facility => {}
        }
    }
    if !unmanned.is_empty() {
        draft.man(&unmanned);
    }
    draft.decisions()
}

impl Draft<'_> {
    fn decisions(&self) -> Decisions {
        let mut decisions = self.given.clone();
        decisions.routes = self.slots.concat();
        decisions
    }

    /// Fills a slot with whichever of these the checker likes best.
    fn choose(&mut self, slot: usize, candidates: impl IntoIterator<Item = Vec<Route>>) {
        let before: usize = self.slots[..slot].iter().map(Vec::len).sum();
        let after: usize = self.slots[slot + 1..].iter().map(Vec::len).sum();
        let problem = self.problem;
        let with = |routes: Vec<Route>| {
            self.slots[slot] = routes;
            self.decisions()
        };
        if let Some(best) = best_of(problem, candidates.into_iter().map(with)) {
            self.slots[slot] = best.routes[before..best.routes.len() - after].to_vec();
        }
    }

    /// The route with its stops in the order of the shortest tour.
    fn toured(&self, route: &Route) -> Route {
        let places: Vec<Place> = std::iter::once(route.depot).chain(route.stops.iter().copied()).collect();
        let cost = |from: usize, to: usize| {
            let cost = match self.problem.view() {
                ProblemView::LocationRouting(own) if own.roads().is_some() => own.leg_cost(places[from], places[to]),
                _ => self.problem.network().distance(places[from], places[to]),
            };
            cost.unwrap_or(f64::INFINITY)
        };
        let control = self.control.clone().iterations(20 * places.len() as u64);
        let Ok(tour) = agrinet_tsp::solve(&Stops::from_fn(places.len(), cost), &control) else { return route.clone() };
        let order = &tour.order()[1..];
        let mut toured = route.clone();
        toured.stops = order.iter().map(|&stop| places[stop]).collect();
        toured.amounts = order.iter().filter_map(|&stop| route.amounts.get(stop - 1).copied()).collect();
        toured
    }

    fn order(&mut self, slot: usize, may_unload: bool) {
        let route = self.given.routes[slot].clone();
        let toured = self.toured(&route);
        let Some(truck) = route.truck else { return self.slots[slot] = vec![toured] };
        let mut vehicle = self.problem.vehicles()[truck.vehicle.index()].clone();
        let mut candidates = vec![vec![toured.clone()]];
        if may_unload {
            candidates.push(cut(&toured, &toured.amounts, vehicle.capacity));
            let other_trips = self.given.routes.iter().filter(|other| other.truck == route.truck).count() - 1;
            vehicle.max_trips = vehicle.max_trips.saturating_sub(other_trips).max(1);
        } else {
            // An overloaded trip still has a best order.
            vehicle.capacity = None;
            vehicle.max_stops = None;
            vehicle.max_trips = 1;
        }
        vehicle.count = Some(1);
        if let Some(ready) = self.end_of_trip_before(slot, truck) {
            vehicle.earliest = ready.min(vehicle.latest.unwrap_or(ready));
            vehicle.garage = None;
            vehicle.hired = false;
        }
        let rounds = Rounds::new(self.problem, vec![route.clone()]);
        if let Some(mut routes) = rounds.solve(Trucks::One(vehicle), self.control) {
            routes.iter_mut().for_each(|own| own.truck = route.truck);
            candidates.push(routes);
        }
        self.choose(slot, candidates);
    }

    /// When the truck is free for the route in this slot, if it drives another first.
    fn end_of_trip_before(&self, slot: usize, truck: Truck) -> Option<f64> {
        let mut earlier = self.decisions();
        earlier.routes = self.slots[..slot].concat();
        earlier.routes.retain(|route| route.truck == Some(truck));
        let report = check(self.problem, &earlier);
        Some(report.trips().last()?.times.as_ref().map_or(0.0, |times| times.unloading.end))
    }

    /// With a `fleet`: trips for all the stops of one depot.
    fn divide(&mut self, slot: usize) {
        let mut route = self.toured(&self.given.routes[slot]);
        let site_loads = check(self.problem, &self.given).site_loads().to_vec();
        let load = |&stop: &Place| match (self.problem.view(), stop) {
            (ProblemView::LocationRouting(own), Place::Source(source)) => own.pickup(source).remainder.unwrap_or(0.0),
            _ => site_loads[stop.index()],
        };
        let loads: Vec<f64> = route.stops.iter().map(load).collect();
        let mut fleet = self.problem.fleet().cloned().unwrap_or_default();
        if self.slots.len() > 1 || !self.given.direct_trips.is_empty() {
            // The limits count the trips of all depots.
            fleet.routes = Limits::default();
        }
        let mut candidates = vec![cut(&route, &loads, fleet.capacity.map(|capacity| capacity * fleet.rounds as f64))];
        route.amounts = loads;
        if let Some(mut routes) = Rounds::new(self.problem, vec![route]).solve(Trucks::Fleet(fleet), self.control) {
            routes.iter_mut().for_each(|route| route.amounts.clear());
            candidates.push(routes);
        }
        self.choose(slot, candidates);
    }

    /// With `vehicles`: trucks for the stops of all depots together, since they draw on the same ones.
    fn man(&mut self, slots: &[usize]) {
        let routes: Vec<Route> = slots.iter().map(|&slot| self.given.routes[slot].clone()).collect();
        slots.iter().for_each(|&slot| self.slots[slot].clear());
        let mut busy: Vec<Truck> = self.slots.iter().flatten().filter_map(|route| route.truck).collect();
        busy.sort_unstable();
        busy.dedup();
        let with_spare = |spare: Option<usize>| {
            let mut vehicles: Vec<Vehicle> = self.problem.vehicles().to_vec();
            for (index, vehicle) in vehicles.iter_mut().enumerate().filter(|(_, vehicle)| vehicle.count != Some(0)) {
                let used = busy.iter().filter(|truck| truck.vehicle.index() == index).count();
                vehicle.count = vehicle.count.zip(spare).map(|(count, spare)| count.saturating_sub(used) + spare);
            }
            Trucks::Types(vehicles)
        };
        // Failing that, trucks beyond those that there are show what the list asks for, and the checker counts them.
        let rounds = Rounds::new(self.problem, routes.clone());
        let found =
            [Some(0), Some(1), None].into_iter().find_map(|spare| rounds.solve(with_spare(spare), self.control));
        let mut found = found.unwrap_or_else(|| {
            let capacity = self.problem.vehicles()[0].capacity;
            let toured = routes.iter().map(|route| self.toured(route));
            let mut trips: Vec<Route> = toured.flat_map(|route| cut(&route, &route.amounts, capacity)).collect();
            for (trip, number) in trips.iter_mut().zip(1..) {
                trip.truck = trip.truck.map(|truck| Truck::new(truck.vehicle, number));
            }
            trips
        });
        let last = busy.iter().map(|truck| truck.number).max().unwrap_or(0);
        for truck in found.iter_mut().filter_map(|route| route.truck.as_mut()) {
            truck.number = truck.number.saturating_add(last);
        }
        self.slots[slots[0]] = found;
    }
}

/// The route in its order, back at the depot whenever the next load would not fit.
fn cut(route: &Route, loads: &[f64], capacity: Option<f64>) -> Vec<Route> {
    let room = capacity.unwrap_or(f64::INFINITY) * (1.0 + CAPACITY_TOLERANCE);
    let mut trips: Vec<Route> = Vec::new();
    let mut carried = 0.0;
    for (index, (&stop, &load)) in route.stops.iter().zip(loads).enumerate() {
        if trips.is_empty() || carried + load > room {
            let mut trip = Route::new(route.depot, [] as [Place; 0]);
            trip.truck = route.truck;
            trips.push(trip);
            carried = 0.0;
        }
        carried += load;
        if let Some(trip) = trips.last_mut() {
            trip.stops.push(stop);
            trip.amounts.extend(route.amounts.get(index));
        }
    }
    trips
}
