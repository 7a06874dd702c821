//! The units of one problem, and the conversion of its files' numbers to them.

mod vocabulary;

use agrinet_model::Figure;

pub(crate) use vocabulary::{Measure, Stated, Unit, is_year};

use crate::document::Node;
use crate::error::Notes;
use crate::location::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Amount,
    Distance,
    Money,
}

impl Quantity {
    pub(crate) const ALL: [Self; 3] = [Self::Amount, Self::Distance, Self::Money];

    /// Its key in `units`.
    pub(crate) fn key(self) -> &'static str {
        ["amount", "distance", "money"][self as usize]
    }

    pub(crate) fn admits(self, measure: Measure) -> bool {
        match measure {
            Measure::Mass | Measure::Volume | Measure::Pieces(_) => self == Self::Amount,
            Measure::Length => self == Self::Distance,
            Measure::Money(_) => self == Self::Money,
            Measure::Multiple | Measure::Unknown => true,
            Measure::Area | Measure::Time => false,
        }
    }

    /// Whether a planner would take a bare number to be in this unit.
    pub(crate) fn is_usual(self, unit: &Unit) -> bool {
        match self {
            Self::Amount => unit.measure == Measure::Mass && unit.size == 1e3,
            Self::Distance => unit.measure == Measure::Length && unit.size == 1e3,
            Self::Money => unit.size == 1.0,
        }
    }

    fn others(self) -> &'static str {
        match self {
            Self::Amount => "amounts without a unit, such as the trucks' `capacity`,",
            Self::Distance => "distances without a unit, and costs for each distance,",
            Self::Money => "costs without a unit, such as `cost_per_distance`,",
        }
    }
}

/// Takes numbers from one unit to another, as a fraction so that 5000 kg are exactly 5 t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ratio(f64, f64);

impl Ratio {
    pub(crate) const ONE: Self = Self(1.0, 1.0);

    pub(crate) fn times(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1)
    }

    pub(crate) fn apply(self, value: f64) -> f64 {
        if self.0 == self.1 { value } else { value * self.0 / self.1 }
    }
}

struct Target {
    unit: Unit,
    /// Whether the problem names it; otherwise the first column with a unit did.
    is_declared: bool,
}

#[derive(Default)]
pub(crate) struct Ledger {
    targets: [Option<Target>; 3],
    /// What the supplies are for.
    period: Option<&'static str>,
}

impl Ledger {
    pub(crate) fn new(units: &Node) -> Self {
        let target = |quantity: Quantity| {
            Some(Target { unit: Unit::declared(units.get(quantity.key()).text()?), is_declared: true })
        };
        Self { targets: Quantity::ALL.map(target), period: None }
    }

    /// Settles a unit that the problem does not name.
    pub(crate) fn assume(&mut self, quantity: Quantity, name: &str) {
        self.targets[quantity as usize].get_or_insert(Target { unit: Unit::declared(name), is_declared: false });
    }

    pub(crate) fn unit(&self, quantity: Quantity) -> Option<&Unit> {
        self.targets[quantity as usize].as_ref().map(|target| &target.unit)
    }

    pub(crate) fn is_declared(&self, quantity: Quantity) -> bool {
        self.targets[quantity as usize].as_ref().is_some_and(|target| target.is_declared)
    }

    /// Whether this is the very name of the problem's unit, which need not be one that we know.
    pub(crate) fn is_named(&self, quantity: Quantity, text: &str) -> bool {
        let singular = |name: &str| name.trim().trim_end_matches('s').to_lowercase();
        self.unit(quantity).is_some_and(|unit| singular(&unit.name) == singular(text))
    }

    /// How the numbers at `place` get from their unit to the problem's, and a remark if that changes them. The first
    /// unit that is met becomes the problem's, if it names none.
    pub(crate) fn ratio(
        &mut self,
        quantity: Quantity,
        unit: &Unit,
        place: &Location,
        notes: &mut Notes,
    ) -> (Ratio, Option<String>) {
        let (key, name) = (quantity.key(), &unit.name);
        let slot = &mut self.targets[quantity as usize];
        let Some(target) = slot else {
            if !quantity.admits(unit.measure) || unit.measure == Measure::Multiple {
                notes.warn(
                    place,
                    format_args!("is in {name}, which is no unit of {key}; its numbers are used as they stand"),
                );
                return (Ratio::ONE, None);
            } else if !quantity.is_usual(unit) {
                let others = quantity.others();
                notes.warn(place, format_args!("is in {name}, so {others} are taken to be in {name} too; name the unit that they are in with `units = {{{key} = \"…\"}}`"));
            }
            *slot = Some(Target { unit: unit.clone(), is_declared: false });
            return (Ratio::ONE, None);
        };
        let goal = &target.unit.name;
        let ratio = match unit.measure {
            Measure::Multiple => Ratio(unit.size, 1.0),
            measure if measure == target.unit.measure => Ratio(unit.size, target.unit.size),
            _ => {
                notes.warn(place, format_args!("is in {name}, which cannot be converted to the problem's {goal}; its numbers are used as they stand"));
                return (Ratio::ONE, None);
            }
        };
        if ratio.0 == ratio.1 {
            return (Ratio::ONE, None);
        }
        let remark = format!("converted from {name} to {goal} (× {:.6})", Figure(ratio.apply(1.0)));
        if !target.is_declared {
            notes.warn(
                place,
                format_args!(
                    "was {remark}; set `units = {{{key} = \"{goal}\"}}` to confirm that, or name another unit"
                ),
            );
        }
        (ratio, Some(remark))
    }

    /// A day's capacity says little of a year's supply, and only the user knows the working days.
    pub(crate) fn compare_period(
        &mut self,
        key: &str,
        period: Option<&'static str>,
        place: &Location,
        notes: &mut Notes,
    ) {
        if key == "supply" {
            self.period = self.period.or(period);
        }
        if let Some(period) = period.filter(|&period| Some(period) != self.period) {
            let supplies = self.period.map_or("name no period".to_owned(), |period| format!("are per {period}"));
            notes.warn(
                place,
                format_args!("is per {period}, but the supplies {supplies}; its numbers are used as they stand"),
            );
        }
    }
}
