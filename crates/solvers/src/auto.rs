//! The tuned search for any problem.

use std::sync::Mutex;

use agrinet_metaheuristics::{Control, Interrupt, Run, Solution, Stream, Verdict};
use agrinet_model::clustering::Transport;
use agrinet_model::{Decisions, Plan, Problem, Rule, Shortlist, SiteId, Status, check};

use crate::budget::Budget;
use crate::engine::{Engine, Scope, Search};
use crate::stand_ins::as_meant;
use crate::{clustering, plant_siting, site_routing, storage_network};

/// Where huge numbers stand in for missing roads or barred sites, this share of a search tries to do without them.
const TRIAL_SHARE: f64 = 0.2;
/// If that works, so does this share of the rest.
const MEANT_SHARE: f64 = 0.7;

/// Which version of the problem a stage searches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    Given,
    Meant,
}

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
    /// A second engine and its problem, where [`as_meant`] gives one.
    meant: Option<(Box<dyn Engine>, Problem)>,
    stream: Stream,
    start: Option<Decisions>,
    best: Option<Plan>,
    bound: f64,
}

impl Auto {
    /// Prepares the problem and takes the control's seed. If the control interrupts that, no search finds anything.
    pub fn new(problem: &Problem, control: &Control) -> Self {
        let interrupt = &control.interrupt();
        let meant = as_meant(problem).and_then(|problem| Some((engine(&problem, interrupt)?, problem)));
        Self {
            problem: problem.clone(),
            engine: engine(problem, interrupt),
            meant,
            stream: control.stream(),
            start: None,
            best: None,
            bound: f64::NEG_INFINITY,
        }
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
        let meant = self.meant.as_ref().filter(|_| self.avoids_stand_ins()).map(|(engine, _)| engine);
        meant.or(self.engine.as_ref()).map(|engine| engine.shortlist()).unwrap_or_default()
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

    fn is_proved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.status() == Status::Optimal)
    }

    /// Whether the best plan does without the missing roads and the barred sites.
    fn avoids_stand_ins(&self) -> bool {
        let (Some((_, meant)), Some(best)) = (&self.meant, &self.best) else { return false };
        let is_as_given =
            |site: &SiteId| meant.network().sites()[site.index()] == self.problem.network().sites()[site.index()];
        best.decisions().open.iter().all(is_as_given) && check(meant, best.decisions()).is_feasible()
    }

    fn run(&mut self, scope: Scope, control: &Control) {
        let run = Mutex::new(Run::new(Cost(self.best.as_ref().map_or(f64::INFINITY, Plan::objective)), control));
        let report = |cost: f64| {
            if let Some(run) = run.lock().as_mut().ok().filter(|run| cost < run.best().0) {
                run.record(&Cost(cost), Verdict::Better);
            }
        };
        let network = self.problem.network();
        let size = (network.sources().len() + network.sites().len()) as f64;
        let mut budget = Budget::new(control).capped(5_000.0 + 10.0 * size.powi(3) + 500.0 * size.powi(2));
        if self.meant.is_none() {
            return self.stage(Version::Given, scope, budget, &report);
        }
        if scope == Scope::Polish {
            let version = if self.avoids_stand_ins() { Version::Meant } else { Version::Given };
            return self.stage(version, scope, budget, &report);
        }
        self.stage(Version::Meant, scope, budget.take(TRIAL_SHARE), &report);
        if self.avoids_stand_ins() {
            self.stage(Version::Meant, scope, budget.take(MEANT_SHARE), &report);
        }
        // Only the given problem gives a bound, and a stand-in may be needed, or cost nothing.
        self.stage(Version::Given, scope, budget.take(1.0), &report);
    }

    fn stage(&mut self, version: Version, scope: Scope, budget: Budget, report: &(dyn Fn(f64) + Sync)) {
        if self.is_proved() {
            return;
        }
        let (engine, problem) = match (version, &mut self.engine, &mut self.meant) {
            (Version::Given, Some(engine), _) => (engine, &self.problem),
            (Version::Meant, _, Some((engine, meant))) => (engine, &*meant),
            _ => return,
        };
        // Lowered costs are not for the observer, who then hears only of the stage's result.
        let has_true_costs =
            problem.fleet() == self.problem.fleet() && problem.network().sites() == self.problem.network().sites();
        let search = &mut Search { stream: &mut self.stream, report: if has_true_costs { report } else { &|_| () } };
        let found = engine.search(self.start.as_ref(), scope, budget, search);
        if version == Version::Given {
            self.bound = self.bound.max(found.bound);
        }
        self.offer(found.decisions);
        if let Some(best) = self.best.as_ref().filter(|_| !has_true_costs) {
            report(best.objective());
        }
    }
}

/// `None` if interrupted, or if the problem plainly has no plan.
fn engine(problem: &Problem, interrupt: &Interrupt) -> Option<Box<dyn Engine>> {
    fn boxed(engine: Option<impl Engine + 'static>) -> Option<Box<dyn Engine>> {
        engine.map(|engine| Box::new(engine) as _)
    }
    match problem {
        Problem::Clustering(problem) if problem.transport() == Transport::Star => {
            boxed(clustering::Stars::new(problem, interrupt))
        }
        Problem::StorageNetwork(problem) => boxed(storage_network::Workspace::prepare(problem, interrupt)),
        Problem::PlantSiting(problem) => boxed(plant_siting::Plants::new(problem, interrupt)),
        _ => boxed(site_routing::SiteRouting::new(problem, interrupt)),
    }
}
