//! Annealing the routes while the open depots stay as they are.

use agrinet_metaheuristics::{Annealing, OperatorStats, Stream, Verdict};

use super::encoding::Encoding;
use super::instance::Instance;
use super::limits::{FIXED_LIMITS, Limit};
use super::pool::Pool;
use super::route::Route;
use super::segment::rules::Rules;
use super::solution::Solution;
use super::step::{OPERATOR_NAMES, Stepper};
use crate::context::Context;
use crate::params::Params;
use crate::search::budget::Budget;
use crate::search::penalties::{PenaltyManager, Steering, in_range};

/// Steps between looks at the clock.
const BATCH: usize = 32;
/// Routes go to the pool from this share of a run on; hotter ones would only crowd it.
const POOL_FROM: f64 = 0.3;
/// The steps for each client of a run that starts at the full `start_temperature`.
const FULL_RUN_STEPS: f64 = 3_000.0;

/// Shows the manager which limits a solution keeps, and changes its weights when a window ends.
#[inline]
pub(crate) fn steer<R: Rules>(manager: &mut PenaltyManager, solution: &mut Solution<'_, R>, progress: f64) {
    let keeps = Limit::all(R::COUNT).map(|limit| solution.keeps(limit));
    if let Some(factors) = manager.observe(keeps, progress) {
        let usual = solution.usual_weights();
        for (limit, factor) in Limit::all(R::COUNT).zip(factors) {
            solution.weights[limit] = in_range(solution.weights[limit] * factor, usual[limit]);
        }
    }
}

/// How much hotter a run starts on this instance's roads.
pub(crate) fn road_factor(instance: &Instance, params: &Params) -> f64 {
    let is_on_roads = instance.is_metric && !instance.nodes.network().is_geometric();
    if is_on_roads { params.road_temperature_factor } else { 1.0 }
}

/// The best feasible routes of a run. Only the routes that have changed since are copied for a new best.
#[derive(Default)]
struct Record<R> {
    /// Whether it also takes dearer routes, as long as they are no more in number. One route too many costs more than any
    /// heat, and is hard to get rid of.
    drifts: bool,
    count: usize,
    cost: Option<f64>,
    routes: Vec<Route<R>>,
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl<R: Rules> Record<R> {
    /// Notes that these routes have changed. Returns whether the solution is a new best.
    #[inline]
    fn offer(&mut self, solution: &Solution<'_, R>, changed: impl Iterator<Item = usize>) -> bool {
        self.is_stale.resize(solution.routes.len(), false);
        self.stale.extend(changed.filter(|&route| !std::mem::replace(&mut self.is_stale[route], true)));
        let is_cheaper = self.cost.is_none_or(|cost| solution.cost() < cost - 1e-9 * solution.instance.scale);
        let may_drift = self.drifts && solution.totals.routes <= self.count;
        if !(is_cheaper || may_drift) || !solution.is_feasible() {
            return false;
        }
        self.cost = Some(solution.cost());
        self.count = solution.totals.routes;
        self.routes.resize_with(solution.routes.len(), Route::default);
        for route in self.stale.drain(..) {
            self.routes[route].clone_from(&solution.routes[route]);
            self.is_stale[route] = false;
        }
        is_cheaper
    }

    /// Goes back to the best, if there is one.
    fn restore(&self, solution: &mut Solution<'_, R>) {
        if self.cost.is_some() && !self.stale.is_empty() {
            solution.rebuild(&Encoding::of(&solution.open, &self.routes));
            if R::HAS_VEHICLES {
                for client in solution.unserved() {
                    solution.skip(client);
                }
            }
        }
    }
}

/// The buffers and the memory of one thread's search.
#[derive(Clone)]
pub(crate) struct Annealer<'a> {
    stepper: Stepper<'a>,
    penalties: PenaltyManager,
    /// Collects the routes of good solutions, if set.
    pub(crate) pool: Option<Pool>,
    /// Whether a run leaves its last feasible solution and not its best, for another run to go on cooling.
    pub(crate) drifts: bool,
}

