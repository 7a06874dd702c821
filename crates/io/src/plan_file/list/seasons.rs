//! A list for a problem with seasons, read as one list for each of them.

use std::collections::BTreeMap;

use agrinet_model::{Decisions, Harvest, Problem, SiteId};

use super::entries::{Entry, Visit};
use super::{Draft, agreed};
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::plan_file::Gap;

/// The decisions, and what each season leaves open.
pub(super) fn decide(
    problem: &Problem,
    file: &str,
    entries: &[Entry],
    is_start: bool,
    notes: &mut Notes,
) -> Result<(Decisions, Vec<Vec<Gap>>), Error> {
    let is_for_all = entries.iter().all(|entry| entry.season.is_none());
    if is_for_all {
        notes.warn(file, "has no column `season`, so its rows hold in every season, each with that season's supply");
    }
    let sites = share_choices(problem, entries, notes);
    notes.finish()?;

    let mut decisions = Decisions::default();
    let mut gaps = Vec::new();
    for season in problem.seasons() {
        let label = if is_for_all { file.to_owned() } else { format!("{file}, season {}", quoted(season.id())) };
        let mut own = own_entries(problem, season, entries, &label, notes);
        if own.iter().all(|entry| entry.source.is_none()) && !season.problem().network().sources().is_empty() {
            let why = format_args!("names no source that supplies in season {}", quoted(season.id()));
            // A list for all seasons may well leave out the few sources of one.
            if is_start || is_for_all { notes.warn(file, why) } else { notes.fault_of(ErrorKind::Missing, file, why) }
        }
        // A site that any season uses is open in all. Its own rows come first, since they say more.
        own.extend(sites.values().cloned());
        let (part, own_gaps) = Draft::decide(season.problem(), &label, &own, notes)?;
        decisions.open.clone_from(&part.open);
        decisions.facility = part.facility;
        decisions.seasons.push(season.whole_decisions(part));
        gaps.push(own_gaps);
    }
    Ok((decisions, gaps))
}

/// For each site, a row that opens it with what all seasons share: the facility, and its design.
fn share_choices(problem: &Problem, entries: &[Entry], notes: &mut Notes) -> BTreeMap<SiteId, Entry> {
    let facility = agreed(entries, "the facility", |entry| entry.facility, notes);
    let mut by_site: BTreeMap<SiteId, Vec<&Entry>> = BTreeMap::new();
    for entry in entries {
        if let Some(site) = entry.site {
            by_site.entry(site).or_default().push(entry);
        }
    }
    let opening = |(site, rows): (SiteId, Vec<&Entry>)| {
        let what = format_args!("all seasons share a plant, but the design at {}", quoted(problem.network().id(site)));
        let design = agreed(rows.iter().copied(), what, |entry| entry.design, notes);
        let place = rows[0].place.clone();
        let visit = Visit::default();
        (
            site,
            Entry {
                place,
                season: None,
                source: None,
                site: Some(site),
                amount: None,
                visit,
                facility,
                design,
                market: None,
            },
        )
    };
    by_site.into_iter().map(opening).collect()
}

/// The rows that hold in a season, in the indices of its own problem.
fn own_entries(problem: &Problem, season: &Harvest, entries: &[Entry], label: &str, notes: &mut Notes) -> Vec<Entry> {
    let network = problem.network();
    let rows = entries.iter().filter(|entry| entry.season.is_none_or(|own| own == season.season()));
    let mut listed = vec![0.0; network.sources().len()];
    for row in rows.clone() {
        if let Some((source, amount)) = row.source.zip(row.amount) {
            listed[source.index()] += amount;
        }
    }
    let mut own = Vec::new();
    let mut absent = Vec::new();
    for row in rows {
        let mut entry = row.clone();
        if let Some(source) = row.source {
            entry.source = season.own_source(source);
            if entry.source.is_none() {
                absent.extend(row.season.map(|_| quoted(network.id(source))));
                continue;
            } else if row.season.is_none() {
                // The amounts of such a list can only be the shares of a split. Visits follow from the supply.
                let total = Some(listed[source.index()]).filter(|&total| total > 0.0 && problem.vehicles().is_empty());
                entry.amount = row.amount.zip(total).map(|(amount, total)| season.supply(source) * amount / total);
            }
        }
        own.push(entry);
    }
    if !absent.is_empty() {
        notes.warn(
            label,
            format_args!("these supply nothing, so their rows are left out: {}", some_of(absent.into_iter(), 8)),
        );
    }
    own
}
