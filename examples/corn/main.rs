//! The corn case of Phonin et al. (2017): the simulations, stand-ins for the two regions, and the CO2 accounts.

mod regions;
mod simulations;

use agrinet::clustering::Co2Factors;
use agrinet_examples::{Arguments, Fallible};

/// The paper never states the load on its trucks; all four of its haulage figures imply this one, in tonnes.
const IMPLIED_LOAD: f64 = 4_399.15;
/// Tonnes of cobs and husks, km toured, and the printed saving in tonnes of CO2 a year.
const PUBLISHED_CO2: [(&str, f64, f64, f64); 4] = [
    ("Chiang Mai, relaxed", 48_391.0, 7_042.50, 10_466.03),
    ("Chiang Mai, radius", 48_391.0, 4_827.82, 11_175.30),
    ("Chiang Mai, SCVRP", 48_391.0, 2_226.49, 12_008.40),
    ("Nine provinces, SCVRP", 699_768.0, 11_752.66, 180_198.14),
];

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    simulations::run(&arguments)?;
    regions::run(&arguments)?;
    println!("\nThe published CO2 figures recomputed, in tonnes a year");
    println!("                       open burning   pelleting  pellet fire    haulage     saving      paper");
    for (name, tonnes, km, published) in PUBLISHED_CO2 {
        let co2 = Co2Factors::default().account(tonnes, IMPLIED_LOAD * km);
        print!("{name:<22} {:>12.1} {:>11.1} {:>12.1}", co2.open_burning, co2.pelleting, co2.pellet_burning);
        println!(" {:>10.1} {:>10.1} {published:>10.1}", co2.haulage, co2.saving());
    }
    Ok(())
}
