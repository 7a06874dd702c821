//! Making the choices that a plain list leaves open.

mod plants;
mod rounds;
mod routes;
mod seasons;

use agrinet_io::{Gap, StoredPlan};
use agrinet_model::{Decisions, Problem, Rule, check};

use crate::session::Session;
use crate::{Error, Options};

/// Finishes a plan that [`io::read_plan`](crate::io::read_plan) took from a plain list. All that the list says is kept.
/// Stops without an order are toured, sources without a truck get trips from their site, and a missing facility, design
/// or market is the cheapest found. With seasons, all share the facility and the designs.
/// The warnings say what was chosen. Any other plan is returned as it is.
///
/// The effort follows from the plan's size, so the result can be repeated. Of the options, the time limit, the threads
/// and the cancel switch apply.
///
/// # Errors
/// Only if the threads cannot be started.
pub fn complete(problem: &Problem, mut stored: StoredPlan, options: &Options) -> Result<StoredPlan, Error> {
    let gaps = std::mem::take(&mut stored.gaps);
    let season_gaps = std::mem::take(&mut stored.season_gaps);
    let all_gaps = [gaps.clone(), season_gaps.concat()].concat();
    let given = &stored.decisions;
    let is_foreign = || check(problem, given).violations().iter().any(|broken| broken.rule == Rule::Shape);
    let fits = |gaps: &[Gap], decisions: &Decisions| gaps.iter().all(|&gap| is_within(gap, decisions));
    let seasons_fit =
        || problem.seasons().iter().zip(&season_gaps).all(|(own, gaps)| fits(gaps, &own.own_decisions(given)));
    if all_gaps.is_empty() || is_foreign() || !fits(&gaps, given) || !seasons_fit() {
        return Ok(stored);
    }
    stored.decisions = Session::run(options, |session| {
        let control = session.interrupt.nested(1);
        if !problem.seasons().is_empty() {
            return Ok(seasons::choose(problem, given, &season_gaps, &session.interrupt, &control));
        }
        let decisions = plants::choose(problem, stored.decisions.clone(), &gaps, &session.interrupt);
        if !gaps.contains(&Gap::Facility) {
            return Ok(routes::settle(problem, decisions, &gaps, &control));
        }
        let based_at = |facility| {
            let mut based = decisions.clone();
            based.facility = Some(facility);
            based.routes.iter_mut().for_each(|route| route.depot = facility.into());
            routes::settle(problem, based, &gaps, &control)
        };
        let best = best_of(problem, problem.network().facility_ids().map(based_at));
        Ok(best.unwrap_or_else(|| decisions.clone()))
    })?;
    stored.warnings.extend(account(problem, &stored.decisions, &all_gaps));
    Ok(stored)
}

fn is_within(gap: Gap, decisions: &Decisions) -> bool {
    match gap {
        Gap::Order(route) | Gap::Trips(route) | Gap::Trucks(route) => route < decisions.routes.len(),
        Gap::Design(plant) | Gap::Market(plant) => plant < decisions.plants.len(),
        Gap::Facility => true,
    }
}

/// The first of those that break the fewest rules, and then cost least.
fn best_of(problem: &Problem, candidates: impl IntoIterator<Item = Decisions>) -> Option<Decisions> {
    let judged = candidates.into_iter().map(|decisions| {
        let report = check(problem, &decisions);
        (report.violations().len(), report.objective(), decisions)
    });
    judged.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.2)
}

fn account(problem: &Problem, decisions: &Decisions, gaps: &[Gap]) -> Vec<String> {
    let has = |is_such: fn(&Gap) -> bool| gaps.iter().any(is_such);
    let mut lines = Vec::new();
    if has(|gap| matches!(gap, Gap::Order(_) | Gap::Trips(_))) {
        lines.push("where the list gives no order, the stops are driven in the best order found".to_owned());
    }
    if has(|gap| matches!(gap, Gap::Trucks(_))) {
        lines.push("where the list names no truck, the trips are the best found for its deliveries".to_owned());
    }
    if has(|gap| matches!(gap, Gap::Design(_) | Gap::Market(_))) {
        lines.push("where the list names no design or market, the best found is taken".to_owned());
    }
    if let Some(facility) = decisions.facility.filter(|_| gaps.contains(&Gap::Facility)) {
        let id = problem.network().id(facility);
        lines.push(format!("the list names no facility, so the best found is taken: \"{id}\""));
    }
    lines
}
