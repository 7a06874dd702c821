//! Tables 1 to 8 of the paper.

use agrinet::clustering::Distribution;

use crate::models::Model;

/// One size. Each array follows the block's three models, or their three pairs.
pub(crate) struct Row {
    pub(crate) fields: usize,
    pub(crate) original: [f64; 3],
    pub(crate) toured: [f64; 3],
    /// The t and the p of the toured distances.
    pub(crate) tests: [(f64, f64); 3],
}

/// A table of means, and the table of tests that follows it.
pub(crate) struct Block {
    pub(crate) table: usize,
    pub(crate) distribution: Distribution,
    pub(crate) models: [Model; 3],
    pub(crate) rows: &'static [Row],
}

/// The pairs of a block's models, in the paper's order.
pub(crate) const PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];
/// The problems of each size.
pub(crate) const PROBLEMS: u64 = 30;

const SMALL: [Model; 3] = [Model::Cvrpc, Model::Relaxed, Model::Scvrp];
const LARGE: [Model; 3] = [Model::Relaxed, Model::Radius, Model::Scvrp];

const fn row(fields: usize, original: [f64; 3], toured: [f64; 3], tests: [(f64, f64); 3]) -> Row {
    Row { fields, original, toured, tests }
}

#[rustfmt::skip]
pub(crate) static BLOCKS: [Block; 4] = [
    Block { table: 1, distribution: Distribution::Uniform, models: SMALL, rows: &[
        row(10, [247.85, 181.27, 473.33], [406.97, 505.61, 464.94], [(-3.62, 0.001), (-1.92, 0.060), (1.26, 0.212)]),
        row(20, [249.80, 177.87, 738.17], [551.37, 869.72, 978.88], [(-9.44, 0.0), (-10.03, 0.0), (-2.35, 0.023)]),
        row(30, [258.18, 188.24, 892.95], [646.09, 1295.91, 1411.63], [(-12.98, 0.0), (-11.77, 0.0), (-1.59, 0.122)]),
        row(40, [265.50, 178.50, 848.00], [709.50, 1778.50, 1942.50], [(-19.92, 0.0), (-13.28, 0.0), (-1.81, 0.100)]),
    ] },
    Block { table: 3, distribution: Distribution::Uniform, models: LARGE, rows: &[
        row(50, [182.37, 251.60, 1840.40], [2103.37, 1942.80, 2298.67], [(3.81, 0.001), (-2.92, 0.005), (-6.10, 0.0)]),
        row(100, [213.33, 241.10, 1938.20], [4104.90, 3271.90, 4300.70], [(4.83, 0.0), (-2.01, 0.050), (-5.86, 0.0)]),
        row(150, [238.60, 270.73, 2099.40], [6166.63, 4960.33, 6247.87], [(7.87, 0.0), (-0.79, 0.435), (-8.68, 0.0)]),
        row(200, [273.13, 297.43, 2188.40], [8003.57, 6341.50, 8255.10], [(7.79, 0.0), (-2.07, 0.043), (-9.10, 0.0)]),
        row(300, [333.73, 347.87, 2297.53], [11721.53, 9667.30, 12207.67], [(7.24, 0.0), (-2.67, 0.010), (-9.12, 0.0)]),
    ] },
    Block { table: 5, distribution: Distribution::Normal, models: SMALL, rows: &[
        row(10, [1664.59, 1577.95, 4126.04], [2121.98, 2189.28, 2215.27], [(-2.06, 0.044), (-1.15, 0.257), (-0.31, 0.755)]),
        row(20, [2932.35, 2709.92, 7152.88], [3430.22, 4159.88, 4339.68], [(-2.69, 0.018), (-3.38, 0.005), (-2.57, 0.017)]),
        row(30, [3964.51, 3879.00, 10164.19], [5097.46, 5991.90, 6308.46], [(-11.05, 0.0), (-12.63, 0.0), (-3.61, 0.002)]),
        row(40, [5036.74, 4746.32, 12537.98], [6592.14, 7877.84, 8148.83], [(-12.43, 0.0), (-13.73, 0.0), (-2.31, 0.038)]),
    ] },
    Block { table: 7, distribution: Distribution::Normal, models: LARGE, rows: &[
        row(50, [5785.62, 6190.31, 19216.29], [9717.82, 9608.14, 10307.93], [(1.93, 0.059), (-8.99, 0.0), (-13.58, 0.0)]),
        row(100, [10153.74, 10901.24, 27341.15], [18605.79, 18128.96, 20155.72], [(4.15, 0.0), (-13.33, 0.0), (-19.34, 0.0)]),
        row(150, [14217.30, 15637.07, 38362.43], [27375.98, 25651.17, 29689.73], [(1.94, 0.062), (-20.59, 0.0), (-4.56, 0.0)]),
        row(200, [18005.62, 19887.06, 48774.07], [36093.95, 34631.49, 24387.03], [(11.24, 0.0), (-22.79, 0.0), (-41.06, 0.0)]),
        row(300, [24122.20, 27365.30, 66199.86], [49433.51, 49214.48, 55874.48], [(0.12, 0.902), (-3.66, 0.001), (-36.81, 0.0)]),
    ] },
];
