//! What the case studies share: their command line, their data and their statistics.

pub mod statistics;

use std::path::{Path, PathBuf};
use std::time::Duration;

use agrinet::{Method, Options, Plan, Problem, Status, io};
use clap::Parser;

/// The result of an example, or of a part of one.
pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Runs a case study, by default a version that ends within a minute.
#[derive(Parser)]
pub struct Arguments {
    /// Run the paper's whole protocol, which can take hours
    #[arg(long)]
    pub full: bool,
    /// Write the main plan or front: .html, .svg, .geojson, .xlsx, .csv or .json
    #[arg(long)]
    pub out: Vec<PathBuf>,
}

impl Arguments {
    /// Reads the command line, and checks the output paths before any solving.
    pub fn read() -> Fallible<Self> {
        let arguments = Self::parse();
        arguments.out.iter().try_for_each(io::check_plan_path)?;
        Ok(arguments)
    }

    /// The setting of the short run, or of the whole protocol.
    pub fn choose<T>(&self, short: T, full: T) -> T {
        if self.full { full } else { short }
    }

    /// Writes a plan wherever `--out` says.
    pub fn write(&self, problem: &Problem, plan: &Plan) -> Fallible {
        Ok(self.out.iter().try_for_each(|path| io::write_plan(path, problem, plan))?)
    }
}

/// Reads a problem from the examples' data folder.
pub fn read(file: &str) -> Fallible<Problem> {
    Ok(agrinet::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(file))?)
}

/// A method with a time limit.
pub fn timed(method: Method, seconds: f64) -> Options {
    Options::new().method(method).time_limit(Duration::from_secs_f64(seconds))
}

/// The ids of a plan's open sites.
pub fn open_sites(problem: &Problem, plan: &Plan) -> String {
    plan.decisions().open.iter().map(|&site| problem.network().id(site)).collect::<Vec<_>>().join(",")
}

/// "proved", or the certified gap.
pub fn proof(plan: &Plan) -> String {
    match (plan.status(), plan.gap()) {
        (Status::Optimal, _) => "proved".to_owned(),
        (_, Some(gap)) => format!("gap {:.2}%", 100.0 * gap),
        (_, None) => "no bound".to_owned(),
    }
}

/// By how many per cent a cost lies above a reference.
pub fn per_cent_above(cost: f64, reference: f64) -> f64 {
    100.0 * (cost - reference) / reference.abs()
}

/// A number in a table, or a dash.
pub fn cell(value: Option<f64>, decimals: usize) -> String {
    value.filter(|value| value.is_finite()).map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}
