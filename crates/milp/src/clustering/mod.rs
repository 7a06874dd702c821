//! Clustering: the models of Phonin, Likasiri and Dankrakul (2017). For the problem's own objective, see
//! [`solve`](crate::solve).

mod nodes;
mod packing;
mod paths;
mod relaxed;
mod tight;

use agrinet_model::clustering::Clustering;
use agrinet_model::{Feature, Place, SiteId, SourceId};

pub(crate) use tight::{stars, tours};

use self::nodes::{Nodes, Piece};
use self::relaxed::Decomposed;
use crate::blocks::Allocation;
use crate::layer::{End, Model, Point, require_size};
use crate::{Error, Settings, handled};

/// One of the paper's models. Each opens every centre and keeps the problem's `radius`, which makes the relaxed model
/// the paper's fourth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClusterModel {
    /// Equations (1) to (14): one open path through each cluster, with the centre anywhere on it.
    Cvrpc,
    /// The same without (12), so that subtours are allowed.
    CvrpcRelaxed,
    /// Equations (15) to (22): stars.
    Scvrp,
}

/// The clusters that a model chose. They are not yet a plan: each must still be toured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clusters {
    /// Each source's centre.
    pub centres: Vec<SiteId>,
    /// The model's own objective, which the paper calls the original distance.
    pub distance: f64,
    /// Whether that is the model's optimum.
    pub is_optimal: bool,
    /// A value that the model's objective cannot go below.
    pub bound: f64,
}

impl Clusters {
    fn optimal(centres: Vec<SiteId>, distance: f64) -> Self {
        Self { centres, distance, is_optimal: true, bound: distance }
    }

    fn unproved(centres: Vec<SiteId>, distance: f64) -> Self {
        Self { centres, distance, is_optimal: false, bound: 0.0 }
    }

    /// A bound that these very clusters undercut is no proof, and is dropped.
    fn with_bound(self, bound: f64) -> Self {
        if bound <= self.distance { Self { bound: bound.max(self.bound), ..self } } else { self }
    }
}

/// How solving one of the paper's models ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clustered {
    /// The best clusters found.
    pub clusters: Option<Clusters>,
    /// Whether the model is proved to have none.
    pub is_infeasible: bool,
}

/// Solves one of the paper's models. The two models of paths take a start from the settings: each of its tours, less
/// the longest leg, is a path. It need not keep the problem's other rules, and is passed over if it breaks the model's.
///
/// # Errors
/// A key that the model cannot express, or a model beyond the size limit.
pub fn cluster(problem: &Clustering, which: ClusterModel, settings: &Settings) -> Result<Clustered, Error> {
    let network = problem.network();
    require_size(network.sites().len() * network.sources().len())?;
    // Every centre opens, so the limits on their number must allow that.
    if !network.open_sites().contains(network.sites().len()) {
        return Err(Error::Unsupported(Feature::OpenSites.key()));
    }
    handled::require(problem.features(), handled::PUBLISHED_CLUSTERS)?;

    let solve_paths = match which {
        ClusterModel::Scvrp => return star_clusters(problem, settings),
        ClusterModel::Cvrpc => connected_clusters,
        ClusterModel::CvrpcRelaxed => relaxed_clusters,
    };
    if !network.knows_distances(&network.source_ids().map(Place::from).collect::<Vec<_>>()) {
        return Err(Error::Unsupported("transport: star, without distances between the sources"));
    }
    let nodes = Nodes::new(problem);
    let start = settings.start.as_ref().and_then(|start| nodes.open_paths(start));
    solve_paths(problem, &nodes, start.as_deref(), settings)
}

fn connected_clusters(
    problem: &Clustering,
    nodes: &Nodes<'_>,
    start: Option<&[Piece]>,
    settings: &Settings,
) -> Result<Clustered, Error> {
    by_routes(problem, nodes, true, start, settings)
}

fn relaxed_clusters(
    problem: &Clustering,
    nodes: &Nodes<'_>,
    start: Option<&[Piece]>,
    settings: &Settings,
) -> Result<Clustered, Error> {
    let Decomposed { end, best, bound, gave_up } = relaxed::solve(nodes, settings)?;
    if end != End::Stopped {
        let clusters = best.map(|best| Clusters::optimal(best.centres, best.distance));
        return Ok(Clustered { is_infeasible: clusters.is_none(), clusters });
    }
    let mut found: Vec<Clusters> = best.into_iter().chain(start.map(|start| nodes.path_clusters(start))).collect();
    if gave_up {
        match by_routes(problem, nodes, false, start, settings) {
            Ok(Clustered { clusters: Some(clusters), .. }) => found.insert(0, clusters),
            other if found.is_empty() => return other,
            _ => {}
        }
    }
    let best = found.into_iter().min_by(|a, b| a.distance.total_cmp(&b.distance));
    Ok(Clustered { clusters: best.map(|best| best.with_bound(bound)), is_infeasible: false })
}

/// (4), (5) and (7) to (9); for stars (17) to (21).
fn allocate<'a>(
    model: &mut Model,
    problem: &'a Clustering,
    cost: impl Fn(SourceId, SiteId) -> Option<f64>,
) -> Allocation<'a> {
    // These answers reach the checker only after touring, too late to solve again if they used HiGHS's slack.
    model.is_strict = true;
    let allowed = |source, site| cost(source, site).filter(|_| problem.may_join(source, site));
    let allocation = Allocation::new(model, problem.network(), false, |_| 0.0, allowed);
    allocation.open.iter().for_each(|&open| model.fix(open, 1.0));
    allocation.respect_capacities(model, &allocation.capacities(f64::INFINITY));
    allocation
}

/// The paper's own form, with the arcs of each route apart.
fn by_routes(
    problem: &Clustering,
    nodes: &Nodes<'_>,
    connected: bool,
    start: Option<&[Piece]>,
    settings: &Settings,
) -> Result<Clustered, Error> {
    require_size(nodes.route_arcs())?;
    let mut model = Model::default();
    let allocation = allocate(&mut model, problem, |_, _| Some(0.0));
    paths::solve(model, nodes, &allocation, connected, start, settings)
}

fn star_clusters(problem: &Clustering, settings: &Settings) -> Result<Clustered, Error> {
    let network = problem.network();
    let mut model = Model::default();
    let allocation = allocate(&mut model, problem, |source, site| network.distance(source, site));
    let answer = model.solve(settings)?;
    let clusters = answer.point.map(|point| {
        let centres = centres(&allocation, &point);
        let distance =
            network.source_ids().zip(&centres).filter_map(|(source, &site)| network.distance(source, site)).sum();
        match answer.end {
            End::Optimal => Clusters::optimal(centres, distance),
            End::Infeasible | End::Stopped => Clusters::unproved(centres, distance).with_bound(answer.bound),
        }
    });
    Ok(Clustered { clusters, is_infeasible: answer.end == End::Infeasible })
}

fn centres(allocation: &Allocation<'_>, point: &Point) -> Vec<SiteId> {
    allocation.decisions(point).assignments.iter().map(|sent| sent.site).collect()
}
