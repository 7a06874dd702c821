//! The features that each model expresses. A model that ignored one would give a false bound or a false proof, so any
//! other is refused.

use agrinet_model::Feature::*;
use agrinet_model::Features;

use crate::Error;

/// Refuses, by its key, the first of the `used` features that is not `handled`.
pub(crate) fn require(used: Features, handled: Features) -> Result<(), Error> {
    match used.difference(handled).iter().next() {
        Some(feature) => Err(Error::Unsupported(feature.key())),
        None => Ok(()),
    }
}

#[rustfmt::skip]
pub(crate) const STARS: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, CostPerDistance, Stars,
    Radius, StarDeliveryCost, StarSkipCost,
]);

#[rustfmt::skip]
pub(crate) const TOURS: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, CostPerDistance,
    RouteCost, MaxRouteLength, RouteCount, Radius,
]);

/// These models minimise distances of their own, and the checker prices the costs afterwards.
#[rustfmt::skip]
pub(crate) const PUBLISHED_CLUSTERS: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, CostPerDistance,
    RouteCost, Stars, Radius,
]);

#[rustfmt::skip]
pub(crate) const LOCATION_ROUTING: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes,
    TruckCapacity, CostPerDistance, RouteCost, MaxRouteLength, RouteCount, RoadClasses,
]);

#[rustfmt::skip]
pub(crate) const PUBLISHED_LOCATION_ROUTING: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes,
    TruckCapacity, CostPerDistance, RouteCost, RouteCount, RoadClasses,
]);

#[rustfmt::skip]
pub(crate) const VEHICLES: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes, RoadClasses,
    Vehicles, VehicleCount, VehicleCapacity, VehicleFixedCost, VehicleRouteCost, VehicleCostPerDistance, CostPerHour,
    FuelFactor, MaxTrips, MaxStops, VehicleRouteLength, VehicleEarliest, VehicleLatest, MaxDuration, SpeedFactor,
    VehicleSite, Garages, Hired, SourceEarliest, SourceLatest, ServiceTime, DeliverBy, Access, SkipCost, SiteEarliest,
    SiteLatest, UnloadTime,
]);

/// It keeps only the cheapest order of each set of stops, which under a limit on length may not be drivable.
#[rustfmt::skip]
pub(crate) const LISTED_ROUTES: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes,
    TruckCapacity, CostPerDistance, RouteCost, RouteCount, Radius, RoadClasses,
]);

/// The routes of the pool keep the limits of a single trip already.
#[rustfmt::skip]
pub(crate) const PARTITION: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes,
    TruckCapacity, CostPerDistance, RouteCost, MaxRouteLength, RouteCount, Radius, RoadClasses,
]);

#[rustfmt::skip]
pub(crate) const STORAGE_NETWORK: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, TruckCapacity,
    CostPerDistance, RouteCost, MaxRouteLength, RouteCount, Rounds, Repeat, Radius, FacilityCost, DeliveryCost, Split,
]);

#[rustfmt::skip]
pub(crate) const PUBLISHED_STORAGE_NETWORK: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, TruckCapacity,
    CostPerDistance, RouteCost, RouteCount, Rounds, Radius, FacilityCost, DeliveryCost, Split,
]);

#[rustfmt::skip]
pub(crate) const PLANT_SITING: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, Population, Designs,
    MaxMarkets, Feedstocks, InboundHaulage, OutboundHaulage, ScaleCost, Exposure, Weights, Prices,
]);

/// The front is that of the unweighted objectives, whatever the weights and prices.
#[rustfmt::skip]
pub(crate) const PARETO_FRONT: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, Population, Designs,
    MaxMarkets, Feedstocks, InboundHaulage, OutboundHaulage, ScaleCost, Exposure, Weights, Prices,
]);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlisted_feature_is_refused_by_its_key() {
        assert_eq!(require(Features::of(&[Radius, SiteCapacity]), STARS), Ok(()));
        assert_eq!(require(Features::of(&[Radius, Split]), STARS), Err(Error::Unsupported("split")));
    }
}
