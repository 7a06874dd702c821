//! The stops that a list's deliveries call for.

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Assignment, DirectTrips, Place, ProblemView, TransportView};

use super::entries::{Entry, Visit};
use super::{Draft, agreed};
use crate::error::{quoted, some_of};

pub(super) struct Stop<'a> {
    pub(super) row: &'a Entry,
    pub(super) depot: Place,
    pub(super) place: Place,
    /// With `vehicles`.
    pub(super) amount: f64,
    pub(super) visit: Visit,
    /// Whether it is a full load that no row names, and so a trip of its own.
    pub(super) is_extra: bool,
}

impl<'a> Stop<'a> {
    fn new(row: &'a Entry, sent: &Assignment, amount: f64) -> Self {
        let (depot, place) = (sent.site.into(), sent.source.into());
        Self { row, depot, place, amount, visit: row.visit.clone(), is_extra: false }
    }
}

impl<'a> Draft<'a> {
    /// In the order of their rows. It also adds the direct trips, which follow from the supplies.
    pub(super) fn stops(&mut self) -> Vec<Stop<'a>> {
        let mut stops = match self.problem.view() {
            ProblemView::Clustering(problem) => match problem.transport().view() {
                TransportView::Star => Vec::new(),
                TransportView::Tour => {
                    let rows = self.entries_by_source();
                    let stop = |sent: &Assignment| Stop::new(rows[sent.source.index()][0], sent, sent.amount);
                    self.decisions.assignments.iter().map(stop).collect()
                }
            },
            ProblemView::LocationRouting(problem) => self.pickups(problem),
            ProblemView::StorageNetwork(_) => self.storages(),
            ProblemView::PlantSiting(_) => Vec::new(),
        };
        stops.sort_by_key(|stop| stop.row.place.row());
        stops
    }

    fn pickups(&mut self, problem: &LocationRouting) -> Vec<Stop<'a>> {
        let network = problem.network();
        let rows = self.entries_by_source();
        let mut is_hosted = vec![false; rows.len()];
        for host in self.decisions.open.iter().filter_map(|&site| network.host(site)) {
            is_hosted[host.index()] = true;
        }
        let mut stops = Vec::new();
        for sent in self.decisions.assignments.iter().filter(|sent| !is_hosted[sent.source.index()]) {
            let rows = &rows[sent.source.index()];
            if !problem.vehicles().is_empty() {
                stops.extend(visits(rows, sent, problem.pieces(sent.source)));
                continue;
            }
            let pickup = problem.pickup(sent.source);
            if pickup.full_loads > 0 {
                self.decisions.direct_trips.push(DirectTrips::new(sent.source, sent.site, pickup.full_loads));
            }
            stops.extend(pickup.remainder.map(|amount| Stop::new(rows[0], sent, amount)));
        }
        let mut large: Vec<Place> = stops.iter().filter(|stop| stop.is_extra).map(|stop| stop.place).collect();
        large.dedup();
        if !large.is_empty() {
            let ids = some_of(large.into_iter().map(|source| quoted(network.id(source))), 8);
            let why =
                format_args!("full loads without a row of their own are extra trips of the source's truck: {ids}");
            self.notes.warn(self.file, why);
        }
        stops
    }

    /// In a storage network the trucks call at sites, so a row's truck and order are those of its site.
    fn storages(&mut self) -> Vec<Stop<'a>> {
        let Some(facility) = self.decisions.facility else { return Vec::new() };
        let mut stops = Vec::new();
        for (site, rows) in self.problem.network().site_ids().zip(self.entries_by_site()) {
            let Some(&row) = rows.first() else { continue };
            let what =
                format_args!("trucks call at storages, and the stop of {}", quoted(self.problem.network().id(site)));
            let given = |entry: &Entry| Some(entry.visit.clone()).filter(|visit| *visit != Visit::default());
            let visit = agreed(rows, what, given, &mut self.notes).unwrap_or_default();
            stops.push(Stop { row, depot: facility.into(), place: site.into(), amount: 0.0, visit, is_extra: false });
        }
        stops
    }
}

/// A visit for each piece of a source's supply: whole loads, and then any remainder.
fn visits<'a>(rows: &[&'a Entry], sent: &Assignment, mut pieces: Vec<f64>) -> Vec<Stop<'a>> {
    /// An amount this near to a piece, as a share of it, is that piece rounded.
    const ROUNDED: f64 = 0.005;
    let mut stops = Vec::new();
    let mut unstated = Vec::new();
    for &row in rows {
        let Some(amount) = row.amount.filter(|_| rows.len() > 1) else {
            unstated.push(row);
            continue;
        };
        let error = |piece: &usize| (pieces[*piece] - amount).abs();
        let nearest = (pieces.len().saturating_sub(2)..pieces.len()).min_by(|a, b| error(a).total_cmp(&error(b)));
        // An amount that is no piece stays as it is, for the checker to name.
        let piece = nearest.filter(|piece| error(piece) <= ROUNDED * amount);
        stops.push(Stop::new(row, sent, piece.map_or(amount, |piece| pieces.remove(piece))));
    }
    // The last row takes the remainder.
    for &row in unstated.iter().rev() {
        stops.push(Stop::new(row, sent, pieces.pop().unwrap_or(0.0)));
    }
    if let Some(&row) = unstated.first() {
        let is_extra = row.visit != Visit::default();
        stops.extend(pieces.into_iter().map(|piece| Stop { is_extra, ..Stop::new(row, sent, piece) }));
    }
    stops
}
