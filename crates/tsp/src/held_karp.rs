//! The exact tour by dynamic programming over subsets.

use crate::costs::Costs;

/// The shortest tour. Takes 2ⁿ n² steps, and needs at least two stops.
pub(crate) fn shortest_tour(costs: &Costs<'_>) -> Vec<usize> {
    // The last stop is home; `best[set * others + end]` is the shortest path from home through `set` to `end`.
    let (home, others) = (costs.count - 1, costs.count - 1);
    let members = |set: usize| (0..others).filter(move |stop| set >> stop & 1 == 1);
    let mut best = vec![f64::INFINITY; others << others];
    for set in 1..1usize << others {
        for end in members(set) {
            let before = set ^ 1 << end;
            let via = members(before).map(|last| best[before * others + last] + costs.get(last, end));
            best[set * others + end] = via.reduce(f64::min).unwrap_or_else(|| costs.get(home, end));
        }
    }
    let (mut order, mut set, mut next) = (vec![home], (1usize << others) - 1, home);
    loop {
        let through = |last: usize| best[set * others + last] + costs.get(last, next);
        let Some(last) = members(set).min_by(|&a, &b| through(a).total_cmp(&through(b))) else { break };
        order.push(last);
        (set, next) = (set ^ 1 << last, last);
    }
    order.reverse();
    order
}
