//! What the case studies share: their command line, their report, their data and their statistics.

mod claim;
mod command;
pub mod ethanol;
mod html;
pub mod numbers;
mod plot;
mod runs;
pub mod statistics;
mod study;
mod table;

pub use claim::{Claim, Verdict};
pub use command::{Effort, run};
pub use plot::{Mark, Plot};
pub use runs::{counted, in_parallel, on_one_thread, open_sites, read};
pub use study::Study;
pub use table::Table;

/// The result of an example, or of a part of one.
pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryGuide;
