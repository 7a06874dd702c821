//! A list from a spreadsheet: one record for each row that is one.

use std::rc::Rc;

use super::grid::{Cell, Grid, Medium, Row};
use super::header::{Header, plain};
use super::numbers::{Evidence, Style};
use super::{Origin, Reference};
use crate::Error;
use crate::document::Node;
use crate::document::keys::{Key, Shape};
use crate::error::{Notes, quoted};

const TOTALS: [&str; 17] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "subtotals",
    "sum",
    "overall",
    "average",
    "mean",
    "รวม",
    "รวมทั้งหมด",
    "รวมทั้งสิ้น",
    "ผลรวม",
    "ยอดรวม",
    "tổng",
    "tổng cộng",
    "tổng số",
];
const YES: [&str; 7] = ["true", "yes", "y", "1", "x", "ใช่", "có"];
const NO: [&str; 6] = ["false", "no", "n", "0", "ไม่", "không"];
const AXES: [&str; 4] = ["x", "y", "lat", "lon"];

pub(crate) struct Record {
    pub(crate) record: Node,
    pub(crate) origin: Origin,
    /// The keys whose cells were bad, and have been reported.
    pub(crate) reported: Vec<&'static str>,
}

struct Reader<'a> {
    grid: &'a Grid,
    header: Header<'a>,
    /// For each of the header's columns.
    styles: Vec<Style>,
}

pub(crate) fn read_records(reference: &Reference, keys: &[Key], notes: &mut Notes) -> Result<Vec<Record>, Error> {
    let grid = Grid::read(reference, |grid| Header::exists(grid, keys, reference), notes)?;
    let header = Header::find(&grid, keys, reference, notes)?;
    let is_comment = |row: &&Row| row.cell(0).text().starts_with("# ");
    let rows: Vec<&Row> =
        grid.rows[header.index + 1..].iter().filter(|row| row.cells != header.row.cells && !is_comment(row)).collect();

    if rows.is_empty() {
        notes.warn(&grid.name, "has no rows below its headings");
    }
    let evidence = |&(key, column): &(Key, usize)| {
        let (mut evidence, largest) =
            (Evidence::default(), if ["lat", "lon"].contains(&key.name) { 360.0 } else { f64::INFINITY });
        rows.iter()
            .filter(|_| matches!(key.shape, Shape::Number | Shape::Count))
            .for_each(|row| evidence.see(row.cell(column), largest));
        evidence
    };
    let columns: Vec<Evidence> = header.columns.iter().map(evidence).collect();
    let file = columns.iter().fold(Evidence::default(), |file, column| file.and(*column));
    let styles = columns
        .into_iter()
        .map(|column| Style { declared: reference.decimal, column, file, medium: grid.medium })
        .collect();
    let reader = Reader { grid: &grid, header, styles };
    reader.warn_of_unread_numbers(keys, &rows, notes);

    let names: Rc<[_]> =
        reader.header.columns.iter().map(|&(key, column)| (key.name, reader.header.column_name(column))).collect();
    Ok(reader.places(&rows, notes).into_iter().map(|row| reader.record(row, names.clone(), notes)).collect())
}

