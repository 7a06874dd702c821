//! A list from a spreadsheet: one record for each row that is one.

use std::rc::Rc;

use super::doubts::Doubts;
use super::grid::{Grid, Medium, Row};
use super::header::Header;
use super::positions::Positions;
use super::row_reader::RowReader;
use super::rows::{self, LeftOut};
use super::{Origin, OwnColumns, Reference, filter, ids, time_columns};
use crate::Error;
use crate::document::Node;
use crate::document::keys::{Key, POSITION};
use crate::geo::frames::Frame;
use crate::reading::Survey;

pub(crate) struct Record {
    pub(crate) record: Node,
    pub(crate) origin: Origin,
    /// The keys whose cells were bad, and have been reported.
    pub(crate) reported: Vec<&'static str>,
}

pub(crate) struct Listing {
    pub(crate) records: Vec<Record>,
    pub(crate) frame: Frame,
}

pub(crate) fn read_records(reference: &Reference, keys: &[Key], survey: &mut Survey<'_>) -> Result<Listing, Error> {
    let has_places = keys.iter().any(|key| key.name == "lat");
    let keys: Vec<Key> =
        keys.iter().copied().chain(reference.heading_of("position").filter(|_| has_places).map(|_| POSITION)).collect();
    let grid = Grid::read(reference, |grid| Header::suitability(grid, &keys, reference), survey.notes)?;
    from_grid(&grid, reference, &keys, survey)
}

pub(super) fn from_grid(
    grid: &Grid,
    reference: &Reference,
    keys: &[Key],
    survey: &mut Survey<'_>,
) -> Result<Listing, Error> {
    let has_places = keys.iter().any(|key| key.name == "lat");
    let mut header = Header::find(grid, keys, reference, survey.notes)?;
    let (rows, comments) = rows::without_comments(&header, grid, survey.notes);
    if rows.is_empty() {
        survey.notes.warn(&grid.name, "has no rows below its headings");
    }
    let positions =
        if has_places { find_positions(&mut header, &rows, grid, reference, survey)? } else { Positions::default() };
    ids::guess_column(&mut header, &reference.list, &rows);
    time_columns::settle(&mut header, &reference.list, keys, &rows);
    let crs = reference.crs.clone().or(grid.crs.clone()).or(positions.crs.clone());
    let mut reader = RowReader::new(grid, &header, positions, &rows, reference);

    let sorted = rows::sort(&rows, grid, &header, |row| reader.amount(row), survey.notes);
    let (chosen, filtered) = filter::apply(&sorted.places, grid, &header, reference, survey.notes)?;
    let (incomplete, rows): (Vec<&Row>, Vec<&Row>) =
        chosen.iter().partition(|row| reference.skips_incomplete && reader.lack(row, survey.needs_positions).is_some());
    let left_out = [
        (comments, "of comment"),
        (sorted.totals, "of totals"),
        (sorted.notes, "of notes"),
        (sorted.places.len() - chosen.len(), "by the filter"),
        (incomplete.len(), "as incomplete"),
    ];
    if rows.is_empty() && !incomplete.is_empty() {
        let lack = reader.lack(incomplete[0], survey.needs_positions).unwrap_or_default();
        return Err(Error::at(&grid.name, format_args!("every row is incomplete; the first has no `{lack}`")));
    }
    LeftOut(incomplete).warn(
        grid,
        ["is incomplete, and its row was left out", "are incomplete, and were left out"],
        survey.notes,
    );

    if reference.list == "vehicles" && header.columns.len() > 1 {
        // Every other key has a default, so a stray line would become any number of free trucks of any size.
        for row in rows.iter().filter(|row| row.filled().count() == 1) {
            survey
                .notes
                .fault(grid.place(row), "has a single cell, so it is no type of truck; fill it in or delete it");
        }
    }
    reader.read_units(&rows, crs.as_ref().is_some_and(|crs| !crs.is_plane()), survey);
    let ids = ids::assign(&rows, &sorted.places, grid, &header, reference, survey.notes);
    let name = |&(key, column): &(Key, usize)| {
        let path = header.season_of(column).map_or(key.name.to_owned(), |season| format!("{}.{season}", key.name));
        (path, header.column_name(column))
    };
    let names: Rc<[_]> = header.columns.iter().map(name).collect();
    let records: Vec<Record> =
        rows.iter().zip(ids).map(|(row, id)| reader.record(row, id, names.clone(), survey)).collect();
    reader.finish(survey);

    let unread: Vec<_> =
        header.unread().filter(|unread| !filtered.contains(&unread.0) && Some(unread.0) != reader.units).collect();
    Doubts { grid, header: &header, reference, keys, rows: &rows, unread: &unread }.warn(survey.notes);
    header.doubt_seasons(reference, survey.notes);
    ids::warn_of_twins(&rows, grid, survey.notes);
    let mut account = reader.account(&records, reference);
    account.left_out = left_out.into_iter().filter(|left| left.0 > 0).collect();
    account.unread = unread.iter().map(|unread| unread.1.text.clone()).collect();
    account.remarks.extend(
        crs.iter()
            .filter(|crs| !crs.is_wgs_84() && header.column("lat").is_none())
            .map(|crs| format!("coordinates in {}", crs.name)),
    );
    account.own_columns = OwnColumns::new(&reference.list, &header, &rows, &records).into();
    survey.files.push(account);

    let sets_unit = grid.format == "GeoJSON" && reference.crs.is_none();
    Ok(Listing { records, frame: Frame { file: grid.name.clone(), crs, sets_unit, is_inline: false } })
}

/// Where tables may give every distance, a list need not have positions.
fn find_positions(
    header: &mut Header<'_>,
    rows: &[&Row],
    grid: &Grid,
    reference: &Reference,
    survey: &mut Survey<'_>,
) -> Result<Positions, Error> {
    let found = Positions::find(header, rows, grid, reference, survey.notes);
    let has = |key: &str| header.column(key).is_some();
    let is_placed = has("position") || has("at") || (has("lat") && has("lon")) || (has("x") && has("y"));
    let why = match found {
        Ok(positions) if is_placed || rows.is_empty() => return Ok(positions),
        Ok(_) if grid.medium == Medium::Features => {
            format!("has no points or polygons, and no position columns among {}", header.listed())
        }
        Ok(_) => format!(
            "no position columns were found among {}; head them `lat` and `lon`, or name them with {}, \
             or one column that holds both with {}",
            header.listed(),
            reference.with_setting("columns = {lat = \"…\", lon = \"…\"}"),
            reference.with_column("position", "…")
        ),
        Err(why) => why,
    };
    if survey.needs_positions {
        return Err(Error::at(&header.place, why));
    } else if has("lat") && has("lon") {
        survey.notes.warn(&header.place, &why);
    }
    survey.unplaced.push((header.place.clone(), why));
    Ok(Positions::default())
}
