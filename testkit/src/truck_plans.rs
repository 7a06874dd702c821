//! The best plan of a tiny problem with `vehicles`: every day of every truck is listed, then every way to combine them.

use std::collections::BTreeMap;

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Assignment, Decisions, Plan, Route, SiteId, SourceId, Truck, VehicleId};

use crate::truck_days::{Visit, day_cost, is_within, visits};

/// A set of visits, each a bit.
type Set = usize;

#[derive(Clone)]
struct Day {
    vehicle: VehicleId,
    site: SiteId,
    set: Set,
    trips: Vec<Vec<Visit>>,
    cost: f64,
}

struct Lister<'a> {
    problem: &'a LocationRouting,
    visits: &'a [Visit],
    /// The cheapest by type, site, visits and number of trips, which is all that other days care about.
    days: BTreeMap<(VehicleId, SiteId, Set, usize), Day>,
}

impl Lister<'_> {
    /// Adds each visit that is left to the last trip, and as a trip of its own. Only loads and counts cut this short,
    /// since on one-way roads a longer day may keep a limit that a shorter one breaks.
    fn extend(&mut self, vehicle: VehicleId, set: Set, trips: &mut Vec<Vec<Visit>>) {
        let own = &self.problem.vehicles()[vehicle.index()];
        let load = trips.last().into_iter().flatten().map(|visit| visit.1).sum();
        if trips.len() > own.max_trips || !is_within(load, own.capacity) {
            return;
        }
        for site in self.problem.network().site_ids().filter(|_| set != 0) {
            let Some(cost) = day_cost(self.problem, vehicle, site, trips) else { continue };
            let key = (vehicle, site, set, trips.len());
            if self.days.get(&key).is_none_or(|known| cost < known.cost) {
                self.days.insert(key, Day { vehicle, site, set, trips: trips.clone(), cost });
            }
        }
        for next in (0..self.visits.len()).filter(|next| set >> next & 1 == 0) {
            if let Some(last) = trips.len().checked_sub(1) {
                trips[last].push(self.visits[next]);
                self.extend(vehicle, set | 1 << next, trips);
                trips[last].pop();
            }
            trips.push(vec![self.visits[next]]);
            self.extend(vehicle, set | 1 << next, trips);
            trips.pop();
        }
    }
}

/// What becomes of a source.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Skipped,
    /// Taken in by a site at it.
    Hosted(SiteId),
    Collected(SiteId),
}

struct Search<'a> {
    problem: &'a LocationRouting,
    visits: Vec<Visit>,
    days: Vec<Day>,
    open: Vec<SiteId>,
    fates: Vec<Fate>,
    /// Indices into `days`.
    chosen: Vec<usize>,
    best: Option<(f64, Decisions)>,
}

