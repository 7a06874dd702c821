//! A bound that costs little more than reading the problem.
//!
//! A truck must get as far from the sites as its farthest stop, so each client owes its load's share of that way
//! (Haimovich and Rinnooy Kan 1985). Part of every leg is put down to this, and each client also owes half of what is left
//! of its two cheapest legs. That needs no triangle inequality, since what is left may be negative.

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;

use super::terms::{driving, fewest_holding, hosted, load, trip_cost, types, widened};
use crate::routing::instance::Instance;
use crate::routing::vehicles::Vehicle;
use crate::search::matrix::keep_going;

/// How much of a leg's progress to or from the sites is put down to the farthest stop. Each is tried.
const RADIAL_SHARES: [f64; 7] = [0.0, 0.4, 0.65, 0.8, 0.9, 0.96, 1.0];
/// Among positions, more clients than this look only at their neighbours.
const ALL_PAIRS_CLIENTS: usize = 3_000;

type ByShare<T> = [T; RADIAL_SHARES.len()];

pub(crate) struct Radial {
    pub(crate) bound: f64,
    /// By client, what it owes.
    pub(super) dues: Vec<f64>,
}

struct Survey<'a> {
    instance: &'a Instance,
    types: Vec<Vehicle>,
    /// By client, the cheapest way to any depot.
    remoteness: Vec<f64>,
    /// 1 if every trip starts at a depot; 0 if only the way back is sure to be driven.
    outward: f64,
    has_far_depots: bool,
}

impl Radial {
    /// `None` if interrupted.
    pub(crate) fn new(instance: &Instance, interrupt: &Interrupt) -> Option<Self> {
        let mut types = types(instance);
        types.retain(|vehicle| vehicle.count > 0);
        let outward = if types.iter().any(|vehicle| vehicle.origin.is_some()) { 0.0 } else { 1.0 };
        let has_far_depots = instance.has_far_depots();
        let mut survey = Survey { instance, types, remoteness: Vec::new(), outward, has_far_depots };
        let clients = || (0..instance.clients.len()).into_par_iter();
        let depots = if has_far_depots { 0 } else { instance.depots.len() };
        let remoteness = |client| keep_going(client, depots, interrupt).then(|| survey.cheapest_end(client));
        survey.remoteness = clients().map(remoteness).collect::<Option<_>>()?;
        let width = depots + if survey.looks_at_all_pairs() { instance.clients.len() } else { 64 };
        let dues = |client| keep_going(client, width, interrupt).then(|| survey.dues(client));
        let dues: Vec<ByShare<f64>> = clients().map(dues).collect::<Option<_>>()?;

        let at_share = |share: usize| {
            let dues: Vec<f64> = dues.iter().map(|own| own[share]).collect();
            let sites = least_site_cost(instance, &dues);
            let size = dues.iter().map(|due| due.abs()).sum::<f64>() + sites.abs();
            let remoteness: f64 = survey.remoteness.iter().sum();
            Self { bound: dues.iter().sum::<f64>() + sites - 1e-11 * (size + RADIAL_SHARES[share] * remoteness), dues }
        };
        let mut best = (0..RADIAL_SHARES.len()).map(at_share).max_by(|a, b| a.bound.total_cmp(&b.bound))?;
        // No cost is negative.
        best.bound = best.bound.max(0.0);
        Some(best)
    }
}

