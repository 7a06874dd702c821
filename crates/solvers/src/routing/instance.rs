//! A routing problem as flat arrays. Nodes are the clients and then the depots.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{CAPACITY_TOLERANCE, Fleet, Limits, Network, Place};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::legs::{Legs, Measure, matrix};

const NEIGHBOURS: usize = 64;
const NEAR_DEPOTS: usize = 48;
/// Above this many clients, a tree of their positions finds neighbours sooner than looking at every pair.
const TREE_CLIENTS: usize = 2_000;

/// A limit with half the checker's tolerance, so that rounding cannot take a plan beyond the whole of it.
pub(crate) fn lenient(limit: Option<f64>) -> f64 {
    limit.map_or(f64::INFINITY, |limit| limit * (1.0 + CAPACITY_TOLERANCE / 2.0))
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Client {
    /// What it puts on a truck.
    pub(crate) load: f64,
    /// What it adds to its depot.
    pub(crate) supply: f64,
    pub(crate) service: f64,
    /// The direct trips that it needs beside its route.
    pub(crate) trips: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Depot {
    pub(crate) capacity: f64,
    pub(crate) opening_cost: f64,
    pub(crate) max_trips: usize,
    pub(crate) is_required: bool,
    /// The client that it takes in without a trip while it is open.
    pub(crate) host: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trucks {
    pub(crate) capacity: f64,
    pub(crate) route_cost: f64,
    pub(crate) max_length: f64,
    pub(crate) trips: Limits,
}

impl Trucks {
    pub(crate) fn new(fleet: &Fleet) -> Self {
        let rounds = fleet.rounds as f64;
        Self {
            capacity: lenient(fleet.capacity) * rounds,
            route_cost: fleet.route_cost * rounds,
            max_length: lenient(fleet.max_route_length),
            trips: fleet.routes,
        }
    }
}

/// Where the nodes are and what driving between them costs.
pub(crate) struct Roads {
    pub(crate) problem: agrinet_model::Problem,
    pub(crate) places: Arc<[Place]>,
    /// `None` where there is no road.
    pub(crate) cost: Arc<dyn Fn(Place, Place) -> Option<f64> + Send + Sync>,
    /// Whether cost is in proportion to a distance from positions.
    pub(crate) is_geometric: bool,
}

pub(crate) struct Instance {
    pub(crate) places: Arc<[Place]>,
    pub(crate) clients: Vec<Client>,
    pub(crate) depots: Vec<Depot>,
    pub(crate) open_depots: Limits,
    pub(crate) trucks: Trucks,
    pub(crate) costs: Legs,
    /// Only with a limit on length.
    pub(crate) lengths: Option<Legs>,
    /// By client and depot, the cost of serving the one from the other beside the route; empty if always 0.
    surcharges: Vec<f64>,
    /// What a missing road or a forbidden depot costs: more than any plan without one.
    pub(crate) forbidden: f64,
    /// Each client's nearest others, nearest first.
    pub(crate) neighbours: Vec<Vec<u32>>,
    /// Each client's cheapest depots for a trip of its own, with that cost, cheapest first.
    pub(crate) near_depots: Vec<Vec<(f64, u32)>>,
    /// Whether inserting a client never lowers the cost, give or take rounding.
    pub(crate) is_monotone: bool,
    /// The cost of a typical short leg: the unit of temperatures and penalties.
    pub(crate) scale: f64,
    /// The least excess that breaking the limit on a load and on a length counts as.
    pub(crate) least_excess: [f64; 2],
}

pub(crate) type Surcharge<'a> = &'a (dyn Fn(usize, usize) -> Option<f64> + Sync);

impl Instance {
    /// `None` if interrupted.
    pub(crate) fn new(
        roads: Roads,
        clients: Vec<Client>,
        depots: Vec<Depot>,
        open_depots: Limits,
        trucks: Trucks,
        surcharge: Option<Surcharge<'_>>,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let (count, nodes) = (clients.len(), roads.places.len());
        let (places, cost) = (roads.places.clone(), roads.cost.clone());
        let measure: Measure = Arc::new(move |from, to| cost(places[from], places[to]));
        let mut surcharges = match surcharge {
            Some(surcharge) => matrix(
                count,
                depots.len(),
                |client, depot| surcharge(client, depot).unwrap_or(f64::INFINITY),
                interrupt,
            )?,
            None => Vec::new(),
        };
        let dearest = dearest_leg(&measure, nodes, roads.is_geometric, interrupt)?
            + surcharges.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let fixed: f64 = depots.iter().map(|depot| depot.opening_cost).sum();
        let forbidden = Some(8.0 * (nodes as f64 * (dearest + trucks.route_cost) + fixed))
            .filter(|&cost| cost > 0.0)
            .unwrap_or(1.0);
        surcharges.iter_mut().for_each(|cost| *cost = cost.min(forbidden));

        let (places, problem) = (roads.places.clone(), roads.problem.clone());
        let distance: Measure = Arc::new(move |from, to| problem.network().distance(places[from], places[to]));
        let lengths = if trucks.max_length.is_finite() {
            Some(Legs::new(nodes, distance, 0.0, roads.is_geometric, interrupt)?)
        } else {
            None
        };
        let mean_supply = roads.problem.network().total_supply() / count.max(1) as f64;
        let mut instance = Self {
            places: roads.places,
            clients,
            depots,
            open_depots,
            trucks,
            costs: Legs::new(nodes, measure, forbidden, roads.is_geometric, interrupt)?,
            lengths,
            surcharges,
            forbidden,
            neighbours: Vec::new(),
            near_depots: Vec::new(),
            is_monotone: roads.is_geometric && trucks.trips.min == 0,
            scale: 1.0,
            least_excess: [0.02 * mean_supply.min(trucks.capacity), 0.002 * trucks.max_length],
        };
        instance.neighbours = instance.find_neighbours(roads.problem.network(), roads.is_geometric, interrupt)?;
        instance.near_depots = instance.find_near_depots(interrupt)?;
        instance.scale = instance.typical_leg();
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
        let mut part = Self {
            places: nodes.iter().map(|&node| self.places[node]).collect(),
            clients: clients.iter().map(|&client| self.clients[client]).collect(),
            depots: records,
            open_depots: Limits::default(),
            trucks,
            costs: self.costs.among(&nodes, interrupt)?,
            lengths: match &self.lengths {
                Some(lengths) => Some(lengths.among(&nodes, interrupt)?),
                None => None,
            },
            surcharges: if self.surcharges.is_empty() { Vec::new() } else { pairs.collect() },
            neighbours: Vec::new(),
            near_depots: Vec::new(),
            ..*self
        };
        let mut numbers = vec![None; self.clients.len()];
        clients.iter().zip(0..).for_each(|(&client, number)| numbers[client] = Some(number));
        let within =
            |&client: &usize| self.neighbours[client].iter().filter_map(|&other| numbers[other as usize]).collect();
        part.neighbours = clients.iter().map(within).collect();
        part.near_depots = part.find_near_depots(interrupt)?;
        Some(part)
    }

    #[inline]
    pub(crate) fn depot_node(&self, depot: usize) -> usize {
        self.clients.len() + depot
    }

    #[inline]
    pub(crate) fn surcharge(&self, client: usize, depot: usize) -> f64 {
        self.surcharges.get(client * self.depots.len() + depot).copied().unwrap_or(0.0)
    }

    pub(crate) fn total_supply(&self) -> f64 {
        self.clients.iter().map(|client| client.supply).sum()
    }

    /// What these depots can take in.
    pub(crate) fn room(&self, depots: &[usize]) -> f64 {
        depots.iter().map(|&depot| self.depots[depot].capacity).sum()
    }

    /// The cost of a route for this client alone.
    pub(crate) fn own_trip(&self, client: usize, depot: usize) -> f64 {
        let node = self.depot_node(depot);
        self.trucks.route_cost
            + self.costs.get(client, node)
            + self.costs.get(node, client)
            + self.surcharge(client, depot)
    }

    /// For each client, the `count` cheapest of `others`.
    fn cheapest(
        &self,
        count: usize,
        others: usize,
        cost: impl Fn(usize, usize) -> f64 + Sync,
        interrupt: &Interrupt,
    ) -> Option<Vec<Vec<(f64, u32)>>> {
        let rank = |ranked: &mut Vec<(f64, u32)>, client: usize| {
            ranked.clear();
            // Starting after the client itself keeps equal costs from sending every client to the same few.
            ranked.extend(
                (client % others.max(1)..others)
                    .chain(0..client % others.max(1))
                    .map(|other| (cost(client, other), other as u32)),
            );
            if ranked.len() > count {
                ranked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
                ranked.truncate(count);
            }
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            crate::keep_going(client, others, interrupt).then(|| ranked.clone())
        };
        (0..self.clients.len()).into_par_iter().map_init(Vec::new, rank).collect()
    }

    fn find_near_depots(&self, interrupt: &Interrupt) -> Option<Vec<Vec<(f64, u32)>>> {
        self.cheapest(NEAR_DEPOTS, self.depots.len(), |client, depot| self.own_trip(client, depot), interrupt)
    }

    fn find_neighbours(&self, network: &Network, is_geometric: bool, interrupt: &Interrupt) -> Option<Vec<Vec<u32>>> {
        let count = self.clients.len();
        let others = |client: usize, found: &mut dyn Iterator<Item = u32>| {
            found.filter(|&other| other as usize != client).take(NEIGHBOURS).collect::<Vec<u32>>()
        };
        let points =
            self.places[..count].iter().map(|&place| network.position(place).map(|position| position.in_space()));
        if let Some(points) = points.collect::<Option<Vec<_>>>().filter(|_| is_geometric && count > TREE_CLIENTS) {
            let tree = RTree::bulk_load(
                points.iter().zip(0..).map(|(&point, client)| GeomWithData::new(point, client)).collect(),
            );
            let near = |client: usize| {
                crate::keep_going(client, 4_000, interrupt)
                    .then(|| others(client, &mut tree.nearest_neighbor_iter(points[client]).map(|item| item.data)))
            };
            return (0..count).into_par_iter().map(near).collect();
        }
        let nearer_way = |a, b| {
            if self.costs.is_symmetric { self.costs.get(a, b) } else { self.costs.get(a, b).min(self.costs.get(b, a)) }
        };
        let ranked = self.cheapest(NEIGHBOURS + 1, count, nearer_way, interrupt)?;
        Some(
            ranked
                .iter()
                .enumerate()
                .map(|(client, ranked)| others(client, &mut ranked.iter().map(|other| other.1)))
                .collect(),
        )
    }

    fn typical_leg(&self) -> f64 {
        let mean = |costs: &mut dyn Iterator<Item = f64>| {
            let (sum, count) = costs
                .filter(|&cost| cost < self.forbidden)
                .fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
            (sum > 0.0).then(|| sum / count)
        };
        let mut near = self.neighbours.iter().enumerate().flat_map(|(client, others)| {
            others.iter().take(8).map(move |&other| self.costs.get(client, other as usize))
        });
        let mut trips = self.near_depots.iter().flatten().map(|depot| depot.0 / 10.0);
        mean(&mut near).or_else(|| mean(&mut trips)).unwrap_or(self.forbidden / 1e3)
    }
}

/// No leg costs more than this.
fn dearest_leg(measure: &Measure, nodes: usize, is_geometric: bool, interrupt: &Interrupt) -> Option<f64> {
    let dearest_from = |from: usize| {
        crate::keep_going(from, nodes, interrupt)
            .then(|| (0..nodes).filter_map(|to| measure(from, to)).fold(0.0, f64::max))
    };
    let rows = if is_geometric { nodes.min(1) } else { nodes };
    (0..rows).into_par_iter().map(dearest_from).try_reduce(|| 0.0, |a, b| Some(a.max(b))).map(|dearest| 2.0 * dearest)
}

impl Instance {
    /// A route in the problem's own terms.
    pub(crate) fn route(&self, depot: usize, clients: &[usize]) -> agrinet_model::Route {
        agrinet_model::Route::new(
            self.places[self.depot_node(depot)],
            clients.iter().map(|&client| self.places[client]),
        )
    }
}
