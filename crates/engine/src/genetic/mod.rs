//! Breeding annealed solutions. Each run gets some regions right, and crossing them finds what a longer run would not.

pub(crate) mod crossover;
pub(crate) mod offspring;
pub(crate) mod population;
