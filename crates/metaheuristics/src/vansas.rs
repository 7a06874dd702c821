//! Variable neighbourhood strategy adaptive search.

use ndarray::{Array1, Zip};
use rayon::prelude::*;

use crate::control::require;
use crate::evolution::cheapest;
use crate::solution::improves;
use crate::{BadParameter, Control, Decoder, OperatorStats, Outcome, Run, Solution, Stream, Verdict};

/// A box that no track chose has no record, and would never be chosen again without this least weight.
const LEAST_WEIGHT: f64 = 0.05;

/// Random keys, and the solution that they stand for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Track<S> {
    /// The keys.
    pub keys: Array1<f64>,
    /// Their solution, or a better one that a black box made of it.
    pub solution: S,
}

impl<S> Track<S> {
    /// The track of these keys.
    pub fn new(keys: Array1<f64>, decoder: &impl Decoder<Solution = S>) -> Self {
        Self { solution: decoder.decode(keys.view()), keys }
    }

    /// A track of uniform random keys.
    pub fn random(decoder: &impl Decoder<Solution = S>, stream: &mut Stream) -> Self {
        Self::new(Array1::from_shape_simple_fn(decoder.dimension(), || stream.unit()), decoder)
    }
}

/// Any search that improves a track. Any `Fn(&mut Track<S>, &Control)` is one.
pub trait BlackBox<S>: Send + Sync {
    /// Improves the solution, and rewrites the keys to match it as well as they can. `control` brings a seed, the
    /// deadline and the cancel switch: add the box's own stop rule to it.
    fn improve(&self, track: &mut Track<S>, control: &Control);
}

impl<S, F: Fn(&mut Track<S>, &Control) + Send + Sync> BlackBox<S> for F {
    fn improve(&self, track: &mut Track<S>, control: &Control) {
        self(track, control);
    }
}

/// What weighs in a track's choice of black box.
///
/// As printed, the equations are no probabilities and reward a higher cost. We take N as the share of tracks that
/// chose the box, scale the mean cost A and the least cost Z so that the cheapest track gives 1 and the dearest 0, and
/// divide by the sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoxSelection {
    /// Equation (12): F·N + (1 − F)·A + K·I + M·Z, where I is 1 for the box that gave the best track.
    WithBestCost,
    /// Equation (13): the same without M·Z.
    WithoutBestCost,
}

/// How a track's keys move between iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrackUpdate {
    /// Equation (14): α of the way to its own best, 1 − α to the best of all, and β times the difference of two others.
    WithDifference,
    /// Equation (15): the same without the difference.
    WithoutDifference,
}

/// VaNSAS (Theeraviriya et al. 2020): in each iteration every track chooses a black box, is improved by it, and then
/// moves towards the best tracks. The tracks are drawn once, and are improved in parallel.
///
/// The defaults are the paper's VaNSAS-1: equations (12) and (14), 5 tracks, F = M = α = β = 0.9, K = 0.1, and 1,000
/// iterations.
pub struct Vansas<'a, S> {
    boxes: Vec<(String, Box<dyn BlackBox<S> + 'a>)>,
    tracks: usize,
    selection: BoxSelection,
    update: TrackUpdate,
    f_k_m: [f64; 3],
    alpha_beta: [f64; 2],
}

impl<S: Solution> Default for Vansas<'_, S> {
    fn default() -> Self {
        let (selection, update) = (BoxSelection::WithBestCost, TrackUpdate::WithDifference);
        Self { boxes: Vec::new(), tracks: 5, selection, update, f_k_m: [0.9, 0.1, 0.9], alpha_beta: [0.9, 0.9] }
    }
}

impl<'a, S: Solution> Vansas<'a, S> {
    /// A search with no black boxes yet. It needs at least one to get beyond the first tracks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a black box.
    #[must_use]
    pub fn black_box(mut self, name: impl Into<String>, black_box: impl BlackBox<S> + 'a) -> Self {
        self.boxes.push((name.into(), Box::new(black_box)));
        self
    }

