//! Measures on a map the pairs that a problem needs.

use std::collections::HashSet;

use agrinet_model::{Network, Place, Position, Problem, ProblemView, TransportView, TravelMatrix, Units};
use agrinet_roads::{LatLon, MAX_TABLE_CELLS, Table};

use super::fuel::FuelByKind;
use super::{MapWork, NAMED_PLACES, RoadMap, Settings, Stop, lat_lon};
use crate::Error;
use crate::document::Node;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::location::Locate;

pub(crate) struct Measured {
    pub(crate) map: RoadMap,
    pub(crate) matrices: Vec<TravelMatrix>,
}

/// `draft` is the problem without its map, and `roads` is that key of its file. `None` if it has no places.
pub(crate) fn measure(
    draft: &Problem,
    roads: &Node,
    settings: &Settings,
    work: &MapWork,
    notes: &mut Notes,
) -> Result<Option<Measured>, Error> {
    let network = draft.network();
    let stops = stops(network, settings)?;
    let blocks = needed_blocks(draft);
    let pairs: usize = blocks.iter().map(|[from, to]| from.len() * to.len()).sum();
    if pairs > MAX_TABLE_CELLS {
        let why = format_args!("the problem needs {pairs} pairs of places, beyond the size limit of {MAX_TABLE_CELLS}");
        return Err(Error::new(ErrorKind::TooLarge, settings.path.display(), why));
    }
    let fuel = FuelByKind::new(roads, settings, notes);
    notes.finish()?;
    if stops.is_empty() {
        return Ok(None);
    }
    let map = RoadMap::open(settings, work, &stops, notes)?;
    if let Some(fuel) = &fuel {
        fuel.require_every_kind(&map, settings)?;
    }
    let rates = fuel.map(|fuel| move |kind| fuel.rate(kind));
    let units_per_kilometre = units_per_kilometre(network.units(), &settings.file, notes);
    let mut matrices = Vec::new();
    for [from, to] in blocks {
        let table = map.table([&from, &to], rates.as_ref().map(|rates| rates as _), work)?;
        matrices.push(to_matrix([&from, &to], table, units_per_kilometre));
    }
    Ok(Some(Measured { map, matrices }))
}

/// Every place, but for the sites that are at a source.
fn stops(network: &Network, settings: &Settings) -> Result<Vec<Stop>, Error> {
    let is_hosted = |place: Place| matches!(place, Place::Site(site) if network.host(site).is_some());
    let mut stops = Vec::new();
    let mut unplaced = Vec::new();
    for place in network.places().filter(|&place| !is_hosted(place)) {
        let name = format!("{} {}", place.role(), quoted(network.id(place)));
        match network.position(place).and_then(lat_lon) {
            Some(position) => stops.push(Stop { name, position }),
            None => unplaced.push(name),
        }
    }
    if unplaced.is_empty() {
        return Ok(stops);
    }
    let why = format_args!(
        "a map needs `lat` and `lon` for every place, or `x` and `y` from a file with a `crs`; they are missing for {}",
        some_of(unplaced.into_iter(), NAMED_PLACES)
    );
    Err(Error::new(ErrorKind::Missing, settings.file.as_str().location().at_key("distance.map"), why))
}

/// The origins and destinations of each matrix, the most used first. A way that nobody drives back is measured once.
fn needed_blocks(problem: &Problem) -> Vec<[Vec<LatLon>; 2]> {
    let network = problem.network();
    let sources: Vec<Place> = network.source_ids().map(Place::from).collect();
    let sites: Vec<Place> = network.site_ids().map(Place::from).collect();
    let others: Vec<Place> = network.places().skip(sources.len() + sites.len()).collect();
    let distinct = |lists: &[&[Place]]| {
        let mut seen = HashSet::new();
        let positions = lists.concat().into_iter().filter_map(|place| network.position(place));
        positions.filter(|position| seen.insert(position.bits())).filter_map(lat_lon).collect::<Vec<LatLon>>()
    };
    let one_way = |from: &[Place], to: &[Place]| vec![[distinct(&[from]), distinct(&[to])]];
    let tours = |stops: &[Place], depots: &[Place]| {
        vec![[distinct(&[stops]), distinct(&[stops, depots])], [distinct(&[depots]), distinct(&[stops])]]
    };
    let mut blocks = match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Tour => tours(&sources, &sites),
            TransportView::Star => one_way(&sources, &sites),
        },
        ProblemView::LocationRouting(_) if others.is_empty() => tours(&sources, &sites),
        // A day leaves a garage for a source, and returns to it from a site.
        ProblemView::LocationRouting(_) => {
            [tours(&sources, &sites), one_way(&others, &sources), one_way(&sites, &others)].concat()
        }
        ProblemView::StorageNetwork(_) => [one_way(&sources, &sites), tours(&sites, &others)].concat(),
        ProblemView::PlantSiting(_) => [one_way(&sources, &sites), one_way(&sites, &others)].concat(),
    };
    // Where every site is at a source, the first block holds all.
    let is_within = |inner: &[LatLon], outer: &[LatLon]| inner.iter().all(|position| outer.contains(position));
    blocks.dedup_by(|later, earlier| is_within(&later[0], &earlier[0]) && is_within(&later[1], &earlier[1]));
    blocks
}

fn units_per_kilometre(units: &Units, file: &str, notes: &mut Notes) -> f64 {
    let Some(unit) = &units.distance else { return 1.0 };
    let Some((_, metres)) = Units::known_length(unit) else {
        let why = format_args!("{} is no length that is known, so the map's distances stay in km", quoted(unit));
        notes.warn(format_args!("{file}: units.distance"), why);
        return 1.0;
    };
    1000.0 / metres
}

fn to_matrix(ends: [&[LatLon]; 2], table: Table, units_per_kilometre: f64) -> TravelMatrix {
    let Table { kilometres: mut distances, minutes, amounts: mut rates, .. } = table;
    // Both are in km, so their quotient is in the unit of the classes' own rates.
    for (rate, &kilometres) in rates.iter_mut().zip(&distances) {
        *rate = if kilometres > 0.0 { *rate / kilometres } else { 0.0 };
    }
    for distance in &mut distances {
        *distance = (f64::from(*distance) * units_per_kilometre) as f32;
    }
    let [from, to] = ends.map(|ends| ends.iter().map(|end| Position::lat_lon(end.lat, end.lon)));
    let matrix = TravelMatrix::new(from, to, distances).with_minutes(minutes);
    if rates.is_empty() { matrix } else { matrix.with_fuel_rates(rates) }
}
