//! Finding the best sets of open sites when sources may split, which bounds and predicts their cost when they may not.
//!
//! The search is best-first. A set's neighbours differ from it in up to two sites each way, and Lagrangian values of
//! the sites say which few of them are worth a transportation problem.

use std::collections::HashSet;

use agrinet_metaheuristics::{Effort, Interrupt, Stream};
use rayon::prelude::*;

use crate::assignment::instance::Instance;
use crate::assignment::transport::Transport;
use crate::bounds::facility::SiteValues;
use crate::search::budget::Budget;

/// The neighbours of one set that are solved.
const BREADTH: usize = 48;
/// The most descents from far-off sets.
const RESTARTS: usize = 40;
/// For each site that changes, this share of the parent's own gap is added to a neighbour's bound.
const DOUBT: f64 = 0.25;

/// Whether the transportation problems of this many open sites are quick enough to rank many sets.
pub(crate) fn suits_ranking(instance: &Instance, open: usize) -> bool {
    instance.supplies.len() * open <= 40_000 && open <= 60
}

/// A set of sites, in order, with the answer to its transportation problem.
#[derive(Clone, Debug)]
pub(crate) struct RankedSet {
    pub(crate) sites: Vec<usize>,
    /// No plan that opens exactly these sites costs less.
    pub(crate) cost: f64,
    /// The price of each site's capacity, by site.
    pub(crate) prices: Vec<f64>,
    is_expanded: bool,
}

impl RankedSet {
    /// `None` if the set cannot serve the sources for at most `cutoff`. `prices`, by site, are a first guess.
    pub(crate) fn new(
        instance: &Instance,
        sites: Vec<usize>,
        prices: &[f64],
        cutoff: f64,
        transport: &mut Transport,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let mut fixed = instance.constant + sites.iter().map(|&site| instance.sites[site].opening_cost).sum::<f64>();
        for source in (0..instance.supplies.len()).filter(|&source| instance.supplies[source] == 0.0) {
            fixed += sites.iter().map(|&site| instance.cost(source, site)).fold(f64::INFINITY, f64::min);
        }
        let capacities: Vec<f64> = sites.iter().map(|&site| instance.sites[site].capacity).collect();
        let start = sites.iter().map(|&site| prices.get(site).copied().unwrap_or(0.0)).collect();
        let unit_cost = |source: usize, sink: usize| instance.cost(source, sites[sink]) / instance.supplies[source];
        let cost =
            fixed + transport.solve(&instance.supplies, &capacities, unit_cost, start, cutoff - fixed, interrupt)?;
        let mut prices = vec![0.0; instance.sites.len()];
        for (&site, &price) in sites.iter().zip(&transport.prices) {
            prices[site] = price;
        }
        cost.is_finite().then_some(Self { sites, cost, prices, is_expanded: false })
    }

    /// The site that is cheapest for a source once capacity is priced, with that cost.
    pub(crate) fn choice(&self, instance: &Instance, source: usize) -> (usize, f64) {
        let priced = self
            .sites
            .iter()
            .map(|&site| (site, instance.cost(source, site) + self.prices[site] * instance.supplies[source]));
        priced.fold((0, f64::INFINITY), |best, choice| if choice.1 < best.1 { choice } else { best })
    }
}

/// Up to two sites to take out of a set, or to put in.
#[derive(Clone, Copy)]
struct Few {
    sites: [Option<usize>; 2],
    capacity: f64,
    /// By the global multipliers, and by those of the set itself.
    values: [f64; 2],
}

fn fews(instance: &Instance, sites: &[usize], values: [&SiteValues; 2]) -> Vec<Few> {
    let few = |sites: [Option<usize>; 2]| {
        let members = sites.into_iter().flatten();
        Few {
            sites,
            capacity: members.clone().map(|site| instance.sites[site].capacity).sum(),
            values: values.map(|values| members.clone().map(|site| values.values[site]).sum()),
        }
    };
    let pairs = sites
        .iter()
        .enumerate()
        .flat_map(|(index, &a)| sites[..index].iter().map(|&b| Some(b)).chain([None]).map(move |b| [Some(a), b]));
    pairs.chain([[None, None]]).map(few).collect()
}

/// The unseen neighbours with the lowest bounds below `cutoff`, and a guess at their prices.
fn neighbours(
    instance: &Instance,
    parent: &RankedSet,
    global: &SiteValues,
    cutoff: f64,
    seen: &mut HashSet<Vec<usize>>,
) -> (Vec<Vec<usize>>, Vec<f64>) {
    let multipliers: Vec<f64> = (0..instance.supplies.len()).map(|source| parent.choice(instance, source).1).collect();
    let local = SiteValues::new(instance, &multipliers);
    let by_value = |a: &usize, b: &usize| global.values[*a].total_cmp(&global.values[*b]);
    let (mut leaving, mut entering): (Vec<usize>, Vec<usize>) = (0..instance.sites.len())
        .filter(|&site| !instance.sites[site].is_required)
        .partition(|site| parent.sites.contains(site));
    leaving.sort_by(|a, b| by_value(b, a));
    entering.sort_by(by_value);
    let [leaving, mut entering] =
        [leaving, entering].map(|sites| fews(instance, &sites[..sites.len().min(40)], [global, &local]));
    entering.sort_by(|a, b| a.values[0].total_cmp(&b.values[0]));

    let own = [global, &local]
        .map(|values| values.constant + parent.sites.iter().map(|&site| values.values[site]).sum::<f64>());
    let capacity: f64 = parent.sites.iter().map(|&site| instance.sites[site].capacity).sum();
    let size = |few: &Few| few.sites.iter().flatten().count();
    let mut found: Vec<(f64, &Few, &Few)> = Vec::new();
    for out in &leaving {
        for into in entering.iter().take_while(|into| own[0] - out.values[0] + into.values[0] < cutoff) {
            let bounds = [0, 1].map(|which| own[which] - out.values[which] + into.values[which]);
            if bounds[1] < cutoff
                && instance.admits(parent.sites.len() - size(out) + size(into), capacity - out.capacity + into.capacity)
            {
                // Both bounds get looser the more is changed, so larger changes must promise more.
                let slack = DOUBT * (parent.cost - own[0]).max(0.0) * (size(out) + size(into)) as f64;
                found.push((bounds[0].max(bounds[1]) + slack, out, into));
            }
        }
    }
    found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let sets = found.into_iter().map(|(_, out, into)| {
        let mut sites: Vec<usize> = parent
            .sites
            .iter()
            .copied()
            .filter(|&site| !out.sites.contains(&Some(site)))
            .chain(into.sites.into_iter().flatten())
            .collect();
        sites.sort_unstable();
        sites
    });
    (sets.filter(|sites| seen.insert(sites.clone())).take(BREADTH).collect(), local.prices)
}

