//! The workbook and the CSV file of a plan.

use std::path::Path;

use agrinet_io::{self as io, Loaded};
use agrinet_model::Plan;
use calamine::{Data, Reader, SheetVisible};
use tempfile::TempDir;

use crate::{assert_names, folder};

const PROBLEM: &str = "format = 1\nproblem = 'location-routing'\nsources = 'farms.csv'\nsites = 'sites.csv'
units = { amount = 't', distance = 'km', money = 'baht' }\nfleet = { capacity = 20 }";
const FARMS: &str = "id,lat,lon,supply,Phone,Route,=Owner,Rai
A,16.40,102.70,40,0812345678,9,=1+1,12.5\nB,16.50,102.75,4,,9,<b>,3";
const SITES: &str = "id,lat,lon,Province\nDepot,16.45,102.80,Khon Kaen\nSpare,16.6,102.9,Kalasin";

/// With `plan.xlsx` and `plan.csv` in its folder.
fn planned() -> (TempDir, Loaded, Plan) {
    let files = [
        ("p.toml", PROBLEM),
        ("farms.csv", FARMS),
        ("sites.csv", SITES),
        ("today.csv", "source,site\nA,Depot\nB,Depot"),
    ];
    let (folder, path) = folder(&files.map(|(name, text)| (name, text.as_bytes())));
    let loaded = io::load(path, None).unwrap();
    let stored = io::read_plan(folder.path().join("today.csv"), &loaded.problem).unwrap();
    let plan = Plan::new(&loaded.problem, stored.decisions).unwrap();
    for name in ["plan.xlsx", "plan.csv"] {
        loaded.write_plan(folder.path().join(name), &plan).unwrap();
    }
    (folder, loaded, plan)
}

fn rows(folder: &TempDir, sheet: &str) -> Vec<String> {
    let cells = calamine::open_workbook_auto(folder.path().join("plan.xlsx")).unwrap().worksheet_range(sheet).unwrap();
    cells.rows().map(|row| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")).collect()
}

#[test]
fn the_planners_sheets_are_rounded_with_units_and_their_own_columns() {
    let (folder, ..) = planned();
    let mut book = calamine::open_workbook_auto(folder.path().join("plan.xlsx")).unwrap();
    let shown = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let shown: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    assert_eq!(shown, ["Overview", "Open sites", "Sources", "Trips", "Trucks"]);
    assert!(shown.iter().all(|name| book.worksheet_formula(name).unwrap().used_cells().next().is_none()));

    assert_names(
        rows(&folder, "Overview").join("\n"),
        &["Total cost (baht),63.52\n", "Cost per t (baht),1.44", "Trips,3"],
    );
    assert_eq!(rows(&folder, "Open sites")[1], "Depot,2,44,0,16.45,102.8,Khon Kaen");
    assert_eq!(
        rows(&folder, "Sources"),
        [
            "Source,Site,Amount (t),Trip,Stop,Full loads,Latitude,Longitude,Phone,Input: Route,=Owner,Rai",
            "A,Depot,40,,,2,16.4,102.7,0812345678,9,=1+1,12.5",
            "B,Depot,4,1,1,,16.5,102.75,,9,<b>,3"
        ]
    );
    let trips = rows(&folder, "Trips");
    assert_eq!(trips[0], "Truck,Trip,Stop,Place,Task,Loaded (t),On board (t),Distance (km),Latitude,Longitude");
    assert_eq!(
        [&trips[2], &trips[8]],
        ["Truck 1,1,1,B,load,4,4,7.7,16.5,102.75", "Truck 2,3,1,A,full load,20,20,12.03,16.4,102.7"]
    );
}

#[test]
fn the_tables_of_the_first_release_keep_their_columns_and_gain_the_full_loads() {
    let (folder, _, plan) = planned();
    let assignments = "source,site,amount,route,depot,stop,route_load,route_distance,direct_trips,";
    for (sheet, headings) in [
        ("Summary", "name,method,status,objective,bound,opening,routing,direct_trips,"),
        ("Assignments", assignments),
        ("Routes", "route,leg,from,to,distance,"),
        ("Sites", "site,load,capacity,"),
    ] {
        assert!(rows(&folder, sheet)[0].starts_with(headings), "{sheet}");
    }
    let legs = rows(&folder, "Routes");
    let total: f64 = legs[1..].iter().map(|leg| leg.split(',').nth(4).unwrap().parse::<f64>().unwrap()).sum();
    assert!((total - plan.objective()).abs() < 1e-9);
    assert_eq!(legs.iter().filter(|leg| leg.contains(",20,full load,1,16.4,102.7,")).count(), 2);

    let csv = std::fs::read_to_string(folder.path().join("plan.csv")).unwrap();
    assert!(csv.starts_with(assignments));
    assert_names(csv, &["lat,lon,Phone,Input: Route,'=Owner,Rai\n", "16.4,102.7,0812345678,9,'=1+1,12.5\n"]);
}

/// Saves the workbook again as another program would, with a word replaced on one sheet.
fn edit(path: &Path, edited: &str, [old, new]: [&str; 2]) {
    let mut copy = rust_xlsxwriter::Workbook::new();
    for (name, cells) in calamine::open_workbook_auto(path).unwrap().worksheets() {
        let sheet = copy.add_worksheet().set_name(&name).unwrap();
        for (row, column, cell) in cells.used_cells() {
            let (row, column) = (row as u32, column as u16);
            match cell {
                Data::Float(number) => sheet.write(row, column, format!("{number:.14e}").parse::<f64>().unwrap()),
                text if name == edited && *text == old => sheet.write(row, column, new),
                text => sheet.write(row, column, text.to_string()),
            }
            .unwrap();
        }
    }
    copy.save(path).unwrap();
}

#[test]
fn an_edit_to_a_workbook_is_either_read_or_reported() {
    for (sheet, site, warning) in [
        ("", "Depot", ""),
        ("Sources", "Spare", "no source goes to \"Depot\""),
        ("Assignments", "Spare", ""),
        ("Trips", "Depot", "\"Trips\" was changed"),
    ] {
        let (folder, loaded, _) = planned();
        let path = folder.path().join("plan.xlsx");
        edit(&path, sheet, ["Depot", "Spare"]);
        let stored = io::read_plan(path, &loaded.problem).unwrap();
        assert_eq!(loaded.problem.network().id(stored.decisions.routes[0].depot), site, "{sheet}");
        assert_eq!(stored.warnings.len(), usize::from(!warning.is_empty()), "{:?}", stored.warnings);
        assert_names(stored.warnings.concat(), &[warning]);
    }
}
