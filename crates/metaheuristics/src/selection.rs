//! How ALNS learns which operators to use.

use crate::control::require;
use crate::{BadParameter, Stream, Verdict};

/// No operator's weight falls below this share of the largest, so that each can win its way back.
const LEAST_SHARE: f64 = 0.01;

/// Chooses among operators and learns from their results.
pub trait Selection: Send {
    /// Forgets all, before a run with this many operators.
    fn reset(&mut self, operators: usize);

    /// The index of the operator to use next.
    fn select(&mut self, stream: &mut Stream) -> usize;

    /// Learns what became of that operator's candidate.
    fn learn(&mut self, operator: usize, verdict: Verdict);
}

/// The reward for each verdict; by default 25, 5, 1 and 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scores([f64; 4]);

impl Default for Scores {
    fn default() -> Self {
        Self([25.0, 5.0, 1.0, 0.0])
    }
}

impl Scores {
    /// The four rewards.
    ///
    /// # Errors
    /// If one is negative or not finite.
    pub fn new(best: f64, better: f64, accepted: f64, rejected: f64) -> Result<Self, BadParameter> {
        let scores = [best, better, accepted, rejected];
        require(
            scores.iter().all(|score| (0.0..f64::INFINITY).contains(score)),
            "each score",
            "finite and not negative",
        )?;
        Ok(Self(scores))
    }

    fn of(&self, verdict: Verdict) -> f64 {
        self.0[verdict as usize]
    }
}

/// Weights that move towards their rewards.
#[derive(Clone, Debug)]
struct Wheel {
    scores: Scores,
    decay: f64,
    weights: Vec<f64>,
}

impl Wheel {
    fn new(scores: Scores, decay: f64) -> Result<Self, BadParameter> {
        require((0.0..=1.0).contains(&decay), "the decay", "between 0 and 1")?;
        Ok(Self { scores, decay, weights: Vec::new() })
    }

    fn blend(&mut self, operator: usize, reward: f64) {
        let floor = LEAST_SHARE * self.weights.iter().copied().fold(0.0, f64::max);
        self.weights[operator] = (self.decay * self.weights[operator] + (1.0 - self.decay) * reward).max(floor);
    }
}

/// A roulette wheel whose weights are updated after every use: weight = decay × weight + (1 − decay) × reward.
#[derive(Clone, Debug)]
pub struct Roulette(Wheel);

/// The default scores and a decay of 0.8.
impl Default for Roulette {
    fn default() -> Self {
        Self(Wheel { scores: Scores::default(), decay: 0.8, weights: Vec::new() })
    }
}

impl Roulette {
    /// A wheel with these rewards and this decay.
    ///
    /// # Errors
    /// Unless the decay is between 0 and 1.
    pub fn new(scores: Scores, decay: f64) -> Result<Self, BadParameter> {
        Wheel::new(scores, decay).map(Self)
    }

    /// The weight of each operator.
    pub fn weights(&self) -> &[f64] {
        &self.0.weights
    }
}

impl Selection for Roulette {
    fn reset(&mut self, operators: usize) {
        self.0.weights = vec![1.0; operators];
    }

    fn select(&mut self, stream: &mut Stream) -> usize {
        stream.weighted(&self.0.weights)
    }

    fn learn(&mut self, operator: usize, verdict: Verdict) {
        self.0.blend(operator, self.0.scores.of(verdict));
    }
}

/// Ropke and Pisinger's (2006) wheel: the weights stand still during a segment of iterations, and then each moves
/// towards its operator's mean reward in that segment.
#[derive(Clone, Debug)]
pub struct Segmented {
    wheel: Wheel,
    length: usize,
    /// Each operator's rewards and uses in this segment.
    tallies: Vec<(f64, usize)>,
}

impl Segmented {
    /// A wheel with these rewards and this decay, updated every `length` iterations.
    ///
    /// # Errors
    /// Unless the decay is between 0 and 1 and the length at least 1.
    pub fn new(scores: Scores, decay: f64, length: usize) -> Result<Self, BadParameter> {
        require(length > 0, "the segment length", "at least 1")?;
        Ok(Self { wheel: Wheel::new(scores, decay)?, length, tallies: Vec::new() })
    }

    /// The weight of each operator.
    pub fn weights(&self) -> &[f64] {
        &self.wheel.weights
    }
}

impl Selection for Segmented {
    fn reset(&mut self, operators: usize) {
        self.wheel.weights = vec![1.0; operators];
        self.tallies = vec![(0.0, 0); operators];
    }

    fn select(&mut self, stream: &mut Stream) -> usize {
        stream.weighted(&self.wheel.weights)
    }

    fn learn(&mut self, operator: usize, verdict: Verdict) {
        self.tallies[operator].0 += self.wheel.scores.of(verdict);
        self.tallies[operator].1 += 1;
        if self.tallies.iter().map(|tally| tally.1).sum::<usize>() == self.length {
            for (operator, (rewards, uses)) in self.tallies.iter_mut().map(std::mem::take).enumerate() {
                if uses > 0 {
                    self.wheel.blend(operator, rewards / uses as f64);
                }
            }
        }
    }
}
