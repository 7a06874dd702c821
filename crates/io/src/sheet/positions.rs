//! Finding a list's positions under any heading, and reading them in any spelling.

use super::Reference;
use super::grid::{Cell, Grid, Medium, Row};
use super::header::Header;
use super::headings::Heading;
use super::numbers::Style;
use crate::document::keys::{Key, PLACE, POSITION};
use crate::error::{Notes, quoted, some_of};
use crate::geo::angle::{self, Axis};
use crate::geo::{Crs, Shape, is_on_globe};

pub(super) const KEYS: [&str; 5] = ["x", "y", "lat", "lon", "position"];
const LATITUDE: &str = "lat|latitude|latitud|lattitude|breitengrad|lintang|ละติจูด|vĩ độ";
const LONGITUDE: &str = "lon|lng|long|longitude|longitud|longtitude|längengrad|bujur|ลองจิจูด|ลองติจูด|kinh độ";
const BOTH: &str = "gps|coordinates|coordinate|coords|position|location|geolocation|geopoint|point|latlon|latlng|latlong|lonlat|lnglat|พิกัด|tọa độ";
/// So many cells show what a column holds.
const SAMPLE: usize = 50;

/// Whether a heading has the word for an axis, and not that for the other.
pub(super) fn hints_at(heading: &Heading, axis: &str) -> bool {
    let (own, other) = match axis {
        "lat" => (LATITUDE, LONGITUDE),
        "lon" => (LONGITUDE, LATITUDE),
        "x" => ("x|easting|utm e|utm east|xcoord", "y|northing"),
        "y" => ("y|northing|utm n|utm north|ycoord", "x|easting"),
        _ => return false,
    };
    heading.has_word(own) && !heading.has_word(other)
}

/// Whether a cell holds a whole position, or an angle with its hemisphere.
pub(super) fn is_position(text: &str) -> bool {
    Shape::from_text(text).is_some()
        || angle::parse_pair(text).is_some()
        || angle::parse(text).is_some_and(|angle| angle.axis.is_some())
}

fn key(name: &str) -> Key {
    PLACE.iter().copied().find(|key| key.name == name).unwrap_or(POSITION)
}

/// Whether most of a column's first cells pass the test.
fn mostly(rows: &[&Row], column: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells: Vec<&Cell> =
        rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_unknown()).take(SAMPLE).collect();
    2 * cells.iter().filter(|cell| test(&cell.text())).count() > cells.len()
}

/// How one list's positions are read.
#[derive(Default)]
pub(super) struct Positions {
    /// Whether the columns were found by a part of their heading or by their cells.
    pub(super) is_guess: bool,
    /// For a single column: whether it has `x` and `y` rather than degrees, and whether its first number is the eastward one.
    is_planar: bool,
    is_east_first: bool,
    /// What the cells themselves say of their system.
    pub(super) crs: Option<Crs>,
}

impl Positions {
    /// Leaves the header with the columns of one kind of position, if the list has any.
    pub(super) fn find(
        header: &mut Header<'_>,
        rows: &[&Row],
        grid: &Grid,
        reference: &Reference,
        notes: &mut Notes,
    ) -> Result<Self, String> {
        let mut positions = Self::default();
        let is_chosen = |name: &str| reference.heading_of(name).is_some();
        let has = |header: &Header<'_>, names: [&str; 2]| names.iter().all(|name| header.column(name).is_some());
        // `X (longitude)` is what its brackets say.
        for [planar, angular] in [["x", "lon"], ["y", "lat"]] {
            if header.column(angular).is_none() && !is_chosen(planar) && reference.crs.is_none() {
                let column = header
                    .columns
                    .iter_mut()
                    .find(|column| column.0.name == planar && hints_at(&header.headings[column.1], angular));
                column.into_iter().for_each(|column| column.0 = key(angular));
            }
        }
        // Beside two planar columns, one angle has a partner under a looser heading, or is of no use.
        if has(header, ["x", "y"]) && header.column("lat").is_some() != header.column("lon").is_some() {
            guess_axes(header, rows, ["lat", "lon"])?;
        }
        if let Some(whole) = [["lat", "lon"], ["x", "y"]].into_iter().find(|&axes| has(header, axes)) {
            let other = if whole[0] == "x" { ["lat", "lon"] } else { ["x", "y"] };
            if !has(header, other) {
                header.columns.retain(|column| !other.contains(&column.0.name));
            }
        }
        if is_chosen("position") {
            header.columns.retain(|column| !KEYS[..4].contains(&column.0.name));
        } else if has(header, ["x", "y"]) && has(header, ["lat", "lon"]) {
            // GIS exports often have both kinds of coordinates.
            let is_planar =
                is_chosen("x") || (reference.crs.as_ref().is_some_and(|crs| !crs.is_geographic()) && !is_chosen("lat"));
            header
                .columns
                .retain(|column| !if is_planar { ["lat", "lon"] } else { ["x", "y"] }.contains(&column.0.name));
            if !is_planar && grid.medium != Medium::Features && !is_chosen("lat") {
                notes.warn(&header.place, "has both x, y and latitude, longitude; latitude and longitude are used");
            }
        } else if !has(header, ["x", "y"]) && !has(header, ["lat", "lon"]) {
            positions.is_guess = guess_axes(header, rows, ["lat", "lon"])?
                || guess_column(header, rows, reference)?
                || guess_axes(header, rows, ["x", "y"])?;
        }
        if let Some(column) = header.column("position") {
            positions.study(&header.headings[column], rows, column, reference);
            if positions.is_east_first && !positions.is_planar && !names_east_first(&header.headings[column]) {
                notes.warn(
                    &header.place,
                    format_args!(
                        "{} was read as longitude and then latitude, since its first number cannot be a latitude",
                        header.column_name(column)
                    ),
                );
            }
        }
        refuse_parts(header, rows)?;
        Ok(positions)
    }

