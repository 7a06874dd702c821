//! Tolerances, and how numbers are shown to people.

use std::fmt;

/// A load, length or distance keeps its limit when it exceeds it by at most this share.
pub const CAPACITY_TOLERANCE: f64 = 1e-9;

/// A plan is optimal when its objective is within this share of a valid lower bound.
pub const OPTIMALITY_TOLERANCE: f64 = 1e-6;

pub(crate) fn fits(amount: f64, limit: f64) -> bool {
    amount <= limit * (1.0 + CAPACITY_TOLERANCE)
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Displays a number for people: ten significant digits (or the format's precision in significant digits) with no
/// trailing zeros, so that the noise of a floating-point sum does not show.
///
/// ```
/// # use agrinet_model::Figure;
/// assert_eq!(Figure(0.1 + 0.2).to_string(), "0.3");
/// assert_eq!(format!("{:.3}", Figure(12.3456)), "12.3");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure(pub f64);

impl Figure {
    /// The least number of so many significant digits that is not below this one. A gap that is stated so still holds.
    ///
    /// ```
    /// # use agrinet_model::Figure;
    /// assert_eq!([1.2301, 1.23, 0.99901].map(|gap| Figure(gap).rounded_up(3).to_string()), ["1.24", "1.23", "1"]);
    /// ```
    #[doc(hidden)]
    #[must_use]
    pub fn rounded_up(self, digits: usize) -> Self {
        // Beyond 15 digits a step is lost in the number's own precision.
        let decimals = digits.clamp(1, 15) - 1;
        let nearest = |value: f64| format!("{value:.decimals$e}").parse().unwrap_or(value);
        let rounded: f64 = nearest(self.0);
        if rounded >= self.0 || !self.0.is_finite() {
            return Self(rounded);
        }
        let step = 10f64.powf(self.0.abs().log10().floor() - decimals as f64);
        Self(nearest(rounded + step))
    }

    /// The greatest number of so many significant digits that is not above this one, as for a lower bound.
    ///
    /// ```
    /// # use agrinet_model::Figure;
    /// assert_eq!([99.99, -1.231].map(|bound| Figure(bound).rounded_down(3).to_string()), ["99.9", "-1.24"]);
    /// ```
    #[doc(hidden)]
    #[must_use]
    pub fn rounded_down(self, digits: usize) -> Self {
        Self(-Self(-self.0).rounded_up(digits).0)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(10).max(1);
        let rounded = format!("{:.*e}", digits - 1, self.0).parse().unwrap_or(self.0) + 0.0;
        let text = match rounded.abs() {
            0.0 | 1e-6..1.0 => rounded.to_string(),
            // Whole digits are never dropped: 1,234,567 to three digits is still shown in full.
            size @ 1.0..1e15 if size >= 10f64.powi(digits as i32) => self.0.round().to_string(),
            1.0..1e15 => rounded.to_string(),
            _ => format!("{rounded:e}"),
        };
        write!(f, "{text:>0$}", f.width().unwrap_or(0))
    }
}
