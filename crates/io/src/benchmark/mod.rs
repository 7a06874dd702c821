//! The file layouts of public benchmark sets.

mod numeric;
mod tokens;
pub(crate) mod tsplib;
mod vrp;

use agrinet_model::{Invalid, Problem};

use crate::error::Notes;
use crate::{Error, Format};

/// The format that the content shows.
pub(crate) fn recognise(text: &str, file: &str) -> Result<Format, Error> {
    let is_assignment =
        |line: &str| line.split_once('=').is_some_and(|(key, _)| ["format", "problem"].contains(&key.trim()));
    match text.trim_start().chars().next() {
        Some('{') => Ok(Format::Json),
        Some('0'..='9') => numeric::recognise(text, file),
        _ if text.lines().any(is_assignment) => Ok(Format::Toml),
        _ if tsplib::is_tsplib(text) => Ok(Format::Cvrplib),
        _ => Err(Error::at(file, "is not a problem in JSON, TOML, Prodhon, CVRPLIB, Cordeau or Holmberg format")),
    }
}

pub(crate) fn parse(text: &str, format: Format, file: &str) -> Result<Problem, Error> {
    let name = std::path::Path::new(file).file_stem().map(|stem| stem.to_string_lossy()).unwrap_or_default();
    let tokens = &mut tokens::Tokens::new(text, file);
    let built: Result<Problem, Invalid> = match format {
        Format::Prodhon => numeric::prodhon(tokens)?.name(name).build().map(Problem::from),
        Format::Cordeau => numeric::cordeau(tokens)?.name(name).build().map(Problem::from),
        Format::Holmberg => numeric::holmberg(tokens)?.name(name).build().map(Problem::from),
        _ => vrp::cvrplib(text, file)?.build().map(Problem::from),
    };
    built.map_err(|invalid| relay(&invalid, file))
}

pub(crate) fn relay(invalid: &Invalid, file: &str) -> Error {
    let mut notes = Notes::default();
    invalid.faults().iter().for_each(|fault| notes.fault(file, fault));
    notes.count_unlisted(invalid.unlisted());
    notes.finish().err().unwrap_or_else(|| Error::at(file, invalid))
}
