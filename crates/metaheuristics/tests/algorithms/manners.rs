//! What all algorithms share.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use agrinet_metaheuristics::*;

use crate::toys::ALGORITHMS;

#[test]
fn each_solves_the_eight_queens() {
    for (name, run) in ALGORITHMS {
        // The swap heuristic only descends, so it gets a few starts.
        let seeds = if name == "swap" { 1..=20 } else { 1..=1 };
        let mut outcomes = seeds.map(|seed| run(&Control::new().seed(seed).iterations(3_000).target(0.0)));
        assert!(outcomes.any(|outcome| outcome.best.cost() == 0.0 && outcome.reason == StopReason::Target), "{name}");
    }
}

#[test]
fn each_says_why_it_stopped() {
    let cancelled = Cancel::new();
    cancelled.cancel();
    for (name, run) in ALGORITHMS {
        let counted = run(&Control::new().iterations(3));
        assert_eq!((counted.iterations, counted.reason), (3, StopReason::Iterations), "{name}");
        assert_eq!(run(&Control::new().patience(2)).reason, StopReason::Patience, "{name}");
        assert_eq!(run(&Control::new().time_limit(Duration::ZERO)).reason, StopReason::TimeLimit, "{name}");
        assert_eq!(run(&Control::new().cancel(cancelled.clone())).reason, StopReason::Cancelled, "{name}");
        assert!(matches!(run(&Control::new()).reason, StopReason::Iterations | StopReason::Patience), "{name}");
    }
}

#[test]
fn an_observer_hears_every_iteration_and_can_cancel() {
    for (name, run) in ALGORITHMS {
        let (events, cancel) = (Arc::new(Mutex::new(Vec::new())), Cancel::new());
        let (heard, switch) = (events.clone(), cancel.clone());
        let outcome = run(&Control::new().iterations(100).cancel(cancel).observer(move |event| {
            heard.lock().unwrap().push(*event);
            if event.iteration == 4 {
                switch.cancel();
            }
        }));
        let events = events.lock().unwrap();
        assert_eq!(events.iter().map(|event| event.iteration).collect::<Vec<_>>(), [0, 1, 2, 3, 4], "{name}");
        assert!(
            events.windows(2).all(|pair| (pair[1].best_cost < pair[0].best_cost) == (pair[1].verdict == Verdict::Best)),
            "{name}"
        );
        assert_eq!((outcome.reason, outcome.best.cost()), (StopReason::Cancelled, events[4].best_cost), "{name}");
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (one, three) = (on(1), on(3));
    for (name, run) in ALGORITHMS {
        for seed in 1..=3 {
            let best = || run(&Control::new().seed(seed).iterations(10)).best;
            assert_eq!(one.install(best), three.install(best), "{name}");
        }
    }
}
