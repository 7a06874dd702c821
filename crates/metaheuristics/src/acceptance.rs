//! Whether to keep a candidate that is no better than the current solution.

use crate::control::require;
use crate::{BadParameter, Stream};

/// The figures on which a candidate is judged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The candidate's cost.
    pub candidate: f64,
    /// The current solution's cost.
    pub current: f64,
    /// The least cost so far.
    pub best: f64,
    /// The share of the budget that is spent, from 0 to 1.
    pub progress: f64,
}

impl Comparison {
    /// The four figures.
    pub const fn new(candidate: f64, current: f64, best: f64, progress: f64) -> Self {
        Self { candidate, current, best, progress }
    }
}

/// Decides on candidates that do not beat the current solution; those that do are always kept.
pub trait Acceptance: Send {
    /// Whether to keep the candidate.
    fn accept(&mut self, comparison: &Comparison, stream: &mut Stream) -> bool;
}

/// Keeps only improvements.
#[derive(Clone, Copy, Debug, Default)]
pub struct Greedy;

impl Acceptance for Greedy {
    fn accept(&mut self, _: &Comparison, _: &mut Stream) -> bool {
        false
    }
}

/// Simulated annealing: keeps a candidate that is worse by Δ with probability exp(−Δ / temperature).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Annealing {
    start: f64,
    end: f64,
}

impl Annealing {
    /// Cools geometrically from `start` to `end` over the budget.
    ///
    /// # Errors
    /// Unless 0 < `end` ≤ `start` < ∞.
    pub fn new(start: f64, end: f64) -> Result<Self, BadParameter> {
        require(0.0 < end && end <= start && start.is_finite(), "the temperatures", "finite, with 0 < end ≤ start")?;
        Ok(Self { start, end })
    }

    /// The temperature when this share of the budget is spent.
    pub fn temperature(&self, progress: f64) -> f64 {
        self.start * (self.end / self.start).powf(progress)
    }

    /// Draws how much worse a candidate may be at this temperature. A search that draws it first can give up on a
    /// candidate early.
    #[inline]
    pub fn allowance(temperature: f64, stream: &mut Stream) -> f64 {
        -temperature * (1.0 - stream.unit()).ln()
    }
}

/// What an annealing run may spend. It serves our engine, and is no part of the API.
pub trait Effort {
    /// The share that is spent; `None` once the run must end.
    fn progress(&self) -> Option<f64>;

    /// Books this much work.
    fn spend(&mut self, work: f64);
}

/// How far an annealing run has come. It serves our engine, and is no part of the API.
#[derive(Clone, Copy, Debug)]
pub struct Phase {
    /// The share of the effort that is spent.
    pub progress: f64,
    /// The temperature at that share.
    pub temperature: f64,
}

#[doc(hidden)]
impl Annealing {
    /// As [`new`](Self::new), for temperatures that are known to be positive. It never warms up: an `end` above `start`
    /// counts as `start`.
    pub const fn between(start: f64, end: f64) -> Self {
        Self { start, end: end.min(start) }
    }

    /// Anneals a solution that changes in place: calls `batch` at falling temperatures until the effort is spent. It
    /// makes some moves, and returns the work that they took.
    #[inline]
    pub fn cool(&self, effort: &mut impl Effort, mut batch: impl FnMut(Phase) -> f64) {
        while let Some(progress) = effort.progress() {
            let work = batch(Phase { progress, temperature: self.temperature(progress) });
            effort.spend(work);
        }
    }
}

impl Acceptance for Annealing {
    fn accept(&mut self, comparison: &Comparison, stream: &mut Stream) -> bool {
        comparison.candidate - comparison.current <= Self::allowance(self.temperature(comparison.progress), stream)
    }
}

/// Record-to-record travel: keeps a candidate within a threshold of the best so far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RecordToRecord {
    start: f64,
    end: f64,
}

impl RecordToRecord {
    /// The threshold, a share of the best cost, falls in a straight line from `start` to `end` over the budget.
    ///
    /// # Errors
    /// Unless 0 ≤ `end` ≤ `start` < ∞.
    pub fn new(start: f64, end: f64) -> Result<Self, BadParameter> {
        require(0.0 <= end && end <= start && start.is_finite(), "the thresholds", "finite, with 0 ≤ end ≤ start")?;
        Ok(Self { start, end })
    }
}

impl Acceptance for RecordToRecord {
    fn accept(&mut self, comparison: &Comparison, _: &mut Stream) -> bool {
        let threshold = self.start + (self.end - self.start) * comparison.progress;
        comparison.candidate - comparison.best <= threshold * comparison.best.abs()
    }
}
