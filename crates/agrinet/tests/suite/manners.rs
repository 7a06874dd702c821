//! What every method owes its caller, whatever the problem.

use agrinet::{
    Cancel, Error, Kind, Method, Options, Problem, clustering, location_routing, plant_siting, storage_network,
};
use agrinet_testkit::{Draw, config, optimum};
use proptest::prelude::*;

use crate::{methods, options};

fn medium_problems() -> Vec<Problem> {
    vec![
        clustering::Generator::new(40, 8).generate(1).unwrap().into(),
        clustering::Generator::new(80, 12)
            .transport(clustering::Transport::Star)
            .capacity_ratio(1.05)
            .generate(1)
            .unwrap()
            .into(),
        location_routing::Generator::new(30).generate(1).unwrap().into(),
        storage_network::Generator::new(80, 24).generate(1).unwrap().into(),
        plant_siting::Generator::new(120, 14, 3).economies_of_scale(true).generate(1).unwrap().into(),
    ]
}

#[test]
fn the_same_seed_and_iterations_give_the_same_plan() {
    for problem in medium_problems() {
        for method in methods(&problem).filter(|method| !method.is_exact()) {
            let iterations = if method == Method::Auto { 8_000 } else { 4 };
            let on = |threads| {
                agrinet::solve(&problem, &Options::new().method(method).iterations(iterations).seed(5).threads(threads))
                    .map(|plan| plan.decisions().clone())
            };
            assert_eq!(on(2), on(if method == Method::Auto { 2 } else { 1 }), "{method} on {}", problem.kind());
        }
    }
}

#[test]
fn a_cancel_returns_the_best_plan_so_far() {
    for problem in medium_problems() {
        for method in methods(&problem).filter(|method| !method.is_exact()) {
            let cancel = Cancel::new();
            let switch = cancel.clone();
            // With no limit at all, only the cancel can end it.
            let endless =
                Options::new().method(method).iterations(u64::MAX).cancel(cancel).observer(move |_| switch.cancel());
            let result = agrinet::solve(&problem, &endless);
            assert!(
                result.is_ok() || (result == Err(Error::NotFound) && method.is_published_heuristic()),
                "{method} on {}: {result:?}",
                problem.kind()
            );
        }
    }
}

#[test]
fn a_method_for_another_problem_is_refused_with_the_right_ones() {
    let error = agrinet::solve(&medium_problems()[3], &options(Method::De)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`de` is no method for storage-network; it has auto, milp, milp-published, water-flow, tabu"
    );
    assert!(agrinet::pareto(&medium_problems()[3], &Options::new()).unwrap_err().is_bad_input());
}

/// One source and one site of every kind, with these keys beside them.
fn minimal(kind: Kind, sources: &str, site: &str, keys: &str) -> Problem {
    let own = match kind {
        Kind::StorageNetwork => r#""facilities": [{"id": "f", "x": 0, "y": 0}],"#,
        Kind::PlantSiting => r#""markets": [{"id": "m", "x": 0, "y": 0}], "inbound": {"cost": 1},"#,
        _ => "",
    };
    agrinet::io::from_str(&format!(r#"{{"format": 1, "problem": "{kind}", {own} {keys} "sources": [{sources}], "sites": [{{"id": "c", "x": 0, "y": 0, "opening_cost": 7 {site}}}]}}"#)).unwrap()
}

#[test]
fn degenerate_problems_get_the_right_plan_from_every_method() {
    let sources = [
        "",
        r#"{"id": "a", "x": 3, "y": 4, "supply": 0}"#,
        r#"{"id": "a", "x": 3, "y": 4, "supply": 2}"#,
        r#"{"id": "a", "x": 0, "y": 0, "supply": 1}, {"id": "b", "x": 0, "y": 0, "supply": 1}"#,
    ];
    for problem in Kind::ALL.iter().flat_map(|&kind| sources.map(|sources| minimal(kind, sources, "", ""))) {
        for method in methods(&problem) {
            // The paper's clustering models open every centre, needed or not.
            let opens_all = matches!(method, Method::Cvrpc | Method::CvrpcRelaxed | Method::Scvrp)
                && problem.network().sources().is_empty();
            let plan = agrinet::solve(&problem, &options(method))
                .unwrap_or_else(|why| panic!("{method} on {problem:?}: {why}"));
            assert_eq!(
                Some(plan.objective()),
                if opens_all { Some(7.0) } else { optimum(&problem) },
                "{method} on {problem:?}"
            );
        }
    }
}

#[test]
fn a_problem_without_a_plan_says_why_and_what_would_mend_it() {
    let (one, two) = (
        r#"{"id": "a", "x": 3, "y": 4, "supply": 6}"#,
        r#"{"id": "a", "x": 3, "y": 4, "supply": 6}, {"id": "b", "x": 6, "y": 8, "supply": 6}"#,
    );
    let no_road = r#""distance": {"tables": [{"from": ["a"], "to": ["c"], "values": [[null]]}]},"#;
    let mut cases = vec![
        (minimal(Kind::Clustering, two, "", r#""radius": 4,"#), "the least radius that reaches every source is 10,"),
        (minimal(Kind::StorageNetwork, one, "", r#""radius": 4,"#), "beyond the radius of 4"),
        (
            minimal(Kind::LocationRouting, two, "", r#""fleet": {"capacity": 7, "routes": {"max": 1}},"#),
            "takes at least 2 routes",
        ),
        (
            minimal(Kind::LocationRouting, two, r#", "max_routes": 1"#, r#""fleet": {"capacity": 7},"#),
            "`max_routes` allow 1",
        ),
        (minimal(Kind::LocationRouting, one, "", r#""fleet": {"max_route_length": 9},"#), "at least 10 long"),
        (minimal(Kind::StorageNetwork, one, "", r#""fleet": {"capacity": 5},"#), "at most what one route carries"),
    ];
    for &kind in Kind::ALL {
        cases.push((
            minimal(kind, two, r#", "capacity": 10"#, ""),
            "the supply is 12, but the capacity of all sites is 10; 2 more is needed",
        ));
        cases.push((minimal(kind, one, "", no_road), "source \"a\" is cut off"));
    }
    for (problem, reason) in cases {
        for method in methods(&problem) {
            assert!(
                matches!(agrinet::solve(&problem, &options(method)), Err(Error::Infeasible(why)) if why.contains(reason)),
                "{reason}: {:?}",
                problem.screen()
            );
        }
    }
}

proptest! {
    #![proptest_config(config(150))]

    /// A published heuristic may miss the optimum, or a plan, but it may not panic or claim what is not so.
    #[test]
    fn published_heuristics_stay_honest_in_any_units(seed: u64, kind in prop::sample::select(&Kind::ALL[1..]), amount in -1..=1, distance in -1..=1) {
        let problem = Draw::new(seed, 4, 3).in_units(1e12f64.powi(amount), 1e12f64.powi(distance)).problem(kind);
        let optimum = optimum(&problem);
        for method in methods(&problem).filter(|method| method.is_published_heuristic()) {
            match agrinet::solve(&problem, &options(method).iterations(3)) {
                Ok(plan) => prop_assert!(optimum.is_some_and(|optimum| plan.objective() >= optimum - 1e-9 * optimum.abs()) && plan.bound().is_none()),
                Err(error) => prop_assert!(error == Error::NotFound || (optimum.is_none() && matches!(error, Error::Infeasible(_)))),
            }
        }
    }
}
