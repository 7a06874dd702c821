//! Plans through spreadsheets and back, and plain lists made whole.

use std::fmt::Write;

use agrinet::io::{self, StoredPlan};
use agrinet::{Options, Plan, Problem};
use agrinet_testkit::{assert_close, repository_file};
use serde_json::Value;

use crate::read;

/// Each reference problem with its optimal plan.
fn references() -> Vec<(String, Problem, Plan)> {
    let mut found = Vec::new();
    for file in ["answers", "vehicles-answers", "stars-answers", "repeat-answers"] {
        let text = std::fs::read_to_string(repository_file(&format!("testkit/reference/{file}.json"))).unwrap();
        let answers: Value = serde_json::from_str(&text).unwrap();
        for (name, answer) in answers.as_object().unwrap() {
            let problem = read(&format!("testkit/reference/{}.json", name.trim_end_matches(".json")));
            let plan = match answer.get("plan") {
                Some(plan) => {
                    Plan::new(&problem, io::plan_from_str(&plan.to_string(), &problem).unwrap().decisions).unwrap()
                }
                None => agrinet::solve(&problem, &Options::new().iterations(500).threads(1)).unwrap(),
            };
            found.push((name.clone(), problem, plan));
        }
    }
    assert!(found.len() >= 43);
    found
}

fn completed(problem: &Problem, list: &str) -> StoredPlan {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("today.csv");
    std::fs::write(&path, list).unwrap();
    let stored = io::read_plan(path, problem).unwrap_or_else(|why| panic!("{why}\n{list}"));
    agrinet::complete(problem, stored, &Options::new().iterations(1)).unwrap()
}

#[test]
fn every_plan_comes_back_from_its_csv_file_and_its_workbook() {
    let folder = tempfile::tempdir().unwrap();
    for (name, problem, plan) in references() {
        for file in ["plan.csv", "plan.xlsx"] {
            let path = folder.path().join(file);
            io::write_plan(&path, &problem, &plan).unwrap();
            let stored = io::read_plan(&path, &problem).unwrap_or_else(|why| panic!("{name}: {why}"));
            assert!(stored.gaps.is_empty(), "{name} {file}");
            let doubts: Vec<_> = stored.warnings.iter().filter(|own| !own.contains("keeps it open")).collect();
            assert!(doubts.is_empty(), "{name} {file}: {doubts:?}");
            let again = Plan::new(&problem, stored.decisions).unwrap_or_else(|why| panic!("{name} {file}: {why}"));
            assert_close(again.objective(), plan.objective(), 1e-3 * plan.objective());
            let trips = |plan: &Plan| {
                let routes = plan.decisions().routes.iter();
                routes.map(|route| (route.depot, route.stops.clone(), route.truck)).collect::<Vec<_>>()
            };
            assert_eq!(trips(&again), trips(&plan), "{name} {file}");
        }
    }
}

#[test]
fn the_deliveries_of_a_good_plan_are_enough_to_find_one_as_good() {
    for (name, problem, plan) in references() {
        let network = problem.network();
        let mut list = "source,site,amount\n".to_owned();
        for sent in plan.decisions().assignments.iter().rev() {
            writeln!(list, "{},{},{}", network.id(sent.source), network.id(sent.site), sent.amount).unwrap();
        }
        plan.decisions().open.iter().for_each(|&site| writeln!(list, ",{},", network.id(site)).unwrap());
        let whole =
            Plan::new(&problem, completed(&problem, &list).decisions).unwrap_or_else(|why| panic!("{name}: {why}"));
        assert!(whole.objective() <= plan.objective() + 1e-6 * plan.objective().abs(), "{name}: {}", whole.objective());
        let sent = |plan: &Plan| {
            let pairs = plan.decisions().assignments.iter().map(|sent| (sent.source, sent.site));
            pairs.collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(sent(&whole), sent(&plan), "{name}");
    }
}

#[test]
fn a_missing_order_is_toured_within_the_windows() {
    let square = |more: &str| {
        let text = format!(
            "format = 1\nproblem = 'location-routing'\nsites = [{{ id = 'hub', x = 0, y = 0 }}]\nvehicles = [{{ id = 'van' }}]
            time = {{ speed = 60 }}
            sources = [{{ id = 'b', x = 40, y = 30, supply = 1{more} }}, {{ id = 'a', x = 0, y = 30, supply = 1 }},
                {{ id = 'c', x = 40, y = 0, supply = 1 }}]"
        );
        let problem = io::from_str(&text).unwrap();
        let stored = completed(&problem, "source,truck\nb,1\na,1\nc,1");
        assert!(stored.warnings.concat().contains("gives no order"));
        Plan::new(&problem, stored.decisions).unwrap().objective()
    };
    assert_eq!(square(""), 140.0);
    // The far corner must now come first, and the cheaper way on from it is 50 + 30 + 50 + 30.
    assert_eq!(square(", latest = 55"), 160.0);
}

#[test]
fn sources_without_trucks_are_divided_into_loads() {
    let problem = io::from_str(
        "format = 1\nproblem = 'location-routing'\nfleet = { capacity = 2 }
        sites = [{ id = 'hub', x = 0, y = 0 }, { id = 'better', x = 10, y = 0 }]
        sources = [{ id = 'a', x = 10, y = 0, supply = 1 }, { id = 'b', x = -10, y = 0, supply = 1 },
            { id = 'c', x = 11, y = 0, supply = 1 }, { id = 'd', x = -11, y = 0, supply = 1 }]",
    )
    .unwrap();
    let stored = completed(&problem, "source,site\na,hub\nb,hub\nc,hub\nd,hub");
    assert_eq!(Plan::new(&problem, stored.decisions).unwrap().objective(), 44.0);
}
