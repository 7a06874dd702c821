//! Closing a branch whose routes are listed: the list is thinned by better duals, and an exact solver chooses from the rest.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Programme, ProgrammeColumn};

use super::master::{Master, SiteState};
use super::relaxed::Relaxed;
use super::rows::{Column, Index, Row, Sums};
use super::valuation::{Shares, Valuation};

/// With so many routes for each client the exact solver is quick. The master gets as many new ones in each round.
const FEW_ROUTES: usize = 3;
/// Thinning ends when so many rounds have not dropped a fifth of the routes.
const PATIENCE: usize = 15;
/// Pricing from a list is cheap, so the duals take more steps than on walks, from this pace down to that.
const STEPS: usize = 20;
const FIRST_PACE: f64 = 0.1;
const LAST_PACE: f64 = 0.02;

/// A branch with every route that it can use.
pub(super) struct Listed {
    master: Master,
    pub(super) routes: Vec<Column>,
    pub(super) bound: f64,
    pub(super) work: usize,
}

impl Listed {
    pub(super) fn new(mut master: Master, routes: Vec<Column>, bound: f64) -> Self {
        // Walks that call twice are of no use any more.
        master.variables.retain(|variable| !matches!(variable.column, Column::Trip { .. }));
        Self { master, routes, bound, work: 0 }
    }

    /// Raises the bound with these routes alone, and drops those that it rules out.
    pub(super) fn thin_out(&mut self, relaxed: &Relaxed, ceiling: f64, interrupt: &Interrupt, stream: &mut Stream) {
        let clients = relaxed.clients.len();
        let mut pace = FIRST_PACE;
        let mut earlier = usize::MAX;
        for round in 1.. {
            let cheapest = self.sift(relaxed, ceiling);
            if self.bound >= ceiling || interrupt.is_due() || self.routes.len() < FEW_ROUTES * clients {
                return;
            }
            if round % PATIENCE == 0 {
                if self.routes.len() > earlier - earlier / 5 {
                    return;
                }
                earlier = self.routes.len();
            }
            self.master.add_columns(relaxed, cheapest, 0.0);
            self.work += self.master.solve(relaxed, pace * relaxed.typical_leg, STEPS, stream);
            pace = (0.9 * pace).max(LAST_PACE);
            let flows = self.master.flows(relaxed);
            self.master.thin_out(4 * clients);
            self.master.add_rows([flows.broken_links(), flows.broken_cuts(clients / 2, round)].concat());
        }
    }

    /// Values the duals and drops routes. Returns the most promising of the others, cheapest first.
    fn sift(&mut self, relaxed: &Relaxed, ceiling: f64) -> Vec<Column> {
        let index = Index::new(relaxed, &self.master.rows);
        let costs: Vec<f64> = self.routes.iter().map(|route| index.reduced_cost(route, &self.master.duals)).collect();
        self.work += 200 * costs.len();
        let mut shares = Shares::new(relaxed);
        for (route, &cost) in self.routes.iter().zip(&costs).filter(|route| *route.1 < 0.0) {
            let Column::Trip { base, stops } = route else { continue };
            for &stop in stops.iter() {
                shares.lower(stop.into(), relaxed.bases[*base].site, cost / stops.len() as f64);
            }
        }
        let [valuation, other] = Valuation::both(relaxed, &self.master, &index, shares);
        self.bound = self.bound.max(valuation.bound).max(other.bound);

        let mut kept = Vec::new();
        for (route, cost) in std::mem::take(&mut self.routes).into_iter().zip(costs) {
            let Column::Trip { base, stops } = &route else { continue };
            let site = relaxed.bases[*base].site;
            let is_free = self.master.sites[site] == SiteState::Free;
            let opening = if is_free { valuation.openings[site].max(0.0) } else { 0.0 };
            let counted: f64 = stops.iter().map(|&stop| valuation.shares[usize::from(stop)]).sum();
            if valuation.bound + opening + cost - counted <= ceiling + 1e-9 * ceiling.abs() {
                kept.push((cost, route));
            }
        }
        kept.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.routes = kept.into_iter().map(|route| route.1).collect();
        self.routes.iter().take(FEW_ROUTES * relaxed.clients.len()).cloned().collect()
    }

    /// What is left to choose from, and the column that each variable stands for.
    pub(super) fn programme(&self, relaxed: &Relaxed, ceiling: f64) -> (Programme, Vec<Column>) {
        let master = &self.master;
        let is_used = |row: &(&Row, &f64)| *row.1 > 0.0 || !row.0.is_cut();
        let mut rows: Vec<Row> =
            master.rows.iter().zip(&master.duals).filter(is_used).map(|row| row.0.clone()).collect();
        rows.retain(|row| !matches!(row, Row::Link { .. }));
        let mut columns: Vec<Column> = master.variables.iter().map(|variable| variable.column.clone()).collect();
        columns.retain(|column| !matches!(column, Column::Trip { .. }));
        columns.extend(self.routes.iter().cloned());
        let state = |column: &Column| column.site(relaxed).map(|site| master.sites[site]);
        columns.retain(|column| state(column) != Some(SiteState::Closed));

        let mut links = Vec::new();
        for column in columns.iter().filter(|column| state(column) == Some(SiteState::Free)) {
            match column {
                Column::Site(_) | Column::Skip(_) => {}
                Column::TakenIn { client, site } => links.push((*client, *site)),
                Column::Trip { base, stops } => {
                    links.extend(stops.iter().map(|&stop| (usize::from(stop), relaxed.bases[*base].site)));
                }
            }
        }
        links.sort_unstable();
        links.dedup();
        rows.extend(links.into_iter().map(|(client, site)| Row::Link { client, site }));

        let limits = |row: &Row| [row.least(relaxed), if matches!(row, Row::Served(_)) { 1.0 } else { f64::INFINITY }];
        let mut programme = Programme { columns: Vec::new(), rows: rows.iter().map(limits).collect(), ceiling };
        let index = Index::new(relaxed, &rows);
        let mut sums = Sums::new(rows.len());
        for column in &columns {
            // A route that enters a set twice is still one truck.
            let entry = |(row, value): (u32, f64)| {
                (row as usize, if matches!(rows[row as usize], Row::Capacity { .. }) { value.min(1.0) } else { value })
            };
            let mut entries: Vec<(usize, f64)> = sums.of(&index, column).map(entry).collect();
            if master.limits_of(column)[0] == 1.0 {
                entries.push((programme.rows.len(), 1.0));
                programme.rows.push([1.0; 2]);
            }
            programme.columns.push(ProgrammeColumn { cost: column.cost(relaxed), entries });
        }
        (programme, columns)
    }
}
