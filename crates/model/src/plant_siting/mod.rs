//! Open plants between sources and markets, weighing cost, emissions and risk, after Pranet et al. (2008),
//! Nanthasamroeng et al. (2008, 2009, 2010) and Thongdee and Pitakaso (2015).

mod generator;
mod terms;
mod validate;

use std::sync::Arc;

pub use generator::Generator;
pub use terms::{Build, Exposure, ExposurePer, Feedstock, Haulage, Link, Objectives, ScaleCost};

use crate::pair_table::PairTable;
use crate::quantity::is_default;
use crate::seasons::CutTables;
use crate::{Feature, Features, Market, MarketId, Network, SiteId, SourceId};

/// The most feedstocks that a problem may have.
pub const MAX_FEEDSTOCKS: usize = 64;

/// On a Pareto front two values are equal if they differ by at most the first figure, or by at most the second times
/// their size, below which an exact solver cannot tell them apart.
pub const FRONT_TOLERANCE: (f64, f64) = (1e-6, 1e-7);

const ONES: Objectives = Objectives::new(1.0, 1.0, 1.0);

/// Sources feed open plants, and each plant ships all its output to one market. The objective is the sum of
/// weight × price × value over cost, emissions and risk, and may be negative.
#[derive(Clone, Debug)]
pub struct PlantSiting {
    spec: Arc<PlantSitingBuilder>,
    network: Arc<Network>,
    feedstocks: Arc<[Feedstock]>,
    feedstock_of: Arc<[usize]>,
    people: Arc<PairTable>,
}

problem_builder! {
    /// Builds a [`PlantSiting`].
    PlantSitingBuilder for PlantSiting {
        markets: Vec<Market>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_markets: Option<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        feedstocks: Vec<Feedstock>,
        inbound: Haulage,
        outbound: Haulage,
        #[serde(skip_serializing_if = "Option::is_none")]
        scale_cost: Option<ScaleCost>,
        #[serde(skip_serializing_if = "is_default")]
        exposure: Exposure,
        #[serde(skip_serializing_if = "Option::is_none")]
        weights: Option<Objectives>,
        #[serde(skip_serializing_if = "Option::is_none")]
        prices: Option<Objectives>,
    }
}

impl CutTables for PlantSitingBuilder {}

impl PlantSitingBuilder {
    appenders!(markets: markets(Market), feedstocks: feedstocks(Feedstock));
    setters! {
        max_markets: max_markets(usize) as Some,
        inbound: inbound(Haulage),
        outbound: outbound(Haulage),
        scale_cost: scale_cost(ScaleCost) as Some,
        exposure: exposure(Exposure),
        weights: weights(Objectives) as Some,
        prices: prices(Objectives) as Some,
    }
}

impl PlantSiting {
    /// The optional rules and costs that it uses.
    pub fn features(&self) -> Features {
        let PlantSitingBuilder {
            name: _,
            units: _,
            sources,
            sites,
            seasons,
            open_sites,
            distance,
            time,
            matrices,
            markets,
            max_markets,
            feedstocks,
            inbound,
            outbound,
            scale_cost,
            exposure,
            weights,
            prices,
        } = &*self.spec;
        let shared = Features::shared(sources, sites, seasons, *open_sites, distance, time, matrices);
        let of_lists = markets.iter().map(Market::features).chain(feedstocks.iter().map(Feedstock::features));
        of_lists
            .fold(shared, Features::union)
            .union(scale_cost.map(ScaleCost::features).unwrap_or_default())
            .union(exposure.features())
            .with(Feature::MaxMarkets, max_markets.is_some())
            .with(Feature::InboundHaulage, inbound.is_set())
            .with(Feature::OutboundHaulage, outbound.is_set())
            .with(Feature::Weights, weights.is_some_and(|weights| weights != ONES))
            .with(Feature::Prices, prices.is_some_and(|prices| prices != ONES))
    }

    /// The feedstocks. A problem that lists none has one, which is free, clean and gives one unit per unit.
    pub fn feedstocks(&self) -> &[Feedstock] {
        &self.feedstocks
    }

