//! How every algorithm is seeded, stopped, cancelled and observed.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Clock, StopReason, Stream, Verdict};

/// A parameter outside its range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} must be {range}")]
pub struct BadParameter {
    name: &'static str,
    range: &'static str,
}

pub(crate) fn require(holds: bool, name: &'static str, range: &'static str) -> Result<(), BadParameter> {
    if holds { Ok(()) } else { Err(BadParameter { name, range }) }
}

/// A switch that ends a search from any thread; the search returns the best that it has. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    is_thrown: Arc<AtomicBool>,
    outer: Option<Arc<Cancel>>,
}

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Throws the switch, for good.
    pub fn cancel(&self) {
        self.is_thrown.store(true, Ordering::Relaxed);
    }

    /// Whether it has been thrown.
    pub fn is_cancelled(&self) -> bool {
        self.is_thrown.load(Ordering::Relaxed) || self.outer.as_ref().is_some_and(|outer| outer.is_cancelled())
    }

    /// A new switch that this one throws too, but not the other way round. No part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn inner(&self) -> Self {
        Self { is_thrown: Arc::default(), outer: Some(Arc::new(self.clone())) }
    }
}

/// The two reasons to drop everything: the deadline and the cancel switch. Long steps poll it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    deadline: Option<Instant>,
    cancel: Cancel,
    clock: Clock,
}

impl Interrupt {
    /// Why work must stop now, if it must.
    pub fn reason(&self) -> Option<StopReason> {
        if self.cancel.is_cancelled() {
            return Some(StopReason::Cancelled);
        }
        self.deadline.is_some_and(|deadline| self.clock.now() >= deadline).then_some(StopReason::TimeLimit)
    }

    /// Whether work must stop now.
    pub fn is_due(&self) -> bool {
        self.reason().is_some()
    }

    /// When the time is up, if ever.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(self.clock.now()))
    }

    /// An interrupt that is due when this share, from 0 to 1, of the time left has passed.
    #[must_use]
    pub fn after_share(&self, share: f64) -> Self {
        let part = |left: Duration| {
            Duration::try_from_secs_f64(left.as_secs_f64() * share).map_or(Duration::ZERO, |part| part.min(left))
        };
        Self { deadline: self.time_left().and_then(|left| self.clock.now().checked_add(part(left))), ..self.clone() }
    }

    /// The clock that the deadline is on. No part of the API.
    #[doc(hidden)]
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// A control for a search inside another, which ends when this interrupt is due.
    pub fn nested(&self, seed: u64) -> Control {
        Control { seed, interrupt: self.clone(), ..Control::default() }
    }
}

/// What an observer hears after each iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The iterations done.
    pub iteration: u64,
    /// The cost of this iteration's candidate.
    pub cost: f64,
    /// The least cost so far.
    pub best_cost: f64,
    /// Whether the solution of that cost [keeps every rule](crate::Solution::keeps_every_rule). If not, the cost holds
    /// penalties.
    pub is_best_feasible: bool,
    /// What became of the candidate.
    pub verdict: Verdict,
}

type Observer = Arc<dyn Fn(&Event) + Send + Sync>;

/// The seed, the stop rules, the cancel switch and the observer of a search. The first rule that is met ends it.
///
/// With neither [`time_limit`](Self::time_limit), [`iterations`](Self::iterations) nor [`patience`](Self::patience),
/// an algorithm keeps its own default rule, which its documentation states.
#[derive(Clone)]
pub struct Control {
    pub(crate) seed: u64,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) patience: Option<u64>,
    pub(crate) target: Option<f64>,
    pub(crate) observer: Option<Observer>,
    interrupt: Interrupt,
}

impl Default for Control {
    fn default() -> Self {
        let interrupt = Interrupt::default();
        Self { seed: 1, time_limit: None, iterations: None, patience: None, target: None, observer: None, interrupt }
    }
}

impl Control {
    /// Seed 1 and the algorithm's default stop rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeds all randomness.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Searches for this long, from the start of each run.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Searches for this many iterations. They then pace any cooling, so that a run can be repeated exactly.
    #[must_use]
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops after this many iterations in a row without a new best.
    #[must_use]
    pub fn patience(self, iterations: u64) -> Self {
        Self { patience: Some(iterations), ..self }
    }

    /// Stops at a cost this low.
    #[must_use]
    pub fn target(self, cost: f64) -> Self {
        Self { target: Some(cost), ..self }
    }

    /// Stops at this instant at the latest. Unlike a time limit, it leaves the default stop rule in force.
    #[must_use]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.interrupt.deadline = Some(self.interrupt.deadline.map_or(deadline, |known| known.min(deadline)));
        self
    }

    /// Stops when this switch is thrown.
    #[must_use]
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.interrupt.cancel = cancel;
        self
    }

    /// Stops at this interrupt's deadline and cancel switch, so that work done before the run counts against the limit.
    #[must_use]
    pub fn interrupted_by(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Reads the time from this clock. No part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn clock(mut self, clock: Clock) -> Self {
        self.interrupt.clock = clock;
        self
    }

    /// Calls `observer` after every iteration, and once for the start.
    #[must_use]
    pub fn observer(self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Sets these rules unless a time limit, a number of iterations or a patience is already set.
    #[must_use]
    pub fn or_default_rule(&self, iterations: Option<u64>, patience: Option<u64>) -> Self {
        let has_rule = self.time_limit.is_some() || self.iterations.is_some() || self.patience.is_some();
        if has_rule { self.clone() } else { Self { iterations, patience, ..self.clone() } }
    }

    /// The random stream of the seed, from its start.
    pub fn stream(&self) -> Stream {
        Stream::new(self.seed)
    }

    /// The number of iterations, if it is set.
    pub fn iteration_limit(&self) -> Option<u64> {
        self.iterations
    }

    /// The interrupt of a run that starts now.
    pub fn interrupt(&self) -> Interrupt {
        let limit = self.time_limit.and_then(|limit| self.interrupt.clock.now().checked_add(limit));
        Interrupt { deadline: limit.into_iter().chain(self.interrupt.deadline).min(), ..self.interrupt.clone() }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .field("patience", &self.patience)
            .field("target", &self.target)
            .finish_non_exhaustive()
    }
}
