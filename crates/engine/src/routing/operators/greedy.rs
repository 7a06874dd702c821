//! Repair by greedy insertion with blinks (Christiaens and Vanden Berghe 2020).

use agrinet_metaheuristics::Stream;

use super::eviction::remove_source;
use crate::routing::insertion::{Blinks, Insertion};
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// An insertion first tries the routes of this many near clients.
const NEAR_CLIENTS: usize = 6;
/// If none of those has room, it tries the routes of this many.
const WIDER_CLIENTS: usize = 32;
/// Or all routes, for one insertion in this many.
const FULL_SCAN_EVERY: u64 = 16;
/// Or always, if routes have at most this many clients on average.
const SHORT_ROUTE: usize = 8;
/// With more routes than this, it never tries them all.
const SCANNED_ROUTES: usize = 300;

/// It keeps its buffers, so that a step allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct GreedyInsertion {
    keyed: Vec<(f64, usize)>,
    /// For each route, the last insertion that tried it.
    tried_by: Vec<u64>,
    insertions: u64,
    roomy: Vec<usize>,
    /// An optional client is inserted while that costs less than 1 + this many times what skipping it would. The first
    /// of a group pays for the detour to all of them, so a repair that never overpays would skip them all.
    pub(crate) generosity: f64,
}

impl GreedyInsertion {
    /// Puts the clients in a random order, or heaviest, farthest or nearest first, with the paper's odds of 4:4:2:1. With
    /// windows there are also the narrowest, the first to open and the last to close, at 2:1:1.
    #[inline]
    pub(crate) fn order<R: Rules>(&mut self, solution: &Solution<'_, R>, clients: &mut [usize], stream: &mut Stream) {
        let windows = &solution.instance.vehicles.windows;
        let draw = stream.below(if windows.is_empty() { 11 } else { 15 });
        if draw < 4 {
            return stream.shuffle(clients);
        }
        let distance = |client: usize| {
            let mut near = solution.instance.near_depots[client].iter();
            near.find(|near| solution.is_open(near.1 as usize)).map_or(0.0, |near| near.0)
        };
        let key = |client: usize| match draw {
            ..8 => -solution.loads[client],
            8..10 => -distance(client),
            10 => distance(client),
            11..13 => windows[client][1] - windows[client][0],
            13 => windows[client][0],
            14.. => -windows[client][1],
        };
        self.keyed.clear();
        self.keyed.extend(clients.iter().map(|&client| (key(client), client)));
        self.keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (client, keyed) in clients.iter_mut().zip(&self.keyed) {
            *client = keyed.1;
        }
    }

