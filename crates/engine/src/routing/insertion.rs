//! Finding a client's cheapest place on the routes.

use std::ops::Range;

use agrinet_metaheuristics::Stream;

use super::limits::Limit;
use super::route::{Route, Visit, day_of};
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;

/// With `vehicles`, a new route is first tried from this many near depots.
const NEAR_DEPOTS: usize = 3;
/// On a route with no more clients, trying every position is quicker than narrowing them down first.
const SHORT_ROUTE: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// The client takes this position of this route.
    OnRoute { route: usize, position: usize },
    /// The same, and the route changes to an alike type of truck.
    OnLargerTruck { route: usize, position: usize, vehicle: usize },
    /// It gets a route of its own, in a problem with one fleet.
    NewRoute { depot: usize },
    /// It gets a truck of its own.
    NewTruck { depot: usize, vehicle: usize },
    /// It gets a trip of its own, just before or after this route in its truck's day.
    NewTrip { beside: usize, is_before: bool },
}

impl Spot {
    /// Puts an unserved client there.
    #[inline]
    pub fn fill<R: Rules>(self, solution: &mut Solution<'_, R>, client: usize) {
        match self {
            Self::OnRoute { route, position } => solution.insert_at(client, route, position),
            Self::OnLargerTruck { route, position, vehicle } => {
                solution.set_truck(route, solution.routes[route].depot(), vehicle);
                solution.insert_at(client, route, position);
            }
            Self::NewRoute { .. } | Self::NewTruck { .. } | Self::NewTrip { .. } => self.start(solution, &[client]),
        }
    }

    /// The route that takes the client, unless that is a new one.
    pub(crate) fn route(self) -> Option<usize> {
        match self {
            Self::OnRoute { route, .. } | Self::OnLargerTruck { route, .. } => Some(route),
            Self::NewRoute { .. } | Self::NewTruck { .. } | Self::NewTrip { .. } => None,
        }
    }

    /// If it is a new route, starts that with these clients.
    pub(crate) fn start<R: Rules>(self, solution: &mut Solution<'_, R>, clients: &[usize]) {
        match self {
            Self::OnRoute { .. } | Self::OnLargerTruck { .. } => {}
            Self::NewRoute { depot } => solution.add_route(depot, clients),
            Self::NewTruck { depot, vehicle } => solution.add_truck(depot, vehicle, clients),
            Self::NewTrip { beside, is_before } => solution.add_trip(beside, is_before, clients),
        }
    }

    /// What a new truck or trip through these clients would add to the penalised cost, and how much of that is penalties.
    /// `None` for any other spot, and if the truck cannot reach them all.
    pub(crate) fn trip_delta<R: Rules>(self, solution: &Solution<'_, R>, clients: &[usize]) -> Option<(f64, f64)> {
        let data = solution.rules;
        let reaches = |vehicle| clients.iter().all(|&client| solution.instance.vehicles.reaches(vehicle, client));
        let stops = clients.iter().copied();
        let (totals, old) = match self {
            Self::OnRoute { .. } | Self::OnLargerTruck { .. } | Self::NewRoute { .. } => return None,
            Self::NewTruck { depot, vehicle } => {
                (reaches(vehicle).then(|| solution.measure_day(depot, vehicle, stops))?, R::default())
            }
            Self::NewTrip { beside, is_before } => {
                let own = Some(&solution.routes[beside]).filter(|own| reaches(own.vehicle()))?;
                let vehicle = own.vehicle();
                let home = solution.instance.depot_node(own.depot());
                let head = if is_before { R::start(data, vehicle) } else { own.through(data) };
                let tail = if is_before { own.onward(data) } else { own.links.tail };
                let mut totals = solution.measure_trip(own.depot(), vehicle, home, head, stops);
                totals.cost += solution.trip_cost(vehicle, false);
                totals.rules = totals.rules.join(Leg::stay(home, vehicle), tail, data);
                (totals, own.totals.rules.carried())
            }
        };
        let vehicle = totals.vehicle as usize;
        let penalty = solution.depot_delta(totals.depot, totals.load.supply, 1)
            + solution.weights[Limit::Load] * solution.overload(&totals, 0.0)
            + (solution.rules_penalty(totals.rules, vehicle) - solution.rules_penalty(old, vehicle));
        Some((totals.cost + (totals.rules.cost(vehicle, data) - old.cost(vehicle, data)) + penalty, penalty))
    }
}

