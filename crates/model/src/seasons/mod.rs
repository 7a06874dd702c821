//! Seasons: sites are chosen once, and serve several harvests.

mod cut;
mod harvest;
mod lasting;
mod mean;
mod supplies;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use cut::{Cut, CutTables};
pub use harvest::Harvest;
pub(crate) use harvest::harvests;
pub use mean::{MeanComparison, MeanOutcome};
pub(crate) use supplies::{SourceForm, Supplies};

use crate::fault::{Faults, Owner};
use crate::network::Parts;
use crate::{Feature, Features, MAX_PAIRS, Problem, SeasonId};

/// The most seasons that a problem may have.
const MAX_SEASONS: usize = 366;
/// Each season is kept as a problem of its own, so these limits are on all of them together.
const MAX_SUPPLIES: usize = 1_000_000;
const MAX_DELIVERIES: usize = 100_000_000;
const MAX_CELLS: usize = 60_000_000;
const MAX_LEGS: usize = 100_000_000;
/// The search keeps the legs among at most so many places in memory.
const TABULATED_PLACES: usize = 3_000;

/// One of the harvests that the same sites must serve.
///
/// ```
/// use agrinet_model::clustering::{Clustering, Transport};
/// use agrinet_model::{Position, Problem, Season, Site, Source};
///
/// let problem: Problem = Clustering::builder()
///     .seasons([Season::new("dry").with_weight(0.25), Season::new("wet").with_weight(0.75)])
///     .sources([Source::by_season("farm", [("dry", 0.0), ("wet", 8.0)]).with_position(Position::xy(3.0, 4.0))])
///     .sites([Site::new("co-op").with_at("farm")])
///     .transport(Transport::Star)
///     .build()?
///     .into();
/// assert_eq!(problem.network().total_supply(), 6.0);
/// assert!(problem.seasons()[0].problem().network().sources().is_empty());
/// # Ok::<(), agrinet_model::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Season {
    /// Text that is unique among the seasons.
    pub id: String,
    /// What its costs are multiplied by: a probability, or a number of days. `None` is 1 / the number of seasons.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
}

impl Season {
    /// A season of the default weight.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), weight: None }
    }

    setters!(with_weight: weight(f64) as Some);

    pub(crate) fn features(&self) -> Features {
        let Self { id: _, weight: _ } = self;
        Features::of(&[Feature::Seasons])
    }

    fn weight_among(&self, seasons: &[Self]) -> f64 {
        self.weight.unwrap_or(1.0 / seasons.len() as f64)
    }
}

impl Problem {
    /// Each season with its harvest, indexed by [`SeasonId`]; none in a problem without seasons.
    pub fn seasons(&self) -> &[Harvest] {
        &self.network().harvests
    }

    /// The season with exactly this id.
    pub fn find_season(&self, id: &str) -> Option<SeasonId> {
        self.seasons().iter().position(|season| season.id() == id).map(SeasonId::new)
    }
}

impl Parts<'_> {
    pub(crate) fn limit_seasons(&self, faults: &mut Faults) {
        let Some(seasons) = self.seasons else { return };
        let tables = self.distance.tables.iter().chain(&self.time.tables);
        let cells: usize = tables.flat_map(|table| &table.values).map(Vec::len).sum();
        // The search keeps no more than these of a larger problem.
        let kept_pairs = self.sources.len().saturating_mul(self.sites.len()).min(MAX_PAIRS);
        for (what, each, limit) in [
            ("seasons", 1, MAX_SEASONS),
            ("sources × seasons", self.sources.len(), MAX_SUPPLIES),
            ("sources × sites × seasons", kept_pairs, MAX_DELIVERIES),
            ("cells of tables × seasons", cells, MAX_CELLS),
        ] {
            let count = each.saturating_mul(seasons.len());
            if count > limit {
                faults.add(Owner::Root, "seasons", format_args!("{count} {what} are beyond the size limit of {limit}"));
            }
        }
    }

    /// For a problem whose routes run among so many places.
    pub(crate) fn limit_legs(&self, places: usize, faults: &mut Faults) {
        let seasons = self.seasons.map_or(0, <[Season]>::len);
        let most = MAX_LEGS / places.clamp(1, TABULATED_PLACES).pow(2);
        if seasons > most {
            let why =
                format_args!("{seasons} seasons are beyond the size limit of {most} for routes among {places} places");
            faults.add(Owner::Root, "seasons", why);
        }
    }

    pub(crate) fn validate_seasons(&self, faults: &mut Faults) {
        let Some(seasons) = self.seasons else {
            // One change mends every source, so only the first is named.
            if let Some(index) = self.sources.iter().position(|source| source.supplies().is_some()) {
                let owner = Owner::Item { list: "sources", index, id: &self.sources[index].id };
                faults.add(owner, "supply", "a supply for each season needs the list `seasons`");
            }
            return;
        };
        if seasons.is_empty() {
            return faults.add(Owner::Root, "seasons", "the list is empty; it needs at least one season");
        }
        faults.unique_ids("seasons", seasons.iter().map(|season| season.id.as_str()));
        for (index, season) in seasons.iter().enumerate() {
            faults.positive(Owner::Item { list: "seasons", index, id: &season.id }, "weight", season.weight);
        }
        for (index, source) in self.sources.iter().enumerate() {
            source.validate_supplies(seasons, Owner::Item { list: "sources", index, id: &source.id }, faults);
        }
    }
}
