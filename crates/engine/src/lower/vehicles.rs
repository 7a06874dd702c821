//! Location-routing with `vehicles` as routes. A client is one piece of a source's supply.

use std::collections::BTreeMap;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::location_routing::{self, LocationRouting};
use agrinet_model::{Assignment, Decisions, Limits, Place, Route, SiteId, SourceId, Truck, VehicleId};

use super::engine::{open_sites, sites_of};
use crate::params::Params;
use crate::routing::encoding::{Day, Encoding};
use crate::routing::instance::{Depot, Instance, Parts, Trucks, dearest_leg};
use crate::routing::legs::{Legs, Measure};
use crate::routing::nodes::Nodes;
use crate::routing::segment::load::Load;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::routing::vehicles::{Vehicle, Vehicles};
use crate::search::penalties::lenient;
use crate::stages::construction::Start;

/// So many legs between clients show what driving costs on average.
const SAMPLED_LEGS: usize = 200;

/// What a type pays for a unit of distance, and for a unit of the cost of fuel.
fn rates(problem: &LocationRouting, vehicle: &location_routing::Vehicle) -> [f64; 2] {
    match problem.roads() {
        Some(roads) => [vehicle.cost_per_distance.unwrap_or(0.0), vehicle.fuel_factor * roads.fuel_price],
        None => [vehicle.cost_per_distance.unwrap_or(1.0), 0.0],
    }
}

/// The tables of costs. Types whose rates are in proportion share one, and the first is the instance's own.
struct Tables {
    /// Each table's shares of distance and of fuel, which add up to 1 unless both are 0.
    mixes: Vec<[f64; 2]>,
    /// By type, its table and its rate.
    of_types: Vec<(usize, f64)>,
}

impl Tables {
    fn new(problem: &LocationRouting) -> Self {
        // A type that drives for nothing needs a table of its own, in which missing roads still cost.
        let split = |vehicle| {
            let rates = rates(problem, vehicle);
            let sum = rates[0] + rates[1];
            if sum > 0.0 { (rates.map(|rate| rate / sum), sum) } else { (rates, 1.0) }
        };
        let first = problem.vehicles().iter().map(|vehicle| split(vehicle).0).find(|&mix| mix != [0.0; 2]);
        let mut tables = Self { mixes: vec![first.unwrap_or([1.0, 0.0])], of_types: Vec::new() };
        for (mix, rate) in problem.vehicles().iter().map(split) {
            let table = tables.mixes.iter().position(|&known| known == mix).unwrap_or(tables.mixes.len());
            if table == tables.mixes.len() {
                tables.mixes.push(mix);
            }
            tables.of_types.push((table, rate));
        }
        tables
    }

    fn measure(&self, table: usize, problem: &LocationRouting, nodes: &Nodes) -> Measure {
        let [by_distance, by_fuel] = self.mixes[table];
        let problem = problem.clone();
        nodes.measure(move |from, to| {
            let fuel = if problem.roads().is_some() { by_fuel * problem.fuel_rate(from, to)? } else { 0.0 };
            Some(problem.network().distance(from, to)? * (by_distance + fuel))
        })
    }
}

/// What a unit of the first table costs on average over the types, their hours included.
fn mean_rate(problem: &LocationRouting, nodes: &Nodes, first: &Measure) -> f64 {
    let count = nodes.places.len();
    let mut units = 0.0;
    let mut money = 0.0;
    for from in (0..count).step_by(count.div_ceil(SAMPLED_LEGS).max(1)) {
        let to = (from + 1) % count;
        for (id, vehicle) in problem.vehicle_ids().zip(problem.vehicles()) {
            let [a, b] = [from, to].map(|node| nodes.places[node]);
            if let Some((value, cost)) = first(from, to).zip(problem.vehicle_leg_cost(id, a, b)) {
                units += value;
                money += cost + vehicle.cost_per_hour / 60.0 * problem.vehicle_minutes(id, a, b).unwrap_or(0.0);
            }
        }
    }
    let fixed = problem.vehicles().iter().map(|vehicle| vehicle.fixed_cost + vehicle.route_cost).fold(0.0, f64::max);
    // Where only trucks cost, a typical leg counts as a hundredth of one, to give the temperatures a unit.
    let legs = (count.min(SAMPLED_LEGS) * problem.vehicles().len()) as f64;
    [money / units, 0.01 * fixed * legs / units].into_iter().find(|rate| rate.is_normal()).unwrap_or(1.0)
}

