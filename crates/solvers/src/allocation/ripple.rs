//! The descent under elastic capacities: sources shift, prices follow the loads, and the neighbours answer.

use super::{State, Upkeep};

/// How many of its other open sites a source considers.
const CHOICES: usize = 5;
/// The most rounds of one ripple.
const ROUNDS: usize = 30;
/// A ripple is given up when it must still gain more than this many times what its last round did.
const PATIENCE: f64 = 0.8;
/// A change in what a typical source pays wakes nobody below this share of a typical regret.
const NOTABLE: f64 = 0.03;
/// Economies of scale are taken to save at most this share of a typical regret, which spares pricing them for most moves.
const ECONOMIES: f64 = 0.2;

/// What each site has gained or lost, of the few that have.
pub(super) struct LoadChanges {
    amounts: Vec<f64>,
    sites: Vec<usize>,
}

impl LoadChanges {
    pub(super) fn new(sites: usize) -> Self {
        Self { amounts: vec![0.0; sites], sites: Vec::new() }
    }

    pub(super) fn add(&mut self, site: usize, amount: f64) {
        if self.amounts[site] == 0.0 {
            self.sites.push(site);
        }
        self.amounts[site] += amount;
    }

    fn pop(&mut self) -> Option<(usize, f64)> {
        self.sites.pop().map(|site| (site, std::mem::take(&mut self.amounts[site])))
    }
}

impl<U: Upkeep> State<'_, U> {
    /// What one more unit costs at a site.
    pub(super) fn marginal_price(&self, site: usize) -> f64 {
        self.price_at(site, self.loads[site])
    }

    fn price_at(&self, site: usize, load: f64) -> f64 {
        (self.weights[site] + self.stiffness * (load - self.instance.sites[site].capacity + self.margin)).max(0.0)
    }

    /// Wakes the sources that a rise or fall in a site's price could move.
    pub(super) fn wake_for_price(&mut self, site: usize, rise: f64) {
        let notable = NOTABLE * self.scale / self.instance.mean_supply();
        if rise > notable {
            self.wake_members(site);
        } else if rise < -notable && self.is_open[site] {
            for source in self.likely_fans(site).take(16 + 2 * self.members[site].len()) {
                if self.site_of[source] != site {
                    self.wake(source);
                }
            }
        }
    }

    /// Shifts in rounds, each waking the sources around the sites that the last one changed, until all is calm or the
    /// cost has no hope of falling to `ceiling`. Returns the number of sources looked at.
    pub(super) fn ripple(&mut self, ceiling: f64, changes: &mut LoadChanges) -> usize {
        let mut looked = 0;
        for _ in 0..ROUNDS {
            let before = self.penalised();
            looked += self.awake.len();
            while let Some(source) = self.awake.pop() {
                self.is_awake[source] = false;
                if let Some(to) = self.better_site(source) {
                    changes.add(self.site_of[source], -self.instance.supplies[source]);
                    changes.add(to, self.instance.supplies[source]);
                    self.shift(source, to);
                }
            }
            let has_hope = self.penalised() - ceiling <= PATIENCE * (before - self.penalised());
            while let Some((site, gain)) = changes.pop() {
                if has_hope {
                    self.wake_for_price(site, self.marginal_price(site) - self.price_at(site, self.loads[site] - gain));
                }
            }
            if self.awake.is_empty() {
                break;
            }
        }
        looked
    }

    #[inline]
    fn better_site(&self, source: usize) -> Option<usize> {
        let (from, supply) = (self.site_of[source], self.instance.supplies[source]);
        let leaving = self.instance.cost(source, from) + self.penalty(from, self.loads[from])
            - self.penalty(from, self.loads[from] - supply);
        let hope = self.upkeep.strain(from) + if U::HAS_ECONOMIES { ECONOMIES * self.scale } else { 0.0 };
        let mut best = (-1e-9 * self.scale, None);
        for (to, cost) in self.open_costs(source).filter(|&(to, _)| to != from).take(CHOICES) {
            if cost - leaving - hope >= best.0 {
                break;
            }
            let own = cost - leaving + self.penalty(to, self.loads[to] + supply) - self.penalty(to, self.loads[to]);
            if own - hope < best.0 {
                let price = own + self.upkeep.price(from, to, source, None);
                best = if price < best.0 { (price, Some(to)) } else { best };
            }
        }
        best.1
    }
}
