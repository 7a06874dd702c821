//! Huge numbers beside ordinary ones: no claim may be false, and the usual stand-ins must not cost the proof.

use agrinet::clustering::{Clustering, Transport};
use agrinet::metaheuristics::Stream;
use agrinet::{Distance, Error, Kind, Method, Plan, Problem, Site, Source, Status, Stops, Table};
use agrinet_testkit::{Draw, Outliers, assert_close, config, every_plan, optimum};
use proptest::prelude::*;
use proptest::sample::select;

use crate::options;

const SIZES: &[f64] = &[1e5, 1e7, 1e9, 1e12, 1e15, 1e20, 1e29];

fn solve(problem: &Problem, method: Method) -> Result<Plan, Error> {
    agrinet::solve(problem, &options(method).threads(1).iterations(10_000))
}

fn exact_methods(kind: Kind) -> impl Iterator<Item = Method> {
    [Method::Auto, Method::Milp, Method::MilpPublished].into_iter().filter(move |method| method.solves(kind))
}

/// Whole distances from 1 to 99, of which this share is `huge` instead.
fn roads(seed: u64, share: f64, huge: f64, is_symmetric: bool) -> impl Fn(usize, usize) -> f64 + Copy + Send + Sync {
    move |from, to| {
        let pair = if is_symmetric { 256 * from.min(to) + from.max(to) } else { 256 * from + to };
        let mut stream = Stream::new(seed ^ pair as u64);
        if stream.chance(share) { huge } else { 1.0 + stream.below(99) as f64 }
    }
}

/// Ten sources of one tonne and three centres, by these roads.
fn clusters(transport: Transport, road: impl Fn(usize, usize) -> f64) -> Problem {
    let ids: Vec<String> = (0..13).map(|place| place.to_string()).collect();
    let matrix = agrinet::ndarray::Array2::from_shape_fn((13, 13), |(from, to)| road(from, to));
    Clustering::builder()
        .sources(ids[..10].iter().map(|id| Source::new(id, 1.0)))
        .sites(ids[10..].iter().map(|id| Site::new(id).with_capacity(5.0)))
        .distance(Distance::new().with_tables([Table::from_matrix(&ids, &ids, matrix.view())]))
        .transport(transport)
        .build()
        .unwrap()
        .into()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn no_bound_or_proof_is_false(seed: u64, kind in select(Kind::ALL), outliers in select(Outliers::EACH), size in select(SIZES)) {
        let problem = Draw::new(seed, 4, 3).with_outliers(outliers, size).problem(kind);
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        for method in exact_methods(kind) {
            match solve(&problem, method) {
                Ok(plan) => prop_assert!(plan.bound().is_none_or(|bound| bound <= optimum + 5e-7 * optimum.abs() + 1e-9), "{method}: {:?} is above {optimum}", plan.bound()),
                Err(error) => prop_assert!(matches!(error, Error::Unsupported(_) | Error::NotFound), "{method}: {error}"),
            }
        }
    }

    #[test]
    fn stand_ins_do_not_cost_the_proof(seed: u64, kind in select(Kind::ALL), outliers in select(&[Outliers::Roads, Outliers::Costs, Outliers::Limits][..]), size in select(&SIZES[3..])) {
        let problem = Draw::new(seed, 4, 3).with_outliers(outliers, size).problem(kind);
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        for method in exact_methods(kind) {
            let plan = match solve(&problem, method) {
                Err(Error::Unsupported(_)) if method == Method::MilpPublished => continue,
                solved => solved.unwrap(),
            };
            assert_close(plan.objective(), optimum, 1.0 + optimum.abs());
            prop_assert_eq!(plan.status(), Status::Optimal, "{}", method);
        }
    }
}

