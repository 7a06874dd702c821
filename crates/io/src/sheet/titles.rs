//! Units that the lines above the headings name.

use super::grid::{Cell, Row};
use super::headings::{Heading, UNIT_WORDS, plain};
use crate::units::{Quantity, Stated};

/// A unit from a line such as `Unit: kg`, `Harvest (kg)` or `Capacity in kg; costs in thousand baht`.
pub(super) struct TitleUnit {
    pub(super) stated: Stated,
    /// Whether it stands after `Unit:`, and so surely speaks of the columns.
    pub(super) is_labelled: bool,
    /// The words around it, made plain.
    clause: String,
}

impl TitleUnit {
    /// `is_bracketed` if the clause stands in brackets, where a unit needs no word before it.
    fn of(clause: &str, is_bracketed: bool) -> Option<Self> {
        let spaced = format!(" {clause}");
        let labelled = clause.rsplit_once(':').filter(|(label, _)| Heading::new(label).has_word(UNIT_WORDS));
        let introduced = labelled.or(spaced.rsplit_once(" in ")).map(|(_, unit)| unit);
        let stated = Stated::parse(introduced.or(is_bracketed.then_some(clause))?);
        stated.is_unit().then(|| Self { stated, is_labelled: labelled.is_some(), clause: plain(clause) })
    }
}

pub(super) fn units_in(rows: &[Row]) -> Vec<TitleUnit> {
    let mut units = Vec::new();
    for row in rows {
        let line = row.filled().map(Cell::text).collect::<Vec<_>>().join(" ").replace(", ", ";").replace(" and ", ";");
        let mut is_bracketed = false;
        for clause in line.split_inclusive([';', '(', ')', '[', ']']) {
            units.extend(TitleUnit::of(clause.trim_end_matches([';', '(', ')', '[', ']']), is_bracketed));
            is_bracketed = clause.ends_with(['(', '[']) || (is_bracketed && clause.ends_with(';'));
        }
    }
    units
}

/// The units that could be those of a column. Those whose clause names it go before others, and totals before rates.
pub(super) fn fitting<'a>(units: &'a [TitleUnit], quantity: Quantity, heading: &Heading) -> Vec<&'a TitleUnit> {
    let fits = |unit: &&TitleUnit| unit.stated.measure().is_some_and(|measure| quantity.admits(measure));
    let rank = |unit: &TitleUnit| (!unit.clause.contains(&plain(&heading.text)), unit.stated.per.is_some());
    let best = units.iter().filter(fits).map(rank).min();
    let mut fitting: Vec<&TitleUnit> = units.iter().filter(fits).filter(|unit| Some(rank(unit)) == best).collect();
    fitting.dedup_by(|a, b| a.stated == b.stated);
    fitting
}
