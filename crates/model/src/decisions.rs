//! What a plan decides, before anyone has checked it.

use crate::{FacilityId, MarketId, Place, SiteId, SourceId};

/// The choices that make up a plan. They may break rules: see [`check`](crate::check) and
/// [`Plan::new`](crate::Plan::new). Lists that a problem does not use stay empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Decisions {
    /// The open sites.
    pub open: Vec<SiteId>,
    /// Where each source's supply goes.
    pub assignments: Vec<Assignment>,
    /// The trucks' routes.
    pub routes: Vec<Route>,
    /// Storage network: where the trucks are based.
    pub facility: Option<FacilityId>,
    /// Location-routing: the full loads.
    pub direct_trips: Vec<DirectTrips>,
    /// Plant siting: what is built at each open site, and whom it serves.
    pub plants: Vec<Plant>,
}

/// An amount that goes from a source to a site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assignment {
    /// Who supplies.
    pub source: SourceId,
    /// Who receives.
    pub site: SiteId,
    /// The whole supply, unless the problem lets it be split.
    pub amount: f64,
}

impl Assignment {
    /// `amount` from `source` to `site`.
    pub const fn new(source: SourceId, site: SiteId, amount: f64) -> Self {
        Self { source, site, amount }
    }
}

/// A closed tour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Route {
    /// Where it starts and ends: a site, or in a storage network the facility.
    pub depot: Place,
    /// Where it calls, in order: sources, or in a storage network sites.
    pub stops: Vec<Place>,
}

impl Route {
    /// A tour from `depot` through `stops` and back.
    pub fn new(depot: impl Into<Place>, stops: impl IntoIterator<Item = impl Into<Place>>) -> Self {
        Self { depot: depot.into(), stops: stops.into_iter().map(Into::into).collect() }
    }

    /// Each leg in order, from the depot and back to it.
    pub fn legs(&self) -> impl Iterator<Item = (Place, Place)> + '_ {
        let (depot, stops) = (std::iter::once(self.depot), self.stops.iter().copied());
        depot.clone().chain(stops.clone()).zip(stops.chain(depot))
    }
}

/// Round trips that each bring one full truckload from a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DirectTrips {
    /// Who supplies.
    pub source: SourceId,
    /// Who receives.
    pub site: SiteId,
    /// How many round trips.
    pub trips: usize,
}

impl DirectTrips {
    /// `trips` round trips from `site` to `source`.
    pub const fn new(source: SourceId, site: SiteId, trips: usize) -> Self {
        Self { source, site, trips }
    }
}

/// The plant at an open site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plant {
    /// Where it stands.
    pub site: SiteId,
    /// An index into the site's `designs`; `None` where the site offers none.
    pub design: Option<usize>,
    /// Who takes all its output.
    pub market: MarketId,
}

impl Plant {
    /// A plant of `design` at `site` that ships to `market`.
    pub const fn new(site: SiteId, design: Option<usize>, market: MarketId) -> Self {
        Self { site, design, market }
    }
}

/// Parts of good plans that a search has met, from which an exact solver may assemble a better one. It passes
/// between our own crates, and is no part of the API.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shortlist {
    /// Routes that keep the limits of a single trip, the most promising first.
    pub routes: Vec<Route>,
    /// Deliveries worth considering.
    pub deliveries: Vec<(SourceId, SiteId)>,
}
