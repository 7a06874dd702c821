//! A list of tables merged into one matrix for constant-time look-up.

use std::collections::HashSet;

use ndarray::Array2;

use crate::fault::{Faults, Owner};
use crate::{Figure, MAX_TABLE_CELLS, Table};

const ABSENT: usize = usize::MAX;

/// Values by pair of nodes. NaN marks a pair that no table gives, and infinity one with no road.
#[derive(Clone, Debug, Default)]
pub(crate) struct PairTable {
    row_of: Vec<usize>,
    column_of: Vec<usize>,
    values: Array2<f64>,
}

/// Finds the node that an id names, or says why there is none.
pub(crate) type Resolver<'a> = &'a dyn Fn(&str) -> Result<usize, String>;

impl PairTable {
    pub(crate) fn merge<T>(
        key: &str,
        tables: &[Table<T>],
        nodes: usize,
        [resolve_row, resolve_column]: [Resolver<'_>; 2],
        number: impl Fn(&T) -> Result<f64, String>,
        faults: &mut Faults,
    ) -> Self {
        if tables.is_empty() {
            return Self::default();
        }
        let (mut rows, mut columns) = (Axis::new(nodes), Axis::new(nodes));
        let labelled: Vec<_> = (tables.iter().enumerate())
            .map(|(index, table)| {
                let name = format!("{key}[{index}]");
                let from = rows.admit(&name, "from", &table.from, resolve_row, faults);
                let to = columns.admit(&name, "to", &table.to, resolve_column, faults);
                (name, table, from, to)
            })
            .collect();
        if rows.count * columns.count > MAX_TABLE_CELLS {
            let (rows, columns) = (rows.count, columns.count);
            faults.add(
                Owner::Root,
                key,
                format_args!("{rows} × {columns} is beyond the limit of {MAX_TABLE_CELLS} cells"),
            );
            return Self::default();
        }
        let mut values = Array2::from_elem((rows.count, columns.count), f64::NAN);
        for (name, table, from, to) in labelled {
            let owner = Owner::Object(&name);
            if table.values.len() != from.len() {
                faults.add(
                    owner,
                    "values",
                    format_args!("{} rows for {} ids in `from`", table.values.len(), from.len()),
                );
            }
            for (r, (cells, &row)) in table.values.iter().zip(&from).enumerate() {
                if cells.len() != to.len() {
                    let message = format_args!(
                        "the row of \"{}\" has {} values for {} ids in `to`",
                        table.from[r],
                        cells.len(),
                        to.len()
                    );
                    faults.add(owner, &format!("values[{r}]"), message);
                    continue;
                }
                for (c, (cell, &column)) in cells.iter().zip(&to).enumerate() {
                    let stored = cell
                        .as_ref()
                        .map_or(Ok(f64::INFINITY), &number)
                        .and_then(|value| row.zip(column).map_or(Ok(()), |at| store(&mut values[at], value)));
                    if let Err(flaw) = stored {
                        let message = format_args!("{flaw} (from \"{}\" to \"{}\")", table.from[r], table.to[c]);
                        faults.add(owner, &format!("values[{r}][{c}]"), message);
                    }
                }
            }
        }
        Self { row_of: rows.index_of, column_of: columns.index_of, values }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Whether the node has a row or a column.
    pub(crate) fn has(&self, node: usize) -> bool {
        [&self.row_of, &self.column_of].iter().any(|axis| axis.get(node).is_some_and(|&index| index != ABSENT))
    }

    /// The value for this direction, or else for the other.
    #[inline]
    pub(crate) fn get(&self, from: usize, to: usize) -> Option<f64> {
        self.one_way(from, to).or_else(|| self.one_way(to, from))
    }

    #[inline]
    fn one_way(&self, from: usize, to: usize) -> Option<f64> {
        let value = *self.values.get((*self.row_of.get(from)?, *self.column_of.get(to)?))?;
        (!value.is_nan()).then_some(value)
    }
}

/// The rule for a cell that holds a distance or a count of people.
pub(crate) fn non_negative(value: &f64) -> Result<f64, String> {
    Faults::flaw(*value, false).map_or(Ok(*value), Err)
}

fn store(cell: &mut f64, value: f64) -> Result<(), String> {
    if !cell.is_nan() && *cell != value {
        let show = |value: f64| if value.is_finite() { Figure(value).to_string() } else { "no road".to_owned() };
        return Err(format!("the pair is given twice, as {} and as {}", show(*cell), show(value)));
    }
    *cell = value;
    Ok(())
}

/// The nodes that have a row, or those that have a column.
struct Axis {
    index_of: Vec<usize>,
    count: usize,
}

impl Axis {
    fn new(nodes: usize) -> Self {
        Self { index_of: vec![ABSENT; nodes], count: 0 }
    }

    fn admit(
        &mut self,
        table: &str,
        key: &str,
        ids: &[String],
        resolve: Resolver<'_>,
        faults: &mut Faults,
    ) -> Vec<Option<usize>> {
        let mut seen = HashSet::new();
        let admit = |(position, id): (usize, &String)| {
            let node = if seen.insert(id.clone()) { resolve(id) } else { Err(format!("the id \"{id}\" is repeated")) };
            let node = node.map_err(|why| faults.add(Owner::Object(table), &format!("{key}[{position}]"), why)).ok()?;
            if self.index_of[node] == ABSENT {
                self.index_of[node] = self.count;
                self.count += 1;
            }
            Some(self.index_of[node])
        };
        ids.iter().enumerate().map(admit).collect()
    }
}
