//! Checks a tree against its keys, and reads the spreadsheets that it names into it.
//!
//! A bad value is reported and then replaced by a harmless one, so that the model can go on to find its own faults and
//! the user sees all of them at once.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use agrinet_model::{Invalid, Kind};

use super::keys::{self, Key, Shape, Span};
use super::{Node, minutes};
use crate::error::{ErrorKind, Notes, quoted, suggestion};
use crate::geo::frames::Frame;
use crate::location::{Locate, Location};
use crate::reading::Survey;
use crate::sheet::{self, Origin, Reference, Values};

const TABLE_KEYS: [&str; 3] = ["from", "to", "values"];

pub(crate) struct Conformer<'a> {
    file: &'a str,
    /// Where spreadsheets are looked for; `None` if the document may name none.
    folder: Option<&'a Path>,
    kind: Option<Kind>,
    pub(crate) carriers: keys::Carriers,
    /// The ids of the problem's seasons, which head columns of its sources.
    seasons: Vec<String>,
    /// Whether a small number of minutes has had its warning.
    has_doubted_minutes: bool,
    pub(crate) survey: Survey<'a>,
    pub(crate) files: Vec<PathBuf>,
    /// For each list that came from a spreadsheet, what that says of its coordinates.
    pub(crate) frames: HashMap<String, Frame>,
    /// The spreadsheet cells behind a path such as `sources[3]`.
    origins: HashMap<String, Origin>,
    /// The paths whose fault has been reported.
    mended: HashSet<String>,
    /// Whether a whole list or table could not be read, which would make every later complaint noise.
    pub(crate) is_broken: bool,
}

