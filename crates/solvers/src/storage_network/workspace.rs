//! A storage network on both engines: sources are allocated to storages, and the storages are the trucks' clients.

use std::sync::Arc;

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Assignment, Decisions, FacilityId, Limits, Place, SiteId, SourceId};

use super::bound::CollectionRelaxation;
use super::collection::Collection;
use super::split;
use crate::allocation::{self, Site, State};
use crate::budget::Budget;
use crate::engine::{Engine, Found, Scope, Search, sites_of};
use crate::routing::{self, Client, Depot, Roads, Sketch, Trucks};

/// Up to this many facilities each get a bound of their own; more share one.
const SEPARATE_BOUNDS: usize = 4;
/// With more pairs of a source and a storage, there is time to raise only one bound.
const SEPARATE_BOUND_PAIRS: usize = 1_000_000;

/// A storage network prepared for search.
pub struct Workspace {
    pub(super) problem: StorageNetwork,
    pub(super) allocation: allocation::Instance,
    pub(super) routing: routing::Instance,
    /// The source of each of the allocation's supplies, which are pieces if sources may split.
    owners: Vec<SourceId>,
}

impl Workspace {
    /// Prepares a problem; `None` if a source has no storage that could take it.
    pub fn new(problem: &StorageNetwork) -> Option<Self> {
        Self::prepare(problem, &Interrupt::default())
    }

    pub(crate) fn prepare(problem: &StorageNetwork, interrupt: &Interrupt) -> Option<Self> {
        let (network, fleet, trucks) = (problem.network(), problem.fleet(), Trucks::new(problem.fleet()));
        let pieces = split::pieces(problem);
        let owners: Vec<SourceId> =
            network.source_ids().flat_map(|source| std::iter::repeat_n(source, pieces[source.index()])).collect();
        let supplies = owners.iter().map(|&source| network.supply(source) / pieces[source.index()] as f64).collect();
        let cost = |piece: usize, site| {
            Some(problem.delivery(owners[piece], SiteId::new(site))? / pieces[owners[piece].index()] as f64)
        };
        // Every route needs a storage.
        let mut open = network.open_sites();
        open.min = open.min.max(fleet.routes.min).min(open.most());
        let allocation = allocation::Instance::new(
            supplies,
            Site::all(network, trucks.capacity),
            open,
            problem.split(),
            cost,
            interrupt,
        )?;

        let (own, rate) = (problem.clone(), fleet.cost_per_distance * fleet.rounds as f64);
        let roads = Roads {
            problem: problem.clone().into(),
            places: network.site_ids().map(Place::from).chain(network.facility_ids().map(Place::from)).collect(),
            cost: Arc::new(move |from, to| Some(own.network().distance(from, to)? * rate)),
            is_geometric: network.is_geometric(),
        };
        let depot = |facility: &agrinet_model::Facility| Depot {
            capacity: f64::INFINITY,
            opening_cost: facility.opening_cost,
            max_trips: usize::MAX,
            is_required: false,
            host: None,
        };
        let (clients, depots) =
            (vec![Client::default(); network.sites().len()], network.facilities().iter().map(depot).collect());
        let routing = routing::Instance::new(roads, clients, depots, Limits::exactly(1), trucks, None, interrupt)?;
        Some(Self { problem: problem.clone(), allocation, routing, owners })
    }

