//! A problem prepared for the paper's methods.

use agrinet_engine::Params;
use agrinet_engine::lower::routes::of_location_routing;
use agrinet_engine::routing::instance::{Depot, Instance};
use agrinet_engine::routing::segment::RouteRules;
use agrinet_engine::routing::segment::rules::Rules;
use agrinet_metaheuristics::Interrupt;
use agrinet_model::Problem;
use agrinet_model::location_routing::LocationRouting;

/// The paper plans for centres that are this full.
const FILL: f64 = 0.8;

/// A location-routing problem prepared for the published methods, and their decoder.
///
/// The keys are one for each site, one for each source, and one for each centre to open. The sites with the lowest keys
/// open, required ones first; the third group ranks them; and the sources, in the order of their keys, fill one centre
/// after another and one truck after another. Where the centres run out, a source goes to the one with most room.
pub struct Workspace {
    pub(super) problem: Problem,
    pub(super) instance: Instance,
    pub(super) rules: <RouteRules as Rules>::Data,
    /// How many sites open.
    pub(super) centres: usize,
    /// Operators are given no control, but on a huge problem one repair can outlast the time limit.
    pub(super) interrupt: Interrupt,
}

impl Workspace {
    /// Prepares a problem. It opens ceil(supply / (0.8 × mean capacity)) sites, brought within `open_sites`.
    pub fn new(problem: &LocationRouting) -> Self {
        Self::prepare(problem, &Interrupt::default()).expect("nothing interrupts it")
    }

    pub(super) fn prepare(problem: &LocationRouting, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let whole = Problem::from(problem.clone());
        let instance = of_location_routing(problem, &Params::default(), interrupt)?;
        let rules = RouteRules::prepare(&instance.nodes, interrupt)?;
        let depots = &instance.depots;
        let limits = network.open_sites();
        let room = |depot: &Depot| depot.capacity.min(depot.max_trips.max(1) as f64 * instance.trucks.capacity);
        let mean = depots.iter().map(room).sum::<f64>() / depots.len() as f64;
        let needed = (network.total_supply() / (FILL * mean)).ceil() as usize;
        let required = depots.iter().filter(|depot| depot.is_required).count();
        let centres = needed
            .max(required)
            .max(usize::from(!network.sources().is_empty()))
            .clamp(limits.min, limits.most())
            .min(depots.len());
        Some(Self { problem: whole, instance, rules, centres, interrupt: interrupt.clone() })
    }

    /// Where the sources' keys lie, between the sites' and the centres'.
    pub(super) fn source_keys(&self) -> std::ops::Range<usize> {
        self.instance.depots.len()..self.instance.depots.len() + self.instance.clients.len()
    }
}
