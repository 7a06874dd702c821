//! Whether a way is a road, and how fast the truck drives it in each direction.

use super::access::{Access, access_by_size, signed_access};
use super::{Direction, Tags, is_heavy, quantities};
use crate::profile::SLOWEST;
use crate::{Profile, RoadKind, Surface};

/// Slip roads bend and merge, so they are driven at this share of their road's speed.
const LINK_SHARE: f64 = 0.6;
/// The share of a speed limit that traffic averages, with its junctions and bends.
const LIMIT_SHARE: f64 = 0.8;
/// A lane under a country's general limit is still a lane, so a limit raises a speed by at most this factor.
const MOST_RAISE: f64 = 2.0;

/// How the truck drives a way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Driving {
    pub(crate) kind: RoadKind,
    /// In km/h, by [`Direction`]; `None` where it may not drive.
    pub(crate) speeds: [Option<f64>; 2],
    /// A ferry's time for the whole way, which overrides its speed.
    pub(crate) crossing_minutes: Option<f64>,
}

/// `None` for a way that is no road, or is closed in both directions.
pub(crate) fn driving(tags: Tags<'_>, profile: &Profile) -> Option<Driving> {
    let (kind, share) = kind_and_share(tags, profile)?;
    if is_unusable(tags) {
        return None;
    }
    let top_speed = match kind {
        RoadKind::Ferry => f64::INFINITY,
        _ => profile.surface_speed(surface(tags)).min(profile.max_speed),
    };
    let speeds = Direction::BOTH.map(|direction| {
        let signed = signed_access(tags, direction, profile).unwrap_or(Access::Open);
        let top_speed = match signed.min(access_by_size(tags, direction, profile)) {
            Access::Closed => return None,
            Access::Local => top_speed.min(profile.local_speed),
            Access::Open => top_speed,
        };
        let speed = top_speed.min(road_speed(kind, share, speed_limit(tags, direction, profile), profile));
        (speed > 0.0 && runs_towards(tags, direction, profile)).then_some(speed.max(SLOWEST))
    });
    let crossing_minutes = tags.get("duration").filter(|_| kind == RoadKind::Ferry).and_then(quantities::minutes);
    speeds.iter().any(Option::is_some).then_some(Driving { kind, speeds, crossing_minutes })
}

/// The speed that a road's kind and its limit allow.
///
/// A default speed is a guess for a road without a sign, and mappers tag the limit on the better roads, so a high limit
/// raises it. A speed that the profile sets is never raised.
fn road_speed(kind: RoadKind, share: f64, limit: Option<f64>, profile: &Profile) -> f64 {
    let speed = profile.speed(kind) * share;
    let Some(limit) = limit else { return speed };
    let is_guess = kind <= RoadKind::Residential && !profile.speeds.contains_key(&kind);
    let most = if is_guess { speed * MOST_RAISE } else { speed };
    most.min(limit * LIMIT_SHARE)
}

/// The kind, and the share of its speed at which this way is driven.
fn kind_and_share(tags: Tags<'_>, profile: &Profile) -> Option<(RoadKind, f64)> {
    if matches!(tags.get("route"), Some("ferry" | "shuttle_train")) {
        return takes_vehicles(tags, profile).then_some((RoadKind::Ferry, 1.0));
    }
    match tags.get("highway")? {
        "road" => Some((RoadKind::Unclassified, 1.0)),
        "track" => Some((RoadKind::Track, track_share(tags))),
        "ferry" => None,
        highway => match highway.strip_suffix("_link") {
            Some(road) => Some((RoadKind::from_name(road)?, LINK_SHARE)),
            None => Some((RoadKind::from_name(highway)?, 1.0)),
        },
    }
}

/// A ferry that names walkers or cyclists, and says nothing of vehicles, is taken to carry none.
fn takes_vehicles(tags: Tags<'_>, profile: &Profile) -> bool {
    let is_for_people = ["foot", "bicycle"].into_iter().any(|key| matches!(tags.get(key), Some("yes" | "designated")));
    !is_for_people || signed_access(tags, Direction::Forward, profile).is_some()
}

/// Tracks run from solid (`grade1`) to soft (`grade5`).
fn track_share(tags: Tags<'_>) -> f64 {
    match tags.get("tracktype") {
        Some("grade3") => 0.8,
        Some("grade4") => 0.6,
        Some("grade5") => 0.5,
        _ => 1.0,
    }
}

fn is_unusable(tags: Tags<'_>) -> bool {
    ["area", "impassable", "disused", "abandoned"].into_iter().any(|key| tags.get(key) == Some("yes"))
        || matches!(tags.get("smoothness"), Some("impassable" | "very_horrible"))
        || tags.get("service") == Some("emergency_access")
}

fn surface(tags: Tags<'_>) -> Surface {
    // Of `gravel;grass` or `cobblestone:flattened`, the first word.
    match tags.get("surface").and_then(|value| value.split([';', ':', '/']).next()) {
        Some("sett" | "cobblestone" | "unhewn_cobblestone" | "paving_stones" | "bricks" | "grass_paver") => {
            Surface::Cobbles
        }
        Some("compacted" | "fine_gravel") => Surface::Compacted,
        Some("gravel" | "unpaved" | "pebblestone" | "rock" | "laterite" | "shells") => Surface::Gravel,
        Some("dirt" | "earth" | "ground" | "soil" | "grass" | "clay") => Surface::Dirt,
        Some("mud" | "sand" | "snow" | "ice") => Surface::Mud,
        _ => Surface::Paved,
    }
}

fn speed_limit(tags: Tags<'_>, direction: Direction, profile: &Profile) -> Option<f64> {
    let limit = |key| tags.get_towards(key, direction).and_then(quantities::speed);
    let for_heavy = limit("maxspeed:hgv").filter(|_| is_heavy(profile));
    limit("maxspeed").into_iter().chain(for_heavy).min_by(f64::total_cmp)
}

fn runs_towards(tags: Tags<'_>, direction: Direction, profile: &Profile) -> bool {
    match tags.get_for_truck("oneway", profile) {
        Some("yes" | "true" | "1") => direction == Direction::Forward,
        Some("-1" | "reverse") => direction == Direction::Backward,
        Some("no" | "false" | "0" | "alternating") => true,
        // It changes with the hour, so no plan can count on it.
        Some("reversible") => false,
        _ => {
            let is_implied = matches!(tags.get("junction"), Some("roundabout" | "circular"))
                || tags.get("highway") == Some("motorway");
            !is_implied || direction == Direction::Forward
        }
    }
}
