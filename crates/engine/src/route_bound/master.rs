//! The master problem of one branch: the rows and columns in use, with their duals and amounts.

use std::collections::HashSet;

use agrinet_metaheuristics::Stream;

use super::cuts::Flows;
use super::proximal::Proximal;
use super::relaxed::Relaxed;
use super::rows::{Column, Index, Row, Sums};
use super::terms::{fewest_holding, widened};

/// A cut is dropped after so many solves without a dual.
const IDLE_SOLVES: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SiteState {
    Open,
    Closed,
    Free,
}

impl SiteState {
    pub(super) fn limits(self) -> [f64; 2] {
        match self {
            Self::Open => [1.0, 1.0],
            Self::Closed => [0.0, 0.0],
            Self::Free => [0.0, 1.0],
        }
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) column: Column,
    cost: f64,
    pub(super) amount: f64,
    reduced_cost: f64,
}

#[derive(Clone)]
pub(super) struct Master {
    pub(super) sites: Vec<SiteState>,
    pub(super) rows: Vec<Row>,
    pub(super) duals: Vec<f64>,
    idle: Vec<u8>,
    /// The sites come first.
    pub(super) variables: Vec<Variable>,
}

/// The rows that follow from the limits of the problem.
fn limits(relaxed: &Relaxed) -> Vec<Row> {
    let mut rows = vec![Row::FewestSites(0)];
    let supply: f64 = relaxed.clients.iter().map(|client| client.supply).sum();
    let trips: usize = relaxed.clients.iter().map(|client| 1 + client.direct_trips).sum();
    if relaxed.open_sites.most() < relaxed.sites.len() {
        rows.push(Row::MostSites(relaxed.open_sites.most()));
    }
    for (site, record) in relaxed.sites.iter().enumerate() {
        rows.extend((record.capacity > 0.0 && widened(record.capacity) < supply).then_some(Row::Intake(site)));
        rows.extend((record.max_trips < trips).then_some(Row::SiteTrips(site)));
    }
    rows.extend((relaxed.trips.min > 0).then_some(Row::FewestTrips(relaxed.trips.min)));
    rows.extend((relaxed.trips.most() < trips).then_some(Row::MostTrips(relaxed.trips.most())));
    rows.extend(
        (0..relaxed.trucks.len()).filter(|&truck| relaxed.trucks[truck].most_trips < trips).map(Row::TruckTrips),
    );
    for (client, record) in relaxed.clients.iter().enumerate() {
        rows.extend(record.hosts.iter().map(|&site| Row::Hosted { client, site }));
    }
    // The least number of trucks.
    let load = relaxed.clients.iter().map(|client| client.load).sum();
    let count = relaxed.clients.len();
    rows.push(Row::Capacity { clients: (0..count as u16).collect(), trips: relaxed.trips_for(load, count) });
    rows
}

impl Master {
    /// With no trips yet. `dues` are the first duals of the clients.
    pub(super) fn new(relaxed: &Relaxed, dues: Vec<f64>) -> Self {
        let state = |required| if required { SiteState::Open } else { SiteState::Free };
        let mut master = Self {
            sites: relaxed.sites.iter().map(|site| state(site.is_required)).collect(),
            rows: (0..dues.len()).map(Row::Served).collect(),
            idle: vec![0; dues.len()],
            duals: dues,
            variables: Vec::new(),
        };
        master.add_rows(limits(relaxed));
        let mut columns: Vec<Column> = (0..relaxed.sites.len()).map(Column::Site).collect();
        for (client, record) in relaxed.clients.iter().enumerate() {
            columns.extend(record.skip_cost.map(|_| Column::Skip(client)));
            columns.extend(record.hosts.iter().map(|&site| Column::TakenIn { client, site }));
        }
        master.add_columns(relaxed, columns, 0.0);
        master
    }

    pub(super) fn add_rows(&mut self, rows: Vec<Row>) {
        let known: HashSet<&Row> = self.rows.iter().collect();
        let new: Vec<Row> = rows.into_iter().filter(|row| !known.contains(row)).collect();
        self.rows.extend(new);
        self.duals.resize(self.rows.len(), 0.0);
        self.idle.resize(self.rows.len(), 0);
    }

    pub(super) fn add_columns(&mut self, relaxed: &Relaxed, columns: Vec<Column>, amount: f64) {
        let mut known: HashSet<&Column> = self.variables.iter().map(|variable| &variable.column).collect();
        let variable = |column: &Column| Variable {
            column: column.clone(),
            cost: column.cost(relaxed),
            amount,
            reduced_cost: 0.0,
        };
        let new: Vec<Variable> = columns.iter().filter(|column| known.insert(column)).map(variable).collect();
        self.variables.extend(new.into_iter().filter(|variable| variable.cost.is_finite()));
    }

