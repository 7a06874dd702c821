//! The commands that search: `solve`, `pareto` and `tour`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use agrinet::model::Figure;
use agrinet::tsp::Stops;
use agrinet::{Cancel, Error, Options, Params, io};

use crate::arguments::{Effort, Search, Tour};
use crate::files::protect_inputs;
use crate::maps::MapProgress;
use crate::{Failure, refuse, terminal};

/// Reading may run this far over the time limit, so that a small problem gets a plan however short the limit.
const READING_GRACE: Duration = Duration::from_millis(200);

/// The clock of one command, which runs from before its files are read.
struct Clock {
    started: Instant,
    options: Options,
    cancel: Cancel,
    threads: usize,
    /// Whether the user set the limit. The default one leaves out a road map, which can take longer than all of it.
    is_limit_given: bool,
}

impl Clock {
    fn start(effort: &Effort) -> Self {
        let cancel = terminal::cancel_on_ctrl_c();
        let threads = effort.threads.map_or(0, usize::from);
        let options = Options::new().method(effort.method).seed(effort.seed).threads(threads).cancel(cancel.clone());
        let options = effort
            .time_limit
            .into_iter()
            .fold(effort.iterations.into_iter().fold(options, Options::iterations), Options::time_limit);
        Self { started: Instant::now(), options, cancel, threads, is_limit_given: effort.time_limit.is_some() }
    }

    /// Reads on another thread, so that the time limit and Ctrl-C hold for a huge file or a slow disk too.
    fn read<T: Send + 'static, E: Into<Error> + Send + 'static>(
        &mut self,
        options: io::ReadOptions,
        read: impl FnOnce(io::ReadOptions) -> Result<T, E> + Send + 'static,
    ) -> Result<T, Failure> {
        let map = MapProgress::new();
        let options = map.watch(options.map_threads(self.threads));
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(read(options)));
        loop {
            let received = receiver.recv_timeout(Duration::from_millis(10));
            if map.has_begun() && !self.is_limit_given {
                self.started = Instant::now();
            }
            match received {
                Ok(read) => return Ok(read?),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Solver("reading failed".to_owned()).into()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.cancel.is_cancelled()
                || self.options.time_allowed().is_some_and(|limit| self.started.elapsed() > limit + READING_GRACE)
            {
                let why =
                    "no plan was found: the time ran out, or Ctrl-C was pressed, while the input was still being read";
                let advice = "; `agrinet inspect` prepares a road map without a limit, and keeps it for later runs";
                return Err(Error::Solver(format!("{why}{}", if map.has_begun() { advice } else { "" })).into());
            }
        }
    }

    /// The options, with what is left of the time.
    fn remaining(self) -> Options {
        let left = self.options.time_allowed().map(|limit| limit.saturating_sub(self.started.elapsed()));
        left.into_iter().fold(self.options, Options::time_limit)
    }
}

fn read_params(path: &Path) -> Result<Params, Error> {
    let text = io::read_text_file(path)?;
    text.parse().map_err(|why| Error::Unsupported(format!("{}: {why}", path.display())))
}

/// Checks the output paths, and reads the problem and any start.
fn prepare(search: &Search) -> Result<(io::Loaded, Options), Failure> {
    let mut clock = Clock::start(&search.effort);
    search.output.out.iter().try_for_each(io::check_plan_path)?;
    if let Some(path) = search.params.clone() {
        protect_inputs(&search.output.out, std::slice::from_ref(&path))?;
        let params = clock.read(io::ReadOptions::new(), move |_| read_params(&path))?;
        clock.options = clock.options.params(params);
    }
    let path = search.input.problem.clone();
    let mut loaded = clock.read(search.input.options(), move |options| options.load(path))?;
    terminal::account(&loaded.reading);
    protect_inputs(&search.output.out, &loaded.files)?;
    search.output.out.iter().try_for_each(|path| loaded.check_plan_path(path))?;
    let Some(path) = search.start.clone() else { return Ok((loaded, clock.remaining())) };

    let problem = loaded.problem.clone();
    let stored = clock.read(io::ReadOptions::new(), move |_| io::read_start(path, &problem))?;
    let mut warnings = stored.warnings;
    let start = stored.decisions;
    if let [first, others @ ..] = agrinet::check(&loaded.problem, &start).violations() {
        warnings
            .push(format!("the start breaks {} rule(s), so it is only a hint; the first: {first}", others.len() + 1));
    }
    terminal::warn_all(&warnings);
    loaded.warnings.extend(warnings);
    Ok((loaded, clock.remaining().start(start)))
}

