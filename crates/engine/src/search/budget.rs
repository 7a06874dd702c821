//! Sharing out effort among the stages of a search.

use std::time::{Duration, Instant};

use agrinet_metaheuristics::{Cancel, Control, Effort, Interrupt, StopReason};

/// With neither a time limit nor a number of iterations.
const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// The pace is measured over this share of the time, or this many iterations if they are done sooner: long enough to
/// span several of the system's time slices, and too short to be missed.
const PROBE_SHARE: f64 = 0.02;
const PROBE_ITERATIONS: f64 = 10_000.0;

#[derive(Clone, Copy, Debug)]
struct Time {
    start: Instant,
    seconds: f64,
    /// Iterations a second, once measured.
    pace: Option<f64>,
}

/// An amount of effort: so many iterations and perhaps so much time, whichever runs out first. One iteration is about
/// the work of a ruin-and-recreate step, on each thread. Without time it looks at the clock only to obey the interrupt.
#[derive(Clone, Debug)]
pub struct Budget {
    iterations: f64,
    done: f64,
    time: Option<Time>,
    interrupt: Interrupt,
    /// Ends a budget of time early.
    early_end: Option<Cancel>,
    /// How long before the deadline its last step must begin.
    reserve: Duration,
}

impl Effort for Budget {
    fn progress(&self) -> Option<f64> {
        let is_ended = self.early_end.as_ref().is_some_and(Cancel::is_cancelled);
        if self.done >= self.iterations || is_ended || self.interrupt.is_due() {
            return None;
        }
        let by_work = self.done / self.iterations;
        let Some(time) = self.time else { return Some(by_work) };
        let used = self.seconds_since(time);
        (used < time.seconds).then(|| by_work.max(used / time.seconds))
    }

    fn spend(&mut self, iterations: f64) {
        self.done += iterations;
    }
}

impl Budget {
    /// The control's iterations, or else its time, but at most `most` iterations.
    pub(crate) fn new(control: &Control, most: f64) -> Self {
        let interrupt = control.interrupt();
        let time = control.iteration_limit().is_none().then(|| Time {
            start: interrupt.clock().now(),
            seconds: interrupt.time_left().unwrap_or(DEFAULT_TIME).as_secs_f64(),
            pace: None,
        });
        let iterations = control.iteration_limit().map_or(most, |limit| most.min(limit as f64));
        Self { iterations, done: 0.0, time, interrupt, early_end: None, reserve: Duration::ZERO }
    }

    /// A fixed number of iterations.
    pub fn iterations(interrupt: &Interrupt, iterations: usize) -> Self {
        let iterations = iterations as f64;
        let interrupt = interrupt.clone();
        Self { iterations, done: 0.0, time: None, interrupt, early_end: None, reserve: Duration::ZERO }
    }

    /// Ends a budget of time so much sooner, for a problem whose steps take that long and cannot be interrupted.
    pub(crate) fn reserving(self, reserve: Duration) -> Self {
        let Some(time) = self.time else { return self };
        let time = Time { seconds: (time.seconds - reserve.as_secs_f64()).max(0.0), ..time };
        Self { time: Some(time), reserve, ..self }
    }

    /// Whether only the reserve is left, so that even a step that is otherwise always made must be left out.
    pub(crate) fn is_in_reserve(&self) -> bool {
        !self.reserve.is_zero() && self.interrupt.time_left().is_some_and(|left| left <= self.reserve)
    }

    pub(crate) fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// An interrupt that is also due when this budget's time is up.
    pub(crate) fn ending(&self) -> Interrupt {
        if self.time.is_some() { self.to_control(0, 1.0).interrupt() } else { self.interrupt.clone() }
    }

    /// The iterations that have been spent.
    pub(crate) fn spent(&self) -> f64 {
        self.done
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.progress().is_none()
    }

    fn seconds_since(&self, time: Time) -> f64 {
        self.interrupt.clock().since(time.start).as_secs_f64()
    }

    fn seconds_left(&self, time: Time) -> f64 {
        (time.seconds - self.seconds_since(time)).max(0.0)
    }

    fn work_left(&self) -> f64 {
        (self.iterations - self.done).max(0.0)
    }

    /// This share of what is left, from now on, without booking it.
    fn part(&self, share: f64) -> Self {
        let time = self.time.map(|time| Time { seconds: share * self.seconds_left(time), ..time });
        Self { iterations: share * self.work_left(), time, ..self.clone() }.restarted()
    }

    /// Hands this share of what is left to a stage that starts now.
    pub(crate) fn take(&mut self, share: f64) -> Self {
        let stage = self.part(share);
        self.done += stage.iterations;
        stage
    }

    /// Takes back what a stage did not need. Time comes back by itself.
    pub(crate) fn refund(&mut self, stage: &Self) {
        self.done -= stage.work_left();
    }

    /// What each of `tasks` gets when they are spread over the threads. Restart it when the task begins.
    pub(crate) fn divided(&self, tasks: usize) -> Self {
        self.part(1.0 / tasks.div_ceil(rayon::current_num_threads()).max(1) as f64)
    }

    pub(crate) fn restarted(&self) -> Self {
        let time = self.time.map(|time| Time { start: self.interrupt.clock().now(), ..time });
        Self { done: 0.0, time, ..self.clone() }
    }

