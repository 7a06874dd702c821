//! The trucks as the second level of a storage network: every move of a source is priced against its route's capacity.

use agrinet_metaheuristics::Stream;

use super::second_level::SecondLevel;
use crate::context::Context;
use crate::routing::anneal::steer;
use crate::routing::encoding::Encoding;
use crate::routing::insertion::Insertion;
use crate::routing::limits::FIXED_LIMITS;
use crate::routing::operators::depot_change::{best_cut, move_to};
use crate::routing::segment::RouteRules;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::routing::spot::Spot;
use crate::routing::step::Stepper;
use crate::search::penalties::{PenaltyManager, Steering};

/// Routing steps after a change, for each storage that it touched.
const STEPS_PER_SITE: usize = 2;
/// The most rounds of such steps over all storages, to bring the trucks within their limits.
const ENFORCING_ROUNDS: usize = 10;

pub struct Collection<'a> {
    pub routes: Solution<'a, RouteRules>,
    supplies: &'a [f64],
    /// Open storages that wait for a place on a route until their load is known.
    pending: Vec<usize>,
    /// Routes to adopt once the storages are open.
    given: Option<Encoding>,
    stepper: Stepper<'a>,
    penalties: PenaltyManager,
}

impl Clone for Collection<'_> {
    fn clone(&self) -> Self {
        Self {
            routes: self.routes.clone(),
            supplies: self.supplies,
            pending: self.pending.clone(),
            given: self.given.clone(),
            stepper: Stepper::new(self.stepper.context),
            penalties: self.penalties.clone(),
        }
    }

    fn clone_from(&mut self, other: &Self) {
        self.routes.clone_from(&other.routes);
        self.pending.clone_from(&other.pending);
        self.penalties.clone_from(&other.penalties);
    }
}

impl<'a> Collection<'a> {
    /// `routes` is empty.
    pub(crate) fn new(
        routes: Solution<'a, RouteRules>,
        supplies: &'a [f64],
        given: Encoding,
        context: Context<'a>,
    ) -> Self {
        // One move of the storages changes the loads far more than a routing step does, and a search that strays beyond
        // the trucks' limits seldom returns by itself. So there is little patience.
        let steering = Steering {
            window: 10,
            kept_share: context.params.feasible_share,
            first_gain: 0.1,
            last_gain: context.params.penalty_gain,
            dry_fall: 1.0,
            patience: 1,
            drought_rise: 1.3,
        };
        Self {
            routes,
            supplies,
            pending: Vec::new(),
            given: Some(given),
            stepper: Stepper::new(context),
            penalties: PenaltyManager::new(steering, FIXED_LIMITS + RouteRules::COUNT),
        }
    }

    /// Puts a storage that has just opened at a chosen place.
    pub fn place(&mut self, site: usize, spot: Spot) {
        self.pending.retain(|&other| other != site);
        spot.fill(&mut self.routes, site);
    }

    /// Steps around these storages that accept no loss.
    fn improve_around(&mut self, sites: &[usize], stream: &mut Stream) {
        for _ in 0..STEPS_PER_SITE * sites.len() {
            self.stepper.step(&mut self.routes, sites[stream.below(sites.len())], 0.0, stream);
        }
    }

    fn route_pending(&mut self, sites: &[usize], stream: &mut Stream) {
        for site in self.pending.drain(..) {
            Insertion::cheapest(&self.routes, site).make(&mut self.routes);
        }
        self.improve_around(sites, stream);
    }
}

impl SecondLevel for Collection<'_> {
    #[inline]
    fn cost(&self) -> f64 {
        self.routes.penalised()
    }

    fn is_feasible(&self) -> bool {
        self.routes.is_feasible() && self.pending.is_empty()
    }

    #[inline]
    fn delta(&self, from: usize, to: usize, source: usize, back: Option<usize>) -> f64 {
        let [leaving, entering] = [from, to].map(|site| self.routes.route_of(site));
        if leaving == entering {
            return 0.0;
        }
        let moved = self.supplies[source] - back.map_or(0.0, |back| self.supplies[back]);
        let overload =
            |route: Option<usize>, change: f64| route.map_or(0.0, |route| self.routes.load_delta(route, change));
        overload(leaving, -moved) + overload(entering, moved)
    }

    #[inline]
    fn transfer(&mut self, source: usize, from: Option<usize>, to: usize) {
        if let Some(from) = from {
            self.routes.set_load(from, (self.routes.loads[from] - self.supplies[source]).max(0.0));
        }
        self.routes.set_load(to, self.routes.loads[to] + self.supplies[source]);
    }

    fn open(&mut self, site: usize) {
        self.pending.push(site);
    }

    fn close(&mut self, site: usize) {
        self.pending.retain(|&other| other != site);
        self.routes.remove_client(site);
    }

    fn settle(&mut self, sites: &[usize], stream: &mut Stream) {
        let Some(mut given) = self.given.take() else { return self.route_pending(sites, stream) };
        for day in &mut given.days {
            day.clients.retain(|site| self.pending.contains(site));
        }
        self.routes.rebuild(&given);
        self.pending.retain(|&site| self.routes.is_unserved(site));
        self.pending.sort_by(|&a, &b| self.routes.loads[b].total_cmp(&self.routes.loads[a]));
        // The first routes keep the limits if they can; later ones are steered there.
        self.routes.weights = self.routes.hard_weights();
        self.route_pending(sites, stream);
        self.relax();
    }

    #[inline]
    fn strain(&self, site: usize) -> f64 {
        let Some(route) = self.routes.route_of(site) else { return 0.0 };
        -self.routes.load_delta(route, -self.routes.routes[route].totals.load.truck)
    }

    /// Moves the trucks to another facility: the best of a few, judged by the present routes.
    fn shake(&mut self, stream: &mut Stream) -> bool {
        let routes = &self.routes;
        let facilities = &routes.instance.depots;
        let estimate = |depot: usize| {
            facilities[depot].opening_cost
                + routes.used_routes().map(|route| best_cut(routes, route, depot).1).sum::<f64>()
        };
        let drawn = (0..1 + facilities.len() / 4).map(|_| stream.below(facilities.len()));
        let priced = drawn.filter(|&depot| !routes.is_open(depot)).map(|depot| (estimate(depot), depot));
        let Some((_, depot)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        let moved = move_to(&mut self.routes, &[depot]);
        self.improve_around(&moved, stream);
        true
    }

    fn refine(&mut self, site: usize, temperature: f64, stream: &mut Stream) {
        self.stepper.step(&mut self.routes, site, temperature, stream);
    }

    fn enforce(&mut self, stream: &mut Stream) {
        self.routes.weights = self.routes.hard_weights();
        let routed: Vec<usize> = self.routes.routes.iter().flat_map(|route| route.clients()).collect();
        for _ in 0..ENFORCING_ROUNDS {
            if !self.routes.is_feasible() {
                self.improve_around(&routed, stream);
            }
        }
    }

    fn relax(&mut self) {
        self.routes.weights = self.routes.usual_weights();
    }

    fn steer(&mut self) {
        // Its patience is short, so it needs no account of the run's progress.
        steer(&mut self.penalties, &mut self.routes, 0.0);
    }

    fn steer_patiently(&mut self) {
        self.penalties.note_feasible();
        self.steer();
    }
}
