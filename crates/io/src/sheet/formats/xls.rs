//! Workbooks of Excel 97 to 2003.

use std::io::Cursor;

use calamine::{Data, Reader, Xls, XlsError, XlsOptions};

use super::workbook::{self, Room, Sheet};
use super::xls_text;
use crate::Error;
use crate::error::ErrorKind;
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid};

/// Sheets are laid out whole as the file is opened. Any file may span this many cells, and one more for every four bytes.
const SPAN: usize = 2_000_000;

pub(super) fn read(bytes: &[u8], file: &str, reference: &Reference) -> Result<Vec<Grid>, Error> {
    let failed = |why: XlsError| match why {
        XlsError::CellLimitExceeded { .. } => {
            Error::new(ErrorKind::TooLarge, file, "is beyond the size limit on cells; save the list alone as CSV")
        }
        why => Error::new(
            ErrorKind::Malformed,
            file,
            format_args!("is a damaged or password-protected workbook ({why}); save it as xlsx or CSV"),
        ),
    };
    xls_text::take_room(bytes, &mut Room::new(file, bytes.len()))?;
    let mut options = XlsOptions::default();
    options.max_cells = SPAN + bytes.len() / 4;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(failed)?;
    let all = workbook::worksheets(book.sheets_metadata());
    let mut room = Room::new(file, bytes.len());
    let mut grids = Vec::new();
    for name in workbook::wanted(&all, file, reference)? {
        let mut sheet = Sheet::new(name);
        let values = book.worksheet_range(name).map_err(failed)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.used_cells() {
            sheet.put((top + row as u32, left + column as u32), convert(value), &mut room)?;
        }
        // Here a formula that was never worked out is stored as one whose value is empty text.
        let formulas = book.worksheet_formula(name).map_err(failed)?;
        let (top, left) = formulas.start().unwrap_or_default();
        for (row, column, _) in formulas.used_cells() {
            let at = (top + row as u32, left + column as u32);
            if values.get_value(at).is_none_or(|value| convert(value) == Cell::Empty) {
                sheet.put(at, Cell::Uncomputed, &mut room)?;
            }
        }
        sheet.merged = book.merge_cells_by_sheet_name(name).map_err(failed)?;
        grids.push(sheet.into_grid("xls", all.len(), &mut room)?);
    }
    Ok(grids)
}

fn convert(value: &Data) -> Cell {
    match value {
        Data::Empty => Cell::Empty,
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) => Cell::from_number(*number),
        Data::DateTime(date) => workbook::convert(&calamine::DataRef::DateTime(*date)),
        other => Cell::from_text(&other.to_string()),
    }
}
