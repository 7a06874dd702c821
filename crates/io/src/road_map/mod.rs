//! Distances, times and courses from an OpenStreetMap extract.

mod fuel;
pub(crate) mod keys;
mod measure;
mod settings;
mod tour;

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use agrinet_model::{Figure, Position};
use agrinet_roads::{CREDIT, LatLon, MapReader, Progress, RoadKind, RoadNetwork, Table};

pub(crate) use measure::{Measured, measure};
pub(crate) use settings::Settings;
pub(crate) use tour::TourRoads;

use crate::Error;
use crate::error::{ErrorKind, Notes, some_of};
use crate::location::Locate;
use crate::reading::FileReading;

/// The places that a message names; it counts the others.
const NAMED_PLACES: usize = 10;

type Observer = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// How the work on a map is done. It changes no result.
#[derive(Clone, Default)]
pub(crate) struct MapWork {
    pub(crate) cache: Option<PathBuf>,
    /// 0 for the current rayon pool.
    pub(crate) threads: usize,
    /// Wrapped so that `ReadOptions` stays unwind-safe.
    pub(crate) observer: Option<Arc<AssertUnwindSafe<Box<Observer>>>>,
}

impl std::fmt::Debug for MapWork {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("MapWork").field("cache", &self.cache).field("threads", &self.threads).finish_non_exhaustive()
    }
}

impl MapWork {
    fn report(&self, progress: Progress) -> ControlFlow<()> {
        self.observer.as_ref().map_or(ControlFlow::Continue(()), |observer| observer.0(progress))
    }
}

/// Runs on so many threads, or on the current pool for 0 or if the system grants none.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    match (threads > 0).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
        Some(Ok(pool)) => pool.install(work),
        _ => work(),
    }
}

pub(crate) fn lat_lon(position: Position) -> Option<LatLon> {
    if let Position::Earth { lat, lon } = position { Some(LatLon::new(lat, lon)) } else { None }
}

/// The roads around the places of a problem or a tour.
#[derive(Clone, Debug)]
pub(crate) struct RoadMap {
    pub(crate) network: Arc<RoadNetwork>,
    path: PathBuf,
    threads: usize,
}

/// A place, and how messages name it.
pub(crate) struct Stop {
    pub(crate) name: String,
    pub(crate) position: LatLon,
}

impl RoadMap {
    /// Reads the map, and warns of the places that lie far from its roads.
    pub(crate) fn open(settings: &Settings, work: &MapWork, stops: &[Stop], notes: &mut Notes) -> Result<Self, Error> {
        let observer = |progress| work.report(progress);
        let mut reader = MapReader::new(&settings.path)
            .profile(settings.profile.clone())
            .margin(settings.margin)
            .observer(&observer);
        if let Some(folder) = &work.cache {
            reader = reader.cache(folder);
        }
        let positions: Vec<LatLon> = stops.iter().map(|stop| stop.position).collect();
        let network = on_threads(work.threads, || reader.read(&positions));
        let network = Arc::new(network.map_err(|why| explain(&why, settings, stops))?);
        let map = Self { network, path: settings.path.clone(), threads: work.threads };
        map.warn_of_remote(stops, settings.max_offroad, notes);
        Ok(map)
    }

    fn warn_of_remote(&self, stops: &[Stop], limit: f64, notes: &mut Notes) {
        let snapped = stops.iter().filter_map(|stop| Some((stop, self.network.snap(stop.position).ok()?.kilometres)));
        let mut remote: Vec<(&Stop, f64)> = snapped.filter(|&(_, kilometres)| kilometres > limit).collect();
        remote.sort_by(|a, b| b.1.total_cmp(&a.1));
        let outside =
            |stop: &Stop| if self.network.map_area().contains(stop.position) { "" } else { ", outside the map" };
        for &(stop, kilometres) in remote.iter().take(NAMED_PLACES) {
            let why = format_args!(
                "{} is {:.3} km from the nearest usable road{}; that stretch counts as a straight line",
                stop.name,
                Figure(kilometres),
                outside(stop)
            );
            notes.warn(self.path.display(), why);
        }
        if let Some(&(_, farthest)) = remote.get(NAMED_PLACES) {
            let why = format_args!(
                "{} more places are from {} to {:.3} km from a usable road; `distance.max_offroad` sets what is far",
                remote.len() - NAMED_PLACES,
                Figure(limit),
                Figure(farthest)
            );
            notes.warn(self.path.display(), why);
        }
    }

    /// `rates` gives the litres for a km of each kind of road.
    pub(crate) fn table(
        &self,
        [from, to]: [&[LatLon]; 2],
        rates: Option<&(dyn Fn(RoadKind) -> f64 + Sync)>,
        work: &MapWork,
    ) -> Result<Table, Error> {
        let observer = |progress| work.report(progress);
        let mut request = self.network.table(from, to).observer(&observer);
        if let Some(rates) = rates {
            request = request.rates(rates);
        }
        self.on_threads(|| request.compute()).map_err(|why| Error::new(kind_of(&why), self.path.display(), why))
    }

    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        on_threads(self.threads, work)
    }

    pub(crate) fn account(&self) -> FileReading {
        let origin = if self.network.is_from_cache() { ", prepared earlier" } else { "" };
        FileReading {
            name: self.path.display().to_string(),
            layout: format!("a road map{origin}"),
            counts: vec![(self.network.kilometres().round() as usize, "km of usable road near the places".to_owned())],
            remarks: vec![format!("map data {CREDIT}")],
            ..FileReading::default()
        }
    }
}

fn kind_of(error: &agrinet_roads::Error) -> ErrorKind {
    match error {
        agrinet_roads::Error::Unreadable { .. } => ErrorKind::Unreadable,
        agrinet_roads::Error::BadMap { .. } => ErrorKind::Malformed,
        agrinet_roads::Error::TableTooLarge { .. } => ErrorKind::TooLarge,
        agrinet_roads::Error::Cancelled => ErrorKind::Cancelled,
        _ => ErrorKind::Invalid,
    }
}

/// Puts a fault at its key or its file, and names the places that it concerns.
fn explain(error: &agrinet_roads::Error, settings: &Settings, stops: &[Stop]) -> Error {
    let map = settings.path.display();
    let text = error.to_string();
    let mut message = text.strip_prefix(&format!("{map}: ")).unwrap_or(&text).to_owned();
    match error {
        agrinet_roads::Error::BadSetting { key, flaw, .. } => {
            let parent = if key == "margin" { "distance" } else { "distance.profile" };
            return Error::at(settings.file.as_str().location().at_key(&format!("{parent}.{key}")), flaw);
        }
        agrinet_roads::Error::NotCovered { outside, .. } if outside.len() < stops.len() => {
            let names = some_of(outside.iter().map(|&index| stops[index].name.clone()), NAMED_PLACES);
            message += &format!("; outside it: {names}");
            message += "; check the position in each such row, and that latitude and longitude are not swapped, or get \
                        a larger extract";
        }
        agrinet_roads::Error::NotCovered { .. } => {
            message += "; check that latitude and longitude are not swapped, or get an extract that covers the places";
        }
        _ => {}
    }
    Error::new(kind_of(error), map, message)
}
