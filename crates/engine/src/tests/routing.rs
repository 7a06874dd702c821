//! Steps, crossings and districts, on problems with every option.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::clustering::Transport;
use agrinet_model::{Plan, Rule, check};
use agrinet_testkit::{Draw, assert_close, config};
use proptest::prelude::*;

use crate::context::Context;
use crate::genetic::offspring::{Member, offspring};
use crate::lower::routes::{decisions, of_location_routing, of_tours};
use crate::params::Params;
use crate::routing::anneal::Annealer;
use crate::routing::decomposition::{District, partition};
use crate::routing::encoding::Encoding;
use crate::routing::insertion::Insertion;
use crate::routing::instance::Instance;
use crate::routing::operators::depot_change::move_to;
use crate::routing::segment::RouteRules;
use crate::routing::segment::rules::Rules;
use crate::routing::solution;
use crate::routing::step::Stepper;
use crate::search::budget::Budget;
use crate::stages::construction::{Start, construct};

type Solution<'a> = solution::Solution<'a, RouteRules>;

struct Case {
    instance: Instance,
    rules: <RouteRules as Rules>::Data,
}

impl Case {
    fn new(instance: Option<Instance>) -> Self {
        let instance = instance.unwrap();
        Self { rules: RouteRules::prepare(&instance.nodes, &Interrupt::default()).unwrap(), instance }
    }

    fn location_routing(draw: Draw) -> Self {
        Self::new(of_location_routing(&draw.location_routing(), &Params::DEFAULT, &Interrupt::default()))
    }

    /// `None` for stars.
    fn tours(draw: Draw) -> Option<Self> {
        let problem = Some(draw.clustering()).filter(|problem| problem.transport() == Transport::Tour)?;
        Some(Self::new(of_tours(&problem, &Params::DEFAULT, &Interrupt::default())))
    }

    fn empty(&self) -> Solution<'_> {
        Solution::new(&self.instance, &self.rules)
    }

    /// A solution that passes the checker, if a short search finds one.
    fn solved(&self, stream: &mut Stream) -> Option<Solution<'_>> {
        let mut solution = self.empty();
        construct(&mut solution, Start::default(), &Interrupt::default(), Context::PLAIN, stream);
        anneal(&mut solution, stream);
        let is_plan = Plan::new(&self.instance.nodes.problem, decisions(&solution)).is_ok();
        (solution.totals.routes > 0 && solution.is_feasible() && is_plan).then_some(solution)
    }

    /// The size of the costs, beside which rounding is judged.
    fn size(&self) -> f64 {
        1e-3 * self.instance.forbidden
    }

    #[track_caller]
    fn assert_checked(&self, solution: &Solution<'_>) {
        let plan =
            Plan::new(&self.instance.nodes.problem, decisions(solution)).unwrap_or_else(|report| panic!("{report}"));
        assert_close(solution.cost(), plan.objective(), self.size());
    }
}

fn anneal(solution: &mut Solution<'_>, stream: &mut Stream) {
    let budget = &mut Budget::iterations(&Interrupt::default(), 300);
    Annealer::new::<RouteRules>(Context::PLAIN).run_around(solution, &[], Annealing::between(1.0, 0.1), budget, stream);
}

fn afresh<'a>(solution: &Solution<'a>) -> Solution<'a> {
    let mut fresh = solution.clone();
    fresh.rebuild(&solution.encoding());
    fresh
}

