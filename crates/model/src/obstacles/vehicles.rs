//! Obstacles in a problem with `vehicles`: too few trucks, trips or stops for what must be collected.

use std::collections::BTreeSet;

use super::packing::fewest_bins;
use super::{Obstacle, Screen, handled};
use crate::location_routing::{LocationRouting, Vehicle};
use crate::quantity::fits;
use crate::{CAPACITY_TOLERANCE, Figure, SourceId, VehicleId};

/// So many different lists of types that sources let in are tested; each takes a pass over the sources.
const MAX_ACCESS_LISTS: usize = 16;

/// The most trips that all trucks of a type make, with `usize::MAX` for unlimited.
fn most_trips(vehicle: &Vehicle) -> usize {
    vehicle.count.unwrap_or(usize::MAX).saturating_mul(vehicle.max_trips)
}

fn most_load(vehicle: &Vehicle) -> f64 {
    match (vehicle.count, vehicle.capacity) {
        (Some(0), _) => 0.0,
        (Some(count), Some(capacity)) => count as f64 * vehicle.max_trips as f64 * capacity,
        (None, _) | (_, None) => f64::INFINITY,
    }
}

impl Screen<'_> {
    pub(super) fn vehicles(&mut self, problem: &LocationRouting) {
        let network = self.network;
        let capacities = self.site_capacities();
        self.total_capacity(&capacities, "");
        self.each_source(None, "", |_, site| Some(capacities[site.index()]));
        if self.may_run(handled::VEHICLES) {
            // A source with a site at it may need no truck.
            let hosts: BTreeSet<SourceId> = network.site_ids().filter_map(|site| network.host(site)).collect();
            let fetched: Vec<SourceId> = self.unskippable().filter(|source| !hosts.contains(source)).collect();
            self.each_errand(problem, &fetched);
            if self.found.is_empty() {
                self.truck_capacity(problem, &fetched);
            }
            if self.found.is_empty() {
                self.trips_and_stops(problem, &fetched);
            }
        }
        self.whole_supplies(&capacities, "");
    }

    /// All types together must carry everything, and those that a source lets in must carry what only they can reach.
    fn truck_capacity(&mut self, problem: &LocationRouting, fetched: &[SourceId]) {
        let network = self.network;
        let all: Vec<VehicleId> = problem.vehicle_ids().collect();
        let reaching =
            |source: SourceId| all.iter().copied().filter(move |&vehicle| problem.may_reach(vehicle, source));
        let restricted = fetched.iter().filter(|source| network.sources()[source.index()].vehicles.is_some());
        let lists: BTreeSet<Vec<VehicleId>> = restricted.map(|&source| reaching(source).collect()).collect();
        for vehicles in std::iter::once(all.clone()).chain(lists.into_iter().take(MAX_ACCESS_LISTS)) {
            let own = || vehicles.iter().map(|vehicle| &problem.vehicles()[vehicle.index()]);
            let capacity: f64 = own().map(most_load).sum();
            let is_theirs =
                |source: &&SourceId| reaching(**source).all(|vehicle| vehicles.binary_search(&vehicle).is_ok());
            let supply: f64 = fetched.iter().filter(is_theirs).map(|&source| network.supply(source)).sum();
            // A remainder within the tolerance is never collected.
            if fits(supply * (1.0 - 2.0 * CAPACITY_TOLERANCE), capacity) {
                continue;
            }
            let whose = if vehicles == all {
                "all trucks".to_owned()
            } else {
                let names: Vec<String> = own().map(|vehicle| format!("\"{}\"", vehicle.id)).collect();
                format!("the only trucks that can reach it, of type {},", names.join(" or "))
            };
            let reason = format!(
                "a supply of {} must be collected, but {whose} carry {} on all their trips; {} more is needed: raise a \
                 `count` or `max_trips`",
                Figure(supply),
                Figure(capacity),
                Figure(supply - capacity)
            );
            return self.found.add(Obstacle::TruckCapacity { vehicles, supply, capacity }, reason);
        }
    }

    fn trips_and_stops(&mut self, problem: &LocationRouting, fetched: &[SourceId]) {
        let present = || problem.vehicles().iter().filter(|vehicle| vehicle.count != Some(0));
        let pieces: Vec<f64> = fetched.iter().flat_map(|&source| problem.pieces(source)).collect();
        let stops = |vehicle: &Vehicle| most_trips(vehicle).saturating_mul(vehicle.max_stops.unwrap_or(usize::MAX));
        let allowed = present().map(stops).fold(0, usize::saturating_add);
        if pieces.len() > allowed {
            let needed = pieces.len();
            let reason =
                format!("the sources need {needed} visits, but the trucks' `max_stops` allow {allowed} in all");
            return self.found.add(Obstacle::TooFewStops { needed, allowed }, reason);
        }

        let largest = present().map(|vehicle| vehicle.capacity.unwrap_or(f64::INFINITY)).fold(0.0, f64::max);
        let needed = fewest_bins(pieces.iter().copied(), largest).max(usize::from(!pieces.is_empty()));
        let allowed = present().map(most_trips).fold(0, usize::saturating_add);
        if needed > allowed {
            let reason = format!(
                "the loads, which cannot be divided further, take at least {needed} trips, but the trucks make \
                 {allowed}; raise a `count` or `max_trips`"
            );
            return self.found.add(Obstacle::TooFewRoutes { needed, allowed }, reason);
        }
        self.site_routes(needed);
    }
}
