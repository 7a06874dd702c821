//! A plan from a spreadsheet: one that we wrote, or a plain list of who delivers where.

mod deliveries;
mod entries;
mod names;
mod seasons;
mod stops;
mod trips;

use std::collections::BTreeSet;
use std::path::Path;

use agrinet_model::{Decisions, FacilityId, Kind, MarketId, Plant, Problem, Provenance};

use super::{Gap, StoredPlan};
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::sheet::{self, Field, PlanRow};
use entries::{Entry, EntryReader};

/// A plan in the making.
struct Draft<'a> {
    problem: &'a Problem,
    file: &'a str,
    entries: &'a [Entry],
    decisions: Decisions,
    gaps: Vec<Gap>,
    notes: Notes,
}

pub(super) fn read(path: &Path, bytes: &[u8], problem: &Problem, is_start: bool) -> Result<StoredPlan, Error> {
    let file = &path.display().to_string();
    let mut reader = EntryReader::new(problem);
    let mut notes = Notes::default();
    let list = sheet::read_plan_rows(
        path,
        bytes,
        !problem.seasons().is_empty(),
        &|field, text| reader.is_known(field, text),
        &mut notes,
    )?;
    require_one_plan(&list.rows, file)?;
    let names_sites = |row: &PlanRow| row.has(Field::Site) || (row.has(Field::Depot) && !is_storage(problem));
    if list.rows.first().is_some_and(|row| !names_sites(row)) && problem.network().sites().len() != 1 {
        let headings = some_of(list.headings.into_iter(), 40);
        let sites = some_of(problem.network().sites().iter().map(|site| quoted(&site.id)), 5);
        let why = format_args!(
            "has no column for `site` among {headings}; rename the one that says where each source delivers to \
             `site`, and fill it with the problem's ids: {sites}"
        );
        return Err(Error::new(ErrorKind::Missing, file, why));
    }
    reader.notes = notes;
    let entries: Vec<Entry> = list.rows.iter().filter_map(|row| reader.entry(row)).collect();
    let EntryReader { mut unknown, mut notes, .. } = reader;
    let has_sources = entries.iter().any(|entry| entry.source.is_some());
    match unknown.finish() {
        Err(unknown) if is_start && has_sources => {
            notes.warnings.push(format!("the start is used without these:\n{unknown}"))
        }
        Err(unknown) => notes.add(unknown),
        Ok(()) if !has_sources && !notes.has_faults() && !problem.network().sources().is_empty() => {
            notes.fault_of(ErrorKind::Missing, file, "names no source below its headings")
        }
        Ok(()) => {}
    }
    notes.finish()?;

    deliveries::warn_of_idle_sites(problem.network(), &entries, &mut notes);
    let (decisions, gaps, season_gaps) = if problem.seasons().is_empty() {
        let (decisions, gaps) = Draft::decide(problem, file, &entries, &mut notes)?;
        (decisions, gaps, Vec::new())
    } else {
        let (decisions, season_gaps) = seasons::decide(problem, file, &entries, is_start, &mut notes)?;
        (decisions, Vec::new(), season_gaps)
    };
    // One of them may be the order or the truck, under a heading that we do not know.
    if season_gaps.iter().chain([&gaps]).any(|gaps| !gaps.is_empty()) && !list.unread.is_empty() {
        notes.warn(file, format_args!("these columns are not read: {}", some_of(list.unread.into_iter(), 12)));
    }
    let provenance = Provenance::default();
    Ok(StoredPlan { decisions, objective: None, bound: None, provenance, warnings: notes.warnings, gaps, season_gaps })
}

fn is_storage(problem: &Problem) -> bool {
    problem.kind() == Kind::StorageNetwork
}

fn require_one_plan(rows: &[PlanRow], file: &str) -> Result<(), Error> {
    let plans: BTreeSet<String> = rows.iter().filter_map(|row| row.text(Field::Plan)).collect();
    match plans.len() {
        0 | 1 => Ok(()),
        count => Err(Error::at(file, format_args!("holds {count} plans in its column `plan`; keep the rows of one"))),
    }
}

/// The one value that some rows give, with a fault for the first row that gives another.
fn agreed<'e, T: PartialEq>(
    entries: impl IntoIterator<Item = &'e Entry>,
    what: impl std::fmt::Display,
    value: impl Fn(&Entry) -> Option<T>,
    notes: &mut Notes,
) -> Option<T> {
    let mut given = entries.into_iter().filter_map(|entry| Some((entry, value(entry)?)));
    let (first, value) = given.next()?;
    if let Some((other, _)) = given.find(|other| other.1 != value) {
        notes.fault(&other.place, format_args!("{what} differs from that in {}", first.place));
    }
    Some(value)
}

impl<'a> Draft<'a> {
    /// The decisions of a problem without seasons, and what they leave open.
    fn decide(
        problem: &'a Problem,
        file: &'a str,
        entries: &'a [Entry],
        notes: &mut Notes,
    ) -> Result<(Decisions, Vec<Gap>), Error> {
        let mut draft = Draft {
            problem,
            file,
            entries,
            decisions: Decisions::default(),
            gaps: Vec::new(),
            notes: std::mem::take(notes),
        };
        draft.deliveries();
        draft.notes.finish()?;
        draft.facility();
        draft.plants();
        draft.routes();
        *notes = draft.notes;
        notes.finish().map(|()| (draft.decisions, draft.gaps))
    }

    /// The rows of each site, by its index.
    fn entries_by_site(&self) -> Vec<Vec<&'a Entry>> {
        let mut by_site = vec![Vec::new(); self.problem.network().sites().len()];
        for entry in self.entries {
            if let Some(site) = entry.site {
                by_site[site.index()].push(entry);
            }
        }
        by_site
    }

    fn facility(&mut self) {
        let count = self.problem.network().facilities().len();
        self.decisions.facility = agreed(self.entries, "the facility", |entry| entry.facility, &mut self.notes);
        if self.decisions.facility.is_none() && count > 0 {
            self.decisions.facility = Some(FacilityId::new(0));
            self.gaps.extend((count > 1).then_some(Gap::Facility));
        }
    }

    fn plants(&mut self) {
        let network = self.problem.network();
        if network.markets().is_empty() {
            return;
        }
        let by_site = self.entries_by_site();
        for (index, &site) in self.decisions.open.iter().enumerate() {
            let rows = || by_site[site.index()].iter().copied();
            let id = quoted(network.id(site));
            let design = agreed(rows(), format_args!("the design at {id}"), |entry| entry.design, &mut self.notes);
            let market = agreed(rows(), format_args!("the market of {id}"), |entry| entry.market, &mut self.notes);
            let designs = network.sites()[site.index()].designs.len();
            self.gaps.extend((design.is_none() && designs > 1).then_some(Gap::Design(index)));
            self.gaps.extend((market.is_none() && network.markets().len() > 1).then_some(Gap::Market(index)));
            let design = design.or((designs > 0).then_some(0));
            self.decisions.plants.push(Plant::new(site, design, market.unwrap_or(MarketId::new(0))));
        }
    }
}
