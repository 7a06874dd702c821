//! The tuned search for any problem.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use agrinet_metaheuristics::{Control, Effort, Interrupt, Run, Solution, StopReason, Stream, Verdict};
use agrinet_model::{
    Decisions, Feature, Features, Plan, Problem, ProblemView, Programme, Rule, SeasonDecisions, Selection, Shortlist,
    SiteId, Status, TransportView, check,
};

use crate::context::Context;
use crate::custom::Operators;
use crate::log::{Log, Stage, Statistics};
use crate::lower::engine::{Engine, Proof, Scope, Task};
use crate::lower::plant_siting::{self, Plants};
use crate::lower::seasons::Seasons;
use crate::lower::stand_ins::as_meant;
use crate::lower::stars::{self, Stars};
use crate::lower::storage_network::{self, Storages};
use crate::lower::{repeats, routes, site_routing, vehicles};
use crate::params::{BadParams, Params};
use crate::search::budget::Budget;
use crate::shortfall::Shortfall;

/// Where huge numbers stand in for missing roads or barred sites, this share of a search tries to do without them.
const TRIAL_SHARE: f64 = 0.2;
/// If that works, so does this share of the rest.
const MEANT_SHARE: f64 = 0.7;
/// A bound that is raised apart starts from a plan, which takes this share of the effort, or so many steps for each place.
const WARM_UP_SHARE: f64 = 0.03;
const WARM_UP_STEPS: f64 = 3_000.0;
/// With fewer steps for each place, that bound would get nowhere.
const LEAST_BOUND_STEPS: f64 = 150.0;
/// By so much a search may overrun its time.
const GRACE: Duration = Duration::from_millis(300);
/// More iterations than any time limit allows.
const UNLIMITED: f64 = 1e15;
/// When effort is counted in iterations, so many buy one node of an exact solver.
const STEPS_PER_NODE: f64 = 200.0;

type Solver = Box<dyn Fn(&Programme, &Control) -> Option<Selection> + Send + Sync>;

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
    params: Params,
    operators: Operators,
    on_bound: Arc<dyn Fn(f64) + Send + Sync>,
    solver: Option<Solver>,
    log: Log,
    stop: Option<StopReason>,
    /// How long before its deadline a search ends. A step that goes over all pairs, such as the first round of a bound,
    /// cannot be interrupted, and takes about as long as the lowering did.
    reserve: Duration,
}

impl Auto {
    /// Prepares the problem and takes the control's seed. If the control interrupts that, no search finds anything.
    pub fn new(problem: &Problem, control: &Control) -> Self {
        Self::prepare(problem, &Params::DEFAULT, &Operators::new(), control)
    }

    /// The same, with other tuning values and with operators of your own.
    ///
    /// # Errors
    /// If a value or an operator's share is out of range, or if there are operators and the problem has seasons or its
    /// routes do not call at sources.
    pub fn tuned(
        problem: &Problem,
        params: &Params,
        operators: &Operators,
        control: &Control,
    ) -> Result<Self, BadParams> {
        params.check()?;
        if let Some(fault) = operators.fault() {
            return Err(BadParams(fault));
        }
        if !operators.is_empty() && !problem.has_fleet_at_sources() {
            let text = "operators of your own need routes that call at sources and one `fleet`: location-routing, or clustering by tours";
            return Err(BadParams(text.to_owned()));
        }
        if !operators.is_empty() && !problem.seasons().is_empty() {
            return Err(BadParams("operators of your own cannot work on a problem with `seasons`".to_owned()));
        }
        Ok(Self::prepare(problem, params, operators, control))
    }

    fn prepare(problem: &Problem, params: &Params, operators: &Operators, control: &Control) -> Self {
        let interrupt = &control.interrupt();
        let meant = as_meant(problem).and_then(|problem| Some((engine(&problem, params, interrupt)?, problem)));
        let started = interrupt.clock().now();
        let engine = engine(problem, params, interrupt);
        Self {
            reserve: interrupt.clock().since(started).saturating_sub(GRACE),
            problem: problem.clone(),
            engine,
            meant,
            stream: control.stream(),
            start: None,
            best: None,
            bound: f64::NEG_INFINITY,
            params: *params,
            operators: operators.clone(),
            on_bound: Arc::new(|_| ()),
            solver: None,
            log: Log::default(),
            stop: None,
        }
    }

