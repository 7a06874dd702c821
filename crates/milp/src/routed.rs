//! The problems whose routes run from sites to sources, which the models with a variable for each route serve.

use agrinet_model::clustering::Clustering;
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{
    Decisions, Features, Fleet, Network, Place, Problem, ProblemView, SiteId, SourceId, TransportView,
};

use crate::location_routing::{direct_cost, full_loads, list_direct_trips};

#[derive(Clone, Copy)]
pub(crate) enum Routed<'a> {
    Tours(&'a Clustering),
    Trucks(&'a LocationRouting),
}

impl<'a> Routed<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Option<Self> {
        match problem.view() {
            ProblemView::Clustering(problem) => match problem.transport().view() {
                TransportView::Tour => Some(Self::Tours(problem)),
                TransportView::Star => None,
            },
            ProblemView::LocationRouting(problem) => Some(Self::Trucks(problem)),
            ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => None,
        }
    }

    pub(crate) fn network(self) -> &'a Network {
        match self {
            Self::Tours(problem) => problem.network(),
            Self::Trucks(problem) => problem.network(),
        }
    }

    pub(crate) fn fleet(self) -> &'a Fleet {
        match self {
            Self::Tours(problem) => problem.fleet(),
            Self::Trucks(problem) => problem.fleet(),
        }
    }

    pub(crate) fn features(self) -> Features {
        match self {
            Self::Tours(problem) => problem.features(),
            Self::Trucks(problem) => problem.features(),
        }
    }

    /// `None` if there is no road.
    pub(crate) fn leg_cost(self, from: Place, to: Place) -> Option<f64> {
        match self {
            Self::Tours(problem) => Some(problem.network().distance(from, to)? * problem.fleet().cost_per_distance),
            Self::Trucks(problem) => problem.leg_cost(from, to),
        }
    }

    /// What it costs beside any route that a site serves a source; `None` if it may not.
    pub(crate) fn serving_cost(self, source: SourceId, site: SiteId) -> Option<f64> {
        match self {
            Self::Tours(problem) => problem.may_join(source, site).then_some(0.0),
            Self::Trucks(problem) => direct_cost(problem, source, site),
        }
    }

    pub(crate) fn full_loads(self, source: SourceId, site: SiteId) -> usize {
        match self {
            Self::Tours(_) => 0,
            Self::Trucks(problem) => full_loads(problem, source, site),
        }
    }

    /// What a route from this site would load at a source; `None` if it would not call there.
    pub(crate) fn pickup(self, source: SourceId, site: SiteId) -> Option<f64> {
        match self {
            Self::Tours(problem) => Some(problem.network().supply(source)),
            Self::Trucks(problem) => {
                problem.pickup(source).remainder.filter(|_| problem.network().host(site) != Some(source))
            }
        }
    }

    pub(crate) fn most_trips(self, site: SiteId) -> Option<usize> {
        match self {
            Self::Tours(_) => Some(1),
            Self::Trucks(problem) => problem.network().sites()[site.index()].max_routes,
        }
    }

    /// Adds the direct trips that follow from the assignments.
    pub(crate) fn list_direct_trips(self, decisions: &mut Decisions) {
        match self {
            Self::Tours(_) => {}
            Self::Trucks(problem) => list_direct_trips(problem, decisions),
        }
    }
}
