//! The routing engine: several depots, capacities of trucks and depots, fixed costs, length limits and one-way roads.
//!
//! Its step is string removal and greedy insertion with blinks (Christiaens and Vanden Berghe 2020) under annealing.
//! Moves are made in place and undone from a journal, and limits are penalties whose weights adapt.

mod anneal;
mod crossover;
mod depots;
mod district;
mod insertion;
mod instance;
mod legs;
mod pool;
mod pricing;
mod reshape;
mod ruin;
mod tours;

pub(crate) use anneal::{Annealer, Heat};
pub(crate) use crossover::Shape;
pub(crate) use district::District;
pub(crate) use insertion::Insertion;
pub(crate) use instance::{Client, Depot, Instance, Roads, Surcharge, Trucks, lenient};
pub(crate) use legs::matrix;
pub(crate) use pool::Pool;
pub(crate) use tours::{Sketch, Tally, Tours, excess};

#[cfg(test)]
mod tests;
