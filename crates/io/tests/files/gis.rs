//! GeoJSON, KML and shapefiles.

use agrinet_model::{SiteId, SourceId};
use agrinet_testkit::config;
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::json;

use crate::assert_names;
use crate::district::{ROWS, SITE, assert_are_the_farms, assert_quiet, assert_warns, farms, ids, lists, load, zipped};

/// The farms in UTM zone 48N, from PROJ 9.
const UTM: [[f64; 2]; 3] =
    [[734_531.762_2, 1_853_197.241_7], [740_175.386_3, 1_825_583.749_9], [724_012.803_6, 1_839_246.339_2]];
const UTM_PRJ: &str = r#"PROJCS["WGS_1984_UTM_Zone_48N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",105.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;

fn degrees() -> [[f64; 2]; 3] {
    ROWS.map(|(_, lat, lon, _)| [lon, lat])
}

/// A clockwise square around a point.
fn square([x, y]: [f64; 2], reach: f64) -> [[f64; 2]; 5] {
    [[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]]
        .map(|[east, north]| [x + reach * east, y + reach * north])
}

fn geojson(points: [[f64; 2]; 3], crs: &str) -> String {
    let feature = |(row, point): (&(&str, f64, f64, f64), [f64; 2])| {
        json!({"type": "Feature", "properties": {"id": row.0, "supply": row.3},
            "geometry": {"type": "MultiPolygon", "coordinates": [[square(point, 0.001)]]}})
    };
    let features: Vec<_> = ROWS.iter().zip(points).map(feature).collect();
    json!({"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": crs}}, "features": features})
        .to_string()
}

fn kml() -> String {
    let ring = square([107.1, 16.625], 0.01).map(|[x, y]| format!("{x},{y},0")).join("\n");
    format!(
        r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Survey</name><Folder><name>Farms</name>
<Placemark><name>007</name><LookAt><longitude>1</longitude></LookAt><Point><coordinates> 107.2, 16.75 </coordinates></Point>
  <ExtendedData><Data name="supply"><displayName>Tonnes</displayName><value>1234.5</value></Data></ExtendedData></Placemark>
<Placemark><name>&#98;</name><description><![CDATA[<table><tr><td>supply</td>
  <td><b>20</b></td></tr></table>]]></description><Point><coordinates>107.25,16.5,0</coordinates></Point></Placemark>
<Placemark><name>c</name><ExtendedData><SchemaData><SimpleData name="supply">0.25</SimpleData></SchemaData></ExtendedData>
  <Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>
<Folder><name>Roads</name><Placemark><name>Track</name><description>supply: 1</description>
  <LineString><coordinates>107,16 107.1,16</coordinates></LineString></Placemark></Folder></Document></kml>"#
    )
}

/// The first shape is a point, and the others are squares.
fn shp(points: [[f64; 2]; 3]) -> Vec<u8> {
    let mut records = Vec::new();
    for (number, point) in (1u32..).zip(points) {
        let (head, corners) = match number {
            1 => (vec![1u32], vec![point]),
            _ => ([&[5][..], &[0; 8], &[1, 5, 0]].concat(), square(point, 0.001).to_vec()),
        };
        let mut content: Vec<u8> = head.into_iter().flat_map(u32::to_le_bytes).collect();
        content.extend(corners.into_iter().flatten().flat_map(f64::to_le_bytes));
        records.extend([number, content.len() as u32 / 2].into_iter().flat_map(u32::to_be_bytes).chain(content));
    }
    let mut bytes: Vec<u8> =
        [9994, 0, 0, 0, 0, 0, 50 + records.len() as u32 / 2].into_iter().flat_map(u32::to_be_bytes).collect();
    bytes.resize(100, 0);
    [bytes, records].concat()
}

fn dbf(ids: [&[u8]; 3], marks: &[u8; 3]) -> Vec<u8> {
    let padded = |bytes: &[u8], width: usize, filler: u8| [bytes, &vec![filler; width - bytes.len()]].concat();
    let mut bytes = padded(&[3, 126, 1, 1, 3, 0, 0, 0, 97, 0, 25, 0], 32, 0);
    for (name, kind) in [("NAME", b'C'), ("TONNES", b'F')] {
        bytes.extend(padded(&[&padded(name.as_bytes(), 11, 0)[..], &[kind, 0, 0, 0, 0, 12]].concat(), 32, 0));
    }
    bytes.push(b'\r');
    for ((id, row), mark) in ids.into_iter().zip(ROWS).zip(marks) {
        bytes.extend([vec![*mark], padded(id, 12, b' '), format!("{:12.3}", row.3).into_bytes()].concat());
    }
    bytes
}

fn table() -> Vec<u8> {
    dbf(ROWS.map(|row| row.0.as_bytes()), b"   ")
}

