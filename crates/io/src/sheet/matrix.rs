//! A table with ids along its top and its side.

use std::collections::{HashMap, HashSet};

use super::grid::{Cell, Grid, Row};
use super::header_rows::is_blank;
use super::headings::{Heading, is_unit};
use super::rows::{LeftOut, is_total_word};
use super::tables::{Layout, Line, Values};
use crate::Error;
use crate::error::{Notes, quoted};
use crate::location::Part;
use crate::units::Measure;

type Targets = Vec<(String, Part)>;

/// The column of the labels, and the position of the header's row.
fn frame(grid: &Grid) -> Option<(usize, usize)> {
    // The labels are in the first column that the last full rows fill; the header is the first row that is not a title.
    let full = grid.rows.iter().rev().filter(|row| row.filled().count() > 1).take(2);
    let labels = full.filter_map(|row| row.cells.iter().position(|cell| *cell != Cell::Empty)).min().unwrap_or(0);
    let widest = grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_title = |row: &Row| row.cells.len() <= labels + 1 || (row.filled().count() == 1 && row.cells.len() < widest);
    let first = grid.rows.iter().position(|row| !is_title(row))?;
    // Words such as `From` and `To` may head the ids.
    let is_caption = !names_the_side(grid, labels, first) && grid.rows[first].filled().count() <= 2;
    Some((
        labels,
        first
            + usize::from(
                is_caption && names_the_side(grid, labels, first + 1) && grid.rows[first].cells.len() < widest,
            ),
    ))
}

/// Whether most of the labels along this row are also along the side below it.
fn names_the_side(grid: &Grid, labels: usize, index: usize) -> bool {
    let Some([header, rows @ ..]) = grid.rows.get(index..) else { return false };
    let side: HashSet<_> = rows.iter().map(|row| row.cell(labels).text()).collect();
    let top = header.cells.get(labels + 1..).unwrap_or_default();
    2 * top.iter().filter(|cell| **cell != Cell::Empty && side.contains(&cell.text())).count() > top.len()
}

pub(super) fn is_matrix(grid: &Grid) -> bool {
    frame(grid).is_some_and(|(labels, header)| names_the_side(grid, labels, header))
}

pub(super) fn read<'a>(grid: &'a Grid, values: Values, notes: &mut Notes) -> Result<Layout<'a>, Error> {
    let (labels, index) = frame(grid).ok_or_else(|| {
        Error::at(&grid.name, "is neither a labelled matrix nor a list with the columns from, to and distance")
    })?;
    let header = &grid.rows[index];
    let target = |cell: &Cell| (cell.text().into_owned(), Part::Column(cell.text().into_owned()));
    let mut targets: Targets = header.cells.iter().skip(labels + 1).map(target).collect();

    let is_units = |row: &&Row| {
        let mut cells = row.cells.iter().skip(labels + 1);
        let first = cells.next().filter(|first| is_blank(first) || is_unit(&first.text()));
        *row.cell(labels) == Cell::Empty && first.is_some_and(|first| cells.all(|cell| cell == first))
    };
    let units = grid.rows.get(index + 1).filter(is_units);

    let mut lines = Vec::new();
    for row in grid.rows[index + 1 + usize::from(units.is_some())..].iter().filter(|row| row.cells != header.cells) {
        let from = row.cell(labels).text().into_owned();
        if row.cells.len() > header.cells.len() {
            let (count, headings) = (row.cells.len() - labels - 1, targets.len());
            notes.fault(
                grid.place(row),
                format_args!("has {count} values under {headings} headings (id {})", quoted(&from)),
            );
            continue;
        }
        let cells = row.cells.iter().skip(labels + 1).enumerate().filter(|cell| *cell.1 != Cell::Empty).collect();
        lines.push(Line { from, row, cells });
    }
    let mut account = grid.account(std::slice::from_ref(header));
    let rows = lines.len();
    drop_last_rows(grid, &mut lines, &targets, notes);
    account.unread = drop_last_columns(grid, &mut lines, &mut targets, values, notes);
    account.left_out.extend((rows > lines.len()).then_some((rows - lines.len(), "of totals or notes")));
    account.layout += &format!(", a matrix of {} by {}", lines.len(), targets.len());
    if matches!(values, Values::Distances | Values::Minutes) {
        drop_half_of_zeros(grid, &mut lines, &targets, notes);
    }
    warn_of_gaps(grid, &lines, &targets, notes);

    // The unit stands in the corner, in a row of its own or in the title.
    let above = grid.rows[..index].iter().rev().flat_map(Row::filled);
    let mut headings = header.cells[..=labels]
        .iter()
        .chain(units.and_then(|row| row.cells.last()))
        .chain(above)
        .take(100)
        .map(|cell| Heading::new(&cell.text()));
    let heading = headings
        .find(|heading| matches!(heading.stated.measure(), Some(Measure::Length | Measure::Time | Measure::Money(_))));
    Ok(Layout { lines, targets, heading: heading.unwrap_or_default(), place: grid.name.clone(), account })
}