    /// Sets the two equations that make the paper's four variants.
    #[must_use]
    pub fn rules(self, selection: BoxSelection, update: TrackUpdate) -> Self {
        Self { selection, update, ..self }
    }

    /// Sets the number of tracks.
    ///
    /// # Errors
    /// Below 3, which equation (14) needs.
    pub fn tracks(self, tracks: usize) -> Result<Self, BadParameter> {
        require(tracks >= 3, "the number of tracks", "at least 3").map(|()| Self { tracks, ..self })
    }

    /// Sets the weights of the choice of black box.
    ///
    /// # Errors
    /// Unless each is between 0 and 1.
    pub fn selection_weights(self, f: f64, k: f64, m: f64) -> Result<Self, BadParameter> {
        require([f, k, m].iter().all(|weight| (0.0..=1.0).contains(weight)), "each of F, K and M", "between 0 and 1")?;
        Ok(Self { f_k_m: [f, k, m], ..self })
    }

    /// Sets the weights of the track update.
    ///
    /// # Errors
    /// Unless each is between 0 and 1.
    pub fn update_weights(self, alpha: f64, beta: f64) -> Result<Self, BadParameter> {
        require([alpha, beta].iter().all(|weight| (0.0..=1.0).contains(weight)), "each of α and β", "between 0 and 1")?;
        Ok(Self { alpha_beta: [alpha, beta], ..self })
    }

    /// Searches from random tracks.
    pub fn run(&self, decoder: &impl Decoder<Solution = S>, control: &Control) -> Outcome<S> {
        let (mut run, mut tracks) = Run::begin(&control.or_default_rule(Some(1_000), None), |stream, _| {
            let tracks: Vec<_> = (0..self.tracks).map(|_| Track::random(decoder, stream)).collect();
            (tracks[cheapest(&costs_of(&tracks))].solution.clone(), tracks)
        });
        let mut own_bests = tracks.clone();
        let mut stats: Vec<_> = self.boxes.iter().map(|(name, _)| OperatorStats::named(name)).collect();
        let mut weights = vec![1.0; self.boxes.len()];
        while !self.boxes.is_empty() && run.proceed() {
            let (choices, seeds): (Vec<usize>, Vec<u64>) =
                tracks.iter().map(|_| (run.stream().weighted(&weights), run.stream().seed())).unzip();
            let interrupt = run.interrupt();
            tracks.par_iter_mut().enumerate().for_each(|(index, track)| {
                self.boxes[choices[index]].1.improve(track, &interrupt.nested(seeds[index]))
            });

            let costs = costs_of(&tracks);
            let winner = cheapest(&costs);
            let is_best = run.record(&tracks[winner].solution, Verdict::Accepted) == Verdict::Best;
            for (index, (track, own_best)) in tracks.iter().zip(&mut own_bests).enumerate() {
                let mut verdict = Verdict::Accepted;
                if improves(costs[index], own_best.solution.cost()) {
                    own_best.clone_from(track);
                    verdict = Verdict::Better;
                }
                stats[choices[index]].count(if is_best && index == winner { Verdict::Best } else { verdict });
            }
            weights = self.box_weights(&choices, &costs);
            let keys: Vec<_> =
                (0..self.tracks).map(|index| self.moved_keys(index, &tracks, &own_bests, run.stream())).collect();
            tracks = keys.into_iter().map(|keys| Track::new(keys, decoder)).collect();
        }
        Outcome { operators: stats, ..run.finish() }
    }

