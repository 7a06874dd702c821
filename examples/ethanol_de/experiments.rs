//! The experiments of section 5.2: loops of random weights, and the non-dominated plans that they leave.

use std::sync::Mutex;

use agrinet::metaheuristics::{Archive, Control, Decoder, DifferentialEvolution, Solution, Stream};
use agrinet::ndarray::ArrayView1;
use agrinet::plant_siting::{FRONT_TOLERANCE, Objectives, PlantSiting};
use agrinet::solvers::Auto;
use agrinet::solvers::plant_siting::{Heuristic, Workspace};
use agrinet_examples::{Fallible, in_parallel, on_one_thread};

use crate::{GENERATIONS, VECTORS};

const AUTO_STEPS: u64 = 3_000;

/// Cost, emissions and risk, in million baht.
pub(crate) type Point = [f64; 3];

/// The paper calls both a generation and a whole run a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loop {
    Run,
    Generation,
}

/// One series of loops, each under new random weights.
pub(crate) struct Experiment {
    /// Every plan that was offered to the front.
    pub(crate) points: Vec<Point>,
    pub(crate) front: Vec<Point>,
    /// The plans that no earlier one dominated.
    pub(crate) admitted: usize,
}

/// Each loop's weights, which add up to 1, and a seed for it.
fn draws(loops: usize, seed: u64) -> Vec<(Objectives, u64)> {
    let stream = &mut Stream::new(seed);
    let draw = |_| {
        let weights = [(); 3].map(|()| stream.unit());
        (Objectives::from(weights) * weights.iter().sum::<f64>().recip(), stream.seed())
    };
    (0..loops).map(draw).collect()
}

fn in_million_baht(problem: &PlantSiting, objectives: Option<Objectives>) -> Fallible<Point> {
    let values = objectives.ok_or("the search found no plan")?.to_array();
    let prices = problem.prices().to_array();
    Ok([0, 1, 2].map(|objective| values[objective] * prices[objective] / 1e6))
}

/// The decoder under weights that change with each generation. It keeps every plan that it prices.
struct Reweighted<'a> {
    problem: &'a PlantSiting,
    workspace: Workspace,
    weights: Vec<(Objectives, u64)>,
    priced: Mutex<Vec<Option<Point>>>,
}

#[derive(Clone)]
struct Weighted(f64);

impl Solution for Weighted {
    fn cost(&self) -> f64 {
        self.0
    }
}

impl Decoder for Reweighted<'_> {
    type Solution = Weighted;

    fn dimension(&self) -> usize {
        (&self.workspace).dimension()
    }

    /// A trial meets a target that was priced under earlier weights, so both are measured against the first plan.
    fn decode(&self, keys: ArrayView1<'_, f64>) -> Weighted {
        let point = in_million_baht(self.problem, (&self.workspace).decode(keys).objectives()).ok();
        let mut priced = self.priced.lock().expect("no thread panics with the lock");
        let (weights, _) = self.weights[priced.len() / VECTORS as usize % self.weights.len()];
        priced.push(point);
        let value = |point: Point| Objectives::from(point).weighted(weights);
        let first = priced.iter().flatten().next();
        Weighted(point.zip(first).map_or(f64::MAX, |(point, &first)| value(point) / value(first)))
    }
}

impl Experiment {
    fn new(points: Vec<Point>) -> Self {
        let mut archive = Archive::with_tolerance(FRONT_TOLERANCE.0, FRONT_TOLERANCE.1);
        let admitted = points.iter().filter(|&&point| archive.insert(point, ())).count();
        Self { front: archive.entries().iter().map(|entry| entry.0).collect(), points, admitted }
    }

    pub(crate) fn by_heuristic(
        problem: &PlantSiting,
        heuristic: Heuristic,
        kind: Loop,
        loops: usize,
        seed: u64,
    ) -> Fallible<Self> {
        let draws = draws(loops, seed);
        if kind == Loop::Run {
            let run = |&(weights, seed): &(Objectives, u64)| {
                let workspace = Workspace::new(&problem.to_builder().weights(weights).build()?);
                let best = workspace.run(heuristic, None, &Control::new().seed(seed).iterations(GENERATIONS));
                in_million_baht(problem, best.to_plan().and_then(|plan| plan.objectives()))
            };
            return Ok(Self::new(in_parallel(&draws, run)?));
        }
        let search = if heuristic == Heuristic::De {
            DifferentialEvolution::standard()
        } else {
            DifferentialEvolution::modified()
        };
        let control = Control::new().seed(draws[0].1).iterations(loops as u64);
        let decoder =
            Reweighted { problem, workspace: Workspace::new(problem), weights: draws, priced: Mutex::default() };
        on_one_thread(|| search.run(&decoder, &control))?;
        Ok(Self::new(decoder.priced.into_inner()?.into_iter().flatten().collect()))
    }

    /// Our engine under the first experiment's weights. A proof for each loop would take longer than all the rest.
    pub(crate) fn by_auto(problem: &PlantSiting, loops: usize) -> Fallible<Self> {
        let run = |&(weights, seed): &(Objectives, u64)| {
            let control = Control::new().seed(seed).iterations(AUTO_STEPS);
            let mut auto = Auto::new(&problem.to_builder().weights(weights).build()?.into(), &control);
            on_one_thread(|| auto.search(&control))?;
            in_million_baht(problem, auto.best().and_then(|plan| plan.objectives()))
        };
        Ok(Self::new(in_parallel(&draws(loops, 1), run)?))
    }

    pub(crate) fn axis(&self, objective: usize) -> Vec<f64> {
        self.points.iter().map(|point| point[objective]).collect()
    }
}
