//! Finding the capacity cuts and the links that a fractional solution breaks, and a set to branch on.

use std::collections::HashMap;
use std::sync::Arc;

use super::relaxed::Relaxed;
use super::rows::{Column, Row};

/// The amounts are rough, so a row must be broken by this much.
const LEAST_BREACH: f64 = 0.05;
/// Sets grow from every client only to this size, and beyond from fewer and fewer.
const SMALL_SET: usize = 40;
/// Of several cuts on much the same clients, one does most of the good. So at most this share of a new cut may lie in
/// stronger ones.
const MOST_OVERLAP: f64 = 0.7;

/// A fractional solution, as flows.
pub(super) struct Flows<'a> {
    relaxed: &'a Relaxed,
    /// By client: the others that it is joined to, and how strongly in both directions together.
    joins: Vec<Vec<(usize, f64)>>,
    /// By client, how much it is visited, and how much it is served in any way.
    visits: Vec<f64>,
    served: Vec<f64>,
    /// By client and site.
    sent: Vec<f64>,
    open: Vec<f64>,
    /// By client, the pull that its load adds: a heavier set needs more trucks.
    heft: Vec<f64>,
}

/// A set that grows by the client that is most strongly joined to it.
struct Growth {
    members: Vec<u16>,
    is_member: Vec<bool>,
    pull: Vec<f64>,
    frontier: Vec<usize>,
    load: f64,
    entries: f64,
    /// The members that are not always visited, and how often they are not.
    absent: Vec<(usize, f64)>,
}

impl<'a> Flows<'a> {
    pub(super) fn new<'c>(relaxed: &'a Relaxed, solution: impl Iterator<Item = (&'c Column, f64)>) -> Self {
        let count = relaxed.clients.len();
        let sites = relaxed.sites.len();
        let mut flows = Self {
            relaxed,
            joins: vec![Vec::new(); count],
            visits: vec![0.0; count],
            served: vec![0.0; count],
            sent: vec![0.0; count * sites],
            open: vec![0.0; sites],
            heft: relaxed
                .clients
                .iter()
                .map(|client| 0.3 * client.load / relaxed.capacity.max(f64::MIN_POSITIVE))
                .collect(),
        };
        for (column, amount) in solution.filter(|used| used.1 > 0.0) {
            match column {
                Column::Site(site) => flows.open[*site] = amount,
                Column::Skip(client) => flows.served[*client] += amount,
                Column::TakenIn { client, site } => {
                    flows.served[*client] += amount;
                    flows.sent[client * sites + site] += amount;
                }
                Column::Trip { base, stops } => flows.add_trip(relaxed.bases[*base].site, stops, amount),
            }
        }
        flows
    }

    fn add_trip(&mut self, site: usize, stops: &[u16], amount: f64) {
        for client in stops.iter().map(|&stop| usize::from(stop)) {
            self.visits[client] += amount;
            self.served[client] += amount;
            self.sent[client * self.open.len() + site] += amount;
        }
        for leg in stops.windows(2) {
            let [a, b] = [leg[0], leg[1]].map(usize::from);
            for (from, to) in [(a, b), (b, a)] {
                match self.joins[from].iter_mut().find(|join| join.0 == to) {
                    Some(join) => join.1 += amount,
                    None => self.joins[from].push((to, amount)),
                }
            }
        }
    }

    pub(super) fn broken_links(&self) -> Vec<Row> {
        let sites = self.open.len();
        let is_broken = |&(cell, sent): &(usize, &f64)| {
            let open = self.open[cell % sites];
            open < 1.0 && sent - open > 0.2 * LEAST_BREACH
        };
        let link = |(cell, _)| Row::Link { client: cell / sites, site: cell % sites };
        self.sent.iter().enumerate().filter(is_broken).map(link).collect()
    }

    /// Grows a set from `seed` up to `most` clients, and shows each stage to `look`.
    fn grow(&self, growth: &mut Growth, seed: usize, most: usize, mut look: impl FnMut(&Growth)) {
        for client in growth.members.drain(..).map(usize::from).chain(growth.frontier.drain(..)) {
            growth.is_member[client] = false;
            growth.pull[client] = 0.0;
        }
        growth.load = 0.0;
        growth.entries = 0.0;
        growth.absent.clear();
        let mut next = seed;
        loop {
            growth.members.push(next as u16);
            growth.is_member[next] = true;
            growth.load += self.relaxed.clients[next].load;
            // As if every client were served exactly once, which takes some noise out.
            let visited = if self.served[next] > 0.0 { self.visits[next] / self.served[next] } else { 1.0 };
            growth.entries += visited - growth.pull[next];
            growth.absent.extend((visited < 1.0).then_some((next, 1.0 - visited)));
            for &(other, flow) in self.joins[next].iter().filter(|join| !growth.is_member[join.0]) {
                if growth.pull[other] == 0.0 {
                    growth.frontier.push(other);
                }
                growth.pull[other] += flow;
            }
            look(growth);
            if growth.frontier.is_empty() || growth.members.len() >= most {
                return;
            }
            let mut best = (0.0, 0);
            for (slot, &client) in growth.frontier.iter().enumerate() {
                let worth = growth.pull[client] + self.heft[client];
                if worth > best.0 {
                    best = (worth, slot);
                }
            }
            next = growth.frontier.swap_remove(best.1);
        }
    }

