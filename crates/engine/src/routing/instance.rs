//! A routing problem as flat arrays, without the rules that depend on the order of the stops.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Fleet, Limits, MAX_PAIRS, SiteId};
use rayon::prelude::*;

use super::legs::{Legs, Measure};
use super::nearness::{self, TYPICAL_NEIGHBOURS};
use super::nodes::Nodes;
use super::segment::load::Load;
use super::vehicles::Vehicles;
use crate::params::Params;
use crate::search::matrix::{keep_going, matrix};
use crate::search::penalties::lenient;
use crate::search::site_tree::SiteTree;

const NEAR_DEPOTS: usize = 48;
/// The least overload, as a share of a mean supply.
const LEAST_OVERLOAD: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct Depot {
    pub capacity: f64,
    pub(crate) opening_cost: f64,
    pub max_trips: usize,
    pub is_required: bool,
    /// The client that it takes in without a trip while it is open.
    pub host: Option<usize>,
}

/// The one fleet. With `vehicles` it is a typical truck, and serves only for estimates.
#[derive(Clone, Copy, Debug)]
pub struct Trucks {
    /// What a unit of the instance's costs of legs is worth; 1 for a fleet.
    pub(crate) rate: f64,
    pub capacity: f64,
    pub(crate) route_cost: f64,
    pub(crate) trips: Limits,
}

impl Trucks {
    pub(crate) fn new(fleet: &Fleet) -> Self {
        let rounds = fleet.rounds as f64;
        Self {
            rate: 1.0,
            capacity: lenient(fleet.capacity) * rounds,
            route_cost: fleet.route_cost * rounds,
            trips: fleet.routes,
        }
    }
}

/// What an instance is made from.
pub(crate) struct Parts {
    pub(crate) nodes: Nodes,
    pub(crate) clients: Vec<Load>,
    pub(crate) depots: Vec<Depot>,
    pub(crate) open_depots: Limits,
    pub(crate) trucks: Trucks,
    pub(crate) cost: Measure,
    /// Whether cost is in proportion to a distance from positions.
    pub(crate) is_geometric: bool,
    /// The cost of serving a client from a depot, beside its route; `None` if that is not allowed.
    pub(crate) surcharge: Option<Measure>,
    /// With `vehicles`, the most that a client can add to a plan, and the least rate of any type; otherwise 0 and 1.
    pub(crate) dearest_extra: f64,
    pub(crate) least_rate: f64,
}

pub struct Instance {
    pub nodes: Nodes,
    pub clients: Vec<Load>,
    pub depots: Vec<Depot>,
    pub(crate) open_depots: Limits,
    pub trucks: Trucks,
    pub costs: Legs,
    pub(crate) vehicles: Vehicles,
    /// By client and depot; empty if always 0, or if they are too many and `far_surcharge` works them out.
    surcharges: Vec<f64>,
    pub(crate) far_surcharge: Option<Measure>,
    /// What a missing road or a forbidden depot costs: more than any plan without one.
    pub forbidden: f64,
    /// Each client's nearest others, nearest first.
    pub neighbours: Vec<Vec<u32>>,
    /// Each client's cheapest depots for a trip of its own, with that cost, cheapest first.
    pub(crate) near_depots: Vec<Vec<(f64, u32)>>,
    /// Whether cost is in proportion to a distance from positions.
    pub(crate) is_geometric: bool,
    /// Whether a stop on the way hardly ever shortens a leg. Solutions then fall into regions that can be exchanged.
    pub(crate) is_metric: bool,
    /// Whether an insertion hardly ever lowers the penalised cost, so that a repair can give up once it is too dear.
    pub(crate) is_monotone: bool,
    /// The cost of a typical short leg: the unit of temperatures and penalties.
    pub scale: f64,
    /// The least excess that an overload counts as.
    pub(crate) least_overload: f64,
}

