//! TSPLIB's syntax (Reinelt 1995), which CVRPLIB shares.

use std::collections::{HashMap, HashSet};

use agrinet_model::Rounding;

use super::Reading;
use super::header::{Header, split_key};
use super::metric::{Metric, Weights, as_given};
use super::rows::Rows;
use super::tokens::Tokens;
use crate::Error;
use crate::error::{ErrorKind, Notes, quoted};

const MAX_POINTS: usize = 200_000;
const MAX_MATRIX: usize = 5_000;

/// The values of `TYPE` that have trucks and no rule that we lack.
pub(super) const ROUTING_TYPES: &[&str] = &["CVRP", "ACVRP", "DCVRP", "MDVRP"];

/// A file's nodes and the distances between them.
pub(crate) struct Nodes {
    /// Those of the file, or from 1 where it has a matrix.
    pub(crate) ids: Vec<String>,
    pub(crate) weights: Weights,
    /// The rule for distances, in words.
    pub(crate) distances: String,
}

/// What the sections hold.
#[derive(Default)]
pub(super) struct Sections {
    points: Option<(Vec<String>, Vec<[f64; 2]>)>,
    matrix: Option<(usize, Vec<f64>)>,
    pub(super) demands: HashMap<String, f64>,
    pub(super) service_times: Option<HashMap<String, f64>>,
    pub(super) depots: Vec<String>,
    /// The further sections that the reader asked for.
    pub(super) rows: Rows,
}

pub(crate) fn is_tsplib(text: &str) -> bool {
    let is_dimension =
        |line: &str| line.split_once(':').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("DIMENSION"));
    let opening = || text.lines().filter(|line| !line.trim_start().starts_with('#')).take(50);
    let has_section = || opening().any(|line| split_key(line).0.ends_with("_SECTION"));
    opening().any(is_dimension) || (has_section() && text.lines().any(is_dimension))
}

/// Reads the stops of a tour; `rounding` replaces the file's own rule for distances from positions.
pub(crate) fn read_tour(text: &str, rounding: Option<Rounding>, file: &str, notes: &mut Notes) -> Result<Nodes, Error> {
    let reading = &mut Reading { file, rounding, notes };
    let header = &mut Header::read(text, reading);
    let kind = header.word("TYPE");
    if !["TSP", "ATSP", ""].iter().chain(ROUTING_TYPES).any(|&known| known == kind) {
        return Err(Error::new(ErrorKind::Unsupported, file, format_args!("TYPE {} is not supported", quoted(&kind))));
    }
    let mut sections = Sections::read(text, &[], header, reading)?;
    if !sections.demands.is_empty() || !sections.depots.is_empty() || sections.service_times.is_some() {
        header.text("CAPACITY");
        reading
            .warn("a tour leaves out CAPACITY and the demands, depots and service times; `agrinet solve` obeys them");
    }
    let nodes = sections.take_nodes(header, reading)?;
    header.warn_of_unused(reading);
    Ok(nodes)
}

