//! Mending overloads by ejection chains: each site passes a source on to the next, until one has room.

use agrinet_metaheuristics::Interrupt;

use super::second_level::SecondLevel;
use super::solution::Solution;

/// How many of its cheapest open sites a source may be passed to.
const CHOICES: usize = 6;
/// Mending gives up after this many chains for each open site.
const CHAINS_EACH: usize = 8;
/// This much work goes on after an interrupt, which would otherwise lose the whole search.
const GRACE_WORK: usize = 1_000_000;

/// The cheapest known way to a site.
#[derive(Clone, Copy)]
struct Link {
    cost: f64,
    /// The source that the site receives; none at the start of the chain.
    source: Option<usize>,
    is_settled: bool,
}

/// Takes the overload off every site that a chain can relieve. `prices` are those of a unit of each capacity.
pub(crate) fn mend_by_chains<S: SecondLevel>(solution: &mut Solution<'_, S>, prices: &[f64], interrupt: &Interrupt) {
    let mut chains_left = CHAINS_EACH * solution.open.len();
    let mut work = 0;
    for slot in 0..solution.open.len() {
        let site = solution.open[slot];
        while solution.is_overloaded(site) && chains_left > 0 && (work < GRACE_WORK || !interrupt.is_due()) {
            chains_left -= 1;
            let Some(chain) = cheapest_chain(solution, site, prices, &mut work) else { break };
            for (source, to) in chain {
                solution.shift(source, to);
            }
        }
    }
}

/// The shifts that take one source off `start` and overload no other site, by Dijkstra's search over the sites.
/// `work` counts the sources and sites looked at.
fn cheapest_chain<S: SecondLevel>(
    solution: &Solution<'_, S>,
    start: usize,
    prices: &[f64],
    work: &mut usize,
) -> Option<Vec<(usize, usize)>> {
    let instance = solution.instance;
    let mut links = vec![Link { cost: f64::INFINITY, source: None, is_settled: false }; solution.loads.len()];
    links[start].cost = 0.0;
    let mut site = start;
    loop {
        links[site].is_settled = true;
        let received = links[site].source.map_or(0.0, |source| instance.supplies[source]);
        let surplus = solution.loads[site] + received - instance.sites[site].capacity;
        if surplus <= 0.0 {
            let last = links[site].source.map(|source| (source, site));
            let earlier = |&(source, _): &(usize, usize)| {
                Some((links[solution.site_of[source]].source?, solution.site_of[source]))
            };
            return Some(std::iter::successors(last, earlier).collect());
        }
        *work += solution.members[site].len() + solution.open.len() / 16;
        let least = if site == start { f64::MIN_POSITIVE } else { surplus };
        for &source in solution.members[site].iter().filter(|&&source| instance.supplies[source] >= least) {
            let supply = instance.supplies[source];
            // Room that it leaves beyond the surplus goes to waste, and so earns nothing.
            let leaving = instance.cost(source, site) + prices[site] * supply.min(surplus);
            for (to, cost) in solution.open_costs(source).take(CHOICES).filter(|&(to, _)| to != site) {
                // Full sites have about the same economies, which are slow to price.
                let beyond = if S::HAS_ECONOMIES { 0.0 } else { solution.second_level.delta(site, to, source, None) };
                let step = cost + prices[to] * supply - leaving + beyond;
                let through = links[site].cost + step.max(0.0);
                if through < links[to].cost && !links[to].is_settled {
                    links[to] = Link { cost: through, source: Some(source), is_settled: false };
                }
            }
        }
        let reached = solution.open.iter().filter(|&&site| !links[site].is_settled && links[site].source.is_some());
        site = *reached.min_by(|&&a, &&b| links[a].cost.total_cmp(&links[b].cost))?;
    }
}
