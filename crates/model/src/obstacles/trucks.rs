//! Obstacles that come from the fleet: too few or too many trips, and trips that would be too long.

use std::collections::HashSet;

use super::packing::fewest_bins;
use super::reach::shortest_round_trips;
use super::{MORE_DRIVES, Obstacle, Screen, handled};
use crate::location_routing::LocationRouting;
use crate::quantity::fits;
use crate::storage_network::StorageNetwork;
use crate::{CAPACITY_TOLERANCE, Figure, Fleet, Place, SourceId};

/// The fewest trucks that can carry `load`.
fn trucks_for(load: f64, capacity: f64) -> usize {
    (load / (capacity * (1.0 + CAPACITY_TOLERANCE))).ceil() as usize
}

/// The fewest trips for the full loads and for the remainders, which cannot be divided. `hosts` are the sources with a
/// site at them, the largest first; no route brings more than `largest_site` holds.
fn fewest_trips(problem: &LocationRouting, hosts: &[SourceId], largest_site: f64) -> usize {
    let network = problem.network();
    let truck = problem.fleet().capacity.unwrap_or(f64::INFINITY).min(largest_site);
    let trips = |sources: Vec<SourceId>| {
        let pickups = sources.iter().map(|&source| problem.pickup(source));
        let full_loads: usize = pickups.clone().map(|pickup| pickup.full_loads).sum();
        full_loads + fewest_bins(pickups.filter_map(|pickup| pickup.remainder), truck)
    };
    let is_host: HashSet<&SourceId> = hosts.iter().collect();
    let without_hosts = trips(network.source_ids().filter(|source| !is_host.contains(source)).collect());
    // Each site that opens at a source saves at most its full loads and one route.
    let opened = hosts.iter().take(network.open_sites().most());
    let saved: usize = opened.map(|&host| problem.pickup(host).full_loads + 1).sum();
    without_hosts.max(trips(network.source_ids().collect()).saturating_sub(saved))
}

fn keeps_length(length: f64, fleet: &Fleet) -> bool {
    length.is_finite() && fleet.max_route_length.is_none_or(|limit| fits(length, limit))
}

