//! Decisions that have passed the checker.

use std::fmt;

use crate::plant_siting::Objectives;
use crate::{Costs, Decisions, OPTIMALITY_TOLERANCE, Problem, Report, check};

/// What is known of a plan's quality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Proved best, within [`OPTIMALITY_TOLERANCE`].
    Optimal,
    /// Keeps every rule; a better plan may exist.
    Feasible,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        })
    }
}

/// How a plan was found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Provenance {
    /// The method's name; empty for a plan that no solver made.
    pub method: String,
    /// The seed of the random streams.
    pub seed: u64,
    /// The time taken.
    pub seconds: f64,
    /// The objective of a published clustering model, which differs from the problem's own.
    pub model_objective: Option<f64>,
    /// Whether that model was solved to its optimum, rather than stopped by a limit.
    pub model_solved: Option<bool>,
    /// `(seconds, objective)` of each better plan on the way.
    pub history: Vec<(f64, f64)>,
}

/// Decisions that keep every rule of their problem, priced by the checker.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    decisions: Decisions,
    report: Report,
    bound: Option<f64>,
    provenance: Provenance,
}

impl Plan {
    /// Checks and prices `decisions`.
    ///
    /// # Errors
    /// The checker's report, if any rule is broken.
    pub fn new(problem: &Problem, decisions: Decisions) -> Result<Self, Box<Report>> {
        let report = check(problem, &decisions);
        if !report.is_feasible() {
            return Err(Box::new(report));
        }
        Ok(Self { decisions, report, bound: None, provenance: Provenance::default() })
    }

    /// Records a lower bound that the caller has proved, unless a higher one is known. A bound that this very plan
    /// undercuts is no proof, and is dropped.
    #[must_use]
    pub fn with_bound(mut self, bound: f64) -> Self {
        if bound.is_finite() && bound <= self.objective() + self.tolerance() {
            let bound = bound.min(self.objective());
            self.bound = Some(self.bound.map_or(bound, |known| known.max(bound)));
        }
        self
    }

    setters!(with_provenance: provenance(Provenance));

    /// What the plan decides.
    pub fn decisions(&self) -> &Decisions {
        &self.decisions
    }

    /// The checker's figures: costs, and the loads of sites, routes and plants.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The problem's objective; lower is better.
    pub fn objective(&self) -> f64 {
        self.report.objective()
    }

    /// The parts of the objective.
    pub fn costs(&self) -> &Costs {
        self.report.costs()
    }

    /// Plant siting: the unweighted cost, emissions and risk.
    pub fn objectives(&self) -> Option<Objectives> {
        self.report.objectives()
    }

    /// A value that no plan can go below, if one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The certified gap, (objective − bound) / |bound|; `None` without a bound, or with a bound of 0 below the plan.
    pub fn gap(&self) -> Option<f64> {
        let bound = self.bound?;
        let gap = if self.objective() == bound { 0.0 } else { (self.objective() - bound) / bound.abs() };
        gap.is_finite().then_some(gap)
    }

    /// Whether the bound proves the plan optimal.
    pub fn status(&self) -> Status {
        match self.bound {
            Some(bound) if self.objective() - bound <= self.tolerance() => Status::Optimal,
            _ => Status::Feasible,
        }
    }

    /// How the plan was found.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// Costs of both signs can cancel to about 0, where only the rounding noise of their sum is left to allow for.
    fn tolerance(&self) -> f64 {
        let size: f64 = self.costs().iter().map(|(_, cost)| cost.abs()).sum();
        (OPTIMALITY_TOLERANCE * self.objective().abs()).max(1e-12 * size)
    }
}
