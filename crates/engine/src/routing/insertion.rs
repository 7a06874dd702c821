//! Finding a client's cheapest place on the routes.

use agrinet_metaheuristics::Stream;

use super::limits::Limit;
use super::route::Visit;
use super::segment::rules::Rules;
use super::solution::Solution;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// The client takes this position of this route.
    OnRoute { route: usize, position: usize },
    /// It gets a route of its own.
    NewRoute { depot: usize },
}

impl Spot {
    /// Puts an unserved client there.
    #[inline]
    pub fn fill<R: Rules>(self, solution: &mut Solution<'_, R>, client: usize) {
        match self {
            Self::OnRoute { route, position } => solution.insert_at(client, route, position),
            Self::NewRoute { depot } => solution.add_route(depot, &[client]),
        }
    }
}

/// Passes over a position that would be the best so far, now and then.
pub(crate) struct Blinks<'s> {
    pub(crate) stream: &'s mut Stream,
    pub(crate) chance: f64,
}

fn blink(blinks: &mut Option<&mut Blinks<'_>>) -> bool {
    blinks.as_mut().is_some_and(|blinks| blinks.stream.chance(blinks.chance))
}

/// The best place for one client, of those tried so far.
#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    client: usize,
    pub spot: Option<Spot>,
    /// What it adds to the penalised cost; without a spot, what one must stay below.
    pub(crate) delta: f64,
    /// The part of that which is penalties on loads and trips.
    pub(crate) penalty: f64,
}

impl Insertion {
    /// None yet, and only one that adds less than `limit` will do.
    #[inline]
    pub fn below(limit: f64, client: usize) -> Self {
        Self { client, spot: None, delta: limit, penalty: f64::INFINITY }
    }

    /// The cheapest of all; it has a spot if any depot is open.
    pub fn cheapest<R: Rules>(solution: &Solution<'_, R>, client: usize) -> Self {
        let mut best = Self::below(f64::INFINITY, client);
        for route in 0..solution.routes.len() {
            best.try_route(solution, route);
        }
        best.try_open_depots(solution);
        best
    }

    /// Inserts the client, if a spot was found.
    #[inline]
    pub fn make<R: Rules>(self, solution: &mut Solution<'_, R>) {
        if let Some(spot) = self.spot {
            spot.fill(solution, self.client);
        }
    }

    /// Tries every position of one route.
    pub fn try_route<R: Rules>(&mut self, solution: &Solution<'_, R>, route: usize) {
        self.try_route_blinking(solution, route, None);
    }

    #[inline(always)]
    pub(crate) fn try_route_blinking<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        route: usize,
        blinks: Option<&mut Blinks<'_>>,
    ) {
        // Most routes are too full, so this test is inlined into the loops over routes and the scan is not.
        let overload = solution.load_delta(route, solution.loads[self.client]);
        if (overload < self.delta || !solution.instance.is_monotone) && !solution.routes[route].is_empty() {
            self.scan(solution, route, overload, blinks);
        }
    }

    #[inline(never)]
    fn scan<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        route: usize,
        overload: f64,
        mut blinks: Option<&mut Blinks<'_>>,
    ) {
        let client = self.client;
        let instance = solution.instance;
        let own = &solution.routes[route];
        let load = instance.clients[client];
        let trips = load.trips as isize;
        let penalty = overload + solution.depot_delta(own.depot(), load.supply, trips) + solution.fleet_delta(trips);
        let fixed = penalty + instance.surcharge(client, own.depot());
        // The largest detour that would still be the best.
        let limit = self.delta - fixed;
        if limit <= 0.0 && instance.is_monotone {
            return;
        }
        let rules_delta = |position: usize| {
            if !R::is_active(solution.rules) {
                return 0.0;
            }
            let joined = own.joined(position, Some(client), position, solution.rules);
            solution.rules_penalty(joined) - solution.rules_penalty(own.totals.rules)
        };
        let home = instance.depot_node(own.depot());
        let mut skipped = None;
        // The least detour is nearly always the answer. Only a blink or a rule calls for a second look.
        if let Some(rows) = instance.costs.rows(client) {
            let (position, detour) = least_detour(&own.visits, home, rows);
            if detour >= limit {
                return;
            } else if blink(&mut blinks) {
                skipped = Some(position);
            } else if rules_delta(position) == 0.0 {
                *self = Self { client, spot: Some(Spot::OnRoute { route, position }), delta: fixed + detour, penalty };
                return;
            }
        }
        let mut arriving = instance.costs.get(home, client);
        for (position, visit) in own.visits.iter().enumerate() {
            let next = visit.node as usize;
            let leaving = instance.costs.get(client, next);
            let delta = fixed + (arriving + leaving - visit.leg);
            if delta < self.delta && skipped != Some(position) {
                let delta = delta + rules_delta(position);
                if delta < self.delta && !blink(&mut blinks) {
                    *self = Self { client, spot: Some(Spot::OnRoute { route, position }), delta, penalty };
                }
            }
            arriving = if instance.costs.is_symmetric { leaving } else { instance.costs.get(next, client) };
        }
    }

    /// Tries a new route from one depot, which would cost `trip`.
    #[inline]
    pub(crate) fn try_depot<R: Rules>(&mut self, solution: &Solution<'_, R>, depot: usize, trip: f64) {
        let client = self.client;
        let load = solution.load_of(client);
        let trips = 1 + load.trips as isize;
        let mut penalty = solution.depot_delta(depot, load.supply, trips)
            + solution.fleet_delta(trips)
            + solution.weights[Limit::Load] * solution.load_excess(load.truck);
        if R::is_active(solution.rules) {
            penalty += solution.rules_penalty(solution.measure(depot, [client]).rules);
        }
        if trip + penalty < self.delta {
            *self = Self { client, spot: Some(Spot::NewRoute { depot }), delta: trip + penalty, penalty };
        }
    }

    /// Tries a new route from each open depot.
    pub(crate) fn try_open_depots<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        for &depot in &solution.open {
            self.try_depot(solution, depot, solution.instance.own_trip(self.client, depot));
        }
    }

    /// Tries a new route from the near depots, and from the others only if all of those break a limit.
    #[inline]
    pub(crate) fn try_near_depots<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        let instance = solution.instance;
        let lacks_trips = solution.totals.trips < instance.trucks.trips.min;
        let reward = if lacks_trips { solution.weights[Limit::Trips] } else { 0.0 };
        let near = &instance.near_depots[self.client];
        for &(trip, depot) in near {
            if trip - reward >= self.delta {
                return;
            } else if solution.is_open(depot as usize) {
                self.try_depot(solution, depot as usize, trip);
            }
        }
        if self.penalty > 0.0 && near.len() < instance.depots.len() {
            self.try_open_depots(solution);
        }
    }
}

/// The position with the least detour, and that detour, given the legs into and out of the client. Routes are short, so
/// what counts is to have no branch to mispredict; AVX2 gathers are no faster.
#[inline(always)]
fn least_detour<R>(visits: &[Visit<R>], home: usize, (inward, outward): (&[f64], &[f64])) -> (usize, f64) {
    let mut arriving = inward[home];
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, visit) in visits.iter().enumerate() {
        let detour = arriving + outward[visit.node as usize] - visit.leg;
        best = std::hint::select_unpredictable(detour < least, position, best);
        least = if detour < least { detour } else { least };
        arriving = inward[visit.node as usize];
    }
    (best, least)
}
