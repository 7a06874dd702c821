//! What runs behind each method, and the features that the papers' heuristics handle.

use agrinet_model::Feature::*;
use agrinet_model::Features;
use agrinet_solvers::{location_routing, plant_siting, storage_network};

use crate::Error;

/// The engines and the exact models list their own features.
#[derive(Clone, Copy)]
pub(crate) enum Approach {
    Auto,
    Exact(Exact),
    Heuristic(Heuristic),
}

/// A model for HiGHS.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exact {
    Tight,
    Published,
    Cvrpc,
    CvrpcRelaxed,
    Scvrp,
}

/// A paper's heuristic.
#[derive(Clone, Copy)]
pub(crate) enum Heuristic {
    Routing(location_routing::Heuristic),
    Storage(storage_network::Heuristic),
    Plants(plant_siting::Heuristic),
}

// The heuristics of one problem share its decoder, which is what knows the rules.
#[rustfmt::skip]
const ROUTING: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, SiteRoutes,
    TruckCapacity, CostPerDistance, RouteCost, MaxRouteLength, RouteCount, RoadClasses,
]);

#[rustfmt::skip]
const STORAGE: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, TruckCapacity,
    CostPerDistance, RouteCost, MaxRouteLength, RouteCount, Rounds, Radius, FacilityCost, DeliveryCost, Split,
]);

#[rustfmt::skip]
const PLANTS: Features = Features::of(&[
    Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, Population, Designs,
    MaxMarkets, Feedstocks, InboundHaulage, OutboundHaulage, ScaleCost, Exposure, Weights, Prices,
]);

impl Heuristic {
    /// Refuses, by its key, the first of the `used` features that this heuristic does not handle.
    pub(crate) fn require(self, method: &str, used: Features) -> Result<(), Error> {
        let handled = match self {
            Self::Routing(_) => ROUTING,
            Self::Storage(_) => STORAGE,
            Self::Plants(_) => PLANTS,
        };
        match used.difference(handled).iter().next() {
            Some(feature) => Err(Error::Unsupported(format!("the method `{method}` cannot model `{feature}`"))),
            None => Ok(()),
        }
    }
}
