//! The exact models against brute force, on random problems that use every option.

use agrinet::milp::{self, Formulation, Settings};
use agrinet::tsp::Stops;
use agrinet::{Error, Kind, Method, Problem, Status};
use agrinet_testkit::{Draw, assert_close, config, every_plan, optimum};
use proptest::prelude::*;

use crate::options;

/// "Optimal" and "infeasible" must both be true.
pub(crate) fn assert_exact(problem: &Problem, method: Method, size: f64) {
    match (agrinet::solve(problem, &options(method)), optimum(problem)) {
        (Ok(plan), Some(optimum)) => {
            assert_close(plan.objective(), optimum, size + optimum.abs());
            assert!(
                plan.status() == Status::Optimal || optimum.abs() < 1e-6 * size,
                "{method}: {:?} below {optimum}",
                plan.bound()
            );
        }
        (Err(Error::Infeasible(_)), None) => {}
        (Err(Error::Unsupported(why)), _) if method == Method::MilpPublished => {
            assert!(why.contains("max_route_length"))
        }
        (result, optimum) => {
            panic!("{method} gave {:?}, but the optimum is {optimum:?}", result.map(|plan| plan.objective()))
        }
    }
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn every_model_agrees_with_brute_force(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        [Method::Milp, Method::MilpPublished].into_iter().filter(|method| method.solves(kind)).for_each(|method| assert_exact(&problem, method, 1.0));
    }

    #[test]
    fn huge_and_tiny_units_change_nothing(seed: u64, kind in prop::sample::select(Kind::ALL), amount in -1..=1, distance in -1..=1, is_auto: bool) {
        let (amount, distance) = (1e12f64.powi(amount), 1e12f64.powi(distance));
        assert_exact(&Draw::new(seed, 3, 2).in_units(amount, distance).problem(kind), if is_auto { Method::Auto } else { Method::Milp }, distance);
    }
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn the_front_holds_every_point_that_nothing_dominates(seed: u64) {
        let problem = Draw::new(seed, 3, 3).problem(Kind::PlantSiting);
        let points: Vec<[f64; 3]> = every_plan(&problem).iter().map(|plan| plan.objectives().unwrap().to_array()).collect();
        let front = agrinet::pareto(&problem, &options(Method::Milp));
        prop_assert_eq!(matches!(front, Err(Error::Infeasible(_))), points.is_empty());
        let Ok(front) = front else { return Ok(()) };
        let found: Vec<[f64; 3]> = front.plans().iter().map(|plan| plan.objectives().unwrap().to_array()).collect();
        let covers = |a: &[f64; 3], b: &[f64; 3]| (0..3).all(|objective| a[objective] <= b[objective] + 1e-4);
        prop_assert!(front.is_complete() && points.iter().all(|point| found.iter().any(|own| covers(own, point))));
        prop_assert!(found.iter().all(|own| points.iter().all(|point| !covers(point, own) || covers(own, point))));
    }

    /// Splitting can only help, and the engine's bound and plan must enclose the model's optimum.
    #[test]
    fn split_supplies_agree_between_the_models_and_the_engine(seed: u64) {
        let whole = Draw::new(seed, 4, 3).storage_network();
        let split: Problem = whole.to_builder().split(true).build().unwrap().into();
        let (exact, unsplit) = (agrinet::solve(&split, &options(Method::Milp)), optimum(&whole.into()));
        prop_assert!(exact.is_ok() || unsplit.is_none());
        let Ok(exact) = exact.map(|plan| plan.objective()) else { return Ok(()) };
        let control = agrinet::metaheuristics::Control::new().iterations(5_000);
        let mut engine = agrinet::solvers::Auto::new(&split, &control);
        engine.search(&control);
        prop_assert!(unsplit.is_none_or(|unsplit| exact <= unsplit + 1e-6) && engine.bound().is_none_or(|bound| bound <= exact + 1e-6));
        prop_assert!((exact - 1e-6..=1.05 * exact + 1e-6).contains(&engine.best().expect("a plan").objective()));
    }

    #[test]
    fn subtour_cuts_agree_with_held_karp(seed: u64, count in 1..11usize, is_symmetric: bool) {
        let distance = move |a: usize, b: usize| {
            let (a, b) = if is_symmetric { (a.min(b), a.max(b)) } else { (a, b) };
            Some(agrinet::metaheuristics::Stream::new(seed ^ (16 * a + b) as u64).below(50) as f64).filter(|&leg| leg < 38.0).unwrap_or(f64::INFINITY)
        };
        let length = |method| agrinet::tour(&Stops::from_fn(count, distance), &options(method)).map(|tour| (tour.length(), tour.status()));
        prop_assert_eq!(length(Method::Milp), length(Method::Auto));
    }

    /// Given every route that there is, set partitioning finds the best plan for the start's sites.
    #[test]
    fn recombining_all_routes_gives_the_best_plan_with_the_same_sites(seed: u64) {
        let problem = Draw::new(seed, 4, 2).problem(Kind::LocationRouting);
        let plans = every_plan(&problem);
        let Some(worst) = plans.iter().max_by(|a, b| a.objective().total_cmp(&b.objective())) else { return Ok(()) };
        let unrouted = |plan: &agrinet::Plan| {
            let is_routed = |source| plan.decisions().routes.iter().any(|route| route.stops.contains(&agrinet::Place::Source(source)));
            (plan.decisions().open.clone(), plan.decisions().assignments.iter().filter(|sent| !is_routed(sent.source)).copied().collect::<Vec<_>>())
        };
        let mut alike: Vec<_> = plans.iter().filter(|plan| unrouted(plan) == unrouted(worst)).collect();
        alike.sort_by(|a, b| a.objective().total_cmp(&b.objective()));
        let mut shortlist = agrinet::model::Shortlist::default();
        shortlist.routes = alike.iter().take(4).flat_map(|plan| plan.decisions().routes.clone()).collect();
        assert_close(milp::recombine(&problem, worst, &shortlist, &Settings::new()).unwrap().objective(), alike[0].objective(), 100.0);
    }
}

