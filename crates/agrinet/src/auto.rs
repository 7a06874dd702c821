//! `auto`: the engines, with HiGHS to prove small problems and to recombine the parts of large ones.

use agrinet_model::{Plan, Problem};
use agrinet_solvers::Auto;

use crate::Error;
use crate::session::Session;

fn prepare(problem: &Problem, session: &Session<'_>) -> Auto {
    let mut auto = Auto::new(problem, &session.stage(1.0));
    session.options.start.iter().for_each(|start| auto.start_from(start.clone()));
    auto
}

#[cfg(not(feature = "milp"))]
#[expect(clippy::unnecessary_wraps, reason = "with HiGHS it can prove a problem infeasible")]
pub(crate) fn solve(problem: &Problem, session: &Session<'_>) -> Result<Option<Plan>, Error> {
    let mut auto = prepare(problem, session);
    auto.search(&session.observed_stage(1.0));
    Ok(auto.best().cloned())
}

#[cfg(feature = "milp")]
pub(crate) use hybrid::solve;

#[cfg(feature = "milp")]
mod hybrid {
    use agrinet_milp::Formulation;
    use agrinet_model::Status;
    use agrinet_model::clustering::Transport;

    use super::{Auto, Error, Plan, Problem, Session, prepare};
    use crate::exact;

    /// A plan for HiGHS to start from takes this many steps for each source, counting at least 30 and at most 120.
    const WARM_UP_STEPS: u64 = 400;
    /// When effort is counted in iterations, this many of them buy a branch-and-bound node of a proof, and of the
    /// far larger model of a recombination.
    const STEPS_PER_PROOF_NODE: u64 = 20;
    const STEPS_PER_RECOMBINATION_NODE: u64 = 50_000;
    const MIN_STEPS_TO_RECOMBINE: u64 = 1_000_000;

    /// Whether HiGHS has a fair chance of a proof within seconds.
    fn is_small(problem: &Problem) -> bool {
        let (sources, sites) = (problem.network().sources().len(), problem.network().sites().len());
        match problem {
            Problem::Clustering(problem) if problem.transport() == Transport::Star => sources * sites <= 400,
            Problem::StorageNetwork(_) => sources * sites <= 2_500 && sites <= 20,
            Problem::PlantSiting(_) => sources * sites <= 1_500,
            _ => sources <= 16 && sites <= 30,
        }
    }

    struct Hybrid<'a> {
        problem: &'a Problem,
        session: &'a Session<'a>,
        auto: Auto,
        bound: f64,
    }

    impl Hybrid<'_> {
        fn best(&self) -> Option<Plan> {
            self.auto.best().map(|plan| plan.clone().with_bound(self.bound))
        }

        fn is_done(&self) -> bool {
            self.best().is_some_and(|plan| plan.status() == Status::Optimal)
                || (self.session.interrupt.is_due() && self.auto.best().is_some())
        }

        fn settings(&self, share: f64, nodes: fn(u64) -> u64) -> agrinet_milp::Settings {
            let settings = exact::settings(self.session, share, nodes);
            self.auto.best().into_iter().fold(settings, |settings, best| settings.start(best.decisions().clone()))
        }

        /// HiGHS is only a help here: if it fails or the model is too large, the engines go on without it.
        fn prove(&mut self, share: f64) -> Result<(), Error> {
            let nodes = |steps: u64| (steps / STEPS_PER_PROOF_NODE).max(200);
            let Some(Ok(solved)) = (!self.is_done())
                .then(|| agrinet_milp::solve(self.problem, Formulation::Tight, &self.settings(share, nodes)))
            else {
                return Ok(());
            };
            self.bound = self.bound.max(solved.bound.unwrap_or(f64::NEG_INFINITY));
            solved.plan.into_iter().for_each(|plan| self.auto.start_from(plan.decisions().clone()));
            if solved.is_infeasible { Err(exact::infeasible()) } else { Ok(()) }
        }

        fn recombine(&mut self, share: f64) {
            let Some(best) = self.best().filter(|_| !self.is_done()) else { return };

            // Even its first node can take seconds, which a run of few iterations does not expect.
            if self.session.options.iterations.is_some_and(|steps| steps < MIN_STEPS_TO_RECOMBINE) {
                return;
            }
            let (shortlist, settings) =
                (self.auto.shortlist(), self.settings(share, |steps| steps / STEPS_PER_RECOMBINATION_NODE));
            if let Ok(plan) = agrinet_milp::recombine(self.problem, &best, &shortlist, &settings) {
                self.auto.start_from(plan.decisions().clone());
            }
        }
    }

    pub(crate) fn solve(problem: &Problem, session: &Session<'_>) -> Result<Option<Plan>, Error> {
        let mut hybrid = Hybrid { problem, session, auto: prepare(problem, session), bound: f64::NEG_INFINITY };
        if is_small(problem) {
            let steps = WARM_UP_STEPS * problem.network().sources().len().clamp(30, 120) as u64;
            let steps = steps.min(session.options.iterations.unwrap_or(steps));
            // Short searches that each go on from the best plan get stuck less often than one long one.
            hybrid.auto.search(&session.observed_stage(0.15).iterations(steps / 2));
            (0..3).for_each(|_| hybrid.auto.polish(&session.observed_stage(0.06).iterations(steps / 6)));
            hybrid.prove(0.5)?;
        }
        let can_recombine = matches!(problem, Problem::Clustering(_) | Problem::LocationRouting(_))
            && problem.network().sources().len() <= 2_500;
        if !hybrid.is_done() {
            hybrid.auto.search(&session.observed_stage(if can_recombine { 0.92 } else { 0.95 }));
        }
        if hybrid.auto.best().is_none() || is_small(problem) {
            hybrid.prove(1.0)?;
        } else if can_recombine {
            hybrid.recombine(0.6);
        }
        if !hybrid.is_done() && !session.interrupt.is_due() {
            hybrid.auto.polish(&session.observed_stage(if session.options.iterations.is_some() { 0.1 } else { 1.0 }));
        }
        Ok(hybrid.best())
    }
}