    /// The index in [`feedstocks`](Self::feedstocks) of what a source supplies.
    pub fn feedstock_of(&self, source: SourceId) -> usize {
        self.feedstock_of[source.index()]
    }

    /// The most markets that a plan may use.
    pub fn max_markets(&self) -> Option<usize> {
        self.spec.max_markets
    }

    /// Haulage from sources to plants.
    pub fn inbound(&self) -> Haulage {
        self.spec.inbound
    }

    /// Haulage from plants to markets.
    pub fn outbound(&self) -> Haulage {
        self.spec.outbound
    }

    /// The part of a plant's cost that grows with its intake.
    pub fn scale_cost(&self) -> Option<ScaleCost> {
        self.spec.scale_cost
    }

    /// The people along the links to market.
    pub fn exposure(&self) -> &Exposure {
        &self.spec.exposure
    }

    /// How much each objective matters; 1 by default.
    pub fn weights(&self) -> Objectives {
        self.spec.weights.unwrap_or(ONES)
    }

    /// What a unit of each objective is worth in money; 1 by default.
    pub fn prices(&self) -> Objectives {
        self.spec.prices.unwrap_or(ONES)
    }

    /// Weight × price for each objective.
    pub fn factors(&self) -> Objectives {
        let (weights, prices) = (self.weights(), self.prices());
        Objectives::new(weights.cost * prices.cost, weights.emissions * prices.emissions, weights.risk * prices.risk)
    }

    /// The output that a source's whole supply gives.
    pub fn output(&self, source: SourceId) -> f64 {
        self.network.supply(source) * self.feedstocks[self.feedstock_of(source)].output
    }

    /// Buying, hauling and processing a source's whole supply at a site; `None` if there is no road.
    #[inline]
    pub fn delivery(&self, source: SourceId, site: SiteId) -> Option<Objectives> {
        let (distance, inbound) = (self.network.distance(source, site)?, self.inbound());
        let feedstock = &self.feedstocks[self.feedstock_of(source)];
        let (cost, emissions) = (inbound.cost * distance, inbound.emissions * distance);
        Some(
            Objectives::new(feedstock.price + cost, feedstock.emissions + emissions, 0.0) * self.network.supply(source),
        )
    }

    /// The people along a link; `None` if there is no road.
    pub fn people(&self, site: SiteId, market: MarketId) -> Option<f64> {
        let distance = self.network.distance(site, market)?;
        match self.people.get(site.index(), self.network.sites().len() + market.index()) {
            Some(people) => people.is_finite().then_some(people),
            None => Some(self.exposure().people_per_distance.unwrap_or(0.0) * distance),
        }
    }

    /// Shipping from a site to a market; `None` if there is no road.
    pub fn link(&self, site: SiteId, market: MarketId) -> Option<Link> {
        let (distance, people) = (self.network.distance(site, market)?, self.people(site, market)?);
        let (once, per_unit) = if self.exposure().per == ExposurePer::Unit { (0.0, people) } else { (people, 0.0) };
        Some(Link {
            fixed: Objectives::new(0.0, 0.0, once),
            per_output: Objectives::new(
                self.outbound().cost * distance,
                self.outbound().emissions * distance,
                per_unit,
            ),
        })
    }

    /// The ways to open a site; there is at least one.
    pub fn builds(&self, site: SiteId) -> Vec<Build> {
        let site = &self.network.sites()[site.index()];
        let build = |design, capacity: Option<f64>, opening_cost, accepted: Option<&Vec<String>>| Build {
            design,
            capacity: capacity.unwrap_or(f64::INFINITY).min(site.capacity.unwrap_or(f64::INFINITY)),
            fixed: Objectives::new(opening_cost, 0.0, site.population),
            accepts: self
                .feedstocks
                .iter()
                .map(|feedstock| accepted.is_none_or(|ids| ids.contains(&feedstock.id)))
                .collect(),
        };
        if site.designs.is_empty() {
            return vec![build(None, None, site.opening_cost, None)];
        }
        let designs = site.designs.iter().enumerate();
        designs
            .map(|(index, design)| build(Some(index), design.capacity, design.opening_cost, design.feedstocks.as_ref()))
            .collect()
    }
}
