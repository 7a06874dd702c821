//! The methods, and the problems that each solves.

use std::fmt;
use std::str::FromStr;

use agrinet_metaheuristics::{BoxSelection, TrackUpdate};
use agrinet_model::Kind;
use agrinet_solvers::{location_routing, plant_siting, storage_network};

use crate::Error;
use crate::approach::{Approach, Exact, Heuristic};

macro_rules! methods {
    ($($variant:ident $name:literal for [$($kind:ident),*] $about:literal,)*) => {
        /// A way to solve a problem.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            /// Our own, for every problem: the tuned engines, with HiGHS for proofs and recombination where it is built in.
            #[default]
            Auto,
            $(#[doc = $about] $variant,)*
        }

        impl Method {
            /// Every method.
            pub const ALL: &[Self] = &[Self::Auto, $(Self::$variant),*];

            /// Its name on the command line and in plan files.
            pub const fn name(self) -> &'static str {
                match self {
                    Self::Auto => "auto",
                    $(Self::$variant => $name,)*
                }
            }

            /// Whether it is a method for this kind of problem.
            pub fn solves(self, kind: Kind) -> bool {
                match self {
                    Self::Auto => true,
                    $(Self::$variant => [$(Kind::$kind),*].contains(&kind),)*
                }
            }
        }
    };
}

methods! {
    Milp "milp" for [Clustering, LocationRouting, StorageNetwork, PlantSiting] "Our tightest exact model, for every problem.",
    MilpPublished "milp-published" for [LocationRouting, StorageNetwork] "The paper's exact model, corrected.",
    Cvrpc "cvrpc" for [Clustering] "Clusters by open paths, then toured (Phonin et al. 2017).",
    CvrpcRelaxed "cvrpc-relaxed" for [Clustering] "The same with subtours allowed; with a `radius`, the paper's radius model.",
    Scvrp "scvrp" for [Clustering] "Clusters by stars, then toured.",
    Vansas1 "vansas-1" for [LocationRouting] "VaNSAS with equations (12) and (14) (Theeraviriya et al. 2020).",
    Vansas2 "vansas-2" for [LocationRouting] "VaNSAS with equations (12) and (15).",
    Vansas3 "vansas-3" for [LocationRouting] "VaNSAS with equations (13) and (14).",
    Vansas4 "vansas-4" for [LocationRouting] "VaNSAS with equations (13) and (15).",
    Swap "swap" for [LocationRouting] "VaNSAS's swap heuristic by itself.",
    Alns "alns" for [LocationRouting] "VaNSAS's adaptive large neighbourhood search by itself.",
    Vns "vns" for [LocationRouting] "VaNSAS's variable neighbourhood search by itself.",
    WaterFlow "water-flow" for [StorageNetwork] "The parallel water flow algorithm (Tran et al. 2023).",
    Tabu "tabu" for [StorageNetwork] "The tabu search that it is compared with.",
    De "de" for [PlantSiting] "Differential evolution (Thongdee and Pitakaso 2015).",
    Modde "modde" for [PlantSiting] "Its modified form.",
    IlsSbm "ils-sbm" for [PlantSiting] "Iterated local search with single-bit mutation (Nanthasamroeng and Pitakaso 2010).",
    IlsSbmrw "ils-sbmrw" for [PlantSiting] "The same with a random walk.",
}

impl Method {
    /// Whether it is a model for HiGHS, and so needs the feature `milp`.
    pub fn is_exact(self) -> bool {
        match self.approach() {
            Approach::Exact(_) => true,
            Approach::Auto | Approach::Heuristic(_) => false,
        }
    }

    /// Whether it is a paper's heuristic, which has a stop rule of its own.
    pub fn is_published_heuristic(self) -> bool {
        match self.approach() {
            Approach::Heuristic(_) => true,
            Approach::Auto | Approach::Exact(_) => false,
        }
    }

