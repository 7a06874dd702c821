//! Opening and closing the depots of a solution, and rebuilding it. None of this can be rolled back.

use super::encoding::{Day, Encoding};
use super::route::{Route, RouteTotals};
use super::segment::rules::Rules;
use super::solution::{HOSTED, Solution, UNROUTED};

impl<R: Rules> Solution<'_, R> {
    pub fn open_depot(&mut self, depot: usize) {
        self.switch(depot, true);
    }

    /// Its routes must then go to other depots, and its host be routed.
    pub fn close_depot(&mut self, depot: usize) {
        self.switch(depot, false);
    }

    fn switch(&mut self, depot: usize, is_open: bool) {
        if self.depots[depot].is_open == is_open {
            return;
        }
        let record = self.instance.depots[depot];
        if let Some(host) = record.host {
            self.set_hosted(host, false);
        }
        self.depots[depot].is_open = is_open;
        self.totals.cost += if is_open { record.opening_cost } else { -record.opening_cost };
        match self.open.binary_search(&depot) {
            Ok(slot) => _ = self.open.remove(slot),
            Err(slot) => self.open.insert(slot, depot),
        }
        if let Some(host) = record.host {
            self.set_hosted(host, true);
        }
    }

    /// Books a client into or out of its host depot, if it has one.
    fn set_hosted(&mut self, client: usize, is_hosted: bool) {
        let Some(depot) = self.host_depot(client) else { return };
        for piece in self.instance.vehicles.pieces_of(client) {
            let supply = self.instance.clients[piece].supply;
            self.remove_client(piece);
            self.route_of[piece] = if is_hosted { HOSTED } else { UNROUTED };
            self.book_depot(depot, if is_hosted { supply } else { -supply }, 0);
        }
    }

    /// Closes the depots that serve nobody, as far as the rules allow, dearest first.
    pub fn close_idle_depots(&mut self) {
        let records = &self.instance.depots;
        let is_idle = |&depot: &usize| {
            self.depots[depot].trips == 0
                && !records[depot].is_required
                && records[depot].host.is_none_or(|host| self.host_depot(host) != Some(depot))
        };
        let mut idle: Vec<usize> = self.open.iter().copied().filter(is_idle).collect();
        idle.sort_by(|&a, &b| records[b].opening_cost.total_cmp(&records[a].opening_cost));
        idle.truncate(self.open.len().saturating_sub(self.instance.open_depots.min));
        for depot in idle {
            self.close_depot(depot);
        }
    }

    /// Starts afresh from an encoding, with the same loads and weights. Second mentions of a client, hosted clients, routes
    /// from closed depots, and whatever breaks a rule on types of truck or on pieces are left out. Nobody is skipped.
    pub fn rebuild(&mut self, encoding: &Encoding) {
        let loads = std::mem::take(&mut self.loads);
        *self = Self { loads, weights: self.weights, ..Self::new(self.instance, self.rules) };
        for &depot in &encoding.open {
            self.open_depot(depot);
        }
        for day in &encoding.days {
            if self.is_open(day.depot) {
                self.add_day(day);
            }
        }
    }

    fn add_day(&mut self, day: &Day) {
        let vehicles = &self.instance.vehicles;
        let mut most_trips = 1;
        if R::HAS_VEHICLES {
            let vehicle = &vehicles.types[day.vehicle];
            most_trips = if vehicle.works_for(day.depot) && self.has_free(day.vehicle) { vehicle.max_trips } else { 0 };
        }
        let first = self.routes.len();
        let mut own = Vec::new();
        for trip in day.trips().take(most_trips) {
            let route = self.routes.len();
            self.routes.push(Route { totals: RouteTotals::none(day.depot), ..Route::default() });
            own.clear();
            for &client in trip {
                let may_join = !R::HAS_VEHICLES
                    || vehicles.reaches(day.vehicle, client)
                        && self.bound_depot(client).is_none_or(|depot| depot == day.depot);
                if self.is_unserved(client) && may_join {
                    self.route_of[client] = route as u32;
                    own.push(client);
                }
            }
            self.set_stops(route, day.depot, &own);
        }
        let trips: Vec<usize> = (first..self.routes.len()).filter(|&route| !self.routes[route].is_empty()).collect();
        self.arrange(&trips, day.depot, day.vehicle);
    }
}
