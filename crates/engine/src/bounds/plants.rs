//! A Lagrangian bound for plant siting that keeps the concave cost of size.
//!
//! Given the sources' multipliers, a plant takes them in the order of their profit per unit. What it gains is then
//! concave in its intake and what it pays is too, so between two sources the best intake lies at an end: trying each
//! prefix is exact when sources may split, and so a valid bound when they may not.

use agrinet_model::{Feature, Features};

use super::ascent::Relaxation;
use super::knapsack::{Item, Knapsack};
use super::sites::{Offers, choose_sites, first_multipliers};
use crate::assignment::instance::Instance;
use crate::assignment::shipping::{Tariff, Terms};

/// With more ways than this to choose the markets, the bound lets every plant use any.
const MAX_MARKET_SETS: usize = 300;

pub(crate) struct PlantRelaxation<'a> {
    instance: &'a Instance,
    terms: &'a Terms,
    /// Each legal choice of markets, as whether each is in it.
    market_sets: Vec<Vec<bool>>,
    /// The least that a unit of intake adds to each site's cost of size.
    slopes: Vec<f64>,
    least_slope: f64,
    offers: Offers,
    knapsack: Knapsack,
    work: usize,
}

fn market_sets(markets: usize, size: usize) -> Vec<Vec<bool>> {
    let count =
        (0..size.min(markets - size)).fold(1.0, |count, taken| count * (markets - taken) as f64 / (taken + 1) as f64);
    if count > MAX_MARKET_SETS as f64 {
        return vec![vec![true; markets]];
    }
    (0..markets).fold(vec![Vec::new()], |sets, market| {
        let longer =
            sets.into_iter().flat_map(|set: Vec<bool>| [true, false].map(|is_in| [&set[..], &[is_in]].concat()));
        longer
            .filter(|set| {
                (size.saturating_sub(markets - market - 1)..=size).contains(&set.iter().filter(|&&is_in| is_in).count())
            })
            .collect()
    })
}

impl<'a> PlantRelaxation<'a> {
    pub(crate) fn new(instance: &'a Instance, terms: &'a Terms) -> Self {
        let slope = |site: usize| {
            terms
                .scale
                .zip(Some(instance.full_capacity(site)).filter(|&full| full > 0.0))
                .map_or(0.0, |(law, full)| law.exponent * law.at(full) / full)
        };
        let slopes: Vec<f64> = (0..instance.sites.len()).map(slope).collect();
        Self {
            instance,
            terms,
            market_sets: market_sets(terms.markets, terms.max_markets),
            least_slope: slopes.iter().copied().reduce(f64::min).unwrap_or(0.0),
            slopes,
            offers: Offers::default(),
            knapsack: Knapsack::default(),
            work: 0,
        }
    }

    /// The least cost of a site with this link, and the sources that it then takes.
    fn value(&mut self, site: usize, tariff: Tariff) -> (f64, Vec<Item>) {
        let shipped = self.offers.0[site]
            .iter()
            .map(|item| Item { profit: item.profit - tariff.rate * self.terms.outputs[item.index], ..*item });
        let mut items: Vec<Item> = shipped.filter(|item| item.profit > 0.0).collect();
        self.work += items.len();
        let fixed = self.instance.sites[site].opening_cost + tariff.fixed;
        let capacity = self.instance.full_capacity(site);
        let Some(law) = self.terms.scale else { return (fixed - self.knapsack.whole(&mut items, capacity), items) };

        Knapsack::sort(&mut items);
        let mut intake = 0.0;
        let mut profit = 0.0;
        let mut best = (0.0, 0);
        for (slot, item) in items.iter_mut().enumerate() {
            item.share = if intake + item.weight <= capacity { 1.0 } else { (capacity - intake) / item.weight };
            intake += item.share * item.weight;
            profit += item.share * item.profit;
            // The offers have already paid the least slope.
            let value = law.at(intake) - self.slopes[site] * intake - profit;
            if value < best.0 {
                best = (value, slot + 1);
            }
            if item.share < 1.0 {
                break;
            }
        }
        items.truncate(best.1);
        (fixed + best.0, items)
    }
}

impl Relaxation for PlantRelaxation<'_> {
    const HANDLED: Features = Features::of(&[
        Feature::Service,
        Feature::SiteAtSource,
        Feature::SiteCapacity,
        Feature::OpeningCost,
        Feature::RequiredSites,
        Feature::Population,
        Feature::Designs,
        Feature::OpenSites,
        Feature::DistanceTables,
        Feature::MaxMarkets,
        Feature::Feedstocks,
        Feature::InboundHaulage,
        Feature::OutboundHaulage,
        Feature::ScaleCost,
        Feature::Exposure,
        Feature::Weights,
        Feature::Prices,
    ]);

    fn start(&self) -> Vec<f64> {
        let slope = self.slopes.iter().sum::<f64>()
            / self.slopes.len().max(1) as f64
            / self.terms.scale.map_or(1.0, |law| law.exponent);
        first_multipliers(self.instance)
            .into_iter()
            .zip(&self.instance.supplies)
            .enumerate()
            .map(|(source, (first, supply))| (first + slope * supply).min(self.ceiling(source)))
            .collect()
    }

    fn ceiling(&self, source: usize) -> f64 {
        self.instance.horizon(source) + self.least_slope * self.instance.supplies[source]
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let instance = self.instance;
        let terms = self.terms;
        self.offers.collect(instance, multipliers, |site| self.slopes[site], self.least_slope);
        self.work = 0;
        let mut links: Vec<Vec<(usize, f64, Vec<Item>)>> = Vec::new();
        for (site, record) in instance.sites.iter().enumerate() {
            links.push(
                terms.tariffs[record.place]
                    .iter()
                    .map(|&tariff| (tariff.market, self.value(site, tariff)))
                    .map(|(market, (value, items))| (market, value, items))
                    .collect(),
            );
        }

        let mut best = (f64::INFINITY, Vec::new(), Vec::new());
        for is_in in &self.market_sets {
            let cheapest = |links: &Vec<(usize, f64, Vec<Item>)>| {
                (0..links.len()).filter(|&link| is_in[links[link].0]).min_by(|&a, &b| links[a].1.total_cmp(&links[b].1))
            };
            let chosen: Vec<Option<usize>> = links.iter().map(cheapest).collect();
            let values: Vec<f64> = chosen
                .iter()
                .zip(&links)
                .map(|(link, links)| link.map_or(f64::INFINITY, |link| links[link].1))
                .collect();
            let mut open = Vec::new();
            let total = choose_sites(instance, &values, multipliers, &mut self.knapsack, &mut open);
            if total < best.0 {
                best = (total, open, chosen);
            }
        }
        let (total, open, chosen) = best;
        for (site, link) in chosen.into_iter().enumerate() {
            self.offers.0[site] = link.map(|link| std::mem::take(&mut links[site][link].2)).unwrap_or_default();
        }
        slopes.resize(multipliers.len(), 0.0);
        self.offers.slopes(&open, slopes);
        instance.constant + multipliers.iter().sum::<f64>() + total
    }

    fn reach(&self, index: usize) -> f64 {
        let mean = self.instance.total_supply / self.instance.supplies.len() as f64;
        if mean > 0.0 { 0.1 + self.instance.supplies[index] / mean } else { 1.0 }
    }

    fn effort(&self) -> f64 {
        1.0 + (self.work + self.market_sets.len() * self.instance.sites.len()) as f64 / 30.0
    }
}
