//! Taking clients off routes, and finding and making their cheapest insertions.

use agrinet_metaheuristics::Stream;

use super::Tours;
use super::tours::{DEPOT_LOAD, LENGTH, LOAD, TRIPS, Tally, UNROUTED, Visit};

/// The chance of passing over a position that would be the best so far.
const BLINK: f64 = 0.02;

/// A place for a client, and what it adds to the penalised cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Insertion {
    pub(crate) price: f64,
    /// The part of the price that is penalties on loads and trips.
    pub(crate) penalty: f64,
    /// `None` for a new route.
    pub(crate) route: Option<usize>,
    /// The position that the client takes; for a new route, the depot.
    pub(crate) position: usize,
}

impl Insertion {
    pub(crate) const NONE: Self = Self { price: f64::INFINITY, penalty: f64::INFINITY, route: None, position: 0 };

    /// An insertion that was chosen without a price.
    pub(crate) fn at(route: Option<usize>, position: usize) -> Self {
        Self { route, position, ..Self::NONE }
    }
}

impl Tours<'_> {
    /// The penalties for adding a client's supply and this many trips to a depot.
    #[inline]
    pub(super) fn depot_penalty(&self, depot: usize, supply: f64, trips: usize) -> f64 {
        let own = self.depots[depot];
        let mut penalty = self.weights[DEPOT_LOAD]
            * (self.depot_excess(depot, own.load + supply) - self.depot_excess(depot, own.load));
        if trips > 0 {
            let most = self.instance.depots[depot].max_trips;
            let over = ((own.trips + trips).saturating_sub(most) - own.trips.saturating_sub(most)) as f64;
            penalty += self.weights[TRIPS]
                * (over + self.fleet_excess(self.totals.trips + trips) - self.fleet_excess(self.totals.trips));
        }
        penalty
    }

    /// The length that a client adds between two nodes.
    #[inline]
    fn detour_length(&self, client: usize, before: usize, after: usize) -> f64 {
        let Some(lengths) = &self.instance.lengths else { return 0.0 };
        lengths.get(before, client) + lengths.get(client, after) - lengths.get(before, after)
            + self.instance.clients[client].service
    }

    /// Improves `best` with the positions in one route. With a stream, a few are passed over.
    #[inline(always)]
    pub(crate) fn try_route(&self, client: usize, route: usize, best: &mut Insertion, blinks: Option<&mut Stream>) {
        // Most routes are too full, so this test is inlined into the loops over routes and the scan is not.
        let own = &self.routes[route];
        let penalty = self.weights[LOAD]
            * (self.load_excess(own.tally.load + self.loads[client]) - self.load_excess(own.tally.load));
        if (penalty < best.price || !self.instance.is_monotone) && !own.is_empty() {
            self.scan_route(client, route, penalty, best, blinks);
        }
    }

    #[inline(never)]
    fn scan_route(
        &self,
        client: usize,
        route: usize,
        overload: f64,
        best: &mut Insertion,
        mut blinks: Option<&mut Stream>,
    ) {
        let (instance, own) = (self.instance, &self.routes[route]);
        let penalty = overload
            + self.depot_penalty(own.tally.depot, instance.clients[client].supply, instance.clients[client].trips);
        let fixed = penalty + instance.surcharge(client, own.tally.depot);
        // The largest detour that would still be the best.
        let limit = best.price - fixed;
        if limit <= 0.0 && instance.is_monotone {
            return;
        }
        let mut blinks = || blinks.as_mut().is_some_and(|stream| stream.chance(BLINK));
        let (home, mut skipped) = (instance.depot_node(own.tally.depot), None);
        // The least detour is nearly always the answer. Only a blink or a limit on length calls for a second look.
        if let Some(rows) = instance.costs.rows(client) {
            let (position, detour) = least_detour(&own.visits, home, rows);
            if detour >= limit {
                return;
            } else if blinks() {
                skipped = Some(position);
            } else if self.length_penalty(client, route, position) == 0.0 {
                *best = Insertion { price: fixed + detour, penalty, route: Some(route), position };
                return;
            }
        }
        let mut arriving = instance.costs.get(home, client);
        for (position, visit) in own.visits.iter().enumerate() {
            let leaving = instance.costs.get(client, visit.node as usize);
            let price = fixed + (arriving + leaving - visit.leg);
            if price < best.price && skipped != Some(position) {
                let price = price + self.length_penalty(client, route, position);
                if price < best.price && !blinks() {
                    *best = Insertion { price, penalty, route: Some(route), position };
                }
            }
            arriving =
                if instance.costs.is_symmetric { leaving } else { instance.costs.get(visit.node as usize, client) };
        }
    }

    /// What a client at this position adds to the penalty on the route's length.
    #[inline]
    fn length_penalty(&self, client: usize, route: usize, position: usize) -> f64 {
        if self.instance.lengths.is_none() {
            return 0.0;
        }
        let own = &self.routes[route];
        let length = own.tally.length + self.detour_length(client, own.node_before(position), own.node(position));
        self.weights[LENGTH] * (self.length_excess(length) - self.length_excess(own.tally.length))
    }

    /// Improves `best` with a new route from one depot, whose cost is `trip`.
    #[inline]
    pub(crate) fn try_depot(&self, client: usize, depot: usize, trip: f64, best: &mut Insertion) {
        let (own, home) = (self.instance.clients[client], self.instance.depot_node(depot));
        let penalty = self.depot_penalty(depot, own.supply, 1 + own.trips)
            + self.weights[LOAD] * self.load_excess(self.loads[client])
            + self.weights[LENGTH] * self.length_excess(self.detour_length(client, home, home));
        if trip + penalty < best.price {
            *best = Insertion { price: trip + penalty, penalty, route: None, position: depot };
        }
    }

    /// Improves `best` with a new route from any of the client's near depots that are open.
    #[inline]
    pub(super) fn try_near_depots(&self, client: usize, best: &mut Insertion) {
        let reward = if self.totals.trips < self.instance.trucks.trips.min { self.weights[TRIPS] } else { 0.0 };
        for &(trip, depot) in &self.instance.near_depots[client] {
            if trip - reward >= best.price {
                return;
            } else if self.depots[depot as usize].is_open {
                self.try_depot(client, depot as usize, trip, best);
            }
        }
        if best.penalty > 0.0 && self.instance.near_depots[client].len() < self.depots.len() {
            self.open
                .iter()
                .for_each(|&depot| self.try_depot(client, depot, self.instance.own_trip(client, depot), best));
        }
    }

    /// The cheapest insertion of all.
    pub(crate) fn best_insertion(&self, client: usize) -> Insertion {
        let mut best = Insertion::NONE;
        (0..self.routes.len()).for_each(|route| self.try_route(client, route, &mut best, None));
        self.open
            .iter()
            .for_each(|&depot| self.try_depot(client, depot, self.instance.own_trip(client, depot), &mut best));
        best
    }

    #[inline]
    pub(crate) fn insert(&mut self, client: usize, Insertion { route, position, .. }: Insertion) {
        let Some(route) = route else {
            let route = self.free_slot();
            return self.set_route(route, position, &[client]);
        };
        let (instance, old) = (self.instance, self.routes[route].tally);
        self.save(route, old.depot);
        let (before, after) = (self.routes[route].node_before(position), self.routes[route].node(position));
        let (arriving, leaving) = match instance.costs.rows(client) {
            Some((inward, outward)) => (inward[before], outward[after]),
            None => (instance.costs.get(before, client), instance.costs.get(client, after)),
        };
        let visits = &mut self.routes[route].visits;
        let replaced = std::mem::replace(&mut visits[position].leg, leaving);
        visits.insert(position, Visit { node: client as u32, leg: arriving });
        self.route_of[client] = route as u32;
        self.totals.routed += 1;
        let new = Tally {
            depot: old.depot,
            load: old.load + self.loads[client],
            supply: old.supply + instance.clients[client].supply,
            cost: old.cost + (arriving + leaving - replaced + instance.surcharge(client, old.depot)),
            length: old.length + self.detour_length(client, before, after),
            trips: old.trips + instance.clients[client].trips,
        };
        self.retally(route, new);
    }

    /// Takes `count` consecutive clients off a route, and appends them to `removed`.
    #[inline]
    pub(crate) fn remove(&mut self, route: usize, start: usize, count: usize, removed: &mut Vec<usize>) {
        let (instance, own) = (self.instance, &self.routes[route]);
        let (mut tally, first) = (own.tally, removed.len());
        removed.extend(own.visits[start..start + count].iter().map(|visit| visit.node as usize));
        if count == own.len() {
            return self.set_route(route, tally.depot, &[]);
        }
        let (before, after) = (own.node_before(start), own.node(start + count));
        let bridge = instance.costs.get(before, after);
        tally.cost += bridge - own.visits[start..=start + count].iter().map(|visit| visit.leg).sum::<f64>();
        if let Some(lengths) = &instance.lengths {
            tally.length += lengths.get(before, after)
                - (start..=start + count).map(|at| lengths.get(own.node_before(at), own.node(at))).sum::<f64>();
        }
        for &client in &removed[first..] {
            let own = instance.clients[client];
            tally.load -= self.loads[client];
            tally.supply -= own.supply;
            tally.trips -= own.trips;
            tally.length -= own.service;
            tally.cost -= instance.surcharge(client, tally.depot);
            self.route_of[client] = UNROUTED;
        }
        self.save(route, tally.depot);
        let visits = &mut self.routes[route].visits;
        visits[start + count].leg = bridge;
        visits.drain(start..start + count);
        self.totals.routed -= count;
        self.retally(route, tally);
    }

    /// Takes a client off its route, if it is on one.
    pub(crate) fn remove_client(&mut self, client: usize) {
        if let Some((route, position)) = self.locate(client) {
            self.remove(route, position, 1, &mut Vec::new());
        }
    }
}

/// The position with the least detour, and that detour, given the legs into and out of the client. Routes are short, so
/// what counts is to have no branch to mispredict; AVX2 gathers are no faster.
#[inline(always)]
fn least_detour(visits: &[Visit], home: usize, (inward, outward): (&[f64], &[f64])) -> (usize, f64) {
    let (mut arriving, mut best, mut least) = (inward[home], 0, f64::INFINITY);
    for (position, visit) in visits.iter().enumerate() {
        let detour = arriving + outward[visit.node as usize] - visit.leg;
        best = std::hint::select_unpredictable(detour < least, position, best);
        least = if detour < least { detour } else { least };
        arriving = inward[visit.node as usize];
    }
    (best, least)
}
