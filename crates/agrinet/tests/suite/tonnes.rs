//! Stars by the tonne and repeated routes, against a separate program's optima and against brute force.

use agrinet::clustering::{Clustering, ClusteringBuilder, Co2Factors, Transport};
use agrinet::model::Rule;
use agrinet::storage_network::{StorageNetwork, StorageNetworkBuilder};
use agrinet::{Error, Facility, Fleet, Limits, Method, Plan, Position, Problem, Site, Source, SourceId, Status};
use agrinet_testkit::{assert_close, optimum_by_subsets, repository_file};
use serde_json::Value;

use crate::{options, read, solve};

/// Each reference problem with its optimum, and a plan file that reaches it.
fn references() -> Vec<(Problem, f64, String)> {
    let mut references = Vec::new();
    for (family, count) in [("stars", 4), ("repeat", 3)] {
        let path = repository_file(&format!("testkit/reference/{family}-answers.json"));
        let answers: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        for name in (1..=count).map(|number| format!("{family}-{number}")) {
            let problem = read(&format!("testkit/reference/{name}.json"));
            references.push((problem, answers[&name]["optimum"].as_f64().unwrap(), answers[&name]["plan"].to_string()));
        }
    }
    references
}

#[test]
fn every_reference_plan_checks_at_its_optimum_and_survives_its_file() {
    for (problem, optimum, text) in references() {
        let plan = Plan::new(&problem, agrinet::io::plan_from_str(&text, &problem).unwrap().decisions).unwrap();
        assert_close(plan.objective(), optimum, 10.0);
        let again = agrinet::io::plan_from_str(&agrinet::io::plan_to_json(&problem, &plan), &problem).unwrap();
        assert_eq!(Plan::new(&problem, again.decisions).unwrap().report(), plan.report());
        assert_eq!(problem.screen(), Ok(()));
    }
}

#[test]
fn brute_force_finds_every_reference_optimum() {
    for (problem, optimum, _) in references() {
        let may_skip = problem.network().sources().iter().any(|source| source.skip_cost.is_some());
        let found = if may_skip { agrinet_testkit::optimum(&problem) } else { optimum_by_subsets(&problem) };
        assert_close(found.unwrap(), optimum, 10.0);
    }
}

#[test]
fn auto_and_milp_reach_every_reference_optimum() {
    for (problem, optimum, _) in references() {
        for method in crate::methods(&problem).filter(|method| matches!(method, Method::Auto | Method::Milp)) {
            let plan = solve(&problem, method);
            assert_close(plan.objective(), optimum, 10.0);
            assert!(plan.status() == Status::Optimal || !cfg!(feature = "milp"), "{}", problem.network().name());
        }
    }
}

#[test]
fn the_engine_alone_reaches_every_reference_optimum_and_resumes_from_it() {
    use agrinet::metaheuristics::Control;
    for (problem, optimum, text) in references() {
        let control = Control::new().iterations(20_000);
        let mut auto = agrinet_engine::Auto::new(&problem, &control);
        auto.search(&control);
        assert_close(auto.best().unwrap().objective(), optimum, 10.0);
        assert!(auto.bound().unwrap() <= optimum + 1e-5);

        // A start that lacks a source is no plan, so only the engine's reading of it can give the optimum back.
        let mut start = agrinet::io::plan_from_str(&text, &problem).unwrap().decisions;
        start.assignments.pop();
        let mut auto = agrinet_engine::Auto::new(&problem, &control);
        auto.start_from(start);
        auto.search(&Control::new().iterations(0));
        assert_close(auto.best().unwrap().objective(), optimum, 10.0);
    }
}

/// Farms of 1, 1 and 10 at 0, 2 and 10 along a line, each a candidate.
fn row() -> ClusteringBuilder {
    let farms = [("a", 0.0, 1.0), ("b", 2.0, 1.0), ("c", 10.0, 10.0)];
    Clustering::builder()
        .transport(Transport::Star)
        .sources(farms.map(|(id, x, supply)| Source::new(id, supply).with_position(Position::xy(x, 0.0))))
        .sites(farms.map(|(id, ..)| Site::new(id).with_at(id)))
}

fn best(builder: ClusteringBuilder) -> Plan {
    solve(&builder.build().unwrap().into(), Method::Auto)
}

