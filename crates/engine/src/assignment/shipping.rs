//! The second level of plant siting: the cost of a plant's size, and its link to market.

use std::sync::Arc;

use agrinet_metaheuristics::Stream;
use agrinet_model::plant_siting::{PlantSiting, ScaleCost};

use super::instance::Instance;
use super::second_level::SecondLevel;

/// A link's weighted cost: once, and for each unit of output beyond the place's least rate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tariff {
    pub(crate) market: usize,
    pub(crate) fixed: f64,
    pub(crate) rate: f64,
}

/// The weighted coefficients.
pub(crate) struct Terms {
    pub(crate) outputs: Vec<f64>,
    /// Each place's links; only those that can be its best, if any market may be used.
    pub(crate) tariffs: Vec<Vec<Tariff>>,
    /// Infinite for a place without a link.
    pub(crate) least_rates: Vec<f64>,
    pub(crate) scale: Option<ScaleCost>,
    pub(crate) markets: usize,
    pub(crate) max_markets: usize,
}

impl Terms {
    pub(crate) fn new(problem: &PlantSiting) -> Self {
        let network = problem.network();
        let factors = problem.factors();
        let markets = problem.network().markets().len();
        let max_markets = problem.max_markets().map_or(markets, |most| most.min(markets));
        let links = |site| {
            let link = |market| {
                problem.link(site, market).map(|link| Tariff {
                    market: agrinet_model::MarketId::index(market),
                    fixed: link.fixed.weighted(factors),
                    rate: link.per_output.weighted(factors),
                })
            };
            let mut tariffs: Vec<Tariff> = network.market_ids().filter_map(link).collect();
            tariffs.sort_by(|a, b| a.rate.total_cmp(&b.rate).then(a.fixed.total_cmp(&b.fixed)));
            let least = tariffs.first().map_or(f64::INFINITY, |first| first.rate);
            let mut lowest_fixed = f64::INFINITY;
            tariffs.retain_mut(|tariff| {
                tariff.rate -= least;
                let is_useful = tariff.fixed < lowest_fixed || max_markets < markets;
                lowest_fixed = lowest_fixed.min(tariff.fixed);
                is_useful
            });
            (tariffs, least)
        };
        let (tariffs, least_rates) = network.site_ids().map(links).unzip();
        let scale = problem
            .scale_cost()
            .map(|law| ScaleCost::new(law.base_cost * factors.cost, law.base_size, law.exponent))
            .filter(|law| law.base_cost > 0.0);
        Self {
            outputs: network.source_ids().map(|source| problem.output(source)).collect(),
            tariffs,
            least_rates,
            scale,
            markets,
            max_markets,
        }
    }
}

/// The cost of size in one season of several: a plant is built for its largest intake.
pub(crate) struct Peaks {
    pub(crate) law: ScaleCost,
    /// By place, the largest intake of the other seasons.
    pub(crate) floors: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct PlantLoad {
    is_open: bool,
    sources: usize,
    intake: f64,
    output: f64,
    cost: f64,
}

pub(crate) struct Shipping<'a> {
    instance: &'a Instance,
    terms: &'a Terms,
    plants: Vec<PlantLoad>,
    /// The markets that plants may use.
    is_allowed: Vec<bool>,
    cost: f64,
    /// What a plant pays that has no link to an allowed market, and how many do.
    stranding: f64,
    stranded: usize,
    /// In place of the terms' own cost of size.
    peaks: Option<Arc<Peaks>>,
}

impl Clone for Shipping<'_> {
    fn clone(&self) -> Self {
        Self { plants: self.plants.clone(), is_allowed: self.is_allowed.clone(), peaks: self.peaks.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.plants.clone_from(&other.plants);
        self.is_allowed.clone_from(&other.is_allowed);
        self.cost = other.cost;
        self.stranded = other.stranded;
        self.peaks.clone_from(&other.peaks);
    }
}

impl<'a> Shipping<'a> {
    /// Allows the `preferred` markets first, and then those that most places like best.
    pub(crate) fn new(instance: &'a Instance, terms: &'a Terms, preferred: impl Iterator<Item = usize>) -> Self {
        let mut votes = vec![0; terms.markets];
        terms.tariffs.iter().filter_map(|tariffs| tariffs.first()).for_each(|best| votes[best.market] += 1);
        preferred.for_each(|market| votes[market] = usize::MAX);
        let mut ranked: Vec<usize> = (0..terms.markets).collect();
        ranked.sort_by_key(|&market| std::cmp::Reverse(votes[market]));
        let mut is_allowed = vec![false; terms.markets];
        ranked.iter().take(terms.max_markets).for_each(|&market| is_allowed[market] = true);

        let output: f64 = terms.outputs.iter().sum();
        let dearest_link =
            terms.tariffs.iter().flatten().map(|tariff| tariff.fixed + tariff.rate * output).fold(0.0, f64::max);
        let deliveries: f64 = instance
            .ranked
            .iter()
            .enumerate()
            .filter_map(|(source, sites)| Some(instance.cost(source, *sites.last()? as usize)))
            .sum();
        let size = terms.scale.map_or(0.0, |law| law.at(instance.total_supply));
        let dearest =
            deliveries + instance.sites.iter().map(|site| site.opening_cost + dearest_link + size).sum::<f64>();
        Self {
            instance,
            terms,
            plants: vec![PlantLoad::default(); instance.sites.len()],
            is_allowed,
            cost: 0.0,
            stranding: if dearest > 0.0 { dearest } else { 1.0 },
            stranded: 0,
            peaks: None,
        }
    }

