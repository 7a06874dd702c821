//! A mixed-integer linear model as plain data, which unlike a HiGHS model can be cloned and sent to a thread.

use highs::{RowProblem, Sense};

use crate::Error;

/// The most variables, and the most constraints, that a model may have.
pub const MAX_COLUMNS: usize = 750_000;

pub(crate) fn require_size(size: usize) -> Result<(), Error> {
    if size > MAX_COLUMNS { Err(Error::TooLarge { size, limit: MAX_COLUMNS }) } else { Ok(()) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Var(pub(super) usize);

/// A linear expression.
pub(crate) type Sum = Vec<(Var, f64)>;

pub(crate) fn ones(vars: impl IntoIterator<Item = Var>) -> impl Iterator<Item = (Var, f64)> {
    vars.into_iter().map(|var| (var, 1.0))
}

pub(crate) fn scaled(terms: impl IntoIterator<Item = (Var, f64)>, factor: f64) -> impl Iterator<Item = (Var, f64)> {
    terms.into_iter().map(move |(var, value)| (var, value * factor))
}

pub(crate) fn negated(vars: impl IntoIterator<Item = Var>) -> impl Iterator<Item = (Var, f64)> {
    scaled(ones(vars), -1.0)
}

/// A variable that is never negative.
#[derive(Clone, Debug)]
pub(super) struct Column {
    family: &'static str,
    indices: [usize; 3],
    /// From 1, or 0 for none.
    season: u32,
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) is_integer: bool,
}

impl Column {
    pub(super) fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }
}

/// A row by itself.
pub(super) struct Constraint {
    pub(super) terms: Sum,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Constraint {
    /// A variable may appear twice, which HiGHS would refuse; the row is scaled to ordinary magnitudes.
    pub(super) fn new(mut terms: Sum, lower: f64, upper: f64) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += later.1).is_some());
        terms.retain(|term| term.1 != 0.0);
        let largest = terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
        let mut constraint = Self { terms, lower, upper };
        constraint.multiply(power_of_two_into(largest, 1.0, 1_024.0));
        constraint
    }

    pub(super) fn multiply(&mut self, factor: f64) {
        for term in &mut self.terms {
            term.1 *= factor;
        }
        self.lower *= factor;
        self.upper *= factor;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    family: &'static str,
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// Its terms end here in the model's list.
    end: usize,
}

/// How far the building of a model had come.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    columns: usize,
    offset: f64,
}

/// A minimisation model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(super) columns: Vec<Column>,
    rows: Vec<Row>,
    pub(super) terms: Sum,
    /// A constant in the objective.
    pub(crate) offset: f64,
    /// The variables that are 1 in a plan to start from. Other whole ones are 0, and HiGHS works out the rest.
    pub(crate) start: Option<Vec<Var>>,
    /// Whether to hold constraints to 1e-9 instead of 1e-6, at some cost in time.
    pub(crate) is_strict: bool,
    /// Whether HiGHS gets coefficients that are too small for it to be trusted with. Its plans may then be better, but
    /// it proves nothing.
    pub(crate) keeps_tiny_terms: bool,
    /// For set partitioning, whose presolve, restarts and strong branching cost more than they save.
    pub(crate) skips_presolve: bool,
}

impl Model {
    pub(crate) fn binary(&mut self, family: &'static str, indices: &[usize], cost: f64) -> Var {
        let var = self.continuous(family, indices, cost, 1.0);
        self.columns[var.0].is_integer = true;
        var
    }

    /// A variable from 0 to `upper`. Choose its unit so that its values are near 1: tolerances are absolute.
    pub(crate) fn continuous(&mut self, family: &'static str, indices: &[usize], cost: f64, upper: f64) -> Var {
        let indices = [0, 1, 2].map(|slot| indices.get(slot).map_or(0, |index| index + 1));
        self.columns.push(Column { family, indices, season: 0, cost, lower: 0.0, upper, is_integer: false });
        Var(self.columns.len() - 1)
    }

    pub(crate) fn fix(&mut self, var: Var, value: f64) {
        (self.columns[var.0].lower, self.columns[var.0].upper) = (value, value);
    }

    /// For a variable that a rule may have fixed already.
    pub(crate) fn fix_unless_fixed(&mut self, var: Var, value: f64) {
        if !self.columns[var.0].is_fixed() {
            self.fix(var, value);
        }
    }

    pub(crate) fn add_cost(&mut self, terms: impl IntoIterator<Item = (Var, f64)>) {
        terms.into_iter().for_each(|(var, cost)| self.columns[var.0].cost += cost);
    }

    pub(crate) fn make_free(&mut self, var: Var) {
        self.columns[var.0].cost = 0.0;
    }

    /// Its variables or its constraints, whichever are more.
    pub(crate) fn size(&self) -> usize {
        self.columns.len().max(self.rows.len())
    }

    /// Begins a part that [`weigh_season`](Self::weigh_season) must end.
    pub(crate) fn mark(&mut self) -> Mark {
        Mark { columns: self.columns.len(), offset: std::mem::take(&mut self.offset) }
    }

