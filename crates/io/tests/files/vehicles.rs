//! Problems with `vehicles` in spreadsheets, and their plans in every form.

use agrinet_io::{Error, Loaded};
use agrinet_model::{Plan, Problem};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::{Value, json};

use crate::{assert_names, folder};

const PROBLEM: &str = r#"format = 1
problem = "location-routing"
sources = "farms.csv"
sites = [{ id = "c", x = 0, y = 0, earliest = 06:00:00, latest = "25:30" }]
vehicles = "trucks.csv"
garages = "garages.csv"
time = { speed = 60 }
"#;
const TRUCKS: &str = "Type,Number,Payload,Cost per km,Cost per trip,Shift start,Max duration (h),Garage,Hired,Trips\n\
                      van,unlimited,8,2,5,5:00,8,yard,no,2\nlorry,1,20,3,,,,,yes,\n";

fn load(problem: &str, farms: &[u8]) -> Result<Loaded, Error> {
    let (_folder, path) = folder(&[
        ("problem.toml", problem.as_bytes()),
        ("farms.csv", farms),
        ("trucks.csv", TRUCKS.as_bytes()),
        ("garages.csv", b"Garage,x,y\nyard,-10,0\n"),
    ]);
    agrinet_io::load(path, None)
}

fn with_cell(heading: &str, cell: &str) -> Result<Loaded, Error> {
    load(PROBLEM, format!("id,x,y,supply,{heading}\na,30,0,3,\"{cell}\"\n").as_bytes())
}

#[test]
fn trucks_and_garages_are_read_under_usual_headings() {
    let loaded = with_cell("Allowed vehicles", "van; lorry").unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    let van = json!({
        "id": "van", "capacity": 8.0, "route_cost": 5.0, "cost_per_distance": 2.0, "earliest": 300.0,
        "max_duration": 480.0, "garage": "yard", "max_trips": 2,
    });
    let lorry = json!({"id": "lorry", "count": 1, "capacity": 20.0, "cost_per_distance": 3.0, "hired": true});
    assert_eq!(json!(loaded.problem.vehicles()), json!([van, lorry]));
    let network = loaded.problem.network();
    assert_eq!(network.sources()[0].vehicles.as_ref().unwrap(), &["van", "lorry"]);
    assert_eq!((network.sites()[0].earliest, network.sites()[0].latest), (360.0, Some(1530.0)));
    assert_names(with_cell("vehicles", "van, bike").unwrap_err(), &["farms.csv", "row 2", "unknown vehicle \"bike\""]);
}

#[test]
fn a_stray_line_or_an_empty_count_makes_no_trucks_unnoticed() {
    let with_row = |row: &str| {
        let trucks = format!("id,count,capacity\nvan,2,8\n{row}\n");
        let problem = PROBLEM.replace("garages = \"garages.csv\"", "");
        let (_folder, path) = folder(&[
            ("problem.toml", problem.as_bytes()),
            ("farms.csv", b"id,x,y,supply\na,30,0,3\n"),
            ("trucks.csv", trucks.as_bytes()),
        ]);
        agrinet_io::load(path, None)
    };
    assert_names(with_row("prices of May").unwrap_err(), &["row 3", "no type of truck"]);
    assert_names(&with_row("lorry,,20").unwrap().warnings[0], &["count", "row 3", "such a type unlimited"]);
}

#[test]
fn times_are_read_as_people_write_them() {
    let earliest = |heading, cell| with_cell(heading, cell).unwrap().problem.network().sources()[0].earliest;
    for cell in ["7:30", "07:30:00", "7:30 AM", "7.30 a.m.", "7h30", "7 h 30 min", "450", "7.5 h", "450 min"] {
        assert_eq!(earliest("Ready time", cell), 450.0, "{cell}");
    }
    for (cell, minutes) in [("12:15 AM", 15.0), ("12:15 PM", 735.0), ("7 pm", 1140.0), ("26:00", 1560.0), ("0", 0.0)] {
        assert_eq!(earliest("earliest", cell), minutes, "{cell}");
    }
    assert_eq!([earliest("earliest (min)", "7"), earliest("earliest (h)", "7")], [7.0, 420.0]);
    for (heading, cell) in [("Service time", "12"), ("Service (min)", "12"), ("service_time", "0:12")] {
        let loaded = with_cell(heading, cell).unwrap();
        let source = &loaded.problem.network().sources()[0];
        assert_eq!((source.service_time, source.service, loaded.warnings.len()), (12.0, 0.0, 0), "{heading}");
    }
}

