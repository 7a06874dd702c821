//! Stopping at a proved gap.

use std::time::Duration;

use agrinet::clustering::{self, Transport};
use agrinet::metaheuristics::{Clock, Control};
use agrinet::{Cancel, Error, Method, Options, Problem, StopReason, location_routing, plant_siting, storage_network};

/// Far more than any of these tests could wait for.
fn endless() -> Options {
    Options::new().threads(2).iterations(2_000_000)
}

#[test]
fn every_kind_of_problem_stops_within_a_gap_that_can_be_proved() {
    let problems: [Problem; 4] = [
        location_routing::Generator::new(30).generate(1).unwrap().into(),
        clustering::Generator::new(200, 12).capacity_ratio(1.5).transport(Transport::Star).generate(1).unwrap().into(),
        storage_network::Generator::new(150, 30).generate(1).unwrap().into(),
        plant_siting::Generator::new(200, 12, 4).generate(1).unwrap().into(),
    ];
    for problem in problems {
        let cancel = Cancel::new();
        let solved = agrinet::solve_in_detail(&problem, &endless().gap(0.15).cancel(cancel.clone())).unwrap();
        assert!(solved.plan.gap().is_some_and(|gap| gap <= 0.15), "{}: {:?}", problem.kind(), solved.plan.gap());
        assert!(matches!(solved.reason, StopReason::WithinGap | StopReason::Proved), "{}", solved.reason);
        assert!(!cancel.is_cancelled(), "the caller's switch is not ours to throw");
    }
}

#[test]
fn a_wide_gap_ends_the_search_sooner() {
    let district = location_routing::Generator::new(90).open_sites(3).generate(1).unwrap();
    let problem: Problem = district.to_builder().edit_sites(|sites| sites.truncate(3)).build().unwrap().into();
    let steps = |options: Options| {
        let solved = agrinet::solve_in_detail(&problem, &options.iterations(200_000)).unwrap();
        solved.statistics.operators.iter().map(|operator| operator.uses()).max().unwrap_or(0)
    };
    assert!(4 * steps(endless().gap(0.5)) < steps(endless()));
}

#[test]
fn a_gap_that_is_not_reached_leaves_the_usual_reason() {
    let problem: Problem = location_routing::Generator::new(60).generate(1).unwrap().into();
    let solved = agrinet::solve_in_detail(&problem, &endless().iterations(2_000).gap(0.001)).unwrap();
    assert_eq!(solved.reason, StopReason::Iterations);
}

#[test]
fn a_gap_is_refused_where_it_could_never_end_the_search() {
    let problem: Problem = location_routing::Generator::new(8).generate(1).unwrap().into();
    let refusal = |options: Options| match agrinet::solve(&problem, &options) {
        Err(Error::Unsupported(why)) => why,
        other => panic!("{other:?}"),
    };
    assert!(refusal(endless().method(Method::Alns).gap(0.1)).contains("`alns` does not have"));
    assert!(refusal(endless().gap(-0.1)).contains("from 0 up"));
    assert!(refusal(endless().gap(f64::NAN)).contains("from 0 up"));
}

#[test]
fn the_bound_on_routes_stops_within_a_round_of_pricing() {
    let problem: Problem = location_routing::Generator::new(40).generate(1).unwrap().into();
    let mut auto = agrinet::engine::Auto::new(&problem, &Control::new());
    auto.search(&Control::new().iterations(100));
    // Each look at this clock takes a hundredth of the limit, and one turn prices 40 sites eight times.
    auto.raise_bound(
        &Control::new().clock(Clock::ticking(Duration::from_millis(10))).time_limit(Duration::from_secs(1)),
    );
    let hasty = auto.bound().unwrap();
    auto.raise_bound(&Control::new().iterations(300_000));
    assert!(hasty < 0.5 * auto.bound().unwrap(), "{hasty} took a whole turn");
}
