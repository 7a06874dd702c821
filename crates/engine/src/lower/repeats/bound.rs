//! Two bounds under `fleet.repeat`. A route costs at least its load's share of full trucks, and at least one drive.

use agrinet_model::{FacilityId, Feature, Features, MAX_SITES, Report};

use super::base::Shared;
use crate::bounds::ascent::Relaxation;
use crate::bounds::facility::FacilityRelaxation;
use crate::bounds::storages::CollectionRelaxation;
use crate::context::Context;
use crate::lower::storage_network::{Storages, bound_group_size};
use crate::search::budget::Budget;
use crate::stages::assignment::least_bound;

/// Both bounds hold wherever that of plain storage networks does.
const HANDLED: Features = CollectionRelaxation::HANDLED.union(Features::of(&[Feature::Repeat]));

/// A lower bound. `good` is the report on a good plan.
pub(super) fn raise(shared: &Shared, good: &Report, budget: &mut Budget, context: Context<'_>) -> f64 {
    if !shared.problem.features().is_subset(HANDLED) {
        return f64::NEG_INFINITY;
    }
    let drives: usize = good.routes().iter().map(|route| route.drives).sum();
    // The other bound looks at every leg between the storages.
    if drives >= 2 * good.routes().len() || shared.problem.network().sites().len() > MAX_SITES {
        return by_full_trucks(shared, good.objective(), budget, context);
    }
    let mut first = budget.take(0.3);
    let bound = by_full_trucks(shared, good.objective(), &mut first, context);
    budget.refund(&first);
    bound.max(by_single_drives(shared, good.objective(), budget, context))
}

/// As if every truck left full, on the shortest way to one storage and back. That is facility location.
fn by_full_trucks(shared: &Shared, target: f64, budget: &mut Budget, context: Context<'_>) -> f64 {
    let problem = &shared.problem;
    let network = problem.network();
    let facilities: Vec<FacilityId> = network.facility_ids().collect();
    let group_size = bound_group_size(facilities.len(), network.sources().len() * network.sites().len());
    let lowered: Vec<_> = facilities.chunks(group_size).map(|group| shared.lower(group, budget.interrupt())).collect();
    // A group without an instance has no plan, unless it was the interrupt that stopped it.
    if lowered.iter().any(Option::is_none) && budget.interrupt().is_due() {
        return f64::NEG_INFINITY;
    }
    let relax = if problem.split() { FacilityRelaxation::divisible } else { FacilityRelaxation::new };
    least_bound(lowered.iter().flatten().map(|(assignment, _)| relax(assignment)).collect(), target, budget, context)
}

/// As if one truck could carry everything.
fn by_single_drives(shared: &Shared, target: f64, budget: &mut Budget, context: Context<'_>) -> f64 {
    let mut fleet = shared.problem.fleet().clone().with_repeat(false);
    fleet.capacity = None;
    let unlimited = shared.problem.to_builder().fleet(fleet).build().ok();
    match unlimited.and_then(|unlimited| Storages::new(&unlimited, context.params, budget.interrupt())) {
        Some(storages) => least_bound(storages.relaxations(), target, budget, context),
        None => f64::NEG_INFINITY,
    }
}
