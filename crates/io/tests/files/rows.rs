//! Headers, ids, and the rows that are left out.

use crate::assert_names;
use crate::district::{
    FARMS, assert_are_the_farms, assert_quiet, assert_warns, capacities, farms, ids, lists, load, supplies,
};

const SURVEY: &str = "id,lat,lon,supply,Province,Year\na,16.1,107,1,Huế,2025\nb,16.2,107,2,Quảng Trị,2026\nc,16.3,107,4,quảng trị,2024\nd,16.4,107,8,,2026\n";

#[test]
fn headings_may_take_two_rows() {
    let rows = FARMS.split_once('\n').unwrap().1;
    for headings in [
        "Farm,Position,,Supply\n,Latitude,Longitude,(t)",
        "Farm,GPS,,Harvest (t)\nName,Lat,Long,2026",
        "id,lat,lon,supply\n-,deg,deg,tonnes",
        "id,lat,lon,supply\n,-,-,-",
        "รหัส,ละติจูด,ลองจิจูด,ผลผลิต\nid,lat,lon,supply",
    ] {
        let loaded =
            farms(format!("Survey\n\n{headings}\n{rows}"), "").unwrap_or_else(|why| panic!("{headings}: {why}"));
        assert_are_the_farms(&loaded);
        assert_names(&loaded.reading, &["rows 3 and 4"]);
    }
    let years = "id,lat,lon,Harvest (kg),\n,,,2025,2026\na,16,107,500,700";
    assert_names(farms(years, "").unwrap_err(), &["2025", "2026", "columns"]);
    let chosen = farms(years, ", columns = {supply = '2026'}").unwrap();
    assert_eq!((supplies(&chosen), chosen.problem.network().units().amount.as_deref()), (vec![700.0], Some("kg")));
}

#[test]
fn a_first_row_of_words_is_not_taken_for_headings() {
    let keys = "sources = []\nsites = 'sites'\ndistance = {tables = [{from = ['Da Lat'], to = ['m'], values = [[1]]}]}";
    let loaded = load(keys, &[("sites", b"id,province\nDa Lat,Long An\nm,t\n")]).unwrap();
    assert_eq!(loaded.problem.network().sites().len(), 2);
}

#[test]
fn rows_without_ids_or_with_repeated_names_are_told_apart() {
    // The second row equals the sum of those above it, and is still no total.
    let unnamed = lists("lat,lon,tonnes\n16.1,107,5\n16.2,107,5\n16.3,107,10\n", "lat,lon\n16,107", "").unwrap();
    assert_eq!((ids(&unnamed), unnamed.problem.network().sites()[0].id.as_str()), (vec!["1", "2", "3"], "site-1"));
    assert_eq!(ids(&farms("Mill name,lat,lon,supply\nEast,16,107,1", "").unwrap()), ["East"]);

    let text = "Village,lat,lon,supply\nAn,16.1,107,1\nBinh,16.2,107,2\nAn,16.3,107,4\n,16.4,107,8\nBinh,16.2,107,2\n";
    let named = farms(text, "").unwrap();
    assert_eq!(ids(&named), ["An (row 2)", "Binh (row 3)", "An (row 4)", "row 5", "Binh (row 6)"]);
    assert_warns(&named, &["told apart", "row 6 repeats 3"]);
    let coded = text.replace("Village", "Code");
    assert_names(farms(&coded, "").unwrap_err(), &["row 4", "repeated", "repeated_ids"]);
    assert_eq!(ids(&farms(&coded, ", repeated_ids = 'number'").unwrap()), ids(&named));
    assert_names(farms(text, ", repeated_ids = 'refuse'").unwrap_err(), &["repeated"]);
}

