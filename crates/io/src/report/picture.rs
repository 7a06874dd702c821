//! The map as an SVG file of its own, with a title, a legend and a scale.

use std::fmt::Write;

use agrinet_model::{Figure, Problem};

use super::drawing::{WIDTH, halfway};
use super::exhibit::Exhibit;
use super::map::{Map, STYLE, warning_sign};
use super::markers::{Marker, Stratum};
use super::pens::INK;
use super::scene::Scene;
use super::seasons::{drawn_seasons, undrawn_note};
use super::{escape, round_step};
use crate::output::{Checked, Courses, Headline, rules_broken, season_line, season_plans};

/// More names or numbers than this would hide the map.
const MAX_LABELS: usize = 40;

/// With seasons, their maps stand one below the other.
pub(crate) fn svg(problem: &Problem, plan: Checked<'_>, courses: &Courses<'_>) -> String {
    let scene = Scene::new(problem.network(), courses);
    let name = escape(problem.network().name());
    let mut body = scene.base.as_ref().map_or(String::new(), |base| format!("<defs>{}</defs>", base.group));
    let _ = writeln!(
        body,
        r#"<text x="20" y="26" font-size="18" font-weight="600">{name}</text><text x="20" y="46">{}</text>"#,
        escape(&subtitle(problem, plan))
    );
    let mut height = 0.0;
    if problem.seasons().is_empty() {
        height = panel(&mut body, &Exhibit::new(problem, plan), &scene);
    }
    let seasons = season_plans(problem, plan);
    let drawn = drawn_seasons(problem, 1);
    for season in drawn.iter().map(|&index| &seasons[index]) {
        let heading = format!("Season {}: {}", season.harvest.id(), season_line(season.problem(), season.checked()));
        let _ = write!(
            body,
            r#"<g transform="translate(0 {})"><text x="20" y="46" font-weight="600">{}</text>"#,
            height + 32.0,
            escape(&heading)
        );
        let exhibit = Exhibit::new(season.problem(), season.checked());
        height += 32.0 + panel(&mut body, &exhibit, &scene.in_season(Some(season.harvest)));
        body += "</g>\n";
    }
    if let Some(note) = undrawn_note(problem, &drawn) {
        let _ = write!(body, r#"<text x="20" y="{height}" font-style="italic">{note}</text>"#);
        height += 20.0;
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="map" viewBox="0 0 {WIDTH} {height}" font-size="14"><title>{name}</title><style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>
{body}</svg>
"##
    )
}

/// Adds one map with its legend and scale, beneath the room for a heading, and returns where it ends.
fn panel(svg: &mut String, exhibit: &Exhibit<'_>, scene: &Scene<'_>) -> f64 {
    let map = Map::new(exhibit, scene);
    let (legend, last_row) = legend_rows(&map.legend, scene.canvas.height + 60.0);
    let height = last_row + if scene.note().is_some() { 76.0 } else { 54.0 };
    let mut body = shapes(exhibit, &map) + &labels(exhibit, &map);
    if scene.base.is_some() {
        // An inner drawing cuts the roads off where the title and the legend begin.
        let height = scene.canvas.height - 4.0;
        body = format!(r##"<svg width="{WIDTH}" height="{height}"><use href="#roads"/>{body}</svg>"##);
    }
    let _ = write!(svg, "<g transform=\"translate(0 50)\">{body}</g>\n{legend}");
    let bar = round_step(200.0 * scene.canvas.scale);
    let length = bar / scene.canvas.scale;
    let y = last_row + 32.0;
    let _ = write!(
        svg,
        r#"<path d="M20 {}v5h{length:.1}v-5" stroke="{INK}"/><text x="{:.1}" y="{y}">{}{}</text>"#,
        y - 5.0,
        length + 28.0,
        Figure(bar),
        scene.unit()
    );
    if let Some(note) = scene.note() {
        let _ = write!(svg, r#"<text x="20" y="{}" font-style="italic">{note}</text>"#, y + 26.0);
    }
    height
}

fn subtitle(problem: &Problem, plan: Checked<'_>) -> String {
    let figures = Headline::new(problem, plan).figures;
    let figures: Vec<String> =
        figures.iter().take(3).map(|figure| format!("{} {}", figure.name, figure.text)).collect();
    match plan.report().violations().len() {
        0 => figures.join(" · "),
        count => format!("This plan {}. {}", rules_broken(count), figures.join(" · ")),
    }
}

/// Each shape has the details that hovering shows.
fn shapes(exhibit: &Exhibit<'_>, map: &Map) -> String {
    let mut svg = String::new();
    let mut add = |details: &str, broken: String, shape: String| {
        let _ = write!(svg, "<g><title>{}</title>{shape}</g>", escape(format!("{details}\n{broken}").trim_end()));
    };
    for line in &map.lines {
        add(
            &line.details,
            line.broken.join("\n"),
            format!(r#"{}<path {} d="{}"/>"#, line.alarm(), line.look, line.data()),
        );
    }
    let mut markers: Vec<&Marker> = map.markers.iter().collect();
    markers.sort_by_key(|marker| (marker.stratum, std::cmp::Reverse(marker.symbol.width())));
    for marker in markers {
        let details = format!("{}\n{}", exhibit.problem.network().id(marker.place), marker.details);
        add(&details, exhibit.breaches.of_place(marker.place).join("\n"), marker.symbol.draw(&[marker.at]));
    }
    svg
}

fn labels(exhibit: &Exhibit<'_>, map: &Map) -> String {
    let mut svg = String::new();
    let has_room = exhibit.trips().count() <= MAX_LABELS;
    for ((truck, trip), line) in exhibit.trips().zip(map.trip_lines()) {
        let [x, y] = halfway(&line.points);
        if has_room {
            let colour = map.pens.trucks[truck].colour;
            let _ = write!(
                svg,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="10" fill="{colour}"/><text class="tag" x="{x:.1}" y="{:.1}">{}</text>"#,
                y + 4.0,
                trip.errand.tag()
            );
        }
        if !line.broken.is_empty() {
            svg += &warning_sign([x + 18.0, y - 8.0]);
        }
    }
    for marker in map.markers.iter().filter(|marker| !exhibit.breaches.of_place(marker.place).is_empty()) {
        svg += &warning_sign([marker.at[0] - 12.0, marker.at[1] - 12.0]);
    }
    svg + &hub_names(exhibit, map)
}

pub(super) fn hub_names(exhibit: &Exhibit<'_>, map: &Map) -> String {
    let hubs: Vec<&Marker> = map.markers.iter().filter(|marker| marker.stratum == Stratum::Hub).collect();
    let mut svg = String::new();
    for hub in hubs.iter().filter(|_| hubs.len() <= MAX_LABELS) {
        let [x, y] = hub.at;
        let name = escape(&exhibit.problem.network().id(hub.place).chars().take(24).collect::<String>());
        let (side, anchor) = if x > 0.8 * WIDTH { ("-1em", "end") } else { ("1em", "start") };
        let _ =
            write!(svg, r#"<text x="{x:.1}" y="{y:.1}" dx="{side}" dy="-.5em" text-anchor="{anchor}">{name}</text>"#);
    }
    svg
}

/// The legend from this height down, and the height of its last row.
fn legend_rows(entries: &[(String, String)], mut y: f64) -> (String, f64) {
    const LEFT: f64 = 30.0;
    let mut legend = String::new();
    let mut x = LEFT;
    for (symbol, meaning) in entries {
        let width = 44.0 + 7.0 * meaning.chars().count() as f64;
        if x + width > WIDTH {
            x = LEFT;
            y += 24.0;
        }
        let _ = write!(legend, r#"<g transform="translate({x} {y})">{symbol}<text x="16" y="5">{meaning}</text></g>"#);
        x += width;
    }
    (legend, y)
}
