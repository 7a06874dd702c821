//! Changes to the routes of a solution. Between `begin` and `commit` they can be rolled back.

use super::journal::DepotUse;
use super::limits::Limit;
use super::route::{Links, Route, RouteTotals, Visit, day_of};
use super::segment::load::Load;
use super::segment::rules::Rules;
use super::solution::{SKIPPED, Solution, UNROUTED};

impl<R: Rules> Solution<'_, R> {
    /// Depots do not open or close within one change.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.journal.begin(&self.totals, &self.trucks);
    }

    /// The routes of the change in progress, or of the last one.
    #[inline]
    pub(crate) fn changed(&self) -> &[usize] {
        self.journal.changed()
    }

    #[inline]
    pub(crate) fn commit(&mut self) {
        self.journal.commit(&mut self.routes);
    }

    /// Undoes a change, unless it served a client that was unserved before it.
    #[inline]
    pub(crate) fn roll_back(&mut self) {
        if R::HAS_VEHICLES {
            for &client in &self.journal.unskipped {
                self.route_of[client] = SKIPPED;
            }
            self.trucks.clone_from(&self.journal.trucks);
        }
        self.totals = self.journal.roll_back(&mut self.routes, &mut self.route_of, &mut self.depots);
    }

    #[inline]
    fn save(&mut self, route: usize, depot: usize) {
        self.journal.save(route, &mut self.routes[route], depot, &self.depots);
    }

    /// Puts a client at a position of a route.
    #[inline]
    pub(crate) fn insert_at(&mut self, client: usize, route: usize, position: usize) {
        let old = self.routes[route].totals;
        let vehicle = self.routes[route].vehicle();
        let costs = self.costs(vehicle);
        self.save(route, old.depot);
        let own = &mut self.routes[route];
        let before = own.node_before(position);
        let after = own.node(position);
        let (arriving, leaving) = match costs.rows(client) {
            Some((inward, outward)) => (inward[before], outward[after]),
            None => (costs.get(before, client), costs.get(client, after)),
        };
        let replaced = std::mem::replace(&mut own.visits[position].leg, leaving);
        own.visits.insert(position, Visit::new(client, arriving));
        own.rejoin(position, position + 1, self.rules);
        self.route_of[client] = route as u32;
        self.totals.routed += 1;
        let added = self.rate(vehicle) * (arriving + leaving - replaced) + self.instance.surcharge(client, old.depot);
        self.finish(route, RouteTotals { cost: old.cost + added, load: old.load.join(self.load_of(client)), ..old });
    }

    /// Takes `count` consecutive clients off a route, and appends them to `removed`.
    #[inline]
    pub(crate) fn remove(&mut self, route: usize, start: usize, count: usize, removed: &mut Vec<usize>) {
        let own = &self.routes[route];
        let end = start + count;
        let first = removed.len();
        let mut new = own.totals;
        removed.extend(own.visits[start..end].iter().map(|visit| visit.node as usize));
        if count == own.len() {
            return self.set_route(route, new.depot, &[]);
        }
        let bridge = self.costs(own.vehicle()).get(own.node_before(start), own.node(end));
        new.cost +=
            self.rate(own.vehicle()) * (bridge - own.visits[start..=end].iter().map(|visit| visit.leg).sum::<f64>());
        for &client in &removed[first..] {
            new.load = new.load.without(self.load_of(client));
            new.cost -= self.instance.surcharge(client, new.depot);
            self.route_of[client] = UNROUTED;
        }
        self.save(route, new.depot);
        let own = &mut self.routes[route];
        own.visits[end].leg = bridge;
        own.visits.drain(start..end);
        own.rejoin(start, start, self.rules);
        self.totals.routed -= count;
        self.finish(route, new);
    }

    /// Takes a client off its route, if it is on one.
    pub fn remove_client(&mut self, client: usize) {
        self.remove_into(client, &mut Vec::new());
    }

    /// Makes a client unserved and appends it to `removed`, if it is on a route or skipped.
    pub(crate) fn remove_into(&mut self, client: usize, removed: &mut Vec<usize>) {
        if let Some((route, position)) = self.locate(client) {
            self.remove(route, position, 1, removed);
        } else if self.is_skipped(client) {
            self.book_skip(client, -1);
            self.route_of[client] = UNROUTED;
            self.journal.note_unskipped(client);
            removed.push(client);
        }
    }

    /// Leaves an unserved client out. One that must be collected then costs as much as a missing road.
    pub(crate) fn skip(&mut self, client: usize) {
        self.book_skip(client, 1);
        self.route_of[client] = SKIPPED;
    }

    fn book_skip(&mut self, client: usize, sign: i32) {
        let cost = self.instance.vehicles.skip_cost(client);
        self.totals.cost += f64::from(sign) * cost.unwrap_or(self.instance.forbidden);
        self.totals.forbidden += if cost.is_none() { sign } else { 0 };
    }

    /// Replaces the stops of a route, or ends it if there are none. Clients that it drops become unserved, unless another
    /// route has already claimed them. All the trips of its truck go to `depot`.
    pub fn set_route(&mut self, route: usize, depot: usize, clients: &[usize]) {
        let vehicle = self.routes[route].vehicle();
        let day: Vec<usize> =
            if self.routes[route].is_linked() { day_of(&self.routes, route).collect() } else { Vec::new() };
        self.set_stops(route, depot, clients);
        if clients.is_empty() {
            self.routes[route].links = Links::default();
            self.book(route, RouteTotals::none(depot));
            self.arrange(&day.into_iter().filter(|&trip| trip != route).collect::<Vec<_>>(), depot, vehicle);
        } else {
            self.arrange(if day.is_empty() { std::slice::from_ref(&route) } else { &day }, depot, vehicle);
        }
    }

    /// Gives a route's truck another depot and type.
    pub(crate) fn set_truck(&mut self, route: usize, depot: usize, vehicle: usize) {
        if self.routes[route].is_linked() {
            self.arrange(&day_of(&self.routes, route).collect::<Vec<_>>(), depot, vehicle);
        } else {
            self.arrange(&[route], depot, vehicle);
        }
    }

    /// Starts a route in a problem with one fleet.
    pub fn add_route(&mut self, depot: usize, clients: &[usize]) {
        self.add_truck(depot, 0, clients);
    }

    /// Starts a truck's day with one trip.
    pub(crate) fn add_truck(&mut self, depot: usize, vehicle: usize, clients: &[usize]) {
        let route = self.free_slot();
        self.set_stops(route, depot, clients);
        self.arrange(&[route], depot, vehicle);
    }

    /// Adds a trip to the day of a route's truck, just before or after that route.
    pub(crate) fn add_trip(&mut self, beside: usize, is_before: bool, clients: &[usize]) {
        let depot = self.routes[beside].depot();
        let route = self.free_slot();
        let mut day = Vec::new();
        for trip in day_of(&self.routes, beside) {
            if trip != beside {
                day.push(trip);
            } else {
                day.extend(if is_before { [route, trip] } else { [trip, route] });
            }
        }
        self.set_stops(route, depot, clients);
        self.arrange(&day, depot, self.routes[beside].vehicle());
    }

    fn free_slot(&mut self) -> usize {
        self.routes.iter().position(Route::is_empty).unwrap_or_else(|| {
            self.routes.push(Route::default());
            self.routes.len() - 1
        })
    }

    /// Changes what a client puts on its truck. It is not journalled.
    #[inline]
    pub(crate) fn set_load(&mut self, client: usize, load: f64) {
        let old = std::mem::replace(&mut self.loads[client], load);
        if let Some(route) = self.route_of(client) {
            let before = self.routes[route].totals.load.truck;
            let after = before + (load - old);
            self.routes[route].totals.load.truck = after;
            self.totals.note(Limit::Load, self.load_excess(before), self.load_excess(after));
        }
    }

    /// Writes a route's nodes, and leaves its legs and totals to [`arrange`](Self::arrange).
    pub(super) fn set_stops(&mut self, route: usize, depot: usize, clients: &[usize]) {
        self.save(route, depot);
        let own = &mut self.routes[route];
        self.totals.routed = self.totals.routed + clients.len() - own.len();
        self.totals.routes = self.totals.routes + usize::from(!clients.is_empty()) - usize::from(!own.is_empty());
        for client in own.clients() {
            if self.route_of[client] == route as u32 {
                self.route_of[client] = UNROUTED;
            }
        }
        own.visits.clear();
        for &client in clients {
            own.visits.push(Visit::new(client, 0.0));
            self.route_of[client] = route as u32;
        }
        if !clients.is_empty() {
            own.visits.push(Visit::new(self.instance.depot_node(depot), 0.0));
        }
    }

    /// Makes these routes the day of one truck, in this order, and works out all their legs and totals.
    pub(super) fn arrange(&mut self, day: &[usize], depot: usize, vehicle: usize) {
        let costs = self.costs(vehicle);
        let home = self.instance.depot_node(depot);
        let way_home = self.way_home(depot, vehicle);
        for (index, &route) in day.iter().enumerate() {
            self.save(route, depot);
            let is_first = index == 0;
            let next = day.get(index + 1).map(|&slot| slot as u32);
            let mut new =
                RouteTotals { vehicle: vehicle as u32, is_first, load: Load::TRIP, ..self.routes[route].totals };
            new.depot = depot;
            new.cost = 0.0;
            for client in self.routes[route].clients() {
                new.load = new.load.join(self.load_of(client));
                new.cost += self.instance.surcharge(client, depot);
            }
            let mut from = if is_first { self.origin(depot, vehicle) } else { home };
            let tail = self.end_of_day(way_home);
            let own = &mut self.routes[route];
            own.origin = from as u32;
            own.links =
                Links { previous: day[..index].last().map(|&slot| slot as u32), next, head: R::default(), tail };
            let last = own.len();
            own.visits[last].node = home as u32;
            let mut driven = if next.is_none() { way_home.cost } else { 0.0 };
            for visit in &mut own.visits {
                visit.leg = costs.get(from, visit.node as usize);
                driven += visit.leg;
                from = visit.node as usize;
            }
            new.cost += self.trip_cost(vehicle, is_first) + self.rate(vehicle) * driven;
            // The segments depend on the type of truck, which is booked with the totals.
            let old = std::mem::replace(&mut self.routes[route].totals, new);
            self.routes[route].rejoin(0, last, self.rules);
            new.rules = self.routes[route].whole(self.rules);
            self.routes[route].totals = old;
            self.book(route, new);
        }
        if let [first, _, ..] = day {
            self.rejoin_day(*first);
        }
    }

    /// Books a route whose stops have changed, with its new segments.
    #[inline]
    fn finish(&mut self, route: usize, mut new: RouteTotals<R>) {
        if self.routes[route].is_linked() {
            self.book(route, new);
            self.rejoin_day(route);
        } else {
            new.rules = self.routes[route].whole(self.rules);
            self.book(route, new);
        }
    }

    /// Tells each trip of a route's truck what comes before and after it.
    fn rejoin_day(&mut self, route: usize) {
        if !R::is_active(self.rules) {
            return;
        }
        let mut trip = day_of(&self.routes, route).next().unwrap_or(route);
        self.save(trip, self.routes[trip].depot());
        while let Some(next) = self.routes[trip].links.next {
            let head = self.routes[trip].through(self.rules);
            trip = next as usize;
            self.save(trip, self.routes[trip].depot());
            self.routes[trip].links.head = head;
        }
        loop {
            let own = &self.routes[trip];
            let previous = own.links.previous;
            let tail = own.onward(self.rules);
            self.book(trip, RouteTotals { rules: own.whole(self.rules), ..own.totals });
            let Some(previous) = previous else { return };
            trip = previous as usize;
            self.routes[trip].links.tail = tail;
        }
    }

    /// Gives a route new totals, and carries the difference into its depot and the solution's.
    #[inline]
    fn book(&mut self, route: usize, new: RouteTotals<R>) {
        let old = std::mem::replace(&mut self.routes[route].totals, new);
        self.totals.cost += new.cost - old.cost;
        let half = self.instance.forbidden / 2.0;
        self.totals.forbidden += i32::from(new.cost >= half) - i32::from(old.cost >= half);
        self.totals.note(Limit::Load, self.overload(&old, 0.0), self.overload(&new, 0.0));
        for rule in 0..R::COUNT {
            let excess = |totals: &RouteTotals<R>| {
                let counts = totals.is_first || !R::spans_day(rule);
                if counts { totals.rules.excess(rule, totals.vehicle as usize, self.rules) } else { 0.0 }
            };
            let change = [excess(&old), excess(&new)];
            self.totals.note(Limit::Rule(rule), change[0], change[1]);
        }
        if R::HAS_VEHICLES {
            if old.is_first {
                self.trucks[old.vehicle as usize] -= 1;
                self.totals.cost -= old.rules.cost(old.vehicle as usize, self.rules);
            }
            if new.is_first {
                self.trucks[new.vehicle as usize] += 1;
                self.totals.cost += new.rules.cost(new.vehicle as usize, self.rules);
            }
        }
        if old.depot == new.depot {
            let trips = new.load.trips as isize - old.load.trips as isize;
            self.book_depot(new.depot, new.load.supply - old.load.supply, trips);
        } else {
            self.book_depot(old.depot, -old.load.supply, -(old.load.trips as isize));
            self.book_depot(new.depot, new.load.supply, new.load.trips as isize);
        }
    }

    #[inline]
    pub(super) fn book_depot(&mut self, depot: usize, supply: f64, trips: isize) {
        let old = self.depots[depot];
        let new = DepotUse { load: old.load + supply, trips: old.trips.wrapping_add_signed(trips), ..old };
        self.totals.note(Limit::DepotLoad, self.depot_excess(depot, old.load), self.depot_excess(depot, new.load));
        if trips != 0 {
            self.totals.note(Limit::Trips, self.trip_excess(depot, old.trips), self.trip_excess(depot, new.trips));
            self.totals.trips = self.totals.trips.wrapping_add_signed(trips);
        }
        self.depots[depot] = new;
    }
}
