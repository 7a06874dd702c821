//! Chained local search: kick, descend, and keep the result or undo it.

use agrinet_metaheuristics::{Annealing, Control, Run, Solution, Stream, Verdict};

use crate::local_search::LocalSearch;

/// The first temperature, as a share of the mean leg, where every stop gets many kicks.
const WARMTH: f64 = 0.3;
const LONGEST_SEGMENT: usize = 50;
const WALK_STEPS: usize = 25;

/// The run tracks only the length; the tour itself is copied just when the search leaves the best one.
#[derive(Clone)]
struct Length(f64);

impl Solution for Length {
    fn cost(&self) -> f64 {
        self.0
    }
}

/// The best tour that the kicks find from one of this `length`. Stops at once at `bound`, and after `most_kicks`.
pub(crate) fn search(
    mut search: LocalSearch<'_>,
    mut length: f64,
    mean_leg: f64,
    bound: f64,
    control: &Control,
) -> Vec<usize> {
    let count = search.cycle.len();
    let mut run = Run::new(Length(length), &control.clone().target(bound + search.least_gain));
    length -= search.descend(run.interrupt());
    search.cycle.commit();
    run.record(&Length(length), Verdict::Better);
    // `None` while the current tour is the best.
    let mut best = None;
    let most_kicks = 50 * (count as u64).pow(2);
    let mut kicks = 0;
    while kicks < most_kicks && run.proceed() {
        kicks += 1;
        let change = double_bridge(&mut search, run.stream()) - search.descend(run.interrupt());
        // Uphill moves pay only if enough kicks are still to come to cool down again.
        let progress = run.progress().max(kicks as f64 / most_kicks as f64);
        let kicks_per_stop = kicks as f64 / progress.max(1e-9) / count as f64;
        let temperature = WARMTH * mean_leg * (1.0 - progress) * (kicks_per_stop / 50.0).min(1.0);
        if change > search.least_gain + Annealing::allowance(temperature, run.stream()) {
            search.cycle.roll_back();
            run.record(&Length(length + change), Verdict::Rejected);
            continue;
        }
        if change > search.least_gain && best.is_none() {
            best.insert(search.cycle.clone()).roll_back();
        }
        search.cycle.commit();
        length += change;
        if run.record(&Length(length), Verdict::Accepted) == Verdict::Best {
            best = None;
        }
    }
    best.unwrap_or(search.cycle).to_order()
}

/// Cuts the tour at four stops and puts the three paths between them in the opposite order. Returns the change.
fn double_bridge(search: &mut LocalSearch<'_>, stream: &mut Stream) -> f64 {
    let (cycle, costs) = (&search.cycle, search.costs);
    let mut cuts = [stream.below(cycle.len()); 4];
    // Cuts that are near in space but far apart on the tour reach what short segments cannot.
    if stream.chance(0.5) {
        for cut in 1..4 {
            let step = |stop: usize, _| stream.pick(&search.neighbours[stop]).map_or(stop, |neighbour| neighbour.stop);
            cuts[cut] = (0..WALK_STEPS).fold(cuts[cut - 1], step);
        }
        let first = cuts[0];
        cuts.sort_by_key(|&cut| cycle.steps(first, cut, true));
    }
    if cuts.windows(2).any(|pair| pair[0] == pair[1]) {
        let longest = LONGEST_SEGMENT.min((cycle.len() - 1) / 3);
        for cut in 1..4 {
            cuts[cut] = cycle.walk(cuts[cut - 1], 1 + stream.below(longest), true);
        }
    }
    let after = cuts.map(|cut| cycle.next(cut, true));
    let change = (0..4).map(|cut| costs.get(cuts[cut], after[(cut + 2) % 4]) - costs.get(cuts[cut], after[cut])).sum();
    search.cycle.reorder(&[0, 1, 2].map(|path| (after[path], cuts[path + 1])), true);
    cuts.into_iter().chain(after).for_each(|stop| search.wake(stop));
    change
}
