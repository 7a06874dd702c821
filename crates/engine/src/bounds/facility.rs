//! The bound for single-source capacitated facility location: a knapsack at each site, and one over the sites.

use std::collections::HashMap;

use agrinet_model::{Feature, Features};

use super::ascent::Relaxation;
use super::knapsack::Knapsack;
use super::sites::{Offers, choose_sites, first_multipliers};
use crate::assignment::instance::{Instance, Site};

const SETS_KEPT: usize = 200;

pub(crate) struct FacilityRelaxation<'a> {
    instance: &'a Instance,
    offers: Offers,
    knapsack: Knapsack,
    open: Vec<f64>,
    may_split: bool,
    /// The sets that its solutions opened, with the highest bound at which each did.
    sets: HashMap<Vec<usize>, f64>,
}

impl<'a> FacilityRelaxation<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            offers: Offers::default(),
            knapsack: Knapsack::default(),
            open: Vec::new(),
            may_split: false,
            sets: HashMap::new(),
        }
    }

    /// The weaker and quicker bound that holds even if sources may split.
    pub(crate) fn divisible(instance: &'a Instance) -> Self {
        Self { may_split: true, ..Self::new(instance) }
    }

    /// The sets that were opened near the best bound: good guesses at the best plan's.
    pub(crate) fn into_sets(self) -> Vec<Vec<usize>> {
        let mut sets: Vec<_> = self.sets.into_iter().collect();
        sets.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        sets.into_iter().take(SETS_KEPT).map(|set| set.0).collect()
    }
}

impl Relaxation for FacilityRelaxation<'_> {
    const HANDLED: Features = Features::of(&[
        Feature::Service,
        Feature::Stars,
        Feature::SiteAtSource,
        Feature::SiteCapacity,
        Feature::OpeningCost,
        Feature::RequiredSites,
        Feature::OpenSites,
        Feature::DistanceTables,
        Feature::CostPerDistance,
        Feature::Radius,
        Feature::StarDeliveryCost,
        Feature::StarSkipCost,
    ]);

    fn start(&self) -> Vec<f64> {
        first_multipliers(self.instance)
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let instance = self.instance;
        self.offers.collect(instance, multipliers, |_| 0.0, 0.0);
        let value = |(site, items): (usize, &mut Vec<_>)| {
            instance.sites[site].opening_cost - self.knapsack.solve(items, instance.full_capacity(site), self.may_split)
        };
        let values: Vec<f64> = self.offers.0.iter_mut().enumerate().map(value).collect();
        let bound = instance.constant
            + multipliers.iter().sum::<f64>()
            + choose_sites(instance, &values, multipliers, &mut self.knapsack, &mut self.open);
        slopes.resize(multipliers.len(), 0.0);
        self.offers.slopes(&self.open, slopes);
        let known = self.sets.entry((0..values.len()).filter(|&site| self.open[site] > 0.0).collect()).or_insert(bound);
        *known = known.max(bound);
        bound
    }

    fn effort(&self) -> f64 {
        1.0 + self.offers.len() as f64 / 30.0
    }
}

/// A linear bound on the cost of any set of sites, even if sources may split: `constant` and the `values` of its sites.
pub(crate) struct SiteValues {
    pub(crate) constant: f64,
    pub(crate) values: Vec<f64>,
    /// What a unit of each site's capacity is worth.
    pub(crate) prices: Vec<f64>,
}

impl SiteValues {
    pub(crate) fn new(instance: &Instance, multipliers: &[f64]) -> Self {
        let mut offers = Offers::default();
        offers.collect(instance, multipliers, |_| 0.0, 0.0);
        let value = |(site, items): (&Site, &mut Vec<_>)| {
            let (profit, price) = Knapsack::fractional(items, site.capacity);
            (site.opening_cost - profit, price)
        };
        let (values, prices) = instance.sites.iter().zip(&mut offers.0).map(value).unzip();
        Self { constant: instance.constant + multipliers.iter().sum::<f64>(), values, prices }
    }
}
