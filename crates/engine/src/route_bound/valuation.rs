//! The bound that some duals prove.
//!
//! A plan costs at least what the duals pay for the rows, plus the reduced costs of its columns. Those of its trips are
//! shared among their clients, and each client is given the least share that it can have.

use super::master::{Master, SiteState};
use super::relaxed::Relaxed;
use super::rows::{Column, Index};

/// The least share of a reduced cost that each client can have at each site; never above 0.
pub(super) struct Shares {
    sites: usize,
    values: Vec<f64>,
}

impl Shares {
    pub(super) fn new(relaxed: &Relaxed) -> Self {
        Self { sites: relaxed.sites.len(), values: vec![0.0; relaxed.clients.len() * relaxed.sites.len()] }
    }

    pub(super) fn lower(&mut self, client: usize, site: usize, share: f64) {
        let known = &mut self.values[client * self.sites + site];
        *known = known.min(share);
    }
}

#[derive(Clone)]
pub(super) struct Valuation {
    pub(super) bound: f64,
    /// By site, what opening it adds to a bound that leaves it closed.
    pub(super) openings: Vec<f64>,
    /// By client, the share that is counted for it.
    pub(super) shares: Vec<f64>,
}

impl Valuation {
    /// Two valuations. The first gives each client its least share at any site. The second looks only at the sites that
    /// are in use, and charges the others with what they would take off; it is mostly the higher.
    pub(super) fn both(relaxed: &Relaxed, master: &Master, index: &Index<'_>, mut shares: Shares) -> [Self; 2] {
        let mut openings = vec![0.0; relaxed.sites.len()];
        let mut skips = vec![0.0; relaxed.clients.len()];
        for column in master.variables.iter().map(|variable| &variable.column) {
            let reduced_cost = || index.reduced_cost(column, &master.duals);
            match *column {
                Column::Site(site) => openings[site] = reduced_cost(),
                Column::Skip(client) => skips[client] = reduced_cost().min(0.0),
                Column::TakenIn { client, site } => shares.lower(client, site, reduced_cost()),
                Column::Trip { .. } => {}
            }
        }
        let payments = || master.rows.iter().zip(&master.duals).map(|(row, dual)| row.least(relaxed) * dual);
        let paid: f64 = payments().sum();
        // Duals of rows that pay nothing are in the reduced costs too.
        let size: f64 = payments().map(f64::abs).chain(master.duals.iter().map(|dual| dual.abs())).sum();

        [false, true].map(|only_used| {
            let is_counted = |site: &usize| !only_used || master.variables[*site].amount > 0.0;
            let counted: Vec<usize> = (0..shares.sites).filter(is_counted).collect();
            let mut openings = openings.clone();
            let mut least = skips.clone();
            for (least, own) in least.iter_mut().zip(shares.values.chunks(shares.sites)) {
                *least = counted.iter().map(|&site| own[site]).fold(*least, f64::min);
                for (opening, share) in openings.iter_mut().zip(own) {
                    *opening += (share - *least).min(0.0);
                }
            }
            let of_site = |(opening, state): (&f64, &SiteState)| match state {
                SiteState::Open => *opening,
                SiteState::Closed => 0.0,
                SiteState::Free => opening.min(0.0),
            };
            let rest = least.iter().sum::<f64>() + openings.iter().zip(&master.sites).map(of_site).sum::<f64>();
            Self { bound: paid + rest - 1e-11 * (size + rest.abs()), openings, shares: least }
        })
    }
}
