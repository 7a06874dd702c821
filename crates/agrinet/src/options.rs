//! The options of a solve, the same for every problem and method.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use agrinet_engine::{Operators, Params};
use agrinet_metaheuristics::{Cancel, Clock};
use agrinet_model::Decisions;

use crate::{Error, Method};

/// What an observer hears when a better plan has been found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the solve began.
    pub elapsed: Duration,
    /// The objective of the best plan so far, by the search's own sums. That plan keeps every rule.
    pub objective: f64,
    /// A value that no plan can go below, once one is known.
    pub bound: Option<f64>,
}

pub(crate) type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// How to solve. By default: [`Method::Auto`], seed 1, all cores and 10 seconds.
///
/// [`iterations`](Self::iterations) alone sets no time limit, and with neither of the two a published heuristic runs to
/// its paper's stop rule. The same problem, seed, threads and iterations give the same plan, unless a time limit or a
/// [`gap`](Self::gap) cuts the run short; for the published heuristics, on any number of threads.
#[derive(Clone)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) gap: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) start: Option<Decisions>,
    pub(crate) cancel: Cancel,
    pub(crate) observer: Option<Observer>,
    pub(crate) reports_bounds: bool,
    pub(crate) compares_with_mean: bool,
    pub(crate) params: Params,
    pub(crate) operators: Operators,
    pub(crate) clock: Clock,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            time_limit: None,
            iterations: None,
            gap: None,
            seed: 1,
            threads: 0,
            start: None,
            cancel: Cancel::new(),
            observer: None,
            reports_bounds: false,
            compares_with_mean: false,
            params: Params::default(),
            operators: Operators::new(),
            clock: Clock::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the time for everything, preparation included. A proof ends the solve sooner.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Sets the effort in the method's own steps: ruin-and-recreate steps on each thread for `auto`, branch-and-bound
    /// nodes for the exact methods, and the paper's iterations for the others.
    #[must_use]
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Ends the solve as soon as the plan is proved to lie within this share of the optimum: 0.02 for 2%, as in
    /// [`Plan::gap`](crate::Plan::gap). On routes, more of the effort then goes to the bound. The other limits still hold.
    /// Only `auto`, `milp` and `milp-published` have bounds, and the other methods refuse a gap.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Seeds all randomness.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of threads; 0 is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Starts from earlier or hand-made decisions. If they keep every rule, the result is no worse; if not, `auto`
    /// mends them. The methods `auto`, `milp`, `milp-published`, `alns`, `vns`, `tabu`, `ils-sbm` and `ils-sbmrw`
    /// take a start.
    #[must_use]
    pub fn start(self, start: Decisions) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Ends the solve when this switch is thrown; the best plan so far is then returned.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Calls `observer`, from any thread, for each better plan.
    #[must_use]
    pub fn observer(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Also calls the observer when the bound rises, once there is a plan. It may then hear the same objective twice.
    #[must_use]
    pub fn report_bounds(self) -> Self {
        Self { reports_bounds: true, ..self }
    }

    /// With `seasons`: also finds the sites that suit the mean harvest, and how they fare in the real seasons. The result
    /// is [`Solved::mean`](crate::Solved::mean). That is the work of `auto`, and takes about a quarter of a time limit, or
    /// adds as much to the iterations.
    #[must_use]
    pub fn compare_with_mean(self) -> Self {
        Self { compares_with_mean: true, ..self }
    }

    /// Sets the tuning values of `auto`. Other methods refuse any but the defaults.
    #[must_use]
    pub fn params(self, params: Params) -> Self {
        Self { params, ..self }
    }

    /// Adds ruin and repair operators of your own to `auto`'s search on routes. Other methods refuse them.
    #[must_use]
    pub fn operators(self, operators: Operators) -> Self {
        Self { operators, ..self }
    }

    /// Reads the time from this clock. It serves our tests, and is no part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    /// Tuning that would have no effect is an error, so that nobody takes the result for that of their tuning.
    pub(crate) fn refuse_tuning(&self, what: impl fmt::Display) -> Result<(), Error> {
        if self.params != Params::default() {
            Err(Error::Unsupported(format!("tuning values are for the method `auto` on a problem, not for {what}")))
        } else if !self.operators.is_empty() {
            Err(Error::Unsupported(format!("operators are for the method `auto` on a problem, not for {what}")))
        } else {
            Ok(())
        }
    }

    /// A gap that could never end the work is an error.
    pub(crate) fn refuse_gap(&self, what: impl fmt::Display) -> Result<(), Error> {
        match self.gap {
            Some(_) => Err(Error::Unsupported(format!("a gap needs a lower bound, which {what} does not have"))),
            None => Ok(()),
        }
    }

    /// The time limit in force, the default included; `None` if iterations or a paper's rule end the solve.
    pub fn time_allowed(&self) -> Option<Duration> {
        const DEFAULT: Duration = Duration::from_secs(10);
        self.time_limit.or((self.iterations.is_none() && !self.method.is_published_heuristic()).then_some(DEFAULT))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .field("gap", &self.gap)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
