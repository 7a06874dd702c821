//! The bounds on routes against brute force. Each starts from a poor plan, since the cost of a good one would cap a bound
//! that is too high, and so hide it.

use agrinet::engine::Auto;
use agrinet::metaheuristics::Control;
use agrinet::{Kind, Plan, Problem, Status};
use agrinet_testkit::{
    Draw, Outliers, best_with_vehicles, config, every_plan, in_random_seasons, optimum_by_subsets, optimum_over_seasons,
};
use proptest::prelude::*;

fn with_routes(draw: Draw, is_clustering: bool) -> Option<Problem> {
    let problem = draw.problem(if is_clustering { Kind::Clustering } else { Kind::LocationRouting });
    (!problem.features().contains(agrinet::Feature::Stars)).then_some(problem)
}

/// The engine with its first plan, or with `start`; `None` if it has neither.
fn begin(problem: &Problem, start: Option<&Plan>) -> Option<Auto> {
    let control = Control::new().iterations(1);
    let mut auto = Auto::new(problem, &control);
    match start {
        Some(start) => auto.start_from(start.decisions().clone()),
        None => auto.search(&control),
    }
    auto.best().is_some().then_some(auto)
}

fn dearest_plan(problem: &Problem) -> Option<Plan> {
    every_plan(problem).into_iter().max_by(|a, b| a.objective().total_cmp(&b.objective()))
}

/// Raises the bound in stages, holds each below the optimum, and returns whether the last meets it.
fn meets(mut auto: Auto, optimum: f64) -> bool {
    let mut bound = 0.0;
    for iterations in [1, 300, 20_000] {
        auto.raise_bound(&Control::new().iterations(iterations));
        bound = auto.bound().expect("every routing problem has a bound");
        assert!(bound <= optimum + 1e-9 * optimum.abs(), "a bound of {bound} above the optimum of {optimum}");
    }
    bound >= optimum * (1.0 - 1e-3)
}

#[cfg(feature = "milp")]
fn with_highs(mut auto: Auto) -> Auto {
    auto.close_with(|programme, _| agrinet::milp::select(programme, &agrinet::milp::Settings::new()).ok());
    auto
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn no_bound_exceeds_the_optimum_of_one_fleet(seed: u64, is_clustering: bool, unit in prop::sample::select(&[1.0, 0.37, 1e-6, 1e7])) {
        let Some(problem) = with_routes(Draw::new(seed, 7, 3).in_units(unit, 1.0 / unit), is_clustering) else { return Ok(()) };
        if let (Some(auto), Some(optimum)) = (begin(&problem, None), optimum_by_subsets(&problem)) {
            meets(auto, optimum);
        }
    }

    #[test]
    fn no_bound_exceeds_the_optimum_beside_huge_numbers(seed: u64, is_clustering: bool, outliers in prop::sample::select(Outliers::EACH), size in prop::sample::select(&[1e6, 1e12, 1e25])) {
        let Some(problem) = with_routes(Draw::new(seed, 4, 2).with_outliers(outliers, size), is_clustering) else { return Ok(()) };
        if let Some(auto) = dearest_plan(&problem).and_then(|start| begin(&problem, Some(&start))) {
            #[cfg(feature = "milp")]
            let auto = with_highs(auto);
            meets(auto, agrinet_testkit::optimum(&problem).unwrap());
        }
    }

    #[test]
    fn no_bound_exceeds_the_optimum_with_vehicles(seed: u64) {
        let problem = Draw::new(seed, 4, 2).vehicles();
        if let (Some(auto), Some(best)) = (begin(&problem.clone().into(), None), best_with_vehicles(&problem)) {
            meets(auto, best.objective());
        }
    }

    #[test]
    fn no_bound_exceeds_the_optimum_over_seasons(seed: u64, is_clustering: bool) {
        let Some(problem) = with_routes(Draw::new(seed, 4, 2), is_clustering) else { return Ok(()) };
        let problem = in_random_seasons(&problem, seed);
        if let (Some(auto), Some(optimum)) = (begin(&problem, None), optimum_over_seasons(&problem)) {
            meets(auto, optimum);
        }
    }
}

/// Of so many random problems with a plan, for how many `is_met` holds of the engine at its first plan and the optimum.
fn tally(wanted: usize, is_met: impl Fn(Auto, f64) -> bool) -> usize {
    let outcome = |seed: u64| {
        let problem = with_routes(Draw::exactly(seed, 8, 3), seed.is_multiple_of(3))?;
        Some(is_met(begin(&problem, None)?, optimum_by_subsets(&problem)?))
    };
    (0..).filter_map(outcome).take(wanted).filter(|&is_met| is_met).count()
}

#[test]
fn without_an_exact_solver_the_bound_meets_most_small_optima() {
    let met = tally(60, meets);
    assert!(met >= 42, "{met} of 60");
}

#[cfg(feature = "milp")]
#[test]
fn listing_finds_and_proves_the_optimum_from_a_poor_plan() {
    let proved = tally(60, |auto, optimum| {
        let mut auto = with_highs(auto);
        auto.raise_bound(&Control::new().iterations(300_000));
        assert!(auto.bound().unwrap() <= optimum * (1.0 + 1e-9));
        auto.best().unwrap().status() == Status::Optimal
    });
    assert!(proved >= 50, "{proved} of 60");
}

#[cfg(feature = "milp")]
#[test]
fn branch_and_price_agrees_with_the_model_that_lists_every_route() {
    use agrinet::milp::{Formulation, Settings};
    for seed in 1..=2 {
        let district = agrinet::location_routing::Generator::new(13).open_sites(2).generate(seed).unwrap();
        // With so few sites, HiGHS gets every route.
        let problem: Problem = district.to_builder().edit_sites(|sites| sites.truncate(4)).build().unwrap().into();
        let listed = agrinet::milp::solve(&problem, Formulation::Tight, &Settings::new()).unwrap().plan.unwrap();
        let priced = crate::solve(&problem, agrinet::Method::Milp);
        assert_eq!([priced.status(), listed.status()], [Status::Optimal; 2]);
        agrinet_testkit::assert_close(priced.objective(), listed.objective(), listed.objective());
    }
}

#[test]
fn a_supply_that_no_truck_can_deliver_asks_for_no_trips() {
    use agrinet::{Fleet, Position, Site, Source};
    let farm = |(id, supply, x): (&str, f64, f64)| Source::new(id, supply).with_position(Position::xy(x, 0.0));
    // The estate fits only its own store, which sends no trucks. One trip of 22 collects the others.
    let problem: Problem = agrinet::location_routing::LocationRouting::builder()
        .sources([("estate", 90.0, 50.0), ("a", 1.0, 10.0), ("b", 1.0, 11.0), ("c", 1.0, 9.0)].map(farm))
        .sites([
            Site::new("store").with_at("estate").with_max_routes(0),
            Site::new("yard").with_position(Position::xy(0.0, 0.0)).with_capacity(5.0),
        ])
        .fleet(Fleet::new().with_capacity(100.0))
        .build()
        .unwrap()
        .into();
    assert!(meets(begin(&problem, dearest_plan(&problem).as_ref()).unwrap(), 22.0));
}
