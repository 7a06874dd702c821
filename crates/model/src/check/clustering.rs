//! The rules of clustering.

use super::sites::Allocation;
use super::{Audit, Rule};
use crate::Limits;
use crate::clustering::{Clustering, Transport};

impl Audit<'_> {
    pub(super) fn clustering(&mut self, problem: &Clustering) {
        let allocation = self.allocation(false);
        self.charge_once("opening", self.opening_cost(&allocation.is_open));
        match problem.transport() {
            Transport::Star => self.stars(problem),
            Transport::Tour => self.tours(problem, &allocation),
        }
    }

    fn stars(&mut self, problem: &Clustering) {
        let mut distance = 0.0;
        let mut hauled = 0.0;
        for sent in &self.decisions.assignments {
            let way = self.reach(sent, problem.radius());
            distance += way;
            hauled += way * self.network.supply(sent.source);
        }
        self.charge("delivery", distance * problem.fleet().cost_per_distance + hauled * problem.delivery_cost());
        let skipped = self.skipped();
        if self.network.sources().iter().any(|source| source.skip_cost.is_some()) {
            self.charge("skipped", skipped);
        }
    }

    fn tours(&mut self, problem: &Clustering, allocation: &Allocation) {
        let (network, decisions, fleet) = (self.network, self.decisions, problem.fleet());
        for sent in decisions.assignments.iter().filter(|_| problem.radius().is_some()) {
            self.reach(sent, problem.radius());
        }
        self.visits(network.source_ids(), |_| true, "");
        for (site, count) in network.site_ids().zip(self.routes_from_sites(allocation)) {
            self.count(Rule::RouteCount, &format!("tours from {}", network.describe(site)), count, Limits::at_most(1));
        }
        self.count(Rule::RouteCount, "tours", decisions.routes.len(), fleet.routes);
        let routing =
            self.drive(fleet, |stop| network.sources()[stop.index()].supply, |_, _| Some(fleet.cost_per_distance));
        self.charge("routing", routing);
    }
}