/// With `vehicles`, the places for a new trip at a depot: each free type of truck, and each gap in a day that has room.
pub(crate) fn trip_spots<R: Rules>(solution: &Solution<'_, R>, depot: usize) -> impl Iterator<Item = Spot> {
    let vehicles = &solution.instance.vehicles;
    let free = vehicles.at_depot[depot].iter().filter(|&&vehicle| solution.has_free(vehicle));
    let trucks = free.map(move |&vehicle| Spot::NewTruck { depot, vehicle });
    let slots = 0..if vehicles.has_several_trips { solution.routes.len() } else { 0 };
    let open_days = slots.filter(move |&route| {
        let own = &solution.routes[route];
        own.totals.is_first
            && own.depot() == depot
            && day_of(&solution.routes, route).count() < vehicles.types[own.vehicle()].max_trips
    });
    trucks.chain(open_days.flat_map(move |first| {
        // A trip before the first would change where that sets out from, unless the day starts at the depot.
        let starts_at_depot = vehicles.types[solution.routes[first].vehicle()].origin.is_none();
        let before = starts_at_depot.then_some(Spot::NewTrip { beside: first, is_before: true });
        before
            .into_iter()
            .chain(day_of(&solution.routes, first).map(|beside| Spot::NewTrip { beside, is_before: false }))
    }))
}

/// Passes over a position that would be the best so far, now and then.
pub(crate) struct Blinks<'s> {
    pub(crate) stream: &'s mut Stream,
    pub(crate) chance: f64,
}

fn blink(blinks: &mut Option<&mut Blinks<'_>>) -> bool {
    blinks.as_mut().is_some_and(|blinks| blinks.stream.chance(blinks.chance))
}

/// The best place for one client, of those tried so far.
#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub(crate) client: usize,
    pub spot: Option<Spot>,
    /// What it adds to the penalised cost; without a spot, what one must stay below.
    pub(crate) delta: f64,
    /// The part of that which is penalties; in a problem with one fleet, only those on loads and trips.
    pub(crate) penalty: f64,
    /// The only depot that it may go to.
    pub(crate) depot: Option<usize>,
}

impl Insertion {
    /// None yet, and only one that adds less than `limit` will do.
    #[inline]
    pub fn below(limit: f64, client: usize) -> Self {
        Self { client, spot: None, delta: limit, penalty: f64::INFINITY, depot: None }
    }

    /// The cheapest of all; in a problem with one fleet it has a spot if any depot is open.
    pub fn cheapest<R: Rules>(solution: &Solution<'_, R>, client: usize) -> Self {
        let mut best = Self::below(f64::INFINITY, client);
        best.depot = solution.bound_depot(client);
        for route in 0..solution.routes.len() {
            best.try_route(solution, route);
        }
        best.try_open_depots(solution);
        best
    }

    /// Inserts the client, if a spot was found.
    #[inline]
    pub fn make<R: Rules>(self, solution: &mut Solution<'_, R>) {
        if let Some(spot) = self.spot {
            spot.fill(solution, self.client);
        }
    }

    /// Tries every position of one route.
    pub fn try_route<R: Rules>(&mut self, solution: &Solution<'_, R>, route: usize) {
        self.try_route_blinking(solution, route, None);
    }

