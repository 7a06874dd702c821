//! Price-driven reassignment, the descent of the augmented Lagrangian phase: sources shift, prices follow the loads, and the neighbours answer.

use super::second_level::SecondLevel;
use super::solution::Solution;

/// How many of its other open sites a source considers.
const CHOICES: usize = 5;
/// The most rounds of one reassignment.
const ROUNDS: usize = 30;
/// A reassignment is given up when it must still gain more than this many times what its last round did.
const PATIENCE: f64 = 0.8;
/// A change in what a typical source pays queues nobody below this share of a typical regret.
const NOTABLE: f64 = 0.03;
/// Economies of scale are taken to save at most this share of a typical regret, which spares pricing them for most moves.
const ECONOMIES: f64 = 0.2;

/// What each site has gained or lost, of the few that have.
pub(crate) struct LoadChanges {
    amounts: Vec<f64>,
    sites: Vec<usize>,
}

impl LoadChanges {
    pub(crate) fn new(sites: usize) -> Self {
        Self { amounts: vec![0.0; sites], sites: Vec::new() }
    }

    pub(crate) fn add(&mut self, site: usize, amount: f64) {
        if self.amounts[site] == 0.0 {
            self.sites.push(site);
        }
        self.amounts[site] += amount;
    }

    fn pop(&mut self) -> Option<(usize, f64)> {
        self.sites.pop().map(|site| (site, std::mem::take(&mut self.amounts[site])))
    }
}

/// What one more unit costs at a site.
pub(crate) fn marginal_price<S: SecondLevel>(solution: &Solution<'_, S>, site: usize) -> f64 {
    price_at(solution, site, solution.loads[site])
}

fn price_at<S: SecondLevel>(solution: &Solution<'_, S>, site: usize, load: f64) -> f64 {
    (solution.weights[site] + solution.stiffness * (load - solution.instance.sites[site].capacity + solution.margin))
        .max(0.0)
}

/// Queues the sources that a rise or fall in a site's price could move.
pub(crate) fn queue_for_price<S: SecondLevel>(solution: &mut Solution<'_, S>, site: usize, rise: f64) {
    let notable = NOTABLE * solution.scale / solution.instance.mean_supply();
    if rise > notable {
        solution.queue_members(site);
    } else if rise < -notable && solution.is_open[site] {
        for source in solution.likely_candidates(site).take(16 + 2 * solution.members[site].len()) {
            if solution.site_of[source] != site {
                solution.enqueue(source);
            }
        }
    }
}

/// Shifts in rounds, each queuing the sources around the sites that the last one changed, until all is calm or the
/// cost has no hope of falling to `ceiling`. Returns the number of sources looked at.
pub(crate) fn reassign<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    ceiling: f64,
    changes: &mut LoadChanges,
) -> usize {
    let mut looked = 0;
    for _ in 0..ROUNDS {
        let before = solution.penalised();
        looked += solution.queued();
        while let Some(source) = solution.dequeue() {
            if let Some(to) = better_site(solution, source) {
                changes.add(solution.site_of[source], -solution.instance.supplies[source]);
                changes.add(to, solution.instance.supplies[source]);
                solution.shift(source, to);
            }
        }
        let has_hope = solution.penalised() - ceiling <= PATIENCE * (before - solution.penalised());
        while let Some((site, gain)) = changes.pop() {
            if has_hope {
                let rise = marginal_price(solution, site) - price_at(solution, site, solution.loads[site] - gain);
                queue_for_price(solution, site, rise);
            }
        }
        if solution.queued() == 0 {
            break;
        }
    }
    looked
}

#[inline]
fn better_site<S: SecondLevel>(solution: &Solution<'_, S>, source: usize) -> Option<usize> {
    let from = solution.site_of[source];
    let supply = solution.instance.supplies[source];
    let leaving = solution.instance.cost(source, from) + solution.penalty(from, solution.loads[from])
        - solution.penalty(from, solution.loads[from] - supply);
    let hope = solution.second_level.strain(from) + if S::HAS_ECONOMIES { ECONOMIES * solution.scale } else { 0.0 };
    let mut best = (-1e-9 * solution.scale, None);
    for (to, cost) in solution.open_costs(source).filter(|&(to, _)| to != from).take(CHOICES) {
        if cost - leaving - hope >= best.0 {
            break;
        }
        let own = cost - leaving + solution.penalty(to, solution.loads[to] + supply)
            - solution.penalty(to, solution.loads[to]);
        if own - hope < best.0 {
            let delta = own + solution.second_level.delta(from, to, source, None);
            if delta < best.0 {
                best = (delta, Some(to));
            }
        }
    }
    best.1
}
