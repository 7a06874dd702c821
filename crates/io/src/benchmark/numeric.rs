//! The layouts that are bare numbers: Prodhon, Cordeau and Holmberg.

use agrinet_model::clustering::{Clustering, ClusteringBuilder, Transport};
use agrinet_model::location_routing::{LocationRouting, LocationRoutingBuilder};
use agrinet_model::{Distance, Fleet, MAX_SITES, MAX_SOURCES, Position, Rounding, Site, Source, Table};

use super::tokens::{Tokens, is_gap};
use crate::{Error, Format};

/// Tells the three apart by their first line and by how many numbers they hold.
pub(super) fn recognise(text: &str, file: &str) -> Result<Format, Error> {
    let words = || text.split(is_gap).filter(|word| !word.is_empty());
    let on_first_line = text.trim_start().lines().next().map_or(0, |line| line.split_whitespace().count());
    let [first, second] =
        [0, 1].map(|index| words().nth(index).and_then(|word| word.parse::<f64>().ok()).unwrap_or(0.0));
    let count = words().count() as f64;
    match on_first_line {
        4 => Ok(Format::Cordeau),
        _ if count == 5.0 + 3.0 * first + 4.0 * second && on_first_line != 2 => Ok(Format::Prodhon),
        2 => Ok(Format::Holmberg),
        1 => Ok(Format::Prodhon),
        _ if count >= 2.0 + 2.0 * first + second + first * second => Ok(Format::Holmberg),
        _ => Err(Error::at(file, "is a list of numbers in no known layout; name one with --format")),
    }
}

fn positions(tokens: &mut Tokens<'_>, count: usize, what: &str) -> Result<Vec<Position>, Error> {
    Ok(tokens.numbers(2 * count, what)?.chunks(2).map(|point| Position::xy(point[0], point[1])).collect())
}

pub(super) fn prodhon(tokens: &mut Tokens<'_>) -> Result<LocationRoutingBuilder, Error> {
    let (customers, depots) =
        (tokens.count("the number of customers", MAX_SOURCES)?, tokens.count("the number of depots", MAX_SITES)?);
    let (depot_positions, customer_positions) =
        (positions(tokens, depots, "a depot's position")?, positions(tokens, customers, "a customer's position")?);
    let truck = tokens.number("the truck capacity")?;
    let (capacities, demands) = (tokens.numbers(depots, "a depot's capacity")?, tokens.numbers(customers, "a demand")?);
    let (opening_costs, route_cost) =
        (tokens.numbers(depots, "an opening cost")?, tokens.number("the cost of a route")?);
    // The authors' note says truncated, but the published values hold only when rounding up.
    let distance = match tokens.number("the flag for real distances")? {
        0.0 => Distance::new().with_scale(100.0).with_rounding(Rounding::Up),
        1.0 => Distance::new(),
        flag => return Err(tokens.fault(format_args!("the last flag is {flag}, not 0 or 1"))),
    };
    tokens.end()?;
    let site = |depot: usize| {
        Site::new((depot + 1).to_string())
            .with_position(depot_positions[depot])
            .with_capacity(capacities[depot])
            .with_opening_cost(opening_costs[depot])
    };
    Ok(LocationRouting::builder()
        .sources((0..customers).map(|customer| {
            Source::new((customer + 1).to_string(), demands[customer]).with_position(customer_positions[customer])
        }))
        .sites((0..depots).map(site))
        .fleet(Fleet::new().with_capacity(truck).with_route_cost(route_cost))
        .distance(distance))
}

pub(super) fn cordeau(tokens: &mut Tokens<'_>) -> Result<LocationRoutingBuilder, Error> {
    let kind = tokens.number("the problem type")?;
    if kind != 2.0 {
        return Err(
            tokens.fault(format_args!("Cordeau's type {kind} is not supported; only 2, multi-depot routing, is"))
        );
    }
    let trucks = tokens.count("the number of trucks", usize::MAX)?;
    let (customers, depots) =
        (tokens.count("the number of customers", MAX_SOURCES)?, tokens.count("the number of depots", MAX_SITES)?);
    let limits = tokens.numbers(2 * depots, "a depot's length limit and capacity")?;
    let Some(&[length, capacity]) = limits.first_chunk().filter(|first| limits.chunks(2).all(|own| own == &first[..]))
    else {
        return Err(tokens.fault("there must be a depot, and all depots must have the same length limit and capacity"));
    };
    let (mut sources, mut sites) = (Vec::new(), Vec::new());
    for node in 0..customers + depots {
        let (id, position) =
            (tokens.word("a node's number")?, Position::xy(tokens.number("a position")?, tokens.number("a position")?));
        if node < customers {
            let service = tokens.number("a service time")?;
            sources.push(Source::new(id, tokens.number("a demand")?).with_position(position).with_service(service));
        } else {
            sites.push(Site::new(id).with_position(position).with_max_routes(trucks));
        }
        tokens.rest_of_line();
    }
    tokens.end()?;
    let fleet = Fleet::new().with_capacity(capacity);
    Ok(LocationRouting::builder().sources(sources).sites(sites).fleet(if length == 0.0 {
        fleet
    } else {
        fleet.with_max_route_length(length)
    }))
}

/// Some published files trail stray numbers, so what follows the costs is not looked at.
pub(super) fn holmberg(tokens: &mut Tokens<'_>) -> Result<ClusteringBuilder, Error> {
    let (facilities, customers) =
        (tokens.count("the number of facilities", MAX_SITES)?, tokens.count("the number of customers", MAX_SOURCES)?);
    let records = tokens.numbers(2 * facilities, "a facility's capacity and opening cost")?;
    let sites: Vec<Site> = records
        .chunks(2)
        .zip(1..)
        .map(|(record, number)| {
            Site::new(format!("site-{number}")).with_capacity(record[0]).with_opening_cost(record[1])
        })
        .collect();
    let sources: Vec<Source> = tokens
        .numbers(customers, "a demand")?
        .into_iter()
        .zip(1..)
        .map(|(demand, number): (f64, usize)| Source::new(number.to_string(), demand))
        .collect();
    let costs = sites
        .iter()
        .map(|_| Ok(tokens.numbers(customers, "a cost")?.into_iter().map(Some).collect()))
        .collect::<Result<_, Error>>()?;
    let table = Table::new(sites.iter().map(|site| &site.id), sources.iter().map(|source| &source.id), costs);
    Ok(Clustering::builder()
        .sources(sources)
        .sites(sites)
        .transport(Transport::Star)
        .distance(Distance::new().with_tables([table])))
}
