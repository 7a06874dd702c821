//! How each family with `vehicles` rounds its distances and states its costs. Its files all say `EUC_2D`, but the
//! published solutions hold only under these rules.

use agrinet_model::{Distance, Rounding, Time};

use super::metric::rounding_words;

#[derive(Clone, Copy)]
pub(super) struct Convention {
    /// The parts of the file's unit that distances are counted in.
    pub(super) scale: f64,
    rounding: Rounding,
    /// The parts of the file's unit that costs are counted in.
    pub(super) cost_scale: f64,
}

impl Convention {
    /// Solomon's files, and Gehring and Homberger's: distances are cut off after one decimal.
    pub(super) const ONE_DECIMAL: Self = Self { scale: 10.0, rounding: Rounding::Down, cost_scale: 1.0 };
    /// The same, with costs in tenths too.
    pub(super) const TENTHS: Self = Self { cost_scale: 10.0, ..Self::ONE_DECIMAL };
    pub(super) const THOUSANDTHS: Self = Self { scale: 1e3, rounding: Rounding::Nearest, cost_scale: 1e3 };

    /// The file's own units.
    pub(super) const fn plain(rounding: Rounding) -> Self {
        Self { scale: 1.0, rounding, cost_scale: 1.0 }
    }

    pub(super) fn distance(self) -> Distance {
        Distance::new().with_scale(self.scale).with_rounding(self.rounding)
    }

    /// One of the file's units of distance takes one of its units of time, which we call a minute.
    pub(super) fn time(self) -> Time {
        Time::new().with_speed(60.0 * self.scale)
    }

    /// Our `cost_per_distance` for the file's.
    pub(super) fn rate(self, cost: f64) -> f64 {
        cost * self.cost_scale / self.scale
    }

    pub(super) fn words(self, origin: &str) -> String {
        let times = |factor: f64| if factor == 1.0 { String::new() } else { format!(", times {factor}") };
        let costs = match self.cost_scale {
            1.0 => "costs are in the file's unit".to_owned(),
            factor => format!("costs are the file's times {factor}"),
        };
        format!("straight lines{}, {} ({origin}); {costs}", times(self.scale), rounding_words(self.rounding))
    }
}
