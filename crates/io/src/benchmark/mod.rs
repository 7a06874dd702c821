//! The file layouts of public benchmark sets. Every number and key of a file is obeyed, known to be harmless, or named
//! in a warning or an error.

mod convention;
mod facility;
mod guess;
mod header;
mod metric;
mod routing;
mod rows;
mod solomon;
#[cfg(test)]
mod tests;
mod tokens;
mod tsplib;
mod vrp;
mod vrplib;
mod vrplib_trucks;

use agrinet_model::{Figure, Invalid, Problem, Rounding};

pub(crate) use guess::recognise;
pub(crate) use metric::{Weights, rounded, rounding_words};
pub(crate) use tsplib::{is_tsplib, read_tour};

use self::facility::Order;
use crate::error::{Notes, quoted};
use crate::{Error, Format};

/// The layout to read a file in.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) format: Format,
    /// Whether it comes from [`recognise`] rather than from the user.
    pub(crate) is_guessed: bool,
}

/// A benchmark problem, and how its file was understood.
pub(crate) struct Benchmark {
    pub(crate) problem: Problem,
    /// The layout's name, and whether it was guessed.
    pub(crate) layout: String,
    /// The rule for distances, in words.
    pub(crate) distances: String,
}

/// What every reader needs beside the text.
struct Reading<'a> {
    file: &'a str,
    /// The user's rule, in place of the file's.
    rounding: Option<Rounding>,
    notes: &'a mut Notes,
}

impl Reading<'_> {
    fn warn(&mut self, message: impl std::fmt::Display) {
        self.notes.warn(self.file, message);
    }

    /// The problem's name, for layouts that hold none.
    fn stem(&self) -> String {
        std::path::Path::new(self.file).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn built(&self, built: Result<impl Into<Problem>, Invalid>) -> Result<Problem, Error> {
        built.map(Into::into).map_err(|invalid| {
            let mut notes = Notes::default();
            for fault in invalid.faults() {
                notes.fault(self.file, fault);
            }
            notes.count_unlisted(invalid.unlisted());
            notes.finish().err().unwrap_or_else(|| Error::at(self.file, invalid))
        })
    }
}

/// Reads a problem; `rounding` replaces the file's own rule for distances from positions.
pub(crate) fn parse(
    text: &str,
    layout: Layout,
    rounding: Option<Rounding>,
    file: &str,
    notes: &mut Notes,
) -> Result<Benchmark, Error> {
    let reading = &mut Reading { file, rounding, notes };
    let (name, read) = match layout.format {
        Format::Prodhon => ("Prodhon", routing::prodhon(text, reading)),
        Format::Cordeau => ("Cordeau", routing::cordeau(text, reading)),
        Format::Solomon => ("Solomon", solomon::read(text, reading)),
        Format::Holmberg => ("Holmberg", facility::read(text, Order::BySite, reading)),
        Format::OrLibrary => ("OR-Library", facility::read(text, Order::ByCustomer, reading)),
        _ => ("CVRPLIB", vrp::cvrplib(text, reading)),
    };
    let guessed = if layout.is_guessed { " (guessed from the content; --format names another)" } else { "" };
    let description = format!("{name} layout{guessed}");
    match read {
        Ok((problem, distances)) => {
            warn_of_split_demands(&problem, name, reading);
            Ok(Benchmark { problem, layout: description, distances })
        }
        // Among bare numbers, the fault may well be the guess.
        Err(error) if layout.is_guessed && layout.format != Format::Cvrplib => {
            let mut faults = Notes::default();
            faults.add(error.clone());
            faults.hint(file, format_args!("was read in the {description}"));
            Err(faults.finish().err().unwrap_or(error))
        }
        Err(error) => Err(error),
    }
}

/// Our location-routing sends full loads apart, which the benchmark problems do not allow.
fn warn_of_split_demands(problem: &Problem, layout: &str, reading: &mut Reading<'_>) {
    if let Problem::LocationRouting(problem) = problem
        && let Some(source) = problem.network().source_ids().find(|&source| problem.pieces(source).len() > 1)
    {
        return reading.warn(format_args!(
            "the demand at node {} is above the capacity of every truck that can reach it, and is split over several \
             trips; a {layout} problem allows no such split, and would have no plan",
            quoted(problem.network().id(source))
        ));
    }
    let Some(capacity) = problem.fleet().and_then(|fleet| fleet.capacity) else { return };
    let mut too_large = problem.network().sources().iter().filter(|source| source.supply > capacity);
    let Some(first) = too_large.next() else { return };
    let others = match too_large.count() {
        0 => String::new(),
        count => format!(" (and {count} more)"),
    };
    reading.warn(format_args!(
        "the demand of {} at node {}{others} is above the truck capacity of {}, and is split over several trips; a \
         {layout} problem allows no such split, and would have no plan",
        Figure(first.supply),
        quoted(&first.id),
        Figure(capacity)
    ));
}
