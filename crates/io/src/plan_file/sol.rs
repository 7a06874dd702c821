//! The `.sol` files of CVRPLIB and VRPLIB: a line `Route #k:` of node numbers for each truck, and then the cost.
//!
//! Nodes count from 0 in the order of the problem's file. Route k belongs to its k-th vehicle, and the number of a
//! depot among the stops ends one trip and starts the next.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{
    Assignment, Decisions, DirectTrips, Figure, Network, Place, Plan, Problem, Provenance, Route, SiteId, SourceId,
    Truck, VehicleId,
};

use super::StoredPlan;
use crate::Error;
use crate::error::{ErrorKind, quoted};
use crate::location::{Locate, Part};

/// Idle vehicles get empty lines, as other programs expect, up to this route number.
const MAX_PADDED: usize = 100_000;

fn starts_with_word(line: &str, word: &str) -> bool {
    line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

pub(super) fn is_sol(text: &str) -> bool {
    let is_own = |line: &str| starts_with_word(line, "route") || starts_with_word(line, "cost");
    !text.trim_start().starts_with('{') && text.lines().map(str::trim).any(is_own)
}

/// How a problem's places and trucks are numbered.
pub(crate) struct Numbering<'a> {
    problem: &'a LocationRouting,
    nodes: Vec<Place>,
}

/// The order of the file is that of the ids, where those count from 0 or 1. Otherwise the sites come first.
fn nodes(network: &Network) -> Vec<Place> {
    let mut nodes: Vec<Place> =
        network.site_ids().map(Place::from).chain(network.source_ids().map(Place::from)).collect();
    let number = |place: Place| network.id(place).parse::<usize>().ok();
    let numbers: BTreeSet<usize> = nodes.iter().filter_map(|&place| number(place)).collect();
    if numbers.len() == nodes.len() && numbers.last().is_some_and(|&last| last <= nodes.len()) {
        nodes.sort_by_key(|&place| number(place));
    }
    nodes
}

impl<'a> Numbering<'a> {
    /// Fails for a problem whose plans say more than such a file can.
    pub(crate) fn new(problem: &'a Problem, file: &str) -> Result<Self, Error> {
        let refuse =
            |why: &str| Err(Error::new(ErrorKind::Unsupported, file, format_args!("a .sol file {why}; use .json")));
        if !problem.seasons().is_empty() {
            return refuse("cannot hold `seasons`");
        }
        let Problem::LocationRouting(problem) = problem else { return refuse("holds only plans of location-routing") };
        let network = problem.network();
        let have_sites =
            !problem.vehicles().is_empty() && problem.vehicles().iter().all(|vehicle| vehicle.site.is_some());
        if network.sites().len() != 1 && !have_sites {
            return refuse("names no sites, so the problem must have just one, or each vehicle its own `site`");
        } else if network.site_ids().any(|site| network.host(site).is_some()) {
            return refuse("cannot say that a site is `at` a source");
        } else if network
            .source_ids()
            .map(|source| problem.pieces(source))
            .any(|pieces| pieces.first() != pieces.last())
        {
            return refuse("has no amounts, which a supply above a truckload needs");
        }
        Ok(Self { problem, nodes: nodes(network) })
    }

    /// The route numbers of each type, in turn. An unlimited type has one for each visit.
    fn blocks(&self) -> Vec<std::ops::Range<usize>> {
        let visits: usize = self.problem.network().source_ids().map(|source| self.problem.pieces(source).len()).sum();
        let mut end = 1usize;
        let block = |count: Option<usize>| {
            let start = end;
            end = start.saturating_add(count.unwrap_or(visits));
            start..end
        };
        self.problem.vehicles().iter().map(|vehicle| vehicle.count).map(block).collect()
    }

