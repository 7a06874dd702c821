//! Thongdee and Pitakaso (2015) on stand-ins: Tables 5 and 7, and how much of the exact front DE and MODDE reach.

use agrinet::metaheuristics::{Stream, anp, arp, hypervolume};
use agrinet::{Front, Method, Options, Plan, Position, Problem, Source, io};
use agrinet_examples::{Arguments, Fallible, per_cent_above, proof, read, timed};

const METHODS: [Method; 2] = [Method::De, Method::Modde];
/// Table 5: sugar mills, starch plants, and the objectives of Lingo (a bound for the two larger), DE and MODDE.
const SIZES: [(usize, usize, [f64; 3]); 3] = [
    (5, 5, [42_917.0, 43_685.0, 43_339.0]),
    (10, 26, [4.968e6, 5.288e6, 5.129e6]),
    (16, 46, [5.850e6, 6.381e6, 6.142e6]),
];
/// The sum of Table 6, in tonnes.
const CASE_SUPPLY: f64 = 1_265_741.0;
const LOOPS: usize = 200;

/// The first few of the case's sources. ASSUMPTIONS: they lie evenly over the region, and a sugar mill leaves four
/// times the residue of a starch plant.
fn stand_in(mills: usize, starch_plants: usize) -> Fallible<Problem> {
    let Problem::PlantSiting(region) = read("ethanol.toml")? else { return Err("not plant siting".into()) };
    let stream = &mut Stream::new(1);
    let mut draw = |name: &str, feedstock: &str, count: usize, size: f64| -> Vec<Source> {
        let source = |number| {
            let source =
                Source::new(format!("{name}-{number}"), size * stream.between(0.5, 1.5)).with_feedstock(feedstock);
            source.with_position(Position::lat_lon(stream.between(14.6, 17.6), stream.between(101.8, 104.8)))
        };
        (1..=count).map(source).collect()
    };
    let (sugar, starch) = (draw("sugar", "bagasse", 16, 4.0), draw("starch", "pulp", 46, 1.0));
    let unit = CASE_SUPPLY / sugar.iter().chain(&starch).map(|source| source.supply).sum::<f64>();
    let mut sources: Vec<Source> =
        sugar.into_iter().take(mills).chain(starch.into_iter().take(starch_plants)).collect();
    sources.iter_mut().for_each(|source| source.supply = (unit * source.supply).round());
    Ok(region.to_builder().sources(sources).build()?.into())
}

fn table_5() -> Fallible {
    println!("Table 5 on stand-ins: million baht, per cent above the optimum (the paper's in brackets), and seconds");
    for (mills, starch_plants, [lingo, published @ ..]) in SIZES {
        let problem = stand_in(mills, starch_plants)?;
        let exact = agrinet::solve(&problem, &Options::new())?;
        print!(
            "I{mills:<2} T{starch_plants:<2}  auto {:>7.2} {} in {:.2} s",
            exact.objective() / 1e6,
            proof(&exact),
            exact.provenance().seconds
        );
        for (method, published) in METHODS.into_iter().zip(published) {
            let plan = agrinet::solve(&problem, &Options::new().method(method))?;
            let (gap, seconds) = (per_cent_above(plan.objective(), exact.objective()), plan.provenance().seconds);
            print!("   {method} {gap:>5.2} ({:.2}) in {seconds:.3} s", per_cent_above(published, lingo));
        }
        println!();
    }
    Ok(())
}

fn random_weights(problem: &Problem, method: Method, seed: u64) -> Fallible<Front> {
    Ok(agrinet::pareto(problem, &Options::new().method(method).iterations(LOOPS as u64).seed(seed))?)
}

fn table_7(experiments: u64) -> Fallible {
    let problem = stand_in(16, 46)?;
    println!("\nTable 7 on the stand-in for the case: non-dominated points in {LOOPS} loops of random weights");
    for (method, published) in METHODS.into_iter().zip(["ANP 74.7, ARP 0.3735", "ANP 83.2, ARP 0.416"]) {
        let count = |seed| Ok(random_weights(&problem, method, seed)?.plans().len());
        let counts: Vec<usize> = (1..=experiments).map(count).collect::<Fallible<_>>()?;
        println!(
            "{method:<6} {counts:?}: ANP {:.1}, ARP {:.4} (paper: {published})",
            anp(&counts),
            arp(&counts, LOOPS)
        );
    }
    Ok(())
}

/// With each objective scaled to its range over the exact front, and the reference a tenth beyond the worst.
fn volume(front: &Front, exact: &Front) -> f64 {
    let points = |front: &Front| {
        front.plans().iter().filter_map(Plan::objectives).map(|point| point.to_array()).collect::<Vec<_>>()
    };
    let corner = |outermost: fn(f64, f64) -> f64| {
        points(exact).into_iter().reduce(|a, b| [0, 1, 2].map(|axis| outermost(a[axis], b[axis]))).unwrap_or_default()
    };
    let (low, high) = (corner(f64::min), corner(f64::max));
    let scaled = |point: [f64; 3]| [0, 1, 2].map(|axis| (point[axis] - low[axis]) / (high[axis] - low[axis]).max(1e-9));
    hypervolume(&points(front).into_iter().map(scaled).collect::<Vec<_>>(), [1.1; 3])
}

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    table_5()?;
    table_7(arguments.choose(3, 10))?;

    let problem = stand_in(5, 5)?;
    let exact = agrinet::pareto(&problem, &timed(Method::Auto, arguments.choose(30.0, 3_600.0)))?;
    let state = if exact.is_complete() { "proved complete" } else { "cut short by the time limit" };
    println!("\nThe exact front of the small stand-in has {} points, {state}.", exact.plans().len());
    for method in METHODS {
        let front = random_weights(&problem, method, 1)?;
        let share = 100.0 * volume(&front, &exact) / volume(&exact, &exact);
        println!("{method:<6} finds {} points, with {share:.1}% of its hypervolume", front.plans().len());
    }
    Ok(arguments.out.iter().try_for_each(|path| io::write_front(path, &problem, exact.view()))?)
}
