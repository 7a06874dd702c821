//! The methods that are models for HiGHS.

use std::ops::RangeInclusive;

use agrinet_engine::Auto;
use agrinet_metaheuristics::{Control, StopReason};
use agrinet_milp::clustering::ClusterModel;
use agrinet_milp::{Formulation, Settings};
use agrinet_model::{
    Assignment, Decisions, Harvest, Plan, Problem, Programme, Provenance, Selection, Status, TransportView,
};

use crate::approach::Exact;
use crate::session::Session;
use crate::{Error, Options, Solved};

/// The share of a time limit that a clustering model leaves for touring its clusters.
const TOURING_SHARE: f64 = 0.05;
/// Routing problems of this size go to branch and price first.
const PRICED_SOURCES: RangeInclusive<usize> = 13..=128;
/// The shares of what is left for finding a plan and for proving it, in two rounds. The model on arcs gets the rest, since
/// only it has every rule.
const PRICING_SHARES: [(f64, f64); 2] = [(0.03, 0.15), (0.1, 0.9)];
/// With more sources that model has no chance of a proof that branch and price has missed.
const ARC_SOURCES: usize = 20;
/// When effort is counted in nodes, each buys so many iterations of the engine, up to about an hour's worth.
const STEPS_PER_NODE: u64 = 1_000;
const MOST_STEPS: u64 = 1_000_000_000;

pub(crate) fn infeasible(problem: &Problem) -> Error {
    let mut why = "the exact solver proved that no plan keeps all the limits together, although each passes a quick test by itself; loosen a capacity, a count or a length".to_owned();
    if let Problem::StorageNetwork(storages) = problem
        && problem
            .seasons()
            .iter()
            .map(Harvest::problem)
            .chain([problem])
            .any(|version| storages.route_capacity() < version.network().total_supply())
    {
        why += ", or set `fleet.repeat = true` to drive each route as often as its load needs";
    }
    Error::Infeasible(why)
}

/// The limits for this share of the time that is left. `nodes` turns iterations into nodes.
pub(crate) fn settings(session: &Session<'_>, share: f64, nodes: impl Fn(u64) -> u64) -> Settings {
    let settings = Settings::new().observer(session.listener()).bound_observer(session.bound_listener());
    match session.options.iterations {
        Some(iterations) => settings.interrupt(session.interrupt.clone()).nodes(nodes(iterations)),
        None => settings.interrupt(session.interrupt.after_share(share)),
    }
}

/// HiGHS's choice among listed routes. It is only a help to the bound, so a failure is no error.
pub(crate) fn select(programme: &Programme, control: &Control) -> Option<Selection> {
    let settings = Settings::new().interrupt(control.interrupt());
    agrinet_milp::select(programme, &control.iteration_limit().into_iter().fold(settings, Settings::nodes)).ok()
}

pub(crate) fn solve(problem: &Problem, model: Exact, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    let formulation = match model {
        Exact::Tight => Formulation::Tight,
        Exact::Published => Formulation::Published,
        Exact::Cvrpc => return cluster_and_tour(problem, ClusterModel::Cvrpc, session),
        Exact::CvrpcRelaxed => return cluster_and_tour(problem, ClusterModel::CvrpcRelaxed, session),
        Exact::Scvrp => return cluster_and_tour(problem, ClusterModel::Scvrp, session),
    };
    let priced =
        if model == Exact::Tight && suits_pricing(problem) { branch_and_price(problem, session) } else { None };
    // Nodes set no limit on time, and one node of a large model on arcs can take minutes.
    let is_hopeless = session.options.iterations.is_some() && problem.network().sources().len() > ARC_SOURCES;
    if priced.as_ref().is_some_and(|plan| plan.status() == Status::Optimal || is_hopeless || session.interrupt.is_due())
    {
        return Ok(priced);
    }
    let start = priced.as_ref().map(Plan::decisions).or(session.options.start.as_ref());
    let settings = start.into_iter().cloned().fold(settings(session, 1.0, |nodes| nodes), Settings::start);
    let solved = agrinet_milp::solve(problem, formulation, &settings)?;
    let bound = priced.as_ref().and_then(Plan::bound).unwrap_or(f64::NEG_INFINITY);
    if solved.is_infeasible { Err(infeasible(problem)) } else { Ok(solved.plan.map(|plan| plan.with_bound(bound))) }
}

