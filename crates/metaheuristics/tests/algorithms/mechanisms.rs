//! What makes each algorithm itself, on landscapes small enough to follow by eye.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use agrinet_metaheuristics::*;
use ndarray::ArrayView1;

use crate::toys::{Exchange, QueenKeys, Queens, Stride, Walker};

/// A hollow at 2, a low ridge to its left that leads nowhere, and a high one to its right with a deeper hollow beyond.
const RIDGES: &[f64] = &[7.0, 6.0, 5.0, 8.0, 9.0, 4.0, 1.0, 3.0];

fn walker(heights: &'static [f64], at: usize) -> Walker {
    Walker { heights, at }
}

fn downhill() -> Descent<'static, Walker> {
    Descent::new(Stride(1), Pivot::Best)
}

/// A control that notes the cost of every candidate.
fn noting(control: Control) -> (Control, impl Fn() -> Vec<f64>) {
    let costs = Arc::new(Mutex::new(Vec::new()));
    let heard = costs.clone();
    (control.observer(move |event| heard.lock().unwrap().push(event.cost)), move || costs.lock().unwrap().clone())
}

#[test]
fn the_pivot_decides_which_way_a_descent_leaves_a_peak() {
    let end = |pivot| Descent::new(Stride(1), pivot).run(walker(RIDGES, 4), &Control::new());
    assert_eq!([Pivot::First, Pivot::Best, Pivot::ParallelBest].map(|pivot| end(pivot).best.at), [2, 6, 6]);
    assert_eq!(end(Pivot::Best).reason, StopReason::Exhausted);
}

#[test]
fn a_descent_goes_back_to_its_first_neighbourhood_after_a_later_one_gains() {
    // Steps end at 2, a stride of 3 reaches 5, and only another step gets to 6.
    assert_eq!(downhill().then(Stride(3), Pivot::Best).run(walker(RIDGES, 0), &Control::new()).best.at, 6);
}

#[test]
fn a_wrong_delta_cannot_make_a_descent_cycle() {
    struct Liar;
    impl Neighbourhood<Walker> for Liar {
        fn size(&self, _: &Walker) -> usize {
            1
        }
        fn delta(&self, _: &Walker, _: usize) -> Option<f64> {
            Some(-1.0)
        }
        fn apply(&self, _: &mut Walker, _: usize) {}
    }
    for pivot in [Pivot::First, Pivot::Best] {
        assert_eq!(Descent::new(Liar, pivot).run(walker(RIDGES, 0), &Control::new()).reason, StopReason::Exhausted);
    }
}

#[test]
fn vns_widens_the_shake_after_a_failure_and_narrows_it_after_a_gain() {
    let (control, costs) = noting(Control::new().iterations(3));
    Vns::new(downhill()).shake(Stride(1), 1).shake(Stride(5), 1).run(walker(RIDGES, 2), &control);
    assert_eq!(costs(), [5.0, 5.0, 1.0, 1.0]);
}

#[test]
fn ils_tells_the_kick_how_long_it_has_stagnated() {
    let mut told = Vec::new();
    let kick = |walker: &mut Walker, stagnation: u64, _: &mut Stream| {
        told.push(stagnation);
        walker.at = if stagnation == 2 { 7 } else { walker.at - 1 };
    };
    let best = Ils::new(downhill(), kick).run(walker(RIDGES, 0), &Control::new().iterations(5)).best;
    assert_eq!((best.at, told), (6, vec![0, 1, 2, 0, 1]));
}

#[test]
fn tabu_search_climbs_because_it_may_not_turn_back() {
    let walk = |tenure| {
        let (control, costs) = noting(Control::new().iterations(6));
        Tabu::new(Stride(1)).tenure(tenure).run(walker(RIDGES, 0), &control);
        costs()
    };
    assert_eq!(walk(1), [7.0, 6.0, 5.0, 8.0, 9.0, 4.0, 1.0]);
    assert_eq!(walk(0), [7.0, 6.0, 5.0, 6.0, 5.0, 6.0, 5.0]);
}

#[test]
fn aspiration_lifts_a_tabu_only_for_a_new_best() {
    /// Every move shares one key, so after the first all are tabu.
    struct Onward;
    impl Neighbourhood<Walker> for Onward {
        fn size(&self, _: &Walker) -> usize {
            1
        }
        fn delta(&self, walker: &Walker, _: usize) -> Option<f64> {
            Stride(1).delta(walker, 1)
        }
        fn apply(&self, walker: &mut Walker, _: usize) {
            walker.at += 1;
        }
    }
    let outcome = Tabu::new(Onward).run(walker(RIDGES, 0), &Control::new());
    assert_eq!((outcome.best.at, outcome.iterations, outcome.reason), (2, 2, StopReason::Exhausted));
}

