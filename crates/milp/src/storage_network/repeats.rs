//! `fleet.repeat`: the drives after a route's first are a second flow along its arcs, paid leg by leg.
//!
//! Each storage has one arc in and one out, so that flow is the same all along a route. It need be whole only where the
//! route begins, and is written there in binary digits, since all our whole variables are 0 or 1.

use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{CAPACITY_TOLERANCE, Decisions, Place};

use crate::blocks::Arcs;
use crate::layer::{Model, Var, negated, ones};

pub(super) struct Repeats {
    truck: f64,
    /// By arc.
    extra_drives: Vec<Var>,
    /// For each storage, the digits of the extra drives of a route that begins there, lowest first.
    digits: Vec<Vec<Var>>,
}

fn drives(load: f64, truck: f64) -> f64 {
    (load / (truck * (1.0 + CAPACITY_TOLERANCE))).ceil().max(1.0)
}

impl Repeats {
    /// `loads` are those of the arcs, as shares of all the supply. `None` if no route can need a second drive.
    pub(super) fn new(model: &mut Model, problem: &StorageNetwork, arcs: &Arcs, loads: &[Option<Var>]) -> Option<Self> {
        let network = problem.network();
        let fleet = problem.fleet();
        let supply = network.total_supply();
        let truck = fleet.capacity.filter(|&truck| fleet.repeat && truck < supply)?;
        let most = (supply / truck).ceil() - 1.0;

        let mut extra_drives = Vec::new();
        for (index, (arc, load)) in arcs.all.iter().zip(loads).enumerate() {
            let fixed = if arcs.is_stop(arc.from) { 0.0 } else { fleet.route_cost };
            let cost = fixed + fleet.cost_per_distance * network.distance(arc.from, arc.to).unwrap_or(0.0);
            let extra = model.continuous("extra_drives", &[index], cost, most);
            model.at_most("repeats_own_arcs", [(extra, 1.0), (arc.var, -most)], 0.0);
            if let Some(load) = *load {
                model.at_most("enough_drives", negated([arc.var, extra]).chain([(load, supply / truck)]), 0.0);
            }
            extra_drives.push(extra);
        }
        let mut repeats = Self { truck, extra_drives, digits: Vec::new() };
        for &storage in &arcs.stops {
            repeats.count_drives(model, arcs, storage, most);
        }
        Some(repeats)
    }

    /// What comes to a storage also leaves, and what comes from a facility is a whole number, of at most `most`.
    fn count_drives(&mut self, model: &mut Model, arcs: &Arcs, storage: Place, most: f64) {
        let extra = |arc: usize| self.extra_drives[arc];
        let entering = || arcs.arcs_into(storage);
        model.equal(
            "repeat_balance",
            ones(entering().map(extra)).chain(negated(arcs.arcs_out_of(storage).map(extra))),
            0.0,
        );

        let count = (most as usize).ilog2() as usize + 1;
        let digits: Vec<Var> = (0..count).map(|digit| model.binary("repeat", &[storage.index(), digit], 0.0)).collect();
        let first_legs = entering().filter(|&arc| !arcs.is_stop(arcs.all[arc].from));
        let number = digits.iter().zip(0..).map(|(&digit, power)| (digit, 2f64.powi(power)));
        model.equal("whole_drives", negated(first_legs.map(extra)).chain(number), 0.0);
        self.digits.push(digits);
    }

    /// The trucks of the chosen facility come back to it, and drive often enough for all the supply. Both follow from
    /// the other rows, but not in the linear relaxation.
    pub(super) fn tighten(&self, model: &mut Model, arcs: &Arcs, facility: Place, base: Var, supply: f64) {
        let out = || arcs.arcs_out_of(facility).map(|arc| self.extra_drives[arc]);
        let back = arcs.arcs_into(facility).map(|arc| self.extra_drives[arc]);
        model.equal("repeat_balance", ones(out()).chain(negated(back)), 0.0);
        let fewest = drives(supply * (1.0 - 2.0 * CAPACITY_TOLERANCE), self.truck);
        model.at_least("all_drives", ones(out().chain(arcs.leaving(facility))).chain([(base, -fewest)]), 0.0);
    }

    /// The digits that are 1 in a plan.
    pub(super) fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let mut loads = vec![0.0; self.digits.len()];
        for sent in &plan.assignments {
            loads[sent.site.index()] += sent.amount;
        }
        let mut set = Vec::new();
        for route in &plan.routes {
            let Some(first) = route.stops.first() else { continue };
            let extra = drives(route.stops.iter().map(|stop| loads[stop.index()]).sum(), self.truck) as usize - 1;
            let digits = self.digits[first.index()].iter().enumerate();
            set.extend(digits.filter(|(power, _)| extra >> power & 1 == 1).map(|(_, &digit)| digit));
        }
        set
    }
}
