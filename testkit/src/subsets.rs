//! The optimum of a problem of up to about eight sources and three sites, where listing every plan takes too long.
//!
//! Every assignment is still tried, but what a site costs is worked out once for each set of sources.

use agrinet_model::clustering::Clustering;
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::plant_siting::{Objectives, PlantSiting};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{
    CAPACITY_TOLERANCE, FacilityId, Fleet, MarketId, Network, Place, Problem, ProblemView, SiteId, SourceId,
    TransportView,
};

/// Indices of sources, sites or markets, each a bit.
type Set = usize;

/// The cost of what is not allowed.
const BARRED: f64 = f64::INFINITY;

/// The least objective of the plans in which no source splits its supply; `None` if there are none.
pub fn optimum_by_subsets(problem: &Problem) -> Option<f64> {
    assert!(problem.network().sources().iter().all(|source| source.skip_cost.is_none()), "no source may be skipped");
    let optimum = match problem.view() {
        ProblemView::Clustering(problem) => clustering(problem),
        ProblemView::LocationRouting(problem) => location_routing(problem),
        ProblemView::StorageNetwork(problem) => storage_network(problem),
        ProblemView::PlantSiting(problem) => plant_siting(problem),
    };
    optimum.is_finite().then_some(optimum)
}

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |index| set >> index & 1 == 1)
}

fn sources(set: Set) -> impl Iterator<Item = SourceId> + Clone {
    members(set).map(SourceId::new)
}

fn supply(network: &Network, set: Set) -> f64 {
    sources(set).map(|source| network.supply(source)).sum()
}

fn fits(amount: f64, limit: Option<f64>) -> bool {
    limit.is_none_or(|limit| amount <= limit * (1.0 + CAPACITY_TOLERANCE))
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(BARRED, f64::min)
}

/// An open site and the sources that it serves.
#[derive(Clone, Copy)]
struct Share {
    site: SiteId,
    sources: Set,
}

fn opening_cost(network: &Network, shares: &[Share]) -> f64 {
    shares.iter().map(|share| network.sites()[share.site.index()].opening_cost).sum()
}

/// The least `cost` over all open sites and assignments that keep the limits on sites.
fn best_assignment(network: &Network, cost: impl Fn(&[Share]) -> f64) -> f64 {
    let sites = network.sites();
    let count = network.sources().len();
    let mut best = BARRED;
    for open in 0..1 << sites.len() {
        let mut shares: Vec<Share> = members(open).map(|site| Share { site: SiteId::new(site), sources: 0 }).collect();
        let lacks_required = (0..sites.len()).any(|site| sites[site].required && open >> site & 1 == 0);
        if lacks_required || !network.open_sites().contains(shares.len()) {
            continue;
        }
        // The digits of `code` are the sources' choices.
        let base = shares.len();
        for code in 0..base.pow(count as u32) {
            shares.iter_mut().for_each(|share| share.sources = 0);
            for source in 0..count {
                shares[code / base.pow(source as u32) % base].sources |= 1 << source;
            }
            if shares.iter().all(|share| fits(supply(network, share.sources), sites[share.site.index()].capacity)) {
                best = best.min(cost(&shares));
            }
        }
    }
    best
}

/// For each set of `stops`, the cheapest trip from the depot that keeps the limit on length. The cheapest order may be
/// too long where another is not, so every order is tried.
fn cheapest_trips(
    network: &Network,
    fleet: &Fleet,
    depot: Place,
    stops: &[Place],
    leg_cost: impl Fn(Place, Place) -> Option<f64>,
) -> Vec<f64> {
    let places: Vec<Place> = stops.iter().copied().chain([depot]).collect();
    let service =
        |place| if let Place::Source(source) = place { network.sources()[source.index()].service } else { 0.0 };
    let leg = |from, to| Some((network.distance(from, to)? + service(to), leg_cost(from, to)?));
    let legs: Vec<Vec<_>> = places.iter().map(|&from| places.iter().map(|&to| leg(from, to)).collect()).collect();

    let home = stops.len();
    let mut trips = vec![BARRED; 1 << stops.len()];
    let mut paths = vec![(0, home, 0.0, fleet.route_cost)];
    while let Some((visited, last, length, cost)) = paths.pop() {
        for next in (0..=home).filter(|&next| next != last && visited >> next & 1 == 0) {
            let Some((leg_length, leg_cost)) = legs[last][next] else { continue };
            if next != home {
                paths.push((visited | 1 << next, next, length + leg_length, cost + leg_cost));
            } else if fits(length + leg_length, fleet.max_route_length) {
                trips[visited] = f64::min(trips[visited], cost + leg_cost);
            }
        }
    }
    trips
}

