//! A tour as GeoJSON or GPX.

use std::path::Path;

use agrinet_model::Position;

use super::gpx::Gpx;
use super::{check_output_path, extension, geojson, write_file};
use crate::error::ErrorKind;
use crate::road_map::lat_lon;
use crate::{Error, Waypoints};

impl Waypoints {
    /// Finds out, before any search, whether [`write_tour`](Self::write_tour) can write here.
    ///
    /// # Errors
    /// As for that.
    pub fn check_tour_path(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let refuse = |why| Err(Error::new(ErrorKind::Unsupported, path.display(), why));
        if !["gpx", "geojson"].contains(&extension(path).as_str()) {
            return refuse("a tour's course is written as .gpx or .geojson");
        } else if self.positions().first().copied().and_then(lat_lon).is_none() {
            return refuse("a tour's course needs a list of places with `lat` and `lon`");
        }
        check_output_path(path)
    }

    /// Writes the closed tour through the places in this order as `.gpx` or `.geojson`, along the roads of any map.
    ///
    /// # Errors
    /// Another extension, places without latitude and longitude, or a file that cannot be written.
    ///
    /// # Panics
    /// For an index that is no place's.
    pub fn write_tour(&self, path: impl AsRef<Path>, order: &[usize]) -> Result<(), Error> {
        let path = path.as_ref();
        self.check_tour_path(path)?;
        let stops: Vec<(&str, Position)> =
            order.iter().map(|&stop| (self.ids()[stop].as_str(), self.positions()[stop])).collect();
        let mut course = Vec::from_iter(stops.first().map(|stop| stop.1));
        for (&(_, from), &(_, to)) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            match self.map().and_then(|map| map.course(from, to)) {
                Some(leg) => course.extend(&leg[1..]),
                None => course.push(to),
            }
        }
        if extension(path) == "geojson" {
            return write_file(path, geojson::of_tour(&stops, &course, self.map().is_some()).as_bytes());
        }
        let mut gpx = Gpx::new("Tour", self.map().is_some());
        for &(id, position) in &stops {
            gpx.add_waypoint(position, id, "stop");
        }
        gpx.add_track("Tour", &stops.iter().map(|stop| stop.0).collect::<Vec<_>>().join(" → "), &course);
        write_file(path, gpx.finish().as_bytes())
    }
}
