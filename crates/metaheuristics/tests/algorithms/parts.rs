//! Streams, acceptance, selection and Pareto measures.

use agrinet_metaheuristics::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn a_stream_is_the_reference_xoshiro() {
    // The first output of xoshiro256++ seeded through SplitMix64 from 0.
    assert_eq!(Stream::new(0).seed(), 5_987_356_902_031_041_503);
}

#[test]
fn annealing_keeps_a_loss_with_the_boltzmann_probability() {
    let (mut annealing, mut stream) = (Annealing::new(100.0, 1.0).unwrap(), Stream::new(1));
    let halfway = Comparison::new(20.0, 10.0, 0.0, 0.5);
    let kept = (0..10_000).filter(|_| annealing.accept(&halfway, &mut stream)).count();
    assert!((kept as f64 / 10_000.0 - (-1.0f64).exp()).abs() < 0.02);
}

#[test]
fn record_to_record_measures_from_the_best_and_tightens() {
    let mut rule = RecordToRecord::new(0.1, 0.0).unwrap();
    let mut keeps =
        |candidate, progress| rule.accept(&Comparison::new(candidate, 103.0, 100.0, progress), &mut Stream::new(1));
    assert_eq!(
        [keeps(109.0, 0.0), keeps(111.0, 0.0), keeps(104.0, 0.5), keeps(106.0, 0.5)],
        [true, false, true, false]
    );
}

#[test]
fn a_roulette_learns_at_once_and_a_segmented_wheel_at_the_end_of_a_segment() {
    let scores = Scores::new(9.0, 3.0, 1.0, 0.0).unwrap();
    let mut roulette = Roulette::new(scores, 0.5).unwrap();
    roulette.reset(2);
    roulette.learn(0, Verdict::Best);
    assert_eq!(roulette.weights(), [5.0, 1.0]);

    let mut segmented = Segmented::new(scores, 0.5, 2).unwrap();
    segmented.reset(2);
    segmented.learn(0, Verdict::Best);
    assert_eq!(segmented.weights(), [1.0, 1.0]);
    segmented.learn(0, Verdict::Better);
    assert_eq!(segmented.weights(), [3.5, 1.0]);
}

#[test]
fn parameters_out_of_range_are_refused_by_name() {
    assert_eq!(
        DifferentialEvolution::standard().population(3).unwrap_err().to_string(),
        "the population must be at least 4"
    );
    assert!(Annealing::new(1.0, f64::NAN).is_err() && Roulette::new(Scores::default(), 1.5).is_err());
}

#[test]
fn anp_and_arp_match_table_7_of_thongdee_and_pitakaso() {
    let modde = [82, 90, 85, 80, 80, 76, 80, 84, 85, 90];
    assert!((anp(&modde) - 83.2).abs() < 1e-12 && (arp(&modde, 200) - 0.416).abs() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_archive_and_the_hypervolume_agree_with_counting(cells in prop::collection::vec([0..6u8, 0..6u8, 0..6u8], 0..20)) {
        let points: Vec<[f64; 3]> = cells.iter().map(|cell| cell.map(f64::from)).collect();
        let covers = |a: &[f64; 3], b: &[f64; 3]| (0..3).all(|axis| a[axis] <= b[axis]);
        let mut archive = Archive::new();
        for &point in &points {
            archive.insert(point, ());
        }
        for point in &points {
            let is_dominated = points.iter().any(|other| other != point && covers(other, point));
            prop_assert_eq!(archive.entries().iter().filter(|entry| entry.0 == *point).count(), usize::from(!is_dominated));
        }
        let cubes = (0..125).map(|cube| [cube / 25, cube / 5 % 5, cube % 5].map(f64::from));
        prop_assert_eq!(hypervolume(&points, [5.0; 3]), cubes.filter(|cube| points.iter().any(|point| covers(point, cube))).count() as f64);
    }
}
