//! The tuned search for any problem.

use std::sync::Mutex;

use agrinet_metaheuristics::{Control, Run, Solution, Stream, Verdict};
use agrinet_model::clustering::Transport;
use agrinet_model::{Decisions, Plan, Problem, Rule, Shortlist, Status, check};

use crate::budget::Budget;
use crate::engine::{Engine, Scope, Search};
use crate::{clustering, plant_siting, site_routing, storage_network};

#[derive(Clone)]
struct Cost(f64);

impl Solution for Cost {
    fn cost(&self) -> f64 {
        self.0
    }
}

/// Our own heuristic search, in stages that a caller can interleave with an exact solver. `agrinet::solve` does so.
///
/// A control's iterations are each about one ruin-and-recreate step on every thread; with neither iterations nor a
/// time limit, a stage takes 10 s. Its observer hears of each better solution; its patience and target are not used.
pub struct Auto {
    problem: Problem,
    engine: Option<Box<dyn Engine>>,
    stream: Stream,
    start: Option<Decisions>,
    best: Option<Plan>,
    bound: f64,
}

impl Auto {
    /// Prepares the problem and takes the control's seed. If the control interrupts that, no search finds anything.
    pub fn new(problem: &Problem, control: &Control) -> Self {
        fn boxed(engine: Option<impl Engine + 'static>) -> Option<Box<dyn Engine>> {
            engine.map(|engine| Box::new(engine) as _)
        }
        let interrupt = &control.interrupt();
        let engine = match problem {
            Problem::Clustering(problem) if problem.transport() == Transport::Star => {
                boxed(clustering::Stars::new(problem, interrupt))
            }
            Problem::StorageNetwork(problem) => boxed(storage_network::Workspace::prepare(problem, interrupt)),
            Problem::PlantSiting(problem) => boxed(plant_siting::Plants::new(problem, interrupt)),
            _ => boxed(site_routing::SiteRouting::new(problem, interrupt)),
        };
        let stream = control.stream();
        Self { problem: problem.clone(), engine, stream, start: None, best: None, bound: f64::NEG_INFINITY }
    }

    /// Offers decisions to go on from. If they keep every rule, no later result is worse; if not, they are mended.
    pub fn start_from(&mut self, decisions: Decisions) {
        if check(&self.problem, &decisions).violations().iter().all(|violation| violation.rule != Rule::Shape) {
            self.offer(decisions);
        }
    }

    /// Searches over all decisions, and raises a lower bound where the problem has one. A small problem, or one that
    /// the bound closes, ends before the budget does.
    pub fn search(&mut self, control: &Control) {
        self.run(Scope::Full, control);
    }

    /// Improves the best plan without straying far from it.
    pub fn polish(&mut self, control: &Control) {
        self.run(if self.best.is_some() { Scope::Polish } else { Scope::Full }, control);
    }

    /// The best plan so far, with the bound.
    pub fn best(&self) -> Option<&Plan> {
        self.best.as_ref()
    }

    /// A value that no plan can go below.
    pub fn bound(&self) -> Option<f64> {
        self.bound.is_finite().then_some(self.bound)
    }

    /// Parts of the good plans met so far, for an exact solver to recombine. No part of the API.
    #[doc(hidden)]
    pub fn shortlist(&self) -> Shortlist {
        self.engine.as_ref().map(|engine| engine.shortlist()).unwrap_or_default()
    }

    fn offer(&mut self, decisions: Decisions) {
        match Plan::new(&self.problem, decisions.clone()) {
            Ok(plan) if self.best.as_ref().is_none_or(|best| plan.objective() < best.objective()) => {
                (self.start, self.best) = (Some(decisions), Some(plan))
            }
            Err(_) if self.best.is_none() => self.start = Some(decisions),
            _ => {}
        }
        self.best = self.best.take().map(|best| best.with_bound(self.bound));
    }

    fn run(&mut self, scope: Scope, control: &Control) {
        let is_proved = self.best.as_ref().is_some_and(|best| best.status() == Status::Optimal);
        let Some(engine) = self.engine.as_mut().filter(|_| !is_proved) else { return };
        let run = Mutex::new(Run::new(Cost(self.best.as_ref().map_or(f64::INFINITY, Plan::objective)), control));
        let report = |cost: f64| {
            if let Some(run) = run.lock().as_mut().ok().filter(|run| cost < run.best().0) {
                run.record(&Cost(cost), Verdict::Better);
            }
        };
        let network = self.problem.network();
        let size = (network.sources().len() + network.sites().len()) as f64;
        let budget = Budget::new(control).capped(5_000.0 + 10.0 * size.powi(3) + 500.0 * size.powi(2));
        let found = engine.search(
            self.start.as_ref(),
            scope,
            budget,
            &mut Search { stream: &mut self.stream, report: &report },
        );
        self.bound = self.bound.max(found.bound);
        self.offer(found.decisions);
    }
}