impl Reader<'_> {
    fn id(&self, row: &Row) -> String {
        self.header.column("id").map(|column| row.cell(column).text().into_owned()).unwrap_or_default()
    }

    /// A capacity or a cost under a heading of the planner's own would silently become unlimited or free.
    fn warn_of_unread_numbers(&self, keys: &[Key], rows: &[&Row], notes: &mut Notes) {
        let is_absent = |name: &&str| keys.iter().any(|key| key.name == *name) && self.header.column(name).is_none();
        let absent: Vec<&str> = ["capacity", "opening_cost"].into_iter().filter(is_absent).collect();
        let is_number = |cell: &Cell| cell.text().starts_with(|letter: char| letter.is_numeric());
        // One file often lists both the sources and the sites.
        let is_unread = |&column: &usize| {
            self.header.columns.iter().all(|used| used.1 != column)
                && plain(&self.header.row.cell(column).text()) != "supply"
                && rows.iter().take(20).any(|row| is_number(row.cell(column)))
        };
        let unread: Vec<String> = (0..self.header.row.cells.len())
            .filter(is_unread)
            .take(8)
            .map(|column| self.header.column_name(column))
            .collect();
        if !absent.is_empty() && !unread.is_empty() {
            notes.warn(
                self.grid.place(self.header.row),
                format_args!(
                    "no column is read as `{}`; if it is {}, rename that or name it with `columns`",
                    absent.join("` or `"),
                    unread.join(" or ")
                ),
            );
        }
    }

    fn has_position(&self, row: &Row) -> bool {
        AXES.iter()
            .chain(&["at"])
            .filter_map(|key| self.header.column(key))
            .any(|column| *row.cell(column) != Cell::Empty)
    }

    /// The row's amount: the first number that is not a coordinate.
    fn amount(&self, row: &Row) -> Option<f64> {
        let is_amount =
            |((key, _), _): &(&(Key, usize), &Style)| matches!(key.shape, Shape::Number) && !AXES.contains(&key.name);
        let (&(_, column), style) = self.header.columns.iter().zip(&self.styles).find(is_amount)?;
        style.read(row.cell(column)).ok().map(|read| read.0)
    }

    /// The rows that are places: not totals, and not notes below the list.
    fn places<'r>(&self, rows: &[&'r Row], notes: &mut Notes) -> Vec<&'r Row> {
        let words: Vec<String> = TOTALS.iter().map(|word| word.replace(' ', "")).collect();
        let is_word = |text: &str| {
            words.contains(
                &text
                    .to_lowercase()
                    .replace(|letter: char| letter.is_whitespace() || letter.is_ascii_punctuation(), ""),
            )
        };
        let (are_placed, last_full) =
            (rows.iter().any(|row| self.has_position(row)), rows.iter().rposition(|row| row.filled().count() > 1));
        // The sums of all places so far, and of those since the last subtotal.
        let (mut places, mut sums) = (Vec::<&Row>::new(), [0.0; 2]);
        for (index, &row) in rows.iter().enumerate() {
            let (id, amount, first) =
                (self.id(row), self.amount(row), row.filled().next().map(Cell::text).unwrap_or_default());
            let is_sum = amount.is_some_and(|amount| {
                !places.is_empty() && sums.iter().any(|sum| *sum > 0.0 && (amount - sum).abs() <= 1e-3 * sum)
            });
            let lacks_position = !self.has_position(row);
            let is_labelled =
                is_word(&id) || is_word(&first) || (id.is_empty() && row.filled().any(|cell| is_word(&cell.text())));
            let is_hinted = id.is_empty()
                || first.split_whitespace().chain(id.split_whitespace()).any(is_word)
                || first.starts_with("รวม");
            let is_total = match (is_labelled, is_hinted) {
                (true, _) => is_sum || lacks_position,
                (_, true) => {
                    (is_sum && (lacks_position || id.is_empty())) || (!id.is_empty() && lacks_position && are_placed)
                }
                _ => is_sum && lacks_position && are_placed && places.len() > 1 && Some(index) == last_full,
            };
            let is_set_apart = index > 0 && rows[index - 1].number + 1 < row.number;
            let is_note = row.filled().count() == 1
                && self.header.columns.len() > 1
                && last_full.is_some_and(|last| index > last)
                && (is_set_apart
                    || first.contains(':')
                    || first.starts_with(['*', '#'])
                    || places.last().is_none_or(|last| last.number != rows[index - 1].number));
            if is_total {
                notes.warn(self.grid.place(row), format_args!("{} is a totals row, and was left out", quoted(&first)));
                sums[1] = 0.0;
            } else if is_note {
                notes.warn(
                    self.grid.place(row),
                    format_args!("{} is a note below the list, and was left out", quoted(&first)),
                );
            } else if is_labelled && is_word(&id) && Some(index) == last_full {
                notes.fault(
                    self.grid.place(row),
                    format_args!(
                        "{} may be a totals row, but it has a position and is not the sum; delete or rename it",
                        quoted(&id)
                    ),
                );
            } else {
                sums = sums.map(|sum| sum + amount.unwrap_or(0.0));
                places.push(row);
            }
        }
        places
    }

    fn record(&self, row: &Row, names: Rc<[(&'static str, String)]>, notes: &mut Notes) -> Record {
        let (place, id) = (self.grid.place(row), quoted(&self.id(row)));
        // An unquoted 1,5 or 1,234 in a comma file moves every later cell one to the right.
        if self.grid.medium == Medium::Delimited(b',') && row.cells.len() > self.header.row.cells.len() {
            let counts = (row.cells.len(), self.header.row.cells.len());
            notes.fault(&place, format_args!("has {} cells under {} headings; put quotes around any value with a comma, or head the column (id {id})", counts.0, counts.1));
        }
        let (mut entries, mut reported) = (Vec::new(), Vec::new());
        for (&(key, column), style) in
            self.header.columns.iter().zip(&self.styles).filter(|((_, column), _)| *row.cell(*column) != Cell::Empty)
        {
            let (text, at) = (row.cell(column).text(), || format!("{place}, {}", self.header.column_name(column)));
            let is_one_of = |words: &[&str]| words.iter().any(|word| plain(word) == plain(&text));
            let value = match key.shape {
                Shape::Number | Shape::Count => style.read(row.cell(column)).map(|(number, remark)| {
                    remark
                        .into_iter()
                        .filter(|_| notes.warnings.iter().all(|warning| !warning.ends_with("`decimal`")))
                        .collect::<Vec<_>>()
                        .into_iter()
                        .for_each(|remark| notes.warn(at(), remark));
                    number.into()
                }),
                Shape::Flag if is_one_of(&YES) || is_one_of(&NO) => Ok(is_one_of(&YES).into()),
                Shape::Flag => Err(format!("{} is neither yes nor no", quoted(&text))),
                Shape::Texts => {
                    Ok(Node::list(text.split([';', ',', '|']).map(str::trim).filter(|part| !part.is_empty())))
                }
                // Excel needs ="007" to keep the zeros.
                _ => Ok(text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(&text).into()),
            };
            entries.push((
                key.name,
                value.unwrap_or_else(|why| {
                    notes.fault(at(), format_args!("{why} (id {id})"));
                    reported.push(key.name);
                    Node::Bool(false)
                }),
            ));
        }
        Record { record: Node::map(entries), origin: Origin::Record(place, names), reported }
    }
}
