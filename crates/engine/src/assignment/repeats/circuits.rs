//! Repeated routes, their cost, and the changes that can be made to them.

use agrinet_metaheuristics::Stream;

use super::haulage::Haulage;

/// The most storages that one change takes off their routes.
const MOST_REMOVED: usize = 5;
/// The chance that a change exchanges the ends of routes, and that it then splits a route in two.
const CROSS_CHANCE: f64 = 0.3;
const SPLIT_CHANCE: f64 = 0.2;
/// The chance that a storage passes over a route when it is put back.
const BLINK_CHANCE: f64 = 0.1;

#[derive(Default)]
struct Circuit {
    stops: Vec<usize>,
    load: f64,
    length: f64,
}

impl Clone for Circuit {
    fn clone(&self) -> Self {
        Self { stops: self.stops.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        self.load = other.load;
        self.length = other.length;
    }
}

pub(super) struct Circuits<'a> {
    haulage: &'a Haulage,
    routes: Vec<Circuit>,
    route_of: Vec<Option<usize>>,
    /// By storage.
    loads: Vec<f64>,
    /// A route's last drive is paid in proportion until its load is this share of a truck; at 0 costs are true.
    ramp: f64,
    /// The drives, less the least hauls of the storages on routes: deliveries are charged those already.
    cost: f64,
    penalty: f64,
}

impl Clone for Circuits<'_> {
    fn clone(&self) -> Self {
        Self { routes: self.routes.clone(), route_of: self.route_of.clone(), loads: self.loads.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.haulage = other.haulage;
        self.routes.clone_from(&other.routes);
        self.route_of.clone_from(&other.route_of);
        self.loads.clone_from(&other.loads);
        self.ramp = other.ramp;
        self.cost = other.cost;
        self.penalty = other.penalty;
    }
}

impl<'a> Circuits<'a> {
    pub(super) fn new(haulage: &'a Haulage) -> Self {
        let sites = haulage.least_hauls.len();
        Self {
            haulage,
            routes: Vec::new(),
            route_of: vec![None; sites],
            loads: vec![0.0; sites],
            ramp: 0.0,
            cost: 0.0,
            penalty: haulage.count_penalty(0),
        }
    }

    pub(super) fn cost(&self) -> f64 {
        self.cost
    }

    /// For the rules that the routes break; 0 if they keep all.
    pub(super) fn penalty(&self) -> f64 {
        self.penalty
    }

    pub(super) fn stops(&self) -> impl Iterator<Item = &[usize]> {
        self.routes.iter().map(|route| route.stops.as_slice())
    }

    pub(super) fn load(&self, site: usize) -> f64 {
        self.loads[site]
    }

    pub(super) fn is_routed(&self, site: usize) -> bool {
        self.route_of[site].is_some()
    }

    pub(super) fn set_ramp(&mut self, ramp: f64) {
        self.ramp = ramp;
        self.measure();
    }

    /// The drives that are paid in full for a load, and the share that is paid of one on the ramp.
    #[inline]
    fn drives(&self, load: f64) -> (f64, f64) {
        let truckloads = load / self.haulage.truck;
        let whole = truckloads.ceil().max(1.0);
        let last = truckloads - (whole - 1.0);
        if whole > 1.0 && last < self.ramp { (whole - 1.0, last / self.ramp) } else { (whole, 0.0) }
    }

    #[inline]
    fn driving(&self, load: f64, length: f64) -> f64 {
        let (whole, share) = self.drives(load);
        (whole + share) * self.haulage.drive_cost(length)
    }

    /// What this storage's route pays for a last drive that it could shed. A ramp of a whole truck has no step to get below.
    pub(super) fn strain(&self, site: usize) -> f64 {
        let Some(route) = self.route_of[site].filter(|_| self.ramp < 1.0) else { return 0.0 };
        let route = &self.routes[route];
        self.drives(route.load).1 * self.haulage.drive_cost(route.length)
    }

    /// The change in cost if a storage takes in so much more.
    #[inline]
    fn load_delta(&self, site: usize, amount: f64) -> f64 {
        let Some(route) = self.route_of[site] else { return 0.0 };
        let Circuit { load, length, .. } = self.routes[route];
        self.driving(load + amount, length) - self.driving(load, length) - amount * self.haulage.least_haul(site)
    }

    /// The change in cost if an amount goes from one storage to another.
    #[inline]
    pub(super) fn transfer_delta(&self, from: usize, to: usize, amount: f64) -> f64 {
        if self.is_routed(from) && self.route_of[from] == self.route_of[to] {
            return amount * (self.haulage.least_haul(from) - self.haulage.least_haul(to));
        }
        self.load_delta(from, -amount) + self.load_delta(to, amount)
    }

    #[inline]
    pub(super) fn add_load(&mut self, site: usize, amount: f64) {
        self.cost += self.load_delta(site, amount);
        self.loads[site] += amount;
        if let Some(route) = self.route_of[site] {
            self.routes[route].load += amount;
        }
    }

