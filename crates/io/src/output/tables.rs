//! Plans as CSV and xlsx.

use agrinet_model::{Kind, KindView, Place, Plan, Problem, SiteId, SourceId};
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::{co2_lines, truck_tables};
use crate::document::Node;

/// A sheet: its name, and its rows with the heading of every cell.
type Sheet = (&'static str, fn(&Problem, &Plan) -> Vec<Vec<(&'static str, Node)>>);

const SHEETS: [Sheet; 5] = [
    ("Summary", totals),
    ("Assignments", assignments),
    ("Routes", stops),
    ("Sites", sites),
    ("Trucks", truck_tables::days),
];

fn totals(problem: &Problem, plan: &Plan) -> Vec<Vec<(&'static str, Node)>> {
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

/// One row for each delivery, with the route that collects it; and one for each open site that has none.
fn assignments(problem: &Problem, plan: &Plan) -> Vec<Vec<(&'static str, Node)>> {
    if !problem.vehicles().is_empty() {
        return truck_tables::visits(problem, plan);
    }
    let (network, decisions, kind) = (problem.network(), plan.decisions(), problem.kind());
    let calls: std::collections::HashMap<Place, (usize, usize)> = decisions
        .routes
        .iter()
        .enumerate()
        .flat_map(|(route, own)| own.stops.iter().zip(1..).map(move |(&stop, order)| (stop, (route, order))))
        .collect();
    let trips: std::collections::HashMap<SourceId, usize> =
        decisions.direct_trips.iter().map(|direct| (direct.source, direct.trips)).collect();
    let route_minutes: Vec<_> = decisions.routes.iter().map(|route| network.driving_minutes(route)).collect();
    let row = |source: Option<SourceId>, site: SiteId, amount: f64| {
        let mut row = vec![
            ("source", source.map(|source| network.id(source)).into()),
            ("site", network.id(site).into()),
            ("amount", amount.into()),
        ];
        let stop = match kind.view() {
            KindView::Clustering | KindView::LocationRouting => source.map(Place::from),
            KindView::StorageNetwork => Some(site.into()),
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
        row.extend(plant(problem, plan, site).into_iter().take(2));
        row
    };
    let mut is_used = vec![false; network.sites().len()];
    decisions.assignments.iter().for_each(|sent| is_used[sent.site.index()] = true);
    let idle = decisions.open.iter().filter(|site| !is_used[site.index()]).map(|&site| row(None, site, 0.0));
    decisions.assignments.iter().map(|sent| row(Some(sent.source), sent.site, sent.amount)).chain(idle).collect()
}

fn plant(problem: &Problem, plan: &Plan, site: SiteId) -> Vec<(&'static str, Node)> {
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

/// One row for each leg of each route, as a driver needs it.
fn stops(problem: &Problem, plan: &Plan) -> Vec<Vec<(&'static str, Node)>> {
    if !problem.vehicles().is_empty() {
        return truck_tables::legs(problem, plan);
    }
    let network = problem.network();
    let legs = plan.decisions().routes.iter().zip(1..).flat_map(|(route, number): (_, usize)| {
        route.legs().zip(1..).map(move |(leg, order): (_, usize)| (number, order, leg))
    });
    let row = |(route, order, (from, to)): (usize, usize, (Place, Place))| {
        let mut row = vec![
            ("route", route.into()),
            ("leg", order.into()),
            ("from", network.id(from).into()),
            ("to", network.id(to).into()),
            ("distance", network.distance(from, to).into()),
        ];
        row.extend(network.has_times().then(|| ("driving_minutes", network.minutes(from, to).into())));
        row
    };
    legs.map(row).collect()
}

fn sites(problem: &Problem, plan: &Plan) -> Vec<Vec<(&'static str, Node)>> {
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

/// The rows of all plans; in a front each begins with its plan's number.
fn rows(sheet: Sheet, problem: &Problem, plans: &[Plan], is_front: bool) -> Vec<Vec<(&'static str, Node)>> {
    let units = problem.network().units();
    // The units have columns of their own, so that the headings which scripts rely on are the same with and without.
    let with_units = move |mut row: Vec<(&'static str, Node)>| {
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
    };
    let numbered = |(plan, number): (&Plan, usize)| {
        sheet.1(problem, plan)
            .into_iter()
            .map(move |row| is_front.then(|| ("plan", number.into())).into_iter().chain(with_units(row)).collect())
    };
    plans.iter().zip(1..).flat_map(numbered).collect()
}

pub(super) fn csv(problem: &Problem, plans: &[Plan], is_front: bool) -> Result<Vec<u8>, csv::Error> {
    let mut rows = rows(SHEETS[1], problem, plans, is_front);
    for row in rows.iter_mut().filter(|_| is_front) {
        let values = row[0].1.number().and_then(|number| plans[number as usize - 1].objectives()).unwrap_or_default();
        row.extend(["cost", "emissions", "risk"].into_iter().zip(values.to_array().map(Node::from)));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(
        rows.first().map_or(vec!["source", "site", "amount"], |row| row.iter().map(|cell| cell.0).collect()),
    )?;
    for row in &rows {
        writer.write_record(row.iter().map(|(_, cell)| match cell {
            // A spreadsheet would run such a name as a formula.
            Node::Text(text) if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{text}")
            }
            Node::Text(text) => text.clone(),
            other => other.number().map(|number| number.to_string()).unwrap_or_default(),
        }))?;
    }
    let bytes = writer.into_inner().map_err(|why| why.into_error())?;
    // Without the mark, Excel reads UTF-8 as the local code page.
    Ok(if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() })
}

pub(super) fn xlsx(problem: &Problem, plans: &[Plan], is_front: bool) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    for sheet in SHEETS {
        let rows = rows(sheet, problem, plans, is_front);
        let Some(first) = rows.first() else { continue };
        let sheet = workbook.add_worksheet().set_name(sheet.0)?.set_freeze_panes(1, 0)?;
        for ((heading, _), column) in first.iter().zip(0..) {
            sheet
                .write_string_with_format(0, column, *heading, &bold)?
                .set_column_width(column, heading.len().max(12) as f64 + 2.0)?;
        }
        for ((_, cell), row, column) in rows
            .iter()
            .zip(1..)
            .flat_map(|(cells, row)| cells.iter().zip(0..).map(move |(cell, column)| (cell, row, column)))
        {
            if let Some(text) = cell.text() {
                sheet.write_string(row, column, text)?;
            } else if let Some(number) = cell.number() {
                sheet.write_number(row, column, number)?;
            }
        }
    }
    workbook.save_to_buffer()
}
