//! Which sheets of a workbook hold its plan.
//!
//! The workbook that we write shows one plan on several sheets. It carries a fingerprint of each, so that a change to
//! one that is not read is never passed over in silence.

use super::grid::{Cell, Grid};
use super::headings::{is_one_of, plain};
use super::plan_columns::{Field, PlanHeader};
use crate::Error;
use crate::document::Node;
use crate::error::{ErrorKind, Notes, quoted, some_of};

pub(crate) const SOURCES: &str = "Sources";
pub(crate) const OPEN_SITES: &str = "Open sites";
pub(crate) const ASSIGNMENTS: &str = "Assignments";
pub(crate) const FINGERPRINTS: &str = "Fingerprints";

/// It survives what a spreadsheet program does by saving or sorting: the order of rows and the last digits of numbers
/// play no part.
fn fingerprint_of_cells(rows: impl Iterator<Item = Vec<Cell>>) -> String {
    let of_row = |cells: Vec<Cell>| {
        let words = cells.iter().map(|cell| match cell {
            Cell::Number(number) => (*number as f32 + 0.0).to_string(),
            other => plain(&other.text()),
        });
        let text = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("|");
        if text.is_empty() { 0 } else { xxhash_rust::xxh3::xxh3_64(text.as_bytes()) }
    };
    format!("#{:016x}", rows.map(of_row).fold(0, u64::wrapping_add))
}

/// The fingerprint of a sheet that is about to be written.
pub(crate) fn fingerprint<'a>(rows: impl Iterator<Item = &'a [Node]>) -> String {
    let cell = |node: &Node| match node.number() {
        Some(number) => Cell::from_number(number),
        None => Cell::from_text(node.text().unwrap_or_default()),
    };
    fingerprint_of_cells(rows.map(|row| row.iter().map(cell).collect()))
}

/// The sheets that differ from their fingerprints.
fn changed(sheets: &[Grid]) -> Vec<String> {
    let Some(record) = sheets.iter().find(|sheet| sheet.sheet == FINGERPRINTS) else { return Vec::new() };
    let is_changed = |sheet: &&Grid| {
        let Some(entry) = record.rows.iter().find(|row| row.cell(0).text() == sheet.sheet) else { return false };
        entry.cell(1).text() != fingerprint_of_cells(sheet.rows.iter().map(|row| row.cells.clone()))
    };
    sheets.iter().filter(is_changed).map(|sheet| sheet.sheet.clone()).collect()
}

/// The sheet of deliveries, and then any sheet of open sites that belongs to it.
pub(super) fn choose(mut sheets: Vec<Grid>, file: &str, notes: &mut Notes) -> Result<Vec<Grid>, Error> {
    let changed = changed(&sheets);
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let position = |sheets: &[Grid], name: &str| sheets.iter().position(|sheet| sheet.sheet == name);
    let is_changed = |name: &str| changed.iter().any(|sheet| sheet == name);
    let is_list = |sheet: &Grid| PlanHeader::find(sheet).is_some_and(|own| own.has(Field::Source) && own.names_sites());

    let ours = position(&sheets, SOURCES).filter(|_| position(&sheets, FINGERPRINTS).is_some());
    let chosen = if let Some(sources) = ours {
        let prefers_assignments = is_changed(ASSIGNMENTS) && !is_changed(SOURCES) && !is_changed(OPEN_SITES);
        match position(&sheets, ASSIGNMENTS).filter(|_| prefers_assignments) {
            Some(assignments) => vec![sheets.swap_remove(assignments)],
            None => {
                let mut chosen = vec![sheets.swap_remove(sources)];
                chosen.extend(position(&sheets, OPEN_SITES).map(|sites| sheets.swap_remove(sites)));
                chosen
            }
        }
    } else {
        let is_called_so = |sheet: &Grid| is_one_of("plan|today|assignments", &sheet.sheet);
        for narrows in [&is_list as &dyn Fn(&Grid) -> bool, &is_called_so] {
            if sheets.iter().any(narrows) {
                sheets.retain(narrows);
            }
        }
        if sheets.len() > 1 {
            let names = some_of(sheets.iter().map(|sheet| quoted(&sheet.sheet)), 30);
            let why = format_args!("has several sheets that could be the plan: {names}; call the right one \"Plan\"");
            return Err(Error::at(file, why));
        }
        sheets
    };
    if chosen.is_empty() {
        return Err(Error::new(ErrorKind::Malformed, file, "is empty"));
    }
    let read = some_of(chosen.iter().map(|sheet| quoted(&sheet.sheet)), 2);
    for name in changed.iter().filter(|name| position(&chosen, name).is_none()) {
        notes.warn(file, format_args!("the sheet {} was changed, but the plan is read only from {read}", quoted(name)));
    }
    Ok(chosen)
}
