//! Problems and tours on a road map.

use std::ops::ControlFlow;

use agrinet_io::{Error, ErrorKind, Loaded, ReadOptions};
use agrinet_model::{Assignment, Decisions, Feature, Place, Plan, Problem, Route, SiteId, SourceId};
use agrinet_test_maps::{Map, position};
use serde_json::{Value, json};

use crate::{assert_names, folder};

const A: SourceId = SourceId::new(0);
const B: SourceId = SourceId::new(1);
const MILL: SiteId = SiteId::new(0);

/// A one-way ring, clockwise round a square of 4 km. Its eastern side is a track, and the others are primary.
fn ring() -> Vec<u8> {
    let mut map = Map::default();
    let [south_west, north_west, north_east, south_east] =
        [[0.0, 0.0], [0.0, 4.0], [4.0, 4.0], [4.0, 0.0]].map(|[east, north]| map.node(east, north));
    map.way(&[south_east, south_west, north_west, north_east], "highway=primary|oneway=yes");
    map.way(&[north_east, south_east], "highway=track|oneway=yes");
    map.to_pbf()
}

fn place(id: &str, east: f64, north: f64) -> Value {
    let [lat, lon] = position(east, north);
    json!({"id": id, "lat": lat, "lon": lon})
}

fn farm(id: &str, east: f64, north: f64) -> Value {
    let mut farm = place(id, east, north);
    farm["supply"] = 1.into();
    farm
}

/// Clockwise from the mill, `a` is at 4 km and `<b>` at 7 km of the ring's 16. `changes` replaces keys of the root.
fn load(changes: Value) -> Result<Loaded, Error> {
    let mut problem = json!({
        "format": 1, "problem": "location-routing", "distance": {"map": "ring.pbf"},
        "sources": [farm("a", 1.0, 4.0), farm("<b>", 4.0, 4.0)], "sites": [place("mill", 0.0, 1.0)],
    });
    problem.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let (_folder, path) = folder(&[
        ("problem.json", problem.to_string().as_bytes()),
        ("ring.pbf", &ring()),
        ("cut.pbf", &ring()[..100]),
        ("both.csv", b"from,to,km,minutes\nmill,a,5,11\n"),
        ("hours.csv", b"from,to,time (h)\nmill,a,0.5\n"),
    ]);
    agrinet_io::load(path, None)
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64) {
    assert!(found.is_some_and(|found| (found - expected).abs() < 1e-3 * expected), "{found:?} is not {expected}");
}

fn leg_cost(problem: &Problem, from: Place, to: Place) -> Option<f64> {
    let Problem::LocationRouting(problem) = problem else { panic!("not location-routing") };
    problem.leg_cost(from, to)
}

#[test]
fn a_map_gives_one_way_distances_and_times() {
    let loaded = load(json!({})).unwrap();
    let network = loaded.problem.network();
    assert_near(network.distance(MILL, A), 4.0);
    assert_near(network.distance(A, MILL), 12.0);
    assert_near(network.minutes(A, MILL), 8.0 + 30.0);
    assert!(loaded.problem.features().contains(Feature::DistanceTables) && !network.is_geometric());
    assert!(loaded.warnings.is_empty() && loaded.files[1].ends_with("ring.pbf"));
    assert_names(&loaded.reading, &["16 km of usable road", "the fastest ways by road, in km", "OpenStreetMap"]);
}

