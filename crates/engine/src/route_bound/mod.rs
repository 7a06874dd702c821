//! Lower bounds for routes from sites: set partitioning over q-routes, with cuts and branching.
//!
//! The bound is Lagrangian, so it holds at any prices, however roughly the master problem is solved and whenever the work
//! stops. Where the gap is small, the routes that it leaves are listed for an exact solver.

mod branch;
mod closing;
mod cuts;
mod listing;
mod master;
mod prices;
mod pricing;
mod proximal;
pub(crate) mod radial;
mod relaxed;
mod rows;
mod splits;
pub(crate) mod terms;
pub(crate) mod tree;
pub(crate) mod turn;
mod valuation;
mod walks;
mod weights;
