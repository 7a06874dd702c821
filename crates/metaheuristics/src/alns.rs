//! Adaptive large neighbourhood search.

use crate::{Acceptance, Control, Greedy, OperatorStats, Outcome, Roulette, Run, Selection, Solution, Stream};

/// Changes a solution in place: one half of an ALNS step. Any `Fn(&mut S, &mut Stream)` is one.
pub trait Operator<S>: Send + Sync {
    /// Destroys part of the solution, or repairs it.
    fn apply(&self, solution: &mut S, stream: &mut Stream);
}

impl<S, F: Fn(&mut S, &mut Stream) + Send + Sync> Operator<S> for F {
    fn apply(&self, solution: &mut S, stream: &mut Stream) {
        self(solution, stream);
    }
}

/// The operators of one half, and the wheel that chooses among them.
struct Pool<'a, S> {
    operators: Vec<(String, Box<dyn Operator<S> + 'a>)>,
    selection: Box<dyn Selection + 'a>,
}

impl<S> Pool<'_, S> {
    fn new() -> Self {
        Self { operators: Vec::new(), selection: Box::new(Roulette::default()) }
    }

    fn reset(&mut self) -> Vec<OperatorStats> {
        self.selection.reset(self.operators.len());
        self.operators.iter().map(|(name, _)| OperatorStats::named(name)).collect()
    }

    fn apply(&mut self, solution: &mut S, stream: &mut Stream) -> usize {
        let chosen = self.selection.select(stream);
        self.operators[chosen].1.apply(solution, stream);
        chosen
    }
}

/// Adaptive large neighbourhood search (Ropke and Pisinger 2006): each iteration destroys part of the current solution
/// and repairs it, with operators chosen by their past success.
///
/// By default: [`Roulette`] selection, [`Greedy`] acceptance and 1,000 iterations. A rejected candidate is reset with
/// `clone_from`, so implement that to reuse your buffers.
pub struct Alns<'a, S> {
    pools: [Pool<'a, S>; 2],
    acceptance: Box<dyn Acceptance + 'a>,
}

impl<S: Solution> Default for Alns<'_, S> {
    fn default() -> Self {
        Self { pools: [Pool::new(), Pool::new()], acceptance: Box::new(Greedy) }
    }
}

impl<'a, S: Solution> Alns<'a, S> {
    /// A search with no operators yet. It needs at least one of each half to make a move.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a destroy operator.
    #[must_use]
    pub fn destroy(mut self, name: impl Into<String>, operator: impl Operator<S> + 'a) -> Self {
        self.pools[0].operators.push((name.into(), Box::new(operator)));
        self
    }

    /// Adds a repair operator.
    #[must_use]
    pub fn repair(mut self, name: impl Into<String>, operator: impl Operator<S> + 'a) -> Self {
        self.pools[1].operators.push((name.into(), Box::new(operator)));
        self
    }

    /// Sets how operators are chosen; each half gets its own copy.
    #[must_use]
    pub fn selection(mut self, selection: impl Selection + Clone + 'a) -> Self {
        self.pools.iter_mut().for_each(|pool| pool.selection = Box::new(selection.clone()));
        self
    }

    /// Sets which worse candidates are kept.
    #[must_use]
    pub fn acceptance(self, acceptance: impl Acceptance + 'a) -> Self {
        Self { acceptance: Box::new(acceptance), ..self }
    }

    /// Searches from `start`.
    pub fn run(&mut self, start: S, control: &Control) -> Outcome<S> {
        let (mut current, mut candidate) = (start.clone(), start.clone());
        let mut run = Run::new(start, &control.or_default_rule(Some(1_000), None));
        let mut stats = self.pools.each_mut().map(Pool::reset);
        while stats.iter().all(|half| !half.is_empty()) && run.proceed() {
            let used = self.pools.each_mut().map(|pool| pool.apply(&mut candidate, run.stream()));
            let verdict = run.judge(&mut candidate, &mut current, &mut *self.acceptance);
            for (half, operator) in used.into_iter().enumerate() {
                self.pools[half].selection.learn(operator, verdict);
                stats[half][operator].count(verdict);
            }
        }
        Outcome { operators: stats.concat(), ..run.finish() }
    }
}