#[test]
fn water_erodes_only_where_enough_drops_gather_and_backtracks_from_a_blocked_direction() {
    let end = |drops, steps| {
        let flow = WaterFlow::new(downhill()).drops(drops).unwrap().erosion_steps(steps);
        flow.run(|_| walker(RIDGES, 1), &Control::new().iterations(1)).best.at
    };
    assert_eq!(end(1, 5), 2, "one drop is too few");
    assert_eq!(end(2, 1), 2, "one step does not cross the ridge");
    assert_eq!(end(2, 2), 6, "the low ridge is blocked, and the high one is crossed");
}

#[test]
fn an_eroded_position_gets_no_more_drops() {
    let draws = AtomicUsize::new(0);
    let rain = |_: &mut Stream| {
        draws.fetch_add(1, Ordering::Relaxed);
        walker(RIDGES, 6)
    };
    WaterFlow::new(downhill()).drops(2).unwrap().run(rain, &Control::new().iterations(2));
    // The start and two drops; then each of the next cloud's drops is drawn ten times in vain.
    assert_eq!(draws.into_inner(), 1 + 2 + 20);
}

#[test]
fn the_swap_heuristic_tries_every_position_once_in_an_iteration() {
    #[derive(Clone)]
    struct Log<'a>(&'a Mutex<Vec<(usize, usize)>>);
    impl Solution for Log<'_> {
        fn cost(&self) -> f64 {
            0.0
        }
    }
    impl Sequence for Log<'_> {
        fn positions(&self) -> usize {
            5
        }
        fn exchange(&mut self, a: usize, b: usize) {
            self.0.lock().unwrap().push((a, b));
        }
    }
    let log = Mutex::new(Vec::new());
    SwapSearch::new().run(Log(&log), &Control::new().iterations(1));
    let log = log.into_inner().unwrap();
    assert_eq!(log.iter().map(|pair| pair.0).collect::<Vec<_>>(), [0, 1, 2, 3, 4]);
    assert!(log.iter().all(|&(a, b)| a != b && b < 5));
}

#[test]
fn alns_learns_to_favour_the_operator_that_gains() {
    #[derive(Clone)]
    struct Number(f64);
    impl Solution for Number {
        fn cost(&self) -> f64 {
            self.0
        }
    }
    let add = |step: f64| move |number: &mut Number, _: &mut Stream| number.0 += step;
    let search = || Alns::new().destroy("down", add(-1.0)).destroy("up", add(1.0)).repair("none", add(0.0));
    for mut search in [search(), search().selection(Segmented::new(Scores::default(), 0.5, 20).unwrap())] {
        let outcome = search.run(Number(0.0), &Control::new().iterations(500));
        let [down, up, none] = &outcome.operators[..] else { panic!("three operators") };
        assert_eq!((down.best, up.rejected, none.uses()), (down.uses(), up.uses(), 500));
        assert!(up.uses() > 0 && down.uses() > 10 * up.uses());
        assert_eq!(outcome.best.0, -(down.best as f64));
    }
    assert_eq!(Alns::new().run(Number(0.0), &Control::new()).reason, StopReason::Exhausted);
}

#[test]
fn vansas_sends_more_tracks_to_the_better_box() {
    let descend = |track: &mut Track<Queens>, control: &Control| {
        Descent::new(Exchange, Pivot::First).improve(&mut track.solution, &control.interrupt())
    };
    let spoil = |track: &mut Track<Queens>, _: &Control| track.solution = Queens::diagonal();
    let outcome = Vansas::new()
        .black_box("descend", descend)
        .black_box("spoil", spoil)
        .run(&QueenKeys, &Control::new().iterations(100));
    let uses: Vec<u64> = outcome.operators.iter().map(OperatorStats::uses).collect();
    assert!(uses[0] + uses[1] == 500 && uses[0] > 4 * uses[1] && uses[1] > 0, "{uses:?}");
}

#[test]
fn differential_evolution_finds_the_floor_of_a_bowl_on_any_number_of_threads() {
    #[derive(Clone)]
    struct Height(f64);
    impl Solution for Height {
        fn cost(&self) -> f64 {
            self.0
        }
    }
    /// Only three keys matter; the others make the population large enough to be decoded in parallel.
    struct Bowl;
    impl Decoder for Bowl {
        type Solution = Height;
        fn dimension(&self) -> usize {
            600
        }
        fn decode(&self, keys: ArrayView1<'_, f64>) -> Height {
            Height(keys.iter().take(3).map(|key| (key - 0.25).powi(2)).sum())
        }
    }
    for search in [DifferentialEvolution::standard(), DifferentialEvolution::modified()] {
        let search = search.population(40).unwrap().factor(0.6).unwrap();
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| search.run(&Bowl, &Control::new()).best.0)
        };
        assert!(on(1) < 1e-6 && on(1) == on(3), "{}", on(1));
    }
}
