//! The serde form of a problem, which is that of a problem file.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::clustering::{Clustering, ClusteringBuilder};
use crate::location_routing::{LocationRouting, LocationRoutingBuilder};
use crate::plant_siting::{PlantSiting, PlantSitingBuilder};
use crate::storage_network::{StorageNetwork, StorageNetworkBuilder};
use crate::{Kind, Problem, Site, Source};

/// The version of the files that this release writes, and the newest that it reads.
pub const FORMAT: usize = 1;

#[derive(Serialize)]
struct Written<'a, Builder> {
    format: usize,
    problem: Kind,
    #[serde(flatten)]
    builder: &'a Builder,
}

#[derive(Deserialize)]
#[serde(expecting = "a problem")]
struct Read {
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    #[serde(rename = "format", deserialize_with = "known_format")]
    _format: (),
    // A builder may lack these two, but a file may not.
    sources: Vec<Source>,
    sites: Vec<Site>,
    #[serde(flatten)]
    builder: AnyBuilder,
}

/// Refuses another format as soon as it is met, which is before the keys of the builder are judged.
fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    match usize::deserialize(deserializer)? {
        FORMAT => Ok(()),
        other => Err(D::Error::custom(format_args!(
            "the problem has format {other}, but this release reads format {FORMAT}"
        ))),
    }
}

macro_rules! file_forms {
    ($($problem:ident($builder:ident, $spec:ident)),*) => {
        #[derive(Deserialize)]
        #[serde(tag = "problem", rename_all = "kebab-case")]
        enum AnyBuilder {
            $($problem(Box<$builder>),)*
        }

        impl Serialize for Problem {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    $(Self::$problem(problem) => problem.serialize(serializer),)*
                }
            }
        }

        impl<'de> Deserialize<'de> for Problem {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let Read { sources, sites, builder, .. } = Read::deserialize(deserializer)?;
                let built = match builder {
                    $(AnyBuilder::$problem(builder) => builder.sources(sources).sites(sites).build().map(Self::from),)*
                };
                built.map_err(D::Error::custom)
            }
        }

        $(
            impl Serialize for $problem {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    Written { format: FORMAT, problem: Kind::$problem, builder: &*self.$spec() }.serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for $problem {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    match Problem::deserialize(deserializer)? {
                        Problem::$problem(problem) => Ok(problem),
                        other => {
                            let why = format!("the problem is {}, not {}", other.kind(), Kind::$problem);
                            Err(D::Error::custom(why))
                        }
                    }
                }
            }
        )*
    };
}

file_forms!(
    Clustering(ClusteringBuilder, tabulated_spec),
    LocationRouting(LocationRoutingBuilder, tabulated_spec_with_fuel),
    StorageNetwork(StorageNetworkBuilder, tabulated_spec),
    PlantSiting(PlantSitingBuilder, tabulated_spec)
);