    pub(crate) fn approach(self) -> Approach {
        let routing = |heuristic| Approach::Heuristic(Heuristic::Routing(heuristic));
        let storage = |heuristic| Approach::Heuristic(Heuristic::Storage(heuristic));
        let plants = |heuristic| Approach::Heuristic(Heuristic::Plants(heuristic));
        let vansas = |selection, update| routing(location_routing::Heuristic::Vansas(selection, update));
        match self {
            Self::Auto => Approach::Auto,
            Self::Milp => Approach::Exact(Exact::Tight),
            Self::MilpPublished => Approach::Exact(Exact::Published),
            Self::Cvrpc => Approach::Exact(Exact::Cvrpc),
            Self::CvrpcRelaxed => Approach::Exact(Exact::CvrpcRelaxed),
            Self::Scvrp => Approach::Exact(Exact::Scvrp),
            Self::Vansas1 => vansas(BoxSelection::WithBestCost, TrackUpdate::WithDifference),
            Self::Vansas2 => vansas(BoxSelection::WithBestCost, TrackUpdate::WithoutDifference),
            Self::Vansas3 => vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithDifference),
            Self::Vansas4 => vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithoutDifference),
            Self::Swap => routing(location_routing::Heuristic::Swap),
            Self::Alns => routing(location_routing::Heuristic::Alns),
            Self::Vns => routing(location_routing::Heuristic::Vns),
            Self::WaterFlow => storage(storage_network::Heuristic::WaterFlow),
            Self::Tabu => storage(storage_network::Heuristic::Tabu),
            Self::De => plants(plant_siting::Heuristic::De),
            Self::Modde => plants(plant_siting::Heuristic::Modde),
            Self::IlsSbm => plants(plant_siting::Heuristic::IlsSbm),
            Self::IlsSbmrw => plants(plant_siting::Heuristic::IlsSbmrw),
        }
    }

    pub(crate) fn takes_start(self) -> bool {
        match self {
            Self::Auto | Self::Milp | Self::MilpPublished => true,
            // These improve one solution.
            Self::Alns | Self::Vns | Self::Tabu | Self::IlsSbm | Self::IlsSbmrw => true,
            Self::Cvrpc | Self::CvrpcRelaxed | Self::Scvrp => false,
            Self::Vansas1 | Self::Vansas2 | Self::Vansas3 | Self::Vansas4 | Self::Swap => false,
            Self::WaterFlow | Self::De | Self::Modde => false,
        }
    }

    /// The published clustering models open every centre by definition.
    pub(crate) fn opens_every_site(self) -> bool {
        match self.approach() {
            Approach::Exact(Exact::Cvrpc | Exact::CvrpcRelaxed | Exact::Scvrp) => true,
            Approach::Exact(Exact::Tight | Exact::Published) | Approach::Auto | Approach::Heuristic(_) => false,
        }
    }

    pub(crate) fn require_built(self) -> Result<(), Error> {
        if self.is_exact() && !cfg!(feature = "milp") { Err(self.needs_highs()) } else { Ok(()) }
    }

    pub(crate) fn require_for(self, kind: Kind) -> Result<(), Error> {
        if self.solves(kind) { self.require_built() } else { Err(self.is_not_for(kind)) }
    }

    pub(crate) fn needs_highs(self) -> Error {
        Error::Unsupported(format!("the method `{self}` needs HiGHS, and this build is without the feature `milp`"))
    }

    pub(crate) fn is_not_for(self, kind: Kind) -> Error {
        Error::Unsupported(format!("`{self}` is no method for {kind}; it has {}", names(|method| method.solves(kind))))
    }
}

fn names(is_listed: impl Fn(Method) -> bool) -> String {
    Method::ALL.iter().filter(|&&method| is_listed(method)).map(|method| method.name()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|method| method.name() == name);
        found.ok_or_else(|| {
            Error::Unsupported(format!("unknown method \"{name}\"; the methods are {}", names(|_| true)))
        })
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::Feature::{SiteCapacity, Stars};
    use agrinet_model::Features;

    use super::*;

    #[test]
    fn every_heuristic_refuses_an_unlisted_feature_by_its_key() {
        for &method in Method::ALL {
            let Approach::Heuristic(heuristic) = method.approach() else { continue };
            assert_eq!(heuristic.require(method.name(), Features::of(&[SiteCapacity])), Ok(()));
            let refusal = heuristic.require(method.name(), Features::of(&[SiteCapacity, Stars])).unwrap_err();
            assert_eq!(refusal, Error::Unsupported(format!("the method `{method}` cannot model `transport`")));
        }
    }
}
