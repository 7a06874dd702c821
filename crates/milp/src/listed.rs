//! A model with a variable for every route, for location-routing and clustering by tours with few stops. Its relaxation
//! is far tighter than that of any model on arcs.

use std::collections::HashMap;

use agrinet_model::{CAPACITY_TOLERANCE, Decisions, Limits, Place, Problem, Route, SiteId, SourceId};

use crate::blocks::{Allocation, Translate, count_within};
use crate::layer::{Model, Point, Sum, Var};
use crate::location_routing::centres_take_own_farm;
use crate::routed::Routed;
use crate::{Error, Formulation, Settings, handled};

/// The most pairs of a site and a set of stops.
const MAX_ROUTES: usize = 60_000;

/// A set of sources, each a bit.
type Set = usize;

pub(crate) struct Listed<'a> {
    problem: Routed<'a>,
    allocation: Allocation<'a>,
    routes: Vec<(Route, Var)>,
    by_stops: HashMap<(Place, Set), Var>,
}

/// The problem, if this is the model to use: its routes must be few enough to list.
pub(crate) fn suited(problem: &Problem, formulation: Formulation) -> Option<Routed<'_>> {
    let sources = problem.network().sources().len();
    let is_small = sources < 16 && problem.network().sites().len() << sources <= MAX_ROUTES;
    match formulation {
        Formulation::Tight => {
            Routed::of(problem).filter(|routed| is_small && routed.features().is_subset(handled::LISTED_ROUTES))
        }
        Formulation::Published => None,
    }
}

/// For each set of the `count` stops that has a tour from the depot, the cheapest and its cost (Held and Karp 1962).
/// The depot is number `count`. Unlike `agrinet-tsp`, which wants one tour, it keeps those of all the subsets.
fn cheapest_tours(count: usize, leg: impl Fn(usize, usize) -> Option<f64>) -> Vec<(Set, f64, Vec<usize>)> {
    let legs: Vec<Vec<f64>> =
        (0..=count).map(|a| (0..=count).map(|b| leg(a, b).unwrap_or(f64::INFINITY)).collect()).collect();
    // By set and last stop: the cost of the cheapest path from the depot, and the stop before the last.
    let mut paths = vec![vec![(f64::INFINITY, count); count]; 1 << count];
    let reach = |paths: &[Vec<(f64, usize)>], set: Set, next: usize| {
        let through =
            (0..count).filter(|last| set >> last & 1 == 1).map(|last| (paths[set][last].0 + legs[last][next], last));
        through.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((legs[count][next], count))
    };
    let mut tours = Vec::new();
    for set in 1..1 << count {
        for last in (0..count).filter(|last| set >> last & 1 == 1) {
            paths[set][last] = reach(&paths, set ^ 1 << last, last);
        }
        let ((cost, mut last), mut left, mut order) = (reach(&paths, set, count), set, Vec::new());
        while cost.is_finite() && left != 0 {
            order.insert(0, last);
            (last, left) = (paths[left][last].1, left ^ 1 << last);
        }
        tours.extend(cost.is_finite().then_some((set, cost, order)));
    }
    tours
}

impl<'a> Listed<'a> {
    pub(crate) fn new(model: &mut Model, problem: Routed<'a>) -> Self {
        let network = problem.network();
        let allocation =
            Allocation::with_site_costs(model, network, false, |source, site| problem.serving_cost(source, site));
        allocation.tighten(model, &allocation.capacities(f64::INFINITY));
        match problem {
            Routed::Tours(_) => {}
            Routed::Trucks(_) => centres_take_own_farm(model, network, &allocation),
        }
        let mut listed = Self { problem, allocation, routes: Vec::new(), by_stops: HashMap::new() };
        let trips: Sum = network.site_ids().flat_map(|site| listed.add_site(model, site)).collect();
        count_within(model, "trips", trips, problem.fleet().routes);
        listed
    }

    /// Adds a site's routes, which call at just the sources that it serves. Returns its trips.
    fn add_site(&mut self, model: &mut Model, site: SiteId) -> Sum {
        let fleet = self.problem.fleet();
        let (network, record) = (self.problem.network(), &self.problem.network().sites()[site.index()]);
        let shares: Vec<(SourceId, Var)> =
            network.source_ids().filter_map(|source| Some((source, self.allocation.share(source, site)?))).collect();
        let stops: Vec<(SourceId, Var, f64)> = shares
            .iter()
            .filter_map(|&(source, share)| Some((source, share, self.problem.pickup(source, site)?)))
            .collect();
        let place = |stop: usize| stops.get(stop).map_or(Place::from(site), |stop| stop.0.into());
        let leg = |from, to| if from == to { None } else { self.problem.leg_cost(place(from), place(to)) };
        let room = fleet.capacity.into_iter().chain(record.capacity).fold(f64::INFINITY, f64::min);

        let (mut calls, mut trips): (Vec<Sum>, _) =
            (stops.iter().map(|stop| vec![(stop.1, -1.0)]).collect(), Sum::new());
        for (set, cost, order) in cheapest_tours(stops.len(), leg) {
            if order.iter().map(|&stop| stops[stop].2).sum::<f64>() <= room * (1.0 + CAPACITY_TOLERANCE) {
                let var = model.binary("route", &[site.index(), set], cost + fleet.route_cost);
                order.iter().for_each(|&stop| calls[stop].push((var, 1.0)));
                trips.push((var, 1.0));
                let route = Route::new(site, order.into_iter().map(place));
                self.by_stops.insert(key(&route), var);
                self.routes.push((route, var));
            }
        }
        calls.into_iter().for_each(|calls| model.equal("visit", calls, 0.0));
        match self.problem {
            Routed::Tours(_) => {
                let open = self.allocation.open[site.index()];
                model.at_most("one_tour", trips.iter().copied().chain([(open, -1.0)]), 0.0);
            }
            Routed::Trucks(_) => {
                trips.extend(
                    shares.iter().map(|&(source, share)| (share, self.problem.full_loads(source, site) as f64)),
                );
                let limits = record.max_routes.map_or(Limits::default(), Limits::at_most);
                count_within(model, "site_trips", trips.iter().copied(), limits);
            }
        }
        trips
    }
}

/// Rules out the routes that, by the linear relaxation, cannot be in a plan that costs at most `ceiling`. That is nearly
/// all of them, and HiGHS's presolve would spend seconds on them before it found out.
pub(crate) fn prune(model: &mut Model, ceiling: Option<f64>, settings: &Settings) -> Result<(), Error> {
    let Some(ceiling) = ceiling else {
        model.skips_presolve = true;
        return Ok(());
    };
    let relaxed = model.relaxed().solve(settings)?;
    let gap = ceiling - relaxed.bound + 1e-5 * ceiling.abs();
    for (var, _) in relaxed.reduced_costs.iter().flat_map(Point::entries).filter(|&(_, cost)| cost > gap) {
        model.fix_unless_fixed(var, 0.0);
    }
    Ok(())
}

fn key(route: &Route) -> (Place, Set) {
    (route.depot, route.stops.iter().map(|stop| 1 << stop.index()).sum())
}

impl Translate for Listed<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.allocation.decisions(point);
        decisions.routes =
            self.routes.iter().filter(|route| point.is_set(route.1)).map(|route| route.0.clone()).collect();
        self.problem.list_direct_trips(&mut decisions);
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let routes = plan.routes.iter().filter_map(|route| self.by_stops.get(&key(route)).copied());
        self.allocation.variables(plan).into_iter().chain(routes).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        self.allocation.open.clone()
    }
}
