//! One test for each trap that the layer covers.

use agrinet_metaheuristics::{Cancel, Control};

use super::*;
use crate::Settings;

/// Choose items worth 6, 5 and 5 of weights 3, 2 and 2 within 4: the optimum is -10, and the greedy choice -6.
fn knapsack(unit: f64) -> (Model, [Var; 3]) {
    let mut model = Model::default();
    let items = [(0, 6.0), (1, 5.0), (2, 5.0)].map(|(index, worth)| model.binary("take", &[index], -worth * unit));
    model.at_most("weight", items.into_iter().zip([3.0, 2.0, 2.0].map(|weight| weight * unit)), 4.0 * unit);
    (model, items)
}

#[test]
fn huge_and_tiny_magnitudes_give_the_same_optimum() {
    for unit in [1e-20, 1.0, 1e25] {
        let (model, items) = knapsack(unit);
        let answer = model.solve(&Settings::new()).unwrap();
        assert_eq!(items.map(|item| answer.point.as_ref().unwrap().value(item)), [0.0, 1.0, 1.0]);
        assert!(answer.end == End::Optimal && (answer.bound / unit + 10.0).abs() < 1e-6);
    }
}

#[test]
fn a_relaxation_reports_its_own_optimum_as_the_bound() {
    let (mut model, items) = knapsack(1.0);
    model.at_most("pair", ones([items[1], items[2]]), 1.0);
    assert!((model.relaxed().solve(&Settings::new()).unwrap().bound + 9.0).abs() < 1e-9);
}

#[test]
fn a_variable_may_appear_twice_in_a_row() {
    let (mut model, items) = knapsack(1.0);
    model.at_most("twice", ones([items[1], items[2], items[1]]), 1.0);
    assert!((model.solve(&Settings::new()).unwrap().bound + 6.0).abs() < 1e-9);
}

#[test]
fn a_coefficient_that_is_not_a_number_is_an_error() {
    let (mut model, items) = knapsack(1.0);
    model.at_most("broken", [(items[0], f64::NAN)], 1.0);
    assert!(model.solve(&Settings::new()).is_err());
}

#[test]
fn an_empty_model_is_optimal_unless_a_row_cannot_hold() {
    let mut model = Model::default();
    assert_eq!(model.solve(&Settings::new()).unwrap().end, End::Optimal);
    model.equal("nobody", [], 1.0);
    assert_eq!(model.solve(&Settings::new()).unwrap().end, End::Infeasible);
}

#[test]
fn a_solve_that_is_stopped_at_once_claims_nothing() {
    let cancel = Cancel::new();
    cancel.cancel();
    let answer = knapsack(1.0).0.solve(&Settings::new().interrupt(Control::new().cancel(cancel).interrupt())).unwrap();
    assert!(answer.end == End::Stopped && answer.point.is_none() && answer.bound == f64::NEG_INFINITY);
}

#[test]
fn an_exported_model_reads_back_with_its_names_and_its_optimum() {
    let mut model = knapsack(1.0).0;
    model.offset = 0.5;
    let folder = tempfile::tempdir().unwrap();
    for (format, file) in [(FileFormat::Lp, "model.lp"), (FileFormat::Mps, "model.mps")] {
        let (text, path) = (model.to_text(format).unwrap(), folder.path().join(file));
        assert!(text.contains("take_3") && text.contains("weight_1"));
        std::fs::write(&path, text).unwrap();
        assert!((ffi::solve_file(&path) + 9.5).abs() < 1e-9);
    }
}

/// Choose two of the items that have these costs.
fn cheapest_two(costs: &[f64]) -> (Model, Vec<Var>) {
    let mut model = Model::default();
    let items: Vec<Var> = costs.iter().enumerate().map(|(index, &cost)| model.binary("take", &[index], cost)).collect();
    model.equal("two", ones(items.iter().copied()), 2.0);
    (model, items)
}

#[test]
fn small_costs_are_told_apart_among_many_huge_ones() {
    for huge in [1e9, 1e15, 1e60] {
        let (mut model, items) = cheapest_two(&[huge, 1.2, huge, 1.0, huge, 1.1, huge]);
        for start in [None, Some(vec![items[0], items[1]]), Some(vec![items[1], items[3]])] {
            model.start = start;
            let answer = model.solve(&Settings::new()).unwrap();
            assert_eq!(answer.point.unwrap().ones(), [items[3], items[5]]);
            assert!(answer.end == End::Optimal && (answer.bound - 2.1).abs() < 1e-7);
        }
    }
}

#[test]
fn a_huge_cost_that_must_be_paid_is_the_least_of_its_kind() {
    let (model, items) = cheapest_two(&[3e20, 1.0, 2e20, 4e20]);
    let answer = model.solve(&Settings::new()).unwrap();
    assert_eq!(answer.point.unwrap().ones(), [items[1], items[2]]);
    assert!(answer.end == End::Optimal && (answer.bound / 2e20 - 1.0).abs() < 1e-7);
}

#[test]
fn a_huge_weight_does_not_hide_the_small_ones() {
    for worth in [-1.0, -100.0] {
        let mut model = Model::default();
        let items = [6.0, 5.0, 5.0].map(|worth| model.binary("take", &[], -worth));
        let huge = model.binary("take", &[], worth);
        let weights = || items.into_iter().zip([3.0, 2.0, 2.0]).chain([(huge, 1e8)]);
        let mut roomy = model.clone();
        model.at_most("weight", weights(), 4.0);
        assert!((model.solve(&Settings::new()).unwrap().bound + 10.0).abs() < 1e-6);
        roomy.at_most("weight", weights(), 1e8 + 4.0);
        assert!((roomy.solve(&Settings::new()).unwrap().bound - (worth - 10.0).min(-16.0)).abs() < 1e-6);
    }
}
