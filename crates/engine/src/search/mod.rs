//! What every part of the search shares: effort, penalty weights, races and statistics.

pub mod budget;
pub(crate) mod matrix;
pub mod penalties;
pub(crate) mod race;
pub(crate) mod site_tree;
