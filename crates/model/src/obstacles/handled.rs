//! The features under which each test is a proof. A test is skipped for a problem with any other.
//!
//! Every test looks at a relaxation of the problem, so a cost or a further restriction cannot make it wrong. A feature
//! that allows plans which were not allowed before can, and is listed test by test.

use crate::Feature::*;
use crate::Features;

/// Features that change only what a plan costs.
#[rustfmt::skip]
const COSTS: Features = Features::of(&[
    OpeningCost, Population, CostPerDistance, RouteCost, FacilityCost, DeliveryCost, InboundHaulage, OutboundHaulage,
    ScaleCost, Weights, Prices, StarDeliveryCost,
]);

/// Features that may rule plans out, and never allow a new one.
#[rustfmt::skip]
const RESTRICTIONS: Features = Features::of(&[
    Service, SiteCapacity, RequiredSites, SiteRoutes, Designs, OpenSites, TruckCapacity, MaxRouteLength, RouteCount,
    Radius, RoadClasses, MaxMarkets, Feedstocks, Exposure,
]);

/// The rules of `vehicles`. Of these, the tests of sites need know only `SkipCost`: they leave such sources out.
#[rustfmt::skip]
const TRUCK_RULES: Features = Features::of(&[
    Vehicles, VehicleCount, VehicleCapacity, VehicleFixedCost, VehicleRouteCost, VehicleCostPerDistance, CostPerHour,
    FuelFactor, MaxTrips, MaxStops, VehicleRouteLength, VehicleEarliest, VehicleLatest, MaxDuration, SpeedFactor,
    VehicleSite, Garages, Hired, SourceEarliest, SourceLatest, ServiceTime, DeliverBy, Access, SkipCost, SiteEarliest,
    SiteLatest, UnloadTime,
]);

const fn harmless_and(features: &[crate::Feature]) -> Features {
    COSTS.union(RESTRICTIONS).union(Features::of(features))
}

/// The other tests rely on this one, and are skipped with it.
pub(super) const SITE_COUNTS: Features =
    harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Stars, StarSkipCost, Split]).union(TRUCK_RULES);
pub(super) const TOTAL_CAPACITY: Features =
    harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Stars, StarSkipCost, Split]).union(TRUCK_RULES);
pub(super) const EACH_SOURCE: Features =
    harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Stars, StarSkipCost, Split]).union(TRUCK_RULES);
pub(super) const WHOLE_SUPPLIES: Features =
    harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Stars, StarSkipCost]).union(TRUCK_RULES);
pub(super) const TRIP_COUNTS: Features = harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Split]);
pub(super) const TRIP_LENGTHS: Features = harmless_and(&[SiteAtSource, DistanceTables, Rounds, Repeat, Split]);
pub(super) const ROADS_TO_MARKET: Features = harmless_and(&[SiteAtSource, DistanceTables]);
pub(super) const FEEDSTOCK_CAPACITY: Features = harmless_and(&[SiteAtSource, DistanceTables]);
pub(super) const VEHICLES: Features = harmless_and(&[SiteAtSource, DistanceTables]).union(TRUCK_RULES);
