//! Rows under headings, and how a planner's figures are headed and rounded.

use std::collections::HashSet;

use agrinet_model::{Figure, Problem};

use crate::document::Node;
use crate::sheet::{OwnColumns, is_plan_heading};

/// The letters that a workbook's cell holds.
const LONGEST_CELL: usize = 32_767;

pub(crate) struct Table {
    pub(crate) name: &'static str,
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Vec<Node>>,
    /// How many of the last columns are the planner's own.
    pub(super) own: usize,
    /// Whether it lists figures of different kinds below one another, rather than records.
    pub(super) is_form: bool,
}

impl Table {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, headings: Vec::new(), rows: Vec::new(), own: 0, is_form: false }
    }

    /// Every row has the same headings, in the same order.
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = (impl Into<String>, Node)>) {
        let (headings, cells): (Vec<_>, Vec<Node>) = row.into_iter().unzip();
        if self.rows.is_empty() {
            self.headings = headings.into_iter().map(Into::into).collect();
        }
        debug_assert_eq!(cells.len(), self.headings.len(), "in {}", self.name);
        self.rows.push(cells);
    }

    /// Adds the rows of another table, which may have other columns but has those that they share in the same
    /// order. Each row comes after a cell under `heading`.
    pub(super) fn append(&mut self, heading: &str, label: &Node, other: Table) {
        let mut columns = Vec::new();
        for heading in std::iter::once(heading.to_owned()).chain(other.headings).filter(|_| !other.rows.is_empty()) {
            let after = columns.last().map_or(0, |last| last + 1);
            columns.push(self.headings.iter().position(|own| *own == heading).unwrap_or_else(|| {
                self.headings.insert(after, heading);
                self.rows.iter_mut().for_each(|row| row.insert(after, Node::Null));
                after
            }));
        }
        for cells in other.rows {
            let mut row = vec![Node::Null; self.headings.len()];
            for (&column, cell) in columns.iter().zip(std::iter::once(label.clone()).chain(cells)) {
                row[column] = cell;
            }
            self.rows.push(row);
        }
    }

    /// Leaves out those of some columns that no row fills.
    pub(crate) fn drop_empty(&mut self, may_go: impl Fn(&str) -> bool) {
        for column in (0..self.headings.len()).rev() {
            if may_go(&self.headings[column]) && self.rows.iter().all(|row| row[column] == Node::Null) {
                self.headings.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
    }

    /// Adds the planner's own columns, by the ids under `id_heading`.
    pub(super) fn carry_over(&mut self, own: Option<&OwnColumns>, id_heading: &str) {
        let id_column = self.headings.iter().position(|heading| heading == id_heading);
        let Some((own, id_column)) = own.zip(id_column) else { return };
        let mut taken: HashSet<String> = self.headings.iter().map(|heading| heading.to_lowercase()).collect();
        for heading in &own.headings {
            // A farm list's own `Route` is today's, and must not be read back as the plan's.
            let mut heading = if is_plan_heading(heading) { format!("Input: {heading}") } else { heading.clone() };
            while !taken.insert(heading.to_lowercase()) {
                heading.insert_str(0, "Input: ");
            }
            self.headings.push(heading);
        }
        for row in &mut self.rows {
            let cells = row[id_column].text().and_then(|id| own.rows.get(id));
            row.extend(cells.into_iter().flatten().cloned());
            row.resize(self.headings.len(), Node::Null);
        }
        self.own = own.headings.len();
    }

    pub(crate) fn to_csv(&self) -> csv::Result<Vec<u8>> {
        // A spreadsheet would run such a name as a formula.
        let as_text = |text: &str| match text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) {
            true => format!("'{text}"),
            false => text.to_owned(),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.headings.iter().map(|heading| as_text(heading)))?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| match cell {
                Node::Text(text) => as_text(text),
                other => other.number().map(|number| number.to_string()).unwrap_or_default(),
            }))?;
        }
        let bytes = writer.into_inner().map_err(|why| why.into_error())?;
        // Without the mark, Excel reads UTF-8 as the local code page.
        Ok(if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() })
    }
}

/// As much of a text as a workbook's cell holds. Only a planner's own column can be longer, as with a field's outline.
pub(super) fn fitted(text: &str) -> std::borrow::Cow<'_, str> {
    match text.char_indices().nth(LONGEST_CELL - 1) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// To two decimals, or for a figure below 1 to three digits.
pub(crate) fn rounded(value: f64) -> f64 {
    let text = if value.abs() < 1.0 { format!("{:.3}", Figure(value)) } else { format!("{value:.2}") };
    text.parse().unwrap_or(value)
}

/// Headings with the problem's units, such as `Amount (t)`.
pub(crate) struct Headings<'a> {
    pub(crate) amount: Option<&'a str>,
    pub(crate) distance: Option<&'a str>,
    pub(crate) money: Option<&'a str>,
}

impl<'a> Headings<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Self {
        let units = problem.network().units();
        Self { amount: units.amount.as_deref(), distance: units.distance.as_deref(), money: units.money.as_deref() }
    }

    pub(crate) fn with_unit(name: &str, unit: Option<&str>) -> String {
        unit.map_or_else(|| name.to_owned(), |unit| format!("{name} ({unit})"))
    }

    fn cell(name: &str, unit: Option<&str>, value: Option<f64>) -> (String, Node) {
        (Self::with_unit(name, unit), value.map(rounded).into())
    }

    /// Amounts are the planner's own figures and their sums, so they keep six digits.
    pub(crate) fn amount(&self, name: &str, value: impl Into<Option<f64>>) -> (String, Node) {
        let tidy = |value: f64| format!("{:.6}", Figure(value)).parse().unwrap_or(value);
        (Self::with_unit(name, self.amount), value.into().map(tidy).into())
    }

    pub(crate) fn distance(&self, name: &str, value: impl Into<Option<f64>>) -> (String, Node) {
        Self::cell(name, self.distance, value.into())
    }

    pub(crate) fn money(&self, name: &str, value: impl Into<Option<f64>>) -> (String, Node) {
        Self::cell(name, self.money, value.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_with_other_columns_are_joined_by_their_headings() {
        let mut whole = Table::new("");
        for (season, headings) in [("dry", &["a", "c"][..]), ("none", &[]), ("wet", &["a", "b", "c"]), ("late", &["c"])]
        {
            let mut own = Table::new("");
            if !headings.is_empty() {
                own.push(headings.iter().map(|&heading| (heading, heading.to_uppercase().into())));
            }
            whole.append("season", &season.into(), own);
        }
        assert_eq!(whole.to_csv().unwrap(), b"season,a,b,c\ndry,A,,C\nwet,A,B,C\nlate,,,C\n");
    }
}
