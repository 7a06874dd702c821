//! Which rows are places, and which are totals, notes or comments.

use super::grid::{Cell, Grid, Medium, Row};
use super::header::Header;
use super::positions;
use crate::error::{Notes, quoted, some_of};

const TOTALS: &str = "total|totals|grandtotal|subtotal|subtotals|sum|overall|average|mean|รวม|รวมทั้งหมด|รวมทั้งสิ้น|ผลรวม|ยอดรวม|tổng|tổngcộng|tổngsố";

pub(super) fn is_total_word(text: &str) -> bool {
    let word = text.to_lowercase().replace(|letter: char| letter.is_whitespace() || letter.is_ascii_punctuation(), "");
    TOTALS.split('|').any(|total| total == word)
}

pub(super) fn has_position(header: &Header<'_>, row: &Row) -> bool {
    let mut columns = positions::KEYS.iter().chain(&["at"]).filter_map(|key| header.column(key));
    columns.any(|column| *row.cell(column) != Cell::Empty)
}

/// Rows that were left out for one reason.
#[derive(Default)]
pub(super) struct LeftOut<'r>(pub(super) Vec<&'r Row>);

impl LeftOut<'_> {
    /// One warning for all of them. `what` is said of one row, and of several.
    pub(super) fn warn(&self, grid: &Grid, what: [&str; 2], notes: &mut Notes) {
        let first = |row: &Row| {
            let name = row.filled().map(Cell::text).find(|text| text.contains(char::is_alphabetic));
            quoted(&name.or(row.filled().next().map(Cell::text)).unwrap_or_default())
        };
        match self.0[..] {
            [] => {}
            [row] => notes.warn(grid.place(row), format_args!("{} {}", first(row), what[0])),
            ref rows => {
                let listed = some_of(rows.iter().map(|row| format!("{} ({})", grid.row_name(row), first(row))), 5);
                notes.warn(&grid.name, format_args!("{} rows {}: {listed}", rows.len(), what[1]));
            }
        }
    }
}

/// The rows below the header that are no comments, and how many are.
pub(super) fn without_comments<'r>(header: &Header<'r>, grid: &Grid, notes: &mut Notes) -> (Vec<&'r Row>, usize) {
    let (comments, rows): (Vec<&Row>, Vec<&Row>) = header.data().partition(|row| row.cell(0).text().starts_with("# "));
    // It may be a row that is switched off, or the farm that is called # 12.
    let full = LeftOut(comments.iter().copied().filter(|row| row.filled().count() > 1).collect());
    let what = [
        "starts with \"# \", so its row is a comment, and was left out; remove the space to have it read",
        "start with \"# \", so they are comments, and were left out (remove the space to have them read)",
    ];
    full.warn(grid, what, notes);
    (rows, comments.len())
}

pub(super) struct Sorted<'r> {
    pub(super) places: Vec<&'r Row>,
    pub(super) totals: usize,
    pub(super) notes: usize,
}

/// Tells places from totals and from notes below the list. `amount` is a row's first number that is no coordinate.
pub(super) fn sort<'r>(
    rows: &[&'r Row],
    grid: &Grid,
    header: &Header<'_>,
    amount: impl Fn(&Row) -> Option<f64>,
    notes: &mut Notes,
) -> Sorted<'r> {
    let are_placed = rows.iter().any(|row| has_position(header, row));
    let last_full = rows.iter().rposition(|row| row.filled().count() > 1);
    let mut places = Vec::<&Row>::new();
    let (mut totals, mut footnotes) = (LeftOut::default(), LeftOut::default());
    let mut guessed = LeftOut::default();
    // The sums of all places so far, and of those since the last subtotal.
    let mut sums = [0.0; 2];
    for (index, &row) in rows.iter().enumerate() {
        let lacks_position = !has_position(header, row);
        if grid.medium == Medium::Features && !lacks_position {
            places.push(row);
            continue;
        }
        let id = header.column("id").map(|column| row.cell(column).text()).unwrap_or_default();
        let first = row.filled().next().map(Cell::text).unwrap_or_default();
        let amount = amount(row);
        let is_sum =
            amount.is_some_and(|amount| sums.iter().any(|sum| *sum > 0.0 && (amount - sum).abs() <= 1e-3 * sum));
        let is_labelled = is_total_word(&id)
            || is_total_word(&first)
            || (id.is_empty() && row.filled().any(|cell| is_total_word(&cell.text())));
        let is_hinted = id.is_empty()
            || first.split_whitespace().chain(id.split_whitespace()).any(is_total_word)
            || first.starts_with("รวม");
        // A row without a name that happens to equal those above it is a total only at the end of the list.
        let is_unnamed_sum =
            id.is_empty() && header.column("id").is_some() && places.len() > 1 && Some(index) == last_full;
        let is_total = match (is_labelled, is_hinted) {
            (true, _) => is_sum || lacks_position || (amount.is_none() && Some(index) == last_full),
            (_, true) => {
                (is_sum && (lacks_position || is_unnamed_sum || (!id.is_empty() && places.len() > 1)))
                    || (!id.is_empty() && lacks_position && are_placed)
            }
            _ => is_sum && lacks_position && are_placed && places.len() > 1 && Some(index) == last_full,
        };
        let is_note = row.filled().count() == 1
            && header.columns.len() > 1
            && last_full.is_some_and(|last| index > last)
            && (rows[index - 1].number + 1 < row.number
                || first.contains(':')
                || first.starts_with(['*', '#'])
                || places.last().is_none_or(|last| last.number != rows[index - 1].number));
        if is_total && !is_labelled && !is_hinted {
            guessed.0.push(row);
        } else if is_total {
            totals.0.push(row);
            sums[1] = 0.0;
        } else if is_note {
            footnotes.0.push(row);
        } else if is_total_word(&id) && Some(index) == last_full {
            let why = format_args!(
                "{} may be a totals row, but it has a position and is not the sum; delete or rename it",
                quoted(&id)
            );
            notes.fault(grid.place(row), why);
        } else {
            if is_sum && places.len() > 2 && Some(index) == last_full && !id.is_empty() {
                let why = format_args!(
                    "{} equals the sum of the rows above it, but was read as a place; delete it if it is their total",
                    quoted(&id)
                );
                notes.warn(grid.place(row), why);
            }
            sums = sums.map(|sum| sum + amount.unwrap_or(0.0));
            places.push(row);
        }
    }
    totals.warn(grid, ["is a totals row, and was left out", "are totals rows, and were left out"], notes);
    let why = "has no position and equals the sum above it, so it was left out as a totals row; give it a position if it is a place";
    guessed.warn(grid, [why, why], notes);
    footnotes.warn(
        grid,
        ["is a note below the list, and was left out", "are notes below the list, and were left out"],
        notes,
    );
    Sorted { places, totals: totals.0.len() + guessed.0.len(), notes: footnotes.0.len() }
}
