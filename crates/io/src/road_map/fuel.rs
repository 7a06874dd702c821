//! The fuel that each kind of road takes.

use std::collections::{BTreeMap, BTreeSet};

use agrinet_roads::RoadKind;

use super::keys::OTHER;
use super::{RoadMap, Settings};
use crate::Error;
use crate::document::Node;
use crate::error::{Notes, quoted};
use crate::location::Locate;

/// Litres per unit of distance, for the kinds that have a class.
pub(super) struct FuelByKind(BTreeMap<RoadKind, f64>);

impl FuelByKind {
    /// `None` without `roads`, or if its tables alone are to give the classes.
    ///
    /// A kind has the class that `kinds` gives it, or else the class of its own name, or else that of `other`.
    pub(super) fn new(roads: &Node, settings: &Settings, notes: &mut Notes) -> Option<Self> {
        let classes = roads.get("classes");
        let is_named_by_kind = classes.entries().iter().any(|(name, _)| RoadKind::from_name(name).is_some());
        let has_tables = ["tables", "rates"].iter().any(|key| !roads.get(key).items().is_empty());
        if *roads == Node::Null || has_tables && settings.kinds == Node::Null && !is_named_by_kind {
            return None;
        }
        for (kind, class) in settings.kinds.entries() {
            if let Some(class) = class.text().filter(|class| *classes.get(class) == Node::Null) {
                let at = settings.file.as_str().location().at_key(&format!("roads.kinds.{kind}"));
                notes.fault(at, format_args!("unknown road class {}", quoted(class)));
            }
        }
        let rate_of = |name: &str| classes.get(settings.kinds.get(name).text().unwrap_or(name)).number();
        let rate = |&kind: &RoadKind| {
            // On a ferry the engine is off.
            let otherwise = if kind == RoadKind::Ferry { Some(0.0) } else { rate_of(OTHER) };
            // The model refuses a negative rate by its key.
            Some((kind, rate_of(kind.name()).or(otherwise)?.max(0.0)))
        };
        Some(Self(RoadKind::ALL.iter().filter_map(rate).collect()))
    }

    pub(super) fn require_every_kind(&self, map: &RoadMap, settings: &Settings) -> Result<(), Error> {
        if self.0.len() == RoadKind::ALL.len() {
            return Ok(());
        }
        let kinds = map.network.roads().map(|road| road.kind);
        let missing: BTreeSet<RoadKind> = kinds.filter(|kind| !self.0.contains_key(kind)).collect();
        if missing.is_empty() {
            return Ok(());
        }
        let names: Vec<&str> = missing.into_iter().map(RoadKind::name).collect();
        let why = format_args!(
            "the map has kinds of road without a class: `{}`; give each its class here, or all at once as `{OTHER}`",
            names.join("`, `")
        );
        Err(Error::at(settings.file.as_str().location().at_key("roads.kinds"), why))
    }

    pub(super) fn rate(&self, kind: RoadKind) -> f64 {
        self.0.get(&kind).copied().unwrap_or(0.0)
    }
}
