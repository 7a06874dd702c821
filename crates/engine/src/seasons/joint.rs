//! The solution of all seasons: a layout, and a draft of each season under it.

use std::sync::Arc;

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::plant_siting::ScaleCost;
use agrinet_model::{Decisions, FacilityId, Harvest, Problem};
use rayon::prelude::*;

use super::catalogue::Catalogue;
use super::draft::{AnyDraft, Sizing};
use super::layout::Layout;
use crate::assignment::shipping::Peaks;
use crate::context::Context;
use crate::lower::engine::{Brief, Engine};
use crate::search::budget::Budget;
use crate::search::matrix::keep_going;
use crate::search::race::{self, Contender, Standing};

/// A source of a first draft takes about as long as this many cells of a matrix.
const CELLS_PER_SOURCE: usize = 20;

/// The problem, with each season lowered.
#[derive(Clone, Copy)]
pub(crate) struct Calendar<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) catalogue: &'a Catalogue,
    pub(crate) engines: &'a [Box<dyn Engine>],
    /// By season, the share of the cost of its own intakes that it pays for size. They add up to 1.
    pub(crate) size_shares: &'a [f64],
    /// The season with most supply.
    pub(crate) heaviest: usize,
    /// For the drafts, whose costs are not those of plans.
    pub(crate) context: Context<'a>,
}

impl<'a> Calendar<'a> {
    fn seasons(self) -> &'a [Harvest] {
        self.problem.seasons()
    }

    /// What a plant's size adds to the objective.
    fn scale_cost(self) -> Option<ScaleCost> {
        let Problem::PlantSiting(plants) = self.problem else { return None };
        let law = plants.scale_cost()?;
        Some(ScaleCost::new(law.base_cost * plants.factors().cost, law.base_size, law.exponent))
            .filter(|law| law.base_cost > 0.0)
    }

    /// Makes a season pay in full for the size that it needs beyond `floors`, which follow the layout and may be none.
    fn sizing(self, season: usize, layout: &Layout, floors: &[f64]) -> Sizing {
        let law = self.scale_cost()?;
        let mut by_site = vec![0.0; self.problem.network().sites().len()];
        for (build, &floor) in layout.builds.iter().zip(floors) {
            by_site[build.site.index()] = floor;
        }
        let law = ScaleCost::new(law.base_cost / self.seasons()[season].weight(), law.base_size, law.exponent);
        Some(Arc::new(Peaks { law, floors: by_site }))
    }
}

#[derive(Clone)]
pub(crate) struct Joint<'a> {
    pub(crate) calendar: Calendar<'a>,
    /// The catalogue's builds, in order.
    pub(crate) open: Vec<usize>,
    pub(crate) layout: Layout,
    drafts: Vec<AnyDraft<'a>>,
    /// With penalties.
    pub(crate) cost: f64,
    shortage: f64,
}

impl Contender for Joint<'_> {
    /// Penalties of different seasons cannot be compared, so one that breaks a rule stands by its shortage.
    fn standing(&self) -> Standing {
        Standing {
            is_infeasible: !self.is_feasible(),
            cost: if self.is_feasible() { self.cost } else { self.shortage },
        }
    }
}

impl<'a> Joint<'a> {
    /// Under a legal set of builds, with as much of `start` as fits. `None` if interrupted, or if the facility is of no use.
    pub(crate) fn new(
        calendar: Calendar<'a>,
        open: Vec<usize>,
        facility: Option<FacilityId>,
        start: &Decisions,
        interrupt: &Interrupt,
        stream: &mut Stream,
    ) -> Option<Self> {
        let layout = calendar.catalogue.layout(&open, facility);
        let width = CELLS_PER_SOURCE * calendar.problem.network().sources().len();
        let drafts = each_season(calendar, stream, |index, stream| {
            let mut own = calendar.seasons()[index].own_decisions(start);
            layout.impose(&mut own);
            let engine = &calendar.engines[index];
            let brief = Brief { layout: &layout, start: &own, context: calendar.context, interrupt, stream };
            keep_going(index, width, interrupt).then(|| engine.draft(brief))?
        })?;
        Some(Self::of(calendar, open, layout, drafts))
    }

