//! What to split a branch on: a site that is partly open, the trips from a site, or the entries to a set of clients.

use super::master::{Master, SiteState};
use super::relaxed::Relaxed;
use super::rows::{Column, Row};

/// Amounts are rough, so one that is nearer than this to a whole number counts as whole.
const SITE_DOUBT: f64 = 0.03;
const TRIP_DOUBT: f64 = 0.1;
/// With more trips than this from a site, one more or fewer changes little.
const MOST_TRIPS: f64 = 12.0;

pub(super) enum Split {
    Site(usize),
    /// Every plan keeps one of the two.
    Rows([Row; 2]),
}

fn doubt(amount: f64) -> f64 {
    (amount - amount.round()).abs()
}

impl Split {
    /// Of the sites in doubt it prefers those that are more open, since closing them costs more.
    pub(super) fn on_opening(master: &Master) -> Option<Self> {
        let open = |site: usize| master.variables[site].amount;
        let is_doubtful = |&site: &usize| master.sites[site] == SiteState::Free && doubt(open(site)) > SITE_DOUBT;
        let score = |site: usize| doubt(open(site)) + 0.5 * open(site);
        let site = (0..master.sites.len()).filter(is_doubtful).max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        Some(Self::Site(site))
    }

    pub(super) fn on_trips(relaxed: &Relaxed, master: &Master) -> Option<Self> {
        let mut sent = vec![0.0; master.sites.len()];
        for variable in &master.variables {
            if let Column::Trip { base, stops } = &variable.column {
                let direct: usize = stops.iter().map(|&stop| relaxed.clients[usize::from(stop)].direct_trips).sum();
                sent[relaxed.bases[*base].site] += variable.amount * (1 + direct) as f64;
            }
        }
        let rows = |site: usize| {
            let trips = sent[site] as usize;
            [Row::SendsAtMost { site, trips }, Row::SendsAtLeast { site, trips: trips + 1 }]
        };
        let is_doubtful = |&site: &usize| {
            let is_new = rows(site).iter().all(|row| !master.rows.contains(row));
            doubt(sent[site]) > TRIP_DOUBT && sent[site] < MOST_TRIPS && is_new
        };
        let site = (0..sent.len()).filter(is_doubtful).max_by(|&a, &b| doubt(sent[a]).total_cmp(&doubt(sent[b])))?;
        Some(Self::Rows(rows(site)))
    }

    /// Either of the two above.
    pub(super) fn on_sites(relaxed: &Relaxed, master: &Master) -> Option<Self> {
        Self::on_opening(master).or_else(|| Self::on_trips(relaxed, master))
    }

    pub(super) fn on_entries(relaxed: &Relaxed, master: &Master) -> Option<Self> {
        let used = relaxed.bases.iter().filter(|base| master.variables[base.site].amount > 0.5);
        let remoteness = |client: usize| {
            let ends = used.clone().map(|base| base.ends[client]);
            ends.filter(|end| end.is_finite()).reduce(f64::min).unwrap_or(0.0)
        };
        let remoteness: Vec<f64> = (0..relaxed.clients.len()).map(remoteness).collect();
        master.flows(relaxed).branch(&remoteness, &master.rows).map(Self::Rows)
    }
}
