//! The working solution: routes with cached totals, changed in place and undone from a journal.

use super::Instance;
use crate::race::{Contender, Standing};

/// In `route_of`: the client is on no route, or is taken in by a depot at its own place.
pub(super) const UNROUTED: u32 = u32::MAX;
pub(super) const HOSTED: u32 = u32::MAX - 1;

/// The limits that are kept by penalties; they index weights and excesses.
pub(super) const LOAD: usize = 0;
pub(super) const LENGTH: usize = 1;
pub(super) const DEPOT_LOAD: usize = 2;
pub(super) const TRIPS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub(super) node: u32,
    /// The cost of the leg that arrives here.
    pub(super) leg: f64,
}

/// The sums over one route.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) depot: usize,
    pub(crate) load: f64,
    pub(crate) supply: f64,
    /// Legs, surcharges and the fixed cost.
    pub(crate) cost: f64,
    pub(crate) length: f64,
    /// Itself and its clients' direct trips; 0 if it is empty.
    pub(crate) trips: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Route {
    pub(crate) tally: Tally,
    /// The clients and then the depot; nothing at all in a slot that is free.
    pub(super) visits: Vec<Visit>,
    is_saved: bool,
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { visits: self.visits.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        (self.tally, self.is_saved) = (other.tally, other.is_saved);
        self.visits.clone_from(&other.visits);
    }
}

impl Route {
    pub(crate) fn len(&self) -> usize {
        self.visits.len().saturating_sub(1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.visits.is_empty()
    }

    pub(crate) fn clients(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone + '_ {
        self.visits[..self.len()].iter().map(|visit| visit.node as usize)
    }

    /// The node at a position; the last position is the depot.
    pub(crate) fn node(&self, position: usize) -> usize {
        self.visits[position].node as usize
    }

    pub(crate) fn node_before(&self, position: usize) -> usize {
        self.node(position.checked_sub(1).unwrap_or(self.len()))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DepotUse {
    pub(super) is_open: bool,
    pub(super) load: f64,
    pub(super) trips: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub(super) cost: f64,
    /// By how much each kind of limit is exceeded, apart from the limits on all trips together.
    excess: [f64; 4],
    /// How many routes or depots exceed it: unlike a sum of floats, this returns to exactly 0.
    pub(super) breaches: [i32; 4],
    forbidden_routes: i32,
    pub(super) trips: usize,
    pub(super) routes: usize,
    pub(super) routed: usize,
}

/// The bare decisions of a solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sketch {
    pub(crate) open: Vec<usize>,
    /// Each route's depot and clients.
    pub(crate) routes: Vec<(usize, Vec<usize>)>,
}

#[derive(Default)]
struct Journal {
    is_recording: bool,
    /// The routes that have changed, and what they were; `copies` keeps its buffers beyond that.
    slots: Vec<usize>,
    copies: Vec<Route>,
    depots: Vec<(usize, DepotUse)>,
    totals: Totals,
}

pub(crate) struct Tours<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) routes: Vec<Route>,
    pub(super) route_of: Vec<u32>,
    /// What each client puts on a truck; in a storage network it changes.
    pub(crate) loads: Vec<f64>,
    pub(super) depots: Vec<DepotUse>,
    /// The open depots, in order.
    pub(crate) open: Vec<usize>,
    pub(super) totals: Totals,
    pub(crate) weights: [f64; 4],
    journal: Journal,
}

impl Clone for Tours<'_> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.instance);
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, other: &Self) {
        (self.instance, self.totals, self.weights) = (other.instance, other.totals, other.weights);
        self.routes.clone_from(&other.routes);
        self.route_of.clone_from(&other.route_of);
        self.loads.clone_from(&other.loads);
        self.depots.clone_from(&other.depots);
        self.open.clone_from(&other.open);
    }
}

impl Contender for Tours<'_> {
    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.is_feasible(), cost: self.penalised() }
    }
}

