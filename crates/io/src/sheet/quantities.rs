//! A column of numbers, brought from the units of its heading and its cells to the problem's.

use super::grid::Cell;
use super::headings::Heading;
use super::numbers::{Style, split_unit};
use super::titles::{self, TitleUnit};
use crate::document::keys::Key;
use crate::error::quoted;
use crate::location::Location;
use crate::reading::Survey;
use crate::units::{Measure, Quantity, Ratio, Stated};

/// So many cells are searched for the unit that a column had best be in.
const SAMPLE: usize = 20_000;

pub(super) struct Quantities {
    key: &'static str,
    quantity: Option<Quantity>,
    /// The file and the column.
    place: Location,
    style: Style,
    /// For numbers without a unit of their own; `None` if the heading has none either.
    ratio: Option<Ratio>,
    /// The units that cells have named.
    seen: Vec<(String, Ratio)>,
    has_bare_cells: bool,
    is_mark_doubted: bool,
    pub(super) remarks: Vec<String>,
}

impl Quantities {
    /// `key` is empty for numbers that have no unit of ours.
    pub(super) fn new(key: Key, place: Location, style: Style) -> Self {
        let Key { name: key, quantity, .. } = key;
        Self {
            key,
            quantity,
            place,
            style,
            ratio: None,
            seen: Vec::new(),
            has_bare_cells: false,
            is_mark_doubted: false,
            remarks: Vec::new(),
        }
    }

    /// Takes the unit of the heading, or else the one `above` the headings.
    pub(super) fn head(&mut self, heading: &Heading, above: &[TitleUnit], survey: &mut Survey<'_>) {
        let Some(quantity) = self.quantity else { return self.head_other(heading, survey) };
        let fitting =
            if heading.stated.unit.is_none() { titles::fitting(above, quantity, heading) } else { Vec::new() };
        let stated = fitting.first().map_or(&heading.stated, |above| &above.stated);
        if let (Some(above), Some(unit)) = (fitting.first(), &stated.unit) {
            self.remarks.push(format!("in {}, as a line above the headings says", unit.name));
            if let Some(per) = stated.per.as_ref().filter(|_| above.is_labelled && quantity == Quantity::Amount) {
                let why = format_args!(
                    "is a rate (per {per}), as a line above the headings says; add a column with each row's total, and its unit in its heading"
                );
                return survey.notes.fault(&self.place, why);
            } else if fitting.len() > 1 {
                let why = format_args!(
                    "the lines above the headings name several units, of which {} was taken; put its own in its heading",
                    unit.name
                );
                survey.notes.warn(&self.place, why);
            }
        }
        if self.key == "service" && (stated.measure() == Some(Measure::Time) || heading.has_word("time|duration")) {
            return survey.notes.warn(
                &self.place,
                "is a time, but `service` is added to a route's length as a distance, against `max_route_length`; enter the \
                 distance that a truck drives in that time, or remove the column",
            );
        } else if let Some(per) = &stated.per {
            survey.notes.warn(&self.place, format_args!("is a rate (per {per}), but its numbers are used as totals"));
        } else if let Some(unit) = stated.unit.as_ref().filter(|_| stated.is_unclear) {
            let name = &unit.name;
            survey.notes.warn(
                &self.place,
                format_args!("its unit is only partly understood; each number is taken as its row's total in {name}"),
            );
        } else if let Some(unit) = heading.unknown_unit.as_ref().filter(|unit| !survey.ledger.is_named(quantity, unit))
        {
            let (unit, key) = (quoted(unit), quantity.key());
            survey.notes.warn(&self.place, format_args!("{unit} is no unit that is known, so its numbers are used as they stand; `units = {{{key} = {unit}}}` makes it the problem's"));
        }
        self.ratio = self.ratio_of(stated, survey);
    }