    fn growth(&self) -> Growth {
        let count = self.joins.len();
        Growth {
            members: Vec::new(),
            is_member: vec![false; count],
            pull: vec![0.0; count],
            frontier: Vec::new(),
            load: 0.0,
            entries: 0.0,
            absent: Vec::new(),
        }
    }

    /// At most `most` cuts, the strongest first. `round` varies which seeds grow far.
    pub(super) fn broken_cuts(&self, most: usize, round: usize) -> Vec<Row> {
        let mut growth = self.growth();
        let mut found: HashMap<Arc<[u16]>, (f64, usize)> = HashMap::new();
        for seed in 0..self.joins.len() {
            let largest = SMALL_SET << (seed + round + 1).trailing_zeros().div_euclid(2).min(8);
            // The strength, the size and the trips of the best stage.
            let mut best = (0.0, 0, 0);
            self.grow(&mut growth, seed, largest, |set| {
                let trips = self.relaxed.trips_for(set.load, set.members.len());
                let mut breach = trips as f64 - set.entries;
                if breach > LEAST_BREACH {
                    let relief = |client| self.relaxed.relief(client, set.load, set.members.len());
                    breach -= set.absent.iter().map(|&(client, absent)| absent * relief(client)).sum::<f64>();
                }
                if breach > LEAST_BREACH {
                    // Small sets make short rows, and overlap less.
                    let strength = breach / (set.members.len() as f64).sqrt().sqrt();
                    if strength > best.0 {
                        best = (strength, set.members.len(), trips);
                    }
                }
            });
            if best.1 > 0 {
                found.insert(sorted(&growth.members[..best.1]), (best.0, best.2));
            }
        }
        let mut ranked: Vec<_> = found.into_iter().collect();
        ranked.sort_by(|a, b| b.1.0.total_cmp(&a.1.0).then_with(|| a.0.cmp(&b.0)));
        let mut is_covered = vec![false; self.joins.len()];
        ranked.retain(|(clients, _)| {
            let covered = clients.iter().filter(|&&client| is_covered[usize::from(client)]).count();
            let is_new = covered as f64 <= MOST_OVERLAP * clients.len() as f64;
            if is_new {
                clients.iter().for_each(|&client| is_covered[usize::from(client)] = true);
            }
            is_new
        });
        ranked.into_iter().take(most).map(|(clients, (_, trips))| Row::Capacity { clients, trips }).collect()
    }

    /// The two sides of a branch on a set that is entered a fractional number of times. Sets that are remote and heavy
    /// come first, since another trip to them costs most.
    pub(super) fn branch(&self, remoteness: &[f64], known: &[Row]) -> Option<[Row; 2]> {
        let mut growth = self.growth();
        let mut best: Option<(f64, Arc<[u16]>, usize)> = None;
        for seed in 0..self.joins.len() {
            self.grow(&mut growth, seed, SMALL_SET, |set| {
                let fraction = set.entries - set.entries.floor();
                let doubt = fraction.min(1.0 - fraction);
                let nearest =
                    set.members.iter().map(|&client| remoteness[usize::from(client)]).fold(f64::INFINITY, f64::min);
                let score = doubt * (nearest + self.relaxed.typical_leg) * (set.members.len() as f64).sqrt()
                    / set.entries.ceil();
                if doubt > 0.15 && set.entries > 0.0 && best.as_ref().is_none_or(|best| score > best.0) {
                    let clients = sorted(&set.members);
                    let is_branch_on_it =
                        |row: &Row| !row.is_cut() && row.entered().is_some_and(|own| *own.0 == *clients);
                    if !known.iter().any(is_branch_on_it) {
                        best = Some((score, clients, set.entries as usize));
                    }
                }
            });
        }
        let (_, clients, times) = best?;
        Some([
            Row::EnteredAtMost { clients: clients.clone(), times },
            Row::EnteredAtLeast { clients, times: times + 1 },
        ])
    }
}

fn sorted(clients: &[u16]) -> Arc<[u16]> {
    let mut clients = clients.to_vec();
    clients.sort_unstable();
    clients.into()
}
