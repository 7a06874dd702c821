//! The TSP post-processor: the best order for the stops of each route or cluster.

use agrinet_metaheuristics::Control;
use agrinet_model::{Feature, Features, Network, Place, Plan, Position, Problem, ProblemView, Route, SiteId};
use agrinet_tsp::Stops;

use crate::search::penalties::lenient;

/// The features that the order of a route's stops cannot break, and those that are tested here.
const HANDLED: Features = Features::of(&[
    Feature::Service,
    Feature::SiteAtSource,
    Feature::SiteCapacity,
    Feature::OpeningCost,
    Feature::RequiredSites,
    Feature::SiteRoutes,
    Feature::OpenSites,
    Feature::DistanceTables,
    Feature::TruckCapacity,
    Feature::CostPerDistance,
    Feature::RouteCost,
    Feature::MaxRouteLength,
    Feature::RouteCount,
    Feature::Rounds,
    Feature::Repeat,
    Feature::Radius,
    Feature::RoadClasses,
    Feature::FacilityCost,
    Feature::DeliveryCost,
    Feature::Split,
    Feature::Seasons,
]);

/// Re-orders the stops of every route of a plan, side by side. The result is never worse, keeps the bound and the
/// provenance, and is the plan itself if it has no routes or belongs to another problem.
pub fn retour(problem: &Problem, plan: &Plan, control: &Control) -> Plan {
    if !problem.features().is_subset(HANDLED) || !agrinet_model::check(problem, plan.decisions()).is_feasible() {
        return plan.clone();
    }
    let network = problem.network();
    let mut decisions = plan.decisions().clone();
    let limit = lenient(problem.fleet().and_then(|fleet| fleet.max_route_length));
    // The order of a route's stops does not depend on what they supply, so all seasons are toured together.
    let of_seasons = decisions.seasons.iter_mut().flat_map(|season| &mut season.routes);
    let routes: Vec<&mut Route> = decisions.routes.iter_mut().chain(of_seasons).collect();
    let toured = shorten(problem, &routes.iter().map(|route| (**route).clone()).collect::<Vec<_>>(), control);
    for (route, toured) in routes.into_iter().zip(toured) {
        // Where legs are priced by fuel, the cheapest order may be too long.
        if let Some(toured) = toured.filter(|toured| length(network, toured) <= limit) {
            *route = toured;
        }
    }
    match Plan::new(problem, decisions) {
        Ok(toured) if toured.objective() < plan.objective() => {
            toured.with_bound(plan.bound().unwrap_or(f64::NAN)).with_provenance(plan.provenance().clone())
        }
        Ok(_) | Err(_) => plan.clone(),
    }
}

/// A closed tour from each site through the sources that `centres` gives it, for the sites that have any. `None` if
/// `centres` is not one site for each source, or if no tour was found on the roads that there are.
pub fn tour_clusters(problem: &Problem, centres: &[SiteId], control: &Control) -> Option<Vec<Route>> {
    let network = problem.network();
    let mut routes: Vec<Route> = network.site_ids().map(|site| Route::new(site, [] as [Place; 0])).collect();
    for (source, site) in network.source_ids().zip(centres) {
        routes.get_mut(site.index())?.stops.push(source.into());
    }
    routes.retain(|route| !route.stops.is_empty());
    shorten(problem, &routes, control)
        .into_iter()
        .collect::<Option<_>>()
        .filter(|_| centres.len() == network.sources().len())
}

fn length(network: &Network, route: &Route) -> f64 {
    let service =
        |place: Place| if let Place::Source(source) = place { network.sources()[source.index()].service } else { 0.0 };
    route.legs().map(|(from, to)| network.distance(from, to).unwrap_or(f64::INFINITY) + service(to)).sum()
}

fn shorten(problem: &Problem, routes: &[Route], control: &Control) -> Vec<Option<Route>> {
    let network = problem.network();
    let by_fuel = match problem.view() {
        ProblemView::LocationRouting(problem) => problem.roads().map(|_| problem),
        ProblemView::Clustering(_) | ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => None,
    };
    let is_geometric = by_fuel.is_none() && network.is_geometric();
    let places: Vec<Vec<Place>> =
        routes.iter().map(|route| std::iter::once(route.depot).chain(route.stops.iter().copied()).collect()).collect();
    let clusters: Vec<Stops<'_>> = (places.iter())
        .map(|places| {
            let cost = move |from: usize, to: usize| {
                by_fuel
                    .map_or_else(
                        || network.distance(places[from], places[to]),
                        |problem| problem.leg_cost(places[from], places[to]),
                    )
                    .unwrap_or(f64::INFINITY)
            };
            let points: Option<Vec<[f64; 2]>> = places
                .iter()
                .map(|&place| network.position(place).filter(|_| is_geometric).map(Position::on_map))
                .collect();
            points
                .map_or_else(|| Stops::from_fn(places.len(), cost), |points| Stops::from_points(points, cost))
                .starting_from((0..places.len()).collect())
        })
        .collect();
    let tours = agrinet_tsp::solve_all(&clusters, control);
    tours
        .into_iter()
        .zip(&places)
        .map(|(tour, places)| Some(Route::new(places[0], tour.ok()?.order()[1..].iter().map(|&stop| places[stop]))))
        .collect()
}
