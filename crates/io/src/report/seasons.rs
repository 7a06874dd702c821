//! The report of a plan with seasons: the sites, the seasons side by side, and a map that switches among them.

use std::fmt::Write;

use agrinet_model::{MeanComparison, Problem};

use super::exhibit::Exhibit;
use super::scene::Scene;
use super::stage::{details, stage};
use super::{cards, escape, overview};
use crate::output::{Checked, Period, SeasonPlan, rules_broken, season_columns, season_line, season_plans};

/// The places on all maps of one file. Each takes 200 bytes or more, so this is a file of some 40 MB.
const MAX_PLACES: usize = 200_000;

/// The indices of the seasons that get a map: all, or in a huge problem those with the largest supply.
pub(super) fn drawn_seasons(problem: &Problem, plans: usize) -> Vec<usize> {
    let supply = |season: usize| problem.seasons()[season].problem().network().total_supply();
    let mut drawn: Vec<usize> = (0..problem.seasons().len()).collect();
    drawn.sort_by(|&a, &b| supply(b).total_cmp(&supply(a)));
    drawn.truncate((MAX_PLACES / (plans * problem.network().places().count()).max(1)).max(1));
    drawn.sort_unstable();
    drawn
}

/// What must be said if some seasons get no map.
pub(super) fn undrawn_note(problem: &Problem, drawn: &[usize]) -> Option<String> {
    let all = problem.seasons().len();
    (drawn.len() < all)
        .then(|| format!("To keep this file small, only the {} largest of {all} harvests are mapped.", drawn.len()))
}

pub(super) fn body(
    problem: &Problem,
    plan: Checked<'_>,
    baseline: Option<Checked<'_>>,
    mean: Option<&MeanComparison>,
    scene: &Scene<'_>,
) -> String {
    let drawn = drawn_seasons(problem, 1 + usize::from(baseline.is_some()));
    let mut html = overview::decision_for_seasons(problem, plan, mean) + &broken_rules(plan, "This plan");
    if let Some(baseline) = baseline {
        html += &overview::comparison(problem, plan, baseline);
        html += &broken_rules(baseline, "The baseline");
    }
    html += &table(problem, plan, mean, &drawn);

    let mut sections = Vec::new();
    let own_label = if baseline.is_some() { "This plan in" } else { "Season" };
    for (plan, label, role) in [(Some(plan), own_label, ""), (baseline, "The baseline in", " (the baseline)")] {
        let Some(plan) = plan else { continue };
        let seasons = season_plans(problem, plan);
        let _ = write!(html, r#"<div class="switch seasons" role="group" aria-label="{label}"><span>{label}</span>"#);
        for season in drawn.iter().map(|&index| &seasons[index]) {
            let _ =
                write!(html, r#"<button data-choose="{}">{}</button>"#, sections.len(), escape(season.harvest.id()));
            sections.push(section(season, scene, label, role));
        }
        html += "</div>\n";
    }
    html + &stage(&sections, 0) + &cards::over_seasons(problem, plan) + &cards::solver(problem, plan)
}

fn section(season: &SeasonPlan<'_>, scene: &Scene<'_>, label: &str, role: &str) -> String {
    let exhibit = Exhibit::new(season.problem(), season.checked());
    let id = escape(season.harvest.id());
    let heading = format!(
        r#"<div class="season"><p><b>{label} {id}:</b> {}.</p>{}</div>"#,
        escape(&season_line(exhibit.problem, exhibit.plan)),
        if exhibit.trucks.is_empty() { "" } else { overview::SHEETS_LINK }
    );
    let broken = overview::broken_rules(&exhibit, &format!("In {id}, it"));
    heading + &details(&exhibit, &scene.in_season(Some(season.harvest)), &broken, role)
}

/// Those of all seasons. Each season's map marks its own.
fn broken_rules(plan: Checked<'_>, whose: &str) -> String {
    let violations = plan.report().violations();
    if violations.is_empty() {
        return String::new();
    }
    let items: String = violations.iter().map(|broken| format!("<li>{}</li>", escape(&broken.message))).collect();
    format!(
        r#"<section class="card breaches"><h2>{whose} {}</h2><ul>{items}</ul></section>"#,
        rules_broken(violations.len())
    )
}

fn table(problem: &Problem, plan: Checked<'_>, mean: Option<&MeanComparison>, drawn: &[usize]) -> String {
    let columns = season_columns(problem, plan, mean);
    let class = |is_detail: bool| if is_detail { r#" class="detail""# } else { "" };
    let mut html =
        r#"<section class="card harvests"><h2>Each season</h2><div class="scroll"><table><thead><tr>"#.to_owned();
    for column in &columns {
        let _ = write!(html, "<th{}>{}</th>", class(column.is_detail), column.heading);
    }
    html += "</tr></thead><tbody>";
    for (season, id) in columns[0].cells.iter().enumerate() {
        let _ = match drawn.binary_search(&season) {
            Ok(section) => {
                write!(html, r#"<tr><th><button class="link" data-choose="{section}">{}</button></th>"#, escape(id))
            }
            Err(_) => write!(html, "<tr><th>{}</th>", escape(id)),
        };
        for column in &columns[1..] {
            let cell = &column.cells[season];
            let class = if cell == "fail" { r#" class="broken""# } else { class(column.is_detail) };
            let _ = write!(html, "<td{class}>{}</td>", escape(cell));
        }
        html += "</tr>";
    }
    let note = Period::of(problem).map(|period| period.note()).unwrap_or_default();
    let undrawn = undrawn_note(problem, drawn).unwrap_or_default();
    html + &format!("</tbody></table></div><p class=\"note\">{note} {undrawn}</p></section>\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_not_all_fit_the_largest_harvests_are_mapped_in_their_order() {
        let problem = crate::from_str(
            r#"{"format": 1, "problem": "clustering", "seasons": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
            "sources": [{"id": "f", "x": 0, "y": 0, "supply": {"a": 2, "b": 1, "c": 3}}], "sites": [{"id": "s", "at": "f"}]}"#,
        )
        .unwrap();
        let drawn = [1, MAX_PLACES / 4, MAX_PLACES].map(|plans| drawn_seasons(&problem, plans));
        assert_eq!(drawn, [vec![0, 1, 2], vec![0, 2], vec![2]]);
        assert_eq!(undrawn_note(&problem, &drawn[0]), None);
        assert!(undrawn_note(&problem, &drawn[1]).is_some_and(|note| note.contains("2 largest of 3")));
    }
}
