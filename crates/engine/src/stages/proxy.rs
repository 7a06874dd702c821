//! Guessing good sets of depots from a facility-location problem that stands in for the routes: each client pays its
//! share of a truck's round trip.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};

use super::assignment::{AssignmentSearch, greedy_solution};
use crate::assignment::far::Neighbourhood;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::bounds::ascent::Ascent;
use crate::bounds::facility::{FacilityRelaxation, SiteValues};
use crate::context::Context;
use crate::location::by_assignment::search_by_assignment;
use crate::location::by_prices::suits_prices;
use crate::location::ranking::{rank_sets, suits_ranking};
use crate::routing::instance::Depot;
use crate::routing::segment::load::Load;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution as Routes;
use crate::search::budget::Budget;

/// What the round trips weigh against the opening costs. A client's true share of a route is unknown, so several
/// guesses give sets with more depots and with fewer, the likeliest first.
const TRIP_WEIGHTS: [f64; 3] = [0.8, 1.1, 0.55];
/// Sets whose guessed cost is more than this share above the best are left out.
const MARGIN: f64 = 0.2;
/// The share of the budget that finds the depots of a large problem with many full ones.
const PRICED_SHARE: f64 = 0.35;
/// Without a direct road, a route can still come by way of others, for about this many typical legs.
const INDIRECT_TRIP: f64 = 20.0;

/// From this many clients, the first routes come from savings.
pub(super) const SAVINGS_CLIENTS: usize = 800;

/// Depots to open, in order.
pub(super) struct Allocation {
    pub(super) open: Vec<usize>,
    /// The depot that each client should go to, if any. It may be empty.
    pub(super) depot_of: Vec<Option<usize>>,
}

impl Allocation {
    fn of(solution: &Solution<'_, Plain>) -> Self {
        // Only among many full depots would greedy insertion leave the last clients far from any room. Savings need a
        // depot for each client.
        let is_needed = suits_prices(solution) || solution.site_of.len() >= SAVINGS_CLIENTS;
        let sites = if is_needed { &solution.site_of[..] } else { &[] };
        Self { open: solution.open_set(), depot_of: sites.iter().copied().map(Some).collect() }
    }
}

/// `None` if interrupted, or if some client has no depot.
fn proxy<R: Rules>(routes: &Routes<'_, R>, trip_weight: f64, interrupt: &Interrupt) -> Option<Instance> {
    let instance = routes.instance;
    let clients = &instance.clients;
    let site = |(place, depot): (usize, &Depot)| {
        let driven = if depot.max_trips == 0 { 0.0 } else { depot.max_trips as f64 * instance.trucks.capacity };
        let hosted = depot.host.into_iter().flat_map(|host| instance.vehicles.pieces_of(host));
        let capacity = depot.capacity.min(driven + hosted.map(|piece| clients[piece].supply).sum::<f64>());
        Site { capacity, opening_cost: depot.opening_cost, place, is_required: depot.is_required }
    };
    let sites: Vec<Site> = instance.depots.iter().enumerate().map(site).collect();
    let total: f64 = clients.iter().map(|client| client.truck).sum();
    let truck = instance.trucks.capacity.min(total).min(sites.iter().map(|site| site.capacity).fold(0.0, f64::max));
    let mean = total / clients.len() as f64;
    // A stop costs a detour however little it loads.
    let share = |client: &Load| {
        if truck > 0.0 { (0.7 * client.truck + 0.3 * mean) / truck } else { 1.0 / clients.len() as f64 }
    };
    let shares: Vec<f64> = clients.iter().map(|client| trip_weight * share(client)).collect();
    let supplies = clients.iter().map(|client| client.supply).collect();
    if let Some(tree) = instance.site_tree() {
        // Among so many depots it is left to the routes to find which are out of reach.
        let legs = instance.costs.measure();
        let surcharge = instance.far_surcharge.clone();
        let rate = 2.0 * instance.trucks.rate;
        let cost = move |client: usize, depot: usize| {
            let surcharge = surcharge.as_ref().map_or(Some(0.0), |surcharge| surcharge(client, depot))?;
            Some(shares[client] * rate * legs(client, shares.len() + depot)? + surcharge)
        };
        let priced = cost.clone();
        let near = |client: usize| {
            let (sites, beyond) = tree.around(instance.nodes.places[client]);
            let horizon = beyond.and_then(|site| priced(client, site.index())).unwrap_or(f64::INFINITY);
            Neighbourhood { sites, horizon, has_tolls: false }
        };
        return Instance::of_near_pairs(supplies, sites, instance.open_depots, false, cost, Some(&near), interrupt);
    }
    let cost = |client: usize, depot: usize| {
        let surcharge = instance.surcharge(client, depot);
        // Where a stop shortens no leg, a rule that the trip alone breaks is broken by every route.
        let is_broken =
            |vehicle| routes.rules_penalty(routes.measure_day(depot, vehicle, [client]).rules, vehicle) > 0.0;
        let fails = |vehicle| R::is_active(routes.rules) && instance.is_metric && is_broken(vehicle);
        let is_out_of_reach = if R::HAS_VEHICLES {
            let vehicles = &instance.vehicles;
            let mut types = vehicles.at_depot[depot].iter();
            vehicles.skip_cost(client).is_none()
                && types.all(|&vehicle| !vehicles.reaches(vehicle, client) || fails(vehicle))
        } else {
            fails(0)
        };
        let is_host = instance.depots[depot].host == Some(instance.vehicles.pieces_of(client).start);
        if surcharge >= instance.forbidden || (is_out_of_reach && !is_host) {
            return None;
        }
        let home = instance.depot_node(depot);
        let direct = instance.trucks.rate * (instance.costs.get(client, home) + instance.costs.get(home, client));
        let trip = if direct < instance.forbidden { direct } else { INDIRECT_TRIP * instance.scale };
        Some(shares[client] * trip + surcharge)
    };
    Instance::new(supplies, sites, instance.open_depots, false, cost, interrupt)
}

