//! The state of a truck part of the way through its day.

use agrinet_model::location_routing::Vehicle;
use agrinet_model::{CAPACITY_TOLERANCE, Site, Source};

fn fits(amount: f64, limit: Option<f64>) -> bool {
    limit.is_none_or(|limit| amount <= limit * (1.0 + CAPACITY_TOLERANCE))
}

/// What one type of truck takes for one road.
#[derive(Clone, Copy, Default)]
pub(super) struct Leg {
    pub(super) cost: f64,
    pub(super) distance: f64,
    pub(super) minutes: f64,
}

/// All that the rest of the day depends on, beside the visits made and the truck's place.
///
/// A day that starts at `t`, no later than `latest_start`, has got this far at `max(t + busy, ready)`.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// Without the hours.
    cost: f64,
    /// Those that are complete.
    pub(super) trips: usize,
    /// Of the present trip, as are the next three.
    load: f64,
    stops: usize,
    length: f64,
    deliver_by: f64,
    busy: f64,
    ready: f64,
    latest_start: f64,
}

impl Label {
    pub(super) fn start(vehicle: &Vehicle) -> Self {
        Self {
            cost: vehicle.fixed_cost,
            trips: 0,
            load: 0.0,
            stops: 0,
            length: 0.0,
            deliver_by: f64::INFINITY,
            busy: 0.0,
            ready: vehicle.earliest,
            latest_start: f64::INFINITY,
        }
    }

    fn duration(&self) -> f64 {
        self.busy.max(self.ready - self.latest_start)
    }

    /// The cost of a day that ends here.
    pub(super) fn day_cost(&self, vehicle: &Vehicle) -> f64 {
        self.cost + vehicle.cost_per_hour * self.duration() / 60.0
    }

    /// Drives a leg, waits for a window and stays; `None` if that breaks a limit, which no later step can mend.
    fn step(mut self, vehicle: &Vehicle, leg: Leg, [opens, closes]: [f64; 2], stay: f64) -> Option<Self> {
        let begins = opens.max(self.ready + leg.minutes);
        self.cost += leg.cost;
        self.length += leg.distance;
        self.latest_start = self.latest_start.min(closes - self.busy - leg.minutes).max(vehicle.earliest);
        self.busy += leg.minutes + stay;
        self.ready = begins + stay;
        // The duration is a difference of times, with their noise.
        let is_sound = fits(begins, Some(closes))
            && fits(self.ready, vehicle.latest)
            && fits(self.duration() - 1e-13 * self.ready, vehicle.max_duration)
            && fits(self.length, vehicle.max_route_length);
        is_sound.then_some(self)
    }

    pub(super) fn load(mut self, vehicle: &Vehicle, leg: Leg, source: &Source, amount: f64) -> Option<Self> {
        self.load += amount;
        self.stops += 1;
        self.length += source.service;
        self.deliver_by = self.deliver_by.min(source.deliver_by.unwrap_or(f64::INFINITY));
        if !fits(self.load, vehicle.capacity) || vehicle.max_stops.is_some_and(|most| self.stops > most) {
            return None;
        }
        let window = [source.earliest, source.latest.unwrap_or(f64::INFINITY)];
        self.step(vehicle, leg, window, source.service_time).filter(|label| fits(label.ready, Some(label.deliver_by)))
    }

    /// The trip's length stays, since the way home may add to it.
    pub(super) fn unload(mut self, vehicle: &Vehicle, leg: Leg, site: &Site) -> Option<Self> {
        self.cost += vehicle.route_cost;
        self.trips += 1;
        let closes = self.deliver_by.min(site.latest.unwrap_or(f64::INFINITY));
        self.step(vehicle, leg, [site.earliest, closes], site.unload_time)
    }

    pub(super) fn drive_home(self, vehicle: &Vehicle, leg: Leg) -> Option<Self> {
        self.step(vehicle, leg, [0.0, f64::INFINITY], 0.0)
    }

    pub(super) fn next_trip(self) -> Self {
        Self { load: 0.0, stops: 0, length: 0.0, deliver_by: f64::INFINITY, ..self }
    }

    /// Whether every way to finish the other's day is open to this one, at no greater cost and with no more trips.
    pub(super) fn dominates(&self, other: &Self, vehicle: &Vehicle) -> bool {
        let duration_matters = vehicle.cost_per_hour > 0.0 || vehicle.max_duration.is_some();
        self.cost <= other.cost
            && self.ready <= other.ready
            && self.trips <= other.trips
            && self.deliver_by >= other.deliver_by
            && (vehicle.capacity.is_none() || self.load <= other.load * (1.0 + 1e-14))
            && (vehicle.max_stops.is_none() || self.stops <= other.stops)
            && (vehicle.max_route_length.is_none() || self.length <= other.length)
            && (!duration_matters || self.busy <= other.busy && self.latest_start >= other.latest_start)
    }
}
