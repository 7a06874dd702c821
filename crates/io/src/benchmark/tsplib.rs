//! TSPLIB's syntax (Reinelt 1995), which CVRPLIB shares.

use std::collections::{HashMap, HashSet};

use super::tokens::Tokens;
use crate::Error;
use crate::error::quoted;

const MAX_POINTS: usize = 200_000;
const MAX_MATRIX: usize = 5_000;

/// How a distance follows from two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Euclidean,
    Ceiling,
    Att,
    Geo,
    Manhattan,
    Maximum,
}

impl Metric {
    #[inline]
    pub(crate) fn distance(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let (dx, dy) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs());
        // A cast cuts off without a call into the maths library, which would take most of the time.
        let floor = |value: f64| if value < 1e15 { (value as i64) as f64 } else { value.floor() };
        let ceil = |value: f64| floor(value) + f64::from(floor(value) < value);
        match self {
            Self::Euclidean => floor((dx * dx + dy * dy).sqrt() + 0.5),
            Self::Ceiling => ceil((dx * dx + dy * dy).sqrt()),
            Self::Att => ceil(((dx * dx + dy * dy) / 10.0).sqrt()),
            Self::Manhattan => floor(dx + dy + 0.5),
            Self::Maximum => floor(dx.max(dy) + 0.5),
            Self::Geo => {
                // The published optima rest on this value of π, and on degrees.minutes cut off towards zero.
                #[expect(clippy::approx_constant)]
                let radians = |value: f64| 3.141_592 * (value.trunc() + 5.0 * value.fract() / 3.0) / 180.0;
                let (a, b) = (a.map(radians), b.map(radians));
                let (along, apart, together) = ((a[1] - b[1]).cos(), (a[0] - b[0]).cos(), (a[0] + b[0]).cos());
                floor(
                    6378.388 * (0.5 * ((1.0 + along) * apart - (1.0 - along) * together)).clamp(-1.0, 1.0).acos() + 1.0,
                )
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Weights {
    Points(Metric, Vec<[f64; 2]>),
    /// Row by row.
    Matrix(Vec<f64>),
}

pub(crate) struct Tsplib<'a> {
    /// The `KEY: value` lines.
    pub(crate) specification: HashMap<String, &'a str>,
    pub(crate) ids: Vec<&'a str>,
    pub(crate) weights: Weights,
    pub(super) demands: HashMap<&'a str, f64>,
    pub(super) depots: Vec<&'a str>,
}

pub(crate) fn is_tsplib(text: &str) -> bool {
    text.lines()
        .take(50)
        .any(|line| line.split_once(':').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("DIMENSION")))
}

impl<'a> Tsplib<'a> {
    /// The first word of a key's value, in capitals: remarks may follow it.
    pub(crate) fn word(&self, key: &str) -> String {
        self.specification.get(key).and_then(|value| value.split_whitespace().next()).unwrap_or_default().to_uppercase()
    }

