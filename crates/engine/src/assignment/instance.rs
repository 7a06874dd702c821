//! An assignment problem as flat arrays.

use std::ops::Range;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{CAPACITY_TOLERANCE, Limits, Network};
use rayon::prelude::*;

use super::far::{FarPairs, Near};
use crate::search::matrix::{keep_going, matrix};
use crate::search::penalties::lenient;

/// How many of each source's costs are also kept in the order of its ranking.
const FIRST_COSTS: usize = 32;

/// One way to open a place. A place with several designs has a site for each, of which at most one is open.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub capacity: f64,
    pub opening_cost: f64,
    /// The index of its place; the sites of a place are consecutive.
    pub(crate) place: usize,
    /// Whether its place must be open.
    pub is_required: bool,
}

impl Site {
    /// The network's sites as they are, holding at most `cap`.
    pub(crate) fn all(network: &Network, cap: f64) -> Vec<Self> {
        let site = |(place, site): (usize, &agrinet_model::Site)| Self {
            capacity: lenient(site.capacity).min(cap),
            opening_cost: site.opening_cost,
            place,
            is_required: site.required,
        };
        network.sites().iter().enumerate().map(site).collect()
    }
}

pub struct Instance {
    pub supplies: Vec<f64>,
    pub total_supply: f64,
    pub sites: Vec<Site>,
    /// The sites of each place; empty for a place that cannot open.
    pub(crate) places: Vec<Range<usize>>,
    pub open_places: Limits,
    /// By source and site, less the source's least; infinite where the pair is not allowed.
    costs: Vec<f64>,
    /// In place of `costs`, where they would be too many.
    far: Option<FarPairs>,
    /// The sum of those least costs.
    pub(crate) constant: f64,
    /// For each source, the sites that it may use, cheapest first; with `far`, only the near ones.
    pub ranked: Vec<Vec<u16>>,
    /// The costs of the first of those, side by side, because a large matrix does not fit the cache.
    first_costs: Vec<[f64; FIRST_COSTS]>,
    /// For each site, the sources that may use it, those that rank it highest first.
    pub(crate) reverse_candidates: Vec<Vec<u32>>,
    /// Whether every plan costs a whole number, so that a bound can be rounded up.
    pub(crate) is_integral: bool,
    /// The least excess that an overload counts as.
    pub(crate) least_excess: f64,
}

/// One source's sites, cheapest first.
struct Ranking {
    least: f64,
    sites: Vec<u16>,
    first_costs: [f64; FIRST_COSTS],
}

impl Instance {
    /// `cost` is `None` for a pair that is not allowed; unless supplies `may_split`, so is one where the source alone is
    /// too much for the site. `None` if interrupted, or if a source has no site at all.
    pub(crate) fn new(
        supplies: Vec<f64>,
        sites: Vec<Site>,
        open_places: Limits,
        may_split: bool,
        cost: impl Fn(usize, usize) -> Option<f64> + Sync,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let mut instance = Self::unpriced(supplies, sites, open_places);
        let Self { supplies, sites, .. } = &instance;
        let count = sites.len();
        let allowed = |source: usize, site: usize| {
            cost(source, site)
                .filter(|_| may_split || supplies[source] <= sites[site].capacity)
                .unwrap_or(f64::INFINITY)
        };
        let mut costs = matrix(supplies.len(), count, allowed, interrupt)?;
        let is_whole = |cost: &f64| cost.is_infinite() || cost.fract() == 0.0;
        instance.is_integral = costs.iter().all(is_whole) && sites.iter().all(|site| is_whole(&site.opening_cost));

        let rank = |keys: &mut Vec<u64>, (source, row): (usize, &mut [f64])| {
            let least = row.iter().copied().fold(f64::INFINITY, f64::min);
            row.iter_mut().for_each(|cost| *cost -= least);
            // The bits of floats that are not negative sort as the floats do; the last 16 make way for the site.
            keys.clear();
            keys.extend(
                row.iter()
                    .zip(0..)
                    .filter(|(cost, _)| cost.is_finite())
                    .map(|(cost, site): (&f64, u64)| cost.to_bits() & !0xffff | site),
            );
            keys.sort_unstable();
            let sites: Vec<u16> = keys.iter().map(|&key| key as u16).collect();
            let first_costs = std::array::from_fn(|rank| sites.get(rank).map_or(0.0, |&site| row[site as usize]));
            (least.is_finite() && keep_going(source, 4 * count, interrupt)).then_some(Ranking {
                least,
                sites,
                first_costs,
            })
        };
        let rankings =
            costs.par_chunks_mut(count.max(1)).enumerate().map_init(Vec::new, rank).collect::<Option<_>>()?;
        instance.costs = costs;
        instance.with_rankings(rankings, interrupt)
    }

