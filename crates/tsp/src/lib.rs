//! Short closed tours over any distance: one-way, non-metric, or with missing roads.
//!
//! Small tours are solved exactly (Held and Karp 1962). Larger ones get Lin-Kernighan moves and Or-opt segment moves on
//! neighbour lists, with double-bridge kicks between descents.
//!
//! ```
//! use agrinet_tsp::{Control, Stops};
//!
//! let points = vec![[0.0, 0.0], [3.0, 4.0], [3.0, 0.0], [0.0, 4.0]];
//! let tour = agrinet_tsp::solve(&Stops::euclidean(&points), &Control::new())?;
//! assert_eq!((tour.length(), tour.is_optimal()), (14.0, true));
//! # Ok::<(), agrinet_tsp::Error>(())
//! ```

mod alpha;
mod assignment;
mod construct;
mod costs;
mod cycle;
mod graph;
mod held_karp;
mod kicks;
mod lin_kernighan;
mod local_search;
mod solve;
mod stand_ins;
mod stops;

pub use agrinet_metaheuristics::{Cancel, Control};
/// The version of ndarray that the API uses.
pub use ndarray;
pub use solve::{Tour, solve, solve_all};
#[doc(hidden)]
pub use stand_ins::StandIns;
pub use stops::{Error, MAX_MATRIX_STOPS, MAX_STOPS, Stops};
