//! The working solution. `edit.rs` and `depots.rs` change it, and `delta.rs` says what a change would cost.

use super::encoding::Encoding;
use super::instance::Instance;
use super::journal::{DepotUse, Journal, Totals};
use super::legs::Legs;
use super::limits::{Limit, MOST_RULES, Weights};
use super::route::{Route, RouteTotals};
use super::segment::load::Load;
use super::segment::rules::{Leg, Rules};
use crate::search::penalties::{HARD, excess};
use crate::search::race::{Contender, Standing};

/// In `route_of`: the client is unserved, is left out at a cost, or is taken in by a depot at its own place.
pub(super) const UNROUTED: u32 = u32::MAX;
pub(super) const SKIPPED: u32 = u32::MAX - 1;
pub(super) const HOSTED: u32 = u32::MAX - 2;

/// Open depots and routes, with their running sums. It may break limits, and leave clients unserved.
pub struct Solution<'a, R: Rules> {
    pub instance: &'a Instance,
    pub(crate) rules: &'a R::Data,
    pub routes: Vec<Route<R>>,
    pub(super) route_of: Vec<u32>,
    /// What each client puts on a truck; in a storage network it changes.
    pub loads: Vec<f64>,
    pub(crate) depots: Vec<DepotUse>,
    /// The open depots, in order.
    pub open: Vec<usize>,
    pub(crate) totals: Totals,
    pub weights: Weights,
    /// With `vehicles`: how many of each type are in use. It never exceeds their count.
    pub(super) trucks: Vec<usize>,
    pub(super) journal: Journal<R>,
}

impl<R: Rules> Clone for Solution<'_, R> {
    fn clone(&self) -> Self {
        Self {
            routes: self.routes.clone(),
            route_of: self.route_of.clone(),
            loads: self.loads.clone(),
            depots: self.depots.clone(),
            open: self.open.clone(),
            trucks: self.trucks.clone(),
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
        self.trucks.clone_from(&other.trucks);
    }
}

impl<R: Rules> Contender for Solution<'_, R> {
    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.is_feasible(), cost: self.penalised() }
    }
}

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
            trucks: vec![0; instance.vehicles.types.len()],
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
            && self.totals.forbidden == 0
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

    #[inline]
    pub(crate) fn is_skipped(&self, client: usize) -> bool {
        R::HAS_VEHICLES && self.route_of[client] == SKIPPED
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
    pub(super) fn host_depot(&self, client: usize) -> Option<usize> {
        let records = &self.instance.depots;
        let first_piece = self.instance.vehicles.pieces_of(client).start;
        let hosts = self.open.iter().copied().filter(|&depot| records[depot].host == Some(first_piece));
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

    /// The depot that another piece of a client's source goes to, and so must the client.
    #[inline]
    pub(crate) fn bound_depot(&self, client: usize) -> Option<usize> {
        let mut others = self.instance.vehicles.pieces_of(client).filter(|&piece| piece != client);
        others.find_map(|piece| self.route_of(piece)).map(|route| self.routes[route].depot())
    }

    /// Whether a truck of this type is not in use.
    #[inline]
    pub(crate) fn has_free(&self, vehicle: usize) -> bool {
        self.trucks[vehicle] < self.instance.vehicles.types[vehicle].count
    }

    /// A type's table of legs, whose values its [rate](Self::rate) turns into costs.
    #[inline]
    pub(crate) fn costs(&self, vehicle: usize) -> &'a Legs {
        let instance = self.instance;
        let table = if R::HAS_VEHICLES { instance.vehicles.types[vehicle].table } else { None };
        table.map_or(&instance.costs, |table| &instance.vehicles.tables[table])
    }

    #[inline]
    pub(crate) fn rate(&self, vehicle: usize) -> f64 {
        if R::HAS_VEHICLES { self.instance.vehicles.types[vehicle].rate } else { 1.0 }
    }

    /// What a trip costs before it drives. The first of a day also pays for the truck.
    #[inline]
    pub(crate) fn trip_cost(&self, vehicle: usize, is_first: bool) -> f64 {
        if !R::HAS_VEHICLES {
            return self.instance.trucks.route_cost;
        }
        let own = &self.instance.vehicles.types[vehicle];
        own.route_cost + if is_first { own.fixed_cost } else { 0.0 }
    }

    /// The node where a day starts.
    #[inline]
    pub(crate) fn origin(&self, depot: usize, vehicle: usize) -> usize {
        let origin = if R::HAS_VEHICLES { self.instance.vehicles.types[vehicle].origin } else { None };
        origin.unwrap_or(self.instance.depot_node(depot))
    }

    /// The leg that ends a day, after its last unloading.
    #[inline]
    pub(crate) fn way_home(&self, depot: usize, vehicle: usize) -> Leg {
        let from = self.instance.depot_node(depot);
        let garage = if R::HAS_VEHICLES { self.instance.vehicles.types[vehicle].garage } else { None };
        garage.map_or(Leg::stay(from, vehicle), |to| Leg { from, to, cost: self.costs(vehicle).get(from, to), vehicle })
    }

    /// The segments of that leg.
    #[inline]
    pub(crate) fn end_of_day(&self, way_home: Leg) -> R {
        R::default().join(way_home, R::end(self.rules, way_home.vehicle), self.rules)
    }

    /// The excess of a route's load with `more` on board.
    #[inline]
    pub(crate) fn overload(&self, totals: &RouteTotals<R>, more: f64) -> f64 {
        if !R::HAS_VEHICLES {
            return self.load_excess(totals.load.truck + more);
        }
        let capacity = self.instance.vehicles.types[totals.vehicle as usize].capacity;
        excess(totals.load.truck + more, capacity, self.instance.least_overload)
    }

    /// The excess of a load in a problem with one fleet.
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
        Encoding::of(&self.open, &self.routes)
    }
}
