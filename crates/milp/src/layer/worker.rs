//! Runs HiGHS on a thread of its own. Its time limit is soft, so the caller collects plans and bounds as they come and
//! leaves on time, while the thread winds down by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use highs::{HighsModelStatus, HighsSolutionStatus};

use super::ffi::{self, Listener};
use super::pricing::Pricing;
use super::stragglers::STRAGGLERS;
use super::{Answer, End, Model, Point};
use crate::{Error, Settings};

const POLL: Duration = Duration::from_millis(5);
/// How long HiGHS gets to stop by itself and hand over its last bound.
const GRACE: Duration = Duration::from_millis(25);
/// Branch and bound recurses deeply.
const STACK: usize = 64 << 20;

/// From the worker; costs are still scaled.
pub(super) enum News {
    Plan(Vec<f64>),
    Bound(f64),
    ReducedCosts(Vec<f64>),
    Done(Result<End, Error>),
}

/// What a caller hears while HiGHS runs. A point may still break the true rows by a trace.
#[derive(Clone, Copy)]
pub(crate) enum Interim<'a> {
    Point(&'a Point),
    Bound(f64),
}

pub(crate) type Watch<'a> = &'a dyn Fn(Interim<'_>);

impl Model {
    /// One run of HiGHS. Its bound and its end hold only as far as the pricing suits the model.
    pub(super) fn run(&self, pricing: Pricing, settings: &Settings, watch: Watch<'_>) -> Result<Answer, Error> {
        let mut answer = Answer::unknown();
        if !STRAGGLERS.wait_for_room(self.terms.len(), &settings.interrupt) {
            return Ok(answer);
        }
        let constant = self.constant();
        let must_stop = Arc::new(AtomicBool::new(false));
        let (sender, news) = mpsc::channel();
        let work = {
            let model = self.clone();
            let must_stop = must_stop.clone();
            let deadline = settings.interrupt.time_left().and_then(|left| Instant::now().checked_add(left));
            let nodes = settings.nodes;
            move || {
                let end = model.work(pricing, deadline, nodes, &must_stop, &sender);
                sender.send(News::Done(end)).ok();
            }
        };
        let spawned = std::thread::Builder::new().name("highs".to_owned()).stack_size(STACK).spawn(work);
        let worker = spawned.map_err(|why| Error::Solver(format!("cannot start HiGHS: {why}")))?;

        let mut leave_at = None;
        while leave_at.is_none_or(|leave_at| Instant::now() < leave_at) {
            match news.recv_timeout(POLL) {
                Ok(News::Plan(values)) if values.len() == self.columns.len() => {
                    let whole = values
                        .iter()
                        .zip(&self.columns)
                        .map(|(value, column)| if column.is_integer { value.round() } else { *value });
                    watch(Interim::Point(answer.point.insert(Point(whole.collect()))));
                }
                Ok(News::Bound(bound)) => {
                    answer.bound = bound / pricing.scale + constant;
                    watch(Interim::Bound(pricing.valid_bound(self, answer.bound)));
                }
                Ok(News::ReducedCosts(costs)) => {
                    answer.reduced_costs = Some(Point(costs.iter().map(|cost| cost / pricing.scale).collect()))
                }
                Ok(News::Done(end)) => {
                    worker.join().ok();
                    let end = end?;
                    return Ok(if end == End::Infeasible { Answer::infeasible() } else { Answer { end, ..answer } });
                }
                Ok(News::Plan(..)) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::Solver("HiGHS ended without an answer".to_owned()));
                }
            }
            if leave_at.is_none() && settings.interrupt.is_due() {
                must_stop.store(true, Ordering::Relaxed);
                leave_at = Some(Instant::now() + GRACE);
            }
        }
        STRAGGLERS.add(worker);
        Ok(answer)
    }

    fn work(
        &self,
        pricing: Pricing,
        deadline: Option<Instant>,
        nodes: Option<u64>,
        must_stop: &AtomicBool,
        news: &Sender<News>,
    ) -> Result<End, Error> {
        let mut highs = self.load(|column| pricing.cost(column), self.trusted_rows())?;
        if must_stop.load(Ordering::Relaxed) {
            return Ok(End::Stopped);
        }
        self.configure(&mut highs, deadline, nodes)
            .map_err(|why| Error::Solver(format!("cannot configure HiGHS: {why}")))?;
        ffi::set_start(&mut highs, self);
        let solved = ffi::run(highs, &mut Listener { must_stop, news, bound: f64::NEG_INFINITY });
        let solved = solved.map_err(|status| Error::Solver(format!("HiGHS failed: {status:?}")))?;
        let end = match solved.status() {
            HighsModelStatus::Optimal => End::Optimal,
            // No model here is unbounded.
            HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => return Ok(End::Infeasible),
            _ => End::Stopped,
        };
        let mut last = Vec::new();
        // Without a feasible point HiGHS hands out zeros.
        if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
            last.push(News::Plan(solved.get_solution().columns().to_vec()));
        }
        if self.has_whole_variables() {
            // Stopped before its first relaxation, HiGHS reports a bound of 0 that it has not proved.
            let has_bound = end == End::Optimal || solved.simplex_iteration_count() > 0;
            last.extend(
                solved
                    .double_info_value(c"mip_dual_bound")
                    .ok()
                    .filter(|bound| has_bound && bound.is_finite())
                    .map(News::Bound),
            );
        } else if end == End::Optimal {
            last.extend([
                News::Bound(solved.objective_value()),
                News::ReducedCosts(solved.get_solution().dual_columns().to_vec()),
            ]);
        }
        last.into_iter().try_for_each(|item| news.send(item)).ok();
        Ok(end)
    }

    fn configure(
        &self,
        highs: &mut highs::Model,
        deadline: Option<Instant>,
        nodes: Option<u64>,
    ) -> Result<(), impl std::error::Error> {
        // One thread each lets separate models run side by side, repeatably.
        highs.try_set_option("threads", 1)?;
        highs.try_set_option("mip_rel_gap", 1e-8)?;
        highs.try_set_option("mip_abs_gap", 1e-8)?;
        if self.is_strict {
            highs.try_set_option("mip_feasibility_tolerance", 1e-9)?;
            highs.try_set_option("primal_feasibility_tolerance", 1e-9)?;
        }
        if self.skips_presolve {
            highs.try_set_option("mip_allow_restart", false)?;
            highs.try_set_option("mip_pscost_minreliable", 0)?;
            highs.try_set_option("presolve", "off")?;
        }
        // With a start, the work is mostly the proof, which restarts and the costly heuristics slow several times over.
        if self.start.is_some() && !self.skips_presolve {
            highs.try_set_option("mip_allow_restart", false)?;
            for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
                highs.try_set_option(format!("mip_heuristic_run_{heuristic}"), false)?;
            }
        }
        if let Some(nodes) = nodes {
            highs.try_set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX))?;
        }
        let seconds =
            deadline.map_or(f64::INFINITY, |deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64());
        highs.try_set_option("time_limit", seconds)
    }
}
