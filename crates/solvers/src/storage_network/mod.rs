//! The methods of Tran et al. (2023) for storage networks, and their parts.
//!
//! Both search the set of open storages, an [`OpenSet`], by the neighbourhoods [`OneOpt`] and [`Swap`].

mod methods;
mod open_set;
mod workspace;

#[doc(hidden)]
pub use methods::solve_with_reason;
pub use methods::{Heuristic, solve};
pub use open_set::{OneOpt, OpenSet, Swap};
pub use workspace::Workspace;
