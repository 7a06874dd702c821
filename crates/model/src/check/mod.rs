//! The checker: prices decisions from the problem's raw data and lists every rule that they break.
//!
//! It calls none of the pricing helpers that problems offer to solvers, so that a fault in one of those shows here.

mod clustering;
mod location_routing;
mod pieces;
mod plant_siting;
mod report;
mod routes;
mod schedule;
mod shape;
mod sites;
mod storage_network;
mod trips;
mod vehicles;

pub use report::{Costs, PlantTotals, Report, RouteTotals, Rule, Violation};
pub use trips::{Call, Day, Trip, TripTimes};

use crate::{Decisions, Network, Problem};

/// Prices `decisions` and lists every rule of `problem` that they break.
pub fn check(problem: &Problem, decisions: &Decisions) -> Report {
    let mut audit = Audit { network: problem.network(), decisions, report: Report::default() };
    if audit.shape(problem) {
        match problem {
            Problem::Clustering(problem) => audit.clustering(problem),
            Problem::LocationRouting(problem) if problem.vehicles().is_empty() => audit.location_routing(problem),
            Problem::LocationRouting(problem) => audit.vehicles(problem),
            Problem::StorageNetwork(problem) => audit.storage_network(problem),
            Problem::PlantSiting(problem) => audit.plant_siting(problem),
        }
    }
    audit.report
}

/// A check in progress.
struct Audit<'a> {
    network: &'a Network,
    decisions: &'a Decisions,
    report: Report,
}

impl Audit<'_> {
    fn broken(&mut self, rule: Rule, message: String) {
        self.report.violations.push(Violation { rule, message });
    }

    fn charge(&mut self, name: &'static str, cost: f64) {
        // Adding 0 turns the -0 of an empty sum into 0.
        self.report.costs.0.push((name, cost + 0.0));
    }
}
