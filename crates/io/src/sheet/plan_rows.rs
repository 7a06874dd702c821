//! A plan in a spreadsheet, as rows whose cells are known by what they say.

use std::path::Path;
use std::rc::Rc;

use agrinet_model::ClockTime;

use super::grid::{Cell, Grid, Medium, Row, UNCOMPUTED};
use super::headings::is_one_of;
use super::numbers::{Evidence, Style, narrow, split_unit};
use super::plan_columns::{Field, PlanHeader};
use super::row_reader::{NO, YES};
use super::{Reference, formats, ids, plan_sheets, rows};
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::location::{Location, Part};

/// The column of each field in one sheet.
struct Columns {
    found: Vec<(Field, usize, Part)>,
    amounts: Style,
}

pub(crate) struct PlanRow {
    pub(crate) place: Location,
    cells: Vec<Cell>,
    columns: Rc<Columns>,
}

pub(crate) struct PlanRows {
    pub(crate) rows: Vec<PlanRow>,
    /// Every heading, in quotes.
    pub(crate) headings: Vec<String>,
    /// The headings that say nothing known, in quotes.
    pub(crate) unread: Vec<String>,
}

impl PlanRow {
    fn column(&self, field: Field) -> Option<&(Field, usize, Part)> {
        self.columns.found.iter().find(|column| column.0 == field)
    }

