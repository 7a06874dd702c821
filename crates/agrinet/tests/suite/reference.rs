//! Optima, model objectives and Pareto fronts that a separate program found by enumeration.

use agrinet::{Method, Problem, Status};
use agrinet_testkit::{assert_close, repository_file};
use serde_json::Value;

use crate::{methods, options, read, solve};

fn answers(kind: &str) -> Vec<(Problem, Value)> {
    let all: Value =
        serde_json::from_str(&std::fs::read_to_string(repository_file("testkit/reference/answers.json")).unwrap())
            .unwrap();
    (1..=6)
        .map(|number| format!("{kind}-{number}"))
        .map(|name| (read(&format!("testkit/reference/{name}.json")), all[&name].clone()))
        .collect()
}

fn limits_routes(problem: &Problem) -> bool {
    problem.network().sites().iter().any(|site| site.max_routes.is_some())
}

fn every_method_respects_the_optimum(kind: &str) {
    for (problem, answer) in answers(kind) {
        let (optimum, name) = (answer["optimum"].as_f64().unwrap(), problem.network().name());
        for method in methods(&problem) {
            let is_proving = matches!(method, Method::Auto | Method::Milp | Method::MilpPublished);
            let effort = if method.is_published_heuristic() { options(method).iterations(30) } else { options(method) };
            let plan = match agrinet::solve(&problem, &effort) {
                Err(agrinet::Error::Unsupported(why))
                    if method == Method::MilpPublished && why.contains("max_route_length") =>
                {
                    continue;
                }
                // The papers' moves know nothing of limits on routes, and may miss the few plans that keep tight ones.
                Err(agrinet::Error::NotFound) if method.is_published_heuristic() && limits_routes(&problem) => continue,
                result => result.unwrap_or_else(|why| panic!("{name}, {method}: {why}")),
            };
            assert!(
                plan.objective() >= optimum - 1e-5 && plan.bound().is_none_or(|bound| bound <= optimum + 1e-5),
                "{name}, {method}"
            );
            if is_proving {
                assert_close(plan.objective(), optimum, 10.0);
                assert!(plan.status() == Status::Optimal || !cfg!(feature = "milp"), "{name}, {method}");
            }
            if let Some(expected) = answer["model_objective"][method.name()].as_f64() {
                assert_close(plan.provenance().model_objective.unwrap(), expected, 10.0);
                assert_eq!(plan.provenance().model_solved, Some(true));
            }
        }
    }
}

#[test]
fn clustering() {
    every_method_respects_the_optimum("clustering");
}

#[test]
fn location_routing() {
    every_method_respects_the_optimum("location-routing");
}

#[test]
fn storage_network() {
    every_method_respects_the_optimum("storage-network");
    for (problem, answer) in answers("storage-network") {
        [Method::WaterFlow, Method::Tabu].into_iter().for_each(|method| {
            assert_close(solve(&problem, method).objective(), answer["optimum"].as_f64().unwrap(), 10.0)
        });
    }
}

#[test]
fn plant_siting() {
    every_method_respects_the_optimum("plant-siting");
}

#[test]
fn fronts() {
    for (problem, answer) in answers("plant-siting") {
        let expected: Vec<[f64; 3]> = serde_json::from_value(answer["front"].clone()).unwrap();
        let points = |front: &agrinet::Front| {
            front.plans().iter().map(|plan| plan.objectives().unwrap().to_array()).collect::<Vec<_>>()
        };
        if cfg!(feature = "milp") {
            let front = agrinet::pareto(&problem, &options(Method::Auto)).unwrap();
            assert!(
                front.is_complete() && front.plans().len() == expected.len() && front.compromise() < expected.len()
            );
            points(&front)
                .iter()
                .flatten()
                .zip(expected.iter().flatten())
                .for_each(|(&found, &expected)| assert_close(found, expected, 10.0));
        }
        let sampled = agrinet::pareto(&problem, &options(Method::Modde).iterations(10)).unwrap();
        let is_covered = |point: &[f64; 3]| {
            expected.iter().any(|exact| (0..3).all(|objective| exact[objective] <= point[objective] + 1e-5))
        };
        assert!(!sampled.is_complete() && points(&sampled).iter().all(is_covered));
    }
}