    /// The trucks before any storage is open, at the facility that looks cheapest, or as `start` has them.
    pub(super) fn collection(&self, start: Option<&Decisions>) -> Collection<'_> {
        let routing = &self.routing;
        let trips = (self.allocation.total_supply / routing.trucks.capacity).ceil().max(1.0);
        let guess = |depot: usize| {
            let sum: f64 = (0..routing.clients.len()).map(|site| routing.own_trip(site, depot)).sum();
            routing.depots[depot].opening_cost + trips * sum / routing.clients.len().max(1) as f64
        };
        let cheapest = || {
            (0..routing.depots.len())
                .map(|depot| (guess(depot), depot))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |best| best.1)
        };
        let depot = start.and_then(|start| start.facility).map_or_else(cheapest, FacilityId::index);
        let routes = start
            .iter()
            .flat_map(|start| &start.routes)
            .map(|route| (depot, route.stops.iter().map(|stop| stop.index()).collect()));
        Collection::new(routing, &self.allocation.supplies, Sketch { open: vec![depot], routes: routes.collect() })
    }

    pub(super) fn resume(&self, start: &Decisions, search: &mut Search<'_>) -> State<'_, Collection<'_>> {
        let (open, sites) = (
            start.open.iter().map(|site| site.index()).collect::<Vec<_>>(),
            sites_of(start, self.problem.network().sources().len()),
        );
        let is_whole = |piece: usize| !self.problem.split() || self.allocation.supplies[piece] == 0.0;
        search.resume(&self.allocation, self.collection(Some(start)), &open, &|piece| {
            sites[self.owners[piece].index()].filter(|_| is_whole(piece))
        })
    }

    pub(super) fn decisions(&self, state: &State<'_, Collection<'_>>, interrupt: &Interrupt) -> Decisions {
        let sketch = state.upkeep.tours.sketch();
        let mut decisions = Decisions::default();
        decisions.open = state.open_set().into_iter().map(SiteId::new).collect();
        decisions.facility = sketch.open.first().copied().map(FacilityId::new);
        decisions.routes = sketch.routes.iter().map(|(depot, clients)| self.routing.route(*depot, clients)).collect();
        let piece = |piece: usize| {
            Assignment::new(self.owners[piece], SiteId::new(state.site_of[piece]), self.allocation.supplies[piece])
        };
        decisions.assignments = (0..self.owners.len()).map(piece).collect();
        if self.problem.split() {
            split::redivide(&self.problem, &mut decisions, interrupt);
        }
        decisions
    }

    fn relaxations(&self) -> Vec<CollectionRelaxation<'_>> {
        let facilities: Vec<usize> = (0..self.routing.depots.len()).collect();
        let is_small = self.owners.len() * self.allocation.sites.len() <= SEPARATE_BOUND_PAIRS;
        let groups =
            facilities.chunks(if facilities.len() <= SEPARATE_BOUNDS && is_small { 1 } else { facilities.len() });
        groups
            .map(|group| CollectionRelaxation::new(&self.allocation, &self.routing, group, self.problem.split()))
            .collect()
    }
}

impl Engine for Workspace {
    fn search(
        &mut self,
        start: Option<&Decisions>,
        scope: Scope,
        mut budget: Budget,
        search: &mut Search<'_>,
    ) -> Found {
        let mut state = match start {
            Some(start) => self.resume(start, search),
            None => search.first(&self.allocation, self.collection(None)),
        };
        let (stage, mut bound) = (budget.take(if self.problem.split() { 0.9 } else { 1.0 }), f64::NEG_INFINITY);
        match scope {
            Scope::Full => bound = search.with_bound(&mut state, self.relaxations(), stage),
            Scope::Polish => search.hop(&mut state, stage, true),
        }
        state.close_idle_sites();
        Found { decisions: self.decisions(&state, budget.interrupt()), bound }
    }
}

impl Workspace {
    /// A random set of open storages: each is open with a chance of one half, and more open if the supply needs them.
    pub fn random_set(&self, stream: &mut Stream) -> super::OpenSet<'_> {
        let mut open: Vec<usize> = (0..self.allocation.sites.len()).filter(|_| stream.chance(0.5)).collect();
        stream.shuffle(&mut open);
        super::OpenSet::new(
            self,
            Search { stream, report: &|_| () }.resume(&self.allocation, self.collection(None), &open, &|_| None),
        )
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::Plan;
    use agrinet_testkit::{Draw, config};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(config(80))]

        #[test]
        fn moves_cost_what_was_predicted_and_what_the_checker_says(seed: u64) {
            let (problem, stream) = (Draw::new(seed, 16, 6).storage_network(), &mut Stream::new(seed));
            let Some(workspace) = Workspace::new(&problem) else { return Ok(()) };
            let mut state = Search { stream, report: &|_| () }.first(&workspace.allocation, workspace.collection(None));
            allocation::tests::walk(&mut state, stream, |state| {
                let plan = || Plan::new(&problem.clone().into(), workspace.decisions(state, &Interrupt::default())).map_err(|report| report.to_string());
                (state.is_feasible() && problem.network().open_sites().contains(state.open.len()) && problem.network().sites().iter().all(|site| !site.required)).then(|| plan().unwrap().objective())
            });
        }
    }
}
