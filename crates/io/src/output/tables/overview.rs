//! The first sheet that a planner sees: the decision, and its figures.

use agrinet_model::{MeanComparison, Plan, Problem};

use super::places::{Cells, cell};
use super::{Headings, Table, rounded};
use crate::document::Node;
use crate::output::{
    Headline, Labels, MeanVerdict, Period, SeasonFigures, Totals, co2_lines, collects_at_sources, cost_parts,
    has_trucks,
};

pub(super) const NAME: &str = "Overview";

fn figures(problem: &Problem, plan: &Plan) -> Cells {
    let headings = Headings::of(problem);
    let labels = Labels::of_problem(problem);
    let totals = Totals::new(problem, plan.into());
    let mut cells = vec![
        headings.money("Total cost", totals.cost),
        headings.money(&format!("Cost per {}", labels.one_amount()), totals.cost_per_amount()),
        ("Open sites".to_owned(), totals.open_sites.into()),
        headings.amount("Collected", totals.collected),
        headings.amount("Uncollected", totals.uncollected),
    ];
    if has_trucks(problem) {
        cells.extend([
            ("Trucks".to_owned(), totals.trucks.into()),
            ("Trips".to_owned(), totals.trips.into()),
            headings.distance("Distance driven", totals.distance),
            ("Truck hours".to_owned(), totals.hours.map(rounded).into()),
        ]);
    }
    if !collects_at_sources(problem) {
        cells.push(headings.distance("Deliveries, one way", totals.delivery_distance));
        cells.push(haulage(problem, totals.haulage));
    }
    let others = co2_lines(problem, plan).into_iter().filter(|(name, _)| *name != "Cost");
    cells.extend(others.map(|(name, value)| (name.to_owned(), rounded(value).into())));
    cells
}

pub(super) fn of_plan(problem: &Problem, plan: &Plan, mean: Option<&MeanComparison>, warnings: &[String]) -> Table {
    let network = problem.network();
    let headings = Headings::of(problem);
    let headline = Headline::new(problem, plan.into());
    let text = |name: &str, text: &str| (name.to_owned(), Node::from(text));
    let gap = || (String::new(), Node::Null);

    let mut lines = vec![text("Decision", &headline.decision), text("How sure", &headline.certainty)];
    if let Some(MeanVerdict { answer, reason }) = mean.map(|mean| MeanVerdict::new(problem, plan.into(), mean)) {
        lines.push(text("The mean harvest", format!("{answer} {}", reason.trim_start()).trim_end()));
    }
    if let Some(period) = Period::of(problem) {
        let note = format!("The figures below are those {}; trucks and trips are the most in any.", period.of_sums());
        lines.push(text("Seasons", &note));
    }
    lines.push(gap());
    lines.extend(figures(problem, plan).into_iter().filter(|line| line.1 != Node::Null));
    lines.push(gap());
    lines.extend(cost_parts(problem, plan.into()).iter().map(|(part, cost)| headings.money(part, *cost)));
    lines.push(gap());
    lines.extend(warnings.iter().map(|warning| text("Warning", warning)));
    lines.push(text("To try a change", "Edit the sheets Sources and Open sites, and run agrinet check on this file."));

    let mut table = Table { is_form: true, ..Table::new(NAME) };
    let title = if network.name().is_empty() { problem.kind().name() } else { network.name() };
    for (name, value) in lines {
        let name = Some(name).filter(|name| !name.is_empty());
        table.push([("Plan for", name.into()), (title, value)]);
    }
    table
}

/// A row for each season.
pub(super) fn of_seasons(problem: &Problem, plan: &Plan) -> Table {
    let headings = Headings::of(problem);
    let mut table = Table::new("Seasons");
    for (season, own) in problem.seasons().iter().zip(SeasonFigures::of_each(problem, plan.into())) {
        let totals = own.totals;
        let mut row = vec![
            cell("Season", season.id()),
            cell("Weight", season.weight()),
            headings.amount("Supply", own.supply),
            headings.amount("Uncollected", totals.uncollected),
            headings.money("Cost without the sites", totals.cost),
            headings.money("Cost × weight", season.weight() * totals.cost),
            cell("Fullest site (%)", own.fullest.map(|share| (100.0 * share).round())),
        ];
        if has_trucks(problem) {
            row.extend([
                cell("Trucks", totals.trucks),
                cell("Trips", totals.trips),
                headings.distance("Distance driven", totals.distance),
                cell("Truck hours", totals.hours.map(rounded)),
            ]);
        }
        if !collects_at_sources(problem) {
            row.push(haulage(problem, totals.haulage));
        }
        table.push(row);
    }
    table.drop_empty(|_| true);
    table
}

fn haulage(problem: &Problem, haulage: f64) -> (String, Node) {
    let headings = Headings::of(problem);
    let labels = Labels::of_problem(problem);
    let unit = headings.amount.zip(headings.distance).map(|(_, length)| format!("{}·{length}", labels.one_amount()));
    (Headings::with_unit("Haulage", unit.as_deref()), rounded(haulage).into())
}

/// One plan of a front, as a row.
pub(super) fn in_front(problem: &Problem, plan: &Plan) -> Cells {
    let sites: Vec<&str> = plan.decisions().open.iter().map(|&site| problem.network().id(site)).collect();
    let mut cells = figures(problem, plan);
    cells.push(("Sites".to_owned(), sites.join(", ").into()));
    cells
}