#[test]
fn a_filter_chooses_rows_and_counts_the_others() {
    for (filter, expected) in [
        ("Province = 'Quảng Trị'", &["b", "c"][..]),
        ("Province = ['Huế', ''], year = 2026", &["d"]),
        ("Year = {min = 2025}, supply = {max = 2}", &["a", "b"]),
        ("id = {not = ['a', 'c', 'd']}", &["b"]),
    ] {
        let loaded = farms(SURVEY, &format!(", filter = {{{filter}}}")).unwrap();
        assert_eq!(ids(&loaded), expected);
        assert_names(loaded.reading.brief().concat(), &[&format!("{} rows by the filter", 4 - expected.len())]);
    }
    assert_warns(&farms(SURVEY, ", filter = {Province = ['Huế', 'Hue City']}").unwrap(), &["hue city", "no row"]);
    assert_names(farms(SURVEY, ", filter = {Province = 'Hanoi'}").unwrap_err(), &["no row", "huế"]);
    assert_names(farms(SURVEY, ", filter = {District = 'x'}").unwrap_err(), &["District", "Province"]);
    assert_names(farms(SURVEY, ", filter = {Province = {min = 1}}").unwrap_err(), &["row 2", "compare"]);
    assert_names(farms(SURVEY, ", filter = {Year = {}}").unwrap_err(), &["no limit"]);
}

#[test]
fn incomplete_rows_are_refused_or_left_out_aloud() {
    let text = format!("{FARMS}d,,,5\ne,16.6,107.2,n/a\nf,16.6,,5\n");
    assert_names(farms(&text, "").unwrap_err(), &["row 5", "row 6", "incomplete"]);
    let loaded = farms(&text, ", incomplete = 'skip'").unwrap();
    assert_are_the_farms(&loaded);
    assert_warns(&loaded, &["3 rows are incomplete", "row 7"]);
    assert_names(farms(format!("{FARMS}d,16,107,plenty\n"), ", incomplete = 'skip'").unwrap_err(), &["plenty"]);
}

#[test]
fn a_blank_capacity_and_a_commented_row_are_warned_of() {
    let blank = lists(FARMS, "id,lat,lon,capacity\ns,16.6,107.2,5000\nt,16.7,107.2,\n", "").unwrap();
    assert_warns(&blank, &["row 3", "\"t\"", "unlimited"]);
    let meant = lists(FARMS, "id,lat,lon,capacity\ns,16.6,107.2,5000\nt,16.7,107.2,Unlimited\n", "").unwrap();
    assert_quiet(&meant);
    assert_eq!(capacities(&meant), [Some(5000.0), None]);
    assert_warns(&farms(format!("{FARMS}# 12,16,107,5\n"), "").unwrap(), &["row 5", "left out"]);
    assert_quiet(&farms(format!("{FARMS}# checked in May\n"), "").unwrap());
}

#[test]
fn a_decimal_mark_borrowed_from_the_coordinates_is_warned_of() {
    for text in [
        "id\tlat\tlon\tsupply\na\t16.5\t107.1\t3.250\nb\t16.6\t107.2\t800",
        "id;lat;lon;supply\na;16,5;107,1;3,250\nb;16,6;107,2;800",
        "id;lat;lon;supply\na;16.5;107.1;3.250",
    ] {
        assert_warns(&farms(text, "").unwrap(), &["3.25", "`decimal`"]);
    }
    assert_quiet(&farms("id,lat,lon,supply\na,16.5,107.1,3.250\nb,16.6,107.2,8", "").unwrap());
}

#[test]
fn a_key_is_suggested_only_when_it_is_close() {
    let refusal = |key: &str| load(&format!("sources = []\nsites = [{{id = 's', {key} = 1}}]"), &[]).unwrap_err();
    for (key, meant) in [("capcity", "capacity"), ("fixed_cost", "opening_cost"), ("Latitude", "lat")] {
        assert_names(refusal(key), &[&format!("did you mean `{meant}`")]);
    }
    for key in ["colour", "max_height", "tw"] {
        assert_names(refusal(key), &["the keys here are", "`required`"]);
    }
}
