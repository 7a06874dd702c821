//! The rules by which benchmark files turn points into distances.

use agrinet_model::{Position, Rounding};

use super::Reading;

/// Rounding distorts when it changes the distances between neighbours by this share. The classic sets on a grid of 100
/// stay near half of it.
const DISTORTION: f64 = 0.1;
/// The distances that are worked out to judge that, which takes a few milliseconds.
const PAIRS_SAMPLED: usize = 400_000;

/// A distance before it is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Straight,
    Att,
    Geo,
    Manhattan,
    Maximum,
}

impl Shape {
    #[inline]
    fn distance(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let [dx, dy] = [0, 1].map(|axis| (a[axis] - b[axis]).abs());
        match self {
            Self::Straight => (dx * dx + dy * dy).sqrt(),
            Self::Att => ((dx * dx + dy * dy) / 10.0).sqrt(),
            Self::Manhattan => dx + dy,
            Self::Maximum => dx.max(dy),
            Self::Geo => {
                // The published optima rest on this value of π, and on degrees.minutes cut off towards zero.
                #[expect(clippy::approx_constant)]
                let radians = |value: f64| 3.141_592 * (value.trunc() + 5.0 * value.fract() / 3.0) / 180.0;
                let [a, b] = [a, b].map(|point| point.map(radians));
                let along = (a[1] - b[1]).cos();
                let apart = (a[0] - b[0]).cos();
                let together = (a[0] + b[0]).cos();
                6378.388 * (0.5 * ((1.0 + along) * apart - (1.0 - along) * together)).clamp(-1.0, 1.0).acos()
            }
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Straight => "straight lines",
            Self::Att => "straight lines divided by √10",
            Self::Geo => "great circles in km, from degrees and minutes",
            Self::Manhattan => "the sum of the differences in x and y",
            Self::Maximum => "the larger of the differences in x and y",
        }
    }
}

/// How a distance follows from two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Metric {
    pub(super) shape: Shape,
    pub(super) rounding: Rounding,
}

impl Metric {
    pub(super) const fn new(shape: Shape, rounding: Rounding) -> Self {
        Self { shape, rounding }
    }

    /// The rule that an `EDGE_WEIGHT_TYPE` names.
    pub(super) fn named(kind: &str) -> Option<Self> {
        Some(match kind {
            "EUC_2D" => Self::new(Shape::Straight, Rounding::Nearest),
            "CEIL_2D" => Self::new(Shape::Straight, Rounding::Up),
            "FLOOR_2D" => Self::new(Shape::Straight, Rounding::Down),
            "EXACT_2D" => Self::new(Shape::Straight, Rounding::None),
            "ATT" => Self::new(Shape::Att, Rounding::Up),
            "GEO" => Self::new(Shape::Geo, Rounding::Up),
            "MAN_2D" => Self::new(Shape::Manhattan, Rounding::Nearest),
            "MAX_2D" => Self::new(Shape::Maximum, Rounding::Nearest),
            _ => return None,
        })
    }

    #[inline]
    fn distance(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let distance = self.shape.distance(a, b);
        match (self.shape, self.rounding) {
            // TSPLIB adds 1 even to a whole number.
            (Shape::Geo, Rounding::Up) => rounded(distance + 1.0, Rounding::Down),
            (_, rounding) => rounded(distance, rounding),
        }
    }

    /// The rule to use, which is the user's if there is one, and its description. `origin` is where the file states
    /// its own. Warns if that distorts the distances between `points`.
    pub(super) fn settle(self, points: &[[f64; 2]], origin: &str, reading: &mut Reading<'_>) -> (Self, String) {
        let metric = Self { rounding: reading.rounding.unwrap_or(self.rounding), ..self };
        let origin = if reading.rounding.is_some() { "--rounding" } else { origin };
        let distortion = if reading.rounding.is_some() { 0.0 } else { self.distortion(points) };
        if distortion > DISTORTION {
            reading.warn(format_args!(
                "distances are {}, as {origin} says, which distorts those between neighbours by {:.0}%; use \
                 --rounding none to keep their fractions",
                rounding_words(self.rounding),
                100.0 * distortion
            ));
        }
        (metric, format!("{}, {} ({origin})", metric.shape.words(), rounding_words(metric.rounding)))
    }

    /// By what share rounding changes the distances from points to their nearest others: the legs that routes use.
    fn distortion(self, points: &[[f64; 2]]) -> f64 {
        if self.rounding == Rounding::None {
            return 0.0;
        }
        let step = points.len().saturating_pow(2).div_ceil(PAIRS_SAMPLED).max(1);
        let mut length = 0.0;
        let mut change = 0.0;
        for &point in points.iter().step_by(step) {
            let others = points.iter().filter(|&&other| other != point);
            if let Some(nearest) = others.map(|&other| self.shape.distance(point, other)).min_by(f64::total_cmp) {
                length += nearest;
                change += (rounded(nearest, self.rounding) - nearest).abs();
            }
        }
        if length > 0.0 { change / length } else { 0.0 }
    }
}

/// A distance, which is never negative, under a rule.
#[inline]
pub(crate) fn rounded(distance: f64, rounding: Rounding) -> f64 {
    // A cast cuts off without a call into the maths library, which would take most of the time.
    let floor = |value: f64| if value < 1e15 { (value as i64) as f64 } else { value.floor() };
    match rounding {
        Rounding::Nearest => floor(distance + 0.5),
        Rounding::Up => floor(distance) + f64::from(floor(distance) < distance),
        Rounding::Down => floor(distance),
        _ => distance,
    }
}

/// What a rule does to a distance.
pub(crate) fn rounding_words(rounding: Rounding) -> &'static str {
    match rounding {
        Rounding::Nearest => "rounded to the nearest whole number",
        Rounding::Up => "rounded up to a whole number",
        Rounding::Down => "rounded down to a whole number",
        _ => "not rounded",
    }
}

/// Describes a file's own table of `what`, which no rounding touches.
pub(super) fn as_given(what: &str, reading: &mut Reading<'_>) -> String {
    if reading.rounding.is_some_and(|rounding| rounding != Rounding::None) {
        reading.warn(format_args!("--rounding has no effect, since the file gives its {what} as a table"));
    }
    format!("the file's table of {what}, as given")
}

/// The distances between the nodes of a TSPLIB file.
#[derive(Clone, Debug)]
pub(crate) enum Weights {
    Points(Metric, Vec<[f64; 2]>),
    /// The number of nodes, and the distances row by row.
    Matrix(usize, Vec<f64>),
}

impl Weights {
    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> f64 {
        match self {
            Self::Points(metric, points) => metric.distance(points[from], points[to]),
            Self::Matrix(count, matrix) => matrix[from * count + to],
        }
    }

    /// Each node's latitude and longitude, if the file gives those.
    pub(crate) fn degrees(&self) -> Option<&[[f64; 2]]> {
        if let Self::Points(Metric { shape: Shape::Geo, .. }, points) = self { Some(points) } else { None }
    }

    /// Where the nodes lie on a flat map, if the distances come from positions.
    pub(crate) fn map_points(&self) -> Option<Vec<[f64; 2]>> {
        match self {
            Self::Points(Metric { shape: Shape::Geo, .. }, points) => {
                Some(points.iter().map(|&[lat, lon]| Position::lat_lon(lat, lon).on_map()).collect())
            }
            Self::Points(_, points) => Some(points.clone()),
            Self::Matrix(..) => None,
        }
    }
}
