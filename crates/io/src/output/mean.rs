//! What planning for the mean harvest alone would come to, in words.

use agrinet_model::{Figure, MeanComparison, MeanOutcome, Problem, SeasonId, SiteId};

use super::{Checked, Labels, counted};
use crate::error::some_of;

const MAX_NAMES: usize = 8;
const OTHER_DESIGNS: &str = "A plan for the mean would build other designs at the same sites.";

/// The answer in a sentence, and then what lies behind it.
pub(crate) struct MeanVerdict {
    pub(crate) answer: String,
    pub(crate) reason: String,
}

impl MeanVerdict {
    pub(crate) fn new(problem: &Problem, plan: Checked<'_>, mean: &MeanComparison) -> Self {
        let unmatched = |answer: &str| Self { answer: answer.to_owned(), reason: String::new() };
        match &mean.outcome {
            MeanOutcome::Serves(theirs) => Self::of_saving(problem, plan, mean, Checked::from(&**theirs)),
            MeanOutcome::Fails { infeasible, unsolved } => {
                // The plan's own sites serve every season, so they can fail only as other designs.
                let redesign = || (!infeasible.is_empty()).then(|| OTHER_DESIGNS.to_owned());
                let reason = differences(problem, plan, mean).or_else(redesign).unwrap_or_default();
                Self {
                    answer: failures(problem, infeasible, unsolved),
                    reason: reason + &shortage(problem, mean, infeasible),
                }
            }
            MeanOutcome::MeanInfeasible => {
                unmatched("The mean harvest has no plan at all, though every real season has one.")
            }
            _ => unmatched("No plan was found for the mean harvest, so there is none to compare with."),
        }
    }

    fn of_saving(problem: &Problem, plan: Checked<'_>, mean: &MeanComparison, theirs: Checked<'_>) -> Self {
        let labels = Labels::of_problem(problem);
        let is_money = problem.kind().minimises_money();
        let labels = Labels { money: labels.objective.clone(), ..labels };
        let is_redesigned =
            mean.open.iter().any(|&site| plan.decisions().design_at(site) != theirs.decisions().design_at(site));
        let redesign = || is_redesigned.then(|| OTHER_DESIGNS.to_owned());
        let Some(reason) = differences(problem, plan, mean).or_else(redesign) else {
            let answer = "Planning for the mean harvest opens the same sites, so nothing is saved over it.";
            return Self { answer: answer.to_owned(), reason: String::new() };
        };
        let before = theirs.report().objective();
        let saving = before - plan.report().objective();
        let share =
            if before > 0.0 { format!(" ({:.2}%)", Figure(100.0 * saving.abs() / before)) } else { String::new() };
        let amount = labels.money(saving.abs()) + &share + if is_money { "" } else { " of the weighted objective" };
        let answer = if saving.abs() <= 1e-9 * before.abs() {
            "Planning for the mean harvest does just as well in the real seasons.".to_owned()
        } else if saving > 0.0 {
            format!("Planning for all seasons saves {amount} over planning for the mean harvest.")
        } else {
            format!("The sites for the mean harvest do {amount} better than this plan.")
        };
        let total = labels.money(before);
        Self { answer, reason: format!("{reason} The best plan found with that choice comes to {total}.") }
    }
}

fn season_names(problem: &Problem, seasons: &[SeasonId]) -> String {
    some_of(seasons.iter().map(|season| problem.seasons()[season.index()].id().to_owned()), MAX_NAMES)
}

/// Only a proof is called a failure.
fn failures(problem: &Problem, infeasible: &[SeasonId], unsolved: &[SeasonId]) -> String {
    let all = counted(problem.seasons().len(), "season");
    let [proved, others] = [infeasible, unsolved].map(|seasons| season_names(problem, seasons));
    match (infeasible.len(), unsolved.len()) {
        (0, count) => format!(
            "With the sites for the mean harvest, no plan was found in {count} of {all}, though one may exist: {others}."
        ),
        (count, 0) => format!("The sites for the mean harvest fail in {count} of {all}: {proved}."),
        (count, _) => format!(
            "The sites for the mean harvest fail in {count} of {all}: {proved}. Nor was a plan found with them in {others}."
        ),
    }
}

/// `None` if the mean harvest has the plan's sites and facility.
fn differences(problem: &Problem, plan: Checked<'_>, mean: &MeanComparison) -> Option<String> {
    let network = problem.network();
    let ours = &plan.decisions().open;
    let only_in = |these: &[SiteId], those: &[SiteId]| {
        let sites = these.iter().filter(|site| !those.contains(site));
        some_of(sites.map(|&site| network.id(site).to_owned()), MAX_NAMES)
    };
    let mut parts = Vec::new();
    match (only_in(&mean.open, ours), only_in(ours, &mean.open)) {
        (added, dropped) if added.is_empty() && dropped.is_empty() => {}
        (added, dropped) if added.is_empty() => parts.push(format!("do without {dropped}")),
        (added, dropped) if dropped.is_empty() => parts.push(format!("also open {added}")),
        (added, dropped) => parts.push(format!("open {added} in place of {dropped}")),
    }
    if let Some(facility) = mean.facility.filter(|_| mean.facility != plan.decisions().facility) {
        parts.push(format!("base the trucks at {}", network.id(facility)));
    }
    (!parts.is_empty()).then(|| format!("A plan for the mean would {}.", parts.join(", and ")))
}

/// The commonest cause of a failure, where it is one.
fn shortage(problem: &Problem, mean: &MeanComparison, infeasible: &[SeasonId]) -> String {
    let sites = problem.network().sites();
    let capacity = |site: &SiteId| sites[site.index()].capacity.filter(|_| sites[site.index()].designs.is_empty());
    let room: Option<f64> = mean.open.iter().map(capacity).sum();
    let needed = |season: &SeasonId| {
        let season = &problem.seasons()[season.index()];
        let sources = season.problem().network().sources().iter();
        (season.id(), sources.filter(|source| source.skip_cost.is_none()).map(|source| source.supply).sum::<f64>())
    };
    match room.zip(infeasible.iter().map(needed).max_by(|a, b| a.1.total_cmp(&b.1))) {
        Some((room, (season, supply))) if supply > room => {
            let labels = Labels::of_problem(problem);
            format!(
                " Its sites hold {}, and in {season} they must take {}.",
                labels.amount(room),
                labels.amount(supply)
            )
        }
        _ => String::new(),
    }
}
