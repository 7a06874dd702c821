//! Measures the road network: its accuracy against a reference, and its speed on real and generated maps.

mod accuracy;
mod speed;

use std::path::{Path, PathBuf};

use agrinet_roads::LatLon;
use clap::{Parser, Subcommand};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about = "Measures the road network's accuracy and speed")]
struct Arguments {
    #[arg(long, global = true, default_value_t = 2)]
    threads: usize,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compares with OSRM on each NAME.osm.pbf of a folder that has NAME.points.csv and NAME.osrm-car.csv
    Accuracy {
        folder: PathBuf,
        /// Closes farm tracks and has a car's size, as in OSRM's profile
        #[arg(long)]
        car: bool,
    },
    /// Writes random points on a map's roads as CSV
    Points {
        map: PathBuf,
        points: PathBuf,
        #[arg(long, default_value_t = 1000)]
        count: usize,
    },
    /// Times the table between all points of a CSV file, from the map's file
    Speed {
        map: PathBuf,
        points: PathBuf,
        /// Keeps the prepared network in this folder
        #[arg(long)]
        cache: Option<PathBuf>,
    },
    /// Writes a generated .osm.pbf, in which every node is a junction, and 2,000 points on it
    Generate {
        map: PathBuf,
        points: PathBuf,
        #[arg(long, default_value_t = 2_000_000)]
        nodes: usize,
        /// A full grid of equal streets, in place of a countryside with main roads
        #[arg(long)]
        grid: bool,
    },
}

fn main() -> Outcome {
    let arguments = Arguments::parse();
    rayon::ThreadPoolBuilder::new().num_threads(arguments.threads).build_global()?;
    match arguments.command {
        Command::Accuracy { folder, car } => accuracy::run(&folder, car),
        Command::Points { map, points, count } => speed::draw_points(&map, &points, count),
        Command::Speed { map, points, cache } => speed::run(&map, &points, cache),
        Command::Generate { map, points, nodes, grid } => speed::generate(&map, &points, nodes, grid),
    }
}

/// The numbers in some columns of a CSV file, row by row.
fn read_columns<const N: usize>(path: &Path, names: [&str; N]) -> Outcome<Vec<[f64; N]>> {
    let mut reader = csv::Reader::from_path(path).map_err(|why| format!("{}: {why}", path.display()))?;
    let headings = reader.headers()?.clone();
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record?;
        let mut row = [0.0; N];
        for (value, name) in row.iter_mut().zip(names) {
            let column = headings.iter().position(|heading| heading == name);
            *value = record[column.ok_or_else(|| format!("{}: no column {name}", path.display()))?].parse()?;
        }
        rows.push(row);
    }
    Ok(rows)
}

fn read_points(path: &Path) -> Outcome<Vec<LatLon>> {
    Ok(read_columns(path, ["lat", "lon"])?.into_iter().map(|[lat, lon]| LatLon::new(lat, lon)).collect())
}
