//! The front door: from a problem and options to a checked plan.

use agrinet_model::{Plan, Problem};
use agrinet_solvers::{location_routing, plant_siting, storage_network};

use crate::approach::{Approach, Heuristic};
use crate::idle::close_idle_sites;
use crate::session::Session;
use crate::{Error, Options, auto};

/// Solves a problem. The plan has no idle site that could close at no cost, unless the method is one of the published
/// clustering models, which open every centre.
///
/// # Errors
/// [`Error::Infeasible`] only with a proof, [`Error::NotFound`] if the search ends without a plan, and
/// [`Error::Unsupported`] if the method does not suit the problem.
pub fn solve(problem: &Problem, options: &Options) -> Result<Plan, Error> {
    let method = options.method;
    method.require_for(problem.kind())?;
    if options.start.is_some() && !method.takes_start() {
        return Err(Error::Unsupported(format!("the method `{method}` cannot take a start; auto and milp can")));
    }
    Session::run(options, |session| {
        problem.screen()?;
        let found = match method.approach() {
            Approach::Auto => auto::solve(problem, session)?,
            #[cfg(feature = "milp")]
            Approach::Exact(model) => crate::exact::solve(problem, model, session)?,
            #[cfg(not(feature = "milp"))]
            Approach::Exact(_) => return Err(method.needs_highs()),
            Approach::Heuristic(heuristic) => published_heuristic(problem, heuristic, session)?,
        };
        let start = options.start.clone().and_then(|start| Plan::new(problem, start).ok());
        let best = found
            .into_iter()
            .chain(start)
            .reduce(|found, start| if start.objective() < found.objective() { start } else { found });
        let best = best.ok_or(Error::NotFound)?;
        let opens_all = method.opens_every_site();
        Ok(session.sign(if opens_all { best } else { close_idle_sites(problem, best, &session.interrupt) }))
    })
}

/// Re-orders the stops of each of a plan's routes with the TSP solver. The result is never worse. Of the options, the
/// limits, the seed, the threads and the cancel switch apply.
///
/// # Errors
/// Only if the threads cannot be started.
pub fn retour(problem: &Problem, plan: &Plan, options: &Options) -> Result<Plan, Error> {
    Session::run(options, |session| {
        // With no limit given, each route gets the kicks that its size calls for, within the default time.
        let control = if options.time_limit.is_none() && options.iterations.is_none() {
            session.interrupt.nested(options.seed)
        } else {
            session.stage(1.0)
        };
        Ok(agrinet_solvers::retour(problem, plan, &control))
    })
}

fn published_heuristic(problem: &Problem, heuristic: Heuristic, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    let method = session.options.method;
    heuristic.require(method.name(), problem.features())?;
    let start = session.options.start.as_ref();
    let control = &session.observed_stage(1.0);
    match (heuristic, problem) {
        (Heuristic::Routing(heuristic), Problem::LocationRouting(problem)) => {
            Ok(location_routing::solve(problem, heuristic, start, control))
        }
        (Heuristic::Storage(heuristic), Problem::StorageNetwork(problem)) => {
            Ok(storage_network::solve(problem, heuristic, start, control))
        }
        (Heuristic::Plants(heuristic), Problem::PlantSiting(problem)) => {
            Ok(plant_siting::solve(problem, heuristic, start, control))
        }
        (Heuristic::Routing(_) | Heuristic::Storage(_) | Heuristic::Plants(_), _) => {
            Err(method.is_not_for(problem.kind()))
        }
    }
}
