//! A value for every leg: from a matrix where that is small enough, and otherwise worked out on demand.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;

/// The largest matrix has 9 million cells.
const MATRIX_NODES: usize = 3_000;

pub(crate) type Measure = Arc<dyn Fn(usize, usize) -> Option<f64> + Send + Sync>;

pub(crate) struct Legs {
    nodes: usize,
    /// Row by row, or empty.
    outward: Vec<f64>,
    /// The transpose, so that the legs into a node lie together too; empty if symmetric.
    inward: Vec<f64>,
    measure: Measure,
    /// The value of a leg that has no road.
    missing: f64,
    pub(crate) is_symmetric: bool,
}

impl Legs {
    /// `None` if interrupted.
    pub(crate) fn new(
        nodes: usize,
        measure: Measure,
        missing: f64,
        is_geometric: bool,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let mut legs =
            Self { nodes, outward: Vec::new(), inward: Vec::new(), measure, missing, is_symmetric: is_geometric };
        if (1..=MATRIX_NODES).contains(&nodes) {
            legs.outward = matrix(nodes, nodes, |from, to| legs.get(from, to), interrupt)?;
            legs.is_symmetric =
                is_geometric || (0..nodes).all(|from| (0..from).all(|to| legs.get(from, to) == legs.get(to, from)));
            if !legs.is_symmetric {
                legs.inward = matrix(nodes, nodes, |to, from| legs.get(from, to), interrupt)?;
            }
        }
        Some(legs)
    }

    /// The legs among these nodes, numbered in their order; `None` if interrupted.
    pub(super) fn among(&self, nodes: &[usize], interrupt: &Interrupt) -> Option<Self> {
        let (whole, own) = (self.measure.clone(), nodes.to_vec());
        let measure = Arc::new(move |from: usize, to: usize| whole(own[from], own[to]));
        Self::new(nodes.len(), measure, self.missing, self.is_symmetric, interrupt)
    }

    #[inline]
    pub(crate) fn get(&self, from: usize, to: usize) -> f64 {
        match self.outward.get(from * self.nodes + to) {
            Some(&value) => value,
            None => (self.measure)(from, to).unwrap_or(self.missing),
        }
    }

    /// The legs into and out of a node, if there is a matrix.
    #[inline]
    pub(crate) fn rows(&self, node: usize) -> Option<(&[f64], &[f64])> {
        let row = node * self.nodes..(node + 1) * self.nodes;
        let outward = self.outward.get(row.clone())?;
        Some((self.inward.get(row).unwrap_or(outward), outward))
    }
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
        crate::keep_going(row, columns, interrupt)
    };
    values.par_chunks_mut(columns.max(1)).enumerate().all(fill).then_some(values)
}
