//! From a problem to a checked plan and a valid bound.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Harvest, Kind, Plan, Problem, ProblemView, Shortlist, TransportView};

use crate::blocks::Translate;
use crate::layer::{End, Interim, Model};
use crate::plant_siting::{self, Chords};
use crate::routed::Routed;
use crate::seasons::Seasons;
use crate::{Error, FileFormat, Settings, clustering, listed, location_routing, partition, storage_network, vehicles};

/// Which model of a problem to use. Both minimise the problem's own objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Our tightest model; every problem has one.
    Tight,
    /// The paper's model with its errors corrected, for location-routing and storage networks.
    Published,
}

/// How an exact solve ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solved {
    /// The best plan found, with the bound.
    pub plan: Option<Plan>,
    /// A value that no plan can go below.
    pub bound: Option<f64>,
    /// Whether it is proved that no plan exists.
    pub is_infeasible: bool,
}

/// The best plan and bound so far.
pub(crate) struct Progress<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) best: Option<Plan>,
    pub(crate) bound: f64,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(problem: &'a Problem, settings: &Settings) -> Self {
        let best = settings.start.clone().and_then(|start| Plan::new(problem, start).ok());
        Self { problem, best, bound: f64::NEG_INFINITY }
    }

    pub(crate) fn offer(&mut self, plan: Plan) {
        if self.best.as_ref().is_none_or(|best| plan.objective() < best.objective()) {
            self.best = Some(plan);
        }
    }

    /// Solves a model from the best plan so far. Returns how it ended, its bound, and its own checked plan.
    pub(crate) fn solve(
        &mut self,
        model: &mut Model,
        variables: &dyn Translate,
        settings: &Settings,
    ) -> Result<(End, f64, Option<Plan>), Error> {
        model.start = self.best.as_ref().map(|best| variables.variables(best.decisions()));
        let watch = |interim: Interim<'_>| match (interim, &settings.observer, &settings.bound_observer) {
            (Interim::Point(point), Some(observer), _) => {
                if let Ok(plan) = Plan::new(self.problem, variables.decisions(point)) {
                    observer(plan.objective());
                }
            }
            (Interim::Bound(bound), _, Some(observer)) => observer(bound),
            (Interim::Point(_), None, _) | (Interim::Bound(_), _, None) => {}
        };
        let mut answer = model.solve_watched(settings, &watch)?;
        let check = |answer: &crate::layer::Answer| {
            answer.point.as_ref().map(|point| Plan::new(self.problem, variables.decisions(point)))
        };
        // HiGHS allows a thousand times the slack that the checker does.
        if check(&answer).is_some_and(|plan| plan.is_err()) && !std::mem::replace(&mut model.is_strict, true) {
            answer = model.solve_watched(settings, &watch)?;
        }
        // A truck that one huge load fills leaves no room for loads that were too small to count.
        if check(&answer).is_some_and(|plan| plan.is_err()) && model.has_wide_rows() {
            let mut unloosened = model.clone();
            unloosened.keeps_tiny_terms = true;
            answer.point = unloosened.solve(settings)?.point;
        }
        let plan = check(&answer).and_then(Result::ok);
        plan.iter().cloned().for_each(|plan| self.offer(plan));
        Ok((answer.end, answer.bound, plan))
    }

    pub(crate) fn finish(self) -> Solved {
        let is_infeasible = self.bound == f64::INFINITY && self.best.is_none();
        let plan = self.best.map(|plan| plan.with_bound(self.bound));
        let bound = plan.as_ref().map_or(Some(self.bound).filter(|bound| bound.is_finite()), Plan::bound);
        Solved { plan, bound, is_infeasible }
    }
}

/// The number of models whose best plan is the problem's: the published storage model has one for each facility.
fn parts(problem: &Problem, formulation: Formulation) -> usize {
    match formulation {
        Formulation::Tight => 1,
        Formulation::Published => problem.network().facilities().len().max(1),
    }
}

/// `None` if interrupted.
fn build<'a>(
    model: &mut Model,
    problem: &'a Problem,
    formulation: Formulation,
    part: usize,
    interrupt: &Interrupt,
) -> Result<Option<Box<dyn Translate + 'a>>, Error> {
    // Plants pay for their size over all seasons, so they join these themselves.
    if problem.seasons().is_empty() || formulation == Formulation::Published || problem.kind() == Kind::PlantSiting {
        return build_plain(model, problem, formulation, Part { index: part, is_season: false }, interrupt);
    }
    let of_season = |model: &mut Model, season: &'a Problem| {
        if interrupt.is_due() {
            return Ok(None);
        }
        build_plain(model, season, formulation, Part { index: part, is_season: true }, interrupt)
    };
    Ok(Seasons::new(model, problem, of_season)?.map(|seasons| Box::new(seasons) as _))
}

/// Which of a problem's models is built.
#[derive(Clone, Copy)]
struct Part {
    /// See [`parts`].
    index: usize,
    is_season: bool,
}

