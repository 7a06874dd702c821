//! Decisions with the checker's figures, whether or not they keep every rule.

use agrinet_model::{Decisions, Harvest, Plan, Report};

/// What the writers work from. Its decisions name only places that the problem has.
#[derive(Clone, Copy)]
pub(crate) struct Checked<'a> {
    decisions: &'a Decisions,
    report: &'a Report,
    plan: Option<&'a Plan>,
    /// If it is one season of a plan: which, and its figures without what is paid once.
    season: Option<(&'a Harvest, &'a Report)>,
}

impl<'a> Checked<'a> {
    pub(super) fn broken(decisions: &'a Decisions, report: &'a Report) -> Self {
        Self { decisions, report, plan: None, season: None }
    }

    pub(super) fn in_season(self, harvest: &'a Harvest, running: &'a Report) -> Self {
        Self { season: Some((harvest, running)), ..self }
    }

    pub(crate) fn season(self) -> Option<&'a Harvest> {
        self.season.map(|season| season.0)
    }

    /// The report to take costs from. In one season of a plan they leave out what is paid once.
    pub(crate) fn priced(self) -> &'a Report {
        self.season.map_or(self.report, |season| season.1)
    }

    pub(crate) fn decisions(self) -> &'a Decisions {
        self.decisions
    }

    pub(crate) fn report(self) -> &'a Report {
        self.report
    }

    /// `None` if a rule is broken.
    pub(crate) fn feasible(self) -> Option<&'a Plan> {
        self.plan
    }
}

impl<'a> From<&'a Plan> for Checked<'a> {
    fn from(plan: &'a Plan) -> Self {
        Self { decisions: plan.decisions(), report: plan.report(), plan: Some(plan), season: None }
    }
}
