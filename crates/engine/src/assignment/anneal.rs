//! Annealing the assignment while the open sites stay as they are.

use agrinet_metaheuristics::{Annealing, Stream};

use super::second_level::SecondLevel;
use super::solution::Solution;
use crate::context::Context;
use crate::search::budget::Budget;
use crate::search::penalties::{PenaltyManager, Steering};

/// Moves between looks at the clock and changes to the weights, at least.
const BATCH: usize = 512;
/// A source's candidates are its cheapest open sites, once capacity is priced.
const CANDIDATES: usize = 6;
/// Candidates within about this many temperatures of the best are drawn more often.
const LIKELY_REGRET: f64 = 4.0;
/// Those beyond this many are never drawn, unless there are so few sources that it costs nothing.
const HOPELESS_REGRET: f64 = 20.0;
const FEW_SOURCES: usize = 50;
/// The members of a full site that are tried for a swap or an ejection.
const PARTNERS: usize = 8;
/// One move in this many is a step on the second level's own decisions.
const REFINE_EVERY: usize = 32;
/// The second level's limits are observed after this many moves.
const STEER_EVERY: usize = 256;
/// So many moves are the work of one iteration, without a second level and with one.
const PLAIN_MOVES: f64 = 64.0;
const TWO_LEVEL_MOVES: f64 = 21.0;
/// Each site has its own weight, which finds its level as the price of its capacity does. All sites must keep their
/// capacities at once, so weights hardly fall until they do.
const STEERING: Steering = Steering {
    window: 1,
    kept_share: 0.5,
    first_gain: 0.04,
    last_gain: 0.04,
    dry_fall: 0.05,
    patience: u32::MAX,
    drought_rise: 1.1,
};

/// The sites that each source might move to.
struct Candidates {
    /// Sources and sites, the likelier pairs repeated.
    pairs: Vec<(u32, u32)>,
    by_source: Vec<Vec<u32>>,
}

impl Candidates {
    /// `prices` are those of a unit of each site's capacity.
    fn new<S: SecondLevel>(solution: &Solution<'_, S>, prices: &[f64], temperature: f64) -> Self {
        let instance = solution.instance;
        let sources = solution.site_of.len();
        let mut candidates = Self { pairs: Vec::new(), by_source: vec![Vec::new(); sources] };
        for source in 0..sources {
            let toll = |site: usize| prices.get(site).map_or(0.0, |price| price * instance.supplies[source]);
            let priced = |site: usize| (instance.cost(source, site) + toll(site), site);
            let mut choices: Vec<(f64, usize)> =
                solution.open_choices(source).take(4 * CANDIDATES).map(priced).collect();
            choices.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(second) = choices.get(1).map(|choice| choice.0 - choices[0].0) else { continue };
            for (rank, &(cost, site)) in choices.iter().enumerate().take(CANDIDATES) {
                let regret = (cost - choices[0].0).max(second);
                if rank < 2 || regret < HOPELESS_REGRET * temperature || sources < FEW_SOURCES {
                    let copies = 1 + (4.0 * (-regret / (LIKELY_REGRET * temperature)).exp()) as usize;
                    candidates.pairs.extend(std::iter::repeat_n((source as u32, site as u32), copies));
                    candidates.by_source[source].push(site as u32);
                }
            }
        }
        candidates
    }

    /// Tries to shift a source; if the site has no room, to swap it or to eject one of the site's own to a third.
    #[inline]
    fn try_move<S: SecondLevel>(
        &self,
        solution: &mut Solution<'_, S>,
        source: usize,
        to: usize,
        allowance: f64,
        stream: &mut Stream,
    ) -> bool {
        let instance = solution.instance;
        let from = solution.site_of[source];
        let delta = solution.delta(source, to, None);
        if delta < allowance {
            solution.shift(source, to);
            return true;
        }
        let load = solution.loads[to] + instance.supplies[source];
        // If the site has room, no partner can do much better.
        if S::IS_PLAIN && solution.penalty(to, load) == solution.penalty(to, solution.loads[to]) {
            return false;
        }
        let count = solution.members[to].len();
        let first = stream.below(count);
        for slot in (first..count).chain(0..first).take(PARTNERS) {
            let back = solution.members[to][slot];
            let mut onward = None;
            if self.by_source[back].contains(&(from as u32)) && solution.delta(source, to, Some(back)) < allowance {
                onward = Some(from);
            } else if S::IS_PLAIN
                && let Some(third) = stream.pick(&self.by_source[back]).map(|site| site as usize)
                && third != to
                && third != from
            {
                let leaving = instance.supplies[back];
                let delivery = instance.cost(back, third) - instance.cost(back, to);
                let relief = solution.penalty(to, load) - solution.penalty(to, load - leaving);
                let third_load = solution.loads[third];
                let burden = solution.penalty(third, third_load + leaving) - solution.penalty(third, third_load);
                onward = (delta + delivery - relief + burden < allowance).then_some(third);
            }
            if let Some(onward) = onward {
                solution.shift(source, to);
                solution.shift(back, onward);
                return true;
            }
        }
        false
    }
}

