//! The problem's choice among a list's rows.

use std::collections::BTreeSet;

use super::Reference;
use super::grid::{Cell, Grid, Row};
use super::header::Header;
use super::header_rows::named;
use super::numbers::{Evidence, Style};
use crate::Error;
use crate::document::Node;
use crate::error::{Notes, quoted, some_of};
use crate::location::Part;

/// What the cells of one column must be.
#[derive(Clone)]
pub(crate) struct Condition {
    heading: String,
    /// One of these, unless there are none.
    values: Vec<String>,
    not: Vec<String>,
    min: Option<f64>,
    max: Option<f64>,
}

fn folded(text: &str) -> String {
    Cell::from_text(text).text().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Condition {
    pub(super) fn new(heading: &str, node: &Node) -> Self {
        let values = |node: &Node| node.items().iter().filter_map(Node::text).map(folded).collect();
        Self {
            heading: heading.to_owned(),
            values: values(node),
            not: values(node.get("not")),
            min: node.get("min").number(),
            max: node.get("max").number(),
        }
    }

    fn keep<'r>(
        &self,
        rows: Vec<&'r Row>,
        column: usize,
        grid: &Grid,
        reference: &Reference,
        notes: &mut Notes,
    ) -> Vec<&'r Row> {
        let mut evidence = Evidence::default();
        rows.iter().for_each(|row| evidence.see(row.cell(column), f64::INFINITY));
        let style = Style { declared: reference.decimal, column: evidence, file: evidence, medium: grid.medium };
        let at = |row: &Row| grid.place(row).at(&Part::Column(self.heading.clone()));
        let is_kept = |row: &&Row| {
            let cell = row.cell(column);
            let text = folded(&cell.text());
            if *cell == Cell::Uncomputed {
                notes.fault(at(row), super::grid::UNCOMPUTED);
            }
            if self.not.contains(&text) || !(self.values.is_empty() || self.values.contains(&text)) {
                return false;
            } else if self.min.or(self.max).is_none() {
                return true;
            }
            match style.read(cell) {
                Ok((number, _)) => self.min.is_none_or(|min| number >= min) && self.max.is_none_or(|max| number <= max),
                Err(_) if cell.is_unknown() => false,
                Err(why) => {
                    notes.fault(at(row), format_args!("{why}, so `filter` cannot compare it"));
                    false
                }
            }
        };
        rows.into_iter().filter(is_kept).collect()
    }
}

/// The rows that meet every condition, and the columns that were looked at.
pub(super) fn apply<'r>(
    all: &[&'r Row],
    grid: &Grid,
    header: &Header<'_>,
    reference: &Reference,
    notes: &mut Notes,
) -> Result<(Vec<&'r Row>, Vec<usize>), Error> {
    let mut rows = all.to_vec();
    let mut columns = Vec::new();
    for condition in &reference.filter {
        let heading = quoted(&condition.heading);
        let [column] = named(&header.headings, &condition.heading)[..] else {
            let why = format_args!("`filter` needs one column headed {heading}; the headings are {}", header.listed());
            return Err(Error::at(&header.place, why));
        };
        let present: BTreeSet<String> = all.iter().map(|row| folded(&row.cell(column).text())).collect();
        let listed = || some_of(present.iter().map(|value| quoted(value)), 12);
        let blanks = |rows: &[&Row]| rows.iter().filter(|row| *row.cell(column) == Cell::Empty).count();
        let before = blanks(&rows);
        rows = condition.keep(rows, column, grid, reference, notes);
        // A province is often written once, for all the rows below it.
        if let dropped @ 1.. = before - blanks(&rows) {
            let why = format_args!(
                "`filter` left out the rows with nothing in column {heading}, {dropped} in all; fill those in if they belong"
            );
            notes.warn(&grid.name, why);
        }
        if rows.is_empty() && !all.is_empty() {
            return Err(Error::at(
                &grid.name,
                format_args!("`filter` leaves no row; column {heading} holds {}", listed()),
            ));
        }
        for value in condition.values.iter().chain(&condition.not).filter(|value| !present.contains(*value)) {
            notes.warn(
                &grid.name,
                format_args!(
                    "`filter` names {}, which no row has in column {heading}; it holds {}",
                    quoted(value),
                    listed()
                ),
            );
        }
        columns.push(column);
    }
    Ok((rows, columns))
}
