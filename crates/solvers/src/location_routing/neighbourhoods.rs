//! The three neighbourhoods of the paper's VNS (section 4.3.3).

use agrinet_engine::routing::insertion::Insertion;
use agrinet_metaheuristics::{Neighbourhood, Solution};

use super::draft::{Draft, Routes};

/// N₁: two sources exchange their positions, on one route or on two.
#[derive(Clone, Copy, Debug)]
pub struct FarmExchange {
    nearest: Option<usize>,
}

impl FarmExchange {
    /// Every pair of sources.
    pub fn all() -> Self {
        Self { nearest: None }
    }

    /// Each source with its `count` nearest, up to 64, which is where the gains are.
    pub fn nearest(count: usize) -> Self {
        Self { nearest: Some(count.min(64)) }
    }

    fn pair(&self, solution: &Routes<'_>, index: usize) -> Option<(usize, usize)> {
        match self.nearest {
            None => Some((index / solution.loads.len(), index % solution.loads.len())).filter(|(a, b)| a < b),
            Some(count) => {
                Some((index / count, *solution.instance.neighbours[index / count].get(index % count)? as usize))
            }
        }
    }
}

fn exchanged(a: usize, b: usize) -> impl Fn(usize) -> usize + Clone {
    move |client| {
        if client == a {
            b
        } else if client == b {
            a
        } else {
            client
        }
    }
}

impl Neighbourhood<Draft<'_>> for FarmExchange {
    fn size(&self, draft: &Draft<'_>) -> usize {
        draft.solution.loads.len() * self.nearest.unwrap_or(draft.solution.loads.len())
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let solution = &draft.solution;
        let (a, b) = self.pair(solution, index)?;
        let (first, at_a) = solution.locate(a)?;
        let (second, at_b) = solution.locate(b)?;
        let one = solution.routes[first].totals;
        if first == second {
            let clients = solution.routes[first].clients().map(exchanged(a, b));
            return Some(solution.delta(&[(one, solution.measure(one.depot, clients))]));
        }
        let with_b = solution.spliced(first, at_a..at_a + 1, Some(b));
        let with_a = solution.spliced(second, at_b..at_b + 1, Some(a));
        Some(solution.delta(&[(one, with_b), (solution.routes[second].totals, with_a)]))
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let solution = &mut draft.solution;
        let Some((a, b)) = self.pair(solution, index) else { return };
        let mut routes: Vec<usize> = [a, b].into_iter().filter_map(|client| solution.route_of(client)).collect();
        routes.dedup();
        for route in routes {
            let clients: Vec<usize> = solution.routes[route].clients().map(exchanged(a, b)).collect();
            solution.set_route(route, solution.routes[route].totals.depot, &clients);
        }
    }
}

/// Gives each route the depot that `new_depot` names for its old one.
fn rehome(solution: &mut Routes<'_>, new_depot: impl Fn(usize) -> usize) {
    for route in 0..solution.routes.len() {
        let old = solution.routes[route].totals.depot;
        if new_depot(old) != old {
            solution.set_route(route, new_depot(old), &solution.routes[route].clients().collect::<Vec<_>>());
        }
    }
}

/// These moves change whole clusters, and are only drawn at random, so they are priced by making them.
fn price_by_trial<'a>(neighbourhood: &impl Neighbourhood<Draft<'a>>, draft: &Draft<'a>, index: usize) -> f64 {
    let mut trial = draft.clone();
    neighbourhood.apply(&mut trial, index);
    trial.cost() - draft.cost()
}

/// N₂: two open sites exchange all their routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepotExchange;

impl Neighbourhood<Draft<'_>> for DepotExchange {
    fn size(&self, draft: &Draft<'_>) -> usize {
        draft.solution.open.len().pow(2)
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let open = draft.solution.open.len();
        (index / open < index % open).then(|| price_by_trial(self, draft, index))
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let open = &draft.solution.open;
        let exchange = exchanged(open[index / open.len()], open[index % open.len()]);
        rehome(&mut draft.solution, exchange);
    }
}

/// N₃: a site closes, and a closed one opens and takes over all its routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepotStatusChange;

impl DepotStatusChange {
    fn sites(solution: &Routes<'_>, index: usize) -> (usize, usize) {
        (solution.open[index % solution.open.len()], index / solution.open.len())
    }
}

impl Neighbourhood<Draft<'_>> for DepotStatusChange {
    fn size(&self, draft: &Draft<'_>) -> usize {
        draft.solution.open.len() * draft.solution.instance.depots.len()
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let (closing, opening) = Self::sites(&draft.solution, index);
        (!draft.solution.is_open(opening)
            && !draft.solution.instance.depots[closing].is_required
            && draft.removed.is_empty())
        .then(|| price_by_trial(self, draft, index))
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let solution = &mut draft.solution;
        let (closing, opening) = Self::sites(solution, index);
        solution.open_depot(opening);
        solution.close_depot(closing);
        rehome(solution, |depot| if depot == closing { opening } else { depot });
        if let Some(host) = solution.instance.depots[closing].host.filter(|&host| solution.is_unserved(host)) {
            Insertion::cheapest(solution, host).make(solution);
        }
    }
}
