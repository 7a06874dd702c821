//! The front door: from a problem and options to a checked plan.

use agrinet_metaheuristics::{BoxSelection, TrackUpdate};
use agrinet_model::{Plan, Problem};
use agrinet_solvers::{location_routing, plant_siting, storage_network};

use crate::idle::close_idle_sites;
use crate::session::Session;
use crate::{Error, Method, Options, auto};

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
        let found = match method {
            Method::Auto => auto::solve(problem, session)?,
            #[cfg(feature = "milp")]
            _ if method.is_exact() => crate::exact::solve(problem, session)?,
            _ => published_heuristic(problem, session),
        };
        let start = options.start.clone().and_then(|start| Plan::new(problem, start).ok());
        let best = found
            .into_iter()
            .chain(start)
            .reduce(|found, start| if start.objective() < found.objective() { start } else { found });
        let best = best.ok_or(Error::NotFound)?;
        // The published clustering models open every centre by definition.
        let opens_all = matches!(method, Method::Cvrpc | Method::CvrpcRelaxed | Method::Scvrp);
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

pub(crate) fn plant_heuristic(method: Method) -> Option<plant_siting::Heuristic> {
    match method {
        Method::De => Some(plant_siting::Heuristic::De),
        Method::Modde => Some(plant_siting::Heuristic::Modde),
        Method::IlsSbm => Some(plant_siting::Heuristic::IlsSbm),
        Method::IlsSbmrw => Some(plant_siting::Heuristic::IlsSbmrw),
        _ => None,
    }
}

fn published_heuristic(problem: &Problem, session: &Session<'_>) -> Option<Plan> {
    let (method, start, control) =
        (session.options.method, session.options.start.as_ref(), &session.observed_stage(1.0));
    match problem {
        Problem::LocationRouting(problem) => {
            use location_routing::Heuristic;
            let heuristic = match method {
                Method::Vansas1 => Heuristic::Vansas(BoxSelection::WithBestCost, TrackUpdate::WithDifference),
                Method::Vansas2 => Heuristic::Vansas(BoxSelection::WithBestCost, TrackUpdate::WithoutDifference),
                Method::Vansas3 => Heuristic::Vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithDifference),
                Method::Vansas4 => Heuristic::Vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithoutDifference),
                Method::Swap => Heuristic::Swap,
                Method::Alns => Heuristic::Alns,
                _ => Heuristic::Vns,
            };
            location_routing::solve(problem, heuristic, start, control)
        }
        Problem::StorageNetwork(problem) => {
            let heuristic = if method == Method::Tabu {
                storage_network::Heuristic::Tabu
            } else {
                storage_network::Heuristic::WaterFlow
            };
            storage_network::solve(problem, heuristic, start, control)
        }
        Problem::PlantSiting(problem) => plant_siting::solve(problem, plant_heuristic(method)?, start, control),
        _ => None,
    }
}
