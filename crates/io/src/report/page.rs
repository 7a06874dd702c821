//! The HTML report: one file, which needs no network.

use std::fmt::Write;

use agrinet_model::{Figure, Plan, Problem, SiteId};

use super::chart::Chart;
use super::map::{self, Map};
use super::scene::Scene;
use super::{account, drawing, escape};
use crate::output::{Courses, Labels, co2_lines, drives, driving_time, quality};
use crate::{FrontView, Loaded};

pub(crate) fn html(
    problem: &Problem,
    plans: &[Plan],
    front: Option<FrontView<'_>>,
    input: Option<&Loaded>,
    courses: &Courses<'_>,
) -> String {
    let labels = Labels::of_problem(problem);
    let network = problem.network();
    let scene = Scene::new(network, courses);
    let name = if network.name().is_empty() { problem.kind().name().to_owned() } else { escape(network.name()) };
    let mut page = format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name}</title><style>{}{}</style></head><body>
<header><h1>{name}</h1><p>{}: {} sources, {} candidate sites, a supply of {:.7}{}</p></header>
"#,
        include_str!("report.css"),
        map::STYLE,
        problem.kind(),
        network.sources().len(),
        network.sites().len(),
        Figure(network.total_supply()),
        escape(&labels.amount)
    );
    page.extend(input.map(|input| account::warnings(&input.warnings)));
    page.extend(front.map(|front| trade_offs(front, &escape(&labels.money))));
    if let Some(base) = &scene.base {
        let _ = writeln!(page, r#"<svg class="shared" aria-hidden="true"><defs>{}</defs></svg>"#, base.group);
    }
    // The other plans wait in templates, which a browser does not lay out.
    let shown = front.and_then(|front| front.compromise).unwrap_or(0);
    let section = |index: usize| plan_section(problem, &plans[index], front.map(|front| (index, front)), &scene);
    let _ = write!(page, r#"<main id="plan" data-plan="{shown}">{}</main>"#, section(shown));
    (0..plans.len())
        .filter(|_| front.is_some())
        .for_each(|index| _ = write!(page, "\n<template id=\"plan-{index}\">{}</template>", section(index)));
    page.extend(input.map(|input| account::reading(&input.reading)));
    page + "\n<div id=\"tip\" role=\"tooltip\" hidden></div><script>"
        + include_str!("report.js")
        + "</script></body></html>\n"
}

fn trade_offs(front: FrontView<'_>, money: &str) -> String {
    let cost = if money.is_empty() { "Cost".to_owned() } else { format!("Cost,{money}") };
    let titles = [&cost, "Emissions", "Risk"];
    let values: Vec<[f64; 3]> =
        front.plans.iter().map(|plan| plan.objectives().unwrap_or_default().to_array()).collect();
    let state =
        if front.is_complete { "proved to be the whole front" } else { "the best found; the front may hold more" };
    let mut section = format!(
        r#"<section class="card"><h2>Trade-offs</h2><p>{} plans, {state}. Choose a point to see its plan. The orange one is the compromise.</p><div class="charts">"#,
        values.len()
    );
    for [x, y] in [[0, 1], [0, 2], [1, 2]] {
        let points: Vec<[f64; 2]> = values.iter().map(|value| [value[x], value[y]]).collect();
        let mut chart = Chart::new([titles[x], titles[y]], &points);
        for plan in (0..points.len()).filter(|&plan| Some(plan) != front.compromise).chain(front.compromise) {
            let [cost, emissions, risk] = values[plan].map(Figure);
            let class = if Some(plan) == front.compromise { "compromise" } else { "point" };
            chart.choice(
                points[plan],
                plan,
                class,
                &format!("Plan {}\ncost {cost:.7}{money}\nemissions {emissions:.7}\nrisk {risk:.7}", plan + 1),
            );
        }
        section += &chart.finish();
    }
    section + "</div></section>\n"
}

/// A card with a table whose rows are a name, a figure and perhaps a bar, from 0 to 1.
fn card(title: &str, rows: impl Iterator<Item = (String, String, Option<f64>)>) -> String {
    let bar =
        |share: f64| format!(r#"<div class="bar"><i style="width:{:.1}%"></i></div>"#, 100.0 * share.clamp(0.0, 1.0));
    let rows: String = rows
        .map(|(name, figure, share)| {
            format!(
                r#"<tr><th>{}</th><td>{}</td><td>{}</td></tr>"#,
                escape(&name),
                escape(&figure),
                share.map(bar).unwrap_or_default()
            )
        })
        .collect();
    if rows.is_empty() {
        rows
    } else {
        format!(r#"<section class="card"><h2>{title}</h2><div class="scroll"><table>{rows}</table></div></section>"#)
    }
}

fn fullness(name: String, load: f64, capacity: Option<f64>, unit: &str) -> (String, String, Option<f64>) {
    match capacity.filter(|&capacity| capacity > 0.0) {
        Some(capacity) => (
            name,
            format!("{:.5} of {:.5}{unit} ({:.0}%)", Figure(load), Figure(capacity), 100.0 * load / capacity),
            Some(load / capacity),
        ),
        None => (name, format!("{:.5}{unit}", Figure(load)), None),
    }
}

fn plan_section(problem: &Problem, plan: &Plan, in_front: Option<(usize, FrontView<'_>)>, scene: &Scene<'_>) -> String {
    let (network, decisions, report, run) = (problem.network(), plan.decisions(), plan.report(), plan.provenance());
    let Labels { amount, distance, money, objective } = Labels::of_problem(problem);
    let headline = match in_front {
        Some((index, front)) => format!(
            "<b>Plan {}</b>{}",
            index + 1,
            if front.compromise == Some(index) { ", the compromise" } else { "" }
        ),
        None => format!("<b>Objective {:.8}{}</b>: {}", Figure(plan.objective()), escape(&objective), quality(plan)),
    };
    let found = if run.method.is_empty() || in_front.is_some() {
        String::new()
    } else {
        format!("<span>Found by {} in {:.2} s with seed {}</span>", escape(&run.method), run.seconds, run.seed)
    };
    let mut section = format!(
        r#"<p class="headline"><span>{headline}</span>{found}</p>{}<div class="cards">"#,
        map_figure(&Map::new(problem, plan, scene), scene)
    );

    let largest = plan.costs().iter().map(|(_, cost)| cost.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let title = if plan.objectives().is_some() { "Weighted cost breakdown" } else { "Cost breakdown" };
    section += &card(
        title,
        plan.costs().iter().map(|(name, cost)| {
            (name.replace('_', " "), format!("{:.7}{objective}", Figure(cost)), Some(cost.abs() / largest))
        }),
    );
    let title = if plan.objectives().is_some() { "The three objectives" } else { "CO2 and fuel" };
    section += &card(
        title,
        co2_lines(problem, plan).into_iter().map(|(name, value)| {
            (name.to_owned(), format!("{:.7}{}", Figure(value), if name == "Cost" { &money } else { "" }), None)
        }),
    );
    let site = |&site: &SiteId| {
        let (record, plant) =
            (&network.sites()[site.index()], decisions.plants.iter().find(|plant| plant.site == site));
        let design = plant.and_then(|plant| plant.design).map(|design| &record.designs[design]);
        let name = record.id.clone()
            + &design.map_or(String::new(), |design| format!(" ({})", design.id))
            + &plant.map_or(String::new(), |plant| format!(" → {}", network.id(plant.market)));
        fullness(
            name,
            report.site_loads()[site.index()],
            record.capacity.into_iter().chain(design.and_then(|design| design.capacity)).reduce(f64::min),
            &amount,
        )
    };
    section += &card("How full each site is", decisions.open.iter().map(site));
    let truck = problem.fleet().and_then(|fleet| Some(fleet.capacity? * fleet.rounds as f64));
    let routes = drives(problem, plan).map(|drive| {
        let stops = drive.route.stops.len();
        let name = format!(
            "{}. {}{}, {stops} {}, distance {:.4}{distance}{}",
            drive.number,
            drive.duty_words().map_or(String::new(), |duty| duty + ", "),
            network.id(drive.route.depot),
            if stops == 1 { "stop" } else { "stops" },
            Figure(drive.totals.distance),
            driving_time(drive.minutes)
        );
        fullness(name, drive.totals.load, drive.duty.map_or(truck, |duty| duty.vehicle.capacity), &amount)
    });
    let direct = decisions.direct_trips.iter().map(|direct| {
        (
            format!("{} → {}", network.id(direct.source), network.id(direct.site)),
            format!("{} × full", direct.trips),
            Some(1.0),
        )
    });
    section += &card("How full each truck is", routes.chain(direct));
    let skipped = decisions
        .skipped
        .iter()
        .map(|&source| (network.id(source).to_owned(), format!("{:.5}{amount}", Figure(network.supply(source))), None));
    section += &card("Skipped sources", skipped);
    section + &convergence(plan) + "</div>"
}

fn map_figure(map: &Map, scene: &Scene<'_>) -> String {
    let legend: String = map
        .legend
        .iter()
        .map(|(symbol, meaning)| {
            format!(r#"<li><svg class="map" viewBox="-12 -12 24 24">{symbol}</svg>{meaning}</li>"#)
        })
        .collect();
    format!(
        r#"<figure class="card"><div class="frame"><svg class="map world" viewBox="0 0 {} {}" font-size="14" data-scale="{:e}" data-unit="{}" role="img" aria-label="Map of the plan">{}</svg>
<div class="zoom"><button data-zoom="2" aria-label="Zoom in">+</button><button data-zoom="0.5" aria-label="Zoom out">−</button><button data-zoom="0" aria-label="Show all">⤢</button></div><div class="scale"></div></div>
<figcaption><ul class="legend">{legend}</ul>{}</figcaption></figure>"#,
        drawing::WIDTH,
        map.height,
        map.scale.0,
        map.scale.1,
        map.body,
        scene.note().map_or(String::new(), |note| format!("<p class=\"note\">{note}</p>"))
    )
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
    format!(r#"<section class="card"><h2>Convergence</h2>{}{note}</section>"#, chart.finish())
}
