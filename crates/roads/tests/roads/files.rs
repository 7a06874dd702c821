//! The formats, and files that are not what they should be.

use std::io::Write;

use agrinet_roads::{Error, MapReader, Profile, Table};
use agrinet_test_maps::{Map, countryside};

use crate::{at, try_read};

fn table_from(content: impl AsRef<[u8]>) -> Result<Table, Error> {
    let places = [at(1.0, 1.0), at(4.0, 2.0), at(2.0, 5.0)];
    try_read(content, &Profile::new(), &places)?.table(&places, &places).compute()
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, cause: &str) {
    let message = table_from(content).unwrap_err().to_string();
    assert!(message.contains("district.osm: ") && message.contains(cause), "{message}");
}

fn district() -> Map {
    countryside(6, 1.0, 1, 1)
}

#[test]
fn the_three_formats_give_the_same_table() {
    let expected = table_from(district().to_pbf()).unwrap();
    assert_eq!(table_from(district().to_xml()).unwrap(), expected);
    assert_eq!(table_from(district().to_gzip()).unwrap(), expected);
}

#[test]
fn xml_may_be_in_any_encoding() {
    let xml = district().to_xml().replace("</way>", "<tag k=\"name\" v=\"Stra\u{df}e\"/></way>");
    let expected = table_from(&xml).unwrap();
    let marked = format!("\u{feff}{xml}");
    assert_eq!(table_from(&marked).unwrap(), expected);
    assert_eq!(table_from(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap(), expected);
    assert_eq!(table_from(xml.chars().map(|letter| letter as u8).collect::<Vec<_>>()).unwrap(), expected);
}

#[test]
fn ways_may_come_before_their_nodes() {
    // It is large enough to be read in several batches.
    let xml = countryside(50, 0.2, 2, 1).to_xml();
    let mut lines: Vec<&str> = xml.lines().collect();
    let last = lines.len() - 1;
    lines[2..last].reverse();
    assert_eq!(table_from(lines.join("\n")).unwrap(), table_from(&xml).unwrap());
}

#[test]
fn what_an_editor_deleted_is_not_there() {
    let shortcut =
        r#"<way id="-1" action="delete"><nd ref="1"/><nd ref="36"/><tag k="highway" v="trunk"/></way></osm>"#;
    let edited = district().to_xml().replace("</osm>", shortcut);
    assert_eq!(table_from(&edited).unwrap(), table_from(district().to_xml()).unwrap());
    assert_ne!(table_from(edited.replace("delete", "modify")).unwrap(), table_from(&edited).unwrap());
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let xml = district().to_xml().trim_end().as_bytes().to_vec();
    for content in [district().to_pbf(), district().to_gzip(), xml] {
        for length in (60..content.len()).step_by(content.len() / 60).chain([content.len() - 1]) {
            assert_refused(&content[..length], "truncated");
        }
    }
    assert_refused([district().to_pbf(), vec![0, 0]].concat(), "truncated");
}

#[test]
fn a_changed_byte_is_refused_or_harmless() {
    for content in [district().to_pbf(), district().to_gzip()] {
        let expected = table_from(&content).unwrap();
        for index in (0..content.len()).step_by(13) {
            let mut damaged = content.clone();
            damaged[index] ^= 0x55;
            match table_from(damaged) {
                Ok(table) => assert_eq!(table, expected, "byte {index}"),
                Err(error) => assert!(matches!(error, Error::BadMap { .. }), "byte {index}: {error}"),
            }
        }
    }
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    assert_refused("", "is empty");
    assert_refused("id,lat,lon\n1,16,103\n", "is no OpenStreetMap extract");
    assert_refused("<!DOCTYPE html><html><body>404</body></html>", "starts with \"html\"");
    assert_refused("BZh91AY&SY", "bzip2");
    assert_refused(b"PK\x03\x04", "zip");
    assert_refused("<osm/>", "is an empty map");
    assert_refused(Map::default().to_pbf(), "is an empty map");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(b"id,lat,lon\n").unwrap();
    assert_refused(packed.finish().unwrap(), "holds no OpenStreetMap XML");
}

#[test]
fn an_extract_that_lacks_a_part_is_refused() {
    let xml = district().to_xml();
    let without = |start: &str| xml.lines().filter(|line| !line.starts_with(start)).collect::<String>();
    assert_refused(without("<way"), "has no roads");
    assert_refused(without("<node"), "not their nodes");
    assert_refused(xml.replace("</osm>", "<remark> runtime error: Query timed out</remark></osm>"), "timed out");
}

#[test]
fn a_bad_position_names_its_node() {
    assert_refused(r#"<osm><node id="7" lat="16,1" lon="103"/></osm>"#, "node 7 has \"16,1\" for `lat`");
    assert_refused(r#"<osm><node id="7" lat="103" lon="16"/></osm>"#, "node 7: latitude 103");
    assert_refused(r#"<osm><node id="7" lat="16"/></osm>"#, "node 7 has no `lon`");
}

#[test]
fn a_missing_file_or_a_folder_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let read = |path| MapReader::new(path).read(&[at(0.0, 0.0)]);
    assert!(matches!(read(folder.path().join("none.osm")), Err(Error::Unreadable { .. })));
    assert!(matches!(read(folder.path().to_owned()), Err(Error::BadMap { .. })));
}
