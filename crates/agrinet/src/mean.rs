//! What planning for the mean harvest would come to in the real seasons.

use agrinet_model::{Decisions, MeanComparison, MeanOutcome, Place, Plan, Problem};

use crate::idle::close_idle_sites;
use crate::session::Session;
use crate::{Error, Method, Options, auto};

/// The share of the effort for a plan to fall back on.
const FALLBACK_SHARE: f64 = 0.02;
/// The shares of the effort for the mean harvest's sites, and for the real seasons under them.
const MEAN_SHARE: f64 = 0.1;
const SERVING_SHARE: f64 = 0.12;
/// If that gives no plan, the share for finding the seasons that fail.
const BLAME_SHARE: f64 = 0.06;

/// A hasty plan for the real seasons. The comparison comes before their search, and a caller who cancels during it must
/// not be left without any.
pub(crate) fn fallback(problem: &Problem, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    Ok(match attempt(problem, FALLBACK_SHARE, session)? {
        Attempt::Plan(plan) => Some(*plan),
        Attempt::Infeasible | Attempt::NotFound => None,
    })
}

/// `None` without seasons, or if the solve is cut short first.
pub(crate) fn compare(problem: &Problem, session: &Session<'_>) -> Result<Option<MeanComparison>, Error> {
    let Some(mean) = problem.mean_harvest() else { return Ok(None) };
    let without_sites = |outcome| MeanComparison::new(Vec::new(), None, outcome);
    let comparison = match attempt(&mean, MEAN_SHARE, session)? {
        Attempt::Plan(plan) => {
            let sites = plan.decisions();
            let outcome = serve(problem, sites, session)?;
            outcome.map(|outcome| MeanComparison::new(sites.open.clone(), sites.facility, outcome))
        }
        Attempt::Infeasible => Some(without_sites(MeanOutcome::MeanInfeasible)),
        Attempt::NotFound => Some(without_sites(MeanOutcome::MeanUnsolved)),
    };
    // A search that was not allowed to run says nothing of the mean.
    Ok(comparison.filter(|_| !session.options.cancel.is_cancelled()))
}

/// The comparison once `plan` is known. Under the same sites, any difference would only be that of two searches.
pub(crate) fn settle(mut comparison: MeanComparison, plan: &Plan) -> MeanComparison {
    let ours = plan.decisions();
    let has_same_designs = match &comparison.outcome {
        MeanOutcome::Serves(theirs) => {
            ours.open.iter().all(|&site| ours.design_at(site) == theirs.decisions().design_at(site))
        }
        // Without a plan the mean's designs are not known.
        _ => ours.open.iter().all(|&site| ours.design_at(site).is_none()),
    };
    let has_sites = !matches!(comparison.outcome, MeanOutcome::MeanInfeasible | MeanOutcome::MeanUnsolved);
    let has_same_sites =
        comparison.open.len() == ours.open.len() && ours.open.iter().all(|site| comparison.open.contains(site));
    if has_sites && has_same_sites && has_same_designs && comparison.facility == ours.facility {
        comparison.outcome = MeanOutcome::Serves(Box::new(plan.clone()));
    }
    comparison
}

enum Attempt {
    Plan(Box<Plan>),
    /// Proved.
    Infeasible,
    NotFound,
}

/// Solves a problem by `auto`, unobserved, with this share of the effort.
fn attempt(problem: &Problem, share: f64, session: &Session<'_>) -> Result<Attempt, Error> {
    if problem.screen().is_err() {
        return Ok(Attempt::Infeasible);
    }
    let iterations = session.options.iterations.map(|iterations| (iterations as f64 * share).ceil() as u64);
    let options =
        Options { method: Method::Auto, iterations, gap: None, start: None, observer: None, ..session.options.clone() };
    let aside = session.aside(&options, share);
    match auto::solve(problem, &aside) {
        Ok(Some(solved)) => Ok(Attempt::Plan(Box::new(close_idle_sites(problem, solved.plan, &aside.interrupt)))),
        Err(Error::Infeasible(_)) => Ok(Attempt::Infeasible),
        Err(why) if why.is_bad_input() => Err(why),
        Ok(None) | Err(_) => Ok(Attempt::NotFound),
    }
}

/// How the real seasons fare under the sites, designs and facility of `sites`.
fn serve(problem: &Problem, sites: &Decisions, session: &Session<'_>) -> Result<Option<MeanOutcome>, Error> {
    let Some(fixed) = problem.with_sites_of(sites) else { return Ok(None) };
    let serves = |decisions: Decisions| {
        let plan = Plan::new(problem, renumbered(decisions, sites)).ok()?;
        Some(MeanOutcome::Serves(Box::new(plan)))
    };
    if let Attempt::Plan(plan) = attempt(&fixed, SERVING_SHARE, session)? {
        return Ok(serves(plan.decisions().clone()));
    }
    let mut decisions = Decisions::default();
    decisions.open.clone_from(&sites.open);
    let mut infeasible = Vec::new();
    let mut unsolved = Vec::new();
    for season in fixed.seasons() {
        match attempt(season.problem(), BLAME_SHARE / fixed.seasons().len() as f64, session)? {
            Attempt::Plan(plan) => decisions.seasons.push(season.whole_decisions(plan.decisions().clone())),
            Attempt::Infeasible => infeasible.push(season.season()),
            Attempt::NotFound => unsolved.push(season.season()),
        }
    }
    let fails = !infeasible.is_empty() || !unsolved.is_empty();
    Ok(if fails { Some(MeanOutcome::Fails { infeasible, unsolved }) } else { serves(decisions) })
}

/// Decisions for the problem that has only the facility and the designs of `sites`, with the numbers that those have there.
fn renumbered(mut decisions: Decisions, sites: &Decisions) -> Decisions {
    decisions.facility = sites.facility;
    for season in &mut decisions.seasons {
        for plant in &mut season.plants {
            plant.design = sites.design_at(plant.site);
        }
        for route in &mut season.routes {
            route.depot = sites.facility.map_or(route.depot, Place::from);
        }
    }
    decisions
}
