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
mod seasons;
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
    audit(problem, decisions, false).report
}

fn audit<'a>(problem: &'a Problem, decisions: &'a Decisions, is_season: bool) -> Audit<'a> {
    let mut audit = Audit { network: problem.network(), decisions, is_season, report: Report::default() };
    if audit.shape(problem) {
        match problem {
            _ if !problem.seasons().is_empty() => audit.seasons(problem),
            Problem::Clustering(problem) => audit.clustering(problem),
            Problem::LocationRouting(problem) if problem.vehicles().is_empty() => audit.location_routing(problem),
            Problem::LocationRouting(problem) => audit.vehicles(problem),
            Problem::StorageNetwork(problem) => audit.storage_network(problem),
            Problem::PlantSiting(problem) => audit.plant_siting(problem),
        }
    }
    audit
}

/// A check in progress.
struct Audit<'a> {
    network: &'a Network,
    decisions: &'a Decisions,
    /// Whether this is one season of a problem, which leaves what is chosen once to the check of the whole.
    is_season: bool,
    report: Report,
}

impl Audit<'_> {
    fn broken(&mut self, rule: Rule, message: String) {
        self.report.violations.push(Violation { rule, message });
    }

    fn charge(&mut self, name: &'static str, cost: f64) {
        match self.report.costs.0.iter_mut().find(|(own, _)| *own == name) {
            Some((_, sum)) => *sum += cost,
            // Adding 0 turns the -0 of an empty sum into 0.
            None => self.report.costs.0.push((name, cost + 0.0)),
        }
    }

    /// Charges what is paid once, however many seasons there are.
    fn charge_once(&mut self, name: &'static str, cost: f64) {
        if !self.is_season {
            self.charge(name, cost);
        }
    }
}