/// More than any one client can add to a plan; `None` if interrupted.
fn dearest_client(problem: &LocationRouting, nodes: &Nodes, tables: &Tables, interrupt: &Interrupt) -> Option<f64> {
    let network = problem.network();
    let is_geometric = network.is_geometric() && problem.roads().is_none();
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
    let dearest_in = |table| dearest_leg(&tables.measure(table, problem, nodes), nodes.len(), is_geometric, interrupt);
    let legs: Vec<f64> = (0..tables.mixes.len()).map(dearest_in).collect::<Option<_>>()?;
    let mut drive = 0.0;
    if problem.vehicles().iter().any(|vehicle| vehicle.cost_per_hour > 0.0) {
        let own = problem.clone();
        let minutes = nodes.measure(move |from, to| own.network().minutes(from, to));
        drive = dearest_leg(&minutes, nodes.len(), is_geometric && network.only_speed().is_some(), interrupt)?;
    }
    let at_source = largest(&mut network.sources().iter().map(|source| source.earliest + source.service_time));
    let at_site = largest(&mut network.sites().iter().map(|site| site.earliest + site.unload_time));
    let own_day = |(vehicle, &(table, rate)): (&location_routing::Vehicle, &(usize, f64))| {
        let minutes = 2.0 * drive / vehicle.speed_factor + at_source + at_site;
        vehicle.fixed_cost + vehicle.route_cost + 2.0 * rate * legs[table] + vehicle.cost_per_hour * minutes / 60.0
    };
    let skipping = largest(&mut network.sources().iter().filter_map(|source| source.skip_cost));
    Some(skipping + largest(&mut problem.vehicles().iter().zip(&tables.of_types).map(own_day)))
}

