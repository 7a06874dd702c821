//! A linear programme solved roughly, by the method of multipliers with coordinate descent (Hildreth 1957; Rockafellar
//! 1976). Each step keeps the duals near the last ones, which is the stabilisation that column generation needs.

use agrinet_metaheuristics::Stream;

use super::rows::Entry;

/// Between two sweeps over all columns, so many go over those that are in use.
const QUICK_SWEEPS: usize = 3;

struct Variable {
    cost: f64,
    limits: [f64; 2],
    /// Its entries in the programme's list.
    entries: std::ops::Range<usize>,
    /// How fast its reduced cost rises with its amount, at most.
    curvature: f64,
}

#[derive(Clone, Copy)]
struct Constraint {
    /// The dual that the amounts imply, before it is kept above its floor.
    pressure: f64,
    /// 0 for an inequality, and minus infinity for an equation.
    floor: f64,
    /// How far the dual moves for a unit of shortfall.
    stiffness: f64,
}

impl Constraint {
    #[inline]
    fn dual(self) -> f64 {
        if self.pressure > self.floor { self.pressure } else { self.floor }
    }
}

#[derive(Default)]
pub(super) struct Proximal {
    constraints: Vec<Constraint>,
    /// The duals that the step stays near.
    centre: Vec<f64>,
    variables: Vec<Variable>,
    entries: Vec<(u32, f32)>,
    pub(super) amounts: Vec<f64>,
    /// The entries that have been read.
    pub(super) work: usize,
}

impl Proximal {
    /// All rows come before any column.
    pub(super) fn add_row(&mut self, least: f64, is_equation: bool, dual: f64, stiffness: f64) {
        let floor = if is_equation { f64::NEG_INFINITY } else { 0.0 };
        self.constraints.push(Constraint { pressure: dual + stiffness * least, floor, stiffness });
        self.centre.push(dual);
    }

    pub(super) fn add_column(
        &mut self,
        cost: f64,
        limits: [f64; 2],
        amount: f64,
        entries: impl Iterator<Item = Entry>,
    ) {
        let first = self.entries.len();
        let amount = amount.clamp(limits[0], limits[1]);
        let mut curvature = f64::MIN_POSITIVE;
        for (row, value) in entries {
            let constraint = &mut self.constraints[row as usize];
            curvature += constraint.stiffness * value * value;
            constraint.pressure -= constraint.stiffness * value * amount;
            self.entries.push((row, value as f32));
        }
        self.work += 4 * (self.entries.len() - first);
        self.variables.push(Variable { cost, limits, entries: first..self.entries.len(), curvature });
        self.amounts.push(amount);
    }

    pub(super) fn duals(&self) -> Vec<f64> {
        self.constraints.iter().map(|constraint| constraint.dual()).collect()
    }

    #[inline]
    pub(super) fn reduced_cost(&self, column: usize) -> f64 {
        let variable = &self.variables[column];
        let worth = |&(row, value): &(u32, f32)| f64::from(value) * self.constraints[row as usize].dual();
        let (pairs, rest) = self.entries[variable.entries.clone()].as_chunks::<2>();
        // Two sums, so that the additions need not wait for one another.
        let mut sums = [rest.iter().map(worth).sum::<f64>(), 0.0];
        for [a, b] in pairs {
            sums[0] += worth(a);
            sums[1] += worth(b);
        }
        variable.cost - sums[0] - sums[1]
    }

    /// Gives a column its best amount while the others stay, and returns its reduced cost before that.
    #[inline]
    fn relax(&mut self, column: usize) -> f64 {
        let reduced_cost = self.reduced_cost(column);
        let variable = &self.variables[column];
        self.work += variable.entries.len();
        let amount =
            (self.amounts[column] - reduced_cost / variable.curvature).clamp(variable.limits[0], variable.limits[1]);
        let change = amount - self.amounts[column];
        if change != 0.0 {
            self.amounts[column] = amount;
            for &(row, value) in &self.entries[variable.entries.clone()] {
                let constraint = &mut self.constraints[row as usize];
                constraint.pressure -= constraint.stiffness * f64::from(value) * change;
            }
            self.work += variable.entries.len();
        }
        reduced_cost
    }

    fn recentre(&mut self) {
        for (constraint, centre) in self.constraints.iter_mut().zip(&mut self.centre) {
            let dual = constraint.dual();
            constraint.pressure += dual - *centre;
            *centre = dual;
        }
    }

    /// Makes so many steps of the duals.
    pub(super) fn solve(&mut self, steps: usize, stream: &mut Stream) {
        let mut all: Vec<usize> = (0..self.variables.len()).collect();
        stream.shuffle(&mut all);
        let mut used = Vec::new();
        for step in 0..steps {
            if step > 0 {
                self.recentre();
            }
            used.clear();
            for &column in &all {
                let was_used = self.amounts[column] > 0.0;
                if self.relax(column) < 0.0 || was_used {
                    used.push(column);
                }
            }
            for _ in 0..QUICK_SWEEPS {
                stream.shuffle(&mut used);
                for &column in &used {
                    self.relax(column);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_converges_to_the_amounts_and_duals_of_a_known_programme() {
        // Three farms, a route for each pair at 4, and one for the last alone at 3; at least 1.75 routes.
        let mut programme = Proximal::default();
        for _ in 0..3 {
            programme.add_row(1.0, true, 0.0, 1.0);
        }
        programme.add_row(1.75, false, 0.0, 1.0);
        programme.add_row(1.0, false, 5.0, 1.0);
        for (cost, farms) in [(4.0, &[0, 1][..]), (4.0, &[1, 2]), (4.0, &[0, 2]), (3.0, &[2])] {
            let entries = farms.iter().chain(&[3, 4]).map(|&row| (row, 1.0));
            programme.add_column(cost, [0.0, f64::INFINITY], 0.0, entries);
        }
        programme.solve(300, &mut Stream::new(1));
        let is_near = |found: &[f64], known: &[f64]| found.iter().zip(known).all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(is_near(&programme.amounts, &[0.75, 0.25, 0.25, 0.5]), "{:?}", programme.amounts);
        assert!(is_near(&programme.duals(), &[1.0, 1.0, 1.0, 2.0, 0.0]), "{:?}", programme.duals());
    }
}