impl Instance {
    /// `None` if interrupted.
    pub(crate) fn new(parts: Parts, params: &Params, interrupt: &Interrupt) -> Option<Self> {
        let Parts {
            nodes,
            clients,
            depots,
            open_depots,
            trucks,
            cost,
            is_geometric,
            surcharge,
            dearest_extra,
            least_rate,
        } = parts;
        let mut surcharges = Vec::new();
        let has_few_pairs = clients.len() * depots.len() <= MAX_PAIRS || !is_geometric;
        if let Some(surcharge) = surcharge.as_ref().filter(|_| has_few_pairs) {
            let cell = |client, depot| surcharge(client, depot).unwrap_or(f64::INFINITY);
            surcharges = matrix(clients.len(), depots.len(), cell, interrupt)?;
        }
        let far_surcharge = surcharge.filter(|_| !has_few_pairs);
        let dearest_leg = trucks.rate * dearest_leg(&cost, nodes.len(), is_geometric, interrupt)?;
        let mut dearest_surcharge = surcharges.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        if far_surcharge.is_some() {
            let most_trips = clients.iter().map(|client| client.trips).max().unwrap_or(0);
            dearest_surcharge = most_trips as f64 * (2.0 * dearest_leg + trucks.route_cost);
        }
        let dearest_stop = dearest_leg + dearest_surcharge + dearest_extra;
        let opening_costs: f64 = depots.iter().map(|depot| depot.opening_cost).sum();
        let dearest_plan = nodes.len() as f64 * (dearest_stop + trucks.route_cost) + opening_costs;
        let forbidden = if dearest_plan > 0.0 { 8.0 * dearest_plan } else { 1.0 };
        for surcharge in &mut surcharges {
            *surcharge = surcharge.min(forbidden);
        }

        let costs = Legs::new(nodes.len(), cost, forbidden / least_rate, is_geometric, interrupt)?;
        let mean_supply = nodes.network().total_supply() / clients.len().max(1) as f64;
        let mut instance = Self {
            neighbours: nearness::neighbours(&nodes, clients.len(), &costs, is_geometric, interrupt)?,
            nodes,
            clients,
            depots,
            open_depots,
            trucks,
            costs,
            vehicles: Vehicles::default(),
            surcharges,
            far_surcharge,
            forbidden,
            near_depots: Vec::new(),
            is_geometric,
            is_metric: is_geometric,
            is_monotone: false,
            scale: 1.0,
            least_overload: LEAST_OVERLOAD * mean_supply.min(trucks.capacity),
        };
        instance.near_depots = instance.find_near_depots(interrupt)?;
        instance.scale = instance.typical_leg();
        instance.is_metric =
            is_geometric || trucks.rate * instance.mean_shortcut() <= params.shortcut_tolerance * instance.scale;
        // While there are too few trips, a new route earns a reward.
        instance.is_monotone = instance.is_metric && trucks.trips.min == 0;
        Some(instance)
    }

    /// The problem of some clients and depots alone, with these `records` for the depots, which all stay open. It keeps
    /// the whole's units, so that temperatures and weights carry over. `None` if interrupted.
    pub(super) fn part(
        &self,
        clients: &[usize],
        depots: &[usize],
        records: Vec<Depot>,
        trucks: Trucks,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let nodes: Vec<usize> =
            clients.iter().copied().chain(depots.iter().map(|&depot| self.depot_node(depot))).collect();
        let pairs = clients.iter().flat_map(|&client| depots.iter().map(move |&depot| self.surcharge(client, depot)));
        let mut numbers = vec![None; self.clients.len()];
        for (&client, number) in clients.iter().zip(0..) {
            numbers[client] = Some(number);
        }
        let neighbours_within =
            |&client: &usize| self.neighbours[client].iter().filter_map(|&other| numbers[other as usize]).collect();
        let mut part = Self {
            nodes: Nodes::new(&self.nodes.problem, nodes.iter().map(|&node| self.nodes.places[node]).collect()),
            clients: clients.iter().map(|&client| self.clients[client]).collect(),
            depots: records,
            open_depots: Limits::default(),
            trucks,
            costs: self.costs.among(&nodes, interrupt)?,
            surcharges: if self.surcharges.is_empty() && self.far_surcharge.is_none() {
                Vec::new()
            } else {
                pairs.collect()
            },
            far_surcharge: None,
            vehicles: Vehicles::default(),
            neighbours: clients.iter().map(neighbours_within).collect(),
            near_depots: Vec::new(),
            ..*self
        };
        part.near_depots = part.find_near_depots(interrupt)?;
        Some(part)
    }

    #[inline]
    pub(crate) fn depot_node(&self, depot: usize) -> usize {
        self.clients.len() + depot
    }

    #[inline]
    pub(crate) fn surcharge(&self, client: usize, depot: usize) -> f64 {
        match (self.surcharges.get(client * self.depots.len() + depot), &self.far_surcharge) {
            (Some(&surcharge), _) => surcharge,
            (None, None) => 0.0,
            (None, Some(surcharge)) => surcharge(client, depot).unwrap_or(self.forbidden),
        }
    }

    /// The supply of the clients that may not be skipped.
    pub(crate) fn due_supply(&self) -> f64 {
        self.due_clients().map(|client| self.clients[client].supply).sum()
    }

    pub(crate) fn due_clients(&self) -> impl Iterator<Item = usize> {
        (0..self.clients.len()).filter(|&client| self.vehicles.skip_cost(client).is_none())
    }

    /// What these depots can take in.
    pub(crate) fn room(&self, depots: &[usize]) -> f64 {
        depots.iter().map(|&depot| self.depots[depot].capacity).sum()
    }

