//! The stages of a search on the allocation engine.

use agrinet_metaheuristics::{Cancel, Stream};

use super::greedy::greedy_sites;
use super::ranking::{RankedSet, rank_sets_widely};
use super::{Instance, Plain, State, Transport, Upkeep};
use crate::bounds::{Ascent, FacilityRelaxation, Relaxation, SiteValues};
use crate::budget::Budget;
use crate::engine::Search;
use crate::race::{self, Contender};

/// Beyond this many pairs of a source and an open site, transportation problems are too slow to rank many sets.
const RANKING_PAIRS: usize = 40_000;
/// The most sets whose assignments are annealed.
const RACED_SETS: usize = 64;
/// Up to this many sites, annealing the assignment gets more of a round than hopping.
const FEW_SITES: usize = 10;
/// A round of hopping gets at least this many steps for each site, some hundreds of hops.
const ROUND_STEPS: f64 = 20_000.0;
/// The first temperature of hopping, in typical regrets of a site's worth of sources.
const HOP_START_HEAT: f64 = 0.2;
/// The last.
const HOP_END_HEAT: f64 = 0.02;

impl Search<'_> {
    /// A first state, by opening sites greedily and one descent.
    pub(crate) fn first<'i, U: Upkeep>(&mut self, instance: &'i Instance, upkeep: U) -> State<'i, U> {
        self.resume(instance, upkeep, &greedy_sites(instance), &|_| None)
    }

    /// A state with these sites and preferences, after one descent in which capacities are as good as hard.
    pub(crate) fn resume<'i, U: Upkeep>(
        &mut self,
        instance: &'i Instance,
        upkeep: U,
        open: &[usize],
        preferred: &dyn Fn(usize) -> Option<usize>,
    ) -> State<'i, U> {
        let mut state = State::new(instance, upkeep, open, preferred, self.stream);
        state.enforce_capacities();
        if state.is_feasible() {
            (self.report)(state.penalised());
        }
        state
    }

    /// Hops on every thread, in rounds that each start from the best state so far and end by annealing its assignment.
    pub(crate) fn hop<U: Upkeep>(&mut self, state: &mut State<'_, U>, mut budget: Budget, is_warm: bool) {
        if state.is_fluid() {
            let heat = state.hop_heat(is_warm);
            let mut field = vec![state.clone(); rayon::current_num_threads()];
            race::heat(&mut field, &budget, self.stream, |state, budget, stream| {
                state.flow(heat, budget, stream, self.report)
            });
            state.adopt_if_better(field.swap_remove(0));
            return;
        }
        let rounds = (budget.iterations_left() / (ROUND_STEPS * state.instance.sites.len().max(1) as f64))
            .clamp(1.0, 8.0) as usize;
        for round in 0..rounds {
            let mut stage = budget.take(1.0 / (rounds - round) as f64);
            let heat = state.hop_heat(is_warm);
            let mut field = vec![state.clone(); rayon::current_num_threads()];
            // Among few sites the set is soon found, and what is left is to pack it exactly.
            let share = if state.instance.sites.len() <= FEW_SITES { 0.3 } else { 0.8 };
            race::heat(&mut field, &stage.take(share), self.stream, |state, budget, stream| {
                state.hop_around(heat, budget, stream, self.report)
            });
            race::fill_threads(&mut field, 1e-3);
            race::heat(&mut field, &stage.take(1.0), self.stream, |state, budget, stream| {
                state.anneal([0.2, 0.02], &[], budget, stream, self.report)
            });
            state.adopt_if_better(field.swap_remove(0));
        }
    }

    /// The search for a problem with upkeep. Returns a lower bound, raised on one thread while another hops.
    pub(crate) fn with_bound<U: Upkeep>(
        &mut self,
        state: &mut State<'_, U>,
        relaxations: Vec<impl Relaxation + Send>,
        mut budget: Budget,
    ) -> f64 {
        if state.is_fluid() {
            return self.flow_with_bound(state, relaxations, budget);
        }
        let sites = state.instance.sites.len() as f64;
        self.hop(state, budget.take(0.05).capped(500.0 * sites), true);
        let (mut stage, target) = (budget.take(0.2), state.penalised());
        let (beside, is_done) = (stage.clone(), Cancel::new());
        let ascend = || {
            let bound = least_bound(relaxations, target, &mut stage);
            is_done.cancel();
            bound
        };
        let hop = || {
            if rayon::current_num_threads() > 1 {
                state.hop_around([0.3, 0.05], beside.until(&is_done), self.stream, self.report);
            }
        };
        let (bound, ()) = rayon::join(ascend, hop);
        budget.refund(&stage);
        if !(state.is_feasible() && crate::is_closed(state.penalised(), bound)) {
            self.hop(state, budget.take(1.0), false);
        }
        bound
    }

    /// The same for a fluid problem, which gains more from one long run than from rounds: all threads flow to the end,
    /// and one raises the bound first.
    fn flow_with_bound<U: Upkeep>(
        &mut self,
        state: &mut State<'_, U>,
        relaxations: Vec<impl Relaxation + Send>,
        mut budget: Budget,
    ) -> f64 {
        // The ascent sizes its steps by the cost of a good plan.
        self.hop(state, budget.take(0.15), true);
        let (heat, report, target) = (state.hop_heat(false), self.report, state.penalised());
        let (mut own, mut others) = (state.clone(), vec![state.clone(); rayon::current_num_threads() - 1]);
        let (mut own_budget, mut own_stream) = (budget.clone(), self.stream.fork());
        let ascend_and_flow = || {
            let mut stage = own_budget.take(if rayon::current_num_threads() > 1 { 0.7 } else { 0.25 });
            let bound = least_bound(relaxations, target, &mut stage);
            own_budget.refund(&stage);
            own.flow(heat, own_budget.take(1.0), &mut own_stream, report);
            bound
        };
        let flow = || {
            race::heat(&mut others, &budget.take(1.0), self.stream, |state, budget, stream| {
                state.flow(heat, budget, stream, report)
            })
        };
        let (bound, ()) = rayon::join(ascend_and_flow, flow);
        others.into_iter().chain([own]).for_each(|found| state.adopt_if_better(found));
        bound
    }

    /// The search for a problem without upkeep. Returns a lower bound.
    pub(crate) fn plain<'i>(&mut self, state: &mut State<'i, Plain>, mut budget: Budget) -> f64 {
        let is_proved =
            |bound: f64, state: &State<'i, Plain>| state.is_feasible() && crate::is_closed(state.penalised(), bound);
        let instance = state.instance;
        let has_fixed_costs = instance.sites.iter().any(|site| site.opening_cost > 0.0);
        let all_may_open = !has_fixed_costs && instance.open_places.contains(instance.sites.len());
        if state.is_fluid() && !state.suits_ranking() && !all_may_open {
            return instance.round_up(self.with_bound(state, vec![FacilityRelaxation::divisible(instance)], budget));
        }
        let mut first = budget.take(0.02);
        state.hop_around(
            [0.3, 0.05],
            first.take(1.0).capped(100.0 * instance.sites.len() as f64),
            self.stream,
            self.report,
        );
        let (mut stage, mut relaxation) = (budget.take(0.15), FacilityRelaxation::new(instance));
        let ascent = Ascent::run(&mut relaxation, state.penalised(), &mut stage);
        budget.refund(&stage);
        let bound = instance.round_up(ascent.bound);
        if is_proved(bound, state) {
            return bound;
        }

        let values = SiteValues::new(instance, &ascent.multipliers);
        let mut seeds = relaxation.into_sets();
        if !state.suits_ranking() && has_fixed_costs {
            self.hop(state, budget.take(1.0), false);
            return bound;
        }
        seeds.insert(0, state.open_set());
        let mut sets = if all_may_open {
            let all = (0..instance.sites.len()).collect();
            RankedSet::new(
                instance,
                all,
                &values.prices,
                f64::INFINITY,
                &mut Transport::default(),
                budget.take(0.0).interrupt(),
            )
            .into_iter()
            .collect()
        } else {
            let mut stage = budget.take(0.3);
            let sets = rank_sets_widely(instance, seeds, &values, RACED_SETS, 0.03, &mut stage, self.stream);
            budget.refund(&stage);
            sets
        };
        sets.retain(|set| !state.is_feasible() || set.cost < state.penalised());
        self.race_sets(state, &sets, &mut budget, |state| is_proved(bound, state));
        if !is_proved(bound, state) {
            self.hop(state, budget.take(1.0), true);
        }
        bound
    }

    /// Anneals the assignment again, and hops a little. Returns no bound.
    pub(crate) fn polish_plain(&mut self, state: &mut State<'_, Plain>, mut budget: Budget) -> f64 {
        self.hop(state, budget.take(1.0), true);
        f64::NEG_INFINITY
    }

    /// Anneals the assignment of each set in heats of growing length. A set leaves when its bound meets the best plan,
    /// or its own plans lag.
    fn race_sets<'i>(
        &mut self,
        state: &mut State<'i, Plain>,
        sets: &[RankedSet],
        budget: &mut Budget,
        is_proved: impl Fn(&State<'i, Plain>) -> bool,
    ) {
        const HEATS: usize = 6;
        let instance = state.instance;
        let mut field: Vec<Entrant<'i, '_>> = sets.iter().map(|set| Entrant { set, state: None }).collect();
        let mut stage = budget.take(0.85);
        for heat in 0..HEATS {
            let threads = rayon::current_num_threads();
            field.retain(|entrant| {
                !state.is_feasible() || instance.round_up(entrant.set.cost) < state.penalised() - 1e-9 * state.scale
            });
            if field.is_empty() || is_proved(state) {
                break;
            }
            field.truncate((sets.len() >> heat).max(2 * threads));
            field = field.iter().cycle().take(field.len().next_multiple_of(threads)).cloned().collect();
            let share = stage.take(1.0 / (HEATS - heat) as f64);
            race::heat(&mut field, &share, self.stream, |entrant, budget, stream| {
                entrant.anneal(instance, budget, stream, self.report)
            });
            if let Some(leader) = field[0].state.as_ref().filter(|leader| leader.standing() < state.standing()) {
                state.clone_from(leader);
            }
        }
        budget.refund(&stage);
    }
}

