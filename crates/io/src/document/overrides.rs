//! Values that replace a problem file's own, as `--set KEY=VALUE` gives them.

use super::conform::Conformer;
use super::keys::{self, Key, Shape};
use super::{Node, parse};
use crate::Error;
use crate::error::{ErrorKind, quoted, some_of};
use crate::location::Locate;

/// The keys with `min` and `max`, which one number sets together.
const LIMITS: [&str; 2] = ["open_sites", "fleet.routes"];

#[derive(Clone, Debug)]
pub(crate) struct Override {
    /// A path such as `fleet.capacity`, `vehicles.tanker.count` or `sites.*.capacity`.
    key: String,
    text: String,
}

impl std::fmt::Display for Override {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} = {}", self.key, if self.text.is_empty() { "its default" } else { &self.text })
    }
}

/// The first name of a path, and the rest.
fn split_name(path: &str) -> (&str, &str) {
    let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
    (name, rest.strip_prefix('.').unwrap_or(rest))
}

fn is_about_a_file(path: &str) -> bool {
    keys::SPREADSHEET.iter().any(|key| key.name == split_name(path).0)
}

impl Override {
    pub(crate) fn new(key: &str, text: &str) -> Self {
        Self { key: key.trim().to_owned(), text: text.trim().to_owned() }
    }

    /// A value of TOML, or else the text as it stands, so that a name or `07:30` needs no quotes.
    fn value(&self) -> Node {
        if ["", "null", "unlimited"].contains(&self.text.as_str()) {
            return Node::Null;
        }
        let value = match parse::toml(&format!("value = {}", self.text), "") {
            Ok(Node::Map(mut entries)) if entries.len() == 1 => entries.remove(0).1,
            _ => return self.text.as_str().into(),
        };
        if value.entries().iter().any(|entry| entry.0.starts_with("$__toml")) {
            self.text.as_str().into()
        } else if LIMITS.contains(&self.key.as_str()) && value.number().is_some() {
            Node::map([("min", value.clone()), ("max", value)])
        } else {
            value
        }
    }

    /// The list and its keys, if this sets a key of some records. They may come from a spreadsheet, and are set once
    /// that is read.
    fn list(&self) -> Option<(&'static str, &'static [Key])> {
        let (name, rest) = split_name(&self.key);
        let list = keys::PROBLEM.iter().find(|key| key.name == name)?;
        let Shape::Records(keys) = list.shape else { return None };
        // `sources.sheet` is about the file, but `sources.sheet.supply` about a farm called "sheet".
        let names_a_record = matches!(split_name(rest), (first, last)
            if !["filter", "columns"].contains(&first) && keys.iter().any(|key| key.name == last));
        (!rest.is_empty() && (names_a_record || !is_about_a_file(rest))).then_some((list.name, keys))
    }

    fn apply(&self, root: &mut Node, file: &str) -> Result<(), Error> {
        put(root, &self.key, &self.value()).map_err(|why| {
            Error::new(ErrorKind::UnknownKey, file.location().at_key(&self.key), format_args!("cannot be set: {why}"))
        })
    }
}

fn put(node: &mut Node, path: &str, value: &Node) -> Result<(), String> {
    if let Node::Text(file) = node
        && is_about_a_file(path)
    {
        *node = Node::map([("file", file.as_str().into())]);
    }
    let (name, rest) = split_name(path);
    match node {
        Node::List(items) => put_in_list(items, path, value),
        Node::Map(_) | Node::Null if name.is_empty() => Err("a key is names with points between them".to_owned()),
        Node::Map(_) | Node::Null if !rest.is_empty() => put(node.entry(name), rest, value),
        Node::Map(_) | Node::Null if *value == Node::Null && *node.get(name) != Node::Null => {
            node.remove(name);
            Ok(())
        }
        Node::Map(_) | Node::Null => {
            node.set(name, value.clone());
            Ok(())
        }
        other => Err(format!("{other} is a single value, and has no {}", quoted(name))),
    }
}

/// The path begins with an id, with `*` for all, or with an index such as `[0]`.
fn put_in_list(items: &mut [Node], path: &str, value: &Node) -> Result<(), String> {
    if let Some(rest) = path.strip_prefix("*.") {
        return items.iter_mut().try_for_each(|item| put(item, rest, value));
    }
    if let Some((index, rest)) = path.strip_prefix('[').and_then(|path| path.split_once("].")) {
        let count = items.len();
        let item = index.parse().ok().and_then(|index: usize| items.get_mut(index));
        let item = item.ok_or_else(|| format!("the list has {count} items, which count from [0]"))?;
        return put(item, rest, value);
    }
    let ids = || items.iter().enumerate().filter_map(|(index, item)| Some((index, item.get("id").text()?)));
    // An id may hold points itself, so the longest that fits is the one meant.
    let fitting = ids().filter_map(|(index, id)| Some((index, path.strip_prefix(id)?.strip_prefix('.')?)));
    match fitting.min_by_key(|(_, rest)| rest.len()) {
        Some((index, rest)) => put(&mut items[index], rest, value),
        None => Err(format!(
            "after the list comes an id or `*`, and then a key, as in `sites.*.capacity`; the ids are {}",
            some_of(ids().map(|(_, id)| quoted(id)), 12)
        )),
    }
}

/// Sets all but the keys of records, before the tree is checked.
pub(super) fn set_keys(overrides: &[Override], root: &mut Node, file: &str) -> Result<(), Error> {
    overrides.iter().filter(|own| own.list().is_none()).try_for_each(|own| own.apply(root, file))
}

/// Sets the keys of records in a tree that has been checked, and checks those records again.
pub(super) fn set_records(overrides: &[Override], root: &mut Node, file: &str, conformer: &mut Conformer<'_>) {
    for own in overrides {
        let Some((list, keys)) = own.list().filter(|_| !conformer.is_broken) else { continue };
        let Node::List(before) = root.get(list).clone() else {
            let why = format_args!("cannot be set: the problem has no `{list}`");
            conformer.survey.notes.fault_of(ErrorKind::UnknownKey, file.location().at_key(&own.key), why);
            continue;
        };
        if let Err(why) = own.apply(root, file) {
            conformer.survey.notes.add(why);
        }
        let Node::List(records) = root.entry(list) else { continue };
        let path = own.key.rsplit_once('.').map_or(list, |(record, _)| record);
        for (record, _) in records.iter_mut().zip(&before).filter(|(now, before)| now != before) {
            conformer.object(record, keys, path);
        }
    }
}
