//! What went wrong with a file.

use std::fmt::Display;

/// Faults beyond this many are counted, not listed.
const MAX_LISTED: usize = 20;
const MAX_WARNINGS: usize = 50;

/// Why a file could not be read or written: every fault found, up to a cap, each naming where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.join("\n"))]
pub struct Error(Vec<String>);

impl Error {
    /// One message for each fault.
    pub fn messages(&self) -> &[String] {
        &self.0
    }

    pub(crate) fn at(place: impl Display, message: impl Display) -> Self {
        Self(vec![format!("{place}: {message}")])
    }
}

/// The faults and warnings of one read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    faults: Vec<String>,
    unlisted: usize,
    pub(crate) warnings: Vec<String>,
    unlisted_warnings: usize,
}

impl Notes {
    pub(crate) fn fault(&mut self, place: impl Display, message: impl Display) {
        if self.faults.len() < MAX_LISTED {
            self.faults.push(format!("{place}: {message}"));
        } else {
            self.unlisted += 1;
        }
    }

    /// Advice on the faults so far, which is given however many they are.
    pub(crate) fn hint(&mut self, place: impl Display, message: impl Display) {
        self.add(Error::at(place, message));
    }

    pub(crate) fn add(&mut self, error: Error) {
        self.faults.extend(error.0);
    }

    pub(crate) fn count_unlisted(&mut self, faults: usize) {
        self.unlisted += faults;
    }

    pub(crate) fn warn(&mut self, place: impl Display, message: impl Display) {
        let warning = format!("{place}: {message}");
        if self.warnings.contains(&warning) {
            return;
        } else if self.warnings.len() < MAX_WARNINGS {
            return self.warnings.push(warning);
        }
        self.unlisted_warnings += 1;
        self.warnings.truncate(MAX_WARNINGS);
        self.warnings.push(format!("… and {} more warnings", self.unlisted_warnings));
    }

    pub(crate) fn count_faults(&self) -> usize {
        self.faults.len() + self.unlisted
    }

    pub(crate) fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        if self.unlisted > 0 {
            self.faults.push(format!("… and {} more", std::mem::take(&mut self.unlisted)));
        }
        if self.has_faults() { Err(Error(std::mem::take(&mut self.faults))) } else { Ok(()) }
    }
}

/// Text from a file, in quotes, short and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|letter| if letter.is_control() { '\u{fffd}' } else { letter }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// The first few items, and the number of the others.
pub(crate) fn some_of(mut items: impl Iterator<Item = String>, most: usize) -> String {
    let listed = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}

/// The known name that a mistyped one is close to; or, where none is, all of them.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name = name.chars().take(100).collect::<String>().to_lowercase().replace([' ', '-'], "_");
    let known: Vec<&str> = known.into_iter().filter(|known| !known.starts_with('$')).collect();
    let slips = |known: &str| strsim::damerau_levenshtein(&name, known);
    let is_close = |known: &&&str| {
        let shorter = name.len().min(known.len());
        // `opening` is the start of `opening_cost`, and `capacity_t` is `capacity` with more.
        3 * slips(known) <= name.len().max(known.len())
            || (shorter >= 4 && (known.starts_with(&name) || name.starts_with(**known)))
    };
    match known.iter().filter(is_close).min_by_key(|known| slips(known)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("the keys here are `{}`", known.join("`, `")),
    }
}
