//! Every command on a problem with seasons.

use agrinet_testkit::{assert_close, repository_file};
use serde_json::{Value, json};

use crate::Desk;

/// The mean harvest of 8 t fits the small store, but the wet one of 14 t does not.
pub(crate) const STORES: &str = r#"{"format": 1, "problem": "location-routing", "fleet": {"capacity": 9},
    "seasons": [{"id": "dry"}, {"id": "<b>wet</b>"}],
    "sources": [{"id": "Hill", "x": 0, "y": 3, "supply": {"dry": 0, "<b>wet</b>": 8}},
        {"id": "Pond", "x": 4, "y": 0, "supply": {"dry": 2, "<b>wet</b>": 6}}],
    "sites": [{"id": "small", "x": 0, "y": 0, "capacity": 10, "opening_cost": 100},
        {"id": "large", "x": 4, "y": 3, "capacity": 20, "opening_cost": 150}]}"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("p.json", STORES);
    desk
}

#[test]
fn solve_says_where_the_mean_fails_and_check_reads_what_it_writes() {
    let desk = desk();
    let summary = desk.succeed("solve p.json --iterations 300 --out plan.json --out plan.csv --out plan.xlsx");
    let lines: Vec<&str> = summary.lines().collect();
    assert_eq!(lines[1], "Open 1 of 2 sites for both seasons: large. Run up to 2 trucks.");
    assert_eq!(lines[2], "The sites for the mean harvest fail in 1 of 2 seasons: <b>wet</b>.");
    let plan: Value = serde_json::from_str(&desk.read("plan.json")).unwrap();
    assert_eq!(
        plan["mean_harvest"],
        json!({"outcome": "fails", "open": ["small"], "infeasible": ["<b>wet</b>"], "unsolved": []})
    );
    for file in ["plan.json", "plan.csv", "plan.xlsx"] {
        let report = desk.json(&format!("check p.json {file} --json"));
        assert_eq!(json!([report["objective"], report["seasons"][1]["costs"]["routing"]]), json!([160.0, 14.0]));
        assert_eq!(desk.json(&format!("solve p.json --start {file} --iterations 50 --json"))["objective"], 160);
    }
    assert_eq!(desk.json("solve p.json --iterations 300 --no-mean --json")["mean_harvest"], Value::Null);
}

#[test]
fn todays_list_is_a_baseline_for_every_season_and_a_plan_for_one_harvest_is_a_start() {
    let desk = desk();
    desk.write("today.csv", "source,site\nHill,small\nPond,large\n");
    let comparison = &desk.json("solve p.json --baseline today.csv --iterations 300 --json --out r.html")["comparison"];
    assert_eq!(json!([comparison["baseline"]["cost"], comparison["saving"]["cost"]]), json!([259, 99]));
    assert_eq!(
        json!([comparison["changes"][0]["source"], comparison["changes"][0]["season"]]),
        json!(["Hill", "<b>wet</b>"])
    );

    desk.write("old.json", r#"{"assignments": [{"source": "Pond", "site": "small"}]}"#);
    let ended = desk.run("solve p.json --start old.json --iterations 300 --json");
    assert!(
        ended.code == Some(0) && ended.err.contains("only its sites") && !ended.err.contains("breaks"),
        "{}",
        ended.err
    );
    assert_eq!(desk.run("check p.json old.json").code, Some(2));
}

#[test]
fn a_list_without_trucks_gets_the_best_trips_and_facility_in_each_season() {
    let desk = Desk::new();
    let read =
        |name: &str| std::fs::read_to_string(repository_file(&format!("testkit/reference/{name}.json"))).unwrap();
    let answers: serde_json::Map<String, Value> = serde_json::from_str(&read("seasons-answers")).unwrap();
    for (name, answer) in answers {
        let mut list = "season,source,site\n".to_owned();
        for season in answer["plan"]["seasons"].as_array().unwrap() {
            for sent in season["assignments"].as_array().unwrap() {
                list += &format!("{},{},{}\n", season["id"], sent["source"], sent["site"]);
            }
        }
        desk.write("p.json", &read(&name));
        desk.write("list.csv", &list);
        let optimum = answer["optimum"].as_f64().unwrap();
        assert_close(desk.json("check p.json list.csv --json")["objective"].as_f64().unwrap(), optimum, optimum);
    }
}

#[test]
fn a_list_without_designs_gets_one_that_holds_every_season() {
    let desk = Desk::new();
    desk.write(
        "p.json",
        r#"{"format": 1, "problem": "plant-siting", "seasons": [{"id": "dry"}, {"id": "wet"}],
            "sources": [{"id": "a", "x": 0, "y": 3, "supply": {"dry": 1, "wet": 9}}], "markets": [{"id": "m", "x": 1, "y": 0}],
            "sites": [{"id": "p", "x": 0, "y": 0, "designs": [{"id": "small", "capacity": 6, "opening_cost": 5},
                {"id": "huge", "opening_cost": 20}, {"id": "large", "capacity": 9, "opening_cost": 9}]}]}"#,
    );
    desk.write("list.csv", "source,site\na,p\n");
    assert!(desk.succeed("check p.json list.csv").contains("p (large): takes in 1 to 9"));
    let ended = desk.run("pareto p.json --iterations 10");
    assert!(ended.code == Some(2) && ended.err.contains("seasons"), "{}", ended.err);
}

#[test]
fn a_sweep_varies_a_seasons_weight_or_supply() {
    let desk = desk();
    let objectives = |vary: &str| {
        let sweep = desk.json(&format!("sweep p.json --vary {vary} --iterations 300 --json --out s.html --out s.csv"));
        sweep["points"].as_array().unwrap().iter().map(|point| point["objective"].as_f64()).collect::<Vec<_>>()
    };
    assert_eq!(objectives("seasons.dry.weight=1,2"), [Some(163.0), Some(169.0)]);
    assert_eq!(objectives("sources.Hill.supply.dry=0,1,40"), [Some(160.0), Some(163.0), None]);
    assert!(desk.read("s.html").contains("Each plan serves every season"));
}
