//! Every plan of a tiny problem: all choices are listed, and the checker says which keep the rules.

use agrinet_model::{
    Assignment, Decisions, DirectTrips, Place, Plan, Plant, Problem, ProblemView, Route, SiteId, TransportView,
};

/// Each of `partial` extended in every way that `extend` offers for each item in turn.
fn grow<T: Copy>(
    partial: Vec<Decisions>,
    items: impl Iterator<Item = T>,
    extend: impl Fn(&Decisions, T) -> Vec<Decisions>,
) -> Vec<Decisions> {
    items.fold(partial, |partial, item| partial.iter().flat_map(|decisions| extend(decisions, item)).collect())
}

fn with(decisions: &Decisions, change: impl FnOnce(&mut Decisions)) -> Decisions {
    let mut changed = decisions.clone();
    change(&mut changed);
    changed
}

/// The stop at every position of every route from `depot`, and on a new one.
fn routed(decisions: &Decisions, depot: Place, stop: Place) -> Vec<Decisions> {
    let own = decisions.routes.iter().enumerate().filter(|(_, route)| route.depot == depot);
    let positions = own.flat_map(|(index, route)| (0..=route.stops.len()).map(move |position| (index, position)));
    let inserted =
        positions.map(|(route, position)| with(decisions, |new| new.routes[route].stops.insert(position, stop)));
    inserted.chain([with(decisions, |new| new.routes.push(Route::new(depot, [stop])))]).collect()
}

/// Every plan in which no source splits its supply, for a problem without `vehicles`.
pub fn every_plan(problem: &Problem) -> Vec<Plan> {
    assert!(problem.vehicles().is_empty(), "the plans with `vehicles` are too many to list");
    let network = problem.network();
    let sets = grow(vec![Decisions::default()], network.site_ids(), |old, site| {
        vec![old.clone(), with(old, |new| new.open.push(site))]
    });
    let assigned = grow(sets, network.source_ids(), |old, source| {
        let sent = |&site: &SiteId| {
            with(old, |new| new.assignments.push(Assignment::new(source, site, network.supply(source))))
        };
        let skipped = network.sources()[source.index()].skip_cost.map(|_| with(old, |new| new.skipped.push(source)));
        old.open.iter().map(sent).chain(skipped).collect()
    });
    let when_open = |old: &Decisions, site: SiteId, extended: Vec<Decisions>| {
        if old.open.contains(&site) { extended } else { vec![old.clone()] }
    };
    let whole = match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Star => assigned,
            TransportView::Tour => grow(assigned, network.source_ids(), |old, source| {
                routed(old, old.assignments[source.index()].site.into(), source.into())
            }),
        },
        ProblemView::LocationRouting(problem) => grow(assigned, network.source_ids(), |old, source| {
            let (site, pickup) = (old.assignments[source.index()].site, problem.pickup(source));
            if network.host(site) == Some(source) {
                return vec![old.clone()];
            }
            let sent = with(old, |new| {
                new.direct_trips
                    .extend((pickup.full_loads > 0).then(|| DirectTrips::new(source, site, pickup.full_loads)))
            });
            if pickup.remainder.is_some() { routed(&sent, site.into(), source.into()) } else { vec![sent] }
        }),
        ProblemView::StorageNetwork(_) => (network.facility_ids())
            .flat_map(|facility| {
                let based = assigned.iter().map(|old| with(old, |new| new.facility = Some(facility))).collect();
                grow(based, network.site_ids(), |old, site| {
                    when_open(old, site, routed(old, facility.into(), site.into()))
                })
            })
            .collect(),
        ProblemView::PlantSiting(_) => grow(assigned, network.site_ids(), |old, site| {
            let offered = network.sites()[site.index()].designs.len();
            let plants = (0..offered.max(1)).flat_map(|design| {
                network.market_ids().map(move |market| Plant::new(site, (offered > 0).then_some(design), market))
            });
            when_open(old, site, plants.map(|plant| with(old, |new| new.plants.push(plant))).collect())
        }),
    };
    whole.into_iter().filter_map(|decisions| Plan::new(problem, decisions).ok()).collect()
}

/// The least objective of those plans, or of all with `vehicles`; `None` if there are none.
pub fn optimum(problem: &Problem) -> Option<f64> {
    if let Problem::LocationRouting(problem) = problem
        && !problem.vehicles().is_empty()
    {
        return crate::best_with_vehicles(problem).map(|plan| plan.objective());
    }
    every_plan(problem).iter().map(Plan::objective).reduce(f64::min)
}
