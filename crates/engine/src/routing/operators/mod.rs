//! The moves on routes, one to a file.

pub(crate) mod depot_change;
pub(crate) mod greedy;
pub(crate) mod strings;
pub(crate) mod two_opt;
