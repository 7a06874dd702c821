//! With `vehicles`: taking clients off the routes for the rules that no penalty keeps.
//!
//! A type of truck must reach its clients and work for an open depot, and all the pieces of a source go to one depot or
//! are all skipped. Insertions keep these rules; after any other move, whoever breaks one is evicted.

use agrinet_metaheuristics::Stream;

use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// A ruin takes back the skipped clients among up to this many nearest to its seed.
const SKIPPED_NEIGHBOURS: usize = 24;

/// Appends to `removed` the clients of these routes that are misplaced, with the other pieces of their sources.
pub(crate) fn evict_misplaced<R: Rules>(solution: &mut Solution<'_, R>, routes: &[usize], removed: &mut Vec<usize>) {
    let vehicles = &solution.instance.vehicles;
    let mut misplaced = Vec::new();
    for own in routes.iter().map(|&route| &solution.routes[route]).filter(|own| !own.is_empty()) {
        let is_based = solution.is_open(own.depot()) && vehicles.types[own.vehicle()].works_for(own.depot());
        let is_elsewhere =
            |piece| solution.route_of(piece).is_some_and(|route| solution.routes[route].depot() != own.depot());
        misplaced.extend(own.clients().filter(|&client| {
            !is_based || !vehicles.reaches(own.vehicle(), client) || vehicles.pieces_of(client).any(is_elsewhere)
        }));
    }
    for client in misplaced {
        remove_source(solution, client, removed);
    }
}

/// Makes every piece of a client's source unserved, and appends those that were not to `removed`.
pub(crate) fn remove_source<R: Rules>(solution: &mut Solution<'_, R>, client: usize, removed: &mut Vec<usize>) {
    for piece in solution.instance.vehicles.pieces_of(client) {
        solution.remove_into(piece, removed);
    }
}

/// Completes a ruin around `seed`: skipped clients near it get another chance, and a source that has lost a piece may
/// lose the others, so that it can go to another depot or be skipped.
pub(crate) fn widen_ruin<R: Rules>(
    solution: &mut Solution<'_, R>,
    seed: usize,
    removed: &mut Vec<usize>,
    stream: &mut Stream,
) {
    let instance = solution.instance;
    let has_choice = instance.vehicles.has_optional_clients || solution.open.len() > 1;
    if !instance.vehicles.pieces.is_empty() && has_choice && stream.chance(0.5) {
        for index in 0..removed.len() {
            remove_source(solution, removed[index], removed);
        }
    }
    if instance.vehicles.has_optional_clients || solution.totals.forbidden > 0 {
        let near = instance.neighbours[seed].iter().take(1 + stream.below(SKIPPED_NEIGHBOURS));
        for client in near.map(|&other| other as usize).chain([seed]) {
            if solution.is_skipped(client) {
                remove_source(solution, client, removed);
            }
        }
    }
}
