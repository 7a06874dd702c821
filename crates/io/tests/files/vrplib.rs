//! Solomon's layout, the VRPLIB families with vehicles, and `.sol` files, on stand-in data.

use agrinet_model::{Plan, Problem};

use crate::assert_names;

const SOLOMON: &str = "TINY

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1     10        10          4          0        20          5
    2     20         0          5         30        60          5
";

/// The same places, which are √200, √200 and 20 apart.
fn vrplib(kind: &str, keys: &str, sections: &str) -> String {
    format!(
        "NAME: tiny\nTYPE: {kind}\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES: 2\n{keys}\n\
         NODE_COORD_SECTION\n1 0 0\n2 10 10\n3 20 0\nDEMAND_SECTION\n1 0\n2 4\n3 5\n{sections}\nEOF\n"
    )
}

const KEYS: &str = "CAPACITY: 10\nSERVICE_TIME: 5";
const WINDOWS: &str = "TIME_WINDOW_SECTION\n1 0 100\n2 0 20\n3 30 60\n";

/// The cost of a solution, which also survives being written; or the rules that it breaks.
fn cost(problem: &str, solution: &str) -> Result<f64, String> {
    let problem: Problem = agrinet_io::from_str(problem).unwrap();
    let stored = agrinet_io::plan_from_str(solution, &problem).map_err(|why| why.to_string())?;
    let plan = Plan::new(&problem, stored.decisions).map_err(|report| report.to_string())?;
    let folder = tempfile::tempdir().unwrap();
    agrinet_io::write_plan(folder.path().join("plan.sol"), &problem, &plan).unwrap();
    let again = agrinet_io::read_plan(folder.path().join("plan.sol"), &problem).unwrap();
    agrinet_testkit::assert_close(again.objective.unwrap(), plan.objective(), 1.0);
    assert_eq!(Plan::new(&problem, again.decisions).unwrap().costs(), plan.costs());
    Ok((plan.objective() * 100.0).round() / 100.0)
}

#[test]
fn windows_cut_distances_after_one_decimal_in_both_layouts() {
    for problem in [SOLOMON.to_owned(), vrplib("VRPTW", KEYS, WINDOWS)] {
        assert_eq!(cost(&problem, "Route #1: 1 2\nCost 48.2"), Ok(48.2));
        assert_names(cost(&problem, "Route #1: 2 1").unwrap_err(), &["begins loading", "after 00:20"]);
        assert_names(cost(&problem.replace("100", "50"), "Route #1: 1 2").unwrap_err(), &["ends its day"]);
    }
}

#[test]
fn a_prize_is_the_cost_of_skipping_and_none_makes_a_visit_required() {
    let problem = vrplib("PCVRPTW", KEYS, &format!("{WINDOWS}PRIZE_SECTION\n1 0\n2 0\n3 7"));
    assert_eq!(cost(&problem, "Route #1: 1"), Ok(352.0));
    assert_names(cost(&problem, "Route #1: 2").unwrap_err(), &["source \"2\" is assigned to no site"]);
}

#[test]
fn a_route_has_the_vehicle_of_its_number() {
    let mixed = vrplib("HFVRP", "", "CAPACITY_SECTION\n1 5\n2 9\nVEHICLES_FIXED_COST_SECTION\n1 100\n2 300");
    assert_eq!(cost(&mixed, "Route #1:\nRoute #2: 1 2"), Ok(348.28));
    assert_eq!(cost(&format!("COMMENT: after Pessoa\n{mixed}"), "Route #2: 1 2"), Ok(3.48));
    assert_names(cost(&mixed, "Route #1: 1 2").unwrap_err(), &["capacity of 5"]);
    assert_names(cost(&mixed, "Route #3: 1 2").unwrap_err(), &["line 1", "route 3 has no vehicle"]);

    let access = vrplib("SDVRPTW", KEYS, &format!("{WINDOWS}VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 2 3"));
    assert_eq!(cost(&access, "Route #2: 1 2"), Ok(48_284.0));
    assert_names(cost(&access, "Route #1: 1 2").unwrap_err(), &["cannot reach"]);

    let depots = vrplib("MDVRPTW", KEYS, &format!("{WINDOWS}VEHICLES_DEPOT_SECTION\n1 1\n2 2\nDEPOT_SECTION\n1\n2"));
    let depots = depots.replace("2 4\n", "2 0\n").replace("2 0 20", "2 0 90");
    assert_eq!([cost(&depots, "Route #1: 2"), cost(&depots, "Route #2: 2")], [Ok(40_000.0), Ok(28_284.0)]);
}

#[test]
fn a_depot_among_the_stops_starts_another_trip_and_release_times_are_refused() {
    let trips = vrplib("MTVRPTWR", KEYS, &format!("{WINDOWS}VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1"));
    assert_eq!(cost(&trips, "Route #1: 1 0 2"), Ok(682.0));
    assert_names(cost(&vrplib("VRPTW", KEYS, WINDOWS), "Route #1: 1 0 2").unwrap_err(), &["trips of truck 1"]);
    let released = trips.replace("EOF", "RELEASE_TIME_SECTION\n1 0\n2 3\n3 0");
    assert_names(agrinet_io::from_str(&released).unwrap_err(), &["RELEASE_TIME_SECTION", "not supported"]);
}

#[test]
fn a_fleet_reads_a_full_load_as_a_direct_trip() {
    let problem = vrplib("CVRP", "CAPACITY: 5", "DEPOT_SECTION\n1\n-1");
    assert_eq!(cost(&problem, "Route #1: 1\r\nRoute #2: 2\r\nCost: 68\r\nOptimal: True"), Ok(68.0));
}

#[test]
fn faulty_files_are_refused_by_their_line() {
    for (problem, words) in [
        (SOLOMON.replace("60          5", "60"), ["line 12", "where the service time should be"]),
        (SOLOMON.replace("20          5", "20          5 1"), ["line 11", "follows the service time"]),
        (vrplib("VRPTW", KEYS, &WINDOWS.replace("3 30 60\n", "")), ["TIME_WINDOW_SECTION", "has no line 3"]),
        (vrplib("VRPTW", KEYS, &WINDOWS.replace("30 60", "30")), ["line 19", "needs 2"]),
        (vrplib("HFVRP", "", "CAPACITY_SECTION\n1 5\n1 9"), ["CAPACITY_SECTION", "repeated"]),
        (vrplib("SDVRPTW", KEYS, "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 9"), ["names 9", "no customer"]),
    ] {
        assert_names(agrinet_io::from_str(&problem).unwrap_err(), &words);
    }
    for (solution, words) in [
        ("Route #1: 1 3", "\"3\" is no node"),
        ("Route #1: 1\nRoute #1: 2", "given twice"),
        ("Route #1: 1\n2", "belongs to no"),
        ("Route 1 2", "starts as"),
    ] {
        assert_names(cost(SOLOMON, solution).unwrap_err(), &[words]);
    }
    let two_depots = vrplib("MDVRP", "CAPACITY: 5", "DEPOT_SECTION\n1\n2");
    assert_names(cost(&two_depots, "Route #1: 2").unwrap_err(), &["names no sites"]);
}
