//! A clustering problem's `fleet` as it was given: the default of its `cost_per_distance` hangs on `delivery_cost`, so a
//! given 1 differs from none.

use serde::{Deserialize, Serialize};

use crate::fleet::is_once;
use crate::quantity::is_default;
use crate::{Fleet, Limits};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Fleet", deny_unknown_fields, default)]
pub(super) struct StatedFleet {
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cost_per_distance: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    route_cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_route_length: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    routes: Limits,
    #[serde(skip_serializing_if = "is_once")]
    rounds: usize,
    #[serde(skip_serializing_if = "is_default")]
    repeat: bool,
}

impl Default for StatedFleet {
    fn default() -> Self {
        let plain = Self::new(Fleet::default());
        Self { cost_per_distance: None, ..plain }
    }
}

impl StatedFleet {
    pub(super) fn new(fleet: Fleet) -> Self {
        let Fleet { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds, repeat } = fleet;
        let cost_per_distance = Some(cost_per_distance);
        Self { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds, repeat }
    }

    /// The fleet, at `usual_rate` unless it states its own.
    pub(super) fn resolve(&self, usual_rate: f64) -> Fleet {
        let Self { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds, repeat } = *self;
        let cost_per_distance = cost_per_distance.unwrap_or(usual_rate);
        Fleet { capacity, cost_per_distance, route_cost, max_route_length, routes, rounds, repeat }
    }
}
