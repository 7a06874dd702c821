//! The report's map, with the list beside it and the data that its script works from.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use agrinet_model::Place;
use serde::Serialize;

use super::drawing::WIDTH;
use super::escape;
use super::exhibit::Exhibit;
use super::map::{Map, Owner};
use super::markers::Stratum;
use super::picture::hub_names;
use super::scene::Scene;
use crate::output::{Culprit, deliveries, whole_place};

const TILES: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
/// Markers share a path only within squares of this side, so that a browser can skip those that are out of view.
const SQUARE: f64 = 170.0;

#[derive(Serialize)]
struct Data<'a> {
    places: Vec<PlaceData<'a>>,
    trips: Vec<TripData<'a>>,
    /// The distance that one unit of the drawing stands for.
    scale: f64,
    unit: &'static str,
    /// Where the square of all web map tiles lies in the drawing: its left, its top and its side.
    globe: Option<[f64; 3]>,
}

#[derive(Serialize)]
struct PlaceData<'a> {
    name: &'a str,
    /// With seasons, which number their sources differently: what it is known by in all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    lasting: Option<String>,
    at: [f64; 2],
    width: u8,
    stratum: Stratum,
    details: &'a str,
    /// The keys of the lines that serve it.
    lines: Vec<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    broken: &'a [&'a str],
}

#[derive(Serialize)]
struct TripData<'a> {
    key: String,
    /// The number of its truck's sheet.
    sheet: usize,
    colour: &'static str,
    details: &'a str,
    /// Indices into the places.
    stops: Vec<usize>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    broken: &'a [String],
}

/// What a `data-pick` attribute holds to pick this on the map.
pub(super) fn pick_key(exhibit: &Exhibit<'_>, culprit: Culprit) -> String {
    match culprit {
        Culprit::Trip(errand) => errand.tag(),
        Culprit::Place(place) => format!("P{}", index_of(exhibit, place)),
    }
}

/// Its position among all the network's places.
fn index_of(exhibit: &Exhibit<'_>, place: Place) -> usize {
    let network = exhibit.problem.network();
    let sources = network.sources().len();
    match place {
        Place::Source(source) => source.index(),
        Place::Site(site) => sources + site.index(),
        _ => network.places().position(|other| other == place).unwrap_or(0),
    }
}

pub(super) fn section(exhibit: &Exhibit<'_>, map: &Map, scene: &Scene<'_>) -> String {
    let tiles = match scene.globe() {
        Some(_) => format!(
            r#"<div class="online"><label><input type="checkbox" class="tile-switch" autocomplete="off"> Online background map</label>
<details><summary>Its source</summary>Switching it on tells this server which area you look at. OpenStreetMap may refuse a page that is opened as a file; then enter another provider's address.
<input class="tile-address" aria-label="Address of the map tiles" value="{TILES}" spellcheck="false"></details><span class="tile-note" role="status"></span></div>"#
        ),
        None => String::new(),
    };
    format!(
        r#"<section class="card explorer"><figure><div class="frame"><div class="layers">{}<svg class="map overlay" aria-hidden="true"></svg></div>
<div class="zoom"><button data-zoom="2" aria-label="Zoom in">+</button><button data-zoom="0.5" aria-label="Zoom out">−</button><button data-zoom="0" aria-label="Show all">⤢</button></div><div class="scale"></div></div>
{}{tiles}</figure>
<aside><input class="search" type="search" placeholder="Find a place by name" aria-label="Find a place by name" autocomplete="off"><div class="found" aria-live="polite"></div>
<div class="picked" aria-live="polite"></div><div class="list">{}</div></aside><template class="data">{}</template></section>"#,
        drawing(exhibit, map, scene),
        caption(map, scene),
        list(exhibit, map),
        data(exhibit, map, scene)
    )
}

