//! CVRPLIB files as location-routing with depots that must be open.

use std::collections::{HashMap, HashSet};

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Distance, Figure, Fleet, Limits, Position, Problem, Site, Source, Table};

use super::header::Header;
use super::metric::{Metric, Shape, Weights};
use super::tsplib::{Nodes, ROUTING_TYPES, Sections};
use super::{Reading, vrplib};
use crate::Error;
use crate::error::{ErrorKind, quoted};

/// Other metrics than the straight line become a table, of at most this many nodes.
const MAX_TABULATED: usize = 3_000;

/// The problem, and its rule for distances.
pub(super) fn cvrplib<'a>(text: &'a str, reading: &mut Reading<'a>) -> Result<(Problem, String), Error> {
    let file = reading.file;
    let header = &mut Header::read(text, reading);
    let kind = header.word("TYPE");
    if let Some(family) = vrplib::family(&kind) {
        return vrplib::read(text, family, header, reading);
    }
    let mut sections = Sections::read(text, &[], header, reading)?;
    if ["TSP", "ATSP"].contains(&kind.as_str()) {
        return Err(Error::at(file, "is a tour with no depot or demands; use `agrinet tour`"));
    } else if !kind.is_empty() && !ROUTING_TYPES.contains(&kind.as_str()) {
        return Err(Error::new(ErrorKind::Unsupported, file, format_args!("TYPE {} is not supported", quoted(&kind))));
    }
    let nodes = sections.take_nodes(header, reading)?;
    let (mut sources, sites) = places(&nodes, &sections, header, reading)?;
    if sites.len() > 1 && kind != "MDVRP" {
        reading.warn(format_args!(
            "DEPOT_SECTION was read as the numbers of {} depots, though TYPE is not MDVRP",
            sites.len()
        ));
    }
    let mut fleet = fleet(header, reading)?;
    fleet.max_route_length = length_limit(&mut sources, header, reading)?;
    let builder = LocationRouting::builder()
        .name(header.text("NAME"))
        .sources(sources)
        .sites(sites)
        .fleet(fleet)
        .distance(distance(&nodes, file)?);
    header.warn_of_unused(reading);
    Ok((reading.built(builder.build())?, nodes.distances))
}

fn fleet(header: &mut Header<'_>, reading: &mut Reading<'_>) -> Result<Fleet, Error> {
    let capacity = header
        .number("CAPACITY", reading)?
        .ok_or_else(|| Error::new(ErrorKind::Missing, reading.file, "has no CAPACITY"))?;
    let routes = match header.count("VEHICLES", usize::MAX, reading)? {
        Some(0) => return Err(Error::at(reading.file, "VEHICLES is 0; leave the key out for any number of trucks")),
        Some(trucks) => Limits::at_most(trucks),
        None => Limits::default(),
    };
    Ok(Fleet::new()
        .with_capacity(capacity)
        .with_routes(routes)
        .with_route_cost(header.number("VEHICLES_FIXED_COST", reading)?.unwrap_or(0.0))
        .with_cost_per_distance(header.number("VEHICLES_UNIT_DISTANCE_COST", reading)?.unwrap_or(1.0)))
}

/// A route has one limit here, which counts service. Under a limit on driving alone, the service times are dropped.
fn length_limit(
    sources: &mut [Source],
    header: &mut Header<'_>,
    reading: &mut Reading<'_>,
) -> Result<Option<f64>, Error> {
    let mut limit = |key: &str| {
        let limit = header.number(key, reading)?;
        if limit == Some(0.0) {
            reading.warn(format_args!("{key} is 0, which was read as no limit"));
        }
        Ok::<f64, Error>(limit.filter(|&limit| limit > 0.0).unwrap_or(f64::INFINITY))
    };
    let duration = limit("DISTANCE")?.min(limit("VEHICLES_MAX_DURATION")?);
    let driving = limit("VEHICLES_MAX_DISTANCE")?;
    if driving >= duration {
        return Ok(duration.is_finite().then_some(duration));
    } else if duration.is_finite() && sources.iter().any(|source| source.service > 0.0) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            reading.file,
            "VEHICLES_MAX_DISTANCE beside a limit that counts service times is not supported; keep one of them",
        ));
    }
    for source in sources {
        source.service = 0.0;
    }
    Ok(Some(driving))
}