    /// Coordinates, and prices and yields for each unit of amount.
    fn head_other(&mut self, heading: &Heading, survey: &mut Survey<'_>) {
        let stated = &heading.stated;
        if let Some(unit) =
            stated.unit.as_ref().filter(|unit| ["x", "y"].contains(&self.key) && unit.measure == Measure::Length)
        {
            // Positions may serve only the map, so they neither set the unit of distance nor follow a table's.
            if survey.ledger.is_declared(Quantity::Distance) {
                let (ratio, remark) = survey.ledger.ratio(Quantity::Distance, unit, &self.place, survey.notes);
                self.ratio = Some(ratio);
                self.remarks.extend(remark);
            } else if self.key == "x" && !Quantity::Distance.is_usual(unit) {
                let name = &unit.name;
                survey.notes.warn(&self.place, format_args!("is in {name}, and so are straight lines between such positions; for km, set `units = {{distance = \"km\"}}`"));
            }
        } else if self.key == "cost_per_distance" {
            self.head_driving_cost(heading, survey);
        } else if self.key != "cost_per_hour"
            && let Some(per) = stated.per.as_deref().and_then(|per| Stated::parse(per).unit)
        {
            let amount = survey.ledger.unit(Quantity::Amount);
            if !amount.map_or(Quantity::Amount.is_usual(&per), |amount| {
                amount.measure == per.measure && amount.size == per.size
            }) {
                let amount = amount.map_or("unit of supply", |amount| &amount.name);
                survey.notes.warn(
                    &self.place,
                    format_args!("is per {}, but its numbers are used as they stand for each {amount}", per.name),
                );
            }
        }
    }

    fn head_driving_cost(&self, heading: &Heading, survey: &mut Survey<'_>) {
        let Some(per) = heading.stated.per.as_deref().and_then(|per| Stated::parse(per).unit) else { return };
        let own = survey.ledger.unit(Quantity::Distance);
        if !own.map_or(Quantity::Distance.is_usual(&per), |own| own.measure == per.measure && own.size == per.size) {
            let own = own.map_or("unit of distance", |own| &own.name);
            let why = format_args!("is per {}, but its numbers are used as they stand for each {own}", per.name);
            survey.notes.warn(&self.place, why);
        }
    }

    fn ratio_of(&mut self, stated: &Stated, survey: &mut Survey<'_>) -> Option<Ratio> {
        survey.ledger.compare_period(self.key, stated.period, &self.place, survey.notes);
        let (ratio, remark) = survey.ledger.ratio(self.quantity?, stated.unit.as_ref()?, &self.place, survey.notes);
        self.remarks.extend(remark);
        Some(ratio)
    }

