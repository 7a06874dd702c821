//! What the tests of several crates share. It uses no solver, so its answers are independent of them.

mod brute_force;
mod random;
mod seasons;
mod subsets;
mod truck_days;
mod truck_plans;

use std::path::PathBuf;

pub use brute_force::{every_plan, optimum};
use proptest::test_runner::{Config, RngSeed};
pub use random::{Draw, Outliers};
pub use seasons::{in_random_seasons, in_seasons, optimum_over_seasons};
pub use subsets::optimum_by_subsets;
pub use truck_days::{Visit, day_cost, visits};
pub use truck_plans::best_with_vehicles;

/// This many cases, the same on every run. `PROPTEST_CASES` asks for another number.
pub fn config(cases: u32) -> Config {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() }
}

/// Asserts that two values agree to a millionth of `size`.
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, size: f64) {
    assert!((actual - expected).abs() <= 1e-6 * size.abs(), "{actual} is not {expected}");
}

/// A file of the repository, by its path from the root.
pub fn repository_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
