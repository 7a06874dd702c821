//! The stops of a single tour, from a TSPLIB file or a table of places.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use agrinet_model::{Position, Rounding, Units};

use crate::benchmark::{Weights, is_tsplib, read_tour, rounded};
use crate::document::Node;
use crate::error::{ErrorKind, Notes, quoted};
use crate::geo::frames::{self, List, Setting};
use crate::geo::strays;
use crate::reading::{FileReading, Survey};
use crate::road_map::{RoadMap, Settings, TourRoads};
use crate::sheet::{self, Listing, Origin, Stops};
use crate::units::Quantity;
use crate::{Error, ReadOptions, Reading, distances, text};

/// A table of more places than this is beyond the size limit of a tour.
const MAX_TABLED: usize = 5_000;

#[derive(Clone, Debug)]
enum Measure {
    Weights(Weights),
    /// With the factor on their distances, and the rounding after that.
    Positions(Vec<Position>, f64, Rounding),
    Roads(Vec<Position>, TourRoads),
}

/// Places to tour, numbered from 0, and the distances between them.
#[derive(Clone, Debug)]
pub struct Waypoints {
    ids: Vec<String>,
    measure: Measure,
    reading: Reading,
}

impl Waypoints {
    /// Each place's id in the file.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// The distance from one place to another; infinite where a table has no road.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        match &self.measure {
            Measure::Weights(weights) => weights.distance(from, to),
            Measure::Positions(positions, scale, rounding) => positions[from]
                .distance_to(positions[to])
                .map_or(f64::NAN, |distance| rounded(scale * distance, *rounding)),
            Measure::Roads(_, roads) => roads.table.kilometres(from, to),
        }
    }

    /// The driving time from one place to another, if they were read with a [map](ReadOptions::map).
    pub fn minutes(&self, from: usize, to: usize) -> Option<f64> {
        if let Measure::Roads(_, roads) = &self.measure { Some(roads.table.minutes(from, to)) } else { None }
    }

    /// Empty unless they come from a list of places.
    pub(crate) fn positions(&self) -> &[Position] {
        match &self.measure {
            Measure::Weights(_) => &[],
            Measure::Positions(positions, ..) | Measure::Roads(positions, _) => positions,
        }
    }

    pub(crate) fn map(&self) -> Option<&RoadMap> {
        if let Measure::Roads(_, roads) = &self.measure { Some(&roads.map) } else { None }
    }

    /// Where the places lie on a flat map, if the distances come from positions.
    pub fn points(&self) -> Option<Vec<[f64; 2]>> {
        match &self.measure {
            Measure::Weights(weights) => weights.map_points(),
            Measure::Positions(positions, ..) => Some(positions.iter().map(|position| position.on_map()).collect()),
            Measure::Roads(..) => None,
        }
    }

    /// What a person should look at, such as rows that were left out.
    pub fn warnings(&self) -> &[String] {
        self.reading.warnings()
    }

    /// The account of what was read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// The unit of the distances, if the file names one.
    pub fn unit(&self) -> Option<&str> {
        self.reading.units.distance.as_deref()
    }
}

/// Reads a TSPLIB file, a list of places with positions, or a table of distances between them.
///
/// # Errors
/// Every fault found, up to a cap, each with its row and column.
pub fn read_waypoints(path: impl AsRef<Path>) -> Result<Waypoints, Error> {
    ReadOptions::new().waypoints(path)
}

impl ReadOptions {
    /// Reads the stops of a tour.
    ///
    /// # Errors
    /// As for [`read_waypoints`].
    pub fn waypoints(&self, path: impl AsRef<Path>) -> Result<Waypoints, Error> {
        let path = path.as_ref();
        let mut notes = Notes::default();
        let mut survey = Survey::new(&mut notes);
        let mut waypoints = match tsplib_text(path)? {
            Some(text) => from_tsplib(&text, &path.display().to_string(), self.rounding, &mut survey)?,
            None => match sheet::read_stops(path, &mut survey)? {
                Stops::Places(listing) => from_places(listing, self.rounding.unwrap_or_default(), survey.notes),
                Stops::Tables(tables) => from_tables(&tables, path, self.rounding, &mut survey)?,
            },
        };
        waypoints.reading.files = survey.files;
        notes.finish()?;
        if let Some(map) = &self.map {
            waypoints = self.on_map(waypoints, &path.display().to_string(), map, &mut notes)?;
        }
        waypoints.reading.warnings = notes.warnings;
        Ok(waypoints)
    }

