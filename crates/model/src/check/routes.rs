//! The rules of routes, for the three problems that have them.

use super::sites::Allocation;
use super::{Audit, RouteTotals, Rule};
use crate::quantity::fits;
use crate::{CAPACITY_TOLERANCE, Figure, Fleet, Place, Route};

/// How often a route with this load is driven.
fn drives(fleet: &Fleet, load: f64) -> usize {
    let Some(capacity) = fleet.capacity.filter(|_| fleet.repeat) else { return fleet.rounds };
    let drives = (load / (capacity * (1.0 + CAPACITY_TOLERANCE))).ceil().max(1.0);
    // The division may round the other way than the test of the capacity does.
    let is_enough = fits(load, capacity * drives);
    (if is_enough { drives } else { drives + 1.0 }) as usize
}

impl Audit<'_> {
    /// Measures every route against the fleet's limits and returns the cost of all. `load` is what a stop puts on the
    /// truck, and `rate` the cost per distance of a leg.
    pub(super) fn drive(
        &mut self,
        fleet: &Fleet,
        load: impl Fn(Place) -> f64,
        rate: impl Fn(Place, Place) -> Option<f64>,
    ) -> f64 {
        for (route, number) in self.decisions.routes.iter().zip(1..) {
            let name = format!("route {number} from {}", self.network.describe(route.depot));
            if route.stops.is_empty() {
                self.broken(Rule::Visit, format!("{name} has no stops"));
            }
            let (distance, cost) = self.trip(route, &name, fleet, &rate);
            let load = route.stops.iter().fold(0.0, |sum, &stop| sum + load(stop));
            let drives = drives(fleet, load);
            let rounds = drives as f64;
            if let Some(capacity) =
                fleet.capacity.map(|capacity| capacity * rounds).filter(|&capacity| !fits(load, capacity))
            {
                let message = format!(
                    "{name} carries {}, {} above the capacity of {}",
                    Figure(load),
                    Figure(load - capacity),
                    Figure(capacity)
                );
                self.broken(Rule::TruckCapacity, message);
            }
            self.report.routes.push(RouteTotals { load, distance, drives, cost: cost * rounds });
        }
        self.report.routes.iter().map(|route| route.cost).sum()
    }

    /// The distance and the cost of driving a route once.
    pub(super) fn trip(
        &mut self,
        route: &Route,
        name: &str,
        fleet: &Fleet,
        rate: impl Fn(Place, Place) -> Option<f64>,
    ) -> (f64, f64) {
        let (mut distance, mut cost, mut service) = (0.0, fleet.route_cost, 0.0);
        for (from, to) in route.legs() {
            let (leg, rate) =
                self.network.distance(from, to).zip(rate(from, to)).unwrap_or_else(|| (self.no_road(from, to), 0.0));
            distance += leg;
            cost += leg * rate;
            if let Place::Source(source) = to {
                service += self.network.sources()[source.index()].service;
            }
        }
        if let Some(limit) = fleet.max_route_length.filter(|&limit| !fits(distance + service, limit)) {
            self.broken(
                Rule::RouteLength,
                format!("{name} is {} long, above the limit of {}", Figure(distance + service), Figure(limit)),
            );
        }
        (distance, cost)
    }

    /// Each of `places` must be on exactly one route if it is wanted, and otherwise on none.
    pub(super) fn visits(
        &mut self,
        places: impl ExactSizeIterator<Item = impl Into<Place>>,
        is_wanted: impl Fn(usize) -> bool,
        why_not: &str,
    ) {
        let mut visits = vec![0usize; places.len()];
        for stop in self.decisions.routes.iter().flat_map(|route| &route.stops) {
            visits[stop.index()] += 1;
        }
        for (index, place) in places.enumerate() {
            let fault = match (is_wanted(index), visits[index]) {
                (true, 1) | (false, 0) => continue,
                (true, 0) => "is on no route".to_owned(),
                (true, count) => format!("is visited {count} times"),
                (false, _) => format!("is on a route although {why_not}"),
            };
            self.broken(Rule::Visit, format!("{} {fault}", self.network.describe(place)));
        }
    }

    /// Routes start at open sites and call at those sites' own sources. Returns the number of routes from each site.
    pub(super) fn routes_from_sites(&mut self, allocation: &Allocation) -> Vec<usize> {
        let network = self.network;
        let mut counts = vec![0; network.sites().len()];
        for route in &self.decisions.routes {
            counts[route.depot.index()] += 1;
            if !allocation.is_open[route.depot.index()] {
                self.broken(
                    Rule::OpenSites,
                    format!("a route starts at {}, which is not open", network.describe(route.depot)),
                );
            }
            for &stop in &route.stops {
                if let Some(site) = allocation.site_of[stop.index()].filter(|&site| Place::from(site) != route.depot) {
                    let [stop, site, depot] = [stop, site.into(), route.depot].map(|place| network.describe(place));
                    self.broken(Rule::Visit, format!("{stop} is assigned to {site} but collected from {depot}"));
                }
            }
        }
        counts
    }
}
