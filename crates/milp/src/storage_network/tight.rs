//! Our model of a storage network: the facility is a variable, and loads are a flow.

use agrinet_model::Place;
use agrinet_model::storage_network::StorageNetwork;

use super::Variables;
use super::repeats::Repeats;
use crate::layer::{Model, ones};
use crate::{Error, handled};

pub(crate) fn tight<'a>(
    model: &mut Model,
    problem: &'a StorageNetwork,
    is_season: bool,
) -> Result<Variables<'a>, Error> {
    handled::require(problem.features(), handled::STORAGE_NETWORK)?;
    let network = problem.network();
    let rows_per_arc = if problem.fleet().repeat { 5 } else { 3 };
    let mut variables = Variables::new(model, problem, &network.facility_ids().collect::<Vec<_>>(), rows_per_arc)?;
    variables.allocation.tighten(model, &variables.allocation.capacities(variables.truck));
    variables.call_at_open_storages(model);
    variables.start_at_base(model);
    variables.carry_loads(model);
    variables.connect_idle_storages(model, is_season);
    if let Some(limit) = problem.fleet().max_route_length {
        variables.arcs.limit_length(model, limit, |arc| network.distance(arc.from, arc.to).unwrap_or(0.0));
    }
    Ok(variables)
}

impl Variables<'_> {
    fn call_at_open_storages(&self, model: &mut Model) {
        let open = |storage: Place| (self.allocation.open[storage.index()], -1.0);
        for &storage in &self.arcs.stops {
            model.equal("visit", ones(self.arcs.entering(storage)).chain([open(storage)]), 0.0);
            self.arcs.balance(model, storage);
        }
        for arc in self.arcs.between_stops() {
            if let Some(back) = self.arcs.get(arc.to, arc.from) {
                model.at_most("no_turning_back", ones([arc.var, back]).chain([open(arc.from)]), 0.0);
            }
        }
    }

    /// Routes start at the chosen facility, and there are enough of them for the supply.
    fn start_at_base(&self, model: &mut Model) {
        let supply = self.problem.network().total_supply();
        let fewest = if supply > 0.0 { (supply / self.truck - 1e-6).ceil() } else { 0.0 };
        for &(facility, base) in &self.bases {
            for arc in self.arcs.leaving(facility.into()).chain(self.arcs.entering(facility.into())) {
                model.at_most("from_base", [(arc, 1.0), (base, -1.0)], 0.0);
            }
            model.at_least("enough_routes", ones(self.arcs.leaving(facility.into())).chain([(base, -fewest)]), 0.0);
        }
    }

    fn carry_loads(&mut self, model: &mut Model) {
        if self.truck == 0.0 {
            return;
        }
        let intake = |storage: Place| self.allocation.intake[storage.index()].clone();
        let loads = self.arcs.flow(model, "load", self.truck, intake, |_| (0.0, self.truck));
        self.repeats = Repeats::new(model, self.problem, &self.arcs, &loads);
        if let Some(repeats) = &self.repeats {
            for &(facility, base) in &self.bases {
                repeats.tighten(model, &self.arcs, facility.into(), base, self.problem.network().total_supply());
            }
        }
    }
}
