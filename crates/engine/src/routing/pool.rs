//! The routes of good solutions, for set partitioning to recombine.

use std::collections::HashMap;

use super::route::Route;
use super::segment::rules::Rules;
use super::solution::Solution;

const CAPACITY: usize = 200_000;

#[derive(Clone)]
struct Entry {
    depot: usize,
    clients: Vec<usize>,
    cost: f64,
    /// The least cost of a solution that held it.
    company: f64,
}

/// The cheapest order met for each depot and set of clients.
#[derive(Clone, Default)]
pub(crate) struct Pool(HashMap<u64, Entry>);

/// SplitMix64's finaliser: the sum over a route's nodes then names its set of clients.
fn scramble(node: u32) -> u64 {
    let x = (u64::from(node) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb)
}

impl Pool {
    fn add<R: Rules>(&mut self, route: &Route<R>, company: f64) {
        let key = route.visits.iter().fold(0u64, |key, visit| key.wrapping_add(scramble(visit.node)));
        match self.0.get_mut(&key) {
            Some(known) if known.cost <= route.totals.cost => known.company = known.company.min(company),
            Some(_) | None => self.keep(
                key,
                Entry { depot: route.depot(), clients: route.clients().collect(), cost: route.totals.cost, company },
            ),
        }
    }

    /// Adds the routes that the last step changed, if they keep their own limits.
    pub(super) fn add_changed<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        for &route in solution.changed() {
            let route = &solution.routes[route];
            if !route.is_empty() && solution.is_drivable(&route.totals) {
                self.add(route, solution.penalised());
            }
        }
    }

    /// Adds every route of a solution that keeps the limits.
    pub(crate) fn add_all<R: Rules>(&mut self, solution: &Solution<'_, R>) {
        if solution.is_feasible() && !R::HAS_VEHICLES {
            for route in solution.used_routes() {
                self.add(&solution.routes[route], solution.cost());
            }
        }
    }

    fn keep(&mut self, key: u64, entry: Entry) {
        if let Some(known) = self.0.get_mut(&key) {
            let company = known.company.min(entry.company);
            if entry.cost < known.cost {
                *known = entry;
            }
            known.company = company;
            return;
        }
        self.0.insert(key, entry);
        if self.0.len() > CAPACITY {
            self.0 = self.ranked().into_iter().take(CAPACITY / 2).map(|(&key, entry)| (key, entry.clone())).collect();
        }
    }

    fn ranked(&self) -> Vec<(&u64, &Entry)> {
        let mut ranked: Vec<_> = self.0.iter().collect();
        ranked.sort_unstable_by(|a, b| a.1.company.total_cmp(&b.1.company).then(a.0.cmp(b.0)));
        ranked
    }

    pub(crate) fn absorb(&mut self, other: &mut Self) {
        let mut entries: Vec<_> = other.0.drain().collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        for (key, entry) in entries {
            self.keep(key, entry);
        }
    }

    /// Each route's depot and clients, those from the best solutions first.
    pub(crate) fn routes(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.ranked().into_iter().map(|(_, entry)| (entry.depot, &entry.clients[..]))
    }
}
