//! The stages of the search: the choice of a facility, the bound, and sweeps from ever narrower ramps.

use std::sync::OnceLock;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, FacilityId, Feature, Features, Report, Route, RouteTotals, check};

use super::base::{Base, Shared, sweep};
use super::{bound, uniform};
use crate::bounds::ascent::is_closed;
use crate::lower::engine::{Brief, Engine, Found, Scope, Task};
use crate::lower::storage_network::{SPLIT_SHARE, Storages};
use crate::params::Params;
use crate::search::budget::Budget;
use crate::search::race::Standing;
use crate::seasons::assigned::Assigned;
use crate::seasons::draft::AnyDraft;
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR};

#[rustfmt::skip]
pub(crate) const HANDLED: Features = {
    use Feature::*;
    Features::of(&[
        Service, SiteAtSource, SiteCapacity, OpeningCost, RequiredSites, OpenSites, DistanceTables, TruckCapacity,
        CostPerDistance, RouteCost, MaxRouteLength, RouteCount, Repeat, Radius, FacilityCost, DeliveryCost, Split,
    ])
};

/// So many facilities are tried, and more only while none has given a plan.
const FACILITIES_TRIED: usize = 4;
/// The shares of what is left of the budget for trying one facility, for the bound, and for uniform rounds.
const TRIAL_SHARE: f64 = 0.08;
const BOUND_SHARE: f64 = 0.2;
const UNIFORM_SHARE: f64 = 0.6;

/// `None` if interrupted, or if a source has no storage that could take it.
pub(crate) fn engine(problem: &StorageNetwork, params: &Params, interrupt: &Interrupt) -> Option<Box<dyn Engine>> {
    let fleet = problem.fleet();
    if fleet.capacity.is_none_or(|truck| truck >= problem.network().total_supply()) {
        // No route can need a second drive.
        let once = problem.to_builder().fleet(fleet.clone().with_repeat(false)).build().ok()?;
        return Some(Box::new(Storages::new(&once, params, interrupt)?));
    }
    let shared = Shared::new(problem, interrupt)?;
    for facility in likely_facilities(problem) {
        if let Some(base) = Base::new(&shared, facility, interrupt) {
            let others = problem.network().facility_ids().map(|_| OnceLock::new()).collect();
            return Some(Box::new(Repeats { shared, base, others }));
        } else if interrupt.is_due() {
            break;
        }
    }
    None
}

/// The facilities by the cost of opening each and of driving this distance from it, cheapest first.
fn rank_facilities(problem: &StorageNetwork, distance: impl Fn(FacilityId) -> Option<f64>) -> Vec<FacilityId> {
    let network = problem.network();
    let cost = |facility: FacilityId| {
        let driving = distance(facility).map_or(f64::INFINITY, |distance| distance * problem.fleet().cost_per_distance);
        (network.facilities()[facility.index()].opening_cost + driving, facility)
    };
    let mut ranked: Vec<(f64, FacilityId)> = network.facility_ids().map(cost).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|(_, facility)| facility).collect()
}

/// As if every truckload came from a storage at the mean distance.
fn likely_facilities(problem: &StorageNetwork) -> Vec<FacilityId> {
    let network = problem.network();
    let drives = problem.fleet().capacity.map_or(1.0, |truck| (network.total_supply() / truck).ceil());
    rank_facilities(problem, |facility| {
        let round_trip = |site| Some(network.distance(facility, site)? + network.distance(site, facility)?);
        let trips: Vec<f64> = network.site_ids().filter_map(round_trip).collect();
        (!trips.is_empty()).then(|| drives * trips.iter().sum::<f64>() / trips.len() as f64)
    })
}

/// Decisions with the checker's report on them.
struct Checked {
    decisions: Decisions,
    report: Report,
}

impl Checked {
    fn new(problem: &StorageNetwork, decisions: Decisions) -> Self {
        Self { report: check(&problem.clone().into(), &decisions), decisions }
    }

    fn or_better(self, other: Self) -> Self {
        if other.standing() < self.standing() { other } else { self }
    }

    fn standing(&self) -> Standing {
        Standing { is_infeasible: !self.report.is_feasible(), cost: self.report.objective() }
    }

    /// By what these routes would cost from each.
    fn likely_facilities(&self, problem: &StorageNetwork) -> Vec<FacilityId> {
        let network = problem.network();
        rank_facilities(problem, |facility| {
            let end_legs = |(route, totals): (&Route, &RouteTotals)| {
                let out = network.distance(facility, *route.stops.first()?)?;
                Some(totals.drives as f64 * (out + network.distance(*route.stops.last()?, facility)?))
            };
            self.decisions.routes.iter().zip(self.report.routes()).map(end_legs).sum()
        })
    }
}

/// How long a visit to a facility searches.
#[derive(Clone, Copy)]
enum Visit {
    /// One sweep.
    Trial,
    /// A sweep from each ramp. The wide ones suit many drives, and the narrow ones keep more of a good packing.
    Full,
    Polish,
}

struct Repeats {
    shared: Shared,
    /// The facility of the best plan so far.
    base: Base,
    /// By facility, those that a draft has asked for.
    others: Vec<OnceLock<Base>>,
}

