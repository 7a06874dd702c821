//! A plan in a few lines, for a person.

use std::fmt::Write;

use agrinet_model::{Figure, Network, Plan, Problem};

use super::{
    Checked, Comparison, Contrast, Drive, FrontView, Headline, Labels, cost_parts, drives, driving_time, side_figures,
    site_capacity, solver_lines, uncollected,
};

/// Longer lists are cut short; the files have them whole.
const MAX_LINES: usize = 20;
const MAX_STOPS: usize = 12;

/// The decision and its key figures, then the open sites and the routes, and last how the plan was found, as lines of
/// text. Their wording may change; programs should read [`plan_to_json`](crate::plan_to_json).
///
/// # Panics
/// May panic for a plan of another problem.
pub fn summary(problem: &Problem, plan: &Plan) -> String {
    of_plan(problem, plan.into(), None)
}

pub(super) fn of_plan(problem: &Problem, plan: Checked<'_>, baseline: Option<Checked<'_>>) -> String {
    let labels = Labels::of_problem(problem);
    let headline = Headline::new(problem, plan);
    let mut text = match problem.network().name() {
        "" => format!("{}\n", problem.kind()),
        name => format!("{name} ({})\n", problem.kind()),
    };
    let _ = writeln!(text, "{}\n", headline.decision);
    let figures = headline.figures.into_iter().map(|figure| [figure.name.to_owned(), figure.text, figure.note]);
    columns(&mut text, figures.chain([["How sure".to_owned(), headline.certainty, String::new()]]));
    section(&mut text, "Broken rules", plan.report().violations().iter().map(ToString::to_string));
    if let Some(baseline) = baseline {
        comparison(&mut text, problem, plan, baseline);
    }

    let costs = cost_parts(problem, plan).into_iter().map(|(name, cost)| [name, labels.money(cost)]);
    let others = side_figures(problem, plan).into_iter().map(|(name, value)| [name.to_owned(), value]);
    let accounts: Vec<[String; 2]> = costs.chain(others).collect();
    if !accounts.is_empty() {
        text += "\nCosts\n";
        columns(&mut text, accounts.into_iter());
    }
    sites(&mut text, problem, plan, &labels);
    trips(&mut text, problem, plan, &labels);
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
    section(text, "Open sites", open);
    let plants = decisions.plants.iter().zip(plan.report().plants()).map(|(plant, totals)| {
        let site = &network.sites()[plant.site.index()];
        let design = plant.design.map_or(String::new(), |design| format!(" ({})", site.designs[design].id));
        format!("{}{design} ships {} to {}", site.id, super::grouped(totals.output), network.id(plant.market))
    });
    section(text, "Plants", plants);
    let left = uncollected(problem, plan).into_iter().map(|(source, amount)| {
        let source = &network.sources()[source.index()];
        let cost = source.skip_cost.map_or(String::new(), |cost| format!(", at a cost of {}", labels.money(cost)));
        format!("{}: {}{cost}", source.id, labels.amount(amount))
    });
    section(text, "Left uncollected", left);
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
    section(text, "Routes", routes);
    let direct = plan.decisions().direct_trips.iter();
    let direct =
        direct.map(|direct| format!("{} × {} → {}", direct.trips, network.id(direct.source), network.id(direct.site)));
    section(text, "Full loads", direct);
}

/// Rows whose cells line up. Only a row's last cell may be much longer than the others.
fn columns<const N: usize>(text: &mut String, rows: impl Iterator<Item = [String; N]>) {
    let rows: Vec<[String; N]> = rows.collect();
    let mut widths = [0; N];
    for row in &rows {
        let last = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        for (width, cell) in widths.iter_mut().zip(&row[..last]) {
            *width = cell.chars().count().max(*width);
        }
    }
    for row in &rows {
        let line: String = row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        let _ = writeln!(text, "{}", line.trim_end());
    }
}

fn section(text: &mut String, heading: &str, lines: impl ExactSizeIterator<Item = String>) {
    let count = lines.len();
    if count > 0 {
        let _ = writeln!(text, "\n{heading} ({count})");
        lines.take(MAX_LINES).for_each(|line| _ = writeln!(text, "  {line}"));
    }
    if count > MAX_LINES {
        let _ = writeln!(text, "  … and {} more", count - MAX_LINES);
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
