//! Seasons, against a separate program's optima and against brute force.

use agrinet::engine::Auto;
use agrinet::metaheuristics::Control;
use agrinet::{Decisions, Kind, Method, Place, Plan, Problem, Season, Status};
use agrinet_testkit::{
    Draw, assert_close, config, in_random_seasons, in_seasons, optimum, optimum_over_seasons, repository_file,
};
use proptest::prelude::*;
use serde_json::Value;

use crate::{read, solve};

/// Each reference problem with its optimum.
fn references() -> Vec<(Problem, f64)> {
    let path = repository_file("testkit/reference/seasons-answers.json");
    let answers: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let reference =
        |name: String| (read(&format!("testkit/reference/{name}.json")), answers[&name]["optimum"].as_f64().unwrap());
    (1..=8).map(|number| reference(format!("seasons-{number}"))).collect()
}

/// The engine without HiGHS.
pub(crate) fn search(problem: &Problem, start: Option<Decisions>, iterations: u64) -> Auto {
    let control = Control::new().iterations(iterations);
    let mut auto = Auto::new(problem, &control);
    if let Some(start) = start {
        auto.start_from(start);
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| auto.search(&control));
    auto
}

/// Every family of random problems.
const FAMILIES: std::ops::Range<usize> = 0..7;

fn draw(family: usize, seed: u64) -> Problem {
    let draw = Draw::new(seed, 4, 3);
    match family {
        4 => draw.weighted_stars().into(),
        5 => draw.repeated_routes().into(),
        6 => Draw::new(seed, 3, 2).vehicles().into(),
        kind => draw.problem(Kind::ALL[kind]),
    }
}

#[test]
fn auto_and_milp_reach_every_reference_optimum() {
    for (problem, optimum) in references() {
        for method in crate::methods(&problem).filter(|method| matches!(method, Method::Auto | Method::Milp)) {
            let plan = solve(&problem, method);
            assert_close(plan.objective(), optimum, 10.0);
            assert!(plan.status() == Status::Optimal || !cfg!(feature = "milp"), "{}", problem.network().name());
        }
    }
}

#[test]
fn the_engine_alone_reaches_every_reference_optimum() {
    for (problem, optimum) in references() {
        let auto = search(&problem, None, 10_000);
        assert_close(auto.best().unwrap().objective(), optimum, 10.0);
        assert_eq!(auto.bound().map(|bound| bound <= optimum + 1e-5), Some(true));
    }
}

#[test]
fn brute_force_finds_the_reference_optima_of_stars() {
    for (problem, optimum) in references().into_iter().filter(|(problem, _)| problem.kind() == Kind::Clustering) {
        assert_close(optimum_over_seasons(&problem).unwrap(), optimum, 10.0);
    }
}