/// Writes every file and prints the result, even if one of them fails, so that the work is not lost.
fn deliver(text: &str, files: &[PathBuf], write: impl Fn(&PathBuf) -> Result<(), io::Error>) -> Result<(), Failure> {
    let written: Vec<_> = files.iter().map(write).collect();
    terminal::print(text)?;
    Ok(written.into_iter().collect::<Result<(), _>>()?)
}

pub(crate) fn solve(search: &Search) -> Result<(), Failure> {
    let (loaded, options) = prepare(search)?;
    let problem = &loaded.problem;
    let plan = terminal::with_progress(options, |options| agrinet::solve(problem, options))?;
    let text = if search.output.json { io::plan_to_json(problem, &plan) } else { io::summary(problem, &plan) };
    deliver(&text, &search.output.out, |path| loaded.write_plan(path, &plan))
}

pub(crate) fn pareto(search: &Search) -> Result<(), Failure> {
    let (loaded, options) = prepare(search)?;
    let problem = &loaded.problem;
    let front = terminal::with_progress(options, |options| agrinet::pareto(problem, options))?;
    let text = if search.output.json {
        io::front_to_json(problem, front.view())
    } else {
        io::front_summary(problem, front.view())
    };
    deliver(&text, &search.output.out, |path| loaded.write_front(path, front.view()))
}

pub(crate) fn tour(tour: &Tour) -> Result<(), Failure> {
    /// The summary names this many stops; the JSON has them all.
    const SHOWN: usize = 200;
    let mut clock = Clock::start(&tour.effort);
    let is_a = |path: &PathBuf, form: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(form));
    if let Some(other) = tour.out.iter().find(|path| !["json", "geojson", "gpx"].iter().any(|form| is_a(path, form))) {
        return refuse(format!("{}: a tour is written as .json, .geojson or .gpx", other.display()));
    }
    tour.out.iter().try_for_each(io::check_output_path)?;
    let inputs: Vec<PathBuf> = std::iter::once(&tour.file).chain(&tour.distances.map).cloned().collect();
    protect_inputs(&tour.out, &inputs)?;
    let path = tour.file.clone();
    let places = clock.read(tour.distances.options(), move |options| options.waypoints(path))?;
    terminal::account(places.reading());
    tour.out.iter().filter(|path| !is_a(path, "json")).try_for_each(|path| places.check_tour_path(path))?;

    let distance = |from, to| places.distance(from, to);
    let stops = places
        .points()
        .map_or_else(|| Stops::from_fn(places.ids().len(), distance), |points| Stops::from_points(points, distance));
    let found = terminal::with_progress(clock.remaining(), |options| agrinet::tour(&stops, options))?;
    let ids: Vec<&str> = found.order().iter().map(|&stop| places.ids()[stop].as_str()).collect();
    let legs = found.order().iter().zip(found.order().iter().cycle().skip(1));
    let minutes = legs.map(|(&from, &to)| places.minutes(from, to)).reduce(|sum, leg| Some(sum? + leg?)).flatten();
    let mut json = serde_json::json!({"length": found.length(), "tour": ids, "status": found.status().to_string()});
    if let Some(minutes) = minutes {
        json["driving_minutes"] = minutes.into();
    }
    let json = json.to_string() + "\n";
    let driving = minutes.map_or(String::new(), |minutes| format!("; {minutes:.0} min of driving"));
    let unit = places.unit().map_or(String::new(), |unit| format!(" {unit}"));
    let mut summary =
        format!("Length {}{unit} ({}){driving}; stops: {}\n", Figure(found.length()), found.status(), ids.len());
    let _ = writeln!(
        summary,
        "{}{}",
        ids[..ids.len().min(SHOWN)].join(" → ").replace(char::is_control, "\u{fffd}"),
        if ids.len() > SHOWN { " → …" } else { "" }
    );
    deliver(if tour.json { &json } else { &summary }, &tour.out, |path| match is_a(path, "json") {
        true => io::write_file(path, json.as_bytes()),
        false => places.write_tour(path, found.order()),
    })
}
