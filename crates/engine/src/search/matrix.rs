//! Filling large tables within the time limit.

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;

/// Whether preparation may go on to this row of `width` cells. The first million cells take only milliseconds and are
/// always allowed, so that a small problem gets a plan however short the time.
pub(crate) fn keep_going(row: usize, width: usize, interrupt: &Interrupt) -> bool {
    row * width < 1_000_000 || !interrupt.is_due()
}

/// Fills a matrix row by row on all threads; `None` if interrupted.
pub(crate) fn matrix(
    rows: usize,
    columns: usize,
    cell: impl Fn(usize, usize) -> f64 + Sync,
    interrupt: &Interrupt,
) -> Option<Vec<f64>> {
    let mut values = vec![0.0; rows * columns];
    let fill = |(row, values): (usize, &mut [f64])| {
        values.iter_mut().enumerate().for_each(|(column, value)| *value = cell(row, column));
        keep_going(row, columns, interrupt)
    };
    values.par_chunks_mut(columns.max(1)).enumerate().all(fill).then_some(values)
}