proptest! {
    #![proptest_config(config(140))]

    #[test]
    fn a_season_has_the_distances_of_the_whole(seed: u64, family in FAMILIES) {
        let problem = in_random_seasons(&draw(family, seed), seed);
        for season in problem.seasons() {
            let own = season.problem().network();
            let whole = |place| if let Place::Source(source) = place { season.whole_source(source).into() } else { place };
            for (from, to) in own.places().flat_map(|from| own.places().map(move |to| (from, to))) {
                prop_assert_eq!(own.distance(from, to), problem.network().distance(whole(from), whole(to)));
            }
        }
    }

    /// With one season the plain engine does the work, and with two alike the joint one.
    #[test]
    fn seasons_that_are_all_alike_and_weigh_one_give_the_plain_optimum(seed: u64, family in FAMILIES, count in 1..=2) {
        let plain = draw(family, seed);
        // A source without supply is visited in a plain problem, and absent from a season.
        if plain.network().sources().iter().any(|source| source.supply == 0.0) {
            return Ok(());
        }
        let seasons: Vec<Season> = (0..count).map(|id| Season::new(id.to_string())).collect();
        let problem = in_seasons(&plain, &seasons, |_| 1.0);
        let optimum = optimum(&plain);
        for method in crate::methods(&problem).filter(|method| matches!(method, Method::Auto | Method::Milp)) {
            let found = agrinet::solve(&problem, &crate::options(method).iterations(5_000)).map(|plan| plan.objective());
            prop_assert_eq!(found.is_ok(), optimum.is_some(), "{}: {:?}", method, found);
            if let (Ok(found), Some(optimum)) = (found, optimum) {
                assert_close(found, optimum, 1.0 + optimum.abs());
            }
        }
    }

    #[test]
    fn the_engines_bound_and_plan_enclose_the_optimum(seed: u64, family in FAMILIES) {
        let problem = in_random_seasons(&draw(family, seed), seed);
        let optimum = optimum_over_seasons(&problem);
        prop_assert!(problem.screen().is_ok() || optimum.is_none());
        let auto = search(&problem, None, 10_000);
        prop_assert_eq!(auto.best().is_some(), optimum.is_some());
        if let (Some(plan), Some(optimum)) = (auto.best().map(Plan::objective), optimum) {
            let slack = 1e-6 * (1.0 + optimum.abs());
            prop_assert!(auto.bound().is_none_or(|bound| bound <= optimum + slack), "{:?} > {}", auto.bound(), optimum);
            prop_assert!(optimum - slack <= plan && plan <= optimum + 0.02 * optimum.abs() + slack, "{} for {}", plan, optimum);
        }
    }

    #[cfg(feature = "milp")]
    #[test]
    fn the_joint_model_agrees_with_brute_force(seed: u64, family in FAMILIES) {
        let problem = in_random_seasons(&draw(family, seed), seed);
        match (agrinet::solve(&problem, &crate::options(Method::Milp)), optimum_over_seasons(&problem)) {
            (Ok(plan), Some(optimum)) => {
                assert_close(plan.objective(), optimum, 1.0 + optimum.abs());
                prop_assert!(plan.status() == Status::Optimal || optimum.abs() < 1e-6, "{:?} below {}", plan.bound(), optimum);
            }
            (Err(agrinet::Error::Infeasible(_)), None) => {}
            (found, optimum) => panic!("{:?}, but the optimum is {optimum:?}", found.map(|plan| plan.objective())),
        }
    }
}

#[cfg(feature = "milp")]
proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn divided_supplies_keep_the_bound_and_cost_no_more_than_whole_ones(seed: u64) {
        let whole = Draw::new(seed, 4, 3).storage_network();
        let Some(optimum) = optimum_over_seasons(&in_random_seasons(&whole.clone().into(), seed)) else { return Ok(()) };
        let divided = in_random_seasons(&whole.to_builder().split(true).build().unwrap().into(), seed);
        let exact = solve(&divided, Method::Milp);
        prop_assert!(exact.status() == Status::Optimal && exact.objective() <= optimum + 1e-6);
        let auto = search(&divided, None, 3_000);
        prop_assert!(auto.bound().unwrap() <= exact.objective() + 1e-6);
        prop_assert!(auto.best().unwrap().objective() >= exact.objective() - 1e-4);
    }

    #[test]
    fn no_claim_is_false_beside_huge_numbers(
        seed: u64,
        kind in prop::sample::select(Kind::ALL),
        outliers in prop::sample::select(agrinet_testkit::Outliers::EACH),
        digits in 5..25,
    ) {
        let plain = Draw::new(seed, 3, 3).with_outliers(outliers, 10f64.powi(digits)).problem(kind);
        let problem = in_seasons(&plain, &[Season::new("lean"), Season::new("full").with_weight(2.0)], |season| [0.5, 1.0][season]);
        let Some(optimum) = optimum_over_seasons(&problem) else { return Ok(()) };
        let exact = agrinet::solve(&problem, &crate::options(Method::Milp));
        prop_assert!(!matches!(exact, Err(agrinet::Error::Infeasible(_))));
        for bound in exact.ok().and_then(|plan| plan.bound()).into_iter().chain(search(&problem, None, 2_000).bound()) {
            prop_assert!(bound <= optimum + 1e-6 * (1.0 + optimum.abs()), "{} above {}", bound, optimum);
        }
    }
}
