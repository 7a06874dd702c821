//! The trucks, and limits on counts.

use serde::{Deserialize, Serialize};

use crate::fault::{Faults, Owner};
use crate::quantity::is_default;
use crate::{Feature, Features};

/// The fewest and the most of something; either end may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Limits {
    /// The fewest.
    #[serde(skip_serializing_if = "is_default")]
    pub min: usize,
    /// The most; `None` is unlimited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<usize>,
}

impl Limits {
    /// From `min` to `max`, both included.
    pub const fn between(min: usize, max: usize) -> Self {
        Self { min, max: Some(max) }
    }

    /// Exactly `count`.
    pub const fn exactly(count: usize) -> Self {
        Self::between(count, count)
    }

    /// At most `max`.
    pub const fn at_most(max: usize) -> Self {
        Self::between(0, max)
    }

    /// At least `min`.
    pub const fn at_least(min: usize) -> Self {
        Self { min, max: None }
    }

    /// The most, with `usize::MAX` for unlimited.
    pub fn most(self) -> usize {
        self.max.unwrap_or(usize::MAX)
    }

    /// Whether `count` keeps both limits.
    pub fn contains(self, count: usize) -> bool {
        (self.min..=self.most()).contains(&count)
    }

    pub(crate) fn is_set(self) -> bool {
        let Self { min, max } = self;
        min > 0 || max.is_some()
    }

    pub(crate) fn validate(self, name: &str, faults: &mut Faults) {
        if self.min > self.most() {
            faults.add(Owner::Object(name), "min", format_args!("{} is above the maximum, {}", self.min, self.most()));
        }
    }
}

/// A fleet of identical trucks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Fleet {
    /// What one truck carries; `None` is unlimited. Clustering has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// The cost of one unit of distance; 1 by default.
    #[serde(skip_serializing_if = "is_one")]
    pub cost_per_distance: f64,
    /// The fixed cost of every trip.
    #[serde(skip_serializing_if = "is_default")]
    pub route_cost: f64,
    /// The longest trip, counting the `service` of the sources on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_route_length: Option<f64>,
    /// How many trips a plan may have.
    #[serde(skip_serializing_if = "is_default")]
    pub routes: Limits,
    /// How many times each route of a storage network is driven; 1 by default.
    #[serde(skip_serializing_if = "is_once")]
    pub rounds: usize,
    /// Whether each route of a storage network is driven as often as its own load needs, and at least once. It takes
    /// the place of `rounds`.
    #[serde(skip_serializing_if = "is_default")]
    pub repeat: bool,
}

pub(crate) fn is_one(value: &f64) -> bool {
    *value == 1.0
}

pub(crate) fn is_once(count: &usize) -> bool {
    *count == 1
}

impl Default for Fleet {
    fn default() -> Self {
        Self {
            capacity: None,
            cost_per_distance: 1.0,
            route_cost: 0.0,
            max_route_length: None,
            routes: Limits::default(),
            rounds: 1,
            repeat: false,
        }
    }
}

impl Fleet {
    /// Any number of trucks of unlimited capacity, at a cost of 1 per unit of distance.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_capacity: capacity(f64) as Some,
        with_cost_per_distance: cost_per_distance(f64),
        with_route_cost: route_cost(f64),
        with_max_route_length: max_route_length(f64) as Some,
        with_routes: routes(Limits),
        with_rounds: rounds(usize),
        with_repeat: repeat(bool),
    }

    pub(crate) fn features(&self) -> Features {
        let Self { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds, repeat } = self;
        Features::default()
            .with(Feature::TruckCapacity, capacity.is_some())
            .with(Feature::CostPerDistance, !is_one(cost_per_distance))
            .with(Feature::RouteCost, *route_cost != 0.0)
            .with(Feature::MaxRouteLength, max_route_length.is_some())
            .with(Feature::RouteCount, routes.is_set())
            .with(Feature::Rounds, !is_once(rounds))
            .with(Feature::Repeat, *repeat)
    }

    pub(crate) fn validate(&self, kind: crate::Kind, faults: &mut Faults) {
        let owner = Owner::Object("fleet");
        faults.positive(owner, "capacity", self.capacity);
        faults.non_negative(owner, "cost_per_distance", self.cost_per_distance);
        faults.non_negative(owner, "route_cost", self.route_cost);
        faults.non_negative(owner, "max_route_length", self.max_route_length);
        faults.positive(owner, "rounds", self.rounds as f64);
        faults.unused(owner, "rounds", self.rounds != 1 && kind != crate::Kind::StorageNetwork, kind);
        faults.unused(owner, "repeat", self.repeat && kind != crate::Kind::StorageNetwork, kind);
        self.routes.validate("fleet.routes", faults);
    }
}
