//! Lagrangian lower bounds. Each relaxes the rule that a source has exactly one site, so that the sites come apart.

pub(crate) mod ascent;
pub(crate) mod facility;
mod knapsack;
pub(crate) mod plants;
pub(crate) mod seasons;
mod sites;
pub(crate) mod storages;
