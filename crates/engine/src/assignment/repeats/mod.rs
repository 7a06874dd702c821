//! The second level of a storage network with `fleet.repeat`: routes that are each driven as often as their loads need.
//!
//! Such a route is never full, but its cost rises in steps with its load. So it has no place in the routing engine, whose
//! legs cost the same whatever is carried.

pub(crate) mod circuits;
pub(crate) mod haulage;
pub(crate) mod level;
