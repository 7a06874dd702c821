//! Small problems around the files of a test.

use std::io::{Cursor, Write};

use agrinet_io::{Error, Loaded};
use agrinet_model::{Position, Source};

use crate::{assert_names, folder};

pub(crate) const FARMS: &str = "id,lat,lon,supply\n007,16.75,107.2,1234.5\nb,16.5,107.25,20\nc,16.625,107.1,0.25\n";
/// The id, latitude, longitude and supply of each.
pub(crate) const ROWS: [(&str, f64, f64, f64); 3] =
    [("007", 16.75, 107.2, 1234.5), ("b", 16.5, 107.25, 20.0), ("c", 16.625, 107.1, 0.25)];
pub(crate) const SITE: &str = "sites = [{id = 's', lat = 16.6, lon = 107.2}]";

/// A clustering problem with these keys, beside these files.
pub(crate) fn load(keys: &str, files: &[(&str, &[u8])]) -> Result<Loaded, Error> {
    let problem = format!("format = 1\nproblem = 'clustering'\n{keys}");
    let (_folder, path) = folder(&[&[("problem.toml", problem.as_bytes())], files].concat());
    agrinet_io::load(path, None)
}

/// This file as the sources, with `more` keys beside `file`.
pub(crate) fn farms(contents: impl AsRef<[u8]>, more: &str) -> Result<Loaded, Error> {
    load(&format!("{SITE}\nsources = {{file = 'farms'{more}}}"), &[("farms", contents.as_ref())])
}

/// Two lists, with `keys` beside them.
pub(crate) fn lists(farms: impl AsRef<[u8]>, sites: impl AsRef<[u8]>, keys: &str) -> Result<Loaded, Error> {
    load(
        &format!("sources = 'farms'\nsites = 'sites'\n{keys}"),
        &[("farms", farms.as_ref()), ("sites", sites.as_ref())],
    )
}

pub(crate) fn supplies(loaded: &Loaded) -> Vec<f64> {
    loaded.problem.network().sources().iter().map(|source| source.supply).collect()
}

pub(crate) fn ids(loaded: &Loaded) -> Vec<&str> {
    loaded.problem.network().sources().iter().map(|source| source.id.as_str()).collect()
}

pub(crate) fn capacities(loaded: &Loaded) -> Vec<Option<f64>> {
    loaded.problem.network().sites().iter().map(|site| site.capacity).collect()
}

#[track_caller]
pub(crate) fn assert_warns(loaded: &Loaded, parts: &[&str]) {
    assert_names(loaded.warnings.join("\n"), parts);
}

#[track_caller]
pub(crate) fn assert_quiet(loaded: &Loaded) {
    assert_eq!(loaded.warnings, [""; 0]);
}

/// The sources are those of [`FARMS`], to a centimetre.
#[track_caller]
pub(crate) fn assert_are_the_farms(loaded: &Loaded) {
    let network = loaded.problem.network();
    let found: Vec<(&str, f64)> =
        network.sources().iter().map(|Source { id, supply, .. }| (id.as_str(), *supply)).collect();
    assert_eq!(found, ROWS.map(|row| (row.0, row.3)));
    for (source, (_, lat, lon, _)) in network.source_ids().zip(ROWS) {
        let position = network.position(source).unwrap();
        assert!(position.distance_to(Position::lat_lon(lat, lon)).is_some_and(|km| km < 1e-5), "{position:?}");
    }
}

pub(crate) fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(3))).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
