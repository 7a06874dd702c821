//! Local search by shifts and swaps, over the sources whose don't-look bits a change has cleared.

use super::second_level::SecondLevel;
use super::solution::Solution;
use crate::search::penalties::HARD;

/// How many of its cheapest open sites a source considers, and how many when it has to leave.
const CHOICES: usize = 4;
const URGENT_CHOICES: usize = 10;
/// The most members of a site that are tried as the other half of a swap.
const PARTNERS: usize = 48;
/// A descent ends after pricing this many moves for each source in the queue. Among full sites an overload can be
/// passed on for seconds, and rounding in a huge penalty could make a cycle of moves look like gains.
const WORK_EACH: usize = 100;

/// A source goes to another site, and perhaps one of that site's own takes its place.
#[derive(Clone, Copy)]
struct Move {
    to: usize,
    back: Option<usize>,
}

/// Queues the sources that would rather be at this site.
pub(crate) fn queue_candidates<S: SecondLevel>(solution: &mut Solution<'_, S>, site: usize) {
    let instance = solution.instance;
    for source in solution.likely_candidates(site) {
        if instance.cost(source, site) < instance.cost(source, solution.site_of[source]) {
            solution.enqueue(source);
        }
    }
}

/// Queues the members of every site that is overloaded or strained.
pub fn queue_strained<S: SecondLevel>(solution: &mut Solution<'_, S>) {
    for slot in 0..solution.open.len() {
        let site = solution.open[slot];
        if solution.is_overloaded(site) || solution.second_level.strain(site) > 0.0 {
            solution.queue_members(site);
        }
    }
}

/// A source's best shift or swap, if one gains. `work` counts the moves priced.
fn best_move<S: SecondLevel>(solution: &Solution<'_, S>, source: usize, work: &mut usize) -> Option<Move> {
    let instance = solution.instance;
    let from = solution.site_of[source];
    let pressure = solution.penalty(from, solution.loads[from]) + solution.second_level.strain(from);
    let is_pressed = pressure > 0.0;
    let choices = if is_pressed { URGENT_CHOICES } else { CHOICES };
    let mut least = -1e-9 * solution.scale;
    let mut best = None;
    for to in solution.open_choices(source).take(choices).filter(|&to| to != from) {
        let delivery = instance.cost(source, to) - instance.cost(source, from);
        if delivery >= 0.0 && !is_pressed && !S::HAS_ECONOMIES {
            break;
        }
        let delta = solution.delta(source, to, None);
        *work += 1;
        if delta < least {
            least = delta;
            best = Some(Move { to, back: None });
        }
        // A swap makes sense only where a limit stands in the way of the shift.
        let is_blocked = solution.loads[to] + instance.supplies[source] > instance.sites[to].capacity
            || (!S::HAS_ECONOMIES && delta > delivery);
        if !is_blocked || (delivery >= 0.0 && !is_pressed) {
            continue;
        }
        let relief = pressure + solution.penalty(to, solution.loads[to]);
        *work += solution.members[to].len().min(PARTNERS) / 4;
        for &back in solution.members[to].iter().take(PARTNERS) {
            if delivery + instance.cost(back, from) - instance.cost(back, to) - relief < least {
                let delta = solution.delta(source, to, Some(back));
                *work += 1;
                if delta < least {
                    least = delta;
                    best = Some(Move { to, back: Some(back) });
                }
            }
        }
    }
    best
}

/// One descent in which capacities are as good as hard.
pub(crate) fn enforce_capacities<S: SecondLevel>(solution: &mut Solution<'_, S>) {
    solution.reweigh(|solution, _| HARD * solution.usual_weight());
    solution.queue_all();
    descend(solution);
    solution.reweigh(|solution, _| solution.usual_weight());
}

/// Takes improving moves until no queued source has one. Returns the number of sources looked at.
pub fn descend<S: SecondLevel>(solution: &mut Solution<'_, S>) -> usize {
    let most = WORK_EACH * (1_000 + solution.queued());
    let mut looked = 0;
    let mut work = 0;
    while let Some(source) = solution.dequeue() {
        if work > most {
            continue;
        }
        looked += 1;
        work += 1;
        let Some(Move { to, back }) = best_move(solution, source, &mut work) else { continue };
        let from = solution.site_of[source];
        let was_full = solution.is_full(from);
        solution.shift(source, to);
        if let Some(back) = back {
            solution.shift(back, from);
            solution.enqueue(back);
        }
        for site in [from, to] {
            if solution.is_overloaded(site) {
                solution.queue_members(site);
            } else if site == from && was_full {
                queue_candidates(solution, site);
            }
        }
    }
    looked
}
