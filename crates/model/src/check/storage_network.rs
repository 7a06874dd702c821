//! The rules of a storage network.

use super::{Audit, Rule};
use crate::storage_network::StorageNetwork;

impl Audit<'_> {
    pub(super) fn storage_network(&mut self, problem: &StorageNetwork) {
        let (network, decisions, fleet) = (self.network, self.decisions, problem.fleet());
        let allocation = self.allocation(problem.split());
        let hauled: f64 =
            decisions.assignments.iter().map(|sent| sent.amount * self.reach(sent, problem.radius())).sum();

        if !self.is_season {
            let opening = self.opening_cost(&allocation.is_open) + self.facility_cost();
            self.charge("opening", opening);
        }
        if let Some(facility) = decisions.facility {
            for route in decisions.routes.iter().filter(|route| route.depot != facility.into()) {
                let (depot, chosen) = (network.describe(route.depot), network.describe(facility));
                self.broken(Rule::Visit, format!("a route starts at {depot}, but the trucks are based at {chosen}"));
            }
        }

        self.visits(network.site_ids(), |site| allocation.is_open[site], "it is not open");
        self.count(Rule::RouteCount, "routes", decisions.routes.len(), fleet.routes);
        let loads = self.report.site_loads.clone();
        let routing = self.drive(fleet, |stop| loads[stop.index()], |_, _| Some(fleet.cost_per_distance));
        self.charge("delivery", hauled * problem.delivery_cost());
        self.charge("routing", routing);
    }

    pub(super) fn facility_cost(&mut self) -> f64 {
        let Some(facility) = self.decisions.facility else {
            self.broken(Rule::OpenSites, "no facility is chosen".to_owned());
            return 0.0;
        };
        self.network.facilities()[facility.index()].opening_cost
    }
}
