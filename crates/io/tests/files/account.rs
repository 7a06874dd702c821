//! What was read is told, and units label the output.

use agrinet_io::ReadOptions;
use agrinet_model::{Kind, Rounding, SiteId, SourceId};
use agrinet_testkit::every_plan;
use serde_json::{Value, json};

use crate::district::{FARMS, lists};
use crate::{assert_names, folder};

const SITES: &str = "Name,lat,lon,Capacity (kg),<b>Holds</b>\ns,16.6,107.2,2000000,5\nTotal,,,2000000\n";
const UNITS: &str = "units = {amount = 't', distance = 'km', money = '<baht>'}\ndistance = {scale = 1.3}";

#[test]
fn the_account_has_each_file_its_rows_totals_columns_and_the_rule() {
    let reading = lists(FARMS, SITES, UNITS).unwrap().reading;
    for told in [reading.brief().join("\n"), reading.to_string()] {
        assert_names(
            &told,
            &["3 sources, supply 1254.75 t", "1 site, capacity 2000 t", "1 row of totals", "\"<b>Holds</b>\""],
        );
        assert_names(&told, &["capacity from \"Capacity (kg)\"", "great circles in km, times 1.3"]);
    }
    let told: Value = serde_json::from_str(&reading.to_json()).unwrap();
    assert_eq!(
        (&told["files"][2]["columns"]["id"], &told["files"][1]["counts"]),
        (&json!("Name"), &json!({"sources": 3}))
    );
}

#[test]
fn the_report_has_the_warnings_and_the_account_and_all_output_has_the_units() {
    let loaded = lists(FARMS, SITES, UNITS).unwrap();
    let plan = every_plan(&loaded.problem).remove(0);
    let scratch = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        loaded.write_plan(scratch.path().join(name), &plan).unwrap();
        std::fs::read_to_string(scratch.path().join(name)).unwrap()
    };
    let report = written("report.html");
    assert_names(
        &report,
        &["2 warnings", "totals row", "What was read", "&lt;b&gt;Holds", " &lt;baht&gt;</b>", "of 2,000 t"],
    );
    assert!(!report.contains("<b>Holds") && !report.contains("<baht>") && !written("map.svg").contains("<baht>"));
    assert_names(agrinet_io::summary(&loaded.problem, &plan), &[" <baht>:", "load 1,254.75 t", " km\n"]);
    assert_names(written("plan.csv"), &["source,site,amount,", "amount_unit,distance_unit", ",t,km"]);
    assert_names(written("plan.geojson"), &["\"amount\":\"t\""]);
    let stored = written("plan.json");
    assert_names(&stored, &["\"amount\": \"t\""]);
    assert_eq!(agrinet_io::plan_from_str(&stored, &loaded.problem).unwrap().decisions, *plan.decisions());
}

#[test]
fn the_co2_account_is_in_tonnes_whatever_the_units() {
    let saving = |units: &str| {
        let loaded = lists(
            FARMS.replace("supply", "Tonnes"),
            "id,lat,lon\ns,16.6,107.2",
            &format!("transport = 'star'\nco2 = {{}}\n{units}"),
        );
        let problem = loaded.unwrap().problem;
        let agrinet_model::Problem::Clustering(clustering) = &problem else { panic!() };
        let account = clustering.co2_account(&every_plan(&problem)[0]).unwrap();
        [account.saving(), account.haulage]
    };
    for (found, expected) in saving("units = {amount = 'kg', distance = 'mi'}").into_iter().zip(saving("")) {
        agrinet_testkit::assert_close(found, expected, 1.0);
    }
}

#[test]
fn rounding_can_be_replaced_for_a_problem_and_for_a_tour() {
    let problem = "format = 1\nproblem = 'clustering'\nsources = 'places.csv'\nsites = [{id = 's', x = 0, y = 0}]";
    let (scratch, path) =
        folder(&[("problem.toml", problem.as_bytes()), ("places.csv", b"id,x,y,supply\na,1,1,1\nb,2,2,1\n")]);
    let options = ReadOptions::new().rounding(Rounding::Up);
    assert_eq!(options.load(path).unwrap().problem.network().distance(SourceId::new(0), SiteId::new(0)), Some(2.0));
    assert_eq!(options.waypoints(scratch.path().join("places.csv")).unwrap().distance(0, 1), 2.0);
}

#[test]
fn a_problem_of_each_kind_is_written_around_files_in_any_order() {
    let farms = FARMS.replace("lat,lon", "Y,X");
    let files: [(&str, &[u8]); 3] = [
        ("a.csv", b"from,to,km\n007,b,30\n"),
        ("b.csv", b"name,lat,lon,capacity\ns,16.6,107.2,2000\n"),
        ("c \"2026\".csv", farms.as_bytes()),
    ];
    let (scratch, _) = folder(&files[..2]);
    let own = scratch.path().join(if cfg!(windows) { "c.csv" } else { files[2].0 });
    std::fs::write(&own, files[2].1).unwrap();
    let from = [scratch.path().join("b.csv"), own, scratch.path().join("a.csv")];
    for &kind in Kind::ALL {
        // With a table, one place cannot be both a site and a market.
        let from = if matches!(kind, Kind::Clustering | Kind::LocationRouting) { &from[..] } else { &from[..2] };
        let path = agrinet_io::init_from(kind, scratch.path().join(kind.name()), from).unwrap();
        let problem = agrinet_io::read(&path).unwrap();
        let network = problem.network();
        assert_eq!((network.total_supply(), network.sites()[0].capacity), (1254.75, Some(2000.0)));
        assert_eq!(network.distance(SourceId::new(0), SourceId::new(1)) == Some(30.0), from.len() == 3);
        assert!(problem.screen().is_ok() && std::fs::read_to_string(&path).unwrap().contains("\"../b.csv\""));
        assert_names(agrinet_io::init_from(kind, path.parent().unwrap(), from).unwrap_err(), &["there already"]);
    }
    let many = [&from[0], &from[1], &scratch.path().join("clustering/../b.csv")];
    assert_names(
        agrinet_io::init_from(Kind::Clustering, scratch.path().join("more"), &many).unwrap_err(),
        &["too many"],
    );
}
