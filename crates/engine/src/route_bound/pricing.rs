//! One round of pricing: the best walk through each client from each base, and what the duals are then worth.

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;

use super::master::{Master, SiteState};
use super::prices::{BLOCK, BasePrices, LegPrices};
use super::relaxed::Relaxed;
use super::rows::{Column, Index};
use super::valuation::{Shares, Valuation};
use super::walks::{Legs, Walks};

/// The work of pricing one state over near legs, in entries of the master problem read.
const STATE_WORK: usize = 40;
/// A client brings the master its best walks from so many bases.
const WALKS_PER_CLIENT: usize = 3;

/// [Both](Valuation::both) valuations of the master's duals, and the walks that it lacks.
pub(super) type Priced = ([Valuation; 2], Vec<Column>);

/// For each client with a walk below 0: its least share, and that walk.
type Offers = Vec<(usize, f64, Vec<u16>)>;

/// The bases of the sites that are not closed.
fn usable_bases(relaxed: &Relaxed, master: &Master) -> Vec<usize> {
    (0..relaxed.bases.len()).filter(|&base| master.sites[relaxed.bases[base].site] != SiteState::Closed).collect()
}

fn states(relaxed: &Relaxed, master: &Master) -> usize {
    relaxed.clients.len() * usable_bases(relaxed, master).iter().map(|&base| relaxed.bases[base].levels).sum::<usize>()
}

pub(super) fn quick_work(relaxed: &Relaxed, master: &Master) -> usize {
    states(relaxed, master) * STATE_WORK
}

pub(super) fn exact_work(relaxed: &Relaxed, master: &Master) -> usize {
    let clients = relaxed.clients.len();
    states(relaxed, master) * (3 * STATE_WORK + clients / BLOCK) + 6 * clients * clients * relaxed.trucks.len()
}

/// `None` if interrupted.
pub(super) fn price_exactly(relaxed: &Relaxed, master: &Master, interrupt: &Interrupt) -> Option<Priced> {
    price(relaxed, master, &Index::new(relaxed, &master.rows), &LegPrices::all(relaxed, master), interrupt)
}

/// The same over near legs alone, so that the valuations are only estimates.
pub(super) fn price_quickly(relaxed: &Relaxed, master: &Master, interrupt: &Interrupt) -> Option<Priced> {
    let index = &Index::new(relaxed, &master.rows);
    price(relaxed, master, index, &LegPrices::near(relaxed, master, index), interrupt)
}

fn price(
    relaxed: &Relaxed,
    master: &Master,
    index: &Index<'_>,
    legs: &LegPrices<impl Legs>,
    interrupt: &Interrupt,
) -> Option<Priced> {
    let offers_of = |&base: &usize| -> Option<Offers> {
        let walks = Walks::new(relaxed, base, legs, BasePrices::new(relaxed, index, &master.duals, base), interrupt)?;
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
    for mut offers in by_client {
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        offers.truncate(WALKS_PER_CLIENT);
        columns.extend(offers.into_iter().map(|(_, base, stops)| Column::Trip { base, stops: stops.into() }));
    }
    Some((Valuation::both(relaxed, master, index, shares), columns))
}
