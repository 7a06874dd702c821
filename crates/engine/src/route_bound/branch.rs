//! One branch of the tree, whose bound rises with each round of pricing and cutting.

use agrinet_metaheuristics::{Interrupt, Stream};

use super::master::{Master, SiteState};
use super::pricing::{Priced, exact_work, price_exactly, price_quickly, quick_work};
use super::relaxed::Relaxed;
use super::rows::Row;
use super::splits::Split;
use super::valuation::Valuation;

/// So many quick rounds come before an exact one, which takes three times as long.
const QUICK_ROUNDS: usize = 7;
/// The steps of the duals between two rounds of pricing.
const STEPS: usize = 8;
/// How far the duals move in a step, in typical legs: at the root, after a split, and in the end. Long steps overshoot
/// what the known columns allow, and short ones are needed to settle.
const ROOT_PACE: f64 = 0.3;
const CHILD_PACE: f64 = 0.1;
const LAST_PACE: f64 = 0.02;
const SLOWING: f64 = 0.97;
/// The master keeps so many unused trips for each client.
const SPARE_TRIPS: usize = 2;
/// The work of looking for cuts, for each client.
const CUTTING_WORK: usize = 10_000;

#[derive(Clone)]
pub(super) struct Branch {
    pub(super) master: Master,
    pub(super) bound: f64,
    /// What each of its own rounds made of the duals, estimates included.
    course: Vec<f64>,
    pace: f64,
    /// What the last duals would have proved if no trip were missing.
    promise: f64,
    /// Whether it comes from a split on a site, and its bound is still its parent's.
    pub(super) is_unvalued_choice: bool,
}

impl Branch {
    pub(super) fn root(master: Master, bound: f64) -> Self {
        Self { master, bound, course: Vec::new(), pace: ROOT_PACE, promise: f64::INFINITY, is_unvalued_choice: false }
    }

    /// Some quick rounds, and an exact one unless too many trips are still missing for a good bound. Plans that cost
    /// `ceiling` or more are of no interest. Returns the work; `None` if interrupted.
    pub(super) fn advance(
        &mut self,
        relaxed: &Relaxed,
        ceiling: f64,
        interrupt: &Interrupt,
        stream: &mut Stream,
    ) -> Option<usize> {
        let mut work = 0;
        let mut estimate = f64::NEG_INFINITY;
        for _ in 0..QUICK_ROUNDS {
            work += self.solve(relaxed, stream) + quick_work(relaxed, &self.master);
            let priced = price_quickly(relaxed, &self.master, interrupt)?;
            estimate = self.take_in(relaxed, priced, &mut work);
            if estimate >= ceiling {
                break;
            }
        }
        if estimate < ceiling && self.promise - estimate > (ceiling - self.promise).abs().max(0.02 * ceiling) {
            return Some(work);
        }
        work += self.solve(relaxed, stream) + exact_work(relaxed, &self.master);
        let priced = price_exactly(relaxed, &self.master, interrupt)?;
        let valuation = priced.0[1].clone();
        let bound = self.take_in(relaxed, priced, &mut work);
        if bound > self.bound {
            self.bound = bound;
            self.is_unvalued_choice = false;
        }
        self.fix_sites(relaxed, &valuation, ceiling);
        Some(work)
    }

    fn solve(&mut self, relaxed: &Relaxed, stream: &mut Stream) -> usize {
        self.pace = (SLOWING * self.pace).max(LAST_PACE);
        self.master.solve(relaxed, self.pace * relaxed.typical_leg, STEPS, stream)
    }

    /// Gives the master the columns and cuts that it lacks, and returns what the duals were worth.
    fn take_in(&mut self, relaxed: &Relaxed, ([plain, valuation], columns): Priced, work: &mut usize) -> f64 {
        let clients = relaxed.clients.len();
        let worth = plain.bound.max(valuation.bound);
        self.course.push(worth);
        self.promise = valuation.bound - valuation.shares.iter().sum::<f64>();
        let flows = self.master.flows(relaxed);
        let mut rows = flows.broken_links();
        if self.course.len().is_multiple_of(2) {
            rows.extend(flows.broken_cuts(10 + clients / 10, self.course.len() / 2));
            *work += CUTTING_WORK * clients;
        }
        self.master.thin_out(SPARE_TRIPS * clients);
        self.master.add_rows(rows);
        self.master.add_columns(relaxed, columns, 0.0);
        worth
    }

    /// Decides the sites whose other state would cost too much.
    fn fix_sites(&mut self, relaxed: &Relaxed, valuation: &Valuation, ceiling: f64) {
        for (site, &opening) in valuation.openings.iter().enumerate() {
            let is_decided = valuation.bound + opening.abs() * (1.0 - 1e-9) >= ceiling;
            if self.master.sites[site] == SiteState::Free && is_decided {
                self.master.sites[site] = if opening > 0.0 { SiteState::Closed } else { SiteState::Open };
            }
        }
        if !self.master.settle_sites(relaxed) {
            self.bound = self.bound.max(ceiling);
        }
    }

    /// Whether its last so many rounds have closed less than this share of its gap, with few trips left to find.
    pub(super) fn has_stalled(&self, ceiling: f64, (rounds, share): (usize, f64)) -> bool {
        let Some(split) = self.course.len().checked_sub(rounds) else { return false };
        let (earlier, last) = self.course.split_at(split);
        let best = |bounds: &[f64]| bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let gap = ceiling - self.bound;
        best(last) - best(earlier) < share * gap && self.promise - best(last) < gap / 4.0
    }

    /// The branches that a split makes, as far as they can have plans.
    pub(super) fn children(&self, relaxed: &Relaxed, split: Split) -> Vec<Self> {
        let child = |is_unvalued_choice| Self {
            course: Vec::new(),
            pace: self.pace.max(CHILD_PACE),
            is_unvalued_choice,
            ..self.clone()
        };
        match split {
            Split::Site(site) => {
                let with = |state| {
                    let mut child = child(true);
                    child.master.sites[site] = state;
                    child.master.settle_sites(relaxed).then_some(child)
                };
                [SiteState::Open, SiteState::Closed].into_iter().filter_map(with).collect()
            }
            Split::Rows(rows) => {
                let with = |row: Row| {
                    let mut child = child(row.entered().is_none());
                    child.master.add_rows(vec![row]);
                    child
                };
                rows.map(with).into()
            }
        }
    }
}
