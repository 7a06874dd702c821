//! Tabu search.

use std::collections::VecDeque;

use crate::neighbourhood::{BoxedScan, Priced};
use crate::solution::improves;
use crate::{Control, Interrupt, Neighbourhood, Outcome, Run, Solution, Verdict};

/// The latest moves, each as its neighbourhood's position and its key.
pub(crate) struct TabuList {
    entries: VecDeque<(usize, u64)>,
    tenure: usize,
}

impl TabuList {
    pub(crate) fn new(tenure: usize) -> Self {
        Self { entries: VecDeque::new(), tenure }
    }

    /// Makes a move and forbids undoing it.
    pub(crate) fn take<S>(
        &mut self,
        neighbourhoods: &[&BoxedScan<'_, S>],
        which: usize,
        index: usize,
        solution: &mut S,
    ) {
        self.entries.push_front((which, neighbourhoods[which].tabu_key(solution, index)));
        self.entries.truncate(self.tenure);
        neighbourhoods[which].apply(solution, index);
    }

    /// Makes the best move that is not tabu, or that would go below `aspiration`. Returns whether there was any.
    pub(crate) fn step<S: Solution>(
        &mut self,
        neighbourhoods: &[&BoxedScan<'_, S>],
        solution: &mut S,
        aspiration: f64,
        interrupt: &Interrupt,
    ) -> bool {
        let cost = solution.cost();
        let best_of = |(which, neighbourhood): (usize, &&BoxedScan<'_, S>)| {
            let is_free = |index| !self.entries.contains(&(which, neighbourhood.tabu_key(solution, index)));
            let best = neighbourhood.best(
                solution,
                false,
                &|index, delta| is_free(index) || improves(cost + delta, aspiration),
                interrupt,
            );
            best.map(|best| (which, best))
        };
        let best = neighbourhoods.iter().enumerate().filter_map(best_of).min_by(|a, b| a.1.delta.total_cmp(&b.1.delta));
        best.inspect(|&(which, Priced { index, .. })| self.take(neighbourhoods, which, index, solution)).is_some()
    }
}

/// Tabu search: each iteration takes the best move even if it is a loss, but does not undo a recent one unless that
/// gives a new best (aspiration).
///
/// The defaults are those of Tran et al. (2023): a list of 5, and 100 iterations or 10 without gain.
pub struct Tabu<'a, S> {
    neighbourhoods: Vec<BoxedScan<'a, S>>,
    tenure: usize,
}

impl<'a, S: Solution> Tabu<'a, S> {
    /// A search in one neighbourhood.
    pub fn new(neighbourhood: impl Neighbourhood<S> + 'a) -> Self {
        Self { neighbourhoods: vec![Box::new(neighbourhood)], tenure: 5 }
    }

    /// Adds a neighbourhood whose moves compete with the others'.
    #[must_use]
    pub fn and(mut self, neighbourhood: impl Neighbourhood<S> + 'a) -> Self {
        self.neighbourhoods.push(Box::new(neighbourhood));
        self
    }

    /// Sets how many of the latest moves are tabu.
    #[must_use]
    pub fn tenure(self, tenure: usize) -> Self {
        Self { tenure, ..self }
    }

    /// Searches from `start`. It draws no random numbers.
    pub fn run(&self, start: S, control: &Control) -> Outcome<S> {
        let mut current = start.clone();
        let mut run = Run::new(start, &control.or_default_rule(Some(100), Some(10)));
        let neighbourhoods: Vec<_> = self.neighbourhoods.iter().collect();
        let mut list = TabuList::new(self.tenure);
        while run.proceed() {
            let before = current.cost();
            if !list.step(&neighbourhoods, &mut current, run.best().cost(), run.interrupt()) {
                break;
            }
            run.record(&current, if improves(current.cost(), before) { Verdict::Better } else { Verdict::Accepted });
        }
        run.finish()
    }
}
