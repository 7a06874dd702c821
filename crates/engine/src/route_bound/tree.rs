//! The tree of branches. The lowest are worked on, and split when they stall; the bound is the lowest of all.

use agrinet_metaheuristics::{Effort, Interrupt, Stream};
use agrinet_model::{Programme, Selection};
use rayon::prelude::*;

use super::branch::{Branch, price, pricing_work};
use super::closing::Listed;
use super::knob;
use super::listing::{Lister, MOST_CLIENTS};
use super::master::Master;
use super::radial::Radial;
use super::relaxed::Relaxed;
use super::rows::Column;
use crate::bounds::ascent::is_closed;
use crate::routing::encoding::{Day, Encoding};
use crate::routing::instance::Instance;
use crate::search::budget::Budget;

/// So many entries of the master problem are read in the time of one iteration.
const WORK_PER_ITERATION: f64 = 2_500.0;

/// Solves a programme within a budget, if it can.
pub(crate) type Solver<'a> = &'a (dyn Fn(&Programme, &Budget) -> Option<Selection> + Sync);

/// What the tree is asked to do.
pub(crate) struct Growth<'a> {
    /// The cost of the best plan.
    pub(crate) ceiling: f64,
    /// Whether to go on when the bound has stalled.
    pub(crate) is_persistent: bool,
    /// Without one, no routes are listed.
    pub(crate) solver: Option<Solver<'a>>,
    /// Whether a route, by its depot and clients, keeps the limits that the bound leaves out. It may say no only if no
    /// order of its clients does.
    pub(crate) may_drive: &'a (dyn Fn(usize, &[usize]) -> bool + Sync),
    /// Is offered a solution, and returns its cost if it keeps every rule.
    pub(crate) on_solution: &'a mut dyn FnMut(Encoding) -> Option<f64>,
    pub(crate) on_bound: &'a dyn Fn(f64),
}

pub(crate) struct Tree {
    relaxed: Relaxed,
    branches: Vec<Branch>,
    /// The least bound of the branches that are done with, and of whatever was ruled out by a ceiling.
    floor: f64,
    /// The work so far and the bound, after each turn.
    course: Vec<(f64, f64)>,
    /// No listing is tried at a gap above this, since one has failed.
    listable_gap: f64,
    /// How many paths a listing may make.
    room: usize,
}

/// What became of a branch in one turn.
struct Outcome {
    branches: Vec<Branch>,
    /// The bound of what is no longer among them.
    floor: f64,
    solution: Option<Encoding>,
    unlistable_gap: f64,
    work: usize,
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
        let mut numbers = vec![0; relaxed.clients.len()];
        for (client, number) in relaxed.clients.iter().zip(0..) {
            numbers[client.origin] = number;
        }
        let trip = |site: usize, truck: usize, clients: &[usize]| {
            let base = relaxed.bases.iter().position(|base| base.site == site && base.truck == truck)?;
            Some(Column::Trip { base, stops: clients.iter().map(|&client| numbers[client]).collect() })
        };
        let driven = start.days.iter().flat_map(|day| day.trips().filter_map(|clients| trip(day.depot, day.vehicle, clients)));
        let driven: Vec<Column> = driven.collect();
        let met = pool.take(knob("POOL", 3.0) as usize * numbers.len()).filter_map(|(site, clients)| trip(site, 0, clients));

