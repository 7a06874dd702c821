//! Tables from a spreadsheet: a labelled matrix, or rows of from, to and a value.

use std::collections::HashMap;
use std::rc::Rc;

use super::grid::{Cell, Grid, Row};
use super::header::{Header, plain};
use super::numbers::{Evidence, Style};
use super::{Origin, Reference};
use crate::Error;
use crate::document::Node;
use crate::document::keys::PAIR;
use crate::error::{Notes, quoted};

/// Besides these, a dash means that there is no road. An empty cell says nothing about its pair.
const NO_ROAD: [&str; 4] = ["null", "none", "noroad", "false"];

/// One id's row: the id, where it stands, and its cells with the position of each one's `to`.
struct Line<'a> {
    from: String,
    row: &'a Row,
    cells: Vec<(usize, &'a Cell)>,
}

/// The lines of a table, and each `to` with where it stands.
type Layout<'a> = (Vec<Line<'a>>, Vec<(String, String)>);

pub(crate) fn read_tables(
    reference: &Reference,
    of_text: bool,
    notes: &mut Notes,
) -> Result<Vec<(Node, Origin)>, Error> {
    let grid = Grid::read(reference, |_| true, notes)?;
    let is_list = !reference.columns.is_empty() || Header::exists(&grid, PAIR, reference);
    let (lines, targets) = if is_list { pairs(&grid, reference, notes)? } else { matrix(&grid, of_text, notes)? };
    let mut file = Evidence::default();
    lines.iter().filter(|_| !of_text).flat_map(|line| &line.cells).for_each(|cell| file.see(cell.1, f64::INFINITY));
    let style = Style { declared: reference.decimal, column: file, file, medium: grid.medium };

    // Lines with the same columns share a table; a triangle or a list makes one for each line.
    let mut tables = Vec::new();
    let mut remark = None;
    for group in lines.chunk_by(|a, b| a.cells.iter().map(|cell| cell.0).eq(b.cells.iter().map(|cell| cell.0))) {
        let to = || group[0].cells.iter().map(|cell| &targets[cell.0]);
        let origin = Origin::Table {
            file: grid.name.clone(),
            from: group.iter().map(|line| grid.row_name(line.row)).collect(),
            to: to().map(|to| to.1.clone()).collect::<Rc<_>>(),
        };
        let mut value = |r: usize, c: usize, cell: &Cell| {
            let text = cell.text();
            if text.chars().all(|letter| "-–—".contains(letter))
                || (text.starts_with(char::is_alphabetic) && NO_ROAD.contains(&plain(&text).as_str()))
            {
                return Node::Null;
            } else if of_text {
                return text.into_owned().into();
            }
            let read = style.read(cell).unwrap_or_else(|why| {
                let pair = (quoted(&group[r].from), quoted(&targets[group[r].cells[c].0].0));
                notes.fault(
                    origin.locate(&format!("values[{r}][{c}]")),
                    format_args!("{why} (from {} to {})", pair.0, pair.1),
                );
                (0.0, None)
            });
            remark = remark.take().or(read.1);
            read.0.into()
        };
        let values = Node::list(
            group
                .iter()
                .enumerate()
                .map(|(r, line)| Node::list(line.cells.iter().enumerate().map(|(c, cell)| value(r, c, cell.1)))),
        );
        let table = Node::map([
            ("from", Node::list(group.iter().map(|line| line.from.as_str()))),
            ("to", Node::list(to().map(|to| to.0.as_str()))),
            ("values", values),
        ]);
        tables.push((table, origin));
    }
    remark.into_iter().for_each(|remark| notes.warn(&grid.name, remark));
    Ok(tables)
}

