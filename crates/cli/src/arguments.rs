//! The command line. Scripts rely on these flags: add to them, and rename none.

use std::path::PathBuf;
use std::time::Duration;

use agrinet::io::{Format, ReadOptions, Variation};
use agrinet::{Kind, Method, Options, Rounding};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

/// Plans the collection of crops and farm residue: where to open sites, who delivers to which, and how the trucks drive.
#[derive(Parser)]
#[command(
    name = "agrinet",
    version,
    after_help = "Exit status: 0 with a plan, 1 for no plan or a failed check, 2 for bad input."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a plan
    Solve(Solve),
    /// Solve for each of several values of a key, and show which is best and what each step saves
    #[command(
        mut_arg("out", |out| out.help("Also write an .html page with a plot, .json, .csv or .xlsx; may be repeated")),
        mut_arg("time_limit", |limit| limit.help("Seconds for the whole sweep [default: 10 for each value]"))
    )]
    Sweep(Sweep),
    /// Price a plan, perhaps edited by hand, and list every rule that it breaks
    Check(Check),
    /// Find the trade-offs among cost, emissions and risk of a plant-siting problem
    Pareto(Search),
    /// Find a short tour of a TSPLIB file, a list of places or a table of distances
    #[command(mut_arg("method", |method| method.value_parser(one_of(&[Method::Auto, Method::Milp], Method::name))))]
    Tour(Tour),
    /// Show what is read from a problem, or from a spreadsheet on its own, without solving
    #[command(mut_arg("problem", |file| file.value_name("FILE").help("A problem, or a list or table on its own")))]
    Inspect {
        #[command(flatten)]
        input: Input,
        /// Print the account as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a commented starter problem, with stand-in spreadsheets or around your own
    Init {
        /// The kind of problem
        #[arg(value_parser = one_of(Kind::ALL, Kind::name))]
        kind: Kind,
        /// Where to write it
        folder: PathBuf,
        /// Your own files: the sources, the sites, any facilities or markets, and tables of distances
        #[arg(long, value_name = "FILE", num_args = 1..)]
        from: Vec<PathBuf>,
        /// Location-routing with types of truck, time windows and shifts: a stand-in dairy
        #[arg(long, conflicts_with = "from")]
        vehicles: bool,
    },
    /// Draw a random problem like those of the papers
    Generate(Generate),
    /// Write any problem as JSON or TOML, or its exact model as LP or MPS
    Convert(Convert),
    /// Print the JSON Schema of problem or plan files
    Schema {
        /// Which of the two
        #[arg(value_parser = ["problem", "plan"], default_value = "problem")]
        of: String,
    },
    /// Print the tuning values of `auto` with their reasons, as a file for --params
    Params,
    /// Print a script of completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .try_map(move |chosen| all.iter().copied().find(|&item| name(item) == chosen).ok_or("unknown name"))
}

fn seconds(text: &str) -> Result<Duration, String> {
    /// Some thirty years: far from any overflow of the clock.
    const LONGEST: f64 = 1e9;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0 && seconds.is_finite());
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST)))
        .ok_or_else(|| "expected a number of seconds, 0 or more".to_owned())
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').trim_end().parse::<f64>().ok();
    percent
        .filter(|percent| (0.0..f64::INFINITY).contains(percent))
        .ok_or("expected a percentage, 0 or more, such as 2 or 0.5")
}

#[derive(Args)]
pub(crate) struct Input {
    /// The problem: JSON, TOML, or a Prodhon, CVRPLIB, VRPLIB, Solomon, Cordeau, Holmberg or OR-Library file
    pub(crate) problem: PathBuf,
    /// The problem's format [default: recognised by its content]
    #[arg(long, value_parser = one_of(Format::ALL, Format::name))]
    pub(crate) format: Option<Format>,
    #[command(flatten)]
    pub(crate) distances: Distances,
    /// Change a key for this run, as in fleet.capacity=12, vehicles.tanker.count=3 or 'sites.*.capacity=90'; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub(crate) set: Vec<(String, String)>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected a key and its value, as in open_sites.max=3")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Input {
    pub(crate) fn options(&self) -> ReadOptions {
        let options = self.distances.options().format(self.format);
        self.set.iter().fold(options, |options, (key, value)| options.set(key, value))
    }
}

#[derive(Args)]
pub(crate) struct Distances {
    /// How distances from positions are rounded [default: as the file says]
    #[arg(long, value_parser = one_of(Rounding::ALL, Rounding::name))]
    pub(crate) rounding: Option<Rounding>,
    /// Take distances from this OpenStreetMap extract: .osm.pbf, .osm or .osm.gz [default: as the file says]
    #[arg(long, value_name = "FILE")]
    pub(crate) map: Option<PathBuf>,
}

