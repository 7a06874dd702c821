//! Solving one problem under several values of a key.

mod carry;

use std::time::{Duration, Instant};

use agrinet_io::{Outcome, Sweep};
use agrinet_metaheuristics::Control;
use agrinet_model::{Decisions, Plan, Problem};

use crate::idle::close_idle_sites;
use crate::{Error, Options, solve};
use carry::carry;

/// The share of the time for the first search of each value. The rest is for those that a neighbour then beats.
const FIRST_PASS: f64 = 0.85;

/// Solves a problem for each value of a key.
///
/// Each search starts from its neighbour's plan. In the end every plan is offered to every other value, so no value
/// shows a higher objective than a plan of the sweep would have under it: loosening a limit never costs more. A value
/// without a plan says why, as its [`Outcome`].
///
/// A time limit holds for the whole sweep, and without one each value gets the default time. Iterations are those of
/// each search. The observer hears every search.
///
/// ```
/// use agrinet::io::{ReadOptions, init};
/// use agrinet::{Kind, Options};
///
/// let folder = tempfile::tempdir()?;
/// let file = init(Kind::Clustering, folder.path())?;
/// let cases = ReadOptions::new().load_sweep(file, &"open_sites.max=2..3".parse()?)?;
/// let sweep = agrinet::sweep(cases, &Options::new().iterations(500))?;
/// println!("{}", sweep.summary());
/// assert!(sweep.best().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Unsupported`] if the method does not suit the problem. It is no error that no value has a plan.
pub fn sweep(mut sweep: Sweep, options: &Options) -> Result<Sweep, Error> {
    let mut cases: Vec<Case> = Vec::new();
    for (index, point) in sweep.points().iter().enumerate() {
        let case = |problem: &Problem| Case { index, problem: problem.clone(), outcome: point.outcome().clone() };
        cases.extend(point.loaded().map(|loaded| case(&loaded.problem)));
    }
    let time = options.time_limit.or(options.time_allowed().map(|each| each * cases.len() as u32));
    let mut run = Run { cases, options, started: options.clock.now(), time };

    let count = run.cases.len();
    for case in 0..count {
        let hint = (0..case).rev().find_map(|other| run.carried(other, case));
        let start = run.best_for(case).map(|plan| plan.decisions().clone()).or(hint).or(options.start.clone());
        let share = if count == 1 { 1.0 } else { FIRST_PASS };
        run.search(case, start, run.time_left(share).map(|left| left / (count - case) as u32))?;
    }
    for case in (0..count).rev() {
        let is_lost = matches!(run.cases[case].outcome, Outcome::NotFound(_));
        let hint = || (case + 1..count).find_map(|other| run.carried(other, case)).filter(|_| is_lost);
        let Some(start) = run.best_for(case).map(|plan| plan.decisions().clone()).or_else(hint) else { continue };
        if options.method.takes_start() {
            run.search(case, Some(start), run.time_left(1.0).map(|left| left / (case + 1).min(3) as u32))?;
        }
    }
    run.share_plans();
    for case in run.cases {
        sweep.points_mut()[case.index].set_outcome(case.outcome);
    }
    Ok(sweep)
}

/// A valid problem of a sweep.
struct Case {
    /// Among the points.
    index: usize,
    problem: Problem,
    outcome: Outcome,
}

impl Case {
    fn plan(&self) -> Option<&Plan> {
        if let Outcome::Plan(plan) = &self.outcome { Some(plan) } else { None }
    }

    /// Keeps the better plan, and the better bound.
    fn offer(&mut self, plan: Plan) {
        let bounds = [plan.bound(), self.plan().and_then(Plan::bound)];
        let best = self.plan().filter(|own| own.objective() <= plan.objective()).cloned().unwrap_or(plan);
        self.outcome = Outcome::Plan(Box::new(bounds.into_iter().flatten().fold(best, Plan::with_bound)));
    }
}

struct Run<'a> {
    cases: Vec<Case>,
    options: &'a Options,
    started: Instant,
    time: Option<Duration>,
}

impl Run<'_> {
    /// What is left of this share of the time.
    fn time_left(&self, share: f64) -> Option<Duration> {
        self.time.map(|time| time.mul_f64(share).saturating_sub(self.options.clock.since(self.started)))
    }

    fn carried(&self, from: usize, to: usize) -> Option<Decisions> {
        let from = &self.cases[from];
        carry(&from.problem, from.plan()?.decisions(), &self.cases[to].problem)
    }

    /// The best of the other values' plans under this one, if it beats its own.
    fn best_for(&self, case: usize) -> Option<Plan> {
        let own = &self.cases[case];
        let fitting = (0..self.cases.len()).filter(|&other| other != case).filter_map(|other| {
            let plan = Plan::new(&own.problem, self.carried(other, case)?).ok()?;
            Some(plan.with_provenance(self.cases[other].plan()?.provenance().clone()))
        });
        let best = fitting.min_by(|a, b| a.objective().total_cmp(&b.objective()))?;
        own.plan().is_none_or(|own| best.objective() < own.objective()).then_some(best)
    }

    fn search(&mut self, case: usize, start: Option<Decisions>, time: Option<Duration>) -> Result<(), Error> {
        let is_late = self.time_left(1.0).is_some_and(|left| left.is_zero());
        if self.options.cancel.is_cancelled() || (is_late && case > 0) {
            return Ok(());
        }
        let mut options = self.options.clone();
        options.start = if options.method.takes_start() { start } else { options.start };
        options.time_limit = time;
        let case = &mut self.cases[case];
        match solve(&case.problem, &options) {
            Ok(plan) => case.offer(plan),
            Err(why) if why.is_bad_input() => return Err(why),
            Err(_) if case.plan().is_some() => {}
            Err(Error::Infeasible(why)) => case.outcome = Outcome::Infeasible(why),
            Err(why) => case.outcome = Outcome::NotFound(why.to_string()),
        }
        Ok(())
    }

    /// Passes plans on until no value gains. Carrying a plan can change it, so that may take several rounds.
    fn share_plans(&mut self) {
        let interrupt = Control::new().cancel(self.options.cancel.clone()).interrupt();
        for _ in 0..=self.cases.len() {
            let mut has_changed = false;
            for case in 0..self.cases.len() {
                let Some(mut plan) = self.best_for(case) else { continue };
                if !self.options.method.opens_every_site() {
                    plan = close_idle_sites(&self.cases[case].problem, plan, &interrupt);
                }
                self.cases[case].offer(plan);
                has_changed = true;
            }
            if !has_changed {
                break;
            }
        }
    }
}