    #[inline(always)]
    pub(crate) fn try_route_blinking<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        route: usize,
        blinks: Option<&mut Blinks<'_>>,
    ) {
        if R::HAS_VEHICLES {
            return self.try_truck(solution, route, blinks);
        }
        // Most routes are too full, so this test is inlined into the loops over routes and the scan is not.
        let overload = solution.load_delta(route, solution.loads[self.client]);
        if (overload < self.delta || !solution.instance.is_monotone) && !solution.routes[route].is_empty() {
            self.scan(solution, route, 0, overload, 0.0, blinks);
        }
    }

    #[inline]
    fn try_truck<R: Rules>(&mut self, solution: &Solution<'_, R>, route: usize, blinks: Option<&mut Blinks<'_>>) {
        let vehicles = &solution.instance.vehicles;
        let own = &solution.routes[route];
        if own.is_empty()
            || !vehicles.reaches(own.vehicle(), self.client)
            || self.depot.is_some_and(|depot| depot != own.depot())
        {
            return;
        }
        let load = solution.loads[self.client];
        let mut vehicle = own.vehicle();
        let mut overload = solution.load_delta(route, load);
        let mut upgrade = 0.0;
        if overload > 0.0
            && vehicles.has_alike_types
            && let Some((larger, delta)) = solution.best_alike(route, load)
            && delta < 0.0
        {
            vehicle = larger;
            upgrade = overload + delta;
            overload = 0.0;
        }
        if overload + upgrade < self.delta || !solution.instance.is_monotone {
            self.scan(solution, route, vehicle, overload, upgrade, blinks);
        }
    }

    /// Tries the positions of a route as `vehicle` would drive it, with what changing to that type would add.
    #[inline(never)]
    fn scan<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        route: usize,
        vehicle: usize,
        overload: f64,
        upgrade: f64,
        mut blinks: Option<&mut Blinks<'_>>,
    ) {
        let client = self.client;
        let instance = solution.instance;
        let own = &solution.routes[route];
        let load = instance.clients[client];
        let trips = load.trips as isize;
        let penalty = overload + solution.depot_delta(own.depot(), load.supply, trips) + solution.fleet_delta(trips);
        let mut fixed = penalty + instance.surcharge(client, own.depot());
        if R::HAS_VEHICLES {
            fixed += upgrade;
        }
        // What the detour must stay below.
        let limit = self.delta - fixed;
        if limit <= 0.0 && instance.is_monotone {
            return;
        }
        let costs = solution.costs(vehicle);
        let rate = solution.rate(vehicle);
        let rows = costs.rows(client);
        let data = solution.rules;
        let is_ruled = R::is_active(data);
        let old_price = solution.rules_price(own.totals.rules, vehicle);
        let mut positions = 0..own.visits.len();
        if R::HAS_VEHICLES && is_ruled && instance.is_monotone && own.len() > SHORT_ROUTE {
            positions = timely_positions(solution, own, client, old_price + limit);
            if positions.is_empty() {
                return;
            }
        }
        // Offers a position whose legs are known, and returns whether the rules add nothing there.
        let offer =
            |best: &mut Self, position: usize, [arriving, leaving]: [f64; 2], blinks: &mut Option<&mut Blinks<'_>>| {
                let mut delta = fixed + rate * (arriving + leaving - own.visits[position].leg);
                let mut whole = own.totals.rules;
                let mut added = 0.0;
                if is_ruled {
                    let leg = Leg { from: own.node_before(position), to: client, cost: arriving, vehicle };
                    let head = own.up_to(position, data).join(leg, R::stop(data, client), data);
                    whole = own.resumed(
                        head,
                        Leg { from: client, to: own.node(position), cost: leaving, vehicle },
                        position,
                        data,
                    );
                    added = solution.rules_price(whole, vehicle) - old_price;
                    delta += added;
                }
                if delta >= best.delta || blink(blinks) {
                    return false;
                }
                let is_changed = R::HAS_VEHICLES && vehicle != own.vehicle();
                let spot = if is_changed {
                    Spot::OnLargerTruck { route, position, vehicle }
                } else {
                    Spot::OnRoute { route, position }
                };
                *best = Self { spot: Some(spot), delta, penalty, ..*best };
                if R::HAS_VEHICLES {
                    best.penalty +=
                        solution.rules_penalty(whole, vehicle) - solution.rules_penalty(own.totals.rules, vehicle);
                }
                added <= 0.0
            };
        let mut tried = None;
        // The least detour is nearly always the answer. Only a blink or a rule calls for a second look.
        if let Some(rows @ (inward, outward)) = rows {
            let (offset, detour) = least_detour(&own.visits[positions.clone()], own.node_before(positions.start), rows);
            let position = positions.start + offset;
            if rate * detour >= limit
                || offer(self, position, [inward[own.node_before(position)], outward[own.node(position)]], &mut blinks)
            {
                return;
            }
            tried = Some(position);
        }
        let from = own.node_before(positions.start);
        let mut arriving = rows.map_or_else(|| costs.get(from, client), |rows| rows.0[from]);
        for position in positions {
            let visit = &own.visits[position];
            let next = visit.node as usize;
            let leaving = rows.map_or_else(|| costs.get(client, next), |rows| rows.1[next]);
            if fixed + rate * (arriving + leaving - visit.leg) < self.delta && tried != Some(position) {
                offer(self, position, [arriving, leaving], &mut blinks);
            }
            arriving = match rows {
                Some((inward, _)) => inward[next],
                None if costs.is_symmetric => leaving,
                None => costs.get(next, client),
            };
        }
    }

    /// With `vehicles`: tries a truck or a trip of its own from one depot.
    fn try_trips<R: Rules>(&mut self, solution: &Solution<'_, R>, depot: usize) {
        let client = self.client;
        let home = solution.instance.depot_node(depot);
        // Every trip drives at least from the client to the depot, and most drive there too.
        let may_pay = |vehicle: usize, from: usize, is_first: bool, limit: f64| {
            let costs = solution.costs(vehicle);
            solution.trip_cost(vehicle, is_first)
                + solution.rate(vehicle) * (costs.get(client, home) + costs.get(from, client))
                < limit
        };
        let types = &solution.instance.vehicles.at_depot[depot];
        let is_promising = |&vehicle: &usize| {
            may_pay(vehicle, solution.origin(depot, vehicle), true, self.delta)
                || (solution.instance.vehicles.has_several_trips && may_pay(vehicle, home, false, self.delta))
        };
        if self.depot.is_some_and(|bound| bound != depot) || !types.iter().any(is_promising) {
            return;
        }
        for spot in trip_spots(solution, depot) {
            if let Some((delta, penalty)) = spot.trip_delta(solution, &[client]).filter(|priced| priced.0 < self.delta)
            {
                *self = Self { spot: Some(spot), delta, penalty, ..*self };
            }
        }
    }

    /// Tries a new route from one depot, which for a fleet would cost `trip`.
    #[inline]
    pub(crate) fn try_depot<R: Rules>(&mut self, solution: &Solution<'_, R>, depot: usize, trip: f64) {
        if R::HAS_VEHICLES {
            return self.try_trips(solution, depot);
        }
        let client = self.client;
        let load = solution.load_of(client);
        let trips = 1 + load.trips as isize;
        let mut penalty = solution.depot_delta(depot, load.supply, trips)
            + solution.fleet_delta(trips)
            + solution.weights[Limit::Load] * solution.load_excess(load.truck);
        if R::is_active(solution.rules) {
            penalty += solution.rules_penalty(solution.measure(depot, [client]).rules, 0);
        }
        if trip + penalty < self.delta {
            *self = Self { spot: Some(Spot::NewRoute { depot }), delta: trip + penalty, penalty, ..*self };
        }
    }

    /// Tries a new route from each open depot.
    pub(crate) fn try_open_depots<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        for &depot in &solution.open {
            self.try_depot(solution, depot, solution.instance.own_trip(self.client, depot));
        }
    }

    /// Tries a new route from the near depots, and from the others only if all of those break a limit.
    #[inline]
    pub(crate) fn try_near_depots<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        let instance = solution.instance;
        if R::HAS_VEHICLES {
            // What a trip costs depends on the type, so the nearest depot is not always the cheapest.
            for depot in instance.depots_near(self.client).filter(|&depot| solution.is_open(depot)).take(NEAR_DEPOTS) {
                self.try_trips(solution, depot);
            }
            if self.penalty > 0.0 && (self.spot.is_some() || self.delta.is_infinite()) {
                self.try_open_depots(solution);
            }
            return;
        }
        let lacks_trips = solution.totals.trips < instance.trucks.trips.min;
        let reward = if lacks_trips { solution.weights[Limit::Trips] } else { 0.0 };
        let near = &instance.near_depots[self.client];
        for &(trip, depot) in near {
            if trip - reward >= self.delta {
                return;
            } else if solution.is_open(depot as usize) {
                self.try_depot(solution, depot as usize, trip);
            }
        }
        if self.penalty > 0.0 && near.len() < instance.depots.len() {
            self.try_open_depots(solution);
        }
    }
}

