//! The planner's sheets of sources and of open sites. Together they hold the whole plan, and are read back.

use std::collections::HashMap;

use agrinet_model::{ClockTime, Network, Place, Plan, Problem, SiteId, SourceId};

use super::{Headings, Table, position_cells, rounded};
use crate::document::Node;
use crate::output::{Drive, collects_at_sources, drives, site_capacity};

/// Each cell with its heading. Columns that stay empty are left out later.
pub(super) type Cells = Vec<(String, Node)>;

const OPENING_COST: &str = "Opening cost";

/// A route, and a position among its stops.
type Visit<'a> = (&'a Drive<'a>, usize);

pub(super) fn cell(heading: &str, value: impl Into<Node>) -> (String, Node) {
    (heading.to_owned(), value.into())
}

pub(super) fn clock(heading: &str, minutes: Option<f64>) -> (String, Node) {
    cell(heading, minutes.map(|minutes| ClockTime(minutes).to_string()))
}

/// Six decimals of a degree are a tenth of a metre.
pub(super) fn position(network: &Network, place: Place) -> impl Iterator<Item = (String, Node)> {
    let cells = position_cells(network, Some(place)).into_iter().zip(["Latitude", "Longitude", "X", "Y"]);
    cells.map(|((_, value), heading)| cell(heading, value.number().map(|value| (value * 1e6).round() / 1e6)))
}

/// How full something is, in whole per cent.
pub(super) fn fullness(load: f64, capacity: Option<f64>) -> (String, Node) {
    cell("Full (%)", capacity.filter(|&capacity| capacity > 0.0).map(|capacity| (100.0 * load / capacity).round()))
}

fn visits<'a>(drives: &'a [Drive<'a>]) -> HashMap<Place, Vec<Visit<'a>>> {
    let mut visits: HashMap<Place, Vec<Visit<'a>>> = HashMap::new();
    for drive in drives {
        for (position, &stop) in drive.route.stops.iter().enumerate() {
            visits.entry(stop).or_default().push((drive, position));
        }
    }
    visits
}

fn trip_and_stop(visit: Option<Visit<'_>>) -> [(String, Node); 2] {
    [cell("Trip", visit.map(|visit| visit.0.number)), cell("Stop", visit.map(|visit| visit.1 + 1))]
}

/// A row for each source, in the order of the problem. One that splits its supply, or gets several visits, has several.
pub(super) fn sources(problem: &Problem, plan: &Plan) -> Vec<Cells> {
    let network = problem.network();
    let decisions = plan.decisions();
    let headings = Headings::of(problem);
    let drives: Vec<Drive<'_>> = drives(problem, plan).collect();
    let visits = visits(&drives);
    let full_loads: HashMap<SourceId, usize> =
        decisions.direct_trips.iter().map(|direct| (direct.source, direct.trips)).collect();

    let mut parts: Vec<Vec<(SiteId, f64, Option<Visit<'_>>)>> = vec![Vec::new(); network.sources().len()];
    for sent in &decisions.assignments {
        let part = |&visit: &Visit<'_>| visit.0.duty.as_ref().map_or(sent.amount, |duty| duty.trip.amounts[visit.1]);
        match visits.get(&sent.source.into()) {
            Some(own) => parts[sent.source.index()].extend(own.iter().map(|own| (sent.site, part(own), Some(*own)))),
            None => parts[sent.source.index()].push((sent.site, sent.amount, None)),
        }
    }
    let mut rows = Vec::new();
    for (source, parts) in network.source_ids().zip(parts) {
        for index in 0..parts.len().max(1) {
            let part = parts.get(index);
            let site = part.map(|part| part.0);
            let visit = part.and_then(|part| part.2);
            let duty = visit.and_then(|visit| visit.0.duty.as_ref());
            let call = visit.and_then(|(drive, position)| Some(drive.times()?.stops[position]));
            let mut amount = headings.amount("Amount", part.map(|part| part.1));
            if let Some(part) = part.filter(|part| parts.len() > 1 && amount.1.number() != Some(part.1)) {
                // The parts are read back, and must add up.
                amount.1 = format!("{:.12e}", part.1).parse().unwrap_or(part.1).into();
            }
            let way = site.filter(|_| !collects_at_sources(problem)).and_then(|site| network.distance(source, site));
            let mut row =
                vec![cell("Source", network.id(source)), cell("Site", site.map(|site| network.id(site))), amount];
            row.extend([
                cell("Vehicle", duty.map(|duty| duty.vehicle.id.as_str())),
                cell("Truck", duty.map(|duty| duty.truck)),
            ]);
            row.extend(trip_and_stop(visit));
            row.extend([
                cell("Full loads", full_loads.get(&source).copied()),
                clock("Arrival", call.map(|call| call.arrival)),
                clock("Loading", call.map(|call| call.start)),
                headings.distance("Distance to site", way),
                cell("Skipped", part.is_none().then_some("yes")),
                headings.amount("Uncollected", part.is_none().then(|| network.supply(source))),
            ]);
            row.extend(position(network, source.into()));
            rows.push(row);
        }
    }
    rows
}

pub(super) fn sites(problem: &Problem, plan: &Plan) -> Vec<Cells> {
    let network = problem.network();
    let decisions = plan.decisions();
    let headings = Headings::of(problem);
    let drives: Vec<Drive<'_>> = drives(problem, plan).collect();
    let visits = visits(&drives);
    let mut members = vec![0usize; network.sites().len()];
    decisions.assignments.iter().for_each(|sent| members[sent.site.index()] += 1);

    let row = |&site: &SiteId| {
        let record = &network.sites()[site.index()];
        let load = plan.report().site_loads()[site.index()];
        let capacity = site_capacity(problem, plan.into(), site);
        let plant = decisions.plants.iter().zip(plan.report().plants()).find(|plant| plant.0.site == site);
        let design = plant.and_then(|plant| plant.0.design).map(|design| &record.designs[design]);
        let mut row = vec![
            cell("Site", record.id.as_str()),
            cell("Sources", members[site.index()]),
            headings.amount("Intake", load),
            headings.amount("Capacity", capacity),
            fullness(load, capacity),
            headings.money(OPENING_COST, design.map_or(record.opening_cost, |design| design.opening_cost)),
            cell("Facility", decisions.facility.map(|facility| network.id(facility))),
        ];
        row.extend(trip_and_stop(visits.get(&site.into()).map(|own| own[0])));
        row.extend([
            cell("Design", design.map(|design| design.id.as_str())),
            cell("Market", plant.map(|plant| network.id(plant.0.market))),
            cell("Output", plant.map(|plant| rounded(plant.1.output))),
        ]);
        row.extend(position(network, site.into()));
        row
    };
    decisions.open.iter().map(row).collect()
}

/// Leaves the opening costs in the rows of the first season alone, so that their column adds up to what is paid.
pub(super) fn charge_once(sites: &mut Table, open: usize) {
    if let Some(column) = sites.headings.iter().position(|heading| heading.starts_with(OPENING_COST)) {
        sites.rows.iter_mut().skip(open).for_each(|row| row[column] = Node::Null);
    }
}
