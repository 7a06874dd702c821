//! Positions and areas on the Earth.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Error;

/// The mean radius of the Earth.
const EARTH_RADIUS_METRES: f64 = 6_371_008.8;
pub(crate) const METRES_PER_DEGREE: f64 = EARTH_RADIUS_METRES * std::f64::consts::PI / 180.0;

/// A position in WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LatLon {
    /// Degrees north.
    pub lat: f64,
    /// Degrees east.
    pub lon: f64,
}

impl LatLon {
    /// A position from its latitude and longitude.
    pub const fn new(lat: f64, lon: f64) -> Self {
        Self { lat, lon }
    }

    pub(crate) fn validate(self) -> Result<Self, Error> {
        if self.lat.abs() <= 90.0 && self.lon.abs() <= 180.0 { Ok(self) } else { Err(Error::BadPosition(self)) }
    }

    /// The length of the great circle.
    pub(crate) fn metres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.lat.to_radians().cos() * other.lat.to_radians().cos();
        let sum = haversine(other.lat - self.lat) + narrowing * haversine(other.lon - self.lon);
        2.0 * EARTH_RADIUS_METRES * sum.sqrt().min(1.0).asin()
    }

    /// The point of the line from `start` to `end` that is nearest to this one.
    pub(crate) fn nearest_between(self, start: Self, end: Self) -> Self {
        let narrowing = self.lat.to_radians().cos();
        let line = [(end.lon - start.lon) * narrowing, end.lat - start.lat];
        let offset = [(self.lon - start.lon) * narrowing, self.lat - start.lat];
        let share = (line[0] * offset[0] + line[1] * offset[1]) / (line[0] * line[0] + line[1] * line[1]);
        if share >= 1.0 {
            end
        } else if share > 0.0 {
            Self::new(start.lat + share * (end.lat - start.lat), start.lon + share * (end.lon - start.lon))
        } else {
            // Also a line without length, whose share is NaN.
            start
        }
    }
}

/// A position as OpenStreetMap stores it, in ten-millionths of a degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Coordinate {
    pub(crate) lat: i32,
    pub(crate) lon: i32,
}

impl From<LatLon> for Coordinate {
    fn from(position: LatLon) -> Self {
        Self { lat: (position.lat * 1e7).round() as i32, lon: (position.lon * 1e7).round() as i32 }
    }
}

impl From<Coordinate> for LatLon {
    fn from(coordinate: Coordinate) -> Self {
        Self::new(f64::from(coordinate.lat) / 1e7, f64::from(coordinate.lon) / 1e7)
    }
}

/// The part of the Earth between two parallels and two meridians. It never crosses the antimeridian.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Area {
    /// The least latitude.
    pub south: f64,
    /// The greatest latitude.
    pub north: f64,
    /// The least longitude.
    pub west: f64,
    /// The greatest longitude.
    pub east: f64,
}

impl Area {
    /// Holds nothing, and changes nothing in a union.
    pub(crate) const EMPTY: Self = Self { south: 90.0, north: -90.0, west: 180.0, east: -180.0 };

    pub(crate) fn of(positions: impl IntoIterator<Item = LatLon>) -> Self {
        positions.into_iter().fold(Self::EMPTY, Self::including)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.south > self.north
    }

    pub(crate) fn including(self, LatLon { lat, lon }: LatLon) -> Self {
        self.union(Self { south: lat, north: lat, west: lon, east: lon })
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            south: self.south.min(other.south),
            north: self.north.max(other.north),
            west: self.west.min(other.west),
            east: self.east.max(other.east),
        }
    }

    /// Whether the position lies within the area or on its border.
    pub fn contains(self, position: LatLon) -> bool {
        (self.south..=self.north).contains(&position.lat) && (self.west..=self.east).contains(&position.lon)
    }

    pub(crate) fn encloses(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub(crate) fn diagonal_metres(self) -> f64 {
        LatLon::new(self.south, self.west).metres_to(LatLon::new(self.north, self.east))
    }

    /// How far outside the position lies.
    pub(crate) fn metres_to(self, position: LatLon) -> f64 {
        let lat = position.lat.max(self.south).min(self.north);
        let lon = position.lon.max(self.west).min(self.east);
        position.metres_to(LatLon::new(lat, lon))
    }

    /// The length of a degree of longitude over that of a degree of latitude, where it is least.
    pub(crate) fn least_narrowing(self) -> f64 {
        self.south.abs().max(self.north.abs()).min(89.9).to_radians().cos()
    }

    /// Grown by at least this much on every side, to whole tenths of a degree, so that places that differ a little
    /// share one prepared network.
    pub(crate) fn widened(self, metres: f64) -> Self {
        let lat = metres / METRES_PER_DEGREE;
        let lon = lat / self.least_narrowing();
        let down = |degrees: f64| (degrees * 10.0).floor() / 10.0;
        let up = |degrees: f64| (degrees * 10.0).ceil() / 10.0;
        Self {
            south: down(self.south - lat).max(-90.0),
            north: up(self.north + lat).min(90.0),
            west: down(self.west - lon).max(-180.0),
            east: up(self.east + lon).min(180.0),
        }
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { south, north, west, east } = self;
        write!(f, "latitude {south:.3} to {north:.3}, longitude {west:.3} to {east:.3}")
    }
}
