//! The commands on a road map.

use agrinet_test_maps::{countryside, position};

use crate::Desk;

/// A map, `farms.csv`, `sites.csv`, and a problem of this kind around them in `district.toml`.
fn district(kind: &str, other_keys: &str) -> Desk {
    let desk = Desk::new();
    desk.write("district.osm", &countryside(8, 1.0, 2, 1).to_xml());
    let rows = |name: &str, spots: &[[f64; 2]], rest: &str| -> String {
        let positions = spots.iter().map(|&[east, north]| position(east, north));
        positions.zip(1..).map(|([lat, lon], number)| format!("{name}{number},{lat},{lon}{rest}\n")).collect()
    };
    let farms = rows("F", &[[2.0, 2.0], [3.0, 6.5], [6.0, 7.0], [7.0, 3.0], [4.5, 4.0]], ",2");
    desk.write("farms.csv", &format!("id,lat,lon,supply\n{farms}"));
    desk.write("sites.csv", &format!("id,lat,lon\n{}", rows("S", &[[3.0, 3.0], [6.0, 5.0]], "")));
    desk.write("towns.csv", &format!("id,lat,lon\n{}", rows("T", &[[5.0, 2.0]], "")));
    let lists = "sources = 'farms.csv'\nsites = 'sites.csv'\ndistance = { map = 'district.osm' }";
    desk.write("district.toml", &format!("format = 1\nproblem = '{kind}'\n{lists}\n{other_keys}"));
    desk
}

#[test]
fn every_problem_solves_on_a_map_and_costs_the_same_when_converted() {
    for (kind, other_keys) in [
        ("location-routing", "roads = { fuel_price = 30, classes = { track = 0.4, other = 0.2 } }"),
        ("clustering", ""),
        ("storage-network", "facilities = 'towns.csv'"),
        ("plant-siting", "markets = 'towns.csv'\ninbound = { cost = 1 }\noutbound = { cost = 1 }"),
    ] {
        let desk = district(kind, other_keys);
        let plan = desk.json("solve district.toml --iterations 200 --json --out plan.json --out plan.gpx");
        assert!(desk.read("plan.gpx").matches("<trkpt").count() > 30, "{kind}");
        desk.succeed("convert district.toml tables.json");
        std::fs::remove_file(desk.0.path().join("district.osm")).unwrap();
        assert_eq!(desk.json("check tables.json plan.json --json")["objective"], plan["objective"], "{kind}");
    }
}

#[test]
fn a_second_run_uses_the_cache_unless_that_is_off_or_unusable() {
    let desk = district("clustering", "");
    assert!(!desk.succeed("inspect district.toml").contains("prepared earlier"));
    assert!(desk.succeed("inspect district.toml").contains("prepared earlier"));
    for cache in ["", "farms.csv/cache"] {
        let output = desk.command("inspect district.toml").env("AGRINET_CACHE", cache).output().unwrap();
        assert!(output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("prepared earlier"));
    }
}

#[test]
fn a_tour_follows_the_map() {
    let desk = district("clustering", "");
    let straight = desk.json("tour farms.csv --iterations 10 --json");
    let by_road = desk.json("tour farms.csv --map district.osm --iterations 10 --json --out t.gpx --out t.geojson");
    assert!(by_road["length"].as_f64() > straight["length"].as_f64());
    assert!(by_road["driving_minutes"].is_number() && straight["driving_minutes"].is_null());
    assert!(desk.read("t.gpx").matches("<trkpt").count() > 30 && desk.read("t.geojson").contains("OpenStreetMap"));
}

#[test]
fn a_wrong_map_and_gpx_without_positions_are_bad_input() {
    let desk = district("clustering", "");
    for (line, cause) in [
        ("solve district.toml --map farms.csv", "is no OpenStreetMap extract"),
        ("solve case.json --out plan.gpx", "GPX needs `lat` and `lon`"),
    ] {
        let ended = desk.run(line);
        assert!(ended.code == Some(2) && ended.err.contains(cause), "{line}: {}", ended.err);
    }
}

#[cfg(feature = "milp")]
#[test]
fn a_garage_gets_its_distances_times_and_fuel_from_the_map() {
    let keys = "garages = 'towns.csv'\nroads = { fuel_price = 30, classes = { track = 0.4, other = 0.2 } }\n\
                vehicles = [{ id = 'van', garage = 'T1', fuel_factor = 2, cost_per_hour = 9, earliest = '06:00' }]";
    let desk = district("location-routing", keys);
    let plan = desk.json("solve district.toml --method milp --iterations 999 --json --out plan.json --out plan.gpx");
    assert!(plan["costs"]["hours"].as_f64() > Some(0.0) && plan["costs"]["fuel"].as_f64() > Some(0.0));
    assert!(desk.read("plan.gpx").contains("Route 1 from T1 (van 1, 06:00"));
    desk.succeed("convert district.toml tables.json");
    assert_eq!(desk.json("check tables.json plan.json --json")["objective"], plan["objective"]);
}
