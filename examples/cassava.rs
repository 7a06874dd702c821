//! The cassava-residue plant of Pranet et al. (2008): Table 3, and the haulage ratio at which the paper's site wins.

use agrinet::plant_siting::{Haulage, Objectives, PlantSiting};
use agrinet::{Options, Plan, Problem};
use agrinet_examples::{Arguments, Fallible, proof, read};

fn solve(problem: PlantSiting) -> Fallible<(String, Plan)> {
    let problem = Problem::from(problem);
    let plan = agrinet::solve(&problem, &Options::new())?;
    let (network, plant) = (problem.network(), plan.decisions().plants.first().ok_or("no plant is built")?);
    Ok((format!("{} → {}", network.id(plant.site), network.id(plant.market)), plan))
}

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    let problem = read("cassava.toml")?;
    let Problem::PlantSiting(cassava) = &problem else { return Err("not plant siting".into()) };

    println!("Table 3, on the published tonnage and coordinates, with the assumptions of data/cassava.toml");
    println!("cost  risk  paper      ours");
    for tenths in 0..=10 {
        let risk = f64::from(tenths) / 10.0;
        let (choice, plan) = solve(cassava.to_builder().weights(Objectives::new(1.0 - risk, 0.0, risk)).build()?)?;
        let published = if tenths == 0 { "E11" } else { "E02" };
        println!("{:>4.1} {risk:>5.1}  {published} → B02  {choice}  {}", 1.0 - risk, proof(&plan));
    }
    println!("The paper's E02 rests on populations that it does not publish; ours are the same everywhere.");

    println!("\nCost alone, by the cost of hauling a tonne's ethanol over that of hauling the tonne");
    let at_ratio = |ratio| -> Fallible<_> {
        solve(cassava.to_builder().outbound(Haulage::new(ratio, 0.0)).weights(Objectives::new(1.0, 0.0, 0.0)).build()?)
    };
    for ratio in [1e-4, 0.1, 0.3, 0.32, 1.0] {
        println!("{ratio:>5.2}  {}", at_ratio(ratio)?.0);
    }
    let (mut low, mut high) = (0.0, 1.0);
    while high - low > arguments.choose(5e-4, 1e-6) {
        let middle = (low + high) / 2.0;
        *(if at_ratio(middle)?.0.starts_with("E11") { &mut high } else { &mut low }) = middle;
    }
    println!("The paper's E11 wins from a ratio of {high:.3}.");
    arguments.write(&problem, &solve(cassava.clone())?.1)
}
