//! The bookkeeping of one search, and its result.

use std::fmt;
use std::time::{Duration, Instant};

use crate::solution::improves;
use crate::{Acceptance, Comparison, Control, Event, Interrupt, Solution, Stream};

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The time limit or the deadline was reached.
    TimeLimit,
    /// The number of iterations was reached.
    Iterations,
    /// Too many iterations in a row brought no new best.
    Patience,
    /// The target cost was reached.
    Target,
    /// The cancel switch was thrown.
    Cancelled,
    /// No move is left to make.
    Exhausted,
    /// The best solution is proved optimal.
    Proved,
    /// A bound proves the best solution to be as near to the optimum as was asked.
    WithinGap,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TimeLimit => "time limit",
            Self::Iterations => "iteration limit",
            Self::Patience => "no more gain",
            Self::Target => "target reached",
            Self::Cancelled => "cancelled",
            Self::Exhausted => "no move left",
            Self::Proved => "proved optimal",
            Self::WithinGap => "gap proved",
        })
    }
}

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the best so far.
    Best,
    /// It beats the current solution.
    Better,
    /// It replaces the current solution without beating it.
    Accepted,
    /// It is dropped.
    Rejected,
}

impl Verdict {
    /// Whether the candidate becomes the current solution.
    pub fn is_kept(self) -> bool {
        self != Self::Rejected
    }
}

/// How often an operator's candidates met each verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperatorStats {
    /// The name that it was added under.
    pub name: String,
    /// New bests.
    pub best: u64,
    /// Better than the current solution.
    pub better: u64,
    /// Kept without being better.
    pub accepted: u64,
    /// Dropped.
    pub rejected: u64,
}

impl OperatorStats {
    /// How often it was used.
    pub fn uses(&self) -> u64 {
        self.best + self.better + self.accepted + self.rejected
    }

    /// No uses yet. No part of the API.
    #[doc(hidden)]
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// Adds one use. No part of the API.
    #[doc(hidden)]
    #[inline]
    pub fn count(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Best => &mut self.best,
            Verdict::Better => &mut self.better,
            Verdict::Accepted => &mut self.accepted,
            Verdict::Rejected => &mut self.rejected,
        } += 1;
    }
}

/// The result of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The best solution met.
    pub best: S,
    /// The iterations done.
    pub iterations: u64,
    /// The time taken.
    pub elapsed: Duration,
    /// Why it ended.
    pub reason: StopReason,
    /// For ALNS each destroy and then each repair operator; for VaNSAS each black box; otherwise empty.
    pub operators: Vec<OperatorStats>,
}

/// One search in progress: it applies the stop rules, keeps the best solution and tells the observer. Use it to give
/// an algorithm of your own the same manners as the others.
///
/// ```
/// # use agrinet_metaheuristics::*;
/// # #[derive(Clone)] struct Guess(f64);
/// # impl Solution for Guess { fn cost(&self) -> f64 { self.0 } }
/// let mut run = Run::new(Guess(1.0), &Control::new().iterations(100));
/// while run.proceed() {
///     let guess = Guess(run.stream().unit());
///     run.record(&guess, Verdict::Accepted);
/// }
/// assert!(run.finish().best.cost() < 0.1);
/// ```
pub struct Run<S> {
    control: Control,
    interrupt: Interrupt,
    stream: Stream,
    started: Instant,
    iteration: u64,
    stagnation: u64,
    best: S,
    best_cost: f64,
    reason: Option<StopReason>,
}

impl<S: Solution> Run<S> {
    /// Starts the clock, with `start` as the best so far.
    pub fn new(start: S, control: &Control) -> Self {
        Self::begin(control, |_, _| (start, ())).0
    }

