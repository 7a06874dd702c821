//! One branch of the tree, whose bound rises with each round of pricing and cutting.

use agrinet_metaheuristics::{Interrupt, Stream};
use rayon::prelude::*;

use super::knob;
use super::master::{Master, SiteState};
use super::prices::Prices;
use super::relaxed::Relaxed;
use super::rows::{Column, Index};
use super::valuation::{Shares, Valuation};
use super::walks::Walks;

/// The work of pricing one state, in entries of the master problem read, beside one for every so many clients.
const STATE_WORK: usize = 30;
const CLIENTS_PER_WORK: usize = 8;

#[derive(Clone)]
pub(super) struct Branch {
    pub(super) master: Master,
    pub(super) bound: f64,
    /// The bound after each of its own rounds, whether or not it was the best.
    pub(super) course: Vec<f64>,
    /// How far the duals move in a step, in typical legs.
    pub(super) pace: f64,
    /// What the last duals would have proved if no trip were missing.
    pub(super) promise: f64,
}

/// For each client with a walk below 0: its least share, and that walk.
type Offers = Vec<(usize, f64, Vec<u16>)>;

/// The bases of the sites that are not closed.
pub(super) fn usable_bases(relaxed: &Relaxed, master: &Master) -> Vec<usize> {
    (0..relaxed.bases.len()).filter(|&base| master.sites[relaxed.bases[base].site] != SiteState::Closed).collect()
}

pub(super) fn pricing_work(relaxed: &Relaxed, master: &Master) -> usize {
    let clients = relaxed.clients.len();
    let levels: usize = usable_bases(relaxed, master).iter().map(|&base| relaxed.bases[base].levels).sum();
    clients * (levels * (STATE_WORK + clients / CLIENTS_PER_WORK) + 4 * clients * relaxed.trucks.len())
}

/// What the master's duals prove, and the walks that it lacks. `None` if interrupted.
pub(super) fn price(relaxed: &Relaxed, master: &Master, interrupt: &Interrupt) -> Option<([Valuation; 2], Vec<Column>)> {
    let index = Index::new(relaxed, &master.rows);
    let prices = Prices::new(relaxed, &master.rows, &master.duals);
    let offers_of = |&base: &usize| -> Option<Offers> {
        let own = prices.of_base(relaxed, &index, &master.duals, base);
        let walks = Walks::new(relaxed, base, &prices, own, interrupt)?;
        let offer = |client| walks.least_share(client).map(|(share, walk)| (client, share, walks.stops(client, &walk)));
        Some((0..relaxed.clients.len()).filter_map(offer).collect())
    };
    let bases = usable_bases(relaxed, master);
    let offers: Vec<Offers> = bases.par_iter().map(offers_of).collect::<Option<_>>()?;

    let mut shares = Shares::new(relaxed);
    let mut by_client = vec![Vec::new(); relaxed.clients.len()];
    for (&base, offers) in bases.iter().zip(offers) {
        for (client, share, stops) in offers {
            shares.lower(client, relaxed.bases[base].site, share);
            by_client[client].push((share, base, stops));
        }
    }
    let mut columns = Vec::new();
    let each = knob("EACH", 3.0) as usize;
    for mut offers in by_client {
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        columns.extend(offers.into_iter().take(each).map(|(_, base, stops)| Column::Trip { base, stops: stops.into() }));
    }
    Some((Valuation::both(relaxed, master, &index, shares), columns))
}

