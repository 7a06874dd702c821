//! A table, and its form as plain text.

use std::fmt;

use textwrap::core::display_width;

/// The columns of a terminal that the text keeps within.
pub(crate) const PAGE_WIDTH: usize = 120;
const GUTTER: &str = "  ";

/// A titled table with a note beneath it.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(crate) title: String,
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) note: String,
    /// For a table of sentences, the width at which each column wraps.
    wraps: Option<Vec<usize>>,
}

impl Table {
    /// An empty table. A heading may have several lines.
    pub fn new(title: impl Into<String>, headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { title: title.into(), headings: headings.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// An untitled table of sentences: each column's heading and width.
    pub(crate) fn prose<const N: usize>(columns: [(&str, usize); N]) -> Self {
        let wraps = Some(columns.map(|(_, width)| width).to_vec());
        Self { wraps, ..Self::new("", columns.map(|(heading, _)| heading)) }
    }

    /// Adds a row.
    ///
    /// # Panics
    /// Unless it has a cell for each heading.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        let cells: Vec<String> = cells.into_iter().map(Into::into).collect();
        assert_eq!(cells.len(), self.headings.len(), "a row of \"{}\" does not fit its headings", self.title);
        self.rows.push(cells);
    }

    /// Sets what a reader needs in order to read the table alone.
    #[must_use]
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// Whether a column holds figures, which are set to the right. Lists of ids have commas with spaces, and do not.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        let is_figure = |cell: &str| {
            let digits = cell.trim_start_matches(['-', '+', '<', '≥', ' ']);
            digits.starts_with(|first: char| first.is_ascii_digit()) && !cell.contains(", ")
        };
        let figures = self.rows.iter().filter(|row| is_figure(&row[column])).count();
        let has_list = self.rows.iter().any(|row| row[column].contains(", "));
        self.wraps.is_none() && 2 * figures >= self.rows.len() && !has_list
    }

    /// The lines of each cell of a row.
    fn lines(&self, row: &[String]) -> Vec<Vec<String>> {
        let width = |column: usize| self.wraps.as_ref().map_or(PAGE_WIDTH, |wraps| wraps[column]);
        let wrap = |(column, cell): (usize, &String)| {
            textwrap::wrap(cell, width(column)).into_iter().map(String::from).collect()
        };
        row.iter().enumerate().map(wrap).collect()
    }

    fn write_row(&self, f: &mut fmt::Formatter<'_>, cells: &[Vec<String>], widths: &[usize]) -> fmt::Result {
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            let mut padded = Vec::new();
            for (column, (cell, &width)) in cells.iter().zip(widths).enumerate() {
                let text = cell.get(line).map_or("", String::as_str);
                padded.push(if self.is_numeric(column) { format!("{text:>width$}") } else { format!("{text:width$}") });
            }
            writeln!(f, "{}", padded.join(GUTTER).trim_end())?;
        }
        Ok(())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headings = self.lines(&self.headings);
        let rows: Vec<_> = self.rows.iter().map(|row| self.lines(row)).collect();
        let widest = |column: usize| {
            let lines = rows.iter().chain([&headings]).flat_map(|row| &row[column]);
            lines.map(|line| display_width(line)).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..headings.len()).map(widest).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>().join(GUTTER);

        if !self.title.is_empty() {
            writeln!(f, "{}\n", textwrap::fill(&self.title, PAGE_WIDTH))?;
        }
        self.write_row(f, &headings, &widths)?;
        for (index, row) in rows.iter().enumerate() {
            if index == 0 || self.wraps.is_some() {
                writeln!(f, "{rule}")?;
            }
            self.write_row(f, row, &widths)?;
        }
        if !self.note.is_empty() {
            writeln!(f, "\n{}", textwrap::fill(&self.note, PAGE_WIDTH))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_go_right_and_words_go_left() {
        let mut table = Table::new("Costs", ["site", "cost\nbaht"]);
        table.row(["Khon Kaen", "5"]);
        table.row(["Udon", "-1,200"]);
        let expected =
            "Costs\n\nsite         cost\n             baht\n---------  ------\nKhon Kaen       5\nUdon       -1,200\n";
        assert_eq!(table.to_string(), expected);
    }
}
