//! One call in progress: its clock, its threads and its record of better plans.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use agrinet_metaheuristics::{Cancel, Clock, Control, Interrupt};
use agrinet_model::{Plan, Provenance};

use crate::options::Observer;
use crate::{Error, Options, Progress};

/// More threads than this would only exhaust the machine.
const MAX_THREADS: usize = 256;

/// The best plan's objective as it fell, with the seconds of each, and the best bound.
#[derive(Default)]
struct Course {
    points: Vec<(f64, f64)>,
    bound: Option<f64>,
}

struct History {
    clock: Clock,
    started: Instant,
    course: Mutex<Course>,
    observer: Option<Observer>,
    reports_bounds: bool,
    /// The gap that ends the call, and the switch that does so.
    goal: Option<(f64, Cancel)>,
}

impl History {
    fn note_plan(&self, objective: f64) {
        let Ok(mut course) = self.course.lock() else { return };
        let points = &mut course.points;
        if !objective.is_finite() || points.last().is_some_and(|last| last.1 <= objective) {
            return;
        }
        let elapsed = self.clock.since(self.started);
        // Points within a tenth of the time so far are merged, which keeps the curve short.
        if points.len() > 2 && elapsed.as_secs_f64() < 1.1 * points[points.len() - 2].0 {
            points.pop();
        }
        points.push((elapsed.as_secs_f64(), objective));
        self.tell(&course, elapsed);
        self.end_at_goal(&course);
    }

    fn note_bound(&self, bound: f64) {
        let Ok(mut course) = self.course.lock() else { return };
        if bound.is_finite() && course.bound.is_none_or(|known| bound > known) {
            course.bound = Some(bound);
            if self.reports_bounds {
                self.tell(&course, self.clock.since(self.started));
            }
            self.end_at_goal(&course);
        }
    }

    fn end_at_goal(&self, course: &Course) {
        if let (Some((gap, switch)), Some(&(_, objective)), Some(bound)) = (&self.goal, course.points.last(), course.bound)
            // The search's sums may be a hair below the checker's.
            && objective - bound <= gap * bound.abs() - 1e-9 * objective.abs()
        {
            switch.cancel();
        }
    }

    fn tell(&self, course: &Course, elapsed: Duration) {
        if let (Some(observer), Some(&(_, objective))) = (&self.observer, course.points.last()) {
            // Rounding can leave a bound a hair above the plan that it proves.
            observer(Progress { elapsed, objective, bound: course.bound.map(|bound| bound.min(objective)) });
        }
    }
}

pub(crate) struct Session<'a> {
    pub(crate) options: &'a Options,
    pub(crate) interrupt: Interrupt,
    /// The same without the end at a proved gap, for what must be done after that.
    pub(crate) limits: Interrupt,
    history: Arc<History>,
}

impl<'a> Session<'a> {
    fn new(options: &'a Options, limits: Interrupt, gap: Option<f64>) -> Self {
        let goal = gap.map(|gap| (gap, options.cancel.inner()));
        let interrupt = match &goal {
            Some((_, switch)) => limits.nested(options.seed).cancel(switch.clone()).interrupt(),
            None => limits.clone(),
        };
        let history = History {
            goal,
            clock: options.clock.clone(),
            started: options.clock.now(),
            course: Mutex::default(),
            reports_bounds: options.reports_bounds,
            observer: options.observer.clone(),
        };
        Self { options, interrupt, limits, history: Arc::new(history) }
    }

    /// For work on another problem, with this share of the time that is left unless iterations pace it.
    pub(crate) fn aside<'b>(&self, options: &'b Options, share: f64) -> Session<'b> {
        let share = if options.iterations.is_some() { 1.0 } else { share };
        Session::new(options, self.interrupt.after_share(share), None)
    }

    /// The same call under other options.
    pub(crate) fn under<'b>(&self, options: &'b Options) -> Session<'b> {
        Session {
            options,
            interrupt: self.interrupt.clone(),
            limits: self.limits.clone(),
            history: self.history.clone(),
        }
    }

    /// Starts the clock, and does the work on a pool of the right size.
    pub(crate) fn run<T: Send>(
        options: &'a Options,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let control = Control::new().cancel(options.cancel.clone()).clock(options.clock.clone());
        let interrupt = options.time_allowed().into_iter().fold(control, Control::time_limit).interrupt();
        let session = Self::new(options, interrupt, options.gap);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.min(MAX_THREADS)).build();
        pool.map_err(|why| Error::Solver(format!("cannot start the threads: {why}")))?.install(|| work(&session))
    }

    /// Hears the objective of a plan.
    pub(crate) fn listener(&self) -> impl Fn(f64) + Send + Sync + use<> {
        let history = self.history.clone();
        move |objective| history.note_plan(objective)
    }

    /// Hears a lower bound on every plan.
    pub(crate) fn bound_listener(&self) -> impl Fn(f64) + Send + Sync + use<> {
        let history = self.history.clone();
        move |bound| history.note_bound(bound)
    }

    /// The control of a stage that gets this share of the time that is left, or of all the iterations. Iterations pace
    /// the stages, so a time limit beside them only cuts the whole short.
    pub(crate) fn stage(&self, share: f64) -> Control {
        let control = self.interrupt.nested(self.options.seed);
        match (self.options.iterations, self.interrupt.after_share(share).time_left()) {
            (Some(iterations), _) => control.iterations((iterations as f64 * share).ceil() as u64),
            (None, Some(time)) => control.time_limit(time),
            (None, None) => control,
        }
    }

    /// The same, with its better plans noted.
    pub(crate) fn observed_stage(&self, share: f64) -> Control {
        let listener = self.listener();
        self.stage(share).observer(move |event| {
            if event.is_best_feasible {
                listener(event.best_cost);
            }
        })
    }

    /// Says how the plan was found.
    pub(crate) fn sign(&self, plan: Plan) -> Plan {
        let mut provenance: Provenance = plan.provenance().clone();
        provenance.method = self.options.method.name().to_owned();
        provenance.seed = self.options.seed;
        provenance.seconds = self.history.clock.since(self.history.started).as_secs_f64();
        provenance.history = self.history.course.lock().map(|course| course.points.clone()).unwrap_or_default();
        let objective = plan.objective();
        provenance.history.retain(|point| point.1 >= objective - 1e-9 * objective.abs());
        if provenance.history.is_empty() {
            provenance.history.push((provenance.seconds, objective));
        }
        plan.with_provenance(provenance)
    }
}
