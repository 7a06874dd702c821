//! Open sites and send trucks from them, after Theeraviriya et al. (2020).

mod generator;
mod roster;
mod trucks;
mod vehicle;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use generator::Generator;
pub(crate) use roster::NEED_VEHICLES;
use roster::Roster;
pub use vehicle::{Garage, Vehicle};

use crate::fault::{Faults, Owner};
use crate::network::Parts;
use crate::pair_table::{self, PairTable};
use crate::quantity::{fits, is_default};
use crate::seasons::{Cut, CutTables};
use crate::travel::Measure;
use crate::{CAPACITY_TOLERANCE, Feature, Features, Fleet, Invalid, Kind, Network, Place, SiteId, SourceId, Table};

/// Beyond this many truckloads from one source, the tolerance on capacity would hide a whole load.
const MAX_TRUCKLOADS: f64 = 1e8;

/// Prices each leg by the fuel that its class of road takes, in place of the fleet's `cost_per_distance`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Roads {
    /// The price of a litre.
    pub fuel_price: f64,
    /// Litres per unit of distance, by class name.
    pub classes: BTreeMap<String, f64>,
    /// The class of each road.
    #[serde(default)]
    pub tables: Vec<Table<String>>,
    /// Litres per unit of distance for the pairs that have no class, such as ways over roads of several classes. They
    /// override the rates of a [`TravelMatrix`](crate::TravelMatrix).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rates: Vec<Table>,
}

impl Roads {
    /// Roads of the given classes.
    pub fn new(
        fuel_price: f64,
        classes: impl IntoIterator<Item = (impl Into<String>, f64)>,
        tables: impl IntoIterator<Item = Table<String>>,
    ) -> Self {
        let classes = classes.into_iter().map(|(name, rate)| (name.into(), rate)).collect();
        Self { fuel_price, classes, tables: tables.into_iter().collect(), rates: Vec::new() }
    }

    appenders!(with_rates: rates(Table));

    fn features(&self) -> Features {
        let Self { fuel_price: _, classes: _, tables: _, rates: _ } = self;
        Features::of(&[Feature::RoadClasses])
    }

    fn fuel_rates(&self, network: &Network, faults: &mut Faults) -> FuelRates {
        faults.non_negative(Owner::Object("roads"), "fuel_price", self.fuel_price);
        for (name, &rate) in &self.classes {
            faults.non_negative(Owner::Object("roads.classes"), name, rate);
        }
        let rate =
            |class: &String| self.classes.get(class).copied().ok_or_else(|| format!("unknown road class \"{class}\""));
        FuelRates {
            by_class: network.merge_tables("roads.tables", &self.tables, rate, faults),
            given: network.merge_tables("roads.rates", &self.rates, pair_table::non_negative, faults),
        }
    }
}

/// The tables of [`Roads`], as litres per unit of distance.
#[derive(Debug, Default)]
struct FuelRates {
    by_class: PairTable,
    given: PairTable,
}

impl FuelRates {
    #[inline]
    fn get(&self, network: &Network, from: usize, to: usize) -> Option<f64> {
        let tabled = self.by_class.get(from, to).or_else(|| self.given.get(from, to));
        tabled.or_else(|| network.travel.get(Measure::FuelRate, from, to))
    }
}

/// How a source's supply leaves it, unless an open site at the source takes it in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pickup {
    /// Direct round trips, each with a full truck.
    pub full_loads: usize,
    /// What a route collects; `None` if the full loads leave nothing, so that no route calls.
    pub remainder: Option<f64>,
}

