//! Decisions with the checker's figures, whether or not they keep every rule.

use agrinet_model::{Decisions, Plan, Report};

/// What the writers work from. Its decisions name only places that the problem has.
#[derive(Clone, Copy)]
pub(crate) struct Checked<'a> {
    decisions: &'a Decisions,
    report: &'a Report,
    plan: Option<&'a Plan>,
}

impl<'a> Checked<'a> {
    pub(super) fn broken(decisions: &'a Decisions, report: &'a Report) -> Self {
        Self { decisions, report, plan: None }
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
        Self { decisions: plan.decisions(), report: plan.report(), plan: Some(plan) }
    }
}
