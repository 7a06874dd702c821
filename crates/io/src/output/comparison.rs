//! A plan set against a baseline.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use agrinet_model::{Place, Problem, SiteId};
use serde::Serialize;

use super::{Checked, Totals, TruckWork, season_plans, trucks};

/// A smaller shift in a source's time of loading is not worth telling it.
const NOTICEABLE_MINUTES: f64 = 15.0;

/// What a plan saves on a baseline, and what changes for whom. It comes from
/// [`PlanView::comparison`](crate::PlanView::comparison), and its serde form has the names of its fields.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The baseline's figures.
    pub baseline: Totals,
    /// The plan's figures.
    pub plan: Totals,
    /// The first less the second.
    pub saving: Saving,
    /// The rules that the baseline breaks, in words. With any, the plan may well cost more.
    pub baseline_violations: Vec<String>,
    /// The ids of the sites that only the plan opens.
    pub opened: Vec<String>,
    /// The ids of the sites that only the baseline opens.
    pub closed: Vec<String>,
    /// The sources for which something changes, in the problem's order; with seasons, for each in turn.
    pub changes: Vec<Change>,
}

/// The baseline's [`Totals`] less the plan's: negative where the plan needs more.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Saving {
    /// In money.
    pub cost: f64,
    /// In trucks.
    pub trucks: i64,
    /// In the distance that trucks drive.
    pub distance: f64,
    /// In their hours, if both plans have them.
    pub hours: Option<f64>,
    /// In the distance of the sources' own deliveries.
    pub delivery_distance: f64,
    /// In their tonne-km.
    pub haulage: f64,
}

/// What changes for one source.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its id.
    pub source: String,
    /// The id of the season in which it changes, if the problem has seasons.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub season: Option<String>,
    /// The ids of its sites in the baseline: none if it is left out, and several if its supply is split.
    pub from: Vec<String>,
    /// Likewise in the plan.
    pub to: Vec<String>,
    /// The truck that now calls, if it is not the one that takes over most of the source's former round.
    pub truck: Option<String>,
    /// When loading first begins, in the baseline and in the plan, if that moves by 15 minutes or more. In minutes after
    /// midnight.
    pub loading: Option<[f64; 2]>,
}

/// How one source is served.
#[derive(Clone, Default)]
struct Service {
    sites: BTreeSet<SiteId>,
    /// Indices into the plan's trucks.
    trucks: BTreeSet<usize>,
    loading: Option<f64>,
}

impl Comparison {
    pub(crate) fn new(problem: &Problem, plan: Checked<'_>, baseline: Checked<'_>) -> Self {
        let before = Totals::new(problem, baseline);
        let after = Totals::new(problem, plan);
        let open = |plan: Checked<'_>| BTreeSet::from_iter(plan.decisions().open.iter().copied());
        Self {
            baseline: before,
            plan: after,
            saving: Saving {
                cost: before.cost - after.cost,
                trucks: before.trucks as i64 - after.trucks as i64,
                distance: before.distance - after.distance,
                hours: before.hours.zip(after.hours).map(|(before, after)| before - after),
                delivery_distance: before.delivery_distance - after.delivery_distance,
                haulage: before.haulage - after.haulage,
            },
            baseline_violations: baseline.report().violations().iter().map(ToString::to_string).collect(),
            opened: ids(problem, &(&open(plan) - &open(baseline))),
            closed: ids(problem, &(&open(baseline) - &open(plan))),
            changes: changes(problem, plan, baseline),
        }
    }
}

fn ids(problem: &Problem, sites: &BTreeSet<SiteId>) -> Vec<String> {
    sites.iter().map(|&site| problem.network().id(site).to_owned()).collect()
}

fn changes(problem: &Problem, plan: Checked<'_>, baseline: Checked<'_>) -> Vec<Change> {
    if !problem.seasons().is_empty() {
        let pairs = season_plans(problem, plan).into_iter().zip(season_plans(problem, baseline));
        return pairs.flat_map(|(now, before)| changes(now.problem(), now.checked(), before.checked())).collect();
    }
    let new_trucks = trucks(problem, plan);
    let before = services(problem, baseline, &trucks(problem, baseline));
    let after = services(problem, plan, &new_trucks);
    let successors = successors(&before, &after);
    let mut changes = Vec::new();
    for ((source, before), after) in problem.network().sources().iter().zip(&before).zip(&after) {
        let keeps_its_round =
            before.trucks.iter().any(|old| after.trucks.iter().any(|new| successors.get(old) == Some(new)));
        let truck = after.trucks.first().filter(|_| !keeps_its_round).map(|&truck| new_trucks[truck].name.clone());
        let loading = before.loading.zip(after.loading).map(<[f64; 2]>::from);
        let loading = loading.filter(|[before, after]| (after - before).abs() >= NOTICEABLE_MINUTES);
        if before.sites != after.sites || truck.is_some() || loading.is_some() {
            let [from, to] = [before, after].map(|service| ids(problem, &service.sites));
            let season = plan.season().map(|season| season.id().to_owned());
            changes.push(Change { source: source.id.clone(), season, from, to, truck, loading });
        }
    }
    changes
}

fn services(problem: &Problem, plan: Checked<'_>, trucks: &[TruckWork<'_>]) -> Vec<Service> {
    let mut services = vec![Service::default(); problem.network().sources().len()];
    for sent in &plan.decisions().assignments {
        services[sent.source.index()].sites.insert(sent.site);
    }
    for (index, truck) in trucks.iter().enumerate() {
        for stop in truck.trips.iter().flat_map(|trip| trip.stops()) {
            let Place::Source(source) = stop.place else { continue };
            let service = &mut services[source.index()];
            service.trucks.insert(index);
            if let Some(call) = stop.time.filter(|_| truck.has_clock()) {
                service.loading = Some(service.loading.map_or(call.start, |other| other.min(call.start)));
            }
        }
    }
    services
}

/// The numbers of trucks mean nothing across plans, so old and new are paired by the sources that they share.
fn successors(before: &[Service], after: &[Service]) -> BTreeMap<usize, usize> {
    let mut shared: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for (before, after) in before.iter().zip(after) {
        for &old in &before.trucks {
            for &new in &after.trucks {
                *shared.entry((old, new)).or_default() += 1;
            }
        }
    }
    let mut pairs = Vec::from_iter(shared);
    pairs.sort_by_key(|&(_, sources)| Reverse(sources));
    let mut successors = BTreeMap::new();
    let mut taken = BTreeSet::new();
    for ((old, new), _) in pairs {
        if !successors.contains_key(&old) && taken.insert(new) {
            successors.insert(old, new);
        }
    }
    successors
}
