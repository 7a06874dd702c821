//! Which places of a problem the engine's nodes stand for.

use std::sync::Arc;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::location_routing::{LocationRouting, Vehicle};
use agrinet_model::{Network, Place, Problem, ProblemView, Source};

use super::legs::{Legs, Measure};

/// The clients, the depots and any garages. With hired trucks a last node is *anywhere*, from which every leg is free.
#[derive(Clone)]
pub struct Nodes {
    pub(crate) problem: Problem,
    pub(crate) places: Arc<[Place]>,
    /// By source, its last node; empty where the clients are not sources.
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
        self.places.len() + usize::from(self.vehicles().iter().any(|vehicle| vehicle.hired))
    }

    pub(crate) fn anywhere(&self) -> usize {
        self.places.len()
    }

    fn location_routing(&self) -> Option<&LocationRouting> {
        match self.problem.view() {
            ProblemView::LocationRouting(problem) => Some(problem),
            ProblemView::Clustering(_) | ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => None,
        }
    }

    /// The types of truck; none in a problem with one fleet.
    pub(crate) fn vehicles(&self) -> &[Vehicle] {
        self.location_routing().map_or(&[], LocationRouting::vehicles)
    }

    /// Whether every type's table of costs holds plain distances, which its rate then multiplies.
    pub(crate) fn costs_are_distances(&self) -> bool {
        self.location_routing().is_some_and(|problem| problem.roads().is_none())
            && self.vehicles().iter().all(|vehicle| vehicle.cost_per_distance != Some(0.0))
    }

    /// The source that a node stands for, if it does.
    pub(crate) fn source(&self, node: usize) -> Option<&Source> {
        let Place::Source(source) = self.places.get(node)? else { return None };
        Some(&self.network().sources()[source.index()])
    }

    /// The node of the source with this index, if it is among these.
    pub(crate) fn of_source(&self, source: usize) -> Option<usize> {
        self.of_sources.get(source).copied().flatten().map(|node| node as usize)
    }

    /// A value between places as one between nodes.
    pub(crate) fn measure(&self, value: impl Fn(Place, Place) -> Option<f64> + Send + Sync + 'static) -> Measure {
        let places = self.places.clone();
        Arc::new(move |from, to| match (places.get(from), places.get(to)) {
            (Some(&from), Some(&to)) => value(from, to),
            (None, _) | (_, None) => Some(0.0),
        })
    }

    /// The travel times, with 0 for a missing road; `None` if interrupted.
    pub(crate) fn minutes(&self, interrupt: &Interrupt) -> Option<Legs> {
        let problem = self.problem.clone();
        let measure = self.measure(move |from, to| problem.network().minutes(from, to));
        Legs::new(self.len(), measure, 0.0, false, interrupt)
    }

    /// The distances, with 0 for a missing road, whose cost forbids it anyway; `None` if interrupted.
    pub(crate) fn distances(&self, interrupt: &Interrupt) -> Option<Legs> {
        let problem = self.problem.clone();
        let measure = self.measure(move |from, to| problem.network().distance(from, to));
        Legs::new(self.len(), measure, 0.0, self.network().is_geometric(), interrupt)
    }
}
