//! The front door: from a problem and options to a checked plan.

use agrinet_metaheuristics::StopReason;
use agrinet_model::{MeanOutcome, Plan, Problem, Status};
use agrinet_solvers::{location_routing, plant_siting, storage_network};

use crate::approach::{Approach, Heuristic};
use crate::idle::close_idle_sites;
use crate::session::Session;
use crate::{Error, Method, Options, Solved, auto, mean};

/// Solves a problem. The plan has no idle site that could close at no cost, unless the method is one of the published
/// clustering models, which open every centre.
///
/// # Errors
/// [`Error::Infeasible`] only with a proof, [`Error::NotFound`] if the search ends without a plan, and
/// [`Error::Unsupported`] if the method does not suit the problem.
pub fn solve(problem: &Problem, options: &Options) -> Result<Plan, Error> {
    solve_in_detail(problem, options).map(|solved| solved.plan)
}

/// As [`solve`], and also says why the search ended and what `auto` did.
///
/// # Errors
/// As for [`solve`].
pub fn solve_in_detail(problem: &Problem, options: &Options) -> Result<Solved, Error> {
    let method = options.method;
    method.require_for(problem.kind())?;
    if options.start.is_some() && !method.takes_start() {
        return Err(Error::Unsupported(format!("the method `{method}` cannot take a start; auto and milp can")));
    }
    if method != Method::Auto {
        options.refuse_tuning(format_args!("`{method}`"))?;
    }
    if !matches!(method, Method::Auto | Method::Milp | Method::MilpPublished) {
        options.refuse_gap(format_args!("the method `{method}`"))?;
    }
    if let Some(gap) = options.gap.filter(|gap| !(0.0..f64::INFINITY).contains(gap)) {
        return Err(Error::Unsupported(format!("the gap is {gap}, and must be a number from 0 up")));
    }
    Session::run(options, |session| {
        problem.screen()?;
        let is_searched = matches!(method, Method::Auto | Method::Milp);
        let compares = options.compares_with_mean && is_searched && !problem.seasons().is_empty();
        let fallback = if compares { mean::fallback(problem, session)? } else { None };
        if let Some(plan) = &fallback {
            session.listener()(plan.objective());
        }
        let comparison = if compares { mean::compare(problem, session)? } else { None };
        let of_mean = match comparison.as_ref().map(|comparison| &comparison.outcome) {
            Some(MeanOutcome::Serves(plan)) => Some((**plan).clone()),
            Some(_) | None => None,
        };
        if let Some(plan) = &of_mean {
            session.listener()(plan.objective());
        }
        let start = options.start.clone().or_else(|| Some(of_mean.as_ref()?.decisions().clone()));
        let options = &Options { start, ..options.clone() };
        let session = &session.under(options);
        let found = match method.approach() {
            Approach::Auto => auto::solve(problem, session)?,
            #[cfg(feature = "milp")]
            Approach::Exact(model) => {
                crate::exact::solve(problem, model, session)?.map(|plan| crate::exact::account(plan, session))
            }
            #[cfg(not(feature = "milp"))]
            Approach::Exact(_) => return Err(method.needs_highs()),
            Approach::Heuristic(heuristic) => published_heuristic(problem, heuristic, session)?,
        };
        let start = options.start.clone().and_then(|start| Plan::new(problem, start).ok());
        let start =
            [start, of_mean, fallback].into_iter().flatten().min_by(|a, b| a.objective().total_cmp(&b.objective()));
        let mut solved = match (found, start) {
            (Some(found), Some(start)) if start.objective() < found.plan.objective() => {
                Solved { plan: start.with_bound(found.plan.bound().unwrap_or(f64::NEG_INFINITY)), ..found }
            }
            (Some(found), _) => found,
            (None, Some(start)) => Solved::new(start, session.interrupt.reason().unwrap_or(StopReason::Iterations)),
            (None, None) => return Err(Error::NotFound),
        };
        if !method.opens_every_site() {
            solved.plan = close_idle_sites(problem, solved.plan, &session.limits);
        }
        if solved.plan.status() == Status::Optimal {
            solved.reason = StopReason::Proved;
        } else if solved.plan.gap().zip(options.gap).is_some_and(|(proved, wanted)| proved <= wanted) {
            solved.reason = StopReason::WithinGap;
        }
        session.listener()(solved.plan.objective());
        if let Some(bound) = solved.plan.bound() {
            session.bound_listener()(bound);
        }
        solved.mean = comparison.map(|comparison| mean::settle(comparison, &solved.plan));
        Ok(Solved { plan: session.sign(solved.plan), ..solved })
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
        Ok(agrinet_engine::retour(problem, plan, &control))
    })
}

fn published_heuristic(
    problem: &Problem,
    heuristic: Heuristic,
    session: &Session<'_>,
) -> Result<Option<Solved>, Error> {
    let method = session.options.method;
    heuristic.require(method.name(), problem.features())?;
    let start = session.options.start.as_ref();
    let control = &session.observed_stage(1.0);
    let solved = |(plan, reason)| Solved::new(plan, reason);
    match (heuristic, problem) {
        (Heuristic::Routing(heuristic), Problem::LocationRouting(problem)) => {
            Ok(location_routing::solve_with_reason(problem, heuristic, start, control).map(solved))
        }
        (Heuristic::Storage(heuristic), Problem::StorageNetwork(problem)) => {
            Ok(storage_network::solve_with_reason(problem, heuristic, start, control).map(solved))
        }
        (Heuristic::Plants(heuristic), Problem::PlantSiting(problem)) => {
            Ok(plant_siting::solve_with_reason(problem, heuristic, start, control).map(solved))
        }
        (Heuristic::Routing(_) | Heuristic::Storage(_) | Heuristic::Plants(_), _) => {
            Err(method.is_not_for(problem.kind()))
        }
    }
}
