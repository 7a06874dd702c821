//! A model as the text of an LP or MPS file: whole and true, or not at all.

use super::model::Constraint;
use super::{Model, ffi};
use crate::Error;

/// HiGHS, like other readers, takes a cost or a limit from this size on for infinity.
const INFINITE: f64 = 1e20;
/// It drops a coefficient below the first size, and refuses one above the second.
const COEFFICIENTS: [f64; 2] = [2e-9, 1e15];

/// A text format for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// CPLEX LP.
    Lp,
    /// MPS.
    Mps,
}

pub(super) fn failed(why: impl std::fmt::Display) -> Error {
    Error::Solver(format!("cannot write the model: {why}"))
}

impl Model {
    /// The model as text, with its costs as they are.
    pub(crate) fn to_text(&self, format: FileFormat) -> Result<String, Error> {
        self.require_finite()?;
        let [columns, rows] = self.names();
        if let Some((column, name)) =
            self.columns.iter().zip(&columns).find(|(column, _)| column.cost.abs() >= INFINITE)
        {
            return Err(failed(format_args!(
                "`{name}` costs {:e}, and solvers read {INFINITE:e} or more as infinity; use a larger unit, or null \
                 for a missing road",
                column.cost
            )));
        }
        let constraints = (self.row_terms().zip(&rows))
            .map(|((row, terms), name)| {
                let constraint = Constraint { terms: terms.to_vec(), lower: row.lower, upper: row.upper };
                writable(constraint)
                    .ok_or_else(|| failed(format_args!("the numbers of `{name}` differ too much in size")))
            })
            .collect::<Result<Vec<_>, _>>()?;
        let highs = self.load(|column| column.cost, constraints.into_iter())?;

        // HiGHS writes only to a file, and takes the format from its extension.
        let folder = tempfile::tempdir().map_err(failed)?;
        let path = folder.path().join(if format == FileFormat::Lp { "model.lp" } else { "model.mps" });
        ffi::write(highs, [columns, rows], self.offset, &path)?;
        require_whole(std::fs::read_to_string(path).map_err(failed)?, format)
    }
}

/// The row, scaled up if that keeps its smallest coefficient from being dropped.
fn writable(mut row: Constraint) -> Option<Constraint> {
    let [least, most] = COEFFICIENTS;
    let smallest = row.terms.iter().map(|term| term.1.abs()).fold(f64::INFINITY, f64::min);
    if smallest < least {
        row.multiply((least / smallest).log2().ceil().exp2());
    }
    // A limit beyond the other end could never bind.
    let has_true_limits = row.lower < INFINITE && row.upper > -INFINITE;
    (has_true_limits && row.terms.iter().all(|term| term.1.abs() < most)).then_some(row)
}

/// HiGHS checks none of its writes, so a full disk shows only in the missing last line.
fn require_whole(text: String, format: FileFormat) -> Result<String, Error> {
    let last_line = if format == FileFormat::Lp { "end" } else { "ENDATA" };
    if text.lines().next_back() == Some(last_line) && text.ends_with('\n') {
        return Ok(text);
    }
    Err(failed(format_args!(
        "its temporary file was cut off after {} bytes; is the disk of {} full?",
        text.len(),
        std::env::temp_dir().display()
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(cost: f64, weight: f64) -> Model {
        let mut model = Model::default();
        let [large, small] = [0, 1].map(|index| model.binary("take", &[index], cost));
        model.at_most("weight", [(large, weight), (small, 1.0)], weight);
        model.fix(large, 1.0);
        model
    }

    #[test]
    fn a_file_that_is_cut_off_anywhere_is_an_error() {
        for format in [FileFormat::Lp, FileFormat::Mps] {
            let text = model(1.0, 2.0).to_text(format).unwrap();
            assert!((0..text.len()).all(|length| require_whole(text[..length].to_owned(), format).is_err()));
        }
    }

    #[test]
    fn large_numbers_are_written_truly_or_refused() {
        for format in [FileFormat::Lp, FileFormat::Mps] {
            assert!(model(7e15, 2.0).to_text(format).unwrap().contains("7000000000000000"));
            assert!(model(1e25, 2.0).to_text(format).unwrap_err().to_string().contains("`take_1` costs 1e25"));
            assert!(model(1.0, 1e28).to_text(format).unwrap_err().to_string().contains("`weight_1`"));
        }
        let text = model(1.0, 1e15).to_text(FileFormat::Mps).unwrap();
        assert!(text.lines().any(|line| line.contains("take_2") && line.contains("weight_1")), "{text}");
    }
}