    /// Works out all that follows from the lists of stops.
    fn measure(&mut self) {
        let haulage = self.haulage;
        self.routes.retain(|route| !route.stops.is_empty());
        self.cost = 0.0;
        self.penalty = haulage.count_penalty(self.routes.len());
        for index in 0..self.routes.len() {
            let mut load = 0.0;
            let mut length = 0.0;
            let mut last = None;
            for &stop in &self.routes[index].stops {
                self.route_of[stop] = Some(index);
                self.cost -= self.loads[stop] * haulage.least_haul(stop);
                load += self.loads[stop];
                length += haulage.leg(last, Some(stop));
                last = Some(stop);
            }
            length += haulage.leg(last, None);
            self.routes[index].load = load;
            self.routes[index].length = length;
            self.cost += self.driving(load, length);
            self.penalty += haulage.length_penalty(length);
        }
    }

    /// A new route through storages that are on none.
    pub(super) fn push(&mut self, stops: Vec<usize>) {
        self.routes.push(Circuit { stops, ..Circuit::default() });
        self.measure();
    }

    pub(super) fn remove(&mut self, sites: &[usize]) {
        for &site in sites {
            if let Some(route) = self.route_of[site].take() {
                self.routes[route].stops.retain(|&stop| stop != site);
            }
        }
        self.measure();
    }

    /// Puts a storage where it costs least: on a route of its own, or on one that it does not pass over.
    pub(super) fn insert(&mut self, site: usize, mut passes_over: impl FnMut() -> bool) {
        let haulage = self.haulage;
        let price = |load: f64, length: f64| self.driving(load, length) + haulage.length_penalty(length);
        let detour = |from, to| haulage.leg(from, Some(site)) + haulage.leg(Some(site), to) - haulage.leg(from, to);
        let one_more = haulage.count_penalty(self.routes.len() + 1) - haulage.count_penalty(self.routes.len());
        let mut least = price(self.loads[site], detour(None, None)) + one_more;
        let mut best = None;
        for (index, route) in self.routes.iter().enumerate().filter(|_| !passes_over()) {
            let stops = route.stops.iter().copied().map(Some);
            let legs = std::iter::once(None).chain(stops.clone()).zip(stops.chain([None]));
            let detours = legs.map(|(from, to)| detour(from, to)).enumerate();
            let Some((position, added)) = detours.min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let cost = price(route.load + self.loads[site], route.length + added) - price(route.load, route.length);
            if cost < least {
                least = cost;
                best = Some((index, position));
            }
        }
        let Some((route, position)) = best else { return self.push(vec![site]) };
        self.routes[route].stops.insert(position, site);
        self.measure();
    }

    /// Makes a random change to the routes around a storage that is on one.
    pub(super) fn change_around(&mut self, site: usize, stream: &mut Stream) {
        let mut near = self.nearest(site, stream.below(MOST_REMOVED));
        if stream.chance(CROSS_CHANCE) {
            let other = stream.pick(&near).filter(|_| !stream.chance(SPLIT_CHANCE));
            return self.cross(site, other);
        }
        near.push(site);
        self.remove(&near);
        stream.shuffle(&mut near);
        for site in near {
            self.insert(site, || stream.chance(BLINK_CHANCE));
        }
    }

    /// Up to `count` other storages that are on routes.
    fn nearest(&self, site: usize, count: usize) -> Vec<usize> {
        let mut others: Vec<usize> = self.stops().flatten().copied().filter(|&other| other != site).collect();
        let distance = |other: &usize| self.haulage.leg(Some(site), Some(*other));
        if count < others.len() {
            others.select_nth_unstable_by(count, |a, b| distance(a).total_cmp(&distance(b)));
            others.truncate(count);
        }
        others
    }

    /// A storage's route, and its position there.
    fn locate(&self, site: usize) -> Option<(usize, usize)> {
        let route = self.route_of[site]?;
        Some((route, self.routes[route].stops.iter().position(|&stop| stop == site)?))
    }

    /// Makes two storages neighbours, by exchanging the ends of their routes or by reversing the stretch between them.
    /// Without another, the route ends at `site`, and its rest becomes a new one.
    fn cross(&mut self, site: usize, other: Option<usize>) {
        let Some((route, position)) = self.locate(site) else { return };
        match other.and_then(|other| self.locate(other)) {
            Some((same, far)) if same == route => {
                self.routes[route].stops[position.min(far) + 1..=position.max(far)].reverse();
            }
            Some((second, cut)) => {
                let own_end = self.routes[route].stops.split_off(position + 1);
                let other_end = self.routes[second].stops.split_off(cut);
                self.routes[route].stops.extend(other_end);
                self.routes[second].stops.extend(own_end);
            }
            None => {
                let stops = self.routes[route].stops.split_off(position + 1);
                self.routes.push(Circuit { stops, ..Circuit::default() });
            }
        }
        self.measure();
    }
}
