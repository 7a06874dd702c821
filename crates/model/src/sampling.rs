//! Random draws that the generators share.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::fault::{Faults, Invalid, Owner};
use crate::{MAX_PAIRS, MAX_SITES, MAX_SOURCES, Position};

pub(crate) type Rng = Xoshiro256PlusPlus;

/// Starts a generator's stream, after refusing sizes that no problem may have.
pub(crate) fn start(sources: usize, sites: usize, seed: u64) -> Result<Rng, Invalid> {
    let mut faults = Faults::default();
    require_size("sources", sources, MAX_SOURCES, &mut faults);
    require_size("sites", sites, MAX_SITES.min(MAX_PAIRS / sources.max(1)), &mut faults);
    faults.finish().map(|()| Rng::seed_from_u64(seed))
}

pub(crate) fn require_size(key: &str, count: usize, limit: usize, faults: &mut Faults) {
    if !(1..=limit).contains(&count) {
        faults.add(Owner::Root, key, format_args!("cannot generate {count} {key}; the size limit is 1 to {limit}"));
    }
}

/// A uniform point in a square, to one decimal so that files stay readable.
pub(crate) fn point(side: f64, rng: &mut Rng) -> (f64, f64) {
    let mut axis = || (rng.random_range(0.0..side) * 10.0).round() / 10.0;
    (axis(), axis())
}

pub(crate) fn position(side: f64, rng: &mut Rng) -> Position {
    let (x, y) = point(side, rng);
    Position::xy(x, y)
}

/// Whole amounts of at least 1 that add up to `total`, in proportion to `weights`.
pub(crate) fn apportion(total: f64, weights: &[f64]) -> Vec<f64> {
    let (sum, spare) = (weights.iter().sum::<f64>(), (total - weights.len() as f64).max(0.0));
    let (mut weight_so_far, mut given) = (0.0, 0.0);
    let share = |weight: &f64| {
        weight_so_far += weight;
        let share = (spare * weight_so_far / sum).round() - given;
        given += share;
        share + 1.0
    };
    weights.iter().map(share).collect()
}
