//! Turns travel matrices into tables, which is the form that files have.

use std::collections::BTreeSet;

use super::Network;
use crate::fault::{Faults, Owner};
use crate::pair_table::PairTable;
use crate::travel::Measure;
use crate::{Distance, Invalid, MAX_TABLE_CELLS, Place, Table, Time};

impl Network {
    /// Whether any of its distances come from a [`TravelMatrix`](crate::TravelMatrix).
    pub(crate) fn has_matrices(&self) -> bool {
        !self.travel.is_empty()
    }

    /// Whether the problem's serde form can be read again. Only travel matrices can prevent that.
    ///
    /// # Errors
    /// The tables that they become would be too large, or two places share an id.
    #[doc(hidden)]
    pub fn check_file_form(&self) -> Result<(), Invalid> {
        let mut faults = Faults::default();
        if self.has_matrices() {
            self.places_by_id("distance.tables", &mut faults);
        }
        let [rows, columns] = [0, 1].map(|axis| {
            let nodes = self.travel.blocks.iter().flat_map(|block| block.nodes()[axis].clone());
            nodes.collect::<BTreeSet<usize>>().len()
        });
        if rows * columns > MAX_TABLE_CELLS {
            let message = format_args!("{rows} × {columns} is beyond the limit of {MAX_TABLE_CELLS} cells");
            faults.add(Owner::Root, "distance.tables", message);
        }
        faults.finish()
    }

    /// Adds the matrices' distances and times to the tables.
    pub(crate) fn add_tables(&self, distance: &mut Distance, time: &mut Time) {
        distance.tables.extend(self.tabulate(Measure::Distance, &self.table));
        time.tables.extend(self.tabulate(Measure::Minutes, &self.time_table));
    }

    /// A table for each matrix. It repeats the values that override it, since no pair may have two.
    pub(crate) fn tabulate(&self, measure: Measure, overrides: &PairTable) -> Vec<Table> {
        // Places are in the order of their nodes. A site `at` a source has no position of its own, and so no row.
        let places: Vec<Place> = self.places().collect();
        let value = |from: usize, to: usize| {
            overrides.get(from, to).or_else(|| self.travel.get(measure, from, to)).filter(|value| value.is_finite())
        };
        let mut tables = Vec::new();
        for block in self.travel.blocks.iter().filter(|block| block.has(measure)) {
            let [rows, columns] = block.nodes();
            let values = rows.iter().map(|&from| columns.iter().map(|&to| value(from, to)).collect()).collect();
            let id = |&node: &usize| self.id(places[node]);
            tables.push(Table::new(rows.iter().map(id), columns.iter().map(id), values));
        }
        tables
    }
}
