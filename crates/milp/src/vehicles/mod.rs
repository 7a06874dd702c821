//! Location-routing with `vehicles`: every day that a truck could drive is listed, and set partitioning chooses among
//! them.

mod days;
mod label;

use std::collections::{BTreeMap, HashMap};

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, Limits, Route, SiteId, Truck, VehicleId, check};

use crate::blocks::{Allocation, Translate, count_within};
use crate::layer::{Model, Point, Sum, Var};
use crate::location_routing::centres_take_own_farm;
pub(crate) use days::list;
use days::{Day, Days, Set, Visit, members};

/// A day, with a variable for every truck that could drive it. Those are several where it fetches only whole loads.
type Column = (Day, Vec<Var>);

pub(crate) struct DayModel<'a> {
    problem: &'a LocationRouting,
    allocation: Allocation<'a>,
    visits: Vec<Visit>,
    days: Vec<Column>,
}

impl<'a> DayModel<'a> {
    pub(crate) fn new(model: &mut Model, problem: &'a LocationRouting, Days { visits, days }: Days) -> Self {
        let network = problem.network();
        let allocation = Allocation::with_site_costs(model, network, false, |_, _| Some(0.0));
        allocation.respect_capacities(model, &allocation.capacities(f64::INFINITY));
        allocation.use_open_sites(model, false);
        centres_take_own_farm(model, network, &allocation);

        let mut own = Self { problem, allocation, visits, days: Vec::new() };
        for (index, day) in days.into_iter().enumerate() {
            let copies = (0..own.copies(&day)).map(|copy| model.binary("day", &[index, copy], day.cost)).collect();
            own.days.push((day, copies));
        }
        own.collect_every_piece(model);
        own.limit_trucks(model);
        own.limit_trips(model);
        own
    }

    /// How many of each kind of piece a day collects, by the first visit of that kind.
    fn pieces(&self, set: Set) -> BTreeMap<usize, usize> {
        let mut counts = BTreeMap::new();
        for visit in members(set) {
            *counts.entry(self.visits[visit].alike.start).or_default() += 1;
        }
        counts
    }

    fn copies(&self, day: &Day) -> usize {
        let by_pieces = self.pieces(day.set).into_iter().map(|(first, count)| self.visits[first].alike.len() / count);
        by_pieces.chain(self.problem.vehicles()[day.vehicle.index()].count).min().unwrap_or(0)
    }

    /// A site's days collect all the pieces of the sources that it serves, and no others.
    fn collect_every_piece(&self, model: &mut Model) {
        let network = self.problem.network();
        let mut rows: BTreeMap<(SiteId, usize), Sum> = BTreeMap::new();
        for site in network.site_ids() {
            for visit in self.visits.iter().filter(|visit| network.host(site) != Some(visit.source)) {
                let served = self.allocation.share(visit.source, site).map(|share| (share, -1.0));
                rows.entry((site, visit.alike.start)).or_default().extend(served);
            }
        }
        for (day, copies) in &self.days {
            for (first, count) in self.pieces(day.set) {
                rows.entry((day.site, first)).or_default().extend(copies.iter().map(|&var| (var, count as f64)));
            }
        }
        for terms in rows.into_values() {
            model.equal("visit", terms, 0.0);
        }
    }

    /// The variables of the days that have a weight.
    fn weighted(&self, weight: impl Fn(&Day) -> Option<usize>) -> Sum {
        let days = self.days.iter().filter_map(|(day, copies)| Some((weight(day)? as f64, copies)));
        days.flat_map(|(weight, copies)| copies.iter().map(move |&var| (var, weight))).collect()
    }

    fn limit_trucks(&self, model: &mut Model) {
        for (id, vehicle) in self.problem.vehicle_ids().zip(self.problem.vehicles()) {
            let Some(count) = vehicle.count else { continue };
            let trucks = self.weighted(|day| (day.vehicle == id).then_some(1));
            count_within(model, "trucks", trucks, Limits::at_most(count));
        }
    }

    fn limit_trips(&self, model: &mut Model) {
        let network = self.problem.network();
        for (id, site) in network.site_ids().zip(network.sites()) {
            let Some(most) = site.max_routes else { continue };
            let trips = self.weighted(|day| (day.site == id).then_some(day.trips.len()));
            count_within(model, "site_trips", trips, Limits::at_most(most));
        }
    }

    /// The set with one more visit of this source and amount.
    fn with_piece(&self, set: Set, source: usize, amount: f64) -> Set {
        let error = |&index: &usize| (self.visits[index].amount - amount).abs();
        let free = (0..self.visits.len())
            .filter(|&index| self.visits[index].source.index() == source && set >> index & 1 == 0);
        free.min_by(|a, b| error(a).total_cmp(&error(b))).map_or(set, |index| set | 1 << index)
    }
}

impl Translate for DayModel<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.allocation.decisions(point);
        let mut trucks = vec![0; self.problem.vehicles().len()];
        for (day, copies) in &self.days {
            for _ in copies.iter().filter(|&&var| point.is_set(var)) {
                trucks[day.vehicle.index()] += 1;
                let truck = Truck::new(day.vehicle, trucks[day.vehicle.index()]);
                for trip in &day.trips {
                    let visits = || trip.iter().map(|&visit| &self.visits[visit]);
                    let route = Route::new(day.site, visits().map(|visit| visit.source)).with_truck(truck);
                    decisions.routes.push(route.with_amounts(visits().map(|visit| visit.amount)));
                }
            }
        }
        decisions
    }

    /// Each of the plan's days becomes the cheapest listed day with its visits that its site has the trips for.
    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let mut by_visits: HashMap<(VehicleId, usize, Set), Vec<&Column>> = HashMap::new();
        for entry in &self.days {
            by_visits.entry((entry.0.vehicle, entry.0.site.index(), entry.0.set)).or_default().push(entry);
        }
        let report = check(&self.problem.clone().into(), plan);
        let mut variables = self.allocation.variables(plan);
        for own in report.days() {
            let mut set = 0;
            for &route in &own.routes {
                for (stop, &amount) in plan.routes[route].stops.iter().zip(&report.trips()[route].amounts) {
                    set = self.with_piece(set, stop.index(), amount);
                }
            }
            let site = plan.routes[own.routes[0]].depot.index();
            let is_limited = self.problem.network().sites()[site].max_routes.is_some();
            let alike = by_visits.get(&(own.truck.vehicle, site, set)).into_iter().flatten();
            let allowed = alike.filter(|(day, _)| !is_limited || day.trips.len() <= own.routes.len());
            let cheapest = allowed.min_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            let free = cheapest.and_then(|(_, copies)| copies.iter().find(|var| !variables.contains(var)));
            variables.extend(free);
        }
        variables
    }

    fn lasting(&self) -> Vec<Var> {
        self.allocation.open.clone()
    }
}
