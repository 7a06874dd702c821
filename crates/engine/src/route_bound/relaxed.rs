//! The problem that the bound solves: single trips, with no limit but their loads.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::Limits;

use super::terms::{driving, hosted, load, trip_cost, types, widened};
use super::weights::Weights;
use crate::routing::instance::{Depot, Instance};
use crate::routing::vehicles::Vehicle;
use crate::search::matrix::matrix;

/// Beyond these, one round of pricing would take seconds.
const MOST_CLIENTS: usize = 2_500;
const MOST_STATES: usize = 12_000_000;
/// The most cells of all tables of legs.
const MOST_LEGS: usize = 16_000_000;
/// A truck is counted in up to so many parts for each stop of a typical trip. Rounding loses half a part at each.
const PARTS_PER_STOP: f64 = 30.0;
/// A problem makes do with fewer if it has more bases than this, since it then needs many branches, or to stay near this many
/// states.
const FEW_BASES: f64 = 5.0;
const FEWEST_PARTS_PER_STOP: f64 = 8.0;
const WANTED_STATES: f64 = 600_000.0;
/// Finer than this, weights gain nothing.
const MOST_PARTS: usize = 2_000;
/// Quick pricing looks at so many neighbours of each client.
const NEIGHBOURS: usize = 8;

pub(super) struct Client {
    /// Its number in the instance.
    pub(super) origin: usize,
    pub(super) load: f64,
    pub(super) weight: usize,
    pub(super) supply: f64,
    pub(super) direct_trips: usize,
    pub(super) skip_cost: Option<f64>,
    /// The sites that take it in without a trip.
    pub(super) hosts: Vec<usize>,
    /// The nearest few others.
    pub(super) neighbours: Vec<usize>,
}

pub(super) struct Truck {
    pub(super) most_trips: usize,
    /// Between clients, row by row; infinite where a leg cannot be driven.
    pub(super) legs: Vec<f64>,
    pub(super) is_symmetric: bool,
}

/// One type of truck at one site.
pub(super) struct Base {
    pub(super) site: usize,
    pub(super) truck: usize,
    pub(super) capacity: f64,
    /// The most that a trip weighs.
    pub(super) levels: usize,
    pub(super) trip_cost: f64,
    /// By client: the leg to it as the first stop, the leg from it as the last, and the call itself, which is infinite if
    /// not allowed.
    pub(super) starts: Vec<f64>,
    pub(super) ends: Vec<f64>,
    pub(super) calls: Vec<f64>,
}

/// Clients are numbered so that neighbours tend to follow one another.
pub(super) struct Relaxed {
    pub(super) clients: Vec<Client>,
    /// By client of the instance, its number here.
    pub(super) numbers: Vec<usize>,
    pub(super) sites: Vec<Depot>,
    pub(super) open_sites: Limits,
    pub(super) trips: Limits,
    pub(super) trucks: Vec<Truck>,
    pub(super) bases: Vec<Base>,
    /// The largest capacity of any base.
    pub(super) capacity: f64,
    pub(super) typical_leg: f64,
}

/// Prices the legs and calls of one type.
struct Tariff<'a> {
    instance: &'a Instance,
    vehicle: &'a Vehicle,
    /// Its record, in a problem with `vehicles`.
    record: Option<&'a agrinet_model::location_routing::Vehicle>,
}

