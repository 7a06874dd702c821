//! The corn paper's models of paths against brute force.

use agrinet::clustering::{Clustering, Generator};
use agrinet::milp::clustering::{ClusterModel, cluster};
use agrinet::milp::{Error, Settings};
use agrinet::{Method, Network, Place, SiteId};
use agrinet_testkit::{Draw, assert_close, config};
use proptest::prelude::*;

/// Goes on from `at` through the places left. `opened` is where the subtour in hand began, or `None` on the path.
fn shortest(network: &Network, at: Place, opened: Option<Place>, left: &[Place], has_subtours: bool) -> f64 {
    let leg = |to: Place| network.distance(at, to).filter(|_| to != at).unwrap_or(f64::INFINITY);
    let closing = opened.map_or(0.0, leg);
    let mut best = match left {
        [] => closing,
        [next, rest @ ..] if has_subtours => closing + shortest(network, *next, Some(*next), rest, true),
        _ => f64::INFINITY,
    };
    for &next in left {
        best = best.min(leg(next) + shortest(network, next, opened, &without(left, next), has_subtours));
    }
    best
}

fn without(places: &[Place], gone: Place) -> Vec<Place> {
    places.iter().copied().filter(|&place| place != gone).collect()
}

/// The least distance of one centre's route over these sources; infinite if it cannot take them.
fn route(problem: &Clustering, centre: SiteId, members: usize, has_subtours: bool) -> f64 {
    let network = problem.network();
    let sources = || network.source_ids().filter(|source| members >> source.index() & 1 == 1);
    let supply: f64 = sources().map(|source| network.supply(source)).sum();
    let is_full = network.sites()[centre.index()].capacity.is_some_and(|capacity| supply > capacity * (1.0 + 1e-9));
    if is_full || !sources().all(|source| problem.may_join(source, centre)) {
        return f64::INFINITY;
    }
    // A route without a path is never the best: any subtour could be opened.
    let places: Vec<Place> = sources().map(Place::from).chain([centre.into()]).collect();
    let from = |&first: &Place| shortest(network, first, None, &without(&places, first), has_subtours);
    places.iter().map(from).fold(f64::INFINITY, f64::min)
}

fn brute_force(problem: &Clustering, model: ClusterModel) -> f64 {
    let sets = 1 << problem.network().sources().len();
    // By set of sources, the least distance at which the centres so far serve just those.
    let mut best = vec![f64::INFINITY; sets];
    best[0] = 0.0;
    for centre in problem.network().site_ids() {
        let own: Vec<f64> = (0..sets).map(|set| route(problem, centre, set, model != ClusterModel::Cvrpc)).collect();
        let split = |set: usize| {
            (0..sets)
                .filter(|part| part & set == *part)
                .map(|part| own[part] + best[set ^ part])
                .fold(f64::INFINITY, f64::min)
        };
        best = (0..sets).map(split).collect();
    }
    best[sets - 1]
}

fn assert_agrees(problem: &Clustering) {
    for model in [ClusterModel::Cvrpc, ClusterModel::CvrpcRelaxed] {
        let solved = match cluster(problem, model, &Settings::new()) {
            Err(Error::Unsupported(_)) => return,
            solved => solved.unwrap(),
        };
        let optimum = brute_force(problem, model);
        assert_eq!(solved.is_infeasible, optimum.is_infinite(), "{model:?}");
        assert_eq!(solved.clusters.is_some(), optimum.is_finite(), "{model:?}");
        if let Some(clusters) = solved.clusters {
            assert!(clusters.is_optimal, "{model:?}");
            assert_close(clusters.distance, optimum, 1.0 + optimum);
        }
        if let Some(cut_short) = cluster(problem, model, &Settings::new().nodes(2)).unwrap().clusters {
            assert!(cut_short.bound <= optimum + 1e-6 && optimum <= cut_short.distance + 1e-6, "{model:?}");
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn they_agree_with_brute_force_on_one_way_and_missing_roads(seed: u64) {
        assert_agrees(&Draw::new(seed, 5, 3).clustering());
    }

    /// Tight capacities and a radius make the pieces of the relaxed model fight over the centres.
    #[test]
    fn they_agree_with_brute_force_where_centres_are_scarce(seed: u64, radius in 120.0..200.0) {
        let Ok(drawn) = Generator::new(6, 3).capacity_ratio(1.3).generate(seed) else { return Ok(()) };
        assert_agrees(&drawn.to_builder().radius(radius).build().unwrap());
    }
}

#[test]
fn a_start_gives_clusters_without_any_node_and_a_broken_one_is_passed_over() {
    let problem = Generator::new(20, 4).generate(1).unwrap();
    let tours = crate::solve(&problem.clone().into(), Method::Scvrp);
    let from = |start, model| cluster(&problem, model, &Settings::new().start(start).nodes(0)).unwrap().clusters;
    for model in [ClusterModel::Cvrpc, ClusterModel::CvrpcRelaxed] {
        assert!(from(tours.decisions().clone(), model).unwrap().distance < tours.objective());
    }
    let mut broken = tours.decisions().clone();
    broken.routes[0].stops.pop();
    assert_eq!(from(broken, ClusterModel::CvrpcRelaxed), None);
}

#[test]
fn the_relaxed_model_proves_a_problem_that_is_too_large_for_a_variable_on_each_route() {
    let problem = Generator::new(150, 40).generate(1).unwrap();
    assert!(matches!(cluster(&problem, ClusterModel::Cvrpc, &Settings::new()), Err(Error::TooLarge { .. })));
    assert!(cluster(&problem, ClusterModel::CvrpcRelaxed, &Settings::new()).unwrap().clusters.unwrap().is_optimal);
}