pub(super) fn places(
    nodes: &Nodes,
    sections: &Sections,
    header: &mut Header<'_>,
    reading: &mut Reading<'_>,
) -> Result<(Vec<Source>, Vec<Site>), Error> {
    let file = reading.file;
    let value = |section: &str, values: &HashMap<String, f64>, id: &str| {
        let missing =
            || Error::new(ErrorKind::Missing, file, format_args!("{section} has no value for node {}", quoted(id)));
        values.get(id).copied().ok_or_else(missing)
    };
    // Beside a section the key stays unused, and is named as such.
    let common_service = match sections.service_times {
        Some(_) => 0.0,
        None => header.number("SERVICE_TIME", reading)?.unwrap_or(0.0),
    };
    let depots: HashSet<&String> = sections.depots.iter().collect();
    let mut sources = Vec::new();
    let mut sites = Vec::new();
    for (node, id) in nodes.ids.iter().enumerate() {
        let position = match &nodes.weights {
            Weights::Points(_, points) => Some(Position::xy(points[node][0], points[node][1])),
            Weights::Matrix(..) => None,
        };
        if depots.contains(id) {
            warn_of_depot_values(id, sections, reading);
            sites.push(position.into_iter().fold(Site::new(id).with_required(true), Site::with_position));
            continue;
        }
        let service = match &sections.service_times {
            Some(times) => value("SERVICE_TIME_SECTION", times, id)?,
            None => common_service,
        };
        let source = Source::new(id, value("DEMAND_SECTION", &sections.demands, id)?).with_service(service);
        sources.push(position.into_iter().fold(source, Source::with_position));
    }
    if sites.is_empty() || sites.len() != sections.depots.len() {
        return Err(Error::at(file, "DEPOT_SECTION must name at least one node, and each only once"));
    }
    let known: HashSet<&String> = nodes.ids.iter().collect();
    if let Some(unknown) = sections.demands.keys().filter(|id| !known.contains(id)).min() {
        reading.warn(format_args!("DEMAND_SECTION names {}, which is no node; it was left out", quoted(unknown)));
    }
    Ok((sources, sites))
}

fn warn_of_depot_values(depot: &str, sections: &Sections, reading: &mut Reading<'_>) {
    for (what, values) in [("demand", Some(&sections.demands)), ("service time", sections.service_times.as_ref())] {
        if let Some(&value) = values.and_then(|values| values.get(depot)).filter(|&&value| value != 0.0) {
            reading.warn(format_args!("the {what} of {} at the depot {} was left out", Figure(value), quoted(depot)));
        }
    }
}

pub(super) fn distance(nodes: &Nodes, file: &str) -> Result<Distance, Error> {
    if let Weights::Points(Metric { shape: Shape::Straight, rounding }, _) = nodes.weights {
        return Ok(Distance::new().with_rounding(rounding));
    }
    let count = nodes.ids.len();
    if count > MAX_TABULATED {
        return Err(Error::new(
            ErrorKind::TooLarge,
            file,
            format_args!("with this EDGE_WEIGHT_TYPE the size limit is {MAX_TABULATED} nodes"),
        ));
    }
    let cell = |from, to| Some(if from == to { 0.0 } else { nodes.weights.distance(from, to) });
    let rows = (0..count).map(|from| (0..count).map(|to| cell(from, to)).collect()).collect();
    Ok(Distance::new().with_tables([Table::new(&nodes.ids, &nodes.ids, rows)]))
}
