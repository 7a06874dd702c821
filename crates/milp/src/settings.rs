//! The limits of an exact solve, and the ways in which it can fail.

use std::fmt;
use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::Decisions;

/// Why a model could not be solved at all. Running out of time is no error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model has no place for this key of the problem.
    #[error("this model cannot express `{0}`")]
    Unsupported(&'static str),
    /// The model would be too large to be of use.
    #[error("the model would have about {size} variables or constraints, beyond the size limit of {limit}; use `auto`")]
    #[non_exhaustive]
    TooLarge {
        /// Its estimated size.
        size: usize,
        /// The limit.
        limit: usize,
    },
    /// The model of `vehicles` lists every day that a truck could drive, and there are too many.
    #[error(
        "with {visits} visits, the days that a truck could drive are beyond the size limit of the exact model, which \
         suits about a dozen visits, or more under tight windows; use `auto`"
    )]
    #[non_exhaustive]
    TooManyDays {
        /// The visits that the supplies are cut into.
        visits: usize,
    },
    /// The data are unusable, or HiGHS failed.
    #[error("{0}")]
    Solver(String),
}

/// The limits of an exact solve. By default it runs until it has a proof.
#[derive(Clone, Default)]
pub struct Settings {
    pub(crate) interrupt: Interrupt,
    pub(crate) nodes: Option<u64>,
    pub(crate) start: Option<Decisions>,
    pub(crate) observer: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    pub(crate) bound_observer: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Settings {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops at this deadline or cancel switch; get one from a `Control`.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Stops after this many branch-and-bound nodes, which unlike a deadline gives the same result every time.
    #[must_use]
    pub fn nodes(self, nodes: u64) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Starts from this plan if it keeps every rule; the result is then never worse.
    #[must_use]
    pub fn start(self, start: Decisions) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Calls `observer` with the objective of better plans as they are found.
    #[must_use]
    pub fn observer(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Calls `observer` with lower bounds on the problem as they rise. No part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn bound_observer(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { bound_observer: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("interrupt", &self.interrupt)
            .field("nodes", &self.nodes)
            .finish_non_exhaustive()
    }
}
