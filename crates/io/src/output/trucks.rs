//! What each truck does, call by call, with or without `vehicles`.

use std::collections::HashMap;

use agrinet_model::{Call, DirectTrips, Place, Problem, ProblemView, SourceId, TransportView};

use super::{Checked, Drive, drives};

/// The work of one truck. Without `vehicles` a problem names no trucks, so each route is taken as one truck's, and full
/// loads go to the truck that calls at their source, or else to one of their own.
pub(crate) struct TruckWork<'a> {
    /// Such as `tanker 2`, or `Truck 3`.
    pub(crate) name: String,
    /// Its type, in a problem with `vehicles`.
    pub(crate) vehicle: Option<&'a str>,
    pub(crate) capacity: Option<f64>,
    /// In the order driven; never empty.
    pub(crate) trips: Vec<Itinerary>,
    /// Of the whole day by the clock, or else of driving alone; `None` without travel times.
    pub(crate) minutes: Option<f64>,
}

/// A route, or the full loads from one source. Its figures are those of driving it once.
pub(crate) struct Itinerary {
    pub(crate) errand: Errand,
    /// How often it is driven.
    pub(crate) repeats: usize,
    /// Never empty.
    pub(crate) halts: Vec<Halt>,
    pub(crate) load: f64,
    pub(crate) distance: f64,
    pub(crate) driving_minutes: Option<f64>,
}

/// Each is numbered from 1, in the order of the decisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Errand {
    Route(usize),
    FullLoads(usize),
}

pub(crate) struct Halt {
    pub(crate) place: Place,
    pub(crate) task: Task,
    /// When the truck leaves.
    pub(crate) on_board: f64,
    /// From the halt before.
    pub(crate) distance: Option<f64>,
    /// By the clock with `vehicles`, and otherwise in minutes of driving since the trip began.
    pub(crate) time: Option<Call>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Leave,
    Load(f64),
    Unload(f64),
    Park,
}

/// Whether the problem's plans can send out trucks.
pub(crate) fn has_trucks(problem: &Problem) -> bool {
    match problem.view() {
        ProblemView::Clustering(problem) => matches!(problem.transport().view(), TransportView::Tour),
        ProblemView::LocationRouting(_) | ProblemView::StorageNetwork(_) => true,
        ProblemView::PlantSiting(_) => false,
    }
}

/// Whether trucks fetch from the sources. Otherwise the sources deliver.
pub(crate) fn collects_at_sources(problem: &Problem) -> bool {
    has_trucks(problem) && problem.kind().route_roles().1 == "source"
}

pub(crate) fn trucks<'a>(problem: &'a Problem, plan: Checked<'a>) -> Vec<TruckWork<'a>> {
    if problem.vehicles().is_empty() { of_fleet(problem, plan) } else { of_vehicles(problem, plan) }
}

fn of_vehicles<'a>(problem: &'a Problem, plan: Checked<'a>) -> Vec<TruckWork<'a>> {
    let drives: Vec<Drive<'_>> = drives(problem, plan).collect();
    let mut trucks = Vec::new();
    for day in plan.report().days() {
        let vehicle = &problem.vehicles()[day.truck.vehicle.index()];
        trucks.push(TruckWork {
            name: format!("{} {}", vehicle.id, day.truck.number),
            vehicle: Some(&vehicle.id),
            capacity: vehicle.capacity,
            trips: day.routes.iter().map(|&route| Itinerary::of_route(problem, plan, &drives[route])).collect(),
            minutes: day.minutes,
        });
    }
    trucks
}

fn of_fleet<'a>(problem: &'a Problem, plan: Checked<'a>) -> Vec<TruckWork<'a>> {
    let capacity = problem.fleet().and_then(|fleet| fleet.capacity);
    let mut work: Vec<Vec<Itinerary>> = Vec::new();
    let mut caller: HashMap<Place, usize> = HashMap::new();
    for drive in drives(problem, plan) {
        caller.extend(drive.route.stops.iter().map(|&stop| (stop, work.len())));
        work.push(vec![Itinerary::of_route(problem, plan, &drive)]);
    }
    for (number, direct) in (1..).zip(&plan.decisions().direct_trips).filter(|(_, direct)| direct.trips > 0) {
        let trip = Itinerary::of_full_loads(problem, number, direct, capacity.unwrap_or(0.0));
        match caller.get(&direct.source.into()) {
            Some(&truck) => work[truck].push(trip),
            None => work.push(vec![trip]),
        }
    }
    let truck = |(number, trips): (usize, Vec<Itinerary>)| {
        let minutes = trips.iter().map(|trip| Some(trip.driving_minutes? * trip.repeats as f64)).sum();
        TruckWork { name: format!("Truck {number}"), vehicle: None, capacity, trips, minutes }
    };
    (1..).zip(work).map(truck).collect()
}