    fn cell(&self, field: Field) -> &Cell {
        self.column(field).and_then(|column| self.cells.get(column.1)).unwrap_or(&Cell::Empty)
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub(crate) fn at(&self, field: Field) -> Location {
        self.column(field).map_or_else(|| self.place.clone(), |column| self.place.at(&column.2))
    }

    /// The cell as it stands, unless it is empty.
    pub(crate) fn raw(&self, field: Field) -> Option<String> {
        Some(ids::text(self.cell(field))).filter(|text| !text.is_empty())
    }

    /// Likewise, unless it holds a dash, `n/a` or such.
    pub(crate) fn text(&self, field: Field) -> Option<String> {
        self.raw(field).filter(|_| !self.cell(field).is_unknown())
    }

    /// The name of a truck or a trip, in one spelling: `Truck 1` is `truck1`, and `01` is `1`.
    pub(crate) fn label(&self, field: Field) -> Result<Option<String>, String> {
        let Some(text) = self.text(field) else { return Ok(None) };
        if !text.contains(char::is_alphanumeric) || is_one_of("ditto|same|same as above", &text) {
            return Err(format!("{} names no {}; write it out in every row", quoted(&text), field.name()));
        }
        let letters = text.trim_start_matches('\'').chars().map(narrow).filter(|letter| !letter.is_whitespace());
        let label: String = letters.flat_map(char::to_lowercase).collect();
        let whole = self.number(&Cell::from_text(&label)).filter(|number| number.fract() == 0.0);
        // Trips 1.1 and 1.10 differ, so only whole numbers are respelt.
        Ok(Some(whole.map_or(label, |number| number.to_string())))
    }

    fn number(&self, cell: &Cell) -> Option<f64> {
        let style = Style { column: Evidence::default(), ..self.columns.amounts };
        style.read(cell).ok().map(|read| read.0)
    }

    /// A stop's place in its trip: a number, `2nd`, or a time of day.
    pub(crate) fn order(&self) -> Result<Option<f64>, String> {
        let Some(text) = self.text(Field::Order) else { return Ok(None) };
        let bare = ["st", "nd", "rd", "th", "."].iter().find_map(|ending| text.strip_suffix(ending));
        let bare = bare.or(text.strip_prefix('#')).unwrap_or(&text);
        let days = text.strip_prefix("date ").and_then(|days| days.parse().ok()).filter(|&days: &f64| days < 1.0);
        let minutes = days.map(|days| 1440.0 * days).or(ClockTime::parse(&text).map(|time| time.0));
        match self.number(&Cell::from_text(bare)).or(minutes) {
            Some(order) => Ok(Some(order)),
            None => Err(format!("{} is neither a number nor a time such as 07:30", quoted(&text))),
        }
    }

    pub(crate) fn amount(&self) -> Result<Option<f64>, String> {
        let read = match self.cell(Field::Amount) {
            cell if cell.is_unknown() => return Ok(None),
            cell @ Cell::Text(text) => self
                .columns
                .amounts
                .read(cell)
                .or_else(|why| self.columns.amounts.read(&Cell::from_text(split_unit(text).0)).map_err(|_| why)),
            cell => self.columns.amounts.read(cell),
        };
        match read?.0 {
            amount if amount < 0.0 => Err(format!("{amount} is negative")),
            amount => Ok(Some(amount)),
        }
    }

    pub(crate) fn is_skipped(&self) -> Result<bool, String> {
        match self.text(Field::Skipped) {
            Some(text) if is_one_of(YES, &text) => Ok(true),
            Some(text) if !is_one_of(NO, &text) => Err(format!("{} is neither yes nor no", quoted(&text))),
            _ => Ok(false),
        }
    }

    /// Whether it looks like a total, a comment or a note, should it turn out to name no source.
    pub(crate) fn is_remark(&self) -> bool {
        let mut filled = self.cells.iter().filter(|cell| **cell != Cell::Empty).map(Cell::text);
        let first = filled.next().unwrap_or_default();
        let is_note = filled.next().is_none() && (first.contains(':') || first.starts_with('*'));
        is_note || first.starts_with('#') || first.split_whitespace().take(2).any(rows::is_total_word)
    }
}

/// `is_known` tells the ids of a field, which settles between columns such as `Code` and `Name`.
pub(crate) fn read_plan_rows(
    path: &Path,
    bytes: &[u8],
    has_seasons: bool,
    is_known: &dyn Fn(Field, &str) -> bool,
    notes: &mut Notes,
) -> Result<PlanRows, Error> {
    let sheets = formats::parse(bytes, &Reference::file(path, "plan"), notes)?;
    let mut read = PlanRows { rows: Vec::new(), headings: Vec::new(), unread: Vec::new() };
    for (index, grid) in plan_sheets::choose(sheets, &path.display().to_string(), notes)?.into_iter().enumerate() {
        grid.warnings.iter().for_each(|warning| notes.warn(&grid.name, warning));
        let header = PlanHeader::find(&grid).ok_or_else(|| Error::new(ErrorKind::Malformed, &grid.name, "is empty"))?;
        let mut columns = find_columns(&grid, &header, index == 0, has_seasons, is_known)?;
        if let Some(column) = unheaded_sites(&grid.rows[header.index + 1..], &header, &columns, is_known) {
            let name = Part::Column(header.headings[column].text.clone());
            notes.warn(&grid.name, format_args!("{name} is read as `site`, since it holds the ids of sites"));
            columns.found.push((Field::Site, column, name));
        }
        let columns = Rc::new(columns);
        if index == 0 {
            let headed = header.headings.iter().filter(|heading| !heading.text.is_empty());
            read.headings = headed.map(|heading| quoted(&heading.text)).collect();
            let is_read = |column: usize| columns.found.iter().any(|found| found.1 == column);
            let unread = header.headings.iter().enumerate().filter(|own| !own.1.text.is_empty() && !is_read(own.0));
            read.unread = unread.map(|(_, heading)| quoted(&heading.text)).collect();
        }
        let headings = &grid.rows[header.index];
        // Each page of a printout repeats the headings.
        for row in grid.rows[header.index + 1..].iter().filter(|row| row.cells != headings.cells) {
            let read_row = PlanRow { place: grid.place(row), cells: row.cells.clone(), columns: columns.clone() };
            if grid.medium == Medium::Delimited(b',') && row.cells.len() > headings.cells.len() {
                let why = format_args!(
                    "has {} cells under {} headings; put quotes around any value with a comma, or head the column",
                    row.cells.len(),
                    headings.cells.len()
                );
                notes.fault(&read_row.place, why);
            } else if let Some(field) = Field::ALL.into_iter().find(|&own| *read_row.cell(own) == Cell::Uncomputed) {
                notes.fault(read_row.at(field), UNCOMPUTED);
            } else {
                read.rows.push(read_row);
            }
        }
    }
    Ok(read)
}

/// Where no heading names the sites, the only unread column that holds their ids.
fn unheaded_sites(
    body: &[Row],
    header: &PlanHeader,
    columns: &Columns,
    is_known: &dyn Fn(Field, &str) -> bool,
) -> Option<usize> {
    let column_of = |field: Field| columns.found.iter().find(|found| found.0 == field).map(|found| found.1);
    let holds = |field: Field, row: &Row, column: usize| is_known(field, &ids::text(row.cell(column)));
    // A depot is the site, unless it is the facility of a storage network.
    let is_site = |depot: usize| !body.iter().any(|row| holds(Field::Depot, row, depot));
    if column_of(Field::Site).is_some() || column_of(Field::Depot).is_some_and(is_site) {
        return None;
    }
    let sources = column_of(Field::Source)?;
    let rows: Vec<&Row> = body.iter().filter(|row| holds(Field::Source, row, sources)).collect();
    let is_unread = |column: &usize| columns.found.iter().all(|found| found.1 != *column);
    let holds_sites = |&column: &usize| {
        let filled = rows.iter().filter(|row| !row.cell(column).is_unknown());
        let (known, others): (Vec<&Row>, Vec<&Row>) = filled.partition(|row| holds(Field::Site, row, column));
        // Where sites stand at sources, a second column of the sources' names has ids of sites too.
        let repeats_sources = known.iter().all(|row| row.cell(column) == row.cell(sources));
        // A mistyped name gets its own message later, but a count may match some numbered sites by chance.
        let has_names = known.iter().any(|row| row.cell(column).text().contains(char::is_alphabetic));
        !repeats_sources && (others.is_empty() || (has_names && known.len() >= others.len()))
    };
    let mut found = (0..header.headings.len()).filter(is_unread).filter(holds_sites);
    found.next().filter(|_| found.next().is_none())
}

fn find_columns(
    grid: &Grid,
    header: &PlanHeader,
    has_sources: bool,
    has_seasons: bool,
    is_known: &dyn Fn(Field, &str) -> bool,
) -> Result<Columns, Error> {
    let place = grid.place(&grid.rows[header.index]);
    let body: &[Row] = &grid.rows[header.index + 1..];
    let mut found = Vec::new();
    for field in Field::ALL.into_iter().filter(|&field| has_sources || field != Field::Source) {
        let mut candidates = header.candidates(field);
        if field == Field::Season {
            // A column `Year` may only say when the list was made.
            let names_one = |column: usize| body.iter().any(|row| is_known(field, &ids::text(row.cell(column))));
            candidates.retain(|&(rank, column)| has_seasons && (rank == 0 || names_one(column)));
        }
        if matches!(field, Field::Source | Field::Site) && candidates.first().is_some_and(|best| best.0 > 0) {
            let known = |column: usize| body.iter().filter(|row| is_known(field, &ids::text(row.cell(column)))).count();
            candidates.sort_by_cached_key(|&(_, column)| std::cmp::Reverse(known(column)));
        }
        if let [first, second, ..] = candidates[..]
            && first.0 == second.0
        {
            let [first, second] = [first, second].map(|(_, column)| quoted(&header.headings[column].text));
            let why = format_args!("the columns {first} and {second} could each be `{}`; rename one", field.name());
            return Err(Error::at(place, why));
        }
        if let Some(&(_, column)) = candidates.first() {
            found.push((field, column, Part::Column(header.headings[column].text.clone())));
        }
    }
    if has_sources && !header.has(Field::Source) {
        let listed = some_of(header.headings.iter().map(|heading| quoted(&heading.text)), 20);
        let why = format_args!(
            "no column for `source` among {listed}; a plan is a list with the headings `source` and `site`, and \
             optionally `truck` and `order`"
        );
        return Err(Error::new(ErrorKind::Missing, place, why));
    }
    let mut evidence = Evidence::default();
    if let Some(amounts) = found.iter().find(|column| column.0 == Field::Amount) {
        body.iter().for_each(|row| evidence.see(row.cell(amounts.1), f64::INFINITY));
    }
    Ok(Columns { found, amounts: Style { declared: None, column: evidence, file: evidence, medium: grid.medium } })
}