impl Tariff<'_> {
    fn allowed(&self, cost: f64) -> f64 {
        if cost < self.instance.forbidden / 2.0 { cost } else { f64::INFINITY }
    }

    fn cost_per_minute(&self) -> f64 {
        self.record.map_or(0.0, |record| record.cost_per_hour / 60.0)
    }

    fn minutes(&self, from: usize, to: usize) -> f64 {
        let nodes = &self.instance.nodes;
        match (self.record, nodes.places.get(from), nodes.places.get(to)) {
            (Some(record), Some(&from), Some(&to)) => {
                nodes.network().minutes(from, to).unwrap_or(0.0) / record.speed_factor
            }
            (None, _, _) | (_, None, _) | (_, _, None) => 0.0,
        }
    }

    fn service(&self, client: usize) -> f64 {
        self.instance.nodes.source(client).map_or(0.0, |source| source.service_time)
    }

    fn leg(&self, from: usize, to: usize) -> f64 {
        self.allowed(driving(self.instance, self.vehicle, from, to)) + self.cost_per_minute() * self.minutes(from, to)
    }

    fn between_clients(&self, from: usize, to: usize) -> f64 {
        let windows = &self.instance.vehicles.windows;
        let is_late = !windows.is_empty()
            && windows[from][0] + self.service(from) + self.minutes(from, to) > widened(windows[to][1]);
        if from == to || is_late { f64::INFINITY } else { self.leg(from, to) }
    }

    fn base(&self, site: usize, truck: usize, order: &[usize]) -> Base {
        let instance = self.instance;
        let node = instance.depot_node(site);
        let capacity = widened(self.vehicle.capacity.min(instance.depots[site].capacity));
        let start = |client| match self.vehicle.origin {
            Some(origin) if self.vehicle.max_trips == 1 => self.leg(origin, client),
            Some(origin) => self.leg(origin, client).min(self.leg(node, client)),
            None => self.leg(node, client),
        };
        let call = |client| {
            let is_barred = load(instance, client) > capacity
                || !instance.vehicles.reaches(truck, client)
                || hosted(instance, site).contains(&client);
            let cost = self.allowed(instance.surcharge(client, site)) + self.cost_per_minute() * self.service(client);
            if is_barred { f64::INFINITY } else { cost }
        };
        let way_home = self.vehicle.garage.map_or(0.0, |garage| self.leg(node, garage));
        let unloading = self.cost_per_minute() * instance.nodes.network().sites()[site].unload_time;
        Base {
            site,
            truck,
            capacity,
            levels: 0,
            trip_cost: trip_cost(self.vehicle) + unloading + way_home / self.vehicle.max_trips as f64,
            starts: order.iter().map(|&client| start(client)).collect(),
            ends: order.iter().map(|&client| self.leg(client, node)).collect(),
            calls: order.iter().map(|&client| call(client)).collect(),
        }
    }
}

