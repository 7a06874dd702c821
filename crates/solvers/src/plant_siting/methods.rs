//! Differential evolution and iterated local search for plant siting.

use std::sync::atomic::{AtomicBool, Ordering};

use agrinet_metaheuristics::{
    Acceptance, Comparison, Control, Descent, DifferentialEvolution, Ils, Pivot, StopReason, Stream,
};
use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Decisions, Plan};

use super::selection::{AdjacentSwap, SiteSelection};
use super::siting::{Siting, Workspace};

/// SBMRW jumps after this many iterations without gain.
const PATIENCE: u64 = 5;

/// A published heuristic for plant siting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// Differential evolution, by default for 100 generations.
    De,
    /// Its modified form.
    Modde,
    /// Iterated local search with single-bit mutation, by default for 1,000 iterations.
    IlsSbm,
    /// The same with a random walk: it jumps to a new random selection after 5 iterations without gain.
    IlsSbmrw,
}

/// Runs a heuristic; `None` if it finds no plan. Iterated local search begins at the sites of `start` if it is given.
pub fn solve(
    problem: &PlantSiting,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<Plan> {
    solve_with_reason(problem, heuristic, start, control).map(|(plan, _)| plan)
}

/// As [`solve`], with why the search ended. No part of the API.
pub fn solve_with_reason(
    problem: &PlantSiting,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<(Plan, StopReason)> {
    let workspace = Workspace::new(problem);
    let (best, reason) = workspace.search(heuristic, start, control);
    Some((best.to_plan()?, reason))
}

/// Keeps a loss only when it is the landing of a jump.
struct AfterJump<'a>(&'a AtomicBool);

impl Acceptance for AfterJump<'_> {
    fn accept(&mut self, _: &Comparison, _: &mut Stream) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Workspace {
    /// As [`solve`], under this workspace's factors.
    pub fn run<'a>(&'a self, heuristic: Heuristic, start: Option<&Decisions>, control: &Control) -> Siting<'a> {
        self.search(heuristic, start, control).0
    }

    fn search(&self, heuristic: Heuristic, start: Option<&Decisions>, control: &Control) -> (Siting<'_>, StopReason) {
        let evolution = match heuristic {
            Heuristic::De => DifferentialEvolution::standard(),
            Heuristic::Modde => DifferentialEvolution::modified(),
            Heuristic::IlsSbm | Heuristic::IlsSbmrw => return self.iterate(heuristic, start, control),
        };
        let outcome = evolution.run(&self, control);
        (outcome.best, outcome.reason)
    }

    fn iterate<'a>(
        &'a self,
        heuristic: Heuristic,
        start: Option<&Decisions>,
        control: &Control,
    ) -> (Siting<'a>, StopReason) {
        let has_jumped = AtomicBool::new(false);
        let perturb = |selection: &mut SiteSelection<'a>, stagnation: u64, stream: &mut Stream| {
            let jumps = heuristic == Heuristic::IlsSbmrw && stagnation > 0 && stagnation.is_multiple_of(PATIENCE);
            has_jumped.store(jumps, Ordering::Relaxed);
            if jumps { *selection = self.random_selection(stream) } else { selection.mutate(stream) }
        };
        let start = match start {
            Some(start) => {
                self.selection(self.problem.network().site_ids().map(|site| start.open.contains(&site)).collect())
            }
            None => self.random_selection(&mut control.stream().fork()),
        };
        let search = Ils::new(Descent::new(AdjacentSwap, Pivot::First), perturb);
        let outcome = search.acceptance(AfterJump(&has_jumped)).run(start, control);
        (outcome.best.siting().clone(), outcome.reason)
    }
}
