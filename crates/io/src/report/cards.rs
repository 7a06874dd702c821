//! The report's smaller tables, and the solver's details.

use std::fmt::Write;

use agrinet_model::{Place, Plan, Problem, SiteId};

use super::chart::Chart;
use super::escape;
use super::exhibit::Exhibit;
use super::explorer::pick_key;
use crate::output::{
    Checked, Culprit, Labels, cost_parts, intake_span, side_figures, site_capacity, solver_lines, uncollected,
};

struct Row {
    /// As markup.
    name: String,
    figure: String,
    /// The length of its bar, from 0 to 1.
    share: Option<f64>,
}

fn card(title: &str, rows: impl Iterator<Item = Row>) -> String {
    let mut table = String::new();
    for Row { name, figure, share } in rows {
        let _ = write!(table, "<tr><th>{name}</th><td>{}</td>", escape(&figure));
        if let Some(share) = share {
            let width = 100.0 * share.clamp(0.0, 1.0);
            let _ = write!(table, r#"<td class="gauge"><div class="bar"><i style="width:{width:.1}%"></i></div></td>"#);
        }
        table += "</tr>";
    }
    if table.is_empty() {
        return table;
    }
    format!(r#"<section class="card"><h2>{title}</h2><div class="scroll"><table>{table}</table></div></section>"#)
}

/// A name that picks its place on the map.
fn place_name(exhibit: &Exhibit<'_>, place: Place) -> String {
    let key = pick_key(exhibit, Culprit::Place(place));
    let mark =
        if exhibit.breaches.of_place(place).is_empty() { "" } else { r#" <em class="broken">breaks a rule</em>"# };
    format!(r#"<button class="link" data-pick="{key}">{}</button>{mark}"#, escape(exhibit.problem.network().id(place)))
}

fn costs(title: &str, problem: &Problem, plan: Checked<'_>) -> String {
    let labels = Labels::of_problem(problem);
    let parts = cost_parts(problem, plan);
    let whole = parts.iter().map(|(_, cost)| cost.abs()).sum::<f64>();
    let row = |(name, cost): (String, f64)| Row { name, figure: labels.money(cost), share: Some(cost.abs() / whole) };
    card(title, parts.into_iter().map(row))
}

fn co2(title: &str, problem: &Problem, plan: Checked<'_>) -> String {
    let figures = side_figures(problem, plan).into_iter();
    card(title, figures.map(|(name, figure)| Row { name: name.to_owned(), figure, share: None }))
}

/// Those of all seasons together.
pub(super) fn over_seasons(problem: &Problem, plan: Checked<'_>) -> String {
    let sites = plan.decisions().open.iter().map(|&site| {
        let record = &problem.network().sites()[site.index()];
        let design = plan
            .decisions()
            .design_at(site)
            .map_or(String::new(), |design| format!(" ({})", record.designs[design].id));
        let capacity = site_capacity(problem, plan, site).filter(|&capacity| capacity > 0.0);
        Row {
            name: escape(&format!("{}{design}", record.id)),
            figure: intake_span(problem, plan, site),
            share: capacity.map(|capacity| plan.report().site_loads()[site.index()] / capacity),
        }
    });
    format!(
        r#"<div class="cards">{}{}{}</div>"#,
        costs("Cost breakdown of the whole plan", problem, plan),
        card("Each site's intake, from its lowest season to its highest", sites),
        co2("CO2 and fuel, each season by its weight", problem, plan)
    )
}

pub(super) fn cards(exhibit: &Exhibit<'_>) -> String {
    let Exhibit { problem, plan, ref labels, .. } = *exhibit;
    let titled = |title: &str| match plan.season() {
        Some(season) => format!("{title} in {}", escape(season.id())),
        None => title.to_owned(),
    };
    let sites = plan.decisions().open.iter().map(|&site| site_row(exhibit, site));
    let left = uncollected(problem, plan).into_iter().map(|(source, amount)| Row {
        name: place_name(exhibit, source.into()),
        figure: labels.amount(amount),
        share: None,
    });
    format!(
        r#"<div class="cards">{}{}{}{}</div>"#,
        costs(&titled("Cost breakdown"), problem, plan),
        card(&titled("How full each site is"), sites),
        card(&titled("Left uncollected"), left),
        co2(&titled("CO2 and fuel"), problem, plan)
    )
}

fn site_row(exhibit: &Exhibit<'_>, site: SiteId) -> Row {
    let Exhibit { problem, plan, .. } = *exhibit;
    let network = problem.network();
    let mut name = place_name(exhibit, site.into());
    if let Some(plant) = plan.decisions().plants.iter().find(|plant| plant.site == site) {
        if let Some(design) = plant.design {
            let _ = write!(name, " ({})", escape(&network.sites()[site.index()].designs[design].id));
        }
        let _ = write!(name, " → {}", escape(network.id(plant.market)));
    }
    let load = plan.report().site_loads()[site.index()];
    let capacity = site_capacity(problem, plan, site);
    let share = capacity.filter(|&capacity| capacity > 0.0).map(|capacity| load / capacity);
    Row { name, figure: exhibit.fullness(load, capacity), share }
}

pub(super) fn solver(problem: &Problem, plan: Checked<'_>) -> String {
    let lines = escape(&solver_lines(problem, plan).join("; "));
    let chart = plan.feasible().map(convergence).unwrap_or_default();
    format!(r#"<details class="card solver"><summary>The solver's details</summary><p>{lines}.</p>{chart}</details>"#)
}

fn convergence(plan: &Plan) -> String {
    let run = plan.provenance();
    let mut curve: Vec<[f64; 2]> = run.history.iter().map(|&point| point.into()).collect();
    if curve.is_empty() {
        return String::new();
    }
    curve.push([run.seconds, plan.objective()]);
    let bound: Vec<[f64; 2]> =
        plan.bound().into_iter().flat_map(|bound| [[curve[0][0], bound], [run.seconds, bound]]).collect();
    let mut chart = Chart::new(["Seconds", "Best objective"], &[&curve[..], &bound].concat());
    chart.steps("curve", &curve);
    chart.steps("bound", &bound);
    let note = if bound.is_empty() { "" } else { "<p class=\"note\">No plan can go below the dashed line.</p>" };
    format!("<h3>Convergence</h3>{}{note}", chart.finish())
}
