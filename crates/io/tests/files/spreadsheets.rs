//! Spreadsheets as people save them give the same problem as clean ones.

use agrinet_io::{Error, Loaded};
use agrinet_model::{Position, SiteId, Source, SourceId};
use encoding_rs::{WINDOWS_874, WINDOWS_1252, WINDOWS_1258};

use crate::{assert_names, folder};

const CLEAN: &str = "id,lat,lon,supply\n007,16.75,107.2,1234.5\nb,16.5,107.25,20\nc,16.625,107.1,0.25\n";

fn farms(ids: [&str; 3]) -> Vec<Source> {
    let rows = ids.into_iter().zip([(16.75, 107.2, 1234.5), (16.5, 107.25, 20.0), (16.625, 107.1, 0.25)]);
    rows.map(|(id, (lat, lon, supply))| Source::new(id, supply).with_position(Position::lat_lon(lat, lon))).collect()
}

fn load(name: &str, contents: &[u8], more: &str) -> Result<Loaded, Error> {
    let problem = format!(
        "format = 1\nproblem = 'clustering'\nsites = [{{id = 's', lat = 16.6, lon = 107.2}}]\nsources = {{file = '{name}'{more}}}"
    );
    let (_folder, path) = folder(&[("problem.toml", problem.as_bytes()), (name, contents)]);
    agrinet_io::load(path, None)
}

