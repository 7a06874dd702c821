//! A plan for all years beside one for their mean.

use agrinet::model::{MeanComparison, MeanOutcome, SeasonId};
use agrinet::{Options, Plan, Problem, SiteId};
use agrinet_examples::Fallible;
use agrinet_examples::numbers::{grouped, list};

/// One problem, planned for all its years and for their mean.
pub(crate) struct Answer {
    pub(crate) problem: Problem,
    pub(crate) plan: Plan,
    pub(crate) mean: Option<MeanComparison>,
}

impl Answer {
    pub(crate) fn new(problem: Problem, options: &Options) -> Fallible<Self> {
        let solved = agrinet::solve_in_detail(&problem, options)?;
        Ok(Self { problem, plan: solved.plan, mean: solved.mean })
    }

    fn outcome(&self) -> Option<&MeanOutcome> {
        self.mean.as_ref().map(|mean| &mean.outcome)
    }

    /// The years in which the mean's sites are proved to fail, and those in which no plan was found with them.
    pub(crate) fn bad_years(&self) -> [&[SeasonId]; 2] {
        if let Some(MeanOutcome::Fails { infeasible, unsolved }) = self.outcome() {
            [infeasible, unsolved]
        } else {
            [&[], &[]]
        }
    }

    /// What the mean's sites cost more, in per cent.
    pub(crate) fn regret(&self) -> Option<f64> {
        let saving = self.mean.as_ref()?.saving(&self.plan)?;
        Some(if saving == 0.0 { 0.0 } else { 100.0 * saving / self.plan.objective() })
    }

    fn years(&self, years: &[SeasonId]) -> String {
        list(years.iter().map(|year| self.problem.seasons()[year.index()].id()))
    }

    /// Such as `4 holding 6,300 t`. The mill is no store.
    pub(crate) fn stores(&self, open: &[SiteId]) -> String {
        let sites = self.problem.network().sites();
        let sizes: Vec<f64> = open.iter().filter_map(|site| sites[site.index()].capacity).collect();
        format!("{} holding {} t", sizes.len(), grouped(sizes.iter().sum(), 0))
    }

    pub(crate) fn mean_stores(&self) -> String {
        self.mean.as_ref().map_or("-".to_owned(), |mean| self.stores(&mean.open))
    }

    /// What a year's haulage costs with the mean's sites, or why it has no cost.
    pub(crate) fn with_mean(&self, year: SeasonId) -> String {
        let [failed, unsolved] = self.bad_years().map(|years| years.contains(&year));
        match self.outcome() {
            Some(MeanOutcome::Serves(theirs)) => grouped(theirs.report().seasons()[year.index()].objective(), 0),
            Some(MeanOutcome::Fails { .. }) if failed => "FAIL".to_owned(),
            Some(MeanOutcome::Fails { .. }) if unsolved => "no plan found".to_owned(),
            Some(MeanOutcome::Fails { .. }) => "serve".to_owned(),
            _ => "-".to_owned(),
        }
    }

    /// The first three cells of each year's row.
    pub(crate) fn year_rows(&self) -> impl Iterator<Item = (SeasonId, [String; 3])> {
        self.problem.seasons().iter().zip(self.plan.report().seasons()).map(|(year, report)| {
            let harvest = year.problem().network().total_supply();
            (year.season(), [year.id().to_owned(), grouped(harvest, 0), grouped(report.objective(), 0)])
        })
    }

    pub(crate) fn certainty(&self) -> String {
        let (objective, seconds) = (grouped(self.plan.objective(), 0), self.plan.provenance().seconds);
        match self.plan.bound().zip(self.plan.gap()) {
            Some((bound, gap)) => format!(
                "Objective {objective}, bound {}: a certified gap of {:.2}%, in {seconds:.1} s.",
                grouped(bound.floor(), 0),
                (1e4 * gap).ceil() / 100.0
            ),
            None => format!("Objective {objective}, in {seconds:.1} s. No bound was reached, so no gap is certified."),
        }
    }

    pub(crate) fn verdict(&self) -> String {
        let [failed, unsolved] = self.bad_years();
        let mut sentences = Vec::new();
        if let Some(regret) = self.regret() {
            sentences.push(match regret {
                0.0 => "The sites for the mean harvest serve every year, and cost no more.".to_owned(),
                _ => format!(
                    "The sites for the mean harvest serve every year, at {regret:.2}% more in the best plan found."
                ),
            });
        }
        if !failed.is_empty() {
            sentences.push(format!("The sites for the mean harvest fail in {}.", self.years(failed)));
        }
        if !unsolved.is_empty() {
            sentences.push(format!("No plan was found with the mean's sites in {}.", self.years(unsolved)));
        }
        if sentences.is_empty() {
            sentences.push("There is no plan for the mean harvest to compare with.".to_owned());
        }
        sentences.join(" ")
    }
}
