//! Solutions for several seasons: one [layout] of sites, and under it a [draft] for each season, which make a [joint] one.
//!
//! Each season is lowered as an ordinary problem that pays its share of what is paid once, so the weighted sum of their
//! costs is the cost of the whole. A draft is either [assigned] or [routed].

pub(crate) mod assigned;
pub(crate) mod catalogue;
pub(crate) mod draft;
pub(crate) mod joint;
pub(crate) mod layout;
pub(crate) mod routed;
