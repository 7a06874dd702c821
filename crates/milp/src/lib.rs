//! Exact models of the four problems, and of a single tour, on the HiGHS solver.
//!
//! Every call keeps its deadline and obeys its cancel switch, however long HiGHS itself takes to notice them, and every
//! plan that comes back has passed the checker. Bounds and proofs hold however far the magnitudes of costs and amounts
//! spread; where HiGHS's precision does not reach, the bound is lowered and the plan is only feasible.
//!
//! A cancelled or timed-out call returns at once, but HiGHS cannot be stopped during its presolve, so its thread may run
//! on for some seconds and keep its memory. While two such threads are left in the process, a large model waits for one
//! to end, within its own limits; a small one waits from eight on. So they never number more than seven plus the models
//! that were being solved at one time.
//!
//! ```
//! use agrinet_milp::{Formulation, Settings};
//! use agrinet_model::{Problem, Status, storage_network::Generator};
//!
//! let problem: Problem = Generator::new(12, 3).generate(1)?.into();
//! let solved = agrinet_milp::solve(&problem, Formulation::Tight, &Settings::new())?;
//! assert_eq!(solved.plan.map(|plan| plan.status()), Some(Status::Optimal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod handled;
mod layer;
mod listed;
mod location_routing;
mod partition;
mod programme;
mod routed;
mod seasons;
mod settings;
mod solve;
mod storage_network;
mod tour;
mod vehicles;

pub mod clustering;
pub mod plant_siting;

pub use layer::{FileFormat, MAX_COLUMNS};
#[doc(hidden)]
pub use programme::select;
pub use settings::{Error, Settings};
#[doc(hidden)]
pub use solve::recombine;
pub use solve::{Formulation, Solved, export, solve};
pub use tour::{ExactTour, MAX_TOUR_STOPS, shortest_tour};
