//! The few figures by which a plan is judged.

use agrinet_model::{CAPACITY_TOLERANCE, Problem, SiteId, SourceId};
use serde::Serialize;

use super::{Checked, deliveries, in_each_season, trucks};

/// A plan's key figures, in the problem's units. Those that a problem has no use for are 0.
///
/// With seasons, `trucks` and `trips` are the most in any of them. Distances, hours and amounts count each season by
/// its weight, as the cost does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// In money. It is the objective, except in plant siting, where it is the unweighted cost.
    pub cost: f64,
    /// The number of open sites.
    pub open_sites: usize,
    /// The trucks in use. Without `vehicles`: one for each route, and one for each source that has only full loads.
    pub trucks: usize,
    /// Every trip of a truck, with full loads and repeats.
    pub trips: usize,
    /// What the trucks drive in all.
    pub distance: f64,
    /// The trucks' days with `vehicles`, and otherwise their driving; `None` without trucks or travel times.
    pub hours: Option<f64>,
    /// Where sources deliver themselves: the sum of their distances, one way.
    pub delivery_distance: f64,
    /// Likewise, each distance times its amount: the tonne-km.
    pub haulage: f64,
    /// The supply that goes to a site.
    pub collected: f64,
    /// The supply that does not.
    pub uncollected: f64,
}

impl Totals {
    pub(crate) fn new(problem: &Problem, plan: Checked<'_>) -> Self {
        let report = plan.priced();
        let mut totals = Self {
            cost: report.objectives().map_or(report.objective(), |values| values.cost),
            open_sites: plan.decisions().open.len(),
            ..Self::default()
        };
        if !problem.seasons().is_empty() {
            for (season, own) in problem.seasons().iter().zip(in_each_season(problem, plan, Self::new)) {
                totals.add_season(&own, season.weight());
            }
            return totals;
        }
        let trucks = trucks(problem, plan);
        totals.trucks = trucks.len();
        let mut minutes = 0.0;
        for truck in &trucks {
            totals.trips = truck.trips.iter().fold(totals.trips, |sum, trip| sum.saturating_add(trip.repeats));
            totals.distance += truck.total(|trip| trip.distance);
            minutes += truck.minutes.unwrap_or(0.0);
        }
        let is_timed = trucks.iter().all(|truck| truck.minutes.is_some());
        totals.hours = (is_timed && !trucks.is_empty()).then_some(minutes / 60.0);
        for sent in deliveries(problem, plan) {
            let distance = problem.network().distance(sent.source, sent.site).unwrap_or(0.0);
            totals.delivery_distance += distance;
            totals.haulage += distance * sent.amount;
        }
        totals.collected = report.site_loads().iter().fold(0.0, |sum, load| sum + load);
        totals.uncollected = uncollected(problem, plan).iter().fold(0.0, |sum, (_, amount)| sum + amount);
        totals
    }

    fn add_season(&mut self, season: &Self, weight: f64) {
        let Self {
            cost: _,
            open_sites: _,
            trucks,
            trips,
            distance,
            hours,
            delivery_distance,
            haulage,
            collected,
            uncollected,
        } = *season;
        self.trucks = self.trucks.max(trucks);
        self.trips = self.trips.max(trips);
        self.distance += weight * distance;
        if let Some(hours) = hours {
            *self.hours.get_or_insert(0.0) += weight * hours;
        }
        self.delivery_distance += weight * delivery_distance;
        self.haulage += weight * haulage;
        self.collected += weight * collected;
        self.uncollected += weight * uncollected;
    }

    /// The cost of each unit collected; `None` if nothing is.
    pub fn cost_per_amount(&self) -> Option<f64> {
        (self.collected > 0.0).then(|| self.cost / self.collected)
    }
}

/// Each source that is skipped, or that a broken plan forgets in whole or in part, with what stays there.
pub(crate) fn uncollected(problem: &Problem, plan: Checked<'_>) -> Vec<(SourceId, f64)> {
    let network = problem.network();
    let mut sent: Vec<Option<f64>> = vec![None; network.sources().len()];
    for assignment in &plan.decisions().assignments {
        *sent[assignment.source.index()].get_or_insert(0.0) += assignment.amount;
    }
    let mut left = Vec::new();
    for (source, sent) in network.source_ids().zip(sent) {
        let supply = network.supply(source);
        let rest = supply - sent.unwrap_or(0.0);
        if sent.is_none() || rest > CAPACITY_TOLERANCE * supply {
            left.push((source, rest));
        }
    }
    left
}

/// The lesser of the site's own capacity and that of the design built there.
pub(crate) fn site_capacity(problem: &Problem, plan: Checked<'_>, site: SiteId) -> Option<f64> {
    let record = &problem.network().sites()[site.index()];
    let of_design = plan.decisions().design_at(site).and_then(|design| record.designs[design].capacity);
    record.capacity.into_iter().chain(of_design).reduce(f64::min)
}
