//! Location-routing and clustering by tours as routes. Clients are the sources and depots the sites, in their own order.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::clustering::Clustering;
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Assignment, Decisions, DirectTrips, Network, Problem, ProblemView, Site, SiteId, SourceId};

use super::engine::open_sites;
use crate::params::Params;
use crate::routing::encoding::{Day, Encoding};
use crate::routing::instance::{Depot, Instance, Parts, Trucks};
use crate::routing::nodes::Nodes;
use crate::routing::segment::load::Load;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::penalties::lenient;

fn depot(site: &Site, max_trips: usize, host: Option<usize>) -> Depot {
    Depot {
        capacity: lenient(site.capacity),
        opening_cost: site.opening_cost,
        max_trips,
        is_required: site.required,
        host,
    }
}

fn all_nodes(problem: impl Into<Problem>, network: &Network) -> Nodes {
    Nodes::new(&problem.into(), network.places().collect())
}

/// Each site has one tour. `None` if interrupted.
pub(crate) fn of_tours(problem: &Clustering, params: &Params, interrupt: &Interrupt) -> Option<Instance> {
    let network = problem.network();
    let nodes = all_nodes(problem.clone(), network);
    let own = problem.clone();
    let joined = problem.clone();
    let within_radius = move |source, site| joined.may_join(SourceId::new(source), SiteId::new(site)).then_some(0.0);
    let parts = Parts {
        cost: nodes.measure(move |from, to| Some(own.network().distance(from, to)? * own.fleet().cost_per_distance)),
        nodes,
        clients: network
            .sources()
            .iter()
            .map(|source| Load { truck: source.supply, supply: source.supply, trips: 0 })
            .collect(),
        depots: network.sites().iter().map(|site| depot(site, 1, None)).collect(),
        open_depots: network.open_sites(),
        trucks: Trucks::new(problem.fleet()),
        is_geometric: network.is_geometric(),
        surcharge: problem.radius().map(|_| Arc::new(within_radius) as _),
        dearest_extra: 0.0,
        least_rate: 1.0,
    };
    Instance::new(parts, params, interrupt)
}

/// `None` if interrupted.
pub fn of_location_routing(problem: &LocationRouting, params: &Params, interrupt: &Interrupt) -> Option<Instance> {
    let network = problem.network();
    let nodes = all_nodes(problem.clone(), network);
    let trucks = Trucks::new(problem.fleet());
    let clients: Vec<Load> = network.source_ids().map(|source| load(problem, source, trucks.capacity)).collect();
    let direct = (problem.clone(), clients.clone());
    let direct_trips = move |source: usize, site| match direct.1[source].trips {
        0 => Some(0.0),
        trips @ 1.. => Some(trips as f64 * direct.0.round_trip(SourceId::new(source), SiteId::new(site))?),
    };
    let depot = |(id, site): (SiteId, &Site)| {
        depot(site, site.max_routes.unwrap_or(usize::MAX), network.host(id).map(SourceId::index))
    };
    let own = problem.clone();
    let parts = Parts {
        cost: nodes.measure(move |from, to| own.leg_cost(from, to)),
        nodes,
        clients: clients.clone(),
        depots: network.site_ids().zip(network.sites()).map(depot).collect(),
        open_depots: network.open_sites(),
        trucks,
        is_geometric: network.is_geometric() && problem.roads().is_none(),
        surcharge: clients.iter().any(|client| client.trips > 0).then(|| Arc::new(direct_trips) as _),
        dearest_extra: 0.0,
        least_rate: 1.0,
    };
    Instance::new(parts, params, interrupt)
}

/// Where the full loads leave no remainder, the last of them stands in as a route that nothing else can join: it fills
/// the truck to the brim, and every other client weighs at least a trace.
fn load(problem: &LocationRouting, source: SourceId, capacity: f64) -> Load {
    let pickup = problem.pickup(source);
    let supply = problem.network().supply(source);
    let trace = if capacity.is_finite() { 1e-11 * capacity } else { 0.0 };
    match pickup.remainder {
        Some(remainder) => Load { truck: remainder.max(trace), supply, trips: pickup.full_loads },
        None => Load { truck: capacity - trace / 2.0, supply, trips: pickup.full_loads - 1 },
    }
}

pub fn encoding(decisions: &Decisions) -> Encoding {
    let stops = |route: &agrinet_model::Route| route.stops.iter().map(|stop| stop.index()).collect();
    let routes = decisions.routes.iter().map(|route| Day::route(route.depot.index(), stops(route)));
    // A source that is on a route keeps that; a rebuild drops the second mention.
    let direct =
        decisions.direct_trips.iter().map(|direct| Day::route(direct.site.index(), vec![direct.source.index()]));
    Encoding { open: open_sites(decisions), days: routes.chain(direct).collect() }
}

pub fn decisions<R: Rules>(solution: &Solution<'_, R>) -> Decisions {
    let problem = &solution.instance.nodes.problem;
    let network = problem.network();
    let Encoding { open, mut days } = solution.encoding();
    let mut decisions = Decisions::default();
    decisions.open = open.into_iter().map(SiteId::new).collect();
    for source in network.source_ids() {
        if let Some(depot) = solution.depot_of(source.index()) {
            decisions.assignments.push(Assignment::new(source, SiteId::new(depot), network.supply(source)));
        }
    }
    match problem.view() {
        ProblemView::LocationRouting(problem) => {
            for sent in &decisions.assignments {
                let trips = problem.pickup(sent.source).full_loads;
                if trips > 0 && solution.route_of(sent.source.index()).is_some() {
                    decisions.direct_trips.push(DirectTrips::new(sent.source, sent.site, trips));
                }
            }
            for day in &mut days {
                day.clients.retain(|&client| problem.pickup(SourceId::new(client)).remainder.is_some());
            }
        }
        ProblemView::Clustering(_) | ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => {}
    }
    days.retain(|day| !day.clients.is_empty());
    days.sort();
    decisions.routes = days.iter().map(|day| solution.instance.route(day.depot, &day.clients)).collect();
    decisions
}
