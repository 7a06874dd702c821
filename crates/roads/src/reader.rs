//! From a file and some places to a network.

use std::path::PathBuf;

use crate::cache::Cache;
use crate::graph::{Graph, Reach};
use crate::hierarchy::{Hierarchy, Pool};
use crate::network::Prepared;
use crate::osm::Source;
use crate::profile::require_range;
use crate::progress::Reporter;
use crate::snap::EdgeIndex;
use crate::{Area, Error, LatLon, Observer, Profile, RoadNetwork};

/// The default margin is this, or the share below of the places' diagonal if that is more: long drives stray further.
const LEAST_MARGIN_METRES: f64 = 10_000.0;
const MARGIN_SHARE: f64 = 0.2;
/// The margins that are tried in turn while roads near the places may join outside the area, as multiples of the first.
const WIDENINGS: [f64; 3] = [1.0, 4.0, 16.0];
/// A cut-off road must be this much nearer to a place than the connected part to be worth reading more for.
const WORTH_WIDENING_METRES: f64 = 200.0;
/// A map ends at its last node, so a remote place can lie somewhat outside one that covers it.
const FAR_OUTSIDE_METRES: f64 = 10_000.0;
/// But not most places.
const OUTSIDE_METRES: f64 = 1_000.0;

/// Reads the roads around some places from an OpenStreetMap extract: `.osm.pbf`, `.osm` or `.osm.gz`.
#[derive(Clone, Debug)]
#[must_use]
pub struct MapReader<'a> {
    path: PathBuf,
    profile: Profile,
    margin: Option<f64>,
    cache: Option<PathBuf>,
    reporter: Reporter<'a>,
}

