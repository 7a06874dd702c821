//! The bound for stars over all seasons: a knapsack for each site in each season, and one choice of sites for them all.
//!
//! A sum of the seasons' own bounds would let each choose its own sites, and so miss all that a common choice costs.

use agrinet_model::{Feature, Features};
use rayon::prelude::*;

use super::ascent::Relaxation;
use super::facility::FacilityRelaxation;
use super::knapsack::{Item, Knapsack};
use super::sites::{Offers, OpenedSets, choose_sites, first_multipliers};
use crate::assignment::instance::Instance;

/// Where a site is offered more sources, dividing one gains next to nothing, and saves the branching.
const MOST_WHOLE_ITEMS: usize = 60;
/// The multiplier of a source without supply moves this share as far as that of a mean one.
const LEAST_REACH: f64 = 0.05;

/// One season. Its costs, and so its multipliers, are not yet weighted.
struct Part<'a> {
    instance: &'a Instance,
    weight: f64,
    /// Where its multipliers begin.
    first: usize,
    offers: Offers,
    knapsack: Knapsack,
    /// By site. After those of the problem may come one for the skipped sources, which is always open.
    values: Vec<f64>,
}

impl Part<'_> {
    fn own<'m>(&self, multipliers: &'m [f64]) -> &'m [f64] {
        &multipliers[self.first..][..self.instance.supplies.len()]
    }

    /// Values the sites, and returns what does not depend on which of the first `sites` open.
    fn evaluate(&mut self, multipliers: &[f64], sites: usize) -> f64 {
        let instance = self.instance;
        let own = self.own(multipliers);
        self.offers.collect(instance, own, |_| 0.0, 0.0);
        let value = |(site, items): (usize, &mut Vec<Item>)| {
            let may_split = items.len() > MOST_WHOLE_ITEMS;
            instance.sites[site].opening_cost - self.knapsack.solve(items, instance.full_capacity(site), may_split)
        };
        self.values = self.offers.0.iter_mut().enumerate().map(value).collect();
        instance.constant + own.iter().sum::<f64>() + self.values[sites..].iter().sum::<f64>()
    }
}

/// A linear bound on the cost of any set of sites.
pub(crate) struct SetBound {
    constant: f64,
    values: Vec<f64>,
}

impl SetBound {
    pub(crate) fn of(&self, open: &[usize]) -> f64 {
        self.constant + open.iter().map(|&site| self.values[site]).sum::<f64>()
    }
}

pub(crate) struct SeasonsRelaxation<'a> {
    parts: Vec<Part<'a>>,
    /// The problem's.
    sites: usize,
    /// The season whose supply the open sites must hold. Any would be valid.
    heaviest: &'a Instance,
    reaches: Vec<f64>,
    knapsack: Knapsack,
    open: Vec<f64>,
    sets: OpenedSets,
}

impl<'a> SeasonsRelaxation<'a> {
    /// Each season comes with its weight, and pays its share of the opening costs.
    pub(crate) fn new(seasons: &[(&'a Instance, f64)], heaviest: usize, sites: usize) -> Self {
        let mut parts = Vec::new();
        let mut reaches = Vec::new();
        for &(instance, weight) in seasons {
            let first = reaches.len();
            // A multiplier is about the cost of a delivery, and its slope carries the weight.
            reaches.extend(
                instance.supplies.iter().map(|supply| (LEAST_REACH + supply / instance.mean_supply()) / weight),
            );
            let offers = Offers::default();
            parts.push(Part { instance, weight, first, offers, knapsack: Knapsack::default(), values: Vec::new() });
        }
        let heaviest = seasons[heaviest].0;
        Self {
            parts,
            sites,
            heaviest,
            reaches,
            knapsack: Knapsack::default(),
            open: Vec::new(),
            sets: OpenedSets::default(),
        }
    }

    pub(crate) fn set_bound(&mut self, multipliers: &[f64]) -> SetBound {
        let sites = self.sites;
        let constants: Vec<f64> = self
            .parts
            .par_iter_mut()
            .with_max_len(1)
            .map(|part| part.weight * part.evaluate(multipliers, sites))
            .collect();
        let value = |site: usize| self.parts.iter().map(|part| part.weight * part.values[site]).sum();
        SetBound { constant: constants.iter().sum(), values: (0..sites).map(value).collect() }
    }

    /// The sets that were opened nearest to the best bound: good guesses at the best plan's.
    pub(crate) fn into_sets(self, count: usize) -> Vec<Vec<usize>> {
        self.sets.best(count)
    }
}

impl Relaxation for SeasonsRelaxation<'_> {
    const HANDLED: Features = FacilityRelaxation::HANDLED.union(Features::of(&[Feature::Seasons]));

    fn start(&self) -> Vec<f64> {
        self.parts.iter().flat_map(|part| first_multipliers(part.instance)).collect()
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let SetBound { constant, mut values } = self.set_bound(multipliers);
        values.resize(self.heaviest.sites.len(), 0.0);
        let bound = constant + choose_sites(self.heaviest, &values, multipliers, &mut self.knapsack, &mut self.open);
        self.open.truncate(self.sites);
        self.sets.note(&self.open, bound);

        self.open.push(1.0);
        slopes.resize(multipliers.len(), 0.0);
        for part in &self.parts {
            let own = &mut slopes[part.first..][..part.instance.supplies.len()];
            part.offers.slopes(&self.open, own);
            own.iter_mut().for_each(|slope| *slope *= part.weight);
        }
        bound
    }

    fn ceiling(&self, index: usize) -> f64 {
        let part = &self.parts[self.parts.partition_point(|part| part.first <= index) - 1];
        part.instance.horizon(index - part.first)
    }

    fn reach(&self, index: usize) -> f64 {
        self.reaches[index]
    }

    fn effort(&self) -> f64 {
        let offers: usize = self.parts.iter().map(|part| part.offers.len()).sum();
        let threads = rayon::current_num_threads().min(self.parts.len());
        1.0 + (offers / threads + self.reaches.len()) as f64 / 30.0
    }
}
