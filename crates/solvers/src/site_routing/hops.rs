//! Opening, closing and swapping depots under real routes, each change followed by a short search around it.

use std::collections::HashMap;

use agrinet_metaheuristics::{Annealing, Stream};

use crate::budget::Budget;
use crate::race::{self, Contender};
use crate::routing::{Annealer, Heat, Tours};

/// Each hop searches around the best of this many proposals.
const PROPOSALS: usize = 8;
/// How much of a proposal's penalty counts: the search will mend most of it.
const PENALTY_SHARE: f64 = 0.3;

/// The best solution met for each of the best few sets of depots, best first.
pub(super) fn keep_elite<'a>(elite: &mut Vec<Tours<'a>>, tours: &Tours<'a>, count: usize) {
    match elite.iter().position(|known| known.open == tours.open).or((elite.len() >= count).then(|| elite.len() - 1)) {
        Some(slot) if tours.standing() < elite[slot].standing() => elite[slot].clone_from(tours),
        Some(_) => return,
        None => elite.push(tours.clone()),
    }
    race::sort(elite);
}

/// A depot that is open, or closed, near a client; now and then any such depot.
fn pick_depot(tours: &Tours<'_>, set: &[usize], client: usize, is_open: bool, stream: &mut Stream) -> Option<usize> {
    let instance = tours.instance;
    let suits = |depot: &usize| {
        tours.is_open(*depot) == is_open
            && set.contains(depot) == is_open
            && !(is_open && instance.depots[*depot].is_required)
    };
    let chance = if is_open { 0.7 } else { (set.len() as f64 / instance.depots.len() as f64).clamp(0.15, 0.4) };
    let near = stream.chance(0.85).then(|| {
        instance.near_depots[client].iter().map(|near| near.1 as usize).filter(suits).find(|_| stream.chance(chance))
    });
    near.flatten().or_else(|| stream.pick(&(0..instance.depots.len()).filter(suits).collect::<Vec<_>>()))
}

/// The open set with some depots around one client added and dropped, if it is still legal and has room.
fn propose(tours: &Tours<'_>, (adds, drops): (usize, usize), stream: &mut Stream) -> Option<Vec<usize>> {
    let (instance, mut set) = (tours.instance, tours.open.clone());
    let client = stream.below(instance.clients.len());
    for _ in 0..drops {
        let leaving = pick_depot(tours, &set, client, true, stream)?;
        set.retain(|&depot| depot != leaving);
    }
    for _ in 0..adds {
        set.push(pick_depot(tours, &set, client, false, stream)?);
    }
    set.sort_unstable();
    let needed = instance.total_supply().min(instance.room(&tours.open));
    (!set.is_empty() && instance.open_depots.contains(set.len()) && instance.room(&set) >= needed).then_some(set)
}

/// The most promising of a few changes to the depots, with the clients whose routes it disturbs. `toll` is added to a
/// set's price.
pub(super) fn change_depots<'a>(
    current: &Tours<'a>,
    toll: impl Fn(&[usize]) -> f64,
    stream: &mut Stream,
) -> Option<(Tours<'a>, Vec<usize>)> {
    const ADDS_AND_DROPS: [(usize, usize); 10] =
        [(1, 1), (1, 1), (1, 1), (1, 1), (1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (2, 2)];
    let (instance, kind) = (current.instance, ADDS_AND_DROPS[stream.below(ADDS_AND_DROPS.len())]);
    // Hanging the old routes from the new depots is a rough price, but a hundred times quicker than the search.
    let priced = (0..PROPOSALS).filter_map(|_| propose(current, kind, stream)).map(|set| {
        let mut trial = current.clone();
        let moved = trial.move_to(&set);
        (trial.cost() + PENALTY_SHARE * (trial.penalised() - trial.cost()) + toll(&set), trial, moved)
    });
    let (_, chosen, mut focus) = priced.min_by(|a, b| a.0.total_cmp(&b.0))?;
    for &depot in chosen.open.iter().filter(|&&depot| !current.is_open(depot)) {
        let nearest = (0..instance.clients.len())
            .min_by(|&a, &b| instance.own_trip(a, depot).total_cmp(&instance.own_trip(b, depot)));
        focus.extend(nearest.iter().flat_map(|&client| {
            instance.neighbours[client].iter().take(10).map(|&other| other as usize).chain([client])
        }));
    }
    Some((chosen, focus))
}

/// Hops from `current` until the budget is spent, and returns the elite of what it met.
pub(super) fn hop<'a>(
    mut current: Tours<'a>,
    count: usize,
    mut budget: Budget,
    stream: &mut Stream,
    report: &dyn Fn(f64),
) -> Vec<Tours<'a>> {
    let (instance, mut elite) = (current.instance, vec![current.clone()]);
    let (mut annealer, mut visits) = (Annealer::default(), HashMap::<Vec<usize>, f64>::new());
    while let Some(progress) = budget.progress() {
        budget.spend(PROPOSALS as f64 * (1.0 + instance.clients.len() as f64 / 50.0));
        let toll = |set: &[usize]| instance.scale * visits.get(set).copied().unwrap_or(0.0);
        let Some((mut chosen, focus)) = change_depots(&current, toll, stream) else { continue };
        *visits.entry(chosen.open.clone()).or_default() += 1.0;
        let steps = (10 * focus.len()).clamp(100, 3_000);
        annealer.run(
            &mut chosen,
            Heat(0.15, 0.02),
            Budget::iterations(budget.interrupt(), steps),
            &focus,
            stream,
            report,
        );
        budget.spend(steps as f64);
        keep_elite(&mut elite, &chosen, count);
        let ceiling = current.penalised() + Annealing::allowance(instance.scale * (1.0 - progress), stream);

        if if chosen.is_feasible() == current.is_feasible() {
            chosen.penalised() < ceiling
        } else {
            chosen.is_feasible()
        } {
            current = chosen;
        } else if !current.is_feasible() {
            current.weights = chosen.weights;
        }
    }
    elite
}
