//! The trucks as the upkeep of the storages: every move of a source is priced against its route's capacity.

use agrinet_metaheuristics::Stream;

use crate::allocation::Upkeep;
use crate::routing::{Annealer, Instance, Sketch, Tours};

/// Routing steps after a change, for each storage that it touched.
const STEPS_PER_SITE: usize = 2;
/// The most rounds of such steps over all storages, to bring the trucks within their limits.
const ENFORCING_ROUNDS: usize = 10;
/// With so few storages one fills much of a truck, and a search that strays beyond the trucks' limits seldom returns.
/// Their penalties then start high.
const FEW_STORAGES: usize = 20;

pub(super) struct Collection<'a> {
    pub(super) tours: Tours<'a>,
    supplies: &'a [f64],
    /// Open storages that wait for a place on a route until their load is known.
    pending: Vec<usize>,
    /// Routes to adopt once the storages are open.
    given: Option<Sketch>,
    annealer: Annealer,
}

impl Clone for Collection<'_> {
    fn clone(&self) -> Self {
        Self {
            tours: self.tours.clone(),
            supplies: self.supplies,
            pending: self.pending.clone(),
            given: self.given.clone(),
            annealer: Annealer::default(),
        }
    }

    fn clone_from(&mut self, other: &Self) {
        self.tours.clone_from(&other.tours);
        self.pending.clone_from(&other.pending);
        self.annealer.follow(&other.annealer);
    }
}

impl<'a> Collection<'a> {
    pub(super) fn new(instance: &'a Instance, supplies: &'a [f64], given: Sketch) -> Self {
        Self {
            tours: Tours::new(instance),
            supplies,
            pending: Vec::new(),
            given: Some(given),
            annealer: Annealer::default(),
        }
    }

    /// Puts a storage that has just opened at a chosen place.
    pub(super) fn place(&mut self, site: usize, insertion: crate::routing::Insertion) {
        self.pending.retain(|&other| other != site);
        self.tours.insert(site, insertion);
    }

    fn quench(&mut self, seeds: &[usize], stream: &mut Stream) {
        for _ in 0..STEPS_PER_SITE * seeds.len() {
            self.annealer.step(&mut self.tours, seeds[stream.below(seeds.len())], 0.0, stream);
        }
    }
}

impl Upkeep for Collection<'_> {
    #[inline]
    fn cost(&self) -> f64 {
        self.tours.penalised()
    }

    fn is_feasible(&self) -> bool {
        self.tours.is_feasible() && self.pending.is_empty()
    }

    #[inline]
    fn price(&self, from: usize, to: usize, source: usize, back: Option<usize>) -> f64 {
        let (tours, routes) = (&self.tours, [from, to].map(|site| self.tours.route_of(site)));
        if routes[0] == routes[1] {
            return 0.0;
        }
        let moved = self.supplies[source] - back.map_or(0.0, |back| self.supplies[back]);
        let overload = |route: Option<usize>, change: f64| route.map_or(0.0, |route| tours.load_price(route, change));
        overload(routes[0], -moved) + overload(routes[1], moved)
    }

    #[inline]
    fn transfer(&mut self, source: usize, from: Option<usize>, to: usize) {
        if let Some(from) = from {
            self.tours.set_load(from, (self.tours.loads[from] - self.supplies[source]).max(0.0));
        }
        self.tours.set_load(to, self.tours.loads[to] + self.supplies[source]);
    }

    fn open(&mut self, site: usize) {
        self.pending.push(site);
    }

    fn close(&mut self, site: usize) {
        self.pending.retain(|&other| other != site);
        self.tours.remove_client(site);
    }

    fn settle(&mut self, sites: &[usize], stream: &mut Stream) {
        // The first routes keep the limits if they can; later ones are steered there.
        let weights = self.given.take().map(|mut given| {
            given.routes.iter_mut().for_each(|route| route.1.retain(|site| self.pending.contains(site)));
            self.tours.rebuild(&given);
            self.pending.retain(|&site| self.tours.is_unserved(site));
            self.pending.sort_by(|&a, &b| self.tours.loads[b].total_cmp(&self.tours.loads[a]));
            let hard = self.tours.weights.map(|weight| 1e4 * weight);
            std::mem::replace(&mut self.tours.weights, hard)
        });
        for site in self.pending.drain(..) {
            self.tours.insert(site, self.tours.best_insertion(site));
        }
        self.quench(sites, stream);
        if let Some(usual) = weights {
            let factor = if self.tours.loads.len() <= FEW_STORAGES { 300.0 } else { 1.0 };
            self.tours.weights = usual.map(|weight| factor * weight);
        }
    }

    #[inline]
    fn strain(&self, site: usize) -> f64 {
        self.tours
            .route_of(site)
            .map_or(0.0, |route| -self.tours.load_price(route, -self.tours.routes[route].tally.load))
    }

    /// Moves the trucks to another facility: the best of a few, judged by the present routes.
    fn shake(&mut self, stream: &mut Stream) -> bool {
        let (tours, facilities) = (&self.tours, self.tours.instance.depots.len());
        let routes = (0..tours.routes.len()).filter(|&route| !tours.routes[route].is_empty());
        let price = |depot: usize| {
            tours.instance.depots[depot].opening_cost
                + routes.clone().map(|route| tours.best_cut(route, depot).1).sum::<f64>()
        };
        let others = (0..1 + facilities / 4).map(|_| stream.below(facilities)).filter(|&depot| !tours.is_open(depot));
        let Some((_, depot)) = others.map(|depot| (price(depot), depot)).min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        let moved = self.tours.move_to(&[depot]);
        self.quench(&moved, stream);
        true
    }

    fn refine(&mut self, site: usize, temperature: f64, stream: &mut Stream) {
        self.annealer.step(&mut self.tours, site, temperature, stream);
    }

    fn enforce(&mut self, stream: &mut Stream) {
        self.tours.weights = Tours::hard_weights(self.tours.instance);
        let routed: Vec<usize> = self.tours.routes.iter().flat_map(|route| route.clients()).collect();
        for _ in 0..ENFORCING_ROUNDS {
            if !self.tours.is_feasible() {
                self.quench(&routed, stream);
            }
        }
    }

    fn relax(&mut self) {
        self.tours.weights = Tours::usual_weights(self.tours.instance);
    }

    fn adapt(&mut self, is_urgent: bool) {
        self.annealer.adapt(&mut self.tours, is_urgent);
    }
}