/// Shapes that look alike share a path, so that a browser has hundreds of elements to move and not tens of thousands.
pub(super) fn drawing(exhibit: &Exhibit<'_>, map: &Map, scene: &Scene<'_>) -> String {
    let mut lines = String::new();
    for alike in map.lines.chunk_by(|a, b| a.owner == b.owner && a.look == b.look) {
        let data: String = alike.iter().map(|line| line.data()).collect();
        let first = &alike[0];
        let _ =
            write!(lines, r#"{}<path data-line="{}" {} d="{data}"/>"#, first.alarm(), first.owner.key(), first.look);
    }
    let mut alike: BTreeMap<_, Vec<[f64; 2]>> = BTreeMap::new();
    for marker in &map.markers {
        let square = marker.at.map(|value| (value / SQUARE) as i32);
        alike.entry((marker.stratum, Reverse(&marker.symbol), square)).or_default().push(marker.at);
    }
    let [mut dots, mut hubs] = [String::new(), String::new()];
    for ((stratum, Reverse(symbol), _), points) in alike {
        let group = if stratum == Stratum::Hub { &mut hubs } else { &mut dots };
        *group += &symbol.draw(&points);
    }
    format!(
        r#"<svg class="map world" viewBox="0 0 {WIDTH} {}" font-size="16" role="img" aria-label="Map of the plan"><g class="tiles"></g>{}<g class="lines">{lines}</g><g class="lifted"></g><g class="dots">{dots}</g>{hubs}<g class="names">{}</g></svg>"#,
        scene.canvas.height,
        if scene.base.is_some() { r##"<use href="#roads"/>"## } else { "" },
        hub_names(exhibit, map)
    )
}

fn caption(map: &Map, scene: &Scene<'_>) -> String {
    let mut html = r#"<figcaption><ul class="legend">"#.to_owned();
    for (symbol, meaning) in &map.legend {
        let _ = write!(html, r#"<li><svg class="map" viewBox="-12 -12 24 24">{symbol}</svg>{meaning}</li>"#);
    }
    html += "</ul>";
    if let Some(note) = scene.note() {
        let _ = write!(html, r#"<p class="note">{note}</p>"#);
    }
    html + "</figcaption>"
}

fn list(exhibit: &Exhibit<'_>, map: &Map) -> String {
    let network = exhibit.problem.network();
    let entry = |culprit: Culprit, tag: &str, colour: &str, name: &str, facts: &str, broken: &[&str]| {
        format!(
            r#"<button data-pick="{}"><i class="chip" style="background:{colour}">{tag}</i><span><b>{}</b>{}<small>{}</small></span></button>"#,
            pick_key(exhibit, culprit),
            escape(name),
            if broken.is_empty() { "" } else { r#" <em class="broken">breaks a rule</em>"# },
            escape(facts)
        )
    };
    let mut html = String::new();
    if !exhibit.trucks.is_empty() {
        html += "<h2>Routes</h2>";
    }
    for (truck, trip) in exhibit.trips() {
        let site = trip.unloads_at().map_or("", |site| network.id(site));
        let name = format!("{} → {site}", exhibit.duty(truck, trip));
        let colour = map.pens.trucks[truck].colour;
        let broken = exhibit.breaches.of_trip(trip.errand);
        html +=
            &entry(Culprit::Trip(trip.errand), &trip.errand.tag(), colour, &name, &exhibit.facts(truck, trip), broken);
    }
    if !deliveries(exhibit.problem, exhibit.plan).is_empty() {
        html += "<h2>Open sites</h2>";
        for &site in &exhibit.plan.decisions().open {
            let details = &map.markers[index_of(exhibit, site.into())].details;
            let broken = exhibit.breaches.of_place(site.into());
            html += &entry(Culprit::Place(site.into()), "", map.pens.of_site(site), network.id(site), details, broken);
        }
    }
    html
}

fn data(exhibit: &Exhibit<'_>, map: &Map, scene: &Scene<'_>) -> String {
    let mut served: HashMap<Place, Vec<String>> = HashMap::new();
    let mut serve = |place: Place, owner: Owner| {
        let keys = served.entry(place).or_default();
        if keys.last() != Some(&owner.key()) {
            keys.push(owner.key());
        }
    };
    for sent in deliveries(exhibit.problem, exhibit.plan) {
        serve(sent.source.into(), Owner::Site(sent.site));
        serve(sent.site.into(), Owner::Site(sent.site));
    }
    for plant in &exhibit.plan.decisions().plants {
        serve(plant.market.into(), Owner::Site(plant.site));
    }
    let mut trips = Vec::new();
    for ((truck, trip), line) in exhibit.trips().zip(map.trip_lines()) {
        for halt in &trip.halts {
            serve(halt.place, line.owner);
        }
        trips.push(TripData {
            key: line.owner.key(),
            sheet: truck + 1,
            colour: map.pens.trucks[truck].colour,
            details: &line.details,
            stops: trip.stops().map(|stop| index_of(exhibit, stop.place)).collect(),
            broken: &line.broken,
        });
    }
    let places = map.markers.iter().map(|marker| PlaceData {
        name: exhibit.problem.network().id(marker.place),
        lasting: exhibit
            .plan
            .season()
            .map(|season| format!("{} {}", marker.place.role(), whole_place(Some(season), marker.place).index())),
        at: marker.at.map(|value| (100.0 * value).round() / 100.0),
        width: marker.symbol.width(),
        stratum: marker.stratum,
        details: &marker.details,
        lines: served.remove(&marker.place).unwrap_or_default(),
        broken: exhibit.breaches.of_place(marker.place),
    });
    let data =
        Data { places: places.collect(), trips, scale: scene.canvas.scale, unit: scene.unit(), globe: scene.globe() };
    // These three occur only inside JSON's strings, where their codes mean the same and cannot be taken for markup.
    let json = serde_json::to_string(&data).unwrap_or_default();
    json.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026")
}
