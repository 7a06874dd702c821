//! Storage networks: our flow model, and the linearised model of Tran et al. (2023).

mod published;
mod repeats;
mod tight;

use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, FacilityId, Place};

pub(crate) use published::published;
pub(crate) use tight::tight;

use self::repeats::Repeats;
use crate::Error;
use crate::blocks::{Allocation, Arcs, Translate, count_within, is_weightless};
use crate::layer::{Model, Point, Var, ones, require_size};

pub(crate) struct Variables<'a> {
    problem: &'a StorageNetwork,
    allocation: Allocation<'a>,
    arcs: Arcs,
    bases: Vec<(FacilityId, Var)>,
    /// The most that a route carries, which is never more than all the supply.
    truck: f64,
    /// The products W and W′ of the published model: each, and its two factors.
    products: Vec<[Var; 3]>,
    repeats: Option<Repeats>,
}

impl<'a> Variables<'a> {
    /// What both models share: (16), (17), (19), (20), and one base among `facilities`.
    fn new(
        model: &mut Model,
        problem: &'a StorageNetwork,
        facilities: &[FacilityId],
        rows_per_arc: usize,
    ) -> Result<Self, Error> {
        let (network, fleet) = (problem.network(), problem.fleet());
        let sites = network.sites().len();
        require_size(sites * (network.sources().len() + (sites + 2 * facilities.len()) * rows_per_arc))?;
        let allocation =
            Allocation::with_site_costs(model, network, problem.split(), |source, site| problem.delivery(source, site));
        let base = |&facility: &FacilityId| {
            (facility, model.binary("base", &[facility.index()], network.facilities()[facility.index()].opening_cost))
        };
        let bases: Vec<_> = facilities.iter().map(base).collect();
        model.equal("one_base", ones(bases.iter().map(|base| base.1)), 1.0);

        let (rounds, depots) =
            (fleet.rounds as f64, facilities.iter().map(|&facility| facility.into()).collect::<Vec<Place>>());
        let leg = |from, to| Some(network.distance(from, to)? * fleet.cost_per_distance * rounds);
        let arcs =
            Arcs::new(model, &depots, network.site_ids().map(Place::from).collect(), fleet.route_cost * rounds, leg);
        count_within(model, "routes", ones(arcs.departures()), fleet.routes);
        depots.iter().for_each(|&depot| arcs.balance(model, depot));
        let truck = problem.route_capacity().min(network.total_supply());
        Ok(Self { problem, allocation, arcs, bases, truck, products: Vec::new(), repeats: None })
    }

    /// Loads rule out a subtour only if it carries something. An idle one is harmless, and is dropped from the plan,
    /// unless its storages have to be open, as they do in a season if another needs them.
    fn connect_idle_storages(&self, model: &mut Model, is_season: bool) {
        let network = self.problem.network();
        let must_open = is_season || network.open_sites().min > 0 || network.sites().iter().any(|site| site.required);
        if must_open || network.sources().iter().any(|source| is_weightless(source.supply, self.truck)) {
            self.arcs.connect(model);
        }
    }
}

impl Translate for Variables<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.allocation.decisions(point);
        decisions.facility = self.bases.iter().find(|base| point.is_set(base.1)).map(|base| base.0);
        decisions.routes = self.arcs.routes(point);
        decisions.open.retain(|&site| decisions.routes.iter().any(|route| route.stops.contains(&site.into())));
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let mut set = self.allocation.variables(plan);
        set.extend(self.arcs.variables(&plan.routes));
        set.extend(self.bases.iter().filter(|base| Some(base.0) == plan.facility).map(|base| base.1));
        set.extend(self.repeats.iter().flat_map(|repeats| repeats.variables(plan)));
        set.sort_unstable();
        let products =
            self.products.iter().filter(|product| product[1..].iter().all(|factor| set.binary_search(factor).is_ok()));
        products.map(|product| product[0]).chain(set.iter().copied()).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        self.allocation.open.iter().copied().chain(self.bases.iter().map(|base| base.1)).collect()
    }
}
