//! The HTML report in a headless Chromium: the one that `CHROMIUM` names, or else the one on the path.

use std::process::Command;

use serde_json::{Value, json};

use crate::Desk;

/// Three sites, from cheap and risky to dear and safe.
const PROBLEM: &str = r#"{"format": 1, "problem": "plant-siting", "open_sites": {"max": 1},
    "sources": [{"id": "<script>", "x": 0, "y": 0, "supply": 42}], "markets": [{"id": "port", "x": 90, "y": 60}],
    "sites": [{"id": "town", "x": 50, "y": 0, "opening_cost": 1, "population": 9},
        {"id": "edge", "x": 50, "y": 30, "opening_cost": 3, "population": 3},
        {"id": "field", "x": 20, "y": 50, "opening_cost": 9, "population": 1}]}"#;

const DAIRY: &str = r#"{"format": 1, "problem": "location-routing", "time": {"speed": 40}, "vehicles": [{"id": "van"}],
    "sites": [{"id": "Centre", "lat": 16, "lon": 102}],
    "sources": [{"id": "Pond", "lat": 16, "lon": 102.1, "supply": 1}, {"id": "Hill", "lat": 16.1, "lon": 102, "supply": 2},
        {"id": "Đồng Lúa", "lat": 16.1, "lon": 102.1, "supply": 3}, {"id": "<b>Mill</b>", "lat": 15.95, "lon": 101.9, "supply": 4}]}"#;
const DAIRY_PLAN: &str = r#"{"assignments": [{"source": "Pond", "site": "Centre"}, {"source": "Hill", "site": "Centre"},
        {"source": "Đồng Lúa", "site": "Centre"}, {"source": "<b>Mill</b>", "site": "Centre"}],
    "routes": [{"depot": "Centre", "vehicle": "van", "truck": 1, "stops": ["Hill", "Đồng Lúa", "Pond"]},
        {"depot": "Centre", "vehicle": "van", "truck": 2, "stops": ["<b>Mill</b>"]}]}"#;

