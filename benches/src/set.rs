//! Solves every file of a benchmark set and prints each gap to the best known value, and their mean.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use agrinet::location_routing::Vehicle;
use agrinet::metaheuristics::Stream;
use agrinet::tsp::Stops;
use agrinet::{Fleet, Method, Options, Params, Problem, io};
use clap::Parser;

type Failure = Box<dyn Error + Send + Sync>;

/// Solves every file that a folder's best.csv lists (columns: file, best). The gap is cost / best - 1.
#[derive(Parser)]
struct Arguments {
    /// The folder with best.csv and the files
    folder: PathBuf,
    /// Seconds for each run, reading included
    #[arg(long, default_value_t = 10.0)]
    time_limit: f64,
    /// Iterations for each run, in place of the time limit
    #[arg(long)]
    iterations: Option<u64>,
    /// One run for each of these seeds
    #[arg(long, value_delimiter = ',', default_value = "1")]
    seeds: Vec<u64>,
    /// Threads for each run
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// Runs side by side; keep jobs × threads within the cores
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Tuning values for `auto`, as the text of a TOML file: --params 'mean_removed = 15'
    #[arg(long, default_value = "")]
    params: Params,
    /// Restates the `fleet` of a location-routing file as one entry of `vehicles`
    #[arg(long)]
    as_vehicles: bool,
    /// Only the files whose names contain one of these
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
}

struct Run {
    cost: f64,
    bound: Option<f64>,
    certified_gap: Option<f64>,
    seconds: f64,
}

fn as_vehicles(problem: &Problem) -> Result<Problem, Failure> {
    let Problem::LocationRouting(problem) = problem else { return Err("only location-routing has vehicles".into()) };
    let fleet = problem.fleet();
    let mut truck =
        Vehicle::new("truck").with_route_cost(fleet.route_cost).with_cost_per_distance(fleet.cost_per_distance);
    truck.capacity = fleet.capacity;
    truck.max_route_length = fleet.max_route_length;
    truck.count = fleet.routes.max;
    Ok(problem.to_builder().fleet(Fleet::new()).vehicles([truck]).build()?.into())
}

fn run(file: &Path, seed: u64, arguments: &Arguments) -> Result<Run, Failure> {
    let (started, limit) = (Instant::now(), Duration::try_from_secs_f64(arguments.time_limit)?);
    let options = || {
        let options =
            Options::new().method(arguments.method).seed(seed).threads(arguments.threads).params(arguments.params);
        arguments.iterations.map_or(options.clone().time_limit(limit.saturating_sub(started.elapsed())), |iterations| {
            options.iterations(iterations)
        })
    };
    let (cost, certified_gap) = if file.extension().is_some_and(|extension| extension == "tsp" || extension == "atsp") {
        let places = io::read_waypoints(file)?;
        // Some files list their nodes in the order of the best tour, which a search would simply keep.
        let mut order: Vec<usize> = (0..places.ids().len()).collect();
        Stream::new(seed).shuffle(&mut order);
        let distance = |from: usize, to: usize| places.distance(order[from], order[to]);
        let points = places.points().map(|points| order.iter().map(|&stop| points[stop]).collect());
        let stops =
            points.map_or_else(|| Stops::from_fn(order.len(), distance), |points| Stops::from_points(points, distance));
        let tour = agrinet::tour(&stops, &options())?;
        (tour.length(), (tour.status() == agrinet::Status::Optimal).then_some(0.0))
    } else {
        let problem = agrinet::read(file)?;
        let plan = agrinet::solve(&if arguments.as_vehicles { as_vehicles(&problem)? } else { problem }, &options())?;
        (plan.objective(), plan.gap())
    };
    Ok(Run {
        cost,
        bound: certified_gap.map(|gap| cost / (1.0 + gap)),
        certified_gap,
        seconds: started.elapsed().as_secs_f64(),
    })
}

fn main() -> Result<(), Failure> {
    let arguments = Arguments::parse();
    let mut files: Vec<(String, f64)> =
        csv::Reader::from_path(arguments.folder.join("best.csv"))?.deserialize().collect::<Result<_, _>>()?;
    files.retain(|(file, _)| arguments.only.is_empty() || arguments.only.iter().any(|part| file.contains(part)));
    let runs = files.iter().flat_map(|(file, best)| arguments.seeds.iter().map(move |&seed| (file, *best, seed)));

    println!(
        "{:<22} {:>4} {:>14} {:>14} {:>8} {:>10} {:>8}",
        "file", "seed", "best known", "cost", "gap %", "certified", "seconds"
    );
    let report = |(file, best, seed): (&String, f64, u64)| {
        let run = run(&arguments.folder.join(file), seed, &arguments)
            .inspect_err(|why| println!("{file:<22} {seed:>4} {why}"))
            .ok()?;
        let (gap, certified) = (
            100.0 * (run.cost / best - 1.0),
            run.certified_gap.map_or("-".to_owned(), |gap| format!("{:.3}", 100.0 * gap)),
        );
        println!(
            "{file:<22} {seed:>4} {best:>14.2} {:>14.2} {gap:>8.3} {certified:>10} {:>8.2}",
            run.cost, run.seconds
        );
        // Best known values are published with few digits.
        let is_bound_too_high = run.bound.is_some_and(|bound| bound > best * (1.0 + 2e-4));
        if is_bound_too_high {
            println!("{file:<22} {seed:>4} the bound lies above the best known value");
        }
        (!is_bound_too_high).then_some((gap, run.certified_gap))
    };
    // Plain threads, because a pool's thread that waits for one solve would start the next on top of it.
    let queue = std::sync::Mutex::new(runs);
    let work = || std::iter::from_fn(|| queue.lock().ok()?.next()).map(report).collect::<Vec<_>>();
    let gaps: Vec<Option<(f64, Option<f64>)>> = std::thread::scope(|scope| {
        let jobs: Vec<_> = (0..arguments.jobs.max(1)).map(|_| scope.spawn(work)).collect();
        jobs.into_iter().flat_map(|job| job.join().unwrap_or_else(|_| vec![None])).collect()
    });
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let solved: Vec<f64> = gaps.iter().flatten().map(|run| run.0).collect();
    let certified: Option<Vec<f64>> = gaps.iter().flatten().map(|run| run.1).collect();
    if let Some(certified) = certified {
        let proved = certified.iter().filter(|&&gap| gap <= agrinet::model::OPTIMALITY_TOLERANCE).count();
        println!("mean certified gap {:.3}%, with {proved} proved optimal", 100.0 * mean(&certified));
    }
    println!("mean gap {:.3}% over {} runs", mean(&solved), solved.len());
    if solved.len() < gaps.len() { Err(format!("{} runs failed", gaps.len() - solved.len()).into()) } else { Ok(()) }
}
