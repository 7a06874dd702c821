//! The limit on a route's length: its distance, and the `service` of its sources.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Feature, Problem};

use super::rules::{Leg, Segment};
use crate::routing::legs::Legs;
use crate::routing::nodes::Nodes;
use crate::search::penalties::{excess, lenient};

/// The least excess, as a share of the limit: a fiftieth of a stop on a route of ten.
const LEAST_EXCESS: f64 = 0.002;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Length(f64);

pub struct MaxLength {
    /// By type of truck.
    limits: Vec<f64>,
    least_excess: f64,
    distances: Legs,
    /// By node.
    services: Vec<f64>,
}

impl Segment for Length {
    type Rule = MaxLength;

    const NAME: &str = "the length of a trip (`max_route_length`)";

    fn applies(problem: &Problem) -> bool {
        problem.features().contains(Feature::MaxRouteLength) || problem.features().contains(Feature::VehicleRouteLength)
    }

    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<MaxLength> {
        let limits: Vec<f64> = match nodes.vehicles() {
            [] => vec![lenient(nodes.problem.fleet().and_then(|fleet| fleet.max_route_length))],
            vehicles => vehicles.iter().map(|vehicle| lenient(vehicle.max_route_length)).collect(),
        };
        Some(MaxLength {
            least_excess: LEAST_EXCESS * limits.iter().copied().fold(f64::INFINITY, f64::min),
            limits,
            distances: nodes.distances(interrupt)?,
            services: (0..nodes.len()).map(|node| nodes.source(node).map_or(0.0, |source| source.service)).collect(),
        })
    }

    #[inline]
    fn stop(rule: &MaxLength, node: usize) -> Self {
        Self(rule.services[node])
    }

    #[inline]
    fn join(self, leg: Leg, next: Self, rule: &MaxLength) -> Self {
        Self(self.0 + rule.distances.get(leg.from, leg.to) + next.0)
    }

    #[inline]
    fn excess(self, vehicle: usize, rule: &MaxLength) -> f64 {
        excess(self.0, rule.limits[vehicle], rule.least_excess)
    }

    #[inline]
    fn least_excess(rule: &MaxLength) -> f64 {
        rule.least_excess
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::location_routing::LocationRouting;
    use agrinet_model::{Fleet, Position, Site, Source};

    use super::*;

    /// Farms 0 and 1 and the yard, node 2, on a triangle with sides of 3, 4 and 5. Each call counts as 1.
    fn rule(limit: f64) -> MaxLength {
        let farm = |id, x, y| Source::new(id, 1.0).with_position(Position::xy(x, y)).with_service(1.0);
        let problem: Problem = LocationRouting::builder()
            .sources([farm("a", 3.0, 0.0), farm("b", 3.0, 4.0)])
            .sites([Site::new("yard").with_position(Position::xy(0.0, 0.0))])
            .fleet(Fleet::new().with_max_route_length(limit))
            .build()
            .unwrap()
            .into();
        assert!(Length::applies(&problem));
        Length::prepare(&Nodes::new(&problem, problem.network().places().collect()), &Interrupt::default()).unwrap()
    }

    /// The round of both farms, joined from the front and from the back.
    fn round(rule: &MaxLength) -> [Length; 2] {
        let join = |first: Length, from, to, next| first.join(Leg { from, to, cost: 0.0, vehicle: 0 }, next, rule);
        let [start, a, b, end] =
            [Length::start(rule, 0), Length::stop(rule, 0), Length::stop(rule, 1), Length::stop(rule, 2)];
        [join(join(join(start, 2, 0, a), 0, 1, b), 1, 2, end), join(start, 2, 0, join(a, 0, 1, join(b, 1, 2, end)))]
    }

    #[test]
    fn a_route_is_as_long_as_its_legs_and_calls_however_it_is_joined() {
        assert_eq!(round(&rule(20.0)), [Length(14.0); 2]);
    }

    #[test]
    fn a_route_may_reach_the_limit_and_pays_for_what_is_beyond() {
        let excess = |limit| round(&rule(limit))[0].excess(0, &rule(limit));
        assert_eq!(excess(14.0), 0.0);
        assert!((excess(10.0) - 4.02).abs() < 1e-6);
    }
}
