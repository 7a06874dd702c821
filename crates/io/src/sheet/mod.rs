//! Lists and tables from spreadsheets as people save them.

mod doubts;
mod filter;
mod formats;
mod grid;
mod header;
mod header_rows;
mod headings;
mod ids;
mod matrix;
mod numbers;
mod own_columns;
mod plan_columns;
mod plan_rows;
pub(crate) mod plan_sheets;
mod positions;
mod quantities;
mod records;
mod row_reader;
mod rows;
mod season_columns;
mod sketch;
mod tables;
mod time_columns;
mod times;
mod titles;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use formats::EXTENSIONS;
pub(crate) use own_columns::OwnColumns;
pub(crate) use plan_columns::{Field, is_plan_heading};
pub(crate) use plan_rows::{PlanRow, read_plan_rows};
pub(crate) use records::{Listing, read_records};
pub(crate) use season_columns::seasons_line;
pub(crate) use sketch::{Content, Sketch, Stops, read_stops, sketch};
pub(crate) use tables::{Values, read_tables};

use crate::document::Node;
use crate::geo::Crs;
use crate::location::{Location, Part};
use filter::Condition;
use numbers::Mark;

/// A spreadsheet that a problem names, and how to read it.
#[derive(Default)]
pub(crate) struct Reference {
    pub(crate) path: PathBuf,
    /// What it is read as, such as `sources`: a sheet of that name is the one meant.
    list: String,
    sheet: Option<String>,
    /// Each key with the heading of its column.
    columns: Vec<(String, String)>,
    /// The ids of the problem's seasons.
    seasons: Vec<String>,
    encoding: Option<String>,
    decimal: Option<Mark>,
    crs: Option<Crs>,
    filter: Vec<Condition>,
    skips_incomplete: bool,
    /// Whether repeated ids are told apart by row; by default that depends on their heading.
    numbers_repeats: Option<bool>,
    /// The file as the problem names it, if the problem says nothing else about it.
    bare_name: Option<String>,
}

impl Reference {
    pub(crate) fn file(path: &Path, list: &str) -> Self {
        Self { path: path.to_owned(), list: list.to_owned(), ..Self::default() }
    }

    pub(crate) fn new(node: &Node, folder: &Path, list: &str) -> Result<Self, crate::Error> {
        let text = |key: &str| node.get(key).text().map(str::to_owned);
        let heading = |(key, heading): &(String, Node)| (key.clone(), heading.text().unwrap_or_default().to_owned());
        let reference = Self {
            path: folder.join(text("file").unwrap_or_default()),
            list: list.to_owned(),
            sheet: text("sheet"),
            columns: node.get("columns").entries().iter().map(heading).collect(),
            seasons: Vec::new(),
            encoding: text("encoding"),
            decimal: text("decimal").map(|mark| if mark == "," { Mark::Comma } else { Mark::Point }),
            crs: node.get("crs").text().map(Crs::from_name),
            filter: node.get("filter").entries().iter().map(|(heading, node)| Condition::new(heading, node)).collect(),
            skips_incomplete: node.get("incomplete").text() == Some("skip"),
            numbers_repeats: text("repeated_ids").map(|rule| rule == "number"),
            bare_name: text("file").filter(|_| node.entries().len() == 1),
        };
        if let Some(crs) = reference.crs.as_ref().filter(|crs| crs.is_unknown()) {
            let why = format_args!(
                "`crs` is {}, which cannot be converted; give a code such as \"EPSG:32648\", a zone such as \"UTM 48N\", or \"plane\"",
                crs.name
            );
            return Err(crate::Error::at(reference.path.display(), why));
        }
        Ok(reference)
    }

    pub(crate) fn with_seasons(self, seasons: &[String]) -> Self {
        Self { seasons: seasons.to_vec(), ..self }
    }

    /// What to write for a setting, in backticks. A file's name alone has no place to add one, so it gets its whole
    /// line.
    fn with_setting(&self, setting: &str) -> String {
        let Some(name) = &self.bare_name else { return format!("`{setting}`") };
        let name = serde_json::Value::from(name.as_str());
        let table = format!("{{ file = {name}, {setting} }}");
        // One of several tables, such as `tables[1]`, has no line of its own.
        if self.list.ends_with(']') { format!("`{table}`") } else { format!("`{} = {table}`", self.list) }
    }

    /// What to write to name a key's column.
    fn with_column(&self, key: &str, heading: &str) -> String {
        let heading = serde_json::Value::from(heading);
        self.with_setting(&format!("columns = {{{key} = {heading}}}"))
    }

    /// The heading that `columns` gives for a key.
    fn heading_of(&self, key: &str) -> Option<&str> {
        self.columns.iter().find(|column| column.0 == key).map(|column| column.1.as_str())
    }
}

/// Where in the files a record or a table came from.
pub(crate) enum Origin {
    /// The file and row, and the column of each key, such as `lat` or `supply.dry`.
    Record(Location, Rc<[(String, Part)]>),
    /// The file, the row of each `from`, and the row or column of each `to`.
    Table { file: Location, from: Vec<Part>, to: Rc<[Part]> },
    /// A table in the problem file itself.
    Inline(Location),
}

impl Origin {
    /// The place of a key of the record, or of `from[1]`, `to[2]` or `values[1][2]` of the table.
    pub(crate) fn locate(&self, rest: &str) -> Location {
        match self {
            Self::Inline(table) => table.at_key(rest),
            Self::Record(row, columns) => {
                columns.iter().find(|column| column.0 == rest).map_or_else(|| row.clone(), |column| row.at(&column.1))
            }
            Self::Table { file, from, to } => {
                let mut indices = rest.split(['[', ']']).filter_map(|index| index.parse::<usize>().ok());
                let from = if rest.starts_with("to") { None } else { indices.next().and_then(|index| from.get(index)) };
                let to = indices.next().and_then(|index| to.get(index));
                // In a list of pairs, a `to` has a row of its own.
                let from = from.filter(|_| to.is_none_or(|to| matches!(to, Part::Column(_))));
                [from, to].into_iter().flatten().fold(file.clone(), |place, part| place.at(part))
            }
        }
    }
}