impl Sections {
    pub(super) fn read(
        text: &str,
        further: &[&str],
        header: &mut Header<'_>,
        reading: &mut Reading<'_>,
    ) -> Result<Self, Error> {
        let count = header.count("DIMENSION", MAX_POINTS, reading)?;
        let count = count.ok_or_else(|| Error::new(ErrorKind::Missing, reading.file, "has no DIMENSION"))?;
        let matrix_layout = header.word("EDGE_WEIGHT_FORMAT");
        if header.word("NODE_COORD_TYPE") == "THREED_COORDS" && header.word("EDGE_WEIGHT_TYPE") != "EXPLICIT" {
            return Err(Error::new(
                ErrorKind::Unsupported,
                reading.file,
                "NODE_COORD_TYPE \"THREED_COORDS\" is not supported",
            ));
        }
        let tokens = &mut Tokens::new(text, reading.file);
        let mut sections = Self::default();
        let mut seen = HashSet::new();
        while tokens.peek().is_some() {
            let line = tokens.rest_of_line();
            let (key, value) = split_key(line);
            if key == "EOF" {
                break;
            } else if !key.ends_with("_SECTION") {
                if value.is_none() {
                    return Err(stray_line(line, tokens));
                }
                continue;
            }
            if let Some(value) = value.filter(|value| !value.is_empty()) {
                reading.notes.warn(tokens.place(), format_args!("{} after {key} was not read", quoted(value)));
            }
            if !seen.insert(key.clone()) && key != "DEPOT_SECTION" {
                reading.notes.warn(tokens.place(), format_args!("{key} is given twice; the later one is used"));
            }
            match key.as_str() {
                "NODE_COORD_SECTION" => sections.points = Some(read_points(count, tokens)?),
                "DISPLAY_DATA_SECTION" => _ = read_points(count, tokens)?,
                "EDGE_WEIGHT_SECTION" => sections.matrix = Some((count, read_matrix(count, &matrix_layout, tokens)?)),
                "DEMAND_SECTION" => sections.demands = read_by_node(count, "a demand", tokens)?,
                "SERVICE_TIME_SECTION" => sections.service_times = Some(read_by_node(count, "a service time", tokens)?),
                "DEPOT_SECTION" => sections.depots.extend(read_depots(tokens)?),
                name if further.contains(&name) => sections.rows.read(name, tokens, reading.file)?,
                _ => {
                    return Err(Error::new(
                        ErrorKind::Unsupported,
                        tokens.place(),
                        format_args!("the section {} is not supported", quoted(&key)),
                    ));
                }
            }
        }
        if let Some(word) = tokens.peek().filter(|word| !word.eq_ignore_ascii_case("EOF")) {
            reading
                .notes
                .warn(tokens.place(), format_args!("what follows EOF, from {} on, was not read", quoted(word)));
        }
        Ok(sections)
    }

    /// The nodes, with the distances that `EDGE_WEIGHT_TYPE` names.
    pub(super) fn take_nodes(&mut self, header: &mut Header<'_>, reading: &mut Reading<'_>) -> Result<Nodes, Error> {
        let file = reading.file;
        let missing = |what: &str| Error::new(ErrorKind::Missing, file, format_args!("has no {what}"));
        let kind = header.word("EDGE_WEIGHT_TYPE");
        if kind.is_empty() {
            return Err(missing("EDGE_WEIGHT_TYPE"));
        } else if kind == "EXPLICIT" {
            let (count, matrix) = self.matrix.take().ok_or_else(|| missing("EDGE_WEIGHT_SECTION"))?;
            let ids = (1..=count).map(|number| number.to_string()).collect();
            return Ok(Nodes {
                ids,
                weights: Weights::Matrix(count, matrix),
                distances: as_given("distances", reading),
            });
        }
        let metric = Metric::named(&kind).ok_or_else(|| {
            Error::new(
                ErrorKind::Unsupported,
                file,
                format_args!("EDGE_WEIGHT_TYPE {} is not supported", quoted(&kind)),
            )
        })?;
        let (ids, points) = self.points.take().ok_or_else(|| missing("NODE_COORD_SECTION"))?;
        if self.matrix.is_some() {
            reading
                .warn(format_args!("EDGE_WEIGHT_SECTION is not used, since EDGE_WEIGHT_TYPE is {kind}, not EXPLICIT"));
        }
        // Sets that are published unrounded say EUC_2D all the same, and give their best value as the comment.
        let comment = header.text("COMMENT");
        let has_fraction = comment.parse::<f64>().is_ok_and(|best| best.fract() > 0.0);
        if has_fraction && metric.rounding != Rounding::None && reading.rounding.is_none() {
            reading.warn(format_args!(
                "{kind} rounds distances, but COMMENT gives {comment}; to compare with that value, use --rounding none"
            ));
        }
        let (metric, distances) = metric.settle(&points, &kind, reading);
        Ok(Nodes { ids, weights: Weights::Points(metric, points), distances })
    }
}

