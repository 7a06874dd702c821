//! Pricing a set of sites by assignment: the sources of the changed sites move, and a descent mends the rest.

use agrinet_metaheuristics::{Annealing, Stream};
use agrinet_model::Limits;

use super::moves::{Shape, SiteMove, Sited};
use super::search::{Elite, Pricing, Trial, search_sites};
use crate::assignment::descent::{descend, queue_candidates, queue_strained};
use crate::assignment::second_level::SecondLevel;
use crate::assignment::solution::Solution;
use crate::context::Context;
use crate::search::budget::Budget;
use crate::search::penalties::{PenaltyManager, Steering};

/// The chance that a trial changes the second level's own decisions, and that it only scatters some sources.
const SHAKE_CHANCE: f64 = 0.04;
const SCATTER_CHANCE: f64 = 0.1;
/// The second level is tidied only for a move that misses by less than this many typical regrets.
const HOPE: f64 = 3.0;
/// Looking at this many sources is the work of one iteration, and tidying the second level is as much as this many.
pub(crate) const LOOKS_PER_ITERATION: f64 = 30.0;
const TIDYING_LOOKS: usize = 100;
/// A source whose site closes considers this many others.
const REFUGES: usize = 6;
/// All sites share one weight. With hundreds of full ones it starts far too low for all to keep their capacities at
/// once, so there is little patience.
const STEERING: Steering = Steering {
    window: 10,
    kept_share: 0.5,
    first_gain: 0.1,
    last_gain: 0.1,
    dry_fall: 1.0,
    patience: 3,
    drought_rise: 1.3,
};

impl<S: SecondLevel> Sited for Solution<'_, S> {
    fn site_count(&self) -> usize {
        self.is_open.len()
    }

    fn open_sites(&self) -> &[usize] {
        &self.open
    }

    fn is_site_open(&self, site: usize) -> bool {
        self.is_open[site]
    }

    fn may_close(&self, site: usize) -> bool {
        !self.instance.sites[site].is_required || self.open_sibling(site) != Some(site)
    }

    fn capacity(&self, site: usize) -> f64 {
        self.instance.sites[site].capacity
    }

    fn supply(&self) -> f64 {
        self.instance.total_supply
    }

    fn limits(&self) -> Limits {
        self.instance.open_places
    }

    fn displaced_by(&self, site: usize) -> Option<usize> {
        self.open_sibling(site)
    }

    fn source_near(&self, site: usize, stream: &mut Stream) -> Option<usize> {
        let candidates = &self.instance.reverse_candidates[site];
        let own_ground = 1 + self.site_of.len() / self.open.len().max(1);
        stream.pick(&candidates[..candidates.len().min(own_ground)]).map(|source| source as usize)
    }

    fn choices_of(&self, source: usize) -> impl Iterator<Item = usize> {
        self.instance.ranked[source].iter().map(|&site| site as usize)
    }
}

/// Makes a move, queues the sources that it concerns, and returns the sites whose loads it changed.
pub(crate) fn make_move<S: SecondLevel>(solution: &mut Solution<'_, S>, change: &SiteMove) -> Vec<usize> {
    let mut changed = Vec::new();
    for &site in &change.adds {
        if !solution.is_open[site] {
            add_site(solution, site, &mut changed);
        }
    }
    for &site in &change.drops {
        if solution.is_open[site] {
            drop_site(solution, site, &mut changed);
        }
    }
    changed
}

/// Opens a site in place of any sibling, and moves to it the sources that gain most, as far as they fit.
fn add_site<S: SecondLevel>(solution: &mut Solution<'_, S>, site: usize, changed: &mut Vec<usize>) {
    let instance = solution.instance;
    let sibling = solution.open_sibling(site);
    solution.switch(site);
    changed.push(site);
    let gain = |source: usize| instance.cost(source, solution.site_of[source]) - instance.cost(source, site);
    let gainers = solution.likely_candidates(site).filter(|&source| gain(source) > 0.0);
    let mut takers: Vec<(f64, usize)> =
        gainers.map(|source| (gain(source) / instance.supplies[source], source)).collect();
    takers.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    for (_, source) in takers {
        if solution.loads[site] + instance.supplies[source] <= instance.sites[site].capacity {
            let from = solution.site_of[source];
            if !changed.contains(&from) {
                changed.push(from);
            }
            solution.shift(source, site);
        }
        solution.enqueue(source);
    }
    if let Some(sibling) = sibling {
        drop_site(solution, sibling, changed);
    }
}

/// Closes a site and sends each of its sources to its best other. One that has none opens a site, or else the closed one
/// stays open.
fn drop_site<S: SecondLevel>(solution: &mut Solution<'_, S>, site: usize, changed: &mut Vec<usize>) {
    let supplies = &solution.instance.supplies;
    solution.switch(site);
    changed.push(site);
    let mut leaving = solution.members[site].clone();
    leaving.sort_unstable_by(|&a, &b| supplies[b].total_cmp(&supplies[a]));
    for source in leaving {
        let priced = solution.open_choices(source).take(REFUGES).map(|to| (solution.delta(source, to, None), to));
        let refuge = priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        let far_refuge = || solution.instance.cheapest_of(source, &solution.open, |other| solution.is_open[other]);
        let refuge = refuge.or_else(|| far_refuge().map(|far| far.0));
        let to = refuge.unwrap_or_else(|| {
            let is_free = |&other: &usize| other != site && solution.open_sibling(other).is_none();
            let to = solution.choices_of(source).find(is_free).unwrap_or(site);
            solution.switch(to);
            changed.push(to);
            to
        });
        if to != site {
            solution.shift(source, to);
        }
        solution.enqueue(source);
    }
}

