//! The rules of location-routing with `vehicles`: each truck's day and its trips.

use std::collections::HashMap;

use super::{Audit, Day, RouteTotals, Rule, Trip};
use crate::location_routing::{LocationRouting, Vehicle};
use crate::quantity::fits;
use crate::{Figure, Limits, Place, Route, Source, Truck};

/// The parts of the objective that trucks cause.
#[derive(Default)]
struct Bill {
    fixed: f64,
    trips: f64,
    distance: f64,
    fuel: f64,
    hours: f64,
}

impl Audit<'_> {
    pub(super) fn vehicles(&mut self, problem: &LocationRouting) {
        let routes = &self.decisions.routes;
        let allocation = self.allocation(false);
        let skipped = self.skipped();
        let is_hosted = self.hosted(&allocation);
        let amounts = self.pieces(problem, &is_hosted);
        let trips_from = self.routes_from_sites(&allocation);
        self.trips_from_sites(&trips_from);

        self.report.routes = vec![RouteTotals::default(); routes.len()];
        self.report.trips = amounts.into_iter().map(|amounts| Trip { amounts, ..Trip::default() }).collect();
        let mut days = days_of(routes);
        let mut bill = Bill::default();
        let mut used = vec![0; problem.vehicles().len()];
        for day in &mut days {
            self.day(problem, day, &mut bill);
            used[day.truck.vehicle.index()] += 1;
        }
        self.report.days = days;
        for (vehicle, used) in problem.vehicles().iter().zip(used) {
            if let Some(count) = vehicle.count {
                self.count(Rule::Trucks, &format!("trucks of type \"{}\"", vehicle.id), used, Limits::at_most(count));
            }
        }

        self.charge_once("opening", self.opening_cost(&allocation.is_open));
        self.charge("fixed", bill.fixed);
        self.charge("trips", bill.trips);
        self.charge("distance", bill.distance);
        self.charge("fuel", bill.fuel);
        self.charge("hours", bill.hours);
        self.charge("skipped", skipped);
    }

    fn day(&mut self, problem: &LocationRouting, day: &mut Day, bill: &mut Bill) {
        let network = self.network;
        let routes = &self.decisions.routes;
        let vehicle = &problem.vehicles()[day.truck.vehicle.index()];
        let name = format!("truck {} of type \"{}\"", day.truck.number, vehicle.id);
        let site = routes[day.routes[0]].depot;
        if let Some(other) = day.routes.iter().map(|&route| routes[route].depot).find(|&depot| depot != site) {
            let [site, other] = [site, other].map(|place| network.describe(place));
            self.broken(Rule::Trucks, format!("{name} works for both {site} and {other}"));
        }
        if let Some(own) = vehicle.site.as_ref().filter(|&own| own != network.id(site)) {
            let site = network.describe(site);
            self.broken(Rule::Trucks, format!("{name} works for {site}, but its type only for site \"{own}\""));
        }
        self.count(Rule::RouteCount, &format!("trips of {name}"), day.routes.len(), Limits::at_most(vehicle.max_trips));

        let garage = vehicle.garage.as_ref().and_then(|id| network.find_garage(id)).map(Place::from);
        for (position, &index) in day.routes.iter().enumerate() {
            let route = &routes[index];
            let mut path = Vec::new();
            if position > 0 {
                path.push(route.depot);
            } else if !vehicle.hired {
                path.push(garage.unwrap_or(route.depot));
            }
            path.extend(&route.stops);
            path.push(route.depot);
            if position + 1 == day.routes.len() {
                path.extend(garage);
            }
            self.report.trips[index].path = path;
            self.vehicle_trip(problem, vehicle, index, bill);
        }

        let mut hours = 0.0;
        if network.has_times() {
            let minutes = self.schedule(vehicle, &name, &day.routes);
            day.minutes = Some(minutes);
            hours = vehicle.cost_per_hour * minutes / 60.0;
        }
        bill.fixed += vehicle.fixed_cost;
        bill.hours += hours;
        let trips: f64 = day.routes.iter().map(|&route| self.report.routes[route].cost).sum();
        day.cost = vehicle.fixed_cost + hours + trips;
    }

    /// Measures one trip, whose path and amounts are known, against the limits of its type.
    fn vehicle_trip(&mut self, problem: &LocationRouting, vehicle: &Vehicle, index: usize, bill: &mut Bill) {
        let network = self.network;
        let route = &self.decisions.routes[index];
        let name = self.route_name(index);
        if route.stops.is_empty() {
            self.broken(Rule::Visit, format!("{name} has no stops"));
        }
        if let Some(most) = vehicle.max_stops {
            self.count(Rule::Stops, &format!("stops of {name}"), route.stops.len(), Limits::at_most(most));
        }
        let sources = || route.stops.iter().map(|stop| &network.sources()[stop.index()]);
        for source in sources().filter(|source| !admits(source, vehicle)) {
            let message =
                format!("{name} calls at source \"{}\", which type \"{}\" cannot reach", source.id, vehicle.id);
            self.broken(Rule::Access, message);
        }

        let mut distance = 0.0;
        let mut litres = 0.0;
        for leg in self.report.trips[index].path.clone().windows(2) {
            let length = self.road(leg[0], leg[1]);
            distance += length;
            if problem.roads().is_some() && network.distance(leg[0], leg[1]).is_some() {
                litres += length * problem.fuel_rate(leg[0], leg[1]).unwrap_or_else(|| self.no_road(leg[0], leg[1]));
            }
        }
        let length = distance + sources().map(|source| source.service).sum::<f64>();
        if let Some(limit) = vehicle.max_route_length.filter(|&limit| !fits(length, limit)) {
            let [length, limit] = [length, limit].map(Figure);
            self.broken(Rule::RouteLength, format!("{name} is {length} long, above the limit of {limit}"));
        }
        let load = self.report.trips[index].amounts.iter().fold(0.0, |sum, amount| sum + amount);
        if let Some(capacity) = vehicle.capacity.filter(|&capacity| !fits(load, capacity)) {
            let [load, excess, capacity] = [load, load - capacity, capacity].map(Figure);
            self.broken(
                Rule::TruckCapacity,
                format!("{name} carries {load}, {excess} above the capacity of {capacity}"),
            );
        }

        let usual_rate = if problem.roads().is_some() { 0.0 } else { 1.0 };
        let driving = distance * vehicle.cost_per_distance.unwrap_or(usual_rate);
        let fuel = litres * vehicle.fuel_factor * problem.roads().map_or(0.0, |roads| roads.fuel_price);
        bill.trips += vehicle.route_cost;
        bill.distance += driving;
        bill.fuel += fuel;
        self.report.routes[index] =
            RouteTotals { load, distance, drives: 1, cost: vehicle.route_cost + driving + fuel };
    }

    pub(super) fn route_name(&self, index: usize) -> String {
        format!("route {} to {}", index + 1, self.network.describe(self.decisions.routes[index].depot))
    }
}

pub(super) fn admits(source: &Source, vehicle: &Vehicle) -> bool {
    source.vehicles.as_ref().is_none_or(|allowed| allowed.contains(&vehicle.id))
}

/// The routes of each truck, not yet priced.
fn days_of(routes: &[Route]) -> Vec<Day> {
    let mut days: Vec<Day> = Vec::new();
    let mut day_of: HashMap<Truck, usize> = HashMap::new();
    for (index, route) in routes.iter().enumerate() {
        let Some(truck) = route.truck else { continue };
        let day = *day_of.entry(truck).or_insert(days.len());
        if day == days.len() {
            days.push(Day { truck, routes: Vec::new(), minutes: None, cost: 0.0 });
        }
        days[day].routes.push(index);
    }
    days
}
