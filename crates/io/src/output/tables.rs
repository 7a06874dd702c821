//! Plans as CSV and xlsx.
//!
//! A workbook shows the sheets that are made for a planner. Those that are made for programs are hidden.

mod overview;
mod places;
mod records;
mod table;
mod trips;
mod workbook;

use agrinet_model::{Plan, Problem};
use rust_xlsxwriter::XlsxError;

pub(super) use records::{Row, position_cells};
pub(crate) use table::{Headings, Table, rounded};
pub(crate) use workbook::workbook;

use crate::Loaded;
use crate::document::Node;
use crate::sheet::plan_sheets::{ASSIGNMENTS, FINGERPRINTS, OPEN_SITES, SOURCES, fingerprint};

type Rows<R> = fn(&Problem, &Plan) -> Vec<R>;

const POSITIONS: [&str; 4] = ["lat", "lon", "x", "y"];

/// The rows of all plans; in a front each begins with its plan's number, under `heading`.
fn of_plans<H: Into<String>>(
    name: &'static str,
    plans: &[Plan],
    heading: Option<&str>,
    rows: impl Fn(&Plan) -> Vec<Vec<(H, Node)>>,
) -> Table {
    let mut table = Table::new(name);
    for (plan, number) in plans.iter().zip(1..) {
        for row in rows(plan) {
            let first = heading.map(|heading| (heading.to_owned(), Node::Integer(number)));
            table.push(first.into_iter().chain(row.into_iter().map(|(heading, cell)| (heading.into(), cell))));
        }
    }
    table
}

pub(super) fn csv(problem: &Problem, plans: &[Plan], is_front: bool, input: Option<&Loaded>) -> csv::Result<Vec<u8>> {
    let network = problem.network();
    let rows = |plan: &Plan| {
        let finished = |row: Row| {
            let source = row[0].1.text().and_then(|id| network.find_source(id));
            let mut row = records::with_units(problem, row);
            if let Some(values) = plan.objectives().filter(|_| is_front) {
                row.extend(["cost", "emissions", "risk"].into_iter().zip(values.to_array().map(Node::from)));
            }
            row.extend(position_cells(network, source.map(Into::into)));
            row
        };
        records::assignments(problem, plan).into_iter().map(finished).collect()
    };
    let mut table = of_plans(ASSIGNMENTS, plans, is_front.then_some("plan"), rows);
    if table.rows.is_empty() {
        table.headings = ["source", "site", "amount"].map(String::from).into();
        return table.to_csv();
    }
    table.drop_empty(|heading| POSITIONS.contains(&heading));
    table.carry_over(input.and_then(|input| input.reading.own_columns("sources")), "source");
    table.to_csv()
}

pub(super) fn xlsx(
    problem: &Problem,
    plans: &[Plan],
    is_front: bool,
    input: Option<&Loaded>,
) -> Result<Vec<u8>, XlsxError> {
    let mut hidden = Vec::new();
    let for_programs: [(&str, Rows<Row>); 4] = [
        ("Summary", records::totals),
        (ASSIGNMENTS, records::assignments),
        ("Routes", records::legs),
        ("Sites", records::sites),
    ];
    for (name, rows) in for_programs {
        let rows = |plan: &Plan| rows(problem, plan).into_iter().map(|row| records::with_units(problem, row)).collect();
        let mut table = of_plans(name, plans, is_front.then_some("plan"), rows);
        table.drop_empty(|heading| POSITIONS.contains(&heading));
        hidden.extend((!table.rows.is_empty()).then_some(table));
    }

    let plan_column = is_front.then_some("Plan");
    let mut shown = vec![match plans {
        [plan] if !is_front => overview::of_plan(problem, plan, input.map_or(&[], |input| &input.warnings)),
        _ => of_plans(overview::NAME, plans, plan_column, |plan| vec![overview::in_front(problem, plan)]),
    }];
    let for_planners: [(&str, Rows<places::Cells>, _); 4] = [
        (OPEN_SITES, places::sites, Some(["sites", "Site"])),
        (SOURCES, places::sources, Some(["sources", "Source"])),
        ("Trips", trips::halts, None),
        ("Trucks", trips::days, None),
    ];
    for (name, rows, list) in for_planners {
        let mut table = of_plans(name, plans, plan_column, |plan| rows(problem, plan));
        table.drop_empty(|heading| !["Source", "Site"].contains(&heading));
        if let Some([list, id]) = list {
            table.carry_over(input.and_then(|input| input.reading.own_columns(list)), id);
        }
        shown.extend((!table.rows.is_empty()).then_some(table));
    }

    let mut fingerprints = Table::new(FINGERPRINTS);
    for table in hidden.iter().chain(&shown).filter(|table| !["Summary", overview::NAME].contains(&table.name)) {
        let headings: Vec<Node> = table.headings.iter().map(|heading| heading.as_str().into()).collect();
        let rows = std::iter::once(&headings).chain(&table.rows).map(Vec::as_slice);
        fingerprints.push([("sheet", table.name.into()), ("as written", fingerprint(rows).into())]);
    }
    hidden.push(fingerprints);
    workbook(&hidden, &shown)
}
