//! The time that the costs of a plan with seasons are for, which follows from the sum of their weights.

use agrinet_model::{Harvest, Problem};

use super::grouped;

/// Thirds that are written as 0.333 still add up to 1.
const ROUNDING: f64 = 2e-3;

pub(crate) struct Period {
    /// The sum of the weights, unless it is 1.
    seasons: Option<String>,
}

impl Period {
    /// `None` without seasons.
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        let sum: f64 = problem.seasons().iter().map(Harvest::weight).sum();
        (!problem.seasons().is_empty()).then(|| Self { seasons: ((sum - 1.0).abs() > ROUNDING).then(|| grouped(sum)) })
    }

    /// What follows a figure that counts each season by its weight.
    pub(crate) fn of_sums(&self) -> String {
        self.seasons.as_ref().map_or("in an average season".to_owned(), |sum| format!("in {sum} average seasons"))
    }

    /// What follows a cost of the sites.
    pub(crate) fn of_sites(&self) -> String {
        self.seasons.as_ref().map_or("for one season".to_owned(), |sum| format!("for {sum} seasons together"))
    }

    /// What must be said beneath the table of seasons.
    pub(crate) fn note(&self) -> String {
        let total = match &self.seasons {
            None => {
                "The total is for an average season: what the sites cost for one, plus each season's cost times its \
                     weight."
                    .to_owned()
            }
            Some(sum) => format!(
                "The weights add up to {sum}, so the total covers {sum} times an average season's cost, and the sites' \
                 costs are taken to be for all that time. If the weights are chances, make them add up to 1."
            ),
        };
        format!("A season's cost leaves out the sites. {total}")
    }
}
