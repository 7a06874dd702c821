//! Closing the sites that serve nobody. Where opening is free, no search has a reason to.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Place, Plan, Problem, SiteId};

/// Leaving a stop out of a route changes the rounding of its length by less than this share.
const ROUNDING: f64 = 1e-13;
/// So many sites are tried one by one even when the time is up; each takes one run of the checker.
const ALWAYS_TRIED: usize = 16;

/// The plan without the idle sites that the rules let go and that cost nothing to close.
pub(crate) fn close_idle_sites(problem: &Problem, mut plan: Plan, interrupt: &Interrupt) -> Plan {
    let network = problem.network();
    let spare = |plan: &Plan| plan.decisions().open.len().saturating_sub(network.open_sites().min);
    let idle = idle_sites(problem, &plan);
    let count = idle.len().min(spare(&plan));
    if count == 0 {
        return plan;
    } else if let Some(closed) = without(problem, &plan, &idle[..count]) {
        return closed;
    }
    // An idle storage can be the short way round for a truck, or make up the least number of routes.
    for (tried, site) in idle.into_iter().enumerate() {
        if spare(&plan) == 0 || (tried >= ALWAYS_TRIED && interrupt.is_due()) {
            break;
        }
        plan = without(problem, &plan, &[site]).unwrap_or(plan);
    }
    plan
}

/// The dearest first.
fn idle_sites(problem: &Problem, plan: &Plan) -> Vec<SiteId> {
    let sites = problem.network().sites();
    let mut is_needed: Vec<bool> = sites.iter().map(|site| site.required).collect();
    let of_seasons = plan.decisions().seasons.iter().flat_map(|season| &season.assignments);
    for sent in plan.decisions().assignments.iter().chain(of_seasons) {
        is_needed[sent.site.index()] = true;
    }
    let mut idle: Vec<SiteId> = plan.decisions().open.iter().copied().filter(|site| !is_needed[site.index()]).collect();
    idle.sort_by(|a, b| sites[b.index()].opening_cost.total_cmp(&sites[a.index()].opening_cost));
    idle
}

/// `None` if closing these sites breaks a rule or costs more.
fn without(problem: &Problem, plan: &Plan, sites: &[SiteId]) -> Option<Plan> {
    let mut decisions = plan.decisions().clone();
    decisions.open.retain(|site| !sites.contains(site));
    let of_seasons = decisions.seasons.iter_mut().map(|season| (&mut season.plants, &mut season.routes));
    for (plants, routes) in of_seasons.chain([(&mut decisions.plants, &mut decisions.routes)]) {
        plants.retain(|plant| !sites.contains(&plant.site));
        for route in routes.iter_mut() {
            route.stops.retain(|stop| !matches!(stop, Place::Site(site) if sites.contains(site)));
        }
        routes.retain(|route| !route.stops.is_empty());
    }
    let closed = Plan::new(problem, decisions).ok()?.with_provenance(plan.provenance().clone());
    let is_free = closed.objective() <= plan.objective() + ROUNDING * plan.objective().abs();
    is_free.then(|| closed.with_bound(plan.bound().unwrap_or(f64::NEG_INFINITY)))
}
