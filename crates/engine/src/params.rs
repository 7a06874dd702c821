//! The tuning values that are worth changing, each with its default and the reason for it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A tuning value that is unknown or out of range, or a file of them that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadParams(pub(crate) String);

macro_rules! params {
    ($($(#[doc = $reason:literal])+ $name:ident: $type:ty = $default:literal, $least:literal to $most:literal;)*) => {
        /// The tuning values of `auto`. The defaults suit every problem that we have measured.
        ///
        /// ```
        /// let mut params = agrinet_engine::Params::default();
        /// params.mean_removed = 15.0;
        /// assert_eq!(params, "mean_removed = 15".parse()?);
        /// # Ok::<(), agrinet_engine::BadParams>(())
        /// ```
        ///
        /// It parses from TOML or JSON, where any value may be left out, and prints as TOML with the reasons.
        /// Temperatures are in *typical legs*: the mean cost of driving from a source to its eight nearest. A later
        /// release may change the defaults, and still accepts a value that its search no longer uses.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Params {
            $(
                $(#[doc = $reason])+
                #[doc = concat!("\n\nFrom ", $least, " to ", $most, "; by default ", $default, ".")]
                pub $name: $type,
            )*
        }

        impl Params {
            pub(crate) const DEFAULT: Self = Self { $($name: $default),* };

            /// Tests each value against its range.
            ///
            /// # Errors
            /// The first value that is out of range, by name.
            pub fn check(&self) -> Result<(), BadParams> {
                $(if !($least..=$most).contains(&self.$name) {
                    let name = stringify!($name);
                    return Err(BadParams(format!("`{name}` is {}, and must be from {} to {}", self.$name, $least, $most)));
                })*
                Ok(())
            }
        }

        impl fmt::Display for Params {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                writeln!(f, "# Tuning values of the method `auto`. Any may be left out. Temperatures are in typical legs: the mean")?;
                writeln!(f, "# cost of driving from a source to its eight nearest.")?;
                $(
                    writeln!(f)?;
                    $(writeln!(f, "#{}", $reason)?;)+
                    writeln!(f, "{} = {:?}  # from {} to {}", stringify!($name), self.$name, $least, $most)?;
                )*
                Ok(())
            }
        }
    };
}

params! {
    /// Routes: how many sources one ruin removes, on average. More reach further, and make each step slower. The
    /// default is that of Christiaens and Vanden Berghe (2020).
    mean_removed: f64 = 10.0, 1.0 to 1000.0;
    /// Routes: the most consecutive sources that a ruin takes from one route. Shorter strings spread a ruin over more
    /// routes. The default is theirs too.
    longest_string: f64 = 10.0, 1.0 to 1000.0;
    /// Routes: the chance that a string spares some sources in its middle, which lets its two ends move apart.
    split_chance: f64 = 0.5, 0.0 to 1.0;
    /// Routes: the chance that an insertion passes over the best position so far. Without it, the same ruin always gets
    /// the same repair.
    blink_chance: f64 = 0.02, 0.0 to 0.5;
    /// Routes: the chance that a step begins with a 2-opt or 2-opt* move. These move whole tails of routes, which short
    /// strings cannot.
    two_opt_chance: f64 = 0.1, 0.0 to 0.5;
    /// Routes: the chance that a step begins by giving a whole route to another open site.
    depot_change_chance: f64 = 0.03, 0.0 to 0.5;
    /// Routes: the chance that a repair starts a new route. Its first source would pay for all of it, so greed alone
    /// seldom does.
    new_route_chance: f64 = 0.03, 0.0 to 1.0;
    /// Vehicles: how much hotter a run starts where sources have deadlines; it ends hotter by the square root. Near
    /// sources then often cannot follow one another, so every move costs more than the legs between them suggest.
    window_temperature_factor: f64 = 10.0, 0.1 to 1000.0;
    /// Vehicles: `penalty_gain` for them. Time is kept or broken by whole routes at once, and its weight must follow.
    vehicle_penalty_gain: f64 = 0.03, 0.0 to 0.5;
    /// Vehicles: the chance that a step begins by giving a truck's day to another type. Types that differ only in size
    /// and costs also change as routes fill and empty.
    vehicle_change_chance: f64 = 0.05, 0.0 to 1.0;
    /// Vehicles: the chance that a step begins by moving a whole trip to another time or truck.
    trip_change_chance: f64 = 0.1, 0.0 to 1.0;
    /// Vehicles: half of the repairs insert an optional source at up to 1 + this many times its `skip_cost`. The first of
    /// a group pays for the detour to all of them.
    generosity: f64 = 3.0, 0.0 to 1000.0;
    /// Routes: the first temperature of a run with 3,000 steps for each source. Shorter runs start cooler, because heat
    /// that cannot be worked off only destroys.
    start_temperature: f64 = 1.0, 0.001 to 1000.0;
    /// Routes: the last temperature. Below it hardly any move is accepted, and the steps would be wasted.
    end_temperature: f64 = 0.02, 0.00001 to 1000.0;
    /// Routes: how much hotter a run starts on real roads than among positions. There, stops string along the roads, so
    /// the legs between neighbours understate what it costs to move a stop to another route.
    road_temperature_factor: f64 = 3.0, 0.1 to 100.0;
    /// Routes: the share of its steps for which a search should keep each limit. Good plans have full trucks, so it
    /// pays to spend more than half of the time just beyond.
    feasible_share: f64 = 0.35, 0.01 to 0.99;
    /// Routes: how strongly a settled penalty weight answers to a miss of that share. A weight that keeps swinging herds
    /// the search to and fro, which doubles the gap on tightly loaded trucks.
    penalty_gain: f64 = 0.002, 0.0 to 0.5;
    /// Routes: with given distances or classes of road, the most that a stop on the way may shorten a leg, on average
    /// and in typical legs, for steps to be cut short as they are among positions. 0 allows that only for a true metric.
    shortcut_tolerance: f64 = 0.05, 0.0 to 1000.0;
    /// Routes: the share of the effort that goes to choosing sites; two thirds of it if breeding follows. A wrong set
    /// of sites costs more than any routing wins back.
    site_share: f64 = 0.6, 0.05 to 0.95;
    /// Routes: the most of the effort that goes to the lower bound, which hands the rest back when it stalls. With 0 there
    /// is only a cheap and weak one.
    bound_share: f64 = 0.25, 0.0 to 0.9;
    /// Breeding: it takes place from this many steps for each source, over all threads. With fewer, one long run does
    /// better than several short ones.
    breeding_steps: f64 = 8000.0, 1.0 to 1e12;
    /// Breeding: the same with `vehicles`, where one run gets stuck sooner. With optional sources a quarter of it is
    /// enough.
    vehicle_breeding_steps: f64 = 3000.0, 1.0 to 1e12;
    /// Breeding: the most members of the population. It is smaller where the effort could not make so many converge.
    population: usize = 32, 2 to 1000;
    /// Breeding: at first, members must differ in the neighbours of this share of their sources, so that they do not
    /// all become one. It falls to 0 by the end.
    spacing: f64 = 0.35, 0.0 to 1.0;
    /// Districts: from this many sources, routes are searched district by district. Below it, borders cost more than
    /// they save.
    districts_from: usize = 1500, 10 to 1000000000;
    /// Districts: the sources of one. A matrix of this size still fits the processor's cache.
    district_size: usize = 800, 5 to 3000;
    /// Stars, storages and plants: the first temperature of the search over sets of sites, in what a site's sources
    /// would lose by going to their second choices. It falls to a tenth of this.
    site_temperature: f64 = 0.2, 0.001 to 1000.0;
    /// With HiGHS: the share of the effort that is kept back for recombining the parts of good plans and for a last
    /// polish. Recombining seldom gains, so the share is small. 0 turns it off.
    recombination_share: f64 = 0.08, 0.0 to 0.9;
}

impl Default for Params {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl FromStr for Params {
    type Err = BadParams;

    fn from_str(text: &str) -> Result<Self, BadParams> {
        let text = text.trim_start_matches('\u{feff}');
        let params: Self = if text.trim_start().starts_with('{') {
            serde_json::from_str(text).map_err(|why| BadParams(why.to_string()))?
        } else {
            toml::from_str(text).map_err(|why| BadParams(why.to_string().trim_end().to_owned()))?
        };
        params.check()?;
        Ok(params)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_printed_values_read_back() {
        let params = Params { blink_chance: 1e-7, population: 5, breeding_steps: 1e12, ..Params::default() };
        assert_eq!(params.to_string().parse(), Ok(params));
        assert_eq!(Params::default().to_string().parse(), Ok(Params::default()));
    }

    #[test]
    fn json_and_toml_leave_the_other_values_alone() {
        let expected = Params { population: 4, ..Params::default() };
        assert_eq!("\u{feff}population = 4".parse(), Ok(expected));
        assert_eq!(r#" {"population": 4}"#.parse(), Ok(expected));
    }

    #[test]
    fn a_wrong_name_or_value_is_named() {
        let message = |text: &str| text.parse::<Params>().unwrap_err().to_string();
        assert!(message("blink = 0.1").contains("unknown field `blink`"));
        assert!(message("population = 2.5").contains("population"));
        assert_eq!(message("blink_chance = 2"), "`blink_chance` is 2, and must be from 0 to 0.5");
        assert_eq!(message("spacing = nan"), "`spacing` is NaN, and must be from 0 to 1");
    }
}
