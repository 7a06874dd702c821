//! The account of what was read: which file, which rows, which columns, and by what rule distances follow.

use std::fmt;
use std::sync::Arc;

use agrinet_model::{Figure, Units};

use crate::document::{Node, print};
use crate::error::{Notes, quoted, some_of};
use crate::location::Location;
use crate::output::Labels;
use crate::sheet::OwnColumns;
use crate::units::Ledger;

/// What was made of one file, or of one sheet.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileReading {
    /// With the sheet, if it has several.
    pub(crate) name: String,
    pub(crate) layout: String,
    /// What it gave, such as 12 `sources`.
    pub(crate) counts: Vec<(usize, String)>,
    /// The rows that gave nothing, by reason.
    pub(crate) left_out: Vec<(usize, &'static str)>,
    /// The sums of `supply` and `capacity`.
    pub(crate) totals: Vec<(&'static str, f64)>,
    /// Each key, with the heading that fed it.
    pub(crate) columns: Vec<(&'static str, String)>,
    pub(crate) seasons: Vec<SeasonReading>,
    pub(crate) unread: Vec<String>,
    pub(crate) remarks: Vec<String>,
    pub(crate) own_columns: Arc<OwnColumns>,
}

/// One season's supply in a list of sources.
#[derive(Clone, Debug)]
pub(crate) struct SeasonReading {
    pub(crate) id: String,
    /// That of its column, in a spreadsheet.
    heading: Option<String>,
    total: f64,
}

impl SeasonReading {
    pub(crate) fn new<'a>(id: &str, heading: Option<&str>, sources: impl IntoIterator<Item = &'a Node>) -> Self {
        let supplies = sources.into_iter().map(|source| source.get("supply"));
        let amounts = supplies.filter_map(|supply| supply.number().or(supply.get(id).number()));
        Self { id: id.to_owned(), heading: heading.map(str::to_owned), total: amounts.sum::<f64>() + 0.0 }
    }

    fn line(&self, units: &Units) -> String {
        let heading = self.heading.as_ref().filter(|heading| **heading != self.id);
        let heading = heading.map_or(String::new(), |heading| format!(" from {}", quoted(heading)));
        format!("{}: {:.7}{}{heading}", self.id, Figure(self.total), Labels::of(units).amount)
    }

    fn to_node(&self) -> Node {
        Node::map([
            ("id", self.id.as_str().into()),
            ("column", self.heading.as_deref().into()),
            ("supply", Some(self.total).filter(|total| total.is_finite()).into()),
        ])
    }
}

/// What the readers of one problem's files share.
pub(crate) struct Survey<'a> {
    pub(crate) notes: &'a mut Notes,
    pub(crate) ledger: Ledger,
    /// Whether no table can stand in for a position.
    pub(crate) needs_positions: bool,
    pub(crate) files: Vec<FileReading>,
    /// For each list without position columns, where its headings are and what to say if they turn out to be needed.
    pub(crate) unplaced: Vec<(Location, String)>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(notes: &'a mut Notes) -> Self {
        Self { notes, ledger: Ledger::default(), needs_positions: true, files: Vec::new(), unplaced: Vec::new() }
    }
}

/// What was read: for each file its layout, its rows and totals, which heading fed which key and which columns were
/// left; then the units and the rule for distances. It displays in full.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(crate) files: Vec<FileReading>,
    pub(crate) units: Units,
    /// Empty for a list on its own.
    pub(crate) distances: String,
    pub(crate) warnings: Vec<String>,
}

