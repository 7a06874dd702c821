//! Heuristics for the four problems: our own engines, and the published methods under their papers' names.
//!
//! [`Auto`] is the tuned search for any problem. The modules hold each paper's encoding and operators, which plug into
//! the algorithms of `agrinet-metaheuristics` and can be mixed with your own. Parallel steps run on the current rayon
//! pool, and every plan that comes back has passed the checker.
//!
//! ```
//! use agrinet_metaheuristics::Control;
//! use agrinet_model::{Problem, location_routing::Generator};
//! use agrinet_solvers::Auto;
//!
//! let problem: Problem = Generator::new(30).generate(1)?.into();
//! let control = Control::new().iterations(5_000);
//! let mut auto = Auto::new(&problem, &control);
//! auto.search(&control);
//! assert_eq!(auto.best().map(|plan| plan.decisions().open.len()), Some(4));
//! # Ok::<(), agrinet_model::Invalid>(())
//! ```

mod allocation;
mod auto;
mod bounds;
mod budget;
mod clustering;
mod engine;
mod penalty;
mod race;
mod retour;
mod routing;
mod site_routing;
mod stand_ins;

pub mod location_routing;
pub mod plant_siting;
pub mod storage_network;

pub use auto::Auto;
pub(crate) use engine::{is_closed, keep_going};
pub use retour::{retour, tour_clusters};
