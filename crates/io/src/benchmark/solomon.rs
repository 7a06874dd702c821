//! Vehicle routing with time windows, in the layout of Solomon (1987), which Gehring and Homberger's files share.

use agrinet_model::location_routing::{LocationRouting, Vehicle};
use agrinet_model::{MAX_SOURCES, Position, Problem, Site, Source};

use super::Reading;
use super::convention::Convention;
use super::tokens::Tokens;
use crate::Error;
use crate::error::{ErrorKind, quoted};

const COLUMNS: [&str; 6] = ["x", "y", "the demand", "the ready time", "the due date", "the service time"];

pub(super) fn is_solomon(text: &str) -> bool {
    let opening = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(12).map(str::to_uppercase);
    opening().any(|line| line.trim_end_matches([',', ';']) == "VEHICLE")
        && opening().any(|line| line.starts_with("CUST"))
}

/// Passes over lines of headings, up to the next line of numbers.
fn skip_headings(tokens: &mut Tokens<'_>) {
    while tokens.peek().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        tokens.rest_of_line();
    }
}

/// A line's number, and the values of [`COLUMNS`].
fn node(tokens: &mut Tokens<'_>, file: &str) -> Result<(String, [f64; 6]), Error> {
    tokens.peek();
    let number = tokens.line();
    let mut line = Tokens::from_line(tokens.rest_of_line(), file, number);
    let id = line.count("a customer's number", usize::MAX)?.to_string();
    let mut values = [0.0; 6];
    for (value, what) in values.iter_mut().zip(COLUMNS) {
        if line.peek().is_none() {
            return Err(line.fault(format_args!("the line of customer {id} ends where {what} should be")));
        }
        *value = line.number(what)?;
    }
    match line.peek() {
        Some(word) => Err(line.fault(format_args!("{} follows the service time of customer {id}", quoted(word)))),
        None => Ok((id, values)),
    }
}

/// The problem, and its rule for distances.
pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<(Problem, String), Error> {
    let file = reading.file;
    let tokens = &mut Tokens::new(text, file);
    let name = match tokens.peek() {
        Some(word) if word.eq_ignore_ascii_case("VEHICLE") => reading.stem(),
        _ => tokens.rest_of_line().to_owned(),
    };
    skip_headings(tokens);
    let count = tokens.count("the number of vehicles", usize::MAX)?;
    let capacity = tokens.number("the capacity")?;
    skip_headings(tokens);
    let (depot, [x, y, demand, opens, closes, service]) = node(tokens, file)?;
    if demand != 0.0 || service != 0.0 {
        return Err(tokens.fault("the first line is the depot's, so its demand and service time must be 0"));
    }
    let mut sources = Vec::new();
    while tokens.peek().is_some_and(|word| !word.eq_ignore_ascii_case("EOF")) {
        let (id, [x, y, demand, earliest, latest, service]) = node(tokens, file)?;
        if sources.len() == MAX_SOURCES {
            let why = format_args!("has more customers than the size limit of {MAX_SOURCES}");
            return Err(Error::new(ErrorKind::TooLarge, file, why));
        }
        let source = Source::new(id, demand).with_position(Position::xy(x, y));
        sources.push(source.with_earliest(earliest).with_latest(latest).with_service_time(service));
    }

    let convention = reading.rounding.map_or(Convention::ONE_DECIMAL, Convention::plain);
    let vehicle = Vehicle::new("type-1").with_count(count).with_capacity(capacity);
    let builder = LocationRouting::builder()
        .name(name)
        .sources(sources)
        .sites([Site::new(depot).with_position(Position::xy(x, y)).with_required(true)])
        .vehicles([vehicle.with_earliest(opens).with_latest(closes).with_cost_per_distance(convention.rate(1.0))])
        .distance(convention.distance())
        .time(convention.time());
    let origin = if reading.rounding.is_some() { "--rounding" } else { "as for the published optima" };
    Ok((reading.built(builder.build())?, convention.words(origin)))
}
