//! Plugs two operators of our own into the engine behind `auto`, and asks whether they help.
//!
//! Each variant solves the same stand-in from the same seeds, with the same number of steps on one thread. To try an
//! idea of yours, write a function like the two below and add a line to `variants`.

use agrinet::engine::{Insertion, Operators, Routes};
use agrinet::location_routing::LocationRouting;
use agrinet::metaheuristics::Stream;
use agrinet::{Fleet, Options, Position, Problem, Site, Solved, Source, SourceId};
use agrinet_examples::Fallible;

const FARMS: usize = 150;
const SEEDS: u64 = 10;
const STEPS: u64 = 20_000;

/// Removes the ten farms nearest to the way from `seed` to a farm some way off: a corridor that crosses several routes.
fn corridor_removal(routes: &mut Routes<'_>, seed: SourceId, stream: &mut Stream) {
    let mut farms: Vec<SourceId> = routes.neighbours(seed).take(30).collect();
    let Some(end) = stream.pick(&farms) else { return };
    let network = routes.problem().network();
    let km = |from: SourceId, to: SourceId| network.distance(from, to).unwrap_or(f64::INFINITY);
    let detour = |farm: SourceId| km(seed, farm) + km(farm, end);
    farms.push(seed);
    farms.sort_by(|&a, &b| detour(a).total_cmp(&detour(b)));
    for farm in farms.into_iter().take(10) {
        routes.remove(farm);
    }
}

/// A farm's best insertion, and what it would lose by having to take its second-best route.
fn regret(routes: &Routes<'_>, farm: SourceId) -> Option<(f64, Insertion)> {
    let mut offers: Vec<Insertion> = routes.ids().filter_map(|route| routes.cheapest_on(farm, route)).collect();
    offers.extend(routes.cheapest_new_route(farm));
    offers.sort_by(|a, b| a.delta().total_cmp(&b.delta()));
    let best = *offers.first()?;
    Some((offers.get(1).map_or(f64::INFINITY, |second| second.delta() - best.delta()), best))
}

/// Regret insertion (Potvin and Rousseau 1993): the farm that has most to lose goes first.
fn regret_insertion(routes: &mut Routes<'_>, _: &mut Stream) {
    loop {
        let regrets = routes.removed().into_iter().filter_map(|farm| regret(routes, farm));
        let Some((_, insertion)) = regrets.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        routes.insert(insertion);
    }
}

/// The first is the one that the others are compared with. A share of 0.2 gives an operator a fifth of the steps.
fn variants() -> [(&'static str, Operators); 4] {
    let corridor = Operators::new().ruin("corridor removal", 0.2, corridor_removal);
    [
        ("the plain engine", Operators::new()),
        ("with corridor removal", corridor.clone()),
        ("with regret insertion", Operators::new().repair("regret insertion", 0.2, regret_insertion)),
        ("with both", corridor.repair("regret insertion", 0.2, regret_insertion)),
    ]
}

/// Farms of 1 to 9 t in a square of 100 km, one factory, and trucks of 40 t.
fn stand_in(farms: usize) -> Fallible<Problem> {
    let stream = &mut Stream::new(1);
    let farm = |number| {
        let position = Position::xy(100.0 * stream.unit(), 100.0 * stream.unit());
        Source::new(format!("farm {number}"), 1.0 + stream.below(9) as f64).with_position(position)
    };
    let builder = LocationRouting::builder()
        .sources((1..=farms).map(farm))
        .sites([Site::new("factory").with_position(Position::xy(30.0, 40.0))])
        .fleet(Fleet::new().with_capacity(40.0));
    Ok(builder.build()?.into())
}

/// One solve for each seed.
fn run(problem: &Problem, operators: &Operators, seeds: u64, steps: u64) -> Fallible<Vec<Solved>> {
    let options = Options::new().operators(operators.clone()).threads(1).iterations(steps);
    Ok((1..=seeds)
        .map(|seed| agrinet::solve_in_detail(problem, &options.clone().seed(seed)))
        .collect::<Result<_, _>>()?)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The mean by which the runs' costs exceed the plain engine's, in per cent, and twice its standard error.
fn difference(runs: &[Solved], plain: &[Solved]) -> (f64, f64) {
    let excess = |(own, plain): (&Solved, &Solved)| 100.0 * (own.plan.objective() / plain.plan.objective() - 1.0);
    let differences: Vec<f64> = runs.iter().zip(plain).map(excess).collect();
    let middle = mean(&differences);
    let squares: Vec<f64> = differences.iter().map(|difference| (difference - middle).powi(2)).collect();
    (middle, 2.0 * (mean(&squares) / (runs.len() - 1) as f64).sqrt())
}

fn print_operators(runs: &[Solved]) {
    println!("{:<18} {:>9} {:>10} {:>10}", "operator", "uses", "improved", "new best");
    for name in runs[0].statistics.operators.iter().map(|operator| &operator.name) {
        let counts = runs.iter().filter_map(|run| run.statistics.operator(name));
        let uses: u64 = counts.clone().map(|count| count.uses()).sum();
        let percent = |count: u64| 100.0 * count as f64 / uses as f64;
        let improved = percent(counts.clone().map(|count| count.best + count.better).sum());
        println!("{name:<18} {uses:>9} {improved:>9.2}% {:>9.3}%", percent(counts.map(|count| count.best).sum()));
    }
}

fn main() -> Fallible {
    let problem = stand_in(FARMS)?;
    println!(
        "Do two operators of our own help the engine? A stand-in with {FARMS} farms, {SEEDS} seeds, {STEPS} steps each.\n"
    );
    println!("{:<22} {:>8} {:>8} {:>8}   against the plain engine", "variant", "mean km", "best km", "seconds");
    let mut results: Vec<Vec<Solved>> = Vec::new();
    for (name, operators) in variants() {
        let runs = run(&problem, &operators, SEEDS, STEPS)?;
        let costs: Vec<f64> = runs.iter().map(|run| run.plan.objective()).collect();
        let seconds = mean(&runs.iter().map(|run| run.plan.provenance().seconds).collect::<Vec<_>>());
        let best = costs.iter().copied().fold(f64::INFINITY, f64::min);
        print!("{name:<22} {:>8.1} {best:>8.1} {seconds:>8.2}", mean(&costs));
        if let Some(plain) = results.first() {
            let (change, noise) = difference(&runs, plain);
            let verdict = if change.abs() <= noise {
                "within noise"
            } else if change < 0.0 {
                "better"
            } else {
                "worse"
            };
            print!("   {change:+.2}% ± {noise:.2}: {verdict}");
        }
        println!();
        results.push(runs);
    }
    println!("\n± is twice the standard error over the seeds. The steps are equal, not the time: an operator that is");
    println!("slower must also beat the plain engine with that many more steps.\n");
    println!("How each operator fared in the last variant, as a share of its uses:\n");
    if let Some(last) = results.last() {
        print_operators(last);
    }
    Ok(())
}

#[test]
fn the_operators_find_good_routes_by_themselves() {
    let problem = stand_in(30).unwrap();
    let alone = Operators::new().ruin("corridor", 1.0, corridor_removal).repair("regret", 1.0, regret_insertion);
    let [own, plain] = [alone, Operators::new()].map(|operators| run(&problem, &operators, 3, 2_000).unwrap());
    assert!(difference(&own, &plain).0 < 1.0);
    assert!(difference(&run(&problem, &Operators::new(), 3, 0).unwrap(), &plain).0 > 1.0);
    assert!(own.iter().all(|run| run.statistics.operator("regret").unwrap().best > 0));
}
