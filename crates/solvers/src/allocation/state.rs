//! The working solution: open sites and each source's site, changed in place and undone from a journal.

use agrinet_metaheuristics::Stream;

use super::{Instance, Upkeep};
use crate::race::{Contender, Standing};
use crate::routing::excess;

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
pub(crate) struct State<'a, U> {
    pub(crate) instance: &'a Instance,
    pub(crate) upkeep: U,
    pub(crate) site_of: Vec<usize>,
    /// Each source's position among its site's members.
    slots: Vec<usize>,
    pub(crate) members: Vec<Vec<usize>>,
    pub(crate) loads: Vec<f64>,
    pub(crate) is_open: Vec<bool>,
    /// The open sites, in no order.
    pub(crate) open: Vec<usize>,
    /// Each site's penalty for a unit of overload; while capacities are elastic, its price when it is just full.
    pub(super) weights: Vec<f64>,
    /// While capacities are elastic, what a unit of load adds to a site's price; otherwise 0.
    pub(super) stiffness: f64,
    /// Likewise the room that each site leaves free, because whole sources cannot fill it exactly.
    pub(super) margin: f64,
    /// The typical cost of a source's second choice: the unit of temperatures and penalties.
    pub(crate) scale: f64,
    totals: Totals,
    journal: Vec<Change>,
    checkpoint: Option<(Totals, U)>,
    is_recording: bool,
    /// The sources that the next descent looks at.
    pub(super) awake: Vec<usize>,
    pub(super) is_awake: Vec<bool>,
}

impl<U: Upkeep> Contender for State<'_, U> {
    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.is_feasible(), cost: self.penalised() }
    }
}

impl<'a, U: Upkeep> State<'a, U> {
    /// Opens `wanted`, as far as one site to a place allows, and whatever else the rules or the sources need. Sources go
    /// to their `preferred` site if they may, and otherwise, largest first, to the cheapest with room. `upkeep` is empty.
    pub(crate) fn new(
        instance: &'a Instance,
        upkeep: U,
        wanted: &[usize],
        preferred: &dyn Fn(usize) -> Option<usize>,
        stream: &mut Stream,
    ) -> Self {
        let (sources, sites) = (instance.supplies.len(), instance.sites.len());
        let mut state = Self {
            instance,
            upkeep,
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
            awake: Vec::new(),
            is_awake: vec![false; sources],
        };
        state.open_enough(wanted);
        state.enlarge_sites();
        let mut order: Vec<usize> = (0..sources).collect();
        let choice = |state: &Self, source: usize| {
            preferred(source).filter(|&site| state.is_open[site] && instance.cost(source, site).is_finite())
        };
        order.sort_by_cached_key(|&source| {
            (choice(&state, source).is_none(), std::cmp::Reverse(instance.supplies[source].to_bits()))
        });
        for source in order {
            let site = choice(&state, source).unwrap_or_else(|| state.first_site(source));
            state.enter(source, site);
            state.upkeep.transfer(source, None, site);
        }
        state.upkeep.settle(&state.open, stream);
        state.scale = state.typical_regret();
        state.reweigh(|state, _| state.usual_weight());
        state
    }

    /// The wanted and the required sites, and then the cheapest for their size until the supply and the least count fit.
    fn open_enough(&mut self, wanted: &[usize]) {
        let (instance, sites) = (self.instance, &self.instance.sites);
        let mut by_value: Vec<usize> = (0..sites.len()).collect();
        by_value.sort_by(|&a, &b| {
            (sites[a].opening_cost / sites[a].capacity).total_cmp(&(sites[b].opening_cost / sites[b].capacity))
        });
        let required = by_value.iter().filter(|&&site| sites[site].is_required);
        let (first, others): (Vec<usize>, Vec<usize>) = wanted.iter().partition(|&&site| sites[site].is_required);
        for (rank, &site) in first
            .iter()
            .chain(required)
            .chain(&others)
            .map(|site| (0, site))
            .chain(by_value.iter().map(|site| (1, site)))
        {
            let is_short = self.open.len() < instance.open_places.min || self.lacks_capacity();
            if self.open.len() < instance.open_places.most()
                && (rank == 0 || is_short)
                && self.open_sibling(site).is_none()
            {
                self.switch(site);
            }
        }
    }

    /// Where the limit on their number leaves the sites too small, exchanges the smallest for the largest.
    fn enlarge_sites(&mut self) {
        let sites = &self.instance.sites;
        let by_size = |a: &usize, b: &usize| sites[*a].capacity.total_cmp(&sites[*b].capacity);
        while self.lacks_capacity() {
            let smallest = self.open.iter().copied().filter(|&site| !sites[site].is_required).min_by(by_size);
            let largest = (0..sites.len()).filter(|&site| self.open_sibling(site).is_none()).max_by(by_size);
            let Some((old, new)) = smallest.zip(largest).filter(|(old, new)| by_size(old, new).is_lt()) else { return };
            self.switch(old);
            self.switch(new);
        }
    }

