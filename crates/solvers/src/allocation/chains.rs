//! Mending overloads by ejection chains: each site passes a source on to the next, until one has room.

use agrinet_metaheuristics::{Interrupt, Stream};

use super::{State, Upkeep};

/// How many of its cheapest open sites a source may be passed to.
const CHOICES: usize = 6;
/// Mending gives up after this many chains for each open site.
const CHAINS_EACH: usize = 8;
/// This much work, about a tenth of a second, goes on after an interrupt, which would otherwise lose the whole search.
const GRACE_WORK: usize = 1_000_000;

/// The cheapest known way to a site.
#[derive(Clone, Copy)]
struct Link {
    cost: f64,
    /// The source that the site receives; none at the start of the chain.
    source: Option<usize>,
    is_settled: bool,
}

impl<U: Upkeep> State<'_, U> {
    /// Takes the overload off every site that a chain can relieve. `prices` are those of a unit of each capacity.
    pub(super) fn mend_by_chains(&mut self, prices: &[f64], interrupt: &Interrupt) {
        let (mut chains_left, mut work) = (CHAINS_EACH * self.open.len(), 0);
        for slot in 0..self.open.len() {
            let site = self.open[slot];
            while self.is_overloaded(site) && chains_left > 0 && (work < GRACE_WORK || !interrupt.is_due()) {
                chains_left -= 1;
                let Some(chain) = self.cheapest_chain(site, prices, &mut work) else { break };
                chain.into_iter().for_each(|(source, to)| self.shift(source, to));
            }
        }
    }

    /// The last resort: sends sources from each overloaded site to any room, however far, or to a site that opens.
    pub(super) fn evict_overloads(&mut self, stream: &mut Stream) {
        let known = self.open.len();
        for site in self.open.clone() {
            for source in self.members[site].clone() {
                if self.is_overloaded(site) {
                    let to = self.first_site(source);
                    self.shift(source, to);
                }
            }
        }
        self.upkeep.settle(&self.open[known..], stream);
    }

    /// The shifts that take one source off `start` and overload no other site, by Dijkstra's search over the sites.
    /// `work` counts the sources and sites looked at.
    fn cheapest_chain(&self, start: usize, prices: &[f64], work: &mut usize) -> Option<Vec<(usize, usize)>> {
        let instance = self.instance;
        let mut links = vec![Link { cost: f64::INFINITY, source: None, is_settled: false }; self.loads.len()];
        links[start].cost = 0.0;
        let mut site = start;
        loop {
            links[site].is_settled = true;
            let received = links[site].source.map_or(0.0, |source| instance.supplies[source]);
            let surplus = self.loads[site] + received - instance.sites[site].capacity;
            if surplus <= 0.0 {
                let last = links[site].source.map(|source| (source, site));
                let earlier =
                    |&(source, _): &(usize, usize)| Some((links[self.site_of[source]].source?, self.site_of[source]));
                return Some(std::iter::successors(last, earlier).collect());
            }
            *work += self.members[site].len() + self.open.len() / 16;
            let least = if site == start { f64::MIN_POSITIVE } else { surplus };
            for &source in self.members[site].iter().filter(|&&source| instance.supplies[source] >= least) {
                let supply = instance.supplies[source];
                // Room that it leaves beyond the surplus goes to waste, and so earns nothing.
                let leaving = instance.cost(source, site) + prices[site] * supply.min(surplus);
                for (to, cost) in self.open_costs(source).take(CHOICES).filter(|&(to, _)| to != site) {
                    // Full sites have about the same economies, which are slow to price.
                    let upkeep = if U::HAS_ECONOMIES { 0.0 } else { self.upkeep.price(site, to, source, None) };
                    let step = cost + prices[to] * supply - leaving + upkeep;
                    let through = links[site].cost + step.max(0.0);
                    if through < links[to].cost && !links[to].is_settled {
                        links[to] = Link { cost: through, source: Some(source), is_settled: false };
                    }
                }
            }
            let reached = self.open.iter().filter(|&&site| !links[site].is_settled && links[site].source.is_some());
            site = *reached.min_by(|&&a, &&b| links[a].cost.total_cmp(&links[b].cost))?;
        }
    }
}