/// `None` if interrupted.
pub(crate) fn instance(problem: &LocationRouting, params: &Params, interrupt: &Interrupt) -> Option<Instance> {
    let network = problem.network();
    let mut places: Vec<Place> = Vec::new();
    let mut clients = Vec::new();
    let mut pieces = Vec::new();
    let mut first_pieces = Vec::new();
    for source in network.source_ids() {
        let amounts = problem.pieces(source);
        first_pieces.push(clients.len());
        pieces.extend(std::iter::repeat_n(clients.len()..clients.len() + amounts.len(), amounts.len()));
        places.extend(amounts.iter().map(|_| Place::from(source)));
        clients.extend(amounts.into_iter().map(|amount| Load { truck: amount, supply: amount, trips: 0 }));
    }
    places.extend(network.site_ids().map(Place::from));
    let first_garage = places.len();
    places.extend(network.garage_ids().map(Place::from));
    let nodes = Nodes::new(&problem.clone().into(), places.into());

    let tables = Tables::new(problem);
    let types = types(problem, &tables, first_garage, nodes.anywhere());
    let cost = tables.measure(0, problem, &nodes);
    let largest = types.iter().filter(|vehicle| vehicle.count > 0).max_by(|a, b| a.capacity.total_cmp(&b.capacity));
    let trucks = Trucks {
        capacity: largest.map_or(f64::INFINITY, |vehicle| vehicle.capacity),
        route_cost: largest
            .map_or(0.0, |vehicle| vehicle.route_cost + vehicle.fixed_cost / vehicle.max_trips.min(3) as f64),
        rate: mean_rate(problem, &nodes, &cost),
        trips: Limits::default(),
    };
    let depot = |(id, site): (SiteId, &agrinet_model::Site)| Depot {
        capacity: lenient(site.capacity),
        opening_cost: site.opening_cost,
        max_trips: if types.iter().any(|vehicle| vehicle.works_for(id.index())) {
            site.max_routes.unwrap_or(usize::MAX)
        } else {
            0
        },
        is_required: site.required,
        host: network.host(id).map(|source| first_pieces[source.index()]),
    };
    let is_geometric = network.is_geometric() && problem.roads().is_none();
    let least_rate = types.iter().map(|vehicle| vehicle.rate).fold(trucks.rate, f64::min);
    let parts = Parts {
        dearest_extra: dearest_client(problem, &nodes, &tables, interrupt)?,
        least_rate,
        nodes: nodes.clone(),
        clients,
        depots: network.site_ids().zip(network.sites()).map(depot).collect(),
        open_depots: network.open_sites(),
        trucks,
        cost,
        is_geometric,
        surcharge: None,
    };
    let mut instance = Instance::new(parts, params, interrupt)?;

    let table = |table| {
        Legs::new(
            nodes.len(),
            tables.measure(table, problem, &nodes),
            instance.forbidden / least_rate,
            is_geometric,
            interrupt,
        )
    };
    let sources = || nodes.places[..pieces.len()].iter().map(|place| SourceId::new(place.index()));
    let access: Vec<bool> =
        sources().flat_map(|source| problem.vehicle_ids().map(move |id| problem.may_reach(id, source))).collect();
    let share_of_skipping = |(source, pieces): (SourceId, &std::ops::Range<usize>)| {
        network.sources()[source.index()].skip_cost.map(|cost| cost / pieces.len() as f64)
    };
    let skip_costs: Vec<Option<f64>> = sources().zip(&pieces).map(share_of_skipping).collect();
    let window = |source: SourceId| {
        let source = &network.sources()[source.index()];
        [source.earliest, lenient(source.latest).min(lenient(source.deliver_by))]
    };
    let working_for = |depot| (0..types.len()).filter(|&vehicle| types[vehicle].works_for(depot)).collect();
    instance.vehicles = Vehicles {
        tables: (1..tables.mixes.len()).map(table).collect::<Option<_>>()?,
        at_depot: (0..network.sites().len()).map(working_for).collect(),
        access: if access.contains(&false) { access } else { Vec::new() },
        windows: if network.sources().iter().any(|source| source.latest.or(source.deliver_by).is_some()) {
            sources().map(window).collect()
        } else {
            Vec::new()
        },
        has_optional_clients: skip_costs.iter().any(Option::is_some),
        skip_costs,
        pieces: if pieces.len() > network.sources().len() { pieces } else { Vec::new() },
        has_several_trips: types.iter().any(|vehicle| vehicle.max_trips > 1),
        has_alike_types: types.iter().any(|vehicle| !vehicle.alike.is_empty()),
        types,
    };
    Some(instance)
}

