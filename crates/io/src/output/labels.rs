//! What follows a figure in the output.

use agrinet_model::{Problem, Units};

/// Each is a space and a unit, or empty.
pub(crate) struct Labels {
    pub(crate) amount: String,
    pub(crate) distance: String,
    pub(crate) money: String,
    pub(crate) objective: String,
}

impl Labels {
    pub(crate) fn of(units: &Units) -> Self {
        let label = |unit: &Option<String>| unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
        Self {
            amount: label(&units.amount),
            distance: label(&units.distance),
            money: label(&units.money),
            objective: label(&units.money),
        }
    }

    pub(crate) fn of_problem(problem: &Problem) -> Self {
        let labels = Self::of(problem.network().units());
        if problem.kind().minimises_money() { labels } else { Self { objective: String::new(), ..labels } }
    }
}