#[test]
fn each_problem_gets_its_pairs_and_keeps_them_when_it_is_written() {
    let other = [place("other", 2.0, 0.0)];
    for (changes, has_source_pairs) in [
        (json!({"sites": [place("mill", 0.0, 1.0), {"id": "yard", "at": "a"}]}), true),
        (json!({"problem": "clustering"}), true),
        (json!({"problem": "clustering", "transport": "star"}), false),
        (json!({"problem": "storage-network", "facilities": other}), false),
        (json!({"problem": "plant-siting", "markets": other}), false),
    ] {
        let problem = load(changes).unwrap().problem;
        let network = problem.network();
        assert_near(network.distance(B, MILL), 9.0);
        assert_eq!(network.distance(A, B).is_some(), has_source_pairs);
        if let Some(other) = network.places().find(|&place| network.id(place) == "other") {
            assert_near(network.distance(MILL, other), 13.0);
        }
        let written = agrinet_io::from_str(&agrinet_io::problem_to_toml(&problem)).unwrap();
        for from in network.places() {
            for to in network.places().filter(|&to| network.distance(from, to).is_some()) {
                assert_eq!(written.network().distance(from, to), network.distance(from, to));
                assert_eq!(written.network().minutes(from, to), network.minutes(from, to));
            }
        }
    }
}

#[test]
fn tables_override_the_map_both_ways_also_when_written() {
    let changes = json!({"distance": {"map": "ring.pbf", "tables": "both.csv"}, "time": {"tables": "both.csv"}});
    let problem = load(changes).unwrap().problem;
    for problem in [&problem, &agrinet_io::from_str(&agrinet_io::problem_to_json(&problem)).unwrap()] {
        let network = problem.network();
        assert_eq!([network.distance(A, MILL), network.minutes(A, MILL)], [Some(5.0), Some(11.0)]);
        assert_near(network.distance(A, B), 3.0);
    }
}

#[test]
fn fuel_follows_the_kind_of_each_stretch_also_when_written() {
    for roads in [
        json!({"fuel_price": 2, "classes": {"track": 0.5, "other": 0.1}}),
        json!({"fuel_price": 2, "classes": {"good": 0.1, "bad": 0.5}, "kinds": {"primary": "good", "other": "bad"}}),
    ] {
        let problem = load(json!({"roads": roads})).unwrap().problem;
        let cost = leg_cost(&problem, A.into(), MILL.into());
        assert_near(cost, 2.0 * (8.0 * 0.1 + 4.0 * 0.5));
        let written = agrinet_io::from_str(&agrinet_io::problem_to_json(&problem)).unwrap();
        assert_eq!(leg_cost(&written, A.into(), MILL.into()), cost);
    }
}

#[test]
fn distances_are_in_the_problems_unit_and_never_scaled() {
    let loaded = load(json!({"units": {"distance": "m"}, "distance": {"map": "ring.pbf", "scale": 1.3}})).unwrap();
    assert_near(loaded.problem.network().distance(MILL, A), 4000.0);
    assert_names(&loaded.warnings[0], &["distance.scale", "is not used"]);
}

#[test]
fn the_profile_sets_the_speeds() {
    let loaded = load(json!({"distance": {"map": "ring.pbf", "profile": {"speeds": {"track": 24}}}})).unwrap();
    assert_near(loaded.problem.network().minutes(A, MILL), 8.0 + 10.0);
}

#[test]
fn a_place_far_from_a_road_is_named_with_its_distance() {
    let sources = [farm("a", 1.0, 4.0), farm("remote", 2.0, 2.5)];
    assert_names(&load(json!({"sources": sources})).unwrap().warnings[0], &["source \"remote\" is 1.5 km"]);
    let lenient = json!({"sources": sources, "distance": {"map": "ring.pbf", "max_offroad": 2}});
    assert_eq!(load(lenient).unwrap().warnings, [""; 0]);
}

