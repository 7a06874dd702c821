//! The routing layouts that are bare numbers: Prodhon's and Cordeau's.

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Distance, Fleet, MAX_SITES, MAX_SOURCES, Position, Problem, Rounding, Site, Source};

use super::Reading;
use super::metric::{Metric, Shape};
use super::tokens::Tokens;
use crate::Error;
use crate::error::ErrorKind;

fn points(tokens: &mut Tokens<'_>, count: usize, what: &str) -> Result<Vec<[f64; 2]>, Error> {
    (0..count).map(|_| Ok([tokens.number(what)?, tokens.number(what)?])).collect()
}

/// The problem, and its rule for distances.
pub(super) fn prodhon(text: &str, reading: &mut Reading<'_>) -> Result<(Problem, String), Error> {
    let tokens = &mut Tokens::new(text, reading.file);
    let customers = tokens.count("the number of customers", MAX_SOURCES)?;
    let depots = tokens.count("the number of depots", MAX_SITES)?;
    let depot_points = points(tokens, depots, "a depot's position")?;
    let customer_points = points(tokens, customers, "a customer's position")?;
    let truck = tokens.number("the truck capacity")?;
    let capacities = tokens.numbers(depots, "a depot's capacity")?;
    let demands = tokens.numbers(customers, "a demand")?;
    let opening_costs = tokens.numbers(depots, "an opening cost")?;
    let route_cost = tokens.number("the cost of a route")?;
    // The authors' note says truncated, but the published values hold only when rounding up.
    let (scale, rounding) = match tokens.number("the flag for real distances")? {
        0.0 => (100.0, Rounding::Up),
        1.0 => (1.0, Rounding::None),
        flag => return Err(tokens.fault(format_args!("the last flag is {flag}, not 0 or 1"))),
    };
    tokens.end()?;

    let scaled: Vec<_> = customer_points.iter().chain(&depot_points).map(|at| at.map(|axis| axis * scale)).collect();
    let (metric, rule) = Metric::new(Shape::Straight, rounding).settle(&scaled, "the file's last flag", reading);
    let position = |[x, y]: [f64; 2]| Position::xy(x, y);
    let source = |customer: usize| {
        Source::new((customer + 1).to_string(), demands[customer]).with_position(position(customer_points[customer]))
    };
    let site = |depot: usize| {
        Site::new((depot + 1).to_string())
            .with_position(position(depot_points[depot]))
            .with_capacity(capacities[depot])
            .with_opening_cost(opening_costs[depot])
    };
    let builder = LocationRouting::builder()
        .name(reading.stem())
        .sources((0..customers).map(source))
        .sites((0..depots).map(site))
        .fleet(Fleet::new().with_capacity(truck).with_route_cost(route_cost))
        .distance(Distance::new().with_scale(scale).with_rounding(metric.rounding));
    Ok((reading.built(builder.build())?, if scale == 1.0 { rule } else { format!("{scale} × {rule}") }))
}

/// The problem, and its rule for distances.
pub(super) fn cordeau(text: &str, reading: &mut Reading<'_>) -> Result<(Problem, String), Error> {
    let tokens = &mut Tokens::new(text, reading.file);
    let kind = tokens.number("the problem type")?;
    if kind != 2.0 {
        let why = format_args!("Cordeau's type {kind} is not supported; only 2, multi-depot routing, is");
        return Err(Error::new(ErrorKind::Unsupported, tokens.place(), why));
    }
    let trucks = tokens.count("the number of trucks", usize::MAX)?;
    let customers = tokens.count("the number of customers", MAX_SOURCES)?;
    let depots = tokens.count("the number of depots", MAX_SITES)?;
    let limits = tokens.numbers(2 * depots, "a depot's length limit and capacity")?;
    let Some(&[length, capacity]) = limits.first_chunk().filter(|first| limits.chunks(2).all(|own| own == &first[..]))
    else {
        return Err(tokens.fault("there must be a depot, and all depots must have the same length limit and capacity"));
    };
    let mut sources = Vec::new();
    let mut sites = Vec::new();
    let mut unread_lines = Vec::new();
    for node in 0..customers + depots {
        let id = tokens.word("a node's number")?;
        let position = Position::xy(tokens.number("a position")?, tokens.number("a position")?);
        let is_read = if node < customers {
            let service = tokens.number("a service time")?;
            sources.push(Source::new(id, tokens.number("a demand")?).with_position(position).with_service(service));
            allows_every_depot(&rest_of_record(tokens), depots)
        } else {
            sites.push(Site::new(id).with_position(position).with_max_routes(trucks));
            rest_of_record(tokens).iter().all(|&number| number == 0.0)
        };
        if !is_read {
            unread_lines.push(tokens.line());
        }
    }
    tokens.end()?;
    if let Some(first) = unread_lines.first() {
        reading.warn(format_args!(
            "{} line(s), from line {first} on, end in numbers that were not obeyed, such as a time window or a choice \
             of depots; every customer gets one visit, at any time, from any depot",
            unread_lines.len()
        ));
    }

    let (metric, rule) = Metric::new(Shape::Straight, Rounding::None).settle(&[], "Cordeau's layout", reading);
    let mut fleet = Fleet::new().with_capacity(capacity);
    fleet.max_route_length = (length != 0.0).then_some(length);
    let builder = LocationRouting::builder()
        .name(reading.stem())
        .sources(sources)
        .sites(sites)
        .fleet(fleet)
        .distance(Distance::new().with_rounding(metric.rounding));
    Ok((reading.built(builder.build())?, rule))
}

fn rest_of_record(tokens: &mut Tokens<'_>) -> Vec<f64> {
    tokens.rest_of_line().split_whitespace().map(|word| word.parse().unwrap_or(f64::NAN)).collect()
}

/// A customer's line may end with its number of visits, and a counted list of the depots that may serve it.
fn allows_every_depot(rest: &[f64], depots: usize) -> bool {
    match rest {
        [] | [1.0] => true,
        [1.0, count, listed @ ..] => *count == depots as f64 && listed.len() == depots,
        _ => false,
    }
}
