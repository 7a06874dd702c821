//! Faults in files as data: their kinds and their locations.

use agrinet_io::{Cause, Error, ErrorKind, from_str, read, write_problem};

use crate::folder;

const HEAD: &str = "format = 1\nproblem = \"clustering\"\nsites = [{id = \"c\", x = 0, y = 0}]\n";
const FARM: &str = "sources = [{id = \"a\", x = 3, y = 4, supply = 1}]\n";

#[track_caller]
fn only_cause(error: &Error) -> &Cause {
    let [cause] = error.causes() else { panic!("not one cause: {error}") };
    assert_eq!(cause.to_string(), error.messages()[0]);
    cause
}

#[test]
fn a_fault_in_a_document_has_its_key() {
    for (rest, kind, key) in [
        (format!("{FARM}radios = 1"), ErrorKind::UnknownKey, "radios"),
        (format!("{FARM}split = true"), ErrorKind::UnknownKey, "split"),
        (format!("{FARM}fleet = {{route_cost = -1}}"), ErrorKind::Invalid, "fleet.route_cost"),
        (FARM.replace(", supply = 1", ""), ErrorKind::Missing, "sources[0].supply"),
        (FARM.replace("supply = 1", "supply = \"much\""), ErrorKind::Invalid, "sources[0].supply"),
        (
            format!("{FARM}distance.tables = [{{from = [\"a\"], to = [\"c\"], values = [[-1]]}}]"),
            ErrorKind::Invalid,
            "distance.tables[0].values[0][0]",
        ),
    ] {
        let error = from_str(&format!("{HEAD}{rest}")).unwrap_err();
        let cause = only_cause(&error);
        assert_eq!((cause.kind, cause.location.file(), cause.location.key()), (kind, "the problem", Some(key)));
    }
}

#[test]
fn a_fault_in_a_spreadsheet_has_its_file_row_and_column() {
    let problem = format!("{HEAD}sources = \"farms, north.csv\"");
    let farms = "name,x,y,Tonnes\na,1,1,2\nb,1,2,\nd,2,1,-3\n";
    let (folder, path) = folder(&[("problem.toml", problem.as_bytes()), ("farms, north.csv", farms.as_bytes())]);
    let error = read(path).unwrap_err();
    let found: Vec<_> = error.causes().iter().map(|cause| (cause.kind, cause.location.row())).collect();
    assert_eq!(found, [(ErrorKind::Missing, Some(3)), (ErrorKind::Invalid, Some(4))], "{error}");
    for Cause { location, .. } in error.causes() {
        assert_eq!(location.file(), folder.path().join("farms, north.csv").to_str().unwrap());
        assert_eq!((location.column(), location.sheet(), location.key()), (Some("Tonnes"), None, None));
    }
}

#[test]
fn a_fault_in_a_workbook_has_its_sheet() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "none").unwrap();
    let sheet = workbook.add_worksheet().set_name("Farms").unwrap();
    sheet.write_row(0, 0, ["id", "x", "y", "supply"]).unwrap().write_row(1, 0, [7, 1, 1, -2]).unwrap();
    let problem = format!("{HEAD}sources = {{file = \"survey.xlsx\", sheet = \"Farms\"}}");
    let (_folder, path) =
        folder(&[("problem.toml", problem.as_bytes()), ("survey.xlsx", &workbook.save_to_buffer().unwrap())]);
    let error = read(path).unwrap_err();
    let location = &only_cause(&error).location;
    assert!(location.file().ends_with("survey.xlsx"), "{location:?}");
    assert_eq!((location.sheet(), location.row(), location.column()), (Some("Farms"), Some(2), Some("supply")));
}

#[test]
fn a_fault_in_a_matrix_has_its_cell() {
    let problem = format!("{HEAD}{FARM}distance.tables = \"roads.csv\"");
    let (_folder, path) = folder(&[("problem.toml", problem.as_bytes()), ("roads.csv", b"id,a,c\na,0,-5\nc,5,0\n")]);
    let error = read(path).unwrap_err();
    let location = &only_cause(&error).location;
    assert_eq!((location.row(), location.column()), (Some(2), Some("c")));
}

#[test]
fn a_fault_of_a_whole_file_has_its_kind() {
    let kind_and_row = |error: Error| (only_cause(&error).kind, only_cause(&error).location.row());
    let of_text = |text: &str| kind_and_row(from_str(text).unwrap_err());
    assert_eq!(of_text("{\n\"format\": 1,\n]"), (ErrorKind::Malformed, Some(3)));
    assert_eq!(of_text("format = 1\nproblem = = 2"), (ErrorKind::Malformed, Some(2)));
    assert_eq!(of_text("{\"format\": 2}"), (ErrorKind::Unsupported, None));
    assert_eq!(of_text("TYPE: CVRP\nDIMENSION: 1000000000\nNODE_COORD_SECTION\n"), (ErrorKind::TooLarge, Some(2)));

    let folder = tempfile::tempdir().unwrap();
    let absent = folder.path().join("absent/problem.json");
    assert_eq!(kind_and_row(read(&absent).unwrap_err()), (ErrorKind::Unreadable, None));
    let problem = from_str(&format!("{HEAD}{FARM}")).unwrap();
    assert_eq!(kind_and_row(write_problem(&absent, &problem).unwrap_err()), (ErrorKind::Unwritable, None));
}

#[test]
fn advice_and_the_count_beyond_the_cap_are_no_causes() {
    let farms: Vec<String> = (0..30).map(|id| format!("{{id = {id}, x = 0, y = 0, supply = -1}}")).collect();
    let error = from_str(&format!("{HEAD}sources = [{}]", farms.join(", "))).unwrap_err();
    assert_eq!(error.causes().len(), 20);
    assert_eq!(error.messages()[20..], ["… and 10 more"]);
}
