//! One season as an ordinary problem, and the way between its decisions and those of the whole.

use std::sync::Arc;

use super::{Cut, Season};
use crate::{Decisions, Invalid, Network, Place, Plan, Problem, SeasonDecisions, SeasonId, SourceId};

/// One season of a problem, with the ordinary problem that its supplies make.
///
/// That problem lacks the sources that supply nothing in the season, so it numbers its sources differently. All other
/// places keep their indices. Methods that take an index panic if it is not one of the problem that they name.
#[derive(Clone, Debug)]
pub struct Harvest {
    season: SeasonId,
    id: String,
    weight: f64,
    problem: Problem,
    /// The index in the whole problem of each of its own sources, in rising order.
    sources: Arc<[SourceId]>,
}

/// `build` makes the problem that is left by a cut.
pub(crate) fn harvests(
    seasons: &[Season],
    network: &Network,
    build: impl Fn(&Cut<'_>) -> Result<Problem, Invalid>,
) -> Result<Vec<Harvest>, Invalid> {
    let mut harvests = Vec::new();
    for (index, season) in seasons.iter().enumerate() {
        let supplies: Vec<f64> = network.sources().iter().map(|source| source.supply_in(season)).collect();
        let sources: Arc<[SourceId]> = network.source_ids().filter(|source| supplies[source.index()] > 0.0).collect();
        let problem =
            build(&Cut::new(network, &supplies)).map_err(|invalid| invalid.in_season(&season.id, &sources))?;
        let weight = season.weight_among(seasons);
        harvests.push(Harvest { season: SeasonId::new(index), id: season.id.clone(), weight, problem, sources });
    }
    Ok(harvests)
}

impl Harvest {
    /// The season's place in the list.
    pub fn season(&self) -> SeasonId {
        self.season
    }

    /// The season's id in files.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// What the season's costs are multiplied by.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The problem with this harvest alone. It has no seasons, and pays for its sites in full.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The index in the whole problem of a source of [`problem`](Self::problem).
    pub fn whole_source(&self, own: SourceId) -> SourceId {
        self.sources[own.index()]
    }

    /// The index in [`problem`](Self::problem) of a source of the whole problem; `None` if it is absent.
    pub fn own_source(&self, whole: SourceId) -> Option<SourceId> {
        self.sources.binary_search(&whole).ok().map(SourceId::new)
    }

    /// What a source of the whole problem supplies in this season.
    pub fn supply(&self, whole: SourceId) -> f64 {
        self.own_source(whole).map_or(0.0, |own| self.problem.network().supply(own))
    }

    /// This season's part of the whole problem's decisions, with their sites and facility, as decisions for
    /// [`problem`](Self::problem). Whatever names an absent source is left out.
    #[doc(hidden)]
    pub fn own_decisions(&self, whole: &Decisions) -> Decisions {
        let part = whole.seasons.get(self.season.index()).cloned().unwrap_or_default();
        let SeasonDecisions { assignments, routes, direct_trips, plants, skipped } =
            part.renumbered(|source| self.own_source(source));
        let open = whole.open.clone();
        let seasons = Vec::new();
        Decisions { open, facility: whole.facility, assignments, routes, direct_trips, plants, skipped, seasons }
    }

    /// Decisions for [`problem`](Self::problem) as this season's part of the whole problem's.
    #[doc(hidden)]
    pub fn whole_decisions(&self, own: Decisions) -> SeasonDecisions {
        let Decisions { open: _, facility: _, assignments, routes, direct_trips, plants, skipped, seasons: _ } = own;
        let part = SeasonDecisions { assignments, routes, direct_trips, plants, skipped };
        part.renumbered(|source| Some(self.whole_source(source)))
    }

    /// This season's part of a plan for the whole problem, as a plan for [`problem`](Self::problem); `None` if it is
    /// none, as when `whole` belongs to another problem.
    pub fn own_plan(&self, whole: &Plan) -> Option<Plan> {
        Plan::new(&self.problem, self.own_decisions(whole.decisions())).ok()
    }

    pub(crate) fn whole_place(&self, own: Place) -> Place {
        if let Place::Source(source) = own { self.whole_source(source).into() } else { own }
    }
}

impl SeasonDecisions {
    /// Drops whatever names a source that has no new number.
    fn renumbered(mut self, number: impl Fn(SourceId) -> Option<SourceId>) -> Self {
        let renumber = |source: &mut SourceId| number(*source).map(|new| *source = new).is_some();
        self.assignments.retain_mut(|sent| renumber(&mut sent.source));
        self.direct_trips.retain_mut(|direct| renumber(&mut direct.source));
        self.skipped.retain_mut(renumber);
        for route in &mut self.routes {
            let mut is_kept = Vec::new();
            route.stops.retain_mut(|stop| {
                is_kept.push(if let Place::Source(source) = stop { renumber(source) } else { true });
                is_kept[is_kept.len() - 1]
            });
            let mut is_kept = is_kept.into_iter();
            route.amounts.retain(|_| is_kept.next().unwrap_or(true));
        }
        self
    }
}