#[test]
fn geojson_in_any_known_system_gives_the_same_places() {
    for (points, crs) in
        [(degrees(), "urn:ogc:def:crs:EPSG::4258"), (degrees(), "EPSG:4283"), (UTM, "urn:ogc:def:crs:EPSG::32648")]
    {
        let loaded = farms(geojson(points, crs), "").unwrap();
        assert_are_the_farms(&loaded);
        assert_quiet(&loaded);
    }
    assert_names(farms(geojson(UTM, "Old Grid"), "").unwrap_err(), &["Old Grid", "WGS 84"]);
    assert_names(farms(geojson(UTM, "EPSG:4326"), "").unwrap_err(), &["crs"]);
    assert_are_the_farms(&farms(geojson(UTM, "EPSG:4326"), ", crs = 'UTM 48N'").unwrap());
}

#[test]
fn projected_geojson_keeps_its_metres_unless_the_problem_names_a_unit() {
    let projected = geojson(UTM, "EPSG:32648");
    let distance = |sites: &str, keys: &str| {
        let loaded = lists(&projected, sites, keys).unwrap();
        (loaded.problem.network().distance(SourceId::new(1), SiteId::new(0)).unwrap(), loaded)
    };
    let (metres, loaded) = distance(&projected, "");
    assert_warns(&loaded, &["EPSG:32648", "in m"]);
    assert!((metres / 28_184.0 - 1.0).abs() < 0.005, "{metres}");
    assert!((distance(&projected, "units = {distance = 'km'}").0 - metres / 1e3).abs() < 1e-9);
    let (planar, loaded) = distance("id,x,y\ns,740175.3863,1825083.7499", "");
    assert!((planar - 500.0).abs() < 1e-3);
    assert_warns(&loaded, &["straight lines"]);
}

#[test]
fn kml_and_kmz_give_points_polygons_and_their_data() {
    for file in [kml().into_bytes(), zipped(&[("files/icon.png", b"x"), ("doc.kml", kml().as_bytes())])] {
        assert_are_the_farms(&farms(&file, ", filter = {folder = 'Farms'}").unwrap());
        assert_names(farms(&file, "").unwrap_err(), &["feature 4", "Track", "no point or polygon"]);
    }
    assert_names(farms(&kml()[..kml().find("<Folder><name>Roads").unwrap()], "").unwrap_err(), &["ends too early"]);
    assert_names(
        farms("<kml><NetworkLink><Link><href>map.kml</href></Link></NetworkLink></kml>", "").unwrap_err(),
        &["links"],
    );
    assert_names(farms(format!("<kml>{}", "<Folder>".repeat(100_000)), "").unwrap_err(), &["nested"]);
}

#[test]
fn a_shapefile_is_read_with_its_companions_loose_or_zipped() {
    let (shapes, table) = (shp(UTM), table());
    let parts: [(&str, &[u8]); 3] = [("farms.shp", &shapes), ("farms.DBF", &table), ("farms.prj", UTM_PRJ.as_bytes())];
    let keys = format!("{SITE}\nsources = 'farms.shp'");
    for loaded in [load(&keys, &parts).unwrap(), farms(zipped(&parts), "").unwrap()] {
        assert_are_the_farms(&loaded);
        assert_quiet(&loaded);
    }
    assert_names(load(&keys, &parts[..1]).unwrap_err(), &[".dbf"]);
    assert_names(load(&keys, &parts[..2]).unwrap_err(), &["crs"]);
    assert_names(load(&keys, &[("farms.shp", &shapes[..150]), parts[1]]).unwrap_err(), &["cut short"]);
    let old = UTM_PRJ.replace("D_WGS_1984", "D_Indian_1975");
    assert_warns(&load(&keys, &[parts[0], parts[1], ("farms.prj", old.as_bytes())]).unwrap(), &["datum"]);
}

#[test]
fn a_shapefile_keeps_its_code_page_and_loses_its_deleted_rows() {
    let table = dbf([&encoding_rs::WINDOWS_874.encode("บ้าน").0, b"b", b"c"], b" * ");
    let loaded = farms(zipped(&[("a.shp", &shp(degrees())), ("a.dbf", &table), ("a.cpg", b"874")]), "").unwrap();
    assert_eq!(ids(&loaded), ["บ้าน", "c"]);
    assert!(
        loaded.problem.network().distance(SourceId::new(1), SiteId::new(0)).is_some_and(|km| (km - 11.0).abs() < 0.1)
    );
    assert_warns(&loaded, &["names no coordinate system"]);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_damaged_gis_file_is_read_or_refused_with_its_name(part in 0..4usize, at: Index, byte: u8) {
        let mut parts = [shp(UTM), table(), UTM_PRJ.into(), kml().into_bytes()];
        let at = at.index(parts[part].len());
        parts[part][at] = byte;
        let [shapes, table, prj, kml] = parts;
        let file = if part == 3 { kml } else { zipped(&[("a.shp", &shapes), ("a.dbf", &table), ("a.prj", &prj)]) };
        if let Err(refusal) = farms(file, ", incomplete = 'skip'") {
            prop_assert!(refusal.to_string().contains("farms"), "{refusal}");
        }
    }
}
