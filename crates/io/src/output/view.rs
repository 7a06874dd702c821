//! A plan as a person is shown it: perhaps with broken rules, perhaps beside a baseline.

use std::borrow::Cow;
use std::path::Path;

use agrinet_model::{Decisions, MeanComparison, Plan, Problem, Report, Rule};

use super::{Checked, Comparison, Subject, Totals, summary, write};
use crate::{Error, Loaded, plan_file};

/// A plan to show or to write. Unlike a [`Plan`] it may break rules, which are then marked, and it may be set against a
/// baseline, such as the way things are done today.
///
/// ```
/// use agrinet_io::{PlanView, plan_from_str};
///
/// let problem = agrinet_io::from_str(
///     r#"{"format": 1, "problem": "clustering", "transport": "star", "radius": 8,
///         "sources": [{"id": "farm", "x": 0, "y": 0, "supply": 2}],
///         "sites": [{"id": "near", "x": 3, "y": 4}, {"id": "far", "x": 0, "y": 9}]}"#,
/// )?;
/// let sent_to = |site| plan_from_str(&format!(r#"{{"assignments": [{{"source": "farm", "site": "{site}"}}]}}"#), &problem);
/// let (today, proposed) = (sent_to("far")?.decisions, sent_to("near")?.decisions);
///
/// assert!(PlanView::of_decisions(&problem, &today)?.summary().contains("beyond the radius"));
///
/// let view = PlanView::of_decisions(&problem, &proposed)?.with_baseline(&today)?;
/// assert_eq!(view.comparison().map(|comparison| comparison.saving.cost), Some(4.0));
/// view.write(tempfile::tempdir()?.path().join("report.html"))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlanView<'a> {
    problem: &'a Problem,
    plan: Held<'a>,
    baseline: Option<Held<'a>>,
    mean: Option<&'a MeanComparison>,
}

#[derive(Clone, Debug)]
enum Held<'a> {
    Feasible(Box<Cow<'a, Plan>>),
    Broken(&'a Decisions, Box<Report>),
}

impl<'a> Held<'a> {
    fn check(problem: &Problem, decisions: &'a Decisions, name: &str) -> Result<Self, Error> {
        let report = match Plan::new(problem, decisions.clone()) {
            Ok(plan) => return Ok(Self::Feasible(Box::new(Cow::Owned(plan)))),
            Err(report) => report,
        };
        if let Some(misfit) = report.violations().iter().find(|violation| violation.rule == Rule::Shape) {
            return Err(Error::at(name, format_args!("cannot be priced or shown: {misfit}")));
        }
        Ok(Self::Broken(decisions, report))
    }

    fn checked(&self) -> Checked<'_> {
        match self {
            Self::Feasible(plan) => Checked::from(&***plan),
            Self::Broken(decisions, report) => Checked::broken(decisions, report),
        }
    }
}

impl<'a> PlanView<'a> {
    /// A plan of this problem, with what is known of its quality. For a plan of another problem, [`write`](Self::write)
    /// gives an error and the other methods may panic.
    pub fn new(problem: &'a Problem, plan: &'a Plan) -> Self {
        Self { problem, plan: Held::Feasible(Box::new(Cow::Borrowed(plan))), baseline: None, mean: None }
    }

    /// Checks and prices decisions, which may break rules.
    ///
    /// # Errors
    /// If they break a [`Rule::Shape`], and so have no price.
    pub fn of_decisions(problem: &'a Problem, decisions: &'a Decisions) -> Result<Self, Error> {
        Ok(Self { problem, plan: Held::check(problem, decisions, "the plan")?, baseline: None, mean: None })
    }

    /// Sets the plan against a baseline, which may break rules.
    ///
    /// # Errors
    /// As for [`of_decisions`](Self::of_decisions).
    pub fn with_baseline(self, baseline: &'a Decisions) -> Result<Self, Error> {
        Ok(Self { baseline: Some(Held::check(self.problem, baseline, "the baseline")?), ..self })
    }

    /// Adds what planning for the mean harvest would come to, as `agrinet::solve_in_detail` found it for this problem.
    /// The summary, the report, the workbook and JSON then say so.
    #[must_use]
    pub fn with_mean(self, mean: impl Into<Option<&'a MeanComparison>>) -> Self {
        Self { mean: mean.into(), ..self }
    }

    /// The plan file, with any `comparison` and `mean_harvest`; `None` if the plan breaks a rule.
    pub fn to_json(&self) -> Option<String> {
        let plan = self.plan.checked().feasible()?;
        Some(plan_file::to_json(self.problem, plan, self.comparison().as_ref(), self.mean))
    }

    /// The plan's key figures.
    pub fn totals(&self) -> Totals {
        Totals::new(self.problem, self.plan.checked())
    }

    /// The saving, and what changes for whom; `None` without a baseline.
    pub fn comparison(&self) -> Option<Comparison> {
        Some(Comparison::new(self.problem, self.plan.checked(), self.baseline.as_ref()?.checked()))
    }

    /// As [`summary`](crate::summary), with any broken rules and the comparison.
    pub fn summary(&self) -> String {
        summary::of_plan(self.problem, self.plan.checked(), self.baseline.as_ref().map(Held::checked), self.mean)
    }

    /// As [`write_plan`](crate::write_plan). The report also shows the baseline; every other form holds the plan alone.
    /// The report, the drivers' sheets, SVG, GeoJSON and GPX say which rules are broken.
    ///
    /// # Errors
    /// As for that, and for broken rules in a form that cannot mark them.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write(path.as_ref(), self.problem, self.subject(), None)
    }

    fn subject(&self) -> Subject<'_> {
        Subject::Plan {
            plan: self.plan.checked(),
            baseline: self.baseline.as_ref().map(Held::checked),
            mean: self.mean,
        }
    }
}

impl Loaded {
    /// As [`PlanView::write`], with the warnings, the account of what was read and the roads, as in
    /// [`write_plan`](Self::write_plan).
    ///
    /// # Errors
    /// As for those.
    pub fn write_view(&self, path: impl AsRef<Path>, view: &PlanView<'_>) -> Result<(), Error> {
        write(path.as_ref(), &self.problem, view.subject(), Some(self))
    }
}
