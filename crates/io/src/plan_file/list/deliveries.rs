//! Who delivers where: the open sites, the assignments and the skipped sources of a list.

use std::collections::BTreeSet;

use agrinet_model::{Assignment, Figure, Network, ProblemView, SiteId, SourceId};

use super::Draft;
use super::entries::Entry;
use crate::error::{Notes, quoted, some_of};

/// An amount within this share of the supply is the supply, rounded.
const ROUNDED: f64 = 0.005;

impl<'a> Draft<'a> {
    /// The rows of each source, by its index.
    pub(super) fn entries_by_source(&self) -> Vec<Vec<&'a Entry>> {
        let mut by_source = vec![Vec::new(); self.problem.network().sources().len()];
        for entry in self.entries {
            if let Some(source) = entry.source {
                by_source[source.index()].push(entry);
            }
        }
        by_source
    }

    pub(super) fn deliveries(&mut self) {
        let network = self.problem.network();
        let mut unlisted = Vec::new();
        let mut restated = Vec::new();
        for (source, rows) in network.source_ids().zip(self.entries_by_source()) {
            let supply = network.supply(source);
            match rows[..] {
                [] if network.sources()[source.index()].skip_cost.is_some() => {
                    self.decisions.skipped.push(source);
                    unlisted.push(quoted(network.id(source)));
                }
                // The checker names it.
                [] => {}
                [Entry { site: None, .. }] => self.decisions.skipped.push(source),
                [&Entry { site: Some(site), amount, .. }] => {
                    self.decisions.assignments.push(Assignment::new(source, site, supply));
                    if let Some(amount) = amount.filter(|amount| (amount - supply).abs() > ROUNDED * supply) {
                        let id = quoted(network.id(source));
                        restated.push(format!("{id} {} in place of {}", Figure(supply), Figure(amount)));
                    }
                }
                _ => self.repeated(source, &rows),
            }
        }
        if !unlisted.is_empty() {
            let ids = some_of(unlisted.into_iter(), 8);
            self.notes.warn(self.file, format_args!("sources that it does not list are skipped: {ids}"));
        }
        if !restated.is_empty() {
            let ids = some_of(restated.into_iter(), 5);
            self.notes.warn(self.file, format_args!("where amounts differ, the problem's supply counts: {ids}"));
        }
        self.open_sites();
    }

    /// A source has several rows if it splits its supply, or with `vehicles` gets several visits.
    fn repeated(&mut self, source: SourceId, rows: &[&Entry]) {
        let network = self.problem.network();
        let id = quoted(network.id(source));
        let (may_split, visits) = match self.problem.view() {
            ProblemView::StorageNetwork(problem) => (problem.split(), 1),
            ProblemView::LocationRouting(problem) => (false, problem.pieces(source).len()),
            ProblemView::Clustering(_) | ProblemView::PlantSiting(_) => (false, 1),
        };
        if may_split {
            for row in rows {
                match row.site.zip(row.amount) {
                    Some((site, amount)) => self.decisions.assignments.push(Assignment::new(source, site, amount)),
                    None => {
                        self.notes.fault(&row.place, format_args!("{id} has several rows, so each needs an `amount`"))
                    }
                }
            }
        } else if let Some(other) = rows.iter().find(|row| row.site.is_none() || row.site != rows[0].site) {
            let first = if std::ptr::eq(*other, rows[0]) { rows[1] } else { rows[0] };
            self.notes.fault(&other.place, format_args!("{id} goes to one site, but is also in {}", first.place));
        } else if let Some(site) = rows[0].site.filter(|_| visits > 1 || !self.problem.vehicles().is_empty()) {
            self.decisions.assignments.push(Assignment::new(source, site, network.supply(source)));
        } else {
            let why = format_args!("{id} is already in {}; give each source one row", rows[0].place);
            self.notes.fault(&rows[1].place, why);
        }
    }

    fn open_sites(&mut self) {
        let open: BTreeSet<SiteId> = self.entries.iter().filter_map(|entry| entry.site).collect();
        self.decisions.open = open.into_iter().collect();
    }
}

pub(super) fn warn_of_idle_sites(network: &Network, entries: &[Entry], notes: &mut Notes) {
    let mut seen: BTreeSet<SiteId> = entries.iter().filter_map(|entry| entry.source.and(entry.site)).collect();
    for row in entries {
        if let Some(site) = row.site.filter(|&site| !network.sites()[site.index()].required && seen.insert(site)) {
            let id = quoted(network.id(site));
            notes.warn(&row.place, format_args!("no source goes to {id}, but this row keeps it open"));
        }
    }
}
