//! Plan files.

use std::collections::HashMap;
use std::path::Path;

use agrinet_model::{
    Assignment, Decisions, DirectTrips, FacilityId, Kind, MarketId, Network, Place, Plan, Plant, Problem, Provenance,
    Route, SiteId, SourceId,
};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use unicode_normalization::UnicodeNormalization;

use crate::document::conform::Conformer;
use crate::document::{Node, keys, parse, print};
use crate::error::{Notes, quoted};
use crate::location::Locate;
use crate::problem_file::require_known_format;
use crate::reading::named_units;
use crate::{Error, FORMAT, FrontView, text};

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
    /// What [`read_start`] left out.
    pub warnings: Vec<String>,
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

fn to_node(problem: &Problem, plan: &Plan) -> Node {
    let (network, decisions, run, kind) = (problem.network(), plan.decisions(), plan.provenance(), problem.kind());
    let id = |place: Place| Node::from(network.id(place));
    let pair = |source: SourceId, site: SiteId, last| {
        Node::map([("source", id(source.into())), ("site", id(site.into())), last])
    };
    let route = |(route, totals): (&Route, &agrinet_model::RouteTotals)| {
        let own = [
            ("depot", id(route.depot)),
            ("stops", Node::list(route.stops.iter().copied().map(id))),
            ("load", totals.load.into()),
            ("distance", totals.distance.into()),
        ];
        Node::map(
            own.into_iter().chain(network.driving_minutes(route).map(|minutes| ("driving_minutes", minutes.into()))),
        )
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
        ("routes", Some(Node::list(decisions.routes.iter().zip(plan.report().routes()).map(route)))),
        (
            "direct_trips",
            (kind == Kind::LocationRouting).then(|| {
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

/// Reads a plan file for this problem.
///
/// # Errors
/// A file that is no plan, is for another kind of problem, or names ids that the problem does not have.
pub fn read_plan(path: impl AsRef<Path>, problem: &Problem) -> Result<StoredPlan, Error> {
    let path = path.as_ref();
    parse_plan(&text::read_text(path, &mut Notes::default())?, &path.display().to_string(), problem, false)
}

/// Reads a plan to start from, perhaps made before the problem changed: places and designs that the problem no longer
/// has are left out, with a warning.
///
/// # Errors
/// A file that is no plan, is for another kind of problem, or has none of this problem's sources.
pub fn read_start(path: impl AsRef<Path>, problem: &Problem) -> Result<StoredPlan, Error> {
    let path = path.as_ref();
    parse_plan(&text::read_text(path, &mut Notes::default())?, &path.display().to_string(), problem, true)
}

/// Reads a plan for this problem from JSON text.
///
/// # Errors
/// As for [`read_plan`].
pub fn plan_from_str(text: &str, problem: &Problem) -> Result<StoredPlan, Error> {
    parse_plan(text, UNNAMED, problem, false)
}

fn parse_plan(text: &str, file: &str, problem: &Problem, is_start: bool) -> Result<StoredPlan, Error> {
    resolve_plan(parse::json(text, file)?, file, problem, is_start)
}

fn conform(root: &mut Node, file: &str, kind: Option<Kind>) -> Result<(), Error> {
    let mut notes = Notes::default();
    Conformer::new(file, None, kind, &mut notes).object(root, keys::PLAN, "");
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
    let ids = problem.network().places().map(|place| ((place.role(), problem.network().id(place)), place)).collect();
    let mut resolver = Resolver { network: problem.network(), ids, file, notes: &mut notes };
    let mut decisions = resolver.decisions(&root, problem.kind());
    let is_known = |sent: &Node| sent.get("source").text().is_some_and(|id| resolver.ids.contains_key(&("source", id)));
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
    })
}

/// Turns ids into indices. An unknown id is reported, and its item left out.
struct Resolver<'a> {
    network: &'a Network,
    ids: HashMap<(&'static str, &'a str), Place>,
    file: &'a str,
    notes: &'a mut Notes,
}

impl Resolver<'_> {
    fn place(&mut self, role: &'static str, id: &Node, path: &str) -> Option<Place> {
        // Editors differ in how they store accents, and spreadsheets are read with them composed.
        let text = id.text()?;
        let spellings = [text.to_owned(), text.nfc().collect(), text.nfd().collect()];
        let place = spellings.iter().find_map(|spelling| self.ids.get(&(role, spelling.as_str())).copied());
        if place.is_none() {
            self.notes.fault(self.file.location().at_key(path), format_args!("the problem has no {role} {id}"));
        }
        place
    }

    fn each<T>(
        &mut self,
        root: &Node,
        list: &str,
        mut read: impl FnMut(&mut Self, &Node, &str) -> Option<T>,
    ) -> Vec<T> {
        root.get(list)
            .items()
            .iter()
            .enumerate()
            .filter_map(|(index, item)| read(self, item, &format!("{list}[{index}]")))
            .collect()
    }

    fn pair(&mut self, item: &Node, path: &str) -> Option<(SourceId, SiteId)> {
        let (source, site) =
            (self.place("source", item.get("source"), path), self.place("site", item.get("site"), path));
        Some((SourceId::new(source?.index()), SiteId::new(site?.index())))
    }

    fn plant(&mut self, item: &Node, path: &str) -> Option<Plant> {
        let (site, market) =
            (self.place("site", item.get("site"), path), self.place("market", item.get("market"), path));
        let named = item.get("design");
        let design = self.network.sites()[site?.index()]
            .designs
            .iter()
            .position(|design| Some(design.id.as_str()) == named.text());
        if design.is_none() && *named != Node::Null {
            self.notes.fault(
                self.file.location().at_key(path),
                format_args!("site {} has no design {named}", item.get("site")),
            );
        }
        Some(Plant::new(SiteId::new(site?.index()), design, MarketId::new(market?.index())))
    }

    fn decisions(&mut self, root: &Node, kind: Kind) -> Decisions {
        let (depot, stop) = kind.route_roles();
        let mut decisions = Decisions::default();
        decisions.facility =
            self.place("facility", root.get("facility"), "facility").map(|place| FacilityId::new(place.index()));
        decisions.open =
            self.each(root, "open", |own, id, path| Some(SiteId::new(own.place("site", id, path)?.index())));
        decisions.assignments = self.each(root, "assignments", |own, item, path| {
            let (source, site) = own.pair(item, path)?;
            Some(Assignment::new(
                source,
                site,
                item.get("amount").number().unwrap_or_else(|| own.network.supply(source)),
            ))
        });
        decisions.routes = self.each(root, "routes", |own, item, path| {
            let stops: Vec<Place> =
                item.get("stops").items().iter().filter_map(|id| own.place(stop, id, path)).collect();
            Some(Route::new(own.place(depot, item.get("depot"), path)?, stops))
        });
        decisions.direct_trips = self.each(root, "direct_trips", |own, item, path| {
            let (source, site) = own.pair(item, path)?;
            Some(DirectTrips::new(source, site, item.get("trips").number()? as usize))
        });
        decisions.plants = self.each(root, "plants", Self::plant);
        if *root.get("open") == Node::Null {
            decisions.open = decisions
                .assignments
                .iter()
                .map(|sent| sent.site)
                .collect::<std::collections::BTreeSet<_>>()
                .into_iter()
                .collect();
        }
        decisions
    }
}
