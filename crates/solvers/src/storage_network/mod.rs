//! The methods of Tran et al. (2023) for storage networks, and their parts.
//!
//! Both search the set of open storages, an [`OpenSet`], by the neighbourhoods [`OneOpt`] and [`Swap`].

mod bound;
mod collection;
mod methods;
mod open_set;
mod split;
mod workspace;

pub use methods::{Heuristic, solve};
pub use open_set::{OneOpt, OpenSet, Swap};
pub use workspace::Workspace;
