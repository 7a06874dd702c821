//! The moves on routes, one to a file.

pub(crate) mod depot_change;
pub(crate) mod eviction;
pub(crate) mod greedy;
pub(crate) mod strings;
pub(crate) mod trip_change;
pub(crate) mod two_opt;
pub(crate) mod vehicle_change;