fn pairs<'a>(grid: &'a Grid, reference: &Reference, notes: &mut Notes) -> Result<Layout<'a>, Error> {
    let header = Header::find(grid, PAIR, reference, notes)?;
    let (mut lines, mut targets, mut line_of, mut seen) =
        (Vec::<Line<'a>>::new(), Vec::new(), HashMap::new(), HashMap::new());
    for row in grid.rows[header.index + 1..].iter().filter(|row| row.cells != header.row.cells) {
        let [from, to, value] = [0, 1, 2].map(|key| row.cell(header.columns[key].1));
        if let Some(&(key, column)) = header.columns.iter().find(|column| *row.cell(column.1) == Cell::Empty) {
            notes.fault(
                format_args!("{}, {}", grid.place(row), header.column_name(column)),
                format_args!("`{}` is missing (from {} to {})", key.name, quoted(&from.text()), quoted(&to.text())),
            );
        } else if row.cells.len() > header.row.cells.len() {
            notes.fault(
                grid.place(row),
                "has more cells than there are headings; put quotes around any value with a comma",
            );
        } else if let Some((first, earlier)) = seen.insert((from.text(), to.text()), (row.number, value)) {
            if earlier != value {
                notes.fault(
                    grid.place(row),
                    format_args!(
                        "the pair from {} to {} has another value in row {first}",
                        quoted(&from.text()),
                        quoted(&to.text())
                    ),
                );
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
    Ok((lines, targets))
}

fn matrix<'a>(grid: &'a Grid, of_text: bool, notes: &mut Notes) -> Result<Layout<'a>, Error> {
    // The labels are in the first column that the last row fills; the header is the first row that is not a title.
    let labels = grid.rows.last().and_then(|row| row.cells.iter().position(|cell| *cell != Cell::Empty)).unwrap_or(0);
    let widest = grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_title = |row: &Row| row.cells.len() <= labels + 1 || (row.filled().count() == 1 && row.cells.len() < widest);
    let mut rows = grid.rows.iter().skip_while(|row| is_title(row));
    let header = rows.next().ok_or_else(|| {
        Error::at(&grid.name, "is neither a labelled matrix nor a list with the columns from, to and distance")
    })?;
    let mut targets: Vec<(String, String)> = header
        .cells
        .iter()
        .skip(labels + 1)
        .map(|cell| (cell.text().into_owned(), format!("column {}", quoted(&cell.text()))))
        .collect();

    let mut lines = Vec::new();
    for row in rows {
        let from = row.cell(labels).text().into_owned();
        if row.cells.len() > header.cells.len() {
            notes.fault(
                grid.place(row),
                format_args!(
                    "has {} values under {} headings (id {})",
                    row.cells.len() - labels - 1,
                    targets.len(),
                    quoted(&from)
                ),
            );
            continue;
        }
        let cells = row.cells.iter().skip(labels + 1).enumerate().filter(|cell| *cell.1 != Cell::Empty).collect();
        lines.push(Line { from, row, cells });
    }
    if !of_text {
        drop_remarks(grid, &mut lines, &mut targets, notes);
    }
    warn_of_gaps(grid, &lines, &targets, notes);
    Ok((lines, targets))
}

/// Leaves out the columns on the right that hold nothing but words.
fn drop_remarks(grid: &Grid, lines: &mut [Line<'_>], targets: &mut Vec<(String, String)>, notes: &mut Notes) {
    let is_words = |cell: &Cell| cell.text().chars().filter(|letter| letter.is_alphabetic()).count() > 3;
    while targets.len() > 1 {
        let last = targets.len() - 1;
        let mut cells = lines.iter().filter_map(|line| line.cells.last()).filter(|cell| cell.0 == last).peekable();
        if cells.peek().is_none() || !cells.all(|cell| is_words(cell.1)) {
            return;
        }
        notes.warn(&grid.name, format_args!("{} holds no numbers, and was left out", targets.remove(last).1));
        lines.iter_mut().for_each(|line| _ = line.cells.pop_if(|cell| cell.0 == last));
    }
}

/// An empty cell is ordinary in half a matrix. If the other direction is empty too, the user may have meant no road.
fn warn_of_gaps(grid: &Grid, lines: &[Line<'_>], targets: &[(String, String)], notes: &mut Notes) {
    let line_of: HashMap<&str, &Line<'_>> = lines.iter().map(|line| (line.from.as_str(), line)).collect();
    let column_of: HashMap<&str, usize> = targets.iter().map(|target| target.0.as_str()).zip(0..).collect();
    let has = |line: &Line<'_>, column: usize| line.cells.binary_search_by_key(&column, |cell| cell.0).is_ok();
    for line in lines.iter().filter(|line| line.cells.len() < targets.len()) {
        let has_reverse = |to: &str| {
            line_of.get(to).zip(column_of.get(line.from.as_str())).is_some_and(|(other, &column)| has(other, column))
        };
        if let Some((_, (_, column))) = targets
            .iter()
            .enumerate()
            .find(|(column, (to, _))| !has(line, *column) && *to != line.from && !to.is_empty() && !has_reverse(to))
        {
            return notes.warn(
                format_args!("{}, {column}", grid.place(line.row)),
                "an empty cell leaves its pair to positions or another table; for no road write a dash",
            );
        }
    }
}
