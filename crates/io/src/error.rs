//! What went wrong with a file.

use std::fmt::Display;

/// Faults beyond this many are counted, not listed.
const MAX_LISTED: usize = 20;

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
#[derive(Debug, Default)]
pub(crate) struct Notes {
    faults: Vec<String>,
    unlisted: usize,
    pub(crate) warnings: Vec<String>,
}

impl Notes {
    pub(crate) fn fault(&mut self, place: impl Display, message: impl Display) {
        if self.faults.len() < MAX_LISTED {
            self.faults.push(format!("{place}: {message}"));
        } else {
            self.unlisted += 1;
        }
    }

    pub(crate) fn add(&mut self, error: Error) {
        self.faults.extend(error.0);
    }

    pub(crate) fn count_unlisted(&mut self, faults: usize) {
        self.unlisted += faults;
    }

    pub(crate) fn warn(&mut self, place: impl Display, message: impl Display) {
        let warning = format!("{place}: {message}");
        if self.warnings.len() < MAX_LISTED && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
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

/// The known name nearest to a mistyped one.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.chars().take(100).collect::<String>().to_lowercase();
    let likeness =
        |known: &&str| strsim::jaro_winkler(&name, known) + strsim::normalized_damerau_levenshtein(&name, known);
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
