//! The parts that the relaxations share: what each site is offered, and which sites then open.

use std::collections::HashMap;

use super::ascent::magnitude;
use super::knapsack::{Item, Knapsack};
use crate::assignment::instance::Instance;

/// A site's value counts as at most this many times all the multipliers. That only lowers a bound, and keeps a huge
/// opening cost from drowning the other sites' values in the knapsack's sums.
const DEAREST_SITE: f64 = 1e4;

/// The share of a site's usage that the latest solution makes up.
const USAGE_RENEWAL: f64 = 0.02;

/// How far a relaxation's recent solutions have opened each site.
#[derive(Default)]
pub(crate) struct Usage(pub(crate) Vec<f64>);

impl Usage {
    pub(super) fn note(&mut self, open: &[f64]) {
        self.0.resize(open.len(), 0.0);
        for (usage, open) in self.0.iter_mut().zip(open) {
            *usage += USAGE_RENEWAL * (open - *usage);
        }
    }
}

/// The sets that a relaxation's solutions opened, with the highest bound at which each did.
#[derive(Default)]
pub(super) struct OpenedSets(HashMap<Vec<usize>, f64>);

impl OpenedSets {
    pub(super) fn note(&mut self, open: &[f64], bound: f64) {
        let set = (0..open.len()).filter(|&site| open[site] > 0.0).collect();
        let known = self.0.entry(set).or_insert(bound);
        *known = known.max(bound);
    }

    /// Those that were opened nearest to the best bound.
    pub(super) fn best(self, count: usize) -> Vec<Vec<usize>> {
        let mut sets: Vec<_> = self.0.into_iter().collect();
        sets.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        sets.into_iter().take(count).map(|set| set.0).collect()
    }
}

/// For each site, the sources whose multiplier pays for more than their delivery there.
#[derive(Default)]
pub(crate) struct Offers(pub(crate) Vec<Vec<Item>>);

impl Offers {
    /// `toll` is what a site charges for a unit of supply, at least `least_toll`.
    pub(crate) fn collect(
        &mut self,
        instance: &Instance,
        multipliers: &[f64],
        toll: impl Fn(usize) -> f64,
        least_toll: f64,
    ) {
        self.0.resize_with(instance.sites.len(), Vec::new);
        self.0.iter_mut().for_each(Vec::clear);
        for (source, (&multiplier, &supply)) in multipliers.iter().zip(&instance.supplies).enumerate() {
            for (site, cost) in instance.choices(source) {
                // The ranking ignores the last bits of a cost, so the next site may be a hair cheaper.
                if cost * (1.0 - 1e-10) + least_toll * supply >= multiplier {
                    break;
                }
                let profit = multiplier - cost - toll(site) * supply;
                if profit > 0.0 {
                    self.0[site].push(Item::new(source, profit, supply));
                }
            }
        }
    }

    /// Sets each source's slope: 1, less how often the open sites take it.
    pub(crate) fn slopes(&self, open: &[f64], slopes: &mut [f64]) {
        slopes.fill(1.0);
        for (items, &open) in self.0.iter().zip(open).filter(|site| *site.1 > 0.0) {
            items.iter().for_each(|item| slopes[item.index] -= open * item.share);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }
}

/// Each source pays for its second choice and for its share of that site.
pub(crate) fn first_multipliers(instance: &Instance) -> Vec<f64> {
    let first = |(source, &supply): (usize, &f64)| {
        let shared = |site: usize| {
            instance.cost(source, site)
                + instance.sites[site].opening_cost * supply / instance.sites[site].capacity.max(f64::MIN_POSITIVE)
        };
        instance.ranked[source]
            .iter()
            .take(64)
            .map(|&site| shared(site as usize))
            .fold(instance.horizon(source), f64::min)
    };
    instance.supplies.iter().enumerate().map(first).collect()
}

/// A lower bound on the sum of `values` over the sites of any plan, and how far each site is open in it.
///
/// The sites must hold the supply and be of a legal number. Each rule gives a bound by itself; this is the higher.
pub(crate) fn choose_sites(
    instance: &Instance,
    values: &[f64],
    multipliers: &[f64],
    knapsack: &mut Knapsack,
    open: &mut Vec<f64>,
) -> f64 {
    // A place counts as its best value with its largest capacity.
    let place = |sites: &std::ops::Range<usize>| {
        let best =
            sites.clone().min_by(|&a, &b| values[a].total_cmp(&values[b])).filter(|&site| values[site].is_finite())?;
        Some((best, sites.clone().map(|site| instance.full_capacity(site)).fold(0.0, f64::max)))
    };
    let places: Vec<(usize, f64)> = instance.places.iter().filter_map(place).collect();
    open.clear();
    open.resize(values.len(), 0.0);

    // Open everything, and close the dearest that the spare capacity allows.
    let spare = places.iter().map(|place| place.1).sum::<f64>() - instance.total_supply;
    let dearest = DEAREST_SITE * magnitude(multipliers);
    let capped = |site: usize| if instance.sites[site].is_required { values[site] } else { values[site].min(dearest) };
    let closable = places.iter().filter(|&&(site, _)| capped(site) > 0.0 && !instance.sites[site].is_required);
    let mut closing: Vec<Item> = closable.map(|&(site, capacity)| Item::new(site, capped(site), capacity)).collect();
    knapsack.whole(&mut closing, spare.max(0.0));
    places.iter().for_each(|&(site, _)| open[site] = 1.0);
    closing.iter().for_each(|item| open[item.index] -= item.share);
    let by_capacity: f64 = places.iter().map(|&(site, _)| open[site] * capped(site)).sum();

    if instance.open_places == agrinet_model::Limits::default() {
        return by_capacity;
    }
    let mut chosen = places.into_iter().map(|place| place.0).collect();
    let by_count = choose_by_count(instance, values, &mut chosen);
    if by_count > by_capacity {
        open.fill(0.0);
        chosen.iter().for_each(|&site| open[site] = 1.0);
    }
    by_count.max(by_capacity)
}

/// Keeps those of the `sites` that are required or of least value, in a legal number. Returns the sum of their values.
pub(super) fn choose_by_count(instance: &Instance, values: &[f64], sites: &mut Vec<usize>) -> f64 {
    let is_required = |site: usize| instance.sites[site].is_required;
    let wanted = sites.iter().filter(|&&site| values[site] < 0.0 || is_required(site)).count();
    let count = wanted.clamp(instance.open_places.min, instance.open_places.most());
    if count < sites.len() {
        sites.select_nth_unstable_by(count, |&a, &b| {
            is_required(b).cmp(&is_required(a)).then(values[a].total_cmp(&values[b])).then(a.cmp(&b))
        });
        sites.truncate(count);
    }
    sites.iter().map(|&site| values[site]).sum()
}
