//! What driving costs from one facility, and the least that it can cost to haul a unit from each storage.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{CAPACITY_TOLERANCE, FacilityId, Limits, Place, SiteId};

use crate::routing::instance::dearest_leg;
use crate::routing::legs::{Legs, Measure};
use crate::search::penalties::lenient;

/// The distances between the storages; infinite where there is no road.
#[derive(Clone)]
pub(crate) struct Between {
    legs: Arc<Legs>,
    /// No road is longer.
    longest: f64,
}

impl Between {
    /// `None` if interrupted.
    pub(crate) fn new(problem: &StorageNetwork, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let count = network.sites().len();
        let own = problem.clone();
        let distance: Measure = Arc::new(move |from, to| own.network().distance(SiteId::new(from), SiteId::new(to)));
        let is_geometric = network.is_geometric();
        let longest = dearest_leg(&distance, count, is_geometric, interrupt)?;
        Some(Self { legs: Arc::new(Legs::new(count, distance, f64::INFINITY, is_geometric, interrupt)?), longest })
    }
}

pub(crate) struct Haulage {
    between: Between,
    /// From the facility to each storage, and back.
    outward: Vec<f64>,
    homeward: Vec<f64>,
    /// The length of a leg without a road, which is beyond `limit`.
    missing: f64,
    limit: f64,
    rate: f64,
    route_cost: f64,
    pub(super) truck: f64,
    routes: Limits,
    /// What a broken rule costs: more than any plan.
    barrier: f64,
    /// For each storage, a unit's share of a full truck on the shortest way there and back, which no route can undercut.
    /// `None` if no route can call there.
    pub(crate) least_hauls: Vec<Option<f64>>,
}

impl Haulage {
    /// From the nearest of these facilities, leg by leg. With several it serves only for a bound.
    pub(crate) fn new(problem: &StorageNetwork, between: &Between, facilities: &[FacilityId]) -> Self {
        let network = problem.network();
        let fleet = problem.fleet();
        let nearest = |ends: fn(Place, Place) -> (Place, Place)| -> Vec<f64> {
            let least = |site: SiteId| {
                let legs = facilities.iter().map(|&facility| ends(facility.into(), site.into()));
                legs.filter_map(|(from, to)| network.distance(from, to)).fold(f64::INFINITY, f64::min)
            };
            network.site_ids().map(least).collect()
        };
        let outward = nearest(|facility, site| (facility, site));
        let homeward = nearest(|facility, site| (site, facility));
        let count = outward.len();
        let legs = outward.iter().chain(&homeward);
        let longest_leg = legs.copied().filter(|leg| leg.is_finite()).fold(between.longest, f64::max);
        let beyond_any_route = if longest_leg > 0.0 { (count + 2) as f64 * longest_leg } else { 1.0 };
        let limit = lenient(fleet.max_route_length).min(beyond_any_route);
        let truck = lenient(fleet.capacity);

        // Among positions, only rounding can make a detour shorter.
        let is_geometric = network.is_geometric();
        let is_metric = is_geometric && outward.iter().any(|leg| leg.fract() != 0.0);
        let there =
            if is_metric { outward.clone() } else { shortest_ways(&outward, |from, to| between.legs.get(from, to)) };
        let is_symmetric = between.legs.is_symmetric && outward == homeward;
        let back =
            if is_symmetric { there.clone() } else { shortest_ways(&homeward, |to, from| between.legs.get(from, to)) };
        // With all of the checker's tolerance, so that a bound holds for every plan that it passes.
        let slack = 1.0 + CAPACITY_TOLERANCE;
        let least_haul = |site: usize| {
            let length = there[site] + back[site];
            (length <= limit * slack).then(|| (fleet.route_cost + fleet.cost_per_distance * length) / (truck * slack))
        };

        let dearest_delivery = |source| {
            // Among positions, no storage is further than any one and the longest road.
            let by_way_of_first = network.site_ids().next().and_then(|first| network.distance(source, first));
            match by_way_of_first.filter(|_| is_geometric) {
                Some(distance) => problem.delivery_cost() * network.supply(source) * (distance + longest_leg),
                None => network.site_ids().filter_map(|site| problem.delivery(source, site)).fold(0.0, f64::max),
            }
        };
        let most_drives = count as f64 + network.total_supply() / truck;
        let dearest_plan = network.sites().iter().map(|site| site.opening_cost).sum::<f64>()
            + network.source_ids().map(dearest_delivery).sum::<f64>()
            + most_drives * (fleet.route_cost + fleet.cost_per_distance * limit);
        Self {
            between: between.clone(),
            least_hauls: (0..count).map(least_haul).collect(),
            outward,
            homeward,
            missing: 2.0 * beyond_any_route,
            limit,
            rate: fleet.cost_per_distance,
            route_cost: fleet.route_cost,
            truck,
            routes: fleet.routes,
            barrier: if dearest_plan > 0.0 { 4.0 * dearest_plan } else { 1.0 },
        }
    }

    /// The length of a leg; `None` is the facility.
    #[inline]
    pub(super) fn leg(&self, from: Option<usize>, to: Option<usize>) -> f64 {
        let length = match (from, to) {
            (Some(from), Some(to)) => self.between.legs.get(from, to),
            (None, Some(to)) => self.outward[to],
            (Some(from), None) => self.homeward[from],
            (None, None) => 0.0,
        };
        length.min(self.missing)
    }

    #[inline]
    pub(super) fn least_haul(&self, site: usize) -> f64 {
        self.least_hauls[site].unwrap_or(0.0)
    }

    /// The cost of driving a route of this length once. What is beyond the limit is left to the penalty.
    #[inline]
    pub(super) fn drive_cost(&self, length: f64) -> f64 {
        self.route_cost + self.rate * length.min(self.limit)
    }

    /// For a route that is too long, or takes a road that does not exist.
    pub(super) fn length_penalty(&self, length: f64) -> f64 {
        if length > self.limit { self.barrier * (1.0 + (length - self.limit) / self.missing) } else { 0.0 }
    }

    pub(super) fn count_penalty(&self, routes: usize) -> f64 {
        self.barrier * (routes.saturating_sub(self.routes.most()) + self.routes.min.saturating_sub(routes)) as f64
    }
}

/// Dijkstra's algorithm through the storages, from the lengths of the first legs.
fn shortest_ways(first_legs: &[f64], leg: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut lengths = first_legs.to_vec();
    let mut unsettled: Vec<usize> = (0..lengths.len()).collect();
    while let Some(slot) = (0..unsettled.len()).min_by(|&a, &b| lengths[unsettled[a]].total_cmp(&lengths[unsettled[b]]))
    {
        let from = unsettled.swap_remove(slot);
        for &to in &unsettled {
            lengths[to] = lengths[to].min(lengths[from] + leg(from, to));
        }
    }
    lengths
}
