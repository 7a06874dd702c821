//! A test of the papers' objective values that needs none of their data.
//!
//! If the weights of a case are a mix of other cases' weights, its plan would do for each of those too. So its value
//! is at least the same mix of their optima: the optimum is concave in the weights.

use agrinet_examples::numbers::{grouped, list};
use agrinet_examples::{Claim, Study, Table};

use crate::published::{Case, ENGLISH, THAI};

/// The papers print tenths of a million, which can put two values this far apart.
const ROUNDING: f64 = 0.1;

/// Other cases, each with its share, whose weights add up to those of one case.
struct Mix<'a> {
    parts: Vec<(f64, &'a Case)>,
}

impl<'a> Mix<'a> {
    /// By Cramer's rule; `None` if the weights lie outside those of the three cases.
    fn of(weights: [f64; 3], cases: [&'a Case; 3]) -> Option<Self> {
        let rows = cases.map(|case| case.weights);
        let whole = determinant(rows);
        let share = |slot: usize| {
            let mut replaced = rows;
            replaced[slot] = weights;
            determinant(replaced) / whole
        };
        let shares = [0, 1, 2].map(share);
        let parts = shares.into_iter().zip(cases).filter(|(share, _)| *share > 1e-9).collect();
        (whole.abs() > 1.0 && shares.iter().all(|&share| share > -1e-9)).then_some(Self { parts })
    }

    fn value(&self) -> f64 {
        self.parts.iter().map(|(share, case)| share * case.million_baht).sum()
    }
}

fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}

fn dearest_mix<'a>(case: &Case, all: &'a [Case]) -> Option<Mix<'a>> {
    let others: Vec<&Case> = all.iter().filter(|other| other.name != case.name).collect();
    let mut mixes = Vec::new();
    for first in 0..others.len() {
        for second in first + 1..others.len() {
            for third in second + 1..others.len() {
                mixes.extend(Mix::of(case.weights, [others[first], others[second], others[third]]));
            }
        }
    }
    mixes.into_iter().max_by(|a, b| a.value().total_cmp(&b.value()))
}

/// The cases whose value lies below a mix of others, the worst first.
fn contradictions(cases: &[Case]) -> Vec<(&Case, Mix<'_>)> {
    let mixed = cases.iter().filter_map(|case| Some((case, dearest_mix(case, cases)?)));
    let shortfall = |(case, mix): &(&Case, Mix<'_>)| mix.value() - case.million_baht;
    let mut found: Vec<_> = mixed.filter(|found| shortfall(found) > ROUNDING).collect();
    found.sort_by(|a, b| shortfall(b).total_cmp(&shortfall(a)));
    found
}

pub(crate) fn run(study: &mut Study) {
    study.heading("Can the printed values all be optima?");
    study.say(
        "This test uses the papers' tables alone, and none of our assumptions. When the weights of one case are a mix \
         of other cases' weights, its plan could also be used in each of those. So its value cannot be less than the \
         same mix of their optima. Where it is less, one of the other values is not an optimum, or one is misprinted.",
    );
    let mut table = Table::new(
        "The three worst contradictions in each paper, in million baht",
        ["case", "its weights are those of", "that mix of\ntheir values", "its own\nvalue"],
    );
    for (paper, cases) in [("Thai", &THAI[..]), ("English", &ENGLISH[..])] {
        let found = contradictions(cases);
        for (case, mix) in found.iter().take(3) {
            let parts: Vec<String> =
                mix.parts.iter().map(|(share, part)| format!("{share:.2} {}", part.name)).collect();
            table.row([case.name, &parts.join(" + "), &grouped(mix.value(), 1), &grouped(case.million_baht, 1)]);
        }
        let claim = Claim::new(
            format!("The {paper} paper's {} plans are optimal", cases.len()),
            "solved with LINGO",
            format!("{} of its values lie below a mix of the others", found.len()),
        );
        study.claim(match found.first() {
            Some((case, mix)) => claim.fails(format!(
                "Whatever the data, {} could not be {} if {} were optima: it would be at least {:.1}. The model is not \
                 convex, so the solver may have stopped at local optima.",
                case.name,
                case.million_baht,
                list(mix.parts.iter().map(|(_, part)| part.name)),
                mix.value()
            )),
            None => claim.cannot_tell("The values agree with one another, and the data is unpublished."),
        });
    }
    study.table(table);
}

#[cfg(test)]
mod tests {
    use agrinet_examples::numbers::least;

    use super::*;

    #[test]
    fn true_optima_pass_and_one_inflated_value_is_caught() {
        let plans = [[10.0, 50.0, 90.0], [60.0, -20.0, 70.0], [80.0, 40.0, 5.0], [35.0, 20.0, 40.0]];
        let mut cases = THAI;
        for case in &mut cases {
            let value = |plan: [f64; 3]| (0..3).map(|slot| plan[slot] * case.weights[slot] / 100.0).sum();
            case.million_baht = least(plans.map(value));
        }
        assert!(contradictions(&cases).is_empty());
        cases[0].million_baht += 30.0;
        let found = contradictions(&cases);
        assert!(!found.is_empty());
        assert!(found.iter().all(|(_, mix)| mix.parts.iter().any(|(_, part)| part.name == "T1")));
    }
}
