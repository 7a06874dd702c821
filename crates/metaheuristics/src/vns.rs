//! Variable neighbourhood search.

use crate::neighbourhood::BoxedScan;
use crate::{Control, Descent, Greedy, Neighbourhood, Outcome, Solution};

/// Which shake comes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShakeOrder {
    /// The first after a gain, otherwise the one after the last (Mladenović and Hansen 1997).
    #[default]
    Sequential,
    /// Any, at random (Theeraviriya et al. 2020).
    Random,
}

/// Variable neighbourhood search: each iteration shakes the best solution, descends, and keeps only a gain.
///
/// By default it runs 1,000 iterations.
pub struct Vns<'a, S> {
    descent: Descent<'a, S>,
    shakes: Vec<(BoxedScan<'a, S>, usize)>,
    order: ShakeOrder,
}

impl<'a, S: Solution> Vns<'a, S> {
    /// A search with no shakes yet. It needs at least one to get beyond the first descent.
    pub fn new(descent: Descent<'a, S>) -> Self {
        Self { descent, shakes: Vec::new(), order: ShakeOrder::default() }
    }

    /// Adds a shake of this many random moves.
    #[must_use]
    pub fn shake(mut self, neighbourhood: impl Neighbourhood<S> + 'a, moves: usize) -> Self {
        self.shakes.push((Box::new(neighbourhood), moves));
        self
    }

    /// Sets which shake comes next.
    #[must_use]
    pub fn order(self, order: ShakeOrder) -> Self {
        Self { order, ..self }
    }

    /// Searches from `start`.
    pub fn run(&self, start: S, control: &Control) -> Outcome<S> {
        let (mut run, mut current) = self.descent.begin(start, &control.or_default_rule(Some(1_000), None));
        let mut candidate = current.clone();
        while !self.shakes.is_empty() && run.proceed() {
            let (neighbourhood, moves) = &self.shakes[match self.order {
                ShakeOrder::Sequential => (run.stagnation() % self.shakes.len() as u64) as usize,
                ShakeOrder::Random => run.stream().below(self.shakes.len()),
            }];
            if (0..*moves).filter(|_| neighbourhood.shake(&mut candidate, run.stream())).count() > 0 {
                self.descent.improve(&mut candidate, run.interrupt());
            }
            run.judge(&mut candidate, &mut current, &mut Greedy);
        }
        run.finish()
    }
}
