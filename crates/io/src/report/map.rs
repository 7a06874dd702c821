//! A plan as an SVG map.
//!
//! Markers are strokes of no length with round or square caps. Strokes that do not scale then keep every marker and
//! line the same size at any zoom, with no script.

use std::fmt::Write;

use agrinet_model::{Figure, Place, Plan, Problem};

use super::drawing::WIDTH;
use super::scene::Scene;
use super::{deliveries, escape, round_step};
use crate::output::{Courses, Labels, drives, driving_time, used_garages};

/// With more places than this in use, their names would hide the map.
const MAX_LABELS: usize = 30;
const COLOURS: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9", "#7b3294", "#8c510a", "#e7298a", "#66a61e",
    "#1f3b73", "#5f6a72",
];
const INK: &str = "#1d2830";
const IDLE: &str = "#9aa5ad";

pub(super) const STYLE: &str = ".map path{fill:none;vector-effect:non-scaling-stroke;stroke-linecap:round;stroke-linejoin:round}\
.map .square{stroke-linecap:square}.map .delivery{stroke-width:1;opacity:.45}.map .route{stroke-width:2}\
.map use~g .delivery{stroke-width:1.8;opacity:.9}.map .dashed{stroke-width:2;stroke-dasharray:6 5}\
.map text{font-family:system-ui,sans-serif;fill:#1d2830;paint-order:stroke;stroke:#fff;stroke-width:.25em;stroke-linejoin:round;pointer-events:none}";

