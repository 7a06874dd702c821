//! The HTML report: one file, which needs no network.

use std::fmt::Write;

use agrinet_model::Problem;

use super::exhibit::Exhibit;
use super::map::{self, Map};
use super::scene::Scene;
use super::{account, cards, escape, explorer, head, overview, sheets, timeline, title, trade_offs};
use crate::output::{Courses, Labels, Subject, counted};
use crate::{FrontView, Loaded};

const STYLES: [&str; 4] = [
    map::STYLE,
    include_str!("styles/report.css"),
    include_str!("styles/explorer.css"),
    include_str!("styles/timeline.css"),
];
const SCRIPTS: [&str; 8] = [
    "\"use strict\";\n",
    include_str!("scripts/atlas.js"),
    include_str!("scripts/camera.js"),
    include_str!("scripts/overlay.js"),
    include_str!("scripts/tiles.js"),
    include_str!("scripts/search.js"),
    include_str!("scripts/explorer.js"),
    include_str!("scripts/page.js"),
];

pub(crate) fn html(problem: &Problem, subject: Subject<'_>, input: Option<&Loaded>, courses: &Courses<'_>) -> String {
    let network = problem.network();
    let scene = Scene::new(network, courses);
    let name = title(problem);
    // Images are the map tiles, which are asked for only when the reader switches them on.
    let images = if scene.globe().is_some() { "; img-src https:" } else { "" };
    let mut page = head(&name, &format!("; script-src 'unsafe-inline'{images}"), &STYLES.concat());
    let _ = writeln!(
        page,
        "<body><header><h1>{name}</h1><p>{}: {}, {}, a supply of {}</p></header>",
        problem.kind(),
        counted(network.sources().len(), "source"),
        counted(network.sites().len(), "candidate site"),
        escape(&Labels::of_problem(problem).amount(network.total_supply()))
    );
    page.extend(input.map(|input| account::warnings(&input.warnings)));
    if let Some(base) = &scene.base {
        let _ = writeln!(page, r#"<svg class="shared" aria-hidden="true"><defs>{}</defs></svg>"#, base.group);
    }
    page += &match subject {
        Subject::Plan { plan, baseline: None } => alone(&Exhibit::new(problem, plan), &scene),
        Subject::Plan { plan, baseline: Some(baseline) } => {
            beside_baseline(&Exhibit::new(problem, plan), &Exhibit::new(problem, baseline), &scene)
        }
        Subject::Front(front) => of_front(problem, front, &scene),
    };
    page.extend(input.map(|input| account::reading(&input.reading)));
    page + "\n<div id=\"tip\" role=\"tooltip\" hidden></div><script>" + &SCRIPTS.concat() + "</script></body></html>\n"
}

fn alone(plan: &Exhibit<'_>, scene: &Scene<'_>) -> String {
    let top = overview::decision(plan, true) + &overview::broken_rules(plan, "This plan");
    top + &stage(&[details(plan, scene, "", "")], 0)
}

fn beside_baseline(plan: &Exhibit<'_>, baseline: &Exhibit<'_>, scene: &Scene<'_>) -> String {
    // The rules come after the map, so that it stays in place when the reader switches between the two.
    let sections = [
        details(plan, scene, &overview::broken_rules(plan, "This plan"), ""),
        details(baseline, scene, &overview::broken_rules(baseline, "The baseline"), " (the baseline)"),
    ];
    format!(
        r#"{}{}<div class="switch" role="group" aria-label="The plan on the map"><button data-choose="0">This plan</button><button data-choose="1">Baseline</button></div>
{}<section class="card on-paper"><h2>The baseline</h2>{}{}</section>"#,
        overview::decision(plan, true),
        overview::comparison(plan, baseline),
        stage(&sections, 0),
        explorer::drawing(baseline, &Map::new(baseline, scene), scene),
        overview::broken_rules(baseline, "It")
    )
}

fn of_front(problem: &Problem, front: FrontView<'_>, scene: &Scene<'_>) -> String {
    let mut sections = Vec::new();
    for (index, plan) in front.plans.iter().enumerate() {
        let plan = Exhibit::new(problem, plan.into());
        let role = if front.compromise == Some(index) { ", the compromise" } else { "" };
        let heading = format!(r#"<p class="headline"><b>Plan {}</b>{role}</p>"#, index + 1);
        sections.push(heading + &overview::decision(&plan, false) + &details(&plan, scene, "", ""));
    }
    let money = escape(&Labels::of_problem(problem).money);
    trade_offs::section(front, &money) + &stage(&sections, front.compromise.unwrap_or(0))
}

/// Shows one plan. The others wait in templates, which a browser does not lay out.
fn stage(sections: &[String], shown: usize) -> String {
    let mut html = format!(r#"<main id="plan" data-plan="{shown}">{}</main>"#, sections[shown]);
    for (index, section) in sections.iter().enumerate() {
        let _ =
            write!(html, "\n<template id=\"plan-{index}\">{}</template>", if index == shown { "" } else { section });
    }
    html
}

/// The map and all that follows it. `role` is added to the name on the drivers' sheets.
fn details(plan: &Exhibit<'_>, scene: &Scene<'_>, below_map: &str, role: &str) -> String {
    let map = Map::new(plan, scene);
    let mut html = explorer::section(plan, &map, scene) + below_map;
    html += &timeline::section(plan, &map.pens);
    html += &cards::cards(plan);
    html += &cards::solver(plan);
    if !plan.trucks.is_empty() {
        html += &sheets::section(plan, &(title(plan.problem) + role), sheets::Setting::Report);
    }
    html
}