#[test]
fn what_may_be_hours_or_minutes_gets_a_message() {
    for (heading, cell) in [("earliest", "7.30"), ("latest", "7"), ("latest", "0730"), ("service_time", "0.5")] {
        assert_names(with_cell(heading, cell).unwrap_err(), &["row 2", heading, cell, "hours or minutes"]);
    }
    assert_names(with_cell("earliest (h)", "7.30").unwrap_err(), &["decimal hours"]);
    for cell in ["7:75", "13:00 pm", "morning", "7:00-9:00"] {
        assert_names(with_cell("earliest", cell).unwrap_err(), &[cell, "is no time"]);
    }
    assert_names(&with_cell("latest", "700").unwrap().warnings[0], &["700 is read as minutes", "11:40"]);
    assert_names(&with_cell("service_time", "10:00").unwrap().warnings[0], &["five hours or more"]);
    let inline = |time: &str| load(&PROBLEM.replace("06:00:00", time), b"id,x,y,supply\na,30,0,3\n");
    assert_names(&inline("7.30").unwrap().warnings[0], &["sites[0].earliest", "7.3 is read as minutes"]);
    assert_names(inline("\"7.30\"").unwrap_err(), &["sites[0].earliest", "07:30"]);
}

#[test]
fn a_workbook_gives_its_time_cells_and_no_dates() {
    let with = |time: ExcelDateTime, format: &str| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["id", "x", "y", "supply", "latest"]).unwrap().write_row(1, 0, [1, 30, 0, 3]).unwrap();
        sheet.write_datetime_with_format(1, 4, time, &Format::new().set_num_format(format)).unwrap();
        load(PROBLEM, &book.save_to_buffer().unwrap()).map(|loaded| loaded.problem.network().sources()[0].latest)
    };
    assert_eq!(with(ExcelDateTime::from_hms(7, 20, 0).unwrap(), "h:mm AM/PM").unwrap(), Some(440.0));
    assert_eq!(with(ExcelDateTime::from_hms(26, 0, 0).unwrap(), "[h]:mm").unwrap(), Some(1560.0));
    assert_names(with(ExcelDateTime::from_ymd(2026, 7, 30).unwrap(), "d.m").unwrap_err(), &["holds a date"]);
}

