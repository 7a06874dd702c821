//! What making pellets saves over burning residue in the field.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{Clustering, Transport};
use crate::fault::{Faults, Owner};
use crate::{Decisions, Place, Plan, Problem, SourceId};

/// Tonnes of CO2 per tonne of residue. The defaults are those of Phonin et al. (2017) for corn cobs and husks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Co2Factors {
    /// Burning it in the field.
    pub open_burning: f64,
    /// Making pellets of it.
    pub pelleting: f64,
    /// Burning the pellets.
    pub pellet_burning: f64,
    /// Hauling it one km.
    pub haulage: f64,
}

impl Default for Co2Factors {
    fn default() -> Self {
        Self { open_burning: 1.917_69, pelleting: 0.107, pellet_burning: 1.5478, haulage: 0.0728e-3 }
    }
}

impl Co2Factors {
    setters! {
        with_open_burning: open_burning(f64),
        with_pelleting: pelleting(f64),
        with_pellet_burning: pellet_burning(f64),
        with_haulage: haulage(f64),
    }

    pub(super) fn validate(&self, faults: &mut Faults) {
        for (key, factor) in [
            ("open_burning", self.open_burning),
            ("pelleting", self.pelleting),
            ("pellet_burning", self.pellet_burning),
            ("haulage", self.haulage),
        ] {
            faults.non_negative(Owner::Object("co2"), key, factor);
        }
    }

    /// The account for `tonnes` of residue whose collection takes `tonne_km` of haulage.
    pub fn account(&self, tonnes: f64, tonne_km: f64) -> Co2Account {
        Co2Account {
            open_burning: self.open_burning * tonnes,
            pelleting: self.pelleting * tonnes,
            pellet_burning: self.pellet_burning * tonnes,
            haulage: self.haulage * tonne_km,
        }
    }
}

/// Tonnes of CO2 from each way of dealing with the same residue.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Co2Account {
    /// Burning it all in the field.
    pub open_burning: f64,
    /// Making pellets instead.
    pub pelleting: f64,
    /// Burning those pellets.
    pub pellet_burning: f64,
    /// Collecting it.
    pub haulage: f64,
}

impl Co2Account {
    /// Open burning less everything that the pellets emit.
    pub fn saving(&self) -> f64 {
        self.open_burning - self.pelleting - self.pellet_burning - self.haulage
    }
}

impl Clustering {
    /// The account of a plan for this problem, if the problem has `co2` factors. Haulage counts each tonne from where
    /// it is loaded to its centre. A skipped source is not in the account. Seasons count by their weights.
    pub fn co2_account(&self, plan: &Plan) -> Option<Co2Account> {
        let factors = self.spec.co2?;
        let [amount, hauled] = self.collected(plan.decisions())?;
        let units = self.network().units();
        Some(factors.account(amount * units.tonnes(), hauled * units.tonnes() * units.kilometres()))
    }

    /// The amount that is collected, and that amount times its distance.
    fn collected(&self, decisions: &Decisions) -> Option<[f64; 2]> {
        let network = self.network();
        if !network.harvests.is_empty() {
            let mut sums = [0.0; 2];
            for season in &network.harvests {
                let Problem::Clustering(own) = season.problem() else { return None };
                for (sum, part) in sums.iter_mut().zip(own.collected(&season.own_decisions(decisions))?) {
                    *sum += season.weight() * part;
                }
            }
            return Some(sums);
        }
        let leg = |from: Place, to: Place| {
            (network.contains(from) && network.contains(to)).then(|| network.distance(from, to))?
        };
        let mut tonne_km = 0.0;
        let deliveries = match self.transport() {
            Transport::Star => decisions.assignments.as_slice(),
            Transport::Tour => &[],
        };
        for sent in deliveries {
            tonne_km += sent.amount * leg(sent.source.into(), sent.site.into())?;
        }
        for route in &decisions.routes {
            let mut load = 0.0;
            for (from, to) in route.legs() {
                tonne_km += load * leg(from, to)?;
                load += if let Place::Source(source) = to { network.supply(source) } else { 0.0 };
            }
        }
        let skipped: HashSet<&SourceId> = decisions.skipped.iter().collect();
        let collected = network.source_ids().filter(|source| !skipped.contains(source));
        let amount = collected.fold(0.0, |sum, source| sum + network.supply(source));
        Some([amount, tonne_km])
    }
}
