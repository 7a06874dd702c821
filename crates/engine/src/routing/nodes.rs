//! Which places of a problem the engine's nodes stand for.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Network, Place, Problem, Source};

use super::legs::{Legs, Measure};

/// The clients and then the depots.
#[derive(Clone)]
pub struct Nodes {
    pub(crate) problem: Problem,
    pub(crate) places: Arc<[Place]>,
    /// By source, its node; empty where the clients are not sources.
    of_sources: Vec<Option<u32>>,
}

impl Nodes {
    pub(crate) fn new(problem: &Problem, places: Arc<[Place]>) -> Self {
        let mut of_sources = Vec::new();
        for (place, node) in places.iter().zip(0..) {
            if let Place::Source(source) = place {
                of_sources.resize(problem.network().sources().len(), None);
                of_sources[source.index()] = Some(node);
            }
        }
        Self { problem: problem.clone(), places, of_sources }
    }

    pub(crate) fn network(&self) -> &Network {
        self.problem.network()
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    /// The source that a node stands for, if it does.
    pub(crate) fn source(&self, node: usize) -> Option<&Source> {
        let Place::Source(source) = self.places[node] else { return None };
        Some(&self.network().sources()[source.index()])
    }

    /// The node of the source with this index, if it is among these.
    pub(crate) fn of_source(&self, source: usize) -> Option<usize> {
        self.of_sources.get(source).copied().flatten().map(|node| node as usize)
    }

    /// A value between places as one between nodes.
    pub(crate) fn measure(&self, value: impl Fn(Place, Place) -> Option<f64> + Send + Sync + 'static) -> Measure {
        let places = self.places.clone();
        Arc::new(move |from, to| value(places[from], places[to]))
    }

    /// The distances, with 0 for a missing road, whose cost forbids it anyway; `None` if interrupted.
    pub(crate) fn distances(&self, interrupt: &Interrupt) -> Option<Legs> {
        let problem = self.problem.clone();
        let measure = self.measure(move |from, to| problem.network().distance(from, to));
        Legs::new(self.len(), measure, 0.0, self.network().is_geometric(), interrupt)
    }
}
