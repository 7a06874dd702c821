//! The tags that say what a way is, and how fast it is driven.

use agrinet_roads::{Error, Profile, RoadKind, Surface};

use crate::{CLOSED, OPEN, assert_primary_speeds, at, speeds_for, truck, try_read};

fn speed(tags: &str) -> f64 {
    speeds_for(&Profile::new(), tags)[0]
}

#[test]
fn each_kind_of_road_has_its_speed() {
    let speeds = [80.0, 70.0, 60.0, 50.0, 40.0, 25.0, 25.0, 10.0, 15.0, 8.0];
    for (kind, expected) in RoadKind::ALL.iter().zip(speeds) {
        assert_eq!(speed(&format!("highway={}", kind.name())), expected, "{kind:?}");
    }
    assert_eq!(speed("highway=road"), 25.0);
}

#[test]
fn a_link_is_slower_than_its_road() {
    assert_eq!(speeds_for(&Profile::new(), "highway=motorway_link"), [48.0; 2]);
    assert_eq!(speed("highway=tertiary_link"), 24.0);
}

#[test]
fn paths_and_planned_roads_are_not_driven() {
    for highway in ["footway", "path", "cycleway", "pedestrian", "steps", "busway", "construction", "proposed"] {
        assert_eq!(speeds_for(&Profile::new(), &format!("highway={highway}")), CLOSED, "{highway}");
    }
    assert_eq!(speeds_for(&Profile::new(), "railway=rail"), CLOSED);
}

#[test]
fn areas_and_ruined_roads_are_not_driven() {
    let tags = ["area=yes", "impassable=yes", "disused=yes", "abandoned=yes", "smoothness=impassable"];
    assert_primary_speeds(&tags.map(|tags| (tags, CLOSED)));
    assert_primary_speeds(&[("service=emergency_access", CLOSED), ("smoothness=bad", OPEN)]);
}

#[test]
fn a_soft_track_is_slower_than_a_solid_one() {
    let by_grade = [1, 2, 3, 4, 5].map(|grade| speed(&format!("highway=track|tracktype=grade{grade}")));
    assert_eq!(by_grade, [8.0, 8.0, 6.4, 4.8, 4.0]);
}

#[test]
fn a_surface_caps_the_speed() {
    assert_primary_speeds(&[
        ("surface=asphalt", OPEN),
        ("surface=compacted", [40.0; 2]),
        ("surface=cobblestone:flattened", [30.0; 2]),
        ("surface=unpaved", [30.0; 2]),
        ("surface=dirt;grass", [15.0; 2]),
        ("surface=mud", [5.0; 2]),
    ]);
    assert_eq!(speed("highway=service|surface=gravel"), 15.0);
}

#[test]
fn a_speed_limit_caps_the_speed_in_any_of_its_spellings() {
    assert_primary_speeds(&[
        ("maxspeed=50", [40.0; 2]),
        ("maxspeed=50 km/h", [40.0; 2]),
        ("maxspeed=30 mph", [38.6; 2]),
        ("maxspeed=70;30", [24.0; 2]),
        ("maxspeed=TH:urban", [40.0; 2]),
        ("maxspeed=DE:zone30", [24.0; 2]),
        ("maxspeed=walk", [5.6; 2]),
    ]);
}

#[test]
fn a_limit_that_is_no_number_is_ignored() {
    assert_primary_speeds(&["maxspeed=none", "maxspeed=signals", "maxspeed=0", "maxspeed=-5"].map(|tags| (tags, OPEN)));
}

#[test]
fn a_limit_can_hold_for_one_direction_or_for_heavy_trucks() {
    assert_primary_speeds(&[
        ("maxspeed=50|maxspeed:backward=30", [40.0, 24.0]),
        ("maxspeed=100|maxspeed:hgv=60", [48.0; 2]),
    ]);
    assert_eq!(speeds_for(&truck(|van| van.weight = 3.0), "highway=primary|maxspeed:hgv=30"), OPEN);
}

#[test]
fn a_high_limit_raises_only_a_default_speed_and_only_so_far() {
    assert_eq!(speed("highway=tertiary|maxspeed=70"), 56.0);
    assert_eq!(speed("highway=unclassified|maxspeed=100"), 50.0);
    assert_eq!(speed("highway=trunk|maxspeed=130"), 80.0);
    assert_eq!(speed("highway=track|maxspeed=100"), 8.0);
    let careful = truck(|truck| truck.speeds.extend([(RoadKind::Tertiary, 30.0)]));
    assert_eq!(speeds_for(&careful, "highway=tertiary|maxspeed=70"), [30.0; 2]);
}

#[test]
fn a_profile_changes_speeds_and_closes_roads() {
    let tractor = truck(|tractor| {
        tractor.max_speed = 30.0;
        tractor.speeds.extend([(RoadKind::Track, 20.0), (RoadKind::Trunk, 0.0)]);
        tractor.surfaces.insert(Surface::Mud, 0.0);
    });
    assert_eq!(speeds_for(&tractor, "highway=primary"), [30.0; 2]);
    assert_eq!(speeds_for(&tractor, "highway=track"), [20.0; 2]);
    assert_eq!(speeds_for(&tractor, "highway=trunk|maxspeed=90"), CLOSED);
    assert_eq!(speeds_for(&tractor, "highway=track|surface=mud"), CLOSED);
}

#[test]
fn a_ferry_takes_its_duration_or_else_its_speed() {
    assert_eq!(speed("route=ferry"), 10.0);
    for duration in ["20", "00:20", "0:20:00", "PT20M"] {
        assert_eq!(speed(&format!("route=ferry|duration={duration}")), 3.0, "{duration}");
    }
    assert_eq!(speed("route=ferry|duration=soon"), 10.0);
}

#[test]
fn a_ferry_for_people_takes_no_truck() {
    assert_eq!(speed("route=ferry|foot=yes"), 0.0);
    assert_eq!(speed("route=ferry|motor_vehicle=no"), 0.0);
    assert_eq!(speed("route=ferry|foot=yes|motorcar=yes"), 10.0);
    let landbound = truck(|truck| truck.speeds.extend([(RoadKind::Ferry, 0.0)]));
    assert_eq!(speeds_for(&landbound, "route=ferry|duration=5"), CLOSED);
}

#[test]
fn a_profile_out_of_range_is_refused_by_its_key() {
    for (profile, expected) in [
        (truck(|truck| truck.weight = 7500.0), "weight"),
        (truck(|truck| truck.height = f64::NAN), "height"),
        (truck(|truck| truck.offroad_speed = 0.0), "offroad_speed"),
        (truck(|truck| truck.speeds.extend([(RoadKind::Track, -1.0)])), "speeds.track"),
    ] {
        let error = try_read("", &profile, &[at(0.0, 0.0)]).unwrap_err();
        assert!(matches!(&error, Error::BadSetting { key, .. } if key == expected), "{error}");
    }
}
