//! How long it takes to drive between places.

use serde::{Deserialize, Serialize};

use crate::Table;

/// Where travel times come from: tables where they have the pair, then any [`TravelMatrix`](crate::TravelMatrix), and
/// otherwise the distance and a speed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Time {
    /// Units of distance in an hour.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
    /// Minutes that are used as given. A pair may lack a road here only if it lacks one among the distances.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Table>,
}

impl Time {
    /// No travel times.
    pub fn new() -> Self {
        Self::default()
    }

    setters!(with_speed: speed(f64) as Some);
    appenders!(with_tables: tables(Table));
}
