//! Set partitioning: the cheapest way to replace a plan's routes with routes from a pool.

use agrinet_model::{Decisions, Limits, Route, SiteId, SourceId};

use crate::blocks::{Translate, count_within};
use crate::layer::{Model, Point, Sum, Var};
use crate::routed::Routed;
use crate::{Error, Settings, handled};

/// Branch and bound is quick on about this many routes for each source.
const ROUTES_PER_SOURCE: usize = 4;

struct Column<'a> {
    route: &'a Route,
    cost: f64,
    supply: f64,
    trips: usize,
}

/// The open sites, and the sources that are on no route, stay as they are in `start`.
pub(crate) struct Partition<'a> {
    problem: Routed<'a>,
    start: &'a Decisions,
    columns: Vec<Column<'a>>,
    vars: Vec<Var>,
}

fn sources(route: &Route) -> impl Iterator<Item = SourceId> + '_ {
    route.stops.iter().map(|stop| SourceId::new(stop.index()))
}

/// The model over the routes of `start` and those of the pool that the linear relaxation finds most promising.
pub(crate) fn partition<'a>(
    model: &mut Model,
    problem: Routed<'a>,
    start: &'a Decisions,
    objective: f64,
    pool: &'a [Route],
    settings: &Settings,
) -> Result<Partition<'a>, Error> {
    handled::require(problem.features(), handled::PARTITION)?;
    let network = problem.network();
    let mut is_routed = vec![false; network.sources().len()];
    start.routes.iter().flat_map(sources).for_each(|source| is_routed[source.index()] = true);
    let is_usable = |route: &&Route| {
        start.open.iter().any(|&site| route.depot == site.into())
            && route.stops.iter().all(|stop| stop.role() == "source" && is_routed.get(stop.index()) == Some(&true))
    };
    let columns = start
        .routes
        .iter()
        .chain(pool.iter().filter(is_usable))
        .filter_map(|route| Column::new(problem, route))
        .collect();
    let mut partition = Partition { problem, start, columns, vars: Vec::new() };
    let offset = objective - partition.columns.iter().take(start.routes.len()).map(|column| column.cost).sum::<f64>();

    let mut all = Model::default();
    partition.state(&mut all, &is_routed);
    let relaxed = all.relaxed().solve(settings)?;
    let reduced =
        |index: usize| relaxed.reduced_costs.as_ref().map_or(f64::INFINITY, |costs| costs.value(partition.vars[index]));
    let mut ranked: Vec<usize> = (start.routes.len()..partition.columns.len())
        .filter(|&index| reduced(index) < objective - offset - relaxed.bound)
        .collect();
    ranked.sort_by(|&a, &b| reduced(a).total_cmp(&reduced(b)));
    let mut is_kept: Vec<bool> = (0..partition.columns.len()).map(|index| index < start.routes.len()).collect();
    ranked.iter().take(ROUTES_PER_SOURCE * is_routed.len()).for_each(|&index| is_kept[index] = true);
    let mut is_kept = is_kept.into_iter();
    partition.columns.retain(|_| is_kept.next() == Some(true));

    partition.state(model, &is_routed);
    model.offset = offset;
    Ok(partition)
}

impl<'a> Column<'a> {
    fn new(problem: Routed<'_>, route: &'a Route) -> Option<Self> {
        let site = SiteId::new(route.depot.index());
        let driving = route.legs().map(|(from, to)| problem.leg_cost(from, to)).sum::<Option<f64>>()?;
        let serving = sources(route).map(|source| problem.serving_cost(source, site)).sum::<Option<f64>>()?;
        Some(Self {
            route,
            cost: problem.fleet().route_cost + driving + serving,
            supply: sources(route).map(|source| problem.network().supply(source)).sum(),
            trips: 1 + sources(route).map(|source| problem.full_loads(source, site)).sum::<usize>(),
        })
    }
}

impl Partition<'_> {
    fn state(&mut self, model: &mut Model, is_routed: &[bool]) {
        let network = self.problem.network();
        self.vars = self
            .columns
            .iter()
            .enumerate()
            .map(|(index, column)| model.binary("route", &[index], column.cost))
            .collect();
        let mut visits = vec![Sum::new(); is_routed.len()];
        let (mut intake, mut trips) =
            (vec![Sum::new(); network.sites().len()], vec![Sum::new(); network.sites().len()]);
        for (column, &var) in self.columns.iter().zip(&self.vars) {
            sources(column.route).for_each(|source| visits[source.index()].push((var, 1.0)));
            intake[column.route.depot.index()].push((var, column.supply));
            trips[column.route.depot.index()].push((var, column.trips as f64));
        }
        visits.into_iter().filter(|terms| !terms.is_empty()).for_each(|terms| model.equal("visit", terms, 1.0));

        let fixed_trips = |site: Option<SiteId>| -> usize {
            let direct = self
                .start
                .direct_trips
                .iter()
                .filter(|direct| !is_routed[direct.source.index()] && site.is_none_or(|site| site == direct.site));
            direct.map(|direct| direct.trips).sum()
        };
        let less = |limits: Limits, fixed: usize| match limits.max {
            Some(max) => Limits::between(limits.min.saturating_sub(fixed), max.saturating_sub(fixed)),
            None => Limits::at_least(limits.min.saturating_sub(fixed)),
        };
        let routes = self.problem.fleet().routes;
        count_within(model, "trips", trips.iter().flatten().copied(), less(routes, fixed_trips(None)));
        for &site in &self.start.open {
            let record = &network.sites()[site.index()];
            let fixed =
                self.start.assignments.iter().filter(|sent| sent.site == site && !is_routed[sent.source.index()]);
            let room = record.capacity.unwrap_or(f64::INFINITY) - fixed.map(|sent| sent.amount).sum::<f64>();
            model.at_most("capacity", intake[site.index()].iter().copied(), room.max(0.0));
            let most = self.problem.most_trips(site);
            count_within(
                model,
                "site_trips",
                trips[site.index()].iter().copied(),
                less(most.map_or(Limits::default(), Limits::at_most), fixed_trips(Some(site))),
            );
        }
    }
}

impl Translate for Partition<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.start.clone();
        decisions.routes = self
            .columns
            .iter()
            .zip(&self.vars)
            .filter(|&(_, &var)| point.is_set(var))
            .map(|(column, _)| column.route.clone())
            .collect();
        decisions.assignments.sort_by_key(|sent| sent.source);
        for route in &decisions.routes {
            sources(route)
                .for_each(|source| decisions.assignments[source.index()].site = SiteId::new(route.depot.index()));
        }
        self.problem.list_direct_trips(&mut decisions);
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        self.vars.iter().copied().take(plan.routes.len()).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        Vec::new()
    }
}
