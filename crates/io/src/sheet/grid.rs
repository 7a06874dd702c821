//! Any spreadsheet as rows of cells.

use unicode_normalization::UnicodeNormalization;

use super::{Reference, formats};
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::geo::Crs;
use crate::location::{Locate, Location, Part};
use crate::reading::FileReading;

pub(super) const UNCOMPUTED: &str =
    "the formula has no saved value; open the file in a spreadsheet program, let it calculate, and save it";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Cell {
    #[default]
    Empty,
    Text(String),
    Number(f64),
    /// A formula that no program has worked out, as scripts write them.
    Uncomputed,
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

    pub(super) fn from_number(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Text(number.to_string()) }
    }

    /// Whether it is empty, or holds what people write for a value that they do not have.
    pub(super) fn is_unknown(&self) -> bool {
        const WORDS: [&str; 13] =
            ["na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", "n.d.", "unknown", "tbd", "no data", "ไม่มีข้อมูล"];
        match self {
            Self::Empty => true,
            Self::Text(text) => {
                text.chars().all(|letter| "-–—?.…".contains(letter))
                    || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
            }
            Self::Number(_) | Self::Uncomputed => false,
        }
    }

    pub(super) fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Uncomputed => "=…".into(),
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

/// A cell that was merged over several rows, each of which now has its value.
pub(super) struct Merge {
    pub(super) column: usize,
    pub(super) rows: std::ops::RangeInclusive<usize>,
}

pub(super) struct Grid {
    /// The file, and the sheet if it has several.
    pub(super) name: Location,
    pub(super) sheet: String,
    pub(super) format: &'static str,
    pub(super) medium: Medium,
    pub(super) rows: Vec<Row>,
    pub(super) merged: Vec<Merge>,
    /// What the file says of its coordinates.
    pub(super) crs: Option<Crs>,
    pub(super) remarks: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Grid {
    pub(super) fn new(name: impl Locate, format: &'static str, medium: Medium, rows: Vec<Row>) -> Self {
        Self {
            name: name.location(),
            sheet: String::new(),
            format,
            medium,
            rows,
            merged: Vec::new(),
            crs: None,
            remarks: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn row_name(&self, row: &Row) -> Part {
        if self.medium == Medium::Features { Part::Feature(row.number) } else { Part::Row(row.number) }
    }

    pub(super) fn place(&self, row: &Row) -> Location {
        if row.number == 0 { self.name.clone() } else { self.name.at(&self.row_name(row)) }
    }

    /// The start of the account of its reading, under these rows of headings.
    pub(super) fn account(&self, header: &[Row]) -> FileReading {
        let mut layout = self.format.to_owned();
        if self.medium == Medium::Workbook && self.name.sheet().is_none() {
            layout += &format!(", sheet {}", quoted(&self.sheet));
        }
        match header {
            [row] if row.number > 1 => layout += &format!(", headings in row {}", row.number),
            [upper, lower] => layout += &format!(", headings in rows {} and {}", upper.number, lower.number),
            _ => {}
        }
        FileReading { name: self.name.to_string(), layout, remarks: self.remarks.clone(), ..FileReading::default() }
    }

    /// The one grid that the reference means. In a workbook with no sheet named, that is the sheet called like the
    /// list, or else the only one that suits best.
    pub(super) fn read(
        reference: &Reference,
        suitability: impl Fn(&Self) -> usize,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        Self::choose(formats::read(reference, notes)?, reference, suitability, notes)
    }

    pub(super) fn choose(
        mut sheets: Vec<Self>,
        reference: &Reference,
        suitability: impl Fn(&Self) -> usize,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let file = reference.path.display();
        if let Some(named) = sheets.iter().position(|sheet| sheet.sheet.trim().eq_ignore_ascii_case(&reference.list)) {
            return Ok(sheets.swap_remove(named));
        }
        sheets.retain(|sheet| !sheet.rows.is_empty());
        if sheets.len() > 1 {
            let best = sheets.iter().map(&suitability).max();
            sheets.retain(|sheet| Some(suitability(sheet)) == best);
        }
        if sheets.len() > 1 {
            let names = some_of(sheets.iter().map(|sheet| quoted(&sheet.sheet)), 30);
            return Err(Error::at(
                file,
                format_args!("has several sheets that could be meant: {names}; name one with `sheet`"),
            ));
        }
        let grid = sheets.pop().ok_or_else(|| Error::new(ErrorKind::Malformed, file, "is empty"))?;
        grid.warnings.iter().for_each(|warning| notes.warn(&grid.name, warning));
        Ok(grid)
    }
}
