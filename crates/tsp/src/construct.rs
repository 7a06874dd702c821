//! First tours.

use crate::costs::Costs;
use crate::graph::{Edge, Forest};

/// Takes the cheapest edges that make no branch and no cycle, then chains the fragments by nearest end.
pub(crate) fn greedy(costs: &Costs<'_>, edges: &[Edge]) -> Vec<usize> {
    let mut links: Vec<Vec<usize>> = vec![Vec::new(); costs.count];
    let mut forest = Forest::new(costs.count);
    for [a, b] in edges.iter().map(Edge::ends) {
        if links[a].len() < 2 && links[b].len() < 2 && forest.join([a, b], 0.0) {
            links[a].push(b);
            links[b].push(a);
        }
    }
    let mut ends: Vec<usize> = (0..costs.count).filter(|&stop| links[stop].len() < 2).collect();
    let mut order: Vec<usize> = Vec::with_capacity(costs.count);
    loop {
        let from_last = ends.iter().map(|&end| (order.last().map_or(0.0, |&last| costs.get(last, end)), end));
        let Some((_, first)) = from_last.min_by(|a, b| a.0.total_cmp(&b.0)) else { return order };
        let (mut previous, mut stop) = (first, first);
        order.push(first);
        while let Some(&next) = links[stop].iter().find(|&&next| next != previous) {
            (previous, stop) = (stop, next);
            order.push(next);
        }
        ends.retain(|&end| end != first && end != stop);
    }
}

/// Karp's patching: merges each other cycle of `successor` into that of stop 0 by the cheapest exchange of two arcs.
pub(crate) fn patch(costs: &Costs<'_>, mut successor: Vec<usize>) -> Vec<usize> {
    let cycle_of = |first: usize, successor: &[usize]| -> Vec<usize> {
        std::iter::successors(Some(first), |&stop| Some(successor[stop]).filter(|&next| next != first)).collect()
    };
    let (mut main, mut is_merged) = (Vec::new(), vec![false; costs.count]);
    for first in 0..costs.count {
        if is_merged[first] {
            continue;
        }
        let cycle = cycle_of(first, &successor);
        let price = |a: usize, b: usize| {
            costs.get(a, successor[b]) + costs.get(b, successor[a])
                - costs.get(a, successor[a])
                - costs.get(b, successor[b])
        };
        let exchanges = main.iter().flat_map(|&a| cycle.iter().map(move |&b| (price(a, b), a, b)));
        if let Some((_, a, b)) = exchanges.min_by(|x, y| x.0.total_cmp(&y.0)) {
            successor.swap(a, b);
        }
        cycle.iter().for_each(|&stop| is_merged[stop] = true);
        main.extend(cycle);
    }
    cycle_of(0, &successor)
}