    /// The cheapest open site with room; or else one that can still open; or else the least loaded.
    pub(super) fn first_site(&mut self, source: usize) -> usize {
        let instance = self.instance;
        let ranked = instance.ranked[source].iter().map(|&site| site as usize);
        let room = |site: usize| instance.sites[site].capacity - self.loads[site];
        let open = ranked.clone().filter(|&site| self.is_open[site]);
        if let Some(site) = open.clone().find(|&site| room(site) >= instance.supplies[source]) {
            return site;
        }
        let fullest = open.max_by(|&a, &b| room(a).total_cmp(&room(b)));
        let may_open = fullest.is_none() || self.open.len() < instance.open_places.most();
        let fresh = ranked.clone().find(|&site| self.open_sibling(site).is_none()).filter(|_| may_open);
        // With every place taken by a design that refuses this source, two designs share a place until a hop mends it.
        let site = fresh.or(fullest).unwrap_or(instance.ranked[source][0] as usize);
        if !self.is_open[site] {
            self.switch(site);
        }
        site
    }

    fn typical_regret(&self) -> f64 {
        let (instance, count) = (self.instance, self.site_of.len().max(1) as f64);
        let regret = |source: usize| {
            let mut costs = self.open_choices(source).map(|site| instance.cost(source, site));
            costs.next().zip(costs.next()).map_or(0.0, |(first, second)| second - first)
        };
        let spread =
            |source: usize| instance.ranked[source].last().map_or(0.0, |&site| instance.cost(source, site as usize));
        let sums = [
            (0..self.site_of.len()).map(regret).sum(),
            (0..self.site_of.len()).map(spread).sum(),
            (self.totals.cost + self.upkeep.cost()).abs(),
        ];
        sums.into_iter().find(|&sum: &f64| sum > 0.0).unwrap_or(count) / count
    }

    pub(crate) fn usual_weight(&self) -> f64 {
        if self.instance.least_excess > 0.0 { 0.05 * self.scale / self.instance.least_excess } else { self.scale }
    }

    /// The open sites that a source may use, cheapest first.
    #[inline]
    pub(crate) fn open_choices(&self, source: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.instance.ranked[source].iter().map(|&site| site as usize).filter(|&site| self.is_open[site])
    }

    /// The same, with their costs.
    #[inline]
    pub(super) fn open_costs(&self, source: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.instance.choices(source).filter(|&(site, _)| self.is_open[site])
    }

    pub(crate) fn open_sibling(&self, site: usize) -> Option<usize> {
        self.instance.siblings(site).find(|&sibling| self.is_open[sibling])
    }

    pub(crate) fn lacks_capacity(&self) -> bool {
        self.spare_capacity() < 0.0
    }

    pub(super) fn spare_capacity(&self) -> f64 {
        self.totals.capacity - self.margin * self.open.len() as f64 - self.instance.total_supply
    }

    /// By how many sites the limits on their number, or of one to a place, are broken.
    pub(crate) fn surplus_sites(&self) -> usize {
        let (instance, limits) = (self.instance, self.instance.open_places);
        let shared = if instance.sites.len() == instance.places.len() {
            0
        } else {
            self.open.iter().filter(|&&site| self.open_sibling(site) != Some(site)).count()
        };
        self.open.len().saturating_sub(limits.most()) + limits.min.saturating_sub(self.open.len()) + shared
    }

    #[inline]
    pub(crate) fn penalised(&self) -> f64 {
        self.totals.cost + self.totals.penalty + self.upkeep.cost()
    }

    #[inline]
    pub(super) fn keeps_capacities(&self) -> bool {
        self.totals.overloaded == 0
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.keeps_capacities() && self.upkeep.is_feasible() && self.surplus_sites() == 0
    }

