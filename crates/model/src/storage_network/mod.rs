//! Open storages that farmers deliver to and trucks collect from, after Tran, Nguyen, Le and Phung (2023).

mod generator;

use std::sync::Arc;

pub use generator::Generator;

use crate::fault::{Faults, Owner};
use crate::network::Parts;
use crate::quantity::{fits, is_default};
use crate::seasons::CutTables;
use crate::{Facility, Feature, Features, Figure, Fleet, Invalid, Kind, Network, SiteId, SourceId};

/// With `fleet.repeat`, the most truckloads that all the supply may make. Beyond it, the tolerance on a load would come
/// near a whole truck.
const MAX_TRUCKLOADS: f64 = 1e6;

/// Farmers deliver to open storages; trucks from one chosen facility call at every open storage, each on exactly one
/// route. The cost is that of opening, delivery and routing.
#[derive(Clone, Debug)]
pub struct StorageNetwork {
    spec: Arc<StorageNetworkBuilder>,
    network: Arc<Network>,
}

problem_builder! {
    /// Builds a [`StorageNetwork`].
    StorageNetworkBuilder for StorageNetwork {
        facilities: Vec<Facility>,
        #[serde(skip_serializing_if = "Option::is_none")]
        delivery_cost: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        radius: Option<f64>,
        #[serde(skip_serializing_if = "is_default")]
        split: bool,
        #[serde(skip_serializing_if = "is_default")]
        fleet: Fleet,
    }
}

impl CutTables for StorageNetworkBuilder {}

impl StorageNetworkBuilder {
    appenders!(facilities: facilities(Facility));
    setters! {
        delivery_cost: delivery_cost(f64) as Some,
        radius: radius(f64) as Some,
        split: split(bool),
        fleet: fleet(Fleet),
    }

    /// Edits the facilities, for what-if work. To forbid one, raise its opening cost: a table may still name it.
    #[must_use]
    pub fn edit_facilities(mut self, edit: impl FnOnce(&mut Vec<Facility>)) -> Self {
        edit(&mut self.facilities);
        self
    }

    /// Keeps only the facility with this id, and drops the others from the tables.
    #[must_use]
    pub fn only_facility(mut self, id: &str) -> Self {
        let dropped: Vec<Facility> = self.facilities.extract_if(.., |facility| facility.id != id).collect();
        let is_kept = |label: &String| dropped.iter().all(|facility| facility.id != *label);
        for table in self.distance.tables.iter_mut().chain(&mut self.time.tables) {
            let mut rows = table.from.iter();
            table.values.retain(|_| rows.next().is_none_or(is_kept));
            for row in &mut table.values {
                let mut columns = table.to.iter();
                row.retain(|_| columns.next().is_none_or(is_kept));
            }
            table.from.retain(is_kept);
            table.to.retain(is_kept);
        }
        self
    }

    /// Validates the data.
    ///
    /// # Errors
    /// Every fault found, up to a cap.
    pub fn build(self) -> Result<StorageNetwork, Invalid> {
        let mut faults = Faults::default();
        let network = Network::new(Parts { facilities: &self.facilities, ..self.parts() }, &mut faults)?;
        self.fleet.validate(Kind::StorageNetwork, &mut faults);
        self.parts().limit_legs(self.sites.len() + self.facilities.len(), &mut faults);
        faults.non_negative(Owner::Root, "delivery_cost", self.delivery_cost);
        faults.non_negative(Owner::Root, "radius", self.radius);
        if self.facilities.is_empty() {
            faults.add(Owner::Root, "facilities", "the trucks need at least one facility");
        }
        if self.fleet.repeat && self.fleet.rounds != 1 {
            let why = "`repeat` drives each route as often as its load needs, so it excludes `rounds`; remove one";
            faults.add(Owner::Object("fleet"), "rounds", why);
        }
        faults.finish()?;
        self.limit_truckloads(network.total_supply(), &mut faults);
        network.require_distances(network.source_ids(), network.site_ids(), &mut faults);
        network.require_distances(network.site_ids(), network.site_ids(), &mut faults);
        network.require_distances(network.facility_ids(), network.site_ids(), &mut faults);
        faults.finish()?;
        let network = self.with_harvests(network)?;
        Ok(StorageNetwork { spec: Arc::new(self), network: Arc::new(network) })
    }

    fn limit_truckloads(&self, supply: f64, faults: &mut Faults) {
        if let Some(capacity) = self.fleet.capacity
            && self.fleet.repeat
            && supply > MAX_TRUCKLOADS * capacity
        {
            let [supply, capacity, most] = [supply, capacity, MAX_TRUCKLOADS].map(Figure);
            let why = format_args!(
                "a supply of {supply} is more than {most} truckloads of {capacity}; are both in one unit?"
            );
            faults.add(Owner::Object("fleet"), "capacity", why);
        }
    }
}

impl StorageNetwork {
    /// The optional rules and costs that it uses.
    pub fn features(&self) -> Features {
        let StorageNetworkBuilder {
            name: _,
            units: _,
            sources,
            sites,
            seasons,
            open_sites,
            distance,
            time,
            matrices,
            facilities,
            delivery_cost,
            radius,
            split,
            fleet,
        } = &*self.spec;
        let shared = Features::shared(sources, sites, seasons, *open_sites, distance, time, matrices);
        facilities
            .iter()
            .map(Facility::features)
            .fold(shared, Features::union)
            .union(fleet.features())
            .with(Feature::DeliveryCost, delivery_cost.is_some_and(|cost| cost != 1.0))
            .with(Feature::Radius, radius.is_some())
            .with(Feature::Split, *split)
    }

    /// The trucks.
    pub fn fleet(&self) -> &Fleet {
        &self.spec.fleet
    }

    /// The cost of delivering one unit over one unit of distance; 1 by default.
    pub fn delivery_cost(&self) -> f64 {
        self.spec.delivery_cost.unwrap_or(1.0)
    }

    /// The cap on the distance source → storage.
    pub fn radius(&self) -> Option<f64> {
        self.spec.radius
    }

    /// Whether a source may divide its supply among storages.
    pub fn split(&self) -> bool {
        self.spec.split
    }

    /// What a route may carry over all its rounds; infinite without a truck capacity, and with `fleet.repeat`.
    pub fn route_capacity(&self) -> f64 {
        let fleet = self.fleet();
        fleet.capacity.filter(|_| !fleet.repeat).map_or(f64::INFINITY, |capacity| capacity * fleet.rounds as f64)
    }

    /// The cost of delivering a source's whole supply; `None` if no road or the radius forbids it.
    #[inline]
    pub fn delivery(&self, source: SourceId, site: SiteId) -> Option<f64> {
        let distance = self.network.distance(source, site)?;
        let is_near = self.radius().is_none_or(|radius| fits(distance, radius));
        is_near.then(|| self.delivery_cost() * self.network.supply(source) * distance)
    }
}