impl Survey<'_> {
    fn leg(&self, from: usize, to: usize) -> f64 {
        let costs = self.types.iter().map(|vehicle| driving(self.instance, vehicle, from, to));
        costs.fold(self.instance.forbidden, f64::min)
    }

    /// The depots among which a client's cheapest is.
    fn depots(&self, client: usize) -> impl Iterator<Item = usize> {
        let all = if self.has_far_depots { 0 } else { self.instance.depots.len() };
        (0..all).chain(self.instance.depots_near(client).filter(|_| self.has_far_depots))
    }

    fn depot_nodes(&self, client: usize) -> impl Iterator<Item = usize> {
        self.depots(client).map(|depot| self.instance.depot_node(depot))
    }

    fn cheapest_end(&self, client: usize) -> f64 {
        self.depot_nodes(client).map(|node| self.leg(client, node)).fold(self.instance.forbidden, f64::min)
    }

    fn cheapest_start(&self, client: usize) -> f64 {
        if self.instance.is_geometric && self.outward == 1.0 {
            return self.remoteness[client];
        }
        let origins = self.depot_nodes(client).chain(self.types.iter().filter_map(|vehicle| vehicle.origin));
        origins.map(|node| self.leg(node, client)).fold(self.instance.forbidden, f64::min)
    }

    fn looks_at_all_pairs(&self) -> bool {
        !self.instance.is_geometric || self.instance.clients.len() <= ALL_PAIRS_CLIENTS
    }

    /// By how much rounding can make the remoteness of two clients differ by more than the leg between them.
    fn rounding_slack(&self, client: usize, other: usize) -> f64 {
        let places = &self.instance.nodes.places;
        match self.instance.nodes.network().distance(places[client], places[other]) {
            Some(distance) if distance.fract() == 0.0 && distance > 0.0 => 2.0 * self.leg(client, other) / distance,
            Some(distance) if distance > 0.0 => 0.0,
            Some(_) | None => f64::INFINITY,
        }
    }

    /// The two least of what is left of a client's legs, where one between two clients counts half.
    fn rests(&self, client: usize) -> ByShare<[f64; 2]> {
        let own = self.remoteness[client];
        let start = self.cheapest_start(client);
        let mut least = RADIAL_SHARES.map(|share| {
            let mut ends = [start - share * self.outward * own, own - share * own];
            ends.sort_by(f64::total_cmp);
            ends
        });
        let mut offer = |rest: &dyn Fn(f64) -> f64| {
            for (least, &share) in least.iter_mut().zip(&RADIAL_SHARES) {
                let rest = rest(share) / 2.0;
                if rest < least[1] {
                    *least = [least[0].min(rest), least[0].max(rest)];
                }
            }
        };
        let mut offer_legs = |other: usize| {
            let inward = own - self.remoteness[other];
            let progress = |inward: f64| inward.max(-inward * self.outward);
            let there = self.leg(client, other);
            let back = if self.instance.costs.is_symmetric && self.types.len() == 1 && self.types[0].table.is_none() {
                there
            } else {
                self.leg(other, client)
            };
            offer(&|share| (there - share * progress(inward)).min(back - share * progress(-inward)));
        };
        if self.looks_at_all_pairs() {
            (0..self.remoteness.len()).filter(|&other| other != client).for_each(offer_legs);
            return least;
        }
        let neighbours = &self.instance.neighbours[client];
        neighbours.iter().for_each(|&other| offer_legs(other as usize));
        // Any other client is at least as far as the last neighbour.
        let last = neighbours.last().map_or(client, |&last| last as usize);
        let far = self.leg(client, last);
        let slack = self.rounding_slack(client, last).min(self.instance.forbidden);
        for _ in 0..2 {
            offer(&|share| (1.0 - share) * far - share * slack);
        }
        least
    }

    fn dues(&self, client: usize) -> ByShare<f64> {
        let instance = self.instance;
        let load = load(instance, client);
        let surcharges = self.depots(client).map(|depot| instance.surcharge(client, depot));
        let surcharge = surcharges.fold(instance.forbidden, f64::min);
        let skip_cost = instance.vehicles.skip_cost(client).unwrap_or(f64::INFINITY);
        let rests = self.rests(client);
        std::array::from_fn(|index| {
            let way = (1.0 + self.outward) * RADIAL_SHARES[index] * self.remoteness[client];
            let part_of_trip = |vehicle: &Vehicle| {
                if load > 0.0 { (trip_cost(vehicle) + way) * (load / widened(vehicle.capacity)).min(1.0) } else { 0.0 }
            };
            let trip = self.types.iter().map(part_of_trip).fold(instance.forbidden, f64::min);
            (rests[index][0] + rests[index][1] + trip + surcharge).min(skip_cost)
        })
    }
}

/// No open sites that keep their count and hold the supply cost less, if they save the dues of the clients that they host.
fn least_site_cost(instance: &Instance, dues: &[f64]) -> f64 {
    let mut sure = 0.0;
    let mut supply = instance.due_supply();
    let mut required = 0;
    // The cost and the capacity of each site that is not required.
    let mut optional = Vec::new();
    for (index, depot) in instance.depots.iter().enumerate() {
        let cost = depot.opening_cost - hosted(instance, index).map(|client| dues[client].max(0.0)).sum::<f64>();
        if depot.is_required {
            sure += cost;
            supply -= widened(depot.capacity);
            required += 1;
        } else {
            optional.push((cost, depot.capacity));
        }
    }

    let holding = fewest_holding(optional.iter().map(|site| site.1).collect(), supply);
    let serving = usize::from(instance.due_clients().next().is_some());
    let fewest = holding.max(instance.open_depots.min.max(serving).saturating_sub(required));
    let most = instance.open_depots.most().saturating_sub(required);
    optional.sort_by(|a, b| a.0.total_cmp(&b.0));
    let worthwhile = optional.iter().enumerate().take(most).filter(|&(rank, site)| rank < fewest || site.0 < 0.0);
    let by_count: f64 = worthwhile.map(|(_, site)| site.0).sum();

    let mut by_capacity = 0.0;
    let unit_cost = |site: &(f64, f64)| if site.0 > 0.0 { site.0 / site.1 } else { f64::NEG_INFINITY };
    optional.sort_by(|a, b| unit_cost(a).total_cmp(&unit_cost(b)));
    for (cost, capacity) in optional {
        let needed = if supply > 0.0 { (supply / widened(capacity)).min(1.0) } else { 0.0 };
        by_capacity += if cost < 0.0 { cost } else { cost * needed };
        supply -= widened(capacity);
    }
    sure + by_count.max(by_capacity)
}
