//! What the tests find.

use std::fmt;

use crate::{Place, SourceId, VehicleId};

/// Obstacles beyond this many are counted, not kept.
const MAX_LISTED: usize = 10;

/// One proved reason why a problem has no plan, with the places and the numbers concerned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// `open_sites.min` asks for more sites than there are.
    #[non_exhaustive]
    TooFewSites {
        /// The fewest that must open.
        min: usize,
        /// How many there are.
        sites: usize,
    },
    /// More sites are required than `open_sites.max` allows.
    #[non_exhaustive]
    TooManyRequired {
        /// How many are required.
        required: usize,
        /// The most that may open.
        max: usize,
    },
    /// There are sources, and no site can open.
    NoSite,
    /// The sites that may open cannot hold the supply.
    #[non_exhaustive]
    TotalCapacity {
        /// Of all sources.
        supply: f64,
        /// The most that those sites can take.
        capacity: f64,
    },
    /// The designs that accept a feedstock cannot hold its supply.
    #[non_exhaustive]
    FeedstockCapacity {
        /// An index into [`PlantSiting::feedstocks`](crate::plant_siting::PlantSiting::feedstocks).
        feedstock: usize,
        /// Of that feedstock.
        supply: f64,
        /// The most that those designs can take.
        capacity: f64,
    },
    /// Supplies that cannot be divided need more sites than may open.
    #[non_exhaustive]
    WholeSupplies {
        /// A lower bound on the sites that they fill.
        needed: usize,
        /// The most that may open.
        allowed: usize,
    },
    /// The sites that may open cannot hold all the large supplies, which cannot be divided.
    #[non_exhaustive]
    LargeSupplies {
        /// The least supply that counts as large.
        supply: f64,
        /// How many sources have one.
        sources: usize,
        /// How many of them the sites hold at most.
        held: usize,
    },
    /// No site that a source can reach has room for it.
    #[non_exhaustive]
    SourceTooLarge {
        /// The source.
        source: SourceId,
        /// Its supply.
        supply: f64,
        /// The largest capacity open to it.
        capacity: f64,
    },
    /// Every site that could take a source is beyond the radius.
    #[non_exhaustive]
    BeyondRadius {
        /// The source.
        source: SourceId,
        /// To the nearest such site.
        distance: f64,
        /// The problem's radius.
        radius: f64,
    },
    /// Sums up every [`BeyondRadius`](Self::BeyondRadius), those beyond the cap on the list included.
    #[non_exhaustive]
    LeastRadius {
        /// The source that is farthest from a site.
        source: SourceId,
        /// The least radius that reaches it.
        radius: f64,
    },
    /// A place that every plan must serve lacks the roads for it.
    #[non_exhaustive]
    CutOff {
        /// A source or a site.
        place: Place,
    },
    /// No trip to a place keeps `max_route_length`.
    #[non_exhaustive]
    TripTooLong {
        /// A source or a storage.
        place: Place,
        /// A lower bound on the length of such a trip.
        length: f64,
        /// The longest trip allowed.
        limit: f64,
    },
    /// The supply takes more trips than `fleet.routes.max` allows, or than the `vehicles` can make.
    #[non_exhaustive]
    TooFewRoutes {
        /// A lower bound on the trips.
        needed: usize,
        /// The most that there may be.
        allowed: usize,
    },
    /// More trips are needed than the sites' `max_routes` allow together.
    #[non_exhaustive]
    TooFewSiteRoutes {
        /// A lower bound on the trips.
        needed: usize,
        /// The most that the sites may send.
        allowed: usize,
    },
    /// `fleet.routes.min` asks for more trips than there are stops for.
    #[non_exhaustive]
    TooManyRoutes {
        /// The fewest that there must be.
        min: usize,
        /// The most that there can be.
        possible: usize,
    },
    /// A source's `vehicles` name no type of which there is a truck.
    #[non_exhaustive]
    NoTruck {
        /// The source.
        source: SourceId,
    },
    /// No truck gets to a source by its `latest`.
    #[non_exhaustive]
    ArrivesTooLate {
        /// The source.
        source: SourceId,
        /// The type that comes nearest to serving it.
        vehicle: VehicleId,
        /// A lower bound on its arrival, in minutes.
        arrival: f64,
        /// The source's `latest`.
        latest: f64,
    },
    /// No truck brings a source's supply to a site by its `deliver_by` and the site's `latest`.
    #[non_exhaustive]
    DeliversTooLate {
        /// The source.
        source: SourceId,
        /// The type that comes nearest to serving it.
        vehicle: VehicleId,
        /// A lower bound on when unloading begins, in minutes.
        unloading: f64,
        /// When it must.
        latest: f64,
    },
    /// No truck that serves a source ends its day by its `latest`.
    #[non_exhaustive]
    DayEndsTooLate {
        /// The source.
        source: SourceId,
        /// The type that comes nearest to serving it.
        vehicle: VehicleId,
        /// A lower bound on when the day ends, in minutes.
        end: f64,
        /// The type's `latest`.
        latest: f64,
    },
    /// No day that serves a source keeps `max_duration`.
    #[non_exhaustive]
    DayTooLong {
        /// The source.
        source: SourceId,
        /// The type that comes nearest to serving it.
        vehicle: VehicleId,
        /// A lower bound on its duration.
        minutes: f64,
        /// The type's `max_duration`.
        limit: f64,
    },
    /// Some types of truck, on all their trips, cannot carry what no other type can reach.
    #[non_exhaustive]
    TruckCapacity {
        /// Those types.
        vehicles: Vec<VehicleId>,
        /// What they must collect.
        supply: f64,
        /// The most that they carry.
        capacity: f64,
    },
    /// The trucks' `max_stops` allow fewer visits than the sources need.
    #[non_exhaustive]
    TooFewStops {
        /// A lower bound on the visits.
        needed: usize,
        /// The most that all trips can make.
        allowed: usize,
    },
}

