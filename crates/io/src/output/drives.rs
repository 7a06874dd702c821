//! Each route as it is driven, with or without `vehicles`.

use std::collections::BTreeSet;

use agrinet_model::location_routing::Vehicle;
use agrinet_model::{Assignment, ClockTime, Place, Problem, Route, RouteTotals, Trip, TripTimes};

use super::{Checked, collects_at_sources};

pub(crate) struct Drive<'a> {
    /// Its place among the plan's routes, from 1.
    pub(crate) number: usize,
    pub(crate) route: &'a Route,
    pub(crate) totals: RouteTotals,
    /// Every place in the order driven.
    pub(crate) path: Vec<Place>,
    /// Of driving alone, if the problem has travel times.
    pub(crate) minutes: Option<f64>,
    pub(crate) duty: Option<Duty<'a>>,
}

/// What a route has in a problem with `vehicles`.
pub(crate) struct Duty<'a> {
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) truck: usize,
    pub(crate) trip: &'a Trip,
}

pub(crate) fn drives<'a>(
    problem: &'a Problem,
    plan: impl Into<Checked<'a>>,
) -> impl ExactSizeIterator<Item = Drive<'a>> {
    let plan: Checked<'a> = plan.into();
    let network = problem.network();
    plan.decisions().routes.iter().enumerate().map(move |(index, route)| {
        let duty = route.truck.map(|truck| Duty {
            vehicle: &problem.vehicles()[truck.vehicle.index()],
            truck: truck.number,
            trip: &plan.report().trips()[index],
        });
        let path: Vec<Place> = match &duty {
            Some(duty) => duty.trip.path.clone(),
            None => std::iter::once(route.depot).chain(route.legs().map(|leg| leg.1)).collect(),
        };
        let speed_factor = duty.as_ref().map_or(1.0, |duty| duty.vehicle.speed_factor);
        let minutes: Option<f64> = path.windows(2).map(|leg| network.minutes(leg[0], leg[1])).sum();
        let minutes = minutes.map(|minutes| minutes / speed_factor);
        let totals = plan.report().routes()[index];
        Drive { number: index + 1, route, totals, path, minutes, duty }
    })
}

impl<'a> Drive<'a> {
    pub(crate) fn times(&self) -> Option<&'a TripTimes> {
        self.duty.as_ref()?.trip.times.as_ref()
    }

    /// As the first trip of a hired truck does.
    pub(crate) fn starts_at_a_stop(&self) -> bool {
        matches!(self.path[0], Place::Source(_))
    }

    pub(crate) fn legs(&self) -> Vec<[Place; 2]> {
        self.path.windows(2).map(|leg| [leg[0], leg[1]]).collect()
    }

    /// Who drives it and when, such as `tanker 2, 05:10–07:45`.
    pub(crate) fn duty_words(&self) -> Option<String> {
        let duty = self.duty.as_ref()?;
        let hours = self.times().map(|times| format!(", {}–{}", ClockTime(times.departure), ClockTime(times.end)));
        Some(format!("{} {}{}", duty.vehicle.id, duty.truck, hours.unwrap_or_default()))
    }
}

/// The assignments that sources carry out themselves, rather than a route.
pub(crate) fn deliveries<'a>(problem: &Problem, plan: Checked<'a>) -> &'a [Assignment] {
    if collects_at_sources(problem) { &[] } else { &plan.decisions().assignments }
}

/// The garages from which a truck sets out.
pub(crate) fn used_garages(plan: Checked<'_>) -> BTreeSet<Place> {
    let starts = plan.report().trips().iter().map(|trip| trip.path[0]);
    starts.filter(|start| matches!(start, Place::Garage(_))).collect()
}
