//! What a change to the routes would cost, without making it.

use std::ops::Range;

use super::limits::Limit;
use super::route::RouteTotals;
use super::segment::load::Load;
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;

impl<R: Rules> Solution<'_, R> {
    /// The totals of a route that would run through these clients.
    pub fn measure(&self, depot: usize, clients: impl IntoIterator<Item = usize>) -> RouteTotals<R> {
        let instance = self.instance;
        let home = instance.depot_node(depot);
        let mut totals = RouteTotals {
            depot,
            cost: instance.trucks.route_cost,
            load: Load::TRIP,
            rules: R::start(self.rules, home),
        };
        let mut from = home;
        for client in clients {
            totals.cost += instance.costs.get(from, client) + instance.surcharge(client, depot);
            totals.load = totals.load.join(self.load_of(client));
            totals.rules = totals.rules.join(Leg { from, to: client }, R::stop(self.rules, client), self.rules);
            from = client;
        }
        if from == home {
            return RouteTotals::none(depot);
        }
        totals.cost += instance.costs.get(from, home);
        totals.rules = totals.rules.join(Leg { from, to: home }, R::end(self.rules, home), self.rules);
        totals
    }

    /// The totals of a route if the stops at these positions gave way to `client`, or to none.
    pub fn spliced(&self, route: usize, stops: Range<usize>, client: Option<usize>) -> RouteTotals<R> {
        let instance = self.instance;
        let own = &self.routes[route];
        let mut totals = own.totals;
        if stops.len() == own.len() && client.is_none() {
            return RouteTotals::none(totals.depot);
        }
        for visit in &own.visits[stops.clone()] {
            totals.cost -= visit.leg + instance.surcharge(visit.node as usize, totals.depot);
            totals.load = totals.load.without(self.load_of(visit.node as usize));
        }
        let mut from = own.node_before(stops.start);
        if let Some(client) = client {
            totals.cost += instance.costs.get(from, client) + instance.surcharge(client, totals.depot);
            totals.load = totals.load.join(self.load_of(client));
            from = client;
        }
        totals.cost += instance.costs.get(from, own.node(stops.end)) - own.visits[stops.end].leg;
        totals.rules = own.joined(stops.start, client, stops.end, self.rules);
        totals
    }

    /// Whether a route keeps the limits that concern it alone, on roads that exist.
    pub(crate) fn is_drivable(&self, totals: &RouteTotals<R>) -> bool {
        self.keeps_own_limits(totals.load, totals.rules) && totals.cost < self.instance.forbidden / 2.0
    }

    pub(crate) fn keeps_own_limits(&self, load: Load, rules: R) -> bool {
        self.load_excess(load.truck) == 0.0 && (0..R::COUNT).all(|rule| rules.excess(rule, self.rules) == 0.0)
    }

    /// How many of these clients, from the first, one route can take; at least one.
    pub fn longest_drivable(&self, depot: usize, clients: &[usize]) -> usize {
        let home = self.instance.depot_node(depot);
        let mut head = R::start(self.rules, home);
        let mut load = Load::TRIP;
        let mut from = home;
        for (count, &client) in clients.iter().enumerate() {
            head = head.join(Leg { from, to: client }, R::stop(self.rules, client), self.rules);
            load = load.join(self.load_of(client));
            from = client;
            let whole = head.join(Leg { from, to: home }, R::end(self.rules, home), self.rules);
            if count > 0 && !self.keeps_own_limits(load, whole) {
                return count;
            }
        }
        clients.len()
    }

    /// The penalty of a whole route's segments.
    #[inline]
    pub(crate) fn rules_penalty(&self, segments: R) -> f64 {
        let mut penalty = 0.0;
        for rule in 0..R::COUNT {
            penalty += self.weights[Limit::Rule(rule)] * segments.excess(rule, self.rules);
        }
        penalty
    }

    /// The change in a route's penalty if its load changed.
    #[inline]
    pub(crate) fn load_delta(&self, route: usize, change: f64) -> f64 {
        let load = self.routes[route].totals.load.truck;
        self.weights[Limit::Load] * (self.load_excess(load + change) - self.load_excess(load))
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
        let overload = self.load_excess(new.load.truck) - self.load_excess(old.load.truck);
        new.cost - old.cost
            + self.weights[Limit::Load] * overload
            + (self.rules_penalty(new.rules) - self.rules_penalty(old.rules))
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