impl Branch {
    /// One round. Plans that cost `ceiling` or more are of no interest. Returns the work; `None` if interrupted.
    pub(super) fn advance(&mut self, relaxed: &Relaxed, ceiling: f64, interrupt: &Interrupt, stream: &mut Stream) -> Option<usize> {
        let clients = relaxed.clients.len();
        let clock = std::time::Instant::now();
        let mut work = self.master.solve(relaxed, self.pace * relaxed.typical_leg, knob("STEPS", 5.0) as usize, stream);
        let t1 = clock.elapsed();
        let ([plain, valuation], columns) = price(relaxed, &self.master, interrupt)?;
        let t2 = clock.elapsed();
        work += pricing_work(relaxed, &self.master);
        let bound = plain.bound.max(valuation.bound);
        self.course.push(bound);
        self.bound = self.bound.max(bound);
        self.promise = valuation.bound - valuation.shares.iter().sum::<f64>();
        self.pace = (self.pace * knob("DECAY", 0.97)).max(knob("MINPACE", 0.02));

        let flows = self.master.flows(relaxed);
        let mut rows = flows.broken_links();
        if self.course.len() % knob("CUTEVERY", 1.0) as usize == 0 && self.promise - bound < knob("CUTFROM", 10.0) * (ceiling - self.promise).abs() {
            rows.extend(flows.broken_cuts(10 + clients / 10, self.course.len()));
            work += 3_000 * clients;
        }
        self.master.thin_out(knob("SPARE", 2.0) as usize * clients);
        self.master.add_rows(rows);
        let new = columns.len();
        self.master.add_columns(relaxed, columns, 0.0);
        self.fix_sites(relaxed, &valuation, ceiling);
        if knob("TRACE", 0.0) > 1.0 && self.course.len() % knob("EVERY", 5.0) as usize == 0 {
            let used = self.master.variables.iter().filter(|v| v.amount > 0.0).count();
            let z: Vec<String> = self.master.variables[..relaxed.sites.len()].iter().map(|v| format!("{:.0}", 10.0 * v.amount)).collect();
            eprintln!("  r{} gap {:.3} promise {:.3} rows {} cols {} used {used} new {new} lp {t1:.1?} dp {:.1?} rest {:.1?} work {work} z {}", self.course.len(), 100.0 * (ceiling / bound - 1.0), 100.0 * (ceiling / self.promise - 1.0), self.master.rows.len(), self.master.variables.len(), t2 - t1, clock.elapsed() - t2, z.join(" "));
        }
        Some(work)
    }

    /// Decides the sites whose other state would cost too much.
    fn fix_sites(&mut self, relaxed: &Relaxed, valuation: &Valuation, ceiling: f64) {
        for (site, &opening) in valuation.openings.iter().enumerate() {
            let is_decided = valuation.bound + opening.abs() * (1.0 - 1e-9) >= ceiling;
            if self.master.sites[site] == SiteState::Free && is_decided {
                self.master.sites[site] = if opening > 0.0 { SiteState::Closed } else { SiteState::Open };
            }
        }
        if !self.master.settle_sites(relaxed) {
            self.bound = self.bound.max(ceiling);
        }
    }

    /// Whether its last rounds have closed less than this share of what is left to `ceiling`.
    pub(super) fn has_stalled(&self, ceiling: f64, rounds: usize, share: f64) -> bool {
        let Some((earlier, last)) = self.course.len().checked_sub(rounds).map(|split| self.course.split_at(split)) else {
            return false;
        };
        let best = |bounds: &[f64]| bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let gap = ceiling - self.bound;
        best(last) - best(earlier) < share * gap && self.promise - best(last) < knob("CONV", 0.25) * gap
    }

    fn child(&self) -> Self {
        Self { course: Vec::new(), pace: self.pace.max(knob("CHILDPACE", 0.1)), ..self.clone() }
    }

    /// The branches with the most doubtful site open and closed, as far as they can have plans; `None` if no site is in
    /// doubt.
    pub(super) fn split_on_site(&self, relaxed: &Relaxed) -> Option<Vec<Self>> {
        let doubt = |site: usize| {
            let open = self.master.variables[site].amount;
            open.min(1.0 - open)
        };
        let doubtful = (0..relaxed.sites.len()).filter(|&site| self.master.sites[site] == SiteState::Free && doubt(site) > 0.03);
        let lean = knob("LEAN", 0.5);
        let score = |site: usize| doubt(site) + lean * self.master.variables[site].amount;
        let site = doubtful.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        let with = |state| {
            let mut child = self.child();
            child.master.fix(relaxed, site, state).then_some(child)
        };
        Some([SiteState::Open, SiteState::Closed].into_iter().filter_map(with).collect())
    }

    /// The same for how often trucks enter some set of clients.
    pub(super) fn split_on_entries(&self, relaxed: &Relaxed) -> Option<Vec<Self>> {
        let used = relaxed.bases.iter().filter(|base| self.master.variables[base.site].amount > 0.5);
        let remoteness = |client: usize| used.clone().map(|base| base.ends[client]).filter(|end| end.is_finite()).reduce(f64::min).unwrap_or(0.0);
        let remoteness: Vec<f64> = (0..relaxed.clients.len()).map(remoteness).collect();
        let with = |row| {
            let mut child = self.child();
            child.master.add_rows(vec![row]);
            child
        };
        Some(self.master.flows(relaxed).branch(&remoteness, &self.master.rows)?.map(with).into())
    }
}
