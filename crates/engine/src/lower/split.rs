//! Sources that may divide their supply: the search moves equal pieces, and a transportation problem then finds the
//! exact amounts.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Assignment, Decisions, SiteId, SourceId};

use crate::assignment::transport::Transport;

/// The supply is cut into at least this many pieces, and into a few for each site.
const LEAST_PIECES: usize = 100;

/// Into how many pieces each source is cut.
pub(super) fn pieces(problem: &StorageNetwork) -> Vec<usize> {
    let network = problem.network();
    let size = network.total_supply() / LEAST_PIECES.max(network.sources().len()).max(3 * network.sites().len()) as f64;
    network
        .sources()
        .iter()
        .map(|source| if problem.split() && size > 0.0 { ((source.supply / size).ceil() as usize).max(1) } else { 1 })
        .collect()
}

/// Replaces the pieces in `decisions` with the cheapest amounts for its storages and routes, or else joins them up.
pub(super) fn redivide(problem: &StorageNetwork, decisions: &mut Decisions, interrupt: &Interrupt) {
    // Round capacities give round amounts; a trace more is for supplies that fit only within the tolerance.
    if let Some(amounts) =
        [1.0, 1.0 + 2e-10].into_iter().find_map(|stretch| cheapest_amounts(problem, decisions, stretch, interrupt))
    {
        decisions.assignments.retain(|sent| sent.amount == 0.0);
        decisions.assignments.extend(amounts);
    }
    decisions.assignments.sort_by_key(|sent| (sent.source, sent.site));
    decisions.assignments.dedup_by(|later, first| {
        ((later.source, later.site) == (first.source, first.site)).then(|| first.amount += later.amount).is_some()
    });
}

fn cheapest_amounts(
    problem: &StorageNetwork,
    decisions: &Decisions,
    stretch: f64,
    interrupt: &Interrupt,
) -> Option<Vec<Assignment>> {
    let network = problem.network();
    let sources = problem.network().sources().len();
    let most = problem.route_capacity().min(network.total_supply()) * stretch;
    let stops = decisions
        .routes
        .iter()
        .enumerate()
        .flat_map(|(route, own)| own.stops.iter().map(move |stop| (SiteId::new(stop.index()), route)));
    let sinks: Vec<(SiteId, usize)> = stops.collect();
    let capacities: Vec<f64> = sinks
        .iter()
        .map(|(site, _)| network.sites()[site.index()].capacity.map_or(most, |own| most.min(own * stretch)))
        .collect();
    // What a route cannot carry of its storages' capacity is taken up by a supplier that can go only to them.
    let mut blockers = vec![-most; decisions.routes.len()];
    sinks.iter().zip(&capacities).for_each(|(sink, capacity)| blockers[sink.1] += capacity);
    let supplies: Vec<f64> = network
        .sources()
        .iter()
        .map(|source| source.supply)
        .chain(blockers.into_iter().map(|excess| excess.max(0.0)))
        .collect();
    let unit_cost = |supplier: usize, sink: usize| {
        let cost = match supplier.checked_sub(sources) {
            Some(route) => (route == sinks[sink].1).then_some(0.0),
            None => problem.delivery(SourceId::new(supplier), sinks[sink].0).map(|cost| cost / supplies[supplier]),
        };
        cost.unwrap_or(f64::INFINITY)
    };
    let mut transport = Transport::default();
    transport.solve(&supplies, &capacities, unit_cost, vec![0.0; sinks.len()], f64::INFINITY, interrupt)?;
    let flows = transport.flows.iter().zip(&sinks).flat_map(|(flows, sink)| {
        flows.iter().map(move |&(supplier, amount)| Assignment::new(SourceId::new(supplier), sink.0, amount))
    });
    Some(
        flows
            .filter(|sent| sent.source.index() < sources && sent.amount > 1e-12 * network.supply(sent.source))
            .collect(),
    )
}
