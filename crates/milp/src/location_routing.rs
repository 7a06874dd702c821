//! Location-routing: our flow model, and that of Theeraviriya et al. (2020) with its errors corrected.

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, DirectTrips, Limits, Network, Place, SiteId, SourceId};

use crate::blocks::{Allocation, Arcs, SiteRoutes, Translate, count_within, is_weightless};
use crate::layer::{Model, Point, Sum, Var, ones, require_size};
use crate::{Error, handled};

pub(crate) struct Variables<'a> {
    problem: &'a LocationRouting,
    routes: SiteRoutes<'a>,
}

/// Our model: two-index arcs, with a flow of load in place of the paper's weaker ordering constraints.
pub(crate) fn tight<'a>(model: &mut Model, problem: &'a LocationRouting) -> Result<Variables<'a>, Error> {
    handled::require(problem.features(), handled::LOCATION_ROUTING)?;
    let variables = Variables::new(model, problem, 4)?;
    let (routes, fleet) = (&variables.routes, problem.fleet());
    routes.allocation.tighten(model, &routes.allocation.capacities(f64::INFINITY));
    routes.tighten(model, fleet, fleet.capacity.unwrap_or(f64::INFINITY), |stop| variables.remainder(stop));
    variables.enough_routes(model);
    Ok(variables)
}

/// The paper's model. A centre has a node of its own beside its farm's, which makes (5) linear and lets (8) skip it.
pub(crate) fn published<'a>(model: &mut Model, problem: &'a LocationRouting) -> Result<Variables<'a>, Error> {
    handled::require(problem.features(), handled::PUBLISHED_LOCATION_ROUTING)?;
    let variables = Variables::new(model, problem, problem.network().sites().len() + 1)?;
    let routes = &variables.routes;
    // (4)
    routes.allocation.respect_capacities(model, &routes.allocation.capacities(f64::INFINITY));
    routes.allocation.use_open_sites(model, true);
    // (6)
    routes.network.site_ids().for_each(|site| routes.arcs.balance(model, site.into()));
    // (7)
    routes.ends_belong_to_site(model);
    routes.neighbours_share_site(model, false);
    variables.loads_accumulate(model);
    Ok(variables)
}

/// The full loads that a source sends to a site; none if the site is at the source.
pub(crate) fn full_loads(problem: &LocationRouting, source: SourceId, site: SiteId) -> usize {
    if problem.network().host(site) == Some(source) { 0 } else { problem.pickup(source).full_loads }
}

/// What those full loads cost; `None` if they cannot be driven.
pub(crate) fn direct_cost(problem: &LocationRouting, source: SourceId, site: SiteId) -> Option<f64> {
    match full_loads(problem, source, site) {
        0 => Some(0.0),
        trips => Some(trips as f64 * problem.round_trip(source, site)?),
    }
}

pub(crate) fn list_direct_trips(problem: &LocationRouting, decisions: &mut Decisions) {
    let trips = decisions
        .assignments
        .iter()
        .map(|sent| DirectTrips::new(sent.source, sent.site, full_loads(problem, sent.source, sent.site)));
    decisions.direct_trips = trips.filter(|direct| direct.trips > 0).collect();
}

/// The sites at a source's own place, each with the variable that sends the source there.
fn centres_at<'a>(
    network: &'a Network,
    allocation: &'a Allocation<'_>,
    source: SourceId,
) -> impl Iterator<Item = (SiteId, Var)> + Clone {
    allocation.shares[source.index()].iter().copied().filter(move |share| network.host(share.0) == Some(source))
}

/// A farm at which a centre is open is taken in there.
pub(crate) fn centres_take_own_farm(model: &mut Model, network: &Network, allocation: &Allocation<'_>) {
    for centres in network.source_ids().map(|source| centres_at(network, allocation, source)) {
        for (site, _) in centres.clone() {
            let taken_in = ones(centres.clone().map(|share| share.1));
            model.at_least("centre_takes_own_farm", taken_in.chain([(allocation.open[site.index()], -1.0)]), 0.0);
        }
    }
}

