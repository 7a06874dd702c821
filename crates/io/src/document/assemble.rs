//! From a problem file and the spreadsheets that it names to one problem, in one frame and one set of units.

use std::path::{Path, PathBuf};

use agrinet_model::clustering::ClusteringBuilder;
use agrinet_model::location_routing::LocationRoutingBuilder;
use agrinet_model::plant_siting::PlantSitingBuilder;
use agrinet_model::storage_network::StorageNetworkBuilder;
use agrinet_model::{Distance, Invalid, Kind, KindView, Problem, Rounding, TravelMatrix, Units, Unlisted};
use serde::Deserialize;

use super::conform::Conformer;
use super::overrides::{self, Override};
use super::{Node, keys, parse};
use crate::distances::{self, Coverage};
use crate::error::{Notes, quoted, some_of};
use crate::geo::frames::{self, Frame, List, Setting};
use crate::geo::strays;
use crate::location::Locate;
use crate::problem_file::require_known_format;
use crate::reading::{FileReading, SeasonReading};
use crate::road_map::{self, MapWork, Measured, RoadMap, Settings};
use crate::units::{Ledger, Quantity};
use crate::{Error, Format};

/// A problem in JSON or TOML.
pub(crate) struct Document<'a> {
    pub(crate) text: &'a str,
    pub(crate) format: Format,
    pub(crate) file: &'a str,
    /// Where its spreadsheets are looked for, if it may name any.
    pub(crate) folder: Option<&'a Path>,
    /// Replaces its own.
    pub(crate) rounding: Option<Rounding>,
    /// Likewise.
    pub(crate) map: Option<&'a Path>,
    pub(crate) map_work: &'a MapWork,
    pub(crate) overrides: &'a [Override],
}

pub(crate) struct Assembly {
    pub(crate) problem: Problem,
    /// The spreadsheets and the map.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) files: Vec<FileReading>,
    /// The rule for distances, in words.
    pub(crate) distances: String,
    pub(crate) map: Option<RoadMap>,
}

