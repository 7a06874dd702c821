//! What can go wrong.

use std::path::PathBuf;

use crate::{Area, LatLon, MAX_TABLE_CELLS};

/// Why there is no network, table or route.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be opened or read.
    #[error("{}: cannot be read: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The map.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The file is empty, cut short, damaged or no OpenStreetMap extract.
    #[error("{}: {flaw}", path.display())]
    #[non_exhaustive]
    BadMap {
        /// The map.
        path: PathBuf,
        /// What is wrong with it, in words.
        flaw: String,
    },
    /// Places lie outside the map.
    #[error("{}: the map does not cover the places: it spans {map}, and they span {places}", path.display())]
    #[non_exhaustive]
    NotCovered {
        /// The map.
        path: PathBuf,
        /// The area of the map; where that holds the places, the area of its roads around them.
        map: Area,
        /// The area of the places.
        places: Area,
        /// The indices of the places that lie outside.
        outside: Vec<usize>,
    },
    /// Near the places there is no road that the truck may drive there and back.
    #[error(
        "{}: the map has no road near the places that the truck may drive there and back: it spans {map}, and they \
         span {places}",
        path.display()
    )]
    #[non_exhaustive]
    NoRoads {
        /// The map.
        path: PathBuf,
        /// The area of the map.
        map: Area,
        /// The area of the places.
        places: Area,
    },
    /// A value of the profile, or another setting, is out of range.
    #[error("`{key}` {flaw}")]
    #[non_exhaustive]
    BadSetting {
        /// Its name, such as `speeds.track`.
        key: String,
        /// What is wrong with it, in words.
        flaw: String,
    },
    /// A latitude or longitude is out of range.
    #[error("latitude {}, longitude {} is no position on the Earth", .0.lat, .0.lon)]
    BadPosition(LatLon),
    /// No place was given to read the map around.
    #[error("there are no places to read the map around")]
    NoPlaces,
    /// The table would have more than [`MAX_TABLE_CELLS`] cells.
    #[error("a table of {rows} × {columns} places is beyond the limit of {MAX_TABLE_CELLS} cells")]
    #[non_exhaustive]
    TableTooLarge {
        /// The origins.
        rows: usize,
        /// The destinations.
        columns: usize,
    },
    /// The [`Observer`](crate::Observer) asked to stop.
    #[error("the work on the map was cancelled")]
    Cancelled,
}
