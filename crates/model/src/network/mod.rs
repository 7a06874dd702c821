//! The places of a problem and the distances between them.

mod parts;
mod tabulate;
mod times;

use std::collections::HashMap;

use ndarray::Array2;

pub(crate) use parts::Parts;

use crate::distance::Point;
use crate::fault::{Faults, Invalid, Owner};
use crate::location_routing::Garage;
use crate::pair_table::{self, PairTable};
use crate::travel::{Measure, Travel};
use crate::{
    Facility, FacilityId, GarageId, Harvest, Limits, Market, MarketId, Place, Position, Rounding, Site, SiteId, Source,
    SourceId, Table, Units, Unlisted,
};

/// The most sources that a problem may have. One whose distances all come from positions may have 100,000.
pub const MAX_SOURCES: usize = 20_000;
/// The most sites that a problem may have; likewise facilities, markets and garages. One whose distances all come
/// from positions may have 20,000 sites.
pub const MAX_SITES: usize = 2_500;
/// The most that sources × sites may be, except in such a problem.
pub const MAX_PAIRS: usize = 12_500_000;
/// The most that the distinct rows × the distinct columns of a problem's tables may be.
pub const MAX_TABLE_CELLS: usize = 30_000_000;

/// The places of a problem and the distances between them: the part that all four problems share.
///
/// Methods that take an index panic if it is not one of this network's, as indexing a slice does.
#[derive(Clone, Debug)]
pub struct Network {
    name: String,
    units: Units,
    sources: Vec<Source>,
    sites: Vec<Site>,
    facilities: Vec<Facility>,
    markets: Vec<Market>,
    garages: Vec<Garage>,
    pub(crate) names: std::sync::OnceLock<crate::names::Names>,
    open_sites: Limits,
    /// Places are numbered as nodes, list after list; a site `at` a source has the source's node.
    site_nodes: Vec<usize>,
    positions: Vec<Option<Position>>,
    points: Vec<Option<Point>>,
    scale: f64,
    /// The scale of great circles, which also takes them from km to the unit of distance.
    earth_scale: f64,
    unlisted: Unlisted,
    rounding: Rounding,
    table: PairTable,
    time_table: PairTable,
    speed: Option<f64>,
    pub(crate) travel: Travel,
    pub(crate) harvests: Vec<Harvest>,
}

impl Network {
    /// The problem's name; may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The units that its numbers are in.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The sources, indexed by [`SourceId`].
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The sites, indexed by [`SiteId`].
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The facilities, indexed by [`FacilityId`]. Only a storage network has any.
    pub fn facilities(&self) -> &[Facility] {
        &self.facilities
    }

    /// The markets, indexed by [`MarketId`]. Only plant siting has any.
    pub fn markets(&self) -> &[Market] {
        &self.markets
    }

    /// The garages, indexed by [`GarageId`]. Only location-routing with `vehicles` has any.
    pub fn garages(&self) -> &[Garage] {
        &self.garages
    }

    /// How many sites a plan may open.
    pub fn open_sites(&self) -> Limits {
        self.open_sites
    }

    /// The index of every source.
    pub fn source_ids(&self) -> impl ExactSizeIterator<Item = SourceId> + Clone + use<> {
        (0..self.sources.len()).map(SourceId::new)
    }

    /// The index of every site.
    pub fn site_ids(&self) -> impl ExactSizeIterator<Item = SiteId> + Clone + use<> {
        (0..self.sites.len()).map(SiteId::new)
    }

    /// The index of every facility.
    pub fn facility_ids(&self) -> impl ExactSizeIterator<Item = FacilityId> + Clone + use<> {
        (0..self.facilities.len()).map(FacilityId::new)
    }

    /// The index of every market.
    pub fn market_ids(&self) -> impl ExactSizeIterator<Item = MarketId> + Clone + use<> {
        (0..self.markets.len()).map(MarketId::new)
    }

