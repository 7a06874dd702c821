//! Units that a workbook shows through a cell's number format, as in `#,##0 "kg"`. The value itself has none.

use super::xml::{self, Piece};
use crate::units::{Measure, Stated};

fn unit(literal: &str) -> Option<String> {
    let stated = Stated::parse(literal);
    let is_physical = matches!(stated.measure()?, Measure::Mass | Measure::Volume | Measure::Length);
    // A lone letter is more often the M of a million, or part of a date.
    let is_clear = literal.trim().chars().count() > 1 || literal.trim() == "t";
    (is_physical && is_clear && stated.is_unit()).then(|| literal.trim().to_owned())
}

/// The text that an xlsx format shows as it stands: what is quoted or follows a backslash.
fn literal(code: &str) -> String {
    let first_section = code.split(';').next().unwrap_or_default();
    let mut shown = String::new();
    for (index, part) in first_section.split('"').enumerate() {
        if index % 2 == 1 {
            shown.push_str(part);
        } else {
            shown.extend(part.split('\\').skip(1).filter_map(|escaped| escaped.chars().next()));
        }
    }
    shown
}

/// A warning, if these styles of an xlsx or ods file show a unit.
pub(super) fn warning(styles: &[u8]) -> Option<String> {
    let mut found = None;
    let mut is_in_text = false;
    // The styles of an ods file are only the start of a document, and damage is reported where the file is read.
    xml::walk(std::str::from_utf8(styles).ok()?, "", |piece| {
        let shown = match &piece {
            Piece::Open(tag) if tag.name() == "numFmt" => tag.attribute("formatCode").map(|code| literal(&code)),
            Piece::Text(text) if is_in_text => Some((*text).to_owned()),
            _ => None,
        };
        is_in_text = matches!(&piece, Piece::Open(tag) if tag.name() == "text");
        if found.is_none() {
            found = shown.filter(|shown| shown.len() < 50).and_then(|shown| unit(&shown));
        }
        Ok(())
    })
    .ok();
    found.map(|unit| {
        format!(
            "a number format shows \"{unit}\" beside some numbers, but a format's unit is not read; if a column that is used \
             is in {unit}, say so in its heading, as in \"Supply ({unit})\""
        )
    })
}
