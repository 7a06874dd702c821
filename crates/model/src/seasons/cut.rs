//! Takes the sources that are absent in a season out of a problem's data.

use std::collections::{HashMap, HashSet};

use crate::{Network, Site, Source, Table};

/// A builder's own tables that may name sources.
pub(crate) trait CutTables {
    fn cut_tables(&mut self, _: &Cut<'_>) {}
}

/// What is left of a network when only some sources supply. A site at an absent source inherits its place.
pub(crate) struct Cut<'a> {
    network: &'a Network,
    /// By source; 0 for one that is absent.
    supplies: &'a [f64],
    /// For each id that names the place of an absent source: the sites that are there.
    heirs: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Cut<'a> {
    pub(super) fn new(network: &'a Network, supplies: &'a [f64]) -> Self {
        let absent = network.source_ids().filter(|source| supplies[source.index()] == 0.0);
        let heirs = absent.map(|source| (network.id(source), Vec::new())).collect();
        let mut cut = Self { network, supplies, heirs };
        let orphans = || network.site_ids().filter_map(|site| Some((site, network.host(site)?)));
        let orphans = || orphans().filter(|(_, host)| supplies[host.index()] == 0.0);
        for (site, host) in orphans() {
            cut.heirs.entry(network.id(host)).or_default().push(network.id(site));
        }
        for (site, host) in orphans() {
            let sites = cut.heirs[network.id(host)].clone();
            cut.heirs.entry(network.id(site)).or_insert(sites);
        }
        cut
    }

    pub(crate) fn sources(&self) -> Vec<Source> {
        let present = self.network.sources().iter().zip(self.supplies).filter(|&(_, &supply)| supply > 0.0);
        present.map(|(source, &supply)| source.clone().with_supply(supply)).collect()
    }

    pub(crate) fn sites(&self) -> Vec<Site> {
        let mut sites = self.network.sites().to_vec();
        for (id, site) in self.network.site_ids().zip(&mut sites) {
            if self.network.host(id).is_some_and(|host| self.supplies[host.index()] == 0.0) {
                site.at = None;
                if let Some(position) = self.network.position(id) {
                    *site = std::mem::take(site).with_position(position);
                }
            }
        }
        sites
    }

    /// Cuts tables of distances or times. Sites that shared a source stay at 0 from one another.
    pub(crate) fn lengths(&self, tables: &mut Vec<Table>) {
        if tables.is_empty() {
            return;
        }
        self.tables(tables, Some(0.0));
        for source in self.network.sources() {
            if let Some(sites) = self.heirs.get(source.id.as_str()).filter(|sites| sites.len() > 1) {
                let zeros = vec![vec![Some(0.0); sites.len()]; sites.len()];
                tables.push(Table::new(sites.iter().copied(), sites.iter().copied(), zeros));
            }
        }
    }

    /// `within` is the value between sites that shared a source.
    pub(crate) fn tables<T: Clone>(&self, tables: &mut [Table<T>], within: Option<T>) {
        if self.heirs.is_empty() {
            return;
        }
        for table in tables {
            let rows = self.axis(&table.from);
            let columns = self.axis(&table.to);
            let cell = |row: &Label, column: &Label| match row.place.is_some() && row.place == column.place {
                true => within.clone(),
                false => table.values[row.index][column.index].clone(),
            };
            let values = rows.iter().map(|row| columns.iter().map(|column| cell(row, column)).collect()).collect();
            *table =
                Table::new(rows.into_iter().map(|row| row.id), columns.into_iter().map(|column| column.id), values);
        }
    }

    fn axis(&self, ids: &[String]) -> Vec<Label<'a>> {
        let mut seen = HashSet::new();
        let mut labels = Vec::new();
        for (index, id) in ids.iter().enumerate() {
            let Some(sites) = self.heirs.get(id.as_str()) else {
                labels.push(Label { id: id.clone(), index, place: None });
                continue;
            };
            for &site in sites.iter().filter(|&&site| seen.insert(site)) {
                labels.push(Label { id: site.to_owned(), index, place: Some(sites[0]) });
            }
        }
        labels
    }
}

/// A row or a column of a cut table.
struct Label<'a> {
    id: String,
    /// Where its values are in the whole table.
    index: usize,
    /// For a site at an absent source: the first site there.
    place: Option<&'a str>,
}
