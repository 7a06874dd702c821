//! One child: its parent with a donor's routes in one region, or with other depots, annealed where it was cut.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};

use super::crossover::{Adjacency, exchange_routes};
use crate::context::Context;
use crate::location::by_routes::Disturbed;
use crate::routing::anneal::Annealer;
use crate::routing::encoding::Encoding;
use crate::routing::operators::depot_change::move_to;
use crate::routing::operators::greedy::GreedyInsertion;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::search::race::{Contender, Standing};

/// Warm enough to mend the seam, and too cool to undo what the parents got right.
const SCHEDULE: Annealing = Annealing::between(0.25, 0.02);
/// A child's steps for each client along its seam, and the fewest and the most in all.
const STEPS_EACH: usize = 60;
const FEWEST_STEPS: usize = 400;
const MOST_STEPS: usize = 10_000;
/// The chance of a change of depots in place of a crossing.
const MUTATION_CHANCE: f64 = 0.05;
/// A child's penalty weights are its parent's, times or divided by up to this factor.
const WEIGHT_SPREAD: f64 = 3.0;
/// The chance that the clients left over are squeezed in under a tenth of the penalties, rather than start a route.
const SQUEEZE_CHANCE: f64 = 0.5;
/// The depots of both parents together are seldom worth their cost, so with this chance a child gets those of one.
const FEWER_DEPOTS_CHANCE: f64 = 0.7;
/// A child that is cheaper than its parent but breaks a limit is annealed again, with weights this much higher.
const MENDING_FACTOR: f64 = 4.0;

#[derive(Clone)]
pub(crate) struct Member<'a, R: Rules> {
    pub(crate) solution: Solution<'a, R>,
    pub(crate) adjacency: Adjacency,
}

impl<R: Rules> Contender for Member<'_, R> {
    fn standing(&self) -> Standing {
        self.solution.standing()
    }
}

impl<'a, R: Rules> Member<'a, R> {
    pub(crate) fn new(solution: Solution<'a, R>) -> Self {
        Self { adjacency: Adjacency::of(&solution), solution }
    }
}

pub(crate) struct Child<'a, R: Rules> {
    pub(crate) member: Member<'a, R>,
    /// The steps that it took.
    pub(crate) steps: usize,
}

/// `None` if it would be its parent again.
pub(crate) fn offspring<'a, R: Rules>(
    parent: &Member<'a, R>,
    donor: &Member<'a, R>,
    interrupt: &Interrupt,
    context: Context<'_>,
    stream: &mut Stream,
) -> Option<Child<'a, R>> {
    let keeps_depots = context.keeps_depots || parent.solution.instance.all_may_open();
    let is_mutant = !keeps_depots && stream.chance(MUTATION_CHANCE);
    let Disturbed { mut solution, focus } = if is_mutant {
        Disturbed::at_random(&parent.solution, stream)?
    } else {
        cross(parent, donor, keeps_depots, stream)?
    };
    let mut annealer = Annealer::new::<R>(context.quiet());
    let weights = solution.weights;
    let mut steps = (STEPS_EACH * focus.len()).clamp(FEWEST_STEPS, MOST_STEPS);
    annealer.run_around(&mut solution, &focus, SCHEDULE, &mut Budget::iterations(interrupt, steps), stream);
    if !solution.is_feasible() && solution.cost() < parent.solution.cost() {
        let broken = solution.routes.iter().filter(|route| !solution.is_drivable(&route.totals));
        let focus: Vec<usize> = broken.flat_map(|route| route.clients()).collect();
        solution.weights = weights.times(MENDING_FACTOR);
        annealer.run_around(&mut solution, &focus, SCHEDULE, &mut Budget::iterations(interrupt, steps), stream);
        steps *= 2;
    }
    solution.weights = parent.solution.weights;
    solution.close_idle_depots();
    Some(Child { member: Member::new(solution), steps })
}

/// The crossing. Its focus is the seam: the clients whose neighbours are like neither parent's.
fn cross<'a, R: Rules>(
    parent: &Member<'a, R>,
    donor: &Member<'a, R>,
    keeps_depots: bool,
    stream: &mut Stream,
) -> Option<Disturbed<'a, R>> {
    let instance = parent.solution.instance;
    let Encoding { mut open, days } = exchange_routes(&parent.solution, &donor.solution, stream);
    let stays = |depot: &&usize| {
        keeps_depots || instance.depots[**depot].is_required || instance.depots[**depot].host.is_some()
    };
    open.extend(parent.solution.open.iter().filter(stays));
    open.sort_unstable();
    open.dedup();
    let weights = parent.solution.weights.times(WEIGHT_SPREAD.powf(stream.between(-1.0, 1.0)));
    let mut solution = Solution::new(instance, parent.solution.rules);
    solution.weights = weights;
    solution.rebuild(&Encoding { open, days });

    let is_legal = !solution.open.is_empty()
        && instance.room(&solution.open) >= instance.due_supply()
        && instance.open_depots.contains(solution.open.len());
    if !is_legal || (solution.open.len() > parent.solution.open.len() && stream.chance(FEWER_DEPOTS_CHANCE)) {
        move_to(&mut solution, if stream.chance(0.5) { &parent.solution.open } else { &donor.solution.open });
    }
    let mut unserved = solution.unserved();
    stream.shuffle(&mut unserved);
    if stream.chance(SQUEEZE_CHANCE) {
        solution.weights = weights.times(0.1);
    }
    GreedyInsertion::default().insert_all(&mut solution, &unserved, stream);
    solution.weights = weights;

    let adjacency = Adjacency::of(&solution);
    let mut focus: Vec<usize> = adjacency.broken_pairs(&parent.adjacency).collect();
    let is_new = !focus.is_empty();
    focus.retain(|&client| adjacency.differs_at(&donor.adjacency, client));
    is_new.then_some(Disturbed { solution, focus })
}
