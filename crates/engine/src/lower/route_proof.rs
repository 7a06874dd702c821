//! The bounds of a routing problem, kept from one stage to the next, and the plans that closing them turns up.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Decisions, Plan, Problem, ProblemView, SourceId};

use super::engine::Proof;
use crate::route_bound::radial::Radial;
use crate::route_bound::terms::{HANDLED, widened};
use crate::route_bound::tree::{Growth, Tree};
use crate::route_bound::turn::Closer;
use crate::routing::encoding::Encoding;
use crate::routing::instance::Instance;
use crate::routing::pool::Pool;

#[derive(Default)]
pub(super) struct RouteProof {
    radial: Option<Radial>,
    tree: Option<Tree>,
}

/// Whether a plan's cost grows with its routes' lengths alone, so that the cheapest order of some stops is the shortest.
fn costs_follow_lengths(problem: &Problem) -> bool {
    let has_roads = match problem.view() {
        ProblemView::LocationRouting(problem) => problem.roads().is_some(),
        ProblemView::Clustering(_) | ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => false,
    };
    !has_roads && problem.fleet().is_some_and(|fleet| fleet.cost_per_distance > 0.0)
}

/// False if no order of a route's clients keeps the rules that the bound leaves out. The route is their cheapest order.
fn may_drive(instance: &Instance, depot: usize, clients: &[usize]) -> bool {
    let problem = &instance.nodes.problem;
    let network = problem.network();
    if let Problem::LocationRouting(problem) = problem
        && clients.len() > 1
        && clients.iter().any(|&client| problem.pickup(SourceId::new(client)).remainder.is_none())
    {
        return false;
    }
    let limit = problem.fleet().and_then(|fleet| fleet.max_route_length);
    let Some(limit) = limit.filter(|_| costs_follow_lengths(problem)) else { return true };
    let distance: f64 = instance.route(depot, clients).legs().filter_map(|(from, to)| network.distance(from, to)).sum();
    let service: f64 = clients.iter().map(|&client| network.sources()[client].service).sum();
    distance + service <= widened(limit)
}

impl RouteProof {
    pub(super) fn bound(&self) -> f64 {
        let radial = self.radial.as_ref().map_or(f64::NEG_INFINITY, |radial| radial.bound);
        self.tree.as_ref().map_or(radial, |tree| radial.max(tree.bound()))
    }

    /// Works out the cheap bound, unless that is done.
    pub(super) fn begin(&mut self, instance: &Instance, interrupt: &Interrupt) {
        if self.radial.is_none() && instance.nodes.problem.features().is_subset(HANDLED) {
            self.radial = Radial::new(instance, interrupt);
        }
    }

    /// Raises the bound from the plan `start`. Returns a better plan if it meets one, which `decide` makes from routes.
    pub(super) fn raise(
        &mut self,
        instance: &Instance,
        start: &Encoding,
        pool: &Pool,
        decide: impl Fn(&Encoding) -> Decisions,
        proof: Proof<'_>,
    ) -> Option<Decisions> {
        let Proof { plan, is_persistent, solver, budget, context, stream } = proof;
        self.begin(instance, budget.interrupt());
        let radial = self.radial.as_ref()?;
        let ceiling = Plan::new(&instance.nodes.problem, plan.clone()).ok()?.objective();
        if self.tree.is_none() && !budget.is_spent() {
            self.tree = Tree::new(instance, radial, start, pool.routes(), &budget.ending());
        }
        let mut best: Option<Plan> = None;
        let may_drive = &|depot, clients: &[usize]| may_drive(instance, depot, clients);
        let growth = Growth {
            ceiling,
            is_persistent,
            // The listed routes would not make whole days.
            closer: solver.filter(|_| instance.vehicles.types.is_empty()).map(|solver| Closer { solver, may_drive }),
            on_solution: &mut |encoding| {
                let plan = Plan::new(&instance.nodes.problem, decide(&encoding)).ok()?;
                let cost = plan.objective();
                if best.as_ref().is_none_or(|best| cost < best.objective()) {
                    best = Some(plan);
                }
                Some(cost)
            },
            on_bound: context.on_bound,
        };
        self.tree.as_mut()?.grow(growth, budget, stream);
        best.map(|plan| plan.decisions().clone())
    }
}
