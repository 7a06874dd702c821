//! Types of truck, and the garages where they spend the night.

use serde::{Deserialize, Serialize};

use crate::clock::{minutes, optional_minutes, validate_window};
use crate::fault::{Faults, Owner};
use crate::fleet::{is_once, is_one};
use crate::quantity::is_default;
use crate::{Feature, Features, Position};

/// A type of truck. Times are minutes.
///
/// A truck works for one open site. Its day is one or more trips, each of which ends by unloading there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Vehicle {
    /// Text that is unique in its list.
    pub id: String,
    /// How many there are in all; `None` is unlimited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// What one carries; `None` is unlimited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// Paid for each truck that is used.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed_cost: f64,
    /// Paid for each trip.
    #[serde(default, skip_serializing_if = "is_default")]
    pub route_cost: f64,
    /// The cost of one unit of distance; `None` is 1, or 0 in a problem with [`Roads`](super::Roads).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_per_distance: Option<f64>,
    /// Paid for the whole duration of the day, waiting included.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost_per_hour: f64,
    /// With [`Roads`](super::Roads): multiplies the fuel cost of a leg; 1 by default.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub fuel_factor: f64,
    /// The most trips in one truck's day; 1 by default.
    #[serde(default = "once", skip_serializing_if = "is_once")]
    pub max_trips: usize,
    /// The most stops of a trip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_stops: Option<usize>,
    /// The longest trip, counting the `service` of the sources on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_route_length: Option<f64>,
    /// The day starts no earlier.
    #[serde(default, deserialize_with = "minutes", skip_serializing_if = "is_default")]
    pub earliest: f64,
    /// The day ends no later.
    #[serde(default, deserialize_with = "optional_minutes", skip_serializing_if = "Option::is_none")]
    pub latest: Option<f64>,
    /// The longest day.
    #[serde(default, deserialize_with = "optional_minutes", skip_serializing_if = "Option::is_none")]
    pub max_duration: Option<f64>,
    /// Travel times are divided by it; 1 by default.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub speed_factor: f64,
    /// The id of the only site that it works for; `None` leaves each truck's site to the plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// The id of the [`Garage`] where the day starts and ends; `None` is the truck's site.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub garage: Option<String>,
    /// Whether the day starts at the first stop, so that the drive there is free. Not with a garage.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hired: bool,
}

fn one() -> f64 {
    1.0
}

fn once() -> usize {
    1
}

impl Vehicle {
    /// Any number of trucks of unlimited capacity, each of which makes one trip at any time.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            count: None,
            capacity: None,
            fixed_cost: 0.0,
            route_cost: 0.0,
            cost_per_distance: None,
            cost_per_hour: 0.0,
            fuel_factor: 1.0,
            max_trips: 1,
            max_stops: None,
            max_route_length: None,
            earliest: 0.0,
            latest: None,
            max_duration: None,
            speed_factor: 1.0,
            site: None,
            garage: None,
            hired: false,
        }
    }

    setters! {
        with_count: count(usize) as Some,
        with_capacity: capacity(f64) as Some,
        with_fixed_cost: fixed_cost(f64),
        with_route_cost: route_cost(f64),
        with_cost_per_distance: cost_per_distance(f64) as Some,
        with_cost_per_hour: cost_per_hour(f64),
        with_fuel_factor: fuel_factor(f64),
        with_max_trips: max_trips(usize),
        with_max_stops: max_stops(usize) as Some,
        with_max_route_length: max_route_length(f64) as Some,
        with_earliest: earliest(f64),
        with_latest: latest(f64) as Some,
        with_max_duration: max_duration(f64) as Some,
        with_speed_factor: speed_factor(f64),
        with_hired: hired(bool),
    }

    /// Sets `site`.
    #[must_use]
    pub fn with_site(mut self, site: impl Into<String>) -> Self {
        self.site = Some(site.into());
        self
    }

    /// Sets `garage`.
    #[must_use]
    pub fn with_garage(mut self, garage: impl Into<String>) -> Self {
        self.garage = Some(garage.into());
        self
    }

    pub(crate) fn features(&self) -> Features {
        let Self {
            id: _,
            count,
            capacity,
            fixed_cost,
            route_cost,
            cost_per_distance,
            cost_per_hour,
            fuel_factor,
            max_trips,
            max_stops,
            max_route_length,
            earliest,
            latest,
            max_duration,
            speed_factor,
            site,
            garage,
            hired,
        } = self;
        Features::of(&[Feature::Vehicles])
            .with(Feature::VehicleCount, count.is_some())
            .with(Feature::VehicleCapacity, capacity.is_some())
            .with(Feature::VehicleFixedCost, *fixed_cost != 0.0)
            .with(Feature::VehicleRouteCost, *route_cost != 0.0)
            .with(Feature::VehicleCostPerDistance, cost_per_distance.is_some())
            .with(Feature::CostPerHour, *cost_per_hour != 0.0)
            .with(Feature::FuelFactor, !is_one(fuel_factor))
            .with(Feature::MaxTrips, !is_once(max_trips))
            .with(Feature::MaxStops, max_stops.is_some())
            .with(Feature::VehicleRouteLength, max_route_length.is_some())
            .with(Feature::VehicleEarliest, *earliest != 0.0)
            .with(Feature::VehicleLatest, latest.is_some())
            .with(Feature::MaxDuration, max_duration.is_some())
            .with(Feature::SpeedFactor, !is_one(speed_factor))
            .with(Feature::VehicleSite, site.is_some())
            .with(Feature::Garages, garage.is_some())
            .with(Feature::Hired, *hired)
    }

    pub(crate) fn validate(&self, owner: Owner<'_>, faults: &mut Faults) {
        faults.positive(owner, "capacity", self.capacity);
        faults.non_negative(owner, "fixed_cost", self.fixed_cost);
        faults.non_negative(owner, "route_cost", self.route_cost);
        faults.non_negative(owner, "cost_per_distance", self.cost_per_distance);
        faults.non_negative(owner, "cost_per_hour", self.cost_per_hour);
        faults.non_negative(owner, "fuel_factor", self.fuel_factor);
        faults.positive(owner, "max_trips", self.max_trips as f64);
        faults.positive(owner, "max_stops", self.max_stops.map(|stops| stops as f64));
        faults.non_negative(owner, "max_route_length", self.max_route_length);
        validate_window(self.earliest, self.latest, owner, faults);
        faults.non_negative(owner, "max_duration", self.max_duration);
        faults.positive(owner, "speed_factor", self.speed_factor);
        if self.hired && self.garage.is_some() {
            faults.add(owner, "hired", "a hired truck starts at its first stop, so it has no `garage`");
        }
    }
}

place_record! {
    /// Where trucks start and end their day, away from the site that they work for.
    Garage {}
}

impl Garage {
    /// A garage without a position.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// A garage changes no plan until a type of truck names it.
    pub(crate) fn features(&self) -> Features {
        let Self { id: _, x: _, y: _, lat: _, lon: _ } = self;
        Features::default()
    }
}