/// For each set and each number of trips, the cheapest way to divide the set among so many.
fn cheapest_partitions(trips: &[f64]) -> Vec<Vec<f64>> {
    let mut partitions = vec![vec![0.0]];
    for set in 1..trips.len() {
        let mut by_count = vec![BARRED; members(set).count() + 1];
        for first in (1..=set).filter(|&first| first & !set == 0 && trips[first].is_finite()) {
            for (count, rest) in partitions[set ^ first].iter().enumerate() {
                by_count[count + 1] = by_count[count + 1].min(trips[first] + rest);
            }
        }
        partitions.push(by_count);
    }
    partitions
}

/// The least of the costs by number of trips, among the numbers that the fleet allows.
fn with_allowed_trips(by_count: &[f64], fleet: &Fleet) -> f64 {
    least((0..by_count.len()).filter(|&count| fleet.routes.contains(count)).map(|count| by_count[count]))
}

fn clustering(problem: &Clustering) -> f64 {
    let network = problem.network();
    let fleet = problem.fleet();
    let stops: Vec<Place> = network.source_ids().map(Place::from).collect();
    let leg_cost = |from: Place, to: Place| Some(network.distance(from, to)? * fleet.cost_per_distance);
    let transport_costs = |site: SiteId| match problem.transport().view() {
        TransportView::Tour => cheapest_trips(network, fleet, site.into(), &stops, leg_cost),
        TransportView::Star => {
            let rate = |source| fleet.cost_per_distance + problem.delivery_cost() * network.supply(source);
            let delivery = |source: SourceId| network.distance(source, site).map_or(BARRED, |way| way * rate(source));
            (0..1 << stops.len()).map(|set| sources(set).map(delivery).sum()).collect()
        }
    };
    let costs: Vec<Vec<f64>> = network.site_ids().map(transport_costs).collect();
    best_assignment(network, |shares| {
        let used = shares.iter().filter(|share| share.sources != 0);
        let may_join = |share: &Share| sources(share.sources).all(|source| problem.may_join(source, share.site));
        if !fleet.routes.contains(used.clone().count()) || !shares.iter().all(may_join) {
            return BARRED;
        }
        opening_cost(network, shares) + used.map(|share| costs[share.site.index()][share.sources]).sum::<f64>()
    })
}

/// For each set of sources and each number of trips, direct ones included, what it costs this site to collect it.
fn collection_costs(problem: &LocationRouting, site: SiteId) -> Vec<Vec<f64>> {
    let network = problem.network();
    let stops: Vec<Place> = network.source_ids().map(Place::from).collect();
    let mut trips =
        cheapest_trips(network, problem.fleet(), site.into(), &stops, |from, to| problem.leg_cost(from, to));
    let alone: Vec<f64> = (0..stops.len()).map(|source| trips[1 << source]).collect();
    for (set, cost) in trips.iter_mut().enumerate() {
        if !fits(sources(set).filter_map(|source| problem.pickup(source).remainder).sum(), problem.fleet().capacity) {
            *cost = BARRED;
        }
    }
    let partitions = cheapest_partitions(&trips);
    let costs = |set: Set| {
        let mut full_loads = 0;
        let mut direct_cost = 0.0;
        let mut routed = 0;
        for source in sources(set).filter(|&source| network.host(site) != Some(source)) {
            let pickup = problem.pickup(source);
            if pickup.full_loads > 0 {
                full_loads += pickup.full_loads;
                direct_cost += pickup.full_loads as f64 * alone[source.index()];
            }
            routed |= Set::from(pickup.remainder.is_some()) << source.index();
        }
        let mut by_count = vec![BARRED; full_loads];
        by_count.extend(partitions[routed].iter().map(|routing| routing + direct_cost));
        if let Some(most) = network.sites()[site.index()].max_routes {
            by_count.truncate(most + 1);
        }
        by_count
    };
    (0..trips.len()).map(costs).collect()
}

