//! What a plan decides, before anyone has checked it.

use std::hash::{Hash, Hasher};

use crate::{FacilityId, MarketId, Place, SiteId, SourceId, VehicleId};

/// The choices that make up a plan. They may break rules: see [`check`](crate::check) and
/// [`Plan::new`](crate::Plan::new). Lists that a problem does not use stay empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Decisions {
    /// The open sites.
    pub open: Vec<SiteId>,
    /// Where each source's supply goes.
    pub assignments: Vec<Assignment>,
    /// The trucks' routes. With `vehicles`, each truck's are in the order driven.
    pub routes: Vec<Route>,
    /// Storage network: where the trucks are based.
    pub facility: Option<FacilityId>,
    /// Location-routing: the full loads.
    pub direct_trips: Vec<DirectTrips>,
    /// Plant siting: what is built at each open site, and whom it serves.
    pub plants: Vec<Plant>,
    /// With `vehicles`, and in a star: the sources that are left out. They have no assignment.
    pub skipped: Vec<SourceId>,
    /// With `seasons`: what is decided for each, in their order. Beside it only `open` and `facility` are used.
    pub seasons: Vec<SeasonDecisions>,
}

/// What is decided anew in each season. The lists are those of [`Decisions`], with the indices of the whole problem.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SeasonDecisions {
    /// Where the supply goes, of each source that has any in this season.
    pub assignments: Vec<Assignment>,
    /// The trucks' routes.
    pub routes: Vec<Route>,
    /// Location-routing: the full loads.
    pub direct_trips: Vec<DirectTrips>,
    /// Plant siting: each plant with its market. Its design is the same in every season.
    pub plants: Vec<Plant>,
    /// The sources that are left out.
    pub skipped: Vec<SourceId>,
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

/// One truck of a problem with `vehicles`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Truck {
    /// Its type.
    pub vehicle: VehicleId,
    /// Any number that tells it from the other trucks of its type.
    pub number: usize,
}

impl Truck {
    /// The truck of type `vehicle` with this number.
    pub const fn new(vehicle: VehicleId, number: usize) -> Self {
        Self { vehicle, number }
    }
}

/// A closed tour, or with `vehicles` one trip of a truck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Route {
    /// Where it starts and ends: a site, or in a storage network the facility.
    pub depot: Place,
    /// Where it calls, in order: sources, or in a storage network sites.
    pub stops: Vec<Place>,
    /// With `vehicles`: who drives it.
    pub truck: Option<Truck>,
    /// With `vehicles`: what it collects at each stop. May be empty where that leaves no doubt, as when each of its
    /// sources has one [piece](crate::location_routing::LocationRouting::pieces).
    pub amounts: Vec<f64>,
}

/// Amounts are compared bit by bit, so that every route equals itself.
impl PartialEq for Route {
    fn eq(&self, other: &Self) -> bool {
        let Self { depot, stops, truck, amounts: _ } = self;
        *depot == other.depot && *stops == other.stops && *truck == other.truck && self.bits().eq(other.bits())
    }
}

impl Eq for Route {}

impl Hash for Route {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.depot.hash(state);
        self.stops.hash(state);
        self.truck.hash(state);
        self.bits().for_each(|bits| bits.hash(state));
    }
}

impl Route {
    /// A tour from `depot` through `stops` and back.
    pub fn new(depot: impl Into<Place>, stops: impl IntoIterator<Item = impl Into<Place>>) -> Self {
        let stops = stops.into_iter().map(Into::into).collect();
        Self { depot: depot.into(), stops, truck: None, amounts: Vec::new() }
    }

    setters!(with_truck: truck(Truck) as Some);
    appenders!(with_amounts: amounts(f64));

    fn bits(&self) -> impl Iterator<Item = u64> {
        self.amounts.iter().map(|amount| amount.to_bits())
    }

    /// Each leg in order, from the depot and back to it. A truck that is hired or has a garage drives others: see
    /// [`Trip::path`](crate::Trip::path).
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
