//! Units, totals and distances that people write in passing, and that must never be misread in silence.

use agrinet_model::{Kind, Position, SourceId};
use rust_xlsxwriter::{Format, Workbook};

use crate::district::{SITE, assert_quiet, assert_warns, capacities, farms, ids, lists, load, supplies, zipped};
use crate::{assert_names, folder};

const UNITS: &str = "units = {amount = 't', distance = 'km', money = 'baht'}";
const SITES: &str = "id,lat,lon,capacity,opening_cost\ns,16.6,107.2,5000,100\n";
const THREE: &str = "id,lat,lon,supply\na,16.7,107.2,3\nb,16.5,107.25,4\nc,16.6,107.1,5\n";

fn sites(text: &str) -> agrinet_io::Loaded {
    lists(THREE, text, UNITS).unwrap()
}

#[test]
fn every_unit_of_a_title_reaches_its_column() {
    for (title, capacity, cost) in [
        ("Capacity in kg; costs in thousand baht", 5.0, 1e5),
        ("\"Sites (weights in kg, costs in thousand baht)\"", 5.0, 1e5),
        ("Candidate sites (costs in thousand baht)", 5000.0, 1e5),
        ("Supply in t and capacity in kg", 5.0, 100.0),
        ("Sites in Quang Tri (draft)", 5000.0, 100.0),
    ] {
        let loaded = sites(&format!("{title}\n{SITES}"));
        assert_eq!(
            (capacities(&loaded)[0], loaded.problem.network().sites()[0].opening_cost),
            (Some(capacity), cost),
            "{title}"
        );
        assert_quiet(&loaded);
    }
    assert_warns(&sites(&format!("Stocks in kg; sales in t\n{SITES}")), &["several units"]);
}

#[test]
fn a_rate_above_the_headings_or_an_average_is_no_supply() {
    assert_names(farms(format!("Unit: kg/rai\n{THREE}"), "").unwrap_err(), &["is a rate (per rai)"]);
    assert_warns(&farms(format!("Yield in kg per rai\n{THREE}"), "").unwrap(), &["is a rate (per rai)"]);
    for heading in ["Average crop (kg)", "ผลผลิตเฉลี่ย (กก.)"] {
        assert_names(farms(THREE.replace("supply", heading), "").unwrap_err(), &["no column for `supply`"]);
    }
}

#[test]
fn thousands_in_a_heading_are_no_seconds() {
    for heading in ["Opening cost (THB 000s)", "Opening cost in thousands"] {
        let loaded = sites(&SITES.replace("opening_cost", heading));
        assert_eq!(loaded.problem.network().sites()[0].opening_cost, 1e5, "{heading}");
    }
}

#[test]
fn a_unit_in_only_some_cells_is_warned_of() {
    assert_warns(&lists(THREE.replace(",3\n", ",3000 kg\n"), SITES, UNITS).unwrap(), &["only some cells", "in t"]);
    assert_quiet(&lists(THREE.replace(",3\n", ",3 t\n"), SITES, UNITS).unwrap());
}

#[test]
fn a_unit_in_a_number_format_is_warned_of() {
    for (code, has_unit) in [("#,##0 \"kg\"", true), ("0.0\\ \\k\\g", true), ("#,##0.00", false), ("0.0,,\"M\"", false)]
    {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet.write_row(0, 0, ["id", "lat", "lon", "supply"]).unwrap().write_row(1, 0, [1.0, 16.7, 107.2]).unwrap();
        sheet.write_with_format(1, 3, 3000, &Format::new().set_num_format(code)).unwrap();
        let warnings = farms(workbook.save_to_buffer().unwrap(), "").unwrap().warnings.concat();
        assert_eq!(warnings.contains("number format shows \"kg\""), has_unit, "{code}");
    }
    let row = |cells: &str| {
        let cell =
            |text| format!("<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>");
        format!("<table:table-row>{}</table:table-row>", cells.split(',').map(cell).collect::<String>())
    };
    let content = format!(
        "<office:document-content><number:number-style><number:text> kg</number:text></number:number-style>\
         <table:table table:name=\"Farms\">{}</table:table></office:document-content>",
        THREE.lines().map(row).collect::<String>()
    );
    let ods =
        zipped(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content.as_bytes())]);
    assert_warns(&farms(ods, "").unwrap(), &["number format shows \"kg\""]);
}

