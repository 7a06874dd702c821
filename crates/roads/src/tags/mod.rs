//! What OpenStreetMap's tags mean for a truck.

mod access;
mod quantities;
mod restrictions;
mod ways;

pub(crate) use access::blocks_passage;
pub(crate) use restrictions::{TurnRule, turn_rule};
pub(crate) use ways::{Driving, driving};

use crate::Profile;

/// Above this many tonnes a truck is a heavy goods vehicle.
const HEAVY_GOODS_WEIGHT: f64 = 3.5;

/// The tags of a node, a way or a relation.
#[derive(Clone, Copy)]
pub(crate) struct Tags<'a>(pub(crate) &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(crate) fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(name, _)| *name == key).map(|(_, value)| value.trim())
    }

    /// The value of `key:suffix`.
    fn get_with(self, key: &str, suffix: &str) -> Option<&'a str> {
        let is_wanted = |name: &str| name.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(suffix);
        self.0.iter().find(|(name, _)| is_wanted(name)).map(|(_, value)| value.trim())
    }

    /// The value of `key:forward` or `key:backward`, or else of `key`.
    fn get_towards(self, key: &str, direction: Direction) -> Option<&'a str> {
        let suffix = match direction {
            Direction::Forward => "forward",
            Direction::Backward => "backward",
        };
        self.get_with(key, suffix).or_else(|| self.get(key))
    }

    /// The value of `key:hgv` or of the like for the narrowest class that holds the truck, or else of `key`.
    fn get_for_truck(self, key: &str, profile: &Profile) -> Option<&'a str> {
        vehicle_classes(profile).iter().find_map(|class| self.get_with(key, class)).or_else(|| self.get(key))
    }
}

/// Along the order of a way's nodes, or against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];
}

fn is_heavy(profile: &Profile) -> bool {
    profile.weight > HEAVY_GOODS_WEIGHT
}

/// The classes of vehicle that hold the truck, narrowest first. Mappers use `motorcar` for all that has four wheels.
fn vehicle_classes(profile: &Profile) -> [&'static str; 4] {
    [if is_heavy(profile) { "hgv" } else { "goods" }, "motorcar", "motor_vehicle", "vehicle"]
}
