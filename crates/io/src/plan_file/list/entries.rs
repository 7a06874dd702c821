//! From the rows of a plan to the indices of a problem.

use agrinet_model::{FacilityId, Kind, MarketId, Problem, SeasonId, SiteId, SourceId, VehicleId};

use super::names::Names;
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::location::Location;
use crate::sheet::{Field, PlanRow};

/// Only the first few unknown ids get a suggestion, since each takes a pass over all ids.
const MAX_SUGGESTIONS: usize = 20;

/// Who calls at a stop, and when.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Visit {
    pub(super) vehicle: Option<VehicleId>,
    pub(super) truck: Option<String>,
    pub(super) trip: Option<String>,
    pub(super) order: Option<f64>,
}

/// One row. Without a source it opens its site, and without a site it leaves its source out.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) place: Location,
    /// `None` if the row holds in every season.
    pub(super) season: Option<SeasonId>,
    pub(super) source: Option<SourceId>,
    pub(super) site: Option<SiteId>,
    pub(super) amount: Option<f64>,
    pub(super) visit: Visit,
    pub(super) facility: Option<FacilityId>,
    pub(super) design: Option<usize>,
    pub(super) market: Option<MarketId>,
}

pub(super) struct EntryReader<'a> {
    problem: &'a Problem,
    sources: Names<'a>,
    sites: Names<'a>,
    facilities: Names<'a>,
    markets: Names<'a>,
    vehicles: Names<'a>,
    seasons: Names<'a>,
    /// Ids that the problem lacks, which a start can do without.
    pub(super) unknown: Notes,
    pub(super) notes: Notes,
}

