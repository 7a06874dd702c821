//! The stops of a single tour, from a TSPLIB file or a table of places.

use std::collections::HashSet;
use std::path::Path;

use agrinet_model::Position;

use crate::benchmark::{Weights, is_tsplib, read_tour};
use crate::document::keys::PLACE;
use crate::error::{Notes, quoted};
use crate::sheet::{Reference, read_records};
use crate::{Error, text};

#[derive(Clone, Debug)]
enum Measure {
    Tsplib(Weights),
    Positions(Vec<Position>),
}

/// Places to tour, numbered from 0, and the distances between them.
#[derive(Clone, Debug)]
pub struct Waypoints {
    ids: Vec<String>,
    measure: Measure,
    warnings: Vec<String>,
}

impl Waypoints {
    /// Each place's id in the file.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// The distance from one place to another.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        match &self.measure {
            Measure::Tsplib(weights) => weights.distance(from, to),
            Measure::Positions(positions) => positions[from].distance_to(positions[to]).unwrap_or(f64::NAN),
        }
    }

    /// Where the places lie on a flat map, if the distances come from positions.
    pub fn points(&self) -> Option<Vec<[f64; 2]>> {
        match &self.measure {
            Measure::Tsplib(weights) => weights.map_points(),
            Measure::Positions(positions) => Some(positions.iter().map(|position| position.on_map()).collect()),
        }
    }

    /// What a person should look at, such as rows that were left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Reads a TSPLIB file, or a spreadsheet or GeoJSON file of places with ids and positions.
///
/// # Errors
/// Every fault found, up to a cap, each with its row and column.
pub fn read_waypoints(path: impl AsRef<Path>) -> Result<Waypoints, Error> {
    let (path, mut notes) = (path.as_ref(), Notes::default());
    let (file, bytes) = (path.display().to_string(), text::read_bytes(path)?);
    let text =
        if bytes.starts_with(b"PK") { None } else { text::decode(&bytes, None, &file, &mut Notes::default()).ok() };
    let (ids, measure) = match text.filter(|text| is_tsplib(text)) {
        Some(text) => {
            let nodes = read_tour(&text, None, &file, &mut notes)?;
            notes.warn(&file, format_args!("distances: {}", nodes.distances));
            (nodes.ids, Measure::Tsplib(nodes.weights))
        }
        None => read_places(path, &mut notes)?,
    };
    Ok(Waypoints { ids, measure, warnings: notes.warnings })
}

fn read_places(path: &Path, notes: &mut Notes) -> Result<(Vec<String>, Measure), Error> {
    let (mut ids, mut positions, mut seen) = (Vec::new(), Vec::<Position>::new(), HashSet::new());
    for row in read_records(&Reference::file(path), PLACE, notes)?.into_iter().filter(|row| row.reported.is_empty()) {
        let id = row.record.get("id").text().unwrap_or_default().to_owned();
        let position = match ["x", "y", "lat", "lon"].map(|key| row.record.get(key).number()) {
            _ if id.is_empty() || !seen.insert(id.clone()) => Err(("id", "the id is missing or repeated".to_owned())),
            [Some(x), Some(y), None, None] if x.abs().max(y.abs()) <= 1e30 => Ok(Position::xy(x, y)),
            [None, None, Some(lat), Some(lon)] if lat.abs() <= 90.0 && lon.abs() <= 180.0 => {
                Ok(Position::lat_lon(lat, lon))
            }
            [None, None, Some(lat), Some(lon)] => {
                Err(("lat", format!("latitude {lat}, longitude {lon} is out of range; are they swapped?")))
            }
            _ => Err(("x", "needs `x` and `y` of at most 1e30, or `lat` and `lon`".to_owned())),
        };
        let alike = |position: Position| {
            if positions.first().is_none_or(|first| first.distance_to(position).is_some()) {
                Ok(position)
            } else {
                Err(("x", "mixes `x`, `y` with `lat`, `lon`".to_owned()))
            }
        };
        match position.and_then(alike) {
            Ok(position) => positions.push(position),
            Err((key, why)) => notes.fault(row.origin.locate(key), format_args!("{why} (id {})", quoted(&id))),
        }
        ids.push(id);
    }
    notes.finish().map(|()| (ids, Measure::Positions(positions)))
}
