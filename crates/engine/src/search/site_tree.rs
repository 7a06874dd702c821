//! Finding the sites near a place, in a problem that has too many pairs to price them all.

use agrinet_model::{MAX_PAIRS, Network, Place, SiteId};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The sources keep about this many pairs in all, but each at least this many.
const KEPT_PAIRS: usize = 3_000_000;
const LEAST_NEAR_SITES: usize = 128;

pub(crate) struct SiteTree<'a> {
    network: &'a Network,
    tree: RTree<GeomWithData<[f64; 3], SiteId>>,
    count: usize,
}

impl<'a> SiteTree<'a> {
    /// `None` if all pairs fit a table. Only a problem by position can have more.
    pub(crate) fn of(network: &'a Network) -> Option<Self> {
        Self::beyond(network, network.sources().len() * network.sites().len() > MAX_PAIRS)
    }

    /// `None` unless the problem `is_large` and by position.
    pub(crate) fn beyond(network: &'a Network, is_large: bool) -> Option<Self> {
        is_large.then(|| Self::keeping(network, (KEPT_PAIRS / network.sources().len()).max(LEAST_NEAR_SITES)))?
    }

    /// With `count` sites for each source. `None` unless the distances come from positions.
    pub(crate) fn keeping(network: &'a Network, count: usize) -> Option<Self> {
        let site = |site| Some(GeomWithData::new(network.position(site)?.in_space(), site));
        let tree = RTree::bulk_load(network.site_ids().map(site).collect::<Option<_>>()?);
        network.is_geometric().then_some(Self { network, tree, count })
    }

    /// All sites, the nearest to a place first.
    pub(crate) fn nearest(&self, place: impl Into<Place>) -> impl Iterator<Item = SiteId> {
        let point = self.network.position(place).map_or([0.0; 3], |position| position.in_space());
        self.tree.nearest_neighbor_iter(point).map(|site| site.data)
    }

    /// The sites that a place keeps, and the nearest of the others.
    pub(crate) fn around(&self, place: impl Into<Place>) -> (Vec<usize>, Option<SiteId>) {
        let mut nearest = self.nearest(place);
        (nearest.by_ref().take(self.count).map(SiteId::index).collect(), nearest.next())
    }
}
