//! Any of the four problems.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::clustering::{Clustering, Transport};
use crate::location_routing::{LocationRouting, Vehicle};
use crate::plant_siting::PlantSiting;
use crate::storage_network::StorageNetwork;
use crate::{Features, Fleet, Network, Obstacles};

/// Which of the four problems something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// See [`Clustering`].
    Clustering,
    /// See [`LocationRouting`].
    LocationRouting,
    /// See [`StorageNetwork`].
    StorageNetwork,
    /// See [`PlantSiting`].
    PlantSiting,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Clustering, Self::LocationRouting, Self::StorageNetwork, Self::PlantSiting];

    /// The name in files, such as `location-routing`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Clustering => "clustering",
            Self::LocationRouting => "location-routing",
            Self::StorageNetwork => "storage-network",
            Self::PlantSiting => "plant-siting",
        }
    }

    /// The [roles](crate::Place::role) of a route's depot and of its stops.
    #[doc(hidden)]
    pub const fn route_roles(self) -> (&'static str, &'static str) {
        match self {
            // Plant siting has no routes, and the checker refuses any.
            Self::Clustering | Self::LocationRouting | Self::PlantSiting => ("site", "source"),
            Self::StorageNetwork => ("facility", "site"),
        }
    }

    /// Whether the objective is a sum of money, and not one that weighs other things too.
    #[doc(hidden)]
    pub const fn minimises_money(self) -> bool {
        match self {
            Self::Clustering | Self::LocationRouting | Self::StorageNetwork => true,
            Self::PlantSiting => false,
        }
    }

    /// The kind with this name in files.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A validated problem of any kind. Clones share their data.
///
/// Its serde form is a problem file with every list inline, in a self-describing format such as JSON. Deserialising
/// validates it as a builder does.
///
/// ```
/// use agrinet_model::{Kind, Problem};
///
/// let text = r#"{"format": 1, "problem": "clustering", "sites": [{"id": "co-op", "at": "farm"}],
///                "sources": [{"id": "farm", "x": 3, "y": 4, "supply": 2}]}"#;
/// let problem: Problem = serde_json::from_str(text)?;
/// assert_eq!(problem.kind(), Kind::Clustering);
/// assert_eq!(serde_json::from_value::<Problem>(serde_json::to_value(&problem)?)?, problem);
/// assert!(serde_json::from_str::<Problem>(&text.replace("2}", "-2}")).is_err());
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Problem {
    /// Group sources around centres.
    Clustering(Clustering),
    /// Open sites and send trucks from them.
    LocationRouting(LocationRouting),
    /// Open storages and collect from them.
    StorageNetwork(StorageNetwork),
    /// Open plants between sources and markets.
    PlantSiting(PlantSiting),
}

impl Problem {
    /// Which problem this is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Clustering(_) => Kind::Clustering,
            Self::LocationRouting(_) => Kind::LocationRouting,
            Self::StorageNetwork(_) => Kind::StorageNetwork,
            Self::PlantSiting(_) => Kind::PlantSiting,
        }
    }

    /// The places and the distances between them.
    pub fn network(&self) -> &Network {
        match self {
            Self::Clustering(problem) => problem.network(),
            Self::LocationRouting(problem) => problem.network(),
            Self::StorageNetwork(problem) => problem.network(),
            Self::PlantSiting(problem) => problem.network(),
        }
    }

    /// The optional rules and costs that it uses.
    pub fn features(&self) -> Features {
        match self {
            Self::Clustering(problem) => problem.features(),
            Self::LocationRouting(problem) => problem.features(),
            Self::StorageNetwork(problem) => problem.features(),
            Self::PlantSiting(problem) => problem.features(),
        }
    }

    /// The types of truck. Only location-routing can have any, and they then take the place of its fleet.
    pub fn vehicles(&self) -> &[Vehicle] {
        match self {
            Self::LocationRouting(problem) => problem.vehicles(),
            Self::Clustering(_) | Self::StorageNetwork(_) | Self::PlantSiting(_) => &[],
        }
    }

    /// The trucks; plant siting has none. Beside [`vehicles`](Self::vehicles) it is the default fleet.
    pub fn fleet(&self) -> Option<&Fleet> {
        match self {
            Self::Clustering(problem) => Some(problem.fleet()),
            Self::LocationRouting(problem) => Some(problem.fleet()),
            Self::StorageNetwork(problem) => Some(problem.fleet()),
            Self::PlantSiting(_) => None,
        }
    }

    /// Whether the routes of one `fleet` call at its sources. It serves our solvers, and is no part of the API.
    #[doc(hidden)]
    pub fn has_fleet_at_sources(&self) -> bool {
        match self {
            Self::Clustering(problem) => match problem.transport() {
                Transport::Tour => true,
                Transport::Star => false,
            },
            Self::LocationRouting(problem) => problem.vehicles().is_empty(),
            Self::StorageNetwork(_) | Self::PlantSiting(_) => false,
        }
    }

    /// The problem without the tables' roads of at least this length. It serves our engines, and is no part of the API.
    #[doc(hidden)]
    pub fn without_roads_from(&self, length: f64) -> Option<Self> {
        rebuild!(self, |builder| builder.without_roads_from(length)).ok()
    }

    /// Runs quick tests that can prove that no plan exists. Passing them does not prove that one does.
    ///
    /// # Errors
    /// Each reason found, with its numbers and what would mend it.
    pub fn screen(&self) -> Result<(), Obstacles> {
        crate::obstacles::screen(self)
    }
}
