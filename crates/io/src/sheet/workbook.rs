//! xlsx workbooks.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::grid::{Cell, Grid, Medium, Row};
use crate::Error;
use crate::error::quoted;

/// Counts the empty cells before a filled one too, since one stray cell far to the right makes its row that wide.
const MAX_CELLS: usize = 31_000_000;

/// The named sheet, or all of them.
pub(super) fn read(bytes: Vec<u8>, file: &str, wanted: Option<&str>) -> Result<Vec<Grid>, Error> {
    let failed = |why: calamine::XlsxError| Error::at(file, format_args!("is not a readable xlsx workbook: {why}"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(failed)?;
    let all: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let names: Vec<&String> = all
        .iter()
        .filter(|name| wanted.is_none_or(|wanted| name.trim().to_lowercase() == wanted.trim().to_lowercase()))
        .collect();
    if let Some(wanted) = wanted.filter(|_| names.is_empty()) {
        return Err(Error::at(
            file,
            format_args!(
                "has no sheet {}; it has {}",
                quoted(wanted),
                all.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
            ),
        ));
    }
    let (mut grids, mut cells) = (Vec::new(), 0);
    for sheet in names {
        let mut rows: BTreeMap<usize, Vec<Cell>> = BTreeMap::new();
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(failed)?;
        while let Some(cell) = reader.next_cell().map_err(failed)? {
            let ((row, column), value) = (cell.get_position(), convert(cell.get_value()));
            if value != Cell::Empty {
                let (row, column) = (rows.entry(row as usize + 1).or_default(), column as usize);
                cells += (column + 1).saturating_sub(row.len());
                if cells > MAX_CELLS {
                    return Err(Error::at(file, format_args!("is beyond the size limit of {MAX_CELLS} cells")));
                }
                row.resize(row.len().max(column + 1), Cell::Empty);
                row[column] = value;
            }
        }
        let name = if all.len() > 1 { format!("{file}, sheet {}", quoted(sheet)) } else { file.to_owned() };
        grids.push(Grid {
            name,
            sheet: sheet.clone(),
            medium: Medium::Workbook,
            rows: rows.into_iter().filter_map(|(number, cells)| Row::new(number, cells)).collect(),
        });
    }
    Ok(grids)
}

fn convert(value: &DataRef<'_>) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(value) => Cell::Text(value.to_string()),
        // Excel turns a typed 1.5 or 3-4 into a date, whose serial number would pass for an amount.
        DataRef::DateTime(date) => Cell::Text(format!("date {}", date.as_f64())),
        DataRef::Error(error) => Cell::Text(error.to_string()),
    }
}
