//! The bagasse plants of Nanthasamroeng et al. (2008, 2009, 2010): the weightings, and iterated local search.

use agrinet::plant_siting::{Objectives, PlantSiting};
use agrinet::{Method, Options, Plan, Problem};
use agrinet_examples::{Arguments, Fallible, open_sites, per_cent_above, proof, read, timed};

/// Weights of cost, emissions and risk in per cent, and the mills that the paper opens.
type Weighting = ([f64; 3], &'static [usize]);

#[rustfmt::skip]
const THIRTEEN: [Weighting; 13] = [
    ([33.0, 33.0, 33.0], &[3, 13]), ([50.0, 25.0, 25.0], &[7, 10]), ([67.0, 16.5, 16.5], &[2, 3, 4]),
    ([84.0, 8.0, 8.0], &[2, 4]), ([100.0, 0.0, 0.0], &[2, 8]), ([25.0, 50.0, 25.0], &[7, 10]),
    ([16.5, 67.0, 16.5], &[2, 7, 13]), ([8.0, 84.0, 8.0], &[2, 4]), ([0.0, 100.0, 0.0], &[2, 4, 6, 8]),
    ([25.0, 25.0, 50.0], &[3, 7, 10]), ([16.5, 16.5, 67.0], &[1, 2, 8]), ([8.0, 8.0, 84.0], &[1, 3, 7, 13]),
    ([0.0, 0.0, 100.0], &[5]),
];
#[rustfmt::skip]
const FIFTEEN: [Weighting; 15] = [
    ([10.0, 10.0, 80.0], &[5, 8]), ([20.0, 20.0, 60.0], &[2, 3, 5, 8]), ([30.0, 30.0, 40.0], &[5, 6, 7, 8]),
    ([40.0, 40.0, 20.0], &[5, 6, 7, 9]), ([50.0, 50.0, 0.0], &[1, 2, 3, 6, 8, 9, 12, 13]),
    ([80.0, 10.0, 10.0], &[1, 2, 5]), ([60.0, 20.0, 20.0], &[2, 5, 9]), ([40.0, 30.0, 30.0], &[5]),
    ([20.0, 40.0, 40.0], &[5]), ([0.0, 50.0, 50.0], &[5, 6, 7, 8, 9]), ([10.0, 80.0, 10.0], &[4, 5, 7, 8, 9, 10, 12]),
    ([20.0, 60.0, 20.0], &[3, 5, 9]), ([30.0, 40.0, 30.0], &[5, 6, 7, 9]), ([40.0, 20.0, 40.0], &[4, 5]),
    ([50.0, 0.0, 50.0], &[1, 5, 6, 7, 11]),
];
/// Table 3 of the 2010 paper: iterations, and the objectives of SBM and SBMRW in 10⁹ baht.
#[rustfmt::skip]
const ILS: [(u64, [f64; 2]); 13] = [
    (100, [2.4835, 2.0809]), (200, [2.4606, 1.9851]), (300, [4.3119, 2.0809]), (400, [2.3209, 2.0809]),
    (500, [2.4606, 1.9851]), (1_000, [2.3688, 2.0809]), (1_500, [3.0008, 1.9851]), (2_000, [3.0764, 2.0809]),
    (2_500, [2.4606, 1.9851]), (3_000, [2.6335, 1.9851]), (4_000, [3.0246, 1.9851]), (5_000, [2.4947, 1.9851]),
    (10_000, [3.0764, 1.9851]),
];

fn weightings(title: &str, bagasse: &PlantSiting, cases: &[Weighting], options: &Options) -> Fallible {
    let mills = bagasse.network().sites().len();
    let (mut ours, mut theirs) = (vec![0; mills], vec![0; mills]);
    println!("\n{title}\n cost emis. risk  {:<28} {:<30} million baht", "paper opens", "we open");
    for &(weights, published) in cases {
        let problem =
            bagasse.to_builder().weights(Objectives::from(weights.map(|weight| weight / 100.0))).build()?.into();
        let plan = agrinet::solve(&problem, options)?;
        plan.decisions().open.iter().for_each(|site| ours[site.index()] += 1);
        published.iter().for_each(|mill| theirs[mill - 1] += 1);
        let (weights, published) = (weights.map(|weight| format!("{weight:>5}")).concat(), format!("{published:?}"));
        println!(
            "{weights}   {published:<28} {:<30} {:>8.1}  {}",
            open_sites(&problem, &plan),
            plan.objective() / 1e6,
            proof(&plan)
        );
    }
    for (name, counts) in
        [("times that mill", (1..=mills).collect()), ("opens in the paper", theirs), ("opens here", ours)]
    {
        println!("{name:<20}{}", counts.iter().map(|count| format!("{count:>4}")).collect::<String>());
    }
    Ok(())
}

fn iterated_local_search(problem: &Problem, optimum: &Plan) -> Fallible {
    println!(
        "\nTable 3 of the 2010 paper: per cent above the optimum ({}), and in the paper above its best run",
        proof(optimum)
    );
    println!("iterations      SBM      ms   paper    SBMRW      ms   paper");
    let best_published = ILS.iter().flat_map(|row| row.1).fold(f64::INFINITY, f64::min);
    for ((iterations, published), seed) in ILS.into_iter().zip(1..) {
        print!("{iterations:>10}");
        for (method, published) in [Method::IlsSbm, Method::IlsSbmrw].into_iter().zip(published) {
            let plan = agrinet::solve(problem, &Options::new().method(method).iterations(iterations).seed(seed))?;
            let (gap, ms) = (per_cent_above(plan.objective(), optimum.objective()), 1e3 * plan.provenance().seconds);
            print!(" {gap:>8.2} {ms:>7.0} {:>7.1}", per_cent_above(published, best_published));
        }
        println!();
    }
    Ok(())
}

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    let problem = read("bagasse.toml")?;
    let Problem::PlantSiting(bagasse) = &problem else { return Err("not plant siting".into()) };
    println!("A stand-in: the published tonnage of 13 mills, with the assumptions of data/bagasse.toml.");
    let options = timed(Method::Auto, arguments.choose(1.5, 600.0));
    weightings("The 13 weightings of the English paper", bagasse, &THIRTEEN, &options)?;
    weightings("The 15 weightings of the Thai paper", bagasse, &FIFTEEN, &options)?;
    let optimum = agrinet::solve(&problem, &timed(Method::Auto, arguments.choose(8.0, 600.0)))?;
    iterated_local_search(&problem, &optimum)?;
    arguments.write(&problem, &optimum)
}