    fn on_map(&self, straight: Waypoints, file: &str, map: &Path, notes: &mut Notes) -> Result<Waypoints, Error> {
        let Waypoints { ids, measure: Measure::Positions(positions, ..), reading } = straight else {
            return Err(Error::at(file, "a map needs a list of places with `lat` and `lon`"));
        };
        if ids.len() > MAX_TABLED {
            let why = format_args!("{} stops are beyond the size limit of {MAX_TABLED} with a map", ids.len());
            return Err(Error::new(crate::ErrorKind::TooLarge, file, why));
        } else if self.rounding.is_some_and(|rounding| rounding != Rounding::None) {
            notes.warn(file, "--rounding has no effect, since the map gives the distances");
        }
        let roads = TourRoads::new(&ids, &positions, &Settings::new(file, map.to_owned()), &self.map_work, notes)?;
        let files = reading.files.into_iter().chain([roads.map.account()]).collect();
        let mut waypoints =
            Waypoints::new(ids, Measure::Roads(positions, roads), distances::from_map(None), Some("km"));
        waypoints.reading.files = files;
        Ok(waypoints)
    }
}

impl Waypoints {
    fn new(ids: Vec<String>, measure: Measure, distances: String, unit: Option<&str>) -> Self {
        let units = unit.into_iter().fold(Units::new(), Units::with_distance);
        Self { ids, measure, reading: Reading { distances, units, ..Reading::default() } }
    }
}

/// The file's text, if it is in TSPLIB's syntax.
fn tsplib_text(path: &Path) -> Result<Option<String>, Error> {
    let bytes = text::read_bytes(path)?;
    let text = (!bytes.starts_with(b"PK")).then(|| text::decode(&bytes, None, "", &mut Notes::default()).ok());
    Ok(text.flatten().filter(|text| is_tsplib(text)))
}

fn from_tsplib(
    text: &str,
    file: &str,
    rounding: Option<Rounding>,
    survey: &mut Survey<'_>,
) -> Result<Waypoints, Error> {
    let nodes = read_tour(text, rounding, file, survey.notes)?;
    let degrees = nodes.weights.degrees().unwrap_or_default();
    let mut outside = degrees.iter().zip(&nodes.ids).filter(|([lat, lon], _)| lat.abs() > 90.0 || lon.abs() > 180.0);
    if let Some(([lat, lon], id)) = outside.next() {
        let count = 1 + outside.count();
        let why = format_args!(
            "GEO means latitude and longitude, but {count} of the nodes are out of range, such as {} at {lat}, {lon}; are they \
             swapped, or should EDGE_WEIGHT_TYPE be EUC_2D?",
            quoted(id)
        );
        survey.notes.warn(file, why);
    }
    let counts = vec![(nodes.ids.len(), "stops".to_owned())];
    survey.files.push(FileReading {
        name: file.to_owned(),
        layout: "TSPLIB".to_owned(),
        counts,
        ..FileReading::default()
    });
    Ok(Waypoints::new(nodes.ids, Measure::Weights(nodes.weights), nodes.distances, None))
}

fn from_places(listing: Listing, rounding: Rounding, notes: &mut Notes) -> Waypoints {
    let (places, unit) = positions(listing, notes);
    let (ids, positions): (Vec<String>, Vec<Position>) = places.into_iter().unzip();
    let scale = unit.and_then(Units::known_length).map_or(1.0, |unit| 1e3 / unit.1);
    let rule =
        distances::from_positions(matches!(positions.first(), Some(Position::Earth { .. })), unit, 1.0, rounding);
    Waypoints::new(ids, Measure::Positions(positions, scale, rounding), rule, unit)
}

/// The ids and positions of a list on its own, checked as a problem's are; and its unit of distance, if it sets one.
pub(crate) fn positions(listing: Listing, notes: &mut Notes) -> (Vec<(String, Position)>, Option<&'static str>) {
    let file = listing.frame.file.clone();
    let sound = listing.records.into_iter().filter(|row| row.reported.is_empty());
    let (mut records, origins): (Vec<Node>, Vec<_>) = sound.map(|row| (row.record, row.origin)).unzip();
    let setting = Setting { needs_positions: true, names_distance_unit: false };
    let unit = frames::settle(&mut [List { frame: listing.frame, records: &mut records }], setting, notes);
    let mut places = Vec::<(String, Position)>::new();
    let mut seen = HashSet::new();
    for (record, origin) in records.iter().zip(origins) {
        let id = record.get("id").text().unwrap_or_default();
        let position = match ["x", "y", "lat", "lon"].map(|key| record.get(key).number()) {
            _ if !seen.insert(id) => Err(("id", "the id is repeated".to_owned())),
            [Some(x), Some(y), None, None] if x.abs().max(y.abs()) <= 1e30 => Ok(Position::xy(x, y)),
            [None, None, Some(lat), Some(lon)] if lat.abs() <= 90.0 && lon.abs() <= 180.0 => {
                Ok(Position::lat_lon(lat, lon))
            }
            [None, None, Some(lat), Some(lon)] => {
                Err(("lat", format!("latitude {lat}, longitude {lon} is out of range; are they swapped?")))
            }
            _ => Err(("x", "needs `x` and `y` of at most 1e30, or `lat` and `lon`".to_owned())),
        };
        match position {
            Ok(position) if places.first().is_none_or(|first| first.1.distance_to(position).is_some()) => {
                places.push((id.to_owned(), position))
            }
            Ok(_) => {
                notes.fault(origin.locate("x"), format_args!("mixes `x`, `y` with `lat`, `lon` (id {})", quoted(id)))
            }
            Err((key, why)) => notes.fault(origin.locate(key), format_args!("{why} (id {})", quoted(id))),
        }
    }
    let positions: Vec<Position> = places.iter().map(|place| place.1).collect();
    strays::warn(
        &positions,
        positions.len(),
        |index| format!("place {}", quoted(&places[index].0)),
        &file.to_string(),
        notes,
    );
    (places, unit)
}