#[test]
fn a_start_survives_a_solve_that_gets_no_nodes() {
    let problem: Problem = agrinet::location_routing::Generator::new(9).generate(1).unwrap().into();
    let start = crate::solve(&problem, Method::Alns);
    for formulation in [Formulation::Tight, Formulation::Published] {
        let solved =
            milp::solve(&problem, formulation, &Settings::new().start(start.decisions().clone()).nodes(0)).unwrap();
        assert!(solved.plan.unwrap().objective() <= start.objective());
    }
}

#[test]
fn a_load_a_hair_above_the_capacity_is_not_let_through() {
    let text = |supply: &str| {
        format!(
            r#"{{"format": 1, "problem": "clustering", "transport": "star", "sites": [{{"id": "near", "x": 0, "y": 0, "capacity": 0.3}}, {{"id": "far", "x": 9, "y": 0}}],
            "sources": [{{"id": "a", "x": 0, "y": 0, "supply": 0.1}}, {{"id": "b", "x": 0, "y": 0, "supply": {supply}}}]}}"#
        )
    };
    for method in [Method::Auto, Method::Milp, Method::Scvrp] {
        let objective = |supply| crate::solve(&agrinet::io::from_str(&text(supply)).unwrap(), method).objective();
        assert_eq!((objective("0.2"), objective("0.2000001")), (0.0, 9.0), "{method}");
    }
}

#[test]
fn a_model_beyond_the_size_limit_is_refused() {
    let problem = agrinet::storage_network::Generator::new(5_000, 400).generate(1).unwrap().into();
    let error = agrinet::solve(&problem, &options(Method::Milp)).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("size limit"), "{error}");
}
