//! The places that a client can take: on a route, or on a new one.

use super::limits::Limit;
use super::route::day_of;
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// The client takes this position of this route.
    OnRoute { route: usize, position: usize },
    /// The same, and the route changes to an alike type of truck.
    OnLargerTruck { route: usize, position: usize, vehicle: usize },
    /// It gets a route of its own, in a problem with one fleet.
    NewRoute { depot: usize },
    /// It gets a truck of its own.
    NewTruck { depot: usize, vehicle: usize },
    /// It gets a trip of its own, just before or after this route in its truck's day.
    NewTrip { beside: usize, is_before: bool },
}

impl Spot {
    /// Puts an unserved client there.
    #[inline]
    pub fn fill<R: Rules>(self, solution: &mut Solution<'_, R>, client: usize) {
        match self {
            Self::OnRoute { route, position } => solution.insert_at(client, route, position),
            Self::OnLargerTruck { route, position, vehicle } => {
                solution.set_truck(route, solution.routes[route].depot(), vehicle);
                solution.insert_at(client, route, position);
            }
            Self::NewRoute { .. } | Self::NewTruck { .. } | Self::NewTrip { .. } => self.start(solution, &[client]),
        }
    }

    /// The route that takes the client, unless that is a new one.
    pub(crate) fn route(self) -> Option<usize> {
        match self {
            Self::OnRoute { route, .. } | Self::OnLargerTruck { route, .. } => Some(route),
            Self::NewRoute { .. } | Self::NewTruck { .. } | Self::NewTrip { .. } => None,
        }
    }

    /// If it is a new route, starts that with these clients.
    pub(crate) fn start<R: Rules>(self, solution: &mut Solution<'_, R>, clients: &[usize]) {
        match self {
            Self::OnRoute { .. } | Self::OnLargerTruck { .. } => {}
            Self::NewRoute { depot } => solution.add_route(depot, clients),
            Self::NewTruck { depot, vehicle } => solution.add_truck(depot, vehicle, clients),
            Self::NewTrip { beside, is_before } => solution.add_trip(beside, is_before, clients),
        }
    }

    /// What a new truck or trip through these clients would add to the penalised cost, and how much of that is penalties.
    /// `None` for any other spot, and if the truck cannot reach them all.
    pub(crate) fn trip_delta<R: Rules>(self, solution: &Solution<'_, R>, clients: &[usize]) -> Option<(f64, f64)> {
        let data = solution.rules;
        let reaches = |vehicle| clients.iter().all(|&client| solution.instance.vehicles.reaches(vehicle, client));
        let stops = clients.iter().copied();
        let (totals, old) = match self {
            Self::OnRoute { .. } | Self::OnLargerTruck { .. } | Self::NewRoute { .. } => return None,
            Self::NewTruck { depot, vehicle } => {
                (reaches(vehicle).then(|| solution.measure_day(depot, vehicle, stops))?, R::default())
            }
            Self::NewTrip { beside, is_before } => {
                let own = Some(&solution.routes[beside]).filter(|own| reaches(own.vehicle()))?;
                let vehicle = own.vehicle();
                let home = solution.instance.depot_node(own.depot());
                let head = if is_before { R::start(data, vehicle) } else { own.through(data) };
                let tail = if is_before { own.onward(data) } else { own.links.tail };
                let mut totals = solution.measure_trip(own.depot(), vehicle, home, head, stops);
                totals.cost += solution.trip_cost(vehicle, false);
                totals.rules = totals.rules.join(Leg::stay(home, vehicle), tail, data);
                (totals, own.totals.rules.carried())
            }
        };
        let vehicle = totals.vehicle as usize;
        let penalty = solution.depot_delta(totals.depot, totals.load.supply, 1)
            + solution.weights[Limit::Load] * solution.overload(&totals, 0.0)
            + (solution.rules_penalty(totals.rules, vehicle) - solution.rules_penalty(old, vehicle));
        Some((totals.cost + (totals.rules.cost(vehicle, data) - old.cost(vehicle, data)) + penalty, penalty))
    }
}

/// With `vehicles`, the places for a new trip at a depot: each free type of truck, and each gap in a day that has room.
pub(crate) fn trip_spots<R: Rules>(solution: &Solution<'_, R>, depot: usize) -> impl Iterator<Item = Spot> {
    let vehicles = &solution.instance.vehicles;
    let free = vehicles.at_depot[depot].iter().filter(|&&vehicle| solution.has_free(vehicle));
    let trucks = free.map(move |&vehicle| Spot::NewTruck { depot, vehicle });
    let slots = 0..if vehicles.has_several_trips { solution.routes.len() } else { 0 };
    let open_days = slots.filter(move |&route| {
        let own = &solution.routes[route];
        own.totals.is_first
            && own.depot() == depot
            && day_of(&solution.routes, route).count() < vehicles.types[own.vehicle()].max_trips
    });
    trucks.chain(open_days.flat_map(move |first| {
        // A trip before the first would change where that sets out from, unless the day starts at the depot.
        let starts_at_depot = vehicles.types[solution.routes[first].vehicle()].origin.is_none();
        let before = starts_at_depot.then_some(Spot::NewTrip { beside: first, is_before: true });
        before
            .into_iter()
            .chain(day_of(&solution.routes, first).map(|beside| Spot::NewTrip { beside, is_before: false }))
    }))
}
