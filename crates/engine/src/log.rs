//! What a search has done: its stages, and how each operator fared.

use std::sync::Mutex;

use agrinet_metaheuristics::OperatorStats;

/// A part of `auto` that runs only on some problems or budgets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Adding, dropping and swapping sites.
    SiteSearch,
    /// The same with prices in place of capacities, for many full sites.
    AugmentedLagrangian,
    /// Raising a lower bound.
    Bound,
    /// Annealing the routes of the whole problem.
    Annealing,
    /// Breeding a population of solutions.
    Breeding,
    /// Improving a large plan district by district.
    Districts,
    /// HiGHS on the whole problem.
    Proof,
    /// HiGHS on the parts of the good plans that were met.
    Recombination,
    /// Exchanging sites, among many candidates, as if they had no capacities.
    Interchange,
}

/// What `auto` has done, over all threads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The stages that ran, in the order in which each first did.
    pub stages: Vec<Stage>,
    /// Each operator that was used. A step counts for every operator that had a part in it. A new best is the best of
    /// its own annealing run or population, and a step that changes nothing counts as accepted.
    pub operators: Vec<OperatorStats>,
}

impl Statistics {
    /// The operator of this name, if it was used.
    pub fn operator(&self, name: &str) -> Option<&OperatorStats> {
        self.operators.iter().find(|operator| operator.name == name)
    }
}

/// Statistics that the threads add to.
#[derive(Debug, Default)]
pub(crate) struct Log(Mutex<Statistics>);

impl Log {
    pub(crate) fn enter(&self, stage: Stage) {
        if let Ok(mut statistics) = self.0.lock()
            && !statistics.stages.contains(&stage)
        {
            statistics.stages.push(stage);
        }
    }

    pub(crate) fn add(&self, counts: &OperatorStats) {
        let Ok(mut statistics) = self.0.lock() else { return };
        if let Some(known) = statistics.operators.iter_mut().find(|known| known.name == counts.name) {
            known.best += counts.best;
            known.better += counts.better;
            known.accepted += counts.accepted;
            known.rejected += counts.rejected;
        } else if counts.uses() > 0 {
            statistics.operators.push(counts.clone());
        }
    }

    /// The operators are in the order of their names, which does not depend on the threads.
    pub(crate) fn statistics(&self) -> Statistics {
        let mut statistics = self.0.lock().map(|statistics| statistics.clone()).unwrap_or_default();
        statistics.operators.sort_by(|a, b| a.name.cmp(&b.name));
        statistics
    }
}
