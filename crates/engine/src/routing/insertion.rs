//! Finding a client's cheapest place on the routes.

use std::ops::Range;

use agrinet_metaheuristics::Stream;

use super::limits::Limit;
use super::positions::{least_detour, timely_positions};
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;
use super::spot::{Spot, trip_spots};
use crate::search::penalties::excess;

/// With `vehicles`, a new route is first tried from this many near depots.
const NEAR_DEPOTS: usize = 3;
/// On a route with no more clients, trying every position is quicker than narrowing them down first.
const SHORT_ROUTE: usize = 12;

/// Passes over a position that would be the best so far, now and then.
pub(crate) struct Blinks<'s> {
    pub(crate) stream: &'s mut Stream,
    pub(crate) chance: f64,
}

fn blink(blinks: &mut Option<&mut Blinks<'_>>) -> bool {
    blinks.as_mut().is_some_and(|blinks| blinks.stream.chance(blinks.chance))
}

/// A route that might take a client, and what that costs at any of its positions.
#[derive(Clone, Copy)]
struct Host {
    route: usize,
    /// The type that would drive it.
    vehicle: usize,
    /// What is added beside the detour and the rules, and the part of that which is penalties.
    fixed: f64,
    penalty: f64,
    /// What the rules cost on the route as it is.
    old_price: f64,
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

    /// A test that is false if a route is so full that it cannot be the best. For sifting many routes, it has no branch
    /// and holds its own copy of all that is the same for each.
    #[inline(always)]
    pub(crate) fn may_fit<'s, R: Rules>(&self, solution: &'s Solution<'_, R>) -> impl Fn(usize) -> bool + use<'s, R> {
        let instance = solution.instance;
        let routes = solution.routes.as_slice();
        let load = solution.loads[self.client];
        let capacity = instance.trucks.capacity;
        let least = instance.least_overload;
        let most = if instance.is_monotone { self.delta / solution.weights[Limit::Load] } else { f64::INFINITY };
        move |route: usize| {
            let carried = routes[route].totals.load.truck;
            R::HAS_VEHICLES | (excess(carried + load, capacity, least) - excess(carried, capacity, least) < most)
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
        let old_price = solution.rules_price(own.totals.rules, vehicle);
        let host = Host { route, vehicle, fixed, penalty, old_price };
        let mut positions = 0..own.visits.len();
        if R::HAS_VEHICLES && R::is_active(solution.rules) && instance.is_monotone && own.len() > SHORT_ROUTE {
            positions = timely_positions(solution, own, client, old_price + limit);
            if positions.is_empty() {
                return;
            }
        }
        let mut tried = None;
        // The least detour is nearly always the answer. Only a blink or a rule calls for a second look.
        if let Some(rows) = solution.costs(vehicle).rows(client) {
            let first = own.node_before(positions.start);
            let (offset, detour) = least_detour(&own.visits[positions.clone()], first, rows);
            let position = positions.start + offset;
            if solution.rate(vehicle) * detour >= limit || self.offer(solution, host, position, detour, &mut blinks) {
                return;
            }
            tried = Some(position);
        }
        self.offer_each(solution, host, positions, tried, blinks);
    }

    /// Offers the positions whose detours are short enough, apart from one that was tried.
    #[inline(never)]
    fn offer_each<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        host: Host,
        positions: Range<usize>,
        tried: Option<usize>,
        mut blinks: Option<&mut Blinks<'_>>,
    ) {
        let own = &solution.routes[host.route];
        let costs = solution.costs(host.vehicle);
        let rate = solution.rate(host.vehicle);
        let mut arriving = costs.get_into(own.node_before(positions.start), self.client);
        for position in positions {
            let next = own.node(position);
            let leaving = costs.get(self.client, next);
            let detour = arriving + leaving - own.visits[position].leg;
            if host.fixed + rate * detour < self.delta && tried != Some(position) {
                self.offer(solution, host, position, detour, &mut blinks);
            }
            arriving = if costs.is_symmetric { leaving } else { costs.get_into(next, self.client) };
        }
    }

    /// Takes a position if it is the best so far. Returns whether it did, and the rules add nothing there.
    #[inline(always)]
    fn offer<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        Host { route, vehicle, fixed, penalty, old_price }: Host,
        position: usize,
        detour: f64,
        blinks: &mut Option<&mut Blinks<'_>>,
    ) -> bool {
        let client = self.client;
        let data = solution.rules;
        let own = &solution.routes[route];
        let mut delta = fixed + solution.rate(vehicle) * detour;
        let mut whole = own.totals.rules;
        let mut added = 0.0;
        if R::is_active(data) {
            let costs = solution.costs(vehicle);
            let from = own.node_before(position);
            let to = own.node(position);
            let arriving = Leg { from, to: client, cost: costs.get_into(from, client), vehicle };
            let leaving = Leg { from: client, to, cost: costs.get(client, to), vehicle };
            let head = own.up_to(position, data).join(arriving, R::stop(data, client), data);
            whole = own.resumed(head, leaving, position, data);
            added = solution.rules_price(whole, vehicle) - old_price;
            delta += added;
        }
        if delta >= self.delta || blink(blinks) {
            return false;
        }
        *self = Self { spot: Some(Spot::OnRoute { route, position }), delta, penalty, ..*self };
        if R::HAS_VEHICLES {
            if vehicle != own.vehicle() {
                self.spot = Some(Spot::OnLargerTruck { route, position, vehicle });
            }
            self.penalty += solution.rules_penalty(whole, vehicle) - solution.rules_penalty(own.totals.rules, vehicle);
        }
        added <= 0.0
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
