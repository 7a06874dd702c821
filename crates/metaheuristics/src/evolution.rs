//! Differential evolution, and its modified form MODDE.

use ndarray::{Array2, ArrayView2, ArrayViewMut1};
use rayon::prelude::*;

use crate::control::require;
use crate::solution::improves;
use crate::{BadParameter, Control, Decoder, Interrupt, Outcome, Run, Solution, Stream, Verdict};

/// MODDE's three groups use the current parameters times these.
const LEVELS: [f64; 3] = [1.0, 1.05, 0.95];

/// A population of fewer keys than this is decoded on one thread, which is quicker than sharing it out.
const PARALLEL_KEYS: usize = 20_000;

/// How one trial vector is made: each key comes from the mutant, from the best vector, or else from the target.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Rates {
    factor: f64,
    from_mutant: f64,
    from_best: f64,
}

impl Rates {
    /// The shares are scaled back where they add up to more than 1.
    fn times(self, level: f64) -> Self {
        let scale = level / ((self.from_mutant + self.from_best) * level).max(1.0);
        Self { factor: self.factor * level, from_mutant: self.from_mutant * scale, from_best: self.from_best * scale }
    }

    /// The rates of the group whose trials cost least on average. Vector `i` is in group `i % 3`.
    fn adapt(self, trial_costs: &[f64]) -> Self {
        let mean = |group: usize| {
            let costs = trial_costs.iter().skip(group).step_by(LEVELS.len());
            costs.clone().sum::<f64>() / costs.count() as f64
        };
        let winner =
            (1..LEVELS.len()).fold(0, |winner, group| if improves(mean(group), mean(winner)) { group } else { winner });
        self.times(LEVELS[winner])
    }
}

/// Differential evolution (rand/1/bin) and MODDE, as in Thongdee and Pitakaso (2015). An iteration is a generation.
///
/// The defaults are the paper's: 10 vectors, F = 2, CR = 0.88 and 100 generations. That F suits keys of which only the
/// order matters; for a smooth function take about 0.5.
#[derive(Clone, Debug, PartialEq)]
pub struct DifferentialEvolution {
    population: usize,
    factor: f64,
    /// `None` in MODDE, which draws its own rates.
    crossover: Option<f64>,
}

impl DifferentialEvolution {
    /// The standard algorithm.
    pub fn standard() -> Self {
        Self { population: 10, factor: 2.0, crossover: Some(0.88) }
    }

    /// MODDE: a trial also takes keys from the best vector (equation 20). The two crossover rates start at random.
    /// Three groups of vectors use the rates and F as they are, 5% higher and 5% lower, and the group with the best
    /// mean sets them for the next generation.
    pub fn modified() -> Self {
        Self { crossover: None, ..Self::standard() }
    }

    /// Sets the number of vectors.
    ///
    /// # Errors
    /// Below 4, which a mutation needs.
    pub fn population(self, population: usize) -> Result<Self, BadParameter> {
        require(population >= 4, "the population", "at least 4").map(|()| Self { population, ..self })
    }

    /// Sets F, the weight of the difference between two vectors.
    ///
    /// # Errors
    /// Unless it is positive and finite.
    pub fn factor(self, factor: f64) -> Result<Self, BadParameter> {
        require(factor > 0.0 && factor.is_finite(), "the factor", "positive and finite")
            .map(|()| Self { factor, ..self })
    }

    /// Sets CR, the share of keys that a trial takes from the mutant.
    ///
    /// # Errors
    /// Unless it is between 0 and 1, and for MODDE, which sets its own.
    pub fn crossover(self, rate: f64) -> Result<Self, BadParameter> {
        require(self.crossover.is_some(), "the crossover rate", "left to MODDE itself")?;
        require((0.0..=1.0).contains(&rate), "the crossover rate", "between 0 and 1")
            .map(|()| Self { crossover: Some(rate), ..self })
    }

    /// Searches from a random population.
    pub fn run<D: Decoder>(&self, decoder: &D, control: &Control) -> Outcome<D::Solution> {
        let shape = (self.population, decoder.dimension());
        let (mut run, (mut vectors, mut costs)) =
            Run::begin(&control.or_default_rule(Some(100), None), |stream, interrupt| {
                let vectors = Array2::from_shape_simple_fn(shape, || stream.unit());
                let (mut solutions, costs) = decode_all(decoder, vectors.view(), interrupt);
                (solutions.swap_remove(cheapest(&costs)), (vectors, costs))
            });
        let mut rates = Rates { factor: self.factor, from_mutant: self.crossover.unwrap_or(0.0), from_best: 0.0 };
        if self.crossover.is_none() {
            rates = Rates { from_mutant: run.stream().unit(), from_best: run.stream().unit(), ..rates }.times(1.0);
        }
        let (mut trials, interrupt) = (Array2::zeros(shape), run.interrupt().clone());
        while run.proceed() {
            let best = cheapest(&costs);
            for (target, trial) in
                trials.rows_mut().into_iter().enumerate().take_while(|row| row.0 == 0 || !interrupt.is_due())
            {
                let own = if self.crossover.is_none() { rates.times(LEVELS[target % LEVELS.len()]) } else { rates };
                cross(trial, vectors.view(), [target, best], own, self.crossover.is_some(), run.stream());
            }
            let (solutions, trial_costs) = decode_all(decoder, trials.view(), &interrupt);
            if solutions.len() < self.population {
                run.record(&solutions[cheapest(&trial_costs)], Verdict::Rejected);
                continue;
            }
            let mut verdict = Verdict::Rejected;
            for (target, &cost) in trial_costs.iter().enumerate() {
                if cost <= costs[target] || costs[target].is_nan() {
                    vectors.row_mut(target).assign(&trials.row(target));
                    costs[target] = cost;
                    verdict = Verdict::Accepted;
                }
            }
            if self.crossover.is_none() {
                rates = rates.adapt(&trial_costs);
            }
            // With F above 1 the keys grow without end; a common factor keeps them finite and keeps their order.
            if vectors.iter().any(|key| key.abs() > 1e100) {
                vectors *= 1e-100;
                rates.factor = rates.factor.min(self.factor);
            }
            run.record(&solutions[cheapest(&trial_costs)], verdict);
        }
        run.finish()
    }
}

