//! Each season of a plan as an ordinary plan, which every writer can show.

use agrinet_model::{Decisions, Harvest, Plan, Problem, Report};

use super::Checked;

/// One season's part of a plan, in the indices of that season's own problem.
pub(crate) struct SeasonPlan<'a> {
    pub(crate) harvest: &'a Harvest,
    own: Result<Plan, (Decisions, Box<Report>)>,
    /// The season's figures in the check of the whole, which leave out what is paid once.
    running: &'a Report,
}

/// None in a problem without seasons.
pub(crate) fn season_plans<'a>(problem: &'a Problem, plan: Checked<'a>) -> Vec<SeasonPlan<'a>> {
    let of_season = |(harvest, running): (&'a Harvest, &'a Report)| {
        let decisions = harvest.own_decisions(plan.decisions());
        let own = Plan::new(harvest.problem(), decisions.clone()).map_err(|report| (decisions, report));
        SeasonPlan { harvest, own, running }
    };
    problem.seasons().iter().zip(plan.report().seasons()).map(of_season).collect()
}

impl<'a> SeasonPlan<'a> {
    pub(crate) fn problem(&self) -> &'a Problem {
        self.harvest.problem()
    }

    pub(crate) fn checked(&self) -> Checked<'_> {
        let own = match &self.own {
            Ok(plan) => Checked::from(plan),
            Err((decisions, report)) => Checked::broken(decisions, report),
        };
        own.in_season(self.harvest, self.running)
    }
}

/// What `figures` gives for each season's plan, or for the plan itself if it has no seasons.
pub(crate) fn in_each_season<T>(
    problem: &Problem,
    plan: Checked<'_>,
    mut figures: impl FnMut(&Problem, Checked<'_>) -> T,
) -> Vec<T> {
    if problem.seasons().is_empty() {
        return vec![figures(problem, plan)];
    }
    season_plans(problem, plan).iter().map(|season| figures(season.problem(), season.checked())).collect()
}

/// Adds up the named figures of all seasons, each by its weight.
pub(super) fn weighted_sums(
    problem: &Problem,
    plan: Checked<'_>,
    figures: impl FnMut(&Problem, Checked<'_>) -> Vec<(&'static str, f64)>,
) -> Vec<(&'static str, f64)> {
    let mut sums: Vec<(&'static str, f64)> = Vec::new();
    for (season, figures) in problem.seasons().iter().zip(in_each_season(problem, plan, figures)) {
        for (name, figure) in figures {
            match sums.iter_mut().find(|sum| sum.0 == name) {
                Some(sum) => sum.1 += season.weight() * figure,
                None => sums.push((name, season.weight() * figure)),
            }
        }
    }
    sums
}
