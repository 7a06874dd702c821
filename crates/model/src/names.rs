//! From the id that a place has in files to its index.

use std::collections::HashMap;

use crate::{FacilityId, GarageId, MarketId, Network, SiteId, SourceId};

/// An id is unique only in its own list, so each list has its own map.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    sources: HashMap<String, SourceId>,
    sites: HashMap<String, SiteId>,
    facilities: HashMap<String, FacilityId>,
    markets: HashMap<String, MarketId>,
    garages: HashMap<String, GarageId>,
}

impl Network {
    /// The source with exactly this id: the inverse of [`id`](Self::id). The first look-up builds an index, and later
    /// ones take constant time.
    ///
    /// ```
    /// use agrinet_model::clustering::Clustering;
    /// use agrinet_model::{Position, Source};
    ///
    /// let farm = Source::new("Ban Mai", 2.5).with_position(Position::xy(0.0, 0.0));
    /// let problem = Clustering::builder().sources([farm]).build()?;
    /// let network = problem.network();
    /// assert_eq!(network.find_source("Ban Mai").map(|source| network.supply(source)), Some(2.5));
    /// assert_eq!(network.find_site("Ban Mai"), None);
    /// # Ok::<(), agrinet_model::Invalid>(())
    /// ```
    pub fn find_source(&self, id: &str) -> Option<SourceId> {
        self.names().sources.get(id).copied()
    }

    /// The site with exactly this id.
    pub fn find_site(&self, id: &str) -> Option<SiteId> {
        self.names().sites.get(id).copied()
    }

    /// The facility with exactly this id.
    pub fn find_facility(&self, id: &str) -> Option<FacilityId> {
        self.names().facilities.get(id).copied()
    }

    /// The market with exactly this id.
    pub fn find_market(&self, id: &str) -> Option<MarketId> {
        self.names().markets.get(id).copied()
    }

    /// The garage with exactly this id.
    pub fn find_garage(&self, id: &str) -> Option<GarageId> {
        self.names().garages.get(id).copied()
    }

    fn names(&self) -> &Names {
        self.names.get_or_init(|| Names {
            sources: self.source_ids().map(|source| (self.id(source).to_owned(), source)).collect(),
            sites: self.site_ids().map(|site| (self.id(site).to_owned(), site)).collect(),
            facilities: self.facility_ids().map(|facility| (self.id(facility).to_owned(), facility)).collect(),
            markets: self.market_ids().map(|market| (self.id(market).to_owned(), market)).collect(),
            garages: self.garage_ids().map(|garage| (self.id(garage).to_owned(), garage)).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::{plant_siting, storage_network};

    #[test]
    fn every_place_is_found_by_its_id_and_only_in_its_own_list() {
        let storages = storage_network::Generator::new(6, 3).generate(1).unwrap();
        let plants = plant_siting::Generator::new(6, 3, 2).generate(1).unwrap();
        for network in [storages.network(), plants.network()] {
            assert!(network.source_ids().all(|source| network.find_source(network.id(source)) == Some(source)));
            assert!(network.site_ids().all(|site| network.find_site(network.id(site)) == Some(site)));
            assert!(network.facility_ids().all(|base| network.find_facility(network.id(base)) == Some(base)));
            assert!(network.market_ids().all(|market| network.find_market(network.id(market)) == Some(market)));
            assert_eq!(network.find_facility(&network.sources()[0].id), None);
            assert_eq!(network.find_source(""), None);
        }
    }
}
