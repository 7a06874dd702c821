//! Families of variables and constraints that several models share.

mod allocation;
mod arcs;
mod site_routes;

use agrinet_model::{Decisions, Limits};

pub(crate) use allocation::Allocation;
pub(crate) use arcs::{Arc, Arcs, cycles};
pub(crate) use site_routes::SiteRoutes;

use crate::layer::{Model, Point, Var};

/// Translates between a model's variables and a plan.
pub(crate) trait Translate {
    fn decisions(&self, point: &Point) -> Decisions;

    /// The whole variables that are 1 in this plan, as far as the model has them.
    fn variables(&self, plan: &Decisions) -> Vec<Var>;

    /// The variables of what is chosen and paid once, in an order that does not depend on the sources.
    fn lasting(&self) -> Vec<Var>;
}

impl Translate for Box<dyn Translate + '_> {
    fn decisions(&self, point: &Point) -> Decisions {
        (**self).decisions(point)
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        (**self).variables(plan)
    }

    fn lasting(&self) -> Vec<Var> {
        (**self).lasting()
    }
}

pub(crate) fn count_within(
    model: &mut Model,
    family: &'static str,
    terms: impl IntoIterator<Item = (Var, f64)>,
    limits: Limits,
) {
    let lower = if limits.min == 0 { f64::NEG_INFINITY } else { limits.min as f64 };
    model.between(family, terms, lower, limits.max.map_or(f64::INFINITY, |max| max as f64));
}

/// Whether an amount is too small beside `scale` for a constraint on loads to notice it.
pub(crate) fn is_weightless(amount: f64, scale: f64) -> bool {
    amount <= 1e-4 * scale
}
