//! Water flow and tabu search on the set of open storages.

use agrinet_metaheuristics::{Control, Descent, Pivot, Tabu, WaterFlow};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, Plan};

use super::{OneOpt, OpenSet, Swap, Workspace};
use crate::budget::Budget;
use crate::engine::Search;
use crate::routing::Tours;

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

/// Runs a heuristic, and anneals the assignment and the routes of the best set; `None` if it finds no plan. Tabu
/// search begins at `start` if it is given.
pub fn solve(
    problem: &StorageNetwork,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<Plan> {
    let interrupt = control.interrupt();
    let workspace = Workspace::prepare(problem, &interrupt)?;
    let (stream, control) =
        (&mut control.stream().fork(), &control.clone().interrupted_by(interrupt.after_share(1.0 - FINISH_TIME)));
    let best = match heuristic {
        Heuristic::WaterFlow => {
            WaterFlow::new(Descent::new(OneOpt, Pivot::First).then(Swap, Pivot::ParallelBest))
                .run(|stream| workspace.random_set(stream), control)
                .best
        }
        Heuristic::Tabu => {
            let given = start.and_then(|start| Plan::new(&problem.clone().into(), start.clone()).ok());
            let given = given.map(|start| {
                OpenSet::new(&workspace, workspace.resume(start.decisions(), &mut Search { stream, report: &|_| () }))
            });
            Tabu::new(OneOpt).and(Swap).run(given.unwrap_or_else(|| workspace.random_set(stream)), control).best
        }
    };
    let mut state = best.state;
    state.reweigh(|state, _| state.usual_weight());
    state.upkeep.tours.weights = Tours::usual_weights(&workspace.routing);
    let steps = FINISH_STEPS * (state.site_of.len() + state.open.len()).max(100);
    state.anneal([0.3, 0.02], &[], Budget::iterations(&interrupt, steps), stream, &|_| ());
    Plan::new(&problem.clone().into(), workspace.decisions(&state, &interrupt)).ok()
}
