//! Plans one district twice, on straight lines and on its roads, and prices both plans on the roads.
//!
//! The district and its map are a generated stand-in. `cargo run --example roads -- FOLDER` keeps the files there, with
//! a report and the routes as GPX.

use std::fs;
use std::path::{Path, PathBuf};

use agrinet::{Options, Plan, io};
use agrinet_test_maps::{countryside, position};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const PROBLEM: &str = r#"format = 1
problem = "location-routing"
name = "A stand-in district"
units = { amount = "t", distance = "km", money = "baht" }
sources = "farms.csv"
sites = "centres.csv"
fleet = { capacity = 6, cost_per_distance = 12 }
"#;

/// Writes a map of some 20 km a side, with 40 farms and 4 candidate centres near its junctions.
fn write_district(folder: &Path) -> Outcome<()> {
    let map = countryside(20, 1.0, 3, 7);
    let mut farms = String::from("id,lat,lon,supply\n");
    for (number, [lat, lon]) in (1..=40).zip(map.positions().skip(23).step_by(9)) {
        farms += &format!("Farm {number},{:.5},{lon:.5},{}\n", lat + 0.001, 1 + number % 3);
    }
    let mut centres = String::from("id,lat,lon,opening_cost\n");
    for (name, east, north) in [("West", 5.0, 9.0), ("North", 10.0, 16.0), ("East", 16.0, 11.0), ("South", 11.0, 4.0)] {
        let [lat, lon] = position(east, north);
        centres += &format!("{name},{lat},{lon},400\n");
    }
    fs::create_dir_all(folder)?;
    fs::write(folder.join("stand-in.osm.pbf"), map.to_pbf())?;
    fs::write(folder.join("farms.csv"), farms)?;
    fs::write(folder.join("centres.csv"), centres)?;
    fs::write(folder.join("straight.toml"), format!("{PROBLEM}distance = {{ scale = 1.3 }}\n"))?;
    fs::write(folder.join("roads.toml"), format!("{PROBLEM}distance = {{ map = \"stand-in.osm.pbf\" }}\n"))?;
    Ok(())
}

/// What the straight-line plan promises, what it costs on the roads, and what a plan made for the roads costs.
fn compare(folder: &Path, iterations: u64) -> Outcome<[f64; 3]> {
    write_district(folder)?;
    let options = Options::new().iterations(iterations);
    let guess = agrinet::solve(&agrinet::read(folder.join("straight.toml"))?, &options)?;
    let on_roads = io::load(folder.join("roads.toml"), None)?;
    let guess_on_roads = Plan::new(&on_roads.problem, guess.decisions().clone())?;
    let plan = agrinet::solve(&on_roads.problem, &options.start(guess.decisions().clone()))?;
    for name in ["report.html", "routes.gpx"] {
        on_roads.write_plan(folder.join(name), &plan)?;
    }
    Ok([guess.objective(), guess_on_roads.objective(), plan.objective()])
}

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let kept = std::env::args_os().nth(1).map(PathBuf::from);
    let [promised, driven, planned] = compare(kept.as_deref().unwrap_or(scratch.path()), 20_000)?;
    println!("A stand-in district of 40 farms, on a generated map");
    println!("  planned on straight lines × 1.3: {promised:.0} baht on paper, {driven:.0} baht on the roads");
    println!("  planned on the roads:            {planned:.0} baht");
    match kept {
        Some(folder) => println!("The report is {}.", folder.join("report.html").display()),
        None => println!("Name a folder after `--` to keep the map, the problem and the report."),
    }
    Ok(())
}

#[test]
fn a_plan_for_the_roads_beats_one_for_straight_lines() {
    let folder = tempfile::tempdir().unwrap();
    let [_, driven, planned] = compare(folder.path(), 2_000).unwrap();
    assert!(planned < driven, "{planned} against {driven}");
}
