//! Saying what stood in the way, when a search with `vehicles` ends without a plan.

use std::collections::BTreeMap;
use std::fmt;

use agrinet_model::SourceId;

use crate::routing::insertion::Insertion;
use crate::routing::limits::Limit;
use crate::routing::operators::eviction::remove_source;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// A message names this many sources for each reason.
const NAMED: usize = 8;
/// Only so many sources are tried again on every route, which takes a while for each.
const EXAMINED: usize = 200;

/// The sources that the best attempt at a plan had to leave out, and as text what was short. It is no proof: a plan may
/// exist, and another attempt may leave out others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortfall {
    sources: Vec<SourceId>,
    text: String,
}

impl Shortfall {
    /// The sources, in the problem's order.
    pub fn sources(&self) -> &[SourceId] {
        &self.sources
    }

    /// Takes clients off an infeasible solution until it keeps its limits, and asks why they do not fit back in. `None`
    /// if they all do, which leaves the solution feasible unless it has too many depots.
    pub(crate) fn of<R: Rules>(solution: &mut Solution<'_, R>) -> Option<Self> {
        let instance = solution.instance;
        let network = instance.nodes.network();
        solution.weights = solution.hard_weights();
        let mut left_out = Vec::new();
        for client in 0..instance.clients.len() {
            if solution.is_skipped(client) && instance.vehicles.skip_cost(client).is_none() {
                remove_source(solution, client, &mut left_out);
            }
        }
        for route in 0..solution.routes.len() {
            while let Some(client) = culprit(solution, route) {
                remove_source(solution, client, &mut left_out);
            }
        }
        left_out.sort_unstable();
        left_out.dedup_by_key(|client| instance.vehicles.pieces_of(*client));
        let mut by_reason: BTreeMap<String, Vec<SourceId>> = BTreeMap::new();
        for (index, &client) in left_out.iter().enumerate() {
            let reason =
                if index < EXAMINED { try_again(solution, client) } else { Some("not tried again".to_owned()) };
            let Some(reason) = reason else { continue };
            for piece in instance.vehicles.pieces_of(client) {
                solution.skip(piece);
            }
            if instance.vehicles.skip_cost(client).is_none() {
                by_reason.entry(reason).or_default().push(SourceId::new(instance.nodes.places[client].index()));
            }
        }
        let mut sources: Vec<SourceId> = by_reason.values().flatten().copied().collect();
        sources.sort_unstable();
        let mut lines =
            vec![format!("the best attempt leaves out {} of {} sources", sources.len(), network.sources().len())];
        for (reason, sources) in &by_reason {
            let names: Vec<String> =
                sources.iter().take(NAMED).map(|&source| format!("\"{}\"", network.id(source))).collect();
            let more =
                if sources.len() > NAMED { format!(" and {} more", sources.len() - NAMED) } else { String::new() };
            lines.push(format!("{}{more}: {reason}", names.join(", ")));
        }
        for (vehicle, record) in instance.nodes.vehicles().iter().enumerate() {
            if let Some(count) = record.count.filter(|&count| count > 0 && !solution.has_free(vehicle)) {
                lines.push(format!("every truck of type \"{}\" is in use (`count` is {count})", record.id));
            }
        }
        (!sources.is_empty()).then(|| Self { sources, text: lines.join("\n") })
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// If a route or its depot breaks a limit, the client whose leaving helps most.
pub(crate) fn culprit<R: Rules>(solution: &Solution<'_, R>, route: usize) -> Option<usize> {
    let own = &solution.routes[route];
    let depot = own.depot();
    let is_depot_over =
        solution.room(depot) < 0.0 || solution.depots[depot].trips > solution.instance.depots[depot].max_trips;
    if solution.is_drivable(&own.totals) && !is_depot_over {
        return None;
    }
    let delta =
        |position: usize| solution.delta(&[(own.totals, solution.spliced(route, position..position + 1, None))]);
    let priced = own.clients().enumerate().map(|(position, client)| (delta(position), client));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// Inserts every piece of a client's source if that breaks no limit, and otherwise says why not.
fn try_again<R: Rules>(solution: &mut Solution<'_, R>, client: usize) -> Option<String> {
    let forbidden = solution.totals.forbidden;
    for piece in solution.instance.vehicles.pieces_of(client) {
        let best = Insertion::cheapest(solution, piece);
        best.make(solution);
        let broken = Limit::all(R::COUNT).filter(|&limit| !solution.keeps(limit));
        let mut short: Vec<&str> = broken.map(name::<R>).collect();
        short.extend((solution.totals.forbidden > forbidden).then_some("roads"));
        if best.spot.is_some() && short.is_empty() {
            continue;
        }
        remove_source(solution, client, &mut Vec::new());
        return Some(match best.spot {
            Some(_) => format!("short of {}", short.join(", and of ")),
            None => "no truck that can reach it is free".to_owned(),
        });
    }
    None
}

fn name<R: Rules>(limit: Limit) -> &'static str {
    match limit {
        Limit::Load => "room on the trucks (`capacity`)",
        Limit::DepotLoad => "room at the sites (`capacity`)",
        Limit::Trips => "trips to the sites (`max_routes`)",
        Limit::Rule(rule) => R::name(rule),
    }
}
