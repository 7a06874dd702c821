//! The commands that search: `solve`, `sweep`, `pareto` and `tour`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use agrinet::io::{PlanView, StoredPlan};
use agrinet::model::Figure;
use agrinet::tsp::Stops;
use agrinet::{Decisions, Error, Method, Params, Plan, Problem, Solved, StopReason, io};

use crate::arguments::{Search, Solve, Sweep, Tour};
use crate::clock::Clock;
use crate::files::protect_inputs;
use crate::{Failure, refuse, terminal};

fn read_params(path: &Path) -> Result<Params, Error> {
    let text = io::read_text_file(path)?;
    text.parse().map_err(|why| Error::Unsupported(format!("{}: {why}", path.display())))
}

/// Starts the clock, and reads any tuning values.
fn begin(search: &Search) -> Result<Clock, Failure> {
    let mut clock = Clock::start(&search.effort);
    if let Some(path) = search.params.clone() {
        protect_inputs(&search.output.out, std::slice::from_ref(&path))?;
        let params = clock.read(io::ReadOptions::new(), move |_| read_params(&path))?;
        clock.options = clock.options.params(params);
    }
    Ok(clock)
}

/// Checks the output paths, and reads the problem.
fn prepare(search: &Search) -> Result<(io::Loaded, Clock), Failure> {
    search.output.out.iter().try_for_each(io::check_plan_path)?;
    let mut clock = begin(search)?;
    let path = search.input.problem.clone();
    let loaded = clock.read(search.input.options(), move |options| options.load(path))?;
    terminal::account(&loaded.reading);
    protect_inputs(&search.output.out, &loaded.files)?;
    search.output.out.iter().try_for_each(|path| loaded.check_plan_path(path))?;
    Ok((loaded, clock))
}

/// Reads a plan, and makes any choices that it leaves open.
fn read_whole(
    clock: &mut Clock,
    path: &Path,
    problem: &Problem,
    read: fn(PathBuf, &Problem) -> Result<StoredPlan, io::Error>,
) -> Result<StoredPlan, Failure> {
    let (path, own) = (path.to_owned(), problem.clone());
    let stored = clock.read(io::ReadOptions::new(), move |_| read(path, &own))?;
    let mut options = clock.remaining();
    if let Some(left) = options.time_allowed() {
        // Most of the time is for the search.
        options = options.time_limit(left / 3);
    }
    Ok(agrinet::complete(problem, stored, &options)?)
}

/// Reads any start, and gives it to the clock's options.
fn read_start(search: &Search, loaded: &mut io::Loaded, clock: &mut Clock) -> Result<Option<Decisions>, Failure> {
    let Some(path) = &search.start else { return Ok(None) };
    let StoredPlan { decisions, mut warnings, .. } = read_whole(clock, path, &loaded.problem, io::read_start)?;
    // A plan for one harvest gives a problem with seasons only its sites, as its warning has said.
    let has_only_sites = decisions.seasons.len() < loaded.problem.seasons().len();
    if let [first, others @ ..] = agrinet::check(&loaded.problem, &decisions).violations()
        && !has_only_sites
    {
        warnings
            .push(format!("the start breaks {} rule(s), so it is only a hint; the first: {first}", others.len() + 1));
    }
    terminal::warn_all(&warnings);
    loaded.warnings.extend(warnings);
    clock.options = clock.options.clone().start(decisions.clone());
    Ok(Some(decisions))
}

fn read_baseline(solve: &Solve, loaded: &mut io::Loaded, clock: &mut Clock) -> Result<Option<Decisions>, Failure> {
    let Some(path) = &solve.baseline else { return Ok(None) };
    protect_inputs(&solve.search.output.out, std::slice::from_ref(path))?;
    let stored = read_whole(clock, path, &loaded.problem, io::read_plan)?;
    let warnings: Vec<String> = stored.warnings.iter().map(|warning| format!("baseline: {warning}")).collect();
    terminal::warn_all(&warnings);
    loaded.warnings.extend(warnings);
    // One that cannot be priced is refused before the search.
    PlanView::of_decisions(&loaded.problem, &stored.decisions)?;
    Ok(Some(stored.decisions))
}

/// Writes every file and prints the result, even if one of them fails, so that the work is not lost.
fn deliver(text: &str, files: &[PathBuf], write: impl Fn(&PathBuf) -> Result<(), io::Error>) -> Result<(), Failure> {
    let written: Vec<_> = files.iter().map(write).collect();
    terminal::print(text)?;
    Ok(written.into_iter().collect::<Result<(), _>>()?)
}

