//! A Lagrangian bound for storage networks that counts the routes.
//!
//! In the flow model each open storage has one arc out, with a load of at most a truck. Four families are relaxed: that
//! a source has one storage, that a storage has one arc in, that its load out is its load in plus its intake, and cuts
//! against subtours, which are added as the relaxed solutions show them. What is left is a knapsack and a choice of arc
//! for each storage. A storage's multiplier on load is then the price of hauling a unit from there.

use std::collections::HashSet;

use agrinet_model::{CAPACITY_TOLERANCE, Feature, Features};

use super::ascent::Relaxation;
use super::knapsack::Knapsack;
use super::sites::{Offers, choose_sites, first_multipliers};
use crate::assignment::instance::Instance as Assignment;
use crate::routing::instance::Instance as Routing;

const MAX_CUTS: usize = 20_000;
const LARGEST_SUBTOUR: usize = 40;

/// The arcs among `sites` number at most its open sites other than `spared`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cut {
    sites: Vec<usize>,
    spared: usize,
}

pub(crate) struct CollectionRelaxation<'a> {
    assignment: &'a Assignment,
    routing: &'a Routing,
    may_split: bool,
    /// The cheapest of the facilities: opening it, and the legs from it and back to it for each site.
    opening_cost: f64,
    departures: Vec<f64>,
    returns: Vec<f64>,
    truck: f64,
    cuts: Vec<Cut>,
    known: HashSet<Cut>,
    /// For each site, the cuts with a multiplier that hold it.
    active: Vec<Vec<usize>>,
    offers: Offers,
    knapsack: Knapsack,
    open: Vec<f64>,
}

impl<'a> CollectionRelaxation<'a> {
    /// A bound on the plans that use one of these facilities.
    pub(crate) fn new(assignment: &'a Assignment, routing: &'a Routing, facilities: &[usize], may_split: bool) -> Self {
        let least = |cost: &dyn Fn(usize) -> f64| {
            facilities.iter().map(|&facility| cost(facility)).fold(f64::INFINITY, f64::min)
        };
        let sites = 0..assignment.sites.len();
        Self {
            assignment,
            routing,
            may_split,
            opening_cost: least(&|facility| routing.depots[facility].opening_cost),
            departures: sites
                .clone()
                .map(|site| {
                    routing.trucks.route_cost + least(&|facility| routing.costs.get(routing.depot_node(facility), site))
                })
                .collect(),
            returns: sites
                .clone()
                .map(|site| least(&|facility| routing.costs.get(site, routing.depot_node(facility))))
                .collect(),
            truck: routing.trucks.capacity.min(assignment.total_supply) * (1.0 + CAPACITY_TOLERANCE),
            cuts: Vec::new(),
            known: HashSet::new(),
            active: vec![Vec::new(); sites.len()],
            offers: Offers::default(),
            knapsack: Knapsack::default(),
            open: Vec::new(),
        }
    }

    /// A site's cheapest arc out at these prices: its cost, and where it goes; `None` is the facility.
    fn best_arc(&self, site: usize, [entries, hauls, cuts]: [&[f64]; 3], tolls: &mut [f64]) -> (f64, Option<usize>) {
        tolls.iter_mut().zip(entries).for_each(|(toll, entry)| *toll = -entry);
        for &cut in &self.active[site] {
            self.cuts[cut].sites.iter().for_each(|&other| tolls[other] += cuts[cut]);
        }
        tolls[site] = f64::INFINITY;
        let mut best = (self.returns[site] - hauls[site].max(0.0), None);
        let row = self.routing.costs.rows(site).map(|rows| rows.1);
        for (other, (toll, haul)) in tolls.iter().zip(hauls).enumerate() {
            let leg = row.map_or_else(|| self.routing.costs.get(site, other), |row| row[other]);
            let cost = leg + toll + (haul - hauls[site]).min(0.0);
            if cost < best.0 {
                best = (cost, Some(other));
            }
        }
        best
    }

    /// The sites at which routes begin, and the cost of those first legs.
    fn first_legs(&self, entries: &[f64]) -> (Vec<usize>, f64) {
        let price = |site: usize| self.departures[site] - entries[site];
        let mut sites: Vec<usize> = (0..entries.len()).collect();
        sites.sort_unstable_by(|&a, &b| price(a).total_cmp(&price(b)));
        let limits = self.routing.trucks.trips;
        let supply = self.assignment.total_supply;
        let needed = if supply > 0.0 { (supply / self.truck).ceil() as usize } else { 0 };
        sites.truncate(
            sites.iter().filter(|&&site| price(site) < 0.0).count().max(needed).clamp(limits.min, limits.most()),
        );
        let cost = sites.iter().map(|&site| price(site)).sum();
        (sites, cost)
    }

    fn cut_subtours(&mut self, next: &[Option<usize>], values: &[f64]) {
        let mut walked_by = vec![usize::MAX; next.len()];
        for first in 0..next.len() {
            let mut site = Some(first);
            while let Some(at) = site.filter(|&at| walked_by[at] == usize::MAX && self.open[at] > 0.0) {
                walked_by[at] = first;
                site = next[at];
            }
            // A pair is cut even if the second is closed: its cut says that arcs need both ends open.
            let pair = next[first]
                .filter(|&other| self.open[first] > 0.0 && self.open[other] == 0.0)
                .map(|other| vec![first, other]);
            let cycle = site
                .filter(|&at| walked_by[at] == first)
                .map(|entry| std::iter::successors(Some(entry), |&at| next[at].filter(|&to| to != entry)).collect());
            for mut sites in pair.into_iter().chain(cycle).filter(|sites: &Vec<usize>| sites.len() <= LARGEST_SUBTOUR) {
                sites.sort_unstable();
                let surest = sites.iter().copied().min_by(|&a, &b| values[a].total_cmp(&values[b]));
                for spared in sites.iter().copied().filter(|&site| sites.len() == 2 || Some(site) == surest) {
                    let cut = Cut { sites: sites.clone(), spared };
                    if self.cuts.len() < MAX_CUTS && self.known.insert(cut.clone()) {
                        self.cuts.push(cut);
                    }
                }
            }
        }
    }
}

