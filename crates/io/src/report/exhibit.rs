//! One plan with all that its map, lists and sheets have in common.

use agrinet_model::{ClockTime, Problem};

use crate::output::{Breaches, Checked, Errand, Itinerary, Labels, TruckWork, counted, driving_time, trucks};

pub(super) struct Exhibit<'a> {
    pub(super) problem: &'a Problem,
    pub(super) plan: Checked<'a>,
    pub(super) labels: Labels,
    pub(super) trucks: Vec<TruckWork<'a>>,
    pub(super) breaches: Breaches<'a>,
}

impl<'a> Exhibit<'a> {
    pub(super) fn new(problem: &'a Problem, plan: Checked<'a>) -> Self {
        let labels = Labels::of_problem(problem);
        Self { problem, plan, labels, trucks: trucks(problem, plan), breaches: Breaches::new(problem, plan) }
    }

    /// Every trip, with the index of its truck.
    pub(super) fn trips(&self) -> impl Iterator<Item = (usize, &Itinerary)> {
        self.trucks.iter().enumerate().flat_map(|(index, truck)| truck.trips.iter().map(move |trip| (index, trip)))
    }

    /// Who drives it and when, such as `tanker 2, 05:10–07:45`.
    pub(super) fn duty(&self, truck: usize, trip: &Itinerary) -> String {
        let truck = &self.trucks[truck];
        match trip.span().filter(|_| truck.has_clock()) {
            Some([start, end]) => format!("{}, {}–{}", truck.name, ClockTime(start), ClockTime(end)),
            None => truck.name.clone(),
        }
    }

    /// Such as `5 stops, 15 of 20 t (75%), 40 km`.
    pub(super) fn facts(&self, truck: usize, trip: &Itinerary) -> String {
        let repeats =
            if trip.repeats > 1 { format!("{}, each: ", counted(trip.repeats, "time")) } else { String::new() };
        format!(
            "{repeats}{}, {}, {}{}",
            counted(trip.stops().count(), "stop"),
            self.fullness(trip.load, self.trucks[truck].capacity),
            self.labels.distance(trip.distance),
            driving_time(trip.driving_minutes.filter(|_| !self.trucks[truck].has_clock()))
        )
    }

    pub(super) fn fullness(&self, load: f64, capacity: Option<f64>) -> String {
        let share = self.labels.share(load, capacity);
        match capacity.filter(|&capacity| capacity > 0.0) {
            Some(capacity) => format!("{share} ({:.0}%)", 100.0 * load / capacity),
            None => share,
        }
    }
}

impl Errand {
    /// What stands for it on the map, and names it to the page's script.
    pub(super) fn tag(self) -> String {
        match self {
            Self::Route(number) => number.to_string(),
            Self::FullLoads(number) => format!("F{number}"),
        }
    }

    pub(super) fn title(self) -> String {
        match self {
            Self::Route(number) => format!("Route {number}"),
            Self::FullLoads(number) => format!("Full loads F{number}"),
        }
    }
}
