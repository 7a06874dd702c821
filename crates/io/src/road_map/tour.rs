//! The stops of a tour, measured on a map.

use agrinet_model::Position;
use agrinet_roads::Table;

use super::{MapWork, RoadMap, Settings, Stop, lat_lon};
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted};

/// The fastest ways between all stops.
#[derive(Clone, Debug)]
pub(crate) struct TourRoads {
    pub(crate) map: RoadMap,
    pub(crate) table: Table,
}

impl TourRoads {
    pub(crate) fn new(
        ids: &[String],
        positions: &[Position],
        settings: &Settings,
        work: &MapWork,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let stop = |(id, &position): (&String, &Position)| {
            Some(Stop { name: format!("place {}", quoted(id)), position: lat_lon(position)? })
        };
        let Some(stops) = ids.iter().zip(positions).map(stop).collect::<Option<Vec<Stop>>>() else {
            return Err(Error::new(ErrorKind::Missing, settings.file.as_str(), "a map needs `lat` and `lon`"));
        };
        let map = RoadMap::open(settings, work, &stops, notes)?;
        let positions: Vec<_> = stops.iter().map(|stop| stop.position).collect();
        let table = map.table([&positions, &positions], None, work)?;
        Ok(Self { map, table })
    }
}
