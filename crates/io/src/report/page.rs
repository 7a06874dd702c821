//! The HTML report: one file, which needs no network.

use std::fmt::Write;

use agrinet_model::Problem;

use super::exhibit::Exhibit;
use super::map::{self, Map};
use super::scene::Scene;
use super::stage::{details, stage};
use super::{account, escape, explorer, head, overview, seasons, title, trade_offs};
use crate::output::{Courses, Labels, Subject, counted, span};
use crate::{FrontView, Loaded};

const STYLES: [&str; 5] = [
    map::STYLE,
    include_str!("styles/report.css"),
    include_str!("styles/explorer.css"),
    include_str!("styles/timeline.css"),
    include_str!("styles/seasons.css"),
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
        "<body><header><h1>{name}</h1><p>{}: {}, {}, {}</p></header>",
        problem.kind(),
        counted(network.sources().len(), "source"),
        counted(network.sites().len(), "candidate site"),
        escape(&supply(problem))
    );
    page.extend(input.map(|input| account::warnings(&input.warnings)));
    if let Some(base) = &scene.base {
        let _ = writeln!(page, r#"<svg class="shared" aria-hidden="true"><defs>{}</defs></svg>"#, base.group);
    }
    page += &match subject {
        Subject::Plan { plan, baseline, mean } if !problem.seasons().is_empty() => {
            seasons::body(problem, plan, baseline, mean, &scene)
        }
        Subject::Plan { plan, baseline: None, .. } => alone(&Exhibit::new(problem, plan), &scene),
        Subject::Plan { plan, baseline: Some(baseline), .. } => {
            beside_baseline(&Exhibit::new(problem, plan), &Exhibit::new(problem, baseline), &scene)
        }
        Subject::Front(front) => of_front(problem, front, &scene),
    };
    page.extend(input.map(|input| account::reading(&input.reading)));
    page + "\n<div id=\"tip\" role=\"tooltip\" hidden></div><script>" + &SCRIPTS.concat() + "</script></body></html>\n"
}

fn supply(problem: &Problem) -> String {
    let labels = Labels::of_problem(problem);
    if problem.seasons().is_empty() {
        return format!("a supply of {}", labels.amount(problem.network().total_supply()));
    }
    let supplies = problem.seasons().iter().map(|season| season.problem().network().total_supply());
    let supplies = span(supplies, &labels.amount, |supply| labels.amount(supply));
    format!("{} with a supply of {supplies}", counted(problem.seasons().len(), "season"))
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
        overview::comparison(plan.problem, plan.plan, baseline.plan),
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
