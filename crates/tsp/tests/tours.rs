//! Tours against brute force and against optima known by construction.

use agrinet_metaheuristics::Stream;
use agrinet_tsp::{Control, Error, Stops, solve, solve_all};
use ndarray::{Array2, array};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn random_matrix(count: usize, is_symmetric: bool, missing: f64, stream: &mut Stream) -> Array2<f64> {
    let draws = Array2::from_shape_simple_fn((count, count), || {
        if stream.chance(missing) { f64::INFINITY } else { (10 + stream.below(90)) as f64 }
    });
    Array2::from_shape_fn(
        (count, count),
        |(a, b)| if is_symmetric { draws[(a.min(b), a.max(b))] } else { draws[(a, b)] },
    )
}

fn brute_force(stops: &Stops<'_>, order: &mut Vec<usize>) -> f64 {
    let mut best = if order.len() == stops.len() { stops.length(order) } else { f64::INFINITY };
    for stop in 1..stops.len() {
        if !order.contains(&stop) {
            order.push(stop);
            best = best.min(brute_force(stops, order));
            order.pop();
        }
    }
    best
}

fn holds_each_stop_once(order: &[usize], count: usize) -> bool {
    let mut sorted = order.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().eq(0..count)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn small_tours_match_brute_force(count in 1..8usize, is_symmetric: bool, seed: u64) {
        let matrix = random_matrix(count, is_symmetric, 0.3, &mut Stream::new(seed));
        let stops = Stops::from_matrix(matrix.view()).unwrap();
        match solve(&stops, &Control::new()) {
            Ok(tour) => prop_assert_eq!((tour.length(), tour.is_optimal()), (brute_force(&stops, &mut vec![0]), true)),
            Err(error) => prop_assert_eq!((error, brute_force(&stops, &mut vec![0])), (Error::Infeasible, f64::INFINITY)),
        }
    }

    /// A tour of legs no longer than any other road is optimal, wherever it is hidden.
    #[test]
    fn the_search_finds_a_planted_tour(count in 18..60usize, is_symmetric: bool, seed: u64) {
        let stream = &mut Stream::new(seed);
        let mut matrix = random_matrix(count, is_symmetric, 0.4, stream);
        let mut planted: Vec<usize> = (0..count).collect();
        stream.shuffle(&mut planted);
        for (slot, &from) in planted.iter().enumerate() {
            let to = planted[(slot + 1) % count];
            matrix[(from, to)] = 10.0;
            if is_symmetric {
                matrix[(to, from)] = 10.0;
            }
        }
        let tour = solve(&Stops::from_matrix(matrix.view()).unwrap(), &Control::new()).unwrap();
        prop_assert!(holds_each_stop_once(tour.order(), count));
        prop_assert_eq!(tour.length(), 10.0 * count as f64);
    }

    /// The length that the search tracks by adding up gains is the one that its tour really has.
    #[test]
    fn predicted_gains_add_up_to_the_true_length(count in 18..80usize, is_symmetric: bool, seed: u64) {
        let matrix = random_matrix(count, is_symmetric, 0.0, &mut Stream::new(seed));
        let tracked = std::sync::Arc::new(std::sync::Mutex::new(0.0));
        let heard = tracked.clone();
        let control = Control::new().iterations(200).observer(move |event| *heard.lock().unwrap() = event.best_cost);
        let tour = solve(&Stops::from_matrix(matrix.view()).unwrap(), &control).unwrap();
        prop_assert_eq!(*tracked.lock().unwrap(), tour.length());
    }
}

#[test]
fn a_grid_too_large_for_a_matrix_comes_near_its_optimum() {
    let points: Vec<[f64; 2]> = (0..1_600).map(|stop| [stop / 40, stop % 40].map(f64::from)).collect();
    let tour = solve(&Stops::euclidean(&points), &Control::new().iterations(2_000)).unwrap();
    assert!(holds_each_stop_once(tour.order(), 1_600) && tour.length() < 1_608.0, "{}", tour.length());
}

#[test]
fn points_that_coincide_or_lie_in_a_line_get_the_right_tour() {
    let line: Vec<[f64; 2]> = (0..60).map(|stop| [f64::from(stop * 7 % 30), 0.0]).collect();
    let (heap, none) = (vec![[5.0, 5.0]; 40], Vec::new());
    let tours = solve_all(&[&line, &heap, &none].map(|points| Stops::euclidean(points)), &Control::new());
    assert_eq!(tours.into_iter().map(|tour| tour.unwrap().length()).collect::<Vec<_>>(), [58.0, 0.0, 0.0]);
}

#[test]
fn a_given_tour_is_never_made_worse_even_with_no_time() {
    let matrix = random_matrix(100, true, 0.0, &mut Stream::new(1));
    let stops = || Stops::from_matrix(matrix.view()).unwrap();
    let good = solve(&stops(), &Control::new()).unwrap();
    let hurried =
        solve(&stops().starting_from(good.order().to_vec()), &Control::new().time_limit(std::time::Duration::ZERO));
    assert_eq!(hurried.unwrap().length(), good.length());
}

#[test]
fn bad_input_is_named() {
    let error = |stops: Stops<'_>| solve(&stops, &Control::new()).unwrap_err();
    let negative = array![[0.0, 1.0], [-2.0, 0.0]];
    assert_eq!(error(Stops::from_matrix(negative.view()).unwrap()), Error::BadDistance { from: 1, to: 0, value: -2.0 });
    assert_eq!(error(Stops::euclidean(&[[0.0, 0.0], [f64::NAN, 0.0]])), Error::BadPoint(1));
    assert_eq!(error(Stops::from_fn(3, |_, _| 1.0).starting_from(vec![0, 1, 1])), Error::BadStart);
    assert_eq!(
        error(Stops::from_fn(1_000_000_000, |_, _| 1.0)),
        Error::TooLarge { stops: 1_000_000_000, limit: 5_000 }
    );
    assert_eq!(error(Stops::from_fn(30, |_, to| if to == 7 { f64::INFINITY } else { 1.0 })), Error::Infeasible);
    assert!(Stops::from_matrix(Array2::zeros((2, 3)).view()).is_err());
}

#[test]
fn a_cancel_spares_the_slow_exact_method() {
    let points: Vec<[f64; 2]> = (0..15).map(|stop| [f64::from(stop * 7 % 15), f64::from(stop * stop % 11)]).collect();
    let cancel = agrinet_tsp::Cancel::new();
    let is_proved =
        || agrinet_tsp::solve(&Stops::euclidean(&points), &Control::new().cancel(cancel.clone())).unwrap().is_optimal();
    assert!(is_proved());
    cancel.cancel();
    assert!(!is_proved());
}

#[test]
fn a_huge_number_for_no_road_does_not_blunt_the_search() {
    for is_symmetric in [true, false] {
        let length = |huge: f64| {
            let road = move |from: usize, to: usize| {
                let pair = if is_symmetric { 64 * from.min(to) + from.max(to) } else { 64 * from + to };
                let mut stream = agrinet_metaheuristics::Stream::new(pair as u64);
                if stream.chance(0.5) { huge } else { 1.0 + stream.below(500) as f64 }
            };
            agrinet_tsp::solve(&Stops::from_fn(40, road), &Control::new().iterations(3_000)).unwrap().length()
        };
        assert_eq!([length(1e12), length(1e15)], [length(f64::INFINITY); 2]);
    }
}