/// The `count` cheapest sets that the budget finds, starting from `seeds`, cheapest first. None costs more than `margin`
/// above the best. Each place must have one site.
pub(crate) fn rank_sets(
    instance: &Instance,
    seeds: Vec<Vec<usize>>,
    global: &SiteValues,
    count: usize,
    margin: f64,
    budget: &mut Budget,
) -> Vec<RankedSet> {
    let mut seen: HashSet<Vec<usize>> = HashSet::new();
    let is_legal = |sites: &Vec<usize>| {
        instance.admits(sites.len(), sites.iter().map(|&site| instance.sites[site].capacity).sum())
    };
    let mut pending: Vec<Vec<usize>> =
        seeds.into_iter().filter(|sites| is_legal(sites) && seen.insert(sites.clone())).collect();
    let mut ranked = Vec::<RankedSet>::new();
    let mut prices = global.prices.clone();
    loop {
        let cutoff = |ranked: &[RankedSet]| {
            ranked
                .first()
                .map_or(f64::INFINITY, |best| best.cost + margin * best.cost.abs())
                .min(ranked.get(count - 1).map_or(f64::INFINITY, |last| last.cost))
        };
        for batch in pending.chunks(BREADTH) {
            let limit = cutoff(&ranked);
            let solve = |transport: &mut Transport, sites: &Vec<usize>| {
                RankedSet::new(instance, sites.clone(), &prices, limit, transport, budget.interrupt())
            };
            ranked.par_extend(
                batch
                    .par_iter()
                    .filter(|_| limit == f64::INFINITY || !budget.is_spent())
                    .map_init(Transport::default, solve)
                    .flatten(),
            );
            ranked.sort_by(|a, b| a.cost.total_cmp(&b.cost));

            budget.spend((batch.len() * instance.supplies.len() * batch[0].len()) as f64 / 200.0);
        }
        let limit = cutoff(&ranked);
        ranked.retain(|set| set.cost <= limit);
        let Some(parent) = ranked.iter_mut().find(|set| !set.is_expanded).filter(|_| !budget.is_spent()) else {
            return ranked;
        };
        parent.is_expanded = true;
        (pending, prices) = neighbours(instance, parent, global, limit, &mut seen);
        budget.spend(100.0);
    }
}

/// A set that holds the supply, of the sites with the best values for their size after `noise` is added to each.
fn noisy_cover(instance: &Instance, global: &SiteValues, noise: f64, stream: &mut Stream) -> Vec<usize> {
    let sites = &instance.sites;
    let mut score = |site: usize| {
        let value = (global.values[site] + noise * stream.between(-1.0, 1.0)) / sites[site].capacity;
        (if sites[site].is_required { f64::NEG_INFINITY } else { value }, site)
    };
    let mut scored: Vec<(f64, usize)> = (0..sites.len()).map(&mut score).collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut set = Vec::new();
    let mut capacity = 0.0;
    for (_, site) in scored {
        if sites[site].is_required || capacity < instance.total_supply || set.len() < instance.open_places.min {
            set.push(site);
            capacity += sites[site].capacity;
        }
    }
    set.sort_unstable();
    set
}

/// As [`rank_sets`], after narrow descents from far-off sets. Where opening costs dominate, the good sets are those
/// that only just hold the supply, and they can lie many changes apart.
pub(crate) fn rank_sets_widely(
    instance: &Instance,
    seeds: Vec<Vec<usize>>,
    global: &SiteValues,
    count: usize,
    margin: f64,
    budget: &mut Budget,
    stream: &mut Stream,
) -> Vec<RankedSet> {
    let mut stage = budget.take(0.4);
    let first = rank_sets(instance, seeds, global, count, margin, &mut stage);
    budget.refund(&stage);
    let Some(best) = first.first().filter(|_| !budget.is_spent()) else { return first };
    let gap = best.cost - global.constant - best.sites.iter().map(|&site| global.values[site]).sum::<f64>();

    let mut stage = budget.take(0.7);
    let mut better = Vec::new();
    for _ in 0..RESTARTS {
        if stage.is_spent() {
            break;
        }
        let covers = (0..BREADTH).map(|_| noisy_cover(instance, global, gap * stream.unit(), stream)).collect();
        let found = rank_sets(instance, covers, global, 2, margin, &mut stage);
        better.extend(found.into_iter().filter(|set| set.cost < best.cost).map(|set| set.sites));
    }
    budget.refund(&stage);
    if better.is_empty() {
        return first;
    }
    better.extend(first.iter().map(|set| set.sites.clone()));
    rank_sets(instance, better, global, count, margin, budget)
}
