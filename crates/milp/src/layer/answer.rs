//! What a solve returns.

use super::Var;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Optimal,
    Infeasible,
    /// By a limit, or at a precision that proves nothing, with no proof either way.
    Stopped,
}

/// A value for every variable; whole ones are exactly whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point(pub(super) Vec<f64>);

impl Point {
    /// The point of `count` variables in which just these are 1.
    pub(super) fn of_ones(count: usize, ones: &[Var]) -> Self {
        let mut values = vec![0.0; count];
        for var in ones {
            values[var.0] = 1.0;
        }
        Self(values)
    }

    pub(super) fn ones(&self) -> Vec<Var> {
        self.entries().map(|entry| entry.0).filter(|&var| self.is_set(var)).collect()
    }

    pub(crate) fn value(&self, var: Var) -> f64 {
        self.0[var.0]
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (Var, f64)> + '_ {
        self.0.iter().enumerate().map(|(index, &value)| (Var(index), value))
    }

    pub(crate) fn is_set(&self, var: Var) -> bool {
        self.value(var) > 0.5
    }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) end: End,
    /// The best feasible point, if any was found.
    pub(crate) point: Option<Point>,
    /// Valid; minus infinity if nothing is known, and plus infinity if the model is infeasible.
    pub(crate) bound: f64,
    /// Of a linear programme at its optimum.
    pub(crate) reduced_costs: Option<Point>,
}

impl Answer {
    pub(super) fn unknown() -> Self {
        Self { end: End::Stopped, point: None, bound: f64::NEG_INFINITY, reduced_costs: None }
    }

    pub(super) fn infeasible() -> Self {
        Self { end: End::Infeasible, bound: f64::INFINITY, ..Self::unknown() }
    }
}
