//! A rule that the engine has never heard of, added as the contributors' guide says: one segment, and its name in a list.

use agrinet_metaheuristics::{Control, Interrupt, Stream};
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, Fleet, Plan, Position, Problem, Site, Source};
use agrinet_testkit::{assert_close, config, every_plan};
use proptest::prelude::*;

use crate::context::Context;
use crate::lower::engine::{Engine, Scope, Task};
use crate::lower::routes::of_location_routing;
use crate::lower::site_routing::SiteRouting;
use crate::params::Params;
use crate::routing::nodes::Nodes;
use crate::routing::segment::RouteRules;
use crate::routing::segment::rules::{Leg, Segment};
use crate::search::budget::Budget;

/// No organic farm may follow a conventional one, which would taint its produce. The even sources are organic.
#[derive(Clone, Copy, Debug, Default)]
struct OrganicFirst {
    organic: f64,
    conventional: f64,
    /// The pairs that are in the wrong order.
    tainted: f64,
}

impl Segment for OrganicFirst {
    type Rule = Nodes;

    const NAME: &str = "clean trucks";

    fn applies(_: &Problem) -> bool {
        true
    }

    fn prepare(nodes: &Nodes, _: &Interrupt) -> Option<Nodes> {
        Some(nodes.clone())
    }

    fn stop(nodes: &Nodes, node: usize) -> Self {
        let is_farm = nodes.source(node).is_some();
        let is_even = nodes.places[node].index().is_multiple_of(2);
        Self { organic: f64::from(is_farm && is_even), conventional: f64::from(is_farm && !is_even), tainted: 0.0 }
    }

    fn join(self, _: Leg, next: Self, _: &Nodes) -> Self {
        Self {
            organic: self.organic + next.organic,
            conventional: self.conventional + next.conventional,
            tainted: self.tainted + next.tainted + self.conventional * next.organic,
        }
    }

    fn excess(self, _: usize, _: &Nodes) -> f64 {
        self.tainted
    }

    fn least_excess(_: &Nodes) -> f64 {
        0.02
    }
}

fn keeps_the_rule(decisions: &Decisions) -> bool {
    decisions.routes.iter().all(|route| route.stops.is_sorted_by_key(|stop| stop.index() % 2))
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn a_new_segment_is_kept_beside_the_others_at_the_least_cost(seed: u64) {
        let stream = &mut Stream::new(seed);
        let mut position = || Position::xy(10.0 * stream.unit(), 10.0 * stream.unit());
        let routing = LocationRouting::builder()
            .sources(["a", "b", "c", "d"].map(|id| Source::new(id, 1.0).with_position(position())))
            .sites(["x", "y"].map(|id| Site::new(id).with_position(position()).with_opening_cost(3.0)))
            .fleet(Fleet::new().with_capacity(4.0).with_max_route_length(29.0))
            .build()
            .unwrap();
        let problem = Problem::from(routing.clone());
        let allowed = every_plan(&problem).into_iter().filter(|plan| keeps_the_rule(plan.decisions()));
        let optimum = allowed.map(|plan| plan.objective()).fold(f64::INFINITY, f64::min);

        let interrupt = &Interrupt::default();
        let instance = of_location_routing(&routing, &Params::DEFAULT, interrupt).unwrap();
        let mut engine = SiteRouting::<(OrganicFirst, RouteRules)>::new(instance, interrupt).unwrap();
        let budget = Budget::new(&Control::new().iterations(5_000), 1e9);
        let found = engine.search(Task { start: None, scope: Scope::Full, budget, context: Context::PLAIN, stream });
        prop_assert!(keeps_the_rule(&found.decisions));
        assert_close(Plan::new(&problem, found.decisions).unwrap().objective(), optimum, 1.0);
    }
}
