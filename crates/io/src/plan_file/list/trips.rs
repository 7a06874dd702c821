//! From a list's stops to routes.

use std::collections::HashMap;

use agrinet_model::{CAPACITY_TOLERANCE, Figure, Kind, Place, Route, Truck, VehicleId};

use super::Draft;
use super::entries::Visit;
use super::stops::Stop;
use crate::error::{quoted, some_of};
use crate::plan_file::Gap;

/// The stops of one trip; or, where the list does not tell trips apart, of one truck or one site.
type Group<'a> = Vec<Stop<'a>>;

fn is_named(visit: &Visit) -> bool {
    visit.vehicle.is_some() || visit.truck.is_some() || visit.trip.is_some()
}

fn number(label: &Option<String>) -> Option<usize> {
    label.as_ref()?.parse().ok()
}

/// In the order of their trips' numbers, then of their trucks', and else of their first rows.
fn groups(stops: Vec<Stop<'_>>) -> Vec<Group<'_>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    let mut index_of = HashMap::new();
    let (extra, listed): (Vec<_>, Vec<_>) = stops.into_iter().partition(|stop| stop.is_extra);
    for stop in listed {
        let Visit { vehicle, truck, trip, order } = stop.visit.clone();
        let is_ordered_alone = order.is_some() && !is_named(&stop.visit);
        let index = *index_of.entry((stop.depot, vehicle, truck, trip, is_ordered_alone)).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(stop);
    }
    groups.sort_by_key(|group| {
        let visit = &group[0].visit;
        [&visit.trip, &visit.truck].map(|label| number(label).unwrap_or(usize::MAX))
    });
    groups.extend(extra.into_iter().map(|stop| vec![stop]));
    groups
}

/// Gives each truck of a list its number.
struct Trucks {
    named: HashMap<(VehicleId, String), usize>,
    last: usize,
}

impl Trucks {
    fn of(&mut self, stop: &Stop<'_>, count: Option<usize>) -> Truck {
        let visit = &stop.visit;
        let vehicle = visit.vehicle.unwrap_or(VehicleId::new(0));
        if let Some(number) = number(&visit.truck) {
            return Truck::new(vehicle, number);
        }
        let name = match &visit.truck {
            Some(name) => name.clone(),
            None if count == Some(1) => String::new(),
            // As in a plan file, a trip that names no truck has one of its own. No label holds a space.
            None => format!("{:?} {:?}", stop.depot, visit.trip),
        };
        let number = self.named.entry((vehicle, name)).or_insert_with(|| {
            self.last = self.last.saturating_add(1);
            self.last
        });
        Truck::new(vehicle, *number)
    }
}

impl<'a> Draft<'a> {
    pub(super) fn routes(&mut self) {
        let stops = self.stops();
        self.warn_of_blanks(&stops);
        let last = stops.iter().filter_map(|stop| number(&stop.visit.truck)).max().unwrap_or(0);
        let mut trucks = Trucks { named: HashMap::new(), last };
        for group in groups(stops) {
            let visit = group[0].visit.clone();
            let vehicle = self.problem.vehicles().get(visit.vehicle.map_or(0, VehicleId::index));
            let truck = vehicle.map(|vehicle| trucks.of(&group[0], vehicle.count));
            let several_trips = vehicle.filter(|vehicle| visit.trip.is_none() && vehicle.max_trips > 1);
            if group.iter().any(|stop| stop.visit.order.is_some()) {
                let group = self.in_order(group);
                match several_trips {
                    Some(vehicle) => self.add_trips(group, truck, vehicle.capacity, vehicle.max_trips),
                    None => self.add_route(&group, truck),
                }
                continue;
            }
            let index = self.decisions.routes.len();
            if !is_named(&visit) && self.problem.kind() != Kind::Clustering && (truck.is_some() || group.len() > 1) {
                self.gaps.push(Gap::Trucks(index));
            } else if group.len() > 1 {
                self.gaps.push(if several_trips.is_some() { Gap::Trips(index) } else { Gap::Order(index) });
            }
            self.add_route(&group, truck);
        }
    }

