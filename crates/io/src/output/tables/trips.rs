//! The planner's sheets of trips and of trucks.

use agrinet_model::{Plan, Problem};

use super::places::{Cells, cell, clock, fullness, position};
use super::{Headings, rounded};
use crate::output::{Errand, Itinerary, Task, TruckWork, trucks};

/// Beyond this many, the full loads of a source are listed once, with their number.
const MAX_FULL_LOADS: usize = 5_000;

pub(super) struct Trip<'a> {
    pub(super) truck: &'a TruckWork<'a>,
    pub(super) itinerary: &'a Itinerary,
    /// A route's own; the full loads count on after the routes.
    pub(super) number: usize,
    pub(super) drives: usize,
}

impl Trip<'_> {
    pub(super) fn kind(&self) -> &'static str {
        match self.itinerary.errand {
            Errand::Route(_) => "route",
            Errand::FullLoads(_) => "full load",
        }
    }
}

/// Truck by truck, in the order driven.
pub(super) fn numbered_trips<'a>(trucks: &'a [TruckWork<'a>], plan: &Plan) -> Vec<Trip<'a>> {
    let full_loads =
        plan.decisions().direct_trips.iter().fold(0, |sum: usize, direct| sum.saturating_add(direct.trips));
    let mut last = plan.decisions().routes.len();
    let mut trips = Vec::new();
    for truck in trucks {
        for itinerary in &truck.trips {
            if let Errand::Route(number) = itinerary.errand {
                trips.push(Trip { truck, itinerary, number, drives: itinerary.repeats });
                continue;
            }
            let drives = if full_loads > MAX_FULL_LOADS { itinerary.repeats } else { 1 };
            for _ in 0..itinerary.repeats / drives {
                last += 1;
                trips.push(Trip { truck, itinerary, number: last, drives });
            }
        }
    }
    trips
}

/// A row for each place at which a truck halts.
pub(super) fn halts(problem: &Problem, plan: &Plan) -> Vec<Cells> {
    let network = problem.network();
    let headings = Headings::of(problem);
    let trucks = trucks(problem, plan.into());
    let trips = numbered_trips(&trucks, plan);
    let has_repeats = trips.iter().any(|trip| trip.drives > 1);
    let mut rows = Vec::new();
    for trip in &trips {
        let mut stops = 1_usize..;
        for halt in &trip.itinerary.halts {
            let (task, loaded, stop) = match halt.task {
                Task::Leave => ("leave", None, None),
                Task::Load(amount) if trip.kind() == "route" => ("load", Some(amount), stops.next()),
                Task::Load(amount) => ("full load", Some(amount), stops.next()),
                Task::Unload(_) => ("unload", None, None),
                Task::Park => ("park", None, None),
            };
            let time = halt.time.filter(|_| trip.truck.has_clock());
            let driven = halt.time.filter(|_| !trip.truck.has_clock());
            let mut row = vec![
                cell("Truck", trip.truck.name.as_str()),
                cell("Trip", trip.number),
                cell("Times driven", has_repeats.then_some(trip.drives)),
                cell("Stop", stop),
                cell("Place", network.id(halt.place)),
                cell("Task", task),
                headings.amount("Loaded", loaded),
                headings.amount("On board", halt.on_board),
                headings.distance("Distance", halt.distance),
                clock("Arrival", time.filter(|_| halt.task != Task::Leave).map(|call| call.arrival)),
                clock("Departure", time.filter(|_| halt.task != Task::Park).map(|call| call.end)),
                cell("Driving so far (min)", driven.map(|call| call.arrival.round())),
            ];
            row.extend(position(network, halt.place));
            rows.push(row);
        }
    }
    rows
}

/// A row for each truck.
pub(super) fn days(problem: &Problem, plan: &Plan) -> Vec<Cells> {
    let headings = Headings::of(problem);
    let row = |(index, truck): (usize, &TruckWork<'_>)| {
        let halts = || truck.trips.iter().flat_map(|trip| &trip.halts);
        let base = halts().find(|halt| matches!(halt.task, Task::Unload(_)));
        let times = || halts().filter_map(|halt| halt.time).filter(|_| truck.has_clock());
        let trips = truck.total(|_| 1.0);
        let load = truck.total(|trip| trip.load);
        vec![
            cell("Truck", truck.name.as_str()),
            cell("Unloads at", base.map(|halt| problem.network().id(halt.place))),
            cell("Trips", trips),
            cell("Stops", truck.total(|trip| trip.stops().count() as f64)),
            headings.amount("Collected", load),
            fullness(load, truck.capacity.map(|capacity| capacity * trips)),
            headings.distance("Distance", truck.total(|trip| trip.distance)),
            headings.money("Cost", plan.report().days().get(index).map(|day| day.cost)),
            clock("Start", times().next().map(|call| call.arrival)),
            clock("End", times().next_back().map(|call| call.end)),
            cell("Hours", truck.minutes.map(|minutes| rounded(minutes / 60.0))),
        ]
    };
    trucks(problem, plan.into()).iter().enumerate().map(row).collect()
}