    /// Adds the trips of one line.
    fn add_routes(&self, truck: Option<Truck>, stops: &str, decisions: &mut Decisions) -> Result<(), String> {
        let own_site = truck.and_then(|truck| self.problem.vehicle_site(truck.vehicle));
        let depot = Place::from(own_site.unwrap_or(SiteId::new(0)));
        let mut places = Vec::new();
        for word in stops.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|word| !word.is_empty())
        {
            match word.parse::<usize>().ok().and_then(|number| self.nodes.get(number)) {
                Some(Place::Site(site)) if depot != Place::from(*site) => {
                    return Err(format!("node {word} is the depot of another vehicle"));
                }
                Some(&place) => places.push(place),
                None => {
                    return Err(format!("{} is no node; they count from 0 to {}", quoted(word), self.nodes.len() - 1));
                }
            }
        }
        for trip in places.split(|&place| place == depot).filter(|trip| !trip.is_empty()) {
            let mut route = Route::new(depot, trip.iter().copied());
            route.truck = truck;
            decisions.routes.push(route);
        }
        Ok(())
    }

    /// Works out from the routes what the file leaves unsaid.
    fn complete(&self, decisions: &mut Decisions) {
        let network = self.problem.network();
        let mut site_of = vec![None; network.sources().len()];
        for route in &decisions.routes {
            for stop in &route.stops {
                site_of[stop.index()] = Some(SiteId::new(route.depot.index()));
            }
        }
        for (source, site) in network.source_ids().zip(&site_of) {
            if let Some(site) = *site {
                decisions.assignments.push(Assignment::new(source, site, network.supply(source)));
            } else if network.sources()[source.index()].skip_cost.is_some() {
                decisions.skipped.push(source);
            }
        }
        let is_open = |site: &SiteId| network.sites()[site.index()].required || site_of.contains(&Some(*site));
        decisions.open = network.site_ids().filter(is_open).collect();

        // A fleet's full loads are listed apart.
        let mut direct: BTreeMap<SourceId, usize> = BTreeMap::new();
        decisions.routes.retain(|route| {
            let [Place::Source(source)] = route.stops[..] else { return true };
            let is_direct = direct.get(&source).copied().unwrap_or(0) < self.problem.pickup(source).full_loads;
            if is_direct {
                *direct.entry(source).or_default() += 1;
            }
            !is_direct
        });
        decisions
            .direct_trips
            .extend(direct.into_iter().map(|(source, trips)| DirectTrips::new(source, SiteId::new(0), trips)));
    }

    pub(super) fn read(&self, text: &str, file: &str) -> Result<StoredPlan, Error> {
        let blocks = self.blocks();
        let mut decisions = Decisions::default();
        let mut objective = None;
        let mut seen = BTreeSet::new();
        for (row, line) in (1..).zip(text.lines().map(str::trim)) {
            let fault = |why: String| Error::at(file.location().at(&Part::Line(row)), why);
            if starts_with_word(line, "cost") {
                let value = line["cost".len()..].trim_start_matches([':', ' ', '\t']);
                let cost = value.parse().ok().filter(|cost: &f64| cost.is_finite());
                objective = Some(cost.ok_or_else(|| fault(format!("the cost {} is not a number", quoted(value))))?);
                continue;
            } else if !starts_with_word(line, "route") {
                // Other lines are remarks, such as the time taken.
                if line.starts_with(char::is_numeric) {
                    return Err(fault(format!("{} belongs to no `Route #k:`", quoted(line))));
                }
                continue;
            }
            let parts = line["route".len()..].split_once(':');
            let numbered =
                parts.and_then(|(number, stops)| Some((number.replace('#', "").trim().parse().ok()?, stops)));
            let (number, stops): (usize, _) =
                numbered.ok_or_else(|| fault("a route starts as `Route #1:`".to_owned()))?;
            if !seen.insert(number) {
                return Err(fault(format!("route {number} is given twice")));
            }
            // With one type, the checker counts the trucks.
            let vehicle =
                if blocks.len() == 1 { Some(0) } else { blocks.iter().position(|block| block.contains(&number)) };
            if vehicle.is_none() && !blocks.is_empty() && !stops.trim().is_empty() {
                return Err(fault(format!(
                    "route {number} has no vehicle; routes count the problem's vehicles from 1"
                )));
            }
            let truck = vehicle.map(|vehicle| Truck::new(VehicleId::new(vehicle), number));
            self.add_routes(truck, stops, &mut decisions).map_err(fault)?;
        }
        self.complete(&mut decisions);
        Ok(StoredPlan {
            decisions,
            objective,
            bound: None,
            provenance: Provenance::default(),
            warnings: Vec::new(),
            gaps: Vec::new(),
            season_gaps: Vec::new(),
        })
    }

    pub(crate) fn write(&self, plan: &Plan) -> String {
        let decisions = plan.decisions();
        let mut lines: BTreeMap<usize, Vec<Place>> = BTreeMap::new();
        let mut blocks = self.blocks();
        for day in plan.report().days() {
            let trips = day.routes.iter().map(|&route| &decisions.routes[route]);
            let places = trips.flat_map(|route| std::iter::once(route.depot).chain(route.stops.iter().copied()));
            lines.extend(blocks[day.truck.vehicle.index()].next().map(|number| (number, places.skip(1).collect())));
        }
        if blocks.is_empty() {
            let full_loads =
                decisions.direct_trips.iter().flat_map(|direct| vec![vec![direct.source.into()]; direct.trips]);
            lines.extend((1..).zip(full_loads.chain(decisions.routes.iter().map(|route| route.stops.clone()))));
        }
        let last = lines.keys().next_back().copied().unwrap_or(0);
        for number in 1..last.min(MAX_PADDED) {
            lines.entry(number).or_default();
        }

        let number_of: HashMap<Place, usize> = self.nodes.iter().copied().zip(0..).collect();
        let mut text = String::new();
        for (number, places) in lines {
            let stops: String = places.iter().map(|place| format!(" {}", number_of[place])).collect();
            let _ = writeln!(text, "Route #{number}:{stops}");
        }
        text + &format!("Cost {}\n", Figure(plan.objective()))
    }
}
