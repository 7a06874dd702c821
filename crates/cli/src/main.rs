//! The `agrinet` program. It exits with 0 for a plan, 1 for no plan or a failed check, and 2 for bad input.

mod arguments;
mod check;
mod clock;
mod files;
mod maps;
mod search;
mod terminal;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};

/// Why the program ends without success.
enum Failure {
    Error(agrinet::Error),
    /// A plan breaks rules, or no value of a sweep has a plan; the result has said so.
    Told,
}

impl<E: Into<agrinet::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

fn refuse<T>(message: impl Into<String>) -> Result<T, Failure> {
    Err(agrinet::Error::Unsupported(message.into()).into())
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Solve(solve) => search::solve(&solve),
        Command::Sweep(sweep) => search::sweep(&sweep),
        Command::Pareto(search) => search::pareto(&search),
        Command::Tour(tour) => search::tour(&tour),
        Command::Check(check) => check::check(&check),
        Command::Inspect { input, json } => files::inspect(&input, json),
        Command::Init { kind, folder, from, vehicles } if from.is_empty() => files::init(kind, &folder, vehicles),
        Command::Init { kind, folder, from, vehicles: _ } => files::init_from(kind, &folder, &from),
        Command::Generate(generate) => files::generate(&generate),
        Command::Convert(convert) => files::convert(&convert),
        Command::Schema { of } => {
            terminal::print(&if of == "plan" { agrinet::io::plan_schema() } else { agrinet::io::problem_schema() })
        }
        Command::Params => terminal::print(&agrinet::Params::default().to_string()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "agrinet", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Told) => ExitCode::from(1),
        Err(Failure::Error(error)) => {
            terminal::tell("error", &error);
            ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
        }
    }
}
