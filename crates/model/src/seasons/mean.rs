//! The mean harvest, and what planning for it alone would come to.

use super::Season;
use crate::{FacilityId, Plan, Problem, SeasonId, SiteId, Source};

impl Problem {
    /// The problem of a planner who expects the mean harvest every time: one season, `mean`, with the weight of all
    /// and each source's weighted mean supply. `None` without seasons.
    pub fn mean_harvest(&self) -> Option<Self> {
        let weight = self.seasons().iter().map(|season| season.weight()).reduce(|sum, weight| sum + weight)?;
        let season = |seasons: &mut Vec<Season>| *seasons = vec![Season::new("mean").with_weight(weight)];
        let means = self.network().sources().iter().map(|source| source.clone().with_supply(source.supply));
        let sources = |sources: &mut Vec<Source>| *sources = means.collect();
        rebuild!(self, |builder| builder.edit_seasons(season).edit_sources(sources)).ok()
    }
}

/// How the sites that suit the [mean harvest](Problem::mean_harvest) do in the real seasons.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeanComparison {
    /// The sites that the best plan found for the mean harvest opens.
    pub open: Vec<SiteId>,
    /// Storage network: its facility.
    pub facility: Option<FacilityId>,
    /// What becomes of them, and of the designs of its plants.
    pub outcome: MeanOutcome,
}

/// What becomes of the mean harvest's sites in the real seasons.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MeanOutcome {
    /// They serve every season. This is the best plan found with them, for the whole problem.
    Serves(Box<Plan>),
    /// Some season has no plan with them. One of the lists is not empty.
    Fails {
        /// The seasons in which they are proved to fail.
        infeasible: Vec<SeasonId>,
        /// The seasons for which no plan was found, though one may exist.
        unsolved: Vec<SeasonId>,
    },
    /// The mean harvest itself is proved to have no plan, so it has no sites.
    MeanInfeasible,
    /// No plan was found for the mean harvest, so it has no sites.
    MeanUnsolved,
}

impl MeanComparison {
    /// The mean harvest's sites and facility, and what becomes of them.
    #[doc(hidden)]
    pub fn new(open: Vec<SiteId>, facility: Option<FacilityId>, outcome: MeanOutcome) -> Self {
        Self { open, facility, outcome }
    }

    /// What `plan`, made for all seasons, saves over the mean's sites; `None` unless they serve every season. It is
    /// never negative for the plan that the comparison came with.
    pub fn saving(&self, plan: &Plan) -> Option<f64> {
        match &self.outcome {
            MeanOutcome::Serves(theirs) => Some(theirs.objective() - plan.objective()),
            MeanOutcome::Fails { .. } | MeanOutcome::MeanInfeasible | MeanOutcome::MeanUnsolved => None,
        }
    }
}
