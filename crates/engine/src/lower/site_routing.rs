//! The engine for routes that start at sites and call at sources.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Decisions, Feature, Features, Plan, Shortlist};

use super::engine::{Brief, Engine, Found, Proof, Scope, Task, sites_of};
use super::route_proof::RouteProof;
use super::routes::{decisions, encoding};
use super::vehicles;
use crate::retour::retour;
use crate::route_bound::tree::Tree;
use crate::routing::encoding::Encoding;
use crate::routing::instance::Instance;
use crate::routing::pool::Pool;
use crate::routing::segment::rules::Rules;
use crate::routing::segment::{ClockRules, RareVehicleRules, RouteRules, VehicleRules};
use crate::routing::solution::Solution;
use crate::seasons::draft::AnyDraft;
use crate::seasons::routed::Routed;
use crate::shortfall::Shortfall;
use crate::stages::construction::{Start, construct};
use crate::stages::routing::RoutingSearch;

pub(crate) const HANDLED: Features = Features::of(&[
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
    Feature::Radius,
    Feature::RoadClasses,
    Feature::Vehicles,
    Feature::VehicleCount,
    Feature::VehicleCapacity,
    Feature::VehicleFixedCost,
    Feature::VehicleRouteCost,
    Feature::VehicleCostPerDistance,
    Feature::CostPerHour,
    Feature::FuelFactor,
    Feature::MaxTrips,
    Feature::MaxStops,
    Feature::VehicleRouteLength,
    Feature::VehicleEarliest,
    Feature::VehicleLatest,
    Feature::MaxDuration,
    Feature::SpeedFactor,
    Feature::VehicleSite,
    Feature::Garages,
    Feature::Hired,
    Feature::SourceEarliest,
    Feature::SourceLatest,
    Feature::ServiceTime,
    Feature::DeliverBy,
    Feature::Access,
    Feature::SkipCost,
    Feature::SiteEarliest,
    Feature::SiteLatest,
    Feature::UnloadTime,
]);

/// Longer routes are finished by the Lin-Kernighan search, whose moves reach further, with this share of the budget.
pub(super) const LONG_ROUTE: usize = 60;
pub(super) const RETOUR_SHARE: f64 = 0.1;
/// The most routes that go to HiGHS for recombining.
const SHORTLIST: usize = 8_000;

/// The engine for just the rules that the instance has; `None` if interrupted.
pub(crate) fn engine(instance: Instance, interrupt: &Interrupt) -> Option<Box<dyn Engine>> {
    let has_vehicles = !instance.vehicles.types.is_empty();
    if has_vehicles && RareVehicleRules::applies(&instance.nodes.problem) {
        Some(Box::new(SiteRouting::<VehicleRules>::new(instance, interrupt)?))
    } else if has_vehicles {
        Some(Box::new(SiteRouting::<ClockRules>::new(instance, interrupt)?))
    } else if RouteRules::applies(&instance.nodes.problem) {
        Some(Box::new(SiteRouting::<RouteRules>::new(instance, interrupt)?))
    } else {
        Some(Box::new(SiteRouting::<()>::new(instance, interrupt)?))
    }
}

pub(crate) struct SiteRouting<R: Rules> {
    instance: Instance,
    rules: R::Data,
    pool: Pool,
    proof: RouteProof,
    shortfall: Option<Shortfall>,
}

impl<R: Rules> SiteRouting<R> {
    pub(crate) fn new(instance: Instance, interrupt: &Interrupt) -> Option<Self> {
        let rules = R::prepare(&instance.nodes, interrupt)?;
        Some(Self { instance, rules, pool: Pool::default(), proof: RouteProof::default(), shortfall: None })
    }

    fn start(&self, start: &Decisions) -> Start {
        if R::HAS_VEHICLES {
            return vehicles::start(&self.instance, start);
        }
        Start { encoding: encoding(start), depot_of: sites_of(start, self.instance.clients.len()), skipped: Vec::new() }
    }
}

fn decide<R: Rules>(solution: &Solution<'_, R>) -> Decisions {
    if R::HAS_VEHICLES { vehicles::decisions(solution) } else { decisions(solution) }
}

fn has_long_routes<R: Rules>(solution: &Solution<'_, R>) -> bool {
    !R::HAS_VEHICLES && solution.routes.iter().any(|route| route.len() > LONG_ROUTE)
}

impl<R: Rules> Engine for SiteRouting<R> {
    fn search(&mut self, Task { start, scope, mut budget, context, stream }: Task<'_>) -> Found {
        let problem = &self.instance.nodes.problem;
        let start = start.map(|start| self.start(start)).unwrap_or_default();
        let mut solution = Solution::<R>::new(&self.instance, &self.rules);
        construct(&mut solution, start, budget.interrupt(), context, stream);
        self.proof.begin(&self.instance, budget.interrupt());
        (context.on_bound)(self.proof.bound());

        let stage = budget.take(if has_long_routes(&solution) { 1.0 - RETOUR_SHARE } else { 1.0 });
        let mut search = RoutingSearch { context, stream, pool: &mut self.pool };
        match scope {
            Scope::Full => search.full(&mut solution, stage),
            Scope::Polish => search.polish(&mut solution, stage),
        }
        let is_complete = solution.unserved().is_empty();
        self.shortfall =
            if R::HAS_VEHICLES && is_complete && !solution.is_feasible() { Shortfall::of(&mut solution) } else { None };
        solution.close_idle_depots();
        let mut decisions = decide(&solution);
        if has_long_routes(&solution)
            && let Ok(plan) = Plan::new(problem, decisions.clone())
        {
            // A kick of that search takes about ten steps, and every route gets as many.
            let control = budget.to_control(stream.seed(), 10.0 * solution.routes.len() as f64);
            decisions = retour(problem, &plan, &control).decisions().clone();
        }
        Found { decisions, bound: self.proof.bound() }
    }

    fn proves_apart(&self) -> bool {
        Tree::suits(&self.instance)
    }

    fn prove(&mut self, proof: Proof<'_>) -> Found {
        let plan = proof.plan;
        let start = self.start(plan).encoding;
        let decide = |encoding: &Encoding| {
            let mut solution = Solution::<R>::new(&self.instance, &self.rules);
            solution.rebuild(encoding);
            decide(&solution)
        };
        let better = self.proof.raise(&self.instance, &start, &self.pool, decide, proof);
        Found { decisions: better.unwrap_or_else(|| plan.clone()), bound: self.proof.bound() }
    }

    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        Some(Routed::from_start(
            Solution::<R>::new(&self.instance, &self.rules),
            self.start(brief.start),
            decide,
            brief,
        ))
    }

    fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref()
    }

    fn shortlist(&self) -> Shortlist {
        let mut shortlist = Shortlist::default();
        shortlist.routes =
            self.pool.routes().take(SHORTLIST).map(|(depot, clients)| self.instance.route(depot, clients)).collect();
        shortlist
    }
}