        let mut dues: Vec<f64> = relaxed.clients.iter().map(|client| radial.dues[client.origin].max(0.0)).collect();
        let routing: f64 = driven.iter().map(|trip| trip.cost(&relaxed)).filter(|cost| cost.is_finite()).sum();
        let shortfall = (knob("INIT", 0.95) * routing - dues.iter().sum::<f64>()).max(0.0) / dues.len() as f64;
        dues.iter_mut().for_each(|due| *due += shortfall);
        let mut master = Master::new(&relaxed, dues);
        for &site in &start.open {
            master.variables[site].amount = 1.0;
        }
        master.add_columns(&relaxed, driven, 1.0);
        master.add_columns(&relaxed, met.collect(), 0.0);
        master.settle_sites(&relaxed).then_some(())?;
        let root = Branch { master, bound: radial.bound, course: Vec::new(), pace: knob("PACE", 0.3), promise: f64::INFINITY };
        Some(Self { relaxed, branches: vec![root], floor: f64::INFINITY, course: Vec::new(), listable_gap: f64::INFINITY, room: knob("ROOM", 300_000.0) as usize })
    }

    pub(crate) fn bound(&self) -> f64 {
        self.branches.iter().map(|branch| branch.bound).fold(self.floor, f64::min)
    }

    /// Raises the bound until it meets the ceiling or stalls, or the budget is spent.
    pub(crate) fn grow(&mut self, mut growth: Growth<'_>, budget: &mut Budget, stream: &mut Stream) {
        let threads = rayon::current_num_threads();
        let clock = std::time::Instant::now();
        let mut turns = 0;
        let mut next_print = 0.05;
        while !budget.is_spent() && (growth.is_persistent || !self.has_stalled(growth.ceiling)) {
            self.prune(growth.ceiling);
            let Some(lowest) = self.branches.last() else { break };
            if pricing_work(&self.relaxed, &lowest.master) as f64 > WORK_PER_ITERATION * threads as f64 * budget.iterations_left() {
                break;
            }
            let taken = self.branches.split_off(self.branches.len().saturating_sub(threads));
            let tasks: Vec<(Branch, Stream)> = taken.into_iter().map(|branch| (branch, stream.fork())).collect();
            let turn = Turn { tree: self, ceiling: growth.ceiling, solver: growth.solver, may_drive: growth.may_drive, budget };
            let outcomes: Vec<Outcome> = tasks.into_par_iter().map(|(branch, mut stream)| turn.take(branch, &mut stream)).collect();

            let work = outcomes.iter().map(|outcome| outcome.work).max().unwrap_or(0) as f64 / WORK_PER_ITERATION;
            budget.spend(work);
            for outcome in outcomes {
                self.branches.extend(outcome.branches);
                self.floor = self.floor.min(outcome.floor);
                self.listable_gap = self.listable_gap.min(knob("LISTAGAIN", 0.7) * outcome.unlistable_gap);
                if let Some(cost) = outcome.solution.and_then(&mut growth.on_solution) {
                    growth.ceiling = growth.ceiling.min(cost);
                }
            }
            self.course.push((self.course.last().map_or(0.0, |last| last.0) + work, self.bound()));
            (growth.on_bound)(self.bound());
            turns += 1;
            if knob("TRACE", 0.0) > 0.0 && clock.elapsed().as_secs_f64() > next_print {
                next_print *= 2.0;
                eprint!("{:.2}s:{:.2}%/{} ", clock.elapsed().as_secs_f64(), 100.0 * (growth.ceiling / self.bound() - 1.0), self.branches.len());
            }
        }
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!("END {:.2}s {:.3}% turns {turns} branches {} work {:.0} bound {}", clock.elapsed().as_secs_f64(), 100.0 * (growth.ceiling / self.bound() - 1.0), self.branches.len(), self.course.last().map_or(0.0, |last| last.0), self.bound());
        }
    }

    /// Drops the branches that hold nothing below the ceiling, and puts the lowest last.
    fn prune(&mut self, ceiling: f64) {
        self.floor = self.floor.min(ceiling);
        self.branches.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let closed = self.branches.partition_point(|branch| is_closed(ceiling, branch.bound));
        self.floor = self.branches.drain(..closed).map(|branch| branch.bound).fold(self.floor, f64::min);
    }

    /// Whether the second half of the work so far has closed little of the gap.
    fn has_stalled(&self, ceiling: f64) -> bool {
        let Some(&(work, bound)) = self.course.last() else { return false };
        let halfway = self.course.partition_point(|turn| turn.0 < work / 2.0);
        halfway >= knob("MINTURNS", 8.0) as usize && bound - self.course[halfway].1 < knob("STALL", 0.1) * (ceiling - bound)
    }
}

/// A few rounds on one branch, and what follows from them.
struct Turn<'a> {
    tree: &'a Tree,
    ceiling: f64,
    solver: Option<Solver<'a>>,
    may_drive: &'a (dyn Fn(usize, &[usize]) -> bool + Sync),
    budget: &'a Budget,
}

