//! A plan in a few lines, for a person.

use std::fmt::Write;

use agrinet_model::{Figure, MeanComparison, Network, Plan, Problem};

use super::{
    Checked, Comparison, Contrast, Drive, FrontView, Headline, Labels, MeanVerdict, Period, cost_parts, counted,
    drives, driving_time, intake_span, season_columns, season_line, season_plans, side_figures, site_capacity,
    solver_lines, uncollected,
};

/// Longer lists are cut short; the files have them whole.
const MAX_LINES: usize = 20;
const MAX_STOPS: usize = 12;
/// With seasons, each list of a season is shorter still.
const MAX_SEASON_LINES: usize = 5;
const MAX_SEASONS: usize = 12;

/// The decision and its key figures, then the open sites and the routes, and last how the plan was found, as lines of
/// text. Their wording may change; programs should read [`plan_to_json`](crate::plan_to_json).
///
/// # Panics
/// May panic for a plan of another problem.
pub fn summary(problem: &Problem, plan: &Plan) -> String {
    of_plan(problem, plan.into(), None, None)
}

pub(super) fn of_plan(
    problem: &Problem,
    plan: Checked<'_>,
    baseline: Option<Checked<'_>>,
    mean: Option<&MeanComparison>,
) -> String {
    let labels = Labels::of_problem(problem);
    let headline = Headline::new(problem, plan);
    let mut text = match problem.network().name() {
        "" => format!("{}\n", problem.kind()),
        name => format!("{name} ({})\n", problem.kind()),
    };
    let _ = writeln!(text, "{}", headline.decision);
    if let Some(MeanVerdict { answer, reason }) = mean.map(|mean| MeanVerdict::new(problem, plan, mean)) {
        let _ = writeln!(text, "{}", format!("{answer}\n{}", reason.trim_start()).trim_end());
    }
    text.push('\n');
    let figures = headline.figures.into_iter().map(|figure| [figure.name.to_owned(), figure.text, figure.note]);
    columns(&mut text, figures.chain([["How sure".to_owned(), headline.certainty, String::new()]]));
    section(&mut text, "Broken rules", plan.report().violations().iter().map(ToString::to_string));
    if let Some(baseline) = baseline {
        comparison(&mut text, problem, plan, baseline);
    }
    if !problem.seasons().is_empty() {
        season_table(&mut text, problem, plan, mean);
    }

    let costs = cost_parts(problem, plan).into_iter().map(|(name, cost)| [name, labels.money(cost)]);
    let others = side_figures(problem, plan).into_iter().map(|(name, value)| [name.to_owned(), value]);
    let accounts: Vec<[String; 2]> = costs.chain(others).collect();
    if !accounts.is_empty() {
        text += "\nCosts\n";
        columns(&mut text, accounts.into_iter());
    }
    if problem.seasons().is_empty() {
        sites(&mut text, problem, plan, &labels);
        trips(&mut text, problem, plan, &labels);
    } else {
        seasons(&mut text, problem, plan, &labels);
    }
    let _ = writeln!(text, "\n{}", solver_lines(problem, plan).join("\n  "));
    // An id must not be able to steer the terminal.
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}

fn comparison(text: &mut String, problem: &Problem, plan: Checked<'_>, baseline: Checked<'_>) {
    let comparison = Comparison::new(problem, plan, baseline);
    let contrast = Contrast::new(problem, &comparison, plan, baseline);
    let _ = writeln!(text, "\n{}", contrast.verdict);
    for caveat in &contrast.caveats {
        let _ = writeln!(text, "{caveat}");
    }
    text.push('\n');
    columns(text, std::iter::once(Contrast::HEADINGS.map(str::to_owned)).chain(contrast.rows));
    section(text, "Rules that the baseline breaks", comparison.baseline_violations.iter().cloned());
    let line = |(name, what): &(String, String)| format!("{name}: {what}");
    section(text, "What changes for sites", contrast.sites.iter().map(line));
    section(text, "What changes for sources", contrast.sources.iter().map(line));
}