    pub(crate) fn set_peaks(&mut self, peaks: Option<Arc<Peaks>>) {
        if peaks.is_none() && self.peaks.is_none() {
            return;
        }
        self.peaks = peaks;
        for site in 0..self.plants.len() {
            self.plants[site] = self.changed(site, 0, 0.0, 0.0);
        }
        self.cost = self.plants.iter().map(|plant| plant.cost).sum();
    }

    #[inline]
    fn cost_of_size(&self, site: usize, intake: f64) -> f64 {
        match &self.peaks {
            Some(peaks) => peaks.law.at(intake.max(peaks.floors[self.instance.sites[site].place])),
            None => self.terms.scale.map_or(0.0, |law| law.at(intake)),
        }
    }

    #[inline]
    fn best_link(&self, site: usize, output: f64) -> Option<(f64, usize)> {
        let allowed =
            self.terms.tariffs[self.instance.sites[site].place].iter().filter(|tariff| self.is_allowed[tariff.market]);
        allowed
            .map(|tariff| (tariff.fixed + tariff.rate * output, tariff.market))
            .reduce(|best, link| if link.0 < best.0 { link } else { best })
    }

    pub(crate) fn market(&self, site: usize) -> usize {
        self.best_link(site, self.plants[site].output).map_or(0, |link| link.1)
    }

    /// The plant after it gains these sources, which may be fewer than none.
    #[inline]
    fn changed(&self, site: usize, sources: isize, intake: f64, output: f64) -> PlantLoad {
        let old = self.plants[site];
        let mut new = PlantLoad {
            sources: old.sources.wrapping_add_signed(sources),
            intake: old.intake + intake,
            output: old.output + output,
            cost: 0.0,
            ..old
        };
        // The cost is steepest at 0, where a trace of rounding would show.
        if new.sources == 0 {
            new.intake = 0.0;
            new.output = 0.0;
        }
        if new.is_open {
            new.cost = self.best_link(site, new.output).map_or(self.stranding, |link| link.0)
                + self.cost_of_size(site, new.intake);
        }
        new
    }

    fn change(&mut self, site: usize, sources: isize, intake: f64, output: f64) {
        let new = self.changed(site, sources, intake, output);
        self.cost += new.cost - std::mem::replace(&mut self.plants[site], new).cost;
    }

    fn switch(&mut self, site: usize, is_open: bool) {
        self.plants[site].is_open = is_open;
        self.change(site, 0, 0.0, 0.0);
        if self.best_link(site, 0.0).is_none() {
            self.stranded = self.stranded.wrapping_add_signed(if is_open { 1 } else { -1 });
        }
    }
}

impl SecondLevel for Shipping<'_> {
    const HAS_ECONOMIES: bool = true;

    fn cost(&self) -> f64 {
        self.cost
    }

    fn is_feasible(&self) -> bool {
        self.stranded == 0
    }

    #[inline]
    fn delta(&self, from: usize, to: usize, source: usize, back: Option<usize>) -> f64 {
        let net = |amounts: &[f64]| amounts[source] - back.map_or(0.0, |back| amounts[back]);
        let sources = isize::from(back.is_none());
        let intake = net(&self.instance.supplies);
        let output = net(&self.terms.outputs);
        self.changed(from, -sources, -intake, -output).cost - self.plants[from].cost
            + self.changed(to, sources, intake, output).cost
            - self.plants[to].cost
    }

    fn transfer(&mut self, source: usize, from: Option<usize>, to: usize) {
        let intake = self.instance.supplies[source];
        let output = self.terms.outputs[source];
        if let Some(from) = from {
            self.change(from, -1, -intake, -output);
        }
        self.change(to, 1, intake, output);
    }

    fn open(&mut self, site: usize) {
        self.switch(site, true);
    }

    fn close(&mut self, site: usize) {
        self.switch(site, false);
    }

    /// Allows another market in place of one.
    fn shake(&mut self, stream: &mut Stream) -> bool {
        let (allowed, barred): (Vec<usize>, Vec<usize>) =
            (0..self.is_allowed.len()).partition(|&market| self.is_allowed[market]);
        let Some((leaving, entering)) = stream.pick(&allowed).zip(stream.pick(&barred)) else { return false };
        let open: Vec<usize> = (0..self.plants.len()).filter(|&site| self.plants[site].is_open).collect();
        open.iter().for_each(|&site| self.switch(site, false));
        self.is_allowed.swap(leaving, entering);
        open.iter().for_each(|&site| self.switch(site, true));
        true
    }
}
