//! What GeoJSON, KML and shapefiles share: features with a shape and properties, as the rows of a grid.

use std::collections::HashMap;

use super::workbook::Room;
use crate::Error;
use crate::document::keys::PLACE;
use crate::geo::frames::look_like_degrees;
use crate::geo::{Crs, Shape, is_on_globe};
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid, Medium, Row};
use crate::sheet::headings::Names;

/// The columns of the shape's point come before the properties.
const AXES: usize = 2;

pub(super) struct Features<'a> {
    file: &'a str,
    room: Room<'a>,
    names: Vec<String>,
    columns: HashMap<String, usize>,
    rows: Vec<Row>,
    count: usize,
    placed: usize,
    centroids: usize,
}

impl<'a> Features<'a> {
    pub(super) fn new(file: &'a str) -> Self {
        /// A list at the limit of sources with hundreds of properties fits in the room of a file of this size.
        const SIZE: usize = 1 << 20;
        let room = Room::new(file, SIZE);
        Self {
            file,
            room,
            names: Vec::new(),
            columns: HashMap::new(),
            rows: Vec::new(),
            count: 0,
            placed: 0,
            centroids: 0,
        }
    }

    pub(super) fn push<'n>(
        &mut self,
        shape: &Shape,
        properties: impl IntoIterator<Item = (&'n str, Cell)>,
    ) -> Result<(), Error> {
        let centre = shape.centre();
        self.count += 1;
        self.placed += usize::from(centre.is_some());
        self.centroids += usize::from(shape.is_spread());
        let mut cells = centre.map_or(vec![Cell::Empty; AXES], |centre| centre.map(Cell::from_number).to_vec());
        self.room.take(1, size_of::<Row>() + AXES * size_of::<Cell>())?;
        for (name, value) in properties {
            let column = self.columns.get(name).copied().unwrap_or_else(|| {
                self.columns.insert(name.to_owned(), AXES + self.names.len());
                self.names.push(name.to_owned());
                AXES + self.names.len() - 1
            });
            self.room.take((column + 1).saturating_sub(cells.len()), size_of::<Cell>())?;
            cells.resize(cells.len().max(column + 1), Cell::Empty);
            if value != Cell::Empty {
                cells[column] = value;
            }
        }
        self.rows.extend(Row::new(self.count, cells));
        Ok(())
    }

    /// The system that the coordinates bear out, with a warning if the file says another or none.
    fn judge(&self, crs: Option<Crs>) -> (Option<Crs>, Option<String>) {
        let point =
            |row: &Row| if let [Cell::Number(x), Cell::Number(y), ..] = row.cells[..] { Some([x, y]) } else { None };
        let points: Vec<[f64; 2]> = self.rows.iter().filter_map(point).collect();
        let are_beyond_degrees =
            !points.is_empty() && points.iter().all(|point| point.iter().any(|axis| axis.abs() > 360.0));
        let doubt = match &crs {
            _ if points.is_empty() => return (crs, None),
            None if look_like_degrees(&points) && points.iter().all(|&point| is_on_globe(point)) => {
                let doubt = "names no coordinate system, and was read as longitude and latitude; `crs` can name one, or \"plane\"";
                return (Some(Crs::degrees()), Some(doubt.to_owned()));
            }
            None => "names no coordinate system",
            Some(crs) if crs.is_wgs_84() && are_beyond_degrees => "should be in degrees, but is not",
            Some(_) => return (crs, None),
        };
        (
            None,
            Some(format!(
                "{doubt}, so it was read as a plane, in its own unit; name its system with `crs`, as in \"UTM 48N\""
            )),
        )
    }

    /// A header, numbered 0, and a row for each feature. `crs` is what the file says, which the reference overrides.
    pub(super) fn into_grid(self, format: &'static str, crs: Option<Crs>, reference: &Reference) -> Grid {
        let (crs, doubt) = match &reference.crs {
            Some(named) => (Some(named.clone()), None),
            None => self.judge(crs),
        };
        let axes = match &crs {
            _ if self.placed == 0 && self.count > 0 => ["", ""],
            Some(crs) if crs.is_wgs_84() => ["lon", "lat"],
            _ => ["x", "y"],
        };
        // Coordinates among the properties are often stale copies, so they count only where there are no shapes.
        let known: Vec<Names> = PLACE[1..].iter().map(Names::of).collect();
        let is_named = |name: &str| !axes.contains(&name) && reference.columns.iter().any(|column| column.1 == name);
        let is_copy =
            |name: &str| self.placed > 0 && !is_named(name) && known.iter().any(|axis| axis.rank(name).is_some());
        let properties = self.names.iter().map(|name| if is_copy(name) { "" } else { name });
        let header = Row::new(0, axes.into_iter().chain(properties).map(Cell::from_text).collect());
        let mut grid = Grid::new(self.file, format, Medium::Features, header.into_iter().chain(self.rows).collect());
        grid.crs = crs.filter(|_| self.placed > 0);
        grid.warnings.extend(doubt);
        if self.centroids > 0 {
            grid.remarks.push(format!("areas and groups of points stand at their centroids ({})", self.centroids));
        }
        grid
    }
}
