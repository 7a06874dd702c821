//! The rubber case of Theeraviriya et al. (2020): the worked example exactly, and the experiments on stand-ins.

mod case;
mod comparison;
mod factorial;
mod five_farms;

use agrinet_examples::{Arguments, Fallible};

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    five_farms::run()?;
    comparison::run(&arguments)?;
    case::run(&arguments)?;
    if arguments.full { factorial::run() } else { Ok(()) }
}