/// Leaves out totals and notes at the foot.
fn drop_last_rows(grid: &Grid, lines: &mut Vec<Line<'_>>, targets: &Targets, notes: &mut Notes) {
    let is_extra = |line: &mut Line<'_>| {
        let is_prose = line.from.is_empty() || line.from.contains(':') || line.from.starts_with(['*', '#']);
        is_total_word(&line.from)
            || (line.cells.is_empty() && is_prose && targets.iter().all(|target| target.0 != line.from))
    };
    let mut extras: Vec<&Row> = std::iter::from_fn(|| lines.pop_if(is_extra)).map(|line| line.row).collect();
    extras.reverse();
    LeftOut(extras).warn(
        grid,
        ["is a totals row or a note, and was left out", "are totals or notes, and were left out"],
        notes,
    );
}

/// Leaves out the columns on the right that hold totals, or nothing but words. Returns their headings.
fn drop_last_columns(
    grid: &Grid,
    lines: &mut [Line<'_>],
    targets: &mut Targets,
    values: Values,
    notes: &mut Notes,
) -> Vec<String> {
    let is_words = |cell: &Cell| {
        !cell.text().starts_with(char::is_numeric)
            && cell.text().chars().filter(|letter| letter.is_alphabetic()).count() > 3
    };
    let mut dropped = Vec::new();
    while targets.len() > 1 {
        let last = targets.len() - 1;
        let mut cells = lines.iter().filter_map(|line| line.cells.last()).filter(|cell| cell.0 == last).peekable();
        let is_place = || lines.iter().any(|line| line.from == targets[last].0);
        let why = if is_total_word(&targets[last].0) && !is_place() {
            "holds totals"
        } else if values != Values::Text && cells.peek().is_some() && cells.all(|cell| is_words(cell.1)) && !is_place()
        {
            "holds no numbers"
        } else {
            break;
        };
        let (heading, column) = targets.remove(last);
        notes.warn(&grid.name, format_args!("{column} {why}, and was left out"));
        dropped.insert(0, heading);
        lines.iter_mut().for_each(|line| _ = line.cells.pop_if(|cell| cell.0 == last));
    }
    dropped
}

/// Programs that work out half a matrix fill the other half with zeros, which would make those roads free.
fn drop_half_of_zeros(grid: &Grid, lines: &mut [Line<'_>], targets: &Targets, notes: &mut Notes) {
    if lines.len() < 3 || !lines.iter().map(|line| &line.from).eq(targets.iter().map(|target| &target.0)) {
        return;
    }
    let is_zero = |cell: &Cell| match cell {
        Cell::Text(text) => text.starts_with('0') && text.chars().all(|letter| "0.,".contains(letter)),
        other => *other == Cell::Number(0.0),
    };
    let half = |side: std::cmp::Ordering| {
        let cells = lines
            .iter()
            .enumerate()
            .flat_map(move |(r, line)| line.cells.iter().filter(move |cell| cell.0.cmp(&r) == side));
        cells.map(|cell| is_zero(cell.1))
    };
    let is_filler = |side: &std::cmp::Ordering| {
        half(*side).all(|is_zero| is_zero)
            && half(*side).count() == lines.len() * (lines.len() - 1) / 2
            && half(side.reverse()).any(|is_zero| !is_zero)
    };
    let Some(side) = [std::cmp::Ordering::Less, std::cmp::Ordering::Greater].into_iter().find(is_filler) else {
        return;
    };
    for (r, line) in lines.iter_mut().enumerate() {
        line.cells.retain(|cell| cell.0.cmp(&r) != side);
    }
    let which = if side.is_lt() { "below" } else { "above" };
    notes.warn(&grid.name, format_args!("every distance {which} the diagonal is zero, so those cells were taken as empty, and the other half holds both ways"));
}

/// An empty cell is ordinary in half a matrix. If the other direction is empty too, the user may have meant no road.
fn warn_of_gaps(grid: &Grid, lines: &[Line<'_>], targets: &Targets, notes: &mut Notes) {
    let line_of: HashMap<&str, &Line<'_>> = lines.iter().map(|line| (line.from.as_str(), line)).collect();
    let column_of: HashMap<&str, usize> = targets.iter().map(|target| target.0.as_str()).zip(0..).collect();
    let has = |line: &Line<'_>, column: usize| line.cells.binary_search_by_key(&column, |cell| cell.0).is_ok();
    for line in lines.iter().filter(|line| line.cells.len() < targets.len()) {
        let has_reverse = |to: &str| {
            line_of.get(to).zip(column_of.get(line.from.as_str())).is_some_and(|(other, &column)| has(other, column))
        };
        let is_gap = |(column, (to, _)): &(usize, &(String, Part))| {
            !has(line, *column) && *to != line.from && !to.is_empty() && !has_reverse(to)
        };
        if let Some((_, (_, column))) = targets.iter().enumerate().find(is_gap) {
            return notes.warn(
                format_args!("{}, {column}", grid.place(line.row)),
                "an empty cell leaves its pair to positions or another table; for no road write a dash",
            );
        }
    }
}
