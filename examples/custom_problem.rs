//! Quadratic assignment with the metaheuristics crate alone: one neighbourhood, written once, serves five algorithms.

use agrinet::metaheuristics::{
    Control, Decoder, Descent, DifferentialEvolution, Ils, Landmark, Neighbourhood, Outcome, Pivot, RandomMoves,
    Solution, Stream, Tabu, Vns, WaterFlow,
};
use ndarray::{Array2, ArrayView1};

const ROOMS: usize = 20;

/// How much each pair of departments walks, and how far apart each pair of rooms is; both symmetric.
struct Office {
    walks: Array2<f64>,
    metres: Array2<f64>,
}

/// The room of each department.
#[derive(Clone)]
struct Layout {
    rooms: Vec<usize>,
    cost: f64,
}

impl Solution for Layout {
    fn cost(&self) -> f64 {
        self.cost
    }
}

/// Water flow remembers the local optima that it has seen by this key.
impl Landmark for Layout {
    type Key = Vec<usize>;

    fn key(&self) -> Vec<usize> {
        self.rooms.clone()
    }
}

/// Move `index` exchanges the rooms of the departments `index / ROOMS` and `index % ROOMS`.
impl Neighbourhood<Layout> for Office {
    fn size(&self, _: &Layout) -> usize {
        ROOMS * ROOMS
    }

    fn delta(&self, Layout { rooms, .. }: &Layout, index: usize) -> Option<f64> {
        let (a, b) = (index / ROOMS, index % ROOMS);
        let change = |c: usize| {
            (self.walks[(a, c)] - self.walks[(b, c)])
                * (self.metres[(rooms[b], rooms[c])] - self.metres[(rooms[a], rooms[c])])
        };
        (a < b).then(|| 2.0 * (0..ROOMS).filter(|&c| c != a && c != b).map(change).sum::<f64>())
    }

    fn apply(&self, layout: &mut Layout, index: usize) {
        layout.cost += self.delta(layout, index).unwrap_or(0.0);
        layout.rooms.swap(index / ROOMS, index % ROOMS);
    }
}

/// Sorting random keys gives a layout, which is all that differential evolution needs.
impl Decoder for Office {
    type Solution = Layout;

    fn dimension(&self) -> usize {
        ROOMS
    }

    fn decode(&self, keys: ArrayView1<'_, f64>) -> Layout {
        let mut rooms: Vec<usize> = (0..ROOMS).collect();
        rooms.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        let cost = self.walks.indexed_iter().map(|((a, b), walks)| walks * self.metres[(rooms[a], rooms[b])]).sum();
        Layout { rooms, cost }
    }
}

fn show(name: &str, Outcome { best, iterations, elapsed, reason, .. }: Outcome<Layout>) {
    println!("{name:<10} {:>7} after {iterations:>5} iterations in {elapsed:>8.1?}, stopped by {reason:?}", best.cost);
}

/// A random layout, and what each algorithm makes of the problem.
fn search() -> (Layout, [(&'static str, Outcome<Layout>); 6]) {
    let mut stream = Stream::new(7);
    let one_way = Array2::from_shape_simple_fn((ROOMS, ROOMS), || stream.below(4).pow(2) as f64);
    let corridor = |(a, b): (usize, usize)| ((a / 5).abs_diff(b / 5) + (a % 5).abs_diff(b % 5)) as f64;
    let office = &Office { walks: &one_way + &one_way.t(), metres: Array2::from_shape_fn((ROOMS, ROOMS), corridor) };

    let random = |stream: &mut Stream| office.decode(ndarray::aview1(&[(); ROOMS].map(|()| stream.unit())));
    let start = random(&mut stream);
    let control = &Control::new().seed(1).iterations(2_000).patience(500);
    let descent = || Descent::new(office, Pivot::First);
    let outcomes = [
        ("descent", descent().run(start.clone(), control)),
        ("tabu", Tabu::new(office).tenure(20).run(start.clone(), control)),
        ("vns", Vns::new(descent()).shake(office, 3).shake(office, 8).run(start.clone(), control)),
        ("ils", Ils::new(descent(), RandomMoves::new(office, 5)).run(start.clone(), control)),
        ("water flow", WaterFlow::new(descent()).run(random, &Control::new().seed(1))),
        ("modde", DifferentialEvolution::modified().run(office, control)),
    ];
    (start, outcomes)
}

fn main() {
    for (name, outcome) in search().1 {
        show(name, outcome);
    }
}

#[test]
fn every_algorithm_beats_a_random_layout() {
    let (start, outcomes) = search();
    for (name, outcome) in outcomes {
        assert!(outcome.best.cost < 0.95 * start.cost, "{name}");
    }
}
