//! The working solution of the published methods.

use agrinet_engine::lower::routes::decisions;
use agrinet_engine::routing::insertion::Insertion;
use agrinet_engine::routing::segment::RouteRules;
use agrinet_metaheuristics::Solution;
use agrinet_model::{Plan, SiteId, SourceId};

use super::workspace::Workspace;

pub(super) type Routes<'a> = agrinet_engine::routing::solution::Solution<'a, RouteRules>;

/// A location-routing solution that a search is working on. It may break limits, which its cost then penalises far
/// beyond any saving, and between a destroy and a repair it has sources on no route.
pub struct Draft<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) solution: Routes<'a>,
    pub(super) removed: Vec<SourceId>,
}

impl Clone for Draft<'_> {
    fn clone(&self) -> Self {
        Self { workspace: self.workspace, solution: self.solution.clone(), removed: self.removed.clone() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.workspace = other.workspace;
        self.solution.clone_from(&other.solution);
        self.removed.clone_from(&other.removed);
    }
}

impl Solution for Draft<'_> {
    fn cost(&self) -> f64 {
        self.solution.penalised() + self.removed.len() as f64 * self.solution.instance.forbidden
    }

    fn keeps_every_rule(&self) -> bool {
        self.removed.is_empty() && !self.solution.open.is_empty() && self.solution.is_feasible()
    }
}

impl<'a> Draft<'a> {
    /// No site is open. The papers' searches do not steer their penalties, so these are far beyond any saving.
    pub(super) fn empty(workspace: &'a Workspace) -> Self {
        let instance = &workspace.instance;
        let mut solution = Routes::new(instance, &workspace.rules);
        solution.weights = solution.weights.times((instance.forbidden / instance.scale).min(1e6));
        Self { workspace, solution, removed: Vec::new() }
    }

    /// Each route's site and stops. A source that sends only full loads appears as a route of its own.
    pub fn routes(&self) -> Vec<(SiteId, Vec<SourceId>)> {
        self.solution
            .encoding()
            .days
            .into_iter()
            .map(|day| (SiteId::new(day.depot), day.clients.into_iter().map(SourceId::new).collect()))
            .collect()
    }

    /// The sources that are on a route, in the problem's order.
    pub fn routed(&self) -> Vec<SourceId> {
        (0..self.solution.loads.len())
            .filter(|&client| self.solution.route_of(client).is_some())
            .map(SourceId::new)
            .collect()
    }

    /// The sources that wait for a repair operator.
    pub fn removed(&self) -> &[SourceId] {
        &self.removed
    }

    /// What taking a source off its route would save; `None` if it is on none.
    pub fn saving(&self, source: SourceId) -> Option<f64> {
        let (route, position) = self.locate(source)?;
        Some(self.solution.routes[route].totals.cost - self.solution.spliced(route, position..position + 1, None).cost)
    }

    /// Takes a source off its route, if it is on one.
    pub fn remove(&mut self, source: SourceId) {
        if self.locate(source).is_some() {
            self.solution.remove_client(source.index());
            self.removed.push(source);
        }
    }

    /// Puts a removed source where it costs least, on a route or on a new one. Does nothing for any other source.
    pub fn insert_cheapest(&mut self, source: SourceId) {
        if let Some(slot) =
            self.removed.iter().position(|&removed| removed == source).filter(|_| !self.solution.open.is_empty())
        {
            self.removed.remove(slot);
            Insertion::cheapest(&self.solution, source.index()).make(&mut self.solution);
        }
    }

    /// The checked plan, without any idle site that may close; `None` if it breaks a rule.
    pub fn to_plan(&self) -> Option<Plan> {
        let mut solution = self.solution.clone();
        solution.close_idle_depots();
        Plan::new(&self.workspace.problem, decisions(&solution)).ok()
    }

    fn locate(&self, source: SourceId) -> Option<(usize, usize)> {
        self.workspace.problem.network().contains(source).then(|| self.solution.locate(source.index())).flatten()
    }
}
