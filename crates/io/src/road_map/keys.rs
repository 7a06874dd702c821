//! The keys of a problem file that describe a map and its truck. The reader uses them up, and the model sees none.

use agrinet_roads::{RoadKind, Surface};

use crate::document::keys::Shape::{self, Flag, Number, Object, Text};
use crate::document::keys::{Key, key};

/// In `roads.kinds` and `roads.classes`, every kind of road that is not named.
pub(super) const OTHER: &str = "other";

const KIND_COUNT: usize = RoadKind::ALL.len();

/// A key for each kind of road, and `other` for the rest of the array.
const fn by_kind<const COUNT: usize>(shape: Shape, about: &'static str) -> [Key; COUNT] {
    let mut keys = [key(OTHER, shape, "The class of every other kind."); COUNT];
    let mut index = 0;
    while index < KIND_COUNT {
        keys[index] = key(RoadKind::ALL[index].name(), shape, about);
        index += 1;
    }
    keys
}

const SPEEDS: [Key; KIND_COUNT] = by_kind(Number, "In km/h; 0 closes this kind of road.");
const CLASSES: [Key; KIND_COUNT + 1] = by_kind(Text, "The class of this kind of road.");
const SURFACES: [Key; Surface::ALL.len()] = {
    let mut keys = [key("", Number, ""); Surface::ALL.len()];
    let mut index = 0;
    while index < keys.len() {
        keys[index] = key(Surface::ALL[index].name(), Number, "The top speed in km/h; 0 closes this surface.");
        index += 1;
    }
    keys
};

pub(crate) const MAP: Key =
    key("map", Text, "An OpenStreetMap extract (.osm.pbf, .osm or .osm.gz), relative to the problem file.")
        .or("osm|pbf|road map")
        .for_reader();

pub(crate) const PROFILE: Key = key(
    "profile",
    Object(&[
        key("speeds", Object(&SPEEDS), "The speed on each kind of road."),
        key("surfaces", Object(&SURFACES), "The top speed on each surface."),
        key("max_speed", Number, "The top speed on any road, in km/h; 80 by default."),
        key("weight", Number, "The laden weight in tonnes; 7.5 by default."),
        key("height", Number, "In metres; 3 by default."),
        key("width", Number, "In metres; 2.3 by default."),
        key("private", Flag, "Whether private roads and gates are open."),
        key("local_speed", Number, "The top speed where only local traffic is allowed; 10 by default, 0 closes them."),
        key("offroad_speed", Number, "The speed between a place and its road; 10 by default."),
    ]),
    "The truck that drives on the map.",
)
.or("truck|vehicle")
.for_reader();

pub(crate) const MARGIN: Key =
    key("margin", Number, "The km beyond the places that are read from the map; at least 10 by default.").for_reader();

pub(crate) const MAX_OFFROAD: Key =
    key("max_offroad", Number, "The km that a place may lie from a road without a warning; 0.5 by default.")
        .for_reader();

pub(crate) const KINDS: Key =
    key("kinds", Object(&CLASSES), "With a map, the class of each kind of road.").for_reader();

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_profile_has_the_keys_of_its_struct() {
        let Object(keys) = PROFILE.shape else { panic!("a profile is an object") };
        let mut names: Vec<&str> = keys.iter().map(|key| key.name).collect();
        names.sort_unstable();
        let profile = serde_json::to_value(agrinet_roads::Profile::new()).unwrap();
        let mut fields: Vec<&String> = profile.as_object().unwrap().keys().collect();
        fields.sort_unstable();
        assert_eq!(names, fields);
    }
}
