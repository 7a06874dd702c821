//! A storage network on two levels: sources are assigned to storages, and the storages are the trucks' clients.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, Facility, FacilityId, Feature, Features, Limits, MAX_SITES, Place, SiteId};

use super::engine::{Brief, Engine, Found, Scope, Task, open_sites};
use super::split::{self, Pieces};
use crate::assignment::collection::Collection;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::solution::Solution;
use crate::assignment::start::first_solution;
use crate::bounds::ascent::Relaxation;
use crate::bounds::facility::FacilityRelaxation;
use crate::bounds::storages::CollectionRelaxation;
use crate::context::Context;
use crate::params::Params;
use crate::routing::encoding::{Day, Encoding};
use crate::routing::instance::{Depot, Instance as Routing, Parts, Trucks};
use crate::routing::nodes::Nodes;
use crate::routing::segment::RouteRules;
use crate::routing::segment::load::Load;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution as Routes;
use crate::search::site_tree::SiteTree;
use crate::seasons::assigned::{Assigned, Lowered};
use crate::seasons::draft::AnyDraft;
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR, greedy_solution};

pub(crate) const HANDLED: Features = Features::of(&[
    Feature::Service,
    Feature::SiteAtSource,
    Feature::SiteCapacity,
    Feature::OpeningCost,
    Feature::RequiredSites,
    Feature::OpenSites,
    Feature::DistanceTables,
    Feature::TruckCapacity,
    Feature::CostPerDistance,
    Feature::RouteCost,
    Feature::MaxRouteLength,
    Feature::RouteCount,
    Feature::Rounds,
    Feature::Radius,
    Feature::FacilityCost,
    Feature::DeliveryCost,
    Feature::Split,
]);

/// Up to this many facilities each get a bound of their own; more share one.
const SEPARATE_BOUNDS: usize = 4;
/// With more pairs of a source and a storage, there is time to raise only one bound.
const SEPARATE_BOUND_PAIRS: usize = 1_000_000;
/// The share of the budget that is kept for finding the exact amounts, where supplies may split.
pub(super) const SPLIT_SHARE: f64 = 0.1;

/// How many facilities share one bound, with so many pairs of a source and a storage.
pub(super) fn bound_group_size(facilities: usize, pairs: usize) -> usize {
    if facilities <= SEPARATE_BOUNDS && pairs <= SEPARATE_BOUND_PAIRS { 1 } else { facilities }
}

/// How many storages may open, given that every route needs one.
pub(super) fn open_storages(problem: &StorageNetwork) -> Limits {
    let mut open = problem.network().open_sites();
    open.min = open.min.max(problem.fleet().routes.min).min(open.most());
    open
}

pub struct Storages {
    pub problem: StorageNetwork,
    pub assignment: Instance,
    pub routing: Routing,
    rules: <RouteRules as Rules>::Data,
    pieces: Pieces,
}

impl Storages {
    /// `None` if interrupted, or if a source has no storage that could take it.
    pub fn new(problem: &StorageNetwork, params: &Params, interrupt: &Interrupt) -> Option<Self> {
        Self::with_tree(problem, SiteTree::of(problem.network()), params, interrupt)
    }

    /// With a `tree`, it keeps only the near pairs.
    pub(crate) fn with_tree(
        problem: &StorageNetwork,
        tree: Option<SiteTree<'_>>,
        params: &Params,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let network = problem.network();
        let fleet = problem.fleet();
        let trucks = Trucks::new(fleet);
        let pieces = Pieces::new(problem);
        let sites = Site::all(network, trucks.capacity);
        let assignment = pieces.instance(problem, sites, open_storages(problem), None, tree, interrupt)?;

        let places = network.site_ids().map(Place::from).chain(network.facility_ids().map(Place::from));
        let nodes = Nodes::new(&problem.clone().into(), places.collect());
        let depot = |facility: &Facility| Depot {
            capacity: f64::INFINITY,
            opening_cost: facility.opening_cost,
            max_trips: usize::MAX,
            is_required: false,
            host: None,
        };
        let own = problem.clone();
        let rate = fleet.cost_per_distance * fleet.rounds as f64;
        let parts = Parts {
            cost: nodes.measure(move |from, to| Some(own.network().distance(from, to)? * rate)),
            nodes,
            clients: vec![Load::default(); network.sites().len()],
            depots: network.facilities().iter().map(depot).collect(),
            open_depots: Limits::exactly(1),
            trucks,
            is_geometric: network.is_geometric(),
            surcharge: None,
            dearest_extra: 0.0,
            least_rate: 1.0,
        };
        let routing = Routing::new(parts, params, interrupt)?;
        let rules = RouteRules::prepare(&routing.nodes, interrupt)?;
        Some(Self { problem: problem.clone(), assignment, routing, rules, pieces })
    }

