//! The costs as HiGHS gets them. Its tolerances are absolute, so what it proves holds only if the costs are scaled to
//! the size of the answer, and none is so large that its rounding error drowns the others.

use super::model::{Column, power_of_two_into};
use super::{Model, Point};

/// HiGHS's tolerance on the scaled objective.
const SOLVER_TOLERANCE: f64 = 1e-6;
/// The rounding error of a solve, as a share of its largest cost: five digits are allowed for an ill-conditioned basis.
const ROUNDING: f64 = 1e-11;
/// An error of this share of the objective is well within the tolerance of `optimal`.
const NEGLIGIBLE: f64 = 1e-7;
/// Costs that spread no further than this need no estimate of the answer to be scaled by.
const ORDINARY_SPREAD: f64 = 1e6;
/// A cost of this many times the answer keeps its variable at 0 as surely as a larger one would.
const PROHIBITIVE: f64 = 1e3;
/// A continuous variable below this is rounding noise, which a huge cost would blow up.
const NOISE: f64 = 1e-9;

/// A cap on the costs, and then a factor. No variable is negative, so capping can only lower the optimum, and bounds
/// stay valid. Fixed variables cost nothing here: they are part of [`Model::constant`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pricing {
    pub(super) scale: f64,
    cap: f64,
}

impl Pricing {
    /// By the median cost; `None` if the costs spread too far for that.
    pub(super) fn ordinary(model: &Model) -> Option<Self> {
        let mut sizes: Vec<f64> = model.cost_sizes().collect();
        let count = sizes.len();
        if count == 0 {
            return Some(Self { scale: 1.0, cap: f64::INFINITY });
        }
        let mut ranked = |rank: usize| *sizes.select_nth_unstable_by(rank, f64::total_cmp).1;
        // A few tiny costs, as between places that nearly coincide, do no harm.
        let is_ordinary = ranked(count - 1) <= ORDINARY_SPREAD * ranked(count / 100);
        is_ordinary.then(|| Self { scale: power_of_two_into(ranked(count / 2), 8.0, 65_536.0), cap: f64::INFINITY })
    }

    /// For an answer of about this size.
    pub(super) fn for_size(model: &Model, size: f64) -> Self {
        let least = model.cost_sizes().fold(f64::INFINITY, f64::min);
        // A negative cost cannot be capped, and must not reach what HiGHS takes for infinity.
        let most_negative = model.free_columns().map(|column| -column.cost).fold(0.0, f64::max);
        let size = if size > 0.0 { size } else { least }.max(most_negative / ORDINARY_SPREAD);
        Self { scale: power_of_two_into(size, 1_024.0, 2_048.0), cap: PROHIBITIVE * size }
    }

    /// For an answer like this point.
    pub(super) fn for_point(model: &Model, point: &Point) -> Self {
        Self::for_size(model, model.size_of(point))
    }

    pub(super) fn cost(self, column: &Column) -> f64 {
        if column.is_fixed() { 0.0 } else { column.cost.min(self.cap) * self.scale }
    }

    /// How far a bound that HiGHS reports may lie above a true one.
    fn error(self, model: &Model) -> f64 {
        let largest = model.free_columns().map(|column| column.cost.min(self.cap).abs()).fold(0.0, f64::max);
        if largest == 0.0 { 0.0 } else { SOLVER_TOLERANCE / self.scale + ROUNDING * largest }
    }

    /// A bound that holds, from one that HiGHS reported under these prices.
    pub(super) fn valid_bound(self, model: &Model, bound: f64) -> f64 {
        let error = self.error(model) + f64::EPSILON * model.constant().abs();
        if error <= NEGLIGIBLE * bound.abs() { bound } else { bound - error }
    }

    /// Whether HiGHS saw this point's true cost, and could tell it from a better one.
    pub(super) fn suits(self, model: &Model, point: &Point) -> bool {
        let size = model.size_of(point);
        let hidden: f64 = model.paid(point).map(|(column, value)| (column.cost - self.cap).max(0.0) * value).sum();
        hidden <= 0.1 * NEGLIGIBLE * size && self.error(model) <= NEGLIGIBLE * size
    }
}

impl Model {
    pub(super) fn free_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| !column.is_fixed())
    }

    pub(super) fn cost_sizes(&self) -> impl Iterator<Item = f64> {
        self.free_columns().map(|column| column.cost.abs()).filter(|&size| size > 0.0)
    }

    /// What every point costs.
    pub(super) fn constant(&self) -> f64 {
        let fixed = self.columns.iter().filter(|column| column.is_fixed());
        fixed.fold(self.offset, |sum, column| sum + column.cost * column.lower)
    }

    /// The free variables that a point pays for, with their values.
    pub(super) fn paid<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = (&'a Column, f64)> {
        let values = self.columns.iter().zip(point.entries().map(|entry| entry.1));
        values.filter(|(column, value)| *value > NOISE && column.cost != 0.0 && !column.is_fixed())
    }

    /// What a point costs beyond the constant.
    pub(super) fn outlay(&self, point: &Point) -> f64 {
        self.paid(point).map(|(column, value)| column.cost * value).sum()
    }

    /// Whether a bound is as good as this point's cost.
    pub(super) fn meets(&self, point: &Point, bound: f64) -> bool {
        let constant = self.constant();
        let allowed = 5.0 * NEGLIGIBLE * self.size_of(point) + 4.0 * f64::EPSILON * constant.abs();
        constant + self.outlay(point) - bound <= allowed
    }

    /// The size to which a proof about this point must be exact: what it pays, or less where terms of both signs
    /// cancel. More than two digits cannot be made up for.
    fn size_of(&self, point: &Point) -> f64 {
        let paid: f64 = self.paid(point).map(|(column, value)| column.cost.abs() * value).sum();
        (self.constant() + self.outlay(point)).abs().clamp(0.01 * paid, paid)
    }
}
