//! Pricing a set of sites by all seasons: each mends its own solution under the new set, side by side.

use std::collections::HashMap;

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{FacilityId, Limits};

use super::moves::{Shape, SiteMove, Sited};
use super::search::{Pricing, Trial};
use crate::bounds::seasons::SetBound;
use crate::search::race::Contender;
use crate::seasons::joint::Joint;

/// The chance that a trial changes the facility.
const FACILITY_CHANCE: f64 = 0.1;
/// The counts of visits are forgotten when they are this many.
const MOST_REMEMBERED: usize = 50_000;

/// Its sites are the catalogue's builds, and each stands for the ground around itself.
impl Sited for Joint<'_> {
    fn site_count(&self) -> usize {
        self.calendar.catalogue.builds.len()
    }

    fn open_sites(&self) -> &[usize] {
        &self.open
    }

    fn is_site_open(&self, build: usize) -> bool {
        self.open.binary_search(&build).is_ok()
    }

    fn may_close(&self, build: usize) -> bool {
        !self.calendar.catalogue.is_required(build)
    }

    fn capacity(&self, build: usize) -> f64 {
        self.calendar.catalogue.capacities[build]
    }

    fn supply(&self) -> f64 {
        self.calendar.catalogue.supply
    }

    fn limits(&self) -> Limits {
        self.calendar.catalogue.limits
    }

    fn displaced_by(&self, build: usize) -> Option<usize> {
        let site = self.calendar.catalogue.builds[build].site;
        self.layout.builds.binary_search_by_key(&site, |open| open.site).ok().map(|slot| self.open[slot])
    }

    fn source_near(&self, build: usize, _: &mut Stream) -> Option<usize> {
        Some(build)
    }

    fn choices_of(&self, build: usize) -> impl Iterator<Item = usize> {
        self.calendar.catalogue.neighbours(build).iter().copied()
    }

    fn has_same_sites(&self, other: &Self) -> bool {
        self.layout == other.layout
    }
}

pub(crate) struct BySeasons<'s, 'a> {
    current: Joint<'a>,
    /// The last solution that was priced, unless it became the current one.
    rejected: Option<Joint<'a>>,
    /// The facilities to choose from.
    facilities: &'s [FacilityId],
    bound: Option<&'s SetBound>,
    /// How often each set has been priced. Pricing is slow, so the others get their turn first.
    visits: HashMap<Vec<usize>, u32>,
    interrupt: Interrupt,
}

impl<'s, 'a> BySeasons<'s, 'a> {
    pub(crate) fn new(
        current: Joint<'a>,
        facilities: &'s [FacilityId],
        bound: Option<&'s SetBound>,
        interrupt: &Interrupt,
    ) -> Self {
        Self { current, rejected: None, facilities, bound, visits: HashMap::new(), interrupt: interrupt.clone() }
    }

    fn after(&self, change: &SiteMove) -> Vec<usize> {
        self.current.calendar.catalogue.legal(&change.sites(&self.current).collect::<Vec<_>>())
    }

    fn judge(&mut self, priced: Option<(Joint<'a>, f64)>, ceiling: f64) -> Trial {
        let Some((priced, work)) = priced else { return Trial { is_kept: false, work: 0.0 } };
        let is_feasible = priced.is_feasible();
        let is_kept =
            if is_feasible == self.current.is_feasible() { priced.standing().cost < ceiling } else { is_feasible };
        if is_kept {
            self.current = priced;
            self.rejected = None;
        } else {
            self.rejected = Some(priced);
        }
        Trial { is_kept, work }
    }

    /// The same deliveries and routes from another facility, which may pay only with other sites.
    fn based_at(&self, facility: FacilityId, stream: &mut Stream) -> Option<(Joint<'a>, f64)> {
        let current = &self.current;
        let change = SiteMove::propose(current, Shape::draw(stream), stream).filter(|_| stream.chance(0.5));
        let start = current.decisions(&self.interrupt);
        let open = self.after(&change.unwrap_or_default());
        let based = Joint::new(current.calendar, open, Some(facility), &start, &self.interrupt, stream)?;
        // It looks at every source of every season a few times.
        let work = start.seasons.iter().map(|season| 30.0 + season.assignments.len() as f64 / 10.0).sum();
        Some((based, work))
    }
}

impl<'a> Pricing for BySeasons<'_, 'a> {
    type Solution = Joint<'a>;

    const PROPOSALS: usize = 4;

    fn current(&self) -> &Self::Solution {
        &self.current
    }

    fn scale(&self) -> f64 {
        self.current.temperature()
    }

    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, stream: &mut Stream) -> Trial {
        let bound = self.bound.filter(|_| self.current.is_feasible());
        let sets = moves.iter().map(|change| self.after(change));
        let hopeful = sets.filter(|open| bound.is_none_or(|bound| bound.of(open) < ceiling));
        let Some(open) = hopeful.min_by_key(|open| self.visits.get(open).copied().unwrap_or(0)) else {
            return Trial { is_kept: false, work: 0.0 };
        };
        if self.visits.len() >= MOST_REMEMBERED {
            self.visits.clear();
        }
        *self.visits.entry(open.clone()).or_default() += 1;
        let (floor, work) = self.current.floor(&open);
        if self.current.is_feasible() && floor >= ceiling {
            return Trial { is_kept: false, work };
        }
        let priced = self.current.moved(open, &self.interrupt, stream);
        self.judge(priced.map(|(priced, more)| (priced, work + more)), ceiling)
    }

    fn try_own_move(&mut self, ceiling: f64, stream: &mut Stream) -> Option<Trial> {
        let facility =
            stream.pick(self.facilities).filter(|&facility| Some(facility) != self.current.layout.facility)?;
        stream.chance(FACILITY_CHANCE).then(|| {
            let priced = self.based_at(facility, stream);
            self.judge(priced, ceiling)
        })
    }

    fn last_priced(&self) -> Option<&Self::Solution> {
        self.rejected.as_ref().or(Some(&self.current))
    }
}
