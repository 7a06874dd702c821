//! A thin, safe layer over HiGHS: a plain linear model, and a solve that cannot overrun or mislead.

mod answer;
mod export;
mod ffi;
mod model;
mod passes;
mod pricing;
mod rows;
mod stragglers;
mod worker;

pub(crate) use answer::{Answer, End, Point};
pub use export::FileFormat;
pub use model::MAX_COLUMNS;
pub(crate) use model::{Model, Sum, Var, negated, ones, require_size, scaled};
pub(crate) use worker::Interim;

#[cfg(test)]
mod tests;