/// The clients along a nearest-neighbour path.
fn neighbourly_order(instance: &Instance) -> Vec<usize> {
    let mut order: Vec<usize> = (0..instance.clients.len()).collect();
    for next in 1..order.len() {
        let cost = |slot: &usize| instance.costs.get(order[next - 1], order[*slot]);
        let nearest = (next..order.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(next);
        order.swap(next, nearest);
    }
    order
}

fn weigh(loads: &[f64], bases: &mut [Base], capacity: f64) -> Weights {
    let stops = (capacity * loads.len() as f64 / loads.iter().sum::<f64>()).min(loads.len() as f64);
    let affordable = WANTED_STATES / (loads.len() * bases.len()) as f64;
    let per_stop = (PARTS_PER_STOP * FEW_BASES / bases.len() as f64).clamp(FEWEST_PARTS_PER_STOP, PARTS_PER_STOP);
    let parts = affordable.max(FEWEST_PARTS_PER_STOP * stops).min(per_stop * stops);
    let weights =
        Weights::new(loads, capacity, (parts as usize).min(MOST_PARTS), (affordable as usize).min(MOST_PARTS));
    for base in bases {
        base.levels = weights.levels(loads, base.capacity);
    }
    weights
}

impl Relaxed {
    /// Whether its tables would be small enough.
    pub(super) fn suits(instance: &Instance) -> bool {
        let count = instance.clients.len();
        let types = instance.vehicles.types.len().max(1);
        (1..=MOST_CLIENTS).contains(&count)
            && count * count * types <= MOST_LEGS
            && count * instance.depots.len() * types <= MOST_STATES / 10
    }

    /// `None` if the problem is too large, or if interrupted.
    pub(super) fn new(instance: &Instance, interrupt: &Interrupt) -> Option<Self> {
        let types = types(instance);
        let count = instance.clients.len();
        if !Self::suits(instance) {
            return None;
        }
        let order = neighbourly_order(instance);
        let mut trucks = Vec::new();
        let mut bases = Vec::new();
        for (truck, vehicle) in types.iter().enumerate() {
            let tariff = Tariff { instance, vehicle, record: instance.nodes.vehicles().get(truck) };
            let legs = matrix(count, count, |from, to| tariff.between_clients(order[from], order[to]), interrupt)?;
            let is_symmetric = (0..count).all(|a| (0..a).all(|b| legs[a * count + b] == legs[b * count + a]));
            trucks.push(Truck { most_trips: vehicle.count.saturating_mul(vehicle.max_trips), legs, is_symmetric });
            let sites = (0..instance.depots.len()).filter(|&site| vehicle.works_for(site));
            bases.extend(sites.map(|site| tariff.base(site, truck, &order)));
        }
        bases.retain(|base| instance.depots[base.site].max_trips > 0 && base.trip_cost.is_finite());

        let capacity = bases.iter().map(|base| base.capacity).fold(0.0, f64::max);
        // One that no truck can take is never visited, and must not ask a cut for more than one trip.
        let loads: Vec<f64> = order.iter().map(|&client| load(instance, client).min(capacity)).collect();
        let weights = weigh(&loads, &mut bases, capacity);
        let mut numbers = vec![0; count];
        for (number, &origin) in order.iter().enumerate() {
            numbers[origin] = number;
        }
        let client = |(index, &origin): (usize, &usize)| Client {
            origin,
            neighbours: instance.neighbours[origin]
                .iter()
                .take(NEIGHBOURS)
                .map(|&other| numbers[other as usize])
                .collect(),
            load: loads[index],
            weight: weights.of_clients[index],
            supply: instance.clients[origin].supply,
            direct_trips: instance.clients[origin].trips,
            skip_cost: instance.vehicles.skip_cost(origin),
            hosts: (0..instance.depots.len()).filter(|&site| hosted(instance, site).contains(&origin)).collect(),
        };
        let relaxed = Self {
            clients: order.iter().enumerate().map(client).collect(),
            numbers,
            sites: instance.depots.clone(),
            open_sites: instance.open_depots,
            trips: instance.trucks.trips,
            trucks,
            bases,
            capacity,
            typical_leg: instance.scale,
        };
        (relaxed.states() <= MOST_STATES).then_some(relaxed)
    }

    /// The pairs of a client and a weight, over all bases.
    pub(super) fn states(&self) -> usize {
        self.clients.len() * self.bases.iter().map(|base| base.levels).sum::<usize>()
    }

    #[inline]
    pub(super) fn leg(&self, truck: usize, from: usize, to: usize) -> f64 {
        self.trucks[truck].legs[from * self.clients.len() + to]
    }

    pub(super) fn trip_cost(&self, base: usize, stops: &[u16]) -> f64 {
        let base = &self.bases[base];
        let (Some(&first), Some(&last)) = (stops.first(), stops.last()) else { return f64::INFINITY };
        let legs: f64 = stops.windows(2).map(|leg| self.leg(base.truck, leg[0].into(), leg[1].into())).sum();
        let calls: f64 = stops.iter().map(|&stop| base.calls[usize::from(stop)]).sum();
        base.trip_cost + base.starts[usize::from(first)] + legs + calls + base.ends[usize::from(last)]
    }

    /// What it counts for in the capacity cut on a set that one of its clients needs no visit: that client's share of the
    /// last truck's load, by mixed-integer rounding.
    pub(super) fn relief(&self, client: usize, set_load: f64, clients: usize) -> f64 {
        let last_truck = set_load - (self.trips_for(set_load, clients) - 1) as f64 * self.capacity.min(set_load);
        if last_truck > 0.0 { (self.clients[client].load / last_truck * (1.0 + 1e-6)).min(1.0) } else { 1.0 }
    }

    /// The trips that a capacity cut asks for this load. No client can ask for more than one.
    pub(super) fn trips_for(&self, load: f64, clients: usize) -> usize {
        ((load / self.capacity - 1e-9).ceil() as usize).clamp(1, clients)
    }
}