pub(crate) fn solve(solve: &Solve) -> Result<(), Failure> {
    let search = &solve.search;
    let (mut loaded, mut clock) = prepare(search)?;
    let baseline = read_baseline(solve, &mut loaded, &mut clock)?;
    let start = read_start(search, &mut loaded, &mut clock)?;
    let problem = &loaded.problem;
    let mut options = solve.goal.set_in(clock.remaining());
    // The result is then never worse than the baseline. A published heuristic begins as its paper says.
    if let Some(baseline) = baseline.as_ref().filter(|_| matches!(search.effort.method, Method::Auto | Method::Milp)) {
        let price = |decisions: &Decisions| Plan::new(problem, decisions.clone()).ok().map(|plan| plan.objective());
        let beats = |start| price(baseline).is_some_and(|own| price(start).is_none_or(|other| own < other));
        if price(baseline).is_some() && start.as_ref().is_none_or(beats) {
            options = options.start(baseline.clone());
        }
    }
    if problem.seasons().len() > 1 && !solve.no_mean {
        options = options.compare_with_mean();
    }
    let Solved { plan, mean, reason, .. } =
        terminal::with_progress(options, |options| agrinet::solve_in_detail(problem, options))?;
    match (solve.goal.gap, reason) {
        (None, _) | (_, StopReason::Proved) => {}
        (Some(percent), StopReason::WithinGap) => {
            terminal::tell(
                "gap",
                format_args!("the plan is proved to be within {}% of the optimum, as asked", Figure(percent)),
            );
        }
        (Some(percent), _) => terminal::tell("warning", missed_gap(percent, &plan, reason)),
    }

    let mut view = PlanView::new(problem, &plan).with_mean(mean.as_ref());
    if let Some(baseline) = &baseline {
        view = view.with_baseline(baseline)?;
    }
    let json = || view.to_json().expect("a plan keeps every rule");
    let text = match start.filter(|_| baseline.is_none()) {
        _ if search.output.json => json(),
        Some(start) => view.summary() + &saving_on_start(problem, start, &plan),
        None => view.summary(),
    };
    deliver(&text, &search.output.out, |path| match is_a(path, "json") {
        true => io::write_file(path, json().as_bytes()),
        false => loaded.write_view(path, &view),
    })
}

fn missed_gap(percent: f64, plan: &Plan, reason: StopReason) -> String {
    let proved = plan.gap().map_or("none".to_owned(), |gap| format!("only {}%", Figure(100.0 * gap).rounded_up(2)));
    format!(
        "a gap of {}% was asked for, and {proved} was proved when the search ended ({reason}); the plan may well be \
         nearer to the optimum than its bound can show",
        Figure(percent)
    )
}

fn is_a(path: &Path, form: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(form))
}

/// Nothing for a start that breaks rules, whose cost is no measure.
fn saving_on_start(problem: &Problem, start: Decisions, plan: &Plan) -> String {
    let Ok(start) = Plan::new(problem, start) else { return String::new() };
    let unit = match &problem.network().units().money {
        _ if !problem.kind().minimises_money() => " in the weighted objective".to_owned(),
        Some(money) => format!(" {money}"),
        None => String::new(),
    };
    let (before, saving) = (start.objective(), start.objective() - plan.objective());
    if saving <= 1e-9 * before.abs() {
        return "\nThis plan saves nothing on the start.\n".to_owned();
    }
    let share = if before > 0.0 { format!(", or {:.2}%,", Figure(100.0 * saving / before)) } else { String::new() };
    format!(
        "\nThis plan saves {:.5}{unit}{share} on the start's {:.6}; --baseline shows what changes.\n",
        Figure(saving),
        Figure(before)
    )
}

pub(crate) fn sweep(asked: &Sweep) -> Result<(), Failure> {
    let search = &asked.search;
    search.output.out.iter().try_for_each(io::Sweep::check_path)?;
    let mut clock = begin(search)?;
    clock.allow_for(asked.vary.values().len());
    let (path, variation) = (search.input.problem.clone(), asked.vary.clone());
    let cases = clock.read(search.input.options(), move |options| options.load_sweep(path, &variation))?;
    let mut valid = cases.points().iter().filter_map(|point| point.loaded());
    if let Some(mut first) = valid.next().cloned() {
        terminal::tell("read", format_args!("once for each value of {}; the first time:", cases.key()));
        terminal::account(&first.reading);
        for warning in valid.flat_map(|loaded| &loaded.warnings) {
            if !first.warnings.contains(warning) {
                terminal::tell("warning", warning);
                first.warnings.push(warning.clone());
            }
        }
        protect_inputs(&search.output.out, &first.files)?;
        protect_inputs(&search.output.out, search.start.as_slice())?;
        read_start(search, &mut first, &mut clock)?;
    }
    let sweep =
        terminal::with_progress(asked.goal.set_in(clock.remaining()), |options| agrinet::sweep(cases, options))?;
    let text = if search.output.json { sweep.to_json() } else { sweep.summary() };
    deliver(&text, &search.output.out, |path| sweep.write(path))?;
    sweep.best().map(drop).ok_or(Failure::Told)
}

pub(crate) fn pareto(search: &Search) -> Result<(), Failure> {
    let (mut loaded, mut clock) = prepare(search)?;
    read_start(search, &mut loaded, &mut clock)?;
    let problem = &loaded.problem;
    let front = terminal::with_progress(clock.remaining(), |options| agrinet::pareto(problem, options))?;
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
