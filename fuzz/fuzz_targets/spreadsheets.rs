//! Delimited text as a list and as a distance table, and files of places, TSPLIB included.
#![no_main]

use std::sync::LazyLock;

use tempfile::TempDir;

const PROBLEM: &str = "format = 1\nproblem = 'clustering'\nsources = 'data.csv'\nsites = [{id = 's'}]\n";
const ROADS: &str = "format = 1\nproblem = 'clustering'\nsources = [{id = 'a', supply = 1}]\nsites = [{id = 's'}]\n\
    distance = {tables = ['data.csv']}\n";

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list.toml"), PROBLEM).unwrap();
    std::fs::write(folder.path().join("roads.toml"), ROADS).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let data = FOLDER.path().join("data.csv");
    std::fs::write(&data, bytes).unwrap();
    ["list.toml", "roads.toml"].iter().for_each(|problem| drop(agrinet_io::read(FOLDER.path().join(problem))));
    if let Ok(places) = agrinet_io::read_waypoints(&data) {
        (0..places.ids().len()).for_each(|place| assert!(!places.distance(0, place).is_nan()));
    }
});