/// Open sites and route trucks from them at the least cost of opening and driving.
///
/// A supply of at least one truckload goes first as full direct round trips; a route from the same site collects the
/// remainder. A source with no supply is still visited. An open site `at` a source takes in that source's supply with
/// no trip. This covers capacitated location-routing, multi-depot routing and capacitated vehicle routing.
///
/// With [`Vehicle`]s in place of a [`Fleet`], trucks differ, make several trips and keep to the clock. There are then
/// no direct trips: each of a source's [pieces](Self::pieces) is a stop of a route.
///
/// ```
/// use agrinet_model::location_routing::{LocationRouting, Vehicle};
/// use agrinet_model::{Assignment, Decisions, Plan, Position, Route, Site, SiteId, Source, SourceId, Time};
/// use agrinet_model::{Truck, VehicleId};
///
/// let problem = LocationRouting::builder()
///     .sources([Source::new("farm", 2.0).with_position(Position::xy(30.0, 0.0)).with_earliest(6.0 * 60.0)])
///     .sites([Site::new("dairy").with_position(Position::xy(0.0, 0.0))])
///     .vehicles([Vehicle::new("tanker").with_capacity(8.0).with_cost_per_hour(10.0)])
///     .time(Time::new().with_speed(60.0))
///     .build()?;
///
/// let mut decisions = Decisions::default();
/// decisions.open.push(SiteId::new(0));
/// decisions.assignments.push(Assignment::new(SourceId::new(0), SiteId::new(0), 2.0));
/// decisions.routes.push(Route::new(SiteId::new(0), [SourceId::new(0)]).with_truck(Truck::new(VehicleId::new(0), 1)));
/// let plan = Plan::new(&problem.into(), decisions)?;
/// assert_eq!(plan.objective(), 70.0);
/// assert_eq!(plan.report().trips()[0].times.as_ref().map(|times| times.departure), Some(5.5 * 60.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LocationRouting {
    spec: Arc<LocationRoutingBuilder>,
    network: Arc<Network>,
    fuel_rates: Arc<FuelRates>,
    roster: Arc<Roster>,
}

problem_builder! {
    /// Builds a [`LocationRouting`].
    LocationRoutingBuilder for LocationRouting {
        #[serde(skip_serializing_if = "is_default")]
        fleet: Fleet,
        #[serde(skip_serializing_if = "Option::is_none")]
        vehicles: Option<Vec<Vehicle>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        garages: Vec<Garage>,
        #[serde(skip_serializing_if = "Option::is_none")]
        roads: Option<Roads>,
    }
}

impl CutTables for LocationRoutingBuilder {
    fn cut_tables(&mut self, cut: &Cut<'_>) {
        if let Some(roads) = &mut self.roads {
            // No truck drives from one site to another.
            cut.tables(&mut roads.tables, None);
            cut.tables(&mut roads.rates, None);
        }
    }
}

impl LocationRoutingBuilder {
    setters!(fleet: fleet(Fleet), roads: roads(Roads) as Some);
    appenders!(garages: garages(Garage));

    /// Adds types of truck, which take the place of the fleet.
    #[must_use]
    pub fn vehicles(self, vehicles: impl IntoIterator<Item = Vehicle>) -> Self {
        self.edit_vehicles(|own| own.extend(vehicles))
    }

    /// Edits the types of truck, for what-if work.
    #[must_use]
    pub fn edit_vehicles(mut self, edit: impl FnOnce(&mut Vec<Vehicle>)) -> Self {
        edit(self.vehicles.get_or_insert_default());
        self
    }

    /// Prices legs by distance again.
    #[must_use]
    pub fn without_roads(mut self) -> Self {
        self.roads = None;
        self
    }

    /// Validates the data.
    ///
    /// # Errors
    /// Every fault found, up to a cap.
    pub fn build(self) -> Result<LocationRouting, Invalid> {
        let mut faults = Faults::default();
        let parts = Parts { garages: &self.garages, has_road_classes: self.roads.is_some(), ..self.parts() };
        let network = Network::new(parts, &mut faults)?;
        self.fleet.validate(Kind::LocationRouting, &mut faults);
        self.parts().limit_legs(self.sources.len() + self.sites.len(), &mut faults);
        let fuel_rates = self.roads.as_ref().map(|roads| roads.fuel_rates(&network, &mut faults)).unwrap_or_default();
        let roster = Roster::new(&self, &network, &mut faults);
        faults.finish()?;
        roster.limit_visits(&network, &mut faults);
        for (index, source) in self.sources.iter().enumerate() {
            if self.fleet.capacity.is_some_and(|capacity| source.supply / capacity > MAX_TRUCKLOADS) {
                let owner = Owner::Item { list: "sources", index, id: &source.id };
                faults.add(owner, "supply", format_args!("beyond the limit of {MAX_TRUCKLOADS:e} truckloads"));
            }
        }
        network.require_distances(network.source_ids(), network.places(), &mut faults);
        network.require_distances(network.garage_ids(), network.site_ids(), &mut faults);
        if self.roads.is_some() {
            let sources = network.source_ids().map(Place::from);
            require_classes(&network, &fuel_rates, sources, network.places(), &mut faults);
            let sites = network.site_ids().map(Place::from);
            require_classes(&network, &fuel_rates, sites, network.garage_ids().map(Place::from), &mut faults);
        }
        faults.finish()?;
        let network = self.with_harvests(network)?;
        Ok(LocationRouting {
            spec: Arc::new(self),
            network: Arc::new(network),
            fuel_rates: Arc::new(fuel_rates),
            roster: Arc::new(roster),
        })
    }
}

