//! Positions as people have them.

use agrinet_model::{Position, SourceId};
use agrinet_testkit::config;
use proptest::prelude::*;

use crate::assert_names;
use crate::district::{FARMS, ROWS, assert_are_the_farms, assert_quiet, assert_warns, farms, lists, load};

/// The farms, with their positions under these headings.
fn spelled(headings: &str, cells: impl Fn(f64, f64) -> String) -> String {
    let rows: String =
        ROWS.iter().map(|&(id, lat, lon, supply)| format!("{id}\t{}\t{supply}\n", cells(lat, lon))).collect();
    format!("id\t{headings}\tsupply\n{rows}")
}

fn sexagesimal(angle: f64, sides: [char; 2]) -> String {
    let hundredths = (angle.abs() * 360_000.0).round() as u64;
    let (degrees, minutes, seconds) =
        (hundredths / 360_000, hundredths / 6_000 % 60, (hundredths % 6_000) as f64 / 100.0);
    format!("{degrees}°{minutes:02}′{seconds:05.2}″{}", sides[usize::from(angle < 0.0)])
}

#[test]
fn every_spelling_of_a_position_is_the_same_place() {
    let both = |lat, lon| format!("{lat}\t{lon}");
    for text in [
        spelled("Plot lat.\tPlot long.", both),
        spelled("gpsLatitude_dd\tgpsLongitude_dd", both),
        spelled("Y (latitude)\tX (longitude)", both),
        spelled("The farm's latitude\tThe farm's longitude", both),
        spelled("X\tlat\tlon", |lat, lon| format!("1\t{lat}\t{lon}")),
        spelled("lat\tlon", |lat, lon| format!("N{lat}\t{lon}° E")),
        spelled("lat\tlon", |lat, lon| {
            format!("{} {}\t{}", lat.trunc(), lat.fract() * 60.0, sexagesimal(lon, ['E', 'W']))
        }),
        spelled("Location", |lat, lon| format!("({lat}, {lon})")),
        spelled("พิกัด", |lat, lon| format!("{lat};{lon}").replace('.', ",")),
        spelled("geopoint", |lat, lon| format!("{lat} {lon} 12.0 4.9")),
        spelled("Lon/Lat", |lat, lon| format!("{lon},{lat}")),
        spelled("Where", |lat, lon| format!("{} {}", sexagesimal(lon, ['E', 'W']), sexagesimal(lat, ['N', 'S']))),
        spelled("geometry", |lat, lon| format!("SRID=4326;MULTIPOINT Z (({lon} {lat} 5))")),
        spelled(".geo", |lat, lon| format!(r#"{{"type":"Point","coordinates":[{lon},{lat}]}}"#)),
        spelled("shape", |lat, lon| {
            let [west, east, south, north] = [lon - 0.01, lon + 0.01, lat - 0.02, lat + 0.02];
            format!(
                "POLYGON(({west} {south},{lon} {south},{east} {south},{east} {north},{west} {north},{west} {south}))"
            )
        }),
    ] {
        let loaded = farms(&text, "").unwrap_or_else(|why| panic!("{text}: {why}"));
        assert_are_the_farms(&loaded);
        assert_quiet(&loaded);
    }
    let turned = farms(spelled("GPS", |lat, lon| format!("{lon}, {lat}")), "").unwrap();
    assert_are_the_farms(&turned);
    assert_warns(&turned, &["longitude and then latitude"]);
}

#[test]
fn a_hemisphere_in_the_heading_gives_the_sign() {
    let loaded = lists("id,Latitude (S),Longitude (°W),supply\na,22.4,47.7,1", "id,lat,lon\ns,-22,-47", "").unwrap();
    assert_eq!(loaded.problem.network().position(SourceId::new(0)), Some(Position::lat_lon(-22.4, -47.7)));
    assert_warns(&loaded, &["south", "west"]);
    assert_warns(&farms("id,lat,N/S,lon,supply\na,16.4,S,107,1", "").unwrap(), &["N/S", "hemispheres"]);
}

#[test]
fn positions_that_are_missing_or_unclear_are_reported_as_that() {
    let twice = spelled("home\tplot", |lat, lon| format!("{lat}, {lon}\t{lat}, {lon}"));
    let cases: [(&str, &[&str]); 6] = [
        ("id,Nord,Ost,supply\na,16,107,1", &["no position columns", "\"Nord\""]),
        ("id,lat,supply\na,16,1", &["no position columns"]),
        (&twice, &["\"home\"", "\"plot\"", "position"]),
        ("id,lat,lon,supply\na,107 12 E,16 45 N,1", &["row 2", "swapped"]),
        ("id,lat,lon,supply\na,16 75 N,107 12 E,1", &["row 2", "16 75 N"]),
        ("id,Lat deg,Lat min,Lon deg,Lon min,supply\na,16,45,107,12,1", &["whole degrees", "Lat min"]),
    ];
    for (text, parts) in cases {
        assert_names(farms(text, "").unwrap_err(), parts);
    }
    assert_are_the_farms(&farms(twice, ", columns = {position = 'plot'}").unwrap());
}

#[test]
fn guessed_columns_never_spoil_a_list_whose_distances_are_in_tables() {
    let keys = "distance = {tables = [{from = ['a', 'b'], to = ['s', 'b'], values = [[1, 2], [3, 0]]}]}";
    let loaded = lists("id,Old lat,Old lon,supply\na,916,107,1\nb,16.5,see map 2,1", "id\ns", keys).unwrap();
    assert_eq!(loaded.problem.network().position(SourceId::new(0)), None);
}

#[test]
fn projected_columns_are_converted_once_their_system_is_named() {
    // From PROJ 9.
    let utm = "id,Easting (m),Northing (m),supply\n007,734531.7622,1853197.2417,1234.5\nb,740175.3863,1825583.7499,20\nc,724012.8036,1839246.3392,0.25";
    for crs in ["'EPSG:32648'", "'UTM zone 48N'", "32648"] {
        let loaded = farms(utm, &format!(", crs = {crs}")).unwrap();
        assert_are_the_farms(&loaded);
        assert_quiet(&loaded);
    }
    assert_names(farms(utm, "").unwrap_err(), &["crs"]);
    assert_names(farms(utm, ", crs = 'Old Grid'").unwrap_err(), &["Old Grid"]);
    for (crs, x, y, lat, lon) in [
        ("EPSG:3857", 11_933_449.413, 1_891_742.873, 16.75, 107.2),
        ("UTM 23S", 222_018.550, 7_520_400.369, -22.4, -47.7),
        ("EPSG:27700", 434_039.457, 289_239.281, 52.5, -1.5),
    ] {
        let loaded = farms(format!("id,x,y,supply\na,{x},{y},1"), &format!(", crs = '{crs}'")).unwrap();
        let found = loaded.problem.network().position(SourceId::new(0)).unwrap();
        assert!(found.distance_to(Position::lat_lon(lat, lon)).unwrap() < 0.005, "{crs}: {found:?}");
    }
}

#[test]
fn x_and_y_that_look_like_degrees_are_converted_or_warned_of() {
    let text = FARMS.replace("lat,lon", "POINT_Y,POINT_X");
    let beside_degrees = farms(&text, "").unwrap();
    assert_are_the_farms(&beside_degrees);
    assert_warns(&beside_degrees, &["read as longitude and latitude"]);
    assert_warns(&lists(&text, "id,x,y\ns,107.2,16.6", "").unwrap(), &["look like degrees"]);
    let keys = "sources = {file = 'farms', crs = 'plane'}\nsites = [{id = 's', x = 107.2, y = 16.6}]";
    assert_quiet(&load(keys, &[("farms", text.as_bytes())]).unwrap());
    assert_quiet(&lists("id,x,y,supply\na,1.5,80.25,1\nb,70.5,3.75,1", "id,x,y\ns,40.5,40.5", "").unwrap());
}

#[test]
fn many_strays_are_found_as_surely_as_one() {
    for strays in [1, 3, 9] {
        let near = (0..12).map(|farm| format!("f{farm},16.5{farm},107.{},1\n", 10 + farm));
        let lost = (0..strays).map(|farm| format!("lost{farm},16.5{farm},-107.1,1\n"));
        let loaded = farms(format!("id,lat,lon,supply\n{}", near.chain(lost).collect::<String>()), "").unwrap();
        (0..strays).for_each(|farm| assert_warns(&loaded, &[&format!("\"lost{farm}\""), "minus sign"]));
        assert!(!loaded.warnings.concat().contains("source \"f"));
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn degrees_minutes_and_seconds_read_back(lat in -90.0..90.0f64, lon in -180.0..180.0f64) {
        let cell = format!("{} {}", sexagesimal(lat, ['N', 'S']), sexagesimal(lon, ['E', 'W']));
        let loaded = farms(format!("id,GPS,supply\na,{cell},1"), "").unwrap();
        let found = loaded.problem.network().position(SourceId::new(0)).unwrap();
        prop_assert!(found.distance_to(Position::lat_lon(lat, lon)).unwrap() < 1e-3, "{cell}");
    }
}