    /// The index of every garage.
    pub fn garage_ids(&self) -> impl ExactSizeIterator<Item = GarageId> + Clone + use<> {
        (0..self.garages.len()).map(GarageId::new)
    }

    /// Every place: sources, then sites, facilities, markets and garages.
    pub fn places(&self) -> impl Iterator<Item = Place> + Clone + use<> {
        (self.source_ids().map(Place::from).chain(self.site_ids().map(Place::from)))
            .chain(self.facility_ids().map(Place::from).chain(self.market_ids().map(Place::from)))
            .chain(self.garage_ids().map(Place::from))
    }

    /// Whether the index is one of this network's.
    pub fn contains(&self, place: impl Into<Place>) -> bool {
        match place.into() {
            Place::Source(id) => id.index() < self.sources.len(),
            Place::Site(id) => id.index() < self.sites.len(),
            Place::Facility(id) => id.index() < self.facilities.len(),
            Place::Market(id) => id.index() < self.markets.len(),
            Place::Garage(id) => id.index() < self.garages.len(),
        }
    }

    /// The id that the place has in files.
    pub fn id(&self, place: impl Into<Place>) -> &str {
        match place.into() {
            Place::Source(id) => &self.sources[id.index()].id,
            Place::Site(id) => &self.sites[id.index()].id,
            Place::Facility(id) => &self.facilities[id.index()].id,
            Place::Market(id) => &self.markets[id.index()].id,
            Place::Garage(id) => &self.garages[id.index()].id,
        }
    }

    /// What a source supplies; with seasons, the weighted mean.
    pub fn supply(&self, source: SourceId) -> f64 {
        self.sources[source.index()].supply
    }

    /// What all sources supply; with seasons, the weighted mean.
    pub fn total_supply(&self) -> f64 {
        self.sources.iter().map(|source| source.supply).sum::<f64>() + 0.0
    }

    /// The source that a site is `at`.
    pub fn host(&self, site: SiteId) -> Option<SourceId> {
        let node = self.site_nodes[site.index()];
        (node < self.sources.len()).then(|| SourceId::new(node))
    }

    /// The position of a place; for a site `at` a source, the source's.
    pub fn position(&self, place: impl Into<Place>) -> Option<Position> {
        self.positions[self.node(place.into())]
    }

    /// Whether every distance comes from positions, so that all roads exist and are two-way.
    pub fn is_geometric(&self) -> bool {
        !self.uses_tables() && self.positions_suffice(self.places())
    }

    /// The distance of the direct road; `None` if there is none, or if the problem does not need the pair and its
    /// data do not give it.
    #[inline]
    pub fn distance(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        self.given(self.node(from.into()), self.node(to.into())).filter(|distance| distance.is_finite())
    }

    /// The distances between two lists of places, with infinity where [`distance`](Self::distance) has none.
    pub fn distance_matrix(&self, from: &[Place], to: &[Place]) -> Array2<f64> {
        Array2::from_shape_fn((from.len(), to.len()), |(r, c)| self.distance(from[r], to[c]).unwrap_or(f64::INFINITY))
    }

    /// Whether the data say, for every pair of these places, how far it is or that there is no road.
    pub fn knows_distances(&self, places: &[Place]) -> bool {
        self.unknown_pairs(places.iter().copied(), places.iter().copied()).next().is_none()
    }

    #[inline]
    fn given(&self, from: usize, to: usize) -> Option<f64> {
        if from == to {
            return Some(0.0);
        }
        self.table.get(from, to).or_else(|| {
            if self.has_matrices() {
                let unlisted = (self.unlisted == Unlisted::NoRoad).then_some(f64::INFINITY);
                return self.travel.get(Measure::Distance, from, to).or(unlisted);
            } else if self.unlisted == Unlisted::NoRoad {
                return Some(f64::INFINITY);
            }
            let start = self.points[from].as_ref()?;
            let straight = start.distance_to(self.points[to].as_ref()?)?;
            Some(self.rounding.apply(straight * if start.on_earth { self.earth_scale } else { self.scale }))
        })
    }

