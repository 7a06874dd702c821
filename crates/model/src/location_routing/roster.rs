//! The types of truck with their ids resolved, and the validation of the keys that need them.

use std::collections::HashMap;

use super::{LocationRoutingBuilder, Vehicle};
use crate::fault::{Faults, Owner};
use crate::{CAPACITY_TOLERANCE, Feature, Features, Figure, Fleet, GarageId, Network, SiteId, VehicleId};

/// The most types of truck that a problem may have.
const MAX_VEHICLES: usize = 1_000;
/// The most visits that the supplies may be cut into. A plan lists each one.
const MAX_VISITS: f64 = 100_000.0;

/// The features of sources and sites that only `vehicles` gives a meaning.
#[rustfmt::skip]
pub(crate) const NEED_VEHICLES: Features = {
    use Feature::*;
    Features::of(&[
        SourceEarliest, SourceLatest, ServiceTime, DeliverBy, Access, SkipCost, SiteEarliest, SiteLatest, UnloadTime,
    ])
};

#[rustfmt::skip]
const NEED_TIME: Features = {
    use Feature::*;
    Features::of(&[
        SourceEarliest, SourceLatest, ServiceTime, DeliverBy, SiteEarliest, SiteLatest, UnloadTime, CostPerHour,
        VehicleEarliest, VehicleLatest, MaxDuration, SpeedFactor,
    ])
};

/// What the ids in `vehicles`, and those that name them, stand for. Empty in a problem with `fleet`.
#[derive(Debug, Default)]
pub(super) struct Roster {
    pub(super) by_id: HashMap<String, VehicleId>,
    /// By type.
    pub(super) sites: Vec<Option<SiteId>>,
    /// By type.
    pub(super) garages: Vec<Option<GarageId>>,
    /// By source, sorted; `None` lets every type in.
    pub(super) access: Vec<Option<Vec<VehicleId>>>,
    /// By source: the capacity of the largest type that can reach it, or infinity.
    pub(super) whole_loads: Vec<f64>,
}

impl Roster {
    pub(super) fn new(spec: &LocationRoutingBuilder, network: &Network, faults: &mut Faults) -> Self {
        let mut roster = Self::default();
        let Some(vehicles) = &spec.vehicles else {
            refuse_keys_that_need_vehicles(spec, faults);
            return roster;
        };
        if vehicles.len() > MAX_VEHICLES {
            let message = format_args!("{} types are beyond the size limit of {MAX_VEHICLES}", vehicles.len());
            faults.add(Owner::Root, "vehicles", message);
            return roster;
        }
        if vehicles.is_empty() {
            faults.add(Owner::Root, "vehicles", "the list is empty; it needs at least one type of truck");
        }
        if spec.fleet != Fleet::default() {
            faults.add(Owner::Root, "fleet", "give either `fleet` or `vehicles`, not both");
        }
        if !network.has_times() {
            let why = "needs travel times: give `time` a `speed` or `tables`";
            refuse_first_uses(spec, NEED_TIME, why, faults);
        }
        faults.unique_ids("vehicles", vehicles.iter().map(|vehicle| vehicle.id.as_str()));
        for (index, vehicle) in vehicles.iter().enumerate() {
            let owner = Owner::Item { list: "vehicles", index, id: &vehicle.id };
            vehicle.validate(owner, faults);
            let burns_fuel = vehicle.fuel_factor != 1.0;
            faults.unused(owner, "fuel_factor", burns_fuel && spec.roads.is_none(), "a problem without `roads`");
            roster.by_id.insert(vehicle.id.clone(), VehicleId::new(index));
            roster.sites.push(resolve(&vehicle.site, |id| network.find_site(id), owner, "site", faults));
            roster.garages.push(resolve(&vehicle.garage, |id| network.find_garage(id), owner, "garage", faults));
        }
        roster.resolve_access(vehicles, network, faults);
        roster
    }

