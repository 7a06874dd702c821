//! What the fuzz targets for lists and tables share.

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const PROBLEMS: [(&str, &str); 3] = [
    ("sources.toml", "sources = 'data.csv'\nsites = [{id = 's', lat = 16.5, lon = 102.5}]"),
    ("sites.toml", "units = {amount = 'kg'}\nsources = []\nsites = {file = 'data.csv', incomplete = 'skip'}"),
    ("roads.toml", "sources = [{id = 'a', supply = 1}]\nsites = [{id = 's'}]\ndistance = {tables = ['data.csv']}"),
];

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    for (name, keys) in PROBLEMS {
        std::fs::write(folder.path().join(name), format!("format = 1\nproblem = 'clustering'\n{keys}")).unwrap();
    }
    folder
});

/// Reads a file, whose content shows its kind, in one of five roles, which its length chooses.
pub fn read_as_anything(bytes: &[u8]) {
    let data = FOLDER.path().join("data.csv");
    std::fs::write(&data, bytes).unwrap();
    match bytes.len() % 5 {
        3 => {
            if let Ok(places) = agrinet_io::read_waypoints(&data) {
                (0..places.ids().len()).for_each(|place| assert!(!places.distance(0, place).is_nan()));
            }
        }
        4 => {
            if let Ok(reading) = agrinet_io::ReadOptions::new().inspect(&data) {
                assert!(!reading.to_string().contains('\u{1b}'));
            }
        }
        role => {
            if let Ok(problem) = agrinet_io::read(FOLDER.path().join(PROBLEMS[role].0)) {
                assert_eq!(agrinet_io::from_str(&agrinet_io::problem_to_json(&problem)).unwrap(), problem);
            }
        }
    }
}

/// Cuts the input at each `~~~~`, and zips the parts under these names. A damaged zip file would get no further than
/// its checksums.
pub fn zipped(bytes: &[u8], names: &[&str]) -> Vec<u8> {
    const CUT: &[u8] = b"~~~~";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut rest = bytes;
    for name in names {
        let end = rest.windows(CUT.len()).position(|window| window == CUT).unwrap_or(rest.len());
        if end > 0 {
            zip.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
            zip.write_all(&rest[..end]).unwrap();
        }
        rest = rest.get(end + CUT.len()..).unwrap_or_default();
    }
    zip.finish().unwrap().into_inner()
}