fn stray_line(line: &str, tokens: &Tokens<'_>) -> Error {
    let is_data = line.split_whitespace().next().is_some_and(|word| word.parse::<f64>().is_ok());
    let why = if is_data {
        "is left over after a section; is DIMENSION right, and has each line the right number of values?"
    } else {
        "is neither `KEY : value` nor a supported section"
    };
    tokens.fault(format_args!("{} {why}", quoted(line)))
}

fn read_by_node(count: usize, what: &str, tokens: &mut Tokens<'_>) -> Result<HashMap<String, f64>, Error> {
    let mut values = HashMap::new();
    for _ in 0..count {
        let id = tokens.word("a node's number")?;
        if values.insert(node_id(id), tokens.number(what)?).is_some() {
            return Err(tokens.fault(format_args!("the node {} is given {what} twice", quoted(id))));
        }
    }
    Ok(values)
}

fn read_depots(tokens: &mut Tokens<'_>) -> Result<Vec<String>, Error> {
    let mut depots = Vec::new();
    while tokens.peek().is_some_and(|word| word.parse::<i64>().is_ok()) {
        match tokens.word("a depot")? {
            "-1" => {}
            depot => depots.push(node_id(depot)),
        }
    }
    Ok(depots)
}

/// Some files pad the numbers with zeros in one section only.
fn node_id(word: &str) -> String {
    word.parse::<u64>().map_or_else(|_| word.to_owned(), |number| number.to_string())
}

fn read_points(count: usize, tokens: &mut Tokens<'_>) -> Result<(Vec<String>, Vec<[f64; 2]>), Error> {
    let mut seen = HashSet::new();
    let point = |_| {
        let id = tokens.word("a node's number")?;
        let point = [tokens.number("a coordinate")?, tokens.number("a coordinate")?];
        if !seen.insert(node_id(id)) {
            return Err(tokens.fault(format_args!("the node {} is repeated", quoted(id))));
        } else if point.iter().any(|axis| axis.abs() > 1e30) {
            return Err(tokens.fault(format_args!("a coordinate of node {} is beyond 1e30", quoted(id))));
        }
        Ok((node_id(id), point))
    };
    (0..count).map(point).collect()
}

fn read_matrix(count: usize, layout: &str, tokens: &mut Tokens<'_>) -> Result<Vec<f64>, Error> {
    if count > MAX_MATRIX {
        return Err(Error::new(
            ErrorKind::TooLarge,
            tokens.place(),
            format_args!("a matrix of {count} nodes is beyond the size limit of {MAX_MATRIX}"),
        ));
    }
    // A triangle by columns is the other triangle by rows.
    let columns: fn(usize, usize) -> std::ops::Range<usize> = match layout {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => {
            return Err(Error::new(
                ErrorKind::Unsupported,
                tokens.place(),
                format_args!("EDGE_WEIGHT_FORMAT {} is not supported", quoted(layout)),
            ));
        }
    };
    let cells = (0..count).flat_map(|row| columns(row, count).map(move |column| (row, column)));
    let read = |(row, column): (usize, usize)| match tokens.number("a distance")? {
        // A diagonal may hold anything.
        _ if row == column => Ok(0.0),
        value @ 0.0..=1e30 => Ok(value),
        value => {
            Err(tokens.fault(format_args!("the distance from node {} to node {} is {value}", row + 1, column + 1)))
        }
    };
    let values = cells.clone().map(read).collect::<Result<Vec<f64>, Error>>()?;
    if layout == "FULL_MATRIX" {
        return Ok(values);
    }
    let mut matrix = vec![0.0; count * count];
    for ((row, column), value) in cells.zip(values) {
        matrix[row * count + column] = value;
        matrix[column * count + row] = value;
    }
    Ok(matrix)
}