/// The positions where the rules could cost less than `limit` with the client, even if it took no driving. The stops
/// before a position cost the more the later it is, and those after it the more the earlier, so bisection finds both ends.
#[inline]
fn timely_positions<R: Rules>(solution: &Solution<'_, R>, route: &Route<R>, client: usize, limit: f64) -> Range<usize> {
    let data = solution.rules;
    let stop = R::stop(data, client);
    let stay = Leg::stay(client, route.vehicle());
    let is_cheap = |first: R, next: R| solution.rules_price(first.join(stay, next, data), route.vehicle()) < limit;
    let end = route.visits.partition_point(|visit| is_cheap(visit.before, stop));
    route.visits[..end.min(route.len())].partition_point(|visit| !is_cheap(stop, visit.onward))..end
}

/// The position with the least detour, and that detour, given the legs into and out of the client. Routes are short, so
/// what counts is to have no branch to mispredict; AVX2 gathers are no faster.
#[inline(always)]
fn least_detour<R>(visits: &[Visit<R>], origin: usize, (inward, outward): (&[f64], &[f64])) -> (usize, f64) {
    let mut arriving = inward[origin];
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, visit) in visits.iter().enumerate() {
        let detour = arriving + outward[visit.node as usize] - visit.leg;
        best = std::hint::select_unpredictable(detour < least, position, best);
        least = if detour < least { detour } else { least };
        arriving = inward[visit.node as usize];
    }
    (best, least)
}
