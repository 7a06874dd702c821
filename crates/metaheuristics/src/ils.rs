//! Iterated local search.

use crate::neighbourhood::Scan;
use crate::{Acceptance, Control, Descent, Greedy, Neighbourhood, Outcome, Solution, Stream};

/// Kicks a solution out of its local optimum. Any `FnMut(&mut S, u64, &mut Stream)` is one.
pub trait Perturbation<S>: Send {
    /// Changes the solution. `stagnation` is the number of iterations since the last new best.
    fn perturb(&mut self, solution: &mut S, stagnation: u64, stream: &mut Stream);
}

impl<S, F: FnMut(&mut S, u64, &mut Stream) + Send> Perturbation<S> for F {
    fn perturb(&mut self, solution: &mut S, stagnation: u64, stream: &mut Stream) {
        self(solution, stagnation, stream);
    }
}

/// The perturbation that takes a few random moves of a neighbourhood.
#[derive(Clone, Copy, Debug)]
pub struct RandomMoves<N> {
    neighbourhood: N,
    moves: usize,
}

impl<N> RandomMoves<N> {
    /// Takes this many moves each time.
    pub fn new(neighbourhood: N, moves: usize) -> Self {
        Self { neighbourhood, moves }
    }
}

impl<S: Solution, N: Neighbourhood<S>> Perturbation<S> for RandomMoves<N> {
    fn perturb(&mut self, solution: &mut S, _: u64, stream: &mut Stream) {
        for _ in 0..self.moves {
            self.neighbourhood.shake(solution, stream);
        }
    }
}

/// Iterated local search (Lourenço, Martin and Stützle 2002): each iteration perturbs the current solution, descends,
/// and lets the acceptance rule judge the result.
///
/// By default: [`Greedy`] acceptance and 1,000 iterations.
pub struct Ils<'a, S> {
    descent: Descent<'a, S>,
    perturbation: Box<dyn Perturbation<S> + 'a>,
    acceptance: Box<dyn Acceptance + 'a>,
}

impl<'a, S: Solution> Ils<'a, S> {
    /// A search with this local search and this kick.
    pub fn new(descent: Descent<'a, S>, perturbation: impl Perturbation<S> + 'a) -> Self {
        Self { descent, perturbation: Box::new(perturbation), acceptance: Box::new(Greedy) }
    }

    /// Sets which worse local optima are kept.
    #[must_use]
    pub fn acceptance(self, acceptance: impl Acceptance + 'a) -> Self {
        Self { acceptance: Box::new(acceptance), ..self }
    }

    /// Searches from `start`.
    pub fn run(&mut self, start: S, control: &Control) -> Outcome<S> {
        let (mut run, mut current) = self.descent.begin(start, &control.or_default_rule(Some(1_000), None));
        let mut candidate = current.clone();
        while run.proceed() {
            self.perturbation.perturb(&mut candidate, run.stagnation(), run.stream());
            self.descent.improve(&mut candidate, run.interrupt());
            run.judge(&mut candidate, &mut current, &mut *self.acceptance);
        }
        run.finish()
    }
}
