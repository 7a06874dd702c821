//! What the checker finds.

use std::fmt;

use super::{Day, Trip};
use crate::plant_siting::Objectives;

/// A family of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// The decisions name something that the problem does not have, so nothing is priced.
    Shape,
    /// The number of open sites, required sites, and use of closed ones.
    OpenSites,
    /// Each source sends its whole supply, to one site unless it may split.
    Assignment,
    /// The capacity of a site or design.
    SiteCapacity,
    /// The radius.
    Radius,
    /// A road that does not exist.
    Road,
    /// Who must be visited, how often, and from which site.
    Visit,
    /// The capacity of a truck.
    TruckCapacity,
    /// The length of a trip.
    RouteLength,
    /// The number of trips, in all or from one site.
    RouteCount,
    /// Full loads go direct.
    DirectTrips,
    /// One plant at each open site, of a design that accepts its feedstocks.
    Design,
    /// The number of markets.
    Markets,
    /// The number of trucks of a type, and the site that each works for.
    Trucks,
    /// The types of truck that can reach a source.
    Access,
    /// The number of stops of a trip.
    Stops,
    /// When loading or unloading must begin.
    TimeWindow,
    /// When a source's supply must be delivered.
    DeliverBy,
    /// When a truck's day must end, and how long it may last.
    Shift,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Its family.
    pub rule: Rule,
    /// What is wrong in plain words, with ids and numbers.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Named parts that add up to the objective. In plant siting each is already times its weight and price.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Costs(pub(super) Vec<(&'static str, f64)>);

impl Costs {
    /// The part with this name, such as `opening`, `delivery` or `routing`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|&(own, _)| own == name).map(|(_, cost)| cost)
    }

    /// Every part with its name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        self.0.iter().copied()
    }
}

/// The figures of one route.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RouteTotals {
    /// What it collects, over all its rounds.
    pub load: f64,
    /// The distance of one round.
    pub distance: f64,
    /// How often it is driven: `fleet.rounds` times, or with `fleet.repeat` as often as its load needs. Only in a storage
    /// network can it be more than 1.
    pub drives: usize,
    /// Its cost, fixed cost and all rounds included. What a truck costs by the day or the hour is in its [`Day`].
    pub cost: f64,
}

/// The figures of one plant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlantTotals {
    /// The feedstock that it takes in.
    pub intake: f64,
    /// The product that it ships.
    pub output: f64,
}

/// The price of some decisions, and the rules that they break. A leg without a road is priced at 0.
#[derive(Clone, Debug, Default, PartialEq, thiserror::Error)]
pub struct Report {
    pub(super) violations: Vec<Violation>,
    pub(super) costs: Costs,
    pub(super) site_loads: Vec<f64>,
    pub(super) routes: Vec<RouteTotals>,
    pub(super) trips: Vec<Trip>,
    pub(super) days: Vec<Day>,
    pub(super) plants: Vec<PlantTotals>,
    pub(super) objectives: Option<Objectives>,
    pub(super) seasons: Vec<Report>,
}

impl Report {
    /// Whether no rule is broken.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// Every broken rule.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The problem's objective.
    pub fn objective(&self) -> f64 {
        self.costs.iter().fold(0.0, |sum, (_, cost)| sum + cost)
    }

    /// The parts of the objective.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// What each site takes in, indexed by [`SiteId`](crate::SiteId); with seasons, the most in any of them.
    pub fn site_loads(&self) -> &[f64] {
        &self.site_loads
    }

    /// The figures of each route, in the order of the decisions.
    pub fn routes(&self) -> &[RouteTotals] {
        &self.routes
    }

    /// With `vehicles`: the path, amounts and times of each route, in the order of the decisions. Otherwise empty.
    pub fn trips(&self) -> &[Trip] {
        &self.trips
    }

    /// With `vehicles`: the day of each truck that is used, in the order of their first routes. Otherwise empty.
    pub fn days(&self) -> &[Day] {
        &self.days
    }

    /// The figures of each plant, in the order of the decisions.
    pub fn plants(&self) -> &[PlantTotals] {
        &self.plants
    }

    /// Plant siting: the unweighted cost, emissions and risk.
    pub fn objectives(&self) -> Option<Objectives> {
        self.objectives
    }

    /// With `seasons`: the figures of each, which hold its routes, trips, days and plants. Their costs are not weighted,
    /// and leave out what is paid once: `opening`, `scale` and the people around plants.
    pub fn seasons(&self) -> &[Report] {
        &self.seasons
    }
}

/// Lists the broken rules, one to a line.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::fault::write_lines(f, &self.violations, 0)
    }
}
