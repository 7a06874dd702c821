//! Assigning each source to one open site of limited capacity.
//!
//! Sources shift and swap between sites under penalties for overload, which chain into ejections as each overloaded
//! site passes a source on. What a site costs beyond its sources, such as its place on a route, is a
//! [second level](second_level).

pub mod anneal;
pub(crate) mod chains;
pub mod collection;
pub mod descent;
pub(crate) mod far;
pub mod instance;
pub(crate) mod reassignment;
pub(crate) mod repeats;
pub mod second_level;
pub(crate) mod shipping;
pub mod solution;
pub mod start;
pub(crate) mod transport;
