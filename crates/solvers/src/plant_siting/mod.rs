//! The methods of Thongdee and Pitakaso (2015) and of Nanthasamroeng and Pitakaso (2010) for plant siting.
//!
//! A [`Workspace`] is the matrix decoder of differential evolution, and makes the [`SiteSelection`]s of iterated local
//! search. Both give a [`Siting`].

mod methods;
mod selection;
mod siting;

#[doc(hidden)]
pub use methods::solve_with_reason;
pub use methods::{Heuristic, solve};
pub use selection::{AdjacentSwap, SiteSelection};
pub use siting::{Siting, Workspace};
