//! Reading and writing problems.

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use agrinet_model::{Plan, Problem, Rounding};

use crate::document::assemble::{Assembly, Document};
use crate::document::overrides::Override;
use crate::document::{Node, print};
use crate::error::{ErrorKind, Notes};
use crate::output::{self, extension};
use crate::reading::FileReading;
use crate::road_map::{MapWork, RoadMap};
use crate::{Error, FrontView, Reading, benchmark, sheet, text, write_file};

/// The version of the problem and plan files that this release writes, and the newest that it reads.
pub const FORMAT: usize = agrinet_model::FORMAT;

/// The syntax of a problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own keys, in JSON.
    Json,
    /// The same in TOML.
    Toml,
    /// Location-routing, in the layout of Prins, Prodhon and Wolfler Calvo.
    Prodhon,
    /// Capacitated vehicle routing in TSPLIB's syntax, and the VRPLIB families with time windows or mixed fleets.
    Cvrplib,
    /// Multi-depot routing, in the layout of Cordeau, Gendreau and Laporte.
    Cordeau,
    /// Single-source capacitated facility location, in the layout of Holmberg, Rönnqvist and Yuan.
    Holmberg,
    /// The same problem, in the layout of OR-Library's "cap" files.
    OrLibrary,
    /// Vehicle routing with time windows, in Solomon's layout.
    Solomon,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Toml,
        Self::Prodhon,
        Self::Cvrplib,
        Self::Cordeau,
        Self::Holmberg,
        Self::OrLibrary,
        Self::Solomon,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Toml => "toml",
            Self::Prodhon => "prodhon",
            Self::Cvrplib => "cvrplib",
            Self::Cordeau => "cordeau",
            Self::Holmberg => "holmberg",
            Self::OrLibrary => "orlib",
            Self::Solomon => "solomon",
        }
    }
}

/// A problem, and what else its reading found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The validated problem.
    pub problem: Problem,
    /// What a person should look at: rows that were left out, guessed encodings, places that seem misplaced.
    pub warnings: Vec<String>,
    /// The problem file and every spreadsheet and map that it names.
    pub files: Vec<PathBuf>,
    /// The account of what was read.
    pub reading: Reading,
    pub(crate) map: Option<RoadMap>,
}

impl Loaded {
    /// The roads around the places, if the problem names a map.
    pub fn road_network(&self) -> Option<&agrinet_roads::RoadNetwork> {
        self.map.as_ref().map(|map| &*map.network)
    }

    /// As [`check_plan_path`](crate::check_plan_path), and also whether this problem's plans can take that form.
    ///
    /// # Errors
    /// As for that, GPX for places without latitude and longitude, and `.sol` for routes that it cannot hold.
    pub fn check_plan_path(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        output::check_path_for(path.as_ref(), &self.problem)
    }

    /// As [`write_plan`](crate::write_plan), but a report also holds the warnings and what was read, and with
    /// a road map the routes follow its roads.
    ///
    /// # Errors
    /// As for that.
    pub fn write_plan(&self, path: impl AsRef<Path>, plan: &Plan) -> Result<(), Error> {
        output::write(path.as_ref(), &self.problem, plan.into(), Some(self))
    }

    /// As [`write_front`](crate::write_front), likewise.
    ///
    /// # Errors
    /// As for that.
    pub fn write_front(&self, path: impl AsRef<Path>, front: FrontView<'_>) -> Result<(), Error> {
        output::write(path.as_ref(), &self.problem, output::Subject::Front(front), Some(self))
    }
}

/// How to read a file, where its content is not to decide.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) rounding: Option<Rounding>,
    pub(crate) map: Option<PathBuf>,
    pub(crate) map_work: MapWork,
    overrides: Vec<Override>,
}

impl ReadOptions {
    /// Everything as the file says.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names a problem's format.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Replaces the file's rule for rounding distances from positions.
    #[must_use]
    pub fn rounding(self, rounding: impl Into<Option<Rounding>>) -> Self {
        Self { rounding: rounding.into(), ..self }
    }

