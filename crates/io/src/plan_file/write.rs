//! From a plan to the tree of its file.

use agrinet_model::{
    ClockTime, Kind, MeanComparison, MeanOutcome, Place, Plan, Plant, PlantTotals, Problem, Report, SeasonId, SiteId,
    SourceId,
};

use crate::FORMAT;
use crate::document::Node;
use crate::output::{Checked, Drive, drives, season_plans};
use crate::reading::named_units;

/// Each key with its value, unless it is left out.
type Entries = Vec<(&'static str, Option<Node>)>;

fn to_map(entries: Entries) -> Node {
    Node::map(entries.into_iter().filter_map(|(key, value)| Some((key, value?))))
}

pub(crate) fn to_node(problem: &Problem, plan: &Plan) -> Node {
    let network = problem.network();
    let decisions = plan.decisions();
    let run = plan.provenance();
    let units = Node::map(named_units(network.units()).map(|(key, name)| (key, name.into())));
    let mut entries = vec![
        ("format", Some(FORMAT.into())),
        ("problem", Some(problem.kind().name().into())),
        ("units", Some(units).filter(|units| !units.entries().is_empty())),
        ("method", Some(run.method.as_str().into())),
        ("seed", Some(Node::Integer(run.seed.into()))),
        ("seconds", Some(run.seconds.into())),
        ("status", Some(plan.status().to_string().into())),
        ("objective", Some(plan.objective().into())),
        ("bound", Some(plan.bound().into())),
    ];
    entries.extend(costs(plan.report()));
    entries.extend([
        ("model_objective", run.model_objective.map(Node::from)),
        ("model_solved", run.model_solved.map(Node::from)),
        ("facility", decisions.facility.map(|facility| network.id(facility).into())),
        ("open", Some(Node::list(decisions.open.iter().map(|&site| network.id(site))))),
    ]);
    // Every season has the same keys, though a source that may be skipped is absent from some.
    let may_skip = !problem.vehicles().is_empty() || network.sources().iter().any(|source| source.skip_cost.is_some());
    if problem.seasons().is_empty() {
        entries.extend(lists(problem, plan.into(), may_skip));
    } else {
        let mut seasons = Vec::new();
        for season in season_plans(problem, plan.into()) {
            let mut own =
                vec![("id", Some(season.harvest.id().into())), ("weight", Some(season.harvest.weight().into()))];
            own.extend(costs(season.checked().priced()));
            own.extend(lists(season.problem(), season.checked(), may_skip));
            seasons.push(to_map(own));
        }
        entries.push(("seasons", Some(Node::List(seasons))));
    }
    let history = Node::list(run.history.iter().map(|&(seconds, objective)| Node::list([seconds, objective])));
    entries.push(("history", (!run.history.is_empty()).then_some(history)));
    to_map(entries)
}

fn costs(report: &Report) -> Entries {
    let objectives = report.objectives().map(|values| values.to_array().map(Node::from));
    vec![
        ("costs", Some(Node::map(report.costs().iter().map(|(name, cost)| (name, cost.into()))))),
        ("objectives", objectives.map(|values| Node::map(["cost", "emissions", "risk"].into_iter().zip(values)))),
    ]
}

/// What is decided beside the sites and the facility.
fn lists(problem: &Problem, plan: Checked<'_>, may_skip: bool) -> Entries {
    let network = problem.network();
    let decisions = plan.decisions();
    let id = |place: Place| Node::from(network.id(place));
    let pair = |source: SourceId, site: SiteId, last| {
        Node::map([("source", id(source.into())), ("site", id(site.into())), last])
    };
    let plant = |(plant, totals): (&Plant, &PlantTotals)| {
        let design = plant.design.map(|design| network.sites()[plant.site.index()].designs[design].id.as_str());
        Node::map([
            ("site", id(plant.site.into())),
            ("design", design.into()),
            ("market", id(plant.market.into())),
            ("intake", totals.intake.into()),
            ("output", totals.output.into()),
        ])
    };
    let sent = decisions.assignments.iter().map(|sent| pair(sent.source, sent.site, ("amount", sent.amount.into())));
    let direct = decisions.direct_trips.iter().map(|own| pair(own.source, own.site, ("trips", own.trips.into())));
    let has_full_loads = problem.kind() == Kind::LocationRouting && problem.vehicles().is_empty();
    let plants = decisions.plants.iter().zip(plan.report().plants()).map(plant);
    vec![
        ("assignments", Some(Node::list(sent))),
        ("routes", Some(Node::list(drives(problem, plan).map(|drive| route_node(problem, &drive))))),
        ("skipped", may_skip.then(|| Node::list(decisions.skipped.iter().map(|&source| id(source.into()))))),
        ("direct_trips", has_full_loads.then(|| Node::list(direct))),
        ("plants", (problem.kind() == Kind::PlantSiting).then(|| Node::list(plants))),
    ]
}

fn route_node(problem: &Problem, drive: &Drive<'_>) -> Node {
    let id = |place: Place| Node::from(problem.network().id(place));
    let clock = |minutes: f64| Node::from(ClockTime(minutes).to_string());
    let mut entries = vec![("depot", id(drive.route.depot))];
    if let Some(duty) = &drive.duty {
        entries.extend([("vehicle", duty.vehicle.id.as_str().into()), ("truck", duty.truck.into())]);
    }
    entries.push(("stops", Node::list(drive.route.stops.iter().copied().map(id))));
    if let Some(duty) = &drive.duty {
        entries.push(("amounts", Node::list(duty.trip.amounts.iter().copied())));
    }
    entries.extend([("load", drive.totals.load.into()), ("distance", drive.totals.distance.into())]);
    if problem.fleet().is_some_and(|fleet| fleet.repeat) {
        entries.push(("drives", drive.totals.drives.into()));
    }
    entries.extend(drive.minutes.map(|minutes| ("driving_minutes", minutes.into())));
    if let Some(times) = drive.times() {
        entries.extend([
            ("departure", clock(times.departure)),
            ("arrivals", Node::list(times.stops.iter().map(|call| clock(call.arrival)))),
            ("loading", Node::list(times.stops.iter().map(|call| clock(call.start)))),
            ("site_arrival", clock(times.unloading.arrival)),
            ("unloading", clock(times.unloading.start)),
            ("end", clock(times.end)),
        ]);
    }
    Node::map(entries)
}

pub(super) fn mean_node(problem: &Problem, plan: &Plan, mean: &MeanComparison) -> Node {
    let network = problem.network();
    let ids =
        |seasons: &[SeasonId]| Some(Node::list(seasons.iter().map(|season| problem.seasons()[season.index()].id())));
    let (outcome, details) = match &mean.outcome {
        MeanOutcome::Serves(theirs) => (
            "serves",
            vec![("objective", Some(theirs.objective().into())), ("saving", mean.saving(plan).map(Node::from))],
        ),
        MeanOutcome::Fails { infeasible, unsolved } => {
            ("fails", vec![("infeasible", ids(infeasible)), ("unsolved", ids(unsolved))])
        }
        MeanOutcome::MeanInfeasible => ("infeasible", Vec::new()),
        _ => ("not-found", Vec::new()),
    };
    let mut entries = vec![
        ("outcome", Some(outcome.into())),
        ("open", Some(Node::list(mean.open.iter().map(|&site| network.id(site))))),
        ("facility", mean.facility.map(|facility| network.id(facility).into())),
    ];
    entries.extend(details);
    to_map(entries)
}
