//! Draws a large problem of places given by position, solves it, and prints the time to the first plan, the time in
//! all, the certified gap and the peak memory.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use agrinet::clustering::{Clustering, Transport};
use agrinet::location_routing::{LocationRouting, Vehicle};
use agrinet::metaheuristics::Stream;
use agrinet::model::Time;
use agrinet::plant_siting::{Exposure, Haulage, PlantSiting, ScaleCost};
use agrinet::storage_network::StorageNetwork;
use agrinet::{Error, Facility, Fleet, Market, Options, Position, Problem, Season, Site, Source, io};
use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Shape {
    Stars,
    Tours,
    /// Routing from one site without a capacity
    OneSite,
    LocationRouting,
    /// Location-routing with three types of truck, and a window of two hours at each source
    Vehicles,
    StorageNetwork,
    /// A storage network with small trucks, which drive each route as often as it needs
    Repeats,
    PlantSiting,
}

/// Places are uniform in a square of side 1,000. Supplies are 1 to 10, and sites hold 300 to 600 for 2,000 to 6,000.
#[derive(Parser)]
struct Arguments {
    shape: Shape,
    #[arg(long, default_value_t = 10_000)]
    sources: usize,
    #[arg(long, default_value_t = 500)]
    sites: usize,
    /// Seconds for the solve, reading the problem's JSON included
    #[arg(long, default_value_t = 60.0)]
    time_limit: f64,
    /// Seeds the solve; the problem stays the same
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Gives it so many seasons, in which supplies swing by up to 30%
    #[arg(long, default_value_t = 0)]
    seasons: usize,
    /// Writes the problem to this file instead of solving it
    #[arg(long)]
    out: Option<PathBuf>,
}

fn position(stream: &mut Stream) -> Position {
    Position::xy(stream.between(0.0, 1_000.0), stream.between(0.0, 1_000.0))
}

fn draw(arguments: &Arguments) -> Result<Problem, Error> {
    let problem = draw_one_harvest(arguments)?;
    if arguments.seasons == 0 {
        return Ok(problem);
    }
    let stream = &mut Stream::new(2);
    let seasons: Vec<Season> = (1..=arguments.seasons).map(|number| Season::new(format!("year-{number}"))).collect();
    Ok(agrinet_testkit::in_seasons(&problem, &seasons, |_| (10.0 * stream.between(0.7, 1.3)).round() / 10.0))
}

fn draw_one_harvest(arguments: &Arguments) -> Result<Problem, Error> {
    let stream = &mut Stream::new(1);
    let source =
        |index| Source::new(format!("farm-{index}"), (1 + stream.below(10)) as f64).with_position(position(stream));
    let sources: Vec<Source> = (0..arguments.sources).map(source).collect();
    let site = |index| {
        Site::new(format!("site-{index}"))
            .with_position(position(stream))
            .with_capacity(stream.between(300.0, 600.0).round())
            .with_opening_cost(stream.between(2_000.0, 6_000.0).round())
    };
    let sites: Vec<Site> = (0..arguments.sites).map(site).collect();
    Ok(match arguments.shape {
        Shape::Stars => Clustering::builder().sources(sources).sites(sites).transport(Transport::Star).build()?.into(),
        Shape::Tours => Clustering::builder().sources(sources).sites(sites).build()?.into(),
        Shape::OneSite => {
            let site = Site::new("mill").with_position(Position::xy(500.0, 500.0));
            LocationRouting::builder()
                .sources(sources)
                .sites([site])
                .fleet(Fleet::new().with_capacity(200.0))
                .build()?
                .into()
        }
        Shape::LocationRouting => {
            let fleet = Fleet::new().with_capacity(80.0).with_route_cost(50.0);
            LocationRouting::builder().sources(sources).sites(sites).fleet(fleet).build()?.into()
        }
        Shape::Vehicles => {
            let with_window = |source: Source| {
                let opens = 300.0 + 30.0 * stream.below(12) as f64;
                source.with_earliest(opens).with_latest(opens + 120.0).with_service_time(10.0)
            };
            let truck = |(id, capacity): (&str, f64)| {
                let truck = Vehicle::new(id).with_capacity(capacity).with_fixed_cost(20.0 + capacity);
                truck.with_cost_per_distance(0.6 + capacity / 200.0).with_max_duration(480.0).with_max_trips(2)
            };
            LocationRouting::builder()
                .sources(sources.into_iter().map(with_window))
                .sites(sites)
                .vehicles([("small", 40.0), ("medium", 80.0), ("large", 120.0)].map(truck))
                .time(Time::new().with_speed(120.0))
                .build()?
                .into()
        }
        Shape::StorageNetwork | Shape::Repeats => StorageNetwork::builder()
            .sources(sources)
            .sites(sites)
            .facilities((0..3).map(|index| Facility::new(format!("base-{index}")).with_position(position(stream))))
            .fleet(match arguments.shape {
                Shape::Repeats => Fleet::new().with_capacity(200.0).with_repeat(true),
                _ => Fleet::new().with_capacity(2_500.0),
            })
            .delivery_cost(0.2)
            .build()?
            .into(),
        Shape::PlantSiting => PlantSiting::builder()
            .sources(sources)
            .sites(sites)
            .markets((0..10).map(|index| Market::new(format!("market-{index}")).with_position(position(stream))))
            .inbound(Haulage::new(0.2, 0.01))
            .outbound(Haulage::new(0.02, 0.0))
            .scale_cost(ScaleCost::new(3_000.0, 300.0, 0.7))
            .exposure(Exposure::new().with_people_per_distance(1.0))
            .build()?
            .into(),
    })
}

/// As Linux reports it.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? / 1_024)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Arguments::parse();
    if let Some(path) = &arguments.out {
        return Ok(io::write_problem(path, &draw(&arguments)?)?);
    }
    let (text, started) = (io::problem_to_json(&draw(&arguments)?), Instant::now());
    let (problem, reading) = (io::from_str(&text)?, started.elapsed());
    let limit = Duration::try_from_secs_f64(arguments.time_limit)?.saturating_sub(reading);
    let plan = agrinet::solve(&problem, &Options::new().time_limit(limit).seed(arguments.seed))?;
    let (first_seconds, first_cost) = plan.provenance().history.first().copied().unwrap_or_default();
    println!(
        "{:?} {} × {}: {first_cost:.0} after {:.2} s; {:.0} after {:.2} s, certified {}, in {} MB",
        arguments.shape,
        arguments.sources,
        arguments.sites,
        reading.as_secs_f64() + first_seconds,
        plan.objective(),
        started.elapsed().as_secs_f64(),
        plan.gap().map_or("-".to_owned(), |gap| format!("{:.2}%", 100.0 * gap)),
        peak_megabytes().map_or("?".to_owned(), |peak| peak.to_string()),
    );
    Ok(())
}