    fn study(&mut self, heading: &Heading, rows: &[&Row], column: usize, reference: &Reference) {
        let texts = || rows.iter().map(|row| row.cell(column).text());
        let first = texts().find(|text| text.starts_with("SRID="));
        self.crs = first.as_deref().and_then(Shape::from_text).and_then(|shape| shape.1).map(Crs::from_name);
        let crs = reference.crs.as_ref().or(self.crs.as_ref());
        let is_off_globe = |text: &str| {
            Shape::from_text(text).and_then(|shape| shape.0.centre()).is_some_and(|point| !is_on_globe(point))
        };
        self.is_planar = crs.map_or_else(|| mostly(rows, column, is_off_globe), |crs| !crs.is_geographic());
        let is_longitude = |text: &str| {
            angle::parse_pair(text).is_some_and(|pair| pair[0].axis.is_none() && pair[0].degrees.abs() > 90.0)
        };
        self.is_east_first = names_east_first(heading) || mostly(rows, column, is_longitude);
    }

    /// The two keys and values in a cell that holds a whole position.
    pub(super) fn read_both(&self, text: &str) -> Result<[(&'static str, f64); 2], String> {
        let [x, y] = if let Some((shape, _)) = Shape::from_text(text) {
            shape.centre().ok_or_else(|| format!("{} is no point or polygon", quoted(text)))?
        } else if self.is_planar {
            let numbers: Option<Vec<f64>> =
                text.split([' ', ',', ';']).filter(|word| !word.is_empty()).map(|word| word.parse().ok()).collect();
            numbers
                .and_then(|numbers| numbers.try_into().ok())
                .ok_or_else(|| format!("{} is not an x and a y", quoted(text)))?
        } else {
            let wrong = || format!("{} is not a latitude and a longitude, such as \"16.4, 102.7\"", quoted(text));
            let [first, second] = angle::parse_pair(text)
                .filter(|pair| pair[0].axis.is_none() || pair[0].axis != pair[1].axis)
                .ok_or_else(wrong)?;
            let is_east_first = first.axis.map_or(self.is_east_first, |axis| axis == Axis::Longitude);
            if is_east_first { [first.degrees, second.degrees] } else { [second.degrees, first.degrees] }
        };
        Ok(if self.is_planar { [("x", x), ("y", y)] } else { [("lat", y), ("lon", x)] })
    }
}

fn names_east_first(heading: &Heading) -> bool {
    heading.has_word("lonlat|lnglat|longlat|x y|lon lat|lng lat|long lat|longitude latitude")
}

fn ambiguous(header: &Header<'_>, columns: &[usize], key: &str) -> String {
    let several = some_of(columns.iter().map(|&column| quoted(&header.headings[column].text)), 30);
    format!("the columns {several} could each be `{key}`; choose one with `columns = {{{key} = \"…\"}}`")
}

/// Completes a pair of axes from headings that only contain their words.
fn guess_axes(header: &mut Header<'_>, rows: &[&Row], names: [&'static str; 2]) -> Result<bool, String> {
    let has_digit = |text: &str| text.contains(char::is_numeric);
    let found = names.map(|name| match header.column(name) {
        Some(column) => vec![column],
        None => header
            .unread()
            .filter(|(column, heading)| hints_at(heading, name) && mostly(rows, *column, has_digit))
            .map(|found| found.0)
            .collect(),
    });
    if found.iter().any(Vec::is_empty) {
        return Ok(false);
    }
    for (name, columns) in names.into_iter().zip(&found).filter(|(_, columns)| columns.len() > 1) {
        // Of degrees given in two spellings, the decimal ones serve.
        if columns.iter().filter(|&&column| header.headings[column].has_word("dd|decimal|dec")).count() != 1 {
            return Err(ambiguous(header, columns, name));
        }
    }
    header.columns.retain(|column| !KEYS.contains(&column.0.name));
    for (name, columns) in names.into_iter().zip(found) {
        let decimal = columns.iter().find(|&&column| header.headings[column].has_word("dd|decimal|dec"));
        header.columns.push((key(name), *decimal.unwrap_or(&columns[0])));
    }
    Ok(true)
}

