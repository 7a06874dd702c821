//! Distances and times between many places, by buckets (Knopp, Sanders, Schultes, Schulz and Wagner 2007).
//!
//! A search from each destination leaves a note at every vertex that it visits. A search from an origin then reads the
//! notes along its way, and so fills a whole row.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::cost::Cost;
use crate::groups::Groups;
use crate::hierarchy::{Rank, Side};
use crate::progress::Reporter;
use crate::snap::Anchor;
use crate::{Error, LatLon, Observer, RoadKind, RoadNetwork, Stage};

/// The most cells that a table may have: 16,000 places each way, in 2 GB, or 3 GB with amounts.
pub const MAX_TABLE_CELLS: usize = 256_000_000;

/// The fastest ways from some places, the rows, to others, the columns. Each value takes four bytes.
///
/// Methods that take a row and a column panic if either is out of range, as indexing a slice does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The number of origins.
    pub rows: usize,
    /// The number of destinations.
    pub columns: usize,
    /// The lengths, row after row.
    pub kilometres: Vec<f32>,
    /// The driving times, row after row.
    pub minutes: Vec<f32>,
    /// The sums of the [rates](TableRequest::rates), row after row; empty if there are none.
    pub amounts: Vec<f32>,
}

impl Table {
    /// The length of one way.
    pub fn kilometres(&self, row: usize, column: usize) -> f64 {
        self.cell(&self.kilometres, row, column)
    }

    /// The driving time of one way.
    pub fn minutes(&self, row: usize, column: usize) -> f64 {
        self.cell(&self.minutes, row, column)
    }

    /// The sum of the [rates](TableRequest::rates) along one way; `None` if there are none.
    pub fn amount(&self, row: usize, column: usize) -> Option<f64> {
        (!self.amounts.is_empty()).then(|| self.cell(&self.amounts, row, column))
    }

    fn cell(&self, values: &[f32], row: usize, column: usize) -> f64 {
        f64::from(values[row * self.columns..][..self.columns][column])
    }
}

/// A table that is yet to be computed.
#[derive(Clone, Debug)]
#[must_use]
pub struct TableRequest<'a> {
    network: &'a RoadNetwork,
    from: &'a [LatLon],
    to: &'a [LatLon],
    /// By kind of road.
    rates: Option<Vec<f64>>,
    reporter: Reporter<'a>,
}

impl RoadNetwork {
    /// Asks for the fastest way from each of some places to each of others.
    ///
    /// A way includes the straight lines between its places and their roads. Places that coincide are at no distance.
    pub fn table<'a>(&'a self, from: &'a [LatLon], to: &'a [LatLon]) -> TableRequest<'a> {
        TableRequest { network: self, from, to, rates: None, reporter: Reporter::default() }
    }
}

/// What it takes from a vertex to a destination.
#[derive(Clone, Copy)]
struct Note {
    cost: Cost,
    column: u32,
    amount: f32,
}

impl<'a> TableRequest<'a> {
    /// Also sums an amount that depends on the kind of each stretch, such as fuel. `per_kilometre` gives its rate.
    ///
    /// The line between a place and its road counts as that road. The rates do not change which way is taken.
    pub fn rates(self, per_kilometre: impl Fn(RoadKind) -> f64) -> Self {
        Self { rates: Some(RoadKind::ALL.iter().copied().map(per_kilometre).collect()), ..self }
    }

    /// Reports progress to an observer, which can also cancel.
    pub fn observer(self, observer: &'a Observer<'a>) -> Self {
        Self { reporter: Reporter(Some(observer)), ..self }
    }

    /// Computes the table.
    ///
    /// # Errors
    /// A position out of range, more than [`MAX_TABLE_CELLS`] cells, or the observer's wish to stop.
    pub fn compute(&self) -> Result<Table, Error> {
        let rows = self.from.len();
        let columns = self.to.len();
        let cells = rows.saturating_mul(columns);
        if cells > MAX_TABLE_CELLS {
            return Err(Error::TableTooLarge { rows, columns });
        }
        let amounts = vec![0.0; if self.rates.is_some() { cells } else { 0 }];
        let mut table = Table { rows, columns, kilometres: vec![0.0; cells], minutes: vec![0.0; cells], amounts };
        if cells > 0 {
            self.fill(&mut table)?;
        }
        Ok(table)
    }

