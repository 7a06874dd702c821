//! Shapefiles: shapes in a `.shp`, with their `.dbf`, `.prj` and `.cpg` beside it or in one zip file.
//!
//! The crate `shapefile` takes memory for whatever count a file claims, and reads float columns in single precision.

use super::archive::Archive;
use super::features::Features;
use super::{dbase, workbook};
use crate::error::{ErrorKind, Notes, quoted};
use crate::geo::{Crs, Shape};
use crate::sheet::Reference;
use crate::sheet::grid::Grid;
use crate::{Error, text};

pub(super) const MAGIC: &[u8] = &[0, 0, 0x27, 0x0a];
const HEADER: usize = 100;

/// Reads a `.shp` whose companions lie in its folder.
pub(super) fn read_beside(shapes: &[u8], file: &str, reference: &Reference, notes: &mut Notes) -> Result<Grid, Error> {
    let companion = |extension: &str| {
        let paths =
            [extension.to_owned(), extension.to_uppercase()].map(|extension| reference.path.with_extension(extension));
        paths.iter().find(|path| path.is_file()).map(|path| text::read_bytes(path)).transpose()
    };
    read(shapes, companion, file, reference, notes)
}

/// Each shapefile of a zip file is a sheet.
pub(super) fn read_zipped(
    archive: &mut Archive<'_>,
    file: &str,
    reference: &Reference,
    notes: &mut Notes,
) -> Result<Vec<Grid>, Error> {
    let parts = archive.ending_in(".shp");
    let stem = |part: &str| part.rsplit_once('.').map_or(part, |(stem, _)| stem).to_owned();
    let layers: Vec<String> = parts.iter().map(|part| stem(part.rsplit('/').next().unwrap_or(part))).collect();
    workbook::wanted(&layers, file, reference)?;
    let mut grids = Vec::new();
    for (part, layer) in parts.iter().zip(&layers).filter(|(_, layer)| workbook::is_wanted(layer, reference)) {
        let shapes = archive.read(part)?;
        let companion = |extension: &str| {
            let name = format!("{}.{extension}", stem(part));
            let found = archive.ending_in(&name).into_iter().find(|found| found.len() == name.len());
            found.map(|found| archive.read(&found)).transpose()
        };
        let name = if layers.len() > 1 { format!("{file}, sheet {}", quoted(layer)) } else { file.to_owned() };
        grids.push(Grid { sheet: layer.clone(), ..read(&shapes, companion, &name, reference, notes)? });
    }
    Ok(grids)
}

fn read(
    shapes: &[u8],
    mut companion: impl FnMut(&str) -> Result<Option<Vec<u8>>, Error>,
    file: &str,
    reference: &Reference,
    notes: &mut Notes,
) -> Result<Grid, Error> {
    let damaged = |why: &str| Error::new(ErrorKind::Malformed, file, format_args!("is a damaged shapefile: {why}"));
    let shapes = records(shapes).ok_or_else(|| damaged("it is cut short"))?;
    let table = companion("dbf")?
        .ok_or_else(|| Error::new(ErrorKind::Missing, file, "has no .dbf file beside it, which holds its columns"))?;
    let code_page = companion("cpg")?.map(|name| String::from_utf8_lossy(&name).trim().to_owned());
    let table = dbase::Table::new(&table, reference.encoding.as_deref(), code_page.as_deref(), file, notes)?;
    if table.len() != shapes.len() {
        return Err(damaged(&format!("it has {} shapes, and its .dbf {} rows", shapes.len(), table.len())));
    }
    let mut features = Features::new(file);
    for (index, record) in shapes.into_iter().enumerate() {
        let shape =
            shape(record).ok_or_else(|| damaged(&format!("feature {} is no point, line or polygon", index + 1)))?;
        match table.row(index) {
            Some(properties) => features.push(&shape, properties)?,
            // A deleted row keeps its number.
            None => features.push(&Shape::default(), [])?,
        }
    }
    let projection = companion("prj")?.unwrap_or_default();
    let projection = String::from_utf8_lossy(&projection);
    let crs = Some(projection.trim_start_matches('\u{feff}').trim()).filter(|text| !text.is_empty()).map(Crs::from_wkt);
    Ok(features.into_grid("shapefile", crs, reference))
}

fn count(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// A length, which is stored in words of two bytes.
fn length(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

/// The content of each record.
fn records(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let mut rest = bytes.get(HEADER..length(bytes, 24)?)?;
    let mut records = Vec::new();
    while !rest.is_empty() {
        let (record, after) = rest.get(8..)?.split_at_checked(length(rest, 4)?.max(4))?;
        records.push(record);
        rest = after;
    }
    Some(records)
}

fn points(record: &[u8], at: usize, count: usize) -> Option<Vec<[f64; 2]>> {
    let (numbers, _) = record.get(at..)?.get(..count.checked_mul(16)?)?.as_chunks();
    Some(numbers.chunks_exact(2).map(|pair| [f64::from_le_bytes(pair[0]), f64::from_le_bytes(pair[1])]).collect())
}

/// Heights and measures follow the points, so the three forms of each type begin alike.
fn shape(record: &[u8]) -> Option<Shape> {
    let mut shape = Shape::default();
    match count(record, 0)? {
        0 | 3 | 13 | 23 => {}
        1 | 11 | 21 => shape.add_point(points(record, 4, 1)?[0]),
        8 | 18 | 28 => points(record, 40, count(record, 36)?)?.into_iter().for_each(|point| shape.add_point(point)),
        5 | 15 | 25 => {
            let rings = count(record, 36)?;
            let corners = points(record, rings.checked_mul(4)?.checked_add(44)?, count(record, 40)?)?;
            for ring in 0..rings {
                let end = if ring + 1 < rings { count(record, 48 + 4 * ring)? } else { corners.len() };
                shape.add_ring(corners.get(count(record, 44 + 4 * ring)?..end)?.iter().copied(), None);
            }
        }
        _ => return None,
    }
    Some(shape)
}
