//! What went wrong with a file.

use std::fmt::{self, Display};

pub(crate) use crate::location::quoted;
use crate::location::{Locate, Location};

/// Faults beyond this many are counted, not listed.
const MAX_LISTED: usize = 20;
const MAX_WARNINGS: usize = 50;

/// The sort of a fault in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file is not there, or the system will not let it be read.
    Unreadable,
    /// The file or its folder cannot be written.
    Unwritable,
    /// The file is empty or damaged, or breaks the syntax or the encoding that it is read in.
    Malformed,
    /// The file is in a format, or a version of one, that this release does not read or write.
    Unsupported,
    /// The file holds more than the reader's size limits allow.
    TooLarge,
    /// A key is not known, or has no meaning in this kind of problem.
    UnknownKey,
    /// A key, a section or a cell that is needed is not there.
    Missing,
    /// Anything else that the file says cannot be used: a value, an id, or a column that cannot be found or chosen.
    /// This covers all that a problem's builder refuses. A later release may give some of these a kind of their own.
    Invalid,
    /// The caller's observer stopped the work on a map.
    Cancelled,
}

/// One fault in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// Its sort.
    pub kind: ErrorKind,
    /// Where it is.
    pub location: Location,
    /// What is wrong, without the location.
    pub message: String,
}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}

/// Why a file could not be read or written: every fault found, up to a cap, each naming where it is.
///
/// ```
/// use agrinet_io::ErrorKind;
///
/// let text = r#"{"format": 1, "problem": "clustering", "sources": [{"id": "a", "x": 0, "y": 0}], "sites": []}"#;
/// let error = agrinet_io::from_str(text).unwrap_err();
/// let cause = &error.causes()[0];
/// assert_eq!((cause.kind, cause.location.key()), (ErrorKind::Missing, Some("sources[0].supply")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.messages.join("\n"))]
pub struct Error(Box<Faults>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Faults {
    causes: Vec<Cause>,
    /// One for each cause, and among them any advice.
    messages: Vec<String>,
}

impl Faults {
    fn push(&mut self, kind: ErrorKind, place: impl Locate, message: impl Display) {
        let cause = Cause { kind, location: place.location(), message: message.to_string() };
        self.messages.push(cause.to_string());
        self.causes.push(cause);
    }
}

impl Error {
    /// One message for each fault.
    pub fn messages(&self) -> &[String] {
        &self.0.messages
    }

    /// The faults as data; there is at least one. The messages may add advice, and a count of those beyond the cap.
    pub fn causes(&self) -> &[Cause] {
        &self.0.causes
    }

    pub(crate) fn new(kind: ErrorKind, place: impl Locate, message: impl Display) -> Self {
        let mut faults = Faults::default();
        faults.push(kind, place, message);
        Self(Box::new(faults))
    }

    /// An error of the kind [`ErrorKind::Invalid`].
    pub(crate) fn at(place: impl Locate, message: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, place, message)
    }
}

/// The faults and warnings of one read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    faults: Faults,
    unlisted: usize,
    pub(crate) warnings: Vec<String>,
    unlisted_warnings: usize,
}

impl Notes {
    /// A fault of the kind [`ErrorKind::Invalid`].
    pub(crate) fn fault(&mut self, place: impl Locate, message: impl Display) {
        self.fault_of(ErrorKind::Invalid, place, message);
    }

    pub(crate) fn fault_of(&mut self, kind: ErrorKind, place: impl Locate, message: impl Display) {
        if self.faults.messages.len() < MAX_LISTED {
            self.faults.push(kind, place, message);
        } else {
            self.unlisted += 1;
        }
    }

    /// Advice on the faults so far, which is given however many they are.
    pub(crate) fn hint(&mut self, place: impl Display, message: impl Display) {
        self.faults.messages.push(format!("{place}: {message}"));
    }

    pub(crate) fn add(&mut self, error: Error) {
        let Faults { causes, messages } = *error.0;
        self.faults.causes.extend(causes);
        self.faults.messages.extend(messages);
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
        self.faults.messages.len() + self.unlisted
    }

    pub(crate) fn has_faults(&self) -> bool {
        !self.faults.messages.is_empty()
    }

    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        if self.unlisted > 0 {
            self.faults.messages.push(format!("… and {} more", std::mem::take(&mut self.unlisted)));
        }
        if self.has_faults() { Err(Error(Box::new(std::mem::take(&mut self.faults)))) } else { Ok(()) }
    }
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
