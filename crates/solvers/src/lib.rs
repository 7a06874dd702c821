//! The published heuristics, under their papers' names.
//!
//! The modules hold each paper's encoding and operators, which plug into the algorithms of `agrinet-metaheuristics` and
//! can be mixed with your own. Parallel steps run on the current rayon pool, and every plan that comes back has passed the
//! checker. Our own search, [`Auto`], and [`retour`] are those of `agrinet-engine`.
//!
//! ```
//! use agrinet_metaheuristics::Control;
//! use agrinet_model::location_routing::Generator;
//! use agrinet_solvers::location_routing::{Heuristic, solve};
//!
//! let problem = Generator::new(30).generate(1)?;
//! let plan = solve(&problem, Heuristic::Alns, None, &Control::new().iterations(200));
//! assert_eq!(plan.map(|plan| plan.decisions().open.len()), Some(4));
//! # Ok::<(), agrinet_model::Invalid>(())
//! ```

pub mod location_routing;
pub mod plant_siting;
pub mod storage_network;

pub use agrinet_engine::{Auto, retour, tour_clusters};