impl<'a> MapReader<'a> {
    /// A reader of this file for a small truck, without a cache. The file's content shows its format.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), profile: Profile::new(), margin: None, cache: None, reporter: Reporter::default() }
    }

    /// Sets the truck.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Sets how many km beyond the places are read at least. No route leaves the area that was read.
    ///
    /// The default is 10 km, or a fifth of the diagonal of the places' area if that is more. Either way the area grows
    /// if it cuts a place's road off from the others.
    pub fn margin(self, kilometres: impl Into<Option<f64>>) -> Self {
        Self { margin: kilometres.into(), ..self }
    }

    /// Keeps prepared networks in this folder, and looks there first.
    ///
    /// One is used only for the same content of the map, profile, area and release of this crate. A folder that cannot
    /// be written, or a damaged file in it, only costs time. The files that were used longest ago are removed when all
    /// of them pass 2 GB.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: Some(folder.into()), ..self }
    }

    /// Reports progress to an observer, which can also cancel.
    pub fn observer(self, observer: &'a Observer<'a>) -> Self {
        Self { reporter: Reporter(Some(observer)), ..self }
    }

    /// Reads the roads around the places, and prepares them.
    ///
    /// # Errors
    /// A file that is no sound extract; a setting or a position out of range; no places; no roads near them; the
    /// observer's wish to stop; or a map that does not cover the places, since one lies over 10 km outside the area
    /// of its roads or most lie over 1 km outside its own.
    pub fn read(&self, places: &[LatLon]) -> Result<RoadNetwork, Error> {
        self.validate(places)?;
        let cache = self.cache.as_deref().map(|folder| Cache::new(folder, &self.path, self.reporter)).transpose()?;
        let around = Area::of(places.iter().copied());
        let default_margin = LEAST_MARGIN_METRES.max(MARGIN_SHARE * around.diagonal_metres());
        let margin = self.margin.map_or(default_margin, |kilometres| kilometres * 1000.0);
        let mut areas = WIDENINGS.iter().map(|factor| around.widened(margin * factor));
        let mut area = around.widened(margin);
        loop {
            let network = self.network(area, places, cache.as_ref())?;
            let may_gain = !area.encloses(network.extent) && is_cut_short(&network, area, places);
            match areas.find(|wider| *wider != area) {
                Some(wider) if may_gain => area = wider,
                _ if network.index.anchor(&network.graph, places[0]).is_some() => {
                    return self.require_roads_near(&network, places).map(|()| network);
                }
                _ => return Err(Error::NoRoads { path: self.path.clone(), map: network.extent, places: around }),
            }
        }
    }

    fn validate(&self, places: &[LatLon]) -> Result<(), Error> {
        self.profile.validate()?;
        if let Some(margin) = self.margin {
            require_range("margin", margin, 0.1..=20_000.0, "km")?;
        }
        for place in places {
            place.validate()?;
        }
        if places.is_empty() { Err(Error::NoPlaces) } else { Ok(()) }
    }

    fn network(&self, area: Area, places: &[LatLon], cache: Option<&Cache<'_>>) -> Result<RoadNetwork, Error> {
        let cached = cache.and_then(|cache| cache.load(&self.profile, area));
        let is_from_cache = cached.is_some();
        let prepared = match cached {
            Some(prepared) => {
                self.require_cover(prepared.extent, places)?;
                prepared
            }
            None => self.prepare(area, places)?,
        };
        if let Some(cache) = cache.filter(|_| !is_from_cache) {
            cache.store(&self.profile, area, &prepared);
        }
        let Prepared { extent, graph, hierarchy } = prepared;
        let index = EdgeIndex::new(&graph, area, |reach| reach == Reach::Connected);
        let offroad_speed = self.profile.offroad_speed;
        Ok(RoadNetwork { graph, hierarchy, extent, index, offroad_speed, is_from_cache, searches: Pool::new() })
    }

    fn prepare(&self, area: Area, places: &[LatLon]) -> Result<Prepared, Error> {
        let extract = Source { path: &self.path, area, profile: &self.profile, reporter: self.reporter }.read()?;
        let extent = extract.extent;
        self.require_cover(extent, places)?;
        let graph = Graph::new(extract, self.reporter)?;
        let hierarchy = Hierarchy::new(graph.vertex_count(), graph.edges.len() * 2, graph.arcs(), self.reporter)?;
        Ok(Prepared { extent, graph, hierarchy })
    }

    /// A border or a power line can stretch a map's area far beyond its roads.
    fn require_roads_near(&self, network: &RoadNetwork, places: &[LatLon]) -> Result<(), Error> {
        let roads = Area::of((0..network.graph.edges.len()).flat_map(|edge| network.graph.shape(edge)));
        match places.iter().any(|&place| roads.metres_to(place) > FAR_OUTSIDE_METRES) {
            true => self.require_cover(roads, places),
            false => Ok(()),
        }
    }

    fn require_cover(&self, map: Area, places: &[LatLon]) -> Result<(), Error> {
        let beyond = |metres: f64| (0..places.len()).filter(move |&index| map.metres_to(places[index]) > metres);
        let outside: Vec<usize> = beyond(OUTSIDE_METRES).collect();
        if outside.len() * 2 <= places.len() && beyond(FAR_OUTSIDE_METRES).next().is_none() {
            return Ok(());
        }
        Err(Error::NotCovered { path: self.path.clone(), map, places: Area::of(places.iter().copied()), outside })
    }
}

/// Whether there are no roads, or a place is nearer to one that may join the others outside the area.
fn is_cut_short(network: &RoadNetwork, area: Area, places: &[LatLon]) -> bool {
    let cut_off = EdgeIndex::new(&network.graph, area, |reach| reach == Reach::CutOff);
    places.iter().any(|&place| {
        let Some(connected) = network.index.anchor(&network.graph, place) else { return true };
        let is_nearer = |metres: f64| metres + WORTH_WIDENING_METRES < connected.offroad_metres;
        is_nearer(0.0) && cut_off.anchor(&network.graph, place).is_some_and(|apart| is_nearer(apart.offroad_metres))
    })
}
