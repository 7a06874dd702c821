//! Every operator, neighbourhood and decoder at three sizes. For one of your own, copy a line of `location_routing`,
//! or add it to the operators in `engine` with a share of 1.

use agrinet::engine::{Operators, timing};
use agrinet::metaheuristics::{Decoder, Neighbourhood, Operator, Stream};
use agrinet::solvers::{location_routing as rubber, plant_siting as ethanol, storage_network as waste};
use criterion::{BatchSize, BenchmarkId, Criterion};
use ndarray::Array1;

const SOURCES: [usize; 3] = [30, 100, 300];

/// Applies the operator to a fresh copy each time; the copying is not timed.
fn operator<S: Clone>(criterion: &mut Criterion, id: (&str, usize), operator: impl Operator<S>, solution: &S) {
    let stream = &mut Stream::new(1);
    criterion.benchmark_group("operator").bench_function(BenchmarkId::new(id.0, id.1), |bencher| {
        bencher.iter_batched_ref(|| solution.clone(), |copy| operator.apply(copy, stream), BatchSize::SmallInput);
    });
}

/// Prices every move.
fn scan<S>(criterion: &mut Criterion, id: (&str, usize), moves: impl Neighbourhood<S>, solution: &S) {
    criterion.benchmark_group("scan").bench_function(BenchmarkId::new(id.0, id.1), |bencher| {
        bencher.iter(|| (0..moves.size(solution)).filter_map(|index| moves.delta(solution, index)).sum::<f64>());
    });
}

fn decode(criterion: &mut Criterion, id: (&str, usize), decoder: impl Decoder) {
    let stream = &mut Stream::new(1);
    let mut keys = || Array1::from_shape_simple_fn(decoder.dimension(), || stream.unit());
    criterion.benchmark_group("decode").bench_function(BenchmarkId::new(id.0, id.1), |bencher| {
        bencher.iter_batched_ref(&mut keys, |keys| decoder.decode(keys.view()), BatchSize::SmallInput);
    });
}

/// The operators of `auto`, each applied and undone.
fn engine(criterion: &mut Criterion, size: usize) {
    let problem = agrinet::location_routing::Generator::new(size).generate(1).unwrap();
    let mut group = criterion.benchmark_group("auto");
    timing::each_operator(&problem, &Operators::new(), |name, apply| {
        group.bench_function(BenchmarkId::new(name, size), |bencher| bencher.iter(&mut *apply));
    });
}

fn location_routing(criterion: &mut Criterion, size: usize) {
    let workspace = rubber::Workspace::new(&agrinet::location_routing::Generator::new(size).generate(1).unwrap());
    let whole = workspace.random_draft(&mut Stream::new(1));
    let mut ruined = whole.clone();
    rubber::RandomRemoval.apply(&mut ruined, &mut Stream::new(1));

    operator(criterion, ("random removal", size), rubber::RandomRemoval, &whole);
    operator(criterion, ("worst removal", size), rubber::WorstRemoval, &whole);
    operator(criterion, ("related removal", size), rubber::RelatedRemoval, &whole);
    operator(criterion, ("random insertion", size), rubber::RandomInsertion, &ruined);
    operator(criterion, ("best insertion", size), rubber::BestInsertion, &ruined);
    scan(criterion, ("farm exchange", size), rubber::FarmExchange::all(), &whole);
    scan(criterion, ("depot exchange", size), rubber::DepotExchange, &whole);
    scan(criterion, ("depot status change", size), rubber::DepotStatusChange, &whole);
    decode(criterion, ("three groups", size), &workspace);
}

fn storage_network(criterion: &mut Criterion, size: usize) {
    let problem = agrinet::storage_network::Generator::new(size, size / 5).generate(1).unwrap();
    let workspace = waste::Workspace::new(&problem).unwrap();
    let set = workspace.random_set(&mut Stream::new(1));
    let rain = |set: &mut _, stream: &mut Stream| *set = workspace.random_set(stream);
    operator(criterion, ("random open set", size), rain, &set);
    scan(criterion, ("1-opt", size), waste::OneOpt, &set);
    scan(criterion, ("storage swap", size), waste::Swap, &set);
}

fn plant_siting(criterion: &mut Criterion, size: usize) {
    let workspace =
        ethanol::Workspace::new(&agrinet::plant_siting::Generator::new(size, size / 6, 4).generate(1).unwrap());
    let selection = workspace.random_selection(&mut Stream::new(1));
    operator(criterion, ("single-bit mutation", size), ethanol::SiteSelection::mutate, &selection);
    scan(criterion, ("adjacent swap", size), ethanol::AdjacentSwap, &selection);
    decode(criterion, ("matrix", size), &workspace);
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for bench in [engine, location_routing, storage_network, plant_siting] {
        SOURCES.into_iter().for_each(|size| bench(&mut criterion, size));
    }
    criterion.final_summary();
}
