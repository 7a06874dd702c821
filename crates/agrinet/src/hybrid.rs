//! The engine with HiGHS, which proves small problems and recombines the parts of large ones.

use agrinet_engine::{Auto, Stage};
use agrinet_metaheuristics::StopReason;
use agrinet_milp::{Formulation, Settings};
use agrinet_model::{Plan, Problem, ProblemView, Status, TransportView};

use crate::session::Session;
use crate::{Error, exact};

/// A plan for HiGHS to start from takes this many steps for each source, counting at least 30 and at most 120.
const WARM_UP_STEPS: u64 = 400;
/// When effort is counted in iterations, this many of them buy a branch-and-bound node of a proof, and of the far
/// larger model of a recombination.
const STEPS_PER_PROOF_NODE: u64 = 20;
const STEPS_PER_RECOMBINATION_NODE: u64 = 50_000;
/// Even the first node of a recombination can take seconds, which a run of fewer iterations does not expect.
const MIN_STEPS_TO_RECOMBINE: u64 = 1_000_000;
/// With more sources its model is too large to solve in the time that it gets.
const MAX_SOURCES_TO_RECOMBINE: usize = 2_500;
/// Up to this many sources, branch and price mostly ends with a proof.
const MAX_SOURCES_TO_PROVE: usize = 36;
/// Without recombination, the share that is kept for a last polish, or for HiGHS if there is no plan yet.
const LAST_SHARE: f64 = 0.05;
/// So many seasons are about as hard to prove as one, since the choice of sites that they share is the hard part.
const EASY_SEASONS: usize = 3;

/// Whether HiGHS has a fair chance of a proof within seconds.
fn is_small(problem: &Problem) -> bool {
    let sources = problem.network().sources().len() * problem.seasons().len().max(EASY_SEASONS) / EASY_SEASONS;
    let sites = problem.network().sites().len();
    let has_few_routes = sources <= 16 && sites <= 30;
    match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Star => sources * sites <= 400,
            TransportView::Tour => has_few_routes,
        },
        ProblemView::LocationRouting(_) => has_few_routes,
        ProblemView::StorageNetwork(_) => sources * sites <= 2_500 && sites <= 20,
        ProblemView::PlantSiting(_) => sources * sites <= 1_500,
    }
}

fn can_recombine(problem: &Problem) -> bool {
    let is_moderate = problem.network().sources().len() <= MAX_SOURCES_TO_RECOMBINE && problem.seasons().is_empty();
    match problem.view() {
        ProblemView::Clustering(_) => is_moderate,
        ProblemView::LocationRouting(problem) => is_moderate && problem.vehicles().is_empty(),
        ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => false,
    }
}

struct Hybrid<'a> {
    problem: &'a Problem,
    session: &'a Session<'a>,
    auto: &'a mut Auto,
    /// The bound that HiGHS has proved.
    bound: f64,
}

impl Hybrid<'_> {
    fn best(&self) -> Option<Plan> {
        self.auto.best().map(|plan| plan.clone().with_bound(self.bound))
    }

    fn is_done(&self) -> bool {
        self.best().is_some_and(|plan| plan.status() == Status::Optimal || self.session.interrupt.is_due())
    }

    /// Whether the search of a small routing problem has ended early, and left time that only a proof can use.
    fn has_time_for_proof(&self) -> bool {
        let has_few_routes =
            self.problem.network().sources().len() <= MAX_SOURCES_TO_PROVE && can_recombine(self.problem);
        let has_time =
            self.auto.stop_reason() == Some(StopReason::Patience) && self.session.options.iterations.is_none();
        has_few_routes && has_time && self.auto.proves_apart() && self.session.options.params.bound_share > 0.0
    }

    fn settings(&self, share: f64, nodes: fn(u64) -> u64) -> Settings {
        let settings = exact::settings(self.session, share, nodes);
        match self.auto.best() {
            Some(best) => settings.start(best.decisions().clone()),
            None => settings,
        }
    }

    /// A plan for a proof to start from. Short searches that each go on from the best plan get stuck less often than one
    /// long one.
    fn warm_up(&mut self) {
        let steps = WARM_UP_STEPS * self.problem.network().sources().len().clamp(30, 120) as u64;
        let steps = steps.min(self.session.options.iterations.unwrap_or(steps));
        self.auto.search(&self.session.observed_stage(0.15).iterations(steps / 2));
        for _ in 0..3 {
            self.auto.polish(&self.session.observed_stage(0.06).iterations(steps / 6));
        }
    }

    /// HiGHS is only a help here: if it fails or the model is too large, the engine goes on without it.
    fn prove(&mut self, share: f64) -> Result<(), Error> {
        if self.is_done() {
            return Ok(());
        }
        let settings = self.settings(share, |steps| (steps / STEPS_PER_PROOF_NODE).max(200));
        let Ok(solved) = agrinet_milp::solve(self.problem, Formulation::Tight, &settings) else { return Ok(()) };
        self.auto.enter(Stage::Proof);
        self.bound = self.bound.max(solved.bound.unwrap_or(f64::NEG_INFINITY));
        if let Some(plan) = solved.plan {
            self.auto.start_from(plan.decisions().clone());
        }
        if solved.is_infeasible { Err(exact::infeasible(self.problem)) } else { Ok(()) }
    }

    fn recombine(&mut self, share: f64) {
        let is_worth_it = self.session.options.iterations.is_none_or(|steps| steps >= MIN_STEPS_TO_RECOMBINE);
        let Some(best) = self.best().filter(|_| is_worth_it && !self.is_done()) else { return };
        let shortlist = self.auto.shortlist();
        let settings = self.settings(share, |steps| steps / STEPS_PER_RECOMBINATION_NODE);
        if let Ok(plan) = agrinet_milp::recombine(self.problem, &best, &shortlist, &settings) {
            self.auto.enter(Stage::Recombination);
            self.auto.start_from(plan.decisions().clone());
        }
    }
}

/// The best plan, and why the engine's main search ended.
pub(crate) fn solve(
    problem: &Problem,
    auto: &mut Auto,
    session: &Session<'_>,
) -> Result<(Option<Plan>, Option<StopReason>), Error> {
    let mut hybrid = Hybrid { problem, session, auto, bound: f64::NEG_INFINITY };
    if is_small(problem) {
        hybrid.warm_up();
        hybrid.prove(0.5)?;
    }
    let recombination_share = session.options.params.recombination_share;
    let will_recombine = can_recombine(problem) && recombination_share > 0.0;
    if !hybrid.is_done() {
        let kept_back = if will_recombine { recombination_share } else { LAST_SHARE };
        hybrid.auto.search(&session.observed_stage(1.0 - kept_back));
    }
    let reason = hybrid.auto.stop_reason();
    if hybrid.auto.best().is_none() || is_small(problem) {
        hybrid.prove(1.0)?;
    } else if hybrid.has_time_for_proof() {
        hybrid.auto.raise_bound(&session.stage(1.0 - LAST_SHARE));
    } else if will_recombine {
        hybrid.recombine(0.6);
    }
    if !hybrid.is_done() && !session.interrupt.is_due() {
        hybrid.auto.polish(&session.observed_stage(if session.options.iterations.is_some() { 0.1 } else { 1.0 }));
    }
    Ok((hybrid.best(), reason))
}