#[test]
fn a_total_with_a_position_is_left_out_or_warned_of() {
    for name in ["Subtotal North", "North total"] {
        assert_eq!(supplies(&farms(format!("{THREE}{name},16.6,107.2,12\n"), "").unwrap()), [3.0, 4.0, 5.0]);
    }
    assert_warns(&farms(format!("{THREE}All farms,16.6,107.2,12\n"), "").unwrap(), &["\"All farms\" equals the sum"]);
    assert_warns(&farms(format!("{THREE}Ban Mai,,,12\n"), "").unwrap(), &["\"Ban Mai\"", "give it a position"]);
}

#[test]
fn a_filter_ignores_doubled_spaces_and_counts_the_blanks_that_it_drops() {
    let text = "id,lat,lon,supply,Province\na,16.7,107.2,3,Quang  Tri\nb,16.5,107.25,4,\nc,16.6,107.1,5,Hue\n";
    let loaded = farms(text, ", filter = {Province = 'Quang Tri'}").unwrap();
    assert_eq!(ids(&loaded), ["a"]);
    assert_warns(&loaded, &["nothing in column \"Province\", 1 in all"]);
}

#[test]
fn utm_metres_are_not_taken_for_km_in_silence_and_a_band_names_the_zone() {
    let [farms_text, sites_text] = ["id,x,y,supply\na,254000,1814000,3\n", "id,x,y\ns,264000,1820000\n"];
    assert_warns(&lists(farms_text, sites_text, UNITS).unwrap(), &["look like UTM metres"]);
    assert_quiet(&lists(farms_text, sites_text, "units = {distance = 'm'}").unwrap());
    let position = |zone: &str| -> Option<Position> {
        farms(farms_text, &format!(", crs = 'UTM {zone}'")).unwrap().problem.network().position(SourceId::new(0))
    };
    assert_eq!(position("48Q"), position("48N"));
    assert_eq!(position("48L"), position("48S"));
}

#[test]
fn a_whole_table_in_metres_or_with_a_number_for_no_road_is_warned_of() {
    let with_table = |table: &str| {
        let keys = format!("{SITE}\nsources = 'farms'\ndistance = {{tables = [{{file = 'roads'}}]}}");
        load(&keys, &[("farms", THREE.as_bytes()), ("roads", table.as_bytes())]).unwrap()
    };
    let km = ",s,a,b,c\ns,0,13,14,12\na,13,0,25,18\nb,14,25,0,22\nc,12,18,22,0\n";
    assert_quiet(&with_table(km));
    let metres =
        ",s,a,b,c\ns,0,13000,14000,12000\na,13000,0,25000,18000\nb,14000,25000,0,22000\nc,12000,18000,22000,0\n";
    assert_warns(&with_table(metres), &["another unit"]);
    for no_road in ["9999", "1e12"] {
        let table = km.replace("25", no_road);
        assert_warns(&with_table(&table), &["looks like \"no road\"", "\"a\"", "\"b\""]);
        let (_folder, path) = folder(&[("roads.csv", table.as_bytes())]);
        assert_names(agrinet_io::read_waypoints(path).unwrap().warnings().concat(), &["looks like \"no road\""]);
    }
}

#[test]
fn a_starter_names_the_sheet_of_places_that_it_does_not_use() {
    let mut workbook = Workbook::new();
    for name in ["North", "South"] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet
            .write_row(0, 0, ["id", "lat", "lon", "supply"])
            .unwrap()
            .write_row(1, 0, [1.0, 16.7, 107.2, 3.0])
            .unwrap();
    }
    let (scratch, book) =
        folder(&[("harvest.xlsx", &workbook.save_to_buffer().unwrap()), ("sites.csv", SITES.as_bytes())]);
    let path =
        agrinet_io::init_from(Kind::Clustering, scratch.path().join("plan"), &[book, scratch.path().join("sites.csv")])
            .unwrap();
    assert_names(std::fs::read_to_string(path).unwrap(), &["sheet = \"South\" } also lists places"]);
}
