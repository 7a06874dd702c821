//! The stages of a search among many sites without capacities: a few rounds of interchange, a bound, and then rounds on
//! the sites that the bound favours. Each round's result is blended with the best.

use agrinet_metaheuristics::{Annealing, Cancel, Effort, Stream};

use crate::assignment::instance::Instance;
use crate::bounds::ascent::{Ascent, is_closed};
use crate::bounds::medians::MedianRelaxation;
use crate::context::Context;
use crate::location::guide::Guide;
use crate::log::Stage;
use crate::medians::core::Core;
use crate::medians::interchange::{Interchange, PAIRS_PER_ITERATION};
use crate::medians::siting::Siting;
use crate::search::budget::Budget;
use crate::search::race;

/// A round's core has this many closed sites, and for each open one between these many more.
const LEAST_CLOSED: usize = 30;
const CLOSED_EACH: [f64; 2] = [1.5, 4.0];
/// The chance that a round starts from the bound's own sites, and how often it tries each site of its core.
const AFRESH_CHANCE: f64 = 0.5;
const SWEEPS: usize = 100;
/// Temperatures, in what the closing of a typical site would lose.
const HOTTEST: f64 = 0.1;
const COLDEST: f64 = 0.002;
/// The threads compare their sets this many times in each part of the search.
const MEETINGS: usize = 8;

pub(super) struct MedianSearch<'a> {
    instance: &'a Instance,
    context: Context<'a>,
    relaxation: MedianRelaxation<'a>,
    pub(super) guide: Guide,
    pub(super) best: Siting,
    pub(super) bound: f64,
}

impl<'a> MedianSearch<'a> {
    pub(super) fn new(instance: &'a Instance, start: Siting, context: Context<'a>) -> Self {
        let relaxation = MedianRelaxation::new(instance);
        Self { instance, context, relaxation, guide: Guide::default(), best: start, bound: f64::NEG_INFINITY }
    }

    /// Those of the bound.
    pub(super) fn multipliers(&self) -> Vec<f64> {
        self.relaxation.start.clone()
    }

    /// Ends early with a proof.
    pub(super) fn full(&mut self, mut budget: Budget, stream: &mut Stream) {
        // The ascent sizes its steps by the cost of a good plan, so a second one gets further.
        self.improve(budget.take(0.03).capped(10.0 * self.instance.supplies.len() as f64), stream);
        for share in [0.15, 1.0] {
            self.raise_bound(&mut budget, stream);
            self.improve(budget.take(share), stream);
        }
    }

    fn is_proved(&self) -> bool {
        is_closed(self.best.cost, self.bound)
    }

    /// One thread raises it while another searches.
    fn raise_bound(&mut self, budget: &mut Budget, stream: &mut Stream) {
        if self.is_proved() {
            return;
        }
        self.context.enter(Stage::Bound);
        let mut stage = budget.take(0.3);
        let is_done = Cancel::new();
        let mut beside = stage.clone().until(&is_done);
        let target = self.best.cost;
        let ascend = || {
            let ascent = Ascent::run(&mut self.relaxation, target, &mut stage);
            is_done.cancel();
            ascent
        };
        let search = || {
            while rayon::current_num_threads() > 1 && !beside.is_spent() {
                round(self.instance, &self.guide, &mut self.best, &mut beside, stream);
            }
        };
        let (ascent, ()) = rayon::join(ascend, search);
        budget.refund(&stage);
        self.bound = self.bound.max(self.instance.round_up(ascent.bound));
        (self.context.on_bound)(self.bound);
        let usage = self.relaxation.usage.0.clone();
        self.guide = Guide::new(usage, self.relaxation.values(&ascent.multipliers));
        self.relaxation.start = ascent.multipliers;
    }

    pub(super) fn improve(&mut self, mut budget: Budget, stream: &mut Stream) {
        self.context.enter(Stage::Interchange);
        for meeting in 0..MEETINGS {
            if self.is_proved() {
                return;
            }
            let mut field = vec![self.best.clone(); rayon::current_num_threads()];
            let stage = budget.take(1.0 / (MEETINGS - meeting) as f64);
            race::side_by_side(&mut field, &stage, stream, |best, budget, stream| {
                while !budget.is_spent() && !is_closed(best.cost, self.bound) {
                    round(self.instance, &self.guide, best, budget, stream);
                }
            });
            for found in &field {
                absorb(self.instance, &mut self.best, found);
            }
            self.context.report(self.best.cost);
        }
    }
}

/// Anneals a core, from the best set or from the bound's own.
fn round(instance: &Instance, guide: &Guide, best: &mut Siting, budget: &mut Budget, stream: &mut Stream) {
    let count = best.open.len();
    let closed = LEAST_CLOSED + (count as f64 * stream.between(CLOSED_EACH[0], CLOSED_EACH[1])) as usize;
    let core = Core::new(instance, guide.core(instance, &best.open, best.closed(), closed, stream), count);
    budget.spend(10.0 * core.len() as f64 / PAIRS_PER_ITERATION);
    let least_usage = stream.between(0.02, 0.3);
    let is_favoured = |&number: &usize| {
        let site = core.sites[number];
        guide.usage(site) > least_usage || instance.sites[site].is_required
    };
    let favoured: Vec<usize> = (0..core.sites.len()).filter(is_favoured).collect();
    let is_afresh = favoured.len() >= count && stream.chance(AFRESH_CHANCE);
    let mut state = Interchange::new(&core, if is_afresh { favoured } else { (0..count).collect() });
    state.thin_out();
    // No one temperature suits every problem, nor every part of one.
    let start = HOTTEST * 0.1f64.powf(stream.unit());
    let open = state.anneal(Annealing::between(start, COLDEST), SWEEPS, budget, stream);
    if let Some(found) = Siting::new(instance, open) {
        absorb(instance, best, &found);
    }
}

fn absorb(instance: &Instance, best: &mut Siting, found: &Siting) {
    let blended = if found.cost < best.cost { found.blend(best, instance) } else { best.blend(found, instance) };
    if let Some(blended) = blended.filter(|blended| blended.cost <= best.cost) {
        *best = blended;
    }
}