    /// The features that the search handles in a problem of this kind. With any other it finds nothing. No part of
    /// the API.
    #[doc(hidden)]
    pub fn handled(problem: &Problem) -> Features {
        let in_a_season = match problem.view() {
            ProblemView::Clustering(problem) => match problem.transport().view() {
                TransportView::Star => stars::HANDLED,
                TransportView::Tour => site_routing::HANDLED,
            },
            ProblemView::LocationRouting(_) => site_routing::HANDLED,
            ProblemView::StorageNetwork(problem) if problem.fleet().repeat => repeats::engine::HANDLED,
            ProblemView::StorageNetwork(_) => storage_network::HANDLED,
            ProblemView::PlantSiting(_) => plant_siting::HANDLED,
        };
        in_a_season.union(Features::of(&[Feature::Seasons]))
    }

    /// Offers decisions to go on from. If they keep every rule, no later result is worse; if not, they are mended.
    /// For a problem with seasons, decisions without any give their sites, facility and designs.
    pub fn start_from(&mut self, mut decisions: Decisions) {
        if !self.problem.seasons().is_empty() && decisions.seasons.is_empty() {
            let mut season = SeasonDecisions::default();
            season.plants = decisions.plants;
            let mut sites = Decisions::default();
            sites.open = decisions.open;
            sites.facility = decisions.facility;
            sites.seasons = vec![season; self.problem.seasons().len()];
            decisions = sites;
        }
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

    /// The stages that have run, and how each operator has fared.
    pub fn statistics(&self) -> Statistics {
        self.log.statistics()
    }

    /// Why the last search ended, if there was one. [`StopReason::Patience`] means that a small problem had had all the
    /// search that it can use.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop
    }

