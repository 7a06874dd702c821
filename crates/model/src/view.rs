//! Twins of the enums that can grow, which our other crates match without a `_` arm. A new kind of problem or transport
//! is then a compile error wherever it needs a decision. They are no part of the API.

use crate::clustering::{Clustering, Transport};
use crate::location_routing::LocationRouting;
use crate::plant_siting::PlantSiting;
use crate::storage_network::StorageNetwork;
use crate::{Kind, Problem};

/// A [`Problem`] that can be matched exhaustively.
#[derive(Clone, Copy, Debug)]
pub enum ProblemView<'a> {
    /// See [`Problem::Clustering`].
    Clustering(&'a Clustering),
    /// See [`Problem::LocationRouting`].
    LocationRouting(&'a LocationRouting),
    /// See [`Problem::StorageNetwork`].
    StorageNetwork(&'a StorageNetwork),
    /// See [`Problem::PlantSiting`].
    PlantSiting(&'a PlantSiting),
}

impl Problem {
    /// The problem, to be matched exhaustively.
    #[doc(hidden)]
    pub fn view(&self) -> ProblemView<'_> {
        match self {
            Self::Clustering(problem) => ProblemView::Clustering(problem),
            Self::LocationRouting(problem) => ProblemView::LocationRouting(problem),
            Self::StorageNetwork(problem) => ProblemView::StorageNetwork(problem),
            Self::PlantSiting(problem) => ProblemView::PlantSiting(problem),
        }
    }
}

/// A [`Kind`] that can be matched exhaustively.
#[derive(Clone, Copy, Debug)]
pub enum KindView {
    /// See [`Kind::Clustering`].
    Clustering,
    /// See [`Kind::LocationRouting`].
    LocationRouting,
    /// See [`Kind::StorageNetwork`].
    StorageNetwork,
    /// See [`Kind::PlantSiting`].
    PlantSiting,
}

impl Kind {
    /// The kind, to be matched exhaustively.
    #[doc(hidden)]
    pub const fn view(self) -> KindView {
        match self {
            Self::Clustering => KindView::Clustering,
            Self::LocationRouting => KindView::LocationRouting,
            Self::StorageNetwork => KindView::StorageNetwork,
            Self::PlantSiting => KindView::PlantSiting,
        }
    }
}

/// A [`Transport`] that can be matched exhaustively.
#[derive(Clone, Copy, Debug)]
pub enum TransportView {
    /// See [`Transport::Tour`].
    Tour,
    /// See [`Transport::Star`].
    Star,
}

impl Transport {
    /// The transport, to be matched exhaustively.
    #[doc(hidden)]
    pub const fn view(self) -> TransportView {
        match self {
            Self::Tour => TransportView::Tour,
            Self::Star => TransportView::Star,
        }
    }
}
