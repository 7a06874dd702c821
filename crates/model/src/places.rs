//! The records in a problem's lists.

use serde::{Deserialize, Serialize};

use crate::clock::{minutes, optional_minutes, validate_window};
use crate::fault::{Faults, Owner};
use crate::location_routing::NEED_VEHICLES;
use crate::quantity::is_default;
use crate::seasons::{SourceForm, Supplies};
use crate::{Feature, Features, Kind, Position};

place_record! {
    /// A farm, field or mill with something to collect.
    #[serde(from = "SourceForm", into = "SourceForm")]
    Source {
        /// The amount to collect. Where it differs [by season](Self::by_season) this is the mean, which a built problem
        /// weighs by its seasons, and it must not be edited.
        pub supply: f64,
        pub(crate) supplies: Option<Supplies>,
        /// Counts towards the length limit of the trip that calls here, and costs nothing.
        pub service: f64,
        /// Plant siting: the id of what it supplies. May be left out where there is only one feedstock.
        pub feedstock: Option<String>,
        /// With `vehicles`: loading begins no earlier, in minutes after midnight.
        pub earliest: f64,
        /// With `vehicles`: loading begins no later.
        pub latest: Option<f64>,
        /// With `vehicles`: the minutes that loading takes at each visit.
        pub service_time: f64,
        /// With `vehicles`: the unloading of a trip that calls here begins no later.
        pub deliver_by: Option<f64>,
        /// With `vehicles`: the ids of the types that can reach it; `None` is all.
        pub vehicles: Option<Vec<String>>,
        /// With `vehicles`, and in a star: the cost of leaving it out, whole; `None` means that it must be collected.
        pub skip_cost: Option<f64>,
    }
}

impl Source {
    /// A source without a position.
    pub fn new(id: impl Into<String>, supply: f64) -> Self {
        Self { id: id.into(), supply, ..Self::default() }
    }

    setters! {
        with_service: service(f64),
        with_earliest: earliest(f64),
        with_latest: latest(f64) as Some,
        with_service_time: service_time(f64),
        with_deliver_by: deliver_by(f64) as Some,
        with_skip_cost: skip_cost(f64) as Some,
    }

    /// Sets `vehicles`.
    #[must_use]
    pub fn with_vehicles(mut self, vehicles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.vehicles = Some(vehicles.into_iter().map(Into::into).collect());
        self
    }

    /// Sets `feedstock`.
    #[must_use]
    pub fn with_feedstock(mut self, feedstock: impl Into<String>) -> Self {
        self.feedstock = Some(feedstock.into());
        self
    }

    pub(crate) fn features(&self) -> Features {
        let Self {
            id: _,
            x: _,
            y: _,
            lat: _,
            lon: _,
            supply: _,
            // They need `seasons`, which is the feature.
            supplies: _,
            service,
            feedstock,
            earliest,
            latest,
            service_time,
            deliver_by,
            vehicles,
            skip_cost,
        } = self;
        Features::default()
            .with(Feature::Service, *service != 0.0)
            .with(Feature::Feedstocks, feedstock.is_some())
            .with(Feature::SourceEarliest, *earliest != 0.0)
            .with(Feature::SourceLatest, latest.is_some())
            .with(Feature::ServiceTime, *service_time != 0.0)
            .with(Feature::DeliverBy, deliver_by.is_some())
            .with(Feature::Access, vehicles.is_some())
            .with(Feature::SkipCost, skip_cost.is_some())
    }

    pub(crate) fn validate(&self, owner: Owner<'_>, kind: Kind, faults: &mut Faults) {
        faults.non_negative(owner, "supply", self.supplies.is_none().then_some(self.supply));
        faults.non_negative(owner, "service", self.service);
        faults.unused(owner, "feedstock", self.feedstock.is_some() && kind != Kind::PlantSiting, kind);
        validate_window(self.earliest, self.latest, owner, faults);
        faults.non_negative(owner, "service_time", self.service_time);
        faults.non_negative(owner, "deliver_by", self.deliver_by);
        faults.non_negative(owner, "skip_cost", self.skip_cost);
        // Whether clustering takes `skip_cost` hangs on its transport, which its builder knows.
        let deferred = Features::default().with(Feature::SkipCost, kind == Kind::Clustering);
        refuse_vehicle_keys(self.features().difference(deferred), owner, kind, faults);
    }
}

/// Only location-routing has `vehicles`.
fn refuse_vehicle_keys(used: Features, owner: Owner<'_>, kind: Kind, faults: &mut Faults) {
    if kind == Kind::LocationRouting {
        return;
    }
    for feature in used.iter().filter(|&feature| NEED_VEHICLES.contains(feature)) {
        faults.unused(owner, feature.own_key(), true, kind);
    }
}

