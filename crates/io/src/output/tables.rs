//! Plans as CSV and xlsx.
//!
//! A workbook shows the sheets that are made for a planner. Those that are made for programs are hidden.

mod overview;
mod places;
mod records;
mod table;
mod trips;
mod workbook;

use agrinet_model::{MeanComparison, Plan, Problem};
use rust_xlsxwriter::XlsxError;

pub(super) use records::{Row, position_cells};
pub(crate) use table::{Headings, Table, rounded};
pub(crate) use workbook::workbook;

use super::{SeasonPlan, season_plans};
use crate::Loaded;
use crate::document::Node;
use crate::sheet::plan_sheets::{ASSIGNMENTS, FINGERPRINTS, OPEN_SITES, SOURCES, fingerprint};

type Rows<R> = fn(&Problem, &Plan) -> Vec<R>;

const POSITIONS: [&str; 4] = ["lat", "lon", "x", "y"];

/// The ordinary plans whose rows a table holds: one, those of a front, or the seasons of one.
struct Parts<'a> {
    /// Each with the cell that tells its rows from the others'.
    plans: Vec<(Node, &'a Problem, &'a Plan)>,
    /// The heading of those cells for programs, and for people.
    headings: Option<[&'static str; 2]>,
}

impl<'a> Parts<'a> {
    fn new(problem: &'a Problem, plans: &'a [Plan], is_front: bool) -> Self {
        let plans = (1_usize..).zip(plans).map(|(number, plan)| (number.into(), problem, plan)).collect();
        Self { plans, headings: is_front.then_some(["plan", "Plan"]) }
    }

    /// These, or if there are any, the seasons.
    fn or_seasons(&self, seasons: &'a [SeasonPlan<'a>]) -> Self {
        if seasons.is_empty() {
            return Self { plans: self.plans.clone(), headings: self.headings };
        }
        let part = |season: &'a SeasonPlan<'a>| {
            let plan = season.checked().feasible().expect("each season of a plan keeps the rules of its own problem");
            (season.harvest.id().into(), season.problem(), plan)
        };
        Self { plans: seasons.iter().map(part).collect(), headings: Some(["season", "Season"]) }
    }

    fn table<H: Into<String>>(
        &self,
        name: &'static str,
        is_for_people: bool,
        rows: impl Fn(&Problem, &Plan) -> Vec<Vec<(H, Node)>>,
    ) -> Table {
        let mut table = Table::new(name);
        for (label, problem, plan) in &self.plans {
            let mut own = Table::new(name);
            rows(problem, plan).into_iter().for_each(|row| own.push(row));
            match self.headings {
                Some(headings) => table.append(headings[usize::from(is_for_people)], label, own),
                None => table = own,
            }
        }
        table
    }
}

pub(super) fn csv(problem: &Problem, plans: &[Plan], is_front: bool, input: Option<&Loaded>) -> csv::Result<Vec<u8>> {
    let rows = |problem: &Problem, plan: &Plan| {
        let network = problem.network();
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
    let seasons = season_plans(problem, (&plans[0]).into());
    let mut table = Parts::new(problem, plans, is_front).or_seasons(&seasons).table(ASSIGNMENTS, false, rows);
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
    mean: Option<&MeanComparison>,
    input: Option<&Loaded>,
) -> Result<Vec<u8>, XlsxError> {
    let seasons = season_plans(problem, (&plans[0]).into());
    let whole = Parts::new(problem, plans, is_front);
    let parts = whole.or_seasons(&seasons);
    let mut hidden = Vec::new();
    let for_programs: [(&str, &Parts<'_>, Rows<Row>); 5] = [
        ("Summary", &whole, records::totals),
        (ASSIGNMENTS, &parts, records::assignments),
        ("Routes", &parts, records::legs),
        ("Sites", &parts, records::sites),
        ("Season costs", &whole, records::seasons),
    ];
    for (name, parts, rows) in for_programs {
        let rows = |problem: &Problem, plan: &Plan| {
            rows(problem, plan).into_iter().map(|row| records::with_units(problem, row)).collect()
        };
        let mut table = parts.table(name, false, rows);
        table.drop_empty(|heading| POSITIONS.contains(&heading));
        hidden.extend((!table.rows.is_empty()).then_some(table));
    }

    let mut shown = vec![match plans {
        [plan] if !is_front => overview::of_plan(problem, plan, mean, input.map_or(&[], |input| &input.warnings)),
        _ => whole.table(overview::NAME, true, |problem, plan| vec![overview::in_front(problem, plan)]),
    }];
    if !seasons.is_empty() {
        shown.push(overview::of_seasons(problem, &plans[0]));
    }
    let for_planners: [(&str, Rows<places::Cells>, _); 4] = [
        (OPEN_SITES, places::sites, Some(["sites", "Site"])),
        (SOURCES, places::sources, Some(["sources", "Source"])),
        ("Trips", trips::halts, None),
        ("Trucks", trips::days, None),
    ];
    for (name, rows, list) in for_planners {
        let mut table = parts.table(name, true, rows);
        if name == OPEN_SITES && !seasons.is_empty() {
            places::charge_once(&mut table, plans[0].decisions().open.len());
        }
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
