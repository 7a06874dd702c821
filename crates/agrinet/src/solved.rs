//! A plan with the account of its search.

use agrinet_engine::Statistics;
use agrinet_metaheuristics::StopReason;
use agrinet_model::{MeanComparison, Plan};

/// What [`solve_in_detail`](crate::solve_in_detail) returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The plan that [`solve`](crate::solve) would return.
    pub plan: Plan,
    /// Why the search ended. More effort can help only after `TimeLimit`, `Iterations` or `Cancelled`. `Patience` is a
    /// paper's own stop rule, or `auto` being done with a small problem. `Exhausted` is an exact method that ran to its
    /// end without proving the plan optimal, as the published clustering models do.
    pub reason: StopReason,
    /// The stages of `auto` and how its operators fared; empty for other methods.
    pub statistics: Statistics,
    /// How the sites of the mean harvest fare, if the problem has seasons, the options
    /// [asked](crate::Options::compare_with_mean), and no cancel came first.
    pub mean: Option<MeanComparison>,
}

impl Solved {
    pub(crate) fn new(plan: Plan, reason: StopReason) -> Self {
        Self { plan, reason, statistics: Statistics::default(), mean: None }
    }
}
