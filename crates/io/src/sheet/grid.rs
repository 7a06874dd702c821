//! Any spreadsheet as rows of cells.

use unicode_normalization::UnicodeNormalization;

use super::{Reference, delimited, points, workbook};
use crate::error::Notes;
use crate::{Error, text};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Cell {
    #[default]
    Empty,
    Text(String),
    Number(f64),
}

impl Cell {
    /// Trims it, and composes its accents: Windows code pages and Macs store Vietnamese letters in parts.
    pub(super) fn from_text(text: &str) -> Self {
        match text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}')) {
            "" => Self::Empty,
            text if text.is_ascii() => Self::Text(text.to_owned()),
            text => Self::Text(text.nfc().collect()),
        }
    }

    pub(super) fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

/// A row that is not empty, up to its last cell that is not.
pub(super) struct Row {
    /// As the user's program counts it, from 1.
    pub(super) number: usize,
    pub(super) cells: Vec<Cell>,
}

impl Row {
    pub(super) fn new(number: usize, mut cells: Vec<Cell>) -> Option<Self> {
        cells.truncate(cells.iter().rposition(|cell| *cell != Cell::Empty)? + 1);
        Some(Self { number, cells })
    }

    pub(super) fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| **cell != Cell::Empty)
    }
}

/// What kind of file a grid came from, which says how far its numbers and its row lengths can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Medium {
    /// Text with this delimiter.
    Delimited(u8),
    Workbook,
    Features,
}

pub(super) struct Grid {
    /// The file, and the sheet if it has several.
    pub(super) name: String,
    pub(super) sheet: String,
    pub(super) medium: Medium,
    pub(super) rows: Vec<Row>,
}

impl Grid {
    pub(super) fn row_name(&self, row: &Row) -> String {
        format!("{} {}", if self.medium == Medium::Features { "feature" } else { "row" }, row.number)
    }

    pub(super) fn place(&self, row: &Row) -> String {
        format!("{}, {}", self.name, self.row_name(row))
    }

    /// The one grid that the reference means. In a workbook with no sheet named, that is the sheet called like the
    /// list, or else the only one that `suits`.
    pub(super) fn read(reference: &Reference, suits: impl Fn(&Self) -> bool, notes: &mut Notes) -> Result<Self, Error> {
        let (bytes, file) = (text::read_bytes(&reference.path)?, reference.path.display().to_string());
        if bytes.starts_with(b"PK\x03\x04") {
            return choose_sheet(workbook::read(bytes, &file, reference.sheet.as_deref())?, reference, suits, &file);
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Error::at(file, "is an old or password-protected Excel file; save it as xlsx or CSV"));
        } else if reference.sheet.is_some() {
            return Err(Error::at(file, "is not a workbook, so it has no `sheet`"));
        }
        let text = text::decode(&bytes, reference.encoding.as_deref(), &file, notes)?;
        let (medium, rows) = if text.trim_start().starts_with('{') {
            (Medium::Features, points::read(&text, &file)?)
        } else {
            delimited::read(&text, &file)?
        };
        Ok(Self { name: file, sheet: String::new(), medium, rows })
    }
}

fn choose_sheet(
    mut sheets: Vec<Grid>,
    reference: &Reference,
    suits: impl Fn(&Grid) -> bool,
    file: &str,
) -> Result<Grid, Error> {
    if let Some(named) = sheets.iter().position(|sheet| sheet.sheet.trim().eq_ignore_ascii_case(&reference.list)) {
        return Ok(sheets.swap_remove(named));
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    if sheets.iter().any(&suits) {
        sheets.retain(suits);
    }
    if sheets.len() > 1 {
        let names: Vec<String> = sheets.iter().map(|sheet| crate::error::quoted(&sheet.sheet)).collect();
        return Err(Error::at(
            file,
            format_args!("has several sheets that could be meant: {}; name one with `sheet`", names.join(", ")),
        ));
    }
    sheets.pop().ok_or_else(|| Error::at(file, "is empty"))
}
