//! The page of a sweep in a headless Chromium.

use serde_json::{Value, json};

use crate::Desk;
use crate::browser::page_after_scripts;
use crate::what_if::PROBLEM;

#[test]
#[ignore = "needs Chromium; `make test` installs it and runs this"]
fn choosing_a_point_opens_the_report_of_its_plan() {
    let desk = Desk::new();
    desk.write("p.json", PROBLEM);
    desk.succeed("sweep p.json --vary open_sites.max=1..4 --iterations 200 --out sweep.html");
    desk.write(
        "probed.html",
        &format!("{}<script>{}</script>", desk.read("sweep.html"), include_str!("sweep_probe.js")),
    );

    let seen: Value =
        serde_json::from_str(page_after_scripts(&desk, "probed.html").split("SEEN").nth(1).unwrap()).unwrap();
    assert_eq!(seen["title"], "</title><script>alert(1)</script>");
    assert_eq!(json!([seen["points"], seen["overflows"], seen["chosen"]]), json!([3, false, "2"]), "{seen}");
    assert!(seen["report"].as_str().is_some_and(|report| report.contains("Open 2 of 3 sites")), "{seen}");
    assert_eq!(json!([seen["fills"], seen["isBack"]]), json!([true, true]), "{seen}");
}