    fn fill(&self, table: &mut Table) -> Result<(), Error> {
        let searches = AtomicUsize::new(0);
        let report = || {
            let done = searches.fetch_add(1, Ordering::Relaxed) + 1;
            self.reporter.report(Stage::Measuring, done as f64 / (self.from.len() + self.to.len()) as f64)
        };
        let path_amounts = self.path_amounts();
        let destinations: Vec<Anchor> =
            self.to.par_iter().map(|&place| self.network.anchor(place)).collect::<Result<_, _>>()?;
        let buckets = self.buckets(&destinations, &path_amounts, report)?;
        let mut amount_rows: Vec<&mut [f32]> = table.amounts.chunks_mut(table.columns).collect();
        amount_rows.resize_with(table.rows, Default::default);
        let kilometre_rows = table.kilometres.par_chunks_mut(table.columns);
        let minute_rows = table.minutes.par_chunks_mut(table.columns);
        let rows = (self.from, kilometre_rows, minute_rows, amount_rows).into_par_iter();
        rows.try_for_each(|(&place, kilometres, minutes, amounts)| {
            let row = self.row(&self.network.anchor(place)?, &destinations, &buckets, &path_amounts);
            for (column, (cost, amount)) in row.into_iter().enumerate() {
                kilometres[column] = cost.kilometres() as f32;
                minutes[column] = cost.minutes() as f32;
                if let Some(cell) = amounts.get_mut(column) {
                    *cell = amount;
                }
            }
            report()
        })
    }

    fn rate(&self, edge: usize) -> f64 {
        self.rates.as_ref().map_or(0.0, |rates| rates[self.network.graph.edges[edge].kind as usize])
    }

    fn path_amounts(&self) -> Vec<f32> {
        if self.rates.is_none() {
            return Vec::new();
        }
        let graph = &self.network.graph;
        let amount = |lane| graph.cost(lane).map_or(0.0, |cost| cost.kilometres() * self.rate(lane.edge())) as f32;
        self.network.hierarchy.sum_along_paths(graph.lanes().map(amount))
    }

    fn search(&self, anchor: &Anchor, side: Side, path_amounts: &[f32], mut visit: impl FnMut(Rank, Cost, f32)) {
        let ramps = self.network.ramps(anchor, side, self.rate(anchor.edge));
        let seeds: Vec<_> = ramps.iter().map(|ramp| ramp.seed).collect();
        self.network.with_search(|search| {
            search.run(&self.network.hierarchy, side, &seeds, path_amounts, |rank, cost, amount| {
                visit(rank, cost, amount);
                ControlFlow::Continue(())
            });
        });
    }

    /// The notes at each rank.
    fn buckets(
        &self,
        destinations: &[Anchor],
        path_amounts: &[f32],
        report: impl Fn() -> Result<(), Error> + Sync,
    ) -> Result<Groups<Note>, Error> {
        let notes_of = |(column, anchor): (usize, &Anchor)| {
            let mut notes = Vec::new();
            self.search(anchor, Side::Destination, path_amounts, |rank, cost, amount| {
                notes.push((rank, Note { cost, column: column as u32, amount }));
            });
            report().map(|()| notes)
        };
        let notes: Vec<Vec<_>> = destinations.par_iter().enumerate().map(notes_of).collect::<Result<_, _>>()?;
        Ok(Groups::new(self.network.hierarchy.vertex_count(), notes.iter().flatten().copied()))
    }

    fn row(
        &self,
        origin: &Anchor,
        destinations: &[Anchor],
        buckets: &Groups<Note>,
        path_amounts: &[f32],
    ) -> Vec<(Cost, f32)> {
        let direct = |destination| match self.network.along_one_edge(origin, destination) {
            Some(cost) => (cost, (cost.kilometres() * self.rate(origin.edge)) as f32),
            None => (Cost::UNREACHED, 0.0),
        };
        let mut row: Vec<(Cost, f32)> = destinations.iter().map(direct).collect();
        self.search(origin, Side::Origin, path_amounts, |rank, cost, amount| {
            for note in buckets.get(rank) {
                let best = &mut row[note.column as usize];
                if cost + note.cost < best.0 {
                    *best = (cost + note.cost, amount + note.amount);
                }
            }
        });
        row
    }
}
