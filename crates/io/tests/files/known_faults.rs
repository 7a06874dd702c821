//! Inputs that are easy to misread, each with its right result.

use std::path::PathBuf;

use agrinet_io::{Loaded, read_waypoints};
use agrinet_model::{Position, SiteId, SourceId};

use crate::assert_names;
use crate::district::{assert_quiet, assert_warns, capacities, ids, supplies};

fn path(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data/faults").join(name);
    if path.is_dir() { path.join("problem.toml") } else { path }
}

#[track_caller]
fn load(name: &str) -> Loaded {
    agrinet_io::load(path(name), None).unwrap()
}

#[test]
fn ordinary_files_load_without_a_warning() {
    for (name, expected) in [
        ("dms", &[3.0, 4.0, 5.0][..]),
        ("farm-latitude-heading", &[3.0]),
        ("lat-lon-in-one-cell", &[3.0, 4.0]),
        ("no-id-column", &[3.0, 4.0]),
        ("ods", &[3.0, 4.0, 5.0]),
        ("polygons", &[3.0]),
        ("two-row-header", &[3.0, 4.0, 5.0]),
        ("units-in-cells", &[12.0, 4.0]),
        ("wkt", &[3.0, 4.0]),
    ] {
        let loaded = load(name);
        assert_quiet(&loaded);
        assert_eq!(supplies(&loaded), expected, "{name}");
        let first = loaded.problem.network().position(SourceId::new(0)).unwrap();
        assert!(first.distance_to(Position::lat_lon(16.4, 102.7)).unwrap() < 0.1, "{name}");
    }
}

#[test]
fn what_is_doubtful_is_warned_of() {
    let cases: [(&str, &[&str]); 19] = [
        ("blank-capacity-and-cost", &["Not surveyed", "unlimited", "free"]),
        ("cost-per-tonne-as-opening", &["Cost (per tonne)", "rate"]),
        ("dot-thousands", &["1.200", "`decimal`"]),
        ("empty-matrix", &["roads.csv", "no rows"]),
        ("half-matrix-of-zeros", &["zero"]),
        ("hash-rows-dropped", &["2 rows", "left out"]),
        ("kg-against-tonnes", &["Capacity (kg)", "converted"]),
        ("matrix-metres-with-km", &["Distance (m)", "converted"]),
        ("merged-capacity-cells", &["merged"]),
        ("partial-table/pos.json", &["4 of the 6", "no-road"]),
        ("partial-table/open.json", &["distance of 0", "both ways"]),
        ("repeated-names", &["Ban Mai (row 3)"]),
        ("rule-columns-dropped/tw.json", &["ready_time", "due_time", "not used"]),
        ("rule-columns-dropped/s.json", &["vehicles", "not used"]),
        ("service-minutes-as-km", &["Service time (min)", "is a time"]),
        ("two-far-farms-no-warning", &["\"X\"", "\"Y\"", "minus sign"]),
        ("web-mercator", &["EPSG:3857"]),
        ("xy-in-degrees", &["look like degrees", "crs"]),
        ("yield-per-area-as-supply", &["Production (t/ha)", "rate"]),
    ];
    for (name, parts) in cases {
        assert_warns(&load(name), parts);
    }
}

#[test]
fn what_was_plainly_wrong_is_put_right() {
    let (a, b, site) = (SourceId::new(0), SourceId::new(1), SiteId::new(0));
    assert_eq!(capacities(&load("kg-against-tonnes")), [Some(5.0), Some(20.0)]);
    assert_eq!(capacities(&load("merged-capacity-cells")), [Some(8.0); 3]);
    assert_eq!(supplies(&load("yield-per-area-as-supply")), [30.0, 8.0]);
    assert_eq!(ids(&load("no-id-column")), ["1", "2"]);
    assert_eq!(load("cost-per-tonne-as-opening").problem.network().sites()[0].opening_cost, 0.0);
    assert_eq!(load("matrix-metres-with-km").problem.network().distance(a, b), Some(15.0));
    assert_eq!(load("half-matrix-of-zeros").problem.network().distance(b, a), Some(15.0));
    assert!((load("web-mercator").problem.network().distance(a, site).unwrap() - 10_000.0).abs() < 20.0);
    assert_eq!(load("geojson-crs-degrees").problem.network().position(a), Some(Position::lat_lon(-22.4, -47.7)));
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let cases: [(&str, &[&str]); 5] = [
        ("far-cell/far2.json", &["far2.xlsx", "size limit"]),
        ("formulas-without-values", &["row 2", "capacity", "no saved value"]),
        ("messages/tw.json", &["time_window", "the keys here are", "`supply`"]),
        ("messages/min.json", &["min_load", "the keys here are"]),
        ("partial-table/p.json", &["no distance", "no-road"]),
    ];
    for (name, parts) in cases {
        assert_names(agrinet_io::read(path(name)).unwrap_err(), parts);
    }
}

#[test]
fn a_tour_reads_and_warns_as_a_problem_does() {
    let stops = |name: &str| read_waypoints(path(name)).unwrap();
    assert_names(stops("tour-has-no-warnings/f.csv").warnings().concat(), &["f8", "swapped"]);
    assert_names(stops("tour-has-no-warnings/g.tsp").warnings().concat(), &["360", "out of range"]);
    assert_eq!(stops("tours/noid.csv").ids(), ["1", "2", "3"]);
    let matrix = stops("tours/m.csv");
    assert_eq!((0..4).map(|stop| matrix.distance(stop, (stop + 1) % 4)).sum::<f64>(), 7.0);
}
