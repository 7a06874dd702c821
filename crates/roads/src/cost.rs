//! What a search minimises.

use std::ops::Add;

use serde::{Deserialize, Serialize};

/// A time and a length, ordered by time and then by length.
///
/// Milliseconds fill the high half and decimetres the low half, so one addition sums both and one comparison breaks
/// ties. Whole numbers make a sum the same in any order. There is room for 49 days and 429,000 km.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Cost(u64);

impl Cost {
    pub(crate) const ZERO: Self = Self(0);
    /// The least step between two costs.
    pub(crate) const TICK: Self = Self(1);
    pub(crate) const UNREACHED: Self = Self(u64::MAX);

    pub(crate) const fn new(milliseconds: u32, decimetres: u32) -> Self {
        Self((milliseconds as u64) << 32 | decimetres as u64)
    }

    /// Driving so many metres at a speed in km/h.
    pub(crate) fn of_drive(metres: f64, speed: f64) -> Self {
        Self::new((metres / speed * 3600.0).round() as u32, (metres * 10.0).round() as u32)
    }

    pub(crate) const fn milliseconds(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(crate) const fn decimetres(self) -> u32 {
        self.0 as u32
    }

    pub(crate) fn minutes(self) -> f64 {
        f64::from(self.milliseconds()) / 60_000.0
    }

    pub(crate) fn kilometres(self) -> f64 {
        f64::from(self.decimetres()) / 10_000.0
    }

    /// This share of the time and of the length.
    pub(crate) fn part(self, share: f64) -> Self {
        let part = |whole: u32| (f64::from(whole) * share).round() as u32;
        Self::new(part(self.milliseconds()), part(self.decimetres()))
    }
}

impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}
