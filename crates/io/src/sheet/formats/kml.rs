//! The placemarks of KML, as Google Earth, My Maps and GIS programs write them.

use super::features::Features;
use super::xml::{self, Piece, Tag};
use crate::Error;
use crate::error::{ErrorKind, quoted};
use crate::geo::{Crs, Shape};
use crate::location::{Locate, Part};
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid};

#[derive(Default)]
struct Placemark {
    shape: Shape,
    name: String,
    description: String,
    data: Vec<(String, String)>,
}

struct Parser<'a> {
    file: &'a str,
    features: Features<'a>,
    count: usize,
    /// The tags that are open.
    path: Vec<String>,
    text: String,
    folders: Vec<String>,
    placemark: Option<Placemark>,
    has_links: bool,
}

impl Parser<'_> {
    fn open(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        const DEEPEST: usize = 200;
        let name = tag.name();
        if self.path.is_empty() && !["kml", "Document", "Folder", "Placemark"].contains(&name) {
            let why = format_args!("is {} markup, not KML or a spreadsheet; save it as CSV or xlsx", quoted(name));
            return Err(Error::new(ErrorKind::TooLarge, self.file, why));
        } else if self.path.len() == DEEPEST {
            return Err(Error::new(
                ErrorKind::TooLarge,
                self.file,
                format_args!("is nested beyond the limit of {DEEPEST} tags"),
            ));
        }
        match (name, &mut self.placemark) {
            ("Placemark", _) => {
                self.placemark = Some(Placemark::default());
                self.count += 1;
            }
            ("Folder", _) => self.folders.push(String::new()),
            ("NetworkLink", _) => self.has_links = true,
            ("Data" | "SimpleData", Some(placemark)) => {
                placemark.data.push((tag.attribute("name").unwrap_or_default(), String::new()));
            }
            _ => {}
        }
        self.path.push(name.to_owned());
        self.text.clear();
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), Error> {
        self.path.pop();
        let text = std::mem::take(&mut self.text);
        let parent = self.path.last().map_or("", String::as_str);
        match (parent, name, &mut self.placemark) {
            (_, "Placemark", _) => return self.finish_placemark(),
            (_, "Folder", _) => drop(self.folders.pop()),
            ("Folder", "name", _) => {
                self.folders.last_mut().into_iter().for_each(|folder| *folder = text.chars().take(200).collect())
            }
            ("Placemark", "name", Some(placemark)) => placemark.name = text,
            ("Placemark", "description", Some(placemark)) => placemark.description = text,
            ("Data", "value", Some(placemark)) | (_, "SimpleData", Some(placemark)) => {
                if let Some(entry) = placemark.data.last_mut() {
                    entry.1 = text;
                }
            }
            ("Point" | "LinearRing", "coordinates", Some(placemark)) => {
                let points = coordinates(&text).ok_or_else(|| {
                    let place = self.file.location().at(&Part::Feature(self.count));
                    Error::at(place, format_args!("{} is not longitude,latitude", quoted(text.trim())))
                })?;
                if parent == "Point" {
                    points.into_iter().for_each(|point| placemark.shape.add_point(point));
                } else {
                    placemark.shape.add_ring(points, Some(self.path.iter().any(|tag| tag == "innerBoundaryIs")));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn finish_placemark(&mut self) -> Result<(), Error> {
        let Some(mut placemark) = self.placemark.take() else { return Ok(()) };
        if placemark.data.is_empty() {
            placemark.data = described(&placemark.description);
        }
        let folder = self.folders.last().cloned().unwrap_or_default();
        let description = if placemark.data.is_empty() { placemark.description } else { String::new() };
        let own = [("name", &placemark.name), ("folder", &folder), ("description", &description)];
        // GIS programs repeat the name among the data.
        let data = placemark
            .data
            .iter()
            .map(|(key, value)| (if key.eq_ignore_ascii_case("name") { "name" } else { key }, value));
        let properties = own.into_iter().filter(|own| !own.1.is_empty()).chain(data);
        self.features.push(&placemark.shape, properties.map(|(key, value)| (key, Cell::from_text(value))))
    }
}

/// Tuples of longitude, latitude and perhaps height, apart by spaces.
fn coordinates(text: &str) -> Option<Vec<[f64; 2]>> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let point = |tuple: &str| {
        let numbers: Vec<f64> = tuple.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        numbers.first_chunk().copied().filter(|_| numbers.len() <= 3)
    };
    tight.split_whitespace().map(point).collect()
}

/// The data in a description: lines of `name: value`, or an HTML table with a name and a value in each row.
fn described(html: &str) -> Vec<(String, String)> {
    let is_table = html.contains("</td>") || html.contains("</TD>");
    let mut text = String::new();
    for (index, part) in html.split('<').enumerate() {
        let (tag, words) = part.split_once('>').filter(|_| index > 0).unwrap_or(("", part));
        match tag.split([' ', '/']).find(|word| !word.is_empty()).unwrap_or_default().to_lowercase().as_str() {
            "td" | "th" => text.push('\t'),
            "tr" | "br" | "p" | "div" | "li" => text.push('\n'),
            _ => {}
        }
        text += &if is_table { words.replace(['\n', '\t'], " ") } else { words.to_owned() };
    }
    let entry = |line: &str| {
        let parts: Vec<&str> = match is_table {
            true => line.split('\t').map(str::trim).filter(|part| !part.is_empty()).collect(),
            false => line.splitn(2, [':', '=']).map(str::trim).collect(),
        };
        let [name, value] = parts[..] else { return None };
        let is_name = (1..=40).contains(&name.chars().count()) && !value.starts_with("//");
        is_name.then(|| (name.trim_end_matches(':').to_owned(), xml::unescape(value).into_owned()))
    };
    text.lines().filter_map(entry).collect()
}

pub(super) fn read(text: &str, file: &str, reference: &Reference) -> Result<Grid, Error> {
    let mut parser = Parser {
        file,
        features: Features::new(file),
        count: 0,
        path: Vec::new(),
        text: String::new(),
        folders: Vec::new(),
        placemark: None,
        has_links: false,
    };
    xml::walk(text, file, |piece| match piece {
        Piece::Open(tag) => parser.open(&tag),
        Piece::Close(name) => parser.close(name),
        Piece::Text(text) => {
            parser.text += text;
            Ok(())
        }
    })?;
    if parser.has_links && parser.count == 0 {
        return Err(Error::new(
            ErrorKind::Unsupported,
            file,
            "only links to a map elsewhere; export the places themselves, without the network link",
        ));
    }
    let mut grid = parser.features.into_grid("KML", Some(Crs::degrees()), reference);
    if parser.has_links {
        grid.warnings.push("links to other files, whose places were not read".to_owned());
    }
    Ok(grid)
}