    fn resolve_access(&mut self, vehicles: &[Vehicle], network: &Network, faults: &mut Faults) {
        let largest_of_all = largest_load(vehicles.iter());
        for (index, source) in network.sources().iter().enumerate() {
            let Some(ids) = &source.vehicles else {
                self.access.push(None);
                self.whole_loads.push(largest_of_all);
                continue;
            };
            let mut allowed = Vec::new();
            for id in ids {
                if let Some(&vehicle) = self.by_id.get(id) {
                    allowed.push(vehicle);
                } else {
                    let owner = Owner::Item { list: "sources", index, id: &source.id };
                    faults.add(owner, "vehicles", format_args!("unknown vehicle \"{id}\""));
                }
            }
            allowed.sort_unstable();
            self.whole_loads.push(largest_load(allowed.iter().map(|vehicle| &vehicles[vehicle.index()])));
            self.access.push(Some(allowed));
        }
    }

    /// Needs valid capacities and supplies.
    pub(super) fn limit_visits(&self, network: &Network, faults: &mut Faults) {
        let supplies = network.sources().iter().map(|source| source.supply * (1.0 - CAPACITY_TOLERANCE));
        let visits: f64 = supplies.zip(&self.whole_loads).map(|(supply, load)| (supply / load).ceil().max(1.0)).sum();
        if visits > MAX_VISITS {
            let message = format_args!(
                "the supplies make {} truckloads, beyond the size limit of {MAX_VISITS}; are supplies and capacities \
                 in the same unit?",
                Figure(visits)
            );
            faults.add(Owner::Root, "vehicles", message);
        }
    }
}

/// A type with no truck reaches nothing, and a supply that no truck reaches is not cut.
fn largest_load<'a>(vehicles: impl Iterator<Item = &'a Vehicle>) -> f64 {
    let present = vehicles.filter(|vehicle| vehicle.count != Some(0));
    present.map(|vehicle| vehicle.capacity.unwrap_or(f64::INFINITY)).reduce(f64::max).unwrap_or(f64::INFINITY)
}

fn resolve<T>(
    id: &Option<String>,
    find: impl Fn(&str) -> Option<T>,
    owner: Owner<'_>,
    key: &str,
    faults: &mut Faults,
) -> Option<T> {
    let id = id.as_ref()?;
    let found = find(id);
    if found.is_none() {
        faults.add(owner, key, format_args!("unknown {key} \"{id}\""));
    }
    found
}

fn refuse_keys_that_need_vehicles(spec: &LocationRoutingBuilder, faults: &mut Faults) {
    let why = format!("needs `vehicles` in place of `fleet`; write \"vehicles\": [{}]", as_vehicle(spec));
    refuse_first_uses(spec, NEED_VEHICLES, &why, faults);
    if !spec.garages.is_empty() {
        faults.add(Owner::Root, "garages", format_args!("`garages` {why}"));
    }
}

/// The entry of `vehicles` that stands for the fleet, as JSON.
fn as_vehicle(spec: &LocationRoutingBuilder) -> String {
    let Fleet { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds: _, repeat: _ } = spec.fleet;
    let keys = [
        ("count", routes.max.map(|most| most as f64)),
        ("capacity", capacity),
        // Beside `roads` a fleet pays for fuel alone.
        ("cost_per_distance", Some(cost_per_distance).filter(|&cost| cost != 1.0 && spec.roads.is_none())),
        ("route_cost", Some(route_cost).filter(|&cost| cost != 0.0)),
        ("max_route_length", max_route_length),
    ];
    let given = keys.into_iter().filter_map(|(key, value)| Some(format!(", \"{key}\": {}", Figure(value?))));
    format!("{{\"id\": \"truck\"{}}}", given.collect::<String>())
}

/// Reports each of the `refused` keys once, at the first record that has it, since one change mends them all.
fn refuse_first_uses(spec: &LocationRoutingBuilder, mut refused: Features, why: &str, faults: &mut Faults) {
    let mut visit = |list: &str, index: usize, id: &str, used: Features| {
        if refused.difference(used) == refused {
            return;
        }
        for feature in used.iter().filter(|&feature| refused.contains(feature)) {
            let key = feature.own_key();
            faults.add(Owner::Item { list, index, id }, key, format_args!("`{key}` {why}"));
        }
        refused = refused.difference(used);
    };
    for (index, source) in spec.sources.iter().enumerate() {
        visit("sources", index, &source.id, source.features());
    }
    for (index, site) in spec.sites.iter().enumerate() {
        visit("sites", index, &site.id, site.features());
    }
    for (index, vehicle) in spec.vehicles.iter().flatten().enumerate() {
        visit("vehicles", index, &vehicle.id, vehicle.features());
    }
}
