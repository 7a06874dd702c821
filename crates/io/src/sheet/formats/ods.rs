//! OpenDocument workbooks. calamine reads them too, but lays out repeated cells before they can be counted, and
//! tells nothing of merged ones.

use calamine::Dimensions;

use super::number_formats;
use super::workbook::{self, Room, Sheet};
use super::xml::{self, Piece, Tag};
use crate::Error;
use crate::error::ErrorKind;
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid};

fn count(tag: &Tag<'_>, attribute: &str) -> u32 {
    tag.attribute(attribute).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

/// A cell whose end has not come yet.
struct OpenCell {
    /// What its attributes give, which goes before the text that is shown.
    value: Option<Cell>,
    text: String,
    repeats: u32,
    is_uncomputed: bool,
}

/// `PT25H30M00S` as `25:30:00`. What the cell shows may lack the hours, or start again at midnight.
fn clock_text(duration: &str) -> Option<String> {
    let (hours, rest) = duration.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    let total = (hours? * 3600.0 + minutes? * 60.0 + seconds?).round() as u64;
    Some(format!("{:02}:{:02}:{:02}", total / 3600, total / 60 % 60, total % 60))
}

impl OpenCell {
    fn new(tag: &Tag<'_>) -> Self {
        let kind = tag.attribute("value-type");
        let value = match kind.as_deref() {
            Some("float" | "currency" | "percentage") => {
                tag.attribute("value").and_then(|value| value.parse().ok()).map(Cell::from_number)
            }
            Some("boolean") => tag.attribute("boolean-value").map(Cell::Text),
            Some("date") => tag.attribute("date-value").map(|date| Cell::Text(format!("date {date}"))),
            Some("time") => tag.attribute("time-value").and_then(|time| clock_text(&time)).map(Cell::Text),
            _ => None,
        };
        let is_uncomputed = tag.attribute("formula").is_some() && kind.as_deref() != Some("string");
        Self { value, text: String::new(), repeats: count(tag, "number-columns-repeated"), is_uncomputed }
    }

    fn finish(self) -> Cell {
        // A formula that gives empty text has no type either, but it has a paragraph.
        let is_uncomputed = self.is_uncomputed && self.text.is_empty();
        self.value.unwrap_or_else(|| if is_uncomputed { Cell::Uncomputed } else { Cell::from_text(&self.text) })
    }
}

struct Parser<'a> {
    reference: &'a Reference,
    room: Room<'a>,
    names: Vec<String>,
    sheets: Vec<Sheet>,
    is_wanted: bool,
    row: u32,
    row_repeats: u32,
    column: u32,
    cell: Option<OpenCell>,
    /// How deep we are in a comment or a drawing, whose text is not the cell's.
    aside: usize,
}

impl Parser<'_> {
    fn open(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        match (tag.name(), &mut self.cell) {
            _ if self.aside > 0 => self.aside += 1,
            ("annotation" | "frame" | "shapes" | "custom-shape" | "dde-links", _) => self.aside = 1,
            ("p" | "line-break", Some(cell)) => cell.text.push('\n'),
            ("s" | "tab", Some(cell)) => cell.text.push(' '),
            ("table", None) => {
                let name = tag.attribute("name").unwrap_or_default();
                self.room.take(1, 2 * size_of::<Grid>())?;
                self.is_wanted = workbook::is_wanted(&name, self.reference);
                self.sheets.extend(self.is_wanted.then(|| Sheet::new(&name)));
                self.names.push(name);
                self.row = 0;
            }
            ("table-row", None) => {
                self.row_repeats = count(tag, "number-rows-repeated");
                self.column = 0;
            }
            ("table-cell" | "covered-table-cell", None) => {
                let last = self.row.saturating_add(count(tag, "number-rows-spanned") - 1);
                if let Some(sheet) = self.sheets.last_mut().filter(|_| self.is_wanted && last > self.row) {
                    sheet.merged.push(Dimensions::new((self.row, self.column), (last, self.column)));
                }
                self.cell = Some(OpenCell::new(tag));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), Error> {
        match name {
            _ if self.aside > 0 => self.aside -= 1,
            "table-row" => self.row = self.row.saturating_add(self.row_repeats),
            "table-cell" | "covered-table-cell" => {
                let Some(cell) = self.cell.take() else { return Ok(()) };
                let columns = self.column..self.column.saturating_add(cell.repeats);
                self.column = columns.end;
                let value = cell.finish();
                // What a merge covers is not shown, whatever it holds.
                let is_shown = self.is_wanted && name == "table-cell" && value != Cell::Empty && !columns.is_empty();
                if let Some(sheet) = self.sheets.last_mut().filter(|_| is_shown) {
                    let rows = self.row..self.row.saturating_add(self.row_repeats);
                    self.room.take_cells(rows.len().saturating_mul(columns.len()), &value)?;
                    for row in rows {
                        sheet.cells.extend(columns.clone().map(|column| ((row, column), value.clone())));
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Reads the `content.xml` of a file of this size.
pub(super) fn read(content: &[u8], size: usize, file: &str, reference: &Reference) -> Result<Vec<Grid>, Error> {
    let text = std::str::from_utf8(content)
        .map_err(|_| Error::new(ErrorKind::Malformed, file, "is a damaged or password-protected workbook"))?;
    let mut parser = Parser {
        reference,
        room: Room::new(file, size),
        names: Vec::new(),
        sheets: Vec::new(),
        is_wanted: false,
        row: 0,
        row_repeats: 1,
        column: 0,
        cell: None,
        aside: 0,
    };
    xml::walk(text, file, |piece| match piece {
        Piece::Open(tag) => parser.open(&tag),
        Piece::Close(name) => parser.close(name),
        Piece::Text(text) => {
            if let Some(cell) = parser.cell.as_mut().filter(|_| parser.aside == 0) {
                cell.text += text;
            }
            Ok(())
        }
    })?;
    workbook::wanted(&parser.names, file, reference)?;
    let styles = text.split_once("<table:table ").map_or(text, |(styles, _)| styles);
    let shown_unit = number_formats::warning(styles.as_bytes());
    let mut grids = Vec::new();
    for sheet in parser.sheets {
        let mut grid = sheet.into_grid("ods", parser.names.len(), &mut parser.room)?;
        grid.warnings.extend(shown_unit.clone());
        grids.push(grid);
    }
    Ok(grids)
}
