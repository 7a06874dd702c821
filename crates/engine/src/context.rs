//! What a search is given beside its problem, and whom it tells.

use crate::custom::Operators;
use crate::log::{Log, Stage};
use crate::params::Params;

static NO_OPERATORS: Operators = Operators::new();

/// The settings and the listeners of a search.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) params: &'a Params,
    pub(crate) operators: &'a Operators,
    /// Hears the cost of feasible solutions that may be the best so far.
    pub(crate) on_plan: &'a (dyn Fn(f64) + Sync),
    /// Hears a lower bound as soon as it is raised.
    pub(crate) on_bound: &'a (dyn Fn(f64) + Sync),
    pub(crate) log: Option<&'a Log>,
    /// Whether the open depots are given, as they are to one season of several.
    pub(crate) keeps_depots: bool,
}

impl Context<'_> {
    /// The defaults, with nobody listening.
    pub const PLAIN: Context<'static> = Context {
        params: &Params::DEFAULT,
        operators: &NO_OPERATORS,
        on_plan: &|_| (),
        on_bound: &|_| (),
        log: None,
        keeps_depots: false,
    };

    /// For a search whose costs are not those of a whole plan.
    pub(crate) fn quiet(self) -> Self {
        Self { on_plan: &|_| (), on_bound: &|_| (), ..self }
    }

    /// For a search on another problem than the given one.
    pub(crate) fn unlogged(self) -> Self {
        Self { log: None, ..self.quiet() }
    }

    pub(crate) fn report(self, cost: f64) {
        (self.on_plan)(cost);
    }

    pub(crate) fn enter(self, stage: Stage) {
        if let Some(log) = self.log {
            log.enter(stage);
        }
    }

    pub(crate) fn count(self, counts: &agrinet_metaheuristics::OperatorStats) {
        if let Some(log) = self.log {
            log.add(counts);
        }
    }
}
