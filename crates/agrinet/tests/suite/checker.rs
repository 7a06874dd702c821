//! The checker notices each kind of broken rule.

use agrinet::model::Rule;
use agrinet::{Problem, io};
use agrinet_testkit::repository_file;
use serde_json::{Value, json};

fn stored(kind: &str, what: &str) -> Value {
    serde_json::from_slice(&std::fs::read(repository_file(&format!("testkit/format-1/{kind}.{what}.json"))).unwrap())
        .unwrap()
}

fn edited(mut document: Value, pointer: &str, value: &Value) -> String {
    *document.pointer_mut(pointer).unwrap_or_else(|| panic!("no {pointer}")) = value.clone();
    document.to_string()
}

fn broken_rules(problem: &Problem, plan: &str) -> Vec<Rule> {
    let decisions = io::plan_from_str(plan, problem).unwrap().decisions;
    agrinet::check(problem, &decisions).violations().iter().map(|violation| violation.rule).collect()
}

#[test]
fn a_tighter_problem_makes_the_stored_plan_break_just_that_rule() {
    for (kind, pointer, value, rule) in [
        ("clustering", "/open_sites/max", json!(1), Rule::OpenSites),
        ("clustering", "/sites/1/capacity", json!(11.9), Rule::SiteCapacity),
        ("clustering", "/radius", json!(1), Rule::Radius),
        ("clustering", "/fleet/max_route_length", json!(5), Rule::RouteLength),
        ("location-routing", "/fleet/routes/max", json!(3), Rule::RouteCount),
        ("location-routing", "/sites/1/max_routes", json!(2), Rule::RouteCount),
        ("storage-network", "/fleet/rounds", json!(1), Rule::TruckCapacity),
        ("plant-siting", "/sites/0/designs/0/capacity", json!(1), Rule::SiteCapacity),
        ("plant-siting", "/sites/0/designs/0/feedstocks", json!(["bagasse"]), Rule::Design),
    ] {
        let problem = io::from_str(&edited(stored(kind, "problem"), pointer, &value)).unwrap();
        let mut rules = broken_rules(&problem, &stored(kind, "plan").to_string());
        rules.dedup();
        assert_eq!(rules, [rule], "{kind} {pointer}");
    }
}

#[test]
fn a_spoilt_plan_is_caught() {
    for (kind, pointer, value, rule) in [
        ("clustering", "/open", json!(["east"]), Rule::OpenSites),
        ("clustering", "/assignments/1/amount", json!(2), Rule::Assignment),
        ("clustering", "/routes", json!([]), Rule::Visit),
        ("location-routing", "/routes/1/stops", json!(["Triệu Phong"]), Rule::Visit),
        ("location-routing", "/routes/1/stops", json!(["d", "Triệu Phong", "d"]), Rule::Visit),
        ("location-routing", "/routes/0/depot", json!("far"), Rule::Road),
        ("location-routing", "/direct_trips/0/trips", json!(1), Rule::DirectTrips),
        ("storage-network", "/routes", json!([]), Rule::Visit),
        ("plant-siting", "/plants/0/market", json!("port"), Rule::Markets),
    ] {
        let problem = io::from_str(&stored(kind, "problem").to_string()).unwrap();
        let rules = broken_rules(&problem, &edited(stored(kind, "plan"), pointer, &value));
        assert!(rules.contains(&rule), "{kind} {pointer}: {rules:?}");
    }
}

#[test]
fn a_tenth_and_two_tenths_fit_in_three_tenths() {
    let problem = json!({"format": 1, "problem": "location-routing", "fleet": {"capacity": 0.3, "routes": {"max": 1}},
        "sources": [{"id": "a", "x": 0, "y": 3, "supply": 0.1}, {"id": "b", "x": 4, "y": 3, "supply": 0.2}],
        "sites": [{"id": "s", "x": 0, "y": 0, "capacity": 0.3}]});
    let problem = io::from_str(&problem.to_string()).unwrap();
    crate::methods(&problem)
        .for_each(|method| assert_eq!(crate::solve(&problem, method).objective(), 12.0, "{method}"));
}
