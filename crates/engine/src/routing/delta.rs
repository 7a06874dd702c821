//! What a change to the routes would cost, without making it.

use std::ops::Range;

use super::limits::Limit;
use super::route::RouteTotals;
use super::segment::load::Load;
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;

impl<R: Rules> Solution<'_, R> {
    /// The totals of a route that would run through these clients, in a problem with one fleet.
    pub fn measure(&self, depot: usize, clients: impl IntoIterator<Item = usize>) -> RouteTotals<R> {
        self.measure_day(depot, 0, clients)
    }

    /// The totals of a day that would be one trip through these clients.
    #[inline]
    pub(crate) fn measure_day(
        &self,
        depot: usize,
        vehicle: usize,
        clients: impl IntoIterator<Item = usize>,
    ) -> RouteTotals<R> {
        let way_home = self.way_home(depot, vehicle);
        let mut totals =
            self.measure_trip(depot, vehicle, self.origin(depot, vehicle), R::start(self.rules, vehicle), clients);
        if totals.load.trips > 0 {
            totals.is_first = true;
            totals.cost += self.trip_cost(vehicle, true) + self.rate(vehicle) * way_home.cost;
            if R::HAS_VEHICLES {
                totals.rules = totals.rules.join(way_home, R::end(self.rules, vehicle), self.rules);
            }
        }
        totals
    }

    /// The legs, loads and segments of a trip from `origin`, after the segments `head`, up to its unloading.
    #[inline]
    pub(crate) fn measure_trip(
        &self,
        depot: usize,
        vehicle: usize,
        origin: usize,
        head: R,
        clients: impl IntoIterator<Item = usize>,
    ) -> RouteTotals<R> {
        let leg = |from: usize, to: usize| Leg { from, to, cost: self.costs(vehicle).get(from, to), vehicle };
        let mut totals =
            RouteTotals { load: Load::TRIP, vehicle: vehicle as u32, rules: head, ..RouteTotals::none(depot) };
        let mut from = origin;
        for client in clients {
            let leg = leg(from, client);
            totals.cost += self.rate(vehicle) * leg.cost + self.instance.surcharge(client, depot);
            totals.load = totals.load.join(self.load_of(client));
            totals.rules = totals.rules.join(leg, R::stop(self.rules, client), self.rules);
            from = client;
        }
        if from == origin {
            return RouteTotals::none(depot);
        }
        let leg = leg(from, self.instance.depot_node(depot));
        totals.cost += self.rate(vehicle) * leg.cost;
        totals.rules = totals.rules.unload(leg, self.rules);
        totals
    }

    /// The totals of a route if the stops at these positions gave way to `client`, or to none. A trip that is
    /// emptied counts as though its whole day went with it.
    pub fn spliced(&self, route: usize, stops: Range<usize>, client: Option<usize>) -> RouteTotals<R> {
        let instance = self.instance;
        let own = &self.routes[route];
        let mut totals = own.totals;
        if stops.len() == own.len() && client.is_none() {
            return RouteTotals::none(totals.depot);
        }
        let vehicle = own.vehicle();
        let leg = |from: usize, to: usize| Leg { from, to, cost: self.costs(vehicle).get(from, to), vehicle };
        let mut driven = -own.visits[stops.end].leg;
        for visit in &own.visits[stops.clone()] {
            driven -= visit.leg;
            totals.cost -= instance.surcharge(visit.node as usize, totals.depot);
            totals.load = totals.load.without(self.load_of(visit.node as usize));
        }
        let mut head = own.up_to(stops.start, self.rules);
        let mut from = own.node_before(stops.start);
        if let Some(client) = client {
            let arriving = leg(from, client);
            driven += arriving.cost;
            totals.cost += instance.surcharge(client, totals.depot);
            totals.load = totals.load.join(self.load_of(client));
            head = head.join(arriving, R::stop(self.rules, client), self.rules);
            from = client;
        }
        let leaving = leg(from, own.node(stops.end));
        totals.cost += self.rate(vehicle) * (driven + leaving.cost);
        totals.rules = own.resumed(head, leaving, stops.end, self.rules);
        totals
    }

    /// Whether a route keeps the limits that concern it and its day alone, on roads that exist.
    pub(crate) fn is_drivable(&self, totals: &RouteTotals<R>) -> bool {
        self.keeps_own_limits(totals) && totals.cost < self.instance.forbidden / 2.0
    }

    pub(crate) fn keeps_own_limits(&self, totals: &RouteTotals<R>) -> bool {
        self.overload(totals, 0.0) == 0.0 && self.rules_penalty(totals.rules, totals.vehicle as usize) == 0.0
    }

    /// The free type, of those alike to its own, that would drive a day of one trip most cheaply with `more` on board,
    /// and what changing to it would add to the cost and to the penalty of that load.
    #[inline]
    pub(crate) fn best_alike(&self, route: usize, more: f64) -> Option<(usize, f64)> {
        let own = &self.routes[route];
        let types = &self.instance.vehicles.types;
        if own.is_linked() {
            return None;
        }
        let driven = (own.totals.cost - self.trip_cost(own.vehicle(), true)) / self.rate(own.vehicle());
        let price = |vehicle: usize| {
            let overload = self.overload(&RouteTotals { vehicle: vehicle as u32, ..own.totals }, more);
            self.trip_cost(vehicle, true) + self.rate(vehicle) * driven + self.weights[Limit::Load] * overload
        };
        let present = price(own.vehicle());
        let free = types[own.vehicle()].alike.iter().copied().filter(|&vehicle| self.has_free(vehicle));
        free.map(|vehicle| (vehicle, price(vehicle) - present)).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How many of these clients, from the first, one route of a fleet can take; at least one.
    pub fn longest_drivable(&self, depot: usize, clients: &[usize]) -> usize {
        let home = self.instance.depot_node(depot);
        let leg = |from: usize, to: usize| Leg { from, to, cost: self.instance.costs.get(from, to), vehicle: 0 };
        let mut totals = RouteTotals::<R>::none(depot);
        let mut head = R::start(self.rules, 0);
        let mut from = home;
        for (count, &client) in clients.iter().enumerate() {
            head = head.join(leg(from, client), R::stop(self.rules, client), self.rules);
            totals.load = totals.load.join(self.load_of(client));
            totals.rules = head.unload(leg(client, home), self.rules);
            from = client;
            if count > 0 && !self.keeps_own_limits(&totals) {
                return count;
            }
        }
        clients.len()
    }

    /// The penalty of some segments, for this type of truck.
    #[inline(always)]
    pub(crate) fn rules_penalty(&self, segments: R, vehicle: usize) -> f64 {
        let mut penalty = 0.0;
        for rule in 0..R::COUNT {
            penalty += self.weights[Limit::Rule(rule)] * segments.excess(rule, vehicle, self.rules);
        }
        penalty
    }

    /// That penalty, with what they cost.
    #[inline(always)]
    pub(crate) fn rules_price(&self, segments: R, vehicle: usize) -> f64 {
        self.rules_penalty(segments, vehicle) + segments.cost(vehicle, self.rules)
    }

    /// The change in a route's penalty if its load changed.
    #[inline]
    pub(crate) fn load_delta(&self, route: usize, change: f64) -> f64 {
        let totals = &self.routes[route].totals;
        self.weights[Limit::Load] * (self.overload(totals, change) - self.overload(totals, 0.0))
    }

    /// The change in the penalties if a depot got this much more supply and these trips, which may be negative, beside
    /// the limits on all trips together.
    #[inline]
    pub(crate) fn depot_delta(&self, depot: usize, supply: f64, trips: isize) -> f64 {
        let own = self.depots[depot];
        let overload = self.depot_excess(depot, own.load + supply) - self.depot_excess(depot, own.load);
        let mut delta = self.weights[Limit::DepotLoad] * overload;
        if trips != 0 {
            let after = self.trip_excess(depot, own.trips.wrapping_add_signed(trips));
            delta += self.weights[Limit::Trips] * (after - self.trip_excess(depot, own.trips));
        }
        delta
    }

    /// The change in the penalty on all trips together.
    #[inline]
    pub(crate) fn fleet_delta(&self, trips: isize) -> f64 {
        if trips == 0 {
            return 0.0;
        }
        let after = self.fleet_excess(self.totals.trips.wrapping_add_signed(trips));
        self.weights[Limit::Trips] * (after - self.fleet_excess(self.totals.trips))
    }

    /// The change in one route's own cost and penalties.
    #[inline]
    pub fn route_delta(&self, old: &RouteTotals<R>, new: &RouteTotals<R>) -> f64 {
        let overload = self.overload(new, 0.0) - self.overload(old, 0.0);
        new.cost - old.cost
            + self.weights[Limit::Load] * overload
            + (self.rules_price(new.rules, new.vehicle as usize) - self.rules_price(old.rules, old.vehicle as usize))
    }

    /// The change in the penalised cost if each route's old totals gave way to its new ones, at the same depot.
    pub fn delta(&self, changes: &[(RouteTotals<R>, RouteTotals<R>)]) -> f64 {
        let added_trips =
            |(old, new): &(RouteTotals<R>, RouteTotals<R>)| new.load.trips as isize - old.load.trips as isize;
        let mut delta = self.fleet_delta(changes.iter().map(added_trips).sum());
        for (index, (old, new)) in changes.iter().enumerate() {
            delta += self.route_delta(old, new);
            // Each depot is priced once, with all its routes' changes together.
            if changes[..index].iter().all(|(_, earlier)| earlier.depot != new.depot) {
                let same_depot = changes[index..].iter().filter(|(_, other)| other.depot == new.depot);
                let supply = same_depot.clone().map(|(old, new)| new.load.supply - old.load.supply).sum();
                delta += self.depot_delta(new.depot, supply, same_depot.map(added_trips).sum());
            }
        }
        delta
    }
}
