//! Group sources around centres, after Phonin, Likasiri and Dankrakul (2017).

mod co2;
mod generator;
mod stated_fleet;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use co2::{Co2Account, Co2Factors};
pub use generator::{Distribution, Generator};

use self::stated_fleet::StatedFleet;
use crate::fault::{Faults, Owner};
use crate::quantity::{fits, is_default};
use crate::seasons::CutTables;
use crate::{Feature, Features, Fleet, Invalid, Kind, Network, SiteId, SourceId};

/// How supply reaches a centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Transport {
    /// Each centre collects from its sources on one closed tour.
    #[default]
    Tour,
    /// Each source delivers. It pays for the distance source → centre, and with a `delivery_cost` for its supply over
    /// that distance. With opening costs this is single-source capacitated facility location.
    Star,
}

/// Each source joins one open centre, within the centre's capacity, at the least cost of opening and transport.
#[derive(Clone, Debug)]
pub struct Clustering {
    spec: Arc<ClusteringBuilder>,
    network: Arc<Network>,
    fleet: Fleet,
}

problem_builder! {
    /// Builds a [`Clustering`].
    ClusteringBuilder for Clustering {
        transport: Transport,
        #[serde(skip_serializing_if = "Option::is_none")]
        delivery_cost: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        radius: Option<f64>,
        #[serde(skip_serializing_if = "is_default")]
        fleet: StatedFleet,
        #[serde(skip_serializing_if = "Option::is_none")]
        co2: Option<Co2Factors>,
    }
}

impl CutTables for ClusteringBuilder {}

impl ClusteringBuilder {
    setters!(transport: transport(Transport), radius: radius(f64) as Some, co2: co2(Co2Factors) as Some);
    setters!(fleet: fleet(Fleet) as StatedFleet::new);

    /// Sets `delivery_cost`: what a star pays for one unit of supply over one unit of distance. Distance by itself is then
    /// free, unless a [`fleet`](Self::fleet) is set too, whose `cost_per_distance` is paid on top.
    #[must_use]
    pub fn delivery_cost(mut self, delivery_cost: f64) -> Self {
        self.delivery_cost = Some(delivery_cost);
        self
    }

    /// The default of `fleet.cost_per_distance`.
    fn usual_rate(&self) -> f64 {
        if self.delivery_cost.is_some() { 0.0 } else { 1.0 }
    }

    fn refuse_keys_of_stars(&self, faults: &mut Faults) {
        let context = "tour transport; it needs `transport = \"star\"`";
        faults.unused(Owner::Root, "delivery_cost", self.delivery_cost.is_some(), context);
        // One change mends every source, so only the first is named.
        if let Some(index) = self.sources.iter().position(|source| source.skip_cost.is_some()) {
            let owner = Owner::Item { list: "sources", index, id: &self.sources[index].id };
            faults.unused(owner, "skip_cost", true, context);
        }
    }

    /// Validates the data.
    ///
    /// # Errors
    /// Every fault found, up to a cap.
    pub fn build(mut self) -> Result<Clustering, Invalid> {
        let mut faults = Faults::default();
        let network = Network::new(self.parts(), &mut faults)?;
        let (fleet, owner) = (self.fleet.resolve(self.usual_rate()), Owner::Object("fleet"));
        fleet.validate(Kind::Clustering, &mut faults);
        self.co2.iter().for_each(|factors| factors.validate(&mut faults));
        faults.non_negative(Owner::Root, "radius", self.radius);
        faults.non_negative(Owner::Root, "delivery_cost", self.delivery_cost);
        faults.unused(owner, "capacity", fleet.capacity.is_some(), "clustering; location-routing has truck capacities");
        match self.transport {
            Transport::Tour => {
                self.refuse_keys_of_stars(&mut faults);
                self.parts().limit_legs(self.sources.len() + self.sites.len(), &mut faults);
            }
            Transport::Star => {
                faults.unused(owner, "route_cost", fleet.route_cost != 0.0, "star transport");
                faults.unused(owner, "max_route_length", fleet.max_route_length.is_some(), "star transport");
                faults.unused(owner, "routes", !is_default(&fleet.routes), "star transport");
            }
        }
        faults.finish()?;
        network.require_distances(network.source_ids(), network.site_ids(), &mut faults);
        match self.transport {
            Transport::Tour => network.require_distances(network.source_ids(), network.source_ids(), &mut faults),
            Transport::Star => {}
        }
        faults.finish()?;
        // Stating the plain default makes no other problem, and no other file.
        if self.delivery_cost.is_none() && fleet.cost_per_distance == 1.0 {
            self.fleet.cost_per_distance = None;
        }
        let network = self.with_harvests(network)?;
        Ok(Clustering { spec: Arc::new(self), network: Arc::new(network), fleet })
    }
}

impl Clustering {
    /// The optional rules and costs that it uses.
    pub fn features(&self) -> Features {
        // The CO2 account is drawn up from a finished plan.
        let ClusteringBuilder {
            name: _,
            units: _,
            sources,
            sites,
            seasons,
            open_sites,
            distance,
            time,
            matrices,
            transport,
            delivery_cost,
            radius,
            fleet: _,
            co2: _,
        } = &*self.spec;
        let of_transport = match transport {
            Transport::Tour => Features::default(),
            Transport::Star => Features::of(&[Feature::Stars]),
        };
        let shared = Features::shared(sources, sites, seasons, *open_sites, distance, time, matrices);
        shared
            .union(of_transport)
            .union(self.fleet.features())
            .difference(Features::of(&[Feature::SkipCost, Feature::CostPerDistance]))
            .with(Feature::StarSkipCost, shared.contains(Feature::SkipCost))
            .with(Feature::CostPerDistance, self.fleet.cost_per_distance != self.spec.usual_rate())
            .with(Feature::StarDeliveryCost, delivery_cost.is_some())
            .with(Feature::Radius, radius.is_some())
    }

    /// How supply reaches a centre.
    pub fn transport(&self) -> Transport {
        self.spec.transport
    }

    /// The cap on the distance source → centre.
    pub fn radius(&self) -> Option<f64> {
        self.spec.radius
    }

    /// The costs and limits of the tours; for stars, only the cost per distance.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// What a star pays for one unit of supply over one unit of distance; 0 by default.
    pub fn delivery_cost(&self) -> f64 {
        self.spec.delivery_cost.unwrap_or(0.0)
    }

    /// What a star pays for a source's delivery; `None` if no road or the radius forbids it.
    #[inline]
    pub fn delivery(&self, source: SourceId, site: SiteId) -> Option<f64> {
        let distance = self.network.distance(source, site)?;
        let is_near = self.radius().is_none_or(|radius| fits(distance, radius));
        is_near.then(|| distance * (self.fleet.cost_per_distance + self.delivery_cost() * self.network.supply(source)))
    }

    /// Whether the radius, and for stars the roads, let `source` join `site`.
    pub fn may_join(&self, source: SourceId, site: SiteId) -> bool {
        let needs_direct_road = match self.transport() {
            Transport::Tour => self.radius().is_some(),
            Transport::Star => true,
        };
        if !needs_direct_road {
            return true;
        }
        self.network
            .distance(source, site)
            .is_some_and(|distance| self.radius().is_none_or(|radius| fits(distance, radius)))
    }
}
