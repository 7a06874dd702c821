//! What a problem file says of its map.

use std::path::{Path, PathBuf};

use agrinet_roads::Profile;
use serde::Deserialize;

use super::keys::{KINDS, MAP, MARGIN, MAX_OFFROAD, PROFILE};
use crate::document::Node;
use crate::error::Notes;
use crate::location::Locate;

/// A farm's middle is often some hundred metres from its lane. Beyond this many km, a road or a position is in doubt.
const DEFAULT_MAX_OFFROAD: f64 = 0.5;

pub(crate) struct Settings {
    /// The problem or the list of places, for messages.
    pub(super) file: String,
    pub(crate) path: PathBuf,
    pub(super) profile: Profile,
    pub(super) margin: Option<f64>,
    pub(super) max_offroad: f64,
    /// `roads.kinds`, or null.
    pub(super) kinds: Node,
}

/// Takes a key out of one of the root's objects.
fn take(root: &mut Node, object: &str, key: &str) -> Node {
    if *root.get(object).get(key) == Node::Null {
        return Node::Null;
    }
    let value = std::mem::take(root.entry(object).entry(key));
    root.entry(object).remove(key);
    value
}

impl Settings {
    /// The defaults.
    pub(crate) fn new(file: &str, path: PathBuf) -> Self {
        let max_offroad = DEFAULT_MAX_OFFROAD;
        Self { file: file.to_owned(), path, profile: Profile::new(), margin: None, max_offroad, kinds: Node::Null }
    }

    /// Takes the keys of the map out of a problem whose keys have been checked. `replacement` overrides its map.
    pub(crate) fn take_from(
        root: &mut Node,
        file: &str,
        folder: Option<&Path>,
        replacement: Option<&Path>,
        notes: &mut Notes,
    ) -> Option<Self> {
        let at = |key: &str| file.location().at_key(key);
        let [map, profile, margin, max_offroad] =
            [MAP, PROFILE, MARGIN, MAX_OFFROAD].map(|key| take(root, "distance", key.name));
        let kinds = take(root, "roads", KINDS.name);
        let path = match (replacement, map.text(), folder) {
            (Some(path), ..) => path.to_owned(),
            (None, Some(name), Some(folder)) => folder.join(name),
            (None, Some(_), None) => {
                notes.fault(at("distance.map"), "only a problem that is read from a file can name a map");
                return None;
            }
            (None, None, _) => {
                let given = [
                    ("distance.profile", profile),
                    ("distance.margin", margin),
                    ("distance.max_offroad", max_offroad),
                    ("roads.kinds", kinds),
                ];
                for (key, _) in given.iter().filter(|(_, value)| *value != Node::Null) {
                    notes.fault(at(key), "needs a road map, as in `map = \"district.osm.pbf\"` under `distance`");
                }
                return None;
            }
        };
        let mut settings = Self { margin: margin.number(), kinds, ..Self::new(file, path) };
        match max_offroad.number() {
            Some(limit) if limit < 0.0 => notes.fault(at("distance.max_offroad"), format_args!("{limit} is negative")),
            limit => settings.max_offroad = limit.unwrap_or(DEFAULT_MAX_OFFROAD),
        }
        if profile != Node::Null {
            match Profile::deserialize(profile) {
                Ok(profile) => settings.profile = profile,
                Err(why) => notes.fault(at("distance.profile"), why),
            }
        }
        settings.check_other_rules(root, notes);
        Some(settings)
    }

    /// The keys that a map leaves without effect, or contradicts.
    fn check_other_rules(&self, root: &Node, notes: &mut Notes) {
        let distance = root.get("distance");
        let is_scaled = distance.get("scale").number().is_some_and(|scale| scale != 1.0);
        let is_rounded = distance.get("rounding").text().is_some_and(|rounding| rounding != "none");
        for (key, is_set, what) in [
            ("distance.scale", is_scaled, "distances"),
            ("distance.rounding", is_rounded, "distances"),
            ("time.speed", *root.get("time").get("speed") != Node::Null, "times, by `distance.profile`"),
        ] {
            if is_set {
                notes.warn(format_args!("{}: {key}", self.file), format_args!("is not used: the map gives the {what}"));
            }
        }
        if distance.get("unlisted").text() == Some("no-road") {
            let why = "`no-road` cannot go with a map, which gives the pairs that the tables leave out";
            notes.fault(self.file.as_str().location().at_key("distance.unlisted"), why);
        }
    }
}
