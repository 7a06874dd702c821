//! The library through its front door, against independent answers.

mod cases;
mod checker;
mod compatibility;
mod course;
#[cfg(feature = "milp")]
mod exact;
mod features;
mod gaps;
mod larger;
mod leftovers;
mod lists;
mod manners;
#[cfg(feature = "milp")]
mod paths;
mod quality;
mod reference;
mod route_bounds;
mod season_manners;
mod seasons;
#[cfg(feature = "milp")]
mod spreads;
mod sweeps;
mod tonnes;
mod truck_rules;
mod tuning;
mod vehicles;

use agrinet::{Method, Options, Plan, Problem};
use agrinet_testkit::repository_file;

fn read(path: &str) -> Problem {
    agrinet::read(repository_file(path)).unwrap()
}

/// Enough for a proof on a tiny problem, and no time limit.
fn options(method: Method) -> Options {
    let options = Options::new().method(method).threads(2);
    if method.is_published_heuristic() {
        options
    } else {
        options.iterations(if method == Method::Auto { 100_000 } else { 1_000_000 })
    }
}

fn solve(problem: &Problem, method: Method) -> Plan {
    agrinet::solve(problem, &options(method)).unwrap()
}

/// The methods for a problem that this build has.
fn methods(problem: &Problem) -> impl Iterator<Item = Method> {
    Method::ALL
        .iter()
        .copied()
        .filter(|method| method.solves(problem.kind()) && (cfg!(feature = "milp") || !method.is_exact()))
}
