//! The trade-offs among cost, emissions and risk.

use agrinet_engine::Auto;
use agrinet_io::FrontView;
use agrinet_metaheuristics::{Archive, Stream};
use agrinet_model::plant_siting::{FRONT_TOLERANCE, Objectives, PlantSiting};
use agrinet_model::{Plan, Problem};
use agrinet_solvers::plant_siting::{Heuristic, Workspace};
use rayon::prelude::*;

use crate::approach::{self, Approach, Exact};
use crate::idle::close_idle_sites;
use crate::session::Session;
use crate::{Error, Method, Options};

/// The loops of random weights in one of Thongdee and Pitakaso's experiments.
const PUBLISHED_LOOPS: u64 = 200;
/// Up to this many pairs of a source and a site, the exact method gets most of the time.
const EXACT_PAIRS: usize = 3_000;

/// Plans of which none beats another in cost, emissions and risk together.
#[derive(Clone, Debug, PartialEq)]
pub struct Front {
    plans: Vec<Plan>,
    is_complete: bool,
    compromise: usize,
}

impl Front {
    /// One plan for each distinct point, cheapest first. There is at least one.
    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    /// Whether it is proved that no other point belongs to the front.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The index of the plan nearest to the ideal point, with each objective scaled to its range over the front.
    pub fn compromise(&self) -> usize {
        self.compromise
    }

    /// The front as the writers of [`io`](crate::io) take it.
    pub fn view(&self) -> FrontView<'_> {
        FrontView::new(&self.plans, self.is_complete, Some(self.compromise))
    }
}

fn point_of(plan: &Plan) -> [f64; 3] {
    plan.objectives().unwrap_or_default().to_array()
}

/// Each objective's least value, and its range or else a stand-in for it.
fn ranges<'a>(plans: impl Iterator<Item = &'a Plan> + Clone) -> [(f64, f64); 3] {
    [0, 1, 2].map(|objective| {
        let [low, high] = [f64::min, f64::max]
            .map(|outermost| plans.clone().map(|plan| point_of(plan)[objective]).reduce(outermost).unwrap_or(0.0));
        (low, [high - low, low.abs()].into_iter().find(|&width| width > 0.0).unwrap_or(1.0))
    })
}

/// Finds the Pareto front of a plant-siting problem's unweighted objectives.
///
/// `auto` starts from a few weightings and then, with HiGHS, searches for the exact front, points that no weighting
/// reaches included; `milp` does only the second. A published heuristic solves the problem again and again under random
/// weights, and its iterations count those loops: 200 by default. Under a limit the result is the best front so far.
///
/// # Errors
/// As for [`solve`](crate::solve), and for another kind of problem or one with seasons.
pub fn pareto(problem: &Problem, options: &Options) -> Result<Front, Error> {
    let Problem::PlantSiting(plants) = problem else {
        return Err(Error::Unsupported(format!(
            "only plant-siting has several objectives, and this problem is {}",
            problem.kind()
        )));
    };
    if !problem.seasons().is_empty() {
        return Err(Error::Unsupported("a Pareto front cannot model `seasons`".to_owned()));
    }
    options.method.require_for(problem.kind())?;
    options.params.check()?;
    options.refuse_gap("a Pareto front")?;
    if options.method != Method::Auto || !options.operators.is_empty() {
        options.refuse_tuning(format_args!("a front by `{}`", options.method))?;
    }
    Session::run(options, |session| {
        problem.screen()?;
        let mut archive = Archive::with_tolerance(FRONT_TOLERANCE.0, FRONT_TOLERANCE.1);
        let start = options.start.clone().and_then(|start| Plan::new(problem, start).ok());
        start.into_iter().for_each(|plan| _ = archive.insert(point_of(&plan), plan));
        let network = problem.network();
        let is_exact = match options.method.approach() {
            Approach::Auto => {
                let is_exact = cfg!(feature = "milp") && network.sources().len() * network.sites().len() <= EXACT_PAIRS;
                weightings(plants, is_exact, session, &mut archive);
                is_exact
            }
            Approach::Exact(Exact::Tight) => true,
            Approach::Heuristic(published @ approach::Heuristic::Plants(heuristic)) => {
                published.require(options.method.name(), problem.features())?;
                random_weights(plants, heuristic, session, &mut archive);
                false
            }
            Approach::Exact(Exact::Published | Exact::Cvrpc | Exact::CvrpcRelaxed | Exact::Scvrp)
            | Approach::Heuristic(approach::Heuristic::Routing(_) | approach::Heuristic::Storage(_)) => {
                return Err(options.method.is_not_for(problem.kind()));
            }
        };
        let found: Vec<Plan> = archive.into_entries().into_iter().map(|entry| entry.1).collect();
        let (plans, is_complete) = if is_exact { complete(plants, found, session)? } else { (found, false) };
        let mut plans = without_idle_sites(problem, plans, session);

        plans.sort_by(|a, b| point_of(a).partial_cmp(&point_of(b)).unwrap_or(std::cmp::Ordering::Equal));
        let ranges = ranges(plans.iter());
        let distance = |index: &usize| {
            point_of(&plans[*index])
                .iter()
                .zip(ranges)
                .map(|(value, (low, width))| ((value - low) / width).powi(2))
                .sum::<f64>()
        };
        let compromise = (0..plans.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).ok_or(Error::NotFound)?;
        Ok(Front { plans: plans.into_iter().map(|plan| session.sign(plan)).collect(), is_complete, compromise })
    })
}

