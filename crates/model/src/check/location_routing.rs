//! The rules of location-routing.

use super::sites::Allocation;
use super::{Audit, Rule};
use crate::location_routing::LocationRouting;
use crate::{CAPACITY_TOLERANCE, Figure, Limits, Route};

/// What must happen to one source's supply.
#[derive(Clone, Copy, Default)]
pub(super) struct Due {
    pub(super) direct_trips: usize,
    pub(super) on_route: Option<f64>,
}

impl Due {
    pub(super) fn of(supply: f64, truck: Option<f64>) -> Self {
        let Some(truck) = truck else { return Self { direct_trips: 0, on_route: Some(supply) } };
        let nearest = (supply / truck).round();
        if nearest >= 1.0 && (supply - nearest * truck).abs() <= CAPACITY_TOLERANCE * supply {
            return Self { direct_trips: nearest as usize, on_route: None };
        }
        Self { direct_trips: supply.div_euclid(truck) as usize, on_route: Some(supply % truck) }
    }
}

impl Audit<'_> {
    pub(super) fn location_routing(&mut self, problem: &LocationRouting) {
        let (network, decisions, fleet) = (self.network, self.decisions, problem.fleet());
        let allocation = self.allocation(false);
        let due = self.dues(&allocation, fleet.capacity);
        let rate = |from, to| match problem.roads() {
            Some(roads) => problem.fuel_rate(from, to).map(|litres| litres * roads.fuel_price),
            None => Some(fleet.cost_per_distance),
        };

        self.visits(
            network.source_ids(),
            |source| due[source].on_route.is_some(),
            "it has nothing for a route to collect",
        );
        let mut trips_from = self.routes_from_sites(&allocation);
        let routing = self.drive(fleet, |stop| due[stop.index()].on_route.unwrap_or(0.0), rate);

        let (mut direct_cost, mut trips_to) = (0.0, vec![0usize; due.len()]);
        for direct in &decisions.direct_trips {
            let name = format!(
                "the direct trip from {} to {}",
                network.describe(direct.site),
                network.describe(direct.source)
            );
            if allocation.site_of[direct.source.index()].is_some_and(|site| site != direct.site) {
                self.broken(Rule::DirectTrips, format!("{name} serves a source that is assigned to another site"));
            }
            direct_cost +=
                direct.trips as f64 * self.trip(&Route::new(direct.site, [direct.source]), &name, fleet, rate).1;
            for count in [&mut trips_to[direct.source.index()], &mut trips_from[direct.site.index()]] {
                *count = count.saturating_add(direct.trips);
            }
        }
        for source in network.source_ids().filter(|source| trips_to[source.index()] != due[source.index()].direct_trips)
        {
            let (has, needs) = (trips_to[source.index()], due[source.index()].direct_trips);
            let (name, supply) = (network.describe(source), Figure(network.supply(source)));
            self.broken(
                Rule::DirectTrips,
                format!("{name}, with a supply of {supply}, needs {needs} direct trips but has {has}"),
            );
        }

        self.trips_from_sites(&trips_from);
        self.count(
            Rule::RouteCount,
            "trips",
            trips_from.iter().fold(0, |sum, &trips| sum.saturating_add(trips)),
            fleet.routes,
        );
        self.charge_once("opening", self.opening_cost(&allocation.is_open));
        self.charge("routing", routing);
        self.charge("direct_trips", direct_cost);
    }

    pub(super) fn trips_from_sites(&mut self, trips_from: &[usize]) {
        let network = self.network;
        for (site, record) in network.site_ids().zip(network.sites()) {
            if let Some(most) = record.max_routes {
                self.count(
                    Rule::RouteCount,
                    &format!("trips from {}", network.describe(site)),
                    trips_from[site.index()],
                    Limits::at_most(most),
                );
            }
        }
    }

    fn dues(&mut self, allocation: &Allocation, truck: Option<f64>) -> Vec<Due> {
        let sources = self.network.sources().iter().zip(self.hosted(allocation));
        sources
            .map(|(source, is_hosted)| if is_hosted { Due::default() } else { Due::of(source.supply, truck) })
            .collect()
    }

    /// Whether each source has an open site at it. It then needs no trip, and must be assigned to such a site.
    pub(super) fn hosted(&mut self, allocation: &Allocation) -> Vec<bool> {
        let network = self.network;
        let is_skipped = self.is_skipped();
        let mut is_hosted = vec![false; network.sources().len()];
        for site in network.site_ids().filter(|site| allocation.is_open[site.index()]) {
            let Some(host) = network.host(site) else { continue };
            is_hosted[host.index()] = true;
            let goes_elsewhere =
                allocation.site_of[host.index()].is_some_and(|chosen| network.host(chosen) != Some(host));
            if goes_elsewhere || is_skipped[host.index()] {
                let (site, host) = (network.describe(site), network.describe(host));
                self.broken(
                    Rule::Assignment,
                    format!("{site} is open at {host}, so it must take in that source's supply"),
                );
            }
        }
        is_hosted
    }
}
