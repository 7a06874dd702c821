//! The commands that only read and write: `inspect`, `init`, `generate` and `convert`.

use std::path::{Path, PathBuf};

use agrinet::clustering::{Distribution, Transport};
use agrinet::model::KindView;
use agrinet::{Kind, Method, Problem, clustering, io, location_routing, plant_siting, storage_network};

use crate::arguments::{Convert, Generate, Input};
use crate::maps::MapProgress;
use crate::{Failure, refuse, terminal};

/// Refuses to write over a file that the problem was read from.
pub(crate) fn protect_inputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Failure> {
    let is_input = |output: &&PathBuf| {
        output
            .canonicalize()
            .is_ok_and(|output| inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == output)))
    };
    outputs.iter().find(is_input).map_or(Ok(()), |output| {
        refuse(format!("{}: is part of the input, and would be overwritten", output.display()))
    })
}

fn with_map_progress<T>(input: &Input, read: impl FnOnce(io::ReadOptions) -> T) -> T {
    let progress = MapProgress::new();
    read(progress.watch(input.options()))
}

pub(crate) fn load(input: &Input, outputs: &[PathBuf]) -> Result<io::Loaded, Failure> {
    let loaded = with_map_progress(input, |options| options.load(&input.problem))?;
    terminal::account(&loaded.reading);
    protect_inputs(outputs, &loaded.files).map(|()| loaded)
}

pub(crate) fn inspect(input: &Input, as_json: bool) -> Result<(), Failure> {
    let reading = with_map_progress(input, |options| options.inspect(&input.problem))?;
    terminal::print(&if as_json { reading.to_json() } else { reading.to_string() })?;
    terminal::warn_all(reading.warnings());
    Ok(())
}

pub(crate) fn init(kind: Kind, folder: &Path, has_vehicles: bool) -> Result<(), Failure> {
    if has_vehicles && kind != Kind::LocationRouting {
        return refuse(format!("--vehicles is only for {}", Kind::LocationRouting));
    }
    let problem = if has_vehicles { io::init_with_vehicles(folder)? } else { io::init(kind, folder)? };
    let (problem, report) = (problem.display(), folder.join("report.html"));
    terminal::print(&format!(
        "Wrote {problem} and its spreadsheets. Put your own rows in them, then run\n  agrinet solve {problem} --out {}\n",
        report.display()
    ))
}

pub(crate) fn init_from(kind: Kind, folder: &Path, from: &[PathBuf]) -> Result<(), Failure> {
    let path = io::init_from(kind, folder, from)?;
    let next = match io::load(&path, None) {
        Ok(loaded) => {
            terminal::account(&loaded.reading);
            "Check that they were read as you meant, put in your trucks and costs"
        }
        Err(why) => {
            terminal::tell("warning", format_args!("the problem cannot be read yet:\n{why}"));
            "Mend what the warning names"
        }
    };
    for task in
        std::fs::read_to_string(&path).unwrap_or_default().lines().filter_map(|line| line.strip_prefix("# TO DO: "))
    {
        terminal::tell("warning", format_args!("{}: {task}", path.display()));
    }
    let (problem, report) = (path.display(), folder.join("report.html"));
    terminal::print(&format!(
        "Wrote {problem} around your files. {next}, then run\n  agrinet solve {problem} --out {}\n",
        report.display()
    ))
}

pub(crate) fn generate(asked: &Generate) -> Result<(), Failure> {
    for (flag, is_given, kind) in [
        ("--distribution", asked.distribution.is_some(), Kind::Clustering),
        ("--transport", asked.transport.is_some(), Kind::Clustering),
        ("--capacity-ratio", asked.capacity_ratio.is_some(), Kind::Clustering),
        ("--markets", asked.markets.is_some(), Kind::PlantSiting),
        ("--economies-of-scale", asked.economies_of_scale, Kind::PlantSiting),
    ] {
        if is_given && kind != asked.kind {
            return refuse(format!("{flag} is only for {kind}"));
        }
    }
    let (sources, sites, seed) = (asked.sources, asked.sites.unwrap_or(asked.sources.div_ceil(5)), asked.seed);
    let problem: Problem = match asked.kind.view() {
        KindView::Clustering => {
            let generator = clustering::Generator::new(sources, sites)
                .distribution(if asked.distribution.as_deref() == Some("normal") {
                    Distribution::Normal
                } else {
                    Distribution::Uniform
                })
                .transport(if asked.transport.as_deref() == Some("star") { Transport::Star } else { Transport::Tour });
            asked
                .capacity_ratio
                .into_iter()
                .fold(generator, clustering::Generator::capacity_ratio)
                .generate(seed)?
                .into()
        }
        KindView::LocationRouting => asked
            .sites
            .into_iter()
            .fold(location_routing::Generator::new(sources), location_routing::Generator::open_sites)
            .generate(seed)?
            .into(),
        KindView::StorageNetwork => storage_network::Generator::new(sources, sites).generate(seed)?.into(),
        KindView::PlantSiting => plant_siting::Generator::new(sources, sites, asked.markets.unwrap_or(4))
            .economies_of_scale(asked.economies_of_scale)
            .generate(seed)?
            .into(),
    };
    if let Err(why) = problem.screen() {
        return refuse(format!("a problem of this size would have no plan: {why}"));
    }
    write_problem(&problem, &asked.out, Method::Milp)
}

pub(crate) fn convert(convert: &Convert) -> Result<(), Failure> {
    let outputs: Vec<PathBuf> = convert.file.iter().chain(&convert.out).cloned().collect();
    write_problem(&load(&convert.input, &outputs)?.problem, &outputs, convert.method)
}

fn write_problem(problem: &Problem, outputs: &[PathBuf], model: Method) -> Result<(), Failure> {
    if outputs.is_empty() {
        problem.network().check_file_form()?;
        return terminal::print(&io::problem_to_json(problem));
    }
    for path in outputs {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some(extension @ ("lp" | "mps")) => {
                io::write_file(path, model_text(problem, model, extension == "lp")?.as_bytes())?
            }
            Some("json" | "toml") => io::write_problem(path, problem)?,
            _ => return refuse(format!("{}: a problem is written as .json, .toml, .lp or .mps", path.display())),
        }
    }
    Ok(())
}

#[cfg(feature = "milp")]
fn model_text(problem: &Problem, model: Method, is_lp: bool) -> Result<String, Failure> {
    use agrinet::milp::{FileFormat, Formulation, export};
    if !model.solves(problem.kind()) {
        return refuse(format!("`{model}` is no method for {}", problem.kind()));
    }
    let formulation = match model {
        Method::Milp => Formulation::Tight,
        Method::MilpPublished => Formulation::Published,
        other => return refuse(format!("`{other}` has no model that can be written")),
    };
    Ok(export(problem, formulation, if is_lp { FileFormat::Lp } else { FileFormat::Mps })?)
}

#[cfg(not(feature = "milp"))]
fn model_text(_: &Problem, _: Method, _: bool) -> Result<String, Failure> {
    refuse("LP and MPS files need HiGHS, and this build is without the feature `milp`")
}
