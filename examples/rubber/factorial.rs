//! The factorial study behind Figure 9. The paper gives only the winning levels; we try 0.1 and 0.9 for each factor.

use agrinet::location_routing::Generator;
use agrinet::metaheuristics::{Control, Solution};
use agrinet::solvers::location_routing::Workspace;
use agrinet_examples::statistics::{mean, paired_t};
use agrinet_examples::{Fallible, cell};

const FACTORS: [(&str, f64); 5] = [("F", 0.9), ("K", 0.1), ("M", 0.9), ("alpha", 0.9), ("beta", 0.9)];
const REPLICATES: u64 = 5;

pub(crate) fn run() -> Fallible {
    let (name, farms, kg) = Generator::PUBLISHED_SIZES[Generator::PUBLISHED_SIZES.len() - 1];
    let workspace = &Workspace::new(&Generator::new(farms).total_supply(kg).generate(1)?);
    // Bit `factor` of a setting says whether that factor is at its high level.
    let mut costs: Vec<Vec<f64>> = Vec::new();
    for setting in 0..1 << FACTORS.len() {
        let [f, k, m, alpha, beta] = [0, 1, 2, 3, 4].map(|factor| if setting >> factor & 1 == 1 { 0.9 } else { 0.1 });
        let vansas = workspace.vansas().selection_weights(f, k, m)?.update_weights(alpha, beta)?;
        let run = |seed| vansas.run(&workspace, &Control::new().seed(seed).iterations(1_000)).best.cost();
        costs.push((1..=REPLICATES).map(run).collect());
    }
    println!(
        "\nFigure 9 on a stand-in for {name}: mean baht at each level\nfactor    at 0.1    at 0.9      p  paper's level"
    );
    for (factor, (name, published)) in FACTORS.into_iter().enumerate() {
        let [low, high] = [0, 1].map(|level| {
            let settings = (0..costs.len()).filter(|setting| setting >> factor & 1 == level);
            settings.flat_map(|setting| costs[setting].clone()).collect::<Vec<_>>()
        });
        let p = paired_t(low.iter().copied().zip(high.iter().copied())).map(|test| test.p);
        println!("{name:<6} {:>9.2} {:>9.2} {:>6}  {published}", mean(&low), mean(&high), cell(p, 3));
    }
    Ok(())
}
