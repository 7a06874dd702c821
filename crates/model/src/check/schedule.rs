//! The times of a truck's day.

use super::{Audit, Call, Rule, TripTimes};
use crate::location_routing::Vehicle;
use crate::quantity::fits;
use crate::{ClockTime, Figure, Place};

/// A duration is a difference of two times, and is uncertain by this share of the later one.
const CLOCK_NOISE: f64 = 1e-13;

/// Loading at a source, or unloading at the site.
struct Task {
    place: Place,
    route: usize,
    /// The minutes of driving since the task before, or since the start of the day.
    drive: f64,
    earliest: f64,
    latest: f64,
    /// Unloading: the source on board that must be delivered first, and by when.
    perishable: Option<(Place, f64)>,
    minutes: f64,
}

impl Task {
    fn deadline(&self) -> f64 {
        self.perishable.map_or(self.latest, |(_, deliver_by)| deliver_by.min(self.latest))
    }
}

/// Does each task as early as it can be done.
fn calls(tasks: &[Task], start: f64) -> Vec<Call> {
    let mut now = start;
    let call = |task: &Task| {
        let arrival = now + task.drive;
        let start = arrival.max(task.earliest);
        now = start + task.minutes;
        Call { arrival, start, end: now }
    };
    tasks.iter().map(call).collect()
}

/// How much later the day can start, so far as that saves waiting and makes nothing later than is allowed: the forward
/// time slack of Savelsbergh (1992).
fn useful_delay(tasks: &[Task], calls: &[Call]) -> f64 {
    let mut waited = 0.0;
    let mut slack = f64::INFINITY;
    for (task, call) in tasks.iter().zip(calls) {
        waited += call.start - call.arrival;
        slack = slack.min(waited + (task.deadline() - call.start).max(0.0));
    }
    slack.min(waited)
}

impl Audit<'_> {
    /// Times the trips of one truck, whose paths are known, and returns the least duration of its day.
    pub(super) fn schedule(&mut self, vehicle: &Vehicle, name: &str, routes: &[usize]) -> f64 {
        let (tasks, way_home) = self.tasks(vehicle, routes);
        let soonest = calls(&tasks, vehicle.earliest);
        for (task, call) in tasks.iter().zip(&soonest) {
            self.punctuality(task, call.start);
        }
        let start = vehicle.earliest + useful_delay(&tasks, &soonest);
        let mut timed = calls(&tasks, start).into_iter();
        let mut end = start;
        for (position, &route) in routes.iter().enumerate() {
            let stops: Vec<Call> = timed.by_ref().take(self.decisions.routes[route].stops.len()).collect();
            let unloading = timed.next().unwrap_or_default();
            let departure = end;
            end = unloading.end + if position + 1 == routes.len() { way_home } else { 0.0 };
            self.report.trips[route].times = Some(TripTimes { departure, stops, unloading, end });
        }

        if let Some(latest) = vehicle.latest.filter(|&latest| !fits(end, latest)) {
            self.broken(Rule::Shift, format!("{name} ends its day {}, its `latest`", late(end, latest)));
        }
        if let Some(limit) = vehicle.max_duration.filter(|&limit| !fits(end - start - CLOCK_NOISE * end, limit)) {
            let [minutes, limit] = [end - start, limit].map(Figure);
            self.broken(Rule::Shift, format!("the day of {name} takes {minutes} minutes, above the limit of {limit}"));
        }
        end - start
    }

    /// The tasks of a day in order, and the minutes of driving after the last.
    fn tasks(&self, vehicle: &Vehicle, routes: &[usize]) -> (Vec<Task>, f64) {
        let network = self.network;
        // A missing road is reported with the distances.
        let minutes = |from: Place, to: Place| network.minutes(from, to).unwrap_or(0.0) / vehicle.speed_factor;
        let mut tasks = Vec::new();
        let mut way_home = 0.0;
        for &route in routes {
            let record = &self.decisions.routes[route];
            let path = &self.report.trips[route].path;
            let mut here = path[0];
            let mut perishable: Option<(Place, f64)> = None;
            for &place in &record.stops {
                let source = &network.sources()[place.index()];
                tasks.push(Task {
                    place,
                    route,
                    drive: minutes(here, place),
                    earliest: source.earliest,
                    latest: source.latest.unwrap_or(f64::INFINITY),
                    perishable: None,
                    minutes: source.service_time,
                });
                if let Some(time) = source.deliver_by.filter(|&time| perishable.is_none_or(|(_, first)| time < first)) {
                    perishable = Some((place, time));
                }
                here = place;
            }
            let site = &network.sites()[record.depot.index()];
            tasks.push(Task {
                place: record.depot,
                route,
                drive: minutes(here, record.depot),
                earliest: site.earliest,
                latest: site.latest.unwrap_or(f64::INFINITY),
                perishable,
                minutes: site.unload_time,
            });
            way_home = minutes(record.depot, path[path.len() - 1]);
        }
        (tasks, way_home)
    }

    fn punctuality(&mut self, task: &Task, start: f64) {
        let route = task.route + 1;
        if !fits(start, task.latest) {
            let work = if matches!(task.place, Place::Source(_)) { "loading" } else { "unloading" };
            let place = self.network.describe(task.place);
            let message = format!("route {route} begins {work} at {place} {}, its `latest`", late(start, task.latest));
            self.broken(Rule::TimeWindow, message);
        }
        if let Some((source, deliver_by)) = task.perishable.filter(|&(_, deliver_by)| !fits(start, deliver_by)) {
            let source = self.network.describe(source);
            let message =
                format!("route {route} begins unloading {}, the `deliver_by` of {source}", late(start, deliver_by));
            self.broken(Rule::DeliverBy, message);
        }
    }
}

fn late(time: f64, limit: f64) -> String {
    format!("at {}, {:.3} minutes after {}", ClockTime(time), Figure(time - limit), ClockTime(limit))
}
