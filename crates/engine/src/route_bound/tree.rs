//! The tree of branches. The lowest are worked on, and split when they stall; the bound is the lowest of all.

use agrinet_metaheuristics::{Effort, Interrupt, Stream};
use rayon::prelude::*;

use super::branch::Branch;
use super::listing::MOST_CLIENTS;
use super::master::Master;
use super::pricing::exact_work;
use super::radial::Radial;
use super::relaxed::Relaxed;
use super::rows::Column;
use super::splits::Split;
use super::turn::{Closer, Outcome, Turn};
use crate::bounds::ascent::is_closed;
use crate::routing::encoding::Encoding;
use crate::routing::instance::Instance;
use crate::search::budget::Budget;

/// Work is counted in entries of the master problem that are read. So many take the time of one iteration.
const WORK_PER_ITERATION: f64 = 2_500.0;
/// The first master has so many of the search's routes for each client.
const POOL_ROUTES: usize = 3;
/// The first duals add up to this share of the plan's routes, about what the bound will come to.
const FIRST_DUALS: f64 = 0.95;
/// The tree has stalled when the last third of its work has closed less than this share of the gap.
const STALL_SHARE: f64 = 0.05;
/// It is not judged before this share of its budget, nor before so many turns while it is choosing sites.
const TRIAL_SHARE: f64 = 0.1;
const CHOOSING_TURNS: usize = 6;
/// In typical legs: the gap from which listing is tried, and from which a proof is in sight.
const LISTABLE_GAP: f64 = 3.0;
const PROVABLE_GAP: f64 = 2.0;
/// After a listing that was too long, the next waits for this share of its gap; each turn then allows a little more.
const CAUTION: f64 = 0.7;
const RECOVERY: f64 = 1.01;
/// The tree grows no further with so many variables in all its branches, which take some 300 MB.
const MOST_VARIABLES: usize = 4_000_000;

/// What the tree is asked to do.
pub(crate) struct Growth<'a> {
    /// The cost of the best plan.
    pub(crate) ceiling: f64,
    /// Whether to go on when the bound has stalled.
    pub(crate) is_persistent: bool,
    /// Without one, no routes are listed.
    pub(crate) closer: Option<Closer<'a>>,
    /// Is offered a solution, and returns its cost if it keeps every rule.
    pub(crate) on_solution: &'a mut dyn FnMut(Encoding) -> Option<f64>,
    pub(crate) on_bound: &'a dyn Fn(f64),
}

pub(crate) struct Tree {
    relaxed: Relaxed,
    branches: Vec<Branch>,
    /// The least bound of the branches that are done with, and of whatever a ceiling has ruled out.
    floor: f64,
    /// The iterations so far and the bound, after each turn.
    course: Vec<(f64, f64)>,
    /// No listing is tried at a larger gap.
    listable_gap: f64,
}

impl Tree {
    /// Whether the problem may be small enough for a tree.
    pub(crate) fn suits(instance: &Instance) -> bool {
        Relaxed::suits(instance)
    }

    /// Starts from a solution and from other good routes. `None` if the problem is too large, or if interrupted.
    pub(crate) fn new<'r>(
        instance: &Instance,
        radial: &Radial,
        start: &Encoding,
        pool: impl Iterator<Item = (usize, &'r [usize])>,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let relaxed = Relaxed::new(instance, interrupt)?;
        let trip = |site: usize, truck: usize, clients: &[usize]| {
            let base = relaxed.bases.iter().position(|base| base.site == site && base.truck == truck)?;
            Some(Column::Trip { base, stops: clients.iter().map(|&client| relaxed.numbers[client] as u16).collect() })
        };
        let mut driven = Vec::new();
        for day in &start.days {
            driven.extend(day.trips().filter_map(|clients| trip(day.depot, day.vehicle, clients)));
        }
        let met = pool.take(POOL_ROUTES * relaxed.clients.len()).filter_map(|(site, clients)| trip(site, 0, clients));

        let mut dues: Vec<f64> = relaxed.clients.iter().map(|client| radial.dues[client.origin].max(0.0)).collect();
        let routing: f64 = driven.iter().map(|trip| trip.cost(&relaxed)).filter(|cost| cost.is_finite()).sum();
        let shortfall = (FIRST_DUALS * routing - dues.iter().sum::<f64>()).max(0.0) / dues.len() as f64;
        dues.iter_mut().for_each(|due| *due += shortfall);
        let mut master = Master::new(&relaxed, dues);
        for &site in &start.open {
            master.variables[site].amount = 1.0;
        }
        master.add_columns(&relaxed, driven, 1.0);
        master.add_columns(&relaxed, met.collect(), 0.0);
        master.settle_sites(&relaxed).then(|| Self {
            branches: vec![Branch::root(master, radial.bound)],
            floor: f64::INFINITY,
            course: Vec::new(),
            listable_gap: LISTABLE_GAP * relaxed.typical_leg,
            relaxed,
        })
    }

