//! Listing every route that can be in a plan below the ceiling (Baldacci, Christofides and Mingozzi 2008).
//!
//! Only the cheapest order of each set of clients is kept. Ties go to the lower number, in every branch alike, so that
//! the one best plan in that order is found by whichever branch holds it.

use std::collections::HashMap;

use agrinet_metaheuristics::Interrupt;

use super::master::{Master, SiteState};
use super::prices::{AllLegs, BasePrices, LegPrices};
use super::relaxed::Relaxed;
use super::rows::{Column, Index};
use super::valuation::Valuation;
use super::walks::Walks;

/// A set of clients, each a bit.
type Set = u128;

pub(super) const MOST_CLIENTS: usize = Set::BITS as usize;

/// A path from the depot.
#[derive(Clone, Copy)]
struct Path {
    visited: Set,
    last: u16,
    /// The path that is one stop shorter; itself if there is none.
    before: u32,
    weight: usize,
    load: f64,
    cost: f64,
    /// Without the last call.
    reduced_cost: f64,
}

/// Lists the routes of one branch.
pub(super) struct Lister<'a> {
    pub(super) relaxed: &'a Relaxed,
    pub(super) interrupt: &'a Interrupt,
    /// How many more paths may be made.
    pub(super) room: usize,
}

impl Lister<'_> {
    /// `valuation` must count every client's least share at any site. `None` if there are too many, or if interrupted.
    pub(super) fn list(&mut self, master: &Master, valuation: &Valuation, ceiling: f64) -> Option<Vec<Column>> {
        let relaxed = self.relaxed;
        // With the shares added to the duals, no route is below 0, and the routes of a plan add up to at most the gap.
        let mut duals = master.duals.clone();
        for (dual, share) in duals.iter_mut().zip(&valuation.shares) {
            *dual += share;
        }
        let index = Index::new(relaxed, &master.rows);
        let prices = LegPrices::all(relaxed, master);
        let mut routes = Vec::new();
        for (base, record) in relaxed.bases.iter().enumerate() {
            let opening = match master.sites[record.site] {
                SiteState::Open => 0.0,
                SiteState::Closed => continue,
                SiteState::Free => valuation.openings[record.site].max(0.0),
            };
            let gap = ceiling - valuation.bound - opening + 1e-9 * ceiling.abs();
            let own = BasePrices::new(relaxed, &index, &duals, base);
            let ways_home = Walks::new(relaxed, base, &prices, own.clone(), self.interrupt)?.ways_home();
            let paths = self.paths(base, &prices, &own.calls, &ways_home, gap - own.trip)?;

            let mut cheapest: HashMap<Set, (f64, u16, usize)> = HashMap::new();
            for (number, path) in paths.iter().enumerate() {
                let last = usize::from(path.last);
                if own.trip + path.reduced_cost + own.calls[last] + record.ends[last] <= gap {
                    let offer = (path.cost + record.ends[last], path.last, number);
                    let known = cheapest.entry(path.visited).or_insert(offer);
                    if offer < *known {
                        *known = offer;
                    }
                }
            }
            let mut numbers: Vec<usize> = cheapest.into_values().map(|route| route.2).collect();
            numbers.sort_unstable();
            routes.extend(numbers.into_iter().map(|number| Column::Trip { base, stops: stops(&paths, number).into() }));
        }
        Some(routes)
    }

    /// The paths that some way home can finish at a reduced cost of at most `most`.
    fn paths(
        &mut self,
        base: usize,
        prices: &LegPrices<AllLegs>,
        calls: &[f64],
        ways_home: &[Vec<f64>],
        most: f64,
    ) -> Option<Vec<Path>> {
        let relaxed = self.relaxed;
        let base = &relaxed.bases[base];
        let legs = prices.outward(base.truck);
        let mut paths: Vec<Path> = Vec::new();
        for (client, record) in relaxed.clients.iter().enumerate() {
            let cost = base.starts[client];
            if cost + ways_home[client][base.levels] <= most {
                let (weight, load) = (record.weight, record.load);
                let before = paths.len() as u32;
                paths.push(Path {
                    visited: 1 << client,
                    last: client as u16,
                    before,
                    weight,
                    load,
                    cost,
                    reduced_cost: cost,
                });
            }
        }
        let mut shorter = 0..paths.len();
        let mut numbers: HashMap<(Set, u16), usize> = HashMap::new();
        while !shorter.is_empty() {
            numbers.clear();
            for before in shorter.clone() {
                self.room = self.room.checked_sub(1)?;
                if before % 4_096 == 0 && (self.interrupt.is_due() || paths.len() - before > self.room) {
                    return None;
                }
                let path = paths[before];
                let from = usize::from(path.last);
                for (next, record) in relaxed.clients.iter().enumerate() {
                    let reduced_cost = path.reduced_cost + calls[from] + legs.values[from * legs.width + next];
                    let is_too_dear = reduced_cost + ways_home[next][base.levels - path.weight] > most;
                    if is_too_dear || path.visited >> next & 1 == 1 || path.load + record.load > base.capacity {
                        continue;
                    }
                    let longer = Path {
                        visited: path.visited | 1 << next,
                        last: next as u16,
                        before: before as u32,
                        weight: path.weight + record.weight,
                        load: path.load + record.load,
                        cost: path.cost + relaxed.leg(base.truck, from, next),
                        reduced_cost,
                    };
                    let number = *numbers.entry((longer.visited, longer.last)).or_insert(paths.len());
                    match paths.get(number) {
                        None => paths.push(longer),
                        Some(known) if (longer.cost, path.last) < (known.cost, paths[known.before as usize].last) => {
                            paths[number] = longer;
                        }
                        Some(_) => {}
                    }
                }
            }
            shorter = shorter.end..paths.len();
        }
        Some(paths)
    }
}

fn stops(paths: &[Path], mut number: usize) -> Vec<u16> {
    let mut stops = vec![paths[number].last];
    while paths[number].before as usize != number {
        number = paths[number].before as usize;
        stops.push(paths[number].last);
    }
    stops.reverse();
    stops
}
