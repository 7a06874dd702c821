//! The crate as a caller sees it, on maps that the tests make.

mod access;
mod cache;
mod dijkstra;
mod files;
mod reading;
mod snapping;
mod speeds;
mod tables;
mod turns;

use std::path::PathBuf;

use agrinet_roads::{Error, LatLon, MapReader, Profile, RoadNetwork, Route};
use agrinet_test_maps::{Map, position};
use tempfile::TempDir;

/// A point some km east and north of the test maps' origin.
fn at(east: f64, north: f64) -> LatLon {
    let [lat, lon] = position(east, north);
    LatLon::new(lat, lon)
}

/// A file that lasts as long as its folder.
fn save(content: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("district.osm");
    std::fs::write(&path, content).unwrap();
    (folder, path)
}

fn try_read(content: impl AsRef<[u8]>, profile: &Profile, places: &[LatLon]) -> Result<RoadNetwork, Error> {
    let (_folder, path) = save(content);
    MapReader::new(path).profile(profile.clone()).read(places)
}

fn read(map: &Map, places: &[LatLon]) -> RoadNetwork {
    try_read(map.to_pbf(), &Profile::new(), places).unwrap()
}

fn truck(change: impl FnOnce(&mut Profile)) -> Profile {
    let mut profile = Profile::new();
    change(&mut profile);
    profile
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 0.002 * expected.max(1.0), "{found} is not {expected}");
}

/// The routes north and south between the ends of a way of 1 km, which a slow road of 9 km bypasses.
fn routes_over(way_tags: &str, middle_node_tags: &str, profile: &Profile) -> [Route; 2] {
    let mut map = Map::default();
    let [south, middle, north] = [0.0, 0.5, 1.0].map(|north| map.node(0.0, north));
    let corners = [map.node(4.0, 0.0), map.node(4.0, 1.0)];
    map.tag_node(middle, middle_node_tags);
    map.way(&[south, middle, north], way_tags);
    map.way(&[south, corners[0], corners[1], north], "highway=living_street");
    let ends = [at(0.0, 0.0), at(0.0, 1.0)];
    let network = try_read(map.to_xml(), profile, &ends).unwrap();
    [network.route(ends[0], ends[1]).unwrap(), network.route(ends[1], ends[0]).unwrap()]
}

/// The km/h along and against a way with these tags, to a tenth; 0 where the truck takes the bypass.
fn speeds_for(profile: &Profile, tags: &str) -> [f64; 2] {
    routes_over(tags, "", profile)
        .map(|route| if route.kilometres > 2.0 { 0.0 } else { (600.0 / route.minutes).round() / 10.0 })
}

/// Each case is the tags that a primary road gets, and its speeds for the default truck.
#[track_caller]
fn assert_primary_speeds(cases: &[(&str, [f64; 2])]) {
    for &(tags, expected) in cases {
        assert_eq!(speeds_for(&Profile::new(), &format!("highway=primary|{tags}")), expected, "{tags}");
    }
}

const OPEN: [f64; 2] = [60.0; 2];
const LOCAL: [f64; 2] = [10.0; 2];
const CLOSED: [f64; 2] = [0.0; 2];
