//! Routes from several depots, with capacities of trucks and depots, fixed costs, one-way roads and further rules.
//!
//! A step is string removal and greedy insertion with blinks (Christiaens and Vanden Berghe 2020), judged by annealing.
//! Moves are made in place and undone from a journal, and limits are penalties whose weights adapt. Everything is
//! generic over the [rules](segment) in use, so that a plain capacitated problem pays for none.

pub(crate) mod anneal;
pub(crate) mod decomposition;
mod delta;
mod depots;
mod edit;
pub mod encoding;
pub mod insertion;
pub mod instance;
mod journal;
pub mod legs;
pub mod limits;
mod nearness;
pub mod nodes;
pub(crate) mod operators;
pub(crate) mod pool;
mod positions;
pub mod route;
pub(crate) mod savings;
pub mod segment;
pub mod solution;
pub mod spot;
pub(crate) mod step;
pub(crate) mod vehicles;
