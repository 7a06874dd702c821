//! The parallel water flow algorithm.

use std::collections::HashSet;
use std::hash::Hash;

use rayon::prelude::*;

use crate::control::require;
use crate::solution::improves;
use crate::tabu::TabuList;
use crate::{BadParameter, Control, Descent, Interrupt, Outcome, Run, Solution, Stream, Verdict};

/// A drop that falls on an eroded position is drawn again, at most this often.
const REDRAWS: usize = 10;

/// A solution with a name for its position, by which water flow tells that two drops have met.
pub trait Landmark: Solution {
    /// Equal for solutions that count as the same position.
    type Key: Hash + Eq + Send + Sync;

    /// This solution's position.
    fn key(&self) -> Self::Key;
}

/// A local optimum that has not been eroded, and the drops that have gathered there.
struct Pond<S: Landmark> {
    key: S::Key,
    floor: S,
    drops: usize,
}

/// The paper's three lists.
struct Memory<S: Landmark> {
    /// The P0-list. The paper reports one of the best positions, so one is kept.
    best: S,
    /// The UE-list.
    uneroded: Vec<Pond<S>>,
    /// The E-list.
    eroded: HashSet<S::Key>,
}

impl<S: Landmark> Memory<S> {
    fn gather(&mut self, floor: S, drops: usize) {
        if improves(floor.cost(), self.best.cost()) {
            self.best.clone_from(&floor);
        }
        let key = floor.key();
        if let Some(pond) = self.uneroded.iter_mut().find(|pond| pond.key == key) {
            pond.drops += drops;
            if improves(floor.cost(), pond.floor.cost()) {
                pond.floor = floor;
            }
        } else if !self.eroded.contains(&key) {
            self.uneroded.push(Pond { key, floor, drops });
        }
    }
}

/// The parallel water flow algorithm of Tran et al. (2023). An iteration is a cloud.
///
/// A cloud rains random solutions, which descend in parallel to local optima. Where enough drops have gathered, the
/// position is eroded: its neighbours in the descent's first neighbourhood are the directions, tried from the lowest
/// up. Along a direction the water takes a few best moves without turning back. If that leads below the position, the
/// drops flow on to the new local optimum; otherwise the search backtracks to the next direction. A position that has
/// been eroded is never eroded again.
///
/// The defaults are the paper's: MaxPop 10, MinEro 2, MaxUIE 5, and 20 clouds (MaxCloud) or 4 without gain (MaxI).
pub struct WaterFlow<'a, S> {
    descent: Descent<'a, S>,
    drops: usize,
    erosion_threshold: usize,
    erosion_steps: usize,
}

impl<'a, S: Landmark> WaterFlow<'a, S> {
    /// A search whose gravity is this descent.
    pub fn new(descent: Descent<'a, S>) -> Self {
        Self { descent, drops: 10, erosion_threshold: 2, erosion_steps: 5 }
    }

    /// Sets MaxPop, the drops in a cloud.
    ///
    /// # Errors
    /// If it is 0.
    pub fn drops(self, drops: usize) -> Result<Self, BadParameter> {
        require(drops > 0, "the number of drops", "at least 1").map(|()| Self { drops, ..self })
    }

    /// Sets MinEro, the drops that must gather before a position is eroded.
    #[must_use]
    pub fn erosion_threshold(self, erosion_threshold: usize) -> Self {
        Self { erosion_threshold, ..self }
    }

    /// Sets MaxUIE, the steps after which a direction counts as blocked.
    #[must_use]
    pub fn erosion_steps(self, erosion_steps: usize) -> Self {
        Self { erosion_steps, ..self }
    }

    /// Searches from the solutions that `rain` draws.
    pub fn run(&self, rain: impl Fn(&mut Stream) -> S + Sync, control: &Control) -> Outcome<S> {
        let (mut run, ()) = Run::begin(&control.or_default_rule(Some(20), Some(4)), |stream, _| (rain(stream), ()));
        let mut memory = Memory { best: run.best().clone(), uneroded: Vec::new(), eroded: HashSet::new() };
        while run.proceed() {
            let streams: Vec<Stream> = (0..self.drops).map(|_| run.stream().fork()).collect();
            let interrupt = run.interrupt();
            let fall = |mut stream: Stream| {
                let draws =
                    std::iter::repeat_with(|| rain(&mut stream)).take(if interrupt.is_due() { 0 } else { REDRAWS });
                let mut drop = draws.into_iter().find(|drop| !memory.eroded.contains(&drop.key()))?;
                self.descent.improve(&mut drop, interrupt);
                Some(drop)
            };
            let floors: Vec<S> = streams.into_par_iter().with_max_len(1).filter_map(fall).collect();
            floors.into_iter().for_each(|floor| memory.gather(floor, 1));

            while let Some(full) = memory.uneroded.iter().position(|pond| pond.drops >= self.erosion_threshold) {
                let Pond { key, floor, drops } = memory.uneroded.remove(full);
                let lower = self.erode(&floor, interrupt);
                // The way out may lead to the same position at a lower cost, which is then still to be eroded.
                if lower.as_ref().is_none_or(|lower| lower.key() != key) {
                    memory.eroded.insert(key);
                }
                lower.into_iter().for_each(|lower| memory.gather(lower, drops));
            }
            run.record(&memory.best, Verdict::Rejected);
        }
        run.finish()
    }

    /// The local optimum beyond the lowest direction that is not blocked.
    fn erode(&self, floor: &S, interrupt: &Interrupt) -> Option<S> {
        let neighbourhoods: Vec<_> = self.descent.stages.iter().map(|(neighbourhood, _)| neighbourhood).collect();
        let priced = (0..neighbourhoods[0].size(floor))
            .take_while(|_| !interrupt.is_due())
            .filter_map(|index| Some((neighbourhoods[0].delta(floor, index)?, index)));
        let mut directions: Vec<(f64, usize)> = priced.filter(|direction| direction.0 < f64::INFINITY).collect();
        directions.sort_by(|a, b| a.0.total_cmp(&b.0));
        let follow = |&(_, direction): &(f64, usize)| {
            if interrupt.is_due() {
                return None;
            }
            let (mut water, mut trail) = (floor.clone(), TabuList::new(usize::MAX));
            trail.take(&neighbourhoods, 0, direction, &mut water);
            for _ in 0..self.erosion_steps {
                if improves(water.cost(), floor.cost())
                    || !trail.step(&neighbourhoods, &mut water, floor.cost(), interrupt)
                {
                    break;
                }
            }
            improves(water.cost(), floor.cost()).then_some(water)
        };
        // Small batches keep every thread on the lowest directions, the only ones that can matter.
        let mut lower = directions
            .chunks(4 * rayon::current_num_threads())
            .find_map(|batch| batch.par_iter().with_max_len(1).find_map_first(follow))?;
        self.descent.improve(&mut lower, interrupt);
        Some(lower)
    }
}
