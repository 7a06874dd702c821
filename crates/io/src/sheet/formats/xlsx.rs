//! xlsx workbooks.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::archive::Archive;
use super::number_formats;
use super::workbook::{self, Room, Sheet};
use crate::Error;
use crate::error::ErrorKind;
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid};

pub(super) fn read(
    bytes: &[u8],
    archive: &mut Archive<'_>,
    file: &str,
    reference: &Reference,
) -> Result<Vec<Grid>, Error> {
    let failed =
        |why: XlsxError| Error::new(ErrorKind::Malformed, file, format_args!("is not a readable xlsx workbook: {why}"));
    take_room_for_settings(archive, &mut Room::new(file, bytes.len()))?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(failed)?;
    let all = workbook::worksheets(book.sheets_metadata());
    let awaits_calculation = awaits_calculation(archive);
    let mut room = Room::new(file, bytes.len());
    let shown_unit = number_formats::warning(&archive.read("xl/styles.xml").unwrap_or_default());
    let mut grids = Vec::new();
    for name in workbook::wanted(&all, file, reference)? {
        let mut sheet = Sheet::new(name);
        let mut zeros = Vec::new();
        let mut has_results = false;
        let mut reader = book.worksheet_cells_reader(name).map_err(failed)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(failed)? {
            let value = match (&cell.formula, &cell.value) {
                (Some(_), DataRef::Empty) => Cell::Uncomputed,
                (_, value) => workbook::convert(value),
            };
            if cell.formula.is_some() && value == Cell::Number(0.0) {
                zeros.push(sheet.cells.len());
            } else if cell.formula.is_some() {
                has_results |= value != Cell::Uncomputed;
            }
            sheet.put(cell.pos, value, &mut room)?;
        }
        drop(reader);
        if awaits_calculation && !has_results {
            zeros.into_iter().for_each(|index| sheet.cells[index].1 = Cell::Uncomputed);
        }
        sheet.merged = book.merge_cells_by_sheet_name(name).unwrap_or_default();
        let mut grid = sheet.into_grid("xlsx", all.len(), &mut room)?;
        grid.warnings.extend(shown_unit.clone());
        grids.push(grid);
    }
    Ok(grids)
}

/// Styles and the list of sheets are read whole as the file is opened, at some hundred bytes for each tag.
fn take_room_for_settings(archive: &mut Archive<'_>, room: &mut Room<'_>) -> Result<(), Error> {
    const PER_TAG: usize = 320;
    for name in ["styles.xml", "workbook.xml", "workbook.xml.rels"].map(|end| archive.ending_in(end)).concat() {
        let part = archive.read(&name).unwrap_or_default();
        room.take(part.windows(2).filter(|pair| pair[0] == b'<' && pair[1] != b'/').count(), PER_TAG)?;
    }
    Ok(())
}

/// Some libraries write 0 as the value of every formula, and ask the program that opens the file to work them out.
fn awaits_calculation(archive: &mut Archive<'_>) -> bool {
    let settings = archive.read("xl/workbook.xml").unwrap_or_default();
    let settings = String::from_utf8_lossy(&settings);
    settings.contains("fullCalcOnLoad=\"1\"") || settings.contains("fullCalcOnLoad=\"true\"")
}