impl Turn<'_> {
    fn take(&self, mut branch: Branch, stream: &mut Stream) -> Outcome {
        let relaxed = &self.tree.relaxed;
        let interrupt = &self.budget.ending();
        let mut outcome = Outcome { branches: Vec::new(), floor: f64::INFINITY, solution: None, unlistable_gap: f64::INFINITY, work: 0 };
        for _ in 0..knob("TURN", 4.0) as usize {
            if is_closed(self.ceiling, branch.bound) {
                break;
            }
            let Some(work) = branch.advance(relaxed, self.ceiling, interrupt, stream) else { break };
            outcome.work += work;
        }
        if is_closed(self.ceiling, branch.bound) || !branch.has_stalled(self.ceiling, knob("WINDOW", 6.0) as usize, knob("BSTALL", 0.1)) {
            outcome.branches.push(branch);
        } else if let Some(children) = branch.split_on_site(relaxed) {
            outcome.branches = children;
        } else if !self.close(&mut branch, &mut outcome, stream) {
            let is_settled = branch.has_stalled(self.ceiling, knob("WINDOW2", 12.0) as usize, knob("BSTALL2", 0.05));
            let children = is_settled.then(|| branch.split_on_entries(relaxed)).flatten();
            outcome.branches = children.unwrap_or_else(|| vec![branch]);
        }
        outcome
    }

    /// Lists the branch's routes and solves it exactly, if they are few. Returns whether it is done with.
    fn close(&self, branch: &mut Branch, outcome: &mut Outcome, stream: &mut Stream) -> bool {
        let relaxed = &self.tree.relaxed;
        let interrupt = &self.budget.ending();
        let Some(solver) = self.solver.filter(|_| relaxed.clients.len() <= MOST_CLIENTS) else { return false };
        if self.ceiling - branch.bound > self.tree.listable_gap.min(knob("LISTGAP", 3.0) * relaxed.typical_leg) {
            return false;
        }
        let clock = std::time::Instant::now();
        let Some(([valuation, _], _)) = price(relaxed, &branch.master, interrupt) else { return false };
        let mut lister = Lister { relaxed, interrupt, room: self.tree.room };
        let routes = lister.list(&branch.master, &valuation, self.ceiling);
        outcome.work += 2 * pricing_work(relaxed, &branch.master) + (self.tree.room - lister.room) * (200 + 3 * relaxed.clients.len());
        let trace = knob("TRACE", 0.0) > 0.5 && knob("LT", 0.0) > 0.0;
        if trace { eprintln!("\n list gap {:.2} legs, paths {} routes {:?} {:?}", (self.ceiling - valuation.bound) / relaxed.typical_leg, self.tree.room - lister.room, routes.as_ref().map(Vec::len), clock.elapsed()); }
        let Some(mut routes) = routes else {
            outcome.unlistable_gap = self.ceiling - branch.bound;
            return false;
        };
        routes.retain(|route| self.day(route).is_some_and(|day| (self.may_drive)(day.depot, &day.clients)));

        let mut listed = Listed::new(branch.master.clone(), routes, branch.bound);
        listed.thin_out(relaxed, self.ceiling, interrupt, stream);
        outcome.work += listed.work;
        branch.bound = listed.bound.min(self.ceiling);
        if trace { eprintln!(" thinned gap {:.2} legs, routes {} {:?}", (self.ceiling - listed.bound) / relaxed.typical_leg, listed.routes.len(), clock.elapsed()); }
        if !is_closed(self.ceiling, branch.bound) {
            if listed.routes.len() > knob("MIPCOLS", 3000.0) as usize {
                outcome.unlistable_gap = self.ceiling - valuation.bound;
                return false;
            }
            let (programme, columns) = listed.programme(relaxed, self.ceiling);
            outcome.work += 100_000 * columns.len();
            let Some(selection) = solver(&programme, self.budget) else { return false };
            branch.bound = branch.bound.max(selection.bound);
            let cost = |chosen: &Vec<usize>| chosen.iter().map(|&column| programme.columns[column].cost).sum();
            let best = selection.chosen.as_ref().map_or(self.ceiling, cost);
            outcome.solution = selection.chosen.map(|chosen| self.encoding(chosen.iter().map(|&column| &columns[column])));
            if trace { eprintln!(" solved {} {} {:?}", selection.bound, best, clock.elapsed()); }
            if !is_closed(best, branch.bound) {
                outcome.unlistable_gap = self.ceiling - valuation.bound;
                return false;
            }
        }
        outcome.floor = branch.bound;
        true
    }

    fn day(&self, column: &Column) -> Option<Day> {
        let relaxed = &self.tree.relaxed;
        let Column::Trip { base, stops } = column else { return None };
        Some(Day::route(relaxed.bases[*base].site, stops.iter().map(|&stop| relaxed.clients[usize::from(stop)].origin).collect()))
    }

    fn encoding<'c>(&self, chosen: impl Iterator<Item = &'c Column> + Clone) -> Encoding {
        let site = |column: &Column| if let Column::Site(site) = column { Some(*site) } else { None };
        Encoding { open: chosen.clone().filter_map(site).collect(), days: chosen.filter_map(|column| self.day(column)).collect() }
    }
}
