//! Validation of the keys that only plant siting has.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Feedstock, MAX_FEEDSTOCKS, PlantSiting, PlantSitingBuilder};
use crate::fault::{Faults, Owner};
use crate::network::Parts;
use crate::pair_table::{self, PairTable};
use crate::{Figure, Invalid, MAX_PAIRS, Network, Source};

/// The most designs over all sites; with many sources, sources × designs is limited to twice the usual pairs.
const MAX_BUILDS: usize = 10_000;
const MAX_BUILDS_BY_POSITION: usize = 60_000;

impl PlantSitingBuilder {
    /// Validates the data.
    ///
    /// # Errors
    /// Every fault found, up to a cap.
    pub fn build(self) -> Result<PlantSiting, Invalid> {
        let mut faults = Faults::default();
        let network = Network::new(Parts { markets: &self.markets, ..self.parts() }, &mut faults)?;
        self.validate_coefficients(&mut faults);
        self.validate_feedstocks(&mut faults);
        self.validate_designs(&mut faults);
        let feedstock_of = self.resolve_feedstocks(&mut faults);
        let people = self.merge_exposure(&mut faults);
        faults.finish()?;
        network.require_distances(network.source_ids(), network.site_ids(), &mut faults);
        network.require_distances(network.site_ids(), network.market_ids(), &mut faults);
        self.require_exposure(&network, &people, &mut faults);
        faults.finish()?;
        let network = self.with_harvests(network)?;
        let feedstocks =
            if self.feedstocks.is_empty() { vec![Feedstock::new("feedstock", 1.0)] } else { self.feedstocks.clone() };
        Ok(PlantSiting {
            spec: Arc::new(self),
            network: Arc::new(network),
            feedstocks: feedstocks.into(),
            feedstock_of: feedstock_of.into(),
            people: Arc::new(people),
        })
    }

    fn validate_coefficients(&self, faults: &mut Faults) {
        if self.markets.is_empty() {
            faults.add(Owner::Root, "markets", "the plants need at least one market");
        }
        faults.positive(Owner::Root, "max_markets", self.max_markets.map(|count| count as f64));
        for (name, haulage) in [("inbound", self.inbound), ("outbound", self.outbound)] {
            faults.non_negative(Owner::Object(name), "cost", haulage.cost);
            faults.finite(Owner::Object(name), "emissions", haulage.emissions);
        }
        for (name, factors) in [("weights", self.weights), ("prices", self.prices)] {
            for (key, factor) in ["cost", "emissions", "risk"].into_iter().zip(factors.unwrap_or_default().to_array()) {
                faults.non_negative(Owner::Object(name), key, factor);
            }
        }
        faults.non_negative(Owner::Object("exposure"), "people_per_distance", self.exposure.people_per_distance);
        if let Some(scale) = self.scale_cost {
            let owner = Owner::Object("scale_cost");
            faults.non_negative(owner, "base_cost", scale.base_cost);
            faults.positive(owner, "base_size", scale.base_size);
            faults.positive(owner, "exponent", scale.exponent);
            if scale.exponent > 1.0 {
                let exponent = Figure(scale.exponent);
                faults.add(owner, "exponent", format_args!("{exponent} is above 1, which is no economy of scale"));
            }
        }
    }

    fn validate_feedstocks(&self, faults: &mut Faults) {
        if self.feedstocks.len() > MAX_FEEDSTOCKS {
            let count = self.feedstocks.len();
            faults.add(
                Owner::Root,
                "feedstocks",
                format_args!("{count} are beyond the size limit of {MAX_FEEDSTOCKS}"),
            );
        }
        faults.unique_ids("feedstocks", self.feedstocks.iter().map(|feedstock| feedstock.id.as_str()));
        for (index, feedstock) in self.feedstocks.iter().enumerate() {
            let owner = Owner::Item { list: "feedstocks", index, id: &feedstock.id };
            faults.non_negative(owner, "price", feedstock.price);
            faults.non_negative(owner, "yield", feedstock.output);
            faults.finite(owner, "emissions", feedstock.emissions);
        }
    }