    /// Where cells mix tonnes with kilograms and nothing else settles the unit, it is tonnes.
    pub(super) fn prefer_usual<'c>(&self, cells: impl Iterator<Item = &'c Cell>, survey: &mut Survey<'_>) {
        let Some(quantity) = self.quantity.filter(|&quantity| survey.ledger.unit(quantity).is_none()) else { return };
        let texts = cells.take(SAMPLE).filter_map(|cell| if let Cell::Text(text) = cell { Some(text) } else { None });
        let units: std::collections::BTreeSet<String> =
            texts.map(|text| split_unit(text).1).filter(|unit| !unit.is_empty()).collect();
        let mut known = units
            .iter()
            .take(20)
            .map(|unit| Stated::parse(unit))
            .filter(Stated::is_unit)
            .filter_map(|stated| stated.unit);
        if let Some(unit) = known.find(|unit| quantity.admits(unit.measure) && quantity.is_usual(unit)) {
            survey.ledger.assume(quantity, &unit.name);
        }
    }

    /// The number as it is written, whatever its unit.
    pub(super) fn figure(&self, cell: &Cell) -> Option<f64> {
        self.style
            .read(&Cell::from_text(split_unit(&cell.text()).0))
            .or_else(|_| self.style.read(cell))
            .ok()
            .map(|read| read.0)
    }

    pub(super) fn style(&self) -> &Style {
        &self.style
    }

    /// The cell's number in the problem's unit. `beside` is the row's cell in a column of units.
    pub(super) fn read(
        &mut self,
        cell: &Cell,
        beside: &Cell,
        at: impl Fn() -> Location,
        survey: &mut Survey<'_>,
    ) -> Result<f64, String> {
        let (read, unit) = match (self.style.read(cell), cell) {
            (Ok(read), _) => (read, beside.text().into_owned()),
            (Err(why), Cell::Text(text)) => match split_unit(text) {
                (number, unit) if !unit.is_empty() && self.quantity.is_some() && self.knows(&unit, survey) => {
                    (self.style.read(&Cell::from_text(number))?, unit)
                }
                _ => return Err(why),
            },
            (Err(why), _) => return Err(why),
        };
        if let Some(doubt) = read.1.filter(|_| !std::mem::replace(&mut self.is_mark_doubted, true)) {
            survey.notes.warn(at(), doubt);
        }
        if unit.is_empty() {
            self.has_bare_cells = true;
            return Ok(self.ratio.unwrap_or(Ratio::ONE).apply(read.0));
        }
        self.cell_ratio(unit, survey)
            .map(|ratio| ratio.apply(read.0))
            .map_err(|why| format!("{} {why}", quoted(&cell.text())))
    }

    fn knows(&self, unit: &str, survey: &Survey<'_>) -> bool {
        self.seen.iter().any(|seen| seen.0 == unit)
            // With a second number, it is a range or a product.
            || (!unit.trim_end_matches("m3").contains(|letter: char| letter.is_ascii_digit()) && Stated::parse(unit).is_unit())
            || self.quantity.is_some_and(|quantity| survey.ledger.is_named(quantity, unit))
    }

    fn cell_ratio(&mut self, text: String, survey: &mut Survey<'_>) -> Result<Ratio, String> {
        let Some(quantity) = self.quantity else { return Ok(Ratio::ONE) };
        if let Some(seen) = self.seen.iter().find(|seen| seen.0 == text) {
            return Ok(seen.1);
        }
        let stated = Stated::parse(&text);
        let goal = survey.ledger.unit(quantity);
        let ratio = match (&stated.per, &stated.unit) {
            _ if survey.ledger.is_named(quantity, &text) => Ratio::ONE,
            (Some(per), _) => return Err(format!("is a rate (per {per}), not a total")),
            (None, Some(unit)) if unit.measure == Measure::Multiple => {
                self.ratio.unwrap_or(Ratio::ONE).times(unit.size)
            }
            (None, Some(unit))
                if quantity.admits(unit.measure) && goal.is_none_or(|goal| goal.measure == unit.measure) =>
            {
                self.ratio_of(&stated, survey).unwrap_or(Ratio::ONE)
            }
            _ => {
                let goal = goal.map_or(format!("a unit of {}", quantity.key()), |goal| goal.name.clone());
                return Err(format!("is in {}, which cannot be converted to {goal}", quoted(&text)));
            }
        };
        // A file cannot make this list long enough to slow the reading.
        if self.seen.len() < 100 {
            self.seen.push((text, ratio));
        }
        Ok(ratio)
    }

    /// Warns if only some of the cells had a unit, and nothing says what the others are in.
    pub(super) fn finish(&self, survey: &mut Survey<'_>) {
        let Some(quantity) = self.quantity.filter(|_| self.has_bare_cells && !self.seen.is_empty()) else { return };
        let is_converted = self.seen.iter().any(|(_, ratio)| ratio.apply(1.0) != 1.0);
        let is_settled = self.ratio.is_some() || (survey.ledger.is_declared(quantity) && !is_converted);
        if !is_settled {
            let unit = survey.ledger.unit(quantity);
            let others = unit.map_or("as they stand".to_owned(), |unit| format!("to be in {}", unit.name));
            survey.notes.warn(&self.place, format_args!("only some cells name a unit; the others are taken {others}"));
        }
    }
}