fn season_table(text: &mut String, problem: &Problem, plan: Checked<'_>, mean: Option<&MeanComparison>) {
    let table = season_columns(problem, plan, mean);
    let count = problem.seasons().len();
    let headings: Vec<String> = table.iter().map(|column| column.heading.to_owned()).collect();
    let rows = (0..count).map(|season| table.iter().map(|column| column.cells[season].clone()).collect());
    let _ = writeln!(text, "\nSeasons ({count})");
    columns(text, std::iter::once(headings).chain(rows));
    if let Some(period) = Period::of(problem) {
        let _ = writeln!(text, "  {}", period.note());
    }
}

/// The sites, and then the plan of each season.
fn seasons(text: &mut String, problem: &Problem, plan: Checked<'_>, labels: &Labels) {
    let open = plan.decisions().open.iter().map(|&site| {
        let record = &problem.network().sites()[site.index()];
        let design = plan
            .decisions()
            .design_at(site)
            .map_or(String::new(), |design| format!(" ({})", record.designs[design].id));
        format!("{}{design}: takes in {}", record.id, intake_span(problem, plan, site))
    });
    section(text, "Open sites", open);
    let seasons = season_plans(problem, plan);
    for season in seasons.iter().take(MAX_SEASONS) {
        let _ = writeln!(text, "\nSeason {}: {}", season.harvest.id(), season_line(season.problem(), season.checked()));
        let mut own = String::new();
        sites(&mut own, season.problem(), season.checked(), labels);
        trips(&mut own, season.problem(), season.checked(), labels);
        for line in own.lines().filter(|line| !line.is_empty()) {
            let _ = writeln!(text, "  {line}");
        }
    }
    if seasons.len() > MAX_SEASONS {
        let _ = writeln!(text, "\n… and {}", counted(seasons.len() - MAX_SEASONS, "more season"));
    }
}

fn lines_for(plan: Checked<'_>) -> usize {
    if plan.season().is_some() { MAX_SEASON_LINES } else { MAX_LINES }
}

fn sites(text: &mut String, problem: &Problem, plan: Checked<'_>, labels: &Labels) {
    let network = problem.network();
    let decisions = plan.decisions();
    let open = decisions.open.iter().map(|&site| {
        let sent_here = decisions.assignments.iter().filter(|sent| sent.site == site);
        let members: Vec<&str> = sent_here.map(|sent| network.id(sent.source)).collect();
        let sources = if members.is_empty() { "nobody".to_owned() } else { some_of(members.into_iter(), ", ") };
        let load = labels.share(plan.report().site_loads()[site.index()], site_capacity(problem, plan, site));
        format!("{}: {load} from {sources}", network.id(site))
    });
    short_section(text, "Open sites", open, lines_for(plan));
    let plants = decisions.plants.iter().zip(plan.report().plants()).map(|(plant, totals)| {
        let site = &network.sites()[plant.site.index()];
        let design = plant.design.map_or(String::new(), |design| format!(" ({})", site.designs[design].id));
        format!("{}{design} ships {} to {}", site.id, super::grouped(totals.output), network.id(plant.market))
    });
    short_section(text, "Plants", plants, lines_for(plan));
    let left = uncollected(problem, plan).into_iter().map(|(source, amount)| {
        let source = &network.sources()[source.index()];
        let cost = source.skip_cost.map_or(String::new(), |cost| format!(", at a cost of {}", labels.money(cost)));
        format!("{}: {}{cost}", source.id, labels.amount(amount))
    });
    short_section(text, "Left uncollected", left, lines_for(plan));
}

