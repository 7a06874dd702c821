//! The tags that say where, and in which direction, the truck may drive.

use agrinet_roads::Profile;

use crate::{CLOSED, LOCAL, OPEN, assert_primary_speeds, routes_over, speeds_for, truck};

const ALONG: [f64; 2] = [60.0, 0.0];
const AGAINST: [f64; 2] = [0.0, 60.0];

#[test]
fn a_one_way_road_is_driven_one_way() {
    assert_primary_speeds(&[
        ("oneway=yes", ALONG),
        ("oneway=1", ALONG),
        ("oneway=true", ALONG),
        ("oneway=-1", AGAINST),
        ("oneway=no", OPEN),
    ]);
}

#[test]
fn roundabouts_and_motorways_are_one_way_unless_they_say_otherwise() {
    assert_primary_speeds(&[
        ("junction=roundabout", ALONG),
        ("junction=circular", ALONG),
        ("junction=roundabout|oneway=no", OPEN),
    ]);
    assert_eq!(speeds_for(&Profile::new(), "highway=motorway"), [80.0, 0.0]);
    assert_eq!(speeds_for(&Profile::new(), "highway=motorway|oneway=no"), [80.0; 2]);
}

#[test]
fn a_road_that_changes_direction_is_open_only_if_it_does_so_often() {
    assert_primary_speeds(&[("oneway=alternating", OPEN), ("oneway=reversible", CLOSED)]);
}

#[test]
fn a_one_way_rule_can_name_a_class_of_vehicle() {
    assert_primary_speeds(&[
        ("oneway:hgv=yes", ALONG),
        ("oneway=yes|oneway:motor_vehicle=no", OPEN),
        ("oneway=yes|oneway:bicycle=no", ALONG),
    ]);
}

#[test]
fn any_class_that_holds_the_truck_can_be_barred() {
    let barred = ["access=no", "vehicle=no", "motor_vehicle=no", "motorcar=no", "hgv=no", "access=military"];
    assert_primary_speeds(&barred.map(|tags| (tags, CLOSED)));
    assert_primary_speeds(&[("bicycle=no", OPEN), ("access=permissive", OPEN), ("access=unknown", OPEN)]);
}

#[test]
fn the_narrowest_class_decides() {
    assert_primary_speeds(&[
        ("access=no|motor_vehicle=yes", OPEN),
        ("motor_vehicle=no|hgv=designated", OPEN),
        ("access=yes|hgv=no", CLOSED),
    ]);
}

#[test]
fn a_light_truck_is_no_heavy_goods_vehicle() {
    let van = truck(|van| van.weight = 3.5);
    assert_eq!(speeds_for(&van, "highway=primary|hgv=no"), OPEN);
    assert_eq!(speeds_for(&van, "highway=primary|goods=no"), CLOSED);
}

#[test]
fn access_can_differ_by_direction() {
    assert_primary_speeds(&[("hgv:backward=no", ALONG), ("maxweight:forward=5", AGAINST)]);
}

#[test]
fn roads_for_local_traffic_are_slow() {
    let local = ["access=destination", "hgv=delivery", "motor_vehicle=agricultural", "access=no;forestry"];
    assert_primary_speeds(&local.map(|tags| (tags, LOCAL)));
    assert_eq!(speeds_for(&truck(|truck| truck.local_speed = 0.0), "highway=primary|access=destination"), CLOSED);
}

#[test]
fn private_roads_are_closed_unless_the_profile_opens_them() {
    assert_primary_speeds(&[("access=private", CLOSED)]);
    let welcome = truck(|truck| truck.private = true);
    assert_eq!(speeds_for(&welcome, "highway=primary|access=private"), LOCAL);
    assert_eq!(speeds_for(&welcome, "highway=primary|access=no"), CLOSED);
}

#[test]
fn a_weight_limit_bars_a_heavier_truck() {
    assert_primary_speeds(&[
        ("maxweight=7.5", OPEN),
        ("maxweight=7", CLOSED),
        ("maxweight=3,5 t", CLOSED),
        ("maxweight=6000 kg", CLOSED),
        ("maxweight=8 st", CLOSED),
        ("maxweight=10,000 lbs", CLOSED),
        ("maxweight=20000 lbs", OPEN),
        ("maxweightrating:hgv=5", CLOSED),
        ("maxweight=none", OPEN),
    ]);
    assert_eq!(speeds_for(&truck(|truck| truck.weight = 18.0), "highway=primary|maxweight=12"), CLOSED);
}

#[test]
fn a_weight_limit_can_exempt_local_traffic() {
    assert_primary_speeds(&[
        ("maxweight=3.5|maxweight:conditional=none @ destination", LOCAL),
        ("maxweight=3.5|maxweight:conditional=none @ (22:00-06:00)", CLOSED),
    ]);
}

#[test]
fn low_and_narrow_places_bar_the_truck() {
    assert_primary_speeds(&[
        ("maxheight=2.8", CLOSED),
        ("maxheight=3.5 m", OPEN),
        ("maxheight=9'6\"", CLOSED),
        ("maxheight=9'11\"", OPEN),
        ("maxheight=default", OPEN),
        ("maxwidth=2", CLOSED),
    ]);
}

fn passes(profile: &Profile, node_tags: &str) -> bool {
    let [there, back] = routes_over("highway=primary", node_tags, profile).map(|route| route.kilometres < 2.0);
    assert_eq!(there, back, "{node_tags}");
    there
}

#[test]
fn a_fixed_barrier_stops_the_truck() {
    for barrier in ["bollard", "block", "chain", "cycle_barrier", "yes", "kerb|kerb=raised"] {
        assert!(!passes(&Profile::new(), &format!("barrier={barrier}")), "{barrier}");
    }
}

#[test]
fn gates_and_grids_let_it_pass() {
    for barrier in ["gate", "lift_gate", "cattle_grid", "toll_booth", "kerb"] {
        assert!(passes(&Profile::new(), &format!("barrier={barrier}")), "{barrier}");
    }
    assert!(passes(&Profile::new(), "highway=traffic_signals"));
}

#[test]
fn a_barriers_own_access_decides() {
    assert!(passes(&Profile::new(), "barrier=bollard|motor_vehicle=yes"));
    let welcome = truck(|truck| truck.private = true);
    for tags in ["barrier=gate|access=private", "barrier=gate|locked=yes"] {
        assert!(!passes(&Profile::new(), tags), "{tags}");
        assert!(passes(&welcome, tags), "{tags}");
    }
    assert!(!passes(&welcome, "barrier=gate|access=no"));
    assert!(!passes(&welcome, "barrier=bollard|access=private"));
}

#[test]
fn a_limit_on_a_node_counts() {
    assert!(!passes(&Profile::new(), "barrier=height_restrictor|maxheight=2.2"));
    assert!(passes(&Profile::new(), "barrier=height_restrictor|maxheight=4"));
}
