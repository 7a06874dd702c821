//! `--set` and `sweep`.

use serde_json::{Value, json};

use crate::Desk;

/// One site is too small for all; two cost 18, and three 12.
pub(crate) const PROBLEM: &str = r#"{"format": 1, "problem": "clustering", "transport": "star",
    "name": "</title><script>alert(1)</script>", "units": {"money": "<i>"},
    "sources": [{"id": "a", "x": 0, "y": 0, "supply": 1}, {"id": "b", "x": 10, "y": 0, "supply": 1},
        {"id": "c", "x": 30, "y": 0, "supply": 1}],
    "sites": [{"id": "=1+1", "at": "a", "capacity": 2, "opening_cost": 4},
        {"id": "</script><!--", "at": "b", "capacity": 2, "opening_cost": 4},
        {"id": "C", "at": "c", "capacity": 2, "opening_cost": 4}]}"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("p.json", PROBLEM);
    desk
}

#[test]
fn a_key_is_set_for_any_command() {
    let desk = desk();
    assert_eq!(
        desk.json("solve p.json --iterations 200 --set open_sites.max=2 --json --out two.json")["objective"],
        18
    );
    assert_eq!(desk.run("check p.json two.json --set open_sites=3").code, Some(1));
    assert_eq!(desk.json("convert p.json --set sites.C.capacity=7")["sites"][2]["capacity"], 7);
}

#[test]
fn a_sweep_gives_each_value_its_status_and_saving_and_keeps_names_as_text() {
    let desk = desk();
    let outputs = "--json --out s.html --out s.csv --out s.xlsx";
    let sweep = desk.json(&format!("sweep p.json --vary open_sites.max=1..4 --iterations 200 {outputs}"));
    let column = |key: &str| Value::from_iter(sweep["points"].as_array().unwrap().iter().map(|own| own[key].clone()));
    assert_eq!([column("objective"), column("saving")], [json!([null, 18, 12, 12]), json!([null, null, 6, 0])]);
    assert_eq!((&sweep["best"], &column("status")[0]), (&json!(3), &json!("infeasible")));
    desk.write("two.json", &sweep["points"][1]["plan"].to_string());
    desk.succeed("check p.json two.json --set open_sites.max=2");

    let page = desk.read("s.html");
    assert_eq!([page.matches("<script").count(), page.matches("</script").count()], [2, 2]);
    assert!(!page.contains("<i>") && !page.contains("<!--"));
    assert!(desk.read("s.csv").contains("'=1+1"));
}

#[test]
fn bad_input_exits_2_and_a_sweep_without_any_plan_exits_1() {
    let desk = desk();
    for (line, code, cause) in [
        ("solve p.json --set radius", 2, "a key and its value"),
        ("sweep p.json --vary radios=1..3", 2, "did you mean `radius`"),
        ("sweep p.json --vary transport=1..3", 2, "one of `tour`"),
        ("sweep p.json --vary radius=1..3 --out s.gpx", 2, ".html"),
        ("sweep p.json --vary radius=1..3 --out p.json", 2, "overwritten"),
        ("sweep p.json --vary radius=1..3 --method de", 2, "de"),
        ("sweep p.json --vary sites.*.capacity=0.1,0.2", 1, "No value"),
    ] {
        let ended = desk.run(line);
        assert_eq!(ended.code, Some(code), "{line}");
        assert!(ended.err.contains(cause) || ended.out.contains(cause), "{line}: {}", ended.err);
    }
}
