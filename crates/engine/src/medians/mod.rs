//! Choosing among many sites that have no capacities, so that each source goes to its cheapest open one.

pub(crate) mod core;
pub(crate) mod interchange;
pub(crate) mod siting;
