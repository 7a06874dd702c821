//! Which part of a map is read, and whether it covers the places.

use agrinet_roads::{Error, MapReader, Profile};
use agrinet_test_maps::Map;

use crate::{assert_near, at, read, save, try_read};

/// Adds a primary road due north with a node every km, and returns its nodes.
fn northward(map: &mut Map, east: f64, kilometres: u32) -> Vec<i64> {
    let nodes: Vec<i64> = (0..=kilometres).map(|north| map.node(east, f64::from(north))).collect();
    map.way(&nodes, "highway=primary");
    nodes
}

#[test]
fn only_the_area_around_the_places_is_kept() {
    let mut map = Map::default();
    northward(&mut map, 0.0, 300);
    let places = [at(0.0, 150.0), at(0.0, 155.0)];
    let network = read(&map, &places);
    assert!((23.0..50.0).contains(&network.kilometres()), "{}", network.kilometres());
    assert!(network.map_area().contains(at(0.0, 299.0)));
    let (_folder, path) = save(map.to_pbf());
    assert_near(MapReader::new(path).margin(200.0).read(&places).unwrap().kilometres(), 300.0);
}

#[test]
fn the_area_grows_to_take_in_a_far_bridge() {
    let mut map = Map::default();
    let banks = [0.0, 2.0].map(|east| northward(&mut map, east, 35));
    map.way(&[banks[0][35], banks[1][35]], "highway=primary");
    let places = [at(0.0, 0.0), at(2.0, 0.0)];
    assert_near(read(&map, &places).route(places[0], places[1]).unwrap().kilometres, 72.0);
}

#[test]
fn a_map_of_elsewhere_is_an_error_with_both_areas() {
    let mut map = Map::default();
    northward(&mut map, 0.0, 10);
    let error = try_read(map.to_pbf(), &Profile::new(), &[at(0.0, 1.0), at(0.0, 2.0), at(107.0, 222.4)]).unwrap_err();
    assert!(matches!(&error, Error::NotCovered { outside, .. } if outside == &[2]));
    let message = error.to_string();
    assert!(message.contains("latitude 16.000 to 16.090, longitude 103.000 to 103.000"), "{message}");
    assert!(message.contains("latitude 16.009 to 18.000, longitude 103.000 to 104.001"), "{message}");
}

#[test]
fn a_map_covers_only_as_far_as_its_roads() {
    let mut map = Map::default();
    northward(&mut map, 0.0, 10);
    map.node(100.0, 100.0);
    let outcome = try_read(map.to_pbf(), &Profile::new(), &[at(0.0, 1.0), at(40.0, 1.0)]);
    assert!(matches!(outcome, Err(Error::NotCovered { outside, .. }) if outside == [1]));
}

#[test]
fn a_few_places_may_lie_just_outside_the_map_but_not_most() {
    let mut map = Map::default();
    northward(&mut map, 0.0, 10);
    let attempt = |places: &[_]| try_read(map.to_pbf(), &Profile::new(), places);
    assert!(attempt(&[at(0.0, 1.0), at(4.0, 1.0)]).is_ok());
    assert!(matches!(attempt(&[at(0.0, 1.0), at(4.0, 1.0), at(4.0, 2.0)]), Err(Error::NotCovered { .. })));
    assert!(matches!(attempt(&[]), Err(Error::NoPlaces)));
}

#[test]
fn a_map_without_a_way_back_has_no_roads() {
    let mut map = Map::default();
    let nodes = [map.node(0.0, 0.0), map.node(0.0, 1.0)];
    map.way(&nodes, "highway=primary|oneway=yes");
    assert!(matches!(try_read(map.to_pbf(), &Profile::new(), &[at(0.0, 0.5)]), Err(Error::NoRoads { .. })));
}

#[test]
fn a_road_ends_where_its_nodes_are_missing() {
    let mut map = Map::default();
    let nodes = [0.0, 2.0, 3.0, 4.0].map(|north| map.node(0.0, north));
    map.way(&[nodes[0], nodes[1], 999, nodes[2], nodes[3]], "highway=primary");
    assert_near(read(&map, &[at(0.0, 1.0)]).kilometres(), 2.0);
}