#[test]
fn the_recipes_state_the_median_and_covering_problems() {
    let one_site = || row().open_sites(Limits::at_most(1));
    assert_eq!(best(one_site()).objective(), 10.0);
    assert_eq!(best(one_site().delivery_cost(1.0)).objective(), 18.0);
    assert_eq!(best(one_site().delivery_cost(1.0).fleet(Fleet::new())).objective(), 36.0);

    let counted = row().edit_sites(|sites| sites.iter_mut().for_each(|site| site.opening_cost = 1.0));
    assert_eq!(best(counted.delivery_cost(0.0).radius(3.0)).objective(), 2.0);

    let optional =
        one_site().edit_sources(|farms| farms.iter_mut().for_each(|farm| farm.skip_cost = Some(farm.supply)));
    let problem = optional.delivery_cost(0.0).radius(3.0).co2(Co2Factors::default()).build().unwrap();
    let covering = solve(&problem.clone().into(), Method::Auto);
    assert_eq!(covering.costs().get("skipped"), Some(2.0));
    assert_eq!(covering.decisions().skipped, [SourceId::new(0), SourceId::new(1)]);
    assert_eq!(problem.co2_account(&covering), Some(Co2Factors::default().account(10.0, 0.0)));
}

#[test]
fn a_star_skips_only_the_sources_that_have_a_cost_for_it() {
    let problem: Problem = row().build().unwrap().into();
    let mut decisions = solve(&problem, Method::Auto).decisions().clone();
    decisions.skipped.push(decisions.assignments.remove(0).source);
    let report = agrinet::check(&problem, &decisions);
    assert_eq!(report.violations().iter().map(|violation| violation.rule).collect::<Vec<_>>(), [Rule::Assignment]);
    assert!(report.to_string().contains("has no `skip_cost`"), "{report}");
}

/// Farms of these supplies beside one storage, which is 5 from the facility.
fn storage(supplies: &[f64], fleet: Fleet) -> StorageNetworkBuilder {
    let here = Position::xy(3.0, 4.0);
    StorageNetwork::builder()
        .sources(
            supplies.iter().zip(1..).map(|(&supply, id)| Source::new(format!("farm {id}"), supply).with_position(here)),
        )
        .sites([Site::new("barn").with_position(here).with_required(true)])
        .facilities([Facility::new("mill").with_position(Position::xy(0.0, 0.0))])
        .fleet(fleet)
}

#[test]
fn a_route_is_driven_as_often_as_its_load_needs_and_counts_as_one() {
    let fleet = Fleet::new().with_capacity(0.1).with_route_cost(2.0).with_routes(Limits::at_most(1)).with_repeat(true);
    for (supplies, drives) in [(&[0.0][..], 1), (&[0.1], 1), (&[0.1, 0.2], 3), (&[0.1, 0.2001], 4)] {
        let problem = storage(supplies, fleet.clone()).build().unwrap().into();
        let plan = solve(&problem, Method::Auto);
        assert_eq!((plan.report().routes()[0].drives, plan.objective()), (drives, 12.0 * drives as f64));
        let file: Value = serde_json::from_str(&agrinet::io::plan_to_json(&problem, &plan)).unwrap();
        assert_eq!(file["routes"][0]["drives"], drives);
    }
}

#[test]
fn a_network_that_lacks_rounds_is_pointed_to_repeat() {
    let fleet = Fleet::new().with_capacity(10.0).with_rounds(2);
    let spare = [Site::new("shed").with_position(Position::xy(1.0, 1.0))];
    let unreachable = [Site::new("far").with_position(Position::xy(900.0, 0.0))];
    for builder in [
        storage(&[15.0, 15.0], fleet.clone()),
        storage(&[25.0], fleet.clone()).sites(spare.clone()),
        storage(&[15.0, 15.0], fleet.clone().with_routes(Limits::at_most(1))).sites(spare),
        storage(&[15.0, 15.0], fleet.clone().with_max_route_length(50.0)).sites(unreachable),
    ] {
        let problem = builder.build().unwrap();
        let why = agrinet::solve(&problem.clone().into(), &options(Method::Auto)).unwrap_err();
        assert!(matches!(&why, Error::Infeasible(text) if text.contains("`fleet.repeat = true`")), "{why}");
        let repeated = problem.to_builder().fleet(problem.fleet().clone().with_rounds(1).with_repeat(true));
        assert!(agrinet::solve(&repeated.build().unwrap().into(), &options(Method::Auto)).is_ok());
    }
}

/// Sixty farms, for which three of eight storages take some ten truckloads each.
fn district(fleet: Fleet) -> Problem {
    let mut stream = agrinet::metaheuristics::Stream::new(1);
    let mut position = || Position::xy(stream.between(0.0, 60.0), stream.between(0.0, 60.0));
    StorageNetwork::builder()
        .sources((0..60).map(|id| Source::new(format!("farm {id}"), f64::from(2 + id % 7)).with_position(position())))
        .sites((0..8).map(|id| Site::new(format!("barn {id}")).with_position(position()).with_opening_cost(100.0)))
        .facilities(["east", "west"].map(|id| Facility::new(id).with_position(position())))
        .open_sites(Limits::at_most(3))
        .fleet(fleet.with_capacity(10.0).with_cost_per_distance(2.0))
        .build()
        .unwrap()
        .into()
}

