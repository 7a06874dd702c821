//! The methods of Theeraviriya et al. (2020) for location-routing, and their parts.
//!
//! A [`Workspace`] is the paper's decoder; its solutions are [`Draft`]s, which the operators and neighbourhoods here
//! change. To try an operator of your own, add it to [`Workspace::alns`].
//!
//! ```
//! use agrinet_metaheuristics::{Control, Stream};
//! use agrinet_model::location_routing::Generator;
//! use agrinet_solvers::location_routing::{Draft, Workspace};
//!
//! let workspace = Workspace::new(&Generator::new(20).generate(1)?);
//! let empty_a_route = |draft: &mut Draft<'_>, stream: &mut Stream| {
//!     let routes = draft.routes();
//!     routes[stream.below(routes.len())].1.iter().for_each(|&source| draft.remove(source));
//! };
//! let start = workspace.random_draft(&mut Stream::new(1));
//! let outcome = workspace.alns().destroy("route", empty_a_route).run(start, &Control::new());
//! assert!(outcome.best.to_plan().is_some());
//! # Ok::<(), agrinet_model::Invalid>(())
//! ```

mod decoder;
mod draft;
mod methods;
mod neighbourhoods;
mod operators;
mod workspace;

pub use draft::Draft;
#[doc(hidden)]
pub use methods::solve_with_reason;
pub use methods::{Heuristic, solve};
pub use neighbourhoods::{DepotExchange, DepotStatusChange, FarmExchange};
pub use operators::{BestInsertion, RandomInsertion, RandomRemoval, RelatedRemoval, WorstRemoval};
pub use workspace::Workspace;