    /// Takes the distances of a problem or a tour from this OpenStreetMap extract, in place of any that the file names.
    #[must_use]
    pub fn map(self, path: impl Into<PathBuf>) -> Self {
        Self { map: Some(path.into()), ..self }
    }

    /// Replaces the value of any key of a problem, or adds it.
    ///
    /// The key is a path such as `fleet.capacity`. In a list, even one from a spreadsheet, it goes on with an id or `*`
    /// for all: `vehicles.tanker.count`, `sites.*.capacity`. The value is written as in TOML, but text needs no quotes.
    /// An empty value, `null` or `unlimited` restores the default. One number for `open_sites` or `fleet.routes` sets both
    /// `min` and `max`.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let file = agrinet_io::init(agrinet_model::Kind::Clustering, folder.path())?;
    /// let loaded = agrinet_io::ReadOptions::new().set("open_sites.max", 2).set("sites.*.capacity", 90).load(file)?;
    /// assert_eq!(loaded.problem.network().sites()[0].capacity, Some(90.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn set(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.overrides.push(Override::new(key, &value.to_string()));
        self
    }

    /// Keeps prepared maps in this folder, as [`MapReader::cache`](agrinet_roads::MapReader::cache) describes. By
    /// default nothing is kept.
    #[must_use]
    pub fn map_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.map_work.cache = Some(folder.into());
        self
    }

    /// Sets the threads for the work on a map. The default, 0, takes the current rayon pool.
    #[must_use]
    pub fn map_threads(mut self, threads: usize) -> Self {
        self.map_work.threads = threads;
        self
    }

    /// Reports the progress of the work on a map, often and from any thread. `Break` ends the reading with an error of
    /// the kind [`ErrorKind::Cancelled`].
    #[must_use]
    pub fn map_observer(
        mut self,
        observer: impl Fn(agrinet_roads::Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.map_work.observer = Some(Arc::new(AssertUnwindSafe(Box::new(observer))));
        self
    }

    /// Reads a problem.
    ///
    /// # Errors
    /// As for [`read`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        let path = path.as_ref();
        let (file, extension) = (path.display().to_string(), extension(path));
        if self.format.is_none() && sheet::EXTENSIONS.contains(&extension.as_str()) {
            let why = format_args!(
                "is a list, not a problem; `agrinet init KIND FOLDER --from {file}` writes a problem around it"
            );
            return Err(Error::at(&file, why));
        }
        let mut notes = Notes::default();
        let text = text::read_text(path, &mut notes)?;
        let format = self.format.or(match extension.as_str() {
            "json" => Some(Format::Json),
            "toml" => Some(Format::Toml),
            _ => None,
        });
        let mut loaded = self.clone().format(format).parse(&text, &file, path.parent(), notes)?;
        loaded.files.insert(0, path.to_owned());
        Ok(loaded)
    }

    fn assemble(
        &self,
        text: &str,
        format: Format,
        file: &str,
        folder: Option<&Path>,
        notes: &mut Notes,
    ) -> Result<Assembly, Error> {
        let Self { rounding, map, map_work, overrides, format: _ } = self;
        let document =
            Document { text, format, file, folder, rounding: *rounding, map: map.as_deref(), map_work, overrides };
        document.assemble(notes).map_err(|why| {
            // The fault may be in a value that the file does not hold.
            let mut faults = Notes::default();
            faults.add(why.clone());
            overrides.iter().for_each(|own| faults.hint(file, format_args!("for this run, {own}")));
            faults.finish().err().unwrap_or(why)
        })
    }

    fn parse(&self, text: &str, file: &str, folder: Option<&Path>, mut notes: Notes) -> Result<Loaded, Error> {
        if text.trim().is_empty() {
            return Err(Error::new(ErrorKind::Malformed, file, "is empty"));
        }
        let format = self.format.map_or_else(|| benchmark::recognise(text, file, &mut notes), Ok)?;
        let Assembly { problem, paths, files, distances, map } = match format {
            Format::Json | Format::Toml => self.assemble(text, format, file, folder, &mut notes)?,
            _ if self.map.is_some() => {
                return Err(Error::at(
                    file,
                    "is in a research format, which has no latitudes and longitudes for a map",
                ));
            }
            format => {
                let layout = benchmark::Layout { format, is_guessed: self.format.is_none() };
                let read = benchmark::parse(text, layout, self.rounding, file, &mut notes)?;
                let network = read.problem.network();
                let account = FileReading {
                    name: file.to_owned(),
                    layout: read.layout,
                    counts: vec![
                        (network.sources().len(), "sources".to_owned()),
                        (network.sites().len(), "sites".to_owned()),
                    ],
                    totals: vec![("supply", network.total_supply())],
                    ..FileReading::default()
                };
                if self.overrides.is_empty() {
                    let (problem, distances) = (read.problem, read.distances);
                    Assembly { problem, paths: Vec::new(), files: vec![account], distances, map: None }
                } else {
                    // A research format has no keys, so they are those that `convert` would write.
                    let text = problem_to_json(&read.problem);
                    let mut changed =
                        self.clone().rounding(None).assemble(&text, Format::Json, file, folder, &mut notes)?;
                    changed.files[0].layout = account.layout;
                    changed
                }
            }
        };
        let reading =
            Reading { files, units: problem.network().units().clone(), distances, warnings: notes.warnings.clone() };
        Ok(Loaded { problem, warnings: notes.warnings, files: paths, reading, map })
    }
}