    /// The same, but with `near` it ranks only the sites of each source's neighbourhood, and keeps no matrix.
    pub(crate) fn of_near_pairs(
        supplies: Vec<f64>,
        sites: Vec<Site>,
        open_places: Limits,
        may_split: bool,
        cost: impl Fn(usize, usize) -> Option<f64> + Send + Sync + 'static,
        near: Near<'_>,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let Some(neighbourhood) = near else {
            return Self::new(supplies, sites, open_places, may_split, cost, interrupt);
        };
        let mut instance = Self::unpriced(supplies, sites, open_places);
        let Self { supplies, sites, .. } = &instance;
        let rank = |source: usize| {
            let fits = |site: usize| may_split || supplies[source] <= sites[site].capacity;
            let allowed = |site: usize| cost(source, site).filter(|_| fits(site)).unwrap_or(f64::INFINITY);
            let (mut pairs, horizon) = neighbourhood(source).priced(sites.len(), allowed);
            pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let least = pairs.first()?.0;
            let first_costs = std::array::from_fn(|rank| pairs.get(rank).map_or(0.0, |pair| pair.0 - least));
            let ranking = Ranking { least, sites: pairs.iter().map(|pair| pair.1 as u16).collect(), first_costs };
            let later_costs: Vec<f64> = pairs.iter().skip(FIRST_COSTS).map(|pair| pair.0 - least).collect();
            keep_going(source, 16 * pairs.len(), interrupt).then_some((ranking, (later_costs, horizon - least)))
        };
        let (rankings, (later_costs, horizons)): (Vec<Ranking>, (Vec<_>, Vec<_>)) =
            (0..supplies.len()).into_par_iter().map(rank).collect::<Option<_>>()?;
        let least = rankings.iter().map(|ranking| ranking.least).collect();
        instance.far = Some(FarPairs { cost: Box::new(cost), may_split, later_costs, least, horizons });
        instance.with_rankings(rankings, interrupt)
    }

    fn unpriced(supplies: Vec<f64>, mut sites: Vec<Site>, open_places: Limits) -> Self {
        let total_supply = supplies.iter().sum::<f64>();
        for site in &mut sites {
            site.capacity = site.capacity.min(lenient(Some(total_supply)));
        }
        let last_place = sites.last().map_or(0, |site| site.place + 1);
        let places = (0..last_place)
            .map(|place| {
                sites.partition_point(|site| site.place < place)..sites.partition_point(|site| site.place <= place)
            })
            .collect();
        Self {
            least_excess: 0.02 * total_supply / supplies.len().max(1) as f64,
            supplies,
            total_supply,
            sites,
            places,
            open_places,
            costs: Vec::new(),
            far: None,
            constant: 0.0,
            ranked: Vec::new(),
            first_costs: Vec::new(),
            reverse_candidates: Vec::new(),
            is_integral: false,
        }
    }

    fn with_rankings(mut self, rankings: Vec<Ranking>, interrupt: &Interrupt) -> Option<Self> {
        if rankings.len() < self.supplies.len() {
            return None;
        }
        self.constant = rankings.iter().map(|ranking| ranking.least).sum();
        self.first_costs = rankings.iter().map(|ranking| ranking.first_costs).collect();
        self.ranked = rankings.into_iter().map(|ranking| ranking.sites).collect();
        self.reverse_candidates = reverse(&self.ranked, self.sites.len(), interrupt)?;
        Some(self)
    }

    #[inline]
    pub fn cost(&self, source: usize, site: usize) -> f64 {
        match self.costs.get(source * self.sites.len() + site) {
            Some(&cost) => cost,
            None => self.unkept_cost(source, site),
        }
    }

    #[cold]
    #[inline(never)]
    fn unkept_cost(&self, source: usize, site: usize) -> f64 {
        if let Some(rank) = self.ranked[source].iter().take(FIRST_COSTS).position(|&near| near as usize == site) {
            return self.first_costs[source][rank];
        }
        let far = self.far.as_ref().filter(|far| far.may_split || self.supplies[source] <= self.sites[site].capacity);
        far.and_then(|far| Some((far.cost)(source, site)? - far.least[source])).unwrap_or(f64::INFINITY)
    }

    pub(crate) fn keeps_all_pairs(&self) -> bool {
        self.far.is_none()
    }

    /// No site that a source does not rank costs it less than this.
    pub(crate) fn horizon(&self, source: usize) -> f64 {
        self.far.as_ref().map_or(f64::INFINITY, |far| far.horizons[source])
    }

    /// The cheapest for a source of those `open` sites that `suits`, which no other site does, with its cost.
    pub(crate) fn cheapest_of(
        &self,
        source: usize,
        open: &[usize],
        suits: impl Fn(usize) -> bool,
    ) -> Option<(usize, f64)> {
        let horizon = self.horizon(source);
        let mut ranked = self.ranked[source].iter().map(|&site| site as usize);
        let near = ranked.find(|&site| suits(site)).map(|site| (site, self.cost(source, site)));
        if horizon.is_infinite() || near.is_some_and(|near| near.1 <= horizon) {
            return near;
        }
        let priced = open.iter().filter(|&&site| suits(site)).map(|&site| (site, self.cost(source, site)));
        priced.filter(|pair| pair.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The sites that a source may use, cheapest first, with their costs.
    #[inline]
    pub(crate) fn choices(&self, source: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let first = &self.first_costs[source];
        let later = move |rank: usize, site: usize| match &self.far {
            Some(far) => far.later_costs[source][rank - FIRST_COSTS],
            None => self.cost(source, site),
        };
        self.ranked[source].iter().enumerate().map(move |(rank, &site)| {
            (site as usize, first.get(rank).copied().unwrap_or_else(|| later(rank, site as usize)))
        })
    }

    /// A capacity with all of the checker's tolerance, so that a bound holds for every plan that the checker passes.
    pub(crate) fn full_capacity(&self, site: usize) -> f64 {
        self.sites[site].capacity * (1.0 + CAPACITY_TOLERANCE)
    }

    /// A bound, raised to the next cost that a plan can have.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        if self.is_integral { (bound - 1e-7 * bound.abs().max(1.0)).ceil().max(bound) } else { bound }
    }

    pub(crate) fn mean_supply(&self) -> f64 {
        self.total_supply / self.supplies.len().max(1) as f64
    }

    /// The sites at the same place, itself included.
    pub(crate) fn siblings(&self, site: usize) -> Range<usize> {
        self.places[self.sites[site].place].clone()
    }

    /// Whether a set of sites has room for all the supply, and keeps the limits on its size.
    pub(crate) fn admits(&self, count: usize, capacity: f64) -> bool {
        capacity >= self.total_supply && self.open_places.contains(count)
    }
}

/// For each site, the sources that rank it, those that rank it highest first; `None` if interrupted.
fn reverse(ranked: &[Vec<u16>], sites: usize, interrupt: &Interrupt) -> Option<Vec<Vec<u32>>> {
    let longest = ranked.iter().map(Vec::len).max().unwrap_or(0);
    let mut sources_of = vec![Vec::new(); sites];
    // Beyond the first few, ranks go in blocks, which keeps each source's list in the cache.
    let singles = (0..longest.min(8)).map(|rank| rank..rank + 1);
    for ranks in singles.chain((8..longest).step_by(8).map(|rank| rank..rank + 8)) {
        for (source, list) in ranked.iter().enumerate() {
            for &site in list.iter().take(ranks.end).skip(ranks.start) {
                sources_of[site as usize].push(source as u32);
            }
        }
        if !keep_going(1, ranked.len() * longest, interrupt) {
            return None;
        }
    }
    Some(sources_of)
}