    /// Starts the clock and then makes the first solution, so that making it counts against the time limit.
    pub(crate) fn begin<T>(control: &Control, first: impl FnOnce(&mut Stream, &Interrupt) -> (S, T)) -> (Self, T) {
        let interrupt = control.interrupt();
        let started = interrupt.clock().now();
        let mut stream = control.stream();
        let (best, rest) = first(&mut stream, &interrupt);
        let best_cost = best.cost();
        let run = Self {
            control: control.clone(),
            interrupt,
            stream,
            started,
            iteration: 0,
            stagnation: 0,
            best,
            best_cost,
            reason: None,
        };
        run.tell(best_cost, Verdict::Best);
        (run, rest)
    }

    /// Whether no stop rule is met yet.
    pub fn proceed(&mut self) -> bool {
        let rules = [
            (self.control.target.is_some_and(|target| self.best_cost <= target), StopReason::Target),
            (self.control.iterations.is_some_and(|limit| self.iteration >= limit), StopReason::Iterations),
            (self.control.patience.is_some_and(|limit| self.stagnation >= limit), StopReason::Patience),
        ];
        self.reason = self.interrupt.reason().or(rules.into_iter().find(|rule| rule.0).map(|rule| rule.1));
        self.reason.is_none()
    }

    /// The share of the budget that is spent, from 0 to 1: of the iterations if they are set, else of the time limit.
    pub fn progress(&self) -> f64 {
        let spent = match (self.control.iterations, self.control.time_limit) {
            (Some(limit), _) => self.iteration as f64 / limit as f64,
            (None, Some(limit)) => self.interrupt.clock().since(self.started).as_secs_f64() / limit.as_secs_f64(),
            (None, None) => 0.0,
        };
        spent.min(1.0)
    }

    /// The run's random stream.
    pub fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// What long steps should poll.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// The best solution so far.
    pub fn best(&self) -> &S {
        &self.best
    }

    /// The iterations since the last new best.
    pub fn stagnation(&self) -> u64 {
        self.stagnation
    }

    /// Ends an iteration. The verdict becomes [`Verdict::Best`] if the candidate is the best so far.
    pub fn record(&mut self, candidate: &S, verdict: Verdict) -> Verdict {
        let cost = candidate.cost();
        let is_best = improves(cost, self.best_cost);
        if is_best {
            self.best.clone_from(candidate);
            self.best_cost = cost;
        }
        self.iteration += 1;
        self.stagnation = if is_best { 0 } else { self.stagnation + 1 };
        let verdict = if is_best { Verdict::Best } else { verdict };
        self.tell(cost, verdict);
        verdict
    }

    /// Ends an iteration by judging a candidate against the current solution, and leaves both equal to the one kept.
    pub fn judge(
        &mut self,
        candidate: &mut S,
        current: &mut S,
        acceptance: &mut (impl Acceptance + ?Sized),
    ) -> Verdict {
        let comparison = Comparison::new(candidate.cost(), current.cost(), self.best_cost, self.progress());
        let verdict = if improves(comparison.candidate, comparison.current) {
            Verdict::Better
        } else if acceptance.accept(&comparison, &mut self.stream) {
            Verdict::Accepted
        } else {
            Verdict::Rejected
        };
        let verdict = self.record(candidate, verdict);
        if verdict.is_kept() {
            current.clone_from(candidate);
        } else {
            candidate.clone_from(current);
        }
        verdict
    }

    /// The result. If no stop rule was met, the reason is [`StopReason::Exhausted`].
    pub fn finish(self) -> Outcome<S> {
        let reason = self.reason.or(self.interrupt.reason()).unwrap_or(StopReason::Exhausted);
        Outcome {
            best: self.best,
            iterations: self.iteration,
            elapsed: self.interrupt.clock().since(self.started),
            reason,
            operators: Vec::new(),
        }
    }

    fn tell(&self, cost: f64, verdict: Verdict) {
        if let Some(observer) = &self.control.observer {
            let is_best_feasible = self.best.keeps_every_rule();
            observer(&Event { iteration: self.iteration, cost, best_cost: self.best_cost, is_best_feasible, verdict });
        }
    }
}
