//! The order of the searches, and the share of the effort that each gets.

pub(crate) mod assignment;
pub(crate) mod candidates;
pub(crate) mod construction;
mod districts;
mod medians;
mod proxy;
pub(crate) mod routing;
pub(crate) mod seasons;
