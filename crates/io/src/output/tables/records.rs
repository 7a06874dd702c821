//! The rows that programs read: the CSV file, and the workbook's hidden sheets. Their headings never change, and their
//! numbers are not rounded. New columns go at the end.

use std::collections::HashMap;

use agrinet_model::{Kind, KindView, Network, Place, Plan, Position, Problem, SiteId, SourceId};

use super::trips::numbered_trips;
use crate::document::Node;
use crate::output::{Task, co2_lines, truck_tables, trucks};

/// Each cell with its heading.
pub(crate) type Row = Vec<(&'static str, Node)>;

/// Both kinds of position. A table leaves out the kind that no row has.
pub(crate) fn position_cells(network: &Network, place: Option<Place>) -> Row {
    let known = place.and_then(|place| network.position(place));
    let [lat, lon, x, y] = match known {
        Some(Position::Earth { lat, lon }) => [Some(lat), Some(lon), None, None],
        Some(Position::Plane { x, y }) => [None, None, Some(x), Some(y)],
        _ => [None; 4],
    };
    vec![("lat", lat.into()), ("lon", lon.into()), ("x", x.into()), ("y", y.into())]
}

/// The units have columns of their own, so that the headings are the same with and without.
pub(super) fn with_units(problem: &Problem, mut row: Row) -> Row {
    let units = problem.network().units();
    for (heading, unit, columns) in [
        ("amount_unit", &units.amount, &["amount", "load"][..]),
        ("distance_unit", &units.distance, &["distance", "route_distance"]),
        ("money_unit", &units.money, &["objective"]),
    ] {
        if let Some(unit) = unit.as_deref().filter(|_| row.iter().any(|cell| columns.contains(&cell.0))) {
            row.push((heading, unit.into()));
        }
    }
    row
}

pub(super) fn totals(problem: &Problem, plan: &Plan) -> Vec<Row> {
    let run = plan.provenance();
    let head = [
        ("name", problem.network().name().into()),
        ("method", run.method.as_str().into()),
        ("status", plan.status().to_string().into()),
        ("objective", plan.objective().into()),
        ("bound", plan.bound().into()),
    ];
    vec![
        head.into_iter()
            .chain(plan.costs().iter().chain(co2_lines(problem, plan)).map(|(name, value)| (name, value.into())))
            .collect(),
    ]
}

/// One row for each season. Its costs are not weighted, and leave out what is paid once.
pub(super) fn seasons(problem: &Problem, plan: &Plan) -> Vec<Row> {
    let reports = plan.report().seasons();
    let mut parts: Vec<&'static str> = plan.costs().iter().map(|part| part.0).collect();
    parts.retain(|part| reports.iter().any(|report| report.costs().get(part).is_some()));
    let mut rows = Vec::new();
    for (season, report) in problem.seasons().iter().zip(reports) {
        let mut row = vec![
            ("season", season.id().into()),
            ("weight", season.weight().into()),
            ("objective", report.objective().into()),
        ];
        row.extend(parts.iter().map(|&part| (part, report.costs().get(part).unwrap_or(0.0).into())));
        rows.push(row);
    }
    rows
}

/// One row for each delivery, with the route that collects it; then one for each skipped source and idle site.
pub(super) fn assignments(problem: &Problem, plan: &Plan) -> Vec<Row> {
    if !problem.vehicles().is_empty() {
        return truck_tables::visits(problem, plan);
    }
    let (network, decisions, kind) = (problem.network(), plan.decisions(), problem.kind());
    let calls: HashMap<Place, (usize, usize)> = decisions
        .routes
        .iter()
        .enumerate()
        .flat_map(|(route, own)| own.stops.iter().zip(1..).map(move |(&stop, order)| (stop, (route, order))))
        .collect();
    let trips: HashMap<SourceId, usize> =
        decisions.direct_trips.iter().map(|direct| (direct.source, direct.trips)).collect();
    let route_minutes: Vec<_> = decisions.routes.iter().map(|route| network.driving_minutes(route)).collect();
    let may_skip = network.sources().iter().any(|source| source.skip_cost.is_some());
    let row = |source: Option<SourceId>, site: Option<SiteId>, amount: f64| {
        let mut row = vec![
            ("source", source.map(|source| network.id(source)).into()),
            ("site", site.map(|site| network.id(site)).into()),
            ("amount", amount.into()),
        ];
        let stop = match kind.view() {
            KindView::Clustering | KindView::LocationRouting => source.map(Place::from),
            KindView::StorageNetwork => site.map(Place::from),
            KindView::PlantSiting => None,
        };
        let call = stop.and_then(|stop| calls.get(&stop));
        if !decisions.routes.is_empty() {
            let totals = call.map(|call| plan.report().routes()[call.0]);
            row.extend([
                ("route", call.map(|call| call.0 + 1).into()),
                ("depot", call.map(|call| network.id(decisions.routes[call.0].depot)).into()),
                ("stop", call.map(|call| call.1).into()),
            ]);
            row.extend([
                ("route_load", totals.map(|totals| totals.load).into()),
                ("route_distance", totals.map(|totals| totals.distance).into()),
            ]);
            if network.has_times() {
                let minutes = call.and_then(|call| route_minutes[call.0]);
                row.push(("route_driving_minutes", minutes.into()));
            }
        }
        row.extend(
            (kind == Kind::LocationRouting)
                .then(|| ("direct_trips", source.and_then(|source| trips.get(&source).copied()).into())),
        );
        if let Some(site) = site {
            row.extend(plant(problem, plan, site).into_iter().take(2));
        }
        row.extend(may_skip.then(|| ("skipped", site.is_none().then_some("yes").into())));
        row
    };
    let mut is_used = vec![false; network.sites().len()];
    decisions.assignments.iter().for_each(|sent| is_used[sent.site.index()] = true);
    let idle = decisions.open.iter().filter(|site| !is_used[site.index()]).map(|&site| row(None, Some(site), 0.0));
    let skipped = decisions.skipped.iter().map(|&source| row(Some(source), None, 0.0));
    let sent = decisions.assignments.iter().map(|sent| row(Some(sent.source), Some(sent.site), sent.amount));
    sent.chain(skipped).chain(idle).collect()
}

fn plant(problem: &Problem, plan: &Plan, site: SiteId) -> Row {
    let Some((plant, totals)) =
        plan.decisions().plants.iter().zip(plan.report().plants()).find(|plant| plant.0.site == site)
    else {
        return Vec::new();
    };
    let design = plant.design.map(|design| problem.network().sites()[site.index()].designs[design].id.as_str());
    vec![
        ("design", design.into()),
        ("market", problem.network().id(plant.market).into()),
        ("output", totals.output.into()),
    ]
}

/// One row for each leg, with what is loaded at its end. The full loads follow the routes.
pub(super) fn legs(problem: &Problem, plan: &Plan) -> Vec<Row> {
    if !problem.vehicles().is_empty() {
        return truck_tables::legs(problem, plan);
    }
    let network = problem.network();
    let trucks = trucks(problem, plan.into());
    let mut trips = numbered_trips(&trucks, plan);
    trips.sort_by_key(|trip| trip.number);
    let mut rows = Vec::new();
    for trip in trips {
        for ([from, to], leg) in trip.itinerary.halts.array_windows().zip(1..) {
            let mut row = vec![
                ("route", trip.number.into()),
                ("leg", Node::Integer(leg)),
                ("from", network.id(from.place).into()),
                ("to", network.id(to.place).into()),
                ("distance", to.distance.into()),
            ];
            row.extend(network.has_times().then(|| ("driving_minutes", network.minutes(from.place, to.place).into())));
            row.extend([
                ("amount", if let Task::Load(amount) = to.task { amount.into() } else { Node::Null }),
                ("kind", trip.kind().into()),
                ("drives", trip.drives.into()),
            ]);
            row.extend(position_cells(network, Some(to.place)));
            rows.push(row);
        }
    }
    rows
}

pub(super) fn sites(problem: &Problem, plan: &Plan) -> Vec<Row> {
    let row = |&site: &SiteId| {
        let own = [
            ("site", problem.network().id(site).into()),
            ("load", plan.report().site_loads()[site.index()].into()),
            ("capacity", problem.network().sites()[site.index()].capacity.into()),
        ];
        own.into_iter().chain(plant(problem, plan, site)).collect()
    };
    plan.decisions().open.iter().map(row).collect()
}