proptest! {
    #![proptest_config(config(20))]

    #[test]
    fn a_complete_front_misses_no_point(seed: u64, outliers in select(Outliers::EACH), size in select(SIZES)) {
        let problem = Draw::new(seed, 3, 3).with_outliers(outliers, size).problem(Kind::PlantSiting);
        let point = |plan: &Plan| plan.objectives().unwrap().to_array();
        let points: Vec<[f64; 3]> = every_plan(&problem).iter().map(point).collect();
        let front = agrinet::pareto(&problem, &options(Method::Milp));
        prop_assert_eq!(front.is_err(), points.is_empty());
        let Ok(front) = front else { return Ok(()) };
        let covers = |own: [f64; 3], other: &[f64; 3]| own.iter().zip(other).all(|(own, other)| *own <= other + 1e-5 + 1e-6 * other.abs());
        prop_assert!(!front.is_complete() || points.iter().all(|other| front.plans().iter().any(|plan| covers(point(plan), other))));
    }

    /// Up to 17 stops `auto` is Held and Karp's method, and from 18 on it is HiGHS too.
    #[test]
    fn a_tour_is_the_same_with_stand_ins_as_with_missing_roads(seed: u64, count in select(&[9, 13, 24][..]), size in select(&SIZES[2..]), is_symmetric: bool) {
        let tour = |huge, method| agrinet::tour(&Stops::from_fn(count, roads(seed, 0.55, huge, is_symmetric)), &options(method));
        let Ok(expected) = tour(f64::INFINITY, Method::Auto) else { return Ok(()) };
        for method in [Method::Auto, Method::Milp] {
            let found = tour(size, method).unwrap();
            prop_assert_eq!((found.length(), found.status()), (expected.length(), Status::Optimal));
        }
    }
}

#[test]
fn the_published_clustering_models_see_through_stand_ins() {
    for (method, transport) in
        [(Method::Scvrp, Transport::Star), (Method::Cvrpc, Transport::Tour), (Method::CvrpcRelaxed, Transport::Tour)]
    {
        // A ring and the first centre's roads keep the problem solvable whatever else is missing.
        let own = |huge| {
            let random = roads(3, 0.6, huge, false);
            let real = roads(4, 0.0, huge, false);
            let is_kept = |from: usize, to: usize| from.abs_diff(to) == 1 || (from < 10 && to == 10 + from % 3);
            let problem =
                clusters(transport, |from, to| if is_kept(from, to) { real(from, to) } else { random(from, to) });
            let provenance = solve(&problem, method).unwrap().provenance().clone();
            (provenance.model_objective.unwrap(), provenance.model_solved)
        };
        let expected = own(1e4);
        assert!(expected.0 < 1e4 && expected.1 == Some(true));
        assert_eq!([own(1e12), own(1e15)], [expected; 2], "{method}");
    }
}

#[test]
fn routes_are_still_the_best_beside_a_huge_cost_that_no_plan_avoids() {
    let Problem::Clustering(free) = clusters(Transport::Tour, roads(1, 0.0, 0.0, true)) else { unreachable!() };
    let routing = |opening_cost: f64| {
        let priced =
            free.to_builder().edit_sites(|sites| sites.iter_mut().for_each(|site| site.opening_cost = opening_cost));
        solve(&priced.build().unwrap().into(), Method::Milp).unwrap().costs().get("routing")
    };
    assert_eq!(routing(1e14), routing(1e3));
}

#[test]
fn tiny_supplies_still_count_where_a_huge_one_fills_a_site() {
    let problem = agrinet::io::from_str(
        r#"{"format": 1, "problem": "clustering", "transport": "star",
        "sources": [{"id": "mill", "x": 0, "y": 0, "supply": 1e8}, {"id": "a", "x": 1, "y": 0, "supply": 2},
            {"id": "b", "x": 2, "y": 0, "supply": 2}, {"id": "c", "x": 3, "y": 0, "supply": 2}],
        "sites": [{"id": "near", "x": 0, "y": 0, "capacity": 100000003}, {"id": "far", "x": 20, "y": 0, "capacity": 9}]}"#,
    )
    .unwrap();
    for method in [Method::Auto, Method::Milp, Method::Scvrp] {
        assert_eq!(solve(&problem, method).unwrap().objective(), 1.0 + 18.0 + 17.0, "{method}");
    }
}