impl Distances {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new().rounding(self.rounding);
        if let Some(map) = &self.map {
            options = options.map(map);
        }
        if let Some(folder) = crate::maps::cache_folder() {
            options = options.map_cache(folder);
        }
        options
    }
}

#[derive(Args)]
pub(crate) struct Effort {
    /// How to solve
    #[arg(long, value_name = "M", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    pub(crate) method: Method,
    /// Seconds for everything [default: 10 after any road map is read, or a published heuristic's own stop rule]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    /// Steps of the method, for a result that can be repeated; alone, it sets no time limit
    #[arg(long, value_name = "N")]
    pub(crate) iterations: Option<u64>,
    /// Seeds all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub(crate) threads: Option<u16>,
}

#[derive(Args)]
pub(crate) struct Output {
    /// Print only JSON on standard output
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write .json, .csv, .xlsx, .geojson, .gpx, .svg, .sol, an .html report, or drivers.html with a sheet for each driver; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Search {
    #[command(flatten)]
    pub(crate) input: Input,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Start from an earlier or hand-edited plan: a spreadsheet, JSON or a .sol file
    #[arg(long, value_name = "PLAN")]
    pub(crate) start: Option<PathBuf>,
    /// Tuning values for `auto`, as TOML or JSON; `agrinet params` prints them all
    #[arg(long, value_name = "FILE")]
    pub(crate) params: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) output: Output,
}

#[derive(Args)]
pub(crate) struct Goal {
    /// Stop as soon as the plan is proved to be within this many per cent of the optimum; the time limit still holds
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_negative_numbers = true)]
    pub(crate) gap: Option<f64>,
}

impl Goal {
    pub(crate) fn set_in(&self, options: Options) -> Options {
        self.gap.map(|percent| percent / 100.0).into_iter().fold(options, Options::gap)
    }
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) search: Search,
    #[command(flatten)]
    pub(crate) goal: Goal,
    /// Compare with this plan, such as today's list of source, site, truck and order: the saving, and what changes for whom
    #[arg(long, value_name = "PLAN")]
    pub(crate) baseline: Option<PathBuf>,
    /// With seasons: do not compare with planning for the mean harvest, which takes up to a quarter of the time
    #[arg(long)]
    pub(crate) no_mean: bool,
}

#[derive(Args)]
pub(crate) struct Sweep {
    #[command(flatten)]
    pub(crate) search: Search,
    #[command(flatten)]
    pub(crate) goal: Goal,
    /// A numeric key and its values, as in open_sites.max=2..8, radius=10..50:5 (in steps of 5) or fleet.capacity=8,12,20
    #[arg(long, value_name = "KEY=VALUES")]
    pub(crate) vary: Variation,
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) input: Input,
    /// The plan: a spreadsheet that `solve` wrote; a list of source, site and optionally truck and order; JSON; or .sol
    pub(crate) plan: PathBuf,
    #[command(flatten)]
    pub(crate) output: Output,
}

#[derive(Args)]
pub(crate) struct Tour {
    /// A TSPLIB file, a spreadsheet or GIS file of places, or a table of distances
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) distances: Distances,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Print only JSON on standard output
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write the tour as .json, .geojson or .gpx; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Generate {
    /// The kind of problem
    #[arg(value_parser = one_of(Kind::ALL, Kind::name))]
    pub(crate) kind: Kind,
    /// The number of sources
    #[arg(long, value_name = "N", default_value_t = 50)]
    pub(crate) sources: usize,
    /// The number of candidate sites; in location-routing, where every farm is one, the number to open [default: a fifth of the sources, or the paper's rule]
    #[arg(long, value_name = "N")]
    pub(crate) sites: Option<usize>,
    /// Seeds all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Clustering: how the numbers are drawn [default: uniform]
    #[arg(long, value_parser = ["uniform", "normal"])]
    pub(crate) distribution: Option<String>,
    /// Clustering: how supply reaches a centre [default: tour]
    #[arg(long, value_parser = ["tour", "star"])]
    pub(crate) transport: Option<String>,
    /// Clustering: scale the capacities to this multiple of the supply
    #[arg(long, value_name = "R")]
    pub(crate) capacity_ratio: Option<f64>,
    /// Plant siting: the number of markets [default: 4]
    #[arg(long, value_name = "N")]
    pub(crate) markets: Option<usize>,
    /// Plant siting: add economies of scale
    #[arg(long)]
    pub(crate) economies_of_scale: bool,
    /// Write .json or .toml [default: JSON on standard output]
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub(crate) input: Input,
    /// The same as --out
    pub(crate) file: Option<PathBuf>,
    /// Write .json, .toml, .lp or .mps; may be repeated [default: JSON on standard output]
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
    /// The model for LP and MPS
    #[arg(long, value_name = "M", default_value = "milp", value_parser = one_of(&[Method::Milp, Method::MilpPublished], Method::name))]
    pub(crate) method: Method,
}