    fn uses_tables(&self) -> bool {
        !self.table.is_empty() || self.has_matrices() || self.unlisted == Unlisted::NoRoad
    }

    /// Whether a table has a row or a column for the place.
    #[doc(hidden)]
    pub fn is_in_table(&self, place: Place) -> bool {
        self.table.has(self.node(place))
    }

    /// What the tables say of a pair, with infinity for no road.
    #[doc(hidden)]
    #[inline]
    pub fn tabled_distance(&self, from: Place, to: Place) -> Option<f64> {
        self.table.get(self.node(from), self.node(to))
    }

    #[inline]
    pub(crate) fn node(&self, place: Place) -> usize {
        match place {
            Place::Source(id) => id.index(),
            Place::Site(id) => self.site_nodes[id.index()],
            Place::Facility(id) => self.sources.len() + self.sites.len() + id.index(),
            Place::Market(id) => self.sources.len() + self.sites.len() + self.facilities.len() + id.index(),
            Place::Garage(id) => self.points.len() - self.garages.len() + id.index(),
        }
    }

    pub(crate) fn describe(&self, place: impl Into<Place>) -> String {
        let place = place.into();
        format!("{} \"{}\"", place.role(), self.id(place))
    }

    /// Whether a detour can never be shorter than the direct road.
    pub(crate) fn is_metric(&self) -> bool {
        !self.uses_tables() && matches!(self.rounding, Rounding::None | Rounding::Up)
    }

    fn positions_suffice(&self, places: impl Iterator<Item = Place>) -> bool {
        let mut kinds = places.map(|place| self.points[self.node(place)].map(|point| point.on_earth));
        kinds.next().is_none_or(|first| first.is_some() && kinds.all(|kind| kind == first))
    }

    /// Whether one travel matrix has all these pairs.
    pub(crate) fn is_measured(
        &self,
        measure: Measure,
        from: impl Iterator<Item = Place> + Clone,
        to: impl Iterator<Item = Place> + Clone,
    ) -> bool {
        self.travel.covers(measure, from.map(|place| self.node(place)), to.map(|place| self.node(place)))
    }

    fn unknown_pairs(
        &self,
        from: impl Iterator<Item = Place> + Clone,
        to: impl Iterator<Item = Place> + Clone,
    ) -> impl Iterator<Item = (Place, Place)> {
        let are_known = self.unlisted == Unlisted::NoRoad
            || self.is_measured(Measure::Distance, from.clone(), to.clone())
            || !self.has_matrices() && self.positions_suffice(from.clone().chain(to.clone()));
        let rows = if are_known { 0 } else { usize::MAX };
        let pairs = from.take(rows).flat_map(move |a| to.clone().map(move |b| (a, b)));
        pairs.filter(|&(a, b)| self.given(self.node(a), self.node(b)).is_none())
    }

    /// Reports the needed pairs that have neither a table nor positions, and those that lack a time.
    pub(crate) fn require_distances(
        &self,
        from: impl Iterator<Item = impl Into<Place>> + Clone,
        to: impl Iterator<Item = impl Into<Place>> + Clone,
        faults: &mut Faults,
    ) {
        self.require_times(from.clone().map(Into::into), to.clone().map(Into::into), faults);
        // A place that lacks a position spoils all its pairs, so it is reported once, in its own row.
        let mut blamed = std::collections::HashSet::new();
        for (a, b) in self.unknown_pairs(from.map(Into::into), to.map(Into::into)) {
            let unplaced = [a, b].into_iter().find(|&place| self.position(place).is_none());
            if faults.is_full() {
                break;
            } else if (a.role() == b.role() && a > b) || unplaced.is_some_and(|place| !blamed.insert(place)) {
                continue;
            }
            let missing =
                format!("no distance between {} and {}: no table gives it and", self.describe(a), self.describe(b));
            let Some(place) = unplaced else {
                let why = match self.has_matrices() {
                    true => "it is not among the ways that were measured",
                    false => "one has `x`, `y` and the other `lat`, `lon`",
                };
                faults.add(Owner::Root, "distance", format_args!("{missing} {why}"));
                continue;
            };
            let list =
                if let Place::Facility(_) = place { "facilities".to_owned() } else { format!("{}s", place.role()) };
            let owner = Owner::Item { list: &list, index: place.index(), id: self.id(place) };
            faults.add(owner, "id", format_args!("{missing} {} has no position", self.describe(place)));
        }
    }

