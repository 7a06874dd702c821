//! Lagrangian lower bounds. Each relaxes the rule that a source has exactly one site, so that the sites come apart.

pub(crate) mod ascent;
pub(crate) mod facility;
mod knapsack;
pub(crate) mod medians;
pub(crate) mod plants;
pub(crate) mod rounding;
pub(crate) mod seasons;
pub(crate) mod sites;
pub(crate) mod storages;
