//! Plan files.

mod gap;
mod list;
mod resolver;
mod sol;
mod write;

use std::path::Path;

use agrinet_model::{Decisions, Kind, MeanComparison, Plan, Problem, Provenance};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::document::conform::Conformer;
use crate::document::{Node, parse, plan_keys, print};
use crate::error::{ErrorKind, Notes, quoted};
use crate::location::Locate;
use crate::output::extension;
use crate::problem_file::require_known_format;
use crate::{Comparison, Error, FrontView, text};
pub use gap::Gap;
use resolver::Resolver;
pub(crate) use sol::Numbering;
pub(crate) use write::to_node;

/// What messages call a plan that came from no file.
const UNNAMED: &str = "the plan";

/// What a plan file says. Nothing in it has been checked beyond its ids.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredPlan {
    /// What it decides.
    pub decisions: Decisions,
    /// The objective that it states.
    pub objective: Option<f64>,
    /// The bound that it states, which holds only for the problem as it was then.
    pub bound: Option<f64>,
    /// How it says it was found.
    pub provenance: Provenance,
    /// What [`read_start`] left out, and what a person should know of how a spreadsheet was read.
    pub warnings: Vec<String>,
    /// What a plain list leaves to `agrinet::complete`.
    #[doc(hidden)]
    pub gaps: Vec<Gap>,
    /// Likewise for each season, whose own lists the indices are into.
    #[doc(hidden)]
    pub season_gaps: Vec<Vec<Gap>>,
}

/// A plan file as a serde value, to be kept or sent inside data of your own, in a self-describing format such as JSON.
///
/// A [`Plan`] holds indices into its problem and comes only from the checker, so it has no serde form by itself.
/// Deserialising checks the file's keys, [`resolve`](Self::resolve) its ids, and [`Plan::new`] the problem's rules.
///
/// ```
/// use agrinet_io::PlanFile;
/// use agrinet_model::{Plan, Problem};
///
/// let problem: Problem = serde_json::from_str(
///     r#"{"format": 1, "problem": "clustering", "transport": "star",
///         "sources": [{"id": "farm", "x": 3, "y": 4, "supply": 2}], "sites": [{"id": "co-op", "x": 0, "y": 0}]}"#,
/// )?;
/// let file: PlanFile = serde_json::from_str(r#"{"assignments": [{"source": "farm", "site": "co-op"}]}"#)?;
/// let plan = Plan::new(&problem, file.resolve(&problem)?.decisions)?;
/// assert_eq!(serde_json::to_value(PlanFile::new(&problem, &plan))?["objective"], 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlanFile(Node);

impl PlanFile {
    /// The file of a plan.
    ///
    /// # Panics
    /// May panic for a plan of another problem.
    pub fn new(problem: &Problem, plan: &Plan) -> Self {
        Self(to_node(problem, plan))
    }

    /// What the file says, in the indices of this problem.
    ///
    /// # Errors
    /// A plan that is for another kind of problem, or names ids that the problem does not have.
    pub fn resolve(&self, problem: &Problem) -> Result<StoredPlan, Error> {
        resolve_plan(self.0.clone(), UNNAMED, problem, false)
    }
}

impl Serialize for PlanFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PlanFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let root = Node::deserialize(deserializer)?;
        let kind = root.get("problem").text().and_then(Kind::from_name);
        // Conforming drops what is null, and the file is to be written again as it came.
        require_known_format(&root, UNNAMED)
            .and_then(|()| conform(&mut root.clone(), UNNAMED, kind))
            .map_err(serde::de::Error::custom)?;
        Ok(Self(root))
    }
}

/// The plan as a JSON file.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn plan_to_json(problem: &Problem, plan: &Plan) -> String {
    print::json(&to_node(problem, plan))
}

pub(crate) fn to_json(
    problem: &Problem,
    plan: &Plan,
    comparison: Option<&Comparison>,
    mean: Option<&MeanComparison>,
) -> String {
    let mut root = to_node(problem, plan);
    if let Some(comparison) = comparison {
        root.set("comparison", figures_to_node(comparison));
    }
    if let Some(mean) = mean {
        root.set("mean_harvest", write::mean_node(problem, plan, mean));
    }
    print::json(&root)
}

/// Without the fields that have no value.
pub(crate) fn figures_to_node(figures: &impl Serialize) -> Node {
    fn prune(node: &mut Node) {
        if let Node::Map(entries) = node {
            entries.retain(|entry| entry.1 != Node::Null);
            entries.iter_mut().for_each(|entry| prune(&mut entry.1));
        } else if let Node::List(items) = node {
            items.iter_mut().for_each(prune);
        }
    }
    let mut node = serde_json::to_string(figures).and_then(|text| serde_json::from_str(&text)).unwrap_or_default();
    prune(&mut node);
    node
}

/// A front as JSON: `complete`, the index of the `compromise`, and the `plans`.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn front_to_json(problem: &Problem, front: FrontView<'_>) -> String {
    let plans = Node::list(front.plans.iter().map(|plan| to_node(problem, plan)));
    print::json(&Node::map([
        ("complete", front.is_complete.into()),
        ("compromise", front.compromise.into()),
        ("plans", plans),
    ]))
}

/// Reads a plan file for this problem: JSON, the routes of a CVRPLIB `.sol` file, or a spreadsheet.
///
/// A spreadsheet is one that [`write_plan`](crate::write_plan) wrote, or a plain list with the columns `source` and
/// `site`, and optionally `season`, `truck`, `trip` and `order`. Pass the result to `agrinet::complete`: until then, stops
/// without an order are in that of their rows, and those without a truck share one route.
///
/// # Errors
/// A file that is no plan, is for another kind of problem, or names ids that the problem does not have.
pub fn read_plan(path: impl AsRef<Path>, problem: &Problem) -> Result<StoredPlan, Error> {
    read_file(path.as_ref(), problem, false)
}

