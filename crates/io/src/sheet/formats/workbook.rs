//! What xlsx, xls and ods share: sheets of scattered cells, some merged, which must fit in memory.

use std::collections::BTreeSet;

use calamine::{DataRef, Dimensions, SheetType};

use crate::Error;
use crate::error::{ErrorKind, quoted, some_of};
use crate::location::Locate;
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid, Medium, Merge, Row};

/// Counts the empty cells before a filled one too, since one stray cell far to the right makes its row that wide.
const MAX_CELLS: usize = 31_000_000;
/// The cells of any file may take this much memory, and those of a large one `RATIO` times its size.
const MEMORY: usize = 160 << 20;
const RATIO: usize = 200;

/// What is left of a file's limits. Everything is counted before it is made.
pub(super) struct Room<'a> {
    file: &'a str,
    cells: usize,
    bytes: usize,
}

impl<'a> Room<'a> {
    pub(super) fn new(file: &'a str, size: usize) -> Self {
        Self { file, cells: MAX_CELLS, bytes: MEMORY.max(size.saturating_mul(RATIO)) }
    }

    fn exceeded(&self) -> Error {
        Error::new(
            ErrorKind::TooLarge,
            self.file,
            "is beyond the size limit on what a file may hold; delete any stray cells far to the right or far below, or save the list alone as CSV",
        )
    }

    pub(super) fn take(&mut self, count: usize, bytes_each: usize) -> Result<(), Error> {
        self.bytes = self.bytes.checked_sub(count.saturating_mul(bytes_each)).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    /// Room for copies of a cell, both while they are gathered and in their rows.
    pub(super) fn take_cells(&mut self, count: usize, cell: &Cell) -> Result<(), Error> {
        let text = if let Cell::Text(text) = cell { text.len().max(32) } else { 0 };
        self.take(count, 2 * size_of::<Cell>() + text)
    }
}

/// The names of the sheets that hold cells, as charts do not.
pub(super) fn worksheets(all: &[calamine::Sheet]) -> Vec<String> {
    all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect()
}

/// The sheets to read: the one that the reference names, or all.
pub(super) fn wanted<'a>(all: &'a [String], file: &str, reference: &Reference) -> Result<Vec<&'a String>, Error> {
    let Some(name) = &reference.sheet else { return Ok(all.iter().collect()) };
    let found: Vec<&String> = all.iter().filter(|sheet| is_wanted(sheet, reference)).collect();
    if found.is_empty() {
        let all = some_of(all.iter().map(|sheet| quoted(sheet)), 30);
        return Err(Error::new(ErrorKind::Missing, file, format_args!("has no sheet {}; it has {all}", quoted(name))));
    }
    Ok(found)
}

pub(super) fn is_wanted(sheet: &str, reference: &Reference) -> bool {
    reference.sheet.as_ref().is_none_or(|name| name.trim().to_lowercase() == sheet.trim().to_lowercase())
}

pub(super) fn convert(value: &DataRef<'_>) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::from_number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(value) => Cell::Text(value.to_string()),
        // Excel turns a typed 1.5 or 3-4 into a date, whose serial number would pass for an amount.
        DataRef::DateTime(date) => Cell::Text(format!("date {}", date.as_f64())),
        DataRef::Error(error) => Cell::Text(error.to_string()),
    }
}

/// A sheet's filled cells, each with its row and column from 0, and its merged ranges.
#[derive(Default)]
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) cells: Vec<((u32, u32), Cell)>,
    pub(super) merged: Vec<Dimensions>,
}

impl Sheet {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub(super) fn put(&mut self, at: (u32, u32), cell: Cell, room: &mut Room<'_>) -> Result<(), Error> {
        if cell != Cell::Empty {
            room.take_cells(1, &cell)?;
            self.cells.push((at, cell));
        }
        Ok(())
    }

    /// The grid of a workbook that has `sheets` in all. Columns without a filled cell are left out.
    pub(super) fn into_grid(mut self, format: &'static str, sheets: usize, room: &mut Room<'_>) -> Result<Grid, Error> {
        self.cells.sort_by_key(|cell| cell.0);
        let used: BTreeSet<u32> = self.cells.iter().map(|cell| cell.0.1).collect();
        let columns: Vec<u32> = used.into_iter().collect();
        let index = |column: u32| columns.partition_point(|&used| used < column);
        let is_one_row = |a: &((u32, u32), Cell), b: &((u32, u32), Cell)| a.0.0 == b.0.0;
        for row in self.cells.chunk_by(is_one_row) {
            let last = row[row.len() - 1].0.1;
            room.cells = room.cells.checked_sub(last as usize + 1).ok_or_else(|| room.exceeded())?;
            room.take((index(last) + 1).saturating_sub(row.len()) + 2, size_of::<Cell>())?;
        }
        let mut rows = Vec::new();
        for row in self.cells.chunk_by_mut(is_one_row) {
            let ((number, last), _) = row[row.len() - 1];
            let mut cells = vec![Cell::Empty; index(last) + 1];
            for ((_, column), cell) in row {
                cells[index(*column)] = std::mem::take(cell);
            }
            rows.extend(Row::new(number as usize + 1, cells));
        }
        let file = room.file.location();
        let name = if sheets > 1 { file.in_sheet(&self.name) } else { file };
        let mut grid = Grid { sheet: self.name, ..Grid::new(&name, format, Medium::Workbook, rows) };
        for range in self.merged.iter().filter(|range| columns.binary_search(&range.start.1).is_ok()) {
            let rows = range.start.0 as usize + 1..=range.end.0 as usize + 1;
            fill_down(&mut grid, Merge { column: index(range.start.1), rows }, room)?;
        }
        Ok(grid)
    }
}

/// Gives a merged cell's value to each row that it spans. Across columns a merge is a title or a group's heading.
fn fill_down(grid: &mut Grid, merge: Merge, room: &mut Room<'_>) -> Result<(), Error> {
    let first = grid.rows.partition_point(|row| row.number < *merge.rows.start());
    let end = grid.rows.partition_point(|row| row.number <= *merge.rows.end());
    let Some([top, below @ ..]) = grid.rows.get_mut(first..end) else { return Ok(()) };
    let value = top.cell(merge.column);
    if top.number != *merge.rows.start() || below.is_empty() || *value == Cell::Empty {
        return Ok(());
    }
    room.take_cells(below.len(), value)?;
    for row in below {
        room.take((merge.column + 1).saturating_sub(row.cells.len()), size_of::<Cell>())?;
        row.cells.resize(row.cells.len().max(merge.column + 1), Cell::Empty);
        if row.cells[merge.column] == Cell::Empty {
            row.cells[merge.column] = value.clone();
        }
    }
    grid.merged.push(merge);
    Ok(())
}
