//! Local search by shifts and swaps, over the sources that a change has woken.

use super::{State, Upkeep};

/// How many of its cheapest open sites a source considers, and how many when it has to leave.
const CHOICES: usize = 4;
const URGENT_CHOICES: usize = 10;
/// The most members of a site that are tried as the other half of a swap.
const PARTNERS: usize = 48;
/// A descent ends after pricing this many moves for each source that was awake. Among full sites an overload can be
/// passed on for seconds, and rounding in a huge penalty could make a cycle of moves look like gains.
const WORK_EACH: usize = 100;

impl<'a, U: Upkeep> State<'a, U> {
    #[inline]
    pub(crate) fn wake(&mut self, source: usize) {
        if !std::mem::replace(&mut self.is_awake[source], true) {
            self.awake.push(source);
        }
    }

    pub(crate) fn wake_members(&mut self, site: usize) {
        (0..self.members[site].len()).for_each(|slot| self.wake(self.members[site][slot]));
    }

    /// The sources that could plausibly use a site: a few times as many as a site has on average.
    pub(super) fn likely_fans(&self, site: usize) -> impl Iterator<Item = usize> + use<'a, U> {
        let count = 16 + 4 * self.site_of.len() / self.open.len().max(1);
        self.instance.fans[site].iter().take(count).map(|&source| source as usize)
    }

    /// Wakes the sources that would rather be at this site.
    pub(super) fn wake_fans(&mut self, site: usize) {
        let instance = self.instance;
        for source in self.likely_fans(site) {
            if instance.cost(source, site) < instance.cost(source, self.site_of[source]) {
                self.wake(source);
            }
        }
    }

    /// Wakes the members of every site that is overloaded or strained.
    pub(crate) fn wake_strained(&mut self) {
        for slot in 0..self.open.len() {
            let site = self.open[slot];
            if self.is_overloaded(site) || self.upkeep.strain(site) > 0.0 {
                self.wake_members(site);
            }
        }
    }

    /// A source's best shift or swap, if one gains. `work` counts the moves priced.
    fn best_move(&self, source: usize, work: &mut usize) -> Option<(usize, Option<usize>)> {
        let (instance, from) = (self.instance, self.site_of[source]);
        let pressure = self.penalty(from, self.loads[from]) + self.upkeep.strain(from);
        let is_pressed = pressure > 0.0;
        let (own, mut best) = (instance.cost(source, from), (-1e-9 * self.scale, None));
        for to in
            self.open_choices(source).take(if is_pressed { URGENT_CHOICES } else { CHOICES }).filter(|&to| to != from)
        {
            let delivery = instance.cost(source, to) - own;
            if delivery >= 0.0 && !is_pressed && !U::HAS_ECONOMIES {
                break;
            }
            let price = self.price(source, to, None);
            *work += 1;
            if price < best.0 {
                best = (price, Some((to, None)));
            }
            // A swap makes sense only where a limit stands in the way of the shift.
            let is_blocked = self.loads[to] + instance.supplies[source] > instance.sites[to].capacity
                || (!U::HAS_ECONOMIES && price > delivery);
            if is_blocked && (delivery < 0.0 || is_pressed) {
                let relief = pressure + self.penalty(to, self.loads[to]);
                *work += self.members[to].len().min(PARTNERS) / 4;
                for &back in self.members[to].iter().take(PARTNERS) {
                    if delivery + instance.cost(back, from) - instance.cost(back, to) - relief < best.0 {
                        let price = self.price(source, to, Some(back));
                        *work += 1;
                        if price < best.0 {
                            best = (price, Some((to, Some(back))));
                        }
                    }
                }
            }
        }
        best.1
    }

    /// One descent in which capacities are as good as hard.
    pub(super) fn enforce_capacities(&mut self) {
        self.reweigh(|state, _| 1e4 * state.usual_weight());
        (0..self.site_of.len()).for_each(|source| self.wake(source));
        self.descend();
        self.reweigh(|state, _| state.usual_weight());
    }

    /// Takes improving moves until no woken source has one. Returns the number of sources looked at.
    pub(crate) fn descend(&mut self) -> usize {
        let (mut looked, mut work, most) = (0, 0, WORK_EACH * (1_000 + self.awake.len()));
        while let Some(source) = self.awake.pop() {
            self.is_awake[source] = false;
            if work > most {
                continue;
            }
            (looked, work) = (looked + 1, work + 1);
            let Some((to, back)) = self.best_move(source, &mut work) else { continue };
            let from = self.site_of[source];
            let was_full = self.is_full(from);
            self.shift(source, to);
            if let Some(back) = back {
                self.shift(back, from);
                self.wake(back);
            }
            for site in [from, to] {
                if self.is_overloaded(site) {
                    self.wake_members(site);
                } else if site == from && was_full {
                    self.wake_fans(site);
                }
            }
        }
        looked
    }
}
