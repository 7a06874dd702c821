//! The working solution, and every change that can be made to it. What a change would cost is in `delta.rs`.

use super::instance::Instance;
use super::journal::{DepotUse, Journal, Totals};
use super::limits::{Limit, MOST_RULES, Weights};
use super::route::{Route, RouteTotals, Visit};
use super::segment::load::Load;
use super::segment::rules::Rules;
use crate::search::penalties::{HARD, excess};
use crate::search::race::{Contender, Standing};

/// In `route_of`: the client is on no route, or is taken in by a depot at its own place.
const UNROUTED: u32 = u32::MAX;
const HOSTED: u32 = u32::MAX - 1;

/// The bare decisions of a solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Encoding {
    pub(crate) open: Vec<usize>,
    /// Each route's depot and clients.
    pub routes: Vec<(usize, Vec<usize>)>,
}

/// Open depots and routes, with their running sums. It may break limits, and leave clients unserved.
pub struct Solution<'a, R: Rules> {
    pub instance: &'a Instance,
    pub(crate) rules: &'a R::Data,
    pub routes: Vec<Route<R>>,
    route_of: Vec<u32>,
    /// What each client puts on a truck; in a storage network it changes.
    pub loads: Vec<f64>,
    pub(crate) depots: Vec<DepotUse>,
    /// The open depots, in order.
    pub open: Vec<usize>,
    pub(crate) totals: Totals,
    pub weights: Weights,
    journal: Journal<R>,
}

impl<R: Rules> Clone for Solution<'_, R> {
    fn clone(&self) -> Self {
        Self {
            routes: self.routes.clone(),
            route_of: self.route_of.clone(),
            loads: self.loads.clone(),
            depots: self.depots.clone(),
            open: self.open.clone(),
            journal: Journal::default(),
            ..*self
        }
    }

    fn clone_from(&mut self, other: &Self) {
        self.instance = other.instance;
        self.rules = other.rules;
        self.totals = other.totals;
        self.weights = other.weights;
        self.routes.clone_from(&other.routes);
        self.route_of.clone_from(&other.route_of);
        self.loads.clone_from(&other.loads);
        self.depots.clone_from(&other.depots);
        self.open.clone_from(&other.open);
    }
}

impl<R: Rules> Contender for Solution<'_, R> {
    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.is_feasible(), cost: self.penalised() }
    }
}

/// What it holds.
impl<'a, R: Rules> Solution<'a, R> {
    /// No depot is open and no client is routed.
    pub fn new(instance: &'a Instance, rules: &'a R::Data) -> Self {
        const { assert!(R::COUNT <= MOST_RULES, "raise `MOST_RULES`") };
        let mut solution = Self {
            instance,
            rules,
            routes: Vec::new(),
            route_of: vec![UNROUTED; instance.clients.len()],
            loads: instance.clients.iter().map(|client| client.truck).collect(),
            depots: vec![DepotUse::default(); instance.depots.len()],
            open: Vec::new(),
            totals: Totals::default(),
            weights: Weights::default(),
            journal: Journal::default(),
        };
        solution.weights = solution.usual_weights();
        solution
    }

    /// An excess of one typical client, which is fifty least ones, costs five typical legs.
    pub fn usual_weights(&self) -> Weights {
        let Instance { scale, least_overload, trucks, .. } = *self.instance;
        let per_unit = |least: f64| if least > 0.0 && least.is_finite() { 0.1 * scale / least } else { scale };
        Weights::from_fn(|limit| match limit {
            Limit::Load | Limit::DepotLoad => per_unit(least_overload),
            Limit::Trips => 5.0 * scale + trucks.route_cost,
            Limit::Rule(rule) => per_unit(R::least_excess(rule, self.rules)),
        })
    }

    /// Weights under which the limits are as good as hard.
    pub fn hard_weights(&self) -> Weights {
        self.usual_weights().times(HARD)
    }

    #[inline]
    pub(crate) fn cost(&self) -> f64 {
        self.totals.cost
    }

    #[inline]
    pub fn penalised(&self) -> f64 {
        let penalty: f64 = Limit::all(R::COUNT).map(|limit| self.totals.excess[limit] * self.weights[limit]).sum();
        self.totals.cost + penalty + self.weights[Limit::Trips] * self.fleet_excess(self.totals.trips)
    }

    #[inline]
    pub(crate) fn keeps(&self, limit: Limit) -> bool {
        self.totals.breaches[limit] == 0
            && (limit != Limit::Trips || self.instance.trucks.trips.contains(self.totals.trips))
    }

