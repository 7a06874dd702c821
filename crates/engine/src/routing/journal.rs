//! The sums over a whole solution, and the record that undoes a change to it.

use super::limits::{Limit, PerLimit};
use super::route::Route;
use super::segment::rules::Rules;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DepotUse {
    pub(crate) is_open: bool,
    pub(crate) load: f64,
    pub(crate) trips: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) cost: f64,
    /// By how much each limit is exceeded, apart from the limits on all trips together.
    pub(super) excess: PerLimit<f64>,
    /// How many routes or depots exceed it: unlike a sum of floats, this returns to exactly 0.
    pub(super) breaches: PerLimit<i32>,
    /// The routes that use a missing road or a forbidden depot, and the clients that are skipped but may not be.
    pub(crate) forbidden: i32,
    pub(crate) trips: usize,
    pub(crate) routes: usize,
    /// The clients on routes.
    pub(crate) routed: usize,
}

impl Totals {
    /// Books the change in one route's or depot's excess.
    #[inline]
    pub(super) fn note(&mut self, limit: Limit, before: f64, after: f64) {
        if before == after {
            return;
        }
        self.breaches[limit] += i32::from(after > 0.0) - i32::from(before > 0.0);
        // Under a heavy weight, what rounding leaves of the sum would pass for a gain.
        self.excess[limit] = if self.breaches[limit] == 0 { 0.0 } else { self.excess[limit] + (after - before) };
    }
}

#[derive(Default)]
pub(super) struct Journal<R> {
    is_recording: bool,
    /// The routes that have changed, and what they were; `copies` keeps its buffers beyond that.
    slots: Vec<usize>,
    copies: Vec<Route<R>>,
    depots: Vec<(usize, DepotUse)>,
    totals: Totals,
    /// With `vehicles`: how many of each type were in use, and the skipped clients that were taken back.
    pub(super) trucks: Vec<usize>,
    pub(super) unskipped: Vec<usize>,
}

impl<R: Rules> Journal<R> {
    #[inline]
    pub(super) fn begin(&mut self, totals: &Totals, trucks: &[usize]) {
        if R::HAS_VEHICLES {
            trucks.clone_into(&mut self.trucks);
            self.unskipped.clear();
        }
        self.is_recording = true;
        self.totals = *totals;
        self.slots.clear();
        self.depots.clear();
    }

    pub(super) fn note_unskipped(&mut self, client: usize) {
        if self.is_recording {
            self.unskipped.push(client);
        }
    }

    /// Call before changing the route in a slot, with the depot that it will have.
    #[inline]
    pub(super) fn save(&mut self, slot: usize, route: &mut Route<R>, depot: usize, depots: &[DepotUse]) {
        if !self.is_recording {
            return;
        }
        if !route.is_saved {
            if self.copies.len() == self.slots.len() {
                self.copies.push(Route::default());
            }
            self.copies[self.slots.len()].clone_from(route);
            self.slots.push(slot);
            self.depots.push((route.depot(), depots[route.depot()]));
            route.is_saved = true;
        }
        if depot != route.depot() {
            self.depots.push((depot, depots[depot]));
        }
    }

    #[inline]
    pub(super) fn changed(&self) -> &[usize] {
        &self.slots
    }

    #[inline]
    pub(super) fn commit(&mut self, routes: &mut [Route<R>]) {
        self.is_recording = false;
        for &slot in &self.slots {
            routes[slot].is_saved = false;
        }
    }

    /// Puts the saved routes and depots back, and returns the totals that go with them.
    #[inline]
    pub(super) fn roll_back(
        &mut self,
        routes: &mut [Route<R>],
        route_of: &mut [u32],
        depots: &mut [DepotUse],
    ) -> Totals {
        self.is_recording = false;
        for (&slot, copy) in self.slots.iter().zip(&mut self.copies) {
            for client in copy.clients() {
                route_of[client] = slot as u32;
            }
            std::mem::swap(&mut routes[slot], copy);
        }
        for &(depot, old) in self.depots.iter().rev() {
            depots[depot] = old;
        }
        self.totals
    }
}