impl<'a> Variables<'a> {
    /// What both models share: (1), (2), (3), (5), (6) at the farms, and the limits on trips.
    fn new(model: &mut Model, problem: &'a LocationRouting, rows_per_arc: usize) -> Result<Self, Error> {
        let network = problem.network();
        require_size(network.sources().len() * (network.sources().len() + 2 * network.sites().len()) * rows_per_arc)?;
        let allocation =
            Allocation::with_site_costs(model, network, false, |source, site| direct_cost(problem, source, site));
        let depots: Vec<Place> = network.site_ids().map(Place::from).collect();
        let stops = network
            .source_ids()
            .filter(|&source| problem.pickup(source).remainder.is_some())
            .map(Place::from)
            .collect();
        let is_at = |site: Place, source: Place| matches!(site, Place::Site(site) if network.host(site).map(Place::from) == Some(source));
        let leg = |from, to| problem.leg_cost(from, to).filter(|_| !is_at(from, to) && !is_at(to, from));
        let arcs = Arcs::new(model, &depots, stops, problem.fleet().route_cost, leg);
        let variables = Self { problem, routes: SiteRoutes { network, allocation, arcs } };
        variables.visit_unless_centre(model);
        variables.limit_trips(model);
        Ok(variables)
    }

    fn remainder(&self, stop: Place) -> f64 {
        self.problem.pickup(SourceId::new(stop.index())).remainder.unwrap_or(0.0)
    }

    /// (5) and (6): a route calls once at each farm with a remainder, unless a centre there takes it in.
    fn visit_unless_centre(&self, model: &mut Model) {
        let SiteRoutes { network, allocation, arcs } = &self.routes;
        centres_take_own_farm(model, network, allocation);
        for source in network.source_ids() {
            let taken_in = centres_at(network, allocation, source).map(|share| share.1);
            if self.problem.pickup(source).remainder.is_some() {
                model.equal("visit", ones(arcs.entering(source.into()).chain(taken_in)), 1.0);
                arcs.balance(model, source.into());
            }
        }
    }

    fn limit_trips(&self, model: &mut Model) {
        let SiteRoutes { network, allocation, arcs } = &self.routes;
        let mut all = Sum::new();
        for (site, record) in network.site_ids().zip(network.sites()) {
            let direct = network.source_ids().filter_map(|source| {
                Some((allocation.share(source, site)?, full_loads(self.problem, source, site) as f64))
            });
            let trips: Sum = ones(arcs.leaving(site.into())).chain(direct).collect();
            count_within(
                model,
                "site_trips",
                trips.iter().copied(),
                record.max_routes.map_or(Limits::default(), Limits::at_most),
            );
            all.extend(trips);
        }
        count_within(model, "trips", all, self.problem.fleet().routes);
    }

    /// The remainders that no centre can take in need a whole number of trucks.
    fn enough_routes(&self, model: &mut Model) {
        let SiteRoutes { network, arcs, .. } = &self.routes;
        let hosts: Vec<Place> = network.site_ids().filter_map(|site| network.host(site)).map(Place::from).collect();
        let load: f64 = arcs.stops.iter().filter(|stop| !hosts.contains(stop)).map(|&stop| self.remainder(stop)).sum();
        if let Some(truck) = self.problem.fleet().capacity {
            model.at_least("enough_routes", ones(arcs.departures()), (load / truck - 1e-6).ceil());
        }
    }

    /// (8) and (9), in units of a truckload.
    fn loads_accumulate(&self, model: &mut Model) {
        let arcs = &self.routes.arcs;
        let truck = self.problem.fleet().capacity.unwrap_or(f64::INFINITY).min(self.routes.network.total_supply());
        if truck > 0.0 {
            let loads: Vec<Var> = self
                .routes
                .network
                .source_ids()
                .map(|source| model.continuous("load", &[source.index()], 0.0, 1.0))
                .collect();
            for &stop in &arcs.stops {
                model.at_least("own_load", ones([loads[stop.index()]]), self.remainder(stop) / truck);
            }
            for arc in arcs.between_stops() {
                let terms = [(loads[arc.from.index()], 1.0), (loads[arc.to.index()], -1.0), (arc.var, 1.0)];
                model.at_most("load_grows", terms, 1.0 - self.remainder(arc.to) / truck);
            }
        }
        if arcs.stops.iter().any(|&stop| is_weightless(self.remainder(stop), truck)) {
            arcs.connect(model);
        }
    }
}

impl Translate for Variables<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.routes.decisions(point);
        list_direct_trips(self.problem, &mut decisions);
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        self.routes.variables(plan)
    }

    fn lasting(&self) -> Vec<Var> {
        self.routes.lasting()
    }
}