impl Document<'_> {
    pub(crate) fn assemble(&self, notes: &mut Notes) -> Result<Assembly, Error> {
        let before = notes.clone();
        let (assembly, mixes_units) = self.attempt(None, notes)?;
        if !mixes_units {
            return Ok(assembly);
        }
        // A table in metres may stay so if it gives every pair, which is known only once the problem is built.
        drop(assembly);
        *notes = before;
        self.attempt(Some("km"), notes).map(|attempt| attempt.0)
    }

    /// Also says whether great circles in km ended up beside distances in another unit.
    fn attempt(&self, distance_unit: Option<&str>, notes: &mut Notes) -> Result<(Assembly, bool), Error> {
        let file = self.file;
        let mut root =
            if self.format == Format::Json { parse::json(self.text, file)? } else { parse::toml(self.text, file)? };
        overrides::set_keys(self.overrides, &mut root, file)?;
        require_known_format(&root, file)?;
        let kind = root.get("problem").text().and_then(Kind::from_name);
        let mut conformer = Conformer::new(file, self.folder, kind, notes);
        let Some(kind) = kind else {
            // Without the kind, the other keys cannot be judged.
            let mut header = Node::Map(root.entries().iter().filter(|entry| entry.0 == "problem").cloned().collect());
            conformer.object(
                if matches!(root, Node::Map(_)) { &mut header } else { &mut root },
                &keys::PROBLEM[2..3],
                "",
            );
            return Err(notes.finish().err().unwrap_or_else(|| Error::at(file, "names no known problem")));
        };
        conformer.carriers = carriers(&root);
        conformer.survey.ledger = Ledger::new(root.get("units"));
        let has_map = self.map.is_some() || *root.get("distance").get("map") != Node::Null;
        if let Some(unit) = distance_unit.or(has_map.then_some("km")) {
            conformer.survey.ledger.assume(Quantity::Distance, unit);
        }
        let tables = root.get("distance").get("tables");
        conformer.survey.needs_positions = has_map || *tables == Node::Null || *tables == Node::List(Vec::new());
        if let Node::Map(entries) = &mut root {
            // The seasons head the supplies' columns, and where the problem names no units, the supplies set them.
            entries.sort_by_key(|entry| (entry.0 != "seasons", entry.0 != "sources"));
        }
        conformer.object(&mut root, keys::PROBLEM, "");
        overrides::set_records(self.overrides, &mut root, file, &mut conformer);
        self.doubt_weights(root.get("seasons").items(), conformer.survey.notes);
        if let Some(rounding) = self.rounding {
            root.entry("distance").set("rounding", rounding.name().into());
        }
        let foreign_unit = self.settle(&mut root, &mut conformer);
        let own = self.account(&root, kind, &conformer);
        let settings = Settings::take_from(&mut root, file, self.folder, self.map, conformer.survey.notes);
        let rule = rule(&root);
        let names_unlisted = *root.get("distance").get("unlisted") != Node::Null;

        let measured = settings.as_ref().map(|settings| self.measure(kind, &root, settings, &mut conformer));
        let (map, matrices) = measured.transpose()?.flatten().map(|found| (found.map, found.matrices)).unzip();
        let problem = self.build(kind, root, matrices.unwrap_or_default(), &mut conformer)?;
        let paths = conformer.files.into_iter().chain(settings.map(|settings| settings.path)).collect();
        let files =
            std::iter::once(own).chain(conformer.survey.files).chain(map.iter().map(RoadMap::account)).collect();
        notes.finish()?;
        let problem = problem.ok_or_else(|| Error::at(file, "holds no problem"))?;

        let network = problem.network();
        let mut coverage = Coverage::of(&problem);
        if map.is_some() {
            coverage.warn(network, &Distance::new(), true, file, notes);
            strays::warn_in_network(network, file, notes);
            let distances = coverage.describe_with_map(network);
            return Ok((Assembly { problem, paths, files, distances, map }, false));
        }
        let uses_great_circles =
            coverage.missing() > 0 && rule.unlisted == Unlisted::Positions && distances::is_on_earth(network);
        if let Some(unit) = network.units().distance.as_ref().filter(|unit| Units::known_length(unit).is_none())
            && uses_great_circles
            && rule.scale == 1.0
        {
            let why = format_args!(
                "{} is no length that is known, so great circles stay in km; `scale` can convert them",
                quoted(unit)
            );
            notes.warn(format_args!("{file}: units.distance"), why);
        }
        coverage.warn(network, &rule, names_unlisted, file, notes);
        strays::warn_in_network(network, file, notes);
        let distances = coverage.describe(network, &rule);
        let mixes_units =
            uses_great_circles && foreign_unit.is_some_and(|kilometres| !converts(rule.scale, kilometres));
        Ok((Assembly { problem, paths, files, distances, map }, mixes_units))
    }

    /// A weight of 2 looks like "twice the others", but those without one count only 1 / the number of seasons.
    fn doubt_weights(&self, seasons: &[Node], notes: &mut Notes) {
        let bare: Vec<&Node> = seasons.iter().filter(|season| *season.get("weight") == Node::Null).collect();
        if !bare.is_empty() && bare.len() < seasons.len() {
            let ids = some_of(bare.iter().filter_map(|season| season.get("id").text()).map(quoted), 8);
            let why = format_args!(
                "only some seasons have a `weight`, so the others get 1/{} each: {ids}; give every season its own",
                seasons.len()
            );
            notes.warn(format_args!("{}: seasons", self.file), why);
        }
    }

    /// `None` if the problem has faults, which are then among the notes.
    fn build(
        &self,
        kind: Kind,
        root: Node,
        matrices: Vec<TravelMatrix>,
        conformer: &mut Conformer<'_>,
    ) -> Result<Option<Problem>, Error> {
        if conformer.is_broken {
            return Ok(None);
        }
        let built = build(kind, root, matrices).map_err(|why| Error::at(self.file, why))?;
        Ok(built.map_err(|invalid| conformer.relay(&invalid)).ok())
    }

    /// Measures the problem's pairs on its map, once a draft without the map has shown that it is otherwise sound.
    fn measure(
        &self,
        kind: Kind,
        root: &Node,
        settings: &Settings,
        conformer: &mut Conformer<'_>,
    ) -> Result<Option<Measured>, Error> {
        let draft = self.build(kind, without_map(root), Vec::new(), conformer)?;
        let notes = &mut *conformer.survey.notes;
        notes.finish()?;
        draft.map_or(Ok(None), |draft| road_map::measure(&draft, root.get("roads"), settings, self.map_work, notes))
    }

    /// Brings the lists into one frame, and writes the units that the spreadsheets set into the problem. A unit of
    /// distance other than the km of great circles is not written, but returned as its size in km.
    fn settle(&self, root: &mut Node, conformer: &mut Conformer<'_>) -> Option<f64> {
        let survey = &mut conformer.survey;
        let Node::Map(entries) = root else { return None };
        let mut lists = Vec::new();
        for (name, node) in entries.iter_mut().filter(|entry| keys::place_lists().any(|list| list == entry.0)) {
            let inline = || Frame { file: self.file.location().at_key(name), is_inline: true, ..Frame::default() };
            if let Node::List(records) = node {
                lists.push(List { frame: conformer.frames.get(name).cloned().unwrap_or_else(inline), records });
            }
        }
        let setting = Setting {
            needs_positions: survey.needs_positions,
            names_distance_unit: survey.ledger.unit(Quantity::Distance).is_some(),
        };
        let faults = survey.notes.count_faults();
        let projected_unit = frames::settle(&mut lists, setting, survey.notes);
        conformer.is_broken |= survey.notes.count_faults() > faults;
        let is_on_earth =
            lists.iter().flat_map(|list| list.records.iter()).any(|record| record.get("lat").number().is_some());

        if let Some(unit) = projected_unit {
            root.entry("units").set("distance", unit.into());
        }
        let mut foreign_unit = None;
        for quantity in Quantity::ALL.into_iter().filter(|&quantity| !survey.ledger.is_declared(quantity)) {
            match survey.ledger.unit(quantity) {
                Some(unit) if quantity == Quantity::Distance && is_on_earth && !quantity.is_usual(unit) => {
                    foreign_unit = Some(unit.size / 1e3)
                }
                Some(unit) => root.entry("units").set(quantity.key(), unit.name.as_str().into()),
                None => {}
            }
        }
        foreign_unit
    }

    /// The account of the problem file itself, with the lists that stand in it.
    fn account(&self, root: &Node, kind: Kind, conformer: &Conformer<'_>) -> FileReading {
        let is_inline = |list: &&str| !conformer.frames.contains_key(*list) && matches!(root.get(list), Node::List(_));
        let supplies = root.get("sources").items().iter().filter_map(|source| source.get("supply").number());
        let season =
            |season: &Node| Some(SeasonReading::new(season.get("id").text()?, None, root.get("sources").items()));
        let seasons = root.get("seasons").items().iter().filter(|_| is_inline(&"sources"));
        let seasons: Vec<SeasonReading> = seasons.filter_map(season).collect();
        let has_one_supply = is_inline(&"sources") && seasons.is_empty();
        FileReading {
            name: self.file.to_owned(),
            layout: format!("a {kind} problem in {}", self.format.name().to_uppercase()),
            counts: keys::place_lists()
                .filter(is_inline)
                .map(|list| (root.get(list).items().len(), list.to_owned()))
                .collect(),
            totals: Vec::from_iter(has_one_supply.then(|| ("supply", supplies.sum::<f64>() + 0.0))),
            seasons,
            remarks: self.overrides.iter().map(|own| format!("for this run, {own}")).collect(),
            ..FileReading::default()
        }
    }
}