/// Finds the column whose cells are whole positions.
fn guess_column(header: &mut Header<'_>, rows: &[&Row], reference: &Reference) -> Result<bool, String> {
    let is_free = |column: usize| match header.columns.iter().find(|used| used.1 == column) {
        // `Location` is also a word for the id, and `Lat (and long)` for one axis.
        Some((key, _)) => (key.name == "id" || KEYS.contains(&key.name)) && reference.heading_of(key.name).is_none(),
        None => true,
    };
    let holds_positions = |&column: &usize| {
        let heading = &header.headings[column];
        let is_named = heading.has_word(BOTH) || (heading.has_word(LATITUDE) && heading.has_word(LONGITUDE));
        let is_pair =
            |text: &str| (is_named || text.matches(['.', '°']).count() > 1) && angle::parse_pair(text).is_some();
        is_free(column) && mostly(rows, column, |text| Shape::from_text(text).is_some() || is_pair(text))
    };
    match (0..header.headings.len()).filter(holds_positions).collect::<Vec<_>>()[..] {
        [] => Ok(false),
        [column] => {
            header.columns.retain(|used| used.1 != column && !KEYS.contains(&used.0.name));
            header.columns.push((POSITION, column));
            Ok(true)
        }
        ref several => Err(ambiguous(header, several, "position")),
    }
}

/// Whole degrees beside a column of their minutes would put every place up to 100 km off.
fn refuse_parts(header: &Header<'_>, rows: &[&Row]) -> Result<(), String> {
    let Some(degrees) = header.column("lat") else { return Ok(()) };
    let minutes =
        header.unread().find(|(_, heading)| hints_at(heading, "lat") && heading.has_word("min|mins|minutes|m"));
    match minutes {
        Some((minutes, _)) if rows.iter().all(|row| !row.cell(degrees).text().contains(['.', ','])) => Err(format!(
            "{} has whole degrees, with minutes in {}; join them in one column, as in 16° 24' N or 16.4",
            header.column_name(degrees),
            header.column_name(minutes)
        )),
        _ => Ok(()),
    }
}

/// -1 if the heading says that its degrees are south or west.
pub(super) fn sign(heading: &Heading, key: &str) -> f64 {
    let (positive, negative) = if key == "lat" { ("n|north", "s|south") } else { ("e|east", "w|west") };
    if heading.ends_with_word(negative) && !heading.has_word(positive) && !heading.has_word("d m s|negative") {
        -1.0
    } else {
        1.0
    }
}

/// A latitude or a longitude. `sign` is for one that has no sign or hemisphere of its own.
pub(super) fn read_angle(cell: &Cell, key: &str, style: &Style, sign: f64) -> Result<f64, String> {
    let why = match style.read(cell) {
        Ok((degrees, _)) => return Ok(if degrees > 0.0 { sign * degrees } else { degrees }),
        Err(why) => why,
    };
    let text = cell.text();
    // A bare number that the style refuses is ambiguous, or has the wrong decimal mark.
    let is_bare = text.chars().all(|letter| letter.is_ascii_digit() || "+-.,".contains(letter));
    let angle = angle::parse(&text).filter(|_| !is_bare).ok_or(why)?;
    match angle.axis {
        Some(axis) if (axis == Axis::Latitude) != (key == "lat") => Err(format!(
            "{} is not a {}; are latitude and longitude swapped?",
            quoted(&text),
            if key == "lat" { "latitude" } else { "longitude" }
        )),
        None if angle.degrees > 0.0 => Ok(sign * angle.degrees),
        _ => Ok(angle.degrees),
    }
}
