//! The input of a tour.

use ndarray::ArrayView2;

/// The most stops that may be given with points.
pub const MAX_STOPS: usize = 200_000;
/// The most stops that may be given without points, which takes a full matrix.
pub const MAX_MATRIX_STOPS: usize = 5_000;

/// Why there is no tour.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix is not square.
    #[error("the matrix has {rows} rows but {columns} columns")]
    NotSquare {
        /// Its rows.
        rows: usize,
        /// Its columns.
        columns: usize,
    },
    /// A distance is negative, not a number, or too large to add up.
    #[error("the distance from stop {from} to stop {to} is {value}")]
    BadDistance {
        /// Where from, counted from 0.
        from: usize,
        /// Where to.
        to: usize,
        /// The distance.
        value: f64,
    },
    /// A coordinate of this stop is not finite, or too large to square.
    #[error("the position of stop {0} is not a usable number")]
    BadPoint(usize),
    /// The tour to start from is no order of the stops.
    #[error("the starting tour must hold each stop once")]
    BadStart,
    /// There are too many stops.
    #[error("{stops} stops are beyond the size limit of {limit}")]
    TooLarge {
        /// How many there are.
        stops: usize,
        /// How many there may be.
        limit: usize,
    },
    /// Proved: every tour needs a road that is missing.
    #[error("no tour exists: every order of the stops needs a missing road")]
    Infeasible,
    /// The search ended without a tour that avoids the missing roads. One may exist.
    #[error("no tour that avoids the missing roads was found in time")]
    NotFound,
}

pub(crate) type Measure<'a> = dyn Fn(usize, usize) -> f64 + Send + Sync + 'a;

/// The stops of a tour, numbered from 0, and the distances between them.
///
/// A distance of positive infinity means that there is no road. The distance from a stop to itself is never used.
pub struct Stops<'a> {
    pub(crate) count: usize,
    pub(crate) measure: Box<Measure<'a>>,
    pub(crate) points: Option<Vec<[f64; 2]>>,
    pub(crate) start: Option<Vec<usize>>,
}

impl<'a> Stops<'a> {
    /// `count` stops whose distances, from the first argument to the second, may differ by direction.
    pub fn from_fn(count: usize, distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { count, measure: Box::new(distance), points: None, start: None }
    }

    /// Stops whose distances are a matrix, from row to column.
    ///
    /// # Errors
    /// If it is not square.
    pub fn from_matrix(matrix: ArrayView2<'a, f64>) -> Result<Self, Error> {
        let (rows, columns) = matrix.dim();
        if rows != columns {
            return Err(Error::NotSquare { rows, columns });
        }
        Ok(Self::from_fn(rows, move |from, to| matrix[(from, to)]))
    }

    /// Stops at points, with a distance that is the same both ways, always finite, and roughly in step with the
    /// straight line. The points only suggest neighbours; they let a large tour do without a matrix.
    pub fn from_points(points: Vec<[f64; 2]>, distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { count: points.len(), measure: Box::new(distance), points: Some(points), start: None }
    }

    /// Stops at points, with straight-line distances.
    pub fn euclidean(points: &'a [[f64; 2]]) -> Self {
        Self::from_points(points.to_vec(), |a, b| {
            ((points[a][0] - points[b][0]).powi(2) + (points[a][1] - points[b][1]).powi(2)).sqrt()
        })
    }

    /// Gives a known order of the stops; the result is then never longer than it.
    #[must_use]
    pub fn starting_from(self, order: Vec<usize>) -> Self {
        Self { start: Some(order), ..self }
    }

    /// The number of stops.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are no stops.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The distance from one stop to another.
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        if from == to { 0.0 } else { (self.measure)(from, to) }
    }

    /// The length of the closed tour in this order; infinite if it needs a missing road.
    pub fn length(&self, order: &[usize]) -> f64 {
        legs(order).fold(0.0, |length, (from, to)| length + self.distance(from, to))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let limit = if self.points.is_some() { MAX_STOPS } else { MAX_MATRIX_STOPS };
        if self.count > limit {
            return Err(Error::TooLarge { stops: self.count, limit });
        }
        if let Some(stop) = self.points.iter().flatten().position(|point| !point.iter().all(|axis| axis.abs() < 1e100))
        {
            return Err(Error::BadPoint(stop));
        }
        let Some(mut start) = self.start.clone() else { return Ok(()) };
        start.sort_unstable();
        if start.into_iter().eq(0..self.count) { Ok(()) } else { Err(Error::BadStart) }
    }
}

/// Each leg of a closed tour.
pub(crate) fn legs(order: &[usize]) -> impl Iterator<Item = (usize, usize)> + '_ {
    order.iter().copied().zip(order.iter().copied().cycle().skip(1))
}
