//! Which sites open.
//!
//! There is one [search](search::search_sites) over sets of sites. It proposes [moves] that add, drop and swap them, and
//! asks a [`Pricing`](search::Pricing) what the new set costs: [by routes](by_routes), [by assignment](by_assignment),
//! [by prices](by_prices), or [by seasons](by_seasons). [`greedy`] and [`ranking`] give it sets to start from. Among
//! many candidates it runs on one [`district`] at a time, on the sites that a [`guide`] picks.

pub(crate) mod by_assignment;
pub(crate) mod by_prices;
pub(crate) mod by_routes;
pub(crate) mod by_seasons;
pub(crate) mod district;
pub(crate) mod greedy;
pub(crate) mod guide;
pub(crate) mod moves;
pub(crate) mod ranking;
pub(crate) mod recentre;
pub(crate) mod search;
pub(crate) mod shortlist;
