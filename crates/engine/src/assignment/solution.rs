//! The working solution: open sites and each source's site, changed in place and undone from a journal.

use super::instance::Instance;
use super::second_level::SecondLevel;
use crate::search::penalties::{excess, in_range};
use crate::search::race::{Contender, Standing};

#[derive(Clone, Copy, Debug)]
enum Change {
    /// A source, and the site that it left.
    Moved(usize, usize),
    Switched(usize),
}

#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    /// Opening and delivery.
    cost: f64,
    penalty: f64,
    overloaded: i32,
    capacity: f64,
}

#[derive(Clone)]
pub struct Solution<'a, S> {
    pub instance: &'a Instance,
    pub second_level: S,
    pub site_of: Vec<usize>,
    /// Each source's position among its site's members.
    slots: Vec<usize>,
    pub members: Vec<Vec<usize>>,
    pub loads: Vec<f64>,
    pub is_open: Vec<bool>,
    /// The open sites, in no order.
    pub open: Vec<usize>,
    /// Each site's penalty for a unit of overload; in the augmented Lagrangian phase, its price when it is just full.
    pub(crate) weights: Vec<f64>,
    /// In that phase, what a unit of load adds to a site's price; otherwise 0.
    pub(crate) stiffness: f64,
    /// Likewise the room that each site leaves free, because whole sources cannot fill it exactly.
    pub(crate) margin: f64,
    /// The typical cost of a source's second choice: the unit of temperatures and penalties.
    pub(crate) scale: f64,
    totals: Totals,
    journal: Vec<Change>,
    checkpoint: Option<(Totals, S)>,
    is_recording: bool,
    /// The sources that the next descent looks at. The others have their don't-look bit set.
    queue: Vec<usize>,
    is_queued: Vec<bool>,
}

impl<S: SecondLevel> Contender for Solution<'_, S> {
    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.is_feasible(), cost: self.penalised() }
    }
}

impl<'a, S: SecondLevel> Solution<'a, S> {
    /// No site is open, and each source must still [enter](Self::enter) one. `second_level` is empty.
    pub(super) fn empty(instance: &'a Instance, second_level: S) -> Self {
        let sources = instance.supplies.len();
        let sites = instance.sites.len();
        Self {
            instance,
            second_level,
            site_of: vec![0; sources],
            slots: vec![0; sources],
            members: vec![Vec::new(); sites],
            loads: vec![0.0; sites],
            is_open: vec![false; sites],
            open: Vec::new(),
            weights: vec![0.0; sites],
            stiffness: 0.0,
            margin: 0.0,
            scale: 1.0,
            totals: Totals { cost: instance.constant, ..Totals::default() },
            journal: Vec::new(),
            checkpoint: None,
            is_recording: false,
            queue: Vec::new(),
            is_queued: vec![false; sources],
        }
    }

    /// An overload of one typical source, which is fifty least ones, costs two and a half typical regrets.
    pub fn usual_weight(&self) -> f64 {
        if self.instance.least_excess > 0.0 { 0.05 * self.scale / self.instance.least_excess } else { self.scale }
    }

    /// The open sites that a source may use, cheapest first.
    #[inline]
    pub(crate) fn open_choices(&self, source: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.instance.ranked[source].iter().map(|&site| site as usize).filter(|&site| self.is_open[site])
    }

    /// The same, with their costs.
    #[inline]
    pub(crate) fn open_costs(&self, source: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.instance.choices(source).filter(|&(site, _)| self.is_open[site])
    }

    pub(crate) fn open_sibling(&self, site: usize) -> Option<usize> {
        self.instance.siblings(site).find(|&sibling| self.is_open[sibling])
    }

    pub(crate) fn lacks_capacity(&self) -> bool {
        self.spare_capacity() < 0.0
    }

    pub(crate) fn spare_capacity(&self) -> f64 {
        self.totals.capacity - self.margin * self.open.len() as f64 - self.instance.total_supply
    }

    /// By how many sites the limits on their number, or of one to a place, are broken.
    pub fn surplus_sites(&self) -> usize {
        let instance = self.instance;
        let limits = self.instance.open_places;
        let shared = if instance.sites.len() == instance.places.len() {
            0
        } else {
            self.open.iter().filter(|&&site| self.open_sibling(site) != Some(site)).count()
        };
        self.open.len().saturating_sub(limits.most()) + limits.min.saturating_sub(self.open.len()) + shared
    }