#[test]
fn an_ods_time_is_its_value_and_not_what_the_cell_shows() {
    let text = |text: &str| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let time = r#"<table:table-cell office:value-type="time" office:time-value="PT25H30M00S"><text:p>01:30</text:p>"#;
    let content = format!(
        "<office:document-content><table:table table:name=\"Farms\"><table:table-row>{}</table:table-row>\
         <table:table-row>{}{time}</table:table-cell></table:table-row></table:table></office:document-content>",
        ["id", "x", "y", "supply", "latest"].map(text).concat(),
        ["a", "30", "0", "3"].map(text).concat()
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, part) in [("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, part.as_bytes()).unwrap();
    }
    let loaded = load(PROBLEM, archive.finish().unwrap().get_ref()).unwrap();
    assert_eq!(loaded.problem.network().sources()[0].latest, Some(1530.0));
}

#[test]
fn without_vehicles_a_column_of_times_is_left_with_a_warning() {
    let fleet =
        "format = 1\nproblem = \"location-routing\"\nsources = \"farms.csv\"\nsites = [{ id = \"c\", x = 0, y = 0 }]";
    let loaded = load(fleet, b"id,x,y,supply,latest,skip_cost\na,30,0,3,7.30,5\n").unwrap();
    assert!(loaded.problem.features().is_empty());
    assert_names(&loaded.warnings[0], &["\"latest\"", "not used", "with `vehicles`"]);
}

/// A van from its garage on two trips, a hired lorry, and a skipped farm.
fn planned() -> (Problem, Plan) {
    let farms = "id,x,y,supply,earliest,skip_cost,vehicles\na,30,0,10,7:00,,van\nb,0,40,15,8:00,,\nfar,900,0,1,,9,\n";
    let problem = load(PROBLEM, farms.as_bytes()).unwrap().problem;
    let plan = json!({
        "assignments": [{"source": "a", "site": "c"}, {"source": "b", "site": "c"}],
        "skipped": ["far"],
        "routes": [
            {"depot": "c", "vehicle": "van", "truck": 1, "stops": ["a"], "amounts": [8]},
            {"depot": "c", "vehicle": "van", "truck": 1, "stops": ["a"]},
            {"depot": "c", "vehicle": "lorry", "stops": ["b"]},
        ],
    });
    let decisions = agrinet_io::plan_from_str(&plan.to_string(), &problem).unwrap().decisions;
    let plan = Plan::new(&problem, decisions).unwrap();
    (problem, plan)
}

#[test]
fn every_output_shows_trucks_times_and_skipped_sources() {
    let (problem, plan) = planned();
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        agrinet_io::write_plan(folder.path().join(name), &problem, &plan).unwrap();
        String::from_utf8_lossy(&std::fs::read(folder.path().join(name)).unwrap()).into_owned()
    };
    let lines = [
        "van 1, 06:20–07:30: yard → a → c: load 8, distance 70",
        "van 1, 07:30–08:40: c → a → c → yard: load 2",
        "lorry 2, 08:00–08:40: b → c: load 15, distance 40",
        "Left uncollected (1)\n  far: 1, at a cost of 9",
    ];
    assert_names(agrinet_io::summary(&problem, &plan), &lines);
    assert_names(
        written("plan.csv"),
        &["a,c,2,2,c,1,2,70,van,1,70,08:00,08:00,08:30,,30,0\n", "far,,0,,,,,,,,,,,,yes"],
    );
    assert_names(written("plan.html"), &["van 1, 06:20–07:30", "15 of 20 (75%)", "skipped source", "Left uncollected"]);

    let file: Value = serde_json::from_str(&written("plan.json")).unwrap();
    let second = &file["routes"][1];
    assert_eq!(json!([second["amounts"], second["loading"], second["unloading"]]), json!([[2], ["08:00"], "08:30"]));
    let map: Value = serde_json::from_str(&written("plan.geojson")).unwrap();
    let find = |key: &str, value: Value| {
        map["features"].as_array().unwrap().iter().find(|feature| feature["properties"][key] == value).unwrap()
    };
    assert_eq!(find("vehicle", json!("lorry"))["geometry"]["coordinates"], json!([[0.0, 40.0], [0.0, 0.0]]));
    assert_eq!(find("skipped", json!(true))["properties"]["name"], "far");
    assert_eq!(find("kind", json!("garage"))["properties"]["open"], true);

    written("plan.xlsx");
    let mut book = calamine::open_workbook_auto(folder.path().join("plan.xlsx")).unwrap();
    let mut row = |sheet: &str, row: usize| {
        let cells = calamine::Reader::worksheet_range(&mut book, sheet).unwrap();
        cells.rows().nth(row).unwrap().iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
    };
    assert_eq!(row("Routes", 5), "2,3,c,yard,10,van,1,,10,08:40,,,-10,0");
    assert_eq!(row("Routes", 6), "3,1,,b,,lorry,2,15,,08:00,08:00,08:00,0,40");
    assert_eq!(row("Trucks", 1), "van 1,c,2,2,10,63,140,290,06:20,08:40,2.33");
}

#[test]
fn a_start_loses_the_amounts_of_stops_that_are_gone_and_a_plan_names_its_faults() {
    let (problem, _) = planned();
    let plan = |route: Value| json!({"assignments": [{"source": "a", "site": "c"}], "routes": [route]}).to_string();
    let stale = plan(json!({"depot": "c", "vehicle": "van", "stops": ["gone", "a"], "amounts": [1, 2]}));
    let (_folder, path) = folder(&[("start.json", stale.as_bytes())]);
    assert_eq!(agrinet_io::read_start(path, &problem).unwrap().decisions.routes[0].amounts, [2.0]);
    for (route, words) in [
        (json!({"depot": "c", "stops": ["a"]}), "`vehicle` is missing"),
        (json!({"depot": "c", "vehicle": "bike", "stops": ["a"]}), "no vehicle \"bike\""),
        (json!({"depot": "c", "vehicle": "van", "stops": ["a"], "amounts": [1, 2]}), "2 `amounts` for 1 `stops`"),
    ] {
        assert_names(agrinet_io::plan_from_str(&plan(route), &problem).unwrap_err(), &["routes[0]", words]);
    }
}

#[test]
fn the_starter_reads_without_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let loaded = agrinet_io::load(agrinet_io::init_with_vehicles(folder.path()).unwrap(), None).unwrap();
    assert_eq!((loaded.problem.vehicles().len(), loaded.warnings), (2, Vec::new()));
    assert_eq!(loaded.problem.screen(), Ok(()));
}
