//! Random problems that use every option, awkward values included. Many have no plan.

mod tonnes;
mod vehicles;

use agrinet_metaheuristics::Stream;
use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::location_routing::{LocationRouting, Roads};
use agrinet_model::plant_siting::{Exposure, ExposurePer, Feedstock, Haulage, Objectives, PlantSiting, ScaleCost};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{
    Design, Distance, Facility, Fleet, Kind, KindView, Limits, Market, Position, Problem, Rounding, Site, Source, Table,
};

/// Draws problems of up to a given size.
pub struct Draw {
    stream: Stream,
    sources: usize,
    sites: usize,
    /// What amounts, and what distances and costs, are multiplied by.
    units: (f64, f64),
    outliers: Option<(Outliers, f64)>,
    ids: Vec<String>,
}

/// Which numbers of a problem may be out of all proportion to the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outliers {
    /// Distances in a table, as people write for "no road".
    Roads,
    /// Opening costs and the cost of a route.
    Costs,
    /// Capacities, radii and limits on length, as people write for "no limit".
    Limits,
    /// Supplies, and the capacities that take them.
    Supplies,
    /// All of these at once.
    All,
}

impl Outliers {
    /// Every choice.
    pub const EACH: &[Self] = &[Self::Roads, Self::Costs, Self::Limits, Self::Supplies, Self::All];
}

impl Draw {
    /// Problems of at most this many sources and sites; mostly near that size, but down to no source at all.
    pub fn new(seed: u64, sources: usize, sites: usize) -> Self {
        let mut stream = Stream::new(seed);
        let mut size =
            |most: usize, least: usize| if stream.chance(0.7) { most } else { least + stream.below(most + 1 - least) };
        let (sources, sites) = (size(sources, 0), size(sites, 1));
        Self { stream, sources, sites, units: (1.0, 1.0), outliers: None, ids: Vec::new() }
    }

    /// Problems of just this many sources and sites.
    pub fn exactly(seed: u64, sources: usize, sites: usize) -> Self {
        Self { sources, sites, ..Self::new(seed, sources, sites) }
    }

    /// The same problems in other units.
    #[must_use]
    pub fn in_units(self, amount: f64, distance: f64) -> Self {
        Self { units: (amount, distance), ..self }
    }

    /// Problems in which some of these numbers are of this size.
    #[must_use]
    pub fn with_outliers(self, outliers: Outliers, size: f64) -> Self {
        Self { outliers: Some((outliers, size)), ..self }
    }

    fn outlier_size(&self, kind: Outliers) -> Option<f64> {
        self.outliers.filter(|outliers| [kind, Outliers::All].contains(&outliers.0)).map(|outliers| outliers.1)
    }

    /// `usual`, or by this chance an outlier if the draw has them.
    fn or_outlier(&mut self, kind: Outliers, chance: f64, usual: f64) -> f64 {
        self.outlier_size(kind).filter(|_| self.stream.chance(chance)).unwrap_or(usual)
    }

    fn fixed_cost(&mut self, low: usize, high: usize) -> f64 {
        let usual = self.length(low, high);
        self.or_outlier(Outliers::Costs, 0.4, usual)
    }

    fn length_limit(&mut self, low: usize, high: usize) -> f64 {
        let usual = self.length(low, high);
        self.or_outlier(Outliers::Limits, 0.6, usual)
    }

    fn capacity(&mut self, low: usize, high: usize) -> f64 {
        let usual = self.amount(low, high);
        self.or_outlier(Outliers::Limits, 0.4, usual) + self.or_outlier(Outliers::Supplies, 0.6, 0.0)
    }

    fn whole(&mut self, low: usize, high: usize) -> f64 {
        (low + self.stream.below(high - low + 1)) as f64
    }

    fn maybe<T>(&mut self, chance: f64, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.stream.chance(chance).then(|| draw(self))
    }

    fn amount(&mut self, low: usize, high: usize) -> f64 {
        self.whole(low, high) * 0.1 * self.units.0
    }

    fn length(&mut self, low: usize, high: usize) -> f64 {
        self.whole(low, high) * self.units.1
    }

    fn place(&mut self, prefix: &str, index: usize) -> (String, Position) {
        self.ids.push(format!("{prefix}{index}"));
        (format!("{prefix}{index}"), Position::xy(self.length(0, 4) * 5.0, self.length(0, 4) * 5.0))
    }