/// Closing an idle plant can make a plan beat others, which then leave the front.
fn without_idle_sites(problem: &Problem, plans: Vec<Plan>, session: &Session<'_>) -> Vec<Plan> {
    let mut archive = Archive::with_tolerance(FRONT_TOLERANCE.0, FRONT_TOLERANCE.1);
    for plan in plans {
        let plan = close_idle_sites(problem, plan, &session.interrupt);
        archive.insert(point_of(&plan), plan);
    }
    archive.into_entries().into_iter().map(|entry| entry.1).collect()
}

#[cfg(feature = "milp")]
fn complete(problem: &PlantSiting, known: Vec<Plan>, session: &Session<'_>) -> Result<(Vec<Plan>, bool), Error> {
    let front =
        agrinet_milp::plant_siting::pareto(problem, known, &crate::exact::settings(session, 1.0, |nodes| nodes))?;
    if front.is_complete && front.plans.is_empty() {
        Err(crate::exact::infeasible(&problem.clone().into()))
    } else {
        Ok((front.plans, front.is_complete))
    }
}

#[cfg(not(feature = "milp"))]
fn complete(_: &PlantSiting, known: Vec<Plan>, _: &Session<'_>) -> Result<(Vec<Plan>, bool), Error> {
    Ok((known, false))
}

/// Thongdee and Pitakaso's section 5.2: each loop draws three weights that add up to 1.
fn random_weights(problem: &PlantSiting, heuristic: Heuristic, session: &Session<'_>, archive: &mut Archive<Plan, 3>) {
    const BATCH: u64 = 8;
    let mut stream = Stream::new(session.options.seed);
    let mut loops_left = session.options.iterations.unwrap_or(if session.options.time_limit.is_some() {
        u64::MAX
    } else {
        PUBLISHED_LOOPS
    });
    while loops_left > 0 && (archive.entries().is_empty() || !session.interrupt.is_due()) {
        let draws: Vec<([f64; 3], u64)> =
            (0..BATCH.min(loops_left)).map(|_| ([(); 3].map(|()| stream.unit()), stream.seed())).collect();
        loops_left = if session.interrupt.is_due() { 0 } else { loops_left - draws.len() as u64 };
        let solve = |(index, (weights, seed)): (usize, &([f64; 3], u64))| {
            let factors = [0, 1, 2].map(|objective| {
                weights[objective] / weights.iter().sum::<f64>() * problem.prices().to_array()[objective]
            });
            let is_wanted = index == 0 || !session.interrupt.is_due();
            is_wanted.then(|| {
                Workspace::new(problem)
                    .with_factors(factors.into())
                    .run(heuristic, None, &session.interrupt.nested(*seed))
                    .to_plan()
            })?
        };
        let plans: Vec<Plan> = draws.par_iter().enumerate().filter_map(solve).collect();
        plans.into_iter().for_each(|plan| _ = archive.insert(point_of(&plan), plan));
    }
}

/// The engine under each objective nearly alone, and then under random weights scaled to the ranges found so far.
fn weightings(plants: &PlantSiting, is_prelude: bool, session: &Session<'_>, archive: &mut Archive<Plan, 3>) {
    const CORNERS: [[f64; 3]; 4] = [[1.0, 1.0, 1.0], [1.0, 1e-4, 1e-4], [1e-4, 1.0, 1e-4], [1e-4, 1e-4, 1.0]];
    const PRELUDE_STEPS: u64 = 3_000;
    let (problem, mut stream) = (Problem::from(plants.clone()), Stream::new(session.options.seed));
    let count = if is_prelude { 12 } else { 40 };
    for index in (0..count).take_while(|&index| index == 0 || !session.interrupt.is_due()) {
        let known = archive.entries().iter().map(|entry| &entry.1);
        let (weights, ranges) = (
            CORNERS.get(index).copied().unwrap_or_else(|| [(); 3].map(|()| -(1.0 - stream.unit()).ln())),
            ranges(known.clone()),
        );
        let scaled = [0, 1, 2].map(|objective| weights[objective] / ranges[objective].1);
        let largest = scaled.iter().copied().fold(0.0, f64::max);
        let factors =
            if index == 0 { plants.prices() } else { Objectives::from(scaled.map(|factor| factor / largest)) };
        let Ok(weighted) = plants.to_builder().weights(factors).prices(Objectives::new(1.0, 1.0, 1.0)).build() else {
            continue;
        };

        let share =
            if session.options.iterations.is_some() { 1.0 / count as f64 } else { 1.0 / (count - index) as f64 };
        let control =
            if is_prelude { session.stage(0.3 * share).iterations(PRELUDE_STEPS) } else { session.stage(share) };
        let options = session.options;
        let seeded = session.stage(1.0).seed(stream.seed());
        let Ok(mut auto) = Auto::tuned(&weighted.into(), &options.params, &options.operators, &seeded) else {
            continue;
        };
        let value = |plan: &&Plan| plan.objectives().unwrap_or_default().weighted(factors);
        known
            .min_by(|a, b| value(a).total_cmp(&value(b)))
            .into_iter()
            .for_each(|nearest| auto.start_from(nearest.decisions().clone()));
        auto.polish(&control);
        if let Some(plan) = auto.best().and_then(|best| Plan::new(&problem, best.decisions().clone()).ok()) {
            archive.insert(point_of(&plan), plan);
        }
    }
}