/// Sends a few sources around one site to other sites, each from where the last one went.
fn scatter<S: SecondLevel>(solution: &mut Solution<'_, S>, stream: &mut Stream) -> Vec<usize> {
    let Some(first) = stream.pick(&solution.open) else { return Vec::new() };
    let mut site = first;
    for _ in 0..2 + stream.below(4) {
        let Some(source) = stream.pick(&solution.members[site]) else { break };
        let other = solution.open_choices(source).filter(|&to| to != site).find(|_| stream.chance(0.6));
        if let Some(to) = other {
            solution.shift(source, to);
            solution.queue_members(to);
            site = to;
        }
    }
    vec![first]
}

pub(crate) struct ByAssignment<'s, 'a, S> {
    solution: &'s mut Solution<'a, S>,
    penalties: PenaltyManager,
}

impl<'s, 'a, S: SecondLevel> ByAssignment<'s, 'a, S> {
    pub(crate) fn new(solution: &'s mut Solution<'a, S>) -> Self {
        let weights = solution.open.iter().map(|&site| solution.weights[site]);
        let mean_weight = weights.sum::<f64>() / solution.open.len().max(1) as f64;
        solution.reweigh(|_, _| mean_weight);
        Self { solution, penalties: PenaltyManager::new(STEERING, 1) }
    }

    /// Makes a change, which returns the sites that it touched, descends, and keeps the result if it is below `ceiling`
    /// or breaks fewer rules on the sites.
    fn try_change(
        &mut self,
        ceiling: f64,
        stream: &mut Stream,
        change: impl FnOnce(&mut Solution<'a, S>, &mut Stream) -> Vec<usize>,
    ) -> Trial {
        let solution = &mut *self.solution;
        let surplus = solution.surplus_sites();
        let had_room = !solution.lacks_capacity();
        solution.begin();
        let changed = change(solution, stream);
        let mut looks = solution.queued();
        let mut is_kept = false;
        if solution.surplus_sites() <= surplus && !(had_room && solution.lacks_capacity()) {
            for &site in &changed {
                if solution.is_overloaded(site) {
                    solution.queue_members(site);
                } else if solution.is_open[site] {
                    queue_candidates(solution, site);
                }
            }
            looks += descend(solution);
            let is_mended = solution.surplus_sites() < surplus;
            if !S::IS_PLAIN && (is_mended || solution.penalised() < ceiling + HOPE * solution.scale) {
                solution.second_level.settle(&changed, stream);
                queue_strained(solution);
                looks += TIDYING_LOOKS + descend(solution);
            }
            is_kept = is_mended || solution.penalised() < ceiling;
        }
        if is_kept {
            solution.commit();
        } else {
            solution.roll_back();
        }
        Trial { is_kept, work: looks as f64 / LOOKS_PER_ITERATION }
    }
}

impl<'a, S: SecondLevel> Pricing for ByAssignment<'_, 'a, S> {
    type Solution = Solution<'a, S>;

    fn current(&self) -> &Self::Solution {
        self.solution
    }

    fn scale(&self) -> f64 {
        self.solution.scale
    }

    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, stream: &mut Stream) -> Trial {
        let Some(change) = moves.first() else { return Trial { is_kept: false, work: 0.0 } };
        self.try_change(ceiling, stream, |solution, _| make_move(solution, change))
    }

    fn try_own_move(&mut self, ceiling: f64, stream: &mut Stream) -> Option<Trial> {
        if !S::IS_PLAIN && stream.chance(SHAKE_CHANCE) {
            return Some(self.try_change(ceiling, stream, |solution, stream| {
                let is_shaken = solution.second_level.shake(stream);
                if is_shaken && stream.chance(0.5) {
                    solution.queue_all();
                    return Vec::new();
                }
                // Another facility or market may pay only with other sites.
                let change = SiteMove::propose(solution, Shape::draw(stream), stream);
                make_move(solution, &change.unwrap_or_default())
            }));
        }
        stream.chance(SCATTER_CHANCE).then(|| self.try_change(ceiling, stream, scatter))
    }

    fn last_priced(&self) -> Option<&Self::Solution> {
        self.solution.is_feasible().then_some(self.solution)
    }

    fn adapt(&mut self, _: Trial, progress: f64) -> f64 {
        let solution = &mut *self.solution;
        solution.second_level.steer();
        if let Some(factors) = self.penalties.observe([solution.keeps_capacities()], progress) {
            solution.reweigh(|solution, site| solution.weights[site] * factors[0]);
            queue_strained(solution);
            descend(solution);
        }
        0.0
    }
}

/// Searches at temperatures in typical regrets, and leaves the best feasible solution met, or else the last.
pub(crate) fn search_by_assignment<S: SecondLevel>(
    solution: &mut Solution<'_, S>,
    schedule: Annealing,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) {
    let mut elite = Elite::new(1);
    if solution.is_feasible() {
        elite.offer(solution);
    }
    search_sites(&mut ByAssignment::new(solution), &mut elite, schedule, budget, context, stream);
    if let Some(best) = elite.members.pop() {
        *solution = best;
    }
}