    fn limits(&mut self, most: usize) -> Limits {
        let min = self.maybe(0.2, |own| own.whole(1, most) as usize).unwrap_or(0);
        self.maybe(0.25, |own| own.whole(min.max(1), most + 1) as usize)
            .map_or(Limits::at_least(min), |max| Limits::between(min, max))
    }

    fn places(&mut self) -> (Vec<Source>, Vec<Site>) {
        let (source_count, site_count) = (self.sources, self.sites);
        let source = |index| {
            let (id, position) = self.place("s", index);
            let supply = self.maybe(0.9, |own| own.amount(1, 9)).unwrap_or(0.0);
            let supply = self.or_outlier(Outliers::Supplies, 0.25, supply);
            Source::new(id, supply)
                .with_position(position)
                .with_service(self.maybe(0.2, |own| own.length(1, 5)).unwrap_or(0.0))
        };
        let sources: Vec<Source> = (0..source_count).map(source).collect();
        let share = 1 + 10 * sources.len() / self.sites;
        let site = |index| {
            let (id, position) = self.place("c", index);
            let mut site = Site::new(id)
                .with_opening_cost(self.maybe(0.8, |own| own.fixed_cost(1, 30)).unwrap_or(0.0))
                .with_required(self.stream.chance(0.1));
            site.capacity = self.maybe(0.8, |own| own.capacity(share / 2, share + 5));
            if !sources.is_empty() && self.stream.chance(0.25) {
                self.ids.pop();
                return site.with_at(&sources[self.stream.below(sources.len())].id);
            }
            site.with_position(position)
        };
        let sites = (0..site_count).map(site).collect();
        (sources, sites)
    }

    fn table<T>(&mut self, mut cell: impl FnMut(&mut Self) -> Option<T>) -> Table<T> {
        let ids = self.ids.clone();
        Table::new(&ids, &ids, ids.iter().map(|_| ids.iter().map(|_| cell(self)).collect()).collect())
    }

    /// Positions, perhaps rounded; or one-way, non-metric roads with some missing.
    fn distance(&mut self) -> Distance {
        if self.outlier_size(Outliers::Roads).is_some() {
            let share = self.whole(1, 7) / 10.0;
            let road = |own: &mut Self| {
                let usual = own.length(0, 250) / 10.0;
                own.or_outlier(Outliers::Roads, share, usual)
            };
            return Distance::new().with_tables([self.table(|own| own.maybe(0.97, road))]);
        }
        match self.stream.below(5) {
            0 | 1 => Distance::new().with_tables([self.table(|own| own.maybe(0.88, |own| own.length(0, 25)))]),
            2 if self.units.1 == 1.0 => Distance::new().with_scale(0.3).with_rounding(Rounding::Nearest),
            _ => Distance::new(),
        }
    }

    fn fleet(&mut self, most_routes: usize) -> Fleet {
        let mut fleet =
            Fleet::new().with_cost_per_distance(self.whole(1, 4) / 2.0).with_routes(self.limits(most_routes));
        fleet.route_cost = self.maybe(0.4, |own| own.fixed_cost(1, 10)).unwrap_or(0.0);
        fleet.max_route_length = self.maybe(0.25, |own| own.length_limit(35, 70));
        fleet
    }

    /// A problem of this kind.
    pub fn problem(self, kind: Kind) -> Problem {
        match kind.view() {
            KindView::Clustering => self.clustering().into(),
            KindView::LocationRouting => self.location_routing().into(),
            KindView::StorageNetwork => self.storage_network().into(),
            KindView::PlantSiting => self.plant_siting().into(),
        }
    }

    /// A clustering problem, by tours or by stars.
    pub fn clustering(mut self) -> Clustering {
        let (sources, sites) = self.places();
        let builder = Clustering::builder()
            .sources(sources)
            .sites(sites)
            .open_sites(self.limits(self.sites))
            .distance(self.distance());
        let builder = if self.stream.chance(0.4) {
            builder.transport(Transport::Star)
        } else {
            builder.fleet(self.fleet(self.sites))
        };
        self.maybe(0.3, |own| own.length_limit(12, 22))
            .into_iter()
            .fold(builder, |builder, radius| builder.radius(radius))
            .build()
            .expect("the draw is valid")
    }

