//! Sharing out effort among the stages of a search, whether it is measured in time or in iterations.

use std::time::{Duration, Instant};

use agrinet_metaheuristics::{Cancel, Control, Interrupt};

/// With neither a time limit nor a number of iterations.
const DEFAULT_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug)]
enum Measure {
    /// Seconds since this instant.
    Time(Instant),
    /// Iterations, this many of them done. One is about the work of a ruin-and-recreate step, on each thread.
    Work(f64),
}

/// An amount of effort. Measured in iterations it never looks at the clock, except to obey the interrupt.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    measure: Measure,
    total: f64,
    interrupt: Interrupt,
    /// Ends a budget of time early.
    early_end: Option<Cancel>,
}

impl Budget {
    pub(crate) fn new(control: &Control) -> Self {
        let (interrupt, now) = (control.interrupt(), Instant::now());
        match control.iteration_limit() {
            Some(iterations) => {
                Self { measure: Measure::Work(0.0), total: iterations as f64, interrupt, early_end: None }
            }
            None => {
                let time =
                    interrupt.deadline().map_or(DEFAULT_TIME, |deadline| deadline.saturating_duration_since(now));
                Self { measure: Measure::Time(now), total: time.as_secs_f64(), interrupt, early_end: None }
            }
        }
    }

    pub(crate) fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    fn used(&self) -> f64 {
        match self.measure {
            Measure::Time(start) => start.elapsed().as_secs_f64(),
            Measure::Work(done) => done,
        }
    }

    /// The share that is spent; `None` once it is all gone, or the interrupt is due.
    pub(crate) fn progress(&self) -> Option<f64> {
        let used = self.used();
        (used < self.total && !self.interrupt.is_due() && !self.early_end.as_ref().is_some_and(Cancel::is_cancelled))
            .then(|| used / self.total)
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.progress().is_none()
    }

    pub(crate) fn spend(&mut self, iterations: f64) {
        if let Measure::Work(done) = &mut self.measure {
            *done += iterations;
        }
    }

    /// Hands this share of what is left to a stage that starts now.
    pub(crate) fn take(&mut self, share: f64) -> Self {
        let stage = Self { total: share * (self.total - self.used()).max(0.0), ..self.clone() }.restarted();
        self.spend(stage.total);
        stage
    }

    /// Takes back what a stage did not need.
    pub(crate) fn refund(&mut self, stage: &Self) {
        self.spend((stage.used() - stage.total).min(0.0));
    }

    /// What each of `tasks` gets when they are spread over the threads. Restart it when the task begins.
    pub(crate) fn divided(&self, tasks: usize) -> Self {
        Self { total: self.total / tasks.div_ceil(rayon::current_num_threads()).max(1) as f64, ..self.clone() }
    }

    /// Ends when the switch is thrown, unless it is measured in iterations, which must not depend on timing.
    pub(crate) fn until(self, switch: &Cancel) -> Self {
        Self { early_end: matches!(self.measure, Measure::Time(_)).then(|| switch.clone()), ..self }
    }

    /// The same effort for a search that takes a control, whose iterations are each worth `effort` of ours.
    pub(crate) fn to_control(&self, seed: u64, effort: f64) -> Control {
        let (control, left) = (self.interrupt.nested(seed), (self.total - self.used()).max(0.0));
        match self.measure {
            Measure::Time(_) => control.time_limit(Duration::from_secs_f64(left)),
            Measure::Work(_) => control.iterations((left / effort) as u64),
        }
    }

    pub(crate) fn restarted(&self) -> Self {
        let measure = match self.measure {
            Measure::Time(_) => Measure::Time(Instant::now()),
            Measure::Work(_) => Measure::Work(0.0),
        };
        Self { measure, ..self.clone() }
    }

    /// A fixed number of iterations under the same interrupt.
    pub(crate) fn iterations(interrupt: &Interrupt, iterations: usize) -> Self {
        Self { measure: Measure::Work(0.0), total: iterations as f64, interrupt: interrupt.clone(), early_end: None }
    }

    /// The iterations that what is left is worth, roughly.
    pub(crate) fn iterations_left(&self) -> f64 {
        const ITERATIONS_PER_SECOND: f64 = 400_000.0;
        (self.total - self.used()).max(0.0)
            * if matches!(self.measure, Measure::Time(_)) { ITERATIONS_PER_SECOND } else { 1.0 }
    }

    /// No more than this many iterations' worth: a small problem has nothing to gain from more.
    pub(crate) fn capped(self, iterations: f64) -> Self {
        let left = self.iterations_left();
        if left <= iterations {
            self
        } else {
            Self { total: (self.total - self.used()) * iterations / left, ..self }.restarted()
        }
    }
}
