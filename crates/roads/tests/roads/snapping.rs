//! Where places join the roads.

use agrinet_roads::{Error, LatLon, RoadKind};
use agrinet_test_maps::Map;

use crate::{assert_near, at, read};

/// A primary road from the origin to 5 km north, and a way of 1 km with these tags that runs north from (1, 2).
fn road_and_neighbour(tags: &str, is_joined: bool) -> Map {
    let mut map = Map::default();
    let road = [0.0, 5.0].map(|north| map.node(0.0, north));
    map.way(&road, "highway=primary");
    let neighbour = [2.0, 3.0].map(|north| map.node(1.0, north));
    map.way(&neighbour, tags);
    if is_joined {
        map.way(&[road[0], neighbour[0]], "highway=primary");
        map.way(&[road[1], neighbour[1]], "highway=primary");
    }
    map
}

fn kind_near(map: &Map, place: LatLon) -> RoadKind {
    read(map, &[place]).snap(place).unwrap().kind
}

#[test]
fn a_place_joins_the_nearest_point_of_a_road_and_not_its_nearest_node() {
    let places = [at(-0.3, 1.0), at(-0.4, 4.0)];
    let network = read(&road_and_neighbour("", false), &places);
    assert_near(network.snap(places[0]).unwrap().kilometres, 0.3);
    let route = network.route(places[0], places[1]).unwrap();
    assert_near(route.kilometres, 0.3 + 3.0 + 0.4);
    // 3 km at 60 km/h, and 0.7 km at 10.
    assert_near(route.minutes, 3.0 + 4.2);
}

#[test]
fn an_island_is_passed_over() {
    let place = at(0.99, 2.5);
    let network = read(&road_and_neighbour("highway=tertiary", false), &[place]);
    assert_near(network.snap(place).unwrap().kilometres, 0.99);
    assert_eq!(network.roads().count(), 1);
    assert_near(network.kilometres(), 5.0);
}

#[test]
fn so_is_a_one_way_road_with_no_way_back() {
    let mut map = road_and_neighbour("highway=tertiary|oneway=yes", false);
    map.way(&[1, 3], "highway=service");
    assert_eq!(kind_near(&map, at(1.0, 2.9)), RoadKind::Service);
}

#[test]
fn nobody_boards_a_ferry_in_midstream() {
    assert_eq!(kind_near(&road_and_neighbour("route=ferry", true), at(1.0, 2.5)), RoadKind::Primary);
}

#[test]
fn a_farm_beside_a_motorway_does_not_drive_onto_it() {
    let map = road_and_neighbour("highway=motorway", true);
    assert_eq!(kind_near(&map, at(1.1, 2.5)), RoadKind::Primary);
    assert_eq!(kind_near(&map, at(1.01, 2.5)), RoadKind::Motorway);
}

#[test]
fn going_back_along_a_one_way_road_takes_the_way_round() {
    let places = [at(1.0, 2.2), at(1.0, 2.7)];
    let network = read(&road_and_neighbour("highway=tertiary|oneway=yes", true), &places);
    let table = network.table(&places, &places).compute().unwrap();
    assert_near(table.kilometres(0, 1), 0.5);
    assert_near(table.kilometres(1, 0), 0.5 + 5.0 + 2.0 * 5f64.sqrt());
}

#[test]
fn places_that_coincide_are_at_no_distance_even_off_the_road() {
    let places = [at(-0.5, 1.0); 2];
    let table = read(&road_and_neighbour("", false), &places).table(&places, &places).compute().unwrap();
    assert_eq!(table.kilometres, [0.0; 4]);
    assert_eq!(table.minutes, [0.0; 4]);
}

#[test]
fn a_position_out_of_range_is_an_error() {
    let network = read(&road_and_neighbour("", false), &[at(0.0, 0.0)]);
    for place in [LatLon::new(103.0, 16.0), LatLon::new(f64::NAN, 0.0)] {
        assert!(matches!(network.snap(place), Err(Error::BadPosition(_))));
        assert!(matches!(network.table(&[place], &[place]).compute(), Err(Error::BadPosition(_))));
    }
}
