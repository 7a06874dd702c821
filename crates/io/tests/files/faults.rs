//! Bad problem and plan files are refused, with the cause.

use agrinet_io::{from_str, plan_from_str};

use crate::assert_names;

const GOOD: &str = r#"{"format": 1, "problem": "clustering", "sources": [{"id": "a", "x": 0, "y": 0, "supply": 2}],
    "sites": [{"id": "s", "x": 3, "y": 4, "capacity": 5}]}"#;

#[test]
fn each_fault_of_a_problem_is_named() {
    let table = |table: &str| format!(r#""distance": {{"tables": [{table}]}}, "sources""#);
    let (ragged, unknown, negative) = (
        table(r#"{"from": ["a"], "to": ["s"], "values": [[1, 2]]}"#),
        table(r#"{"from": ["z"], "to": ["s"], "values": [[1]]}"#),
        table(r#"{"from": ["a"], "to": ["s"], "values": [[-7]]}"#),
    );
    let cases: [(&str, &str, &[&str]); 12] = [
        ("\"format\": 1", "\"format\": 2, \"novelty\": 1", &["format", "2"]),
        ("capacity", "capacty", &["capacty", "capacity"]),
        ("clustering", "clusters", &["clusters", "clustering"]),
        ("\"supply\": 2", "\"supply\": -2", &["supply", "-2", "\"a\""]),
        ("\"supply\": 2", "\"supply\": \"two\"", &["supply", "two"]),
        ("\"supply\": 2", "\"supply\": 2, \"supply\": 3", &["supply"]),
        (", \"supply\": 2", "", &["supply", "\"a\""]),
        ("\"x\": 3, \"y\": 4,", "", &["\"a\"", "\"s\""]),
        ("\"x\": 3, \"y\": 4,", "\"at\": \"nowhere\",", &["nowhere"]),
        ("\"sources\"", &ragged, &["tables", "2"]),
        ("\"sources\"", &unknown, &["\"z\""]),
        ("\"sources\"", &negative, &["-7"]),
    ];
    for (good, bad, parts) in cases {
        assert_names(from_str(&GOOD.replace(good, bad)).unwrap_err(), parts);
    }
}

#[test]
fn many_faults_come_at_once_but_not_without_end() {
    let sources: Vec<String> =
        (0..500).map(|farm| format!(r#"{{"id": "f{farm}", "x": 0, "y": 0, "supply": -1}}"#)).collect();
    let text = GOOD.replace(r#"{"id": "a", "x": 0, "y": 0, "supply": 2}"#, &sources.join(","));
    let message = from_str(&text).unwrap_err().to_string();
    assert_names(&message, &["\"f0\"", "\"f5\""]);
    assert!(message.lines().count() < 100);
}

#[test]
fn a_plan_with_unknown_ids_or_of_another_kind_is_refused() {
    let problem = from_str(GOOD).unwrap();
    let refusal = |text: &str| plan_from_str(text, &problem).unwrap_err();
    assert_names(refusal(r#"{"assignments": [{"source": "a", "site": "t"}]}"#), &["\"t\""]);
    assert_names(refusal(r#"{"problem": "plant-siting", "assignments": []}"#), &["plant-siting", "clustering"]);
    assert_names(refusal(r#"{"format": 7, "assignments": []}"#), &["format", "7"]);
}

#[test]
fn a_plan_may_store_accents_another_way_than_its_problem() {
    let problem = from_str(&GOOD.replace("\"a\"", "\"Tri\u{1ec7}u\"")).unwrap();
    let plan =
        plan_from_str("{\"assignments\": [{\"source\": \"Trie\u{323}\u{302}u\", \"site\": \"s\"}]}", &problem).unwrap();
    assert_eq!(plan.decisions.assignments[0].amount, 2.0);
}
