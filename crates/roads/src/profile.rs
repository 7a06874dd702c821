//! The truck: how fast it drives where, and what stops it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Error, RoadKind, Surface};

/// The range of a speed in km/h. The least keeps any route's time within what a cost can hold.
pub(crate) const SLOWEST: f64 = 1.0;
const FASTEST: f64 = 200.0;

/// A truck. The default is a small one of 7.5 t. Speeds are in km/h, and are averages with bends and junctions.
///
/// A road is driven at the least of the speed of its kind, that of its surface, 80% of its speed limit, and
/// `max_speed`. On a public road, a high limit raises the kind's default speed to at most twice as much.
///
/// ```
/// use agrinet_roads::{Profile, RoadKind};
///
/// let mut profile = Profile::new();
/// profile.weight = 18.0;
/// profile.speeds.insert(RoadKind::Track, 0.0);
/// assert_eq!(profile.speed(RoadKind::Primary), 60.0);
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Profile {
    /// The speeds that differ from the defaults, by kind of road. 0 closes the kind.
    pub speeds: BTreeMap<RoadKind, f64>,
    /// The top speeds that differ from the defaults, by surface. 0 closes the surface.
    pub surfaces: BTreeMap<Surface, f64>,
    /// The top speed on any road; 80.
    pub max_speed: f64,
    /// The laden weight in tonnes; 7.5. Above 3.5 the signs for heavy goods vehicles apply.
    pub weight: f64,
    /// The height in metres; 3.
    pub height: f64,
    /// The width in metres; 2.3.
    pub width: f64,
    /// Whether private roads and gates are open; false.
    pub private: bool,
    /// The top speed where only local traffic is allowed, which keeps through traffic off; 10. 0 closes such roads.
    pub local_speed: f64,
    /// The speed on the straight line between a place and its road; 10.
    pub offroad_speed: f64,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            speeds: BTreeMap::new(),
            surfaces: BTreeMap::new(),
            max_speed: 80.0,
            weight: 7.5,
            height: 3.0,
            width: 2.3,
            private: false,
            local_speed: 10.0,
            offroad_speed: 10.0,
        }
    }
}

impl Profile {
    /// A small truck.
    pub fn new() -> Self {
        Self::default()
    }

    /// The speed on a kind of road: the one in `speeds`, or the default.
    pub fn speed(&self, kind: RoadKind) -> f64 {
        let default = match kind {
            RoadKind::Motorway => 80.0,
            RoadKind::Trunk => 70.0,
            RoadKind::Primary => 60.0,
            RoadKind::Secondary => 50.0,
            RoadKind::Tertiary => 40.0,
            RoadKind::Unclassified | RoadKind::Residential => 25.0,
            RoadKind::Service => 15.0,
            RoadKind::LivingStreet | RoadKind::Ferry => 10.0,
            RoadKind::Track => 8.0,
        };
        self.speeds.get(&kind).copied().unwrap_or(default)
    }

    /// The top speed on a surface: the one in `surfaces`, or the default.
    pub fn surface_speed(&self, surface: Surface) -> f64 {
        let default = match surface {
            Surface::Paved => FASTEST,
            Surface::Compacted => 40.0,
            Surface::Cobbles | Surface::Gravel => 30.0,
            Surface::Dirt => 15.0,
            Surface::Mud => 5.0,
        };
        self.surfaces.get(&surface).copied().unwrap_or(default)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let by_kind = self.speeds.iter().map(|(kind, &speed)| (format!("speeds.{}", kind.name()), speed));
        let by_surface = self.surfaces.iter().map(|(surface, &speed)| (format!("surfaces.{}", surface.name()), speed));
        for (key, speed) in by_kind.chain(by_surface).chain([("local_speed".to_owned(), self.local_speed)]) {
            if speed != 0.0 && !(SLOWEST..=FASTEST).contains(&speed) {
                let flaw = format!("must be from {SLOWEST} to {FASTEST} km/h, or 0 to close such roads, not {speed}");
                return Err(Error::BadSetting { key, flaw });
            }
        }
        require_range("max_speed", self.max_speed, SLOWEST..=FASTEST, "km/h")?;
        // The upper ends catch kilograms and centimetres.
        require_range("weight", self.weight, 0.1..=200.0, "t")?;
        require_range("height", self.height, 0.1..=10.0, "m")?;
        require_range("width", self.width, 0.1..=10.0, "m")?;
        require_range("offroad_speed", self.offroad_speed, SLOWEST..=FASTEST, "km/h")
    }
}

pub(crate) fn require_range(
    key: &str,
    value: f64,
    range: std::ops::RangeInclusive<f64>,
    unit: &str,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    let flaw = format!("must be from {} to {} {unit}, not {value}", range.start(), range.end());
    Err(Error::BadSetting { key: key.to_owned(), flaw })
}