fn from_tables(
    tables: &[(Node, Origin)],
    path: &Path,
    rounding: Option<Rounding>,
    survey: &mut Survey<'_>,
) -> Result<Waypoints, Error> {
    let file = path.display();
    survey.notes.finish()?;
    let mut ids = Vec::new();
    let mut index_of = HashMap::new();
    for id in tables
        .iter()
        .flat_map(|(table, _)| ["from", "to"].map(|key| table.get(key).items()))
        .flatten()
        .filter_map(Node::text)
    {
        index_of.entry(id).or_insert_with(|| {
            ids.push(id.to_owned());
            ids.len() - 1
        });
    }
    let count = ids.len();
    if count > MAX_TABLED {
        return Err(Error::new(
            ErrorKind::TooLarge,
            file,
            format_args!("{count} stops are beyond the size limit of {MAX_TABLED} for a table"),
        ));
    }
    let mut matrix = vec![f64::NAN; count * count];
    for (table, origin) in tables {
        let [from, to] = ["from", "to"]
            .map(|key| table.get(key).items().iter().filter_map(|id| index_of.get(id.text()?)).collect::<Vec<_>>());
        for (r, row) in table.get("values").items().iter().enumerate() {
            for (c, value) in row.items().iter().map(|value| value.number().unwrap_or(f64::INFINITY)).enumerate() {
                let earlier = std::mem::replace(&mut matrix[from[r] * count + to[c]], value);
                if value < 0.0 || !(earlier.is_nan() || earlier == value) {
                    let why = if value < 0.0 { "is negative" } else { "differs from an earlier value for this pair" };
                    survey.notes.fault(origin.locate(&format!("values[{r}][{c}]")), format_args!("{value} {why}"));
                }
            }
        }
    }
    let mut longest = distances::Longest::default();
    let mut longest_pair = ["", ""];
    for (cell, &distance) in matrix.iter().enumerate().filter(|(cell, _)| cell / count != cell % count) {
        if longest.see(distance) {
            longest_pair = [&ids[cell / count], &ids[cell % count]];
        }
    }
    longest.warn(longest_pair, &file, survey.notes);
    complete(&mut matrix, &ids, &file.to_string(), survey.notes)?;
    if rounding.is_some_and(|rounding| rounding != Rounding::None) {
        survey.notes.warn(file, "--rounding has no effect, since the file gives its distances as a table");
    }
    let unit = survey.ledger.unit(Quantity::Distance).map(|unit| unit.name.as_str());
    Ok(Waypoints::new(ids, Measure::Weights(Weights::Matrix(count, matrix)), "the table, as given".to_owned(), unit))
}

/// A pair given one way holds both ways, and every pair must be given.
fn complete(matrix: &mut [f64], ids: &[String], file: &str, notes: &mut Notes) -> Result<(), Error> {
    let count = ids.len();
    let mut zero = None;
    for a in 0..count {
        matrix[a * count + a] = 0.0;
        for b in (0..count).filter(|&b| b != a) {
            if matrix[a * count + b].is_nan() {
                matrix[a * count + b] = matrix[b * count + a];
            }
            let pair = || format!("{} and {}", quoted(&ids[a]), quoted(&ids[b]));
            if matrix[a * count + b].is_nan() {
                return Err(Error::at(
                    file,
                    format_args!("gives no distance between {}; for no road write a dash", pair()),
                ));
            } else if matrix[a * count + b] == 0.0 {
                zero.get_or_insert_with(pair);
            }
        }
    }
    if let Some(pair) = zero {
        notes.warn(
            file,
            format_args!("gives a distance of 0 between different places, such as {pair}; for no road write a dash"),
        );
    }
    Ok(())
}