proptest! {
    #![proptest_config(config(160))]

    #[test]
    fn insertions_steps_and_changes_of_depots_keep_the_sums_right(seed: u64, is_clustering: bool) {
        let draw = Draw::new(seed, 14, 4);
        let case = if is_clustering { Case::tours(draw) } else { Some(Case::location_routing(draw)) };
        let Some(case) = case.filter(|case| !case.instance.clients.is_empty()) else { return Ok(()) };
        let instance = &case.instance;
        let stream = &mut Stream::new(seed);
        let mut solution = case.empty();
        solution.open_depot(0);
        for client in solution.unserved() {
            let before = solution.penalised();
            let insertion = Insertion::cheapest(&solution, client);
            insertion.make(&mut solution);
            assert_close(solution.penalised() - before, insertion.delta, case.size());
        }
        let mut stepper = Stepper::new(Context::PLAIN);
        for step in 0..200 {
            let before = solution.encoding();
            if step % 20 == 0 {
                let depots = 0..instance.depots.len();
                let sure = step / 20 % depots.len();
                move_to(&mut solution, &depots.filter(|&depot| depot == sure || stream.chance(0.5)).collect::<Vec<_>>());
            } else if !stepper.step(&mut solution, stream.below(instance.clients.len()), instance.scale, stream) {
                prop_assert_eq!(solution.encoding(), before);
            }
            let fresh = afresh(&solution);
            assert_close(solution.penalised(), fresh.penalised(), case.size());
            prop_assert_eq!(solution.is_feasible(), fresh.is_feasible());
            if solution.is_feasible() {
                // The walk closes required sites too.
                let report = check(&instance.nodes.problem, &decisions(&solution));
                prop_assert!(report.violations().iter().all(|violation| violation.rule == Rule::OpenSites), "{report}");
                assert_close(solution.cost(), report.objective(), case.size());
            }
        }
    }

    #[test]
    fn joining_segments_gives_the_totals_of_the_route_that_is_then_made(seed: u64) {
        let case = Case::location_routing(Draw::new(seed, 14, 3));
        let stream = &mut Stream::new(seed);
        let Some(mut solution) = case.solved(stream) else { return Ok(()) };
        let routes: Vec<usize> = solution.used_routes().collect();
        let newcomer = solution.routes[routes[0]].node(0);
        solution.remove_client(newcomer);
        let Some(route) = stream.pick(&solution.used_routes().collect::<Vec<_>>()) else { return Ok(()) };
        let mut clients: Vec<usize> = solution.routes[route].clients().collect();
        let start = stream.below(clients.len() + 1);
        let stops = start..start + stream.below(clients.len() - start + 1);
        let client = stream.chance(0.5).then_some(newcomer);
        let old = solution.routes[route].totals;
        let predicted = solution.delta(&[(old, solution.spliced(route, stops.clone(), client))]);

        clients.splice(stops, client);
        let measured = solution.delta(&[(old, solution.measure(old.depot, clients.iter().copied()))]);
        let before = solution.penalised();
        solution.set_route(route, old.depot, &clients);
        assert_close(solution.penalised() - before, predicted, case.size());
        assert_close(measured, predicted, case.size());
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_child_serves_everyone_and_costs_what_the_checker_says(seed: u64) {
        let case = Case::location_routing(Draw::new(seed, 30, 5));
        let stream = &mut Stream::new(seed);
        let [Some(parent), Some(donor)] = [(); 2].map(|()| case.solved(stream).map(Member::new)) else { return Ok(()) };
        for child in (0..10).filter_map(|_| offspring(&parent, &donor, &Interrupt::default(), Context::PLAIN, stream)) {
            prop_assert_eq!(child.member.solution.unserved(), [0; 0]);
            if child.member.solution.is_feasible() {
                case.assert_checked(&child.member.solution);
            }
        }
    }

    #[test]
    fn districts_that_keep_their_limits_add_up_to_a_plan(seed: u64) {
        let case = Case::location_routing(Draw::new(seed, 60, 6));
        let stream = &mut Stream::new(seed);
        let Some(mut whole) = case.solved(stream) else { return Ok(()) };
        let Some(groups) = partition(&whole, 2, stream) else { return Ok(()) };
        let mut routes = Vec::new();
        let mut expected = whole.cost();
        for group in &groups {
            let district = District::new(&whole, group, &Interrupt::default()).unwrap();
            let mut own = district.solution();
            prop_assert!(own.is_feasible());
            expected -= own.cost();
            anneal(&mut own, stream);
            expected += own.cost();
            routes.extend(district.in_whole(&own));
        }
        whole.rebuild(&Encoding { open: whole.open.clone(), days: routes });
        assert_close(whole.cost(), expected, case.size());
        case.assert_checked(&whole);
    }
}
