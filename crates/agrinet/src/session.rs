//! One call in progress: its clock, its threads and its record of better plans.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use agrinet_metaheuristics::{Control, Interrupt};
use agrinet_model::{Plan, Provenance};

use crate::options::Observer;
use crate::{Error, Options, Progress};

/// More threads than this would only exhaust the machine.
const MAX_THREADS: usize = 256;
/// Published heuristics price a broken rule far above any plan; a point of the history that is this many times the
/// final objective was such a one.
const PENALISED: f64 = 50.0;

struct History {
    started: Instant,
    points: Mutex<Vec<(f64, f64)>>,
    observer: Option<Observer>,
}

impl History {
    fn note(&self, objective: f64) {
        let (elapsed, Ok(mut points)) = (self.started.elapsed(), self.points.lock()) else { return };
        if !objective.is_finite() || points.last().is_some_and(|last| last.1 <= objective) {
            return;
        }
        // Points within a tenth of the time so far are merged, which keeps the curve short.
        if points.len() > 2 && elapsed.as_secs_f64() < 1.1 * points[points.len() - 2].0 {
            points.pop();
        }
        points.push((elapsed.as_secs_f64(), objective));
        self.observer.iter().for_each(|observer| observer(Progress { elapsed, objective }));
    }
}

pub(crate) struct Session<'a> {
    pub(crate) options: &'a Options,
    pub(crate) interrupt: Interrupt,
    history: Arc<History>,
}

impl<'a> Session<'a> {
    /// Starts the clock, and does the work on a pool of the right size.
    pub(crate) fn run<T: Send>(
        options: &'a Options,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let control = Control::new().cancel(options.cancel.clone());
        let interrupt = options.time_allowed().into_iter().fold(control, Control::time_limit).interrupt();
        let session = Self {
            options,
            interrupt,
            history: Arc::new(History {
                started: Instant::now(),
                points: Mutex::default(),
                observer: options.observer.clone(),
            }),
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.min(MAX_THREADS)).build();
        pool.map_err(|why| Error::Solver(format!("cannot start the threads: {why}")))?.install(|| work(&session))
    }

    /// Hears the objective of a plan.
    pub(crate) fn listener(&self) -> impl Fn(f64) + Send + Sync + use<> {
        let history = self.history.clone();
        move |objective| history.note(objective)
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
        self.stage(share).observer(move |event| listener(event.best_cost))
    }

    /// Says how the plan was found.
    pub(crate) fn sign(&self, plan: Plan) -> Plan {
        let mut provenance: Provenance = plan.provenance().clone();
        (provenance.method, provenance.seed) = (self.options.method.name().to_owned(), self.options.seed);
        provenance.seconds = self.history.started.elapsed().as_secs_f64();
        provenance.history = self.history.points.lock().map(|points| points.clone()).unwrap_or_default();
        let objective = plan.objective();
        provenance.history.retain(|point| {
            point.1 >= objective - 1e-9 * objective.abs() && point.1 - objective <= PENALISED * objective.abs()
        });
        if provenance.history.is_empty() {
            provenance.history.push((provenance.seconds, objective));
        }
        plan.with_provenance(provenance)
    }
}
