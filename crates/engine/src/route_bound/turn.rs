//! A few rounds on one branch, and what follows from them: more rounds, a split, or its end.

use agrinet_metaheuristics::Stream;
use agrinet_model::{Programme, Selection};

use super::branch::Branch;
use super::closing::Listed;
use super::listing::Lister;
use super::pricing::{exact_work, price_exactly};
use super::relaxed::Relaxed;
use super::rows::Column;
use super::splits::Split;
use crate::bounds::ascent::is_closed;
use crate::routing::encoding::{Day, Encoding};
use crate::search::budget::Budget;

/// A branch is split on a site when so many rounds have closed less than this share of its gap. Other splits gain less, and
/// wait longer.
const STALLED: (usize, f64) = (8, 0.1);
const SETTLED: (usize, f64) = (16, 0.05);
/// One that has nothing to split on is given up after this.
const STUCK: (usize, f64) = (200, 0.05);
/// A listing may make so many paths, and one more for every so many iterations that the tree has had, up to some 150 MB.
const FIRST_PATHS: f64 = 300_000.0;
const ITERATIONS_PER_PATH: f64 = 10.0;
const MOST_PATHS: f64 = 2_000_000.0;
/// With a site in doubt the exact solver has a harder task, and a split gains more. So it takes this share of the gap.
const UNDECIDED_SHARE: f64 = 0.25;
/// With more routes the exact solver takes longer than a split does.
const MOST_ROUTES: usize = 3_000;
/// The solver's work for each column, and the listing's for each path and client.
const COLUMN_WORK: usize = 200_000;
const PATH_WORK: usize = 12;

/// Solves a programme within a budget, if it can.
pub(crate) type Solver<'a> = &'a (dyn Fn(&Programme, &Budget) -> Option<Selection> + Sync);

/// What it takes to close a branch by listing its routes.
#[derive(Clone, Copy)]
pub(crate) struct Closer<'a> {
    pub(crate) solver: Solver<'a>,
    /// Whether a route, by its depot and clients, keeps the limits that the bound leaves out. It may say no only if no
    /// order of its clients does.
    pub(crate) may_drive: &'a (dyn Fn(usize, &[usize]) -> bool + Sync),
}

pub(super) struct Turn<'a> {
    pub(super) relaxed: &'a Relaxed,
    pub(super) ceiling: f64,
    pub(super) closer: Option<Closer<'a>>,
    pub(super) listable_gap: f64,
    /// What the tree has had so far.
    pub(super) iterations: f64,
    pub(super) budget: &'a Budget,
}

/// What became of the branch.
pub(super) struct Outcome {
    pub(super) branches: Vec<Branch>,
    /// The bound of what is no longer among them.
    pub(super) floor: f64,
    pub(super) solution: Option<Encoding>,
    /// The gap at which it had too many routes.
    pub(super) unlistable_gap: f64,
    pub(super) work: usize,
}

impl Turn<'_> {
    pub(super) fn take(&self, mut branch: Branch, stream: &mut Stream) -> Outcome {
        let work = branch.advance(self.relaxed, self.ceiling, &self.budget.ending(), stream).unwrap_or(0);
        let mut outcome =
            Outcome { branches: Vec::new(), floor: f64::INFINITY, solution: None, unlistable_gap: f64::INFINITY, work };
        if is_closed(self.ceiling, branch.bound) || !branch.has_stalled(self.ceiling, STALLED) {
            outcome.branches.push(branch);
            return outcome;
        }
        let mut split = Split::on_opening(&branch.master);
        let gap = self.ceiling - branch.bound;
        let listable_gap = if split.is_some() { UNDECIDED_SHARE * self.listable_gap } else { self.listable_gap };
        if let Some(closer) = self.closer.filter(|_| gap <= listable_gap) {
            if self.close(&mut branch, closer, &mut outcome, stream).is_some() {
                outcome.floor = branch.bound;
                return outcome;
            }
            outcome.unlistable_gap = gap;
        }
        split = split.or_else(|| Split::on_trips(self.relaxed, &branch.master));
        if split.is_none() && branch.has_stalled(self.ceiling, SETTLED) {
            split = Split::on_entries(self.relaxed, &branch.master);
        }
        match split {
            Some(split) => outcome.branches = branch.children(self.relaxed, split),
            // Its solution is whole, and breaks a rule that the bound leaves out.
            None if branch.has_stalled(self.ceiling, STUCK) => outcome.floor = branch.bound,
            None => outcome.branches.push(branch),
        }
        outcome
    }

    /// Lists the branch's routes and solves it exactly. `None` if it is not done with.
    fn close(&self, branch: &mut Branch, closer: Closer<'_>, outcome: &mut Outcome, stream: &mut Stream) -> Option<()> {
        let relaxed = self.relaxed;
        let interrupt = &self.budget.ending();
        let ([valuation, _], _) = price_exactly(relaxed, &branch.master, interrupt)?;
        let room = (FIRST_PATHS + self.iterations / ITERATIONS_PER_PATH).min(MOST_PATHS) as usize;
        let mut lister = Lister { relaxed, interrupt, room };
        let routes = lister.list(&branch.master, &valuation, self.ceiling);
        outcome.work +=
            2 * exact_work(relaxed, &branch.master) + (room - lister.room) * PATH_WORK * relaxed.clients.len();
        let mut routes = routes?;
        routes.retain(|route| self.day(route).is_some_and(|day| (closer.may_drive)(day.depot, &day.clients)));

        let mut listed = Listed::new(branch.master.clone(), routes, branch.bound);
        listed.thin_out(relaxed, self.ceiling, interrupt, stream);
        outcome.work += listed.work;
        branch.bound = listed.bound.min(self.ceiling);
        if is_closed(self.ceiling, branch.bound) {
            return Some(());
        } else if listed.routes.len() > MOST_ROUTES {
            return None;
        }

        let (programme, columns) = listed.programme(relaxed, self.ceiling);
        outcome.work += COLUMN_WORK * columns.len();
        let selection = (closer.solver)(&programme, self.budget)?;
        branch.bound = branch.bound.max(selection.bound);
        let mut best = self.ceiling;
        if let Some(chosen) = selection.chosen {
            best = chosen.iter().map(|&column| programme.columns[column].cost).sum();
            outcome.solution = Some(self.encoding(chosen.iter().map(|&column| &columns[column])));
        }
        is_closed(best, branch.bound).then_some(())
    }

    fn day(&self, column: &Column) -> Option<Day> {
        let Column::Trip { base, stops } = column else { return None };
        let clients = stops.iter().map(|&stop| self.relaxed.clients[usize::from(stop)].origin);
        Some(Day::route(self.relaxed.bases[*base].site, clients.collect()))
    }

    fn encoding<'c>(&self, chosen: impl Iterator<Item = &'c Column> + Clone) -> Encoding {
        let site = |column: &Column| if let Column::Site(site) = column { Some(*site) } else { None };
        let days = chosen.clone().filter_map(|column| self.day(column)).collect();
        Encoding { open: chosen.filter_map(site).collect(), days }
    }
}
