//! Finding the sites near a source, in a star that has too many pairs to price them all.

use agrinet_model::clustering::Clustering;
use agrinet_model::{MAX_PAIRS, SiteId, SourceId};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::assignment::far::Neighbourhood;

/// The sources keep about this many pairs in all, but each at least this many.
const KEPT_PAIRS: usize = 3_000_000;
const LEAST_NEAR_SITES: usize = 128;

pub(crate) struct SiteTree<'a> {
    problem: &'a Clustering,
    sources: Vec<[f64; 3]>,
    tree: RTree<GeomWithData<[f64; 3], SiteId>>,
    count: usize,
}

impl<'a> SiteTree<'a> {
    /// `None` if all pairs fit a table. Only a star by position can have more.
    pub(super) fn of(problem: &'a Clustering) -> Option<Self> {
        let network = problem.network();
        let sources = network.sources().len();
        if sources * network.sites().len() <= MAX_PAIRS {
            return None;
        }
        Self::keeping(problem, (KEPT_PAIRS / sources).max(LEAST_NEAR_SITES))
    }

    /// With `count` sites for each source. `None` unless the distances come from positions.
    pub(crate) fn keeping(problem: &'a Clustering, count: usize) -> Option<Self> {
        let network = problem.network();
        let source = |source| Some(network.position(source)?.in_space());
        let site = |site| Some(GeomWithData::new(network.position(site)?.in_space(), site));
        let sources = network.source_ids().map(source).collect::<Option<_>>()?;
        let tree = RTree::bulk_load(network.site_ids().map(site).collect::<Option<_>>()?);
        network.is_geometric().then_some(Self { problem, sources, tree, count })
    }

    /// A delivery costs no less for going further, and a radius that bars one site bars all beyond it.
    pub(super) fn neighbourhood(&self, source: SourceId) -> Neighbourhood {
        let mut nearest = self.tree.nearest_neighbor_iter(self.sources[source.index()]).map(|site| site.data);
        let sites = nearest.by_ref().take(self.count).map(SiteId::index).collect();
        let horizon = nearest.next().and_then(|site| self.problem.delivery(source, site));
        Neighbourhood { sites, horizon: horizon.unwrap_or(f64::INFINITY) }
    }
}
