//! What the bounds on routes read from an instance: each cost at its least, and each limit at its loosest.

use agrinet_model::{CAPACITY_TOLERANCE, Feature, Features};

use crate::routing::instance::Instance;
use crate::routing::vehicles::Vehicle;

/// The features under which the bounds hold. Skipping, hired trucks, garages, several trips and sites at sources can make
/// a plan cheaper, and are modelled. Limits on time, length and stops are left out, and so is the cost of waiting.
#[rustfmt::skip]
pub(crate) const HANDLED: Features = {
    use Feature::*;
    Features::of(&[
        Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, SiteRoutes, OpenSites, DistanceTables,
        TruckCapacity, CostPerDistance, RouteCost, MaxRouteLength, RouteCount, Radius, RoadClasses, Vehicles, VehicleCount,
        VehicleCapacity, VehicleFixedCost, VehicleRouteCost, VehicleCostPerDistance, CostPerHour, FuelFactor, MaxTrips,
        MaxStops, VehicleRouteLength, VehicleEarliest, VehicleLatest, MaxDuration, SpeedFactor, VehicleSite, Garages,
        Hired, SourceEarliest, SourceLatest, ServiceTime, DeliverBy, Access, SkipCost, SiteEarliest, SiteLatest, UnloadTime,
    ])
};

/// The checker allows a little more than the search does.
pub(crate) fn widened(limit: f64) -> f64 {
    limit * (1.0 + 3.0 * CAPACITY_TOLERANCE)
}

/// What a client puts on a truck, without the trace that the search gives to empty ones.
pub(super) fn load(instance: &Instance, client: usize) -> f64 {
    instance.clients[client].truck.min(instance.clients[client].supply)
}

/// The types of truck. A problem with one fleet has one.
pub(super) fn types(instance: &Instance) -> Vec<Vehicle> {
    if !instance.vehicles.types.is_empty() {
        return instance.vehicles.types.clone();
    }
    vec![Vehicle {
        count: usize::MAX,
        capacity: instance.trucks.capacity,
        fixed_cost: 0.0,
        route_cost: instance.trucks.route_cost,
        rate: 1.0,
        table: None,
        max_trips: 1,
        depot: None,
        origin: None,
        garage: None,
        alike: Vec::new(),
    }]
}

/// A trip's own cost, with its share of the truck's if that drives all the trips that it may.
pub(super) fn trip_cost(vehicle: &Vehicle) -> f64 {
    vehicle.route_cost + vehicle.fixed_cost / vehicle.max_trips as f64
}

/// What a type pays for a leg between two nodes, without its hours; huge where there is no road.
#[inline]
pub(super) fn driving(instance: &Instance, vehicle: &Vehicle, from: usize, to: usize) -> f64 {
    let table = vehicle.table.map_or(&instance.costs, |table| &instance.vehicles.tables[table]);
    vehicle.rate * table.get(from, to)
}

/// The clients that a depot takes in without a trip while it is open.
pub(super) fn hosted(instance: &Instance, depot: usize) -> std::ops::Range<usize> {
    instance.depots[depot].host.map_or(0..0, |host| instance.vehicles.pieces_of(host))
}

/// The fewest of these capacities that hold a supply; one more than their number if all are too few.
pub(super) fn fewest_holding(mut capacities: Vec<f64>, supply: f64) -> usize {
    capacities.sort_by(|a, b| b.total_cmp(a));
    let mut held = 0.0;
    for (count, capacity) in capacities.iter().enumerate() {
        if held >= supply {
            return count;
        }
        held += widened(*capacity);
    }
    capacities.len() + usize::from(held < supply)
}
