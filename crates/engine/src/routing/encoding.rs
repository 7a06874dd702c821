//! The bare decisions of a solution.

use super::route::{Route, day_of};
use super::segment::rules::Rules;

/// The work of one truck. In a problem with one fleet it is a single route.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Day {
    pub depot: usize,
    pub(crate) vehicle: usize,
    pub clients: Vec<usize>,
    /// The positions in `clients` at which the trips after the first begin.
    later_trips: Vec<usize>,
}

impl Day {
    /// One trip of the first type of truck.
    pub(crate) fn route(depot: usize, clients: Vec<usize>) -> Self {
        Self { depot, vehicle: 0, clients, later_trips: Vec::new() }
    }

    /// No trip yet.
    pub(crate) fn of_truck(depot: usize, vehicle: usize) -> Self {
        Self { depot, vehicle, ..Self::default() }
    }

    pub(crate) fn add_trip(&mut self, clients: impl IntoIterator<Item = usize>) {
        if !self.clients.is_empty() {
            self.later_trips.push(self.clients.len());
        }
        self.clients.extend(clients);
    }

    /// The clients of each trip.
    pub(crate) fn trips(&self) -> impl Iterator<Item = &[usize]> {
        let starts = std::iter::once(0).chain(self.later_trips.iter().copied());
        let ends = self.later_trips.iter().copied().chain([self.clients.len()]);
        starts.zip(ends).map(|(start, end)| &self.clients[start..end])
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Encoding {
    pub(crate) open: Vec<usize>,
    pub days: Vec<Day>,
}

impl Encoding {
    pub(crate) fn of<R: Rules>(open: &[usize], routes: &[Route<R>]) -> Self {
        let mut days = Vec::new();
        for (slot, first) in routes.iter().enumerate().filter(|(_, route)| route.totals.is_first) {
            let mut day = Day::of_truck(first.depot(), first.vehicle());
            for trip in day_of(routes, slot) {
                day.add_trip(routes[trip].clients());
            }
            days.push(day);
        }
        Self { open: open.to_vec(), days }
    }
}
