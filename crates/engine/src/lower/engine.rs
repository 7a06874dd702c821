//! What every lowered problem offers to [`Auto`](crate::Auto).

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Decisions, Shortlist};

use crate::assignment::instance::Instance;
use crate::context::Context;
use crate::route_bound::turn::Solver;
use crate::search::budget::Budget;
use crate::seasons::draft::AnyDraft;
use crate::seasons::layout::Layout;
use crate::shortfall::Shortfall;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Search everywhere, and raise a bound if there is one.
    Full,
    /// Improve the start, without straying far from it.
    Polish,
}

/// One search that is asked for.
pub(crate) struct Task<'a> {
    /// It names only places of the problem, but may break its rules.
    pub(crate) start: Option<&'a Decisions>,
    pub(crate) scope: Scope,
    pub(crate) budget: Budget,
    pub(crate) context: Context<'a>,
    pub(crate) stream: &'a mut Stream,
}

/// A stage that only raises the bound.
pub(crate) struct Proof<'a> {
    /// The best so far, which keeps every rule.
    pub(crate) plan: &'a Decisions,
    /// Whether to go on when the bound has stalled.
    pub(crate) is_persistent: bool,
    pub(crate) solver: Option<Solver<'a>>,
    pub(crate) budget: &'a mut Budget,
    pub(crate) context: Context<'a>,
    pub(crate) stream: &'a mut Stream,
}

/// What is asked of one season of several.
pub(crate) struct Brief<'a, 'b> {
    pub(crate) layout: &'b Layout,
    /// It has the layout's sites and facility. The rest may be missing, or break any rule.
    pub(crate) start: &'b Decisions,
    pub(crate) context: Context<'a>,
    pub(crate) interrupt: &'b Interrupt,
    pub(crate) stream: &'b mut Stream,
}

/// A search's best decisions, not yet checked, and a valid lower bound.
pub(crate) struct Found {
    pub(crate) decisions: Decisions,
    pub(crate) bound: f64,
}

/// A problem prepared for search.
pub(crate) trait Engine: Send + Sync {
    fn search(&mut self, task: Task<'_>) -> Found;

    /// A first solution under sites that are given; `None` if the facility is of no use.
    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>>;

    /// Whether its best bound comes from [`prove`](Self::prove), and not with the search.
    fn proves_apart(&self) -> bool {
        false
    }

    /// Raises the bound. The decisions are those of the proof's plan, or better.
    fn prove(&mut self, proof: Proof<'_>) -> Found {
        Found { decisions: proof.plan.clone(), bound: f64::NEG_INFINITY }
    }

    /// If the problem is a star, its arrays, from which the bound over all seasons is made.
    fn stars(&self) -> Option<&Instance> {
        None
    }

    fn shortlist(&self) -> Shortlist {
        Shortlist::default()
    }

    /// What stood in the way of the last search, if it found no plan and can tell.
    fn shortfall(&self) -> Option<&Shortfall> {
        None
    }
}

/// The indices of the sites that some decisions open.
pub(crate) fn open_sites(decisions: &Decisions) -> Vec<usize> {
    decisions.open.iter().map(|site| site.index()).collect()
}

/// Each source's site in some decisions.
pub(crate) fn sites_of(decisions: &Decisions, sources: usize) -> Vec<Option<usize>> {
    let mut sites = vec![None; sources];
    for sent in &decisions.assignments {
        sites[sent.source.index()] = Some(sent.site.index());
    }
    sites
}
