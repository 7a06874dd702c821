//! Pricing a set of depots by real routes: the old routes go to the new depots, and a short search mends them.

use std::collections::HashMap;

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::Limits;

use super::moves::{Shape, SiteMove, Sited};
use super::search::{Pricing, Trial};
use crate::context::Context;
use crate::routing::anneal::Annealer;
use crate::routing::operators::depot_change::move_to;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;

/// Moving the old routes gives a rough price a hundred times sooner than the search does, so this many are compared.
const PROPOSALS: usize = 8;
/// How much of a proposal's penalty counts: the search will mend most of it.
const PENALTY_SHARE: f64 = 0.3;
/// The search has so many steps for each client that the move disturbs, within these bounds.
const STEPS_EACH: usize = 10;
const FEWEST_STEPS: usize = 100;
const MOST_STEPS: usize = 3_000;
/// It is cool, so that it mends and does not wander.
const SCHEDULE: Annealing = Annealing::between(0.15, 0.02);
/// A new depot disturbs its nearest client and this many of that one's neighbours.
const DISTURBED_NEIGHBOURS: usize = 10;

impl<R: Rules> Sited for Solution<'_, R> {
    fn site_count(&self) -> usize {
        self.depots.len()
    }

    fn open_sites(&self) -> &[usize] {
        &self.open
    }

    fn is_site_open(&self, depot: usize) -> bool {
        self.is_open(depot)
    }

    fn may_close(&self, depot: usize) -> bool {
        !self.instance.depots[depot].is_required
    }

    fn capacity(&self, depot: usize) -> f64 {
        self.instance.depots[depot].capacity
    }

    fn supply(&self) -> f64 {
        self.instance.due_supply()
    }

    /// The routes need a depot to go to, unless every client may be skipped.
    fn limits(&self) -> Limits {
        let mut limits = self.instance.open_depots;
        limits.min = limits.min.max(self.instance.due_clients().take(1).count());
        limits
    }

    fn source_near(&self, depot: usize, stream: &mut Stream) -> Option<usize> {
        let own = self.routes.iter().filter(|route| route.depot() == depot);
        let count = own.clone().map(|route| route.len()).sum();
        own.flat_map(|route| route.clients()).nth(stream.below(count)).or(self.instance.depots[depot].host)
    }

    fn choices_of(&self, client: usize) -> impl Iterator<Item = usize> {
        self.instance.depots_near(client)
    }
}

/// A solution under other depots, before any search.
pub(crate) struct Disturbed<'a, R: Rules> {
    pub(crate) solution: Solution<'a, R>,
    /// The clients around which it has changed.
    pub(crate) focus: Vec<usize>,
}

impl<'a, R: Rules> Disturbed<'a, R> {
    /// The most promising of a few random moves.
    pub(crate) fn at_random(current: &Solution<'a, R>, stream: &mut Stream) -> Option<Self> {
        let shape = Shape::draw(stream);
        let moves: Vec<SiteMove> = (0..PROPOSALS).filter_map(|_| SiteMove::propose(current, shape, stream)).collect();
        Self::most_promising(current, &moves, |_| 0.0)
    }

    /// `toll` is added to a set's rough price.
    fn most_promising(current: &Solution<'a, R>, moves: &[SiteMove], toll: impl Fn(&[usize]) -> f64) -> Option<Self> {
        let estimate = |change: &SiteMove| {
            let mut open: Vec<usize> = change.sites(current).collect();
            open.sort_unstable();
            let mut solution = current.clone();
            let focus = move_to(&mut solution, &open);
            let penalty = solution.penalised() - solution.cost();
            (solution.cost() + PENALTY_SHARE * penalty + toll(&open), Self { solution, focus })
        };
        let (_, chosen) = moves.iter().map(estimate).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(chosen.around_new_depots(current))
    }

    /// The solution under this sorted set of depots.
    pub(crate) fn under(current: &Solution<'a, R>, open: &[usize]) -> Self {
        let mut solution = current.clone();
        let focus = move_to(&mut solution, open);
        Self { solution, focus }.around_new_depots(current)
    }

    fn around_new_depots(mut self, current: &Solution<'a, R>) -> Self {
        let instance = current.instance;
        for &depot in self.solution.open.iter().filter(|&&depot| !current.is_open(depot)) {
            let by_trip = |a: &usize, b: &usize| instance.own_trip(*a, depot).total_cmp(&instance.own_trip(*b, depot));
            if let Some(nearest) = (0..instance.clients.len()).min_by(by_trip) {
                let neighbours = instance.neighbours[nearest].iter().take(DISTURBED_NEIGHBOURS);
                self.focus.extend(neighbours.map(|&other| other as usize).chain([nearest]));
            }
        }
        self
    }

    /// Searches briefly around the change. Returns the steps taken.
    pub(crate) fn mend(&mut self, annealer: &mut Annealer<'_>, interrupt: &Interrupt, stream: &mut Stream) -> usize {
        let steps = (STEPS_EACH * self.focus.len()).clamp(FEWEST_STEPS, MOST_STEPS);
        let budget = &mut Budget::iterations(interrupt, steps);
        annealer.run_around(&mut self.solution, &self.focus, SCHEDULE, budget, stream);
        steps
    }
}

pub(crate) struct ByRoutes<'a, R: Rules> {
    current: Solution<'a, R>,
    /// The last solution that was priced, unless it became the current one.
    rejected: Option<Solution<'a, R>>,
    annealer: Annealer<'a>,
    /// How often each set has been priced. Each time adds a typical leg to its rough price, so that others get a turn.
    visits: HashMap<Vec<usize>, f64>,
    interrupt: Interrupt,
}

impl<'a, R: Rules> ByRoutes<'a, R> {
    pub(crate) fn new(current: Solution<'a, R>, context: Context<'a>, interrupt: &Interrupt) -> Self {
        let annealer = Annealer::new::<R>(context);
        Self { current, rejected: None, annealer, visits: HashMap::new(), interrupt: interrupt.clone() }
    }
}

impl<'a, R: Rules> Pricing for ByRoutes<'a, R> {
    type Solution = Solution<'a, R>;

    const PROPOSALS: usize = PROPOSALS;

    fn current(&self) -> &Self::Solution {
        &self.current
    }

    fn scale(&self) -> f64 {
        self.current.instance.scale
    }

    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, stream: &mut Stream) -> Trial {
        let instance = self.current.instance;
        // Copying a solution and moving its routes takes a step for every fifty clients.
        let estimates = PROPOSALS as f64 * (1.0 + instance.clients.len() as f64 / 50.0);
        let toll = |open: &[usize]| instance.scale * self.visits.get(open).copied().unwrap_or(0.0);
        let Some(mut disturbed) = Disturbed::most_promising(&self.current, moves, toll) else {
            return Trial { is_kept: false, work: estimates };
        };
        *self.visits.entry(disturbed.solution.open.clone()).or_default() += 1.0;
        let steps = disturbed.mend(&mut self.annealer, &self.interrupt, stream);

        let solution = disturbed.solution;
        let is_feasible = solution.is_feasible();
        let is_kept =
            if is_feasible == self.current.is_feasible() { solution.penalised() < ceiling } else { is_feasible };
        if is_kept {
            self.current = solution;
            self.rejected = None;
        } else {
            if !self.current.is_feasible() {
                self.current.weights = solution.weights;
            }
            self.rejected = Some(solution);
        }
        Trial { is_kept, work: estimates + steps as f64 }
    }

    fn last_priced(&self) -> Option<&Self::Solution> {
        self.rejected.as_ref().or(Some(&self.current))
    }
}
