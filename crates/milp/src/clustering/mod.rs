//! Clustering: the models of Phonin, Likasiri and Dankrakul (2017). For the problem's own objective, see
//! [`solve`](crate::solve).

mod paths;
mod tight;

use agrinet_model::clustering::Clustering;
use agrinet_model::{Limits, Place, SiteId};

pub(crate) use tight::{stars, tours};

use crate::blocks::Allocation;
use crate::layer::{End, Model, Point, require_size};
use crate::{Error, Settings};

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

/// Solves one of the paper's models.
///
/// # Errors
/// A key that the model cannot express, or a model beyond the size limit.
pub fn cluster(problem: &Clustering, which: ClusterModel, settings: &Settings) -> Result<Clustered, Error> {
    let (network, fleet) = (problem.network(), problem.fleet());
    let is_star = which == ClusterModel::Scvrp;
    let lacks_roads =
        || !is_star && !network.knows_distances(&network.source_ids().map(Place::from).collect::<Vec<_>>());
    require_size(network.sites().len() * network.sources().len())?;
    let members = |site| network.source_ids().filter(|&source| problem.may_join(source, site)).count();
    require_size(network.site_ids().filter(|_| !is_star).map(|site| (members(site) + 2).pow(2)).sum())?;
    for (key, is_in_the_way) in [
        ("open_sites", !network.open_sites().contains(network.sites().len())),
        ("fleet.max_route_length", fleet.max_route_length.is_some()),
        ("fleet.routes", fleet.routes != Limits::default()),
        ("transport: star, without distances between the sources", lacks_roads()),
    ] {
        if is_in_the_way {
            return Err(Error::Unsupported(key));
        }
    }

    // (4), (5) and (7) to (9); for stars (17) to (21).
    let mut model = Model::default();
    // These answers reach the checker only after touring, too late to solve again if they used HiGHS's slack.
    model.is_strict = true;
    let cost = |source, site| {
        if is_star { network.distance(source, site) } else { Some(0.0) }.filter(|_| problem.may_join(source, site))
    };
    let allocation = Allocation::new(&mut model, network, false, |_| 0.0, cost);
    allocation.open.iter().for_each(|&open| model.fix(open, 1.0));
    allocation.respect_capacities(&mut model, &allocation.capacities(f64::INFINITY));

    let settings = settings.unobserved();
    if !is_star {
        return paths::solve(model, network, &allocation, which == ClusterModel::Cvrpc, &settings);
    }
    let answer = model.solve(&settings)?;
    let clusters = answer.point.map(|point| {
        let centres = centres(&allocation, &point);
        let distance =
            network.source_ids().zip(&centres).filter_map(|(source, &site)| network.distance(source, site)).sum();
        Clusters { centres, distance, is_optimal: answer.end == End::Optimal }
    });
    Ok(Clustered { clusters, is_infeasible: answer.end == End::Infeasible })
}

fn centres(allocation: &Allocation<'_>, point: &Point) -> Vec<SiteId> {
    allocation.decisions(point).assignments.iter().map(|sent| sent.site).collect()
}
