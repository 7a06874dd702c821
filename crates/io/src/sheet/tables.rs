//! Tables from a spreadsheet: a labelled matrix, or rows of from, to and a value.

use std::collections::HashMap;
use std::rc::Rc;

use super::grid::{Cell, Grid, Row, UNCOMPUTED};
use super::header::Header;
use super::headings::{Heading, is_one_of};
use super::numbers::{Evidence, Style};
use super::quantities::Quantities;
use super::rows::{LeftOut, is_total_word};
use super::titles::{self, TitleUnit};
use super::{Origin, Reference, filter, matrix};
use crate::Error;
use crate::document::Node;
use crate::document::keys::{self, Key, PAIR, TIME_PAIR};
use crate::error::{ErrorKind, Notes, quoted};
use crate::location::{Location, Part};
use crate::reading::{FileReading, Survey};
use crate::units::Quantity;

/// Besides these, a dash means that there is no road. An empty cell says nothing about its pair.
const NO_ROAD: &str = "null|none|no road|false";

/// What a table's cells are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Values {
    Distances,
    Minutes,
    Numbers,
    Text,
}

/// One id's row: the id, where it stands, and its cells with the position of each one's `to`.
pub(super) struct Line<'a> {
    pub(super) from: String,
    pub(super) row: &'a Row,
    pub(super) cells: Vec<(usize, &'a Cell)>,
}

pub(super) struct Layout<'a> {
    pub(super) lines: Vec<Line<'a>>,
    /// Each `to`, with where it stands.
    pub(super) targets: Vec<(String, Part)>,
    /// What names the values' unit, and where that is.
    pub(super) heading: Heading,
    pub(super) place: Location,
    pub(super) account: FileReading,
}

impl Values {
    /// The columns of a list of pairs.
    fn pair_keys(self) -> &'static [Key] {
        if self == Self::Minutes { TIME_PAIR } else { PAIR }
    }
}

fn is_list(grid: &Grid, reference: &Reference) -> bool {
    !reference.columns.is_empty() || Header::suitability(grid, PAIR, reference) > 0
}

/// Whether a grid has the look of a table of distances, rather than of a list of places.
pub(super) fn is_table(grid: &Grid) -> bool {
    is_list(grid, &Reference::default()) || matrix::is_matrix(grid)
}

pub(crate) fn read_tables(
    reference: &Reference,
    values: Values,
    survey: &mut Survey<'_>,
) -> Result<Vec<(Node, Origin)>, Error> {
    let grid = Grid::read(reference, |grid| usize::from(is_table(grid)), survey.notes)?;
    from_grid(&grid, reference, values, survey)
}

pub(super) fn from_grid(
    grid: &Grid,
    reference: &Reference,
    values: Values,
    survey: &mut Survey<'_>,
) -> Result<Vec<(Node, Origin)>, Error> {
    let layout = match is_list(grid, reference) || Header::suitability(grid, values.pair_keys(), reference) > 0 {
        true => pairs(grid, reference, values, survey.notes)?,
        false if !reference.filter.is_empty() => {
            return Err(Error::at(&grid.name, "is a matrix, whose rows `filter` cannot choose among"));
        }
        false => matrix::read(grid, values, survey.notes)?,
    };
    let Layout { lines, targets, heading, place, mut account } = layout;
    let cells = || lines.iter().flat_map(|line| &line.cells).map(|cell| cell.1);
    if cells().next().is_none() {
        survey.notes.warn(&grid.name, "has no rows of values below its headings, so it gives no pair");
    }
    if let Some(unit) = heading.stated.unit.as_ref().filter(|unit| values == Values::Minutes && unit.name != "min") {
        return Err(Error::at(&place, format_args!("is in {}, but travel times are given in minutes", unit.name)));
    }
    let mut file = Evidence::default();
    cells().filter(|_| values != Values::Text).for_each(|cell| file.see(cell, f64::INFINITY));
    let style = Style { declared: reference.decimal, column: file, file, medium: grid.medium };
    let key = if values == Values::Distances { keys::PAIR_DISTANCE } else { keys::TABLE_VALUE };
    let mut numbers = Quantities::new(key, place, style);
    if values == Values::Distances {
        numbers.head(&heading, &[], survey);
        numbers.prefer_usual(cells(), survey);
    }

    // Lines with the same columns share a table; a triangle or a list makes one for each line.
    let mut tables = Vec::new();
    for group in lines.chunk_by(|a, b| a.cells.iter().map(|cell| cell.0).eq(b.cells.iter().map(|cell| cell.0))) {
        let to = || group[0].cells.iter().map(|cell| &targets[cell.0]);
        let origin = Origin::Table {
            file: grid.name.clone(),
            from: group.iter().map(|line| grid.row_name(line.row)).collect(),
            to: to().map(|to| to.1.clone()).collect::<Rc<_>>(),
        };
        let mut value = |r: usize, c: usize, cell: &Cell| {
            let at = || origin.locate(&format!("values[{r}][{c}]"));
            let read = match cell {
                Cell::Text(text) if is_no_road(text) => Ok(Node::Null),
                Cell::Uncomputed => Err(UNCOMPUTED.to_owned()),
                _ if values == Values::Text => Ok(cell.text().into_owned().into()),
                _ => numbers.read(cell, &Cell::Empty, at, survey).map(Node::from),
            };
            read.unwrap_or_else(|why| {
                let (from, to) = (quoted(&group[r].from), quoted(&targets[group[r].cells[c].0].0));
                survey.notes.fault(at(), format_args!("{why} (from {from} to {to})"));
                Node::Null
            })
        };
        let row = |(r, line): (usize, &Line<'_>)| {
            Node::list(line.cells.iter().enumerate().map(|(c, cell)| value(r, c, cell.1)))
        };
        let table = Node::map([
            ("from", Node::list(group.iter().map(|line| line.from.as_str()))),
            ("to", Node::list(to().map(|to| to.0.as_str()))),
            ("values", Node::list(group.iter().enumerate().map(row))),
        ]);
        tables.push((table, origin));
    }
    account.counts =
        vec![(cells().count(), if values == Values::Distances { "distances" } else { "values" }.to_owned())];
    account.remarks.extend(numbers.remarks);
    survey.files.push(account);
    Ok(tables)
}

