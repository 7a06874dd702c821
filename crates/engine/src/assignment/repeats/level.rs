//! Repeated routes as a second level: every move of a source is priced by the drives that it adds or saves.

use agrinet_metaheuristics::{Annealing, Stream};

use super::circuits::Circuits;
use super::haulage::Haulage;
use crate::assignment::second_level::SecondLevel;

/// Changes to the routes that are tried after a change of sites, for each storage that it touched.
const STEPS_PER_SITE: usize = 2;
/// The most rounds of such steps over all storages, to bring the routes within their limits.
const ENFORCING_ROUNDS: usize = 10;

/// Its assignment must charge each delivery the [least haul](Haulage::least_hauls) of its storage. Sources then rank the
/// storages by about their whole cost, and this level adds only what the real routes cost beyond that.
pub(crate) struct Repeated<'a> {
    circuits: Circuits<'a>,
    /// The routes as they were before the step in progress.
    before: Circuits<'a>,
    supplies: &'a [f64],
    /// Open storages that wait for a place on a route until their load is known.
    pending: Vec<usize>,
    /// Routes to adopt once the storages are open.
    given: Vec<Vec<usize>>,
}

impl Clone for Repeated<'_> {
    fn clone(&self) -> Self {
        Self {
            circuits: self.circuits.clone(),
            before: self.before.clone(),
            supplies: self.supplies,
            pending: self.pending.clone(),
            given: self.given.clone(),
        }
    }

    fn clone_from(&mut self, other: &Self) {
        self.circuits.clone_from(&other.circuits);
        self.supplies = other.supplies;
        self.pending.clone_from(&other.pending);
        self.given.clone_from(&other.given);
    }
}

impl<'a> Repeated<'a> {
    pub(crate) fn new(haulage: &'a Haulage, supplies: &'a [f64], given: Vec<Vec<usize>>) -> Self {
        Self { circuits: Circuits::new(haulage), before: Circuits::new(haulage), supplies, pending: Vec::new(), given }
    }

    /// The stops of each route.
    pub(crate) fn routes(&self) -> impl Iterator<Item = &[usize]> {
        self.circuits.stops()
    }

    /// Makes a route pay for its last drive in proportion, until that carries this share of a truck. Shedding a drive
    /// may take many small moves, which gain nothing one by one at the true cost, a ramp of 0.
    pub(crate) fn set_ramp(&mut self, ramp: f64) {
        self.circuits.set_ramp(ramp);
    }

    /// Changes the routes around a storage, unless that adds `allowance` or more to their cost.
    fn step(&mut self, site: usize, allowance: f64, stream: &mut Stream) {
        if !self.circuits.is_routed(site) {
            return;
        }
        self.before.clone_from(&self.circuits);
        self.circuits.change_around(site, stream);
        // Apart, because a penalty would drown the cost.
        let rise = (self.circuits.penalty() - self.before.penalty()) + (self.circuits.cost() - self.before.cost());
        if rise >= allowance {
            std::mem::swap(&mut self.circuits, &mut self.before);
        }
    }

    fn improve_around(&mut self, sites: &[usize], stream: &mut Stream) {
        for _ in 0..STEPS_PER_SITE * sites.len() {
            self.step(sites[stream.below(sites.len())], 0.0, stream);
        }
    }

    /// Takes a storage off the waiting list; false if it was not on it.
    fn call_up(&mut self, site: usize) -> bool {
        let waiting = self.pending.len();
        self.pending.retain(|&other| other != site);
        self.pending.len() < waiting
    }
}

impl SecondLevel for Repeated<'_> {
    const HAS_ECONOMIES: bool = true;

    /// A storage that waits may yet mend what the routes break.
    #[inline]
    fn cost(&self) -> f64 {
        self.circuits.cost() + if self.pending.is_empty() { self.circuits.penalty() } else { 0.0 }
    }

    fn is_feasible(&self) -> bool {
        self.circuits.penalty() == 0.0 && self.pending.is_empty()
    }

    #[inline]
    fn delta(&self, from: usize, to: usize, source: usize, back: Option<usize>) -> f64 {
        self.circuits.transfer_delta(from, to, self.supplies[source] - back.map_or(0.0, |back| self.supplies[back]))
    }

    #[inline]
    fn transfer(&mut self, source: usize, from: Option<usize>, to: usize) {
        if let Some(from) = from {
            self.circuits.add_load(from, -self.supplies[source]);
        }
        self.circuits.add_load(to, self.supplies[source]);
    }

    fn open(&mut self, site: usize) {
        self.pending.push(site);
    }

    fn close(&mut self, site: usize) {
        if !self.call_up(site) {
            self.circuits.remove(&[site]);
        }
    }

    fn settle(&mut self, sites: &[usize], stream: &mut Stream) {
        for mut stops in std::mem::take(&mut self.given) {
            stops.retain(|&site| self.call_up(site));
            self.circuits.push(stops);
        }
        self.pending.sort_by(|&a, &b| self.circuits.load(b).total_cmp(&self.circuits.load(a)));
        for site in self.pending.drain(..) {
            self.circuits.insert(site, || false);
        }
        self.improve_around(sites, stream);
    }

    #[inline]
    fn strain(&self, site: usize) -> f64 {
        self.circuits.strain(site)
    }

    fn refine(&mut self, site: usize, temperature: f64, stream: &mut Stream) {
        self.step(site, Annealing::allowance(temperature, stream), stream);
    }

    fn enforce(&mut self, stream: &mut Stream) {
        let routed: Vec<usize> = self.routes().flatten().copied().collect();
        for _ in 0..ENFORCING_ROUNDS {
            if !self.is_feasible() {
                self.improve_around(&routed, stream);
            }
        }
    }
}
