//! Water flow and tabu search on the set of open storages.

use agrinet_engine::assignment::anneal::anneal;
use agrinet_engine::assignment::second_level::SecondLevel;
use agrinet_engine::context::Context;
use agrinet_engine::search::budget::Budget;
use agrinet_metaheuristics::{Annealing, Control, Descent, Pivot, StopReason, Tabu, WaterFlow};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, Plan};

use super::open_set::{OneOpt, OpenSet, Swap};
use super::workspace::Workspace;

/// The steps of the last assignment and routing, for each source and storage, and the share of any time limit kept for it.
const FINISH_STEPS: usize = 100;
const FINISH_TIME: f64 = 0.1;

/// A published heuristic for storage networks, with the paper's parameters and stop rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// The parallel water flow algorithm.
    WaterFlow,
    /// Tabu search.
    Tabu,
}

/// Runs a heuristic, and anneals the assignment and the routes of the best set; `None` if it finds no plan, as with
/// `fleet.repeat`. Tabu search begins at `start` if it is given.
pub fn solve(
    problem: &StorageNetwork,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<Plan> {
    solve_with_reason(problem, heuristic, start, control).map(|(plan, _)| plan)
}

/// As [`solve`], with why the search ended. No part of the API.
pub fn solve_with_reason(
    problem: &StorageNetwork,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<(Plan, StopReason)> {
    let interrupt = control.interrupt();
    let workspace = Workspace::prepare(problem, &interrupt)?;
    let stream = &mut control.stream().fork();
    let control = &control.clone().interrupted_by(interrupt.after_share(1.0 - FINISH_TIME));
    let outcome = match heuristic {
        Heuristic::WaterFlow => {
            let descent = Descent::new(OneOpt, Pivot::First).then(Swap, Pivot::ParallelBest);
            WaterFlow::new(descent).run(|stream| workspace.random_set(stream), control)
        }
        Heuristic::Tabu => {
            let first = match start.and_then(|start| Plan::new(&problem.clone().into(), start.clone()).ok()) {
                Some(plan) => OpenSet::new(&workspace, workspace.0.resume(plan.decisions(), Context::PLAIN, stream)),
                None => workspace.random_set(stream),
            };
            Tabu::new(OneOpt).and(Swap).run(first, control)
        }
    };
    let mut solution = outcome.best.solution;
    solution.reweigh(|solution, _| solution.usual_weight());
    solution.second_level.relax();
    let steps = FINISH_STEPS * (solution.site_of.len() + solution.open.len()).max(100);
    let budget = &mut Budget::iterations(&interrupt, steps);
    anneal(&mut solution, Annealing::between(0.3, 0.02), &[], budget, Context::PLAIN, stream);
    let plan = Plan::new(&problem.clone().into(), workspace.0.decisions(&solution, &interrupt)).ok()?;
    Some((plan, outcome.reason))
}
