//! What the algorithms need to know of a candidate.

use ndarray::ArrayView1;

/// A candidate that knows its own cost. Keep the problem's data behind a reference or an `Arc`, so that clones are
/// small, and cache the cost if it is dear to work out.
pub trait Solution: Clone + Send + Sync {
    /// Lower is better. Price a broken constraint with a penalty, or with infinity.
    fn cost(&self) -> f64;

    /// Whether the cost is free of penalties. No algorithm asks; it is passed on to observers.
    fn keeps_every_rule(&self) -> bool {
        true
    }
}

/// Turns a vector of real numbers, the random keys, into a solution.
pub trait Decoder: Sync {
    /// What the keys stand for.
    type Solution: Solution;

    /// The number of keys.
    fn dimension(&self) -> usize;

    /// The solution of these keys. They start between 0 and 1 and may then take any value.
    fn decode(&self, keys: ArrayView1<'_, f64>) -> Self::Solution;
}

/// Whether `cost` beats `other` by more than the rounding noise of a sum.
pub(crate) fn improves(cost: f64, other: f64) -> bool {
    if other.is_finite() {
        cost < other - 1e-12 * other.abs()
    } else {
        cost < other || (other.is_nan() && !cost.is_nan())
    }
}
