//! Problems that keep only each source's nearest sites, against brute force and against the full matrix.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Distance, Plan, Problem};
use agrinet_testkit::{Draw, config, optimum};
use proptest::prelude::*;

use crate::context::Context;
use crate::lower::engine::{Engine, Scope, Task};
use crate::lower::plant_siting::Plants;
use crate::lower::storage_network::Storages;
use crate::params::Params;
use crate::search::budget::Budget;
use crate::search::site_tree::SiteTree;

/// Holds the bound below the optimum. Returns whether the plan is the optimum; `None` if the problem has none.
fn finds_optimum(problem: Problem, engine: Option<impl Engine>, seed: u64) -> Option<bool> {
    let optimum = optimum(&problem)?;
    let budget = Budget::iterations(&Interrupt::default(), 5_000);
    let task =
        Task { start: None, scope: Scope::Full, budget, context: Context::PLAIN, stream: &mut Stream::new(seed) };
    let found = engine.expect("every source has a site").search(task);
    let slack = 1e-7 * (1.0 + optimum.abs());
    assert!(found.bound <= optimum + slack, "seed {seed}: {} > {optimum}", found.bound);
    Some(Plan::new(&problem, found.decisions).is_ok_and(|plan| plan.objective() <= optimum + slack))
}

fn storages(seed: u64, near: usize) -> Option<bool> {
    let problem =
        Draw::exactly(seed, 4, 4).storage_network().to_builder().distance(Distance::new()).split(false).build().ok()?;
    let tree = SiteTree::keeping(problem.network(), near)?;
    finds_optimum(
        problem.clone().into(),
        Storages::with_tree(&problem, Some(tree), &Params::DEFAULT, &Interrupt::default()),
        seed,
    )
}

fn plants(seed: u64, near: usize) -> Option<bool> {
    let problem = Draw::exactly(seed, 4, 4).plant_siting().to_builder().distance(Distance::new()).build().ok()?;
    let tree = SiteTree::keeping(problem.network(), near)?;
    finds_optimum(problem.clone().into(), Plants::with_tree(&problem, Some(tree), &Interrupt::default()), seed)
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_bounds_of_storages_and_plants_hold_for_the_pairs_that_are_not_kept(seed: u64, near in 1..4usize) {
        storages(seed, near);
        plants(seed, near);
    }
}

#[test]
fn three_sites_of_four_mostly_give_the_optimum() {
    for solve in [storages, plants] {
        let found = (0..).filter_map(|seed| solve(seed, 3)).take(30).filter(|&is_optimal| is_optimal).count();
        assert!(found >= 24, "{found} of 30");
    }
}
