//! Sources that may divide their supply: the search moves equal pieces, and a transportation problem then finds the
//! exact amounts.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Assignment, Decisions, Limits, MAX_PAIRS, SiteId, SourceId};

use super::engine::sites_of;
use crate::assignment::far::Neighbourhood;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::transport::Transport;
use crate::search::site_tree::SiteTree;

/// The supply is cut into at least this many pieces, and into a few for each site.
const LEAST_PIECES: usize = 100;

/// What the search assigns: whole supplies, or their pieces if sources may split.
#[derive(Clone)]
pub(super) struct Pieces {
    /// By source.
    counts: Vec<usize>,
    /// By piece.
    owners: Vec<SourceId>,
    pub(super) supplies: Vec<f64>,
}

impl Pieces {
    pub(super) fn new(problem: &StorageNetwork) -> Self {
        let network = problem.network();
        let counts = counts(problem);
        let owners: Vec<SourceId> =
            network.source_ids().flat_map(|source| std::iter::repeat_n(source, counts[source.index()])).collect();
        let supplies = owners.iter().map(|&source| network.supply(source) / counts[source.index()] as f64).collect();
        Self { counts, owners, supplies }
    }

    /// The cost of delivering a piece; `None` if that is not allowed.
    #[inline]
    fn delivery(&self, problem: &StorageNetwork, piece: usize, site: usize) -> Option<f64> {
        let owner = self.owners[piece];
        Some(problem.delivery(owner, SiteId::new(site))? / self.counts[owner.index()] as f64)
    }

    /// The assignment of the pieces. With `tolls`, a unit pays that of its storage too, and cannot go where there is none.
    /// With a `tree`, it keeps only the near pairs. `None` if interrupted, or if a piece has no storage.
    pub(super) fn instance(
        &self,
        problem: &StorageNetwork,
        sites: Vec<Site>,
        open: Limits,
        tolls: Option<Vec<Option<f64>>>,
        tree: Option<SiteTree<'_>>,
        interrupt: &Interrupt,
    ) -> Option<Instance> {
        let least_toll = tolls.as_ref().and_then(|tolls| tolls.iter().flatten().copied().reduce(f64::min));
        let pieces = self.clone();
        let own = problem.clone();
        let cost = move |piece: usize, site: usize| {
            let toll = tolls.as_ref().map_or(Some(0.0), |tolls| tolls[site])?;
            Some(pieces.delivery(&own, piece, site)? + pieces.supplies[piece] * toll)
        };
        let near = tree.as_ref().map(|tree| |piece| self.neighbourhood(problem, tree, piece, least_toll));
        let near = near.as_ref().map(|near| near as _);
        Instance::of_near_pairs(self.supplies.clone(), sites, open, problem.split(), cost, near, interrupt)
    }

    fn neighbourhood(
        &self,
        problem: &StorageNetwork,
        tree: &SiteTree<'_>,
        piece: usize,
        least_toll: Option<f64>,
    ) -> Neighbourhood {
        let (sites, beyond) = tree.around(self.owners[piece]);
        let delivery = beyond.and_then(|site| self.delivery(problem, piece, site.index())).unwrap_or(f64::INFINITY);
        let horizon = delivery + least_toll.map_or(0.0, |toll| toll * self.supplies[piece]);
        Neighbourhood { sites, horizon, has_tolls: least_toll.is_some() }
    }

    /// Each piece's site in some decisions; none for those of a divided supply.
    pub(super) fn sites_in(&self, problem: &StorageNetwork, decisions: &Decisions) -> Vec<Option<usize>> {
        let sites = sites_of(decisions, self.counts.len());
        let site =
            |(owner, &supply): (&SourceId, &f64)| sites[owner.index()].filter(|_| !problem.split() || supply == 0.0);
        self.owners.iter().zip(&self.supplies).map(site).collect()
    }

    pub(super) fn assignments(&self, site_of: &[usize]) -> Vec<Assignment> {
        let sent =
            |piece: usize| Assignment::new(self.owners[piece], SiteId::new(site_of[piece]), self.supplies[piece]);
        (0..self.owners.len()).map(sent).collect()
    }
}

/// Into how many pieces each source is cut.
fn counts(problem: &StorageNetwork) -> Vec<usize> {
    let network = problem.network();
    let size = network.total_supply() / LEAST_PIECES.max(network.sources().len()).max(3 * network.sites().len()) as f64;
    network
        .sources()
        .iter()
        .map(|source| if problem.split() && size > 0.0 { ((source.supply / size).ceil() as usize).max(1) } else { 1 })
        .collect()
}

/// Replaces the pieces in `decisions` with the cheapest amounts for its storages and routes, or else joins them up.
/// `rooms` are what each route may carry.
pub(super) fn redivide(problem: &StorageNetwork, decisions: &mut Decisions, rooms: &[f64], interrupt: &Interrupt) {
    // Round capacities give round amounts; a trace more is for supplies that fit only within the tolerance.
    if let Some(amounts) = [1.0, 1.0 + 2e-10]
        .into_iter()
        .find_map(|stretch| cheapest_amounts(problem, decisions, rooms, stretch, interrupt))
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
    rooms: &[f64],
    stretch: f64,
    interrupt: &Interrupt,
) -> Option<Vec<Assignment>> {
    let network = problem.network();
    let sources = problem.network().sources().len();
    let supply = network.total_supply();
    let most: Vec<f64> = rooms.iter().map(|room| room.min(supply) * stretch).collect();
    let stops = decisions
        .routes
        .iter()
        .enumerate()
        .flat_map(|(route, own)| own.stops.iter().map(move |stop| (SiteId::new(stop.index()), route)));
    let sinks: Vec<(SiteId, usize)> = stops.collect();
    if sources * sinks.len() > MAX_PAIRS {
        return None;
    }
    let capacities: Vec<f64> = sinks
        .iter()
        .map(|&(site, route)| {
            network.sites()[site.index()].capacity.map_or(most[route], |own| most[route].min(own * stretch))
        })
        .collect();
    // What a route cannot carry of its storages' capacity is taken up by a supplier that can go only to them.
    let mut blockers: Vec<f64> = most.iter().map(|most| -most).collect();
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
