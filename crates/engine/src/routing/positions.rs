//! Narrowing down the positions of one route that are worth pricing for a client.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::route::{Route, Visit};
use super::segment::rules::{Leg, Rules};
use super::solution::Solution;

/// The positions where the rules could cost less than `limit` with the client, even if it took no driving. The stops
/// before a position cost the more the later it is, and those after it the more the earlier, so bisection finds both ends.
#[inline]
pub(super) fn timely_positions<R: Rules>(
    solution: &Solution<'_, R>,
    route: &Route<R>,
    client: usize,
    limit: f64,
) -> Range<usize> {
    let data = solution.rules;
    let stop = R::stop(data, client);
    let stay = Leg::stay(client, route.vehicle());
    let visits = route.visits.as_slice();
    // The two searches go in step, so that the processor overlaps them. Each end lies within `span` of its variable.
    let mut start = 0;
    let mut end = 0;
    let mut span = visits.len() + 1;
    while span > 1 {
        let half = span / 2;
        let is_too_early = price(solution, stop, stay, visits[start + half - 1].onward) >= limit;
        let is_in_time = price(solution, visits[end + half - 1].before, stay, stop) < limit;
        start = select_unpredictable(is_too_early, start + half, start);
        end = select_unpredictable(is_in_time, end + half, end);
        span -= half;
    }
    // The last position has no stop after it.
    start.min(route.len()).min(end)..end
}

/// Inlined, it works out only the parts of the joined segments that have a price.
#[inline(always)]
fn price<R: Rules>(solution: &Solution<'_, R>, first: R, leg: Leg, next: R) -> f64 {
    solution.rules_price(first.join(leg, next, solution.rules), leg.vehicle)
}

/// The position with the least detour, and that detour, given the legs into and out of the client. Routes are short, so
/// what counts is to have no branch to mispredict; AVX2 gathers are no faster.
#[inline(always)]
pub(super) fn least_detour<R>(visits: &[Visit<R>], origin: usize, (inward, outward): (&[f64], &[f64])) -> (usize, f64) {
    let mut arriving = inward[origin];
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, visit) in visits.iter().enumerate() {
        let detour = arriving + outward[visit.node as usize] - visit.leg;
        best = select_unpredictable(detour < least, position, best);
        least = if detour < least { detour } else { least };
        arriving = inward[visit.node as usize];
    }
    (best, least)
}