pub(crate) fn page_after_scripts(desk: &Desk, file: &str) -> String {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let run = |browser: String| {
        Command::new(browser)
            .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
            .args(["--disable-background-networking", "--disable-component-update", "--window-size=600,900"])
            // Chromium refuses to start as root with its sandbox.
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", desk.0.path().join("profile").display()))
            .args(["--dump-dom", &format!("file://{}", desk.0.path().join(file).display())])
            .output()
            .ok()
    };
    let usual = ["chromium", "chromium-browser", "google-chrome"].map(String::from);
    let output = std::env::var("CHROMIUM").into_iter().chain(usual).find_map(run).expect("no browser: run `make test`");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Runs one of the visits of `probe.js` on a page, and returns what it saw.
fn visit(desk: &Desk, page: &str, name: &str) -> Value {
    desk.write("probed.html", &format!("{page}<script>{}report({name});</script>", include_str!("probe.js")));
    let seen: Value =
        serde_json::from_str(page_after_scripts(desk, "probed.html").split("SEEN").nth(1).unwrap()).unwrap();
    assert!(seen["errors"] == json!([]) && seen["overflows"] == false, "{seen}");
    seen
}

fn dairy_report(desk: &Desk) -> String {
    desk.write("problem.json", DAIRY);
    desk.write("plan.json", DAIRY_PLAN);
    desk.succeed("check problem.json plan.json --out report.html");
    desk.read("report.html")
}

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn hovering_shows_details_and_choosing_a_point_shows_its_plan() {
    let desk = Desk::new();
    desk.write("problem.json", PROBLEM);
    assert_eq!(
        desk.json("pareto problem.json --iterations 20000 --json --out front.html")["plans"].as_array().unwrap().len(),
        3
    );
    let seen = visit(&desk, &desk.read("front.html"), "browseFront");
    assert_eq!((seen["before"].as_str(), seen["after"].as_str()), (Some("Plan 2, the compromise"), Some("Plan 1")));
    assert!(seen["tip"].as_str().is_some_and(|tip| tip.starts_with("<script>") && tip.contains("42")), "{seen}");
    assert!(seen["scale"] != seen["zoomed"], "{seen}");
}

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn a_route_is_picked_from_the_map_the_list_and_the_timeline() {
    let desk = Desk::new();
    let seen = visit(&desk, &dairy_report(&desk), "pickRoutes");
    assert_eq!(seen["badges"], json!(["1", "2"]));
    let first = json!({"route": "Route 1", "numbers": ["1", "2", "3"], "stops": ["Hill", "Đồng Lúa", "Pond"], "hasArrows": true});
    let second = json!({"route": "Route 2", "numbers": ["1"], "stops": ["<b>Mill</b>"], "hasArrows": true});
    assert_eq!([&seen["byLine"], &seen["byList"], &seen["byTimeline"]], [&first, &second, &first]);
    assert_eq!(seen["afterClosing"], "");
    assert_eq!(seen["sheets"], json!({"showsSheet": true, "showsMap": false}));
}

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn a_name_is_found_without_its_accents_and_stays_text() {
    let desk = Desk::new();
    let seen = visit(&desk, &dairy_report(&desk), "searchNames");
    assert_eq!(seen["found"], json!(["Đồng Lúa"]));
    assert_eq!(seen["headings"], json!(["Đồng Lúa", "Route 1"]));
    assert_eq!(seen["oddHeadings"], json!(["<b>Mill</b>", "Route 2"]));
    assert!(seen["names"].as_array().unwrap().contains(&json!("<b>Mill</b>")), "{seen}");
    assert_eq!(seen["unknown"], "No place has such a name.");
}

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn tiles_wait_for_their_switch_and_lie_under_their_places() {
    let desk = Desk::new();
    // The tiles' address becomes a path in the scratch folder, so that no server is asked.
    let page = dairy_report(&desk).replace("https://tile.openstreetmap.org/", "tiles/");
    assert!(!page.contains("tile.openstreetmap"));
    let seen = visit(&desk, &page, "switchTiles");
    assert_eq!([&seen["before"], &seen["after"]], [0, 0]);

    // Where the centre should be among the tiles of that level, by the usual formula.
    let [level, x, y] = [0, 1, 2].map(|index| seen["centre"][index].as_f64().unwrap());
    let north = 16f64.to_radians().tan().asinh() / std::f64::consts::PI;
    let expected = [(102.0 + 180.0) / 360.0, (1.0 - north) / 2.0].map(|share| share * level.exp2());
    assert!(level > 8.0 && (x - expected[0]).hypot(y - expected[1]) < 0.01, "{seen}");
}

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn the_map_switches_among_seasons_and_a_picked_source_stays_picked() {
    let desk = Desk::new();
    desk.write("problem.json", crate::seasons::STORES);
    desk.succeed("solve problem.json --iterations 300 --out report.html");
    let seen = visit(&desk, &desk.read("report.html"), "switchSeasons");
    assert!(seen["verdict"].as_str().unwrap().contains("fail in 1 of 2 seasons: <b>wet</b>"), "{seen}");
    let dry = |picked: Value| json!({"heading": "Season dry:", "routes": 1, "sources": ["Pond"], "picked": picked, "row": "dry"});
    assert_eq!(seen["first"], dry(json!("Pond")));
    let wet = json!({"heading": "Season <b>wet</b>:", "routes": 2, "sources": ["Hill", "Pond"], "picked": "Pond", "row": "<b>wet</b>"});
    assert_eq!(seen["bySwitch"], wet);
    assert_eq!(seen["place"], seen["placeBefore"]);
    // Hill, which was picked last, supplies nothing then.
    assert_eq!(seen["byTable"], dry(Value::Null));
    assert_eq!(seen["sheets"], json!(["Truck 1, season <b>wet</b>", "Truck 2, season <b>wet</b>"]));
}
