//! Guessing good sets of depots from a facility-location problem that stands in for the routes: each client pays its
//! share of a truck's round trip.

use agrinet_metaheuristics::Interrupt;

use super::districts::LARGE;
use crate::allocation::{self, Plain, Site, State, rank_sets};
use crate::bounds::{Ascent, FacilityRelaxation, SiteValues};
use crate::budget::Budget;
use crate::engine::Search;
use crate::routing::Instance;

/// Sets whose guessed cost is more than this share above the best are left out.
const MARGIN: f64 = 0.2;
/// The share of the budget that finds the depots of a fluid problem.
const FLOW_SHARE: f64 = 0.35;

/// `weight` scales the round trips against the opening costs.
fn proxy(instance: &Instance, weight: f64, interrupt: &Interrupt) -> Option<allocation::Instance> {
    let (clients, trucks) = (&instance.clients, instance.trucks);
    let site = |(place, depot): (usize, &crate::routing::Depot)| {
        let driven = if depot.max_trips == 0 { 0.0 } else { depot.max_trips as f64 * trucks.capacity };
        let capacity = depot.capacity.min(driven + depot.host.map_or(0.0, |host| clients[host].supply));
        Site { capacity, opening_cost: depot.opening_cost, place, is_required: depot.is_required }
    };
    let sites: Vec<Site> = instance.depots.iter().enumerate().map(site).collect();
    let total: f64 = clients.iter().map(|client| client.load).sum();
    let truck = trucks.capacity.min(total).min(sites.iter().map(|site| site.capacity).fold(0.0, f64::max));
    let mean = total / clients.len() as f64;
    let cost = |client: usize, depot: usize| {
        let (home, surcharge) = (instance.depot_node(depot), instance.surcharge(client, depot));
        let length = instance
            .lengths
            .as_ref()
            .filter(|_| instance.is_monotone)
            .map_or(0.0, |lengths| 2.0 * lengths.get(client, home));
        let share =
            if truck > 0.0 { (0.7 * clients[client].load + 0.3 * mean) / truck } else { 1.0 / clients.len() as f64 };
        // Without a direct road, a route can still come by way of others.
        let trip = Some(instance.costs.get(client, home) + instance.costs.get(home, client))
            .filter(|&trip| trip < instance.forbidden)
            .unwrap_or(20.0 * instance.scale);
        (surcharge < instance.forbidden && length <= trucks.max_length).then_some(weight * share * trip + surcharge)
    };
    allocation::Instance::new(
        clients.iter().map(|client| client.supply).collect(),
        sites,
        instance.open_depots,
        false,
        cost,
        interrupt,
    )
}

/// Depots to open, in order.
pub(super) struct Allocation {
    pub(super) open: Vec<usize>,
    /// Each client's depot, where many are full and greedy insertion would leave the last clients far from any room;
    /// otherwise empty.
    pub(super) depot_of: Vec<usize>,
}

impl Allocation {
    fn of(state: &State<'_, Plain>) -> Self {
        Self { open: state.open_set(), depot_of: if state.is_fluid() { state.site_of.clone() } else { Vec::new() } }
    }
}

/// Whether opening every depot is legal and costs nothing, or is required.
pub(super) fn all_may_open(instance: &Instance) -> bool {
    instance.open_depots.contains(instance.depots.len())
        && instance.depots.iter().all(|depot| depot.is_required || (depot.opening_cost == 0.0 && depot.host.is_none()))
}

impl Search<'_> {
    /// Depots to begin with.
    pub(super) fn first_depots(&mut self, instance: &Instance, interrupt: &Interrupt) -> Allocation {
        let quiet = &mut Search { stream: self.stream, report: &|_| () };
        let guess = (!all_may_open(instance)).then(|| proxy(instance, 1.0, interrupt)).flatten().map(|proxy| {
            let mut state = quiet.first(&proxy, Plain);
            if !state.is_feasible() {
                state.hop_around([0.3, 0.1], Budget::iterations(interrupt, 2_000), quiet.stream, quiet.report);
            }
            Allocation::of(&state)
        });
        guess.unwrap_or_else(|| Allocation { open: (0..instance.depots.len()).collect(), depot_of: Vec::new() })
    }

    /// The depots of a fluid problem, where hops under real routes would be far too few to find them. `None`, with
    /// little spent, for any other.
    pub(super) fn flow_depots(&mut self, instance: &Instance, budget: &mut Budget) -> Option<Allocation> {
        if instance.clients.len() < LARGE {
            return None;
        }
        let quiet = &mut Search { stream: self.stream, report: &|_| () };
        let proxy = proxy(instance, 0.8, budget.interrupt())?;
        let mut state = Some(quiet.first(&proxy, Plain)).filter(State::is_fluid)?;
        quiet.hop(&mut state, budget.take(FLOW_SHARE), false);
        (state.surplus_sites() == 0).then(|| Allocation::of(&state))
    }

    /// Up to about `count` promising sets, the best guesses first.
    pub(super) fn promising_depots(
        &mut self,
        instance: &Instance,
        count: usize,
        mut budget: Budget,
    ) -> Vec<Vec<usize>> {
        let quiet = &mut Search { stream: self.stream, report: &|_| () };
        let weights = [0.8, 1.1, 0.55];
        let mut lists: Vec<Vec<Vec<usize>>> = Vec::new();
        for (index, weight) in weights.into_iter().enumerate() {
            let mut stage = budget.take(1.0 / (weights.len() - index) as f64);
            let Some(proxy) = (!stage.is_spent()).then(|| proxy(instance, weight, stage.interrupt())).flatten() else {
                break;
            };
            let mut state = quiet.first(&proxy, Plain);
            if !state.suits_ranking() {
                quiet.hop(&mut state, budget.take(1.0), false);
                return vec![state.open_set()];
            }
            state.hop_around(
                [0.5, 0.1],
                stage.take(0.1).capped(100.0 * proxy.sites.len() as f64),
                quiet.stream,
                quiet.report,
            );
            let mut relaxation = FacilityRelaxation::divisible(&proxy);
            let ascent = Ascent::run(
                &mut relaxation,
                state.penalised(),
                &mut stage.take(0.2).capped(30.0 * proxy.supplies.len() as f64),
            );
            let seeds = std::iter::once(state.open_set())
                .chain(relaxation.into_sets().into_iter().take(30))
                .chain(lists.iter().flatten().take(10).cloned())
                .collect();
            let ranked =
                rank_sets(&proxy, seeds, &SiteValues::new(&proxy, &ascent.multipliers), count, MARGIN, &mut stage);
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
}
