//! Writing plans and fronts, in the form that a file's extension asks for.

mod accounts;
mod breaches;
mod checked;
mod comparison;
mod contrast;
mod courses;
mod drives;
mod geojson;
mod gpx;
mod headline;
mod labels;
mod mean;
mod period;
mod season_table;
mod seasons;
mod summary;
mod tables;
mod totals;
mod tour;
mod truck_tables;
mod trucks;
mod view;

use std::io::Write;
use std::path::Path;

use agrinet_model::{MeanComparison, Plan, Problem};

pub(crate) use accounts::{co2_lines, cost_parts};
pub(crate) use breaches::{Breaches, Culprit};
pub(crate) use checked::Checked;
pub use comparison::{Change, Comparison, Saving};
pub(crate) use contrast::Contrast;
pub(crate) use courses::{Courses, whole_place};
pub(crate) use drives::{Drive, deliveries, drives, used_garages};
pub(crate) use headline::{Headline, rules_broken, side_figures, solver_lines};
pub(crate) use labels::{Labels, counted, driving_time, duration, grouped, with_commas};
pub(crate) use mean::MeanVerdict;
pub(crate) use period::Period;
pub(crate) use season_table::{SeasonFigures, intake_span, season_columns, season_line, span};
pub(crate) use seasons::{SeasonPlan, in_each_season, season_plans};
pub use summary::{front_summary, summary};
pub(crate) use tables::{Headings, Table, rounded, workbook};
pub use totals::Totals;
pub(crate) use totals::{site_capacity, uncollected};
pub(crate) use trucks::{Errand, Halt, Itinerary, Task, TruckWork, collects_at_sources, has_trucks, trucks};
pub use view::PlanView;

use crate::error::{ErrorKind, quoted};
use crate::plan_file::{self, Numbering};
use crate::{Error, Loaded, front_to_json, report};

const PLAN_EXTENSIONS: [&str; 9] = ["json", "csv", "xlsx", "geojson", "gpx", "svg", "html", "htm", "sol"];

/// A Pareto front to write.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrontView<'a> {
    /// One plan for each point.
    pub plans: &'a [Plan],
    /// Whether it is proved to be the whole front.
    pub is_complete: bool,
    /// The index of the plan to mark.
    pub compromise: Option<usize>,
}

impl<'a> FrontView<'a> {
    /// A front of these plans.
    pub fn new(plans: &'a [Plan], is_complete: bool, compromise: Option<usize>) -> Self {
        Self { plans, is_complete, compromise: compromise.filter(|&index| index < plans.len()) }
    }
}

/// What one file is to hold.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Plan { plan: Checked<'a>, baseline: Option<Checked<'a>>, mean: Option<&'a MeanComparison> },
    Front(FrontView<'a>),
}

impl<'a> Subject<'a> {
    /// Every plan, and the index of the one that is shown first, or alone.
    pub(crate) fn plans(self) -> (Vec<Checked<'a>>, usize) {
        match self {
            Self::Plan { plan, baseline, mean: _ } => (std::iter::once(plan).chain(baseline).collect(), 0),
            Self::Front(front) => (front.plans.iter().map(Checked::from).collect(), front.compromise.unwrap_or(0)),
        }
    }
}

impl<'a> From<&'a Plan> for Subject<'a> {
    fn from(plan: &'a Plan) -> Self {
        Self::Plan { plan: plan.into(), baseline: None, mean: None }
    }
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// Whether the name is `drivers.html` or `NAME.drivers.html`.
fn asks_for_sheets(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut parts = name.rsplit('.');
    matches!((parts.next(), parts.next()), (Some("html" | "htm"), Some("drivers")))
}

fn temporary_beside(path: &Path) -> Result<tempfile::NamedTempFile, Error> {
    let failed = |why: &dyn std::fmt::Display| {
        Error::new(ErrorKind::Unwritable, path.display(), format_args!("cannot be written: {why}"))
    };
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) || path.file_name().is_none() {
        return Err(failed(&"it is a folder or a device"));
    } else if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(failed(&"it is read-only"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(failed(&format_args!("the folder {} does not exist", folder.display())));
    }
    // Made like any new file, it gets the user's usual permissions instead of a temporary file's private ones.
    let create = |path: &Path| std::fs::File::options().write(true).create_new(true).open(path);
    let file =
        tempfile::Builder::new().prefix(".agrinet-").make_in(folder, create).map_err(|why| failed(&why.kind()))?;
    existing
        .into_iter()
        .try_for_each(|existing| file.as_file().set_permissions(existing.permissions()))
        .map_err(|why| failed(&why))?;
    Ok(file)
}

/// Finds out, before any long work, whether a file can be written here.
///
/// # Errors
/// If it cannot.
pub fn check_output_path(path: impl AsRef<Path>) -> Result<(), Error> {
    temporary_beside(path.as_ref()).map(drop)
}

/// Likewise for a plan or a front, whose form the extension must name.
///
/// # Errors
/// If it names none, or the file cannot be written.
pub fn check_plan_path(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    if !PLAN_EXTENSIONS.contains(&extension(path).as_str()) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            path.display(),
            "a plan is written as .json, .csv, .xlsx, .geojson, .gpx, .svg, .html or .sol",
        ));
    }
    check_output_path(path)
}