impl<'a> Annealer<'a> {
    pub(crate) fn new<R: Rules>(context: Context<'a>) -> Self {
        // One step changes little, and a large solution stays beyond a limit for thousands of them by itself.
        let steering = Steering {
            window: 50,
            kept_share: context.params.feasible_share,
            first_gain: 0.1,
            last_gain: if R::HAS_VEHICLES { context.params.vehicle_penalty_gain } else { context.params.penalty_gain },
            dry_fall: 1.0,
            patience: u32::MAX,
            drought_rise: 1.3,
        };
        let penalties = PenaltyManager::new(steering, FIXED_LIMITS + R::COUNT);
        Self { stepper: Stepper::new(context), penalties, pool: None, drifts: false }
    }

    /// Windows raise every temperature by this factor, and the first of a whole run once more.
    fn window_factor<R: Rules>(&self, solution: &Solution<'_, R>) -> f64 {
        let has_windows = !solution.instance.vehicles.windows.is_empty();
        if has_windows { self.stepper.context.params.window_temperature_factor.sqrt() } else { 1.0 }
    }

    /// Anneals the whole solution, from `factor` times the temperature that suits the budget.
    pub(crate) fn run<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        factor: f64,
        budget: &mut Budget,
        stream: &mut Stream,
    ) {
        let params = self.stepper.context.params;
        let steps_each = budget.iterations_left() / solution.instance.clients.len() as f64;
        let factor = factor * road_factor(solution.instance, params) * self.window_factor(solution);
        let start = factor * params.start_temperature * (steps_each / FULL_RUN_STEPS).powf(0.25).clamp(0.1, 1.5);
        self.run_around(solution, &[], Annealing::between(start, params.end_temperature), budget, stream);
    }

    /// Anneals from seeds among `focus`, or anywhere if it is empty, at temperatures in typical legs. It leaves the best
    /// feasible solution met, or else the last.
    pub(crate) fn run_around<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        focus: &[usize],
        schedule: Annealing,
        budget: &mut Budget,
        stream: &mut Stream,
    ) {
        if solution.open.is_empty() || (solution.totals.routed == 0 && !R::HAS_VEHICLES) || solution.loads.is_empty() {
            return;
        }
        let instance = solution.instance;
        let context = self.stepper.context;
        let names = OPERATOR_NAMES.into_iter().chain(context.operators.names());
        let mut counts: Vec<OperatorStats> = names.map(OperatorStats::named).collect();
        let unit = instance.scale * self.window_factor(solution);
        let mut record = Record { drifts: self.drifts, ..Record::default() };
        record.offer(solution, 0..solution.routes.len());
        self.penalties.begin_run();
        schedule.cool(budget, |phase| {
            let known = record.cost;
            for _ in 0..BATCH {
                let seed = stream.pick(focus).unwrap_or_else(|| stream.below(instance.clients.len()));
                let before = solution.penalised();
                let mut verdict = Verdict::Rejected;
                if self.stepper.step(solution, seed, unit * phase.temperature, stream) {
                    let gain = before - solution.penalised();
                    verdict = if gain > 1e-9 * instance.scale { Verdict::Better } else { Verdict::Accepted };
                    if record.offer(solution, solution.changed().iter().copied()) {
                        verdict = Verdict::Best;
                    }
                    if let Some(pool) = &mut self.pool
                        && phase.progress > POOL_FROM
                        && gain != 0.0
                    {
                        pool.add_changed(solution);
                    }
                }
                for &operator in &self.stepper.used {
                    counts[operator].count(verdict);
                }
                steer(&mut self.penalties, solution, phase.progress);
            }
            if let Some(cost) = record.cost
                && record.cost != known
            {
                context.report(cost);
            }
            BATCH as f64
        });
        record.restore(solution);
        for operator in &counts {
            context.count(operator);
        }
    }
}