place_record! {
    /// A candidate centre, storage or plant.
    Site {
        /// The id of the source whose place this site shares, instead of a position.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub at: Option<String>,
        /// The most that it takes in; `None` is unlimited.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub capacity: Option<f64>,
        /// Paid when it is open, even if idle.
        #[serde(default, skip_serializing_if = "is_default")]
        pub opening_cost: f64,
        /// Whether every plan must open it.
        #[serde(default, skip_serializing_if = "is_default")]
        pub required: bool,
        /// Location-routing: the most trips that start here.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub max_routes: Option<usize>,
        /// Plant siting: the people at risk around a plant here.
        #[serde(default, skip_serializing_if = "is_default")]
        pub population: f64,
        /// Plant siting: the plants that could be built here. The chosen one's opening cost replaces the site's.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub designs: Vec<Design>,
        /// With `vehicles`: unloading begins no earlier, in minutes after midnight.
        #[serde(default, deserialize_with = "minutes", skip_serializing_if = "is_default")]
        pub earliest: f64,
        /// With `vehicles`: unloading begins no later.
        #[serde(default, deserialize_with = "optional_minutes", skip_serializing_if = "Option::is_none")]
        pub latest: Option<f64>,
        /// With `vehicles`: the minutes that unloading takes at the end of each trip.
        #[serde(default, deserialize_with = "minutes", skip_serializing_if = "is_default")]
        pub unload_time: f64,
    }
}

impl Site {
    /// A site without a position, of unlimited capacity and free to open.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// Puts the site at the source with this id.
    #[must_use]
    pub fn with_at(mut self, source: impl Into<String>) -> Self {
        self.at = Some(source.into());
        self
    }

    setters! {
        with_capacity: capacity(f64) as Some,
        with_opening_cost: opening_cost(f64),
        with_required: required(bool),
        with_max_routes: max_routes(usize) as Some,
        with_population: population(f64),
        with_earliest: earliest(f64),
        with_latest: latest(f64) as Some,
        with_unload_time: unload_time(f64),
    }
    appenders!(with_designs: designs(Design));

    pub(crate) fn features(&self) -> Features {
        let Self {
            id: _,
            x: _,
            y: _,
            lat: _,
            lon: _,
            at,
            capacity,
            opening_cost,
            required,
            max_routes,
            population,
            designs,
            earliest,
            latest,
            unload_time,
        } = self;
        designs
            .iter()
            .map(Design::features)
            .fold(Features::default(), Features::union)
            .with(Feature::SiteAtSource, at.is_some())
            .with(Feature::SiteCapacity, capacity.is_some())
            .with(Feature::OpeningCost, *opening_cost != 0.0)
            .with(Feature::RequiredSites, *required)
            .with(Feature::SiteRoutes, max_routes.is_some())
            .with(Feature::Population, *population != 0.0)
            .with(Feature::SiteEarliest, *earliest != 0.0)
            .with(Feature::SiteLatest, latest.is_some())
            .with(Feature::UnloadTime, *unload_time != 0.0)
    }

    pub(crate) fn validate(&self, owner: Owner<'_>, kind: Kind, faults: &mut Faults) {
        faults.non_negative(owner, "capacity", self.capacity);
        faults.non_negative(owner, "opening_cost", self.opening_cost);
        faults.non_negative(owner, "population", self.population);
        faults.unused(owner, "max_routes", self.max_routes.is_some() && kind != Kind::LocationRouting, kind);
        faults.unused(owner, "population", self.population != 0.0 && kind != Kind::PlantSiting, kind);
        faults.unused(owner, "designs", !self.designs.is_empty() && kind != Kind::PlantSiting, kind);
        validate_window(self.earliest, self.latest, owner, faults);
        faults.non_negative(owner, "unload_time", self.unload_time);
        refuse_vehicle_keys(self.features(), owner, kind, faults);
    }
}

place_record! {
    /// A candidate base for the trucks of a storage network.
    Facility {
        /// Paid when it is the one chosen.
        #[serde(default, skip_serializing_if = "is_default")]
        pub opening_cost: f64,
    }
}

impl Facility {
    /// A facility without a position, free to open.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    setters!(with_opening_cost: opening_cost(f64));

    pub(crate) fn features(&self) -> Features {
        let Self { id: _, x: _, y: _, lat: _, lon: _, opening_cost } = self;
        Features::default().with(Feature::FacilityCost, *opening_cost != 0.0)
    }
}

place_record! {
    /// A buyer of a plant's output, such as a blending centre.
    Market {}
}

impl Market {
    /// A market without a position.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    pub(crate) fn features(&self) -> Features {
        let Self { id: _, x: _, y: _, lat: _, lon: _ } = self;
        Features::default()
    }
}

/// One kind of plant that a site offers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Design {
    /// Text that is unique among the site's designs.
    pub id: String,
    /// The ids of the feedstocks that it accepts; `None` accepts all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feedstocks: Option<Vec<String>>,
    /// The most that it takes in; `None` is unlimited. The site's own capacity holds too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// Paid when it is built.
    #[serde(default, skip_serializing_if = "is_default")]
    pub opening_cost: f64,
}

impl Design {
    /// A design that accepts every feedstock in any amount, free to build.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), feedstocks: None, capacity: None, opening_cost: 0.0 }
    }

    /// Sets `feedstocks`.
    #[must_use]
    pub fn with_feedstocks(mut self, feedstocks: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.feedstocks = Some(feedstocks.into_iter().map(Into::into).collect());
        self
    }

    setters!(with_capacity: capacity(f64) as Some, with_opening_cost: opening_cost(f64));

    fn features(&self) -> Features {
        let Self { id: _, feedstocks: _, capacity: _, opening_cost: _ } = self;
        Features::of(&[Feature::Designs])
    }
}
