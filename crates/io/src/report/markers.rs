//! How each place is drawn, and what is said of it.

use std::collections::BTreeSet;

use agrinet_model::{Place, SiteId, SourceId};

use super::exhibit::Exhibit;
use super::pens::{IDLE, INK, Pens};
use super::scene::Scene;
use crate::output::{counted, site_capacity, used_garages};

const WHITE: &str = "#fff";

/// From the bottom up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Stratum {
    Unused,
    Source,
    Hub,
}

/// Discs or squares on top of one another, each with its colour and its width in pixels.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Symbol {
    pub(super) layers: Vec<(u8, &'static str)>,
    pub(super) is_square: bool,
}

impl Symbol {
    fn round(layers: &[(u8, &'static str)]) -> Self {
        Self { layers: layers.to_vec(), is_square: false }
    }

    fn square(layers: &[(u8, &'static str)]) -> Self {
        Self { layers: layers.to_vec(), is_square: true }
    }

    pub(super) fn width(&self) -> u8 {
        self.layers[0].0
    }

    /// Markers are strokes of no length with round or square caps. Strokes that do not scale keep their size at any
    /// zoom, and one path can hold thousands of them.
    pub(super) fn draw(&self, points: &[[f64; 2]]) -> String {
        let class = if self.is_square { "marker square" } else { "marker" };
        let data: String = points.iter().map(|[x, y]| format!("M{x:.2} {y:.2}h.001")).collect();
        let layer = |(width, colour): &(u8, &str)| {
            format!(
                r#"<path class="{class}" d="{data}" stroke="{colour}" stroke-width="{width}" style="--width:{width}px"/>"#
            )
        };
        self.layers.iter().map(layer).collect()
    }
}

pub(super) struct Marker {
    pub(super) place: Place,
    pub(super) at: [f64; 2],
    pub(super) stratum: Stratum,
    pub(super) symbol: Symbol,
    /// Its name in the legend.
    pub(super) meaning: &'static str,
    pub(super) details: String,
}

/// Gives a source's dot an area in proportion to its supply.
pub(super) struct DotScale {
    pub(super) largest_supply: f64,
    widest: f64,
}

impl DotScale {
    pub(super) fn new(scene: &Scene<'_>) -> Self {
        let widest = (200.0 / (scene.source_count as f64).sqrt()).clamp(5.0, 20.0);
        Self { largest_supply: scene.largest_supply, widest }
    }

    fn width(&self, supply: f64) -> u8 {
        let share = if self.largest_supply > 0.0 { supply / self.largest_supply } else { 0.25 };
        (self.widest * share.sqrt()).max((self.widest / 3.5).max(2.0)).round() as u8
    }

    pub(super) fn dot(&self, supply: f64, colour: &'static str) -> Symbol {
        Symbol::round(&[(self.width(supply), colour)])
    }
}

/// One for each place, in the network's order.
pub(super) fn markers(exhibit: &Exhibit<'_>, pens: &Pens, scene: &Scene<'_>) -> Vec<Marker> {
    let painter = Painter::new(exhibit, pens, DotScale::new(scene));
    let marker = |place: Place| {
        let (stratum, symbol, meaning, details) = match place {
            Place::Source(source) => painter.source(source),
            Place::Site(site) => painter.site(site),
            _ => painter.other(place),
        };
        Marker { place, at: scene.at(place), stratum, symbol, meaning, details }
    };
    exhibit.problem.network().places().map(marker).collect()
}

type Look = (Stratum, Symbol, &'static str, String);

struct Painter<'a> {
    exhibit: &'a Exhibit<'a>,
    pens: &'a Pens,
    scale: DotScale,
    hubs: BTreeSet<Place>,
    hub_width: u8,
    /// By source.
    sites: Vec<Vec<SiteId>>,
    truck_colours: Vec<Option<&'static str>>,
    /// By site.
    members: Vec<usize>,
}

impl<'a> Painter<'a> {
    fn new(exhibit: &'a Exhibit<'a>, pens: &'a Pens, scale: DotScale) -> Self {
        let network = exhibit.problem.network();
        let decisions = exhibit.plan.decisions();
        let mut hubs = used_garages(exhibit.plan);
        hubs.extend(decisions.open.iter().map(|&site| Place::from(site)));
        hubs.extend(decisions.facility.map(Place::from));
        hubs.extend(decisions.plants.iter().map(|plant| Place::from(plant.market)));
        let mut sites = vec![Vec::new(); network.sources().len()];
        let mut members = vec![0; network.sites().len()];
        for sent in &decisions.assignments {
            sites[sent.source.index()].push(sent.site);
            members[sent.site.index()] += 1;
        }
        let mut truck_colours = vec![None; sites.len()];
        for (truck, trip) in exhibit.trips() {
            for stop in trip.stops().filter(|stop| matches!(stop.place, Place::Source(_))) {
                truck_colours[stop.place.index()] = Some(pens.trucks[truck].colour);
            }
        }
        let hub_width = (120.0 / (hubs.len() as f64).sqrt()).clamp(7.0, 17.0) as u8;
        Self { exhibit, pens, scale, hubs, hub_width, sites, truck_colours, members }
    }

    fn source(&self, source: SourceId) -> Look {
        let network = self.exhibit.problem.network();
        let supply = network.supply(source);
        let amount = self.exhibit.labels.amount(supply);
        let sites = &self.sites[source.index()];
        let Some(&first) = sites.first() else {
            let width = self.scale.width(supply).max(7);
            let ring = Symbol::round(&[(width, INK), (width - 3, WHITE)]);
            return (Stratum::Source, ring, "skipped source", format!("supply {amount}, not collected"));
        };
        let colour = self.truck_colours[source.index()].unwrap_or(self.pens.of_site(first));
        let names: Vec<&str> = sites.iter().map(|&site| network.id(site)).collect();
        (
            Stratum::Source,
            self.scale.dot(supply, colour),
            "source",
            format!("supply {amount}, to {}", names.join(" and ")),
        )
    }

    fn site(&self, site: SiteId) -> Look {
        let Exhibit { problem, plan, .. } = *self.exhibit;
        let width = self.hub_width;
        if !self.hubs.contains(&site.into()) {
            let hollow = Symbol::square(&[(width * 2 / 3, IDLE), (width * 2 / 3 - 2, WHITE)]);
            return (Stratum::Unused, hollow, "closed site", "closed".to_owned());
        }
        let load = self.exhibit.fullness(plan.report().site_loads()[site.index()], site_capacity(problem, plan, site));
        let details = format!("takes in {load} from {}", counted(self.members[site.index()], "source"));
        let symbol = Symbol::square(&[(width, INK), (width - 2, WHITE), (width - 5, self.pens.of_site(site))]);
        (Stratum::Hub, symbol, "open site", details)
    }

    fn other(&self, place: Place) -> Look {
        let [used, unused] = match place {
            Place::Facility(_) => ["trucks' base", "other facility"],
            Place::Garage(_) => ["garage", "other garage"],
            _ => ["market in use", "other market"],
        };
        if self.hubs.contains(&place) {
            (Stratum::Hub, Symbol::round(&[(20, INK), (14, WHITE), (8, INK)]), used, used.to_owned())
        } else {
            let symbol = Symbol::round(&[(14, IDLE), (10, WHITE), (4, IDLE)]);
            (Stratum::Unused, symbol, unused, format!("{}, not used", place.role()))
        }
    }
}