impl Screen<'_> {
    pub(super) fn tours(&mut self, fleet: &Fleet, capacities: &[f64]) {
        let network = self.network;
        let largest = capacities.iter().copied().fold(0.0, f64::max);
        let fewest = if largest > 0.0 { trucks_for(network.total_supply(), largest) } else { 0 };
        let fewest = fewest.max(fewest_bins(self.supplies(), largest)).min(capacities.len());
        let most = network.sources().len().min(capacities.len()).min(network.open_sites().most());
        self.trip_count(fleet, fewest.max(usize::from(!network.sources().is_empty())), most, "");
        self.sources_in_reach(fleet, |from, to| network.distance(from, to));
    }

    pub(super) fn location_routing(&mut self, problem: &LocationRouting) {
        let (network, fleet, capacities) = (self.network, problem.fleet(), self.site_capacities());
        self.total_capacity(&capacities, "");
        self.each_source(None, "", |_, site| Some(capacities[site.index()]));
        self.sources_in_reach(fleet, |from, to| problem.leg_cost(from, to).and(network.distance(from, to)));
        self.routing_trucks(problem, &capacities);
        self.whole_supplies(&capacities, "");
    }

    fn routing_trucks(&mut self, problem: &LocationRouting, capacities: &[f64]) {
        if !self.may_run(handled::TRIP_COUNTS) {
            return;
        }
        let network = self.network;
        let fleet = problem.fleet();
        // Sources with a site at them may need no trip: leave out the largest of them that could be so served.
        let mut hosts: Vec<_> = network.site_ids().filter_map(|site| network.host(site)).collect();
        hosts.sort_by(|&a, &b| network.supply(b).total_cmp(&network.supply(a)).then(a.cmp(&b)));
        hosts.dedup();
        let packed = fewest_trips(problem, &hosts, capacities.iter().copied().fold(0.0, f64::max));
        hosts.truncate(network.open_sites().most());
        let spared: f64 = hosts.iter().map(|&host| network.supply(host)).sum();
        let carried = (network.total_supply() * (1.0 - CAPACITY_TOLERANCE) - spared).max(0.0);
        let fewest = trucks_for(carried, fleet.capacity.unwrap_or(f64::INFINITY))
            .max(packed)
            .max(usize::from(hosts.len() < network.sources().len()));
        let pickups = network.source_ids().map(|source| problem.pickup(source));
        self.trip_count(
            fleet,
            fewest,
            pickups.map(|pickup| pickup.full_loads + usize::from(pickup.remainder.is_some())).sum(),
            "",
        );
        self.site_routes(fewest.max(fleet.routes.min));
    }

    /// The sites that may open must allow so many trips.
    pub(super) fn site_routes(&mut self, needed: usize) {
        let network = self.network;
        let mut allowed: Vec<usize> =
            network.sites().iter().map(|site| site.max_routes.unwrap_or(usize::MAX)).collect();
        allowed.sort_unstable_by(|a, b| b.cmp(a));
        let allowed =
            allowed.iter().take(network.open_sites().most()).fold(0, |sum: usize, &routes| sum.saturating_add(routes));
        if needed > allowed {
            self.found.add(Obstacle::TooFewSiteRoutes { needed, allowed }, format!(
                "at least {needed} trips are needed, but the sites' `max_routes` allow {allowed}; {} more are needed",
                needed - allowed
            ));
        }
    }

    /// Which storages a truck could reach within the length limit. The required ones must be among them.
    pub(super) fn served_storages(&mut self, problem: &StorageNetwork) -> Vec<bool> {
        if !self.may_run(handled::TRIP_LENGTHS) {
            return vec![true; self.network.sites().len()];
        }
        let (network, fleet) = (self.network, problem.fleet());
        let depots: Vec<Place> = network.facility_ids().map(Place::from).collect();
        let stops: Vec<Place> = network.site_ids().map(Place::from).collect();
        let trips = shortest_round_trips(
            network,
            &depots,
            &stops,
            |from, to| network.distance(from, to),
            |_, length| keeps_length(length, fleet),
        );
        let none_served = !network.sources().is_empty() && !trips.iter().any(|&length| keeps_length(length, fleet));
        for ((&stop, site), &length) in stops.iter().zip(network.sites()).zip(&trips) {
            if site.required || none_served {
                self.require_trip(stop, length, fleet);
            }
        }
        trips.iter().map(|&length| keeps_length(length, fleet)).collect()
    }

    pub(super) fn storage_trucks(&mut self, problem: &StorageNetwork) {
        let network = self.network;
        let any_open = !network.sources().is_empty()
            || network.open_sites().min > 0
            || network.sites().iter().any(|site| site.required);
        let fewest = trucks_for(network.total_supply(), problem.route_capacity()).max(usize::from(any_open));
        let packed = if problem.split() { 0 } else { fewest_bins(self.supplies(), problem.route_capacity()) };
        let most = network.sites().len().min(network.open_sites().most());
        let remedy = if problem.fleet().routes.most() > 0 { MORE_DRIVES } else { "" };
        self.trip_count(problem.fleet(), fewest.max(packed), most, remedy);
    }

    fn trip_count(&mut self, fleet: &Fleet, fewest: usize, most: usize, remedy: &str) {
        if !self.may_run(handled::TRIP_COUNTS) {
            return;
        }
        if fewest > fleet.routes.most() {
            let supply = Figure(self.network.total_supply());
            let allowed = fleet.routes.most();
            let trucks = fleet.capacity.map_or(String::new(), |capacity| format!(" by trucks of {}", Figure(capacity)));
            let reason = format!(
                "too few trucks: collecting {supply}{trucks} takes at least {fewest} routes, but `fleet.routes.max` is \
                 {allowed}{remedy}"
            );
            self.found.add(Obstacle::TooFewRoutes { needed: fewest, allowed }, reason);
        }
        if fleet.routes.min > most {
            self.found.add(
                Obstacle::TooManyRoutes { min: fleet.routes.min, possible: most },
                format!("`fleet.routes.min` is {}, but there are stops for at most {most} routes", fleet.routes.min),
            );
        }
    }

    fn sources_in_reach(&mut self, fleet: &Fleet, road: impl Fn(Place, Place) -> Option<f64>) {
        if !self.may_run(handled::TRIP_LENGTHS) {
            return;
        }
        let network = self.network;
        let depots: Vec<Place> = network.site_ids().map(Place::from).collect();
        let stops: Vec<Place> = network.source_ids().map(Place::from).collect();
        let mut service: Vec<f64> = network.sources().iter().map(|source| source.service).collect();
        // A site at the source may spare it the call, and so the service.
        network.site_ids().filter_map(|site| network.host(site)).for_each(|host| service[host.index()] = 0.0);
        let trips = shortest_round_trips(network, &depots, &stops, road, |stop, length| {
            keeps_length(length + service[stop], fleet)
        });
        for (index, &stop) in stops.iter().enumerate() {
            self.require_trip(stop, trips[index] + service[index], fleet);
        }
    }

    fn require_trip(&mut self, stop: Place, length: f64, fleet: &Fleet) {
        if length.is_infinite() {
            self.found.add(
                Obstacle::CutOff { place: stop },
                format!("{} is cut off: no roads lead there and back", self.network.describe(stop)),
            );
        } else if !keeps_length(length, fleet) {
            let limit = fleet.max_route_length.unwrap_or(0.0);
            self.found.add(
                Obstacle::TripTooLong { place: stop, length, limit },
                format!(
                    "a trip to {} is at least {} long, above `fleet.max_route_length` of {}",
                    self.network.describe(stop),
                    Figure(length),
                    Figure(limit)
                ),
            );
        }
    }
}
