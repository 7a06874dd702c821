//! The search over sets of sites.

use agrinet_metaheuristics::{Annealing, OperatorStats, Stream, Verdict};

use super::moves::{Shape, SiteMove, Sited};
use crate::context::Context;
use crate::log::Stage;
use crate::search::budget::Budget;
use crate::search::race::{self, Contender, Standing};

/// What came of a move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub(crate) is_kept: bool,
    /// In the budget's iterations.
    pub(crate) work: f64,
}

/// The answer to "what does this set of sites cost?", given by a solution that goes from set to set.
pub(crate) trait Pricing {
    type Solution: Sited;

    /// How many moves it wants to choose from.
    const PROPOSALS: usize = 1;

    fn current(&self) -> &Self::Solution;

    /// The unit of temperatures.
    fn scale(&self) -> f64;

    /// Prices the set that the most promising of these moves gives, and goes there if that costs less than `ceiling`.
    /// There may be no move at all.
    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, stream: &mut Stream) -> Trial;

    /// Now and then tries, in the same way, a change that leaves the sites as they are.
    fn try_own_move(&mut self, _ceiling: f64, _stream: &mut Stream) -> Option<Trial> {
        None
    }

    /// The solution that the last trial left, if it is worth remembering.
    fn last_priced(&self) -> Option<&Self::Solution>;

    /// Steers its weights or prices after a trial. Returns the work done.
    fn adapt(&mut self, _trial: Trial, _progress: f64) -> f64 {
        0.0
    }
}

/// The best solution met under each of the best few sets of sites, best first.
pub(crate) struct Elite<S> {
    pub(crate) members: Vec<S>,
    capacity: usize,
}

impl<S: Sited> Elite<S> {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity }
    }

    /// Returns whether the solution is a new best.
    pub(crate) fn offer(&mut self, solution: &S) -> bool {
        // The running sums drift, which must not look like a gain.
        let Standing { is_infeasible, cost } = solution.standing();
        let standing = Standing { is_infeasible, cost: cost + 1e-12 * cost.abs() };
        let is_full = self.members.len() >= self.capacity;
        if is_full && self.members.last().is_none_or(|last| last.standing() <= standing) {
            return false;
        }
        let is_best = self.members.first().is_none_or(|best| standing < best.standing());
        let rival = self.members.iter().position(|known| known.has_same_sites(solution));
        match rival.or(is_full.then(|| self.members.len() - 1)) {
            Some(slot) if standing < self.members[slot].standing() => self.members[slot].clone_from(solution),
            Some(_) => return false,
            None => self.members.push(solution.clone()),
        }
        race::sort(&mut self.members);
        is_best
    }
}

/// Anneals over sets of sites, from the pricing's own, and offers what it meets to `elite`.
pub(crate) fn search_sites<P: Pricing>(
    pricing: &mut P,
    elite: &mut Elite<P::Solution>,
    schedule: Annealing,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) {
    if pricing.current().site_count() == 0 {
        return;
    }
    let mut counts = OperatorStats::named("site move");
    let mut moves = Vec::new();
    schedule.cool(budget, |phase| {
        let before = pricing.current().standing();
        let ceiling = before.cost + Annealing::allowance(pricing.scale() * phase.temperature, stream);
        let own_trial = pricing.try_own_move(ceiling, stream);
        let trial = own_trial.unwrap_or_else(|| {
            let shape = Shape::draw(stream);
            moves.clear();
            moves.extend((0..P::PROPOSALS).filter_map(|_| SiteMove::propose(pricing.current(), shape, stream)));
            pricing.try_move(&moves, ceiling, stream)
        });
        let is_better = pricing.current().standing() < before;
        let mut verdict = match (trial.is_kept, is_better) {
            (false, _) => Verdict::Rejected,
            (true, false) => Verdict::Accepted,
            (true, true) => Verdict::Better,
        };
        if let Some(priced) = pricing.last_priced()
            && elite.offer(priced)
            && !priced.standing().is_infeasible
        {
            verdict = Verdict::Best;
            context.report(priced.standing().cost);
        }
        if own_trial.is_none() {
            counts.count(verdict);
        }
        1.0 + trial.work + pricing.adapt(trial, phase.progress)
    });
    if counts.uses() > 0 {
        context.enter(Stage::SiteSearch);
        context.count(&counts);
    }
}
