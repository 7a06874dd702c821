//! The stand-ins of Table 9, each with a reference and the results of the four variants.

use std::sync::{Arc, Mutex};

use agrinet::location_routing::{Generator, LocationRouting};
use agrinet::metaheuristics::{BoxSelection, Control, TrackUpdate};
use agrinet::solvers::location_routing::{self, Heuristic};
use agrinet::{Method, Plan, Problem};
use agrinet_examples::numbers::is_same;
use agrinet_examples::{Effort, Fallible, counted, in_parallel};

/// Table 10.
const VARIANTS: [Heuristic; 4] = [
    Heuristic::Vansas(BoxSelection::WithBestCost, TrackUpdate::WithDifference),
    Heuristic::Vansas(BoxSelection::WithBestCost, TrackUpdate::WithoutDifference),
    Heuristic::Vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithDifference),
    Heuristic::Vansas(BoxSelection::WithoutBestCost, TrackUpdate::WithoutDifference),
];

/// The paper's three groups of instances. The case is one of the large ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Small,
    Medium,
    Large,
}

impl Group {
    pub(crate) const ALL: [Self; 3] = [Self::Small, Self::Medium, Self::Large];

    pub(crate) fn name(self) -> &'static str {
        ["small", "medium", "large"][self as usize]
    }

    pub(crate) fn of(self, instances: &[Instance]) -> Vec<&Instance> {
        instances.iter().filter(|instance| instance.group == self).collect()
    }
}

/// How VaNSAS is run: the best of some runs is reported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Protocol {
    pub(crate) runs: u64,
    pub(crate) iterations: u64,
}

impl Protocol {
    pub(crate) const PAPER: Self = Self { runs: 5, iterations: 1_000 };

    pub(crate) fn new(effort: Effort) -> Self {
        effort.pick(Self { runs: 1, iterations: 4 }, Self { runs: 1, iterations: 100 }, Self::PAPER)
    }
}

/// One run of VaNSAS.
pub(crate) struct Run {
    pub(crate) plan: Plan,
    /// The least cost so far, after each iteration.
    pub(crate) history: Vec<f64>,
}

pub(crate) struct Instance {
    pub(crate) name: &'static str,
    pub(crate) group: Group,
    pub(crate) problem: LocationRouting,
    /// The plan of our own solver.
    pub(crate) auto: Plan,
    /// The plan of the exact method, which starts from the best of all others.
    pub(crate) exact: Plan,
    pub(crate) bound: f64,
    /// The best run of each variant.
    pub(crate) variants: Vec<Run>,
}

impl Instance {
    pub(crate) fn cost(&self, variant: usize) -> f64 {
        self.variants[variant].plan.objective()
    }

    /// The least cost that any method reached.
    pub(crate) fn best_known(&self) -> f64 {
        self.exact.objective()
    }

    pub(crate) fn is_proved(&self) -> bool {
        is_same(self.bound, self.best_known())
    }
}

fn vansas(problem: &LocationRouting, variant: Heuristic, iterations: u64, seed: u64) -> Fallible<Run> {
    let history = Arc::new(Mutex::new(Vec::new()));
    let heard = history.clone();
    let control = Control::new().seed(seed).iterations(iterations).observer(move |event| {
        if let Ok(mut heard) = heard.lock() {
            heard.push(event.best_cost);
        }
    });
    let plan = location_routing::solve(problem, variant, None, &control).ok_or("VaNSAS found no plan")?;
    let history = history.lock().map_err(|_| "the observer failed")?.clone();
    Ok(Run { plan, history })
}

/// The steps that `auto` gets for a problem.
pub(crate) fn auto_steps(problem: &LocationRouting, effort: Effort) -> u64 {
    problem.network().sources().len() as u64 * effort.pick(200, 3_000, 12_000)
}

fn solve(name: &'static str, group: Group, problem: &LocationRouting, effort: Effort) -> Fallible<Instance> {
    let stated = Problem::from(problem.clone());
    let auto = agrinet::solve(&stated, &counted(Method::Auto, auto_steps(problem, effort)))?;
    let protocol = Protocol::new(effort);
    let mut variants: Vec<Run> = Vec::new();
    for variant in VARIANTS {
        let runs = (1..=protocol.runs).map(|seed| vansas(problem, variant, protocol.iterations, seed));
        let runs: Vec<Run> = runs.collect::<Fallible<_>>()?;
        variants.extend(runs.into_iter().min_by(|a, b| a.plan.objective().total_cmp(&b.plan.objective())));
    }
    // A default run has time to prove only the smaller stand-ins.
    let usual_nodes = if problem.network().sources().len() <= 20 { 12_000 } else { 1_000 };
    let nodes = counted(Method::Milp, effort.pick(20, usual_nodes, 12_000));
    let plans = variants.iter().map(|run| &run.plan);
    let best = plans.fold(&auto, |best, plan| if plan.objective() < best.objective() { plan } else { best });
    let exact = agrinet::solve(&stated, &nodes.start(best.decisions().clone()))?;
    let bound = exact.bound().into_iter().chain(auto.bound()).reduce(f64::max).ok_or("no bound was reached")?;
    Ok(Instance { name, group, problem: problem.clone(), auto, exact, bound, variants })
}

/// The stand-in for the case, or a smaller district like it for a tiny run.
pub(crate) fn case(effort: Effort) -> Generator {
    effort.pick(
        Generator::new(24).total_supply(70_000.0).large_sources(1),
        Generator::case_study(),
        Generator::case_study(),
    )
}

/// The case comes last.
pub(crate) fn solve_all(effort: Effort) -> Fallible<Vec<Instance>> {
    let mut problems = Vec::new();
    for (sizes, group) in Generator::PUBLISHED_SIZES.chunks(5).zip(Group::ALL) {
        for (&(name, farms, kg), seed) in sizes.iter().zip(1..).take(effort.pick(2, 5, 5)) {
            problems.push((name, group, Generator::new(farms).total_supply(kg).generate(seed)?));
        }
    }
    problems.push(("case", Group::Large, case(effort).generate(1)?));
    // The largest goes first, so that the cores end together.
    problems.reverse();
    let mut instances = in_parallel(&problems, |(name, group, problem)| solve(name, *group, problem, effort))?;
    instances.reverse();
    Ok(instances)
}