    pub(crate) fn bound(&self) -> f64 {
        self.branches.iter().map(|branch| branch.bound).fold(self.floor, f64::min)
    }

    fn iterations(&self) -> f64 {
        self.course.last().map_or(0.0, |last| last.0)
    }

    /// Raises the bound until it meets the ceiling or stalls, or the budget is spent.
    pub(crate) fn grow(&mut self, mut growth: Growth<'_>, budget: &mut Budget, stream: &mut Stream) {
        growth.closer = growth.closer.filter(|_| self.relaxed.clients.len() <= MOST_CLIENTS);
        while let Some(progress) = budget.progress() {
            self.prune(growth.ceiling);
            let may_stop = !growth.is_persistent && progress > TRIAL_SHARE && !self.has_proof_in_sight(&growth);
            if !self.can_afford_turn(budget) || may_stop && self.has_stalled(growth.ceiling) {
                break;
            }
            let taken = self.branches.split_off(self.branches.len().saturating_sub(rayon::current_num_threads()));
            let tasks: Vec<(Branch, Stream)> = taken.into_iter().map(|branch| (branch, stream.fork())).collect();
            let turn = Turn {
                relaxed: &self.relaxed,
                ceiling: growth.ceiling,
                closer: growth.closer,
                listable_gap: self.listable_gap,
                iterations: self.iterations(),
                budget,
            };
            let outcomes: Vec<Outcome> =
                tasks.into_par_iter().map(|(branch, mut stream)| turn.take(branch, &mut stream)).collect();

            let iterations =
                1.0 + outcomes.iter().map(|outcome| outcome.work).max().unwrap_or(0) as f64 / WORK_PER_ITERATION;
            budget.spend(iterations);
            self.listable_gap = (RECOVERY * self.listable_gap).min(LISTABLE_GAP * self.relaxed.typical_leg);
            for outcome in outcomes {
                self.branches.extend(outcome.branches);
                self.floor = self.floor.min(outcome.floor);
                self.listable_gap = self.listable_gap.min(CAUTION * outcome.unlistable_gap);
                if let Some(cost) = outcome.solution.and_then(&mut growth.on_solution) {
                    growth.ceiling = growth.ceiling.min(cost);
                }
            }
            self.course.push((self.iterations() + iterations, self.bound()));
            (growth.on_bound)(self.bound());
        }
    }

    /// Drops the branches that hold nothing below the ceiling, or that cannot raise the bound any more, and puts the lowest last.
    fn prune(&mut self, ceiling: f64) {
        self.floor = self.floor.min(ceiling);
        self.branches.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let is_done = |branch: &Branch| is_closed(ceiling, branch.bound) || branch.bound >= self.floor;
        let closed = self.branches.partition_point(is_done);
        self.floor = self.branches.drain(..closed).map(|branch| branch.bound).fold(self.floor, f64::min);
    }

    /// A turn takes some four times the work of its exact pricing.
    fn can_afford_turn(&self, budget: &Budget) -> bool {
        let Some(lowest) = self.branches.last() else { return false };
        let variables: usize = self.branches.iter().map(|branch| branch.master.variables.len()).sum();
        let work = 4.0 * exact_work(&self.relaxed, &lowest.master) as f64;
        variables < MOST_VARIABLES && work < WORK_PER_ITERATION * budget.iterations_left()
    }

    /// A proof would end the whole search, and so is worth more effort.
    fn has_proof_in_sight(&self, growth: &Growth<'_>) -> bool {
        let sight = (PROVABLE_GAP * self.relaxed.typical_leg).min(self.listable_gap / CAUTION);
        growth.closer.is_some() && growth.ceiling - self.bound() < sight
    }

    fn has_stalled(&self, ceiling: f64) -> bool {
        let (Some(&(iterations, bound)), Some(lowest)) = (self.course.last(), self.branches.last()) else {
            return false;
        };
        let earlier = self.course.partition_point(|turn| turn.0 < iterations * 2.0 / 3.0);
        let earlier = earlier.min(self.course.len().saturating_sub(2));
        // A split on a site pays only once both sides have been worked on.
        let is_choosing = lowest.is_unvalued_choice || Split::on_sites(&self.relaxed, &lowest.master).is_some();
        let has_risen = self.course[earlier].1 > self.course[0].1;
        let is_ripe = earlier >= CHOOSING_TURNS || has_risen && !is_choosing;
        is_ripe && bound - self.course[earlier].1 < STALL_SHARE * (ceiling - bound)
    }
}
