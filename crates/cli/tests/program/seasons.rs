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

#[test]
fn the_costs_say_what_time_they_cover() {
    let desk = desk();
    desk.write("today.csv", "source,site\nHill,small\nPond,large\n");
    let days = " --set seasons.dry.weight=60 --set seasons.<b>wet</b>.weight=40";
    for (weights, sums, sites, note) in [
        ("", "in an average season", "for one season", "The total is for an average season"),
        (days, "in 100 average seasons", "for 100 seasons together", "add up to 100, so the total covers 100 times"),
    ] {
        let summary = desk.succeed(&format!("solve p.json --iterations 50 --baseline today.csv --out r.html{weights}"));
        let line = |name: &str| summary.lines().find(|line| line.contains(name)).unwrap();
        assert!(line("Total cost").contains(sums) && line("Sites cost").contains(sites), "{summary}");
        for text in [&summary, &desk.read("r.html")] {
            for words in [&format!("Total cost, {sums}"), &format!("Opening sites, {sites}"), note] {
                assert!(text.contains(words), "no {words:?} beside {summary}");
            }
            assert!(!text.contains("paid once") && !text.contains("over the seasons"));
        }
    }
    desk.succeed("sweep p.json --vary fleet.capacity=9,20 --iterations 50 --out s.html");
    assert!(desk.read("s.html").contains("are those in an average season"));
}

#[test]
fn the_guides_outlet_takes_the_surplus_of_the_plan_for_the_mean() {
    let guide = std::fs::read_to_string(repository_file("docs/planners-guide.md")).unwrap();
    let mut blocks = guide.split("```").filter_map(|block| block.strip_prefix("csv"));
    let desk = Desk::new();
    desk.write("stores.csv", blocks.find(|block| block.contains("Outlet")).unwrap().trim_start());
    desk.write("farms.csv", "id,lat,lon,2023,2024\nA,16.41,102.80,2,15\nB,16.47,102.73,2,15\n");
    desk.write(
        "p.json",
        r#"{"format": 1, "problem": "clustering", "transport": "star", "delivery_cost": 4,
            "seasons": [{"id": "2023"}, {"id": "2024"}], "sources": "farms.csv", "sites": "stores.csv"}"#,
    );
    let ended = desk.run("solve p.json --iterations 100 --json");
    assert!(ended.code == Some(0) && !ended.err.contains("warning"), "{}", ended.err);
    assert_eq!(serde_json::from_str::<Value>(&ended.out).unwrap()["mean_harvest"]["outcome"], "serves");
}
