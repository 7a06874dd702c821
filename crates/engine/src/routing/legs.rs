//! A value for every leg: from a matrix where that is small enough, and otherwise worked out on demand.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;

use crate::search::matrix::matrix;

/// The largest matrix has 9 million cells.
const MATRIX_NODES: usize = 3_000;

/// The value of the leg from one node to another; `None` where there is no road.
pub(crate) type Measure = Arc<dyn Fn(usize, usize) -> Option<f64> + Send + Sync>;

pub struct Legs {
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

/// Copies the lower half of a matrix to the upper, in tiles that fit the cache.
fn mirror(cells: &mut [f64], nodes: usize) {
    const TILE: usize = 32;
    for first in (0..nodes).step_by(TILE) {
        for to in first..nodes {
            for from in first..to.min(first + TILE) {
                cells[from * nodes + to] = cells[to * nodes + from];
            }
        }
    }
}

impl Legs {
    /// `None` if interrupted.
    pub(crate) fn new(
        nodes: usize,
        measure: Measure,
        missing: f64,
        is_known_symmetric: bool,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let mut legs =
            Self { nodes, outward: Vec::new(), inward: Vec::new(), measure, missing, is_symmetric: is_known_symmetric };
        if (1..=MATRIX_NODES).contains(&nodes) {
            let is_mirrored = |from, to| is_known_symmetric && to > from;
            let cell = |from, to| if is_mirrored(from, to) { 0.0 } else { legs.get(from, to) };
            legs.outward = matrix(nodes, nodes, cell, interrupt)?;
            if is_known_symmetric {
                mirror(&mut legs.outward, nodes);
            }
            legs.is_symmetric = is_known_symmetric
                || (0..nodes).all(|from| (0..from).all(|to| legs.get(from, to) == legs.get(to, from)));
            if !legs.is_symmetric {
                legs.inward = matrix(nodes, nodes, |to, from| legs.get(from, to), interrupt)?;
            }
        }
        Some(legs)
    }

    pub(crate) fn measure(&self) -> Measure {
        self.measure.clone()
    }

    /// The legs among these nodes, numbered in their order; `None` if interrupted.
    pub(super) fn among(&self, nodes: &[usize], interrupt: &Interrupt) -> Option<Self> {
        let whole = self.measure.clone();
        let own = nodes.to_vec();
        let measure = Arc::new(move |from: usize, to: usize| whole(own[from], own[to]));
        Self::new(nodes.len(), measure, self.missing, self.is_symmetric, interrupt)
    }

    #[inline]
    pub fn get(&self, from: usize, to: usize) -> f64 {
        match self.outward.get(from * self.nodes + to) {
            Some(&value) => value,
            None => (self.measure)(from, to).unwrap_or(self.missing),
        }
    }

    /// The same as [`get`](Self::get), for many legs into one node: it reads that node's row.
    #[inline]
    pub(crate) fn get_into(&self, from: usize, to: usize) -> f64 {
        if self.is_symmetric && !self.outward.is_empty() {
            return self.get(to, from);
        }
        self.inward.get(to * self.nodes + from).copied().unwrap_or_else(|| self.get(from, to))
    }

    /// The legs into and out of a node, if there is a matrix.
    #[inline]
    pub(crate) fn rows(&self, node: usize) -> Option<(&[f64], &[f64])> {
        let row = node * self.nodes..(node + 1) * self.nodes;
        let outward = self.outward.get(row.clone())?;
        Some((self.inward.get(row).unwrap_or(outward), outward))
    }
}