/// Equations (17), (18) and (20). With `forced`, one key always comes from the mutant.
fn cross(
    mut trial: ArrayViewMut1<'_, f64>,
    vectors: ArrayView2<'_, f64>,
    [target, best]: [usize; 2],
    rates: Rates,
    forced: bool,
    stream: &mut Stream,
) {
    let [base, plus, minus] = stream.others(vectors.nrows(), target).map(|row| vectors.row(row));
    let forced = forced.then(|| stream.below(trial.len()));
    for (key, value) in trial.iter_mut().enumerate() {
        let draw = stream.unit();
        *value = if draw < rates.from_mutant || forced == Some(key) {
            base[key] + rates.factor * (plus[key] - minus[key])
        } else {
            vectors[(if draw < rates.from_mutant + rates.from_best { best } else { target }, key)]
        };
    }
}

/// Once the interrupt is due, all rows but the first are left out.
fn decode_all<D: Decoder>(
    decoder: &D,
    vectors: ArrayView2<'_, f64>,
    interrupt: &Interrupt,
) -> (Vec<D::Solution>, Vec<f64>) {
    let rows_per_task = if vectors.len() < PARALLEL_KEYS { vectors.nrows() } else { 1 };
    let solutions: Vec<_> = (0..vectors.nrows())
        .into_par_iter()
        .with_min_len(rows_per_task)
        .filter(|&row| row == 0 || !interrupt.is_due())
        .map(|row| decoder.decode(vectors.row(row)))
        .collect();
    let costs = solutions.iter().map(Solution::cost).collect();
    (solutions, costs)
}

pub(crate) fn cheapest(costs: &[f64]) -> usize {
    (1..costs.len()).fold(0, |best, index| if improves(costs[index], costs[best]) { index } else { best })
}

#[cfg(test)]
mod tests {
    use ndarray::{Array1, array};

    use super::*;

    fn trial(rates: Rates, forced: bool) -> Array1<f64> {
        let vectors = array![[1.0], [10.0], [100.0], [1000.0]].broadcast((4, 4_000)).unwrap().to_owned();
        let mut trial = Array1::zeros(4_000);
        cross(trial.view_mut(), vectors.view(), [0, 1], rates, forced, &mut Stream::new(3));
        trial
    }

    fn share(trial: &Array1<f64>, value: f64) -> f64 {
        trial.iter().filter(|&&key| key == value).count() as f64 / trial.len() as f64
    }

    #[test]
    fn three_way_crossover_takes_each_share() {
        let trial = trial(Rates { factor: 2.0, from_mutant: 0.4, from_best: 0.5 }, false);
        assert!((share(&trial, 10.0) - 0.5).abs() < 0.03);
        assert!((share(&trial, 1.0) - 0.1).abs() < 0.03);
    }

    #[test]
    fn one_key_is_forced_and_comes_from_three_other_vectors() {
        let trial = trial(Rates { factor: 2.0, from_mutant: 0.0, from_best: 0.0 }, true);
        let changed: Vec<f64> = trial.into_iter().filter(|&key| key != 1.0).collect();
        assert_eq!(changed.len(), 1);
        assert!([-1790.0, 1810.0, -1880.0, 2080.0, 820.0, 1180.0].contains(&changed[0]));
    }

    #[test]
    fn the_best_group_sets_the_rates_and_their_sum_stays_within_one() {
        let rates = Rates { factor: 2.0, from_mutant: 0.4, from_best: 0.6 };
        assert_eq!(rates.adapt(&[1.0, 5.0, 5.0, 1.0]), rates);
        let lower = rates.adapt(&[5.0, 5.0, 1.0, 5.0]);
        assert!((lower.factor - 1.9).abs() < 1e-12 && (lower.from_mutant - 0.38).abs() < 1e-12);
        let higher = rates.adapt(&[5.0, 1.0, 5.0, 5.0]);
        assert!((higher.factor - 2.1).abs() < 1e-12 && (higher.from_mutant + higher.from_best - 1.0).abs() < 1e-12);
    }
}