fn carriers(root: &Node) -> keys::Carriers {
    if *root.get("vehicles") != Node::Null {
        keys::Carriers::Vehicles
    } else if root.get("transport").text() == Some("star") {
        keys::Carriers::Sources
    } else {
        keys::Carriers::Fleet
    }
}

/// The problem less what is whole only with its map: the fuel, and the travel times, for which any speed stands in.
fn without_map(root: &Node) -> Node {
    let mut draft = root.clone();
    draft.remove("roads");
    draft.set("time", Node::map([("speed", 1.0.into())]));
    if *root.get("roads") != Node::Null
        && *root.get("vehicles") != Node::Null
        && let Node::List(vehicles) = draft.entry("vehicles")
    {
        vehicles.iter_mut().for_each(|vehicle| vehicle.remove("fuel_factor"));
    }
    draft
}

/// Whether `scale` looks chosen to take great circles to a unit of this many km, beside allowing for winding roads.
fn converts(scale: f64, kilometres: f64) -> bool {
    const WINDING: f64 = 1.2;
    (scale * kilometres / WINDING).ln().abs() < (scale / WINDING).ln().abs()
}

/// The problem's `distance`, without its tables.
fn rule(root: &Node) -> Distance {
    let own = root.get("distance").entries().iter().filter(|entry| entry.0 != "tables");
    Distance::deserialize(Node::Map(own.cloned().collect())).unwrap_or_default()
}

fn build(
    kind: Kind,
    mut root: Node,
    matrices: Vec<TravelMatrix>,
) -> Result<Result<Problem, Invalid>, serde::de::value::Error> {
    for key in keys::HEADER {
        root.remove(key.name);
    }
    Ok(match kind.view() {
        KindView::Clustering => ClusteringBuilder::deserialize(root)?.matrices(matrices).build().map(Problem::from),
        KindView::LocationRouting => {
            LocationRoutingBuilder::deserialize(root)?.matrices(matrices).build().map(Problem::from)
        }
        KindView::StorageNetwork => {
            StorageNetworkBuilder::deserialize(root)?.matrices(matrices).build().map(Problem::from)
        }
        KindView::PlantSiting => PlantSitingBuilder::deserialize(root)?.matrices(matrices).build().map(Problem::from),
    })
}