impl Search<'_> {
    fn is_beaten(&self, cost: f64) -> bool {
        self.best.as_ref().is_some_and(|best| best.0 <= cost)
    }

    fn choose_fates(&mut self, cost: f64) {
        let network = self.problem.network();
        let Some(record) = network.sources().get(self.fates.len()) else { return self.route(cost) };
        let source = SourceId::new(self.fates.len());
        let hosts = self.open.iter().filter(|&&site| network.host(site) == Some(source));
        let mut choices: Vec<(Fate, f64)> = hosts.map(|&site| (Fate::Hosted(site), 0.0)).collect();
        if choices.is_empty() {
            choices.extend(self.open.iter().map(|&site| (Fate::Collected(site), 0.0)));
            choices.extend(record.skip_cost.map(|price| (Fate::Skipped, price)));
        }
        for (fate, price) in choices {
            self.fates.push(fate);
            self.choose_fates(cost + price);
            self.fates.pop();
        }
    }

    fn assignments(&self) -> Vec<Assignment> {
        let network = self.problem.network();
        let assignment = |(source, fate): (SourceId, &Fate)| match *fate {
            Fate::Hosted(site) | Fate::Collected(site) => Some(Assignment::new(source, site, network.supply(source))),
            Fate::Skipped => None,
        };
        network.source_ids().zip(&self.fates).filter_map(assignment).collect()
    }

    fn route(&mut self, cost: f64) {
        let network = self.problem.network();
        let assignments = self.assignments();
        let mut wanted = Vec::new();
        for (site, record) in network.site_ids().zip(network.sites()) {
            let intake = assignments.iter().filter(|sent| sent.site == site).map(|sent| sent.amount).sum();
            if !is_within(intake, record.capacity) {
                return;
            }
            let is_own = |visit: &usize| self.fates[self.visits[*visit].0.index()] == Fate::Collected(site);
            wanted.push((0..self.visits.len()).filter(is_own).map(|visit| 1 << visit).sum());
        }
        self.cover(&mut wanted, cost);
    }

    /// `wanted` holds the visits that each site still needs.
    fn cover(&mut self, wanted: &mut [Set], cost: f64) {
        if self.is_beaten(cost) {
            return;
        }
        let Some(site) = wanted.iter().position(|&set| set != 0) else {
            self.best = Some((cost, self.decisions()));
            return;
        };
        let first = 1 << wanted[site].trailing_zeros();
        for index in 0..self.days.len() {
            let Day { set, cost: price, .. } = self.days[index];
            let fits = self.days[index].site.index() == site && set & first != 0 && set & !wanted[site] == 0;
            if fits && self.has_room_for(&self.days[index]) {
                self.chosen.push(index);
                wanted[site] ^= set;
                self.cover(wanted, cost + price);
                wanted[site] ^= set;
                self.chosen.pop();
            }
        }
    }

    fn has_room_for(&self, day: &Day) -> bool {
        let days = || self.chosen.iter().map(|&index| &self.days[index]).chain([day]);
        let trucks = days().filter(|other| other.vehicle == day.vehicle).count();
        let trips: usize = days().filter(|other| other.site == day.site).map(|other| other.trips.len()).sum();
        self.problem.vehicles()[day.vehicle.index()].count.is_none_or(|count| trucks <= count)
            && self.problem.network().sites()[day.site.index()].max_routes.is_none_or(|most| trips <= most)
    }

    fn decisions(&self) -> Decisions {
        let mut decisions = Decisions::default();
        decisions.open.clone_from(&self.open);
        decisions.assignments = self.assignments();
        let sources = self.problem.network().source_ids();
        decisions.skipped = sources.filter(|source| self.fates[source.index()] == Fate::Skipped).collect();
        for (number, &index) in (1..).zip(&self.chosen) {
            let day = &self.days[index];
            for trip in &day.trips {
                let route = Route::new(day.site, trip.iter().map(|visit| visit.0));
                let amounts = trip.iter().map(|visit| visit.1);
                decisions.routes.push(route.with_truck(Truck::new(day.vehicle, number)).with_amounts(amounts));
            }
        }
        decisions
    }
}

/// The best plan of a problem with `vehicles` and up to about seven visits; `None` if it has none.
///
/// # Panics
/// If the checker refuses that plan, or prices it otherwise.
pub fn best_with_vehicles(problem: &LocationRouting) -> Option<Plan> {
    let network = problem.network();
    let visits = visits(problem);
    let mut lister = Lister { problem, visits: &visits, days: BTreeMap::new() };
    for vehicle in problem.vehicle_ids() {
        lister.extend(vehicle, 0, &mut Vec::new());
    }
    let days = lister.days.into_values().collect();
    let mut search =
        Search { problem, visits, days, open: Vec::new(), fates: Vec::new(), chosen: Vec::new(), best: None };
    for set in 0..1usize << network.sites().len() {
        let is_open = |site: &SiteId| set >> site.index() & 1 == 1;
        search.open = network.site_ids().filter(is_open).collect();
        let has_required = network.site_ids().all(|site| is_open(&site) || !network.sites()[site.index()].required);
        if has_required && network.open_sites().contains(search.open.len()) {
            search.choose_fates(search.open.iter().map(|site| network.sites()[site.index()].opening_cost).sum());
        }
    }
    let (cost, decisions) = search.best?;
    let plan = Plan::new(&problem.clone().into(), decisions).expect("the checker accepts the best plan");
    crate::assert_close(plan.objective(), cost, cost + 1e-6);
    Some(plan)
}