    pub(crate) fn parse(text: &'a str, file: &'a str) -> Result<Self, Error> {
        let tokens = &mut Tokens::new(text, file);
        let mut own = Self {
            specification: HashMap::new(),
            ids: Vec::new(),
            weights: Weights::Matrix(Vec::new()),
            demands: HashMap::new(),
            depots: Vec::new(),
        };
        let (mut points, mut matrix, mut count) = (None, None, None);
        while tokens.peek().is_some() {
            let line = tokens.rest_of_line();
            let (key, value) = line.split_once(':').map_or((line, ""), |(key, value)| (key.trim(), value.trim()));
            let key = key.to_uppercase();
            let size = || count.ok_or_else(|| tokens.fault(format_args!("{key} comes before DIMENSION")));
            match key.as_str() {
                "EOF" => break,
                "DIMENSION" => count = Some(Tokens::new(value, file).count("DIMENSION", MAX_POINTS)?),
                "NODE_COORD_SECTION" => points = Some(read_points(size()?, tokens)?),
                "DISPLAY_DATA_SECTION" => _ = read_points(size()?, tokens)?,
                "EDGE_WEIGHT_SECTION" => matrix = Some(read_matrix(size()?, &own.word("EDGE_WEIGHT_FORMAT"), tokens)?),
                "DEMAND_SECTION" => {
                    own.demands = (0..size()?)
                        .map(|_| Ok((tokens.word("a node's number")?, tokens.number("a demand")?)))
                        .collect::<Result<_, Error>>()?
                }
                "DEPOT_SECTION" => {
                    while tokens.peek().is_some_and(|word| word.parse::<i64>().is_ok()) {
                        own.depots.extend(Some(tokens.word("a depot")?).filter(|&word| word != "-1"));
                    }
                }
                _ if line.contains(':') && !key.ends_with("_SECTION") => _ = own.specification.insert(key, value),
                _ => {
                    return Err(
                        tokens.fault(format_args!("{} is not a supported section; is DIMENSION right?", quoted(line)))
                    );
                }
            }
        }
        let (kind, missing) =
            (own.word("EDGE_WEIGHT_TYPE"), |section: &str| Error::at(file, format_args!("has no {section}")));
        let metric = match kind.as_str() {
            "EXPLICIT" => {
                return Ok(Self {
                    weights: Weights::Matrix(matrix.ok_or_else(|| missing("EDGE_WEIGHT_SECTION"))?),
                    ..own
                });
            }
            "EUC_2D" => Metric::Euclidean,
            "CEIL_2D" => Metric::Ceiling,
            "ATT" => Metric::Att,
            "GEO" => Metric::Geo,
            "MAN_2D" => Metric::Manhattan,
            "MAX_2D" => Metric::Maximum,
            _ => return Err(Error::at(file, format_args!("EDGE_WEIGHT_TYPE {} is not supported", quoted(&kind)))),
        };
        let (ids, points) = points.ok_or_else(|| missing("NODE_COORD_SECTION"))?;
        Ok(Self { ids, weights: Weights::Points(metric, points), ..own })
    }

    /// The nodes' numbers: those of the file, or from 1 where it has a matrix.
    pub(crate) fn node_ids(&self) -> Vec<String> {
        match &self.weights {
            Weights::Points(..) => self.ids.iter().map(|id| node_id(id)).collect(),
            Weights::Matrix(matrix) => (1..=matrix.len().isqrt()).map(|number| number.to_string()).collect(),
        }
    }
}

/// Some files pad the numbers with zeros in one section only.
pub(super) fn node_id(word: &str) -> String {
    word.parse::<u64>().map_or_else(|_| word.to_owned(), |number| number.to_string())
}

fn read_points<'a>(count: usize, tokens: &mut Tokens<'a>) -> Result<(Vec<&'a str>, Vec<[f64; 2]>), Error> {
    let mut seen = HashSet::new();
    let point = |_| {
        let id = tokens.word("a node's number")?;
        let point = [tokens.number("a coordinate")?, tokens.number("a coordinate")?];
        if !seen.insert(node_id(id)) {
            return Err(tokens.fault(format_args!("the node {} is repeated", quoted(id))));
        } else if point.iter().any(|axis| axis.abs() > 1e30) {
            return Err(tokens.fault(format_args!("a coordinate of node {} is beyond 1e30", quoted(id))));
        }
        Ok((id, point))
    };
    (0..count).map(point).collect()
}

fn read_matrix(count: usize, layout: &str, tokens: &mut Tokens<'_>) -> Result<Vec<f64>, Error> {
    if count > MAX_MATRIX {
        return Err(tokens.fault(format_args!("a matrix of {count} nodes is beyond the size limit of {MAX_MATRIX}")));
    }
    // A triangle by columns is the other triangle by rows.
    let columns: fn(usize, usize) -> std::ops::Range<usize> = match layout {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => return Err(tokens.fault(format_args!("EDGE_WEIGHT_FORMAT {} is not supported", quoted(layout)))),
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
    cells.zip(values).for_each(|((row, column), value)| {
        (matrix[row * count + column], matrix[column * count + row]) = (value, value)
    });
    Ok(matrix)
}