/// The best feasible assignment of a run.
struct Record<S> {
    /// Infinite until there is one.
    cost: f64,
    site_of: Vec<usize>,
    second_level: S,
}

impl<S: SecondLevel> Record<S> {
    /// Returns whether the solution is a new best.
    #[inline]
    fn offer(&mut self, solution: &Solution<'_, S>) -> bool {
        let is_best = solution.keeps_capacities()
            && solution.penalised() < self.cost - 1e-9 * solution.scale
            && solution.second_level.is_feasible();
        if is_best {
            self.cost = solution.penalised();
            self.site_of.clone_from(&solution.site_of);
            self.second_level.clone_from(&solution.second_level);
        }
        is_best
    }

    fn restore(self, solution: &mut Solution<'_, S>) {
        if self.cost.is_infinite() {
            return;
        }
        for (source, site) in self.site_of.into_iter().enumerate() {
            if solution.site_of[source] != site {
                solution.shift(source, site);
            }
        }
        solution.second_level = self.second_level;
        solution.reweigh(|solution, site| solution.weights[site]);
    }
}

/// Anneals at temperatures in typical regrets, and leaves the best feasible solution met, or else the last. `prices` of
/// capacity, by site, may be empty.
pub fn anneal<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    schedule: Annealing,
    prices: &[f64],
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) {
    if solution.surplus_sites() > 0 || solution.open.is_empty() {
        return;
    }
    let candidates = Candidates::new(solution, prices, solution.scale * schedule.temperature(0.0));
    let mut record = Record { cost: f64::INFINITY, site_of: Vec::new(), second_level: solution.second_level.clone() };
    record.offer(solution);
    // A logarithm would take as long as the move itself.
    let allowances: Vec<f64> = (0..1_024).map(|_| Annealing::allowance(1.0, stream)).collect();
    let mut penalties = PenaltyManager::new(STEERING, solution.loads.len());
    let batch = BATCH.max(solution.site_of.len() / 2);
    schedule.cool(budget, |phase| {
        let temperature = solution.scale * phase.temperature;
        for step in 0..batch {
            let mut has_changed = !S::IS_PLAIN && step % REFINE_EVERY == 0;
            if has_changed {
                solution.second_level.refine(solution.open[stream.below(solution.open.len())], temperature, stream);
            }
            if let Some((source, to)) = stream.pick(&candidates.pairs)
                && solution.site_of[source as usize] != to as usize
            {
                let allowance = temperature * allowances[stream.below(allowances.len())];
                has_changed |= candidates.try_move(solution, source as usize, to as usize, allowance, stream);
            }
            if solution.keeps_capacities() {
                penalties.note_feasible();
            }
            if has_changed && record.offer(solution) {
                context.report(record.cost);
            }
        }
        let keeps = (0..solution.loads.len()).map(|site| !solution.is_overloaded(site));
        if let Some(factors) = penalties.observe(keeps, phase.progress) {
            solution.reweigh(|solution, site| {
                solution.weights[site] * if solution.is_open[site] { factors[site] } else { 1.0 }
            });
        }
        for _ in 0..batch / STEER_EVERY {
            solution.second_level.steer();
        }
        batch as f64 / if S::IS_PLAIN { PLAIN_MOVES } else { TWO_LEVEL_MOVES }
    });
    record.restore(solution);
}
