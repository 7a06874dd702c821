//! A fixed number of steps of every algorithm at three sizes, on one thread. The throughput is steps a second.

use agrinet::metaheuristics::{Control, Stream};
use agrinet::solvers::{Auto, location_routing as rubber, plant_siting as ethanol, storage_network as waste};
use agrinet::tsp::Stops;
use agrinet::{Problem, clustering, location_routing, plant_siting, storage_network};
use criterion::{BenchmarkId, Criterion, Throughput};

const SOURCES: [usize; 3] = [30, 100, 300];

/// Each run includes the making of its first solution.
fn steps<T>(criterion: &mut Criterion, id: (&str, usize), count: u64, run: impl Fn(&Control) -> T) {
    let control = Control::new().iterations(count);
    let mut group = criterion.benchmark_group("steps");
    group.throughput(Throughput::Elements(count)).sample_size(10);
    group.bench_function(BenchmarkId::new(id.0, id.1), |bencher| bencher.iter(|| run(&control)));
}

fn all(criterion: &mut Criterion, size: usize) {
    let routing = location_routing::Generator::new(size).generate(1).unwrap();
    let workspace = &rubber::Workspace::new(&routing);
    let draft = workspace.random_draft(&mut Stream::new(1));
    steps(criterion, ("alns", size), 200, |control| workspace.alns().run(draft.clone(), control));
    steps(criterion, ("vns", size), 50, |control| workspace.vns().run(draft.clone(), control));
    steps(criterion, ("vansas", size), 5, |control| workspace.vansas().run(&workspace, control));
    steps(criterion, ("swap", size), 10, |control| rubber::solve(&routing, rubber::Heuristic::Swap, None, control));

    let storage = storage_network::Generator::new(size, size / 5).generate(1).unwrap();
    for (name, heuristic) in [("water flow", waste::Heuristic::WaterFlow), ("tabu", waste::Heuristic::Tabu)] {
        steps(criterion, (name, size), 5, |control| waste::solve(&storage, heuristic, None, control));
    }

    let plants = plant_siting::Generator::new(size, size / 6, 4).generate(1).unwrap();
    let workspace = ethanol::Workspace::new(&plants);
    use ethanol::Heuristic::{De, IlsSbm, IlsSbmrw, Modde};
    for (name, heuristic) in [("de", De), ("modde", Modde), ("ils-sbm", IlsSbm), ("ils-sbmrw", IlsSbmrw)] {
        steps(criterion, (name, size), 20, |control| workspace.run(heuristic, None, control));
    }

    let clusters = clustering::Generator::new(size, size / 5).generate(1).unwrap();
    for problem in [Problem::from(routing.clone()), storage.into(), plants.into(), clusters.into()] {
        steps(criterion, (&format!("auto {}", problem.kind()), size), 10_000, |control| {
            let mut auto = Auto::new(&problem, control);
            auto.search(control);
            auto
        });
    }

    let stream = &mut Stream::new(1);
    let points: Vec<[f64; 2]> = (0..10 * size).map(|_| [stream.unit(), stream.unit()]).collect();
    let stops = Stops::euclidean(&points);
    steps(criterion, ("tour kicks", 10 * size), 1_000, |control| agrinet::tsp::solve(&stops, control));
}

fn main() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global();
    one_thread.expect("no pool is running yet");
    let mut criterion = Criterion::default().configure_from_args();
    SOURCES.into_iter().for_each(|size| all(&mut criterion, size));
    criterion.final_summary();
}