    /// Inserts the clients one by one. Gives up, returning false, once the penalised cost must pass `ceiling`.
    // Within the whole step, its loops run out of registers.
    #[inline(never)]
    pub(crate) fn apply<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        clients: &[usize],
        ceiling: f64,
        blinks: &mut Blinks<'_>,
    ) -> bool {
        let ceiling = if solution.instance.is_monotone { ceiling } else { f64::INFINITY };
        for &client in clients {
            let limit = ceiling - solution.penalised();
            let is_placed = if R::HAS_VEHICLES {
                self.insert_or_skip(solution, client, limit, blinks)
            } else {
                let best = self.good_insertion(solution, Insertion::below(limit, client), blinks);
                best.make(solution);
                best.spot.is_some()
            };
            if !is_placed {
                return false;
            }
        }
        true
    }

    /// With `vehicles`. Returns false if neither costs less than `limit`. A client that no truck can take is skipped
    /// although it may not be.
    #[inline]
    fn insert_or_skip<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        client: usize,
        limit: f64,
        blinks: &mut Blinks<'_>,
    ) -> bool {
        if !solution.is_unserved(client) {
            // It went with another piece of its source.
            return true;
        }
        let instance = solution.instance;
        let pieces = instance.vehicles.pieces_of(client);
        let depot = solution.bound_depot(client);
        let skip_cost = instance.vehicles.skip_cost(client).filter(|_| depot.is_none());
        let worth = skip_cost.map_or(f64::INFINITY, |cost| (1.0 + self.generosity) * cost);
        let mut best = Insertion::below(limit.min(worth), client);
        best.depot = depot;
        best = self.good_insertion(solution, best, blinks);
        if best.spot.is_none() && best.delta.is_infinite() {
            best = Insertion::cheapest(solution, client);
        }
        if best.spot.is_some() {
            best.make(solution);
        } else if skip_cost.map_or(limit.is_infinite(), |cost| cost < limit) {
            remove_source(solution, client, &mut Vec::new());
            for piece in pieces {
                solution.skip(piece);
            }
        } else {
            return false;
        }
        true
    }

    /// Inserts clients that are on no route, in this order and without blinks: nothing is tried twice here, so a blink
    /// could only do harm. Without `vehicles`, at least one depot must be open.
    pub(crate) fn insert_all<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        clients: &[usize],
        stream: &mut Stream,
    ) {
        for &client in clients {
            solution.begin();
            self.apply(solution, &[client], f64::INFINITY, &mut Blinks { stream, chance: 0.0 });
            solution.commit();
        }
    }

    /// Tries the routes that have changed and those of near clients, and others only if none of those has room.
    #[inline]
    fn good_insertion<R: Rules>(
        &mut self,
        solution: &Solution<'_, R>,
        mut best: Insertion,
        blinks: &mut Blinks<'_>,
    ) -> Insertion {
        let client = best.client;
        let limit = best.delta;
        self.insertions += 1;
        self.tried_by.resize(solution.routes.len(), 0);
        let mut try_once = |route: usize, best: &mut Insertion| {
            if std::mem::replace(&mut self.tried_by[route], self.insertions) != self.insertions {
                best.try_route_blinking(solution, route, Some(blinks));
            }
        };
        for &route in solution.changed() {
            try_once(route, &mut best);
        }
        let near = solution.instance.neighbours[client].iter().filter_map(|&other| solution.route_of(other as usize));
        for route in near.clone().take(NEAR_CLIENTS) {
            try_once(route, &mut best);
        }
        best.try_near_depots(solution);
        if best.penalty > 0.0 || best.spot.is_some_and(|spot| spot.route().is_none()) {
            // Far routes seldom pay, unless routes are so short that packing them is the hard part. Without a ceiling,
            // as in construction or where stops can shorten a route, the step cannot give up instead.
            let is_thorough = solution.totals.routed <= SHORT_ROUTE * solution.totals.routes || limit.is_infinite();
            let is_due = is_thorough || self.insertions.is_multiple_of(FULL_SCAN_EVERY);
            let may_fit = best.may_fit(solution);
            let roomy = if solution.routes.len() <= SCANNED_ROUTES && is_due {
                sift(0..solution.routes.len(), may_fit, &mut self.roomy)
            } else {
                let count = if is_thorough { usize::MAX } else { WIDER_CLIENTS };
                sift(near.take(count), may_fit, &mut self.roomy)
            };
            for &route in roomy {
                try_once(route, &mut best);
            }
        }
        best
    }
}

/// The routes that pass a test. Which ones are full is as good as random, so a branch on it would often be mispredicted.
#[inline(always)]
fn sift(routes: impl Iterator<Item = usize>, passes: impl Fn(usize) -> bool, buffer: &mut Vec<usize>) -> &[usize] {
    let most = routes.size_hint().1.unwrap_or(0);
    if buffer.len() < most {
        buffer.resize(most, 0);
    }
    let buffer = buffer.as_mut_slice();
    let mut count = 0;
    for route in routes {
        buffer[count] = route;
        count += usize::from(passes(route));
    }
    &buffer[..count]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    /// Inserts client 2 into the routes of a row of five, and returns the routes if it did.
    fn repair(capacity: f64, ceiling: f64, chance: f64, seed: u64) -> Option<Vec<Vec<usize>>> {
        let row = Row::new(5, capacity, &[0.0]);
        let mut solution = row.solution([(0, &[0, 1, 3, 4][..])]);
        solution.weights = solution.hard_weights();
        solution.begin();
        let blinks = &mut Blinks { stream: &mut Stream::new(seed), chance };
        let is_done = GreedyInsertion::default().apply(&mut solution, &[2], ceiling, blinks);
        is_done.then(|| solution.encoding().days.into_iter().map(|day| day.clients).collect())
    }

    #[test]
    fn a_client_goes_where_it_adds_least() {
        assert_eq!(repair(5.0, f64::INFINITY, 0.0, 1), Some(vec![vec![0, 1, 2, 3, 4]]));
    }

    #[test]
    fn a_full_truck_leaves_it_a_route_of_its_own() {
        assert_eq!(repair(4.0, f64::INFINITY, 0.0, 1), Some(vec![vec![0, 1, 3, 4], vec![2]]));
    }

    #[test]
    fn the_repair_gives_up_at_the_ceiling() {
        // The route costs 10, and one to client 2 another 6.
        assert_eq!(repair(4.0, 15.9, 0.0, 1), None);
        assert!(repair(4.0, 16.1, 0.0, 1).is_some());
    }

    #[test]
    fn blinks_vary_the_result() {
        let results: std::collections::HashSet<_> = (0..50).map(|seed| repair(5.0, f64::INFINITY, 0.3, seed)).collect();
        assert!(results.len() > 1 && !results.contains(&None));
    }
}
