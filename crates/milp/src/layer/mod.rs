//! A thin, safe layer over HiGHS: a plain linear model, and a solve that cannot overrun or mislead.

mod ffi;
mod model;
mod worker;

pub use ffi::FileFormat;
pub use model::MAX_COLUMNS;
pub(crate) use model::{Model, Sum, Var, negated, ones, require_size, scaled};
pub(crate) use worker::{Answer, End, Point};

#[cfg(test)]
mod tests;