impl TruckWork<'_> {
    /// The sum of a figure over every trip, each as often as it is driven.
    pub(crate) fn total(&self, figure: impl Fn(&Itinerary) -> f64) -> f64 {
        self.trips.iter().map(|trip| figure(trip) * trip.repeats as f64).sum()
    }

    /// Whether its times are times of day.
    pub(crate) fn has_clock(&self) -> bool {
        self.vehicle.is_some() && self.minutes.is_some()
    }
}

impl Itinerary {
    fn of_route(problem: &Problem, plan: Checked<'_>, drive: &Drive<'_>) -> Self {
        let route = drive.route;
        let mut tasks = Vec::new();
        if !drive.starts_at_a_stop() {
            tasks.push((drive.path[0], Task::Leave));
        }
        for (position, &stop) in route.stops.iter().enumerate() {
            let amount = match &drive.duty {
                Some(duty) => duty.trip.amounts[position],
                None => waiting_at(problem, plan, stop) / drive.totals.drives as f64,
            };
            tasks.push((stop, Task::Load(amount)));
        }
        let load = drive.totals.load / drive.totals.drives as f64;
        tasks.push((route.depot, Task::Unload(load)));
        if let Some(&garage @ Place::Garage(_)) = drive.path.last() {
            tasks.push((garage, Task::Park));
        }

        let mut halts = halts(problem, &tasks);
        if let Some(times) = drive.times() {
            let departure = (!drive.starts_at_a_stop()).then(|| instant(times.departure));
            let calls = times.stops.iter().copied().chain([times.unloading, instant(times.end)]);
            for (halt, call) in halts.iter_mut().zip(departure.into_iter().chain(calls)) {
                halt.time = Some(call);
            }
        }
        Self {
            errand: Errand::Route(drive.number),
            repeats: drive.totals.drives,
            halts,
            load,
            distance: drive.totals.distance,
            driving_minutes: drive.minutes,
        }
    }

    fn of_full_loads(problem: &Problem, number: usize, direct: &DirectTrips, load: f64) -> Self {
        let site = direct.site.into();
        let tasks = [(site, Task::Leave), (direct.source.into(), Task::Load(load)), (site, Task::Unload(load))];
        let halts = halts(problem, &tasks);
        Self {
            errand: Errand::FullLoads(number),
            repeats: direct.trips,
            load,
            distance: halts.iter().filter_map(|halt| halt.distance).sum(),
            driving_minutes: halts[2].time.map(|call| call.end),
            halts,
        }
    }

    /// The halts at which it loads.
    pub(crate) fn stops(&self) -> impl Iterator<Item = &Halt> {
        self.halts.iter().filter(|halt| matches!(halt.task, Task::Load(_)))
    }

    pub(crate) fn unloads_at(&self) -> Option<Place> {
        self.halts.iter().find(|halt| matches!(halt.task, Task::Unload(_))).map(|halt| halt.place)
    }

    /// When it sets out and when it is done.
    pub(crate) fn span(&self) -> Option<[f64; 2]> {
        Some([self.halts.first()?.time?.arrival, self.halts.last()?.time?.end])
    }

    /// Every place in the order driven.
    pub(crate) fn path(&self) -> Vec<Place> {
        self.halts.iter().map(|halt| halt.place).collect()
    }
}

/// What a fleet's route picks up at a stop, over all its repeats.
fn waiting_at(problem: &Problem, plan: Checked<'_>, stop: Place) -> f64 {
    let source = SourceId::new(stop.index());
    match problem.view() {
        ProblemView::StorageNetwork(_) => plan.report().site_loads()[stop.index()],
        ProblemView::LocationRouting(routing) => routing.pickup(source).remainder.unwrap_or(0.0),
        ProblemView::Clustering(_) | ProblemView::PlantSiting(_) => problem.network().supply(source),
    }
}

fn instant(minutes: f64) -> Call {
    let mut call = Call::default();
    call.arrival = minutes;
    call.start = minutes;
    call.end = minutes;
    call
}

fn halts(problem: &Problem, tasks: &[(Place, Task)]) -> Vec<Halt> {
    let network = problem.network();
    let mut halts: Vec<Halt> = Vec::with_capacity(tasks.len());
    let mut on_board = 0.0;
    let mut driven = network.has_times().then_some(0.0);
    for &(place, task) in tasks {
        let mut distance = None;
        if let Some(before) = halts.last() {
            distance = network.distance(before.place, place);
            driven = driven.zip(network.minutes(before.place, place)).map(|(so_far, leg)| so_far + leg);
        }
        on_board = if let Task::Load(amount) = task { on_board + amount } else { 0.0 };
        halts.push(Halt { place, task, on_board, distance, time: driven.map(instant) });
    }
    halts
}
