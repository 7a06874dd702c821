//! Whether decisions belong to the problem at all. The other checks index freely once this one has passed.

use super::{Audit, Report, Rule};
use crate::clustering::Transport;
use crate::{Decisions, Place, Problem, Route, SeasonDecisions};

impl Audit<'_> {
    pub(super) fn shape(&mut self, problem: &Problem) -> bool {
        let seasons = problem.seasons();
        let Decisions { open: _, facility: _, assignments, routes, direct_trips, plants, skipped, seasons: parts } =
            self.decisions;
        if seasons.is_empty() && !parts.is_empty() {
            self.broken(Rule::Shape, "a plan for this problem has no `seasons`".to_owned());
        } else if seasons.len() != parts.len() {
            let message = format!("the problem has {} `seasons`, but the plan has {}", seasons.len(), parts.len());
            self.broken(Rule::Shape, message);
        }
        for (key, count) in [
            ("assignments", assignments.len()),
            ("routes", routes.len()),
            ("direct_trips", direct_trips.len()),
            ("plants", plants.len()),
            ("skipped", skipped.len()),
        ] {
            if count > 0 && !seasons.is_empty() {
                self.broken(Rule::Shape, format!("the problem has `seasons`, so `{key}` belongs in each of them"));
            }
        }
        for (season, part) in seasons.iter().zip(parts) {
            let SeasonDecisions { assignments, routes, direct_trips, plants, skipped } = part.clone();
            let decisions = &Decisions { assignments, routes, direct_trips, plants, skipped, ..Decisions::default() };
            let mut audit = Audit { network: self.network, decisions, is_season: true, report: Report::default() };
            audit.lists(problem);
            self.adopt(season, &audit.report);
        }
        self.lists(problem);
        self.report.is_feasible()
    }

    fn lists(&mut self, problem: &Problem) {
        let (network, decisions, kind) = (self.network, self.decisions, problem.kind());
        let places = (decisions.open.iter().map(|&site| Place::from(site)))
            .chain(decisions.skipped.iter().map(|&source| source.into()))
            .chain(decisions.facility.map(Place::from))
            .chain(decisions.assignments.iter().flat_map(|sent| [sent.source.into(), sent.site.into()]))
            .chain(decisions.direct_trips.iter().flat_map(|direct| [direct.source.into(), direct.site.into()]))
            .chain(decisions.plants.iter().flat_map(|plant| [plant.site.into(), plant.market.into()]))
            .chain(decisions.routes.iter().flat_map(|route| route.stops.iter().copied().chain([route.depot])));
        for place in places.filter(|&place| !network.contains(place)) {
            self.broken(Rule::Shape, format!("the problem has no {} number {}", place.role(), place.index()));
        }

        let lists: &[&str] = match problem {
            Problem::Clustering(problem) => match problem.transport() {
                Transport::Tour => &["routes"],
                Transport::Star => &["skipped"],
            },
            Problem::LocationRouting(problem) if problem.vehicles().is_empty() => &["routes", "direct_trips"],
            Problem::LocationRouting(_) => &["routes", "skipped"],
            Problem::StorageNetwork(_) => &["routes"],
            Problem::PlantSiting(_) => &["plants"],
        };
        for (key, is_used) in [
            ("routes", !decisions.routes.is_empty()),
            ("direct_trips", !decisions.direct_trips.is_empty()),
            ("plants", !decisions.plants.is_empty()),
            ("skipped", !decisions.skipped.is_empty()),
        ] {
            if is_used && !lists.contains(&key) {
                self.broken(Rule::Shape, format!("a plan for this problem has no `{key}`"));
            }
        }

        let (depot, stop) = kind.route_roles();
        for (route, number) in decisions.routes.iter().zip(1..) {
            if route.depot.role() != depot || route.stops.iter().any(|place| place.role() != stop) {
                self.broken(Rule::Shape, format!("route {number} must start at a {depot} and call only at {stop}s"));
            }
            if let Some(fault) = truck_fault(route, problem.vehicles().len()) {
                self.broken(Rule::Shape, format!("route {number} {fault}"));
            }
        }
        for plant in decisions.plants.iter().filter(|plant| network.contains(plant.site)) {
            if let Some(design) =
                plant.design.filter(|&design| design >= network.sites()[plant.site.index()].designs.len())
            {
                self.broken(Rule::Shape, format!("{} has no design number {design}", network.describe(plant.site)));
            }
        }
    }
}

/// What is wrong with a route's truck and amounts, in a problem with so many types of truck.
fn truck_fault(route: &Route, types: usize) -> Option<String> {
    if types == 0 {
        let has_either = route.truck.is_some() || !route.amounts.is_empty();
        return has_either.then(|| "has a truck or amounts, but the problem has no `vehicles`".to_owned());
    }
    let Some(truck) = route.truck else { return Some("has no vehicle and truck".to_owned()) };
    if truck.vehicle.index() >= types {
        Some(format!("has vehicle number {}, which the problem lacks", truck.vehicle.index()))
    } else if !route.amounts.is_empty() && route.amounts.len() != route.stops.len() {
        Some(format!("has {} amounts for {} stops", route.amounts.len(), route.stops.len()))
    } else {
        let unusable = route.amounts.iter().find(|amount| !(0.0..f64::INFINITY).contains(*amount));
        unusable.map(|amount| format!("cannot collect an amount of {amount}"))
    }
}
