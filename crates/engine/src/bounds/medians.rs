//! The bound for facility location without capacities: a site takes every source that offers more than its delivery
//! costs (Cornuéjols, Fisher and Nemhauser 1977). It holds with capacities too.

use agrinet_model::Features;

use super::ascent::Relaxation;
use super::facility::FacilityRelaxation;
use super::sites::{Usage, choose_by_count, first_multipliers};
use crate::assignment::instance::Instance;

/// Looking at this many pairs is the work of one iteration.
const PAIRS_PER_ITERATION: f64 = 600.0;

/// Each place must have one site.
pub(crate) struct MedianRelaxation<'a> {
    instance: &'a Instance,
    pub(crate) start: Vec<f64>,
    /// The costs of each source's first choices, side by side, as far as a multiplier has reached.
    costs: Vec<Vec<f64>>,
    /// How many of them the last multipliers reached.
    reached: Vec<usize>,
    values: Vec<f64>,
    chosen: Vec<usize>,
    open: Vec<f64>,
    pub(crate) usage: Usage,
}

impl<'a> MedianRelaxation<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let sources = instance.supplies.len();
        Self {
            instance,
            start: first_multipliers(instance),
            costs: vec![Vec::new(); sources],
            reached: vec![0; sources],
            values: Vec::new(),
            chosen: Vec::new(),
            open: vec![0.0; instance.sites.len()],
            usage: Usage::default(),
        }
    }

    /// What each site adds to the bound if it opens.
    pub(crate) fn values(&mut self, multipliers: &[f64]) -> &[f64] {
        let instance = self.instance;
        self.values.clear();
        self.values.extend(instance.sites.iter().map(|site| site.opening_cost));
        for (source, &multiplier) in multipliers.iter().enumerate() {
            let ranked = &instance.ranked[source];
            let costs = &mut self.costs[source];
            // The ranking ignores the last bits of a cost, so the next site may be a hair cheaper.
            let limit = multiplier * (1.0 + 1e-10);
            while costs.len() < ranked.len() && costs.last().is_none_or(|&last| last < limit) {
                costs.push(instance.cost(source, ranked[costs.len()] as usize));
            }
            let mut reached = 0;
            for (&cost, &site) in costs.iter().zip(ranked).take_while(|pair| *pair.0 < limit) {
                self.values[site as usize] -= (multiplier - cost).max(0.0);
                reached += 1;
            }
            self.reached[source] = reached;
        }
        &self.values
    }
}

impl Relaxation for MedianRelaxation<'_> {
    const HANDLED: Features = FacilityRelaxation::HANDLED;

    fn start(&self) -> Vec<f64> {
        self.start.clone()
    }

    fn ceiling(&self, source: usize) -> f64 {
        self.instance.horizon(source)
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let instance = self.instance;
        self.values(multipliers);
        self.chosen.clear();
        self.chosen.extend(0..instance.sites.len());
        let of_sites = choose_by_count(instance, &self.values, &mut self.chosen);
        self.open.fill(0.0);
        self.chosen.iter().for_each(|&site| self.open[site] = 1.0);
        self.usage.note(&self.open);
        let slope = |(ranked, &reached): (&Vec<u16>, &usize)| {
            1.0 - ranked[..reached].iter().filter(|&&site| self.open[site as usize] > 0.0).count() as f64
        };
        slopes.clear();
        slopes.extend(instance.ranked.iter().zip(&self.reached).map(slope));
        instance.constant + multipliers.iter().sum::<f64>() + of_sites
    }

    fn effort(&self) -> f64 {
        1.0 + (self.reached.iter().sum::<usize>() + 10 * self.reached.len()) as f64 / PAIRS_PER_ITERATION
    }
}
