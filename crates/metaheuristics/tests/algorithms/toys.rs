//! Small problems with known optima.

use agrinet_metaheuristics::*;
use ndarray::ArrayView1;

/// Queens on a board, one to a row and column; the cost counts pairs on a diagonal, and 0 is the optimum.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Queens(pub(crate) Vec<usize>);

pub(crate) const QUEENS: usize = 8;

impl Queens {
    pub(crate) fn diagonal() -> Self {
        Self((0..QUEENS).collect())
    }

    pub(crate) fn random(stream: &mut Stream) -> Self {
        let mut queens = Self::diagonal();
        stream.shuffle(&mut queens.0);
        queens
    }
}

impl Solution for Queens {
    fn cost(&self) -> f64 {
        let clashes = |row: usize| (0..row).filter(|&other| self.0[row].abs_diff(self.0[other]) == row - other).count();
        (0..self.0.len()).map(clashes).sum::<usize>() as f64
    }
}

impl Sequence for Queens {
    fn positions(&self) -> usize {
        self.0.len()
    }

    fn exchange(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }
}

impl Landmark for Queens {
    type Key = Vec<usize>;

    fn key(&self) -> Vec<usize> {
        self.0.clone()
    }
}

pub(crate) struct Exchange;

impl Neighbourhood<Queens> for Exchange {
    fn size(&self, queens: &Queens) -> usize {
        queens.0.len().pow(2)
    }

    fn delta(&self, queens: &Queens, index: usize) -> Option<f64> {
        (index / queens.0.len() < index % queens.0.len()).then(|| {
            let mut changed = queens.clone();
            self.apply(&mut changed, index);
            changed.cost() - queens.cost()
        })
    }

    fn apply(&self, queens: &mut Queens, index: usize) {
        let rows = queens.0.len();
        queens.0.swap(index / rows, index % rows);
    }
}

pub(crate) struct QueenKeys;

impl Decoder for QueenKeys {
    type Solution = Queens;

    fn dimension(&self) -> usize {
        QUEENS
    }

    fn decode(&self, keys: ArrayView1<'_, f64>) -> Queens {
        let mut queens = Queens::diagonal();
        queens.0.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        queens
    }
}

pub(crate) type Algorithm = fn(&Control) -> Outcome<Queens>;

fn descent() -> Descent<'static, Queens> {
    Descent::new(Exchange, Pivot::ParallelBest)
}

fn alns(control: &Control) -> Outcome<Queens> {
    let remove = |queens: &mut Queens, stream: &mut Stream| {
        for _ in 0..3 {
            queens.0.remove(stream.below(queens.0.len()));
        }
    };
    let insert = |queens: &mut Queens, stream: &mut Stream| {
        for column in 0..QUEENS {
            if !queens.0.contains(&column) {
                queens.0.insert(stream.below(queens.0.len() + 1), column);
            }
        }
    };
    Alns::new()
        .destroy("remove", remove)
        .repair("insert", insert)
        .acceptance(Annealing::new(1.0, 0.3).unwrap())
        .run(Queens::diagonal(), control)
}

fn vansas(control: &Control) -> Outcome<Queens> {
    let swap = |track: &mut Track<Queens>, control: &Control| {
        track.solution = SwapSearch::new().run(track.solution.clone(), &control.clone().iterations(1)).best;
    };
    let descend =
        |track: &mut Track<Queens>, control: &Control| descent().improve(&mut track.solution, &control.interrupt());
    Vansas::new().black_box("swap", swap).black_box("descent", descend).run(&QueenKeys, control)
}

/// Every algorithm that goes on until it is stopped, set up for the queens.
pub(crate) const ALGORITHMS: [(&str, Algorithm); 9] = [
    ("alns", alns),
    ("vns", |control| Vns::new(descent()).shake(Exchange, 2).shake(Exchange, 4).run(Queens::diagonal(), control)),
    ("swap", |control| SwapSearch::new().run(Queens::diagonal(), control)),
    ("ils", |control| Ils::new(descent(), RandomMoves::new(Exchange, 3)).run(Queens::diagonal(), control)),
    ("tabu", |control| Tabu::new(Exchange).run(Queens::diagonal(), control)),
    ("de", |control| DifferentialEvolution::standard().run(&QueenKeys, control)),
    ("modde", |control| DifferentialEvolution::modified().population(60).unwrap().run(&QueenKeys, control)),
    ("water flow", |control| WaterFlow::new(descent()).run(Queens::random, control)),
    ("vansas", vansas),
];

/// A walker on a line of heights.
#[derive(Clone, Debug)]
pub(crate) struct Walker {
    pub(crate) heights: &'static [f64],
    pub(crate) at: usize,
}

impl Solution for Walker {
    fn cost(&self) -> f64 {
        self.heights[self.at]
    }
}

impl Landmark for Walker {
    type Key = usize;

    fn key(&self) -> usize {
        self.at
    }
}

/// Move 0 goes this far left and move 1 this far right.
pub(crate) struct Stride(pub(crate) usize);

impl Stride {
    fn target(&self, walker: &Walker, index: usize) -> Option<usize> {
        if index == 0 { walker.at.checked_sub(self.0) } else { Some(walker.at + self.0) }
            .filter(|&to| to < walker.heights.len())
    }
}

impl Neighbourhood<Walker> for Stride {
    fn size(&self, _: &Walker) -> usize {
        2
    }

    fn delta(&self, walker: &Walker, index: usize) -> Option<f64> {
        self.target(walker, index).map(|to| walker.heights[to] - walker.cost())
    }

    fn apply(&self, walker: &mut Walker, index: usize) {
        walker.at = self.target(walker, index).unwrap();
    }

    /// The stretch that is crossed, which is the same both ways.
    fn tabu_key(&self, walker: &Walker, index: usize) -> u64 {
        self.target(walker, index).unwrap().min(walker.at) as u64
    }
}
