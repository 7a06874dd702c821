//! Our models of clustering, which minimise the problem's own objective.

use agrinet_model::clustering::Clustering;
use agrinet_model::{Decisions, Place, SiteId, SourceId};

use crate::blocks::{Allocation, Arcs, SiteRoutes, Translate, count_within};
use crate::layer::{Model, Point, Var, ones, require_size};
use crate::{Error, handled};

pub(crate) struct Stars<'a>(Allocation<'a>);

/// Single-source capacitated facility location, over all pairs or only the sorted list `only`.
pub(crate) fn stars<'a>(
    model: &mut Model,
    problem: &'a Clustering,
    only: Option<&[(SourceId, SiteId)]>,
) -> Result<Stars<'a>, Error> {
    handled::require(problem.features(), handled::STARS)?;
    let network = problem.network();
    require_size(only.map_or(network.sources().len() * network.sites().len(), <[_]>::len))?;
    let cost = |source, site| {
        let is_listed = only.is_none_or(|pairs| pairs.binary_search(&(source, site)).is_ok());
        is_listed.then(|| problem.delivery(source, site))?
    };
    let allocation = Allocation::with_site_costs(model, network, false, cost);
    allocation.tighten(model, &allocation.capacities(f64::INFINITY));
    Ok(Stars(allocation))
}

impl Translate for Stars<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        self.0.decisions(point)
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        self.0.variables(plan)
    }

    fn lasting(&self) -> Vec<Var> {
        self.0.open.clone()
    }
}

/// Location-routing with at most one route from each centre.
pub(crate) fn tours<'a>(model: &mut Model, problem: &'a Clustering) -> Result<SiteRoutes<'a>, Error> {
    handled::require(problem.features(), handled::TOURS)?;
    let (network, fleet) = (problem.network(), problem.fleet());
    require_size(4 * network.sources().len() * (network.sources().len() + 2 * network.sites().len()))?;
    let allocation = Allocation::with_site_costs(model, network, false, |source, site| {
        problem.may_join(source, site).then_some(0.0)
    });
    let capacities = allocation.capacities(f64::INFINITY);
    allocation.tighten(model, &capacities);

    let depots: Vec<Place> = network.site_ids().map(Place::from).collect();
    let leg = |from, to| Some(network.distance(from, to)? * fleet.cost_per_distance);
    let arcs = Arcs::new(model, &depots, network.source_ids().map(Place::from).collect(), fleet.route_cost, leg);
    for source in network.source_ids() {
        model.equal("visit", ones(arcs.entering(source.into())), 1.0);
        arcs.balance(model, source.into());
    }
    for (site, &depot) in depots.iter().enumerate() {
        let tour = model.continuous("toured", &[site], 0.0, 1.0);
        model.equal("one_tour", ones(arcs.leaving(depot)).chain([(tour, -1.0)]), 0.0);
        for &(share, _) in &allocation.intake[site] {
            model.at_most("members_need_a_tour", [(share, 1.0), (tour, -1.0)], 0.0);
        }
    }
    count_within(model, "tours", ones(arcs.departures()), fleet.routes);

    let routes = SiteRoutes { network, allocation, arcs };
    routes.tighten(model, fleet, capacities.iter().copied().fold(0.0, f64::max), |stop| {
        network.sources()[stop.index()].supply
    });
    Ok(routes)
}