    /// The facility whose trips look cheapest.
    fn likely_facility(&self) -> usize {
        let routing = &self.routing;
        let trips = (self.assignment.total_supply / routing.trucks.capacity).ceil().max(1.0);
        let guess = |depot: usize| {
            let sum: f64 = (0..routing.clients.len()).map(|site| routing.own_trip(site, depot)).sum();
            (routing.depots[depot].opening_cost + trips * sum / routing.clients.len().max(1) as f64, depot)
        };
        (0..routing.depots.len()).map(guess).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1)
    }

    /// The trucks before any storage is open, at a likely facility or as `start` has them.
    pub fn collection<'a>(&'a self, start: Option<&Decisions>, context: Context<'a>) -> Collection<'a> {
        let depot = start.and_then(|start| start.facility).map_or_else(|| self.likely_facility(), FacilityId::index);
        let routes = start.iter().flat_map(|start| &start.routes);
        let routes = routes.map(|route| Day::route(depot, route.stops.iter().map(|stop| stop.index()).collect()));
        let given = Encoding { open: vec![depot], days: routes.collect() };
        Collection::new(Routes::new(&self.routing, &self.rules), &self.assignment.supplies, given, context)
    }

    /// The solution of some decisions, mended if need be.
    pub fn resume<'a>(
        &'a self,
        start: &Decisions,
        context: Context<'a>,
        stream: &mut Stream,
    ) -> Solution<'a, Collection<'a>> {
        let sites = self.pieces.sites_in(&self.problem, start);
        let preferred = |piece: usize| sites[piece];
        first_solution(&self.assignment, self.collection(Some(start), context), &open_sites(start), &preferred, stream)
    }

    pub fn decisions(&self, solution: &Solution<'_, Collection<'_>>, interrupt: &Interrupt) -> Decisions {
        let Encoding { open, days } = solution.second_level.routes.encoding();
        let mut decisions = Decisions::default();
        decisions.open = solution.open_set().into_iter().map(SiteId::new).collect();
        decisions.facility = open.first().copied().map(FacilityId::new);
        decisions.routes = days.iter().map(|day| self.routing.route(day.depot, &day.clients)).collect();
        decisions.assignments = self.pieces.assignments(&solution.site_of);
        if self.problem.split() {
            let rooms = vec![self.problem.route_capacity(); decisions.routes.len()];
            split::redivide(&self.problem, &mut decisions, &rooms, interrupt);
        }
        decisions
    }

    /// Whether there is time for a bound that looks at every leg between them.
    fn has_few_storages(&self) -> bool {
        self.assignment.sites.len() <= MAX_SITES
    }

    pub(super) fn relaxations(&self) -> Vec<CollectionRelaxation<'_>> {
        let facilities: Vec<usize> = (0..self.routing.depots.len()).collect();
        let group_size =
            bound_group_size(facilities.len(), self.assignment.supplies.len() * self.assignment.sites.len());
        let relax = |group| CollectionRelaxation::new(&self.assignment, &self.routing, group, self.problem.split());
        facilities.chunks(group_size).map(relax).collect()
    }
}

impl Engine for Storages {
    fn search(&mut self, Task { start, scope, mut budget, context, stream }: Task<'_>) -> Found {
        let mut solution = match start {
            Some(start) => self.resume(start, context, stream),
            None => greedy_solution(&self.assignment, self.collection(None, context), stream),
        };
        let mut search = AssignmentSearch { context, stream };
        search.begin(&solution);
        let stage = budget.take(if self.problem.split() { 1.0 - SPLIT_SHARE } else { 1.0 });
        let mut bound = f64::NEG_INFINITY;
        match scope {
            Scope::Full if !self.has_few_storages() => {
                // The trucks can only add to the cost, whatever their rules.
                let features = self.problem.features().difference(CollectionRelaxation::HANDLED);
                bound = search.with_bound(
                    &mut solution,
                    vec![FacilityRelaxation::divisible(&self.assignment)],
                    features,
                    stage,
                );
            }
            Scope::Full => bound = search.with_bound(&mut solution, self.relaxations(), self.problem.features(), stage),
            Scope::Polish => search.improve(&mut solution, POLISH_FACTOR, stage),
        }
        solution.close_idle_sites();
        Found { decisions: self.decisions(&solution, budget.interrupt()), bound }
    }

    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        Some(Assigned::draft(self, self.resume(brief.start, brief.context, brief.stream), brief))
    }
}

impl<'a> Lowered<'a> for &'a Storages {
    type Level = Collection<'a>;

    fn decide(self, solution: &Solution<'a, Collection<'a>>, interrupt: &Interrupt) -> Decisions {
        self.decisions(solution, interrupt)
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::Plan;
    use agrinet_testkit::{Draw, config};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::walk;

    proptest! {
        #![proptest_config(config(80))]

        #[test]
        fn moves_cost_what_was_predicted_and_what_the_checker_says(seed: u64) {
            let problem = Draw::new(seed, 16, 6).storage_network();
            let network = problem.network();
            let stream = &mut Stream::new(seed);
            let Some(storages) = Storages::new(&problem, &Params::DEFAULT, &Interrupt::default()) else { return Ok(()) };
            let mut solution = greedy_solution(&storages.assignment, storages.collection(None, Context::PLAIN), stream);
            walk(&mut solution, stream, |solution| {
                let is_plan = solution.is_feasible()
                    && network.open_sites().contains(solution.open.len())
                    && network.sites().iter().all(|site| !site.required);
                let decisions = is_plan.then(|| storages.decisions(solution, &Interrupt::default()))?;
                Some(Plan::new(&problem.clone().into(), decisions).unwrap_or_else(|report| panic!("{report}")).objective())
            });
        }
    }
}
