//! Positions, and the rules that turn them into distances.

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use crate::Figure;
use crate::fault::{Faults, Owner};
use crate::quantity::is_default;

/// The mean radius of the Earth in km.
const EARTH_RADIUS: f64 = 6371.0088;

/// Where a place is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Position {
    /// On a plane; distances are straight lines.
    Plane {
        /// To the east.
        x: f64,
        /// To the north.
        y: f64,
    },
    /// On the Earth; distances are great circles in km.
    Earth {
        /// Degrees north.
        lat: f64,
        /// Degrees east.
        lon: f64,
    },
}

impl Position {
    /// A point on a plane.
    pub const fn xy(x: f64, y: f64) -> Self {
        Self::Plane { x, y }
    }

    /// A point on the Earth, in degrees.
    pub const fn lat_lon(lat: f64, lon: f64) -> Self {
        Self::Earth { lat, lon }
    }

    /// A point in space whose straight-line distances rank neighbours as the true distances do.
    pub fn in_space(self) -> [f64; 3] {
        match self {
            Self::Plane { x, y } => [x, y, 0.0],
            Self::Earth { lat, lon } => {
                let (lat, lon) = (lat.to_radians(), lon.to_radians());
                [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()].map(|axis| axis * EARTH_RADIUS)
            }
        }
    }

    /// A point on a flat map that keeps shapes: `[x, y]` itself, or Mercator's projection in degrees.
    pub fn on_map(self) -> [f64; 2] {
        match self {
            Self::Plane { x, y } => [x, y],
            Self::Earth { lat, lon } => [lon, lat.clamp(-89.0, 89.0).to_radians().tan().asinh().to_degrees()],
        }
    }

    /// The unscaled distance; `None` between a plane and the Earth.
    pub fn distance_to(self, other: Self) -> Option<f64> {
        Point::from(self).distance_to(&other.into())
    }

    /// Reads `[x, y, lat, lon]`, reporting whatever does not make one whole position.
    pub(crate) fn validate(coordinates: [Option<f64>; 4], owner: Owner<'_>, faults: &mut Faults) -> Option<Self> {
        for (key, value) in ["x", "y", "lat", "lon"].into_iter().zip(coordinates) {
            faults.finite(owner, key, value);
        }
        let (key, message) = match coordinates {
            [None, None, None, None] => return None,
            [Some(x), Some(y), None, None] => return Some(Self::xy(x, y)),
            [None, None, Some(lat), Some(lon)] => {
                if lat.is_finite() && lat.abs() > 90.0 {
                    let hint = if lon.abs() <= 90.0 { "; are latitude and longitude swapped?" } else { "" };
                    faults.add(owner, "lat", format_args!("latitude {} is outside -90 to 90{hint}", Figure(lat)));
                }
                if lon.is_finite() && lon.abs() > 180.0 {
                    faults.add(owner, "lon", format_args!("longitude {} is outside -180 to 180", Figure(lon)));
                }
                return Some(Self::lat_lon(lat, lon));
            }
            [Some(_), None, None, None] => ("y", "`y` is missing beside `x`"),
            [None, Some(_), None, None] => ("x", "`x` is missing beside `y`"),
            [None, None, Some(_), None] => ("lon", "`lon` is missing beside `lat`"),
            [None, None, None, Some(_)] => ("lat", "`lat` is missing beside `lon`"),
            _ => ("x", "give either `x` and `y` or `lat` and `lon`, not both"),
        };
        faults.add(owner, key, message);
        None
    }
}

/// A position with its trigonometry done.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) on_earth: bool,
    space: [f64; 3],
}

impl From<Position> for Point {
    fn from(position: Position) -> Self {
        Self { on_earth: matches!(position, Position::Earth { .. }), space: position.in_space() }
    }
}

impl Point {
    #[inline]
    pub(crate) fn distance_to(&self, other: &Self) -> Option<f64> {
        let [dx, dy, dz] = [0, 1, 2].map(|axis| self.space[axis] - other.space[axis]);
        let chord = (dx * dx + dy * dy + dz * dz).sqrt();
        match (self.on_earth, other.on_earth) {
            (false, false) => Some(chord),
            (true, true) => Some(2.0 * EARTH_RADIUS * (chord / (2.0 * EARTH_RADIUS)).min(1.0).asin()),
            _ => None,
        }
    }
}

/// How a distance from positions is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all.
    #[default]
    None,
    /// To the nearest whole number, halves up.
    Nearest,
    /// Up to a whole number.
    Up,
    /// Down to a whole number.
    Down,
}

impl Rounding {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::None, Self::Nearest, Self::Up, Self::Down];

    /// The name in files and on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Nearest => "nearest",
            Self::Up => "up",
            Self::Down => "down",
        }
    }

    #[inline]
    pub(crate) fn apply(self, distance: f64) -> f64 {
        // 100 × 0.07 is 7.000000000000001, which must not become 8.
        let noise = (distance * 1e-12).min(1e-6);
        match self {
            Self::None => distance,
            Self::Nearest => (distance + 0.5).floor(),
            Self::Up => (distance - noise).ceil(),
            Self::Down => (distance + noise).floor(),
        }
    }
}

/// Values for pairs of places. A pair given one way holds both ways.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Table<T = f64> {
    /// The id of each row.
    pub from: Vec<String>,
    /// The id of each column.
    pub to: Vec<String>,
    /// The rows; `None` means that there is no road.
    pub values: Vec<Vec<Option<T>>>,
}

impl<T> Table<T> {
    /// A table from its labels and rows.
    pub fn new(
        from: impl IntoIterator<Item = impl Into<String>>,
        to: impl IntoIterator<Item = impl Into<String>>,
        values: Vec<Vec<Option<T>>>,
    ) -> Self {
        Self { from: from.into_iter().map(Into::into).collect(), to: to.into_iter().map(Into::into).collect(), values }
    }
}

impl Table {
    /// A table from a matrix in which positive infinity means that there is no road.
    pub fn from_matrix(
        from: impl IntoIterator<Item = impl Into<String>>,
        to: impl IntoIterator<Item = impl Into<String>>,
        matrix: ArrayView2<'_, f64>,
    ) -> Self {
        let cell = |&value: &f64| (value != f64::INFINITY).then_some(value);
        Self::new(from, to, matrix.rows().into_iter().map(|row| row.iter().map(cell).collect()).collect())
    }
}

/// What holds for a pair of places that no table gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Unlisted {
    /// Its distance comes from their positions.
    #[default]
    Positions,
    /// There is no road between them.
    NoRoad,
}

/// Where distances come from: tables where they have the pair, otherwise positions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Distance {
    /// Multiplies distances from positions, for instance by 1.3 to allow for winding roads; 1 by default.
    pub scale: f64,
    /// Rounds distances from positions, after scaling.
    #[serde(skip_serializing_if = "is_default")]
    pub rounding: Rounding,
    /// Distances that are used as given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Table>,
    /// What holds for the pairs that the tables leave out.
    #[serde(skip_serializing_if = "is_default")]
    pub unlisted: Unlisted,
}

impl Default for Distance {
    fn default() -> Self {
        Self { scale: 1.0, rounding: Rounding::None, tables: Vec::new(), unlisted: Unlisted::Positions }
    }
}

impl Distance {
    /// Unscaled, unrounded distances from positions.
    pub fn new() -> Self {
        Self::default()
    }

    setters!(with_scale: scale(f64), with_rounding: rounding(Rounding), with_unlisted: unlisted(Unlisted));
    appenders!(with_tables: tables(Table));
}
