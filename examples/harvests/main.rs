//! What does planning for the mean harvest cost, and in which years does it fail?
//!
//! `cargo run --release --example harvests` answers for generated stand-in districts. Name a file after `--` to answer
//! for real harvests; `--help` lists the flags.

mod answer;
mod district;

use std::path::{Path, PathBuf};
use std::time::Duration;

use agrinet::io::{self, PlanView};
use agrinet::{Limits, Options, Problem, Site};
use agrinet_examples::numbers::{grouped, span};
use agrinet_examples::{Fallible, Study, Table};
use clap::Parser;

use answer::Answer;
use district::{MILL_KM, Overflow, STORES, YEARS, stand_in};

const FARMS: usize = 60;
const DISTRICTS: u64 = 6;
const STEPS: u64 = 20_000;

/// What does planning for the mean harvest cost, and in which years does it fail?
#[derive(Parser)]
struct Arguments {
    /// A list of places with positions and a column for each year [default: stand-in districts]
    file: Option<PathBuf>,
    /// The headings of the seasons' columns, apart by commas [default: those that are years]
    #[arg(long, value_delimiter = ',', requires = "file")]
    seasons: Vec<String>,
    /// Every Nth place is a candidate site
    #[arg(long, value_name = "N", default_value_t = 10, requires = "file", value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// What each site holds [default: any amount]
    #[arg(long, requires = "file")]
    capacity: Option<f64>,
    /// The most sites that may open [default: any number]
    #[arg(long, value_name = "N", requires = "file")]
    max_open: Option<usize>,
    /// What an open site costs, where a tonne-km costs 1
    #[arg(long, default_value_t = 0.0, requires = "file")]
    opening_cost: f64,
    /// Seconds for the search, the comparison included
    #[arg(long, value_name = "S", default_value_t = 60, requires = "file")]
    time_limit: u32,
    /// Leave out the comparison with the mean harvest, and give its time to the search
    #[arg(long, requires = "file")]
    no_mean: bool,
    /// Write the plan, of the first stand-in district if there is no file, in any form that `agrinet solve --out` has
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

/// One stand-in district, without the mill and with it.
fn district(farms: usize, seed: u64, steps: u64) -> Fallible<[Answer; 2]> {
    let options = Options::new().iterations(steps).threads(2).compare_with_mean();
    let answer = |overflow| Answer::new(stand_in(farms, seed, overflow)?, &options);
    Ok([answer(Overflow::Nowhere)?, answer(Overflow::ToMill)?])
}

fn years_table([strict, lenient]: &[Answer; 2]) -> Table {
    let headings = [
        "year",
        "harvest\nt",
        "without the mill,\nthe mean's stores",
        "with the mill: haulage\nfrom the mean's stores",
        "from stores planned\nfor all years",
    ];
    let mut table = Table::new("The first district, year by year", headings);
    for (year, [id, harvest, haulage]) in lenient.year_rows() {
        table.row([id, harvest, strict.with_mean(year), lenient.with_mean(year), haulage]);
    }
    table.note(format!(
        "Haulage is in baht, without the rent, which is higher for more stores. With the mill, the stores are {} for the mean, and {} for all years.",
        lenient.mean_stores(),
        lenient.stores(&lenient.plan.decisions().open)
    ))
}

fn districts_table(districts: &[[Answer; 2]]) -> Table {
    let headings = [
        "district",
        "harvests\nt",
        "stores for\nthe mean",
        "stores for\nall years",
        "years that the\nmean's stores fail",
        "their extra cost\nwith the mill",
    ];
    let mut table = Table::new("Every district", headings);
    for (number, [strict, lenient]) in (1..).zip(districts) {
        let harvests = strict.problem.seasons().iter().map(|year| year.problem().network().total_supply());
        let failures = match strict.bad_years().map(<[_]>::len) {
            [failed, 0] => failed.to_string(),
            [failed, unsolved] => format!("{failed} to {}", failed + unsolved),
        };
        table.row([
            format!("{number}"),
            span(harvests, 0),
            strict.mean_stores(),
            strict.stores(&strict.plan.decisions().open),
            failures,
            lenient.regret().map_or("-".to_owned(), |regret| format!("{regret:.1}%")),
        ]);
    }
    let has_range = districts.iter().any(|[strict, _]| !strict.bad_years()[1].is_empty());
    let range = if has_range { " A range adds the years for which no plan was found." } else { "" };
    table.note(format!("The stores are those without the mill. Each failure is proved.{range}"))
}

fn of_stand_ins() -> Fallible<Answer> {
    let mut study = Study::titled("Straw stores for good years and bad");
    study.say(format!(
        "{DISTRICTS} stand-in districts each have {FARMS} farms, {STORES} places for a store, and {YEARS} years of \
         harvests that swing by up to 35%. Stores are rented for all years, and farmers haul at 4 baht a tonne-km. The \
         usual way is to choose the stores for the mean harvest. That is tried twice: where straw that finds no room has \
         nowhere to go, and where a mill {MILL_KM} km away takes it."
    ));
    let mut districts: Vec<[Answer; 2]> =
        (1..=DISTRICTS).map(|seed| district(FARMS, seed, STEPS)).collect::<Fallible<_>>()?;
    let failures: usize = districts.iter().map(|[strict, _]| strict.bad_years()[0].len()).sum();
    let regrets: Vec<f64> = districts.iter().filter_map(|[_, lenient]| lenient.regret()).collect();
    study.say(format!(
        "Without the mill, the stores for the mean harvest fail in {failures} of {} years. With it they cost {}% more, \
         in rent and haulage, than stores planned for all years.",
        districts.len() * YEARS,
        span(regrets, 1)
    ));
    study.table(years_table(&districts[0]));
    study.table(districts_table(&districts));
    let [strict, _] = districts.swap_remove(0);
    Ok(strict)
}

fn problem_of(file: &Path, arguments: &Arguments) -> Fallible<Problem> {
    if arguments.max_open.is_none() && arguments.opening_cost == 0.0 {
        return Err("give --max-open or --opening-cost, or every candidate would open".into());
    }
    let (places, warnings) = district::from_file(file, &arguments.seasons)?;
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
    let mut candidates = Vec::new();
    let mut builder = places.delivery_cost(1.0).edit_sources(|places| {
        for place in places.iter().step_by(arguments.every as usize) {
            let mut site =
                Site::new(format!("site {}", place.id)).with_at(&place.id).with_opening_cost(arguments.opening_cost);
            site.capacity = arguments.capacity;
            candidates.push(site);
        }
    });
    if let Some(most) = arguments.max_open {
        builder = builder.open_sites(Limits::at_most(most));
    }
    Ok(builder.edit_sites(|sites| *sites = candidates).build()?.into())
}

fn of_file(file: &Path, arguments: &Arguments, options: Options) -> Fallible<Answer> {
    let problem = problem_of(file, arguments)?;
    let network = problem.network();
    let mut study = Study::titled(&format!("Sites for the harvests of {}", network.name()));
    study.say(format!(
        "{} places, {} candidate sites and {} seasons. Each place hauls its whole supply to one site, and a tonne-km costs 1.",
        grouped(network.sources().len() as f64, 0),
        network.sites().len(),
        problem.seasons().len()
    ));
    let answer = Answer::new(problem, &if arguments.no_mean { options } else { options.compare_with_mean() })?;
    let title = format!("With the {} sites planned for all seasons", answer.plan.decisions().open.len());
    let mut table = Table::new(title, ["season", "harvest", "haulage", "with the mean's sites"]);
    for (year, cells) in answer.year_rows() {
        table.row(cells.into_iter().chain([answer.with_mean(year)]));
    }
    study.table(table);
    if !arguments.no_mean {
        study.say(answer.verdict());
    }
    study.say(answer.certainty());
    Ok(answer)
}

fn run(arguments: &Arguments) -> Fallible {
    arguments.out.iter().try_for_each(io::check_plan_path)?;
    let input = arguments.file.as_ref().and_then(|file| file.canonicalize().ok());
    if arguments.out.iter().any(|out| input.is_some() && out.canonicalize().ok() == input) {
        return Err("--out names the file of harvests, which would be overwritten".into());
    }
    let options = Options::new().time_limit(Duration::from_secs(arguments.time_limit.into()));
    let answer = match &arguments.file {
        Some(file) => of_file(file, arguments, options)?,
        None => of_stand_ins()?,
    };
    let view = PlanView::new(&answer.problem, &answer.plan).with_mean(answer.mean.as_ref());
    Ok(arguments.out.iter().try_for_each(|path| view.write(path))?)
}

fn main() -> std::process::ExitCode {
    let Err(why) = run(&Arguments::parse()) else { return std::process::ExitCode::SUCCESS };
    eprintln!("error: {why}");
    std::process::ExitCode::FAILURE
}

#[test]
fn the_stores_for_the_mean_fail_in_the_best_year_and_cost_more_beside_a_mill() {
    let answers = district(20, 1, 1_000).unwrap();
    let [strict, lenient] = &answers;
    let harvest = |year: &&agrinet::model::Harvest| year.problem().network().total_supply() as u64;
    let best = strict.problem.seasons().iter().max_by_key(harvest).unwrap();
    assert!(strict.bad_years()[0].contains(&best.season()), "{}", strict.verdict());
    assert!(lenient.regret().is_some_and(|regret| regret > 1.0), "{}", lenient.verdict());
    assert!(years_table(&answers).to_string().contains("FAIL"));
}

#[test]
fn a_file_of_years_becomes_a_star_by_the_tonne() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("history.csv");
    std::fs::write(&file, "Index,x,y,2010,2011\n0,0,0,9,1\n1,300,0,2,2\n2,1000,0,1,15\n").unwrap();
    let line = ["harvests", file.to_str().unwrap(), "--every", "2", "--capacity", "20", "--max-open", "1"];
    let answer = of_file(&file, &Arguments::parse_from(line), Options::new().iterations(200)).unwrap();
    // The eastern site hauls 9 and 1 t over 1,000 km, and 2 t over 700 km in both years.
    assert_eq!((answer.problem.network().sites().len(), answer.plan.objective()), (2, 6_400.0));
    assert!(answer.certainty().contains("gap of 0.00%"), "{}", answer.certainty());
}

#[test]
fn a_blank_harvest_is_named_as_the_fault() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("history.csv");
    std::fs::write(&file, "Index,x,y,2010,2011\n0,0,0,9,\n1,300,0,2,2\n").unwrap();
    let why = district::from_file(&file, &[]).err().unwrap().to_string();
    assert!(why.contains("write 0 for none"), "{why}");
}
