//! Plan files.

mod gap;
mod list;
mod resolver;
mod sol;

use std::path::Path;

use agrinet_model::{ClockTime, Decisions, Kind, Place, Plan, Plant, Problem, Provenance, SiteId, SourceId};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::document::conform::Conformer;
use crate::document::{Node, parse, plan_keys, print};
use crate::error::{Notes, quoted};
use crate::output::{Drive, drives, extension};
use crate::problem_file::require_known_format;
use crate::reading::named_units;
use crate::{Comparison, Error, FORMAT, FrontView, text};
pub use gap::Gap;
use resolver::Resolver;
pub(crate) use sol::Numbering;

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

/// The same, with the key `comparison`. It is still a plan file.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn compared_plan_to_json(problem: &Problem, plan: &Plan, comparison: &Comparison) -> String {
    let mut root = to_node(problem, plan);
    root.set("comparison", figures_to_node(comparison));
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

pub(crate) fn to_node(problem: &Problem, plan: &Plan) -> Node {
    let (network, decisions, run, kind) = (problem.network(), plan.decisions(), plan.provenance(), problem.kind());
    let id = |place: Place| Node::from(network.id(place));
    let pair = |source: SourceId, site: SiteId, last| {
        Node::map([("source", id(source.into())), ("site", id(site.into())), last])
    };
    let plant = |(plant, totals): (&Plant, &agrinet_model::PlantTotals)| {
        let design = plant.design.map(|design| network.sites()[plant.site.index()].designs[design].id.as_str());
        Node::map([
            ("site", id(plant.site.into())),
            ("design", design.into()),
            ("market", id(plant.market.into())),
            ("intake", totals.intake.into()),
            ("output", totals.output.into()),
        ])
    };
    let has_vehicles = !problem.vehicles().is_empty();
    let may_skip = has_vehicles || network.sources().iter().any(|source| source.skip_cost.is_some());
    let entries = [
        ("format", Some(FORMAT.into())),
        ("problem", Some(kind.name().into())),
        (
            "units",
            Some(Node::map(named_units(network.units()).map(|(key, name)| (key, name.into()))))
                .filter(|units| !units.entries().is_empty()),
        ),
        ("method", Some(run.method.as_str().into())),
        ("seed", Some(Node::Integer(run.seed.into()))),
        ("seconds", Some(run.seconds.into())),
        ("status", Some(plan.status().to_string().into())),
        ("objective", Some(plan.objective().into())),
        ("bound", Some(plan.bound().into())),
        ("costs", Some(Node::map(plan.costs().iter().map(|(name, cost)| (name, cost.into()))))),
        (
            "objectives",
            plan.objectives().map(|values| {
                Node::map(["cost", "emissions", "risk"].into_iter().zip(values.to_array().map(Node::from)))
            }),
        ),
        ("model_objective", run.model_objective.map(Node::from)),
        ("model_solved", run.model_solved.map(Node::from)),
        ("facility", decisions.facility.map(|facility| id(facility.into()))),
        ("open", Some(Node::list(decisions.open.iter().map(|&site| id(site.into()))))),
        (
            "assignments",
            Some(Node::list(
                decisions.assignments.iter().map(|sent| pair(sent.source, sent.site, ("amount", sent.amount.into()))),
            )),
        ),
        ("routes", Some(Node::list(drives(problem, plan).map(|drive| route_node(problem, &drive))))),
        ("skipped", may_skip.then(|| Node::list(decisions.skipped.iter().map(|&source| id(source.into()))))),
        (
            "direct_trips",
            (kind == Kind::LocationRouting && !has_vehicles).then(|| {
                Node::list(
                    decisions
                        .direct_trips
                        .iter()
                        .map(|direct| pair(direct.source, direct.site, ("trips", direct.trips.into()))),
                )
            }),
        ),
        (
            "plants",
            (kind == Kind::PlantSiting)
                .then(|| Node::list(decisions.plants.iter().zip(plan.report().plants()).map(plant))),
        ),
        (
            "history",
            (!run.history.is_empty())
                .then(|| Node::list(run.history.iter().map(|&(seconds, objective)| Node::list([seconds, objective])))),
        ),
    ];
    Node::map(entries.into_iter().filter_map(|(key, value)| Some((key, value?))))
}

fn route_node(problem: &Problem, drive: &Drive<'_>) -> Node {
    let id = |place: Place| Node::from(problem.network().id(place));
    let clock = |minutes: f64| Node::from(ClockTime(minutes).to_string());
    let mut entries = vec![("depot", id(drive.route.depot))];
    if let Some(duty) = &drive.duty {
        entries.extend([("vehicle", duty.vehicle.id.as_str().into()), ("truck", duty.truck.into())]);
    }
    entries.push(("stops", Node::list(drive.route.stops.iter().copied().map(id))));
    if let Some(duty) = &drive.duty {
        entries.push(("amounts", Node::list(duty.trip.amounts.iter().copied())));
    }
    entries.extend([("load", drive.totals.load.into()), ("distance", drive.totals.distance.into())]);
    if problem.fleet().is_some_and(|fleet| fleet.repeat) {
        entries.push(("drives", drive.totals.drives.into()));
    }
    entries.extend(drive.minutes.map(|minutes| ("driving_minutes", minutes.into())));
    if let Some(times) = drive.times() {
        entries.extend([
            ("departure", clock(times.departure)),
            ("arrivals", Node::list(times.stops.iter().map(|call| clock(call.arrival)))),
            ("loading", Node::list(times.stops.iter().map(|call| clock(call.start)))),
            ("site_arrival", clock(times.unloading.arrival)),
            ("unloading", clock(times.unloading.start)),
            ("end", clock(times.end)),
        ]);
    }
    Node::map(entries)
}

/// Reads a plan file for this problem: JSON, the routes of a CVRPLIB `.sol` file, or a spreadsheet.
///
/// A spreadsheet is one that [`write_plan`](crate::write_plan) wrote, or a plain list with the columns `source` and
/// `site`, and optionally `truck`, `trip` and `order`. Pass the result to `agrinet::complete`: until then, stops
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
    Conformer::new(file, None, kind, &mut notes).object(root, plan_keys::PLAN, "");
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
    let mut notes = Notes::default();
    let mut decisions = Resolver::new(problem, file, &mut notes).decisions(&root);
    let is_known =
        |sent: &Node| sent.get("source").text().is_some_and(|id| problem.network().find_source(id).is_some());
    let is_related = root.get("assignments").items().iter().any(is_known);
    let warnings = match notes.finish() {
        Ok(()) => Vec::new(),
        Err(unknown) if is_start && is_related => {
            decisions.routes.retain(|route| !route.stops.is_empty());
            vec![format!("the start is used without these:\n{unknown}")]
        }
        Err(unknown) => return Err(unknown),
    };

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
    })
}