    fn of(calendar: Calendar<'a>, open: Vec<usize>, layout: Layout, drafts: Vec<AnyDraft<'a>>) -> Self {
        let shortage = drafts.iter().map(|draft| draft.shortage()).sum();
        let mut joint = Self { calendar, open, layout, drafts, cost: 0.0, shortage };
        joint.cost = joint.weighted(|draft| draft.cost()) + joint.cost_of_peaks();
        joint
    }

    fn weighted(&self, value: impl Fn(&AnyDraft<'a>) -> f64) -> f64 {
        self.calendar.seasons().iter().zip(&self.drafts).map(|(season, draft)| season.weight() * value(draft)).sum()
    }

    /// Each draft pays a share for the size that it needs itself. This is what building for the largest need adds.
    fn cost_of_peaks(&self) -> f64 {
        let Some(law) = self.calendar.scale_cost() else { return 0.0 };
        let size = |intakes: Vec<f64>| intakes.into_iter().map(|intake| law.at(intake)).sum::<f64>();
        let paid =
            self.drafts.iter().zip(self.calendar.size_shares).map(|(draft, share)| share * size(draft.intakes()));
        size(self.peaks(None)) - paid.sum::<f64>()
    }

    /// The largest intake of each site of the layout, in the seasons other than `except`.
    fn peaks(&self, except: Option<usize>) -> Vec<f64> {
        let mut peaks = vec![0.0; self.open.len()];
        for (_, draft) in self.drafts.iter().enumerate().filter(|&(index, _)| Some(index) != except) {
            for (peak, intake) in peaks.iter_mut().zip(draft.intakes()) {
                *peak = intake.max(*peak);
            }
        }
        peaks
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.shortage == 0.0
    }

    /// What a search over sets of sites should start from, in the unit of its standing.
    pub(crate) fn temperature(&self) -> f64 {
        if self.is_feasible() { self.weighted(|draft| draft.temperature()) } else { self.shortage.sqrt() }
    }

    /// A quick lower bound on the cost of another legal set of builds, and the iterations that it took.
    pub(crate) fn floor(&self, open: &[usize]) -> (f64, f64) {
        let layout = self.calendar.catalogue.layout(open, self.layout.facility);
        let first = self.drafts[0].floor(&layout);
        if first.0 == f64::NEG_INFINITY {
            return first;
        }
        let others: Vec<(f64, f64)> = self.drafts[1..].par_iter().map(|draft| draft.floor(&layout)).collect();
        let floors = std::iter::once(first).chain(others).zip(self.calendar.seasons());
        floors.fold((0.0, 0.0), |sum, ((floor, work), season)| (sum.0 + season.weight() * floor, sum.1 + work))
    }

    /// The solution under another legal set of builds, and the iterations that it took. `None` if interrupted.
    pub(crate) fn moved(&self, open: Vec<usize>, interrupt: &Interrupt, stream: &mut Stream) -> Option<(Self, f64)> {
        let layout = self.calendar.catalogue.layout(&open, self.layout.facility);
        let calendar = self.calendar;
        let moved = |index: usize, floors: &[f64], stream: &mut Stream| {
            let sizing = calendar.sizing(index, &layout, floors);
            (!interrupt.is_due()).then(|| self.drafts[index].moved(&layout, sizing, interrupt, stream))
        };
        // Where size is paid for, the heaviest season sets it, and the others follow.
        let leader = if calendar.scale_cost().is_some() { Some(moved(calendar.heaviest, &[], stream)?) } else { None };
        let floors = leader.as_ref().map(|(draft, _)| draft.intakes()).unwrap_or_default();
        let moved = each_season(calendar, stream, |index, stream| match &leader {
            Some(leader) if index == calendar.heaviest => Some(leader.clone()),
            Some(_) | None => moved(index, &floors, stream),
        })?;
        let threads = rayon::current_num_threads().min(moved.len());
        let work = moved.iter().map(|(_, work)| work).sum::<f64>() / threads as f64;
        let drafts = moved.into_iter().map(|(draft, _)| draft).collect();
        Some((Self::of(self.calendar, open, layout, drafts), work))
    }

    /// Searches every season under the layout, from `factor` times the full temperature. It never gets worse.
    pub(crate) fn refine(&mut self, factor: f64, mut budget: Budget, stream: &mut Stream) {
        if self.calendar.scale_cost().is_none() {
            return self.refine_side_by_side(factor, &budget, stream);
        }
        self.refine_after_heaviest(factor, budget.take(0.5), stream);
        // What one season gives up can pay only once the others have followed, so each has two turns.
        self.refine_in_turn(factor, budget.take(0.5), stream);
        self.refine_in_turn(factor, budget.take(1.0), stream);
    }

    /// The last search. It gives each season all threads in turn, for as long as they have a use for them.
    pub(crate) fn finish(&mut self, mut budget: Budget, stream: &mut Stream) {
        let count = self.drafts.len();
        for index in 0..count {
            let stage = budget.take(1.0 / (count - index) as f64);
            let Some(searched) = self.drafts[index].searched(stage.clone(), stream) else {
                budget.refund(&stage);
                return self.refine(1.0, budget, stream);
            };
            let mut drafts = self.drafts.clone();
            drafts[index] = searched;
            self.offer(drafts);
        }
    }

    fn refine_side_by_side(&mut self, factor: f64, budget: &Budget, stream: &mut Stream) {
        let count = self.drafts.len();
        let copies = (rayon::current_num_threads() / count).max(1);
        let mut tasks: Vec<usize> = (0..count * copies).map(|task| task % count).collect();
        let found = race::side_by_side(&mut tasks, budget, stream, |&mut index, budget, stream| {
            (index, self.drafts[index].refined(factor, None, budget, stream))
        });
        let mut drafts = self.drafts.clone();
        for (index, draft) in found {
            if (draft.shortage(), draft.cost()) < (drafts[index].shortage(), drafts[index].cost()) {
                drafts[index] = draft;
            }
        }
        self.offer(drafts);
    }

    /// The heaviest season sizes the plants for itself, and the others pay for what they need beyond that.
    fn refine_after_heaviest(&mut self, factor: f64, mut budget: Budget, stream: &mut Stream) {
        let calendar = self.calendar;
        let refined = |index: usize, floors: &[f64], budget: &mut Budget, stream: &mut Stream| {
            let own = &self.drafts[index];
            let found = own.refined(factor, calendar.sizing(index, &self.layout, floors), budget, stream);
            if found.shortage() <= own.shortage() { found } else { own.clone() }
        };
        let leader = refined(calendar.heaviest, &[], &mut budget.take(0.5), stream);
        let floors = leader.intakes();
        let mut others: Vec<usize> = (0..self.drafts.len()).filter(|&index| index != calendar.heaviest).collect();
        let mut drafts = race::side_by_side(&mut others, &budget, stream, |&mut index, budget, stream| {
            refined(index, &floors, budget, stream)
        });
        drafts.insert(calendar.heaviest, leader);
        self.offer(drafts);
    }

    /// Each season pays only for the size that it needs beyond all others.
    fn refine_in_turn(&mut self, factor: f64, mut budget: Budget, stream: &mut Stream) {
        let count = self.drafts.len();
        for index in 0..count {
            if budget.is_spent() {
                return;
            }
            let sizing = self.calendar.sizing(index, &self.layout, &self.peaks(Some(index)));
            let mut stage = budget.take(1.0 / (count - index) as f64);
            let mut drafts = self.drafts.clone();
            drafts[index] = drafts[index].refined(factor, sizing, &mut stage, stream);
            self.offer(drafts);
        }
    }

    fn offer(&mut self, drafts: Vec<AnyDraft<'a>>) {
        let other = Self::of(self.calendar, self.open.clone(), self.layout.clone(), drafts);
        if other.standing() <= self.standing() {
            *self = other;
        }
    }

    pub(crate) fn decisions(&self, interrupt: &Interrupt) -> Decisions {
        let mut decisions = Decisions::default();
        self.layout.impose(&mut decisions);
        let parts = self.calendar.seasons().par_iter().zip(&self.drafts);
        decisions.seasons = parts.map(|(season, draft)| season.whole_decisions(draft.decisions(interrupt))).collect();
        decisions
    }
}

/// Works on the seasons side by side, each with a random stream of its own.
fn each_season<T: Send>(
    calendar: Calendar<'_>,
    stream: &mut Stream,
    work: impl Fn(usize, &mut Stream) -> Option<T> + Sync,
) -> Option<Vec<T>> {
    let streams: Vec<Stream> = calendar.seasons().iter().map(|_| stream.fork()).collect();
    streams.into_par_iter().enumerate().with_max_len(1).map(|(index, mut stream)| work(index, &mut stream)).collect()
}
