//! An id for every row, also where a list has none or repeats its names.

use std::collections::{HashMap, HashSet};

use super::Reference;
use super::grid::{Cell, Grid, Row, UNCOMPUTED};
use super::header::Header;
use super::headings::{Heading, is_one_of};
use crate::document::keys::PLACE;
use crate::error::{Notes, quoted, some_of};

/// A repeat under one of these headings is a mistake; under any other it is two villages of one name.
const CODES: &str = "id|code|index|no|number|node|fid|uid|objectid|feedstock|รหัส|ลำดับ|mã|stt";

/// Kinds of site. They come after any name or code, and say nothing of a farm's id.
const SITES: &str = "dairy|creamery|store|storehouse|warehouse|silo|barn|hub|mill|factory|outlet|candidate|cooperative|\
                     collection centre|collection center|collection point|chilling centre|chilling center";

pub(super) fn text(cell: &Cell) -> String {
    let text = cell.text();
    // Excel needs ="007" to keep the zeros.
    text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(&text).to_owned()
}

/// Takes a column such as `Mill name` or `OBJECTID` for the id, if it tells all rows apart.
pub(super) fn guess_column(header: &mut Header<'_>, list: &str, rows: &[&Row]) {
    // ArcGIS gives every new shapefile an `Id`, and fills it with zeros.
    let is_unfilled = |column: usize| rows.len() > 1 && rows.iter().all(|row| row.cell(column).text() == "0");
    header.columns.retain(|&(key, column)| key.name != "id" || !is_unfilled(column));
    let is_distinct = |column: usize| {
        let mut seen = HashSet::new();
        let mut cells = rows.iter().filter(|row| super::rows::has_position(header, row)).map(|row| row.cell(column));
        cells.all(|cell| !cell.is_unknown() && seen.insert(cell.text()))
    };
    let find = |words: &str| {
        header.unread().find(|(column, heading)| heading.has_word(words) && is_distinct(*column)).map(|found| found.0)
    };
    let find_site = || {
        // A list on its own is one of places until it shows a capacity or a cost.
        let may_be_sites = ["sites", "places"].contains(&list);
        let is_kind = |heading: &Heading| may_be_sites && is_one_of(SITES, &heading.text);
        header.unread().find(|(column, heading)| is_kind(heading) && is_distinct(*column)).map(|found| found.0)
    };
    if header.column("id").is_none()
        && let Some(column) = find("name|nombre|nome|nom|title|ชื่อ|tên")
            .or_else(|| find("id|code|fid|uid|objectid|รหัส|mã"))
            .or_else(find_site)
    {
        header.columns.insert(0, (PLACE[0], column));
    }
}

/// Each row's id; `None` where that has been reported. `all` are the rows before any were left out, by which they are
/// numbered.
pub(super) fn assign(
    rows: &[&Row],
    all: &[&Row],
    grid: &Grid,
    header: &Header<'_>,
    reference: &Reference,
    notes: &mut Notes,
) -> Vec<Option<String>> {
    let Some(column) = header.column("id") else {
        // With tables, an id must not be both a source's and a site's.
        let prefix = match reference.list.as_str() {
            "sites" => "site-",
            "facilities" => "facility-",
            "markets" => "market-",
            _ => "",
        };
        let number = |row: &Row| all.partition_point(|other| other.number <= row.number);
        return rows.iter().map(|row| Some(format!("{prefix}{}", number(row)))).collect();
    };
    let may_repeat = reference
        .numbers_repeats
        .unwrap_or_else(|| !header.headings[column].has_word(CODES) && reference.list != "feedstocks");
    let texts: Vec<String> = rows.iter().map(|row| text(row.cell(column))).collect();
    let mut uses: HashMap<&str, Vec<&Row>> = HashMap::new();
    for (text, row) in texts.iter().zip(rows) {
        uses.entry(text).or_default().push(row);
    }
    let mut renamed = Vec::new();
    let mut id = |row: &Row, text: &String| {
        let same = &uses[text.as_str()];
        let why = match text.as_str() {
            _ if *row.cell(column) == Cell::Uncomputed => UNCOMPUTED.to_owned(),
            "" if !may_repeat => "`id` is missing; fill it in, or set `repeated_ids = \"number\"`".to_owned(),
            _ if !may_repeat && same[0].number != row.number => format!(
                "the id is repeated from {}; give each row its own, or set `repeated_ids = \"number\"` (id {})",
                grid.row_name(same[0]),
                quoted(text)
            ),
            _ if !may_repeat || (same.len() == 1 && !text.is_empty()) => return Some(text.clone()),
            _ => {
                let name = if text.is_empty() {
                    grid.row_name(row).to_string()
                } else {
                    format!("{text} ({})", grid.row_name(row))
                };
                renamed.push(quoted(&name));
                return Some(name);
            }
        };
        notes.fault(grid.place(row).at(&header.column_name(column)), why);
        None
    };
    let ids = rows.iter().zip(&texts).map(|(row, text)| id(row, text)).collect();
    if !renamed.is_empty() {
        let (count, name) = (renamed.len(), header.column_name(column));
        notes.warn(
            &grid.name,
            format_args!(
                "{name} is repeated or empty in {count} of the rows, which are told apart by number: {}",
                some_of(renamed.into_iter(), 4)
            ),
        );
    }
    ids
}

/// Rows that agree in every cell are more likely one place entered twice than two.
pub(super) fn warn_of_twins<'r>(rows: &[&'r Row], grid: &Grid, notes: &mut Notes) {
    let mut seen = HashMap::with_capacity(rows.len());
    let twin = |row: &&'r Row| {
        let first = *seen.entry(row.cells.iter().map(Cell::text).collect::<Vec<_>>()).or_insert(row.number);
        (first != row.number).then(|| format!("{} repeats {first}", grid.row_name(row)))
    };
    let twins = some_of(rows.iter().filter_map(twin), 5);
    if !twins.is_empty() {
        notes.warn(&grid.name, format_args!("some rows are the same in every cell, and each is counted: {twins}"));
    }
}
