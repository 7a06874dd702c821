//! The working solution of the published methods.

use agrinet_metaheuristics::Solution;
use agrinet_model::{Plan, SiteId, SourceId};

use super::Workspace;
use crate::routing::Tours;
use crate::site_routing;

/// A location-routing solution that a search is working on. It may break limits, which its cost then penalises far
/// beyond any saving, and between a destroy and a repair it has sources on no route.
pub struct Draft<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) tours: Tours<'a>,
    pub(super) removed: Vec<SourceId>,
}

impl Clone for Draft<'_> {
    fn clone(&self) -> Self {
        Self { workspace: self.workspace, tours: self.tours.clone(), removed: self.removed.clone() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.workspace = other.workspace;
        self.tours.clone_from(&other.tours);
        self.removed.clone_from(&other.removed);
    }
}

impl Solution for Draft<'_> {
    fn cost(&self) -> f64 {
        self.tours.penalised() + self.removed.len() as f64 * self.tours.instance.forbidden
    }
}

impl Draft<'_> {
    /// Each route's site and stops. A source that sends only full loads appears as a route of its own.
    pub fn routes(&self) -> Vec<(SiteId, Vec<SourceId>)> {
        self.tours
            .sketch()
            .routes
            .into_iter()
            .map(|(depot, clients)| (SiteId::new(depot), clients.into_iter().map(SourceId::new).collect()))
            .collect()
    }

    /// The sources that are on a route, in the problem's order.
    pub fn routed(&self) -> Vec<SourceId> {
        (0..self.tours.loads.len()).filter(|&client| self.tours.route_of(client).is_some()).map(SourceId::new).collect()
    }

    /// The sources that wait for a repair operator.
    pub fn removed(&self) -> &[SourceId] {
        &self.removed
    }

    /// What taking a source off its route would save; `None` if it is on none.
    pub fn saving(&self, source: SourceId) -> Option<f64> {
        let (route, position) = self.locate(source)?;
        let old = self.tours.routes[route].tally;
        let rest = self.tours.retallied(old, self.tours.around(route, position), Some(source.index()), None).cost;
        Some(old.cost - if self.tours.routes[route].len() > 1 { rest } else { 0.0 })
    }

    /// Takes a source off its route, if it is on one.
    pub fn remove(&mut self, source: SourceId) {
        if self.locate(source).is_some() {
            self.tours.remove_client(source.index());
            self.removed.push(source);
        }
    }

    /// Puts a removed source where it costs least, on a route or on a new one. Does nothing for any other source.
    pub fn insert_cheapest(&mut self, source: SourceId) {
        if let Some(slot) =
            self.removed.iter().position(|&removed| removed == source).filter(|_| !self.tours.open.is_empty())
        {
            self.removed.remove(slot);
            self.tours.insert(source.index(), self.tours.best_insertion(source.index()));
        }
    }

    /// The checked plan, without any idle site that may close; `None` if it breaks a rule.
    pub fn to_plan(&self) -> Option<Plan> {
        let mut tours = self.tours.clone();
        tours.close_idle_depots();
        Plan::new(&self.workspace.problem, site_routing::decisions(&self.workspace.problem, &tours)).ok()
    }

    fn locate(&self, source: SourceId) -> Option<(usize, usize)> {
        self.workspace.problem.network().contains(source).then(|| self.tours.locate(source.index())).flatten()
    }
}