fn require_classes(
    network: &Network,
    rates: &FuelRates,
    starts: impl Iterator<Item = Place> + Clone,
    ends: impl Iterator<Item = Place> + Clone,
    faults: &mut Faults,
) {
    if network.is_measured(Measure::FuelRate, starts.clone(), ends.clone()) {
        return;
    }
    for from in starts {
        for to in ends.clone().filter(|&to| to > from) {
            let (a, b) = (network.node(from), network.node(to));
            let has_road = || network.distance(from, to).or(network.distance(to, from)).is_some();
            if faults.is_full() {
                return;
            } else if a != b && rates.get(network, a, b).is_none() && has_road() {
                let (from, to) = (network.describe(from), network.describe(to));
                faults.add(Owner::Object("roads"), "tables", format_args!("no road class between {from} and {to}"));
            }
        }
    }
}

impl LocationRouting {
    /// The optional rules and costs that it uses.
    pub fn features(&self) -> Features {
        let LocationRoutingBuilder {
            name: _,
            units: _,
            sources,
            sites,
            seasons,
            open_sites,
            distance,
            time,
            matrices,
            fleet,
            vehicles,
            garages,
            roads,
        } = &*self.spec;
        Features::shared(sources, sites, seasons, *open_sites, distance, time, matrices)
            .union(fleet.features())
            .union(vehicles.iter().flatten().map(Vehicle::features).fold(Features::default(), Features::union))
            .union(garages.iter().map(Garage::features).fold(Features::default(), Features::union))
            .union(roads.as_ref().map(Roads::features).unwrap_or_default())
    }

    /// Its builder, with all that any matrices hold as tables.
    pub(crate) fn tabulated_spec_with_fuel(&self) -> Cow<'_, LocationRoutingBuilder> {
        let mut spec = self.tabulated_spec();
        if let Cow::Owned(LocationRoutingBuilder { roads: Some(roads), .. }) = &mut spec {
            roads.rates.extend(self.network.tabulate(Measure::FuelRate, &self.fuel_rates.given));
        }
        spec
    }

    /// The trucks; in a problem with [`vehicles`](Self::vehicles), the default fleet, which stands for nothing.
    pub fn fleet(&self) -> &Fleet {
        &self.spec.fleet
    }

    /// The road classes, if legs are priced by fuel.
    pub fn roads(&self) -> Option<&Roads> {
        self.spec.roads.as_ref()
    }

    /// Litres per unit of distance on a road; `None` without such a road or without road classes.
    pub fn fuel_rate(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let (from, to) = (self.network.node(from.into()), self.network.node(to.into()));
        self.roads()?;
        if from == to {
            Some(0.0)
        } else {
            self.fuel_rates.get(&self.network, from, to).filter(|rate| rate.is_finite())
        }
    }

    /// The fleet's cost of driving one leg; `None` if there is no road.
    #[inline]
    pub fn leg_cost(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let (from, to) = (from.into(), to.into());
        let rate = match self.roads() {
            Some(roads) => self.fuel_rate(from, to)? * roads.fuel_price,
            None => self.fleet().cost_per_distance,
        };
        Some(self.network.distance(from, to)? * rate)
    }

    /// The cost of one direct trip, its fixed cost included; `None` if it has no road or is too long.
    pub fn round_trip(&self, source: SourceId, site: SiteId) -> Option<f64> {
        let (network, fleet) = (&self.network, self.fleet());
        let length = network.distance(site, source)?
            + network.distance(source, site)?
            + network.sources()[source.index()].service;
        let cost = self.leg_cost(site, source)? + self.leg_cost(source, site)? + fleet.route_cost;
        fleet.max_route_length.is_none_or(|limit| fits(length, limit)).then_some(cost)
    }

    /// Divides a source's supply into full loads and a remainder.
    pub fn pickup(&self, source: SourceId) -> Pickup {
        let supply = self.network.supply(source);
        let Some(capacity) = self.fleet().capacity else { return Pickup { full_loads: 0, remainder: Some(supply) } };
        let loads = (supply / capacity * (1.0 + CAPACITY_TOLERANCE)).floor();
        let rest = supply - loads * capacity;
        Pickup {
            full_loads: loads as usize,
            remainder: (loads == 0.0 || rest > CAPACITY_TOLERANCE * supply).then_some(rest),
        }
    }
}