    fn find_feedstock(&self, id: &str, owner: Owner<'_>, key: &str, faults: &mut Faults) -> usize {
        self.feedstocks.iter().take(MAX_FEEDSTOCKS).position(|feedstock| feedstock.id == id).unwrap_or_else(|| {
            faults.add(owner, key, format_args!("unknown feedstock \"{id}\""));
            0
        })
    }

    fn validate_designs(&self, faults: &mut Faults) {
        let builds: usize = self.sites.iter().map(|site| site.designs.len().max(1)).sum();
        let by_tables = MAX_BUILDS.min(2 * MAX_PAIRS / self.sources.len().max(1));
        let limit = if self.parts().is_by_position() { MAX_BUILDS_BY_POSITION } else { by_tables };
        if builds > limit {
            return faults.add(
                Owner::Root,
                "sites",
                format_args!("{builds} designs in all are beyond the size limit of {limit}"),
            );
        }
        for (site, designs) in self.sites.iter().map(|site| &site.designs).enumerate() {
            let list = &format!("sites[{site}].designs");
            faults.unique_ids(list, designs.iter().map(|design| design.id.as_str()));
            for (index, design) in designs.iter().enumerate() {
                let owner = Owner::Item { list, index, id: &design.id };
                faults.non_negative(owner, "capacity", design.capacity);
                faults.non_negative(owner, "opening_cost", design.opening_cost);
                for id in design.feedstocks.iter().flatten() {
                    self.find_feedstock(id, owner, "feedstocks", faults);
                }
            }
        }
    }

    fn resolve_feedstocks(&self, faults: &mut Faults) -> Vec<usize> {
        let resolve = |(index, source): (usize, &Source)| {
            let owner = Owner::Item { list: "sources", index, id: &source.id };
            if source.feedstock.is_none() && self.feedstocks.len() > 1 {
                faults.add(owner, "feedstock", "`feedstock` is missing, and there are several to choose from");
            }
            source.feedstock.as_ref().map_or(0, |id| self.find_feedstock(id, owner, "feedstock", faults))
        };
        self.sources.iter().enumerate().map(resolve).collect()
    }

    /// Nodes are the sites and then the markets: two sites at one source may have different links.
    fn merge_exposure(&self, faults: &mut Faults) -> PairTable {
        let sites: HashMap<&str, usize> = self.sites.iter().map(|site| site.id.as_str()).zip(0..).collect();
        let markets: HashMap<&str, usize> =
            self.markets.iter().map(|market| market.id.as_str()).zip(self.sites.len()..).collect();
        let site = |id: &str| sites.get(id).copied().ok_or_else(|| format!("unknown site \"{id}\""));
        let market = |id: &str| markets.get(id).copied().ok_or_else(|| format!("unknown market \"{id}\""));
        let nodes = self.sites.len() + self.markets.len();
        PairTable::merge(
            "exposure.tables",
            &self.exposure.tables,
            nodes,
            [&site, &market],
            pair_table::non_negative,
            faults,
        )
    }

    fn require_exposure(&self, network: &Network, people: &PairTable, faults: &mut Faults) {
        if self.exposure.tables.is_empty() || self.exposure.people_per_distance.is_some() {
            return;
        }
        for (site, market) in network.site_ids().flat_map(|site| network.market_ids().map(move |market| (site, market)))
        {
            if faults.is_full() {
                return;
            } else if people.get(site.index(), self.sites.len() + market.index()).is_none()
                && network.distance(site, market).is_some()
            {
                let (site, market) = (network.describe(site), network.describe(market));
                let message = format_args!(
                    "no table gives the people between {site} and {market}, and `people_per_distance` is not set"
                );
                faults.add(Owner::Object("exposure"), "tables", message);
            }
        }
    }
}
