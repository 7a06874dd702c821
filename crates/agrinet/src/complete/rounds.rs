//! Some depots with their own stops, stated as a problem for the engine.

use agrinet_engine::Auto;
use agrinet_metaheuristics::Control;
use agrinet_model::location_routing::{Garage, LocationRouting, Roads, Vehicle};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Distance, Facility, Fleet, Place, Problem, ProblemView, Route, Site, Source, Table, Time};

/// The tables grow with the square of the places.
const MAX_STOPS: usize = 2_000;
const ITERATIONS_PER_STOP: u64 = 200;
/// Choosing among types of truck takes this many, however few the stops.
const MIN_ITERATIONS_FOR_TYPES: u64 = 10_000;
const MAX_ITERATIONS: u64 = 100_000;

/// Who may drive.
pub(super) enum Trucks {
    Fleet(Fleet),
    /// One truck, which the list sends to these stops whether or not it may reach them.
    One(Vehicle),
    /// The problem's own types, with other counts.
    Types(Vec<Vehicle>),
}

/// Each depot must serve its own stops: there is no road between the places of different rounds.
pub(super) struct Rounds<'a> {
    problem: &'a Problem,
    /// Each with its amounts.
    routes: Vec<Route>,
    /// The stops, then the depots, then the garages; each with its round, if it has one. The index is its id.
    places: Vec<(Place, Option<usize>)>,
    stops: usize,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(problem: &'a Problem, routes: Vec<Route>) -> Self {
        let mut places = Vec::new();
        for (round, route) in routes.iter().enumerate() {
            places.extend(route.stops.iter().map(|&stop| (stop, Some(round))));
        }
        let stops = places.len();
        places.extend(routes.iter().enumerate().map(|(round, route)| (route.depot, Some(round))));
        places.extend(problem.network().garage_ids().map(|garage| (garage.into(), None)));
        Self { problem, routes, places, stops }
    }

    /// Routes of the whole problem; `None` if the search finds none that keep the rules.
    pub(super) fn solve(&self, trucks: Trucks, control: &Control) -> Option<Vec<Route>> {
        if self.stops > MAX_STOPS || control.interrupt().is_due() {
            return None;
        }
        let least = if matches!(trucks, Trucks::Types(_)) { MIN_ITERATIONS_FOR_TYPES } else { 1 };
        let part = self.restate(trucks)?;
        part.screen().ok()?;
        let control =
            control.clone().iterations((ITERATIONS_PER_STOP * self.stops as u64).clamp(least, MAX_ITERATIONS));
        // On one thread the result is the same on every machine.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().ok()?;
        let plan = pool.install(|| {
            let mut auto = Auto::new(&part, &control);
            auto.search(&control);
            auto.best().cloned()
        })?;
        let decisions = plan.decisions();
        let amounts: Vec<f64> = self.amounts().collect();
        let restored = |mut route: Route| {
            route.amounts = route.stops.iter().map(|stop| amounts[stop.index()]).collect();
            route.depot = self.places[self.stops + route.depot.index()].0;
            route.stops.iter_mut().for_each(|stop| *stop = self.places[stop.index()].0);
            route
        };
        let routes: Vec<Route> = decisions.routes.iter().cloned().map(restored).collect();
        // A stop that is too much for its truck has been cut into pieces.
        (routes.iter().map(|route| route.stops.len()).sum::<usize>() == self.stops).then_some(routes)
    }

    fn amounts(&self) -> impl Iterator<Item = f64> {
        self.routes.iter().flat_map(|route| route.amounts.iter().copied())
    }

    fn table(&self, value: impl Fn(Place, Place) -> Option<f64>) -> Table {
        let cell = |from: &(Place, Option<usize>), to: &(Place, Option<usize>)| match (from.1, to.1) {
            _ if from.0 == to.0 => Some(0.0),
            (Some(own), Some(other)) if own != other => None,
            _ => value(from.0, to.0),
        };
        let rows = self.places.iter().map(|from| self.places.iter().map(|to| cell(from, to)).collect());
        let ids = || (0..self.places.len()).map(|index| index.to_string());
        Table::new(ids(), ids(), rows.collect())
    }

    fn id_of(&self, is_meant: impl Fn(Place) -> bool) -> Option<String> {
        (self.stops..self.places.len()).find(|&index| is_meant(self.places[index].0)).map(|index| index.to_string())
    }

    fn source(&self, index: usize, amount: f64, keeps_access: bool) -> Source {
        let mut source = Source::new(index.to_string(), amount);
        if let Place::Source(own) = self.places[index].0 {
            let own = &self.problem.network().sources()[own.index()];
            source.service = own.service;
            source.earliest = own.earliest;
            source.latest = own.latest;
            source.service_time = own.service_time;
            source.deliver_by = own.deliver_by;
            source.vehicles = own.vehicles.clone().filter(|_| keeps_access);
        }
        source
    }

    fn site(&self, round: usize) -> Site {
        let mut site = Site::new((self.stops + round).to_string()).with_required(true);
        if let Place::Site(own) = self.routes[round].depot {
            let own = &self.problem.network().sites()[own.index()];
            site.max_routes = own.max_routes;
            site.earliest = own.earliest;
            site.latest = own.latest;
            site.unload_time = own.unload_time;
        }
        site
    }

    fn vehicle(&self, mut vehicle: Vehicle) -> Vehicle {
        let network = self.problem.network();
        if let Some(id) = vehicle.site.take() {
            vehicle.site = self.id_of(|place| matches!(place, Place::Site(_)) && network.id(place) == id);
            vehicle.count = if vehicle.site.is_some() { vehicle.count } else { Some(0) };
        }
        if let Some(id) = vehicle.garage.take() {
            vehicle.garage = self.id_of(|place| matches!(place, Place::Garage(_)) && network.id(place) == id);
        }
        vehicle
    }

    /// Each storage gets one source that holds its whole intake, and has no road to any other.
    fn as_storages(&self, mut distance: Distance, fleet: Fleet) -> Option<Problem> {
        let sites = || (0..self.stops).map(|index| index.to_string());
        let sources = || sites().map(|site| format!("to {site}"));
        let rows = (0..self.stops).map(|source| (0..self.stops).map(|site| (site == source).then_some(0.0)).collect());
        distance.tables.push(Table::new(sources(), sites(), rows.collect()));
        let builder = StorageNetwork::builder()
            .sources(sources().zip(self.amounts()).map(|(id, amount)| Source::new(id, amount)))
            .sites(sites().map(|id| Site::new(id).with_required(true)))
            .facilities([Facility::new(self.stops.to_string())]);
        builder.distance(distance).fleet(fleet).build().ok().map(Problem::from)
    }

    fn restate(&self, trucks: Trucks) -> Option<Problem> {
        let network = self.problem.network();
        let keeps_access = matches!(trucks, Trucks::Types(_));
        let mut distance = Distance::new();
        distance.tables.push(self.table(|from, to| network.distance(from, to)));
        if let (ProblemView::StorageNetwork(_), Trucks::Fleet(fleet)) = (self.problem.view(), &trucks) {
            return self.as_storages(distance, fleet.clone());
        }
        let mut builder = LocationRouting::builder()
            .sources(self.amounts().enumerate().map(|(index, amount)| self.source(index, amount, keeps_access)))
            .sites((0..self.routes.len()).map(|round| self.site(round)))
            .distance(distance);
        if let ProblemView::LocationRouting(problem) = self.problem.view()
            && let Some(roads) = problem.roads()
        {
            let rates = self.table(|from, to| problem.fuel_rate(from, to));
            builder = builder.roads(Roads::new(roads.fuel_price, roads.classes.clone(), []).with_rates([rates]));
        }
        let vehicles = match trucks {
            Trucks::Fleet(fleet) => return builder.fleet(fleet).build().ok().map(Problem::from),
            Trucks::One(vehicle) => vec![vehicle],
            Trucks::Types(vehicles) => vehicles,
        };
        if network.has_times() {
            builder = builder.time(Time::new().with_tables([self.table(|from, to| network.minutes(from, to))]));
        }
        let garages = (self.stops + self.routes.len()..self.places.len()).map(|index| Garage::new(index.to_string()));
        let vehicles = vehicles.into_iter().map(|vehicle| self.vehicle(vehicle));
        builder.garages(garages).vehicles(vehicles).build().ok().map(Problem::from)
    }
}
