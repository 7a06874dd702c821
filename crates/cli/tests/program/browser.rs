//! The HTML report in a headless Chromium: the one that `CHROMIUM` names, or else the one on the path.

use std::process::Command;

use serde_json::Value;

use crate::Desk;

/// Three sites, from cheap and risky to dear and safe.
const PROBLEM: &str = r#"{"format": 1, "problem": "plant-siting", "open_sites": {"max": 1},
    "sources": [{"id": "<script>", "x": 0, "y": 0, "supply": 42}], "markets": [{"id": "port", "x": 90, "y": 60}],
    "sites": [{"id": "town", "x": 50, "y": 0, "opening_cost": 1, "population": 9},
        {"id": "edge", "x": 50, "y": 30, "opening_cost": 3, "population": 3},
        {"id": "field", "x": 20, "y": 50, "opening_cost": 9, "population": 1}]}"#;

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

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn hovering_shows_details_and_choosing_a_point_shows_its_plan() {
    let desk = Desk::new();
    desk.write("problem.json", PROBLEM);
    assert_eq!(
        desk.json("pareto problem.json --iterations 20000 --json --out front.html")["plans"].as_array().unwrap().len(),
        3
    );
    desk.write("probed.html", &format!("{}<script>{}</script>", desk.read("front.html"), include_str!("probe.js")));

    let seen: Value =
        serde_json::from_str(page_after_scripts(&desk, "probed.html").split("SEEN").nth(1).unwrap()).unwrap();
    assert_eq!((seen["before"].as_str(), seen["after"].as_str()), (Some("Plan 2, the compromise"), Some("Plan 1")));
    assert!(seen["tip"].as_str().is_some_and(|tip| tip.starts_with("<script>") && tip.contains("42")), "{seen}");
    assert!(seen["scale"] != seen["zoomed"] && seen["overflows"] == false, "{seen}");
}