pub(crate) fn check_path_for(path: &Path, problem: &Problem) -> Result<(), Error> {
    let network = problem.network();
    if let Some(place) = gpx::unplaced(network).filter(|_| extension(path) == "gpx") {
        let why = format_args!("GPX needs `lat` and `lon`, which {} {} lacks", place.role(), quoted(network.id(place)));
        return Err(Error::new(ErrorKind::Unsupported, path.display(), why));
    }
    if asks_for_sheets(path) && !has_trucks(problem) {
        let why = "this name asks for drivers' sheets, but the problem has no truck routes; give the report another";
        return Err(Error::new(ErrorKind::Unsupported, path.display(), why));
    }
    if extension(path) == "sol" {
        Numbering::new(problem, &path.display().to_string())?;
    }
    check_plan_path(path)
}

/// Writes a file whole or not at all: to a temporary file beside it, which is then renamed.
///
/// # Errors
/// If it cannot be written; any earlier file is then untouched.
pub fn write_file(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    // Renaming onto a link would replace the link instead of the file that it points to.
    let path = &path
        .as_ref()
        .canonicalize()
        .ok()
        .filter(|_| path.as_ref().is_symlink())
        .unwrap_or_else(|| path.as_ref().to_owned());
    let mut file = temporary_beside(path)?;
    let written = file
        .write_all(contents)
        .and_then(|()| file.as_file().sync_all())
        .and_then(|()| file.persist(path).map_err(|why| why.error));
    written
        .map(drop)
        .map_err(|why| Error::new(ErrorKind::Unwritable, path.display(), format_args!("cannot be written: {why}")))
}

/// Writes a plan as `.json`, `.csv`, `.xlsx`, `.geojson`, `.gpx`, `.svg`, `.sol` or an `.html` report. The names
/// `drivers.html` and `NAME.drivers.html` get a sheet for each truck's driver. For routes that follow the roads of a
/// map, or a report with the warnings and what was read, use [`Loaded::write_plan`].
///
/// # Errors
/// Another extension, a plan that is not this problem's, or a file that cannot be written.
pub fn write_plan(path: impl AsRef<Path>, problem: &Problem, plan: &Plan) -> Result<(), Error> {
    write(path.as_ref(), problem, plan.into(), None)
}

/// Writes a front in the same forms. JSON, CSV, xlsx and the report hold every plan; GeoJSON, GPX and SVG map the
/// compromise.
///
/// # Errors
/// As for [`write_plan`], and for a front without plans.
pub fn write_front(path: impl AsRef<Path>, problem: &Problem, front: FrontView<'_>) -> Result<(), Error> {
    write(path.as_ref(), problem, Subject::Front(front), None)
}

pub(crate) fn write(path: &Path, problem: &Problem, subject: Subject<'_>, input: Option<&Loaded>) -> Result<(), Error> {
    check_path_for(path, problem)?;
    if matches!(subject, Subject::Front(_)) && !problem.seasons().is_empty() {
        return Err(Error::new(ErrorKind::Unsupported, path.display(), "a front cannot be written with `seasons`"));
    }
    let (all, first) = subject.plans();
    let is_ours = |plan: &Checked<'_>| agrinet_model::check(problem, plan.decisions()) == *plan.report();
    let Some(&shown) = all.get(first).filter(|_| all.iter().all(is_ours)) else {
        return Err(Error::at(path.display(), "there is no plan for this problem to write"));
    };
    let courses = |plans: &[Checked<'_>]| Courses::new(problem, plans, input.and_then(|input| input.map.as_ref()));
    let contents = match extension(path).as_str() {
        "geojson" => geojson::collection(problem, shown, &courses(&[shown])).into_bytes(),
        "gpx" => gpx::of_plan(problem, shown, &courses(&[shown])).into_bytes(),
        "svg" => report::svg(problem, shown, &courses(&[shown])).into_bytes(),
        _ if asks_for_sheets(path) => report::sheets(problem, shown).into_bytes(),
        "html" | "htm" => report::html(problem, subject, input, &courses(&all)).into_bytes(),
        _ => data(path, problem, subject, shown, input)?,
    };
    write_file(path, &contents)
}

/// The forms that programs read, which hold only plans that keep every rule.
fn data(
    path: &Path,
    problem: &Problem,
    subject: Subject<'_>,
    shown: Checked<'_>,
    input: Option<&Loaded>,
) -> Result<Vec<u8>, Error> {
    let Some(shown) = shown.feasible() else {
        let why = "this form cannot mark broken rules; write .html, .svg, .geojson or .gpx";
        return Err(Error::new(ErrorKind::Unsupported, path.display(), why));
    };
    let (front, mean) = match subject {
        Subject::Plan { mean, .. } => (None, mean),
        Subject::Front(front) => (Some(front), None),
    };
    let plans = front.map_or(std::slice::from_ref(shown), |front| front.plans);
    let failed = |why: &dyn std::fmt::Display| {
        Error::new(ErrorKind::Unwritable, path.display(), format_args!("cannot be written: {why}"))
    };
    Ok(match extension(path).as_str() {
        "csv" => tables::csv(problem, plans, front.is_some(), input).map_err(|why| failed(&why))?,
        "xlsx" => tables::xlsx(problem, plans, front.is_some(), mean, input).map_err(|why| failed(&why))?,
        "sol" => Numbering::new(problem, &path.display().to_string())?.write(shown).into_bytes(),
        _ => match front {
            Some(front) => front_to_json(problem, front).into_bytes(),
            None => plan_file::to_json(problem, shown, None, mean).into_bytes(),
        },
    })
}
