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
mod proximal;
pub(crate) mod radial;
mod relaxed;
mod rows;
pub(crate) mod terms;
pub(crate) mod tree;
mod valuation;
mod walks;
mod weights;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}
