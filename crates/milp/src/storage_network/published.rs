//! Equations (16) to (35) of Tran et al. (2023) for one facility, with X₀ = 1 and without the factor 1/k, by which the
//! paper's trucks carry k times their capacity.

use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{FacilityId, Place};

use super::Variables;
use crate::layer::{Model, Var, ones, scaled};
use crate::{Error, handled};

pub(crate) fn published<'a>(
    model: &mut Model,
    problem: &'a StorageNetwork,
    facility: FacilityId,
) -> Result<Variables<'a>, Error> {
    handled::require(problem.features(), handled::PUBLISHED_STORAGE_NETWORK)?;
    let mut variables = Variables::new(model, problem, &[facility], 7)?;
    // (18)
    variables.allocation.respect_capacities(model, &variables.allocation.capacities(f64::INFINITY));
    variables.allocation.use_open_sites(model, true);
    variables.loads_accumulate(model);
    variables.one_arc_from_an_open_place(model, "w", |arc| (arc.0, arc.1));
    variables.one_arc_from_an_open_place(model, "w_prime", |arc| (arc.1, arc.0));
    variables.connect_idle_storages(model, false);
    Ok(variables)
}

impl Variables<'_> {
    /// (21) and (22), in units of a truckload.
    fn loads_accumulate(&self, model: &mut Model) {
        if self.truck == 0.0 {
            return;
        }
        let intake = |storage: Place| scaled(self.allocation.intake[storage.index()].iter().copied(), 1.0 / self.truck);
        let loads: Vec<Var> =
            self.arcs.stops.iter().map(|storage| model.continuous("load", &[storage.index()], 0.0, 1.0)).collect();
        for &storage in &self.arcs.stops {
            model.at_most("own_load", intake(storage).chain([(loads[storage.index()], -1.0)]), 0.0);
        }
        for arc in self.arcs.between_stops() {
            let terms = [(loads[arc.from.index()], 1.0), (loads[arc.to.index()], -1.0), (arc.var, 1.0)];
            model.at_most("load_grows", intake(arc.to).chain(terms), 1.0);
        }
    }

    /// (23) to (26), and with the arcs turned round (27) to (30): W is the product of an arc and of its far end being
    /// open, and an open storage has one such arc.
    fn one_arc_from_an_open_place(
        &mut self,
        model: &mut Model,
        family: &'static str,
        far_and_near: fn((Place, Place)) -> (Place, Place),
    ) {
        let mut at_storage = vec![Vec::new(); self.arcs.stops.len()];
        for (index, arc) in self.arcs.all.iter().enumerate() {
            let (far, near) = far_and_near((arc.from, arc.to));
            let is_open = if self.arcs.is_stop(far) { self.allocation.open[far.index()] } else { self.bases[0].1 };
            let product = model.binary(family, &[index], 0.0);
            model.at_most(family, [(product, 1.0), (is_open, -1.0)], 0.0);
            model.at_most(family, [(product, 1.0), (arc.var, -1.0)], 0.0);
            model.at_least(family, [(product, 1.0), (is_open, -1.0), (arc.var, -1.0)], -1.0);
            self.products.push([product, is_open, arc.var]);
            if self.arcs.is_stop(near) {
                at_storage[near.index()].push(product);
            }
        }
        for (products, &open) in at_storage.into_iter().zip(&self.allocation.open) {
            model.equal("visit", ones(products).chain([(open, -1.0)]), 0.0);
        }
    }
}
