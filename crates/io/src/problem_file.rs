//! Reading and writing problems.

use std::path::{Path, PathBuf};

use agrinet_model::clustering::ClusteringBuilder;
use agrinet_model::location_routing::LocationRoutingBuilder;
use agrinet_model::plant_siting::PlantSitingBuilder;
use agrinet_model::storage_network::StorageNetworkBuilder;
use agrinet_model::{Invalid, Kind, Problem};
use serde::Deserialize;

use crate::document::conform::Conformer;
use crate::document::{Node, keys, parse, print};
use crate::error::Notes;
use crate::output::extension;
use crate::{Error, benchmark, outliers, text, write_file};

/// The version of the problem and plan files that this release writes, and the newest that it reads.
pub const FORMAT: usize = 1;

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
    /// Capacitated vehicle routing, in TSPLIB's syntax.
    Cvrplib,
    /// Multi-depot routing, in the layout of Cordeau, Gendreau and Laporte.
    Cordeau,
    /// Single-source capacitated facility location, in the layout of Holmberg, Rönnqvist and Yuan.
    Holmberg,
    /// The same problem, in the layout of OR-Library's "cap" files.
    OrLibrary,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Json, Self::Toml, Self::Prodhon, Self::Cvrplib, Self::Cordeau, Self::Holmberg, Self::OrLibrary];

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
    /// The problem file and every spreadsheet that it names.
    pub files: Vec<PathBuf>,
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
    let (path, mut notes) = (path.as_ref(), Notes::default());
    let file = path.display().to_string();
    if format.is_none() && ["csv", "tsv", "xlsx", "geojson"].contains(&extension(path).as_str()) {
        return Err(Error::at(file, "is a list, not a problem; `agrinet init` makes a problem file that can name it"));
    }
    let text = text::read_text(path, &mut notes)?;
    let format = format.or(match extension(path).as_str() {
        "json" => Some(Format::Json),
        "toml" => Some(Format::Toml),
        _ => None,
    });
    let (problem, mut files) = parse_problem(&text, format, &file, path.parent(), &mut notes)?;
    files.insert(0, path.to_owned());
    Ok(Loaded { problem, warnings: notes.warnings, files })
}

/// Reads a problem from text in any [`Format`]. It cannot name spreadsheets.
///
/// # Errors
/// As for [`read`].
pub fn from_str(text: &str) -> Result<Problem, Error> {
    parse_problem(text, None, "the problem", None, &mut Notes::default()).map(|parsed| parsed.0)
}

fn parse_problem(
    text: &str,
    format: Option<Format>,
    file: &str,
    folder: Option<&Path>,
    notes: &mut Notes,
) -> Result<(Problem, Vec<PathBuf>), Error> {
    if text.trim().is_empty() {
        return Err(Error::at(file, "is empty"));
    }
    let is_guessed = format.is_none();
    let mut root = match format.map_or_else(|| benchmark::recognise(text, file, notes), Ok)? {
        Format::Json => parse::json(text, file)?,
        Format::Toml => parse::toml(text, file)?,
        format => {
            let read = benchmark::parse(text, benchmark::Layout { format, is_guessed }, None, file, notes)?;
            notes.warn(file, format_args!("read in the {}; distances: {}", read.layout, read.distances));
            return Ok((read.problem, Vec::new()));
        }
    };
    require_known_format(&root, file)?;
    let kind = root.get("problem").text().and_then(Kind::from_name);
    let mut conformer = Conformer::new(file, folder, kind, notes);
    let Some(kind) = kind else {
        // Without the kind, the other keys cannot be judged.
        let mut header = Node::Map(root.entries().iter().filter(|entry| entry.0 == "problem").cloned().collect());
        conformer.object(if matches!(root, Node::Map(_)) { &mut header } else { &mut root }, &keys::PROBLEM[2..3], "");
        return Err(notes.finish().err().unwrap_or_else(|| Error::at(file, "names no known problem")));
    };
    conformer.object(&mut root, keys::PROBLEM, "");
    let built = (!conformer.is_broken).then(|| build(kind, root)).transpose().map_err(|why| Error::at(file, why))?;
    let problem = built.and_then(|built| built.map_err(|invalid| conformer.relay(&invalid)).ok());
    let files = conformer.files;
    notes.finish()?;
    let problem = problem.ok_or_else(|| Error::at(file, "holds no problem"))?;
    outliers::warn(problem.network(), file, notes);
    Ok((problem, files))
}

/// A newer format may mean other things by the same keys, so it is refused before they are looked at.
pub(crate) fn require_known_format(root: &Node, file: &str) -> Result<(), Error> {
    match root.get("format").number() {
        Some(format) if format != FORMAT as f64 => {
            let advice = if format > FORMAT as f64 { "; it needs a newer agrinet" } else { "" };
            Err(Error::at(file, format_args!("has format {format}, but this release reads format {FORMAT}{advice}")))
        }
        _ => Ok(()),
    }
}

fn build(kind: Kind, mut root: Node) -> Result<Result<Problem, Invalid>, serde::de::value::Error> {
    if let Node::Map(entries) = &mut root {
        entries.retain(|entry| !["$schema", "format", "problem"].contains(&entry.0.as_str()));
    }
    Ok(match kind {
        Kind::Clustering => ClusteringBuilder::deserialize(root)?.build().map(Problem::from),
        Kind::LocationRouting => LocationRoutingBuilder::deserialize(root)?.build().map(Problem::from),
        Kind::StorageNetwork => StorageNetworkBuilder::deserialize(root)?.build().map(Problem::from),
        _ => PlantSitingBuilder::deserialize(root)?.build().map(Problem::from),
    })
}

fn to_node(problem: &Problem) -> Node {
    let text = match problem {
        Problem::Clustering(problem) => serde_json::to_string(&problem.to_builder()),
        Problem::LocationRouting(problem) => serde_json::to_string(&problem.to_builder()),
        Problem::StorageNetwork(problem) => serde_json::to_string(&problem.to_builder()),
        Problem::PlantSiting(problem) => serde_json::to_string(&problem.to_builder()),
        _ => unreachable!("the crates of one release know the same problems"),
    };
    let Ok(Node::Map(own)) = text.and_then(|text| serde_json::from_str(&text)) else {
        unreachable!("a builder is an object of finite numbers and text")
    };
    Node::Map(
        [("format".to_owned(), FORMAT.into()), ("problem".to_owned(), problem.kind().name().into())]
            .into_iter()
            .chain(own)
            .collect(),
    )
}

/// The problem as a JSON file, with every list and table inline.
pub fn problem_to_json(problem: &Problem) -> String {
    print::json(&to_node(problem))
}

/// The problem as a TOML file, with every list and table inline.
pub fn problem_to_toml(problem: &Problem) -> String {
    print::toml(&to_node(problem))
}

/// Writes the problem as `.json` or `.toml`.
///
/// # Errors
/// Another extension, or a file that cannot be written.
pub fn write_problem(path: impl AsRef<Path>, problem: &Problem) -> Result<(), Error> {
    let path = path.as_ref();
    match extension(path).as_str() {
        "json" => write_file(path, problem_to_json(problem).as_bytes()),
        "toml" => write_file(path, problem_to_toml(problem).as_bytes()),
        _ => Err(Error::at(path.display(), "a problem is written as .json or .toml")),
    }
}
