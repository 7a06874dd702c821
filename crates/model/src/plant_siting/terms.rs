//! The coefficients of the three objectives.

use std::ops::{Add, AddAssign, Mul};

use serde::{Deserialize, Serialize};

use crate::quantity::is_default;
use crate::{Feature, Features, Table};

/// A value for each of the three objectives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Objectives {
    /// Money.
    #[serde(default = "one")]
    pub cost: f64,
    /// Greenhouse gas; negative where it is offset.
    #[serde(default = "one")]
    pub emissions: f64,
    /// People exposed.
    #[serde(default = "one")]
    pub risk: f64,
}

fn one() -> f64 {
    1.0
}

impl Objectives {
    /// The three values.
    pub const fn new(cost: f64, emissions: f64, risk: f64) -> Self {
        Self { cost, emissions, risk }
    }

    /// `[cost, emissions, risk]`.
    pub const fn to_array(self) -> [f64; 3] {
        [self.cost, self.emissions, self.risk]
    }

    /// The sum of each value times its factor.
    pub fn weighted(self, factors: Self) -> f64 {
        self.cost * factors.cost + self.emissions * factors.emissions + self.risk * factors.risk
    }
}

impl From<[f64; 3]> for Objectives {
    fn from([cost, emissions, risk]: [f64; 3]) -> Self {
        Self { cost, emissions, risk }
    }
}

impl Add for Objectives {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.cost + other.cost, self.emissions + other.emissions, self.risk + other.risk)
    }
}

impl AddAssign for Objectives {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Objectives {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.to_array().map(|value| value * factor).into()
    }
}

/// A raw material; all its figures are per unit of supply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Feedstock {
    /// Text that is unique among the feedstocks.
    pub id: String,
    /// What it costs to buy.
    #[serde(default)]
    pub price: f64,
    /// The output that it gives; `yield` in files, 1 by default.
    #[serde(default = "one", rename = "yield")]
    pub output: f64,
    /// What processing it emits, less what the product offsets.
    #[serde(default)]
    pub emissions: f64,
}

impl Feedstock {
    /// A free, clean feedstock that gives `output` per unit.
    pub fn new(id: impl Into<String>, output: f64) -> Self {
        Self { id: id.into(), price: 0.0, output, emissions: 0.0 }
    }

    setters!(with_price: price(f64), with_emissions: emissions(f64));

    pub(super) fn features(&self) -> Features {
        let Self { id: _, price: _, output: _, emissions: _ } = self;
        Features::of(&[Feature::Feedstocks])
    }
}

/// Carrying one unit over one unit of distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Haulage {
    /// What it costs.
    pub cost: f64,
    /// What it emits.
    pub emissions: f64,
}

impl Haulage {
    /// The two rates.
    pub const fn new(cost: f64, emissions: f64) -> Self {
        Self { cost, emissions }
    }

    pub(super) fn is_set(self) -> bool {
        let Self { cost, emissions } = self;
        cost != 0.0 || emissions != 0.0
    }
}

/// Economies of scale: each plant costs `base_cost` × (intake / `base_size`) ^ `exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScaleCost {
    /// The cost of a plant of the base size.
    pub base_cost: f64,
    /// The intake of that plant.
    pub base_size: f64,
    /// Above 0 and at most 1, so that the cost is concave.
    pub exponent: f64,
}

impl ScaleCost {
    /// The three parameters.
    pub const fn new(base_cost: f64, base_size: f64, exponent: f64) -> Self {
        Self { base_cost, base_size, exponent }
    }

    /// The cost of a plant with this intake.
    pub fn at(&self, intake: f64) -> f64 {
        self.base_cost * (intake.max(0.0) / self.base_size).powf(self.exponent)
    }

    pub(super) fn features(self) -> Features {
        let Self { base_cost: _, base_size: _, exponent: _ } = self;
        Features::of(&[Feature::ScaleCost])
    }
}

/// How the people along a link count as risk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExposurePer {
    /// Once for each plant's link.
    #[default]
    Link,
    /// Once for each unit of output shipped.
    Unit,
}

/// The people along the link from a plant to its market.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Exposure {
    /// People per unit of distance, for the links that no table gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub people_per_distance: Option<f64>,
    /// People by site id (`from`) and market id (`to`); `None` closes the link.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Table>,
    /// How they count.
    #[serde(skip_serializing_if = "is_default")]
    pub per: ExposurePer,
}

impl Exposure {
    /// Nobody is exposed.
    pub fn new() -> Self {
        Self::default()
    }

    setters!(with_people_per_distance: people_per_distance(f64) as Some, with_per: per(ExposurePer));
    appenders!(with_tables: tables(Table));

    pub(super) fn features(&self) -> Features {
        let Self { people_per_distance, tables, per: _ } = self;
        Features::default().with(Feature::Exposure, people_per_distance.is_some() || !tables.is_empty())
    }
}

/// What a plant's link to a market adds to the objectives.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// For having the link at all.
    pub fixed: Objectives,
    /// For each unit of output.
    pub per_output: Objectives,
}

/// One way to open a site: one of its designs, or the site itself where it offers none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Build {
    /// An index into the site's `designs`.
    pub design: Option<usize>,
    /// The lesser of the design's and the site's capacity; may be infinite.
    pub capacity: f64,
    /// The opening cost, and the site's population as risk.
    pub fixed: Objectives,
    /// Whether it accepts each feedstock, in the order of [`PlantSiting::feedstocks`](super::PlantSiting::feedstocks).
    pub accepts: Vec<bool>,
}