    /// No more than this many iterations.
    pub(crate) fn capped(self, iterations: f64) -> Self {
        Self { iterations: self.work_left().min(iterations), ..self.part(1.0) }
    }

    /// Ends when the switch is thrown, unless it has no time: a count of iterations must not depend on timing.
    pub(crate) fn until(self, switch: &Cancel) -> Self {
        Self { early_end: self.time.map(|_| switch.clone()), ..self }
    }

    /// Finds how many iterations a second this machine makes on this problem, by giving `search` a short budget to spend.
    /// It does nothing without time, or if the pace is known. Stages that are taken later inherit it.
    pub(crate) fn measure_pace(&mut self, search: impl FnOnce(&mut Self)) {
        if self.time.is_none_or(|time| time.pace.is_some()) {
            return;
        }
        let mut probe = self.part(PROBE_SHARE).capped(PROBE_ITERATIONS);
        search(&mut probe);
        let seconds = probe.time.map_or(0.0, |time| probe.seconds_since(time));
        if let Some(time) = &mut self.time {
            time.pace = Some(probe.done / seconds.max(1e-9));
        }
    }

    /// About how many iterations are left. Time counts only once the pace is measured.
    pub(crate) fn iterations_left(&self) -> f64 {
        match self.time {
            Some(time @ Time { pace: Some(pace), .. }) => self.work_left().min(pace * self.seconds_left(time)),
            Some(_) | None => self.work_left(),
        }
    }

    /// Why a search ended that was given all of this budget, which was made from `control`.
    pub(crate) fn stop_reason(&self, control: &Control) -> StopReason {
        let is_used_up = match self.time {
            // Each stage ends a little early or late.
            Some(time) => self.seconds_left(time) < 0.05 * time.seconds || self.is_in_reserve(),
            None => control.iteration_limit().is_some_and(|limit| limit as f64 <= self.iterations),
        };
        match (self.interrupt.reason(), is_used_up, self.time) {
            (Some(reason), _, _) => reason,
            (None, false, _) => StopReason::Patience,
            (None, true, Some(_)) => StopReason::TimeLimit,
            (None, true, None) => StopReason::Iterations,
        }
    }

    /// The same effort for a search that takes a control, whose iterations are each worth `effort` of ours.
    pub(crate) fn to_control(&self, seed: u64, effort: f64) -> Control {
        let control = self.interrupt.nested(seed);
        match self.time {
            Some(time) => control.time_limit(Duration::from_secs_f64(self.seconds_left(time))),
            None => control.iterations((self.work_left() / effort) as u64),
        }
    }
}

#[cfg(test)]
mod tests {
    use agrinet_metaheuristics::Clock;

    use super::*;

    fn timed(tick: Duration, most: f64) -> Budget {
        Budget::new(&Control::new().clock(Clock::ticking(tick)).time_limit(Duration::from_secs(10)), most)
    }

    /// Spends it 50 iterations at a time, and returns their number.
    fn use_up(budget: &mut Budget) -> f64 {
        while !budget.is_spent() {
            budget.spend(50.0);
        }
        budget.done
    }

    #[test]
    fn stages_share_the_iterations_and_give_back_what_they_leave() {
        let mut budget = Budget::new(&Control::new().iterations(1_000), 1e9);
        let mut stage = budget.take(0.4);
        stage.spend(100.0);
        assert_eq!((stage.progress(), budget.iterations_left()), (Some(0.25), 600.0));
        budget.refund(&stage);
        assert_eq!(budget.iterations_left(), 900.0);
        assert_eq!(use_up(&mut budget.capped(200.0)), 200.0);
    }

    #[test]
    fn time_or_the_cap_ends_it_whichever_comes_first() {
        assert_eq!(use_up(&mut timed(Duration::from_micros(1), 500.0)), 500.0);
        // Each look at the budget reads the clock twice.
        let done = use_up(&mut timed(Duration::from_millis(1), 1e9));
        assert!((249_000.0..=250_000.0).contains(&done), "{done}");
    }

    #[test]
    fn a_reserve_ends_the_time_early_and_leaves_iterations_alone() {
        let reserve = Duration::from_secs(4);
        let mut budget = timed(Duration::from_millis(1), 1e9).reserving(reserve);
        assert!(!budget.is_in_reserve());
        let done = use_up(&mut budget);
        assert!((149_000.0..=150_000.0).contains(&done), "{done}");
        assert!(budget.is_in_reserve() && !budget.interrupt().is_due());
        assert_eq!(budget.stop_reason(&Control::new()), StopReason::TimeLimit);

        let counted =
            Control::new().clock(Clock::ticking(Duration::from_millis(1))).time_limit(reserve).iterations(500);
        let mut budget = Budget::new(&counted, 1e9).reserving(reserve);
        assert!(!budget.is_in_reserve() && use_up(&mut budget) == 500.0);
    }

    #[test]
    fn the_measured_pace_foretells_the_iterations_on_a_slow_and_on_a_fast_machine() {
        for tick in [Duration::from_millis(1), Duration::from_micros(50)] {
            let mut budget = timed(tick, 1e12);
            budget.measure_pace(|probe| _ = use_up(probe));
            let foretold = budget.iterations_left();
            let done = use_up(&mut budget.take(1.0));
            assert!((foretold / done - 1.0).abs() < 0.05, "{foretold} for {done}");
        }
    }
}
