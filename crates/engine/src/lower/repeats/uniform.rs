//! Where most routes are driven equally often, the search under that many `rounds` finds better plans sooner: it has the
//! routing engine, and limits on loads that guide it. Its plans cost no more under `repeat`.

use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, Problem, Report};

use crate::lower::storage_network::Storages;
use crate::search::budget::Budget;
use crate::stages::assignment::AssignmentSearch;

/// The problem with the number of rounds that more than half of a plan's routes have. `None` if there is no such number,
/// or if it plainly does not suffice.
pub(super) fn with_usual_rounds(problem: &StorageNetwork, plan: &Report) -> Option<StorageNetwork> {
    let mut drives: Vec<usize> = plan.routes().iter().map(|route| route.drives).collect();
    drives.sort_unstable();
    let rounds = *drives.get(drives.len() / 2)?;
    if 2 * drives.iter().filter(|&&own| own == rounds).count() <= drives.len() {
        return None;
    }
    let fleet = problem.fleet().clone().with_repeat(false).with_rounds(rounds);
    let uniform = problem.to_builder().fleet(fleet).build().ok()?;
    Problem::from(uniform.clone()).screen().is_ok().then_some(uniform)
}

/// Searches such a problem from `start`. `None` if interrupted, or if a source has no storage that could take it.
pub(super) fn improve(
    uniform: &StorageNetwork,
    start: &Decisions,
    budget: Budget,
    search: &mut AssignmentSearch<'_>,
) -> Option<Decisions> {
    let interrupt = budget.interrupt().clone();
    // A route that needs fewer drives than `rounds` is priced too high here.
    let context = search.context.quiet();
    let storages = Storages::new(uniform, context.params, &interrupt)?;
    let mut solution = storages.resume(start, context, search.stream);
    AssignmentSearch { context, stream: search.stream }.improve(&mut solution, 1.0, budget);
    solution.close_idle_sites();
    Some(storages.decisions(&solution, &interrupt))
}
