//! The command line of a case study.

use std::path::{Path, PathBuf};

use agrinet::io;
use clap::Parser;

use crate::{Fallible, Study};

/// How much of a paper's protocol a run takes on. Each is counted in iterations and nodes, never in seconds, so a
/// study prints the same on any machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A few seconds, for the tests: every step runs, but the verdicts mean little.
    Tiny,
    /// About a minute.
    Default,
    /// As much as fits in about 20 minutes.
    Full,
}

impl Effort {
    /// The setting for this effort, out of those for a tiny, a default and a full run.
    pub fn pick<T>(self, tiny: T, default: T, full: T) -> T {
        match self {
            Self::Tiny => tiny,
            Self::Default => default,
            Self::Full => full,
        }
    }
}

/// Reruns a paper's experiments in about a minute, and ends with a verdict on each of its main claims.
#[derive(Parser)]
struct Arguments {
    /// Run as much of the paper's protocol as fits in about 20 minutes; the output states the caps
    #[arg(long)]
    full: bool,
    /// Write the whole study with its figures (.html), or its main plan (.svg, .geojson, .xlsx, .csv or .json)
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

/// Reads the command line, runs a study and writes what was asked for.
///
/// # Errors
/// If the study fails, or a file cannot be written. Paths are checked before any solving.
pub fn run(study: fn(Effort) -> Fallible<Study>) -> Fallible {
    let arguments = Arguments::parse();
    for path in &arguments.out {
        io::check_plan_path(path)?;
    }
    let study = study(if arguments.full { Effort::Full } else { Effort::Default })?;
    for path in &arguments.out {
        write(&study, path)?;
        eprintln!("Wrote {}", path.display());
    }
    Ok(())
}

fn write(study: &Study, path: &Path) -> Fallible {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "html" || extension == "htm" {
        return Ok(io::write_file(path, study.to_html()?.as_bytes())?);
    }
    let (problem, plan) = study.main_plan.as_ref().ok_or("this study has no plan to write")?;
    Ok(io::write_plan(path, problem, plan)?)
}
