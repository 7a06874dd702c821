//! xlsx, xls and ods: merged cells, formulas, and files that would fill the memory.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::assert_names;
use crate::district::{FARMS, ROWS, assert_are_the_farms, assert_warns, capacities, farms, lists, load, zipped};

const XLS: &[u8] = include_bytes!("../data/survey.xls");

/// Two sites, whose capacities `fill` writes into column 3.
fn sites(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["id", "lat", "lon", "capacity"]).unwrap();
    sheet.write_column(1, 0, ["s", "t"]).unwrap().write_row_matrix(1, 1, [[16.6, 107.2], [16.7, 107.2]]).unwrap();
    fill(sheet);
    workbook.save_to_buffer().unwrap()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Farms">{rows}</table:table>
        </office:spreadsheet></office:body></office:document-content>"#
    );
    zipped(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content.as_bytes())])
}

fn text(text: &str) -> String {
    format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
}

/// What is shown is rounded, and is not the value.
fn number(value: f64, more: &str) -> String {
    format!(
        r#"<table:table-cell {more} office:value-type="float" office:value="{value}"><text:p>{value:.0}</text:p></table:table-cell>"#
    )
}

fn row(cells: &[String]) -> String {
    format!(
        r#"<table:table-row>{}<table:table-cell table:number-columns-repeated="16000"/></table:table-row>"#,
        cells.concat()
    )
}

#[test]
fn xls_gives_its_values_merges_and_missing_results() {
    assert_are_the_farms(&farms(XLS, "").unwrap());
    let stores = |more: &str| {
        load(&format!("sources = []\nsites = {{file = 'survey', sheet = 'stores'{more}}}"), &[("survey", XLS)])
    };
    assert_eq!(capacities(&stores("").unwrap()), [Some(800.0); 2]);
    assert_names(stores(", columns = {opening_cost = 'formula'}").unwrap_err(), &["row 2", "no saved value"]);
    assert_names(farms(&XLS[..1000], "").unwrap_err(), &["damaged"]);
}

#[test]
fn ods_gives_its_values_merges_and_missing_results() {
    let comment = "id<office:annotation><text:p>ask the office</text:p></office:annotation>";
    let mut rows = row(&[comment, "lat", "lon", "supply"].map(text));
    rows.extend(
        ROWS.map(|(id, lat, lon, supply)| row(&[text(id), number(lat, ""), number(lon, ""), number(supply, "")])),
    );
    rows += r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#;
    assert_are_the_farms(&farms(ods(&rows), "").unwrap());

    let sites = |first: String, second: &str| {
        let place =
            |id: &str, last: String| row(&[text(id), number(16.5, r#"table:number-columns-repeated="2""#), last]);
        ods(&[row(&["id", "lat", "lon", "capacity"].map(text)), place("s", first), place("t", second.to_owned())]
            .concat())
    };
    let merged = sites(number(8.0, r#"table:number-rows-spanned="2""#), "<table:covered-table-cell/>");
    assert_eq!(capacities(&lists(FARMS, merged, "").unwrap()), [Some(8.0); 2]);
    let uncomputed = sites(number(8.0, ""), r#"<table:table-cell table:formula="of:=[.D2]*2"/>"#);
    assert_names(lists(FARMS, uncomputed, "").unwrap_err(), &["row 3", "no saved value"]);
}

#[test]
fn xlsx_fills_merged_cells_and_refuses_formulas_that_were_never_worked_out() {
    let merged = sites(|sheet| _ = sheet.merge_range(1, 3, 2, 3, "40", &Format::new()).unwrap());
    let loaded = lists(FARMS, merged, "").unwrap();
    assert_eq!(capacities(&loaded), [Some(40.0); 2]);
    assert_warns(&loaded, &["merged over rows 2 to 3"]);

    let formulas = |results: [&str; 2]| {
        sites(|sheet| {
            _ = sheet.write_column(1, 3, results.map(|result| Formula::new("=5*8").set_result(result))).unwrap()
        })
    };
    assert_eq!(capacities(&lists(FARMS, formulas(["40", "0"]), "").unwrap()), [Some(40.0), Some(0.0)]);
    // This library, like others, writes 0 for a result that it does not know.
    assert_names(lists(FARMS, formulas(["", ""]), "").unwrap_err(), &["row 2", "capacity", "no saved value"]);
}

#[test]
fn a_small_file_that_stands_for_a_huge_one_is_refused() {
    let diagonal = sites(|sheet| (4..6_000).for_each(|index| _ = sheet.write(u32::from(index), index, 1).unwrap()));
    let repeated = ods(&format!(
        r#"<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>"#,
        number(1.0, r#"table:number-columns-repeated="1000""#)
    ));
    let inflating =
        zipped(&[("_rels/.rels", b"<Relationships/>"), ("xl/worksheets/sheet1.xml", &vec![b' '; 40 << 20])]);
    let styled = zipped(&[("_rels/.rels", b"<Relationships/>"), ("xl/styles.xml", &b"<xf/>".repeat(1_000_000))]);
    for file in [diagonal, repeated, inflating, styled] {
        assert_names(farms(file, "").unwrap_err(), &["size limit"]);
    }
}

#[test]
fn a_file_of_another_kind_is_named() {
    assert_names(farms(b"%PDF-1.7", "").unwrap_err(), &["PDF", "CSV"]);
    assert_names(farms("<html><table></table></html>", "").unwrap_err(), &["html", "CSV"]);
    assert_names(farms(zipped(&[("farms.csv", FARMS.as_bytes())]), "").unwrap_err(), &["unpack"]);
}
