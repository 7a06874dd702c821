//! The rules of a storage network.

use super::{Audit, Rule};
use crate::storage_network::StorageNetwork;

impl Audit<'_> {
    pub(super) fn storage_network(&mut self, problem: &StorageNetwork) {
        let (network, decisions, fleet) = (self.network, self.decisions, problem.fleet());
        let allocation = self.allocation(problem.split());
        let hauled: f64 =
            decisions.assignments.iter().map(|sent| sent.amount * self.reach(sent, problem.radius())).sum();

        let mut opening = self.opening_cost(&allocation);
        if let Some(facility) = decisions.facility {
            opening += network.facilities()[facility.index()].opening_cost;
            for route in decisions.routes.iter().filter(|route| route.depot != facility.into()) {
                let (depot, chosen) = (network.describe(route.depot), network.describe(facility));
                self.broken(Rule::Visit, format!("a route starts at {depot}, but the trucks are based at {chosen}"));
            }
        } else {
            self.broken(Rule::OpenSites, "no facility is chosen".to_owned());
        }

        self.visits(network.site_ids(), |site| allocation.is_open[site], "it is not open");
        self.count(Rule::RouteCount, "routes", decisions.routes.len(), fleet.routes);
        let loads = self.report.site_loads.clone();
        let routing = self.drive(fleet, |stop| loads[stop.index()], |_, _| Some(fleet.cost_per_distance));
        self.charge("opening", opening);
        self.charge("delivery", hauled * problem.delivery_cost());
        self.charge("routing", routing);
    }
}