fn is_no_road(text: &str) -> bool {
    text.chars().all(|letter| "-–—".contains(letter))
        || (text.starts_with(char::is_alphabetic) && is_one_of(NO_ROAD, text))
}

fn pairs<'a>(grid: &'a Grid, reference: &Reference, values: Values, notes: &mut Notes) -> Result<Layout<'a>, Error> {
    let header = Header::find(grid, values.pair_keys(), reference, notes)?;
    let cells = |row: &'a Row| [0, 1, 2].map(|key| row.cell(header.columns[key].1));
    let is_total =
        |row: &&'a Row| cells(row)[..2].contains(&&Cell::Empty) && row.filled().any(|cell| is_total_word(&cell.text()));
    let (totals, rows): (Vec<&Row>, Vec<&Row>) = header.data().partition(is_total);
    let (chosen, filtered) = filter::apply(&rows, grid, &header, reference, notes)?;
    let is_incomplete = |row: &'a Row| {
        cells(row).iter().any(|cell| cell.is_unknown() && (**cell == Cell::Empty || !is_no_road(&cell.text())))
    };
    let (incomplete, complete): (Vec<&Row>, Vec<&Row>) =
        chosen.iter().partition(|row| reference.skips_incomplete && is_incomplete(row));

    let mut account = grid.account(header.rows);
    account.layout += ", rows of pairs";
    account.columns = header.account();
    account.unread =
        header.unread().filter(|unread| !filtered.contains(&unread.0)).map(|unread| unread.1.text.clone()).collect();
    let left_out = [
        (totals.len(), "of totals"),
        (rows.len() - chosen.len(), "by the filter"),
        (incomplete.len(), "as incomplete"),
    ];
    account.left_out = left_out.into_iter().filter(|left| left.0 > 0).collect();
    LeftOut(totals).warn(grid, ["is a totals row, and was left out", "are totals rows, and were left out"], notes);
    LeftOut(incomplete).warn(
        grid,
        ["is incomplete, and its row was left out", "are incomplete, and were left out"],
        notes,
    );

    let mut lines = Vec::<Line<'a>>::new();
    let mut targets = Vec::new();
    let mut line_of = HashMap::new();
    let mut seen = HashMap::new();
    for row in complete {
        let [from, to, value] = cells(row);
        let pair = || format!("from {} to {}", quoted(&from.text()), quoted(&to.text()));
        if let Some(&(key, column)) = header.columns.iter().find(|column| *row.cell(column.1) == Cell::Empty) {
            let at = grid.place(row).at(&header.column_name(column));
            notes.fault_of(ErrorKind::Missing, at, format_args!("`{}` is missing ({})", key.name, pair()));
        } else if row.cells.len() > header.width() {
            notes.fault(
                grid.place(row),
                "has more cells than there are headings; put quotes around any value with a comma",
            );
        } else if let Some((first, earlier)) = seen.insert((from.text(), to.text()), (row.number, value)) {
            if earlier != value {
                notes.fault(grid.place(row), format_args!("the pair {} has another value in row {first}", pair()));
            }
        } else {
            let line = *line_of.entry(from.text()).or_insert(lines.len());
            if line == lines.len() {
                lines.push(Line { from: from.text().into_owned(), row, cells: Vec::new() });
            }
            lines[line].cells.push((targets.len(), value));
            targets.push((to.text().into_owned(), grid.row_name(row)));
        }
    }
    let column = header.columns[2].1;
    let mut heading = header.headings[column].clone();
    let is_for_table = |above: &&TitleUnit| above.is_labelled || above.stated.per.is_none();
    let fitting = titles::fitting(&header.units_above, Quantity::Distance, &heading);
    let above = fitting.into_iter().chain(&header.units_above).find(is_for_table);
    if let Some(above) = above.filter(|_| heading.stated.unit.is_none()) {
        heading.stated = above.stated.clone();
    }
    Ok(Layout { lines, targets, heading, place: grid.name.at(&header.column_name(column)), account })
}
