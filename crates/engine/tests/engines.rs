//! The engines alone, without an exact solver, against brute force.

use agrinet_engine::{Auto, retour};
use agrinet_metaheuristics::Control;
use agrinet_model::{Fleet, Kind, Plan, Position, Problem, Site, Source, location_routing};
use agrinet_testkit::{Draw, Outliers, assert_close, config, every_plan, optimum};
use proptest::prelude::*;

fn search(problem: &Problem, iterations: u64) -> Auto {
    let control = Control::new().iterations(iterations);
    let mut auto = Auto::new(problem, &control);
    auto.search(&control);
    auto
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_bound_is_at_most_the_optimum_and_the_plan_is_it(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        let auto = search(&problem, 20_000);
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        prop_assert!(problem.screen().is_ok(), "a problem with a plan was called infeasible");
        prop_assert!(auto.bound().is_none_or(|bound| bound <= optimum + 1e-7 * (1.0 + optimum.abs())), "{:?} > {optimum}", auto.bound());
        let found = auto.best().expect("a plan");
        prop_assert!(found.objective() <= optimum + 1e-9 * (1.0 + optimum.abs()), "{optimum} is less than {found:?} for {problem:?}");
    }

    #[test]
    fn the_bound_holds_beside_huge_numbers(seed: u64, kind in prop::sample::select(Kind::ALL), outliers in prop::sample::select(Outliers::EACH), digits in 6..30) {
        let problem = Draw::new(seed, 4, 3).with_outliers(outliers, 10f64.powi(digits)).problem(kind);
        let Some((bound, optimum)) = search(&problem, 3_000).bound().zip(optimum(&problem)) else { return Ok(()) };
        prop_assert!(bound <= optimum + 1e-7 * (1.0 + optimum.abs()), "{bound} > {optimum}");
    }

    #[test]
    fn retouring_gives_each_route_its_best_order(seed: u64) {
        let problem = Draw::new(seed, 4, 2).problem(Kind::Clustering);
        let plans = every_plan(&problem);
        let Some(worst) = plans.iter().max_by(|a, b| a.objective().total_cmp(&b.objective())) else { return Ok(()) };
        let is_alike = |plan: &&Plan| (&plan.decisions().open, &plan.decisions().assignments) == (&worst.decisions().open, &worst.decisions().assignments);
        let best = plans.iter().filter(is_alike).map(Plan::objective).fold(f64::INFINITY, f64::min);
        assert_close(retour(&problem, worst, &Control::new()).objective(), best, 1.0);
    }
}

#[test]
fn a_start_is_never_made_worse_and_a_broken_one_is_mended() {
    let problem: Problem = location_routing::Generator::new(40).generate(1).unwrap().into();
    let good = search(&problem, 30_000).best().unwrap().clone();
    let mut broken = good.decisions().clone();
    broken.routes.pop();
    let from = |start| {
        let mut auto = Auto::new(&problem, &Control::new());
        auto.start_from(start);
        auto.search(&Control::new().iterations(0));
        auto.best().unwrap().objective()
    };
    assert!(from(good.decisions().clone()) <= good.objective());
    let (mended, from_nothing) = (from(broken), search(&problem, 0).best().unwrap().objective());
    assert!(mended <= 1.17 * good.objective(), "{mended} is far above {}", good.objective());
    assert!(mended < from_nothing, "{mended} is no better than {from_nothing}");
}

#[test]
fn a_huge_route_cost_gets_the_fewest_trucks() {
    let farms = (0..30).map(|farm| {
        let position = Position::xy(f64::from(farm * 7 % 31), f64::from(farm * 11 % 29));
        Source::new(farm.to_string(), f64::from(1 + farm % 5)).with_position(position)
    });
    let problem = location_routing::LocationRouting::builder()
        .sources(farms)
        .sites([Site::new("yard").with_position(Position::xy(15.0, 15.0))])
        .fleet(Fleet::new().with_capacity(16.0).with_route_cost(1e15))
        .build()
        .unwrap();
    // The supply is 90.
    assert_eq!(search(&problem.into(), 10_000).best().expect("a plan").decisions().routes.len(), 6);
}
