//! The part of the report that shows one plan at a time.

use std::fmt::Write;

use super::exhibit::Exhibit;
use super::map::Map;
use super::scene::Scene;
use super::{cards, explorer, sheets, timeline, title};

/// Shows one plan. The others wait in templates, which a browser does not lay out.
pub(super) fn stage(sections: &[String], shown: usize) -> String {
    let mut html = format!(r#"<main id="plan" data-plan="{shown}">{}</main>"#, sections[shown]);
    for (index, section) in sections.iter().enumerate() {
        let _ =
            write!(html, "\n<template id=\"plan-{index}\">{}</template>", if index == shown { "" } else { section });
    }
    html
}

/// The map and all that follows it. `role` is added to the name on the drivers' sheets.
pub(super) fn details(plan: &Exhibit<'_>, scene: &Scene<'_>, below_map: &str, role: &str) -> String {
    let map = Map::new(plan, scene);
    let mut html = explorer::section(plan, &map, scene) + below_map;
    html += &timeline::section(plan, &map.pens);
    html += &cards::cards(plan);
    if plan.plan.season().is_none() {
        html += &cards::solver(plan.problem, plan.plan);
    }
    if !plan.trucks.is_empty() {
        html += &sheets::section(std::slice::from_ref(plan), &(title(plan.problem) + role), sheets::Setting::Report);
    }
    html
}