    /// Whether the depots and the routes keep every limit. It does not ask whether every client is on one.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        Limit::all(R::COUNT).all(|limit| self.keeps(limit))
            && self.totals.forbidden_routes == 0
            && self.instance.open_depots.contains(self.open.len())
    }

    #[inline]
    pub fn route_of(&self, client: usize) -> Option<usize> {
        let route = self.route_of[client];
        (route < HOSTED).then_some(route as usize)
    }

    /// A client's route and its position there.
    #[inline]
    pub fn locate(&self, client: usize) -> Option<(usize, usize)> {
        let route = self.route_of(client)?;
        Some((route, self.routes[route].visits.iter().position(|visit| visit.node as usize == client)?))
    }

    pub fn is_unserved(&self, client: usize) -> bool {
        self.route_of[client] == UNROUTED
    }

    pub(crate) fn unserved(&self) -> Vec<usize> {
        (0..self.route_of.len()).filter(|&client| self.is_unserved(client)).collect()
    }

    /// The slots that hold a route.
    pub fn used_routes(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.routes.len()).filter(|&route| !self.routes[route].is_empty())
    }

    #[inline]
    pub fn is_open(&self, depot: usize) -> bool {
        self.depots[depot].is_open
    }

    /// What a depot can still take in.
    pub fn room(&self, depot: usize) -> f64 {
        self.instance.depots[depot].capacity - self.depots[depot].load
    }

    /// The largest open depot at a client's own place, which takes the client in.
    fn host_depot(&self, client: usize) -> Option<usize> {
        let records = &self.instance.depots;
        let hosts = self.open.iter().copied().filter(|&depot| records[depot].host == Some(client));
        hosts.max_by(|&a, &b| records[a].capacity.total_cmp(&records[b].capacity))
    }

    /// The depot that serves a client.
    pub(crate) fn depot_of(&self, client: usize) -> Option<usize> {
        self.route_of(client).map(|route| self.routes[route].depot()).or_else(|| self.host_depot(client))
    }

    #[inline]
    pub(crate) fn load_of(&self, client: usize) -> Load {
        Load { truck: self.loads[client], ..self.instance.clients[client] }
    }

    #[inline]
    pub fn load_excess(&self, load: f64) -> f64 {
        excess(load, self.instance.trucks.capacity, self.instance.least_overload)
    }

    #[inline]
    pub(super) fn depot_excess(&self, depot: usize, load: f64) -> f64 {
        excess(load, self.instance.depots[depot].capacity, self.instance.least_overload)
    }

    #[inline]
    pub(super) fn trip_excess(&self, depot: usize, trips: usize) -> f64 {
        trips.saturating_sub(self.instance.depots[depot].max_trips) as f64
    }

    #[inline]
    pub(super) fn fleet_excess(&self, trips: usize) -> f64 {
        let limits = self.instance.trucks.trips;
        (trips.saturating_sub(limits.most()) + limits.min.saturating_sub(trips)) as f64
    }

    pub fn encoding(&self) -> Encoding {
        let encode = |route: usize| (self.routes[route].depot(), self.routes[route].clients().collect());
        Encoding { open: self.open.clone(), routes: self.used_routes().map(encode).collect() }
    }
}

