//! Who may pass: access tags, limits of size, and barriers.

use super::{Direction, Tags, is_heavy, quantities, vehicle_classes};
use crate::Profile;

/// From the least open to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    Closed,
    /// For those with business there, as a truck that collects a crop has.
    Local,
    Open,
}

/// What the access tags say of the truck, if anything.
pub(super) fn signed_access(tags: Tags<'_>, direction: Direction, profile: &Profile) -> Option<Access> {
    let meaning = |value: &str| match value.trim() {
        "yes" | "designated" | "permissive" | "official" | "public" => Some(Access::Open),
        "destination" | "delivery" | "customers" | "agricultural" | "forestry" | "local" | "discouraged" => {
            Some(Access::Local)
        }
        "private" | "permit" | "residents" if profile.private => Some(Access::Local),
        "private" | "permit" | "residents" | "no" | "emergency" | "military" | "psv" | "bus" | "restricted" => {
            Some(Access::Closed)
        }
        _ => None,
    };
    let mut keys = vehicle_classes(profile).into_iter().chain(["access"]);
    keys.find_map(|key| tags.get_towards(key, direction)?.split(';').filter_map(meaning).max())
}

/// What the limits of weight, height and width leave to the truck.
pub(super) fn access_by_size(tags: Tags<'_>, direction: Direction, profile: &Profile) -> Access {
    let by_limit = |key: &str, size: f64, read: fn(&str) -> Option<f64>| {
        if tags.get_towards(key, direction).and_then(read).is_none_or(|limit| size <= limit) {
            Access::Open
        } else if exempts_local_traffic(tags, key) {
            Access::Local
        } else {
            Access::Closed
        }
    };
    let mut access = Access::Open;
    for key in ["maxweight", "maxweightrating"] {
        access = access.min(by_limit(key, profile.weight, quantities::tonnes));
    }
    for key in ["maxweight:hgv", "maxweightrating:hgv"].into_iter().filter(|_| is_heavy(profile)) {
        access = access.min(by_limit(key, profile.weight, quantities::tonnes));
    }
    for key in ["maxheight", "maxheight:physical"] {
        access = access.min(by_limit(key, profile.height, quantities::metres));
    }
    for key in ["maxwidth", "maxwidth:physical"] {
        access = access.min(by_limit(key, profile.width, quantities::metres));
    }
    access
}

/// As in `maxweight:conditional = none @ destination`, or the older `maxweight:destination = none`.
fn exempts_local_traffic(tags: Tags<'_>, key: &str) -> bool {
    let lifted_for = tags.get_with(key, "conditional").and_then(|rule| rule.strip_prefix("none"));
    ["destination", "delivery", "agricultural"].into_iter().any(|purpose| {
        tags.get_with(key, purpose) == Some("none") || lifted_for.is_some_and(|purposes| purposes.contains(purpose))
    })
}

/// Whether a node stops the truck.
pub(crate) fn blocks_passage(tags: Tags<'_>, profile: &Profile) -> bool {
    if access_by_size(tags, Direction::Forward, profile) == Access::Closed {
        return true;
    }
    let Some(barrier) = tags.get("barrier") else { return false };
    if tags.get("locked") == Some("yes") && !profile.private {
        return true;
    }
    if let Some(access) = signed_access(tags, Direction::Forward, profile) {
        // Leave to enter private land moves no bollard.
        let is_leave_only = tags.get("access") == Some("private") && access == Access::Local;
        return access == Access::Closed || is_leave_only && !is_passable(barrier, tags);
    }
    !is_passable(barrier, tags)
}

/// Whether a barrier without access tags opens or can be driven over. One that is not known here does neither.
fn is_passable(barrier: &str, tags: Tags<'_>) -> bool {
    match barrier {
        "gate" | "lift_gate" | "swing_gate" | "sliding_gate" | "sliding_beam" | "hampshire_gate" | "bump_gate"
        | "cattle_grid" | "toll_booth" | "border_control" | "checkpoint" | "entrance" | "sally_port" | "arch"
        | "height_restrictor" | "no" => true,
        "kerb" => tags.get("kerb") != Some("raised"),
        _ => false,
    }
}