fn build_plain<'a>(
    model: &mut Model,
    problem: &'a Problem,
    formulation: Formulation,
    part: Part,
    interrupt: &Interrupt,
) -> Result<Option<Box<dyn Translate + 'a>>, Error> {
    if let Some(routed) = listed::suited(problem, formulation) {
        return Ok(Some(Box::new(listed::Listed::new(model, routed))));
    }
    Ok(Some(match (problem.view(), formulation) {
        (ProblemView::Clustering(problem), Formulation::Tight) => match problem.transport().view() {
            TransportView::Star => Box::new(clustering::stars(model, problem, None)?),
            TransportView::Tour => Box::new(clustering::tours(model, problem)?),
        },
        (ProblemView::LocationRouting(problem), Formulation::Tight) if !problem.vehicles().is_empty() => {
            let Some(days) = vehicles::list(problem, interrupt)? else { return Ok(None) };
            Box::new(vehicles::DayModel::new(model, problem, days))
        }
        (ProblemView::LocationRouting(problem), Formulation::Tight) => {
            Box::new(location_routing::tight(model, problem)?)
        }
        (ProblemView::LocationRouting(problem), Formulation::Published) => {
            Box::new(location_routing::published(model, problem)?)
        }
        (ProblemView::StorageNetwork(problem), Formulation::Tight) => {
            Box::new(storage_network::tight(model, problem, part.is_season)?)
        }
        (ProblemView::StorageNetwork(problem), Formulation::Published) => {
            Box::new(storage_network::published(model, problem, agrinet_model::FacilityId::new(part.index))?)
        }
        (ProblemView::PlantSiting(plants), Formulation::Tight) => {
            plant_siting::tight(model, problem, plants, &Chords::new(plants))?
        }
        (ProblemView::Clustering(_) | ProblemView::PlantSiting(_), Formulation::Published) => {
            return Err(Error::Unsupported("problem"));
        }
    }))
}

/// Whether the model has a variable for every route or day, of some season.
fn lists_routes(problem: &Problem, formulation: Formulation) -> bool {
    let mut versions = problem.seasons().iter().map(Harvest::problem).chain([problem]);
    !problem.vehicles().is_empty() || versions.any(|version| listed::suited(version, formulation).is_some())
}

/// Solves a problem exactly, as far as the settings allow.
///
/// # Errors
/// A key that the formulation cannot express, or a model beyond the size limit.
pub fn solve(problem: &Problem, formulation: Formulation, settings: &Settings) -> Result<Solved, Error> {
    let mut progress = Progress::new(problem, settings);
    if let (Problem::PlantSiting(plants), Formulation::Tight) = (problem, formulation) {
        plant_siting::refine(plants, &mut progress, settings)?;
        return Ok(progress.finish());
    }
    let (parts, mut least) = (parts(problem, formulation), f64::INFINITY);
    for part in 0..parts {
        if part > 0 && settings.interrupt.is_due() {
            return Ok(progress.finish());
        }
        let mut model = Model::default();
        let Some(variables) = build(&mut model, problem, formulation, part, &settings.interrupt)? else {
            return Ok(progress.finish());
        };
        let mut own = settings.clone().interrupt(settings.interrupt.after_share(1.0 / (parts - part) as f64));
        if parts > 1 {
            // One part's bound says nothing of the others.
            own.bound_observer = None;
        }
        if lists_routes(problem, formulation) {
            listed::prune(&mut model, progress.best.as_ref().map(Plan::objective), &own)?;
        }
        least = least.min(progress.solve(&mut model, &*variables, &own)?.1);
    }
    progress.bound = least;
    Ok(progress.finish())
}

/// Assembles the best plan that the shortlist allows: routes by set partitioning, and the deliveries of a star by a
/// model over those pairs alone. The result is never worse than `start`, and nothing is proved of it. Storage networks
/// and plant siting have no such model, and get `start` back. It serves `agrinet::solve`, and is no part of the API.
///
/// # Errors
/// A key that the model cannot express, or if HiGHS fails.
pub fn recombine(problem: &Problem, start: &Plan, shortlist: &Shortlist, settings: &Settings) -> Result<Plan, Error> {
    let settings = &Settings { bound_observer: None, ..settings.clone().start(start.decisions().clone()) };
    let mut progress = Progress::new(problem, settings);
    if progress.best.is_none() {
        return Ok(start.clone());
    }
    let mut model = Model::default();
    model.skips_presolve = true;
    let by_routes = |model: &mut Model, routed| {
        partition::partition(model, routed, start.decisions(), start.objective(), &shortlist.routes, settings)
    };
    let variables: Box<dyn Translate> = match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Star => {
                let mut pairs = shortlist.deliveries.clone();
                pairs.extend(start.decisions().assignments.iter().map(|sent| (sent.source, sent.site)));
                pairs.sort_unstable();
                Box::new(clustering::stars(&mut model, problem, Some(&pairs))?)
            }
            TransportView::Tour => Box::new(by_routes(&mut model, Routed::Tours(problem))?),
        },
        ProblemView::LocationRouting(problem) => Box::new(by_routes(&mut model, Routed::Trucks(problem))?),
        ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => return Ok(start.clone()),
    };
    progress.solve(&mut model, &*variables, settings)?;
    Ok(progress.best.unwrap_or_else(|| start.clone()))
}

/// The model as the text of an LP or MPS file. Economies of scale appear as chords, whose optimum is a lower bound.
///
/// # Errors
/// As for [`solve`]; the published storage model can be written only for a single facility. A cost of 1e20 or more,
/// which solvers read as infinity, and a temporary file that could not be written whole are errors too.
pub fn export(problem: &Problem, formulation: Formulation, format: FileFormat) -> Result<String, Error> {
    if parts(problem, formulation) > 1 {
        return Err(Error::Unsupported("facilities"));
    }
    let mut model = Model::default();
    build(&mut model, problem, formulation, 0, &Interrupt::default())?;
    model.to_text(format)
}
