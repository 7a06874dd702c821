//! The stand-ins of Table 9, each solved by every heuristic.

use std::sync::atomic::{AtomicU64, Ordering};

use agrinet::metaheuristics::{Control, Descent, Neighbourhood, Pivot, Tabu, WaterFlow};
use agrinet::solvers::storage_network::{OneOpt, OpenSet, Swap, Workspace};
use agrinet::storage_network::{Generator, StorageNetwork};
use agrinet::{Limits, Method, Plan};
use agrinet_examples::numbers::{least, per_cent_above};
use agrinet_examples::statistics::mean;
use agrinet_examples::{Effort, Fallible, counted, in_parallel, on_one_thread};

const FIELDS: [usize; 3] = [100, 500, 1_000];
const STORAGES: [usize; 5] = [10, 20, 50, 100, 200];
const TRUCKS: usize = 5;

/// A row of Table 9.
#[derive(Clone, Copy)]
pub(crate) struct Published {
    /// Mean per cent above CPLEX's bound.
    pub(crate) cplex: f64,
    pub(crate) tabu: f64,
    pub(crate) water: f64,
    /// Water flow's seconds on one core, over those of tabu search.
    pub(crate) time_ratio: f64,
}

/// In the order of the sizes: the three gaps, and the seconds of tabu search and of water flow.
#[rustfmt::skip]
const TABLE_9: [[f64; 5]; 15] = [
    [0.0, 0.0, 0.0, 175.0, 120.0], [1.41, 0.05, 0.05, 1_328.0, 1_015.0], [5.13, 1.42, 1.03, 4_513.0, 3_630.0],
    [9.05, 4.25, 4.16, 5_247.0, 4_520.0], [13.24, 8.80, 6.78, 9_042.0, 7_285.0],
    [6.52, 2.38, 2.36, 2_046.0, 1_574.0], [8.78, 5.04, 4.75, 5_022.0, 3_556.0], [15.94, 6.25, 5.80, 7_245.0, 6_012.0],
    [31.55, 9.13, 8.25, 9_128.0, 7_318.0], [70.37, 17.46, 14.86, 12_305.0, 10_615.0],
    [10.36, 4.26, 4.10, 3_325.0, 2_630.0], [14.07, 7.18, 6.22, 6_012.0, 4_078.0], [29.45, 10.82, 8.68, 10_027.0, 7_591.0],
    [62.18, 13.07, 12.34, 12_984.0, 10_524.0], [95.40, 24.48, 19.45, 15_618.0, 14_025.0],
];

/// A neighbourhood that counts the moves that it prices: a measure of work that no machine changes.
struct Counting<'a, N>(N, &'a AtomicU64);

impl<S, N: Neighbourhood<S>> Neighbourhood<S> for Counting<'_, N> {
    fn size(&self, solution: &S) -> usize {
        self.0.size(solution)
    }

    fn delta(&self, solution: &S, index: usize) -> Option<f64> {
        self.0.delta(solution, index).inspect(|_| _ = self.1.fetch_add(1, Ordering::Relaxed))
    }

    fn apply(&self, solution: &mut S, index: usize) {
        self.0.apply(solution, index);
    }
}

/// A heuristic's plan, and the moves that it priced.
pub(crate) struct Run {
    pub(crate) plan: Plan,
    pub(crate) moves: f64,
}

pub(crate) struct Instance {
    pub(crate) problem: StorageNetwork,
    /// One local search from a random set: what either heuristic must improve on.
    pub(crate) descent: Run,
    pub(crate) tabu: Run,
    pub(crate) water: Run,
    pub(crate) auto: Plan,
    pub(crate) bound: f64,
}

impl Instance {
    fn new(fields: usize, storages: usize, seed: u64, effort: Effort) -> Fallible<Self> {
        let drawn = Generator::new(fields, storages).generate(seed)?;
        let problem = drawn.to_builder().fleet(drawn.fleet().clone().with_routes(Limits::exactly(TRUCKS))).build()?;
        let workspace = Workspace::new(&problem).ok_or("a field fits no storage")?;
        let control = Control::new().seed(seed);
        let start = workspace.random_set(&mut control.stream().fork());

        let moves = AtomicU64::new(0);
        let descent = || Descent::new(Counting(OneOpt, &moves), Pivot::First).then(Counting(Swap, &moves), Pivot::Best);
        let finish = |best: OpenSet<'_>| -> Fallible<Run> {
            let plan = best.to_plan().ok_or("a heuristic found no plan")?;
            Ok(Run { plan, moves: moves.swap(0, Ordering::Relaxed) as f64 })
        };
        // On more threads, water flow also prices directions that it then does not need.
        let flow = || WaterFlow::new(descent()).run(|stream| workspace.random_set(stream), &control).best;
        let water = finish(on_one_thread(flow)?)?;
        let tabu =
            finish(Tabu::new(Counting(OneOpt, &moves)).and(Counting(Swap, &moves)).run(start.clone(), &control).best)?;
        let descent = finish(descent().run(start, &control).best)?;

        let auto =
            agrinet::solve(&problem.clone().into(), &counted(Method::Auto, effort.pick(4_000, 100_000, 200_000)))?;
        let bound = auto.bound().ok_or("auto has no bound")?;
        Ok(Self { problem, descent, tabu, water, auto, bound })
    }

    /// Equation (36).
    pub(crate) fn gap(&self, plan: &Plan) -> f64 {
        per_cent_above(plan.objective(), self.bound)
    }

    pub(crate) fn best_known(&self) -> f64 {
        least([&self.descent.plan, &self.tabu.plan, &self.water.plan, &self.auto].map(Plan::objective))
    }
}

pub(crate) struct Size {
    pub(crate) fields: usize,
    pub(crate) storages: usize,
    pub(crate) published: Published,
    pub(crate) instances: Vec<Instance>,
}

impl Size {
    pub(crate) fn mean(&self, measure: impl Fn(&Instance) -> f64) -> f64 {
        mean(self.instances.iter().map(measure))
    }
}

pub(crate) fn solve_all(effort: Effort) -> Fallible<Vec<Size>> {
    let dimensions = FIELDS.into_iter().flat_map(|fields| STORAGES.map(|storages| (fields, storages)));
    let mut sizes = Vec::new();
    for ((fields, storages), [cplex, tabu, water, tabu_seconds, water_seconds]) in dimensions.zip(TABLE_9) {
        let published = Published { cplex, tabu, water, time_ratio: water_seconds / tabu_seconds };
        sizes.push(Size { fields, storages, published, instances: Vec::new() });
    }
    sizes.truncate(effort.pick(2, 15, 15));
    let seeds = 1..=effort.pick(1, 1, 5);
    // The largest go first, so that the cores end together.
    let jobs: Vec<(usize, u64)> =
        (0..sizes.len()).rev().flat_map(|size| seeds.clone().map(move |seed| (size, seed))).collect();
    // Each size has seeds of its own, or all would share their first fields.
    let solve = |&(size, seed): &(usize, u64)| {
        Instance::new(sizes[size].fields, sizes[size].storages, 10 * size as u64 + seed, effort)
    };
    let instances = in_parallel(&jobs, solve)?;
    for ((size, _), instance) in jobs.into_iter().zip(instances) {
        sizes[size].instances.push(instance);
    }
    Ok(sizes)
}
