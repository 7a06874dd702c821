//! Turn restrictions.

use agrinet_test_maps::{Map, Member};

use crate::{assert_near, at, read};

/// A crossroads with arms of 1 km, all primary. A loop of 2 km joins the ends of the northern and eastern arms, and
/// one of 6 km those of the southern and western.
struct Crossroads {
    map: Map,
    centre: i64,
    south: i64,
    north: i64,
    west: i64,
    east: i64,
}

impl Crossroads {
    fn new() -> Self {
        let mut map = Map::default();
        let centre = map.node(0.0, 0.0);
        let ends = [[0.0, -1.0], [0.0, 1.0], [-1.0, 0.0], [1.0, 0.0]].map(|[east, north]| map.node(east, north));
        let [south, north, west, east] = ends.map(|end| map.way(&[end, centre], "highway=primary"));
        let corner = map.node(1.0, 1.0);
        map.way(&[ends[1], corner, ends[3]], "highway=primary");
        let [a, b, c] = [[0.0, -2.0], [-2.0, -2.0], [-2.0, 0.0]].map(|[east, north]| map.node(east, north));
        map.way(&[ends[0], a, b, c, ends[2]], "highway=living_street");
        Self { map, centre, south, north, west, east }
    }

    fn restrict(mut self, to: fn(&Self) -> i64, tags: &str) -> Self {
        let members = [Member::Way("from", self.south), Member::Node("via", self.centre), Member::Way("to", to(&self))];
        self.map.relation(&members, tags);
        self
    }

    fn kilometres(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let places = [from, to].map(|[east, north]| at(east, north));
        read(&self.map, &places).route(places[0], places[1]).unwrap().kilometres
    }

    /// From halfway along the southern arm to halfway along the western.
    fn left_turn(&self) -> f64 {
        self.kilometres([0.0, -0.5], [-0.5, 0.0])
    }
}

fn left_turn_with(tags: &str) -> f64 {
    Crossroads::new().restrict(|roads| roads.west, tags).left_turn()
}

#[test]
fn a_forbidden_turn_is_driven_round_without_turning_in_mid_road() {
    assert_near(Crossroads::new().left_turn(), 1.0);
    let roads = Crossroads::new().restrict(|roads| roads.west, "type=restriction|restriction=no_left_turn");
    assert_near(roads.left_turn(), 5.0);
    assert_near(roads.kilometres([-0.5, 0.0], [0.0, -0.5]), 1.0);
    assert_near(roads.kilometres([0.0, -0.5], [0.5, 0.0]), 1.0);
}

#[test]
fn a_mandatory_turn_forbids_the_others() {
    let roads = Crossroads::new().restrict(|roads| roads.north, "type=restriction|restriction=only_straight_on");
    assert_near(roads.kilometres([0.0, -0.5], [0.0, 0.5]), 1.0);
    assert_near(roads.kilometres([0.0, -0.5], [0.5, 0.0]), 4.0);
    assert_near(roads.left_turn(), 5.0);
}

#[test]
fn a_place_at_the_junction_is_not_bound() {
    let roads = Crossroads::new().restrict(|roads| roads.east, "type=restriction|restriction=only_right_turn");
    assert_near(roads.kilometres([0.0, -0.5], [0.0, 0.0]), 0.5);
    assert_near(roads.kilometres([0.0, 0.0], [-0.5, 0.0]), 0.5);
}

#[test]
fn a_restriction_for_trucks_binds() {
    assert_near(left_turn_with("type=restriction|restriction:hgv=no_left_turn"), 5.0);
    assert_near(left_turn_with("type=restriction:hgv|restriction=no_left_turn"), 5.0);
    assert_near(left_turn_with("type=restriction|restriction=no_left_turn|except=psv;bicycle"), 5.0);
}

#[test]
fn a_restriction_for_others_or_for_some_hours_does_not() {
    for tags in [
        "type=restriction|restriction:bus=no_left_turn",
        "type=restriction:bus|restriction=no_left_turn",
        "type=restriction|restriction=no_left_turn|except=psv; hgv",
        "type=restriction|restriction=no_left_turn_on_red",
        "type=restriction|restriction:conditional=no_left_turn @ (07:00-09:00)",
        "type=route|restriction=no_left_turn",
    ] {
        assert_near(left_turn_with(tags), 1.0);
    }
}

#[test]
fn a_restriction_that_does_not_fit_the_roads_is_ignored() {
    assert_near(Crossroads::new().restrict(|_| 999, "type=restriction|restriction=only_straight_on").left_turn(), 1.0);
}

#[test]
fn turning_round_at_a_dead_end_costs_a_minute() {
    let mut roads = Crossroads::new().restrict(|roads| roads.west, "type=restriction|restriction=no_left_turn");
    let end = roads.map.node(0.12, 0.16);
    roads.map.way(&[roads.centre, end], "highway=primary");
    let places = [at(0.0, -0.5), at(-0.5, 0.0)];
    let route = read(&roads.map, &places).route(places[0], places[1]).unwrap();
    assert_near(route.kilometres, 1.4);
    assert_near(route.minutes, 2.4);
}

#[test]
fn a_restriction_over_ways_binds_only_those_who_drive_all_of_it() {
    // Two northbound and southbound carriageways, 0.2 km apart, joined at 0 km, at 1 km by two ways, and at 3 km.
    let mut map = Map::default();
    let [up, down] = [0.0, 0.2].map(|east| [0.0, 1.0, 3.0].map(|north| map.node(east, north)));
    let one_way = "highway=primary|oneway=yes";
    let from = map.way(&up[..2], one_way);
    map.way(&[up[1], up[2], down[2], down[1]], one_way);
    let to = map.way(&[down[1], down[0], up[0]], one_way);
    let middle = map.node(0.1, 1.0);
    let gap = [map.way(&[down[1], middle], "highway=primary"), map.way(&[up[1], middle], "highway=primary")];
    let side = map.node(-4.0, 1.0);
    map.way(&[side, up[1]], "highway=primary");
    let members =
        [Member::Way("from", from), Member::Way("via", gap[0]), Member::Way("via", gap[1]), Member::Way("to", to)];
    map.relation(&members, "type=restriction|restriction=no_u_turn");

    let places = [at(0.0, 0.5), at(-0.5, 1.0), at(0.2, 0.5), at(0.15, 1.0)];
    let table = read(&map, &places).table(&places, &places).compute().unwrap();
    assert_near(table.kilometres(0, 2), 5.2);
    assert_near(table.kilometres(1, 2), 1.2);
    assert_near(table.kilometres(0, 3), 0.65);
}
