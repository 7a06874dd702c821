//! The tuned search behind agrinet's method `auto`, for all four problems.
//!
//! [`Auto`] searches, and raises a lower bound where the problem has one. [`Params`] are its tuning values, and
//! [`Operators`] add a [`Ruin`] or a [`Repair`] of your own to its search on routes. Parallel steps run on the current
//! rayon pool, and every plan that comes back has passed the checker. `agrinet::solve` adds HiGHS to it.
//!
//! ```
//! use agrinet_engine::Auto;
//! use agrinet_metaheuristics::Control;
//! use agrinet_model::{Problem, location_routing::Generator};
//!
//! let problem: Problem = Generator::new(30).generate(1)?.into();
//! let control = Control::new().iterations(5_000);
//! let mut auto = Auto::new(&problem, &control);
//! auto.search(&control);
//! assert_eq!(auto.best().map(|plan| plan.decisions().open.len()), Some(4));
//! # Ok::<(), agrinet_model::Invalid>(())
//! ```

mod auto;
mod bounds;
mod custom;
mod genetic;
mod location;
mod log;
mod medians;
mod params;
mod retour;
mod route_bound;
mod routes;
mod seasons;
mod shortfall;
mod stages;

// The papers' methods in `agrinet-solvers` work on the engine's solutions. These modules are no part of the API.
#[doc(hidden)]
pub mod assignment;
#[doc(hidden)]
pub mod context;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod routing;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod timing;

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use auto::Auto;
pub use custom::{Operators, Repair, Ruin};
pub use log::{Stage, Statistics};
pub use params::{BadParams, Params};
pub use retour::{retour, tour_clusters};
pub use routes::{Insertion, RouteId, Routes};
pub use shortfall::Shortfall;
