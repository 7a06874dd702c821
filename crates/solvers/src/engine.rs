//! What every engine offers to [`Auto`](crate::Auto), and what their stages share.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Decisions, OPTIMALITY_TOLERANCE, Shortlist};

use crate::budget::Budget;

/// The randomness and the progress report of a search.
pub(crate) struct Search<'a> {
    pub(crate) stream: &'a mut Stream,
    /// Hears the cost of feasible solutions that may be the best so far.
    pub(crate) report: &'a (dyn Fn(f64) + Sync),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Search everywhere, and raise a bound if the engine has one.
    Full,
    /// Improve the start, without straying far from it.
    Polish,
}

/// A search's best decisions, not yet checked, and a valid lower bound.
pub(crate) struct Found {
    pub(crate) decisions: Decisions,
    pub(crate) bound: f64,
}

/// A problem prepared for search.
pub(crate) trait Engine: Send {
    /// `start` names only places of the problem, but may break its rules.
    fn search(&mut self, start: Option<&Decisions>, scope: Scope, budget: Budget, search: &mut Search<'_>) -> Found;

    fn shortlist(&self) -> Shortlist {
        Shortlist::default()
    }
}

/// Whether a bound proves a cost optimal, with room to spare for rounding.
pub(crate) fn is_closed(cost: f64, bound: f64) -> bool {
    cost - bound <= 0.5 * OPTIMALITY_TOLERANCE * cost.abs()
}

/// Whether preparation may go on to this row of `width` cells. The first million cells take only milliseconds and are
/// always allowed, so that a small problem gets a plan however short the time.
pub(crate) fn keep_going(row: usize, width: usize, interrupt: &Interrupt) -> bool {
    row * width < 1_000_000 || !interrupt.is_due()
}

/// Each source's site in some decisions.
pub(crate) fn sites_of(decisions: &Decisions, sources: usize) -> Vec<Option<usize>> {
    let mut sites = vec![None; sources];
    decisions.assignments.iter().for_each(|sent| sites[sent.source.index()] = Some(sent.site.index()));
    sites
}