    fn add_route(&mut self, stops: &[Stop<'_>], truck: Option<Truck>) {
        let mut route = Route::new(stops[0].depot, stops.iter().map(|stop| stop.place));
        if let Some(truck) = truck {
            route = route.with_truck(truck).with_amounts(stops.iter().map(|stop| stop.amount));
        }
        self.decisions.routes.push(route);
    }

    /// A truck's stops for the whole day: it goes back to unload whenever the next would not fit.
    fn add_trips(&mut self, stops: Group<'_>, truck: Option<Truck>, capacity: Option<f64>, max_trips: usize) {
        let room = capacity.unwrap_or(f64::INFINITY) * (1.0 + CAPACITY_TOLERANCE);
        let mut first = 0;
        let mut load = 0.0;
        let mut trips = 1;
        for (index, stop) in stops.iter().enumerate() {
            if load + stop.amount > room && index > first && trips < max_trips {
                self.add_route(&stops[first..index], truck);
                let id = quoted(self.problem.network().id(stop.place));
                let why =
                    format_args!("the truck is too full for {id}, so it unloads first; a column `trip` can say when");
                self.notes.warn(&stop.row.place, why);
                first = index;
                load = 0.0;
                trips += 1;
            }
            load += stop.amount;
        }
        self.add_route(&stops[first..], truck);
    }

    /// Sorts the stops that have an order, and puts each other one where it adds least.
    fn in_order(&mut self, group: Group<'a>) -> Group<'a> {
        let network = self.problem.network();
        let (mut stops, others): (Vec<_>, Vec<_>) = group.into_iter().partition(|stop| stop.visit.order.is_some());
        let order = |stop: &Stop<'_>| stop.visit.order.unwrap_or_default();
        stops.sort_by(|a, b| order(a).total_cmp(&order(b)));
        if let Some([first, second]) = stops.array_windows().find(|[a, b]| order(a) == order(b)) {
            let why = format_args!(
                "{} and {} are both stop {} of one trip; renumber one, or tell the trips apart in a column `trip`",
                quoted(network.id(first.place)),
                quoted(network.id(second.place)),
                Figure(order(first))
            );
            self.notes.fault(&second.row.place, why);
        }
        let distance = |from: Place, to: Place| network.distance(from, to).unwrap_or(1e100);
        for stop in others {
            let at = |index: usize| stops.get(index).map_or(stop.depot, |other| other.place);
            let detour = |index: &usize| {
                let (before, after) = (at(index.wrapping_sub(1)), at(*index));
                distance(before, stop.place) + distance(stop.place, after) - distance(before, after)
            };
            let best = (0..=stops.len()).min_by(|a, b| detour(a).total_cmp(&detour(b))).unwrap_or(0);
            let id = quoted(network.id(stop.place));
            self.notes
                .warn(&stop.row.place, format_args!("{id} has no order, and is put where it adds least distance"));
            stops.insert(best, stop);
        }
        stops
    }

    /// People often write a truck only in its first row.
    fn warn_of_blanks(&mut self, stops: &[Stop<'_>]) {
        for what in ["truck", "trip"] {
            let has = |visit: &Visit| if what == "truck" { visit.truck.is_some() } else { visit.trip.is_some() };
            let is_only_one = |visit: &Visit| what == "truck" && visit.vehicle.is_some() && visit.trip.is_none();
            let blank = stops.iter().filter(|stop| !has(&stop.visit) && !is_only_one(&stop.visit));
            let ids = some_of(blank.map(|stop| quoted(self.problem.network().id(stop.place))), 8);
            if !ids.is_empty() && stops.iter().any(|stop| has(&stop.visit)) {
                let why = format_args!("an empty `{what}` does not mean that of the row above; these have none: {ids}");
                self.notes.warn(self.file, why);
            }
        }
    }
}
