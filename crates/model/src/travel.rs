//! Distances, times and fuel between positions, in a compact form for many places.

use std::collections::HashMap;
use std::sync::Arc;

use crate::Position;
use crate::fault::{Faults, Owner};

const ABSENT: u32 = u32::MAX;

/// The ways from some positions to others, as a road map or a routing server measures them.
///
/// A value takes 4 bytes, where one of a [`Table`](crate::Table) takes 24 in a built problem, and clones share the
/// values. [`MAX_TABLE_CELLS`](crate::MAX_TABLE_CELLS) does not bound it. Each list of values runs row after row.
///
/// A place has the row and the column of its exact position, so one that is moved never keeps its old distances. Tables
/// override a matrix. A pair that is given one way holds both ways, and a pair that neither gives has no distance: a
/// problem with a matrix uses no straight lines. A problem's serde form holds its matrices as tables, and its builder
/// has none.
///
/// ```
/// use agrinet_model::clustering::{Clustering, Transport};
/// use agrinet_model::{Position, Site, SiteId, Source, SourceId, TravelMatrix};
///
/// let [farm, mill] = [Position::lat_lon(16.0, 103.0), Position::lat_lon(16.1, 103.0)];
/// let problem = Clustering::builder()
///     .sources([Source::new("farm", 2.0).with_position(farm)])
///     .sites([Site::new("mill").with_position(mill)])
///     .transport(Transport::Star)
///     .matrices([TravelMatrix::new([farm], [mill], vec![14.5]).with_minutes(vec![22.0])])
///     .build()?;
/// assert_eq!(problem.network().minutes(SourceId::new(0), SiteId::new(0)), Some(22.0));
/// # Ok::<(), agrinet_model::Invalid>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct TravelMatrix {
    from: Arc<[Position]>,
    to: Arc<[Position]>,
    /// By [`Measure`].
    values: [Option<Arc<Vec<f32>>>; 3],
}

/// What a matrix can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Measure {
    Distance,
    Minutes,
    FuelRate,
}

impl TravelMatrix {
    /// A matrix of distances in the problem's unit. Infinity means that there is no road.
    pub fn new(
        from: impl IntoIterator<Item = Position>,
        to: impl IntoIterator<Item = Position>,
        distances: Vec<f32>,
    ) -> Self {
        let values = [Some(Arc::new(distances)), None, None];
        Self { from: from.into_iter().collect(), to: to.into_iter().collect(), values }
    }

    /// Adds the travel times.
    #[must_use]
    pub fn with_minutes(mut self, minutes: Vec<f32>) -> Self {
        self.values[Measure::Minutes as usize] = Some(Arc::new(minutes));
        self
    }

    /// Adds each way's litres per unit of distance, for a problem with [`Roads`](crate::location_routing::Roads).
    #[must_use]
    pub fn with_fuel_rates(mut self, rates: Vec<f32>) -> Self {
        self.values[Measure::FuelRate as usize] = Some(Arc::new(rates));
        self
    }

    /// Returns whether it is sound.
    fn validate(&self, name: &str, faults: &mut Faults) -> bool {
        let mut is_sound = true;
        for (key, values) in ["distances", "minutes", "fuel_rates"].into_iter().zip(&self.values) {
            let Some(values) = values else { continue };
            let [rows, columns] = [self.from.len(), self.to.len()];
            let is_bad = |&value: &f32| !(0.0..=1e30).contains(&value) && value != f32::INFINITY;
            let flaw = if values.len() != rows * columns {
                format!("{} values for {rows} rows and {columns} columns", values.len())
            } else if let Some(cell) = values.iter().position(is_bad) {
                format!("{} in row {}, column {} is not from 0 to 1e30", values[cell], cell / columns, cell % columns)
            } else {
                continue;
            };
            faults.add(Owner::Object(name), key, flaw);
            is_sound = false;
        }
        is_sound
    }
}

/// Without its millions of values.
impl std::fmt::Debug for TravelMatrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TravelMatrix({} × {})", self.from.len(), self.to.len())
    }
}

/// Stands in for a builder's matrices, which only a built problem can turn into tables.
pub(crate) fn refuse_to_serialize<S: serde::Serializer>(_: &[TravelMatrix], _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("a builder with travel matrices has no serde form; build the problem first"))
}

/// A matrix, with the row and the column of each node.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    matrix: TravelMatrix,
    row_of: Vec<u32>,
    column_of: Vec<u32>,
}

impl Block {
    pub(crate) fn has(&self, measure: Measure) -> bool {
        self.matrix.values[measure as usize].is_some()
    }

    /// The nodes that have a row, and those that have a column.
    pub(crate) fn nodes(&self) -> [Vec<usize>; 2] {
        [&self.row_of, &self.column_of].map(|axis| (0..axis.len()).filter(|&node| axis[node] != ABSENT).collect())
    }

    #[inline]
    fn get(&self, measure: Measure, from: usize, to: usize) -> Option<f64> {
        let row = self.row_of[from];
        let column = self.column_of[to];
        let values = self.matrix.values[measure as usize].as_ref().filter(|_| row != ABSENT && column != ABSENT)?;
        Some(f64::from(values[row as usize * self.matrix.to.len() + column as usize]))
    }
}

/// A problem's matrices, by pair of nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Travel {
    pub(crate) blocks: Vec<Block>,
}

impl Travel {
    pub(crate) fn new(matrices: &[TravelMatrix], positions: &[Option<Position>], faults: &mut Faults) -> Self {
        let axis = |labels: &[Position]| -> Vec<u32> {
            let index_of: HashMap<_, u32> = labels.iter().map(|label| label.bits()).zip(0..).collect();
            let index = |position: &Option<Position>| index_of.get(&position.as_ref()?.bits()).copied();
            positions.iter().map(|position| index(position).unwrap_or(ABSENT)).collect()
        };
        let mut blocks = Vec::new();
        for (index, matrix) in matrices.iter().enumerate() {
            if matrix.validate(&format!("matrices[{index}]"), faults) {
                blocks.push(Block { matrix: matrix.clone(), row_of: axis(&matrix.from), column_of: axis(&matrix.to) });
            }
        }
        Self { blocks }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub(crate) fn has(&self, measure: Measure) -> bool {
        self.blocks.iter().any(|block| block.has(measure))
    }

    /// Whether one matrix has all these pairs, which spares a look at each of millions.
    pub(crate) fn covers(
        &self,
        measure: Measure,
        from: impl Iterator<Item = usize> + Clone,
        to: impl Iterator<Item = usize> + Clone,
    ) -> bool {
        self.blocks.iter().any(|block| {
            block.has(measure)
                && from.clone().all(|node| block.row_of[node] != ABSENT)
                && to.clone().all(|node| block.column_of[node] != ABSENT)
        })
    }

    /// The value for this direction, or else for the other.
    #[inline]
    pub(crate) fn get(&self, measure: Measure, from: usize, to: usize) -> Option<f64> {
        let one_way = |from, to| self.blocks.iter().find_map(|block| block.get(measure, from, to));
        one_way(from, to).or_else(|| one_way(to, from))
    }
}

impl Position {
    /// The same for equal positions, and for no others.
    #[doc(hidden)]
    pub fn bits(self) -> (bool, [u64; 2]) {
        // Adding zero turns -0 into 0.
        match self {
            Self::Plane { x, y } => (false, [x, y].map(|value| (value + 0.0).to_bits())),
            Self::Earth { lat, lon } => (true, [lat, lon].map(|value| (value + 0.0).to_bits())),
        }
    }
}
