//! The swap heuristic.

use crate::solution::improves;
use crate::{Control, Outcome, Run, Solution, Verdict};

/// A solution that is an order of things, and whose cost is known only after a change is made.
pub trait Sequence: Solution {
    /// The number of positions.
    fn positions(&self) -> usize;

    /// Exchanges two positions and brings the cost up to date.
    fn exchange(&mut self, a: usize, b: usize);
}

/// The SWAP heuristic of Theeraviriya et al. (2020): each iteration exchanges every position in turn with a random
/// other, and keeps the exchanges that gain.
///
/// By default it stops after 10 iterations without gain.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SwapSearch;

impl SwapSearch {
    /// The search; it has no parameters.
    pub fn new() -> Self {
        Self
    }

    /// Searches from `start`.
    pub fn run<S: Sequence>(&self, start: S, control: &Control) -> Outcome<S> {
        let (mut current, mut candidate) = (start.clone(), start.clone());
        let mut run = Run::new(start, &control.or_default_rule(None, Some(10)));
        let positions = current.positions();
        while positions > 1 && run.proceed() {
            for position in 0..positions {
                if run.interrupt().is_due() {
                    break;
                }
                let [partner] = run.stream().others(positions, position);
                candidate.exchange(position, partner);
                if improves(candidate.cost(), current.cost()) {
                    current.clone_from(&candidate);
                } else {
                    candidate.clone_from(&current);
                }
            }
            run.record(&current, Verdict::Rejected);
        }
        run.finish()
    }
}