impl<'a> EntryReader<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let network = problem.network();
        Self {
            problem,
            sources: Names::new(network.source_ids().map(|source| network.id(source))),
            sites: Names::new(network.site_ids().map(|site| network.id(site))),
            facilities: Names::new(network.facility_ids().map(|facility| network.id(facility))),
            markets: Names::new(network.market_ids().map(|market| network.id(market))),
            vehicles: Names::new(problem.vehicles().iter().map(|vehicle| vehicle.id.as_str())),
            seasons: Names::new(problem.seasons().iter().map(|season| season.id())),
            unknown: Notes::default(),
            notes: Notes::default(),
        }
    }

    fn names(&self, role: Field) -> &Names<'a> {
        match role {
            Field::Source => &self.sources,
            Field::Depot => &self.facilities,
            Field::Market => &self.markets,
            Field::Season => &self.seasons,
            _ => &self.sites,
        }
    }

    pub(super) fn is_known(&self, role: Field, text: &str) -> bool {
        self.names(role).find(text).is_some()
    }

    /// The id in one column, from the list of `role`. `Err` once an unknown one has been noted.
    fn id(&mut self, row: &PlanRow, column: Field, role: Field) -> Result<Option<usize>, ()> {
        let names = self.names(role);
        if let Some(found) = row.raw(column).and_then(|text| names.find(&text)) {
            return Ok(Some(found));
        }
        let Some(text) = row.text(column) else { return Ok(None) };
        let nearest = if self.unknown.count_faults() < MAX_SUGGESTIONS { names.nearest(&text) } else { None };
        let advice = nearest.map_or(String::new(), |id| format!("; did you mean {}?", quoted(id)));
        self.unknown
            .fault(row.at(column), format_args!("the problem has no {} {}{advice}", role.name(), quoted(&text)));
        Err(())
    }

    fn noted<T: Default>(&mut self, row: &PlanRow, field: Field, read: Result<T, String>) -> T {
        read.map_err(|why| self.notes.fault(row.at(field), why)).unwrap_or_default()
    }

    /// `None` for a row that says nothing, or whose fault has been noted.
    pub(super) fn entry(&mut self, row: &PlanRow) -> Option<Entry> {
        let network = self.problem.network();
        let is_storage = self.problem.kind() == Kind::StorageNetwork;
        let site_column = if row.has(Field::Site) || is_storage { Field::Site } else { Field::Depot };
        let names = |column: Field, role: Field| row.raw(column).is_some_and(|text| self.is_known(role, &text));
        let (names_source, names_site) = (names(Field::Source, Field::Source), names(site_column, Field::Site));
        let is_blank = row.text(Field::Source).is_none() && row.text(site_column).is_none() && !names_site;
        if !names_source && (is_blank || (row.is_remark() && (!names_site || row.text(Field::Source).is_some()))) {
            self.notes.warn(&row.place, "names no source, and was left out");
            return None;
        }
        let source = self.id(row, Field::Source, Field::Source);
        let site = self.id(row, site_column, Field::Site);
        let season = self.id(row, Field::Season, Field::Season).ok()?.map(SeasonId::new);
        let (source, mut site) = (source.ok()?.map(SourceId::new), site.ok()?.map(SiteId::new));
        if let Some(source) = source.filter(|_| row.has(Field::Season) && season.is_none()) {
            let why = format_args!("{} has no season; write it out in every row", quoted(network.id(source)));
            self.notes.fault_of(ErrorKind::Missing, row.at(Field::Season), why);
            return None;
        }
        let visit = self.visit(row);
        if self.noted(row, Field::Skipped, row.is_skipped()) {
            if site.is_some() {
                self.notes.fault(row.at(Field::Skipped), "the source is skipped, yet has a site; empty one of the two");
            }
        } else if !row.has(site_column) && network.sites().len() == 1 {
            site = Some(SiteId::new(0));
        } else if let (Some(source), None) = (source, site) {
            if network.sources()[source.index()].skip_cost.is_none() || visit != Visit::default() {
                let why = format_args!("{} has no site; write it out in every row", quoted(network.id(source)));
                self.notes.fault_of(ErrorKind::Missing, row.at(site_column), why);
                return None;
            }
            self.notes.warn(&row.place, format_args!("{} has no site, so it is skipped", quoted(network.id(source))));
        }
        let mut entry = Entry {
            place: row.place.clone(),
            season,
            source,
            site,
            amount: self.noted(row, Field::Amount, row.amount()),
            visit,
            facility: None,
            design: None,
            market: None,
        };
        if is_storage {
            entry.facility = self.id(row, Field::Depot, Field::Depot).ok().flatten().map(FacilityId::new);
        } else if let Some(site) = site.filter(|_| self.problem.kind() == Kind::PlantSiting) {
            entry.market = self.id(row, Field::Market, Field::Market).ok().flatten().map(MarketId::new);
            entry.design = self.design(row, site);
        }
        Some(entry)
    }

    fn design(&mut self, row: &PlanRow, site: SiteId) -> Option<usize> {
        let site = &self.problem.network().sites()[site.index()];
        let design = Names::new(site.designs.iter().map(|design| design.id.as_str())).find(&row.raw(Field::Design)?);
        if let (None, Some(text)) = (design, row.text(Field::Design)) {
            let why = format_args!("site {} has no design {}", quoted(&site.id), quoted(&text));
            self.unknown.fault(row.at(Field::Design), why);
        }
        design
    }

    fn visit(&mut self, row: &PlanRow) -> Visit {
        let mut visit = Visit {
            vehicle: None,
            truck: self.noted(row, Field::Truck, row.label(Field::Truck)),
            trip: self.noted(row, Field::Trip, row.label(Field::Trip)),
            order: self.noted(row, Field::Order, row.order()),
        };
        let vehicles = self.problem.vehicles();
        if let Some(vehicle) = row.raw(Field::Vehicle).and_then(|text| self.vehicles.find(&text)) {
            visit.vehicle = Some(VehicleId::new(vehicle));
            return visit;
        }
        // Under `vehicle` may stand the truck's own name.
        let column = if row.text(Field::Vehicle).is_some() { Field::Vehicle } else { Field::Truck };
        if let Some(name) = self.noted(row, Field::Vehicle, row.label(Field::Vehicle)) {
            visit.truck = Some(name + &visit.truck.unwrap_or_default());
        }
        if vehicles.is_empty() || visit == Visit::default() {
            return visit;
        }
        if let Some((vehicle, number)) = row.text(column).and_then(|name| self.typed_truck(&name)) {
            visit.vehicle = Some(vehicle);
            if column == Field::Truck || row.text(Field::Truck).is_none() {
                visit.truck = number;
            }
        } else if vehicles.len() == 1 {
            visit.vehicle = Some(VehicleId::new(0));
        } else {
            let types = some_of(vehicles.iter().map(|vehicle| quoted(&vehicle.id)), 8);
            let why = format_args!(
                "the type of truck is not clear; add a column `vehicle` with one of {types}, or call the truck such as {}",
                quoted(&format!("{} 1", vehicles[0].id))
            );
            self.unknown.fault(row.at(column), why);
            return Visit::default();
        }
        visit
    }

    /// The type and any number in a name such as `tanker`, `tanker 2` or `Tanker-2`.
    fn typed_truck(&self, name: &str) -> Option<(VehicleId, Option<String>)> {
        if let Some(vehicle) = self.vehicles.find(name) {
            return Some((VehicleId::new(vehicle), None));
        }
        let (stem, number) = name.split_at(name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
        let vehicle = self.vehicles.find(stem.trim_end_matches([' ', '-', '_', '#']))?;
        Some((VehicleId::new(vehicle), Some(number.parse::<usize>().ok()?.to_string())))
    }
}