#[test]
fn bad_input_names_its_cause() {
    let with = |key: &str, value: Value| json!({"distance": {"map": "ring.pbf", key: value}});
    for (changes, parts) in [
        (with("map", "none.pbf".into()), &["none.pbf", "cannot be read"][..]),
        (with("map", "cut.pbf".into()), &["cut.pbf", "truncated"]),
        (with("profile", json!({"speeds": {"trak": 5}})), &["did you mean `track`"]),
        (with("profile", json!({"weight": 7500})), &["distance.profile.weight", "7500"]),
        (with("unlisted", "no-road".into()), &["distance.unlisted", "cannot go with a map"]),
        (json!({"distance": {"margin": 5}}), &["distance.margin", "needs a road map"]),
        (json!({"sites": [place("mill", 90.0, 0.0)]}), &["does not cover", "103.037", "103.842", "site \"mill\""]),
        (json!({"sources": [], "sites": [{"id": "mill", "x": 1, "y": 2}]}), &["`lat` and `lon`", "site \"mill\""]),
        (json!({"roads": {"fuel_price": 1, "classes": {"primary": 1}}}), &["roads.kinds", "`track`"]),
        (json!({"roads": {"fuel_price": 1, "classes": {}, "kinds": {"other": "X"}}}), &["unknown road class \"X\""]),
        (json!({"time": {"tables": "hours.csv"}}), &["hours.csv", "in minutes"]),
    ] {
        assert_names(load(changes).unwrap_err(), parts);
    }
}

#[test]
fn lists_may_share_an_id_until_they_are_written_as_tables() {
    let problem = load(json!({"sites": [place("a", 0.0, 1.0)]})).unwrap().problem;
    assert_near(problem.network().distance(MILL, A), 4.0);
    let scratch = tempfile::tempdir().unwrap();
    assert_names(agrinet_io::write_problem(scratch.path().join("out.json"), &problem).unwrap_err(), &["share an id"]);
}

#[test]
fn a_place_that_is_moved_keeps_no_old_distance() {
    let Problem::LocationRouting(problem) = load(json!({})).unwrap().problem else { panic!("not location-routing") };
    let fewer = problem.to_builder().edit_sources(|sources| drop(sources.remove(0))).build().unwrap();
    assert_near(fewer.network().distance(MILL, SourceId::new(0)), 7.0);
    let elsewhere = agrinet_model::Position::lat_lon(16.01, 103.01);
    let moved = problem.to_builder().edit_sites(|sites| sites[0] = sites[0].clone().with_position(elsewhere));
    assert_names(moved.build().unwrap_err(), &["site \"mill\"", "measured"]);
}

#[test]
fn without_a_map_times_come_from_tables_and_then_the_speed() {
    let problem = load(json!({"distance": {}, "time": {"speed": 30, "tables": "both.csv"}})).unwrap().problem;
    assert_eq!(problem.network().minutes(A, MILL), Some(11.0));
    assert_near(problem.network().minutes(A, B), 6.0);
    assert_eq!(agrinet_io::from_str(&agrinet_io::problem_to_json(&problem)).unwrap(), problem);
    assert_eq!(load(json!({"distance": {}})).unwrap().problem.network().minutes(A, B), None);
    assert_names(load(json!({"distance": {}, "time": {"tables": "both.csv"}})).unwrap_err(), &["no travel time"]);
    assert_names(load(json!({"distance": {}, "time": {"speed": 0}})).unwrap_err(), &["time.speed"]);
}

#[test]
fn routes_follow_the_roads_in_every_output() {
    let loaded = load(json!({})).unwrap();
    let mut decisions = Decisions::default();
    decisions.open.push(MILL);
    decisions.assignments.extend([A, B].map(|source| Assignment::new(source, MILL, 1.0)));
    decisions.routes.push(Route::new(MILL, [A, B]));
    let plan = Plan::new(&loaded.problem, decisions).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        loaded.write_plan(scratch.path().join(name), &plan).unwrap();
        std::fs::read_to_string(scratch.path().join(name)).unwrap()
    };
    let [lat, lon] = position(4.0, 0.0);
    let geojson: Value = serde_json::from_str(&written("plan.geojson")).unwrap();
    let route = &geojson["features"][3];
    assert!(route["geometry"]["coordinates"].as_array().unwrap().contains(&json!([lon, lat])));
    assert_near(route["properties"]["driving_minutes"].as_f64(), 42.0);
    assert_names(&geojson["attribution"], &["OpenStreetMap contributors"]);
    let corner = format!("<trkpt lat=\"{lat:.7}\" lon=\"{lon:.7}\"/>");
    assert_names(written("plan.gpx"), &[&corner, "<name>&lt;b&gt;</name>", "16 km, 42 min", "OpenStreetMap"]);
    for name in ["plan.html", "plan.svg"] {
        assert_names(written(name), &["id=\"roads\"", "href=\"#roads\"", "© OpenStreetMap contributors", "42 min"]);
    }
    assert_names(written("plan.csv"), &["route_driving_minutes"]);
    assert_names(written("plan.json"), &["driving_minutes"]);
    assert_eq!(
        agrinet_io::read_plan(scratch.path().join("plan.json"), &loaded.problem).unwrap().decisions.open,
        [MILL]
    );
}

