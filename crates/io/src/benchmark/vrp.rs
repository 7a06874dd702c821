//! CVRPLIB files as location-routing with depots that must be open.

use std::collections::HashMap;

use agrinet_model::location_routing::{LocationRouting, LocationRoutingBuilder};
use agrinet_model::{Distance, Fleet, Limits, Position, Rounding, Site, Source, Table};

use super::tokens::Tokens;
use super::tsplib::{Metric, Tsplib, Weights, node_id};
use crate::Error;
use crate::error::quoted;

/// Other metrics than the straight line become a table, of at most this many nodes.
const MAX_TABULATED: usize = 3_000;

pub(super) fn cvrplib(text: &str, file: &str) -> Result<LocationRoutingBuilder, Error> {
    let parsed = Tsplib::parse(text, file)?;
    match parsed.word("TYPE").as_str() {
        "CVRP" | "ACVRP" | "DCVRP" | "" => {}
        "TSP" | "ATSP" => return Err(Error::at(file, "is a tour with no depot or demands; use `agrinet tour`")),
        other => return Err(Error::at(file, format_args!("TYPE {} is not supported", quoted(other)))),
    }
    let number =
        |key: &str| parsed.specification.get(key).map(|value| Tokens::new(value, file).number(key)).transpose();
    let mut fleet = Fleet::new().with_capacity(number("CAPACITY")?.ok_or_else(|| Error::at(file, "has no CAPACITY"))?);
    fleet.max_route_length = number("DISTANCE")?;
    fleet.routes = number("VEHICLES")?.map_or(Limits::default(), |trucks| Limits::at_most(trucks as usize));

    let ids = parsed.node_ids();
    let table = |distance: &dyn Fn(usize, usize) -> f64| {
        let rows = (0..ids.len())
            .map(|from| (0..ids.len()).map(|to| Some(if from == to { 0.0 } else { distance(from, to) })).collect());
        Distance::new().with_tables([Table::new(&ids, &ids, rows.collect())])
    };
    let (distance, points) = match &parsed.weights {
        Weights::Points(Metric::Euclidean, points) => (Distance::new().with_rounding(Rounding::Nearest), &points[..]),
        Weights::Points(Metric::Ceiling, points) => (Distance::new().with_rounding(Rounding::Up), &points[..]),
        _ if ids.len() > MAX_TABULATED => {
            return Err(Error::at(
                file,
                format_args!("with this EDGE_WEIGHT_TYPE the size limit is {MAX_TABULATED} nodes"),
            ));
        }
        Weights::Points(metric, points) => (table(&|from, to| metric.distance(points[from], points[to])), &points[..]),
        Weights::Matrix(matrix) => (table(&|from, to| matrix[from * ids.len() + to]), &[][..]),
    };

    let demands: HashMap<String, f64> = parsed.demands.iter().map(|(id, demand)| (node_id(id), *demand)).collect();
    let depots: Vec<String> = parsed.depots.iter().map(|id| node_id(id)).collect();
    let (service, mut sources, mut sites) = (number("SERVICE_TIME")?.unwrap_or(0.0), Vec::new(), Vec::new());
    for (node, id) in ids.iter().enumerate() {
        let position = points.get(node).map(|&[x, y]| Position::xy(x, y));
        if depots.contains(id) {
            sites.push(position.into_iter().fold(Site::new(id).with_required(true), Site::with_position));
        } else {
            let demand = demands
                .get(id)
                .ok_or_else(|| Error::at(file, format_args!("DEMAND_SECTION has no demand for node {}", quoted(id))))?;
            sources
                .push(position.into_iter().fold(Source::new(id, *demand).with_service(service), Source::with_position));
        }
    }
    if sites.is_empty() || sites.len() != depots.len() {
        return Err(Error::at(file, "DEPOT_SECTION must name at least one node, and each only once"));
    }
    Ok(LocationRouting::builder()
        .name(parsed.specification.get("NAME").copied().unwrap_or_default())
        .sources(sources)
        .sites(sites)
        .fleet(fleet)
        .distance(distance))
}