/// Whether the problem has routes of one fleet, too many to list them all, and few enough to list those near a bound.
fn suits_pricing(problem: &Problem) -> bool {
    problem.has_fleet_at_sources()
        && problem.seasons().is_empty()
        && PRICED_SOURCES.contains(&problem.network().sources().len())
}

/// A plan from the engine, with the bound of its tree, whose leaves HiGHS solves.
fn branch_and_price(problem: &Problem, session: &Session<'_>) -> Option<Plan> {
    let iterations = session.options.iterations.map(|nodes| nodes.saturating_mul(STEPS_PER_NODE).min(MOST_STEPS));
    let options = &Options { iterations, ..session.options.clone() };
    let session = session.under(options);
    let mut auto = Auto::new(problem, &session.stage(1.0));
    auto.listen_for_bounds(session.bound_listener());
    auto.close_with(select);
    if let Some(start) = &options.start {
        auto.start_from(start.clone());
    }
    for (searching, proving) in PRICING_SHARES {
        auto.search(&session.observed_stage(searching));
        auto.raise_bound(&session.stage(proving));
    }
    auto.best().cloned()
}

/// The plan of an exact method with why it ended, unless that was a proof.
pub(crate) fn account(plan: Plan, session: &Session<'_>) -> Solved {
    let options = session.options;
    // A model stops a little before the limit if something is left to do after it.
    let time_left = session.interrupt.time_left().zip(options.time_allowed());
    let is_time_up = time_left.is_some_and(|(left, allowed)| left <= allowed.mul_f64(TOURING_SHARE));
    let reason = if plan.provenance().model_solved == Some(true) {
        StopReason::Exhausted
    } else if let Some(reason) = session.interrupt.reason() {
        reason
    } else if options.iterations.is_some() {
        StopReason::Iterations
    } else if is_time_up {
        StopReason::TimeLimit
    } else {
        StopReason::Exhausted
    };
    Solved::new(plan, reason)
}

/// The paper's procedure: a model forms the clusters, and the TSP post-processor tours them.
fn cluster_and_tour(problem: &Problem, model: ClusterModel, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    let Problem::Clustering(clustering) = problem else {
        return Err(session.options.method.is_not_for(problem.kind()));
    };
    let network = clustering.network();
    let clustered =
        agrinet_milp::clustering::cluster(clustering, model, &settings(session, 1.0 - TOURING_SHARE, |nodes| nodes))?;
    // Only for stars does a model without a solution prove that the problem has none.
    let is_the_problem = match clustering.transport().view() {
        TransportView::Star => model == ClusterModel::Scvrp,
        TransportView::Tour => false,
    };
    if clustered.is_infeasible && is_the_problem {
        return Err(infeasible(problem));
    }
    let Some(clusters) = clustered.clusters else { return Ok(None) };
    let mut decisions = Decisions::default();
    decisions.open = network.site_ids().collect();
    decisions.assignments = network
        .source_ids()
        .zip(&clusters.centres)
        .map(|(source, &site)| Assignment::new(source, site, network.supply(source)))
        .collect();
    decisions.routes = match clustering.transport().view() {
        TransportView::Tour => {
            let control = session.interrupt.nested(session.options.seed);
            agrinet_engine::tour_clusters(problem, &clusters.centres, &control).unwrap_or_default()
        }
        TransportView::Star => Vec::new(),
    };
    let mut provenance = Provenance::default();
    (provenance.model_objective, provenance.model_solved) = (Some(clusters.distance), Some(clusters.is_optimal));
    Ok(Plan::new(problem, decisions).ok().map(|plan| plan.with_provenance(provenance)))
}