    #[inline]
    pub fn penalised(&self) -> f64 {
        self.totals.cost + self.totals.penalty + self.second_level.cost()
    }

    #[inline]
    pub(crate) fn keeps_capacities(&self) -> bool {
        self.totals.overloaded == 0
    }

    pub fn is_feasible(&self) -> bool {
        self.keeps_capacities() && self.second_level.is_feasible() && self.surplus_sites() == 0
    }

    /// The penalty of a site at this load. In the augmented Lagrangian phase, room to spare earns a reward.
    #[inline]
    pub fn penalty(&self, site: usize, load: f64) -> f64 {
        let weight = self.weights[site];
        let capacity = self.instance.sites[site].capacity;
        if self.stiffness == 0.0 {
            return weight * excess(load, capacity, self.instance.least_excess);
        }
        let over = load - capacity + self.margin;
        if weight + self.stiffness * over > 0.0 {
            over * (weight + 0.5 * self.stiffness * over)
        } else {
            -0.5 * weight * weight / self.stiffness
        }
    }

    #[inline]
    pub(crate) fn is_overloaded(&self, site: usize) -> bool {
        self.loads[site] > self.instance.sites[site].capacity
    }

    /// Whether a site has room for fewer than two typical sources.
    pub(crate) fn is_full(&self, site: usize) -> bool {
        self.loads[site] + 2.0 * self.instance.mean_supply() > self.instance.sites[site].capacity
    }

    /// Sets every site's weight.
    pub fn reweigh(&mut self, weight: impl Fn(&Self, usize) -> f64) {
        let usual = self.usual_weight();
        for site in 0..self.weights.len() {
            self.weights[site] = in_range(weight(self, site), usual);
        }
        self.totals.penalty = self.open.iter().map(|&site| self.penalty(site, self.loads[site])).sum();
    }

    /// Weighs each site's overload a little above the price of its capacity, which is the least weight that holds.
    pub(crate) fn weigh_above(&mut self, prices: &[f64]) {
        self.reweigh(|solution, site| prices[site] + 0.3 * solution.usual_weight());
    }

    /// Sets one open site's weight. A roll-back leaves it as it is, so the site must then close.
    pub(crate) fn set_weight(&mut self, site: usize, weight: f64) {
        self.totals.penalty -= self.penalty(site, self.loads[site]);
        self.weights[site] = weight;
        self.totals.penalty += self.penalty(site, self.loads[site]);
    }

    /// The change in the penalised cost if `source` goes to `to`, and `back` takes its place.
    #[inline]
    pub(crate) fn delta(&self, source: usize, to: usize, back: Option<usize>) -> f64 {
        let instance = self.instance;
        let from = self.site_of[source];
        let mut delivery = instance.cost(source, to) - instance.cost(source, from);
        let mut moved = instance.supplies[source];
        if let Some(back) = back {
            delivery += instance.cost(back, from) - instance.cost(back, to);
            moved -= instance.supplies[back];
        }
        let overload = |site: usize, change: f64| {
            self.penalty(site, self.loads[site] + change) - self.penalty(site, self.loads[site])
        };
        delivery + overload(from, -moved) + overload(to, moved) + self.second_level.delta(from, to, source, back)
    }

    #[inline]
    fn set_load(&mut self, site: usize, load: f64) {
        let was_overloaded = self.is_overloaded(site);
        self.totals.penalty += self.penalty(site, load) - self.penalty(site, self.loads[site]);
        self.loads[site] = load;
        self.totals.overloaded += i32::from(self.is_overloaded(site)) - i32::from(was_overloaded);
        // Under a heavy weight, what rounding leaves of the sum would pass for a gain.
        if self.totals.overloaded == 0 && self.stiffness == 0.0 {
            self.totals.penalty = 0.0;
        }
    }

    #[inline]
    pub(super) fn enter(&mut self, source: usize, site: usize) {
        self.site_of[source] = site;
        self.slots[source] = self.members[site].len();
        self.members[site].push(source);
        self.totals.cost += self.instance.cost(source, site);
        self.set_load(site, self.loads[site] + self.instance.supplies[source]);
    }

    #[inline]
    fn leave(&mut self, source: usize) -> usize {
        let site = self.site_of[source];
        let slot = self.slots[source];
        self.members[site].swap_remove(slot);
        if let Some(&moved) = self.members[site].get(slot) {
            self.slots[moved] = slot;
        }
        self.totals.cost -= self.instance.cost(source, site);
        self.set_load(
            site,
            if self.members[site].is_empty() { 0.0 } else { self.loads[site] - self.instance.supplies[source] },
        );
        site
    }