fn trips(text: &mut String, problem: &Problem, plan: Checked<'_>, labels: &Labels) {
    let network = problem.network();
    let routes = drives(problem, plan).map(|drive| {
        format!(
            "{}. {}{}: load {}, distance {}{}{}",
            drive.number,
            drive.duty_words().map_or(String::new(), |duty| duty + ": "),
            course(network, &drive),
            labels.amount(drive.totals.load / drive.totals.drives as f64),
            labels.distance(drive.totals.distance),
            driving_time(drive.minutes),
            if drive.totals.drives > 1 { format!("; driven {} times", drive.totals.drives) } else { String::new() }
        )
    });
    short_section(text, "Routes", routes, lines_for(plan));
    let direct = plan.decisions().direct_trips.iter();
    let direct =
        direct.map(|direct| format!("{} × {} → {}", direct.trips, network.id(direct.source), network.id(direct.site)));
    short_section(text, "Full loads", direct, lines_for(plan));
}

/// Rows whose cells line up. Only a row's last cell may be much longer than the others.
fn columns<Row: AsRef<[String]>>(text: &mut String, rows: impl Iterator<Item = Row>) {
    let rows: Vec<Row> = rows.collect();
    let mut widths = vec![0; rows.first().map_or(0, |row| row.as_ref().len())];
    for row in rows.iter().map(Row::as_ref) {
        let last = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        for (width, cell) in widths.iter_mut().zip(&row[..last]) {
            *width = cell.chars().count().max(*width);
        }
    }
    for row in rows.iter().map(Row::as_ref) {
        let line: String = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}")).collect();
        let _ = writeln!(text, "{}", line.trim_end());
    }
}

fn section(text: &mut String, heading: &str, lines: impl ExactSizeIterator<Item = String>) {
    short_section(text, heading, lines, MAX_LINES);
}

fn short_section(text: &mut String, heading: &str, lines: impl ExactSizeIterator<Item = String>, most: usize) {
    let count = lines.len();
    if count > 0 {
        let _ = writeln!(text, "\n{heading} ({count})");
        lines.take(most).for_each(|line| _ = writeln!(text, "  {line}"));
    }
    if count > most {
        let _ = writeln!(text, "  … and {} more", count - most);
    }
}

fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>, separator: &str) -> String {
    let more = names.len().saturating_sub(MAX_STOPS);
    names
        .take(MAX_STOPS)
        .map(str::to_owned)
        .chain((more > 0).then(|| format!("{more} more")))
        .collect::<Vec<_>>()
        .join(separator)
}

/// The places of a route, with arrows between them and its stops cut short.
fn course(network: &Network, drive: &Drive<'_>) -> String {
    let stops = &drive.route.stops;
    let first_stop = usize::from(!drive.starts_at_a_stop());
    let called = some_of(stops.iter().map(|&stop| network.id(stop)), " → ");
    let before = drive.path[..first_stop].iter().map(|&place| network.id(place));
    let after = drive.path[first_stop + stops.len()..].iter().map(|&place| network.id(place));
    before.chain([called.as_str()]).chain(after).collect::<Vec<_>>().join(" → ")
}

/// A front as a table of its plans' objectives and open sites.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn front_summary(problem: &Problem, front: FrontView<'_>) -> String {
    let state =
        if front.is_complete { "proved to be the whole front" } else { "the best found; the front may hold more" };
    let mut text = format!(
        "{} plans, {state}. The compromise is marked *.\n{:>6} {:>14} {:>14} {:>14}  open sites\n",
        front.plans.len(),
        "plan",
        problem.network().units().money.as_ref().map_or("cost".to_owned(), |money| format!("cost, {money}")),
        "emissions",
        "risk"
    );
    for (index, plan) in front.plans.iter().enumerate() {
        let [cost, emissions, risk] = plan.objectives().unwrap_or_default().to_array().map(Figure);
        let sites = some_of(plan.decisions().open.iter().map(|&site| problem.network().id(site)), ", ")
            .replace(char::is_control, "\u{fffd}");
        let _ = writeln!(
            text,
            "{}{:>5} {cost:14.8} {emissions:14.8} {risk:14.8}  {sites}",
            if front.compromise == Some(index) { '*' } else { ' ' },
            index + 1
        );
    }
    text
}
