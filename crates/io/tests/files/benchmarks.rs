//! The benchmark formats, on tiny files of our own.

use agrinet_io::{Waypoints, from_str, read_waypoints};
use agrinet_model::{SiteId, SourceId};

use crate::{assert_names, folder};

pub(crate) const PRODHON: &str = "2\n1\n\n0 0\n\n1 1\n3 4\n\n70\n\n140\n\n17\n18\n\n500\n\n1000\n\n0\n";
pub(crate) const CORDEAU: &str = "2 3 2 1\n50 80\n1 1 1 2 7 1 1 1\n2 3 4 0 9 1 1 1\n3 0 0 0 0 0 0\n";
pub(crate) const HOLMBERG: &str = "2 3\n100 30\n90 40\n5. 6. 7.\n1. 2. 3.\n478. 5. 6.\n\0\0";
pub(crate) const CVRPLIB: &str = "NAME : tiny\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n\
    NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 3 4\nDEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n";

#[test]
fn each_problem_format_is_recognised_and_keeps_its_distance_rule() {
    let (source, site) = (SourceId::new(0), SiteId::new(0));
    for (text, supply, distance, capacity) in [
        (PRODHON, 17.0, 142.0, Some(140.0)),
        (CORDEAU, 7.0, 2f64.sqrt(), None),
        (HOLMBERG, 5.0, 1.0, Some(100.0)),
        (CVRPLIB, 4.0, 1.0, None),
    ] {
        let problem = from_str(text).unwrap();
        let network = problem.network();
        assert_eq!(
            (network.supply(source), network.distance(source, site), network.sites()[0].capacity),
            (supply, Some(distance), capacity)
        );
    }
    let cordeau = from_str(CORDEAU).unwrap();
    assert_eq!((cordeau.network().sites()[0].max_routes, cordeau.network().sources()[0].service), (Some(3), 2.0));
    assert_eq!(cordeau.fleet().unwrap().max_route_length, Some(50.0));
    assert_eq!(from_str(HOLMBERG).unwrap().network().distance(source, SiteId::new(1)), Some(478.0));
}

fn tsplib(dimension: usize, rest: &str) -> Result<Waypoints, agrinet_io::Error> {
    let text = format!("NAME: tiny\r\nTYPE: TSP (a remark)\r\nDIMENSION: {dimension}\r\nEDGE_WEIGHT_TYPE: {rest}");
    let (_folder, path) = folder(&[("tiny.tsp", text.as_bytes())]);
    read_waypoints(path)
}

#[test]
fn every_tsplib_weight_type_and_layout() {
    // On the equator 1°30′ is 1.5 × 3.141592 / 180 × 6378.388 = 166.99 km.
    for (kind, second, distance) in
        [("EUC_2D", "1 1", 1.0), ("CEIL_2D", "1 1", 2.0), ("ATT", "3e1 40", 16.0), ("GEO", "0 1.30", 167.0)]
    {
        let places = tsplib(2, &format!("{kind}\nNODE_COORD_SECTION\n1\t0 0\n2 {second}\n")).unwrap();
        assert_eq!(places.distance(0, 1), distance, "{kind}");
    }
    for (layout, weights) in [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ] {
        let places =
            tsplib(4, &format!("EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF")).unwrap();
        assert_eq!(
            [(0, 1), (2, 0), (0, 3), (1, 2), (3, 1), (2, 3)].map(|(a, b)| places.distance(a, b)),
            [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
        );
    }
}

#[test]
fn a_header_that_claims_a_billion_nodes_is_refused() {
    assert_names(tsplib(1_000_000_000, "EUC_2D\nNODE_COORD_SECTION\n1 0 0\n").unwrap_err(), &["1000000000"]);
    assert_names(from_str(&CVRPLIB.replace("DIMENSION : 3", "DIMENSION : 1000000000")).unwrap_err(), &["1000000000"]);
    assert_names(from_str(&PRODHON.replacen('2', "1000000000", 1)).unwrap_err(), &["1000000000"]);
}
