//! Five to eight sources, where routes have real choices of order and of partition, against brute force over subsets.

use agrinet::metaheuristics::Control;
use agrinet::{Error, Kind, Method, Plan, Problem, Status};
use agrinet_testkit::{Draw, assert_close, config, optimum, optimum_by_subsets};
use proptest::prelude::*;

use crate::options;

/// Twelve problems of each size.
fn problems(kind: Kind) -> impl Iterator<Item = (u64, Problem, Option<f64>)> {
    (0..48).map(move |seed| {
        let problem = Draw::exactly(seed, 5 + seed as usize % 4, 3).problem(kind);
        let optimum = optimum_by_subsets(&problem);
        (seed, problem, optimum)
    })
}

fn tolerance(optimum: f64) -> f64 {
    1e-6 * (1.0 + optimum.abs())
}

/// With HiGHS, these sizes always end in a proof.
fn assert_proved(result: Result<Plan, Error>, optimum: Option<f64>, case: &str) {
    match (result, optimum) {
        (Ok(plan), Some(optimum)) => {
            assert!(
                (plan.objective() - optimum).abs() <= tolerance(optimum),
                "{case}: {} is not {optimum}",
                plan.objective()
            );
            assert_eq!(plan.status(), Status::Optimal, "{case}");
        }
        (Err(Error::Infeasible(_)), None) => {}
        (result, optimum) => {
            panic!("{case}: {:?}, but the optimum is {optimum:?}", result.map(|plan| plan.objective()))
        }
    }
}

/// The engine runs alone too, since a proof by HiGHS would hide a false bound or a weak search.
fn agrees_with_brute_force(kind: Kind) {
    let mut feasible = 0;
    let mut reached = 0;
    for (seed, problem, optimum) in problems(kind) {
        if cfg!(feature = "milp") {
            for method in [Method::Auto, Method::Milp] {
                assert_proved(agrinet::solve(&problem, &options(method)), optimum, &format!("{method}, seed {seed}"));
            }
        }
        let Some(optimum) = optimum else { continue };
        assert_eq!(problem.screen(), Ok(()), "seed {seed}");
        let control = Control::new().iterations(10_000);
        let mut engine = agrinet::solvers::Auto::new(&problem, &control);
        engine.search(&control);
        let found = engine.best().map_or(f64::INFINITY, Plan::objective);
        assert!(found >= optimum - tolerance(optimum), "seed {seed}: {found} is below {optimum}");
        assert!(engine.bound().is_none_or(|bound| bound <= optimum + tolerance(optimum)), "seed {seed}: a false bound");
        feasible += 1;
        reached += usize::from(found <= optimum + tolerance(optimum));
    }
    assert!(feasible >= 16, "only {feasible} problems have a plan");
    assert!(10 * reached >= 9 * feasible, "the engine reached {reached} of {feasible} optima");
}

#[test]
fn clustering() {
    agrees_with_brute_force(Kind::Clustering);
}

#[test]
fn location_routing() {
    agrees_with_brute_force(Kind::LocationRouting);
}

#[test]
fn storage_network() {
    agrees_with_brute_force(Kind::StorageNetwork);
}

#[test]
fn plant_siting() {
    agrees_with_brute_force(Kind::PlantSiting);
}

proptest! {
    #![proptest_config(config(400))]

    /// Brute force over subsets prices plans by itself, so it is held to the one that asks the checker.
    #[test]
    fn both_brute_forces_agree(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        match (optimum_by_subsets(&problem), optimum(&problem)) {
            (Some(by_subsets), Some(listed)) => assert_close(by_subsets, listed, 1.0),
            (by_subsets, listed) => prop_assert_eq!(by_subsets, listed),
        }
    }
}