    /// Draws the consequences of the sites that are decided. Returns whether any plan is left.
    pub(super) fn settle_sites(&mut self, relaxed: &Relaxed) -> bool {
        let having = |state| (0..self.sites.len()).filter(|&site| self.sites[site] == state).collect::<Vec<_>>();
        let [open, free] = [SiteState::Open, SiteState::Free].map(having);
        let due = relaxed.clients.iter().filter(|client| client.skip_cost.is_none());
        let held: f64 = open.iter().map(|&site| widened(relaxed.sites[site].capacity)).sum();
        let supply = due.clone().map(|client| client.supply).sum::<f64>() - held;
        let more = fewest_holding(free.iter().map(|&site| relaxed.sites[site].capacity).collect(), supply);
        let fewest = (open.len() + more).max(relaxed.open_sites.min).max(due.count().min(1));
        if fewest > (open.len() + free.len()).min(relaxed.open_sites.most()) {
            return false;
        }
        self.rows[relaxed.clients.len()] = Row::FewestSites(fewest);
        for &site in &free {
            if fewest == open.len() + free.len() {
                self.sites[site] = SiteState::Open;
            } else if open.len() == relaxed.open_sites.most() {
                self.sites[site] = SiteState::Closed;
            }
        }
        let is_closed =
            |column: &Column| column.site(relaxed).is_some_and(|site| self.sites[site] == SiteState::Closed);
        self.variables.retain(|variable| matches!(variable.column, Column::Site(_)) || !is_closed(&variable.column));
        true
    }

    pub(super) fn limits_of(&self, column: &Column) -> [f64; 2] {
        if let Column::Site(site) = column { self.sites[*site].limits() } else { [0.0, f64::INFINITY] }
    }

    /// Moves the duals towards the optimum of the columns in use, at this pace in units of cost. Returns the work.
    pub(super) fn solve(&mut self, relaxed: &Relaxed, pace: f64, steps: usize, stream: &mut Stream) -> usize {
        let opening = relaxed.sites.iter().map(|site| site.opening_cost).fold(0.0, f64::max);
        let mut programme = Proximal::default();
        for (row, &dual) in self.rows.iter().zip(&self.duals) {
            // Most duals come to a leg or so. The others must move faster to get where they belong.
            let haste = match *row {
                Row::FewestSites(_) | Row::MostSites(_) => (0.05 * opening / relaxed.typical_leg).max(1.0),
                Row::Intake(site) => {
                    (4.0 * (relaxed.sites[site].capacity / relaxed.capacity).powi(2)).clamp(50.0, 2_000.0)
                }
                _ => 1.0,
            };
            programme.add_row(row.least(relaxed), matches!(row, Row::Served(_)), dual, haste * pace);
        }
        let index = Index::new(relaxed, &self.rows);
        let mut sums = Sums::new(self.rows.len());
        for Variable { column, cost, amount, .. } in &self.variables {
            programme.add_column(*cost, self.limits_of(column), *amount, sums.of(&index, column));
        }
        programme.solve(steps, stream);
        self.duals = programme.duals();
        for (number, variable) in self.variables.iter_mut().enumerate() {
            variable.amount = programme.amounts[number];
            variable.reduced_cost = programme.reduced_cost(number);
        }
        programme.work
    }

    pub(super) fn flows<'a>(&self, relaxed: &'a Relaxed) -> Flows<'a> {
        Flows::new(relaxed, self.variables.iter().map(|variable| (&variable.column, variable.amount)))
    }

    /// Drops the cuts that have long been idle, and all but the `spare` cheapest of the unused trips.
    pub(super) fn thin_out(&mut self, spare: usize) {
        for (idle, &dual) in self.idle.iter_mut().zip(&self.duals) {
            *idle = if dual == 0.0 { idle.saturating_add(1) } else { 0 };
        }
        let mut kept = 0;
        for row in 0..self.rows.len() {
            if !self.rows[row].is_cut() || self.idle[row] < IDLE_SOLVES {
                self.rows.swap(kept, row);
                self.duals.swap(kept, row);
                self.idle.swap(kept, row);
                kept += 1;
            }
        }
        self.rows.truncate(kept);
        self.duals.truncate(kept);
        self.idle.truncate(kept);

        let is_spare = |variable: &Variable| variable.amount == 0.0 && matches!(variable.column, Column::Trip { .. });
        let mut costs: Vec<f64> =
            self.variables.iter().filter(|own| is_spare(own)).map(|own| own.reduced_cost).collect();
        if costs.len() > spare {
            let dearest = *costs.select_nth_unstable_by(spare, f64::total_cmp).1;
            self.variables.retain(|variable| !is_spare(variable) || variable.reduced_cost < dearest);
        }
    }
}
