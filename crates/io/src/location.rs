//! A place in a file.

use std::fmt;

/// Where a fault is: its file, and as much of the place in it as is known. It displays as messages name it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    file: String,
    sheet: Option<String>,
    row: Option<usize>,
    column: Option<String>,
    key: Option<String>,
    shown: String,
}

/// A row or a column.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Row(usize),
    /// What a GIS file has for a row.
    Feature(usize),
    Line(usize),
    /// By its heading.
    Column(String),
}

impl Location {
    /// The file's path as it was given. Text that came from no file is called `the problem` or `the plan`.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The sheet, in a workbook that has several.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The row of a spreadsheet, the feature of a GIS file or the line of a text, counted from 1.
    pub fn row(&self) -> Option<usize> {
        self.row
    }

    /// The heading of a spreadsheet's column.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// The path of keys in JSON or TOML, such as `sources[3].supply`. Indices count from 0.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    pub(crate) fn in_sheet(&self, sheet: &str) -> Self {
        Self { sheet: Some(sheet.to_owned()), shown: format!("{self}, sheet {}", quoted(sheet)), ..self.clone() }
    }

    pub(crate) fn at(&self, part: &Part) -> Self {
        let mut inner = Self { shown: format!("{self}, {part}"), ..self.clone() };
        match part {
            Part::Row(number) | Part::Feature(number) | Part::Line(number) => inner.row = Some(*number),
            Part::Column(heading) => inner.column = Some(heading.clone()),
        }
        inner
    }

    /// Goes on along the path of keys.
    pub(crate) fn at_key(&self, key: &str) -> Self {
        let (path, shown) = match &self.key {
            Some(path) => (format!("{path}.{key}"), format!("{self}.{key}")),
            None => (key.to_owned(), format!("{self}: {key}")),
        };
        Self { key: Some(path), shown, ..self.clone() }
    }

    /// For a message that names the line itself.
    pub(crate) fn with_unshown_line(self, line: usize) -> Self {
        Self { row: Some(line), ..self }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "row {number}"),
            Self::Feature(number) => write!(f, "feature {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Column(heading) => write!(f, "column {}", quoted(heading)),
        }
    }
}

/// A location, or the name of a whole file.
pub(crate) trait Locate {
    fn location(&self) -> Location;
}

impl Locate for Location {
    fn location(&self) -> Location {
        self.clone()
    }
}

impl Locate for str {
    fn location(&self) -> Location {
        Location { file: self.to_owned(), shown: self.to_owned(), ..Location::default() }
    }
}

impl Locate for String {
    fn location(&self) -> Location {
        self.as_str().location()
    }
}

impl Locate for std::path::Display<'_> {
    fn location(&self) -> Location {
        self.to_string().location()
    }
}

impl<T: Locate + ?Sized> Locate for &T {
    fn location(&self) -> Location {
        T::location(self)
    }
}

/// Text from a file, in quotes, short and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|letter| if letter.is_control() { '\u{fffd}' } else { letter }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}
