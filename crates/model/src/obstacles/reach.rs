//! How short a trip through a place can be.

use crate::{Network, Place};

/// For each stop, a length that no closed trip from a depot through it can go below, where that matters: a stop whose
/// direct round trip `suffices` is only given that trip. Infinite for a stop that is cut off.
pub(super) fn shortest_round_trips(
    network: &Network,
    depots: &[Place],
    stops: &[Place],
    road: impl Fn(Place, Place) -> Option<f64>,
    suffices: impl Fn(usize, f64) -> bool,
) -> Vec<f64> {
    let leg = |from, to| road(from, to).unwrap_or(f64::INFINITY);
    let direct = |(index, &stop): (usize, &Place)| {
        let trips = depots.iter().map(|&depot| leg(depot, stop) + leg(stop, depot));
        trips.clone().find(|&length| suffices(index, length)).unwrap_or_else(|| trips.fold(f64::INFINITY, f64::min))
    };
    let trips: Vec<f64> = stops.iter().enumerate().map(direct).collect();
    let is_settled =
        |(index, &length): (usize, &f64)| suffices(index, length) || (network.is_metric() && length.is_finite());
    if trips.iter().enumerate().all(is_settled) {
        return trips;
    }
    let out = shortest_paths(depots, stops, leg);
    let back = shortest_paths(depots, stops, |from, to| leg(to, from));
    out.iter().zip(back).map(|(out, back)| out + back).collect()
}

/// Dijkstra's algorithm from all depots at once, through the stops.
pub(super) fn shortest_paths(depots: &[Place], stops: &[Place], leg: impl Fn(Place, Place) -> f64) -> Vec<f64> {
    let nearest = |&stop: &Place| depots.iter().map(|&depot| leg(depot, stop)).fold(f64::INFINITY, f64::min);
    let mut lengths: Vec<f64> = stops.iter().map(nearest).collect();
    let mut unsettled: Vec<usize> = (0..stops.len()).collect();
    while let Some(next) = (0..unsettled.len()).min_by(|&a, &b| lengths[unsettled[a]].total_cmp(&lengths[unsettled[b]]))
    {
        let from = unsettled.swap_remove(next);
        for &to in &unsettled {
            if lengths[from] < lengths[to] {
                lengths[to] = lengths[to].min(lengths[from] + leg(stops[from], stops[to]));
            }
        }
    }
    lengths
}