    /// The penalty of a site at this load. While capacities are elastic, room to spare earns a reward.
    #[inline]
    pub(crate) fn penalty(&self, site: usize, load: f64) -> f64 {
        let (weight, capacity) = (self.weights[site], self.instance.sites[site].capacity);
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
    pub(super) fn is_overloaded(&self, site: usize) -> bool {
        self.loads[site] > self.instance.sites[site].capacity
    }

    /// Whether a site has room for fewer than two typical sources.
    pub(super) fn is_full(&self, site: usize) -> bool {
        self.loads[site] + 2.0 * self.instance.mean_supply() > self.instance.sites[site].capacity
    }

    /// Sets every site's weight.
    pub(crate) fn reweigh(&mut self, weight: impl Fn(&Self, usize) -> f64) {
        let usual = self.usual_weight();
        for site in 0..self.weights.len() {
            self.weights[site] = weight(self, site).clamp(1e-3 * usual, 1e7 * usual);
        }
        self.totals.penalty = self.open.iter().map(|&site| self.penalty(site, self.loads[site])).sum();
    }

    /// Sets one open site's weight. A roll-back leaves it as it is, so the site must then close.
    pub(super) fn set_weight(&mut self, site: usize, weight: f64) {
        self.totals.penalty -= self.penalty(site, self.loads[site]);
        self.weights[site] = weight;
        self.totals.penalty += self.penalty(site, self.loads[site]);
    }

    /// The change in the penalised cost if `source` goes to `to`, and `back` takes its place.
    #[inline]
    pub(crate) fn price(&self, source: usize, to: usize, back: Option<usize>) -> f64 {
        let (instance, from) = (self.instance, self.site_of[source]);
        let (mut delivery, mut moved) =
            (instance.cost(source, to) - instance.cost(source, from), instance.supplies[source]);
        if let Some(back) = back {
            delivery += instance.cost(back, from) - instance.cost(back, to);
            moved -= instance.supplies[back];
        }
        let overload = |site: usize, change: f64| {
            self.penalty(site, self.loads[site] + change) - self.penalty(site, self.loads[site])
        };
        delivery + overload(from, -moved) + overload(to, moved) + self.upkeep.price(from, to, source, back)
    }

    #[inline]
    fn set_load(&mut self, site: usize, load: f64) {
        let was_overloaded = self.is_overloaded(site);
        self.totals.penalty += self.penalty(site, load) - self.penalty(site, self.loads[site]);
        self.loads[site] = load;
        self.totals.overloaded += i32::from(self.is_overloaded(site)) - i32::from(was_overloaded);
    }

    #[inline]
    fn enter(&mut self, source: usize, site: usize) {
        (self.site_of[source], self.slots[source]) = (site, self.members[site].len());
        self.members[site].push(source);
        self.totals.cost += self.instance.cost(source, site);
        self.set_load(site, self.loads[site] + self.instance.supplies[source]);
    }

    #[inline]
    fn leave(&mut self, source: usize) -> usize {
        let (site, slot) = (self.site_of[source], self.slots[source]);
        self.members[site].swap_remove(slot);
        self.members[site].get(slot).into_iter().for_each(|&moved| self.slots[moved] = slot);
        self.totals.cost -= self.instance.cost(source, site);
        self.set_load(
            site,
            if self.members[site].is_empty() { 0.0 } else { self.loads[site] - self.instance.supplies[source] },
        );
        site
    }

    #[inline]
    pub(crate) fn shift(&mut self, source: usize, to: usize) {
        let from = self.leave(source);
        self.enter(source, to);
        self.upkeep.transfer(source, Some(from), to);
        if self.is_recording {
            self.journal.push(Change::Moved(source, from));
        }
    }

    fn flip(&mut self, site: usize) {
        self.is_open[site] ^= true;
        let (record, sign) = (self.instance.sites[site], if self.is_open[site] { 1.0 } else { -1.0 });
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
    pub(crate) fn switch(&mut self, site: usize) {
        self.flip(site);
        if self.is_open[site] {
            self.upkeep.open(site);
        } else {
            self.upkeep.close(site);
        }
        if self.is_recording {
            self.journal.push(Change::Switched(site));
        }
    }

    pub(crate) fn begin(&mut self) {
        match &mut self.checkpoint {
            Some((totals, upkeep)) => {
                *totals = self.totals;
                upkeep.clone_from(&self.upkeep);
            }
            None => self.checkpoint = Some((self.totals, self.upkeep.clone())),
        }
        self.is_recording = true;
    }

    /// Whether the change in progress has opened this site.
    pub(super) fn was_opened(&self, site: usize) -> bool {
        let switches = self.journal.iter().filter(|change| matches!(change, Change::Switched(own) if *own == site));
        self.is_open[site] && switches.count() % 2 == 1
    }

    /// What the change in progress has taken from sites and brought to them, move by move.
    pub(super) fn moved_loads(&self) -> impl Iterator<Item = (usize, f64)> {
        let moves = self.journal.iter().filter_map(|change| match *change {
            Change::Moved(source, from) => Some((from, self.site_of[source], self.instance.supplies[source])),
            Change::Switched(_) => None,
        });
        moves.flat_map(|(from, to, supply)| [(from, -supply), (to, supply)])
    }

    pub(crate) fn commit(&mut self) {
        self.journal.clear();
        self.is_recording = false;
    }

    pub(crate) fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Moved(source, from) => {
                    self.leave(source);
                    self.enter(source, from);
                }
                Change::Switched(site) => self.flip(site),
            }
        }
        if let Some((totals, upkeep)) = &mut self.checkpoint {
            self.totals = *totals;
            std::mem::swap(&mut self.upkeep, upkeep);
        }
        self.awake.drain(..).for_each(|source| self.is_awake[source] = false);
        self.is_recording = false;
    }

    /// The open sites, in order.
    pub(crate) fn open_set(&self) -> Vec<usize> {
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