#[test]
fn repeating_beats_every_guess_of_rounds() {
    let search = |fleet: Fleet| {
        let control = agrinet::metaheuristics::Control::new().iterations(3_000);
        let mut auto = agrinet_engine::Auto::new(&district(fleet), &control);
        auto.search(&control);
        auto.best().map(Plan::objective)
    };
    let guesses = [10, 11, 12, 15].into_iter().filter_map(|rounds| search(Fleet::new().with_rounds(rounds)));
    assert!(search(Fleet::new().with_repeat(true)).unwrap() < guesses.reduce(f64::min).unwrap());
}

#[test]
fn keys_that_cannot_hold_together_are_refused() {
    let repeated = Fleet::new().with_repeat(true);
    for (invalid, words) in [
        (storage(&[1.0], repeated.clone().with_rounds(2)).build().err(), "excludes `rounds`"),
        (storage(&[2e6], repeated.clone().with_capacity(1.0)).build().err(), "truckloads"),
        (row().fleet(repeated).build().err(), "`repeat` has no meaning"),
        (row().delivery_cost(-1.0).build().err(), "negative"),
        (row().delivery_cost(1.0).transport(Transport::Tour).build().err(), "\"star\""),
        (
            row().edit_sources(|farms| farms[1].skip_cost = Some(1.0)).transport(Transport::Tour).build().err(),
            "\"star\"",
        ),
    ] {
        let message = invalid.unwrap().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[cfg(feature = "milp")]
mod exact {
    use agrinet_testkit::{Draw, Outliers, config, optimum};
    use proptest::prelude::*;

    use super::*;
    use crate::exact::assert_exact;

    fn problem(draw: Draw, is_star: bool) -> Problem {
        if is_star { draw.weighted_stars().into() } else { draw.repeated_routes().into() }
    }

    #[test]
    fn a_proof_by_the_solver_points_to_repeat_too() {
        let shed = [Site::new("shed").with_position(Position::xy(90.0, 0.0))];
        let problem = storage(&[6.0, 6.0], Fleet::new().with_capacity(10.0)).sites(shed).radius(5.0).build().unwrap();
        let why = agrinet::solve(&problem.into(), &options(Method::Milp)).unwrap_err().to_string();
        assert!(why.contains("exact solver") && why.contains("`fleet.repeat = true`"), "{why}");
    }

    proptest! {
        #![proptest_config(config(120))]

        #[test]
        fn the_models_agree_with_brute_force(seed: u64, is_star: bool) {
            assert_exact(&problem(Draw::new(seed, 4, 3), is_star), Method::Milp, 1.0);
        }

        #[test]
        fn no_claim_is_false_beside_huge_numbers(seed: u64, is_star: bool, outliers in prop::sample::select(Outliers::EACH), digits in 5..30) {
            let problem = problem(Draw::new(seed, 3, 3).with_outliers(outliers, 10f64.powi(digits)), is_star);
            let Some(optimum) = optimum(&problem) else { return Ok(()) };
            match agrinet::solve(&problem, &options(Method::Milp)) {
                Ok(plan) => prop_assert!(plan.bound().is_none_or(|bound| bound <= optimum * (1.0 + 1e-6) + 1e-9)),
                Err(why) => prop_assert_eq!(why, Error::NotFound),
            }
        }
    }

    proptest! {
        #![proptest_config(config(25))]

        #[test]
        fn divided_supplies_keep_the_bound_and_cost_no_more_than_whole_ones(seed: u64) {
            let whole = Draw::new(seed, 4, 3).repeated_routes();
            let Some(optimum) = optimum(&whole.clone().into()) else { return Ok(()) };
            let divided: Problem = whole.to_builder().split(true).build().unwrap().into();
            let exact = solve(&divided, Method::Milp);
            prop_assert!(exact.status() == Status::Optimal && exact.objective() <= optimum + 1e-6);
            let control = agrinet::metaheuristics::Control::new().iterations(3_000);
            let mut auto = agrinet_engine::Auto::new(&divided, &control);
            auto.search(&control);
            prop_assert!(auto.bound().unwrap() <= exact.objective() + 1e-6);
            prop_assert!(auto.best().unwrap().objective() >= exact.objective() - 1e-4);
        }
    }
}
