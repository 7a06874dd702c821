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

/// What follows a distance, such as `, 1 h 05 min of driving`; nothing without a time.
pub(crate) fn driving_time(minutes: Option<f64>) -> String {
    match minutes.map(f64::round) {
        None => String::new(),
        Some(minutes @ ..60.0) => format!(", {minutes} min of driving"),
        Some(minutes) => format!(", {} h {:02} min of driving", (minutes / 60.0).floor(), minutes % 60.0),
    }
}
