//! The paper's procedure: a model forms the clusters, and each is then toured.

use agrinet::clustering::Clustering;
use agrinet::metaheuristics::Control;
use agrinet::milp::Settings;
use agrinet::milp::clustering::{ClusterModel, Clusters, cluster};
use agrinet::{Assignment, Decisions, Method, Plan, Problem};
use agrinet_examples::{Effort, Fallible, counted};

use crate::start;

/// One of the paper's four models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Cvrpc,
    Relaxed,
    Radius,
    Scvrp,
}

/// A model's clusters, and their tours.
pub(crate) struct Toured {
    pub(crate) clusters: Clusters,
    pub(crate) plan: Plan,
}

/// The most branch-and-bound nodes of one solve, and the most small models of a decomposition.
pub(crate) fn nodes(effort: Effort) -> u64 {
    effort.pick(20, 50, 50)
}

fn auto_steps(problem: &Clustering, effort: Effort) -> u64 {
    problem.network().sources().len() as u64 * effort.pick(100, 1_000, 1_000)
}

impl Model {
    pub(crate) fn name(self) -> &'static str {
        ["CVRPC", "Relaxed", "Radius", "SCVRP"][self as usize]
    }

    pub(crate) fn solve(self, problem: &Clustering, radius: f64, effort: Effort) -> Fallible<Toured> {
        let limited = if self == Self::Radius { &problem.to_builder().radius(radius).build()? } else { problem };
        let settings = Settings::new().nodes(nodes(effort));
        let stars = || cluster(limited, ClusterModel::Scvrp, &settings);
        let clusters = match self {
            Self::Cvrpc => {
                let stars = stars()?.clusters.ok_or("SCVRP found no clusters to start from")?;
                let steps = stars.centres.len() as u64 * effort.pick(1_000, 50_000, 200_000);
                let start = start::open_paths(problem, &stars.centres, steps);
                cluster(problem, ClusterModel::Cvrpc, &settings.clone().start(start))?.clusters
            }
            Self::Relaxed | Self::Radius => cluster(limited, ClusterModel::CvrpcRelaxed, &settings)?.clusters,
            Self::Scvrp => stars()?.clusters,
        };
        tour(problem, clusters.ok_or_else(|| format!("{} found no clusters", self.name()))?)
    }
}

fn tour(problem: &Clustering, clusters: Clusters) -> Fallible<Toured> {
    let network = problem.network();
    let whole = Problem::from(problem.clone());
    let mut decisions = Decisions::default();
    decisions.open = network.site_ids().collect();
    let sent = network.source_ids().zip(&clusters.centres);
    decisions.assignments =
        sent.map(|(field, &centre)| Assignment::new(field, centre, network.supply(field))).collect();
    decisions.routes =
        agrinet::solvers::tour_clusters(&whole, &clusters.centres, &Control::new()).ok_or("no tour was found")?;
    let plan = Plan::new(&whole, decisions).map_err(|report| report.to_string())?;
    Ok(Toured { clusters, plan })
}

/// The shortest tours that our own solver finds.
pub(crate) fn auto(problem: &Clustering, effort: Effort) -> Fallible<Plan> {
    Ok(agrinet::solve(&problem.clone().into(), &counted(Method::Auto, auto_steps(problem, effort)))?)
}