/// Depots to begin with.
pub(super) fn first_depots<R: Rules>(
    routes: &Routes<'_, R>,
    interrupt: &Interrupt,
    context: Context<'_>,
    stream: &mut Stream,
) -> Allocation {
    // Without clients, closing the idle depots leaves the cheapest.
    let guess =
        if routes.instance.all_may_open() || routes.loads.is_empty() { None } else { proxy(routes, 1.0, interrupt) };
    let Some(proxy) = guess else {
        return Allocation { open: (0..routes.instance.depots.len()).collect(), depot_of: Vec::new() };
    };
    let mut solution = greedy_solution(&proxy, Plain, stream);
    if !solution.is_feasible() {
        let budget = &mut Budget::iterations(interrupt, 2_000);
        search_by_assignment(&mut solution, Annealing::between(0.3, 0.1), budget, context.unlogged(), stream);
    }
    Allocation::of(&solution)
}

/// The depots of a large problem with many full ones, where moves under real routes would be far too few to find them.
/// `None`, with little spent, for any other.
pub(super) fn priced_depots<R: Rules>(
    routes: &Routes<'_, R>,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) -> Option<Allocation> {
    if routes.instance.clients.len() < context.params.districts_from {
        return None;
    }
    let proxy = proxy(routes, TRIP_WEIGHTS[0], budget.interrupt())?;
    let mut solution = Some(greedy_solution(&proxy, Plain, stream)).filter(suits_prices)?;
    AssignmentSearch { context: context.quiet(), stream }.improve(&mut solution, 1.0, budget.take(PRICED_SHARE));
    (solution.surplus_sites() == 0).then(|| Allocation::of(&solution))
}

/// Up to `count` promising sets, the best guesses first.
pub(super) fn promising_depots<R: Rules>(
    routes: &Routes<'_, R>,
    count: usize,
    mut budget: Budget,
    context: Context<'_>,
    stream: &mut Stream,
) -> Vec<Vec<usize>> {
    let context = context.unlogged();
    let mut lists: Vec<Vec<Vec<usize>>> = Vec::new();
    for (index, weight) in TRIP_WEIGHTS.into_iter().enumerate() {
        let mut stage = budget.take(1.0 / (TRIP_WEIGHTS.len() - index) as f64);
        if stage.is_spent() {
            break;
        }
        let Some(proxy) = proxy(routes, weight, stage.interrupt()) else { break };
        let mut solution = greedy_solution(&proxy, Plain, stream);
        if !suits_ranking(&proxy, solution.open.len()) {
            AssignmentSearch { context, stream }.improve(&mut solution, 1.0, budget.take(1.0));
            return vec![solution.open_set()];
        }
        let first = &mut stage.take(0.1).capped(100.0 * proxy.sites.len() as f64);
        search_by_assignment(&mut solution, Annealing::between(0.5, 0.1), first, context, stream);
        let mut relaxation = FacilityRelaxation::divisible(&proxy);
        let second = &mut stage.take(0.2).capped(30.0 * proxy.supplies.len() as f64);
        let values = SiteValues::new(&proxy, &Ascent::run(&mut relaxation, solution.penalised(), second).multipliers);
        let mut seeds = vec![solution.open_set()];
        seeds.extend(relaxation.into_sets().into_iter().take(30));
        seeds.extend(lists.iter().flatten().take(10).cloned());
        let ranked = rank_sets(&proxy, seeds, &values, count, MARGIN, &mut stage);
        lists.push(ranked.into_iter().map(|set| set.sites).collect());
        budget.refund(&stage);
    }
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for set in (0..count).flat_map(|rank| lists.iter().filter_map(move |list| list.get(rank))) {
        if sets.len() < count && !sets.contains(set) {
            sets.push(set.clone());
        }
    }
    sets
}