#[inline]
pub(crate) fn excess(amount: f64, limit: f64, least: f64) -> f64 {
    if amount > limit { amount - limit + least } else { 0.0 }
}

impl<'a> Tours<'a> {
    /// No depot is open and no client is routed.
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            routes: Vec::new(),
            route_of: vec![UNROUTED; instance.clients.len()],
            loads: instance.clients.iter().map(|client| client.load).collect(),
            depots: vec![DepotUse::default(); instance.depots.len()],
            open: Vec::new(),
            totals: Totals::default(),
            weights: Self::usual_weights(instance),
            journal: Journal::default(),
        }
    }

    /// An excess of one typical client costs a few typical legs.
    pub(crate) fn usual_weights(instance: &Instance) -> [f64; 4] {
        let per =
            |least: f64| if least > 0.0 && least.is_finite() { 0.1 * instance.scale / least } else { instance.scale };
        let [load, length] = instance.least_excess.map(per);
        [load, length, load, 5.0 * instance.scale + instance.trucks.route_cost]
    }

    /// Weights under which the limits are as good as hard.
    pub(crate) fn hard_weights(instance: &Instance) -> [f64; 4] {
        Self::usual_weights(instance).map(|weight| 1e4 * weight)
    }

    pub(crate) fn cost(&self) -> f64 {
        self.totals.cost
    }

    #[inline]
    pub(crate) fn penalised(&self) -> f64 {
        let penalty: f64 = self.totals.excess.iter().zip(self.weights).map(|(excess, weight)| excess * weight).sum();
        self.totals.cost + penalty + self.weights[TRIPS] * self.fleet_excess(self.totals.trips)
    }

    #[inline]
    pub(super) fn fleet_excess(&self, trips: usize) -> f64 {
        let limits = self.instance.trucks.trips;
        (trips.saturating_sub(limits.most()) + limits.min.saturating_sub(trips)) as f64
    }

    /// Whether each kind of limit is kept.
    #[inline]
    pub(crate) fn keeps(&self) -> [bool; 4] {
        let mut keeps = self.totals.breaches.map(|breaches| breaches == 0);
        keeps[TRIPS] &= self.instance.trucks.trips.contains(self.totals.trips);
        keeps
    }

    /// Whether the routes keep every limit. It does not ask whether every client is on one.
    #[inline]
    pub(crate) fn is_feasible(&self) -> bool {
        self.keeps() == [true; 4] && self.totals.forbidden_routes == 0
    }

    #[inline]
    pub(crate) fn route_of(&self, client: usize) -> Option<usize> {
        Some(self.route_of[client]).filter(|&route| route < HOSTED).map(|route| route as usize)
    }

    pub(crate) fn is_unserved(&self, client: usize) -> bool {
        self.route_of[client] == UNROUTED
    }

    pub(crate) fn unserved(&self) -> Vec<usize> {
        (0..self.route_of.len()).filter(|&client| self.is_unserved(client)).collect()
    }

    pub(crate) fn route_count(&self) -> usize {
        self.totals.routes
    }

    /// A client's route and its position there.
    pub(crate) fn locate(&self, client: usize) -> Option<(usize, usize)> {
        let route = self.route_of(client)?;
        Some((route, self.routes[route].visits.iter().position(|visit| visit.node as usize == client)?))
    }

    #[inline]
    pub(crate) fn load_excess(&self, load: f64) -> f64 {
        excess(load, self.instance.trucks.capacity, self.instance.least_excess[LOAD])
    }

    #[inline]
    pub(crate) fn length_excess(&self, length: f64) -> f64 {
        excess(length, self.instance.trucks.max_length, self.instance.least_excess[LENGTH])
    }

    #[inline]
    pub(super) fn depot_excess(&self, depot: usize, load: f64) -> f64 {
        excess(load, self.instance.depots[depot].capacity, self.instance.least_excess[LOAD])
    }

    pub(crate) fn is_drivable(&self, tally: &Tally) -> bool {
        self.load_excess(tally.load) + self.length_excess(tally.length) == 0.0
            && tally.cost < self.instance.forbidden / 2.0
    }

    #[inline]
    fn note(&mut self, limit: usize, before: f64, after: f64) {
        self.totals.excess[limit] += after - before;
        self.totals.breaches[limit] += i32::from(after > 0.0) - i32::from(before > 0.0);
    }

    #[inline]
    pub(super) fn change_depot(&mut self, depot: usize, supply: f64, trips: isize) {
        let (old, most) = (self.depots[depot], self.instance.depots[depot].max_trips);
        let new = DepotUse { load: old.load + supply, trips: old.trips.wrapping_add_signed(trips), ..old };
        self.note(DEPOT_LOAD, self.depot_excess(depot, old.load), self.depot_excess(depot, new.load));
        if trips != 0 {
            self.note(TRIPS, old.trips.saturating_sub(most) as f64, new.trips.saturating_sub(most) as f64);
            self.totals.trips = self.totals.trips.wrapping_add_signed(trips);
        }
        self.depots[depot] = new;
    }

    /// Gives a route new sums, and carries the difference into its depot and the totals.
    #[inline]
    pub(super) fn retally(&mut self, route: usize, new: Tally) {
        let old = std::mem::replace(&mut self.routes[route].tally, new);
        self.totals.cost += new.cost - old.cost;
        let half = self.instance.forbidden / 2.0;
        self.totals.forbidden_routes += i32::from(new.cost >= half) - i32::from(old.cost >= half);
        self.note(LOAD, self.load_excess(old.load), self.load_excess(new.load));
        if self.instance.lengths.is_some() {
            self.note(LENGTH, self.length_excess(old.length), self.length_excess(new.length));
        }
        if old.depot == new.depot {
            self.change_depot(new.depot, new.supply - old.supply, new.trips as isize - old.trips as isize);
        } else {
            self.change_depot(old.depot, -old.supply, -(old.trips as isize));
            self.change_depot(new.depot, new.supply, new.trips as isize);
        }
    }

    /// The sums of a route that would run through these clients.
    pub(crate) fn measure(&self, depot: usize, clients: impl Iterator<Item = usize> + Clone) -> Tally {
        let (instance, home) = (self.instance, self.instance.depot_node(depot));
        let mut tally = Tally { depot, cost: instance.trucks.route_cost, trips: 1, ..Tally::default() };
        let mut previous = home;
        for node in clients.chain([home]) {
            if let Some(client) = instance.clients.get(node) {
                tally.load += self.loads[node];
                tally.supply += client.supply;
                tally.trips += client.trips;
                tally.length += client.service;
                tally.cost += instance.surcharge(node, depot);
            } else if previous == home {
                return Tally { depot, ..Tally::default() };
            }
            tally.cost += instance.costs.get(previous, node);
            tally.length += instance.lengths.as_ref().map_or(0.0, |lengths| lengths.get(previous, node));
            previous = node;
        }
        tally
    }

    /// Replaces a route. Clients that it drops become unrouted, unless another route has already claimed them.
    pub(crate) fn set_route(&mut self, route: usize, depot: usize, clients: &[usize]) {
        self.save(route, depot);
        let (home, mut visits) = (self.instance.depot_node(depot), std::mem::take(&mut self.routes[route].visits));
        self.totals.routed = self.totals.routed + clients.len() - visits.len().saturating_sub(1);
        self.totals.routes = self.totals.routes + usize::from(!clients.is_empty()) - usize::from(!visits.is_empty());
        for visit in visits.drain(..) {
            self.route_of
                .get_mut(visit.node as usize)
                .filter(|own| **own == route as u32)
                .into_iter()
                .for_each(|own| *own = UNROUTED);
        }
        let mut previous = home;
        for &node in clients.iter().chain(clients.first().map(|_| &home)) {
            visits.push(Visit {
                node: node as u32,
                leg: self.instance.costs.get(std::mem::replace(&mut previous, node), node),
            });
        }
        clients.iter().for_each(|&client| self.route_of[client] = route as u32);
        self.routes[route].visits = visits;
        self.retally(route, self.measure(depot, clients.iter().copied()));
    }

    /// A slot for a new route.
    pub(crate) fn free_slot(&mut self) -> usize {
        self.routes.iter().position(Route::is_empty).unwrap_or_else(|| {
            self.routes.push(Route::default());
            self.routes.len() - 1
        })
    }

    /// Changes what a client puts on its truck. It is not journalled.
    pub(crate) fn set_load(&mut self, client: usize, load: f64) {
        let old = std::mem::replace(&mut self.loads[client], load);
        if let Some(route) = self.route_of(client) {
            let before = self.routes[route].tally.load;
            self.routes[route].tally.load += load - old;
            self.note(LOAD, self.load_excess(before), self.load_excess(self.routes[route].tally.load));
        }
    }

    /// Starts a change that can be rolled back. Depots do not open or close within one.
    #[inline]
    pub(super) fn begin(&mut self) {
        (self.journal.is_recording, self.journal.totals) = (true, self.totals);
        self.journal.slots.clear();
        self.journal.depots.clear();
    }

    /// Call before changing a route, with the depot that it will have.
    #[inline]
    pub(super) fn save(&mut self, route: usize, depot: usize) {
        let (journal, own) = (&mut self.journal, &mut self.routes[route]);
        if !journal.is_recording {
            return;
        }
        if !own.is_saved {
            if journal.copies.len() == journal.slots.len() {
                journal.copies.push(Route::default());
            }
            journal.copies[journal.slots.len()].clone_from(own);
            journal.slots.push(route);
            journal.depots.push((own.tally.depot, self.depots[own.tally.depot]));
            own.is_saved = true;
        }
        if depot != own.tally.depot {
            journal.depots.push((depot, self.depots[depot]));
        }
    }

    /// The routes of the change in progress, or of the last one.
    #[inline]
    pub(super) fn changed(&self) -> &[usize] {
        &self.journal.slots
    }

    #[inline]
    pub(super) fn commit(&mut self) {
        self.journal.is_recording = false;
        self.journal.slots.iter().for_each(|&route| self.routes[route].is_saved = false);
    }

    /// Undoes a change that did not bring in new clients.
    #[inline]
    pub(super) fn roll_back(&mut self) {
        for (&route, copy) in self.journal.slots.iter().zip(&mut self.journal.copies) {
            copy.clients().for_each(|client| self.route_of[client] = route as u32);
            std::mem::swap(&mut self.routes[route], copy);
        }
        self.journal.depots.iter().rev().for_each(|&(depot, old)| self.depots[depot] = old);
        (self.journal.is_recording, self.totals) = (false, self.journal.totals);
    }

    pub(crate) fn sketch(&self) -> Sketch {
        let routes = self.routes.iter().filter(|route| !route.is_empty());
        Sketch {
            open: self.open.clone(),
            routes: routes.map(|route| (route.tally.depot, route.clients().collect())).collect(),
        }
    }

    /// Starts afresh from a sketch, with the same loads and weights. Clients that appear twice or are hosted, and routes
    /// from closed depots, are left out.
    pub(crate) fn rebuild(&mut self, sketch: &Sketch) {
        *self = Self { loads: std::mem::take(&mut self.loads), weights: self.weights, ..Self::new(self.instance) };
        sketch.open.iter().for_each(|&depot| self.open_depot(depot));
        for (depot, clients) in &sketch.routes {
            if self.depots[*depot].is_open {
                let route = self.routes.len();
                let mut claim =
                    |client: &usize| self.is_unserved(*client).then(|| self.route_of[*client] = route as u32).is_some();
                let clients: Vec<usize> = clients.iter().copied().filter(&mut claim).collect();
                self.routes.push(Route::default());
                self.set_route(route, *depot, &clients);
            }
        }
    }
}
