//! What the map of a plan shows: its lines, its markers and their legend.

use agrinet_model::{Figure, Place, SiteId};

use super::escape;
use super::exhibit::Exhibit;
use super::markers::{DotScale, Marker, markers};
use super::pens::{ALARM, INK, Pen, Pens};
use super::scene::Scene;
use crate::output::{Errand, deliveries, grouped};

pub(super) const STYLE: &str = include_str!("styles/map.css");

/// What a line is part of. Lines are picked by it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Trip(Errand),
    Site(SiteId),
}

impl Owner {
    pub(super) fn key(self) -> String {
        match self {
            Self::Trip(errand) => errand.tag(),
            Self::Site(site) => format!("S{}", site.index()),
        }
    }
}

pub(super) struct Line {
    pub(super) owner: Owner,
    /// Its class and its pen, as attributes.
    pub(super) look: String,
    pub(super) points: Vec<[f64; 2]>,
    pub(super) details: String,
    /// The rules that it breaks.
    pub(super) broken: Vec<String>,
    meaning: &'static str,
}

impl Line {
    pub(super) fn data(&self) -> String {
        let points: Vec<String> = self.points.iter().map(|[x, y]| format!("{x:.2} {y:.2}")).collect();
        format!("M{}", points.join(" "))
    }

    /// The band that lies under a line which breaks a rule.
    pub(super) fn alarm(&self) -> String {
        if self.broken.is_empty() {
            return String::new();
        }
        format!(r#"<path class="alarm" stroke="{ALARM}" d="{}"/>"#, self.data())
    }
}

pub(super) struct Map {
    pub(super) pens: Pens,
    /// From the bottom up.
    pub(super) lines: Vec<Line>,
    pub(super) markers: Vec<Marker>,
    /// Each symbol in use, drawn around the origin, with its meaning as markup.
    pub(super) legend: Vec<(String, String)>,
}

impl Map {
    pub(super) fn new(exhibit: &Exhibit<'_>, scene: &Scene<'_>) -> Self {
        let pens = Pens::new(exhibit.problem, exhibit.plan, &exhibit.trucks, scene);
        let lines = lines(exhibit, &pens, scene);
        let markers = markers(exhibit, &pens, scene);
        let mut map = Self { pens, lines, markers, legend: Vec::new() };
        map.explain(exhibit, scene);
        map
    }

    /// In the order of [`Exhibit::trips`].
    pub(super) fn trip_lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| matches!(line.owner, Owner::Trip(_)))
    }

    fn explain(&mut self, exhibit: &Exhibit<'_>, scene: &Scene<'_>) {
        const ORIGIN: &[[f64; 2]] = &[[0.0, 0.0]];
        const STROKE: &str = "M-10 0H10";
        let mut add = |meaning: &str, symbol: &dyn Fn() -> String| {
            if self.legend.iter().all(|entry| entry.1 != meaning) {
                self.legend.push((symbol(), meaning.to_owned()));
            }
        };
        let scale = DotScale::new(scene);
        let is_uniform = exhibit.problem.network().sources().iter().all(|source| source.supply == scale.largest_supply);
        for &share in if is_uniform { &[1.0][..] } else { &[0.25, 1.0] } {
            let supply =
                if is_uniform { scale.largest_supply } else { Figure(share * scale.largest_supply).rounded_down(2).0 };
            let meaning = format!("source of {}", escape(&exhibit.labels.amount(supply)));
            add(&meaning, &|| format!(r#"<g class="supply">{}</g>"#, scale.dot(supply, "#56636c").draw(ORIGIN)));
        }
        for marker in self.markers.iter().filter(|marker| marker.meaning != "source") {
            add(marker.meaning, &|| marker.symbol.draw(ORIGIN));
        }
        for line in &self.lines {
            add(line.meaning, &|| format!(r#"<path {} d="{STROKE}"/>"#, line.look));
        }
        if exhibit.breaches.all.iter().any(|(_, culprits)| !culprits.is_empty()) {
            add("breaks a rule", &|| warning_sign([0.0, 0.0]));
        }
        for (symbol, meaning) in scene.base.iter().flat_map(|base| &base.legend) {
            add(meaning, &|| symbol.clone());
        }
    }
}

/// A triangle with an exclamation mark, which does not rely on its colour.
pub(super) fn warning_sign([x, y]: [f64; 2]) -> String {
    format!(
        r##"<g transform="translate({x:.1} {y:.1})"><polygon points="0,-10 10,8 -10,8" fill="{ALARM}" stroke="#fff"/><text class="tag" y="6">!</text></g>"##
    )
}

fn lines(exhibit: &Exhibit<'_>, pens: &Pens, scene: &Scene<'_>) -> Vec<Line> {
    let Exhibit { problem, plan, labels, .. } = exhibit;
    let network = problem.network();
    let mut lines = Vec::new();
    let mut add = |owner, places: &[Place], class: &str, pen: Pen, meaning, details| {
        let broken = match owner {
            Owner::Trip(errand) => exhibit.breaches.of_trip(errand).iter().map(ToString::to_string).collect(),
            Owner::Site(_) => Vec::new(),
        };
        let look = format!(r#"class="{class}" {}"#, pen.attributes());
        lines.push(Line { owner, look, points: scene.line(places), details, broken, meaning });
    };
    let mut by_site = deliveries(problem, *plan).to_vec();
    by_site.sort_by_key(|sent| sent.site);
    for sent in by_site {
        let details =
            format!("{} delivers {} to {}", network.id(sent.source), labels.amount(sent.amount), network.id(sent.site));
        let pen = Pen::solid(pens.of_site(sent.site));
        add(Owner::Site(sent.site), &[sent.source.into(), sent.site.into()], "delivery", pen, "delivery", details);
    }
    for (plant, totals) in plan.decisions().plants.iter().zip(plan.report().plants()) {
        let details =
            format!("{} ships {} to {}", network.id(plant.site), grouped(totals.output), network.id(plant.market));
        let ends = [plant.site.into(), plant.market.into()];
        add(Owner::Site(plant.site), &ends, "dotted", Pen::dotted(INK), "shipment to market", details);
    }
    for (truck, trip) in exhibit.trips() {
        let details = format!("{}: {}\n{}", trip.errand.title(), exhibit.duty(truck, trip), exhibit.facts(truck, trip));
        let owner = Owner::Trip(trip.errand);
        let pen = pens.trucks[truck];
        let path = trip.path();
        match trip.errand {
            Errand::Route(_) => add(owner, &path, "route", pen, "truck route", details),
            // The way back would fill the gaps between the dots.
            Errand::FullLoads(_) => add(owner, &path[1..], "dotted", Pen::dotted(pen.colour), "full loads", details),
        }
    }
    lines
}