fn join(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

impl<'a> Conformer<'a> {
    pub(crate) fn new(file: &'a str, folder: Option<&'a Path>, kind: Option<Kind>, notes: &'a mut Notes) -> Self {
        Self {
            file,
            folder,
            kind,
            carriers: keys::Carriers::Fleet,
            seasons: Vec::new(),
            has_doubted_minutes: false,
            survey: Survey::new(notes),
            frames: HashMap::new(),
            files: Vec::new(),
            origins: HashMap::new(),
            mended: HashSet::new(),
            is_broken: false,
        }
    }

    /// The file, and the row and column if the path leads into a spreadsheet.
    fn locate(&self, path: &str) -> Location {
        let cuts = path.match_indices(']').map(|(at, _)| path.split_at(at + 1));
        let origin =
            cuts.rev().find_map(|(prefix, rest)| Some(self.origins.get(prefix)?.locate(rest.trim_start_matches('.'))));
        origin.unwrap_or_else(|| if path.is_empty() { self.file.location() } else { self.file.location().at_key(path) })
    }

    fn fault(&mut self, path: &str, id: Option<&str>, message: impl std::fmt::Display) {
        self.fault_of(ErrorKind::Invalid, path, id, message);
    }

    fn fault_of(&mut self, kind: ErrorKind, path: &str, id: Option<&str>, message: impl std::fmt::Display) {
        if self.mended.insert(path.to_owned()) {
            let item = id.map_or(String::new(), |id| format!(" (id {})", quoted(id)));
            self.survey.notes.fault_of(kind, self.locate(path), format_args!("{message}{item}"));
        }
    }

    /// Adds the model's faults, each at its place in the files.
    pub(crate) fn relay(&mut self, invalid: &Invalid) {
        if invalid.faults().iter().any(|fault| fault.message.contains("has no position")) {
            self.survey.unplaced.iter().for_each(|(place, why)| self.survey.notes.fault(place, why));
        }
        // A cell that could not be read stands as "no road", so the times that it lacks would be noise.
        let has_faults = self.survey.notes.has_faults();
        let is_reported = |path: &str| self.mended.contains(path) || has_faults && path == "time";
        for fault in invalid.faults().iter().filter(|fault| !is_reported(&fault.path)) {
            self.survey.notes.fault(self.locate(&fault.path), &fault.message);
        }
        if !self.survey.needs_positions
            && invalid.faults().iter().any(|fault| fault.message.contains("no table gives it"))
        {
            let hint =
                "if the pairs that the tables leave out have no road, set `unlisted = \"no-road\"` under `distance`";
            self.survey.notes.hint(self.file, hint);
        }
        self.survey.notes.count_unlisted(invalid.unlisted());
    }

    pub(crate) fn object(&mut self, node: &mut Node, keys: &'static [Key], path: &str) {
        let id = Some(node.get("id"))
            .filter(|id| matches!(id, Node::Text(_) | Node::Integer(_)))
            .map(|id| id.text().map_or_else(|| id.to_string(), str::to_owned));
        let (id, kind) = (id.as_deref(), self.kind);
        let entries = self.entries(node, path);
        let own = keys.iter().filter(|key| key.belongs_to(kind));
        let mut kept: Vec<(String, Node)> = Vec::new();
        for (name, mut value) in entries {
            let at = join(path, &name);
            match keys.iter().find(|key| key.name == name) {
                // An optional key that is null is one that is not there.
                Some(key) if key.belongs_to(kind) && value == Node::Null && !key.is_required => {}
                Some(key) if key.belongs_to(kind) => {
                    let is_by_season = key.is_seasonal && matches!(value, Node::Map(_));
                    self.value(&mut value, if is_by_season { Shape::Numbers } else { key.shape }, &at, id);
                    kept.push((name, value));
                }
                Some(_) => self.fault_of(
                    ErrorKind::UnknownKey,
                    &at,
                    id,
                    format_args!("unknown key: `{name}` has no meaning in {}", kind.map_or("", Kind::name)),
                ),
                None => {
                    let meant = own.clone().find(|key| {
                        key.headings
                            .split('|')
                            .any(|heading| !name.is_empty() && heading == name.to_lowercase().replace('_', " "))
                    });
                    let advice = suggestion(meant.map_or(&name, |key| key.name), own.clone().map(|key| key.name));
                    self.fault_of(
                        ErrorKind::UnknownKey,
                        &at,
                        id,
                        format_args!("unknown key {}; {advice}", quoted(&name)),
                    );
                }
            }
        }
        for key in own.filter(|key| key.is_required) {
            if kept.iter().all(|entry| entry.0 != key.name) {
                let (at, mut value) = (join(path, key.name), Node::Null);
                self.fault_of(ErrorKind::Missing, &at, id, format_args!("`{}` is missing", key.name));
                self.value(&mut value, key.shape, &at, id);
                kept.push((key.name.to_owned(), value));
            }
        }
        *node = Node::Map(kept);
    }

    /// An object's entries, each key once.
    fn entries(&mut self, node: &mut Node, path: &str) -> Vec<(String, Node)> {
        let Node::Map(entries) = node else {
            self.fault(path, None, format_args!("{node} is not an object"));
            self.is_broken = true;
            return Vec::new();
        };
        let (mut entries, mut seen) = (std::mem::take(entries), HashSet::new());
        entries.retain(|(name, _)| {
            let is_first = seen.insert(name.clone());
            if !is_first {
                self.fault(&join(path, name), None, "the key is given twice");
            }
            is_first
        });
        entries
    }

    fn items(
        &mut self,
        node: &mut Node,
        path: &str,
        id: Option<&str>,
        mut each: impl FnMut(&mut Self, &mut Node, usize),
    ) {
        if !matches!(node, Node::List(_)) {
            self.fault(path, id, format_args!("{node} is not a list"));
            (*node, self.is_broken) = (Node::List(Vec::new()), true);
        }
        if let Node::List(items) = node {
            items.iter_mut().enumerate().for_each(|(index, item)| each(self, item, index));
        }
    }

    fn value(&mut self, node: &mut Node, shape: Shape, path: &str, id: Option<&str>) {
        let (wanted, harmless): (String, Node) = match (shape, &*node) {
            (Shape::Number, Node::Integer(_)) | (Shape::Flag, Node::Bool(_)) | (Shape::Text, Node::Text(_)) => return,
            (Shape::Number, Node::Float(number)) if number.is_finite() => return,
            (Shape::Count, Node::Integer(number)) if usize::try_from(*number).is_ok() => return,
            (Shape::Count, Node::Float(number)) if number.fract() == 0.0 && (0.0..1e15).contains(number) => {
                return *node = Node::Integer(*number as i128);
            }
            (Shape::Text, Node::Integer(number)) => return *node = number.to_string().into(),
            (Shape::Choice(choices), Node::Text(text)) if choices.contains(&text.as_str()) => return,
            (Shape::Minutes(span), _) => return self.minutes(node, span, path, id),
            (Shape::Number, _) => ("a number".to_owned(), 1.0.into()),
            (Shape::Count, _) => ("a whole number from 0 up".to_owned(), 1.into()),
            (Shape::Flag, _) => ("true or false".to_owned(), false.into()),
            (Shape::Text, _) => ("text".to_owned(), format!("({path})").into()),
            (Shape::Choice(choices), _) => (format!("one of `{}`", choices.join("`, `")), choices[0].into()),
            (Shape::Texts, _) => {
                return self.items(node, path, id, |own, item, index| {
                    own.value(item, Shape::Text, &format!("{path}[{index}]"), id)
                });
            }
            (Shape::NumberList, _) => {
                return self.items(node, path, id, |own, item, _| own.value(item, Shape::Number, path, id));
            }
            (Shape::Rows, _) => {
                return self.items(node, path, id, |own, row, _| {
                    own.items(row, path, id, |own, cell, _| own.value(cell, Shape::Number, path, id))
                });
            }
            (Shape::Numbers | Shape::Names, _) => {
                let (mut entries, shape) =
                    (self.entries(node, path), if matches!(shape, Shape::Names) { Shape::Text } else { Shape::Number });
                entries.iter_mut().for_each(|(name, value)| self.value(value, shape, &join(path, name), id));
                return *node = Node::Map(entries);
            }
            (Shape::Conditions, _) => return self.conditions(node, path),
            (Shape::Object(keys), _) => return self.object(node, keys, path),
            (Shape::Records(keys), _) => return self.records(node, keys, path),
            (Shape::Tables { of_text }, _) => return self.tables(node, of_text, path),
        };
        self.fault(path, id, format_args!("{node} is not {wanted}"));
        *node = harmless;
    }

    fn minutes(&mut self, node: &mut Node, span: Span, path: &str, id: Option<&str>) {
        // A spreadsheet's cells have been judged with their heading.
        let is_inline = || !self.origins.contains_key(path.rsplit_once('.').map_or(path, |(record, _)| record));
        if let Some(doubt) = minutes::doubt(node, span, path).filter(|_| !self.has_doubted_minutes && is_inline()) {
            self.survey.notes.warn(self.locate(path), doubt);
            self.has_doubted_minutes = true;
        }
        let read = minutes::read(node);
        if read.is_none() {
            self.fault(path, id, format_args!("{node} is neither a number of minutes nor a time such as \"07:30\""));
        }
        *node = read.unwrap_or(0.0).into();
    }

    /// Leaves each condition as a list of text, or as an object.
    fn conditions(&mut self, node: &mut Node, path: &str) {
        let as_texts = |node: &mut Node| {
            let text = |item: &Node| match item {
                Node::Bool(value) => value.to_string().into(),
                Node::Float(number) => number.to_string().into(),
                other => other.clone(),
            };
            *node = Node::list(
                if let Node::List(items) = node { items } else { std::slice::from_mut(node) }.iter().map(text),
            );
        };
        let mut entries = self.entries(node, path);
        for (heading, condition) in &mut entries {
            let is_object = matches!(condition, Node::Map(_));
            if !is_object {
                as_texts(condition);
            } else if *condition.get("not") != Node::Null {
                as_texts(condition.entry("not"));
            }
            let shape = if is_object { Shape::Object(keys::CONDITION) } else { Shape::Texts };
            self.value(condition, shape, &join(path, heading), None);
            if condition.items().is_empty() && condition.entries().is_empty() {
                self.fault(&join(path, heading), None, "names no value and no limit");
            }
        }
        *node = Node::Map(entries);
    }

    /// Reads the spreadsheet that a node names, if it names one.
    fn spreadsheet<T>(
        &mut self,
        node: &mut Node,
        path: &str,
        read: impl FnOnce(&Reference, &mut Survey<'_>) -> Result<Vec<T>, crate::Error>,
    ) -> Option<Vec<T>> {
        if let Node::Text(file) = node {
            *node = Node::map([("file", file.as_str().into())]);
        }
        let is_table = TABLE_KEYS.iter().any(|key| *node.get(key) != Node::Null);
        if !matches!(node, Node::Map(_)) || is_table {
            return None;
        }
        let faults_before = self.mended.len();
        self.object(node, keys::SPREADSHEET, path);
        let folder = self.folder.or_else(|| {
            self.fault(path, None, "only a problem that is read from a file can name a spreadsheet");
            None
        });
        let items = folder.filter(|_| self.mended.len() == faults_before).and_then(|folder| {
            let reference = Reference::new(node, folder, path.rsplit('.').next().unwrap_or(path));
            let items = reference.and_then(|reference| {
                self.files.push(reference.path.clone());
                read(&reference.with_seasons(&self.seasons), &mut self.survey)
            });
            items.map_err(|error| self.survey.notes.add(error)).ok()
        });
        self.is_broken |= items.is_none();
        Some(items.unwrap_or_default())
    }

    fn records(&mut self, node: &mut Node, keys: &'static [Key], path: &str) {
        let own = keys::columns(keys, self.kind, self.carriers);
        let mut frame = None;
        let read = |reference: &Reference, survey: &mut Survey<'_>| {
            let listing = sheet::read_records(reference, &own, survey)?;
            frame = Some(listing.frame);
            Ok(listing.records)
        };
        if let Some(rows) = self.spreadsheet(node, path, read) {
            self.frames.extend(frame.map(|frame| (path.to_owned(), frame)));
            let mut records = Vec::new();
            for (index, row) in rows.into_iter().enumerate() {
                self.mended.extend(row.reported.iter().map(|key| format!("{path}[{index}].{key}")));
                self.origins.insert(format!("{path}[{index}]"), row.origin);
                records.push(row.record);
            }
            *node = Node::List(records);
        }
        let bare_id = |item: &Node| item.text().map(str::to_owned).or(item.number().map(|_| item.to_string()));
        let bare_ids: Option<Vec<String>> = node.items().iter().map(bare_id).collect();
        if let Some(ids) = bare_ids
            .filter(|ids| path == "seasons" && !ids.is_empty() && keys.iter().all(|key| key.name != "assignments"))
        {
            let line = sheet::seasons_line(ids.iter().map(String::as_str));
            self.fault(path, None, format_args!("each season is an object with an `id`; in TOML, write `{line}`"));
            *node = Node::list(ids.into_iter().map(|id| Node::map([("id", id.into())])));
        }
        self.items(node, path, None, |own, item, index| own.object(item, keys, &format!("{path}[{index}]")));
        if path == "seasons" {
            self.note_seasons(node.items());
        }
    }

    /// A faulty or repeated id has its own message, and heads no column.
    fn note_seasons(&mut self, seasons: &[Node]) {
        let mut seen = HashSet::new();
        for (index, season) in seasons.iter().enumerate() {
            let id = season.get("id").text().filter(|_| !self.mended.contains(&format!("seasons[{index}].id")));
            self.seasons.extend(id.filter(|id| !id.is_empty() && seen.insert(*id)).map(str::to_owned));
        }
    }

    fn tables(&mut self, node: &mut Node, of_text: bool, path: &str) {
        let mut given = if matches!(node, Node::Text(_) | Node::Map(_)) {
            Node::List(vec![std::mem::take(node)])
        } else {
            std::mem::take(node)
        };
        let values = match path {
            _ if of_text => Values::Text,
            "distance.tables" => Values::Distances,
            "time.tables" => Values::Minutes,
            _ => Values::Numbers,
        };
        let mut tables = Vec::new();
        self.items(&mut given, path, None, |own, item, index| {
            let at = format!("{path}[{index}]");
            let read = own.spreadsheet(item, &at, |reference, survey| sheet::read_tables(reference, values, survey));
            let read = read.unwrap_or_else(|| {
                own.table(item, of_text, &at);
                vec![(std::mem::take(item), Origin::Inline(own.file.location().at_key(&at)))]
            });
            // One spreadsheet can make many tables, so the model's index may differ from the file's.
            for (table, origin) in read {
                own.origins.insert(format!("{path}[{}]", tables.len()), origin);
                tables.push(table);
            }
        });
        *node = Node::List(tables);
    }

    fn table(&mut self, node: &mut Node, of_text: bool, path: &str) {
        let mut entries = self.entries(node, path);
        for (name, _) in entries.iter().filter(|entry| !TABLE_KEYS.contains(&entry.0.as_str())) {
            self.fault_of(
                ErrorKind::UnknownKey,
                &join(path, name),
                None,
                format_args!("unknown key {}; {}", quoted(name), suggestion(name, TABLE_KEYS)),
            );
        }
        let [mut from, mut to, mut values] = TABLE_KEYS.map(|key| {
            let entry = entries.iter_mut().find(|entry| entry.0 == key).map(|entry| std::mem::take(&mut entry.1));
            entry.unwrap_or_else(|| {
                self.fault_of(ErrorKind::Missing, &join(path, key), None, format_args!("`{key}` is missing"));
                Node::Null
            })
        });
        self.value(&mut from, Shape::Texts, &join(path, "from"), None);
        self.value(&mut to, Shape::Texts, &join(path, "to"), None);
        self.items(&mut values, &join(path, "values"), None, |own, row, r| {
            let (at, id) = (format!("{path}.values[{r}]"), from.items().get(r).and_then(Node::text));
            own.items(row, &at, id, |own, cell, c| match cell {
                Node::Null | Node::Bool(false) => *cell = Node::Null,
                Node::Text(_) if of_text => {}
                _ if !of_text && cell.number().is_some_and(f64::is_finite) => {}
                _ => own.value(cell, if of_text { Shape::Text } else { Shape::Number }, &format!("{at}[{c}]"), id),
            });
        });
        *node = Node::map(TABLE_KEYS.into_iter().zip([from, to, values]));
    }
}
