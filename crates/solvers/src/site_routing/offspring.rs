//! One child: its parent with a donor's routes in one region, or with other depots, annealed where it was cut.

use agrinet_metaheuristics::{Interrupt, Stream};

use super::breeding::Member;
use super::hops::change_depots;
use super::proxy::all_may_open;
use crate::budget::Budget;
use crate::routing::{Annealer, Heat, Sketch, Tours};

const HEAT: Heat = Heat(0.25, 0.02);
/// A child's steps for each client along its seam, and the fewest and the most in all.
const STEPS_EACH: usize = 60;
const STEPS: [usize; 2] = [400, 10_000];
/// The chance of a change of depots in place of a crossing.
const MUTATION_CHANCE: f64 = 0.05;
/// A child's penalty weights are its parent's, times or divided by up to this factor.
const WEIGHT_SPREAD: f64 = 3.0;
/// The chance that the clients left over are squeezed in under light penalties, rather than start a route.
const SQUEEZE_CHANCE: f64 = 0.5;
/// A child that is cheaper than its parent but breaks a limit is annealed again, with weights this much higher.
const MENDING_FACTOR: f64 = 4.0;

pub(super) struct Child<'a> {
    pub(super) member: Member<'a>,
    /// The steps that it took.
    pub(super) steps: usize,
}

/// `None` if it would be its parent again.
pub(super) fn offspring<'a>(
    parent: &Member<'a>,
    donor: &Member<'a>,
    interrupt: &Interrupt,
    stream: &mut Stream,
) -> Option<Child<'a>> {
    let (mut tours, seam) = if !all_may_open(parent.tours.instance) && stream.chance(MUTATION_CHANCE) {
        change_depots(&parent.tours, |_| 0.0, stream)?
    } else {
        cross(parent, donor, stream)?
    };
    let (mut annealer, weights) = (Annealer::default(), tours.weights);
    let mut steps = (STEPS_EACH * seam.len()).clamp(STEPS[0], STEPS[1]);
    annealer.run(&mut tours, HEAT, Budget::iterations(interrupt, steps), &seam, stream, &|_| ());
    if !tours.is_feasible() && tours.cost() < parent.tours.cost() {
        let broken = tours.routes.iter().filter(|route| !tours.is_drivable(&route.tally));
        let focus: Vec<usize> = broken.flat_map(|route| route.clients()).collect();
        tours.weights = weights.map(|weight| MENDING_FACTOR * weight);
        annealer.run(&mut tours, HEAT, Budget::iterations(interrupt, steps), &focus, stream, &|_| ());
        steps *= 2;
    }
    tours.weights = parent.tours.weights;
    tours.close_idle_depots();
    Some(Child { member: Member::new(tours), steps })
}

/// The crossing, with the clients whose neighbours are like neither parent's.
fn cross<'a>(parent: &Member<'a>, donor: &Member<'a>, stream: &mut Stream) -> Option<(Tours<'a>, Vec<usize>)> {
    let (mut tours, instance) = (parent.tours.clone(), parent.tours.instance);
    let Sketch { mut open, routes } = parent.tours.graft(&donor.tours, stream);
    let (all_open, is_host) = (all_may_open(instance), |depot: usize| instance.depots[depot].host.is_some());
    open.extend(tours.open.iter().filter(|&&depot| all_open || instance.depots[depot].is_required || is_host(depot)));
    open.sort_unstable();
    open.dedup();
    let factor = WEIGHT_SPREAD.powf(stream.between(-1.0, 1.0));
    let weights = tours.weights.map(|weight| factor * weight);
    tours.weights = weights;
    tours.rebuild(&Sketch { open, routes });

    // The depots of both parents together are seldom worth their cost.
    let is_larger = tours.open.len() > parent.tours.open.len();
    let is_short = instance.room(&tours.open) < instance.total_supply();
    if tours.open.is_empty()
        || is_short
        || !instance.open_depots.contains(tours.open.len())
        || (is_larger && stream.chance(0.7))
    {
        tours.move_to(if stream.chance(0.5) { &parent.tours.open } else { &donor.tours.open });
    }
    let mut unserved = tours.unserved();
    stream.shuffle(&mut unserved);
    if stream.chance(SQUEEZE_CHANCE) {
        tours.weights = weights.map(|weight| 0.1 * weight);
    }
    Annealer::default().insert_all(&mut tours, &unserved, stream);
    tours.weights = weights;

    let shape = tours.shape();
    let mut seam: Vec<usize> = shape.differences(&parent.shape).collect();
    let is_new = !seam.is_empty();
    seam.retain(|&client| shape.differs_at(&donor.shape, client));
    is_new.then_some((tours, seam))
}
