//! The methods that are models for HiGHS.

use agrinet_milp::clustering::ClusterModel;
use agrinet_milp::{Formulation, Settings};
use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::{Assignment, Decisions, Plan, Problem, Provenance};

use crate::session::Session;
use crate::{Error, Method};

/// The share of a time limit that a clustering model leaves for touring its clusters.
const TOURING_SHARE: f64 = 0.05;

pub(crate) fn infeasible() -> Error {
    Error::Infeasible("the exact solver proved that no plan keeps all the limits together, although each passes a quick test by itself; loosen a capacity, a count or a length".to_owned())
}

/// The limits for this share of the time that is left. `nodes` turns iterations into nodes.
pub(crate) fn settings(session: &Session<'_>, share: f64, nodes: impl Fn(u64) -> u64) -> Settings {
    let settings = Settings::new().observer(session.listener());
    match session.options.iterations {
        Some(iterations) => settings.interrupt(session.interrupt.clone()).nodes(nodes(iterations)),
        None => settings.interrupt(session.interrupt.after_share(share)),
    }
}

pub(crate) fn solve(problem: &Problem, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    let formulation = match (session.options.method, problem) {
        (Method::Cvrpc, Problem::Clustering(problem)) => {
            return cluster_and_tour(problem, ClusterModel::Cvrpc, session);
        }
        (Method::CvrpcRelaxed, Problem::Clustering(problem)) => {
            return cluster_and_tour(problem, ClusterModel::CvrpcRelaxed, session);
        }
        (Method::Scvrp, Problem::Clustering(problem)) => {
            return cluster_and_tour(problem, ClusterModel::Scvrp, session);
        }
        (Method::MilpPublished, _) => Formulation::Published,
        _ => Formulation::Tight,
    };
    let settings = session.options.start.iter().cloned().fold(settings(session, 1.0, |nodes| nodes), Settings::start);
    let solved = agrinet_milp::solve(problem, formulation, &settings)?;
    if solved.is_infeasible { Err(infeasible()) } else { Ok(solved.plan) }
}

/// The paper's procedure: a model forms the clusters, and the TSP post-processor tours them.
fn cluster_and_tour(
    clustering: &Clustering,
    model: ClusterModel,
    session: &Session<'_>,
) -> Result<Option<Plan>, Error> {
    let (problem, network) = (Problem::from(clustering.clone()), clustering.network());
    let clustered =
        agrinet_milp::clustering::cluster(clustering, model, &settings(session, 1.0 - TOURING_SHARE, |nodes| nodes))?;
    // Only for stars does a model without a solution prove that the problem has none.
    if clustered.is_infeasible && clustering.transport() == Transport::Star && model == ClusterModel::Scvrp {
        return Err(infeasible());
    }
    let Some(clusters) = clustered.clusters else { return Ok(None) };
    let mut decisions = Decisions::default();
    decisions.open = network.site_ids().collect();
    decisions.assignments = network
        .source_ids()
        .zip(&clusters.centres)
        .map(|(source, &site)| Assignment::new(source, site, network.supply(source)))
        .collect();
    if clustering.transport() == Transport::Tour {
        decisions.routes = agrinet_solvers::tour_clusters(
            &problem,
            &clusters.centres,
            &session.interrupt.nested(session.options.seed),
        )
        .unwrap_or_default();
    }
    let mut provenance = Provenance::default();
    (provenance.model_objective, provenance.model_solved) = (Some(clusters.distance), Some(clusters.is_optimal));
    Ok(Plan::new(&problem, decisions).ok().map(|plan| plan.with_provenance(provenance)))
}
