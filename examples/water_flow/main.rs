//! Table 9 of Tran et al. (2023) on stand-ins from the paper's generator: the MILP, tabu search, water flow and `auto`.

use agrinet::storage_network::Generator;
use agrinet::{Method, Options, Plan, Problem};
use agrinet_examples::statistics::mean;
use agrinet_examples::{Arguments, Fallible, cell, per_cent_above, timed};

const SOURCES: [usize; 3] = [100, 500, 1_000];
const STORAGES: [usize; 5] = [10, 20, 50, 100, 200];
/// The paper's mean gaps to CPLEX's bound, in per cent, for CPLEX, tabu search and water flow, in the order of the sizes.
#[rustfmt::skip]
const PUBLISHED: [[f64; 3]; 15] = [
    [0.0, 0.0, 0.0], [1.41, 0.05, 0.05], [5.13, 1.42, 1.03], [9.05, 4.25, 4.16], [13.24, 8.80, 6.78],
    [6.52, 2.38, 2.36], [8.78, 5.04, 4.75], [15.94, 6.25, 5.80], [31.55, 9.13, 8.25], [70.37, 17.46, 14.86],
    [10.36, 4.26, 4.10], [14.07, 7.18, 6.22], [29.45, 10.82, 8.68], [62.18, 13.07, 12.34], [95.40, 24.48, 19.45],
];

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    let (instances, milp_seconds) = arguments.choose((1, 3.0), (5, 18_000.0));
    let runs = [
        ("milp-published", timed(Method::MilpPublished, milp_seconds)),
        ("tabu", Options::new().method(Method::Tabu).threads(1)),
        ("water, 1 core", Options::new().method(Method::WaterFlow).threads(1)),
        ("water, all", Options::new().method(Method::WaterFlow)),
        ("auto", timed(Method::Auto, arguments.choose(2.0, 10.0))),
    ];
    println!("Table 9 on stand-ins, {instances} of each size: per cent above our best lower bound, and seconds.");
    println!("The MILP stops after {milp_seconds} s; a dash is a run without a plan.\n");
    print!("   n    m   paper: CPLEX   tabu  water");
    runs.iter().for_each(|(name, _)| print!(" {name:>15}"));
    println!();

    let sizes = SOURCES.into_iter().flat_map(|sources| STORAGES.map(|storages| (sources, storages)));
    let is_short = |size| matches!(size, (100, 10 | 20 | 50) | (500, 20 | 50));
    let mut last = None;
    for ((sources, storages), [cplex, tabu, water]) in
        sizes.zip(PUBLISHED).filter(|row| arguments.full || is_short(row.0))
    {
        let mut columns = vec![(Vec::new(), Vec::new()); runs.len()];
        for seed in 1..=instances {
            let problem: Problem = Generator::new(sources, storages).generate(seed)?.into();
            let mut plans: Vec<Option<Plan>> = runs.iter().map(|run| agrinet::solve(&problem, &run.1).ok()).collect();
            let bound = plans.iter().flatten().filter_map(Plan::bound).fold(f64::NAN, f64::max);
            for (plan, (gaps, seconds)) in plans.iter().zip(&mut columns) {
                gaps.push(plan.as_ref().map_or(f64::NAN, |plan| per_cent_above(plan.objective(), bound)));
                seconds.push(plan.as_ref().map_or(f64::NAN, |plan| plan.provenance().seconds));
            }
            last = plans.pop().flatten().map(|plan| (problem, plan));
        }
        print!("{sources:>4} {storages:>4} {cplex:>14.2} {tabu:>6.2} {water:>6.2}");
        for (gaps, seconds) in &columns {
            print!(" {:>8} {:>6}", cell(Some(mean(gaps)), 2), cell(Some(mean(seconds)), 1));
        }
        println!();
    }
    last.map_or(Ok(()), |(problem, plan)| arguments.write(&problem, &plan))
}
