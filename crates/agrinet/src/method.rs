//! The methods, and the problems that each solves.

use std::fmt;
use std::str::FromStr;

use agrinet_model::Kind;

use crate::Error;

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
        matches!(self, Self::Milp | Self::MilpPublished | Self::Cvrpc | Self::CvrpcRelaxed | Self::Scvrp)
    }

    /// Whether it is a paper's heuristic, which has a stop rule of its own.
    pub fn is_published_heuristic(self) -> bool {
        self != Self::Auto && !self.is_exact()
    }

    pub(crate) fn takes_start(self) -> bool {
        let improves_one_solution = matches!(self, Self::Alns | Self::Vns | Self::Tabu | Self::IlsSbm | Self::IlsSbmrw);
        improves_one_solution || matches!(self, Self::Auto | Self::Milp | Self::MilpPublished)
    }

    pub(crate) fn require_built(self) -> Result<(), Error> {
        if self.is_exact() && !cfg!(feature = "milp") {
            return Err(Error::Unsupported(format!(
                "the method `{self}` needs HiGHS, and this build is without the feature `milp`"
            )));
        }
        Ok(())
    }

    pub(crate) fn require_for(self, kind: Kind) -> Result<(), Error> {
        if !self.solves(kind) {
            return Err(Error::Unsupported(format!(
                "`{self}` is no method for {kind}; it has {}",
                names(|method| method.solves(kind))
            )));
        }
        self.require_built()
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
