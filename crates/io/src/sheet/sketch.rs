//! What a file holds, when no problem says what it is for.

use std::path::Path;

use super::grid::Grid;
use super::header::Header;
use super::header_rows::HeaderRows;
use super::headings::Heading;
use super::records::{self, Listing};
use super::tables::{self, Values};
use super::{Origin, Reference, formats, season_columns, seasons_line};
use crate::Error;
use crate::document::Node;
use crate::document::keys::{self, Key, PAIR, PLACE, SITE, SOURCE};
use crate::error::{ErrorKind, Notes};
use crate::reading::{FileReading, Survey};
use crate::units::Ledger;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// Places with supplies.
    Sources,
    /// Places with capacities or costs.
    Sites,
    Places,
    Table,
    /// Nothing that has positions.
    Other,
}

/// One sheet, read as what it looks like.
pub(crate) struct Sketch {
    /// Its name, if the file has several.
    pub(crate) sheet: Option<String>,
    pub(crate) content: Content,
    pub(crate) listing: Option<Listing>,
    pub(crate) account: Vec<FileReading>,
    pub(crate) ledger: Ledger,
    pub(crate) notes: Notes,
}

fn has_places(grid: &Grid) -> bool {
    let reference = Reference::default();
    let mut notes = Notes::default();
    Header::suitability(grid, PLACE, &reference) > 0
        && records::from_grid(grid, &reference, PLACE, &mut Survey::new(&mut notes)).is_ok()
}

/// What a tour can be made of.
pub(crate) enum Stops {
    Places(Listing),
    Tables(Vec<(Node, Origin)>),
}

/// The file's places if it has positions, and else its distances.
pub(crate) fn read_stops(path: &Path, survey: &mut Survey<'_>) -> Result<Stops, Error> {
    let reference = Reference::file(path, "stops");
    let grids = formats::read(&reference, survey.notes)?;
    if grids.iter().any(tables::is_table) && !grids.iter().any(has_places) {
        let grid = Grid::choose(grids, &reference, |grid| usize::from(tables::is_table(grid)), survey.notes)?;
        return tables::from_grid(&grid, &reference, Values::Distances, survey).map(Stops::Tables);
    }
    let grid = Grid::choose(grids, &reference, |grid| Header::suitability(grid, PLACE, &reference), survey.notes)?;
    records::from_grid(&grid, &reference, PLACE, survey).map(Stops::Places)
}

fn attempt(grid: &Grid, content: Content, notes: &Notes) -> Result<Sketch, Error> {
    attempt_with(grid, content, &[], notes)
}

/// Reads columns of years as the supplies of seasons.
fn attempt_years(grid: &Grid, notes: &Notes) -> Option<Sketch> {
    let found = HeaderRows::find(grid, PLACE, &Reference::default())?;
    let years = season_columns::years(&found.headings);
    let mut sketch = attempt_with(grid, Content::Sources, &years, notes).ok()?;
    // A few bad cells are for the user to mend, and do not make it another kind of list.
    let are_harvests =
        !years.is_empty() && season_columns::years_hold_numbers(&found.headings, &grid.rows[found.rows.end..]);
    if sketch.notes.has_faults() && !are_harvests {
        return None;
    }
    let line = seasons_line(years.iter().map(String::as_str));
    sketch
        .account
        .first_mut()?
        .remarks
        .push(format!("the years are read as seasons, for which a problem needs `{line}`"));
    Some(sketch)
}

fn attempt_with(grid: &Grid, content: Content, seasons: &[String], notes: &Notes) -> Result<Sketch, Error> {
    let mut notes = notes.clone();
    let mut survey = Survey::new(&mut notes);
    let list = |name: &str, keys: &[Key], survey: &mut Survey<'_>| {
        let reference = Reference::file(Path::new(grid.name.file()), name).with_seasons(seasons);
        records::from_grid(grid, &reference, keys, survey).map(Some)
    };
    let listing = match content {
        Content::Sources => list("sources", &keys::columns(SOURCE, None, keys::Carriers::Fleet), &mut survey)?,
        Content::Sites => list("sites", &keys::columns(SITE, None, keys::Carriers::Fleet), &mut survey)?,
        Content::Table => {
            tables::from_grid(grid, &Reference::default(), Values::Distances, &mut survey).map(|_| None)?
        }
        Content::Places | Content::Other => list("places", PLACE, &mut survey)?,
    };
    let (account, ledger) = (survey.files, survey.ledger);
    Ok(Sketch { sheet: None, content, listing, account, ledger, notes })
}

fn sketch_of(grid: &Grid, notes: &Notes) -> Sketch {
    if let Ok(sketch) = attempt(grid, Content::Sources, notes) {
        // One year among several may pass for the supply, by its unit.
        let is_a_year = |(key, heading): &(&str, String)| *key == "supply" && Heading::new(heading).year().is_some();
        let is_one_year = sketch.account.iter().flat_map(|file| &file.columns).any(is_a_year);
        return is_one_year.then(|| attempt_years(grid, notes)).flatten().unwrap_or(sketch);
    }
    let has_sizes =
        |sketch: &Sketch| sketch.account.iter().flat_map(|file| &file.columns).any(|column| holds_quantity(column.0));
    let sketch = attempt(grid, Content::Sites, notes)
        .ok()
        .filter(has_sizes)
        .or_else(|| attempt_years(grid, notes))
        .map_or_else(|| attempt(grid, Content::Places, notes), Ok);
    match sketch.or_else(|why| if tables::is_table(grid) { attempt(grid, Content::Table, notes) } else { Err(why) }) {
        Ok(mut sketch) => {
            for file in
                sketch.account.iter_mut().filter(|file| sketch.content == Content::Places && !file.unread.is_empty())
            {
                file.remarks.push(
                    "no one column gives a supply; for sources, `columns = {supply = \"…\"}` names it".to_owned(),
                );
            }
            sketch
        }
        Err(why) => {
            let mut notes = notes.clone();
            notes.add(why);
            Sketch {
                sheet: None,
                content: Content::Other,
                listing: None,
                account: Vec::new(),
                ledger: Ledger::default(),
                notes,
            }
        }
    }
}

/// Every sheet of the file that is not empty.
pub(crate) fn sketch(path: &Path) -> Result<Vec<Sketch>, Error> {
    let mut notes = Notes::default();
    let mut grids = formats::read(&Reference::file(path, ""), &mut notes)?;
    grids.retain(|grid| !grid.rows.is_empty());
    if grids.is_empty() {
        return Err(Error::new(ErrorKind::Malformed, path.display(), "is empty"));
    }
    for grid in &grids {
        grid.warnings.iter().for_each(|warning| notes.warn(&grid.name, warning));
    }
    Ok(grids
        .iter()
        .map(|grid| Sketch { sheet: (grids.len() > 1).then(|| grid.sheet.clone()), ..sketch_of(grid, &notes) })
        .collect())
}

fn holds_quantity(name: &str) -> bool {
    SOURCE.iter().chain(SITE).chain(PAIR).any(|key| key.name == name && key.quantity.is_some())
}
