//! A problem prepared for the paper's methods.

use agrinet_engine::Params;
use agrinet_engine::lower::storage_network::Storages;
use agrinet_metaheuristics::Interrupt;
use agrinet_model::storage_network::StorageNetwork;

/// A storage network prepared for search.
pub struct Workspace(pub(super) Storages);

impl Workspace {
    /// Prepares a problem; `None` if a source has no storage that could take it, or with `fleet.repeat`, which the
    /// paper's methods cannot model.
    pub fn new(problem: &StorageNetwork) -> Option<Self> {
        Self::prepare(problem, &Interrupt::default())
    }

    pub(super) fn prepare(problem: &StorageNetwork, interrupt: &Interrupt) -> Option<Self> {
        if problem.fleet().repeat {
            return None;
        }
        Storages::new(problem, &Params::default(), interrupt).map(Self)
    }
}
