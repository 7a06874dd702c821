//! Lagrangian lower bounds. Each relaxes the rule that a source has exactly one site, so that the sites come apart.

mod ascent;
mod facility;
mod knapsack;
mod sites;

pub(crate) use ascent::{Ascent, Relaxation};
pub(crate) use facility::{FacilityRelaxation, SiteValues};
pub(crate) use knapsack::{Item, Knapsack};
pub(crate) use sites::{Offers, choose_sites, first_multipliers};