/// Garages are the nodes from `first_garage` on, and a hired truck sets out from `anywhere`.
fn types(problem: &LocationRouting, tables: &Tables, first_garage: usize, anywhere: usize) -> Vec<Vehicle> {
    let vehicles = problem.vehicles();
    let without_size_and_costs = |index: usize| {
        let mut rest = vehicles[index].clone();
        rest.id.clear();
        rest.count = None;
        rest.capacity = None;
        rest.fixed_cost = 0.0;
        rest.route_cost = 0.0;
        rest.cost_per_distance = None;
        rest.fuel_factor = 1.0;
        let reach: Vec<bool> =
            problem.network().source_ids().map(|source| problem.may_reach(VehicleId::new(index), source)).collect();
        (rest, tables.of_types[index].0, reach)
    };
    let rests: Vec<_> = (0..vehicles.len()).map(without_size_and_costs).collect();
    let lower = |(id, vehicle): (VehicleId, &location_routing::Vehicle)| {
        let (table, rate) = tables.of_types[id.index()];
        let garage = problem.vehicle_garage(id).map(|garage| first_garage + garage.index());
        Vehicle {
            count: vehicle.count.unwrap_or(usize::MAX),
            capacity: lenient(vehicle.capacity),
            fixed_cost: vehicle.fixed_cost,
            route_cost: vehicle.route_cost,
            rate,
            table: table.checked_sub(1),
            max_trips: vehicle.max_trips,
            depot: problem.vehicle_site(id).map(SiteId::index),
            origin: if vehicle.hired { Some(anywhere) } else { garage },
            garage,
            alike: (0..vehicles.len())
                .filter(|&other| other != id.index() && rests[other] == rests[id.index()])
                .collect(),
        }
    };
    problem.vehicle_ids().zip(vehicles).map(lower).collect()
}

/// An earlier plan in the instance's terms. Routes without a truck, and visits beyond a source's pieces, are left out.
pub(crate) fn start(instance: &Instance, decisions: &Decisions) -> Start {
    let mut is_taken = vec![false; instance.clients.len()];
    let mut days: BTreeMap<(Truck, usize), Day> = BTreeMap::new();
    for route in &decisions.routes {
        let Some(truck) = route.truck else { continue };
        let mut trip = Vec::new();
        for (position, stop) in route.stops.iter().enumerate() {
            let Some(any) = instance.nodes.of_source(stop.index()) else { continue };
            let amount = route.amounts.get(position).copied().unwrap_or(0.0);
            let misfit = |piece: &usize| (instance.clients[*piece].supply - amount).abs();
            let free = instance.vehicles.pieces_of(any).filter(|&piece| !is_taken[piece]);
            if let Some(piece) = free.min_by(|a, b| misfit(a).total_cmp(&misfit(b))) {
                is_taken[piece] = true;
                trip.push(piece);
            }
        }
        let depot = route.depot.index();
        days.entry((truck, depot)).or_insert_with(|| Day::of_truck(depot, truck.vehicle.index())).add_trip(trip);
    }
    let sites = sites_of(decisions, instance.nodes.network().sources().len());
    let source_of = |client: usize| instance.nodes.places[client].index();
    let mut is_skipped = vec![false; sites.len()];
    for source in &decisions.skipped {
        is_skipped[source.index()] = true;
    }
    Start {
        encoding: Encoding { open: open_sites(decisions), days: days.into_values().collect() },
        depot_of: (0..instance.clients.len()).map(|client| sites[source_of(client)]).collect(),
        skipped: (0..instance.clients.len()).filter(|&client| is_skipped[source_of(client)]).collect(),
    }
}

pub(crate) fn decisions<R: Rules>(solution: &Solution<'_, R>) -> Decisions {
    let instance = solution.instance;
    let network = instance.nodes.network();
    let Encoding { open, mut days } = solution.encoding();
    let mut decisions = Decisions::default();
    decisions.open = open.into_iter().map(SiteId::new).collect();
    for source in network.source_ids() {
        match instance.nodes.of_source(source.index()).and_then(|client| solution.depot_of(client)) {
            Some(depot) => {
                decisions.assignments.push(Assignment::new(source, SiteId::new(depot), network.supply(source)))
            }
            None => decisions.skipped.push(source),
        }
    }
    days.sort();
    let mut trucks = vec![0; instance.vehicles.types.len()];
    for day in &days {
        trucks[day.vehicle] += 1;
        let truck = Truck::new(VehicleId::new(day.vehicle), trucks[day.vehicle]);
        let route = |trip: &[usize]| -> Route {
            instance
                .route(day.depot, trip)
                .with_truck(truck)
                .with_amounts(trip.iter().map(|&client| instance.clients[client].supply))
        };
        decisions.routes.extend(day.trips().map(route));
    }
    decisions
}