    /// A location-routing problem.
    pub fn location_routing(mut self) -> LocationRouting {
        let (sources, mut sites) = self.places();
        let most = self.sources.max(1);
        sites.iter_mut().for_each(|site| site.max_routes = self.maybe(0.2, |own| own.whole(0, most) as usize));
        let mut fleet = self.fleet(most);
        fleet.capacity = self.maybe(0.9, |own| own.capacity(3, 16));
        // More truckloads than this are refused.
        fleet.capacity = fleet.capacity.filter(|truck| sources.iter().all(|source| source.supply <= 1e8 * truck));
        let builder = LocationRouting::builder()
            .sources(sources)
            .sites(sites)
            .open_sites(self.limits(self.sites))
            .distance(self.distance())
            .fleet(fleet);
        let classes =
            |own: &mut Self| own.table(|own| own.maybe(0.97, |own| ["dirt", "paved"][own.stream.below(2)].to_owned()));
        let roads = self.maybe(0.3, |own| Roads::new(2.0, [("dirt", 0.9), ("paved", 0.3)], [classes(own)]));
        roads.into_iter().fold(builder, |builder, roads| builder.roads(roads)).build().expect("the draw is valid")
    }

    /// A storage network whose sources do not split.
    pub fn storage_network(mut self) -> StorageNetwork {
        let (sources, sites) = self.places();
        let count = 1 + self.stream.below(2);
        let facility = |index| {
            let (id, position) = self.place("f", index);
            Facility::new(id).with_position(position).with_opening_cost(self.fixed_cost(0, 8))
        };
        let facilities: Vec<Facility> = (0..count).map(facility).collect();
        let mut fleet = self.fleet(self.sites).with_rounds(1 + self.stream.below(2));
        let supply = 5 * self.sources;
        fleet.capacity = self.maybe(0.85, |own| own.capacity(6, 8 + supply / 2));
        let builder = StorageNetwork::builder()
            .sources(sources)
            .sites(sites)
            .facilities(facilities)
            .open_sites(self.limits(self.sites))
            .distance(self.distance());
        let builder = builder.fleet(fleet).delivery_cost(self.whole(0, 4) / self.units.0);
        self.maybe(0.25, |own| own.length_limit(12, 22))
            .into_iter()
            .fold(builder, |builder, radius| builder.radius(radius))
            .build()
            .expect("the draw is valid")
    }

    /// A plant-siting problem.
    pub fn plant_siting(mut self) -> PlantSiting {
        const KINDS: [&str; 2] = ["cane", "pulp"];
        let ((mut sources, mut sites), (amount, length)) = (self.places(), self.units);
        sources.iter_mut().for_each(|source| source.feedstock = Some(KINDS[self.stream.below(2)].to_owned()));
        for site in &mut sites {
            site.population = self.length(0, 20);
            if self.stream.chance(0.5) {
                let (single, room) = (KINDS[self.stream.below(2)], self.capacity(8, 8 + 5 * self.sources));
                site.designs = vec![
                    Design::new("one").with_feedstocks([single]).with_opening_cost(self.fixed_cost(0, 12)),
                    Design::new("any").with_capacity(room).with_opening_cost(self.fixed_cost(8, 30)),
                ];
            }
        }
        let markets: Vec<Market> = (0..2)
            .map(|index| self.place("m", index))
            .map(|(id, position)| Market::new(id).with_position(position))
            .collect();
        let feedstocks = KINDS.map(|id| {
            Feedstock::new(id, self.whole(0, 4) / amount)
                .with_price(self.length(0, 5) / amount)
                .with_emissions(-self.length(0, 30) / amount)
        });
        let exposure = Exposure::new()
            .with_people_per_distance(self.whole(0, 2))
            .with_per([ExposurePer::Link, ExposurePer::Unit][self.stream.below(2)]);
        let mut builder = PlantSiting::builder()
            .sources(sources)
            .sites(sites)
            .markets(markets)
            .feedstocks(feedstocks)
            .exposure(exposure)
            .open_sites(self.limits(self.sites));
        builder = builder
            .inbound(Haulage::new(self.whole(0, 3) / amount, 0.3 / amount))
            .outbound(Haulage::new(self.whole(0, 2) / 4.0, 0.1))
            .distance(self.distance());
        builder = builder.weights(Objectives::new(self.whole(0, 3), self.whole(0, 2), self.whole(0, 2) / 2.0));
        builder = if self.stream.chance(0.3) { builder.max_markets(1) } else { builder };
        let scale = self.maybe(0.5, |own| ScaleCost::new(own.whole(5, 30) * length, amount, own.whole(4, 10) / 10.0));
        scale.into_iter().fold(builder, |builder, scale| builder.scale_cost(scale)).build().expect("the draw is valid")
    }
}