    /// Merges tables whose ids may name any place.
    pub(crate) fn merge_tables<T>(
        &self,
        key: &str,
        tables: &[Table<T>],
        number: impl Fn(&T) -> Result<f64, String>,
        faults: &mut Faults,
    ) -> PairTable {
        if tables.is_empty() {
            return PairTable::default();
        }
        let named = self.places_by_id(key, faults);
        let resolve =
            |id: &str| named.get(id).map(|&place| self.node(place)).ok_or_else(|| format!("unknown id \"{id}\""));
        PairTable::merge(key, tables, self.node_count(), [&resolve, &resolve], number, faults)
    }

    /// Reports, under the key of some tables, each id that names two places.
    fn places_by_id(&self, key: &str, faults: &mut Faults) -> HashMap<&str, Place> {
        let mut named: HashMap<&str, Place> = HashMap::new();
        for place in self.places() {
            let first = *named.entry(self.id(place)).or_insert(place);
            if first.role() != place.role() && self.node(first) != self.node(place) {
                let (a, b) = (self.describe(first), self.describe(place));
                faults.add(
                    Owner::Root,
                    key,
                    format_args!("{a} and {b} share an id; with tables an id names one place"),
                );
            }
        }
        named
    }

    pub(crate) fn node_count(&self) -> usize {
        self.points.len()
    }

    /// Validates what all problems share. Fails at once only when the lists are too long to go on; other faults are
    /// left in `faults`.
    pub(crate) fn new(parts: Parts<'_>, faults: &mut Faults) -> Result<Self, Invalid> {
        parts.check_size()?;
        parts.open_sites.validate("open_sites", faults);
        faults.positive(Owner::Object("distance"), "scale", parts.distance.scale);
        faults.positive(Owner::Object("time"), "speed", parts.time.speed);
        parts.units.validate(faults);
        if parts.distance.unlisted == Unlisted::NoRoad && parts.distance.tables.is_empty() && parts.matrices.is_empty()
        {
            faults.add(Owner::Object("distance"), "unlisted", "`no-road` needs `tables` that list the roads");
        }
        let positions = parts.validate_places(faults);
        parts.validate_seasons(faults);
        let mut network = Self {
            name: parts.name.to_owned(),
            units: parts.units.clone(),
            sources: parts.sources.to_vec(),
            sites: parts.sites.to_vec(),
            facilities: parts.facilities.to_vec(),
            markets: parts.markets.to_vec(),
            garages: parts.garages.to_vec(),
            names: std::sync::OnceLock::new(),
            open_sites: parts.open_sites,
            site_nodes: parts.site_nodes(faults),
            points: positions.iter().map(|position| position.map(Point::from)).collect(),
            travel: Travel::new(parts.matrices, &positions, faults),
            positions,
            scale: parts.distance.scale,
            earth_scale: parts.distance.scale / parts.units.kilometres(),
            unlisted: parts.distance.unlisted,
            rounding: parts.distance.rounding,
            table: PairTable::default(),
            time_table: PairTable::default(),
            speed: parts.time.speed,
            harvests: Vec::new(),
        };
        if let Some(seasons) = parts.seasons {
            network.sources.iter_mut().for_each(|source| source.weigh(seasons));
        }
        network.table =
            network.merge_tables("distance.tables", &parts.distance.tables, pair_table::non_negative, faults);
        network.time_table = network.merge_tables("time.tables", &parts.time.tables, pair_table::non_negative, faults);
        Ok(network)
    }
}