/// Reads a plan to start from, perhaps made before the problem changed: places, designs and types of truck that the
/// problem no longer has are left out, with a warning.
///
/// # Errors
/// A file that is no plan, is for another kind of problem, or has none of this problem's sources.
pub fn read_start(path: impl AsRef<Path>, problem: &Problem) -> Result<StoredPlan, Error> {
    read_file(path.as_ref(), problem, true)
}

/// Reads a plan for this problem from the text of a JSON or `.sol` file.
///
/// # Errors
/// As for [`read_plan`].
pub fn plan_from_str(text: &str, problem: &Problem) -> Result<StoredPlan, Error> {
    parse_plan(text, UNNAMED, problem, false)
}

fn read_file(path: &Path, problem: &Problem, is_start: bool) -> Result<StoredPlan, Error> {
    let file = path.display().to_string();
    let bytes = text::read_bytes(path)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return list::read(path, &bytes, problem, is_start);
    }
    let text = text::decode(&bytes, None, &file, &mut Notes::default())?;
    let is_json = extension(path) == "json" || text.trim_start().starts_with(['{', '[']);
    if is_json || extension(path) == "sol" || (sol::is_sol(&text) && !["csv", "tsv"].contains(&&*extension(path))) {
        parse_plan(&text, &file, problem, is_start)
    } else {
        list::read(path, &bytes, problem, is_start)
    }
}

fn parse_plan(text: &str, file: &str, problem: &Problem, is_start: bool) -> Result<StoredPlan, Error> {
    if sol::is_sol(text) {
        return Numbering::new(problem, file)?.read(text, file);
    }
    resolve_plan(parse::json(text, file)?, file, problem, is_start)
}

fn conform(root: &mut Node, file: &str, kind: Option<Kind>) -> Result<(), Error> {
    let mut notes = Notes::default();
    let is_object = matches!(root, Node::Map(_));
    Conformer::new(file, None, kind, &mut notes).object(root, plan_keys::PLAN, "");
    if is_object && ["assignments", "seasons"].iter().all(|key| *root.get(key) == Node::Null) {
        notes.fault_of(ErrorKind::Missing, file.location().at_key("assignments"), "`assignments` is missing");
    }
    notes.finish()
}

fn resolve_plan(mut root: Node, file: &str, problem: &Problem, is_start: bool) -> Result<StoredPlan, Error> {
    require_known_format(&root, file)?;
    if let Some(other) = root.get("problem").text().filter(|&kind| kind != problem.kind().name()) {
        return Err(Error::at(
            file,
            format_args!("is a plan for {}, but the problem is {}", quoted(other), problem.kind()),
        ));
    }
    conform(&mut root, file, Some(problem.kind()))?;
    let has_seasons = *root.get("seasons") != Node::Null;
    let is_for_one_harvest = !has_seasons && !problem.seasons().is_empty();
    if has_seasons && problem.seasons().is_empty() {
        return Err(Error::at(file, "is a plan with `seasons`, but the problem has none"));
    } else if is_for_one_harvest && !is_start {
        let why =
            "has no `seasons`, but the problem has; a list of source and site in CSV or xlsx can stand for all of them";
        return Err(Error::new(ErrorKind::Missing, file, why));
    }
    let mut notes = Notes::default();
    let mut decisions = Resolver::new(problem, file, &mut notes).decisions(&root);
    let is_known =
        |sent: &Node| sent.get("source").text().is_some_and(|id| problem.network().find_source(id).is_some());
    let parts = std::iter::once(&root).chain(root.get("seasons").items());
    let is_related = parts.flat_map(|part| part.get("assignments").items()).any(is_known);
    let mut warnings = match notes.finish() {
        Ok(()) => Vec::new(),
        Err(unknown) if is_start && is_related => {
            for routes in decisions.seasons.iter_mut().map(|season| &mut season.routes).chain([&mut decisions.routes]) {
                routes.retain(|route| !route.stops.is_empty());
            }
            vec![format!("the start is used without these:\n{unknown}")]
        }
        Err(unknown) => return Err(unknown),
    };
    if is_for_one_harvest {
        let whole = std::mem::take(&mut decisions);
        decisions.open = whole.open;
        decisions.facility = whole.facility;
        warnings.push(format!("{file}: has no `seasons`, so only its sites are taken as the start"));
    }

    let mut provenance = Provenance::default();
    provenance.method = root.get("method").text().unwrap_or_default().to_owned();
    provenance.seed = if let Node::Integer(seed) = *root.get("seed") { seed as u64 } else { 0 };
    provenance.seconds = root.get("seconds").number().unwrap_or(0.0);
    provenance.model_objective = root.get("model_objective").number();
    provenance.model_solved =
        if let Node::Bool(is_solved) = *root.get("model_solved") { Some(is_solved) } else { None };
    provenance.history = root
        .get("history")
        .items()
        .iter()
        .filter_map(|row| row.items().first()?.number().zip(row.items().get(1)?.number()))
        .collect();
    Ok(StoredPlan {
        decisions,
        objective: root.get("objective").number(),
        bound: root.get("bound").number(),
        provenance,
        warnings,
        gaps: Vec::new(),
        season_gaps: Vec::new(),
    })
}
