//! What is wrong with a problem's data.

use std::fmt;

use crate::{Figure, SourceId};

/// Faults beyond this many are counted, not kept.
const MAX_LISTED: usize = 20;

/// Larger numbers are refused, so that no product of them overflows.
const MAX_MAGNITUDE: f64 = 1e30;

/// One fault in a problem's data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Where it is, in the keys of a problem file: `sources[3].supply`. Indices count from 0.
    pub path: String,
    /// What is wrong, with the value and the item's id.
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path, self.message)
    }
}

/// Every fault that a builder found, up to a cap.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Invalid {
    faults: Vec<Fault>,
    unlisted: usize,
}

impl Invalid {
    /// The first faults found.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// How many more there are.
    pub fn unlisted(&self) -> usize {
        self.unlisted
    }

    /// The faults of one season's problem as those of the whole, in which its sources have these indices.
    pub(crate) fn in_season(mut self, season: &str, sources: &[SourceId]) -> Self {
        for fault in &mut self.faults {
            fault.message = format!("in season \"{season}\", {}", fault.message);
            if let Some((index, key)) = fault.path.strip_prefix("sources[").and_then(|rest| rest.split_once(']'))
                && let Ok(index) = index.parse::<usize>()
            {
                fault.path = format!("sources[{}]{key}", sources[index].index());
            }
        }
        self
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_lines(f, &self.faults, self.unlisted)
    }
}

pub(crate) fn write_lines(f: &mut fmt::Formatter<'_>, lines: &[impl fmt::Display], unlisted: usize) -> fmt::Result {
    for (index, line) in lines.iter().enumerate() {
        write!(f, "{}{line}", if index == 0 { "" } else { "\n" })?;
    }
    if unlisted > 0 {
        write!(f, "\n… and {unlisted} more")?;
    }
    Ok(())
}

/// The owner of the keys being validated: an item of a list, or an object such as `fleet`.
#[derive(Clone, Copy)]
pub(crate) enum Owner<'a> {
    Root,
    Object(&'a str),
    Item { list: &'a str, index: usize, id: &'a str },
}

/// Collects faults, so that the user sees all of them at once.
#[derive(Default)]
pub(crate) struct Faults {
    faults: Vec<Fault>,
    unlisted: usize,
}

impl Faults {
    pub(crate) fn add(&mut self, owner: Owner<'_>, key: &str, message: impl fmt::Display) {
        if self.faults.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let (path, message) = match owner {
            Owner::Root => (key.to_owned(), message.to_string()),
            Owner::Object(name) => (format!("{name}.{key}"), message.to_string()),
            Owner::Item { list, index, id } => (format!("{list}[{index}].{key}"), format!("{message} (id \"{id}\")")),
        };
        self.faults.push(Fault { path, message });
    }

    /// Why `value` is unusable, if it is.
    pub(crate) fn flaw(value: f64, may_be_negative: bool) -> Option<String> {
        if !value.is_finite() {
            Some(format!("{value} is not a finite number"))
        } else if value.abs() > MAX_MAGNITUDE {
            Some(format!("{value:e} is beyond the largest size supported, {MAX_MAGNITUDE:e}"))
        } else if value < 0.0 && !may_be_negative {
            Some(format!("{} is negative", Figure(value)))
        } else {
            None
        }
    }

    pub(crate) fn finite(&mut self, owner: Owner<'_>, key: &str, value: impl Into<Option<f64>>) {
        if let Some(flaw) = value.into().and_then(|value| Self::flaw(value, true)) {
            self.add(owner, key, flaw);
        }
    }

    pub(crate) fn non_negative(&mut self, owner: Owner<'_>, key: &str, value: impl Into<Option<f64>>) {
        if let Some(flaw) = value.into().and_then(|value| Self::flaw(value, false)) {
            self.add(owner, key, flaw);
        }
    }

    pub(crate) fn positive(&mut self, owner: Owner<'_>, key: &str, value: impl Into<Option<f64>>) {
        match value.into() {
            Some(value @ 0.0..1e-30) => self.add(owner, key, format_args!("{} must be above 0", Figure(value))),
            value => self.non_negative(owner, key, value),
        }
    }

    /// Refuses a key that this problem would otherwise ignore.
    pub(crate) fn unused(&mut self, owner: Owner<'_>, key: &str, is_set: bool, context: impl fmt::Display) {
        if is_set {
            self.add(owner, key, format_args!("`{key}` has no meaning in {context}"));
        }
    }

    pub(crate) fn unique_ids<'a>(&mut self, list: &str, ids: impl Iterator<Item = &'a str>) {
        let mut seen = std::collections::HashSet::new();
        for (index, id) in ids.enumerate() {
            let owner = Owner::Item { list, index, id };
            if id.trim().is_empty() {
                self.add(owner, "id", "the id is empty");
            } else if !seen.insert(id) {
                self.add(owner, "id", "the id is repeated");
            }
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.unlisted > 0
    }

    /// Ends a stage of validation: the next stage relies on this one.
    pub(crate) fn finish(&mut self) -> Result<(), Invalid> {
        if self.faults.is_empty() {
            return Ok(());
        }
        Err(Invalid { faults: std::mem::take(&mut self.faults), unlisted: self.unlisted })
    }
}
