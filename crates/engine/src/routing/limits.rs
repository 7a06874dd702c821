//! The limits on routes that penalties keep, and a value for each of them.

use std::ops::{Index, IndexMut};

/// Room for this many rules beside the three limits that every problem has.
pub(crate) const MOST_RULES: usize = 4;
pub(crate) const FIXED_LIMITS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// What one truck carries.
    Load,
    /// What one depot takes in.
    DepotLoad,
    /// The number of trips, from each depot and in all.
    Trips,
    /// The rule at this place in the list of [`Rules`](super::segment::rules::Rules).
    Rule(usize),
}

impl Limit {
    #[inline]
    fn slot(self) -> usize {
        match self {
            Self::Load => 0,
            Self::DepotLoad => 1,
            Self::Trips => 2,
            Self::Rule(rule) => FIXED_LIMITS + rule,
        }
    }

    /// The limits of a problem with so many rules.
    #[inline]
    pub(crate) fn all(rules: usize) -> impl Iterator<Item = Self> {
        (0..FIXED_LIMITS + rules).map(|slot| match slot {
            0 => Self::Load,
            1 => Self::DepotLoad,
            2 => Self::Trips,
            later => Self::Rule(later - FIXED_LIMITS),
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PerLimit<T>([T; FIXED_LIMITS + MOST_RULES]);

/// What a unit of excess over each limit costs.
pub type Weights = PerLimit<f64>;

impl Weights {
    pub(crate) fn from_fn(weight: impl Fn(Limit) -> f64) -> Self {
        let mut weights = Self::default();
        for limit in Limit::all(MOST_RULES) {
            weights[limit] = weight(limit);
        }
        weights
    }

    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|weight| factor * weight))
    }
}

impl<T> Index<Limit> for PerLimit<T> {
    type Output = T;

    #[inline]
    fn index(&self, limit: Limit) -> &T {
        &self.0[limit.slot()]
    }
}

impl<T> IndexMut<Limit> for PerLimit<T> {
    #[inline]
    fn index_mut(&mut self, limit: Limit) -> &mut T {
        &mut self.0[limit.slot()]
    }
}
