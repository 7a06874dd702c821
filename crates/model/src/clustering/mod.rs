//! Group sources around centres, after Phonin, Likasiri and Dankrakul (2017).

mod co2;
mod generator;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use co2::{Co2Account, Co2Factors};
pub use generator::{Distribution, Generator};

use crate::fault::{Faults, Owner};
use crate::quantity::{fits, is_default};
use crate::{Feature, Features, Fleet, Invalid, Kind, Network, SiteId, SourceId};

/// How supply reaches a centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Transport {
    /// Each centre collects from its sources on one closed tour.
    #[default]
    Tour,
    /// Each source delivers, at the distance source → centre whatever its supply. With opening costs this is
    /// single-source capacitated facility location.
    Star,
}

/// Each source joins one open centre, within the centre's capacity, at the least cost of opening and transport.
#[derive(Clone, Debug)]
pub struct Clustering {
    spec: Arc<ClusteringBuilder>,
    network: Arc<Network>,
}

problem_builder! {
    /// Builds a [`Clustering`].
    ClusteringBuilder for Clustering {
        transport: Transport,
        #[serde(skip_serializing_if = "Option::is_none")]
        radius: Option<f64>,
        #[serde(skip_serializing_if = "is_default")]
        fleet: Fleet,
        #[serde(skip_serializing_if = "Option::is_none")]
        co2: Option<Co2Factors>,
    }
}

impl ClusteringBuilder {
    setters!(transport: transport(Transport), radius: radius(f64) as Some, fleet: fleet(Fleet), co2: co2(Co2Factors) as Some);

    /// Validates the data.
    ///
    /// # Errors
    /// Every fault found, up to a cap.
    pub fn build(self) -> Result<Clustering, Invalid> {
        let mut faults = Faults::default();
        let network = Network::new(self.parts(), &mut faults)?;
        let (fleet, owner) = (&self.fleet, Owner::Object("fleet"));
        fleet.validate(Kind::Clustering, &mut faults);
        self.co2.iter().for_each(|factors| factors.validate(&mut faults));
        faults.non_negative(Owner::Root, "radius", self.radius);
        faults.unused(owner, "capacity", fleet.capacity.is_some(), "clustering; location-routing has truck capacities");
        match self.transport {
            Transport::Tour => {}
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
        Ok(Clustering { spec: Arc::new(self), network: Arc::new(network) })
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
            open_sites,
            distance,
            time,
            matrices,
            transport,
            radius,
            fleet,
            co2: _,
        } = &*self.spec;
        let of_transport = match transport {
            Transport::Tour => Features::default(),
            Transport::Star => Features::of(&[Feature::Stars]),
        };
        Features::shared(sources, sites, *open_sites, distance, time, matrices)
            .union(of_transport)
            .union(fleet.features())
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
        &self.spec.fleet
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
