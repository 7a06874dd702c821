//! Between a problem and the routing engine. Clients are the sources and depots the sites, in their own order.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Assignment, Decisions, DirectTrips, Place, Problem, SiteId, SourceId};

use crate::routing::{Client, Depot, Instance, Roads, Sketch, Surcharge, Tours, Trucks, lenient};

/// `None` if interrupted, or for a problem without such routes.
pub(crate) fn instance(problem: &Problem, interrupt: &Interrupt) -> Option<Instance> {
    let (network, fleet) = (problem.network(), problem.fleet()?);
    let trucks = Trucks::new(fleet);
    let mut clients: Vec<Client> = network
        .sources()
        .iter()
        .map(|source| Client { load: source.supply, supply: source.supply, service: source.service, trips: 0 })
        .collect();
    let depot = |site: &agrinet_model::Site| Depot {
        capacity: lenient(site.capacity),
        opening_cost: site.opening_cost,
        max_trips: 1,
        is_required: site.required,
        host: None,
    };
    let mut depots: Vec<Depot> = network.sites().iter().map(depot).collect();
    let roads = |cost, is_by_distance: bool| Roads {
        problem: problem.clone(),
        places: network.places().collect(),
        cost,
        is_geometric: is_by_distance && network.is_geometric(),
    };
    let build = |roads, clients, depots, surcharge: Option<Surcharge<'_>>| {
        Instance::new(roads, clients, depots, network.open_sites(), trucks, surcharge, interrupt)
    };
    match problem {
        Problem::Clustering(problem) => {
            let own = problem.clone();
            let roads = roads(
                Arc::new(move |from, to| Some(own.network().distance(from, to)? * own.fleet().cost_per_distance)),
                true,
            );
            let within_radius =
                |source, site| problem.may_join(SourceId::new(source), SiteId::new(site)).then_some(0.0);
            build(roads, clients, depots, problem.radius().map(|_| &within_radius as _))
        }
        Problem::LocationRouting(problem) => {
            network
                .source_ids()
                .zip(&mut clients)
                .for_each(|(source, client)| load_truck(problem, source, trucks.capacity, client));
            for (site, depot) in network.site_ids().zip(&mut depots) {
                depot.max_trips = network.sites()[site.index()].max_routes.unwrap_or(usize::MAX);
                depot.host = network.host(site).map(SourceId::index);
            }
            let (own, trips): (_, Vec<usize>) = (problem.clone(), clients.iter().map(|client| client.trips).collect());
            let roads =
                roads(Arc::new(move |from: Place, to: Place| own.leg_cost(from, to)), problem.roads().is_none());
            let direct = |source: usize, site| {
                if trips[source] == 0 {
                    Some(0.0)
                } else {
                    Some(trips[source] as f64 * problem.round_trip(SourceId::new(source), SiteId::new(site))?)
                }
            };
            build(roads, clients, depots, trips.iter().any(|&trips| trips > 0).then_some(&direct as _))
        }
        _ => None,
    }
}

/// Where the full loads leave no remainder, the last of them stands in as a route that nothing else can join: it fills
/// the truck to the brim, and every other client weighs at least a trace.
fn load_truck(problem: &LocationRouting, source: SourceId, capacity: f64, client: &mut Client) {
    let pickup = problem.pickup(source);
    let trace = if capacity.is_finite() { 1e-11 * capacity } else { 0.0 };
    (client.load, client.trips) = match pickup.remainder {
        Some(remainder) => (remainder.max(trace), pickup.full_loads),
        None => (capacity - trace / 2.0, pickup.full_loads - 1),
    };
}

pub(crate) fn sketch(decisions: &Decisions) -> Sketch {
    let routes = decisions
        .routes
        .iter()
        .map(|route| (route.depot.index(), route.stops.iter().map(|stop| stop.index()).collect()));
    // A source that is on a route keeps that; a rebuild drops the second mention.
    let direct = decisions.direct_trips.iter().map(|direct| (direct.site.index(), vec![direct.source.index()]));
    Sketch { open: decisions.open.iter().map(|site| site.index()).collect(), routes: routes.chain(direct).collect() }
}

pub(crate) fn decisions(problem: &Problem, tours: &Tours<'_>) -> Decisions {
    let (network, sketch) = (problem.network(), tours.sketch());
    let mut decisions = Decisions::default();
    decisions.open = sketch.open.iter().copied().map(SiteId::new).collect();
    let assign = |source: SourceId| {
        Some(Assignment::new(source, SiteId::new(tours.depot_of(source.index())?), network.supply(source)))
    };
    decisions.assignments = network.source_ids().filter_map(assign).collect();
    let mut routes = sketch.routes;
    if let Problem::LocationRouting(problem) = problem {
        let driven = decisions.assignments.iter().filter(|sent| tours.route_of(sent.source.index()).is_some());
        decisions.direct_trips = driven
            .map(|sent| DirectTrips::new(sent.source, sent.site, problem.pickup(sent.source).full_loads))
            .filter(|direct| direct.trips > 0)
            .collect();
        routes
            .iter_mut()
            .for_each(|route| route.1.retain(|&client| problem.pickup(SourceId::new(client)).remainder.is_some()));
    }
    routes.sort();
    decisions.routes = routes
        .iter()
        .filter(|route| !route.1.is_empty())
        .map(|(depot, clients)| tours.instance.route(*depot, clients))
        .collect();
    decisions
}
