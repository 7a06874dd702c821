//! The allocation engine: single-source capacitated location.
//!
//! Sources shift and swap between sites under penalties for overload, which chain into ejections as each overloaded
//! site passes a source on. Sites are added, dropped and swapped, each change followed by a descent and judged by
//! annealing. What a site costs beyond its sources, such as its place on a route, is an [`Upkeep`]. Large problems
//! with many full sites hop under elastic capacities instead.

mod anneal;
mod chains;
mod descent;
mod fluid;
mod greedy;
mod hops;
mod instance;
mod ranking;
mod ripple;
mod search;
mod state;
mod transport;
mod upkeep;

pub(crate) use instance::{Instance, Site};
pub(crate) use ranking::{RankedSet, rank_sets};
pub(crate) use state::State;
pub(crate) use transport::Transport;
pub(crate) use upkeep::{Plain, Upkeep};

#[cfg(test)]
pub(crate) mod tests;