    /// Whether opening every depot is legal and costs nothing, or is required, so that there is none to choose.
    pub(crate) fn all_may_open(&self) -> bool {
        let is_free = |depot: &Depot| depot.opening_cost == 0.0 && depot.host.is_none();
        self.open_depots.contains(self.depots.len())
            && self.depots.iter().all(|depot| depot.is_required || is_free(depot))
    }

    /// The cost of a route for this client alone.
    pub(crate) fn own_trip(&self, client: usize, depot: usize) -> f64 {
        let node = self.depot_node(depot);
        self.trucks.route_cost
            + self.trucks.rate * self.costs.get(client, node)
            + self.trucks.rate * self.costs.get(node, client)
            + self.surcharge(client, depot)
    }

    /// The depots near a client, nearest first.
    pub(crate) fn depots_near(&self, client: usize) -> impl Iterator<Item = usize> {
        self.near_depots[client].iter().map(|near| near.1 as usize)
    }

    /// A route in the problem's own terms.
    pub(crate) fn route(&self, depot: usize, clients: &[usize]) -> agrinet_model::Route {
        let places = &self.nodes.places;
        agrinet_model::Route::new(places[self.depot_node(depot)], clients.iter().map(|&client| places[client]))
    }

    /// Whether its depots are the problem's sites, and have too many pairs with its clients to look at them all.
    pub(crate) fn has_far_depots(&self) -> bool {
        let are_sites = self.depots.len() == self.nodes.network().sites().len() && self.nodes.source(0).is_some();
        self.is_geometric && are_sites && self.clients.len() * self.depots.len() > MAX_PAIRS
    }

    pub(crate) fn site_tree(&self) -> Option<SiteTree<'_>> {
        SiteTree::beyond(self.nodes.network(), self.has_far_depots())
    }

    fn find_near_depots(&self, interrupt: &Interrupt) -> Option<Vec<Vec<(f64, u32)>>> {
        let cost = |client, depot| self.own_trip(client, depot);
        if let Some(tree) = self.site_tree() {
            let near = |client: usize| {
                let sites = tree.nearest(self.nodes.places[client]).take(NEAR_DEPOTS).map(SiteId::index);
                let mut near: Vec<(f64, u32)> = sites.map(|depot| (cost(client, depot), depot as u32)).collect();
                near.sort_by(|a, b| a.0.total_cmp(&b.0));
                keep_going(client, 4_000, interrupt).then_some(near)
            };
            return (0..self.clients.len()).into_par_iter().map(near).collect();
        }
        nearness::cheapest(self.clients.len(), self.depots.len(), NEAR_DEPOTS, cost, interrupt)
    }

    fn typical_neighbours(&self, client: usize) -> impl Iterator<Item = usize> {
        self.neighbours[client].iter().take(TYPICAL_NEIGHBOURS).map(|&other| other as usize)
    }

    fn typical_leg(&self) -> f64 {
        let legs_from =
            |client| self.typical_neighbours(client).map(move |other| self.trucks.rate * self.costs.get(client, other));
        // Where all clients share one place, a tenth of a trip stands in.
        let trips = self.near_depots.iter().flatten().map(|depot| depot.0 / 10.0);
        self.positive_mean((0..self.clients.len()).flat_map(legs_from))
            .or_else(|| self.positive_mean(trips))
            .unwrap_or(self.forbidden / 1e3)
    }

    /// The mean of the costs that are not forbidden, unless it is 0.
    fn positive_mean(&self, costs: impl Iterator<Item = f64>) -> Option<f64> {
        let mut sum = 0.0;
        let mut count = 0.0;
        for cost in costs.filter(|&cost| cost < self.forbidden) {
            sum += cost;
            count += 1.0;
        }
        (sum > 0.0).then(|| sum / count)
    }

    fn mean_shortcut(&self) -> f64 {
        nearness::mean_shortcut(self.clients.len(), &self.costs, |client| {
            let depots = self.depots_near(client).take(2).map(|depot| self.depot_node(depot));
            self.typical_neighbours(client).chain(depots).collect()
        })
    }
}

/// No leg costs more than this.
pub(crate) fn dearest_leg(cost: &Measure, nodes: usize, is_geometric: bool, interrupt: &Interrupt) -> Option<f64> {
    let dearest_from = |from: usize| {
        keep_going(from, nodes, interrupt).then(|| (0..nodes).filter_map(|to| cost(from, to)).fold(0.0, f64::max))
    };
    // Among positions, no two are further apart than twice the farthest from any one.
    let rows = if is_geometric { nodes.min(1) } else { nodes };
    (0..rows).into_par_iter().map(dearest_from).try_reduce(|| 0.0, |a, b| Some(a.max(b))).map(|dearest| 2.0 * dearest)
}