#[track_caller]
fn sources(name: &str, contents: impl AsRef<[u8]>, more: &str) -> Vec<Source> {
    load(name, contents.as_ref(), more).unwrap().problem.network().sources().to_vec()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_saved_form_of_a_list_reads_as_the_clean_one() {
    let (rows, marked) = (CLEAN.split_once('\n').unwrap().1, format!("\u{feff}{CLEAN}"));
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let texts = [
        CLEAN.to_owned(),
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        european.clone(),
        european.replace("1234,5", "1.234,5"),
        european.replace("1234,5", "1\u{a0}234,5"),
        format!("sep=;\n{european}"),
        CLEAN.replace("1234.5", "\"1,234.5\""),
        CLEAN.replace("007", "=\"007\""),
        format!("ID,LAT,LON,SUPPLY\n{rows}"),
        format!("Name,Latitude,lng,Tonnes\n{rows}"),
        format!("code,latitude,Longitude,Demand (t)\n{rows}"),
        format!("รหัส,ละติจูด,ลองจิจูด,ผลผลิต\n{rows}"),
        format!("Mã,Vĩ độ,Kinh độ,Sản lượng\n{rows}"),
        format!("Farm survey 2026,,,\n\n{CLEAN}"),
        CLEAN.replace('\n', "\n,,,\n\n"),
        CLEAN.replace('\n', ",note\n"),
        format!("{CLEAN}Total,,,1254.75\n"),
        format!("{CLEAN},,,1254.75\n"),
        format!("{CLEAN}รวม,,,1254.75\n"),
        format!("{CLEAN}Tổng cộng,49.875,321.55,1254.75\n"),
        format!("{CLEAN}\nSource: district office\n"),
    ];
    let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(CLEAN, u16::to_le_bytes)];
    for form in texts.map(String::into_bytes).into_iter().chain(wide) {
        assert_eq!(sources("farms.csv", &form, ""), farms(["007", "b", "c"]), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn names_survive_windows_code_pages() {
    let named = |[a, b, c]: [&str; 3]| {
        CLEAN.replace("007", a).replace("\nb,", &format!("\n{b},")).replace("\nc,", &format!("\n{c},"))
    };
    let thai = ["บ้านหนองบัว", "สหกรณ์แม่แจ่ม", "ไร่ข้าวโพด"];
    assert_eq!(sources("farms.csv", WINDOWS_874.encode(&named(thai)).0, ""), farms(thai));
    // This code page writes most tones as combining marks.
    let stored = named(["Triê\u{323}u Phong", "Qua\u{309}ng Tri\u{323}", "Đông Hà"]);
    for more in ["", ", encoding = 'windows-1258'"] {
        assert_eq!(
            sources("farms.csv", WINDOWS_1258.encode(&stored).0, more),
            farms(["Triệu Phong", "Quảng Trị", "Đông Hà"])
        );
    }
    let western = ["Château", "Müller", "Peña"];
    assert_eq!(
        sources("farms.csv", WINDOWS_1252.encode(&named(western)).0, ", encoding = 'windows-1252'"),
        farms(western)
    );
}

#[test]
fn a_workbook_with_mapped_columns_and_geojson_points() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "About this survey").unwrap();
    let sheet = workbook.add_worksheet().set_name("Farms").unwrap();
    sheet
        .write(0, 1, "Survey")
        .unwrap()
        .write_row(2, 1, ["Index", "Latitude", "Longitude"])
        .unwrap()
        .write_row(2, 4, [2016, 2017])
        .unwrap();
    let mut features = Vec::new();
    for (line, row) in CLEAN.lines().skip(1).zip(3..) {
        let (id, numbers) = line.split_once(',').unwrap();
        let [lat, lon, supply] = numbers.split(',').map(|cell| cell.parse::<f64>().unwrap()).collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        sheet.write(row, 1, id).unwrap().write_row(row, 2, [lat, lon, 1.0, supply]).unwrap();
        features.push(serde_json::json!({"type": "Feature", "properties": {"name": id, "tonnes": supply},
            "geometry": {"type": "Point", "coordinates": [lon, lat]}}));
    }
    let (bytes, columns) = (workbook.save_to_buffer().unwrap(), ", columns = {id = 'Index', supply = '2017'}");
    for more in [columns.to_owned(), format!("{columns}, sheet = 'Farms'")] {
        assert_eq!(sources("survey.xlsx", &bytes, &more), farms(["007", "b", "c"]));
    }
    assert_names(load("survey.xlsx", &bytes, ", sheet = 'Fields'").unwrap_err(), &["Fields", "Farms"]);
    let points = serde_json::json!({"type": "FeatureCollection", "features": features}).to_string();
    assert_eq!(sources("farms.geojson", points, ""), farms(["007", "b", "c"]));
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_by_file_row_and_column() {
    let cases: [(String, &[&str]); 9] = [
        (CLEAN.replace("16.5,107.25", ","), &["farms.csv", "row 3", "no position"]),
        (CLEAN.replace(",20", ",NaN"), &["farms.csv", "row 3", "supply", "NaN", "\"b\""]),
        (CLEAN.replace(",20", ","), &["row 3", "supply", "\"b\""]),
        (CLEAN.replace(",20", ",-20").replace("16.625", "96.625"), &["row 3", "-20", "row 4", "96.625"]),
        (CLEAN.replace("\nc,", "\nb,"), &["row 4", "\"b\""]),
        (CLEAN.replace("1234.5", "1,234.5"), &["row 2", "5 cells"]),
        (CLEAN.replace("supply", "tonnes,demand").replace("5\n", "5,1\n"), &["tonnes", "demand", "columns"]),
        (CLEAN.replace("supply", "2017"), &["supply", "2017", "columns"]),
        ("id;lat;lon;supply\na;16;107;1.234\n".to_owned(), &["row 2", "1.234", "decimal"]),
    ];
    for (text, parts) in cases {
        assert_names(load("farms.csv", text.as_bytes(), "").unwrap_err(), parts);
    }
    assert_eq!(sources("farms.csv", "id;lat;lon;supply\na;16;107;1.234\n", ", decimal = ','")[0].supply, 1234.0);
}

#[test]
fn swapped_coordinates_and_a_far_place_are_pointed_out() {
    assert_eq!(load("farms.csv", CLEAN.as_bytes(), "").unwrap().warnings, [""; 0]);
    assert_names(load("farms.csv", CLEAN.replace("lat,lon", "lon,lat").as_bytes(), "").unwrap_err(), &["swapped"]);
    assert_names(load("farms.csv", b"id,lat,lon,supply\n", "").unwrap().warnings.concat(), &["no rows"]);
    let near: String = (0..12).map(|farm| format!("f{farm},16.{farm},107.{farm},1\n")).collect();
    let far = load("farms.csv", format!("{CLEAN}{near}lost,46.5,107.2,1\n").as_bytes(), "").unwrap();
    assert_names(far.warnings.concat(), &["lost"]);

    let india: String =
        (0..12).map(|farm| format!("{{id = 'f{farm}', lat = 22.{farm}, lon = 71.{farm}, supply = 1}},")).collect();
    let text = format!(
        "format = 1\nproblem = 'clustering'\nsites = [{{id = 'depot', lat = 71.4, lon = 22.4}}]\nsources = [{india}]"
    );
    let (_folder, path) = folder(&[("problem.toml", text.as_bytes())]);
    assert_names(agrinet_io::load(path, None).unwrap().warnings.concat(), &["depot", "swapped"]);
}

#[test]
fn a_distance_file_is_a_matrix_or_a_list_of_pairs() {
    let problem = "format = 1\nproblem = 'clustering'\nsources = [{id = 'a', supply = 1}, {id = 'b', supply = 1}]\n\
        sites = [{id = 's'}]\ndistance = {tables = ['roads.csv']}";
    for roads in [
        "km,a,b,s\na,0,-,2.5\nb,-,0,3\ns,4,3,0\n",
        "km,a,b,s,Remarks\na,0,-,2.5,dry season only\nb,-,0,3,\ns,4,3,0,\n",
        "From;To;Distance\na;s;2,5\ns;a;4\nb;s;3\na;b;-\n",
    ] {
        let (_folder, path) = folder(&[("problem.toml", problem.as_bytes()), ("roads.csv", roads.as_bytes())]);
        let (problem, [a, b], s) = (agrinet_io::read(path).unwrap(), [0, 1].map(SourceId::new), SiteId::new(0));
        let roads = problem.network();
        assert_eq!(
            [roads.distance(a, s), roads.distance(s, a), roads.distance(s, b), roads.distance(a, b)],
            [Some(2.5), Some(4.0), Some(3.0), None]
        );
    }
}

#[test]
fn a_capacity_under_an_unknown_heading_is_not_dropped_in_silence() {
    let problem = "format = 1\nproblem = 'clustering'\nsources = []\nsites = 'sites.csv'";
    let (_folder, path) =
        folder(&[("problem.toml", problem.as_bytes()), ("sites.csv", b"id,x,y,Max tonnes,Owner\ns,0,0,40,co-op\n")]);
    let warnings = agrinet_io::load(path, None).unwrap().warnings.concat();
    assert_names(&warnings, &["capacity", "Max tonnes"]);
    assert!(!warnings.contains("Owner"));
}
