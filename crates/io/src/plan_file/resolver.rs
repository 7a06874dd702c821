//! From the ids in a plan file to the indices of a problem.

use std::collections::{BTreeSet, HashMap};

use agrinet_model::{
    Assignment, Decisions, DirectTrips, FacilityId, Harvest, MarketId, Network, Place, Plant, Problem, Route,
    SeasonDecisions, SiteId, SourceId, Truck, VehicleId,
};
use unicode_normalization::UnicodeNormalization;

use crate::document::Node;
use crate::error::{ErrorKind, Notes, quoted};
use crate::location::Locate;

/// Editors differ in how they store accents, and spreadsheets are read with them composed.
fn spellings(text: &str) -> [String; 3] {
    [text.to_owned(), text.nfc().collect(), text.nfd().collect()]
}

fn truck_number(route: &Node) -> Option<usize> {
    if let Node::Integer(number) = *route.get("truck") { usize::try_from(number).ok() } else { None }
}

/// Turns ids into indices. An unknown id is reported, and its item left out.
pub(super) struct Resolver<'a> {
    problem: &'a Problem,
    network: &'a Network,
    ids: HashMap<(&'static str, &'a str), Place>,
    file: &'a str,
    notes: &'a mut Notes,
    /// The highest number that a truck has so far.
    last_truck: usize,
    /// What comes before a list's name in a path, such as `seasons[1].`.
    prefix: String,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(problem: &'a Problem, file: &'a str, notes: &'a mut Notes) -> Self {
        let network = problem.network();
        let ids = network.places().map(|place| ((place.role(), network.id(place)), place)).collect();
        Self { problem, network, ids, file, notes, last_truck: 0, prefix: String::new() }
    }

    fn place(&mut self, role: &'static str, id: &Node, path: &str) -> Option<Place> {
        let spellings = spellings(id.text()?);
        let place = spellings.iter().find_map(|spelling| self.ids.get(&(role, spelling.as_str())).copied());
        if place.is_none() {
            self.notes.fault(self.file.location().at_key(path), format_args!("the problem has no {role} {id}"));
        }
        place
    }

    fn each<T>(
        &mut self,
        root: &Node,
        list: &str,
        mut read: impl FnMut(&mut Self, &Node, &str) -> Option<T>,
    ) -> Vec<T> {
        let path = format!("{}{list}", self.prefix);
        root.get(list)
            .items()
            .iter()
            .enumerate()
            .filter_map(|(index, item)| read(self, item, &format!("{path}[{index}]")))
            .collect()
    }

    fn pair(&mut self, item: &Node, path: &str) -> Option<(SourceId, SiteId)> {
        let (source, site) =
            (self.place("source", item.get("source"), path), self.place("site", item.get("site"), path));
        Some((SourceId::new(source?.index()), SiteId::new(site?.index())))
    }

    fn plant(&mut self, item: &Node, path: &str) -> Option<Plant> {
        let (site, market) =
            (self.place("site", item.get("site"), path), self.place("market", item.get("market"), path));
        let named = item.get("design");
        let design = self.network.sites()[site?.index()]
            .designs
            .iter()
            .position(|design| Some(design.id.as_str()) == named.text());
        if design.is_none() && *named != Node::Null {
            self.notes.fault(
                self.file.location().at_key(path),
                format_args!("site {} has no design {named}", item.get("site")),
            );
        }
        Some(Plant::new(SiteId::new(site?.index()), design, MarketId::new(market?.index())))
    }

    fn vehicle(&mut self, id: &Node, path: &str) -> Option<VehicleId> {
        let vehicles = self.problem.vehicles();
        let found = match id.text().map(spellings) {
            Some(spellings) => vehicles.iter().position(|vehicle| spellings.contains(&vehicle.id)),
            None if vehicles.is_empty() => return None,
            None => (vehicles.len() == 1).then_some(0),
        };
        if found.is_none() {
            let why = match id {
                Node::Null => "`vehicle` is missing, and the problem has several".to_owned(),
                id => format!("the problem has no vehicle {id}"),
            };
            self.notes.fault(self.file.location().at_key(path), why);
        }
        found.map(VehicleId::new)
    }

    fn route(&mut self, item: &Node, path: &str) -> Option<Route> {
        let (depot, stop) = self.problem.kind().route_roles();
        let stops: Vec<Option<Place>> = item.get("stops").items().iter().map(|id| self.place(stop, id, path)).collect();
        let mut route = Route::new(self.place(depot, item.get("depot"), path)?, stops.iter().copied().flatten());
        if let Some(vehicle) = self.vehicle(item.get("vehicle"), path) {
            let number = truck_number(item).unwrap_or_else(|| {
                self.last_truck = self.last_truck.saturating_add(1);
                self.last_truck
            });
            route.truck = Some(Truck::new(vehicle, number));
        }
        let amounts = item.get("amounts").items();
        if amounts.len() == stops.len() {
            let kept = amounts.iter().zip(&stops).filter(|(_, stop)| stop.is_some());
            route.amounts = kept.filter_map(|(amount, _)| amount.number()).collect();
        } else if !amounts.is_empty() {
            let why = format_args!("has {} `amounts` for {} `stops`", amounts.len(), stops.len());
            self.notes.fault(self.file.location().at_key(path), why);
        }
        Some(route)
    }

    pub(super) fn decisions(&mut self, root: &Node) -> Decisions {
        let mut decisions = Decisions::default();
        decisions.facility =
            self.place("facility", root.get("facility"), "facility").map(|place| FacilityId::new(place.index()));
        decisions.open =
            self.each(root, "open", |own, id, path| Some(SiteId::new(own.place("site", id, path)?.index())));
        let SeasonDecisions { assignments, routes, direct_trips, plants, skipped, .. } = self.lists(root, None);
        decisions.assignments = assignments;
        decisions.routes = routes;
        decisions.direct_trips = direct_trips;
        decisions.plants = plants;
        decisions.skipped = skipped;
        if *root.get("seasons") != Node::Null {
            decisions.seasons = self.seasons(root.get("seasons").items());
        }
        if *root.get("open") == Node::Null {
            let in_seasons = decisions.seasons.iter().flat_map(|season| &season.assignments);
            let used: BTreeSet<SiteId> = decisions.assignments.iter().chain(in_seasons).map(|sent| sent.site).collect();
            decisions.open = used.into_iter().collect();
        }
        decisions
    }

    /// In the problem's order, whatever the file's.
    fn seasons(&mut self, items: &[Node]) -> Vec<SeasonDecisions> {
        let seasons = self.problem.seasons();
        let mut parts: Vec<Option<SeasonDecisions>> = vec![None; seasons.len()];
        for (index, item) in items.iter().enumerate() {
            let id = item.get("id");
            let at = self.file.location().at_key(&format!("seasons[{index}]"));
            let mut spellings = spellings(id.text().unwrap_or_default()).into_iter();
            match spellings.find_map(|spelling| self.problem.find_season(&spelling)).map(|season| season.index()) {
                None => self.notes.fault(at, format_args!("the problem has no season {id}")),
                Some(season) if parts[season].is_some() => {
                    self.notes.fault(at, format_args!("season {id} is given twice"))
                }
                Some(season) => {
                    self.prefix = format!("seasons[{index}].");
                    parts[season] = Some(self.lists(item, Some(&seasons[season])));
                }
            }
        }
        for (season, _) in seasons.iter().zip(&parts).filter(|(_, part)| part.is_none()) {
            let why = format_args!("the problem's season {} is missing", quoted(season.id()));
            self.notes.fault_of(ErrorKind::Missing, self.file.location().at_key("seasons"), why);
        }
        parts.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// What a plan, or one season of it, decides beside the sites.
    fn lists(&mut self, part: &Node, season: Option<&Harvest>) -> SeasonDecisions {
        let mut lists = SeasonDecisions::default();
        lists.assignments = self.each(part, "assignments", |own, item, path| {
            let (source, site) = own.pair(item, path)?;
            let supply = season.map_or(own.network.supply(source), |season| season.supply(source));
            Some(Assignment::new(source, site, item.get("amount").number().unwrap_or(supply)))
        });
        self.last_truck = part.get("routes").items().iter().filter_map(truck_number).max().unwrap_or(0);
        lists.routes = self.each(part, "routes", Self::route);
        lists.skipped =
            self.each(part, "skipped", |own, id, path| Some(SourceId::new(own.place("source", id, path)?.index())));
        lists.direct_trips = self.each(part, "direct_trips", |own, item, path| {
            let (source, site) = own.pair(item, path)?;
            Some(DirectTrips::new(source, site, item.get("trips").number()? as usize))
        });
        lists.plants = self.each(part, "plants", Self::plant);
        lists
    }
}
