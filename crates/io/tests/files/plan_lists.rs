//! Plans from plain lists.

use agrinet_io::{self as io, Error, StoredPlan};
use agrinet_model::{Plan, Problem};
use serde_json::{Value, json};

use crate::{assert_names, folder};

fn problem(changes: Value) -> Problem {
    let mut problem = json!({"format": 1, "problem": "location-routing",
        "sources": [{"id": "007", "x": 0, "y": 3, "supply": 4}, {"id": "Ban Mai", "x": 4, "y": 3, "supply": 5},
            {"id": "=C", "x": 4, "y": 0, "supply": 1}],
        "sites": [{"id": "West", "x": 0, "y": 0}, {"id": "East", "x": 9, "y": 0}]});
    problem.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    io::from_str(&problem.to_string()).unwrap()
}

fn read(problem: &Problem, list: &str) -> Result<StoredPlan, Error> {
    let (_folder, path) = folder(&[("today.csv", list.as_bytes())]);
    io::read_plan(path, problem)
}

/// Each route as its depot, any truck, and its stops.
fn routes(problem: &Problem, list: &str) -> Vec<String> {
    let network = problem.network();
    let decisions = read(problem, list).unwrap().decisions;
    let shown = |route: &agrinet_model::Route| {
        let truck = route.truck.map(|own| format!(" {} {}", problem.vehicles()[own.vehicle.index()].id, own.number));
        let stops: Vec<&str> = route.stops.iter().map(|&stop| network.id(stop)).collect();
        format!("{}{}: {}", network.id(route.depot), truck.unwrap_or_default(), stops.join(", "))
    };
    decisions.routes.iter().map(shown).collect()
}

#[test]
fn a_list_means_the_same_however_it_is_typed() {
    let problem = problem(json!({}));
    for list in [
        "source,site,route,stop\n007,West,1,2\nBan Mai,West,1,1\n'=C,East,2,1",
        "Rounds in May\n\nFarm;Centre;Truck no.;Order;Trip km\n7;west;Truck 1;10;4\nBAN  MAI;West;truck1;9;4\n=C;East;B;1;2",
        "route,Name,Code,Depot,Sequence\n01,Noi,007,West,2nd\n1.0,Lek,Ban Mai,West,1st\n2,Dam,=C,East,1st\nTotal,,,,",
        "source\tsite\tvehicle\torder\n007\tWest\tred\t10:00\nBan Mai\tWest\tred\t9:30\n=C\tEast\tred\t-",
    ] {
        assert_eq!(routes(&problem, list), ["West: Ban Mai, 007", "East: =C"], "{list}");
    }
}

#[test]
fn a_stop_without_an_order_goes_where_it_adds_least() {
    let list = "source,site,order\n=C,West,1\n007,West,2\nBan Mai,West,";
    let with_truck = list.replace("site,", "site,truck,").replace("West,", "West,1,");
    assert_eq!(routes(&problem(json!({})), &with_truck), ["West: =C, Ban Mai, 007"]);
}

#[test]
fn full_loads_follow_from_the_supplies() {
    let problem = problem(json!({"fleet": {"capacity": 2}}));
    let stored = read(&problem, "source,site,truck,order\n007,West,1,1\nBan Mai,West,1,2\n=C,West,1,3").unwrap();
    let plan = Plan::new(&problem, stored.decisions).unwrap();
    assert_eq!(plan.objective(), 2.0 * 6.0 + 2.0 * 10.0 + (5.0 + 3.0 + 4.0));
}

#[test]
fn a_truck_is_known_by_its_type_and_unloads_when_it_is_full() {
    let vehicles = json!([{"id": "van", "capacity": 6, "max_trips": 2}, {"id": "lorry", "count": 1}]);
    let problem = problem(json!({"vehicles": vehicles}));
    let list = "source,site,truck,order\n007,West,Van-2,1\nBan Mai,West,van 2,2\n=C,East,lorry,1";
    assert_eq!(routes(&problem, list), ["West van 2: 007", "West van 2: Ban Mai", "East lorry 3: =C"]);
    assert_names(read(&problem, list).unwrap().warnings.concat(), &["too full for \"Ban Mai\""]);
    assert_names(read(&problem, "source,site,truck\n007,West,1").unwrap_err(), &["row 2", "column `vehicle`"]);
}

#[test]
fn what_is_assumed_gets_a_warning() {
    let problem = problem(json!({}));
    for (list, words) in [
        ("source,site,truck\n007,West,1\nBan Mai,West,\n=C,West,2", "these have none: \"Ban Mai\""),
        ("source,site,Reihenfolge\n007,West,1\nBan Mai,West,2", "not read: \"Reihenfolge\""),
        ("source,site,amount\n007,West,4000", "\"007\" 4 in place of 4000"),
        ("source,site\n007,West\n,East", "no source goes to \"East\""),
        ("source,site\n007,West\nNote: as in May", "row 3: names no source"),
    ] {
        assert_names(read(&problem, list).unwrap().warnings.concat(), &[words]);
    }
}

#[test]
fn each_fault_names_its_row() {
    let problem = problem(json!({}));
    for (list, words) in [
        ("source,site\nBan Mia,West", &["row 2", "no source \"Ban Mia\"", "mean \"Ban Mai\""][..]),
        ("source,site\n007,West\nBan Mai,", &["row 3", "has no site"]),
        ("source,site\n007,West\n007,West", &["row 3", "already in", "row 2"]),
        ("source,site\n007,West\n007,East", &["row 3", "one site"]),
        ("source,site,truck,order\n007,West,1,1\n=C,West,1,1", &["row 3", "both stop 1"]),
        ("source,site,order\n007,West,first", &["row 2", "\"first\""]),
        ("source,site,order\n007,West,1,5", &["row 2", "4 cells under 3"]),
        ("source,site,truck\n007,West,1\n=C,West,〃", &["row 3", "names no truck"]),
        ("source,site,truck,Truck\n007,West,1,2", &["could each be `truck`"]),
        ("007,West\nBan Mai,West", &["no column for `source`"]),
        ("source,Lager\n007,Nord", &["no column for `site`", "\"source\", \"Lager\"", "rename", "\"West\""]),
        ("source,Old,New\n007,West,East", &["no column for `site`", "\"Old\", \"New\""]),
        ("source,Lager\n007,West\n=C,Easst", &["row 3", "mean \"East\""]),
        ("source,site", &["names no source"]),
        ("plan,source,site\n1,007,West\n2,007,East", &["holds 2 plans"]),
        ("", &["empty"]),
    ] {
        assert_names(read(&problem, list).unwrap_err(), words);
    }
}

#[test]
fn a_start_does_without_the_rows_that_the_problem_has_lost() {
    let problem = problem(json!({}));
    let (_folder, path) = folder(&[("old.csv", b"source,site\n007,West\ngone,West\n=C,North")]);
    let stored = io::read_start(&path, &problem).unwrap();
    assert_eq!(stored.decisions.assignments.len(), 1);
    assert_names(stored.warnings.concat(), &["\"gone\"", "\"North\""]);
}

#[test]
fn a_column_of_site_ids_is_the_site_under_any_heading() {
    let problem = problem(json!({}));
    let list = "Farm,Dairy,Tanker,Stop\n007,West,1,2\nBan Mai,west,1,1\n=C,East,2,1";
    assert_eq!(routes(&problem, list), ["West: Ban Mai, 007", "East: =C"]);
    assert_names(read(&problem, list).unwrap().warnings.concat(), &["\"Dairy\" is read as `site`"]);
    assert_eq!(routes(&problem, "Farm,Depot,Formerly\n007,West,East"), ["West: 007"]);
}