// Its numbers come from a validated problem, so none is NaN.
impl Eq for Obstacle {}

/// Proved reasons why a problem has no plan.
///
/// ```
/// use agrinet_model::clustering::Clustering;
/// use agrinet_model::{Obstacle, Problem, Site, Source};
/// # let here = agrinet_model::Position::xy(0.0, 0.0);
///
/// let problem: Problem = Clustering::builder()
///     .sources([Source::new("farm", 12.0).with_position(here)])
///     .sites([Site::new("co-op").with_position(here).with_capacity(10.0)])
///     .build()?
///     .into();
/// let obstacles = problem.screen().unwrap_err();
/// assert!(matches!(obstacles.causes()[0], Obstacle::TotalCapacity { supply: 12.0, capacity: 10.0, .. }));
/// # Ok::<(), agrinet_model::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, thiserror::Error)]
pub struct Obstacles {
    causes: Vec<Obstacle>,
    reasons: Vec<String>,
    unlisted: usize,
}

impl Obstacles {
    /// The first reasons found, each with its numbers and what would mend it.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// The same reasons as data, in the same order.
    pub fn causes(&self) -> &[Obstacle] {
        &self.causes
    }

    /// How many more there are.
    pub fn unlisted(&self) -> usize {
        self.unlisted
    }

    pub(super) fn is_empty(&self) -> bool {
        self.causes.is_empty()
    }

    pub(super) fn add(&mut self, cause: Obstacle, reason: String) {
        if self.causes.len() < MAX_LISTED {
            self.add_beyond_cap(cause, reason);
        } else {
            self.unlisted += 1;
        }
    }

    pub(super) fn add_beyond_cap(&mut self, cause: Obstacle, reason: String) {
        self.causes.push(cause);
        self.reasons.push(reason);
    }

    pub(super) fn count_unlisted(&mut self, more: usize) {
        self.unlisted += more;
    }
}

impl fmt::Display for Obstacles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::fault::write_lines(f, &self.reasons, self.unlisted)
    }
}
