//! Local search, and variable neighbourhood descent.

use crate::neighbourhood::BoxedScan;
use crate::{Control, Interrupt, Neighbourhood, Outcome, Pivot, Run, Solution, Verdict};

/// Takes improving moves until none is left. With several neighbourhoods it is variable neighbourhood descent: it
/// exhausts each in turn, and goes back to the first whenever a later one has gained.
pub struct Descent<'a, S> {
    pub(crate) stages: Vec<(BoxedScan<'a, S>, Pivot)>,
}

impl<'a, S: Solution> Descent<'a, S> {
    /// A local search in one neighbourhood.
    pub fn new(neighbourhood: impl Neighbourhood<S> + 'a, pivot: Pivot) -> Self {
        Self { stages: vec![(Box::new(neighbourhood), pivot)] }
    }

    /// Adds a neighbourhood to try when the earlier ones fail.
    #[must_use]
    pub fn then(mut self, neighbourhood: impl Neighbourhood<S> + 'a, pivot: Pivot) -> Self {
        self.stages.push((Box::new(neighbourhood), pivot));
        self
    }

    /// Brings a solution to a local optimum of every neighbourhood, unless interrupted.
    pub fn improve(&self, solution: &mut S, interrupt: &Interrupt) {
        let mut stage = 0;
        while stage < self.stages.len() {
            stage = self.exhaust(stage, solution, interrupt).1;
        }
    }

    /// Descends from `start`. An iteration exhausts one neighbourhood; by default it ends at a local optimum.
    pub fn run(&self, mut start: S, control: &Control) -> Outcome<S> {
        let mut run = Run::new(start.clone(), control);
        let mut stage = 0;
        while stage < self.stages.len() && run.proceed() {
            let gained;
            (gained, stage) = self.exhaust(stage, &mut start, run.interrupt());
            run.record(&start, if gained { Verdict::Better } else { Verdict::Rejected });
        }
        run.finish()
    }

    /// Whether this stage gained, and which one comes next.
    fn exhaust(&self, stage: usize, solution: &mut S, interrupt: &Interrupt) -> (bool, usize) {
        let (neighbourhood, pivot) = &self.stages[stage];
        let gained = neighbourhood.descend(solution, *pivot, interrupt);
        (gained, if gained && stage > 0 { 0 } else { stage + 1 })
    }

    /// Starts a run at the local optimum below `start`, and returns that too.
    pub(crate) fn begin(&self, mut start: S, control: &Control) -> (Run<S>, S) {
        Run::begin(control, |_, interrupt| {
            self.improve(&mut start, interrupt);
            (start.clone(), start)
        })
    }
}