    /// Makes what was added since `mark` a season, whose costs count at its weight, except those of `lasting`.
    pub(crate) fn weigh_season(&mut self, mark: Mark, season: usize, weight: f64, lasting: &[Var]) {
        let kept: Sum = lasting.iter().map(|&var| (var, self.columns[var.0].cost)).collect();
        for column in &mut self.columns[mark.columns..] {
            column.season = season as u32 + 1;
            column.cost *= weight;
        }
        for (var, cost) in kept {
            self.columns[var.0].cost = cost;
        }
        self.offset = mark.offset + weight * self.offset;
    }

    /// The linear relaxation.
    pub(crate) fn relaxed(&self) -> Self {
        let mut relaxed = Self { start: None, ..self.clone() };
        relaxed.columns.iter_mut().for_each(|column| column.is_integer = false);
        relaxed
    }

    pub(crate) fn at_most(&mut self, family: &'static str, terms: impl IntoIterator<Item = (Var, f64)>, upper: f64) {
        self.between(family, terms, f64::NEG_INFINITY, upper);
    }

    pub(crate) fn at_least(&mut self, family: &'static str, terms: impl IntoIterator<Item = (Var, f64)>, lower: f64) {
        self.between(family, terms, lower, f64::INFINITY);
    }

    pub(crate) fn equal(&mut self, family: &'static str, terms: impl IntoIterator<Item = (Var, f64)>, value: f64) {
        self.between(family, terms, value, value);
    }

    /// Adds a row, in which a variable may appear twice.
    pub(crate) fn between(
        &mut self,
        family: &'static str,
        terms: impl IntoIterator<Item = (Var, f64)>,
        lower: f64,
        upper: f64,
    ) {
        if lower == f64::NEG_INFINITY && upper == f64::INFINITY {
            return;
        }
        self.add(family, Constraint::new(terms.into_iter().collect(), lower, upper));
    }

    pub(super) fn add(&mut self, family: &'static str, Constraint { terms, lower, upper }: Constraint) {
        self.terms.extend(terms);
        self.rows.push(Row { family, lower, upper, end: self.terms.len() });
    }

    pub(super) fn has_whole_variables(&self) -> bool {
        self.columns.iter().any(|column| column.is_integer)
    }

    pub(super) fn row_terms(&self) -> impl Iterator<Item = (&Row, &[(Var, f64)])> {
        let starts = std::iter::once(0).chain(self.rows.iter().map(|row| row.end));
        self.rows.iter().zip(starts).map(|(row, start)| (row, &self.terms[start..row.end]))
    }

    /// Whether a row without variables cannot hold. HiGHS does not look at the rows of a model without columns.
    pub(super) fn has_impossible_row(&self) -> bool {
        self.row_terms().any(|(row, terms)| terms.is_empty() && (row.lower > 0.0 || row.upper < 0.0))
    }

    pub(super) fn names(&self) -> [Vec<String>; 2] {
        let column = |column: &Column| {
            let indices = column.indices.iter().filter(|&&index| index > 0);
            let name = indices.fold(column.family.to_owned(), |name, index| format!("{name}_{index}"));
            if column.season == 0 { name } else { format!("{name}_season_{}", column.season) }
        };
        [
            self.columns.iter().map(column).collect(),
            self.rows.iter().zip(1..).map(|(row, number)| format!("{}_{number}", row.family)).collect(),
        ]
    }

    /// HiGHS would take NaN coefficients without a word.
    pub(super) fn require_finite(&self) -> Result<(), Error> {
        let coefficients = self.columns.iter().map(|column| column.cost).chain(self.terms.iter().map(|term| term.1));
        if !coefficients.chain([self.offset]).all(f64::is_finite)
            || self.rows.iter().any(|row| row.lower.is_nan() || row.upper.is_nan())
        {
            return Err(Error::Solver("the model has a coefficient that is not a finite number".to_owned()));
        }
        Ok(())
    }

    /// Hands the variables to HiGHS, at these costs and under these rows.
    pub(super) fn load(
        &self,
        cost: impl Fn(&Column) -> f64,
        rows: impl Iterator<Item = Constraint>,
    ) -> Result<highs::Model, Error> {
        let mut problem = RowProblem::default();
        let add = |column: &Column| {
            problem.add_column_with_integrality(cost(column), column.lower..=column.upper, column.is_integer)
        };
        let columns: Vec<_> = self.columns.iter().map(add).collect();
        for row in rows {
            problem.add_row(row.lower..=row.upper, row.terms.iter().map(|&(var, value)| (columns[var.0], value)));
        }
        problem
            .try_optimise(Sense::Minimise)
            .map_err(|status| Error::Solver(format!("HiGHS refused the model: {status:?}")))
    }
}

/// The power of two, which loses no digits, that brings `size` between `low` and `high`.
pub(super) fn power_of_two_into(size: f64, low: f64, high: f64) -> f64 {
    match size {
        size if size > 0.0 && size < low => (low / size).log2().ceil().exp2(),
        size if size > high && size.is_finite() => (high / size).log2().floor().exp2(),
        _ => 1.0,
    }
}