/// A heading, and the lines under it with their labels.
pub(crate) type Section = (String, Vec<(&'static str, String)>);

fn counted(count: usize, plural: &str) -> String {
    match plural {
        "facilities" if count == 1 => "1 facility".to_owned(),
        _ if count == 1 => format!("1 {}", plural.trim_end_matches('s')),
        _ => format!("{count} {plural}"),
    }
}

impl FileReading {
    fn contents(&self, units: &Units) -> String {
        let amount = Labels::of(units).amount;
        let counts = self.counts.iter().map(|(count, what)| counted(*count, what));
        let totals = self.totals.iter().map(|(key, total)| format!("{key} {:.7}{amount}", Figure(*total)));
        counts.chain(totals).collect::<Vec<_>>().join(", ")
    }

    /// Its lines, with at most `most` of the columns that were left, and thrice as many seasons.
    fn lines(&self, most: usize, units: &Units) -> Vec<(&'static str, String)> {
        let left_out = self.left_out.iter().map(|(count, why)| format!("{} {why}", counted(*count, "rows")));
        let column = |(key, heading): &(&str, String)| {
            if key == heading { heading.clone() } else { format!("{key} from {}", quoted(heading)) }
        };
        let lines = [
            ("left out", some_of(left_out, usize::MAX)),
            ("columns", some_of(self.columns.iter().map(column), usize::MAX)),
            ("seasons", some_of(self.seasons.iter().map(|season| season.line(units)), 3 * most)),
            ("not used", some_of(self.unread.iter().map(|heading| quoted(heading)), most)),
        ];
        let remarks = self.remarks.iter().map(|remark| ("note", remark.clone()));
        lines.into_iter().filter(|line| !line.1.is_empty()).chain(remarks).collect()
    }

    fn to_node(&self) -> Node {
        let texts = |texts: &[String]| Node::list(texts.iter().map(String::as_str));
        let mut node = Node::map([
            ("file", self.name.as_str().into()),
            ("layout", self.layout.as_str().into()),
            ("counts", Node::map(self.counts.iter().map(|(count, what)| (what.as_str(), (*count).into())))),
            (
                "totals",
                Node::map(
                    self.totals.iter().map(|&(key, total)| (key, Some(total).filter(|total| total.is_finite()).into())),
                ),
            ),
            ("left_out", Node::map(self.left_out.iter().map(|&(count, why)| (why, count.into())))),
            ("columns", Node::map(self.columns.iter().map(|(key, heading)| (*key, heading.as_str().into())))),
            ("not_used", texts(&self.unread)),
            ("notes", texts(&self.remarks)),
        ]);
        if !self.seasons.is_empty() {
            node.set("seasons", Node::list(self.seasons.iter().map(SeasonReading::to_node)));
        }
        node
    }
}

/// The units that are named, each with its key.
pub(crate) fn named_units(units: &Units) -> impl Iterator<Item = (&'static str, &str)> {
    let all = [("amount", &units.amount), ("distance", &units.distance), ("money", &units.money)];
    all.into_iter().filter_map(|(key, name)| Some((key, name.as_deref()?)))
}

impl Reading {
    /// One line for each file, and one for the distances.
    #[doc(hidden)]
    pub fn brief(&self) -> Vec<String> {
        let file = |file: &FileReading| {
            let lines = file.lines(4, &self.units).into_iter().map(|(label, line)| match label {
                "columns" | "note" => format!("; {line}"),
                _ => format!("; {label}: {line}"),
            });
            let head = [file.name.clone(), file.layout.clone(), file.contents(&self.units)];
            head.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ") + &lines.collect::<String>()
        };
        let distances = (!self.distances.is_empty()).then(|| format!("distances: {}", self.distances));
        self.files.iter().map(file).chain(distances).collect()
    }

    /// What a person should look at.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The whole account as JSON: `files`, `units`, `distances` and `warnings`.
    pub fn to_json(&self) -> String {
        print::json(&Node::map([
            ("files", Node::list(self.files.iter().map(FileReading::to_node))),
            ("units", Node::map(named_units(&self.units).map(|(key, name)| (key, name.into())))),
            ("distances", Some(self.distances.as_str()).filter(|rule| !rule.is_empty()).into()),
            ("warnings", Node::list(self.warnings.iter().map(String::as_str))),
        ]))
    }

    /// The planner's own columns of a list such as `sources`, if it came from a spreadsheet.
    pub(crate) fn own_columns(&self, list: &str) -> Option<&OwnColumns> {
        self.files.iter().map(|file| &*file.own_columns).find(|own| own.list == list)
    }

    pub(crate) fn sections(&self) -> Vec<Section> {
        let file = |file: &FileReading| {
            let head = [("layout", file.layout.clone()), ("read", file.contents(&self.units))];
            (
                file.name.clone(),
                head.into_iter().filter(|line| !line.1.is_empty()).chain(file.lines(500, &self.units)).collect(),
            )
        };
        let units = some_of(named_units(&self.units).map(|(key, name)| format!("{key} in {name}")), usize::MAX);
        let units = if units.is_empty() { "none are named".to_owned() } else { units };
        let rules = [("units", units), ("distances", self.distances.clone())];
        let rules = ("Units and distances".to_owned(), rules.into());
        self.files.iter().map(file).chain((!self.distances.is_empty()).then_some(rules)).collect()
    }
}

/// Everything but the warnings.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Text from a file must not be able to steer the terminal.
        let safe = |text: &str| text.replace(char::is_control, "\u{fffd}");
        for (index, (heading, lines)) in self.sections().iter().enumerate() {
            writeln!(f, "{}{}", if index == 0 { "" } else { "\n" }, safe(heading))?;
            for (label, line) in lines {
                writeln!(f, "  {label:<10} {}", safe(line))?;
            }
        }
        Ok(())
    }
}