fn location_routing(problem: &LocationRouting) -> f64 {
    let network = problem.network();
    let costs: Vec<_> = network.site_ids().map(|site| collection_costs(problem, site)).collect();
    best_assignment(network, |shares| {
        let takes_in = |share: &Share, host: SourceId| {
            network.host(share.site) == Some(host) && share.sources >> host.index() & 1 == 1
        };
        let mut hosts = shares.iter().filter_map(|share| network.host(share.site));
        if !hosts.all(|host| shares.iter().any(|share| takes_in(share, host))) {
            return BARRED;
        }
        let mut by_count = vec![opening_cost(network, shares)];
        for share in shares {
            let own = &costs[share.site.index()][share.sources];
            let mut joined = vec![BARRED; by_count.len() + own.len() - 1];
            for (before, earlier) in by_count.iter().enumerate() {
                for (added, cost) in own.iter().enumerate() {
                    joined[before + added] = joined[before + added].min(earlier + cost);
                }
            }
            by_count = joined;
        }
        with_allowed_trips(&by_count, problem.fleet())
    })
}

fn storage_network(problem: &StorageNetwork) -> f64 {
    least(problem.network().facility_ids().map(|facility| storages_from(problem, facility)))
}

fn storages_from(problem: &StorageNetwork, facility: FacilityId) -> f64 {
    let network = problem.network();
    let fleet = problem.fleet();
    let stops: Vec<Place> = network.site_ids().map(Place::from).collect();
    let leg_cost = |from, to| Some(network.distance(from, to)? * fleet.cost_per_distance);
    let trips = cheapest_trips(network, fleet, facility.into(), &stops, leg_cost);
    let best = best_assignment(network, |shares| {
        let deliveries =
            shares.iter().flat_map(|share| sources(share.sources).map(|source| problem.delivery(source, share.site)));
        let Some(delivery) = deliveries.sum::<Option<f64>>() else { return BARRED };
        // These sets are of the open storages alone.
        let route = |set: Set| {
            let sites: Set = members(set).map(|index| 1 << shares[index].site.index()).sum();
            let load = members(set).map(|index| supply(network, shares[index].sources)).sum();
            let carries = |drives: &usize| fits(load, fleet.capacity.map(|truck| truck * *drives as f64));
            let drives = if fleet.repeat { (1..).find(carries) } else { Some(fleet.rounds).filter(carries) };
            drives.map_or(BARRED, |drives| trips[sites] * drives as f64)
        };
        let routes: Vec<f64> = (0..1 << shares.len()).map(route).collect();
        let routing = with_allowed_trips(&cheapest_partitions(&routes)[routes.len() - 1], fleet);
        opening_cost(network, shares) + delivery + routing
    });
    best + network.facilities()[facility.index()].opening_cost
}

/// The weighted objective of one plant, with the best of its designs.
fn plant_cost(problem: &PlantSiting, share: Share, market: MarketId) -> Option<f64> {
    let suppliers = sources(share.sources);
    let intake = supply(problem.network(), share.sources);
    let link = problem.link(share.site, market)?;
    let mut running =
        link.fixed + Objectives::new(problem.scale_cost().map_or(0.0, |scale| scale.at(intake)), 0.0, 0.0);
    for source in suppliers.clone() {
        running += problem.delivery(source, share.site)? + link.per_output * problem.output(source);
    }
    let builds = problem.builds(share.site).into_iter().filter(|build| {
        fits(intake, Some(build.capacity))
            && suppliers.clone().all(|source| build.accepts[problem.feedstock_of(source)])
    });
    builds.map(|build| (build.fixed + running).weighted(problem.factors())).reduce(f64::min)
}

fn plant_siting(problem: &PlantSiting) -> f64 {
    let network = problem.network();
    let with_markets = |markets: Set| {
        let site_costs = |site| {
            let cost = |sources| {
                least(
                    members(markets)
                        .filter_map(|market| plant_cost(problem, Share { site, sources }, MarketId::new(market))),
                )
            };
            (0..1 << network.sources().len()).map(cost).collect()
        };
        let costs: Vec<Vec<f64>> = network.site_ids().map(site_costs).collect();
        best_assignment(network, |shares| shares.iter().map(|share| costs[share.site.index()][share.sources]).sum())
    };
    let most = problem.max_markets().unwrap_or(usize::MAX).min(network.markets().len());
    least((0..1 << network.markets().len()).filter(|&markets| members(markets).count() == most).map(with_markets))
}
