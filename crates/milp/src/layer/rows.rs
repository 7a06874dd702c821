//! Rows whose coefficients spread too far for HiGHS, which may then cut off good plans and prove a wrong optimum. It
//! gets a looser row in place of each, so that its bounds and its proofs of infeasibility hold for the true model.

use agrinet_model::CAPACITY_TOLERANCE;

use super::model::{Constraint, Row};
use super::{Model, Point, Sum, Var};

/// No scaled row adds up to this. HiGHS refuses a limit that is much further out.
const OUT_OF_REACH: f64 = 1e12;

/// A wide row, with its huge coefficients cut down and its tiny ones set apart.
struct Parts {
    large: Sum,
    tiny: Sum,
}

fn largest(terms: &[(Var, f64)]) -> f64 {
    terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max)
}

impl Model {
    /// The share of a row's largest coefficient below which HiGHS cannot be trusted with another.
    fn resolution(&self) -> f64 {
        match (self.keeps_tiny_terms, self.is_strict) {
            (true, _) => CAPACITY_TOLERANCE,
            (false, true) => 1e-7,
            (false, false) => 1e-5,
        }
    }

    pub(crate) fn has_wide_rows(&self) -> bool {
        self.row_terms().any(|(row, terms)| self.parts(row, terms).is_some())
    }

    /// The least and the most that these terms can add up to.
    fn reach(&self, terms: &[(Var, f64)]) -> [f64; 2] {
        let ends = || terms.iter().map(|&(var, factor)| factor * self.columns[var.0].upper);
        [ends().map(|end| end.min(0.0)).sum(), ends().map(|end| end.max(0.0)).sum()]
    }

    /// `None` for an ordinary row.
    fn parts(&self, row: &Row, terms: &[(Var, f64)]) -> Option<Parts> {
        let sizes = terms.iter().map(|term| term.1).chain([row.lower, row.upper]).map(f64::abs);
        let smallest = sizes.filter(|&size| size > 0.0).fold(f64::INFINITY, f64::min);
        if smallest >= self.resolution() * largest(terms) {
            return None;
        }
        let mut terms = terms.to_vec();
        if row.lower == f64::NEG_INFINITY {
            // A term that breaks the row by itself does so just as well when it is smaller.
            let room = (row.upper - self.reach(&terms)[0]).abs().max(smallest);
            for (var, factor) in &mut terms {
                *factor = factor.min(room * if self.columns[var.0].is_integer { 2.0 } else { 1e3 });
            }
        }
        let least = self.resolution() * largest(&terms);
        let (large, tiny) = terms.into_iter().partition(|term| term.1.abs() >= least);
        Some(Parts { large, tiny })
    }

    /// The rows as HiGHS gets them.
    pub(super) fn trusted_rows(&self) -> impl Iterator<Item = Constraint> {
        self.row_terms().map(|(row, terms)| {
            let as_it_is = || Constraint { terms: terms.to_vec(), lower: row.lower, upper: row.upper };
            let row = self.loosened(row, terms).unwrap_or_else(as_it_is);
            Constraint { lower: row.lower.min(OUT_OF_REACH), upper: row.upper.max(-OUT_OF_REACH), ..row }
        })
    }

    /// A row that HiGHS can be trusted with, and that holds wherever this one does; `None` if this one will do.
    fn loosened(&self, row: &Row, terms: &[(Var, f64)]) -> Option<Constraint> {
        let Parts { large, tiny } = self.parts(row, terms)?;
        let size = largest(&large);
        // A margin near the tolerance would be as much of a trap as the terms that it stands for.
        let margin = |amount: f64| if amount > 0.0 { amount.max(self.resolution() * size) } else { 0.0 };
        let [least, most] = self.reach(&tiny);
        Some(Constraint::new(large, row.lower - margin(most), row.upper + margin(-least)))
    }

    /// Rows that rule out this point wherever it breaks a loosened limit on whole variables. Each says that the tiny
    /// terms must fit into what the large ones leave, unless one of those changes to make room.
    pub(super) fn cuts_against(&self, point: &Point) -> Vec<Constraint> {
        let sum = |terms: &[(Var, f64)]| terms.iter().map(|&(var, factor)| factor * point.value(var)).sum::<f64>();
        let cut = |(row, terms): (&Row, &[(Var, f64)])| {
            if row.lower > f64::NEG_INFINITY || terms.iter().any(|term| !self.columns[term.0.0].is_integer) {
                return None;
            }
            let Parts { large, mut tiny } = self.parts(row, terms)?;
            let capacity: f64 = terms.iter().map(|&(var, factor)| (-factor * point.value(var)).max(0.0)).sum();
            let mut room = row.upper - sum(&large) + CAPACITY_TOLERANCE * capacity.max(row.upper);
            if tiny.is_empty() || sum(&tiny) <= room + CAPACITY_TOLERANCE * largest(&tiny) {
                return None;
            }
            let release = self.reach(&tiny)[1] - room;
            for (var, factor) in large {
                if factor > 0.0 && point.is_set(var) {
                    tiny.push((var, release));
                    room += release;
                } else if factor < 0.0 && !point.is_set(var) {
                    tiny.push((var, -release));
                }
            }
            Some(Constraint::new(tiny, f64::NEG_INFINITY, room))
        };
        self.row_terms().filter_map(cut).collect()
    }
}
