//! The three neighbourhoods of the paper's VNS (section 4.3.3).

use agrinet_metaheuristics::{Neighbourhood, Solution};

use super::Draft;
use crate::routing::Tours;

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

    fn pair(&self, tours: &Tours<'_>, index: usize) -> Option<(usize, usize)> {
        match self.nearest {
            None => Some((index / tours.loads.len(), index % tours.loads.len())).filter(|(a, b)| a < b),
            Some(count) => {
                Some((index / count, *tours.instance.neighbours[index / count].get(index % count)? as usize))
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
        draft.tours.loads.len() * self.nearest.unwrap_or(draft.tours.loads.len())
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let tours = &draft.tours;
        let (a, b) = self.pair(tours, index)?;
        let ((first, at_a), (second, at_b)) = (tours.locate(a)?, tours.locate(b)?);
        let (one, other) = (tours.routes[first].tally, tours.routes[second].tally);
        let with_b = tours.retallied(one, tours.around(first, at_a), Some(a), Some(b));
        let with_a = |tally| tours.retallied(tally, tours.around(second, at_b), Some(b), Some(a));
        Some(match (first == second, at_a.abs_diff(at_b)) {
            (false, _) => tours.price_tallies(&[(one, with_b), (other, with_a(other))]),
            (true, 1) => tours
                .price_tallies(&[(one, tours.measure(one.depot, tours.routes[first].clients().map(exchanged(a, b))))]),
            (true, _) => tours.price_tallies(&[(one, with_a(with_b))]),
        })
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let tours = &mut draft.tours;
        let Some((a, b)) = self.pair(tours, index) else { return };
        let mut routes: Vec<usize> = [a, b].into_iter().filter_map(|client| tours.route_of(client)).collect();
        routes.dedup();
        for route in routes {
            let clients: Vec<usize> = tours.routes[route].clients().map(exchanged(a, b)).collect();
            tours.set_route(route, tours.routes[route].tally.depot, &clients);
        }
    }
}

/// Gives each route the depot that `new_depot` names for its old one.
fn rehome(tours: &mut Tours<'_>, new_depot: impl Fn(usize) -> usize) {
    for route in 0..tours.routes.len() {
        let old = tours.routes[route].tally.depot;
        if new_depot(old) != old {
            tours.set_route(route, new_depot(old), &tours.routes[route].clients().collect::<Vec<_>>());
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
        draft.tours.open.len().pow(2)
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let open = draft.tours.open.len();
        (index / open < index % open).then(|| price_by_trial(self, draft, index))
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let open = &draft.tours.open;
        let exchange = exchanged(open[index / open.len()], open[index % open.len()]);
        rehome(&mut draft.tours, exchange);
    }
}

/// N₃: a site closes, and a closed one opens and takes over all its routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepotStatusChange;

impl DepotStatusChange {
    fn sites(tours: &Tours<'_>, index: usize) -> (usize, usize) {
        (tours.open[index % tours.open.len()], index / tours.open.len())
    }
}

impl Neighbourhood<Draft<'_>> for DepotStatusChange {
    fn size(&self, draft: &Draft<'_>) -> usize {
        draft.tours.open.len() * draft.tours.instance.depots.len()
    }

    fn delta(&self, draft: &Draft<'_>, index: usize) -> Option<f64> {
        let (closing, opening) = Self::sites(&draft.tours, index);
        (!draft.tours.is_open(opening) && !draft.tours.instance.depots[closing].is_required && draft.removed.is_empty())
            .then(|| price_by_trial(self, draft, index))
    }

    fn apply(&self, draft: &mut Draft<'_>, index: usize) {
        let tours = &mut draft.tours;
        let (closing, opening) = Self::sites(tours, index);
        tours.open_depot(opening);
        tours.close_depot(closing);
        rehome(tours, |depot| if depot == closing { opening } else { depot });
        if let Some(host) = tours.instance.depots[closing].host.filter(|&host| tours.is_unserved(host)) {
            tours.insert(host, tours.best_insertion(host));
        }
    }
}
