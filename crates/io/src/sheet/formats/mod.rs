//! Each kind of file, recognised by its content, as grids of cells.

mod archive;
mod dbase;
mod delimited;
mod features;
mod geojson;
mod kml;
mod number_formats;
mod ods;
mod shapefile;
mod workbook;
mod xls;
mod xls_text;
mod xlsx;
mod xml;

use super::Reference;
use super::grid::Grid;
use crate::error::{ErrorKind, Notes};
use crate::{Error, text};
use archive::Archive;

/// The extensions of lists and tables, which are never problems themselves.
pub(crate) const EXTENSIONS: [&str; 11] =
    ["csv", "tsv", "xlsx", "xlsm", "xls", "ods", "geojson", "kml", "kmz", "shp", "zip"];

/// The sheet or layer that the reference names, or else every one.
pub(super) fn read(reference: &Reference, notes: &mut Notes) -> Result<Vec<Grid>, Error> {
    parse(&text::read_bytes(&reference.path)?, reference, notes)
}

/// Likewise, once the file has been read.
pub(super) fn parse(bytes: &[u8], reference: &Reference, notes: &mut Notes) -> Result<Vec<Grid>, Error> {
    let file = reference.path.display().to_string();
    if bytes.starts_with(b"PK\x03\x04") {
        return read_archive(bytes, &file, reference, notes);
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return xls::read(bytes, &file, reference);
    } else if reference.sheet.is_some() {
        return Err(Error::at(file, "is not a workbook, so it has no `sheet`"));
    } else if bytes.starts_with(shapefile::MAGIC) {
        return Ok(vec![shapefile::read_beside(bytes, &file, reference, notes)?]);
    } else if let Some(what) = unreadable(bytes) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            file,
            format_args!("is {what}, which cannot be read; save the list as CSV, xlsx or GeoJSON"),
        ));
    }
    let text = decode(bytes, &file, reference, notes)?;
    let grid = match text.trim_start() {
        start if start.starts_with('{') => geojson::read(start, &file, reference)?,
        start if xml::is_markup(start) => kml::read(start, &file, reference)?,
        _ => delimited::read(&text, &file)?,
    };
    Ok(vec![grid])
}

fn decode(bytes: &[u8], file: &str, reference: &Reference, notes: &mut Notes) -> Result<String, Error> {
    text::decode(bytes, reference.encoding.as_deref().or(xml::declared_encoding(bytes)), file, notes)
}

fn unreadable(bytes: &[u8]) -> Option<&'static str> {
    let known: [(&[u8], &str); 4] = [
        (b"%PDF", "a PDF"),
        (b"SQLite format 3", "a GeoPackage or another database"),
        (b"\x1f\x8b", "packed with gzip"),
        (b"PAR1", "a Parquet file"),
    ];
    known.into_iter().find(|known| bytes.starts_with(known.0)).map(|known| known.1)
}

fn read_archive(bytes: &[u8], file: &str, reference: &Reference, notes: &mut Notes) -> Result<Vec<Grid>, Error> {
    let mut archive = Archive::open(bytes, file)?;
    if archive.ending_in("content.xml").contains(&"content.xml".to_owned()) {
        return ods::read(&archive.read("content.xml")?, bytes.len(), file, reference);
    } else if let Some(name) = archive.ending_in(".kml").first() {
        let text = decode(&archive.read(name)?, file, reference, notes)?;
        return Ok(vec![kml::read(&text, file, reference)?]);
    } else if !archive.ending_in(".shp").is_empty() {
        return shapefile::read_zipped(&mut archive, file, reference, notes);
    } else if !archive.ending_in("workbook.bin").is_empty() {
        return Err(Error::new(ErrorKind::Unsupported, file, "is a binary workbook (xlsb); save it as xlsx"));
    } else if archive.ending_in(".rels").is_empty() {
        return Err(Error::new(
            ErrorKind::Unsupported,
            file,
            "is a zip file with no workbook, KML or shapefile in it; unpack it and name the list",
        ));
    }
    xlsx::read(bytes, &mut archive, file, reference)
}