/// Reads a problem in any [`Format`], recognised by its content. To see the warnings too, use [`load`].
///
/// # Errors
/// Every fault found, up to a cap, each with its file, row and column.
pub fn read(path: impl AsRef<Path>) -> Result<Problem, Error> {
    load(path, None).map(|loaded| loaded.problem)
}

/// Reads a problem in this format, or in the one that its content shows.
///
/// # Errors
/// As for [`read`].
pub fn load(path: impl AsRef<Path>, format: Option<Format>) -> Result<Loaded, Error> {
    ReadOptions::new().format(format).load(path)
}

/// Reads a problem from text in any [`Format`]. It cannot name spreadsheets.
///
/// # Errors
/// As for [`read`].
pub fn from_str(text: &str) -> Result<Problem, Error> {
    ReadOptions::new().parse(text, "the problem", None, Notes::default()).map(|loaded| loaded.problem)
}

/// A newer format may mean other things by the same keys, so it is refused before they are looked at.
pub(crate) fn require_known_format(root: &Node, file: &str) -> Result<(), Error> {
    match root.get("format").number() {
        Some(format) if format != FORMAT as f64 => {
            let advice = if format > FORMAT as f64 { "; it needs a newer agrinet" } else { "" };
            Err(Error::new(
                ErrorKind::Unsupported,
                file,
                format_args!("has format {format}, but this release reads format {FORMAT}{advice}"),
            ))
        }
        _ => Ok(()),
    }
}

fn to_node(problem: &Problem) -> Node {
    let tree = serde_json::to_string(problem).and_then(|text| serde_json::from_str(&text));
    tree.expect("a problem is an object of finite numbers and text")
}

/// The problem as a JSON file, with every list and table inline.
pub fn problem_to_json(problem: &Problem) -> String {
    print::json(&to_node(problem))
}

/// The problem as a TOML file, with every list and table inline.
pub fn problem_to_toml(problem: &Problem) -> String {
    print::toml(&to_node(problem))
}

/// Writes the problem as `.json` or `.toml`. What a map gave is written as tables, so the file needs no map.
///
/// # Errors
/// Another extension; a file that cannot be written; or a map's distances that are too many for tables, or are between
/// places that share an id.
pub fn write_problem(path: impl AsRef<Path>, problem: &Problem) -> Result<(), Error> {
    let path = path.as_ref();
    if let Err(why) = problem.network().check_file_form() {
        return Err(Error::at(path.display(), format_args!("cannot hold the map's distances: {why}")));
    }
    match extension(path).as_str() {
        "json" => write_file(path, problem_to_json(problem).as_bytes()),
        "toml" => write_file(path, problem_to_toml(problem).as_bytes()),
        _ => Err(Error::new(ErrorKind::Unsupported, path.display(), "a problem is written as .json or .toml")),
    }
}
