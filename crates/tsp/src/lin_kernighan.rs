//! Lin and Kernighan's (1973) move: a chain of reversals, each made to pay for the next.
//!
//! The chain is tried on a list of stretches of the unchanged tour, so that a failed one costs nothing to undo.

use crate::costs::Costs;
use crate::cycle::Cycle;
use crate::local_search::{MAX_NEIGHBOURS, Neighbour};

const MAX_DEPTH: usize = 25;
/// The alternatives tried at the first levels; deeper, only the best.
const BREADTH: [usize; 3] = [5, 3, 2];

/// A stretch of the tour, by the steps from the chain's first head to each of its ends, in the order it is now walked.
#[derive(Clone, Copy, Default)]
struct Stretch(u32, u32);

/// Buffers that one search after another reuses.
pub(crate) struct Chain {
    /// At each depth, the open path from its free head to the anchor.
    paths: [[Stretch; MAX_DEPTH + 1]; MAX_DEPTH + 1],
    /// At each depth, the stop that the head is joined to and the new head.
    links: [(usize, usize); MAX_DEPTH],
    best_depth: usize,
    best_gain: f64,
}

/// What stays the same along a chain.
pub(crate) struct Start<'a> {
    pub(crate) costs: &'a Costs<'a>,
    pub(crate) cycle: &'a Cycle,
    pub(crate) neighbours: &'a [Vec<Neighbour>],
    pub(crate) anchor: usize,
    pub(crate) head: usize,
    pub(crate) forward: bool,
}

impl Chain {
    pub(crate) fn new() -> Self {
        Self {
            paths: [[Stretch::default(); MAX_DEPTH + 1]; MAX_DEPTH + 1],
            links: [(0, 0); MAX_DEPTH],
            best_depth: 0,
            best_gain: 0.0,
        }
    }

    /// Looks for a chain that starts by cutting anchor–head and gains more than `least_gain`. Returns the gain and the
    /// links: for each, reverse the path from the anchor's neighbour to the new head.
    pub(crate) fn search(&mut self, start: &Start<'_>, least_gain: f64) -> Option<(f64, &[(usize, usize)])> {
        self.paths[0][0] = Stretch(0, start.cycle.len() as u32 - 1);
        (self.best_depth, self.best_gain) = (0, least_gain);
        self.extend(start, 0, start.head, start.costs.get(start.anchor, start.head));
        (self.best_depth > 0).then(|| (self.best_gain, &self.links[..self.best_depth]))
    }

    fn extend(&mut self, start: &Start<'_>, depth: usize, head: usize, gain: f64) {
        let Start { costs, cycle, forward, .. } = *start;
        let head_steps = self.paths[depth][0].0;
        let mut options = [(0.0, 0, 0, 0, 0); MAX_NEIGHBOURS];
        let mut count = 0;
        for neighbour in start.neighbours[head].iter().take_while(|neighbour| gain - neighbour.cost > self.best_gain) {
            let steps = cycle.steps(start.head, neighbour.stop, forward) as u32;
            if steps.abs_diff(head_steps) == 1 || neighbour.stop == start.anchor {
                continue;
            }
            let holds = |stretch: &Stretch| (stretch.0.min(stretch.1)..=stretch.0.max(stretch.1)).contains(&steps);
            let Some(index) = self.paths[depth][..=depth].iter().position(holds) else { continue };
            let Stretch(first, last) = self.paths[depth][index];
            // The edge before a stretch's first stop was added by this chain, and stays.
            if steps != first {
                let new_head = cycle.next(neighbour.stop, forward != (first < last));
                options[count] = (
                    gain - neighbour.cost + costs.get(neighbour.stop, new_head),
                    neighbour.stop,
                    new_head,
                    index,
                    steps,
                );
                count += 1;
            }
        }
        for _ in 0..BREADTH.get(depth).copied().unwrap_or(1).min(count) {
            let best =
                (1..count).fold(0, |best, option| if options[option].0 > options[best].0 { option } else { best });
            let (gain, joined, new_head, index, steps) = options[best];
            count -= 1;
            options[best] = options[count];

            self.links[depth] = (joined, new_head);
            let closed = gain - costs.get(new_head, start.anchor);
            if closed > self.best_gain {
                (self.best_depth, self.best_gain) = (depth + 1, closed);
            }
            if depth + 1 < MAX_DEPTH
                && start.neighbours[new_head].first().is_some_and(|nearest| gain - nearest.cost > self.best_gain)
            {
                self.reverse_head(depth, index, steps);
                self.extend(start, depth + 1, new_head, gain);
            }
            if self.best_depth > 0 {
                return;
            }
        }
    }

    /// Writes the next depth's path: this one with everything before the stop at `steps` reversed.
    fn reverse_head(&mut self, depth: usize, index: usize, steps: u32) {
        let (done, rest) = self.paths.split_at_mut(depth + 1);
        let (old, new) = (&done[depth], &mut rest[0]);
        let Stretch(first, last) = old[index];
        new[0] = Stretch(if first < last { steps - 1 } else { steps + 1 }, first);
        for (slot, stretch) in new[1..].iter_mut().zip(old[..index].iter().rev()) {
            *slot = Stretch(stretch.1, stretch.0);
        }
        new[index + 1] = Stretch(steps, last);
        new[index + 2..depth + 2].copy_from_slice(&old[index + 1..=depth]);
    }
}