impl Relaxation for CollectionRelaxation<'_> {
    const HANDLED: Features = Features::of(&[
        Feature::Service,
        Feature::SiteAtSource,
        Feature::SiteCapacity,
        Feature::OpeningCost,
        Feature::RequiredSites,
        Feature::OpenSites,
        Feature::DistanceTables,
        Feature::TruckCapacity,
        Feature::CostPerDistance,
        Feature::RouteCost,
        Feature::MaxRouteLength,
        Feature::RouteCount,
        Feature::Rounds,
        Feature::Radius,
        Feature::FacilityCost,
        Feature::DeliveryCost,
        Feature::Split,
    ]);

    /// The multipliers are those of the sources, of entering each site, of hauling a truckload from it, and of the cuts.
    fn start(&self) -> Vec<f64> {
        let sites = 0..self.assignment.sites.len();
        let nearest = |site: usize| {
            sites
                .clone()
                .filter(|&other| other != site)
                .map(|other| self.routing.costs.get(other, site))
                .fold(self.departures[site], f64::min)
        };
        first_multipliers(self.assignment)
            .into_iter()
            .chain(sites.clone().map(nearest))
            .chain(sites.clone().map(|_| 0.0))
            .collect()
    }

    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
        let assignment = self.assignment;
        let sites = self.assignment.sites.len();
        let (served, rest) = multipliers.split_at(assignment.supplies.len());
        let entries = &rest[..sites];
        let hauls = &rest[sites..2 * sites];
        let cuts = &rest[2 * sites..];
        let per_unit = if self.truck > 0.0 { 1.0 / self.truck } else { 0.0 };
        let least_toll = hauls.iter().copied().fold(f64::INFINITY, f64::min) * per_unit;
        self.offers.collect(assignment, served, |site| hauls[site] * per_unit, least_toll);
        // What a source could earn at a storage that it does not rank.
        let unseen = |(source, multiplier): (usize, &f64)| {
            (multiplier - assignment.horizon(source) - least_toll * assignment.supplies[source]).max(0.0)
        };
        let unseen: f64 = served.iter().enumerate().map(unseen).sum();

        let mut values: Vec<f64> =
            assignment.sites.iter().zip(entries).map(|(site, entry)| site.opening_cost + entry).collect();
        self.active.iter_mut().for_each(Vec::clear);
        for (index, (cut, &multiplier)) in self.cuts.iter().zip(cuts).enumerate().filter(|(_, cut)| *cut.1 > 0.0) {
            cut.sites.iter().for_each(|&site| self.active[site].push(index));
            cut.sites.iter().filter(|&&site| site != cut.spared).for_each(|&site| values[site] -= multiplier);
        }
        let mut next = vec![None; sites];
        let mut tolls = vec![0.0; sites];
        for site in 0..sites {
            let arc;
            (arc, next[site]) = self.best_arc(site, [entries, hauls, cuts], &mut tolls);
            values[site] +=
                arc - self.knapsack.solve(&mut self.offers.0[site], assignment.full_capacity(site), self.may_split);
        }
        let (starts, first_legs) = self.first_legs(entries);
        let bound = assignment.constant + self.opening_cost + served.iter().sum::<f64>() - unseen
            + first_legs
            + choose_sites(assignment, &values, multipliers, &mut self.knapsack, &mut self.open);

        self.cut_subtours(&next, &values);
        slopes.clear();
        slopes.resize(self.first_inequality(), 0.0);
        let (served, rest) = slopes.split_at_mut(served.len());
        self.offers.slopes(&self.open, served);
        let (entering, hauling) = rest.split_at_mut(sites);
        for site in starts {
            entering[site] -= 1.0;
        }
        for (site, &open) in self.open.iter().enumerate().filter(|site| *site.1 > 0.0) {
            let load = if next[site].map_or(0.0, |other| hauls[other]) < hauls[site] { open } else { 0.0 };
            entering[site] += open;
            hauling[site] +=
                open * per_unit * self.offers.0[site].iter().map(|item| item.share * item.weight).sum::<f64>() - load;
            if let Some(other) = next[site] {
                entering[other] -= open;
                hauling[other] += load;
            }
        }
        slopes.extend(self.cuts.iter().map(|cut| {
            let surplus = |&site: &usize| {
                self.open[site]
                    * (f64::from(next[site].is_some_and(|to| cut.sites.contains(&to))) - f64::from(site != cut.spared))
            };
            cut.sites.iter().map(surplus).sum::<f64>()
        }));
        bound
    }

    fn reach(&self, index: usize) -> f64 {
        let sources = self.assignment.supplies.len();
        let sites = self.assignment.sites.len();
        // The prices of hauling converge best with longer steps.
        if (sources + sites..sources + 2 * sites).contains(&index) { 4.0 } else { 1.0 }
    }

    fn ceiling(&self, index: usize) -> f64 {
        if index < self.assignment.supplies.len() { self.assignment.horizon(index) } else { f64::INFINITY }
    }

    fn first_inequality(&self) -> usize {
        self.assignment.supplies.len() + 2 * self.assignment.sites.len()
    }

    fn effort(&self) -> f64 {
        1.0 + self.offers.len() as f64 / 30.0
            + (self.assignment.sites.len().pow(2) + 20 * self.cuts.len()) as f64 / 1_500.0
    }
}
