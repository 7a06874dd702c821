//! The limit on the stops of a trip.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Feature, Problem};

use super::rules::{Leg, Segment};
use crate::routing::nodes::Nodes;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stops(usize);

pub(crate) struct MaxStops {
    /// By type of truck.
    limits: Vec<usize>,
    /// The nodes before this one are clients.
    clients: usize,
}

impl Segment for Stops {
    type Rule = MaxStops;

    const NAME: &str = "the stops of a trip (`max_stops`)";

    fn applies(problem: &Problem) -> bool {
        problem.features().contains(Feature::MaxStops)
    }

    fn prepare(nodes: &Nodes, _: &Interrupt) -> Option<MaxStops> {
        Some(MaxStops {
            limits: nodes.vehicles().iter().map(|vehicle| vehicle.max_stops.unwrap_or(usize::MAX)).collect(),
            clients: (0..nodes.len()).take_while(|&node| nodes.source(node).is_some()).count(),
        })
    }

    #[inline]
    fn stop(rule: &MaxStops, node: usize) -> Self {
        Self(usize::from(node < rule.clients))
    }

    #[inline]
    fn join(self, _: Leg, next: Self, _: &MaxStops) -> Self {
        Self(self.0 + next.0)
    }

    #[inline]
    fn excess(self, vehicle: usize, rule: &MaxStops) -> f64 {
        self.0.saturating_sub(rule.limits[vehicle]) as f64
    }

    fn least_excess(_: &MaxStops) -> f64 {
        0.02
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sources_count_against_the_types_own_limit_and_the_site_does_not() {
        let rule = &MaxStops { limits: vec![1, 3], clients: 3 };
        let add = |trip: Stops, node| trip.join(Leg::stay(node, 0), Stops::stop(rule, node), rule);
        let trip = (0..3).fold(Stops::default(), add).unload(Leg::stay(3, 0), rule);
        assert_eq!([trip.excess(0, rule), trip.excess(1, rule)], [2.0, 0.0]);
    }
}