#[test]
fn an_observer_can_cancel() {
    let (scratch, path) = folder(&[("stops.csv", b"id,lat,lon\na,16.01,103\nb,16.02,103\n"), ("ring.pbf", &ring())]);
    let options = ReadOptions::new().map(scratch.path().join("ring.pbf"));
    assert_near(options.waypoints(&path).unwrap().minutes(0, 1), 1.112);
    let error = options.map_observer(|_| ControlFlow::Break(())).waypoints(&path).unwrap_err();
    assert_eq!(error.causes()[0].kind, ErrorKind::Cancelled);
}

#[test]
fn a_place_off_the_map_gets_a_remedy() {
    let one = json!({"sites": [place("mill", 90.0, 0.0)]});
    assert_names(load(one).unwrap_err(), &["site \"mill\"", "check the position", "swapped", "larger extract"]);
    let all = json!({"sources": [farm("a", 91.0, 0.0)], "sites": [place("mill", 90.0, 0.0)]});
    assert_names(load(all).unwrap_err(), &["swapped", "extract that covers"]);
}

#[test]
fn each_season_is_priced_and_drawn_on_the_roads() {
    let mut sources = json!([farm("a", 1.0, 4.0), farm("<b>", 4.0, 4.0)]);
    sources[0]["supply"] = json!({"dry": 0, "wet": 1});
    let loaded = load(json!({"seasons": [{"id": "dry"}, {"id": "wet"}], "sources": sources})).unwrap();
    let season = |id, stops: &[&str]| {
        let sent: Vec<Value> = stops.iter().map(|stop| json!({"source": stop, "site": "mill"})).collect();
        json!({"id": id, "assignments": sent, "routes": [{"depot": "mill", "stops": stops}]})
    };
    // Against the one-way ring, the second takes two laps.
    let file = json!({"seasons": [season("dry", &["<b>"]), season("wet", &["<b>", "a"])]}).to_string();
    let price = |problem: &Problem| Plan::new(problem, agrinet_io::plan_from_str(&file, problem).unwrap().decisions);
    let plan = price(&loaded.problem).unwrap();
    assert_near(Some(plan.objective()), (16.0 + 32.0) / 2.0);
    let converted = agrinet_io::from_str(&agrinet_io::problem_to_json(&loaded.problem)).unwrap();
    assert_near(Some(price(&converted).unwrap().objective()), 24.0);

    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("routes.gpx");
    loaded.write_plan(&path, &plan).unwrap();
    let gpx = std::fs::read_to_string(path).unwrap();
    let tracks: Vec<&str> = gpx.split("<trk>").skip(1).collect();
    assert_eq!((tracks.len(), gpx.matches("<wpt").count()), (2, 3));
    assert_names(tracks[0], &["dry: Route 1", "mill → &lt;b&gt; → mill"]);
    let [lat, lon] = position(4.0, 0.0);
    let is_far_corner = |line: &&str| {
        let degrees: Vec<f64> = line.split('"').filter_map(|part| part.parse().ok()).collect();
        matches!(degrees[..], [north, east] if (north - lat).hypot(east - lon) < 1e-5)
    };
    let passes = |track: &str| track.lines().filter(is_far_corner).count();
    assert_eq!([passes(tracks[0]), passes(tracks[1])], [1, 2]);
}