    /// Equations (12) and (13).
    fn box_weights(&self, choices: &[usize], costs: &[f64]) -> Vec<f64> {
        let [f, k, m] = self.f_k_m;
        let m = if self.selection == BoxSelection::WithBestCost { m } else { 0.0 };
        let winner = cheapest(costs);
        let worst = costs.iter().copied().filter(|cost| cost.is_finite()).fold(costs[winner], f64::max);
        let merit =
            |cost: f64| if cost == costs[winner] { 1.0 } else { ((worst - cost) / (worst - costs[winner])).max(0.0) };
        let weight = |black_box: usize| {
            let merits: Vec<f64> = choices
                .iter()
                .zip(costs)
                .filter(|&(&chosen, _)| chosen == black_box)
                .map(|(_, &cost)| merit(cost))
                .collect();
            let share = merits.len() as f64 / choices.len() as f64;
            let mean = merits.iter().sum::<f64>() / merits.len().max(1) as f64;
            let bonus = f64::from(choices[winner] == black_box);
            (f * share + (1.0 - f) * mean + k * bonus + m * merits.iter().copied().fold(0.0, f64::max))
                .max(LEAST_WEIGHT)
        };
        (0..self.boxes.len()).map(weight).collect()
    }

    /// Equations (14) and (15).
    fn moved_keys(
        &self,
        index: usize,
        tracks: &[Track<S>],
        own_bests: &[Track<S>],
        stream: &mut Stream,
    ) -> Array1<f64> {
        let [alpha, beta] = self.alpha_beta;
        let beta = if self.update == TrackUpdate::WithDifference { beta } else { 0.0 };
        let [second, third] = stream.others(tracks.len(), index).map(|other| &tracks[other].keys);
        let best = &own_bests[cheapest(&costs_of(own_bests))];
        Zip::from(&tracks[index].keys).and(&own_bests[index].keys).and(&best.keys).and(second).and(third).map_collect(
            |key, own, best, second, third| {
                key + alpha * (own - key) + (1.0 - alpha) * (best - key) + beta * (second - third)
            },
        )
    }
}

fn costs_of<S: Solution>(tracks: &[Track<S>]) -> Vec<f64> {
    tracks.iter().map(|track| track.solution.cost()).collect()
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[derive(Clone)]
    struct Cost(f64);

    impl Solution for Cost {
        fn cost(&self) -> f64 {
            self.0
        }
    }

    fn search(selection: BoxSelection, update: TrackUpdate) -> Vansas<'static, Cost> {
        let idle = |_: &mut Track<Cost>, _: &Control| ();
        Vansas::new().black_box("a", idle).black_box("b", idle).black_box("c", idle).rules(selection, update)
    }

    #[test]
    fn the_box_with_the_cheaper_tracks_weighs_more() {
        // Merits are 1 and 0.5 for box 0, 0.25 and 0 for box 1; nobody chose box 2.
        let (choices, costs) = ([0, 0, 1, 1], [10.0, 20.0, 25.0, 30.0]);
        for (rule, expected) in [
            (BoxSelection::WithBestCost, [0.45 + 0.075 + 0.1 + 0.9, 0.45 + 0.0125 + 0.225, LEAST_WEIGHT]),
            (BoxSelection::WithoutBestCost, [0.45 + 0.075 + 0.1, 0.45 + 0.0125, LEAST_WEIGHT]),
        ] {
            let weights = search(rule, TrackUpdate::WithDifference).box_weights(&choices, &costs);
            assert!(
                weights.iter().zip(expected).all(|(weight, expected)| (weight - expected).abs() < 1e-12),
                "{weights:?}"
            );
        }
    }

    #[test]
    fn a_track_moves_by_equation_14_or_15() {
        let track = |key: f64, cost: f64| Track { keys: array![key], solution: Cost(cost) };
        let tracks = [track(0.5, 9.0), track(0.2, 9.0), track(0.3, 9.0)];
        let own_bests = [track(1.0, 5.0), track(2.0, 1.0), track(3.0, 7.0)];
        let moved = |update| {
            search(BoxSelection::WithBestCost, update).moved_keys(0, &tracks, &own_bests, &mut Stream::new(1))[0]
        };
        assert!((moved(TrackUpdate::WithoutDifference) - 1.1).abs() < 1e-12);
        assert!(((moved(TrackUpdate::WithDifference) - 1.1).abs() - 0.09).abs() < 1e-12);
    }
}