    /// With `vehicles`: what stood in the way, if the searches have found no plan.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.engine.as_ref()?.shortfall().filter(|_| self.best.is_none())
    }

    /// Tells `listener` of a bound as soon as it is raised. No part of the API.
    #[doc(hidden)]
    pub fn listen_for_bounds(&mut self, listener: impl Fn(f64) + Send + Sync + 'static) {
        self.on_bound = Arc::new(listener);
    }

    /// Lets the bound on routes hand small branches to an exact solver, whose control counts nodes. No part of the API.
    #[doc(hidden)]
    pub fn close_with(&mut self, solver: impl Fn(&Programme, &Control) -> Option<Selection> + Send + Sync + 'static) {
        self.solver = Some(Box::new(solver));
    }

    /// Whether [`raise_bound`](Self::raise_bound) can do anything. No part of the API.
    #[doc(hidden)]
    pub fn proves_apart(&self) -> bool {
        self.engine.as_ref().is_some_and(|engine| engine.proves_apart())
    }

    /// Spends all of this effort on the bound on routes, unless it proves the best plan sooner. No part of the API.
    #[doc(hidden)]
    pub fn raise_bound(&mut self, control: &Control) {
        self.prove(true, &mut Budget::new(control, UNLIMITED));
    }

    /// Notes a stage that the caller runs. No part of the API.
    #[doc(hidden)]
    pub fn enter(&self, stage: Stage) {
        self.log.enter(stage);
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
                self.start = Some(decisions);
                self.best = Some(plan);
            }
            Err(_) if self.best.is_none() => self.start = Some(decisions),
            Ok(_) | Err(_) => {}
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
        let network = self.problem.network();
        let size = (network.sources().len() + network.sites().len()) as f64;
        // A small problem has nothing to gain from more.
        let most = 5_000.0 + 10.0 * size.powi(3) + 500.0 * size.powi(2);
        let budget = Budget::new(control, most).reserving(self.reserve);
        let mut rest = Budget::new(control, UNLIMITED).reserving(self.reserve);
        if self.best.is_some() && rest.is_in_reserve() {
            self.stop = Some(StopReason::TimeLimit);
            return;
        }
        let can_afford_bound = self.params.bound_share * rest.iterations_left() >= LEAST_BOUND_STEPS * size;
        if scope == Scope::Full && self.proves_apart() && can_afford_bound {
            self.bound_first(&mut rest, most, most.min(WARM_UP_STEPS * size), control);
        }
        self.run_stages(scope, rest.capped(most), control);
        if self.proves_apart() && self.bound().is_none() {
            // Seasons work out even their cheap bounds apart.
            self.prove(false, &mut Budget::iterations(budget.interrupt(), 0));
        }
        self.stop = Some(if self.is_proved() { StopReason::Proved } else { budget.stop_reason(control) });
    }

    /// Raises the bound ahead of the search, which then gets what that leaves of `budget`.
    fn bound_first(&mut self, budget: &mut Budget, most_steps: f64, warm_up_steps: f64, control: &Control) {
        let given = self.start.clone();
        let needs_warm_up = self.best.is_none() || self.stop.is_none();
        if needs_warm_up {
            self.run_stages(Scope::Full, budget.take(WARM_UP_SHARE).capped(warm_up_steps), control);
        }
        let mut stage = budget.clone().take(self.params.bound_share).capped(most_steps);
        self.prove(false, &mut stage);
        budget.spend(stage.spent());
        if needs_warm_up {
            // A hasty plan's sites would take the place of the search's own first guesses.
            self.start = given;
        }
    }

    fn prove(&mut self, is_persistent: bool, budget: &mut Budget) {
        let is_proved = self.is_proved();
        let (Some(engine), Some(best), false) = (&mut self.engine, &self.best, is_proved) else { return };
        if !budget.is_spent() {
            self.log.enter(Stage::Bound);
        }
        let solve = self.solver.as_ref().map(|solver| {
            |programme: &Programme, budget: &Budget| {
                self.log.enter(Stage::Proof);
                solver(programme, &budget.to_control(0, STEPS_PER_NODE))
            }
        });
        let found = engine.prove(Proof {
            plan: best.decisions(),
            is_persistent,
            solver: solve.as_ref().map(|solve| solve as _),
            budget,
            context: Context { params: &self.params, on_bound: &*self.on_bound, ..Context::PLAIN },
            stream: &mut self.stream,
        });
        self.bound = self.bound.max(found.bound);
        self.offer(found.decisions);
    }

    fn run_stages(&mut self, scope: Scope, mut budget: Budget, control: &Control) {
        let run = Mutex::new(Run::new(Cost(self.best.as_ref().map_or(f64::INFINITY, Plan::objective)), control));
        let report = |cost: f64| {
            if let Ok(mut run) = run.lock()
                && cost < run.best().0
            {
                run.record(&Cost(cost), Verdict::Better);
            }
        };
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
            (Version::Given, None, _) | (Version::Meant, _, None) => return,
        };
        // Lowered costs are not for the observer, who then hears only of the stage's result.
        let has_true_costs =
            problem.fleet() == self.problem.fleet() && problem.network().sites() == self.problem.network().sites();
        let context = Context {
            params: &self.params,
            operators: &self.operators,
            on_plan: if has_true_costs { report } else { &|_| () },
            on_bound: if version == Version::Given { &*self.on_bound } else { &|_| () },
            log: Some(&self.log),
            keeps_depots: false,
        };
        let found =
            engine.search(Task { start: self.start.as_ref(), scope, budget, context, stream: &mut self.stream });
        if version == Version::Given {
            self.bound = self.bound.max(found.bound);
        }
        self.offer(found.decisions);
        if let Some(best) = &self.best {
            self.start = Some(best.decisions().clone());
            report(best.objective());
        }
    }
}

/// `None` if interrupted, if the problem has a feature that is not handled, or if it plainly has no plan.
fn engine(problem: &Problem, params: &Params, interrupt: &Interrupt) -> Option<Box<dyn Engine>> {
    if !problem.features().is_subset(Auto::handled(problem)) {
        return None;
    } else if !problem.seasons().is_empty() {
        return Some(Box::new(Seasons::new(problem, &|season| engine(season, params, interrupt), interrupt)?));
    }
    match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Star => Some(Box::new(Stars::new(problem, interrupt)?)),
            TransportView::Tour => site_routing::engine(routes::of_tours(problem, params, interrupt)?, interrupt),
        },
        ProblemView::LocationRouting(problem) if !problem.vehicles().is_empty() => {
            site_routing::engine(vehicles::instance(problem, params, interrupt)?, interrupt)
        }
        ProblemView::LocationRouting(problem) => {
            site_routing::engine(routes::of_location_routing(problem, params, interrupt)?, interrupt)
        }
        ProblemView::StorageNetwork(problem) if problem.fleet().repeat => {
            repeats::engine::engine(problem, params, interrupt)
        }
        ProblemView::StorageNetwork(problem) => Some(Box::new(Storages::new(problem, params, interrupt)?)),
        ProblemView::PlantSiting(problem) => Some(Box::new(Plants::new(problem, interrupt)?)),
    }
}