/// The least of the relaxations' bounds, each raised with its share of the budget.
fn least_bound(relaxations: Vec<impl Relaxation>, target: f64, budget: &mut Budget) -> f64 {
    let count = relaxations.len();
    let bound_of = |(index, mut relaxation): (usize, _)| {
        let mut share = budget.take(1.0 / (count - index) as f64);
        let bound = Ascent::run(&mut relaxation, target, &mut share).bound;
        budget.refund(&share);
        bound
    };
    relaxations.into_iter().enumerate().map(bound_of).fold(f64::INFINITY, f64::min)
}

/// A set of sites in a race.
#[derive(Clone)]
struct Entrant<'i, 's> {
    set: &'s RankedSet,
    state: Option<State<'i, Plain>>,
}

impl Contender for Entrant<'_, '_> {
    fn standing(&self) -> race::Standing {
        self.state.as_ref().map_or(race::Standing { is_infeasible: true, cost: f64::INFINITY }, State::standing)
    }
}

impl<'i> Entrant<'i, '_> {
    fn anneal(&mut self, instance: &'i Instance, budget: Budget, stream: &mut Stream, report: &dyn Fn(f64)) {
        if budget.is_spent() {
            return;
        }
        let set = self.set;
        let state = self.state.get_or_insert_with(|| {
            let mut state =
                State::new(instance, Plain, &set.sites, &|source| Some(set.choice(instance, source).0), stream);
            state.reweigh(|state, site| set.prices[site] + 0.3 * state.usual_weight());
            state
        });
        state.anneal([0.15, 0.02], &set.prices, budget, stream, report);
    }
}

impl<U: Upkeep> State<'_, U> {
    /// A state that breaks a rule is always given up: penalties under different weights cannot be compared.
    fn adopt_if_better(&mut self, other: Self) {
        if other.standing() < self.standing() || !self.is_feasible() {
            *self = other;
        }
    }

    /// The first and the last temperature of hopping, in typical regrets.
    fn hop_heat(&self, is_warm: bool) -> [f64; 2] {
        let per_site = (self.site_of.len() as f64 / self.open.len().max(1) as f64).max(1.0).sqrt();
        [if is_warm { 0.3 } else { 1.0 } * HOP_START_HEAT, HOP_END_HEAT].map(|heat| per_site * heat)
    }
}

impl State<'_, Plain> {
    pub(crate) fn suits_ranking(&self) -> bool {
        self.site_of.len() * self.open.len() <= RANKING_PAIRS && self.open.len() <= 60
    }
}

impl Instance {
    /// A bound, raised to the next cost that a plan can have.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        if self.is_integral { (bound - 1e-7 * bound.abs().max(1.0)).ceil().max(bound) } else { bound }
    }
}
