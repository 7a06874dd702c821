//! Numbered moves, and the scans that the algorithms make of them.

use rayon::prelude::*;

use crate::solution::improves;
use crate::{Interrupt, Solution, Stream};

/// Moves between two polls of the interrupt, and in one parallel task.
const CHUNK: usize = 256;

/// The moves that lead from a solution to its neighbours, numbered from 0.
///
/// Numbering lets an algorithm resume a scan, split it among threads or draw from it at random, without a list. For
/// moves on pairs among `n` things, take `n * n` numbers, read `(index / n, index % n)`, and answer `None` to the
/// ones that you do not want.
pub trait Neighbourhood<S>: Send + Sync {
    /// How many numbers there are.
    fn size(&self, solution: &S) -> usize;

    /// The change in cost that this move would make; `None` if it is no move here.
    fn delta(&self, solution: &S, index: usize) -> Option<f64>;

    /// Makes a move for which [`delta`](Self::delta) is not `None`.
    fn apply(&self, solution: &mut S, index: usize);

    /// What tabu search forbids after this move: a key that the move shares with the one that would undo it. The
    /// default, the number itself, suits moves that undo themselves, as flips and swaps do.
    fn tabu_key(&self, _solution: &S, index: usize) -> u64 {
        index as u64
    }

    /// Whether a move can take a millisecond or more to price. Scans then look at the clock after every move, instead
    /// of after every few hundred.
    fn is_slow(&self) -> bool {
        false
    }
}

impl<S, N: Neighbourhood<S> + ?Sized> Neighbourhood<S> for &N {
    fn size(&self, solution: &S) -> usize {
        (**self).size(solution)
    }

    fn delta(&self, solution: &S, index: usize) -> Option<f64> {
        (**self).delta(solution, index)
    }

    fn apply(&self, solution: &mut S, index: usize) {
        (**self).apply(solution, index);
    }

    fn tabu_key(&self, solution: &S, index: usize) -> u64 {
        (**self).tabu_key(solution, index)
    }

    fn is_slow(&self) -> bool {
        (**self).is_slow()
    }
}

/// Which improving move a descent takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pivot {
    /// The first one met; the scan then goes on from there.
    First,
    /// The best of all.
    Best,
    /// The best of all, scanned in parallel. It is the same move as [`Best`](Self::Best) takes.
    ParallelBest,
}

/// A priced move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Priced {
    pub(crate) index: usize,
    pub(crate) delta: f64,
}

/// Says whether a move, given by its number and its delta, may be taken.
pub(crate) type Filter<'a> = &'a (dyn Fn(usize, f64) -> bool + Sync);

/// Whole scans behind one dynamic call, so that each move is still priced by static dispatch.
pub(crate) trait Scan<S>: Neighbourhood<S> {
    /// The best move that passes the filter; the lowest number among equals.
    fn best(&self, solution: &S, in_parallel: bool, filter: Filter<'_>, interrupt: &Interrupt) -> Option<Priced>;

    /// Takes improving moves until there is none. Returns whether it took any.
    fn descend(&self, solution: &mut S, pivot: Pivot, interrupt: &Interrupt) -> bool;

    /// Takes a random move. Returns whether there was any.
    fn shake(&self, solution: &mut S, stream: &mut Stream) -> bool;
}

impl<S: Solution, N: Neighbourhood<S>> Scan<S> for N {
    fn best(&self, solution: &S, in_parallel: bool, filter: Filter<'_>, interrupt: &Interrupt) -> Option<Priced> {
        let (size, length) = (self.size(solution), if self.is_slow() { 1 } else { CHUNK });
        let best_in_chunk = |chunk: usize| {
            let mut best: Option<Priced> = None;
            for index in chunk * length..size.min((chunk + 1) * length) {
                let wins = |&delta: &f64| delta < best.map_or(f64::INFINITY, |best| best.delta) && filter(index, delta);
                best = self.delta(solution, index).filter(wins).map(|delta| Priced { index, delta }).or(best);
            }
            best
        };
        let order = |a: &Priced, b: &Priced| a.delta.total_cmp(&b.delta).then(a.index.cmp(&b.index));
        let chunks = 0..size.div_ceil(length);
        if in_parallel {
            chunks
                .into_par_iter()
                .with_min_len(8)
                .filter(|_| !interrupt.is_due())
                .filter_map(best_in_chunk)
                .min_by(order)
        } else {
            chunks.take_while(|_| !interrupt.is_due()).filter_map(best_in_chunk).min_by(order)
        }
    }

    fn descend(&self, solution: &mut S, pivot: Pivot, interrupt: &Interrupt) -> bool {
        let start = solution.cost();
        let mut cost = start;
        // The true cost decides whether to go on, so that a wrong delta cannot make the descent cycle.
        let mut take = |solution: &mut S, index| {
            self.apply(solution, index);
            let before = std::mem::replace(&mut cost, solution.cost());
            improves(cost, before)
        };
        let noise = if start.is_finite() { 1e-11 * start.abs() } else { 0.0 };
        if pivot == Pivot::First {
            let (mut index, mut tried, mut size) = (0, 0, self.size(solution));
            while tried < size && ((tried % CHUNK != 0 && !self.is_slow()) || !interrupt.is_due()) {
                index = if index < size { index } else { 0 };
                tried += 1;
                if self.delta(solution, index).is_some_and(|delta| delta < -noise) {
                    if !take(solution, index) {
                        break;
                    }
                    (tried, size) = (0, self.size(solution));
                }
                index += 1;
            }
        } else {
            while let Some(best) =
                self.best(solution, pivot == Pivot::ParallelBest, &|_, delta| delta < -noise, interrupt)
            {
                if !take(solution, best.index) {
                    break;
                }
            }
        }
        improves(cost, start)
    }

    fn shake(&self, solution: &mut S, stream: &mut Stream) -> bool {
        let size = self.size(solution);
        let offset = stream.below(size);
        // Draws are fair; the scan that follows them finds a move where few numbers are moves.
        let draws = std::iter::repeat_with(|| stream.below(size)).take(size.min(CHUNK));
        let chosen = draws
            .chain((offset..size).chain(0..offset))
            .find(|&index| self.delta(solution, index).is_some_and(|delta| delta < f64::INFINITY));
        chosen.inspect(|&index| self.apply(solution, index)).is_some()
    }
}

pub(crate) type BoxedScan<'a, S> = Box<dyn Scan<S> + 'a>;