/// The drawing of one plan, `WIDTH` wide.
pub(super) struct Map {
    pub(super) body: String,
    pub(super) height: f64,
    /// The distance that one unit of the drawing stands for, and its unit.
    pub(super) scale: (f64, &'static str),
    /// Each symbol in use, drawn around the origin, with its meaning.
    pub(super) legend: Vec<(String, &'static str)>,
}

fn marker([x, y]: [f64; 2], class: &str, layers: &[(&str, f64)]) -> String {
    layers
        .iter()
        .map(|(colour, size)| {
            format!(r#"<path class="{class}" d="M{x:.1} {y:.1}h.001" stroke="{colour}" stroke-width="{size:.1}"/>"#)
        })
        .collect()
}

fn line(points: impl Iterator<Item = [f64; 2]>, class: &str, colour: &str) -> String {
    format!(
        r#"<path class="{class}" stroke="{colour}" d="M{}"/>"#,
        points.map(|[x, y]| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" ")
    )
}

impl Map {
    pub(super) fn new(problem: &Problem, plan: &Plan, scene: &Scene<'_>) -> Self {
        let canvas = scene.canvas;
        let at = |place: Place| canvas.at(scene.layout.point(place));
        let mut map = Self {
            body: String::from(if scene.base.is_some() { r##"<use href="#roads"/>"## } else { "" }),
            height: canvas.height,
            scale: (canvas.scale, if scene.layout.is_on_earth { " km" } else { "" }),
            legend: Vec::new(),
        };
        let colours = colours(problem, plan, &at);
        map.draw_lines(problem, plan, scene, &colours);
        map.draw_places(problem, plan, &at, &colours);
        map.legend.extend(scene.base.iter().flat_map(|base| base.legend.clone()));
        map
    }

    /// Adds a shape, with the details that hovering shows, and its symbol to the legend.
    fn add(&mut self, shape: String, details: &str, meaning: &'static str, symbol: impl FnOnce() -> String) {
        let _ = write!(self.body, "<g><title>{}</title>{shape}</g>", escape(details));
        if self.legend.iter().all(|entry| entry.1 != meaning) {
            self.legend.push((symbol(), meaning));
        }
    }

    fn draw_lines(&mut self, problem: &Problem, plan: &Plan, scene: &Scene<'_>, colours: &[&str]) {
        let (network, decisions) = (problem.network(), plan.decisions());
        let Labels { amount, distance, .. } = Labels::of_problem(problem);
        let mut draw = |places: &[Place], class: &str, colour: &str, details: String, meaning| {
            self.add(line(scene.line(places).into_iter(), class, colour), &details, meaning, || {
                line([[-9.0, 0.0], [9.0, 0.0]].into_iter(), class, colour)
            });
        };
        for sent in deliveries(problem, plan) {
            let details = format!(
                "{} delivers {:.6}{amount} to {}",
                network.id(sent.source),
                Figure(sent.amount),
                network.id(sent.site)
            );
            draw(&[sent.source.into(), sent.site.into()], "delivery", colours[sent.site.index()], details, "delivery");
        }
        for drive in drives(problem, plan) {
            let colour = if let Place::Site(site) = drive.route.depot { colours[site.index()] } else { INK };
            let details = format!(
                "Route {} from {}{}\n{} stops, load {:.6}{amount}, distance {:.5}{distance}{}",
                drive.number,
                network.id(drive.path[0]),
                drive.duty_words().map_or(String::new(), |duty| format!("\n{duty}")),
                drive.route.stops.len(),
                Figure(drive.totals.load),
                Figure(drive.totals.distance),
                driving_time(drive.minutes)
            );
            draw(&drive.path, "route", colour, details, "truck route");
        }
        for direct in &decisions.direct_trips {
            let details = format!(
                "{} full loads from {} to {}",
                direct.trips,
                network.id(direct.source),
                network.id(direct.site)
            );
            draw(
                &[direct.source.into(), direct.site.into()],
                "dashed",
                colours[direct.site.index()],
                details,
                "direct trips",
            );
        }
        for (plant, totals) in decisions.plants.iter().zip(plan.report().plants()) {
            let details = format!(
                "{} ships {:.6} to {}",
                network.id(plant.site),
                Figure(totals.output),
                network.id(plant.market)
            );
            draw(&[plant.site.into(), plant.market.into()], "dashed", INK, details, "shipment to market");
        }
    }

    fn draw_places(&mut self, problem: &Problem, plan: &Plan, at: &dyn Fn(Place) -> [f64; 2], colours: &[&str]) {
        let (network, decisions) = (problem.network(), plan.decisions());
        let amount = Labels::of_problem(problem).amount;
        let used = decisions
            .open
            .iter()
            .map(|&site| Place::from(site))
            .chain(used_garages(plan))
            .chain(decisions.facility.map(Place::from))
            .chain(decisions.plants.iter().map(|plant| plant.market.into()));
        let used: std::collections::BTreeSet<Place> = used.collect();
        let (small, large) = (
            (160.0 / (network.sources().len() as f64).sqrt()).clamp(3.0, 9.0),
            (120.0 / (used.len() as f64).sqrt()).clamp(7.0, 14.0),
        );
        let mut site_of = vec![None; network.sources().len()];
        decisions.assignments.iter().for_each(|sent| site_of[sent.source.index()] = Some(sent.site));

        // Unused places lie under the sources, and used ones on top.
        let unused = network.places().skip(site_of.len()).filter(|place| !used.contains(place));
        for place in unused.chain(network.source_ids().map(Place::from)).chain(used.iter().copied()) {
            let (name, is_used) = (network.id(place), used.contains(&place));
            let (class, layers, details, meaning) = match place {
                Place::Source(source) if site_of[source.index()].is_none() => (
                    "dot",
                    vec![(INK, small), ("#fff", 0.6 * small)],
                    format!("{name}\nsupply {:.6}{amount}, skipped", Figure(network.supply(source))),
                    "skipped source",
                ),
                Place::Source(source) => {
                    let site = site_of[source.index()];
                    let details = format!(
                        "{name}\nsupply {:.6}{amount}, to {}",
                        Figure(network.supply(source)),
                        site.map_or("", |site| network.id(site))
                    );
                    ("dot", vec![(site.map_or(IDLE, |site| colours[site.index()]), small)], details, "source")
                }
                Place::Site(site) if is_used => {
                    let capacity = network.sites()[site.index()]
                        .capacity
                        .map_or(String::new(), |capacity| format!(" of {:.6}", Figure(capacity)));
                    let details = format!(
                        "{name}\nopen, takes in {:.6}{capacity}{amount}",
                        Figure(plan.report().site_loads()[site.index()])
                    );
                    ("square", vec![(INK, large), (colours[site.index()], large - 3.0)], details, "open site")
                }
                Place::Site(_) => (
                    "square",
                    vec![(IDLE, 0.65 * large), ("#fff", 0.65 * large - 2.5)],
                    format!("{name}\nclosed"),
                    "closed site",
                ),
                Place::Facility(_) if is_used => (
                    "dot",
                    vec![(INK, 20.0), ("#fff", 13.0), (INK, 7.0)],
                    format!("{name}\nthe trucks' base"),
                    "chosen facility",
                ),
                Place::Garage(_) if is_used => {
                    ("dot", vec![(INK, 14.0), ("#fff", 9.0), (INK, 5.0)], format!("{name}\ngarage"), "garage")
                }
                Place::Garage(_) => {
                    ("dot", vec![(IDLE, 14.0), ("#fff", 9.0)], format!("{name}\nnot used"), "other garage")
                }
                _ if is_used => (
                    "dot",
                    vec![(INK, 20.0), ("#fff", 13.0), (INK, 7.0)],
                    format!("{name}\nmarket in use"),
                    "market in use",
                ),
                _ => (
                    "dot",
                    vec![(IDLE, 14.0), ("#fff", 9.0)],
                    format!("{name}\nnot used"),
                    if place.role() == "market" { "other market" } else { "other facility" },
                ),
            };
            self.add(marker(at(place), class, &layers), &details, meaning, || marker([0.0, 0.0], class, &layers));
        }
        for &place in used.iter().filter(|_| used.len() <= MAX_LABELS) {
            let ([x, y], name) = (at(place), escape(&network.id(place).chars().take(24).collect::<String>()));
            let (side, anchor) = if x > 0.8 * WIDTH { ("-1em", "end") } else { ("1em", "start") };
            let _ = write!(
                self.body,
                r#"<text x="{x:.1}" y="{y:.1}" dx="{side}" dy="-.5em" text-anchor="{anchor}">{name}</text>"#
            );
        }
    }
}

/// Gives each open site the colour whose other users are farthest from it, so that neighbours differ.
fn colours(problem: &Problem, plan: &Plan, at: &dyn Fn(Place) -> [f64; 2]) -> Vec<&'static str> {
    let (mut colours, mut users) =
        (vec![IDLE; problem.network().sites().len()], vec![Vec::<[f64; 2]>::new(); COLOURS.len()]);
    for &site in &plan.decisions().open {
        let [x, y] = at(site.into());
        let clearance = |colour: &usize| {
            users[*colour]
                .iter()
                .map(|other| (other[0] - x).powi(2) + (other[1] - y).powi(2))
                .fold(f64::INFINITY, f64::min)
        };
        let colour = (0..COLOURS.len()).rev().max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or(0);
        users[colour].push([x, y]);
        colours[site.index()] = COLOURS[colour];
    }
    colours
}

/// The legend from this height down, and the height of its last row.
fn legend_rows(entries: &[(String, &str)], mut y: f64) -> (String, f64) {
    const LEFT: f64 = 30.0;
    let mut legend = String::new();
    let mut x = LEFT;
    for (symbol, meaning) in entries {
        let width = 44.0 + 7.0 * meaning.len() as f64;
        if x + width > WIDTH {
            x = LEFT;
            y += 24.0;
        }
        let _ = write!(legend, r#"<g transform="translate({x} {y})">{symbol}<text x="16" y="5">{meaning}</text></g>"#);
        x += width;
    }
    (legend, y)
}

/// The map as a file of its own, with a title, a legend and a scale.
pub(crate) fn svg(problem: &Problem, plan: &Plan, courses: &Courses<'_>) -> String {
    let scene = Scene::new(problem.network(), courses);
    let map = Map::new(problem, plan, &scene);
    let (foot, name) = (map.height + 60.0, escape(problem.network().name()));
    let (legend, last_row) = legend_rows(&map.legend, foot);
    let height = last_row + if scene.note().is_some() { 76.0 } else { 54.0 };
    let body = match &scene.base {
        // An inner drawing cuts the roads off where the title and the legend begin.
        Some(base) => format!(
            r#"<defs>{}</defs><svg width="{WIDTH}" height="{}">{}</svg>"#,
            base.group,
            map.height - 4.0,
            map.body
        ),
        None => map.body,
    };
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="map" viewBox="0 0 {WIDTH} {height}" font-size="14"><title>{name}</title><style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>
<text x="20" y="26" font-size="18" font-weight="600">{name}</text><text x="20" y="46">Objective {:.7}{}: {}</text>
<g transform="translate(0 50)">{body}</g>
{legend}"##,
        Figure(plan.objective()),
        escape(&Labels::of_problem(problem).objective),
        crate::output::quality(plan),
    );
    let (bar, y) = (round_step(200.0 * map.scale.0), last_row + 32.0);
    let length = bar / map.scale.0;
    let _ = write!(
        svg,
        r#"<path d="M20 {}v5h{length:.1}v-5" stroke="{INK}"/><text x="{:.1}" y="{y}">{}{}</text>"#,
        y - 5.0,
        length + 28.0,
        Figure(bar),
        map.scale.1
    );
    scene
        .note()
        .into_iter()
        .for_each(|note| _ = write!(svg, r#"<text x="20" y="{}" font-style="italic">{note}</text>"#, y + 26.0));
    svg + "</svg>\n"
}
