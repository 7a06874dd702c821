//! The bound for single-source capacitated facility location: a knapsack at each site, and one over the sites.

use agrinet_model::{Feature, Features};

use super::ascent::Relaxation;
use super::knapsack::Knapsack;
use super::sites::{Offers, OpenedSets, Usage, choose_sites, first_multipliers};
use crate::assignment::instance::{Instance, Site};

const SETS_KEPT: usize = 200;
/// With this many sites for each that may open, most knapsacks need not be solved.
const SITES_FOR_EACH: usize = 3;

pub(crate) struct FacilityRelaxation<'a> {
    instance: &'a Instance,
    start: Vec<f64>,
    offers: Offers,
    knapsack: Knapsack,
    open: Vec<f64>,
    pub(crate) usage: Usage,
    may_split: bool,
    sets: OpenedSets,
}

impl<'a> FacilityRelaxation<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            start: first_multipliers(instance),
            offers: Offers::default(),
            knapsack: Knapsack::default(),
            open: Vec::new(),
            usage: Usage::default(),
            may_split: false,
            sets: OpenedSets::default(),
        }
    }

    /// The weaker and quicker bound that holds even if sources may split.
    pub(crate) fn divisible(instance: &'a Instance) -> Self {
        Self { may_split: true, ..Self::new(instance) }
    }

    pub(crate) fn starting_at(self, multipliers: Vec<f64>) -> Self {
        Self { start: multipliers, ..self }
    }

    /// What a site adds to the bound if it opens.
    fn value(&mut self, site: usize) -> f64 {
        let profit = self.knapsack.solve(&mut self.offers.0[site], self.instance.full_capacity(site), self.may_split);
        self.instance.sites[site].opening_cost - profit
    }

    /// That of every site. One that could not be among the best even if it took all offers is given that lower value.
    fn values(&mut self) -> Vec<f64> {
        let sites = &self.instance.sites;
        let most = self.instance.open_places.most();
        if most == 0 || sites.len() / SITES_FOR_EACH < most {
            return (0..sites.len()).map(|site| self.value(site)).collect();
        }
        let unlimited =
            |(site, items): (&Site, &mut Vec<_>)| site.opening_cost - Knapsack::fractional(items, f64::INFINITY).0;
        let mut values: Vec<f64> = sites.iter().zip(&mut self.offers.0).map(unlimited).collect();
        let mut order: Vec<usize> = (0..sites.len()).collect();
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        let mut best: Vec<f64> = Vec::new();
        for site in order {
            if sites[site].is_required || best.get(most - 1).is_none_or(|&last| values[site] < last) {
                values[site] = self.value(site);
                best.insert(best.partition_point(|&other| other < values[site]), values[site]);
                best.truncate(most);
            }
        }
        values
    }

    /// The sets that were opened near the best bound: good guesses at the best plan's.
    pub(crate) fn into_sets(self) -> Vec<Vec<usize>> {
        self.sets.best(SETS_KEPT)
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
        self.start.clone()
    }

    fn ceiling(&self, source: usize) -> f64 {
        self.instance.horizon(source)
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let instance = self.instance;
        self.offers.collect(instance, multipliers, |_| 0.0, 0.0);
        let values = self.values();
        let bound = instance.constant
            + multipliers.iter().sum::<f64>()
            + choose_sites(instance, &values, multipliers, &mut self.knapsack, &mut self.open);
        slopes.resize(multipliers.len(), 0.0);
        self.offers.slopes(&self.open, slopes);
        self.usage.note(&self.open);
        self.sets.note(&self.open, bound);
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