/// Changes to the routes. Between [`begin`](Self::begin) and [`commit`](Self::commit) they can be rolled back.
impl<R: Rules> Solution<'_, R> {
    /// Depots do not open or close within one change.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.journal.begin(&self.totals);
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

    /// Undoes a change that did not bring in new clients.
    #[inline]
    pub(crate) fn roll_back(&mut self) {
        self.totals = self.journal.roll_back(&mut self.routes, &mut self.route_of, &mut self.depots);
    }

    /// Puts a client at a position of a route.
    #[inline]
    pub(crate) fn insert_at(&mut self, client: usize, route: usize, position: usize) {
        let costs = &self.instance.costs;
        let own = &mut self.routes[route];
        let old = own.totals;
        self.journal.save(route, own, old.depot, &self.depots);
        let before = own.node_before(position);
        let after = own.node(position);
        let (arriving, leaving) = match costs.rows(client) {
            Some((inward, outward)) => (inward[before], outward[after]),
            None => (costs.get(before, client), costs.get(client, after)),
        };
        let replaced = std::mem::replace(&mut own.visits[position].leg, leaving);
        own.visits.insert(position, Visit::new(client, arriving));
        let rules = own.rejoin(position, position + 1, self.rules);
        self.route_of[client] = route as u32;
        self.totals.routed += 1;
        let cost = old.cost + (arriving + leaving - replaced + self.instance.surcharge(client, old.depot));
        self.book(route, RouteTotals { depot: old.depot, cost, load: old.load.join(self.load_of(client)), rules });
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
        let bridge = self.instance.costs.get(own.node_before(start), own.node(end));
        new.cost += bridge - own.visits[start..=end].iter().map(|visit| visit.leg).sum::<f64>();
        for &client in &removed[first..] {
            new.load = new.load.without(self.load_of(client));
            new.cost -= self.instance.surcharge(client, new.depot);
            self.route_of[client] = UNROUTED;
        }
        let own = &mut self.routes[route];
        self.journal.save(route, own, new.depot, &self.depots);
        own.visits[end].leg = bridge;
        own.visits.drain(start..end);
        new.rules = own.rejoin(start, start, self.rules);
        self.totals.routed -= count;
        self.book(route, new);
    }

    /// Takes a client off its route, if it is on one.
    pub fn remove_client(&mut self, client: usize) {
        if let Some((route, position)) = self.locate(client) {
            self.remove(route, position, 1, &mut Vec::new());
        }
    }

    /// Replaces a route. Clients that it drops become unrouted, unless another route has already claimed them.
    pub fn set_route(&mut self, route: usize, depot: usize, clients: &[usize]) {
        let instance = self.instance;
        let own = &mut self.routes[route];
        self.journal.save(route, own, depot, &self.depots);
        self.totals.routed = self.totals.routed + clients.len() - own.len();
        self.totals.routes = self.totals.routes + usize::from(!clients.is_empty()) - usize::from(!own.is_empty());
        for client in own.clients() {
            if self.route_of[client] == route as u32 {
                self.route_of[client] = UNROUTED;
            }
        }
        own.visits.clear();
        if clients.is_empty() {
            return self.book(route, RouteTotals::none(depot));
        }
        let home = instance.depot_node(depot);
        let mut previous = home;
        for &node in clients.iter().chain([&home]) {
            own.visits.push(Visit::new(node, instance.costs.get(previous, node)));
            previous = node;
        }
        let mut new = RouteTotals {
            depot,
            cost: instance.trucks.route_cost + own.visits.iter().map(|visit| visit.leg).sum::<f64>(),
            load: Load::TRIP,
            rules: own.rejoin(0, clients.len(), self.rules),
        };
        for &client in clients {
            self.route_of[client] = route as u32;
            new.load = new.load.join(self.load_of(client));
            new.cost += instance.surcharge(client, depot);
        }
        self.book(route, new);
    }

    /// Starts a route in a free slot.
    pub fn add_route(&mut self, depot: usize, clients: &[usize]) {
        let route = self.routes.iter().position(Route::is_empty).unwrap_or(self.routes.len());
        if route == self.routes.len() {
            self.routes.push(Route::default());
        }
        self.set_route(route, depot, clients);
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

    /// Gives a route new totals, and carries the difference into its depot and the solution's.
    #[inline]
    fn book(&mut self, route: usize, new: RouteTotals<R>) {
        let old = std::mem::replace(&mut self.routes[route].totals, new);
        self.totals.cost += new.cost - old.cost;
        let half = self.instance.forbidden / 2.0;
        self.totals.forbidden_routes += i32::from(new.cost >= half) - i32::from(old.cost >= half);
        self.totals.note(Limit::Load, self.load_excess(old.load.truck), self.load_excess(new.load.truck));
        for rule in 0..R::COUNT {
            self.totals.note(Limit::Rule(rule), old.rules.excess(rule, self.rules), new.rules.excess(rule, self.rules));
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
    fn book_depot(&mut self, depot: usize, supply: f64, trips: isize) {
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

/// Changes to the depots, which cannot be rolled back.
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
        let supply = self.instance.clients[client].supply;
        self.remove_client(client);
        self.route_of[client] = if is_hosted { HOSTED } else { UNROUTED };
        self.book_depot(depot, if is_hosted { supply } else { -supply }, 0);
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

    /// Starts afresh from an encoding, with the same loads and weights. Second mentions of a client, hosted clients and
    /// routes from closed depots are left out.
    pub fn rebuild(&mut self, encoding: &Encoding) {
        let loads = std::mem::take(&mut self.loads);
        *self = Self { loads, weights: self.weights, ..Self::new(self.instance, self.rules) };
        for &depot in &encoding.open {
            self.open_depot(depot);
        }
        let mut own = Vec::new();
        for (depot, clients) in &encoding.routes {
            if !self.is_open(*depot) {
                continue;
            }
            let route = self.routes.len();
            own.clear();
            for &client in clients {
                if self.is_unserved(client) {
                    self.route_of[client] = route as u32;
                    own.push(client);
                }
            }
            self.routes.push(Route::default());
            self.set_route(route, *depot, &own);
        }
    }
}
