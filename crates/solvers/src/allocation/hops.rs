//! Basin hopping over the set of open sites: change a few, let the sources descend, and judge the result.

use agrinet_metaheuristics::{Annealing, Stream};

use super::{State, Upkeep};
use crate::budget::Budget;
use crate::race::Contender;

/// Hops between changes to the penalty weights.
const WINDOW: usize = 10;
/// The share of hops that move only sources.
const SCATTER_CHANCE: f64 = 0.1;
/// The upkeep is tidied only for a hop that misses by less than this many typical regrets.
const HOPE: f64 = 3.0;
/// How often the capacities should be kept.
const KEPT_SHARE: f64 = 0.5;

impl<U: Upkeep> State<'_, U> {
    /// Opens a site in place of any sibling, and moves to it the sources that gain most, as far as they fit.
    pub(crate) fn add_site(&mut self, site: usize, changed: &mut Vec<usize>) {
        let (instance, sibling) = (self.instance, self.open_sibling(site));
        self.switch(site);
        changed.push(site);
        let gain = |source: usize| instance.cost(source, self.site_of[source]) - instance.cost(source, site);
        let mut takers: Vec<(f64, usize)> = self
            .likely_fans(site)
            .filter(|&source| gain(source) > 0.0)
            .map(|source| (gain(source) / instance.supplies[source], source))
            .collect();
        takers.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, source) in takers {
            if self.loads[site] + instance.supplies[source] <= instance.sites[site].capacity {
                let from = self.site_of[source];
                if !changed.contains(&from) {
                    changed.push(from);
                }
                self.shift(source, site);
            }
            self.wake(source);
        }
        if let Some(sibling) = sibling {
            self.drop_site(sibling, changed);
        }
    }

    /// Closes a site and sends each of its sources to its best other. One that has none opens a site, or else the
    /// closed one stays open.
    pub(crate) fn drop_site(&mut self, site: usize, changed: &mut Vec<usize>) {
        self.switch(site);
        changed.push(site);
        let mut leaving = self.members[site].clone();
        leaving.sort_unstable_by(|&a, &b| self.instance.supplies[b].total_cmp(&self.instance.supplies[a]));
        for source in leaving {
            let priced = self.open_choices(source).take(6).map(|to| (self.price(source, to, None), to));
            let to = priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_else(|| {
                let mut closed = self.instance.ranked[source].iter().map(|&other| other as usize);
                let to = closed.find(|&other| other != site && self.open_sibling(other).is_none()).unwrap_or(site);
                self.switch(to);
                changed.push(to);
                to
            });
            if to != site {
                self.shift(source, to);
            }
            self.wake(source);
        }
    }

    /// A site that is open, or closed, and that some source around `near` ranks high; now and then any such site.
    fn pick_site(&self, near: Option<usize>, is_open: bool, changed: &[usize], stream: &mut Stream) -> Option<usize> {
        let (instance, is_removable) = (self.instance, |site: usize| {
            !self.instance.sites[site].is_required || self.open_sibling(site) != Some(site)
        });
        let suits = |&site: &usize| {
            self.is_open[site] == is_open
                && (!is_open || is_removable(site))
                && !(changed.contains(&site) && changed.first() == Some(&site))
        };
        let fans = near.map_or(&[][..], |site| &instance.fans[site][..]);
        if let Some(source) = stream
            .pick(&fans[..fans.len().min(1 + self.site_of.len() / self.open.len().max(1))])
            .filter(|_| stream.chance(0.9))
        {
            // The fewer sites are open, the more closed ones lie within a site's own ground.
            let chance =
                if is_open { 0.6 } else { (self.open.len() as f64 / instance.sites.len() as f64).clamp(0.03, 0.4) };
            let found = instance.ranked[source as usize]
                .iter()
                .map(|&site| site as usize)
                .filter(suits)
                .find(|_| stream.chance(chance));
            if found.is_some() {
                return found;
            }
        }
        let (count, first) = (instance.sites.len(), stream.below(instance.sites.len()));
        (0..8)
            .filter_map(|_| if is_open { stream.pick(&self.open) } else { Some(stream.below(count)) })
            .chain((first..count).chain(0..first))
            .find(suits)
    }

    /// Adds and drops a few sites around one spot, and more of either until the set has room and is of a legal size.
    pub(super) fn change_sites(&mut self, changed: &mut Vec<usize>, stream: &mut Stream) {
        const ADDS_AND_DROPS: [(usize, usize); 10] =
            [(1, 1), (1, 1), (1, 1), (1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (2, 2), (1, 1)];
        let (mut adds, drops) = ADDS_AND_DROPS[stream.below(ADDS_AND_DROPS.len())];
        let limits = self.instance.open_places;
        let mut leaving: Vec<usize> = Vec::new();
        let mut spot = None;
        for _ in 0..drops.max((self.open.len() + adds).saturating_sub(limits.most())) {
            let site = self.pick_site(spot, true, &leaving, stream).filter(|site| !leaving.contains(site));
            leaving.extend(site);
            spot = spot.or(site);
        }
        for round in 0..4 {
            leaving.retain(|&site| self.is_open[site]);
            let staying = self.open.iter().filter(|site| !leaving.contains(site));
            let is_short = staying.clone().count() < limits.min
                || staying.map(|&site| self.instance.sites[site].capacity).sum::<f64>() < self.instance.total_supply;
            if adds == 0 && !is_short {
                break;
            }
            adds = adds.saturating_sub(1);
            // What a shortfall needs may lie anywhere.
            let Some(site) = self.pick_site(spot.filter(|_| round < 2), false, changed, stream) else { break };
            self.add_site(site, changed);
            spot = spot.or(Some(site));
        }
        leaving.into_iter().for_each(|site| {
            if self.is_open[site] {
                self.drop_site(site, changed)
            }
        });
    }

    /// Sends a few sources around one site to other sites.
    fn scatter(&mut self, changed: &mut Vec<usize>, stream: &mut Stream) {
        let Some(mut site) = stream.pick(&self.open) else { return };
        changed.push(site);
        for _ in 0..2 + stream.below(4) {
            let Some(source) = stream.pick(&self.members[site]) else { return };
            let Some(to) = self.open_choices(source).filter(|&to| to != site).find(|_| stream.chance(0.6)) else {
                continue;
            };
            self.shift(source, to);
            self.wake_members(to);
            site = to;
        }
    }

    /// One hop, kept if annealing allows. Returns the work done, in sources looked at.
    pub(crate) fn hop(&mut self, temperature: f64, stream: &mut Stream) -> usize {
        let (surplus, had_room) = (self.surplus_sites(), !self.lacks_capacity());
        let ceiling = self.penalised() + Annealing::allowance(temperature, stream);
        self.begin();
        let mut changed = Vec::new();
        let is_shaken = stream.chance(0.04) && self.upkeep.shake(stream);
        if is_shaken && stream.chance(0.5) {
            (0..self.site_of.len()).for_each(|source| self.wake(source));
        } else if stream.chance(SCATTER_CHANCE) {
            self.scatter(&mut changed, stream);
        } else {
            self.change_sites(&mut changed, stream);
        }
        let mut work = self.awake.len();
        if self.surplus_sites() > surplus || (had_room && self.lacks_capacity()) {
            self.roll_back();
            return work;
        }
        for &site in &changed {
            if self.is_overloaded(site) {
                self.wake_members(site);
            } else if self.is_open[site] {
                self.wake_fans(site);
            }
        }
        work += self.descend();
        if !U::IS_PLAIN && self.penalised() < ceiling + HOPE * self.scale {
            self.upkeep.settle(&changed, stream);
            self.wake_strained();
            work += 100 + self.descend();
        } else if !U::IS_PLAIN && self.surplus_sites() == surplus {
            self.roll_back();
            return work;
        }
        if self.surplus_sites() < surplus {
            self.upkeep.settle(&changed, stream);
            self.commit();
        } else if self.penalised() < ceiling {
            self.commit();
        } else {
            self.roll_back();
        }
        work
    }

    /// Hops while cooling from `heat[0]` to `heat[1]` times the typical regret, and leaves the best state met.
    pub(crate) fn hop_around(&mut self, heat: [f64; 2], mut budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        let mut best = self.clone();
        let mean_weight = self.open.iter().map(|&site| self.weights[site]).sum::<f64>() / self.open.len().max(1) as f64;
        self.reweigh(|_, _| mean_weight);
        let (mut hops, mut kept, mut dry_windows, mut dry_upkeep) = (0, 0, 0, 0);
        while let Some(progress) = budget.progress().filter(|_| !self.instance.sites.is_empty()) {
            let temperature = self.scale * heat[0] * (heat[1] / heat[0]).powf(progress);
            budget.spend(1.0 + self.hop(temperature, stream) as f64 / 30.0);
            let standing = self.standing();
            let is_urgent = best.standing().is_infeasible && progress > 0.5;
            if !standing.is_infeasible
                && standing < best.standing()
                && standing.cost < best.standing().cost - 1e-9 * self.scale
                || (!standing.is_infeasible && best.standing().is_infeasible)
            {
                best.clone_from(self);
                report(standing.cost);
            }
            // A hop changes loads far more than a routing step does, so the upkeep's own slow steering needs this push.
            dry_upkeep = if self.upkeep.is_feasible() { 0 } else { dry_upkeep + 1 };
            (0..5).for_each(|_| self.upkeep.adapt(is_urgent || dry_upkeep > 2 * WINDOW));
            (hops, kept) = (hops + 1, kept + usize::from(self.keeps_capacities()));
            if hops % WINDOW == 0 {
                let share = std::mem::take(&mut kept) as f64 / WINDOW as f64;
                // With hundreds of full sites the weights start far too low for all to keep their capacities at once.
                dry_windows = if share == 0.0 { dry_windows + 1 } else { 0 };
                let factor = if is_urgent || dry_windows > 3 { 1.3 } else { 1.0 + 0.1 * (KEPT_SHARE - share) };
                self.reweigh(|state, site| state.weights[site] * factor);
                self.wake_strained();
                self.descend();
            }
        }
        if !best.standing().is_infeasible {
            *self = best;
        }
    }
}