impl Repeats {
    fn visit(
        &self,
        base: &Base,
        start: Option<&Decisions>,
        visit: Visit,
        mut budget: Budget,
        search: &mut AssignmentSearch<'_>,
    ) -> Checked {
        let shared = &self.shared;
        let mut solution = base.solution(shared, start, search.stream);
        search.begin(&solution);
        let ramps = base.ramps(shared);
        let mut stage = budget.take(if shared.problem.split() { 1.0 - SPLIT_SHARE } else { 1.0 });
        match visit {
            Visit::Trial => sweep(search, &mut solution, ramps, 1.0, stage),
            Visit::Polish => sweep(search, &mut solution, &[], POLISH_FACTOR, stage),
            Visit::Full => {
                for first in 0..=ramps.len() {
                    let share = 1.0 / (ramps.len() + 1 - first) as f64;
                    sweep(search, &mut solution, &ramps[first..], 1.0, stage.take(share));
                }
            }
        }
        solution.close_idle_sites();
        Checked::new(&shared.problem, base.decisions(shared, &solution, budget.interrupt()))
    }

    /// Stays where it is if that facility cannot serve every source.
    fn move_to_facility_of(&mut self, decisions: &Decisions, interrupt: &Interrupt) {
        if let Some(facility) = decisions.facility
            && facility != self.base.facility
            && let Some(base) = Base::new(&self.shared, facility, interrupt)
        {
            self.base = base;
        }
    }

    /// Tries the likeliest facilities, each from the best plan so far, and moves to the best.
    fn choose_facility(
        &mut self,
        start: Option<&Decisions>,
        budget: &mut Budget,
        search: &mut AssignmentSearch<'_>,
    ) -> Checked {
        let mut best = self.visit(&self.base, start, Visit::Trial, budget.take(TRIAL_SHARE), search);
        let mut others = best.likely_facilities(&self.shared.problem);
        others.retain(|&facility| facility != self.base.facility);
        for (tried, facility) in (1..).zip(others) {
            if budget.is_spent() || (tried >= FACILITIES_TRIED && best.report.is_feasible()) {
                break;
            }
            let Some(base) = Base::new(&self.shared, facility, budget.interrupt()) else { continue };
            let found = self.visit(&base, Some(&best.decisions), Visit::Trial, budget.take(TRIAL_SHARE), search);
            if found.standing() < best.standing() {
                best = found;
                self.base = base;
            }
        }
        best
    }
}

impl Engine for Repeats {
    fn search(&mut self, Task { start, scope, mut budget, context, stream }: Task<'_>) -> Found {
        if let Some(start) = start {
            self.move_to_facility_of(start, budget.interrupt());
        }
        let search = &mut AssignmentSearch { context, stream };
        if scope == Scope::Polish {
            let polished = self.visit(&self.base, start, Visit::Polish, budget, search);
            return Found { decisions: polished.decisions, bound: f64::NEG_INFINITY };
        }
        let mut best = self.choose_facility(start, &mut budget, search);
        if budget.is_in_reserve() {
            return Found { decisions: best.decisions, bound: f64::NEG_INFINITY };
        }
        let mut stage = budget.take(BOUND_SHARE);
        let bound = bound::raise(&self.shared, &best.report, &mut stage, context);
        budget.refund(&stage);
        if budget.is_spent() || (best.report.is_feasible() && is_closed(best.report.objective(), bound)) {
            return Found { decisions: best.decisions, bound };
        }
        if let Some(problem) = uniform::with_usual_rounds(&self.shared.problem, &best.report)
            && let Some(found) = uniform::improve(&problem, &best.decisions, budget.take(UNIFORM_SHARE), search)
        {
            best = best.or_better(Checked::new(&self.shared.problem, found));
            self.move_to_facility_of(&best.decisions, budget.interrupt());
        }
        let found = self.visit(&self.base, Some(&best.decisions), Visit::Full, budget.take(1.0), search);
        Found { decisions: best.or_better(found).decisions, bound }
    }

    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        let facility = brief.layout.facility?;
        let known = &self.others[facility.index()];
        let base = match known.get() {
            Some(base) => base,
            None if facility == self.base.facility => &self.base,
            None => {
                let base = Base::new(&self.shared, facility, brief.interrupt)?;
                known.get_or_init(|| base)
            }
        };
        let solution = base.solution(&self.shared, Some(brief.start), brief.stream);
        Some(Assigned::draft((&self.shared, base), solution, brief))
    }
}

#[cfg(test)]
mod tests {
    use agrinet_metaheuristics::Stream;
    use agrinet_model::Plan;
    use agrinet_testkit::{Draw, config};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::walk;

    proptest! {
        #![proptest_config(config(80))]

        #[test]
        fn moves_cost_what_was_predicted_and_what_the_checker_says(seed: u64, ramp in prop::sample::select(&[0.0, 0.0, 0.4, 1.0])) {
            let problem = Draw::new(seed, 16, 6).repeated_routes();
            let network = problem.network();
            let interrupt = &Interrupt::default();
            let stream = &mut Stream::new(seed);
            let shared = Shared::new(&problem, interrupt).unwrap();
            let Some(base) = Base::new(&shared, FacilityId::new(0), interrupt) else { return Ok(()) };
            let mut solution = base.solution(&shared, None, stream);
            solution.second_level.set_ramp(ramp);
            walk(&mut solution, stream, |solution| {
                let is_plan = ramp == 0.0 && solution.is_feasible() && network.sites().iter().all(|site| !site.required);
                let decisions = is_plan.then(|| base.decisions(&shared, solution, interrupt))?;
                Some(Plan::new(&problem.clone().into(), decisions).unwrap_or_else(|report| panic!("{report}")).objective())
            });
        }
    }
}