    #[inline]
    pub fn shift(&mut self, source: usize, to: usize) {
        let from = self.leave(source);
        self.enter(source, to);
        self.second_level.transfer(source, Some(from), to);
        if self.is_recording {
            self.journal.push(Change::Moved(source, from));
        }
    }

    fn flip(&mut self, site: usize) {
        self.is_open[site] ^= true;
        let record = self.instance.sites[site];
        let sign = if self.is_open[site] { 1.0 } else { -1.0 };
        self.totals.cost += sign * record.opening_cost;
        self.totals.penalty += sign * self.penalty(site, 0.0);
        if self.is_open[site] {
            self.open.push(site);
        } else {
            self.open.retain(|&other| other != site);
        }
        self.totals.capacity = self.open.iter().map(|&site| self.instance.sites[site].capacity).sum();
    }

    /// Opens a closed site, or closes an open one, whose sources must then be moved.
    pub fn switch(&mut self, site: usize) {
        self.flip(site);
        if self.is_open[site] {
            self.second_level.open(site);
        } else {
            self.second_level.close(site);
        }
        if self.is_recording {
            self.journal.push(Change::Switched(site));
        }
    }

    pub fn begin(&mut self) {
        match &mut self.checkpoint {
            Some((totals, second_level)) => {
                *totals = self.totals;
                second_level.clone_from(&self.second_level);
            }
            None => self.checkpoint = Some((self.totals, self.second_level.clone())),
        }
        self.is_recording = true;
    }

    /// Whether the change in progress has opened this site.
    pub(crate) fn was_opened(&self, site: usize) -> bool {
        let switches = self.journal.iter().filter(|change| matches!(change, Change::Switched(own) if *own == site));
        self.is_open[site] && switches.count() % 2 == 1
    }

    /// What the change in progress has taken from sites and brought to them, move by move.
    pub(crate) fn moved_loads(&self) -> impl Iterator<Item = (usize, f64)> {
        let moves = self.journal.iter().filter_map(|change| match *change {
            Change::Moved(source, from) => Some((from, self.site_of[source], self.instance.supplies[source])),
            Change::Switched(_) => None,
        });
        moves.flat_map(|(from, to, supply)| [(from, -supply), (to, supply)])
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.is_recording = false;
    }

    pub fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Moved(source, from) => {
                    self.leave(source);
                    self.enter(source, from);
                }
                Change::Switched(site) => self.flip(site),
            }
        }
        if let Some((totals, second_level)) = &mut self.checkpoint {
            self.totals = *totals;
            std::mem::swap(&mut self.second_level, second_level);
        }
        while self.dequeue().is_some() {}
        self.is_recording = false;
    }

    /// The sources that could plausibly use a site: a few times as many as a site has on average.
    pub(crate) fn likely_candidates(&self, site: usize) -> impl Iterator<Item = usize> + use<'a, S> {
        let count = 16 + 4 * self.site_of.len() / self.open.len().max(1);
        self.instance.reverse_candidates[site].iter().take(count).map(|&source| source as usize)
    }

    /// Clears a source's don't-look bit.
    #[inline]
    pub(crate) fn enqueue(&mut self, source: usize) {
        if !std::mem::replace(&mut self.is_queued[source], true) {
            self.queue.push(source);
        }
    }

    #[inline]
    pub(super) fn dequeue(&mut self) -> Option<usize> {
        self.queue.pop().inspect(|&source| self.is_queued[source] = false)
    }

    pub(crate) fn queued(&self) -> usize {
        self.queue.len()
    }

    pub(crate) fn queue_all(&mut self) {
        for source in 0..self.site_of.len() {
            self.enqueue(source);
        }
    }

    pub fn queue_members(&mut self, site: usize) {
        for slot in 0..self.members[site].len() {
            self.enqueue(self.members[site][slot]);
        }
    }

    /// The open sites, in order.
    pub fn open_set(&self) -> Vec<usize> {
        (0..self.is_open.len()).filter(|&site| self.is_open[site]).collect()
    }

    /// Closes the sites that serve nobody, where the rules allow it and it costs nothing.
    pub(crate) fn close_idle_sites(&mut self) {
        for site in self.open_set() {
            if self.members[site].is_empty() && !self.instance.sites[site].is_required {
                let before = self.standing();
                self.begin();
                self.switch(site);
                if self.standing() <= before { self.commit() } else { self.roll_back() }
            }
        }
    }
}
