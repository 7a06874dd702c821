//! Raising a Lagrangian bound by the volume algorithm (Barahona and Anbil 2000).

use agrinet_metaheuristics::Effort;
use agrinet_model::{Features, OPTIMALITY_TOLERANCE};

use crate::search::budget::Budget;

/// Each this many rounds that the budget affords let one more in a row fail before the steps get shorter.
const ROUNDS_PER_FAILURE: f64 = 60.0;

/// Whether a bound proves a cost optimal, with room to spare for rounding.
pub(crate) fn is_closed(cost: f64, bound: f64) -> bool {
    cost - bound <= 0.5 * OPTIMALITY_TOLERANCE * cost.abs()
}

pub(crate) trait Relaxation {
    /// The features under which its bound holds: those that it models, and limits, which it may leave out. Anything
    /// that can make a plan cheaper must be modelled before it is listed.
    const HANDLED: Features;

    /// The multipliers to start from.
    fn start(&self) -> Vec<f64>;

    /// The bound at these multipliers, and by how much its solution breaks each relaxed constraint. It may append
    /// constraints, whose multipliers start at 0.
    fn evaluate(&mut self, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64;

    /// How far this multiplier should move for a unit of slope, beside the others.
    fn reach(&self, _index: usize) -> f64 {
        1.0
    }

    /// The bound holds only while this multiplier is no higher.
    fn ceiling(&self, _index: usize) -> f64 {
        f64::INFINITY
    }

    /// The first multiplier that belongs to an inequality, and so may not be negative.
    fn first_inequality(&self) -> usize {
        usize::MAX
    }

    /// The effort of one evaluation, in the budget's iterations.
    fn effort(&self) -> f64;
}

/// How large the terms of a bound at these multipliers are.
pub(super) fn magnitude(multipliers: &[f64]) -> f64 {
    multipliers.iter().map(|multiplier| multiplier.abs()).sum()
}

/// The bound less what rounding may have added to its sum, whose terms are as large as the multipliers. Otherwise huge
/// ones could pass for a gain.
fn safe_bound(relaxation: &mut impl Relaxation, multipliers: &[f64], slopes: &mut Vec<f64>) -> f64 {
    let bound = relaxation.evaluate(multipliers, slopes);
    bound - 1e-11 * (bound.abs() + magnitude(multipliers))
}

pub(crate) struct Ascent {
    pub(crate) bound: f64,
    pub(crate) multipliers: Vec<f64>,
}

impl Ascent {
    /// Ascends until the steps have died away or the budget is spent. `target` is the cost of a good plan; it only
    /// sizes the steps, and ends the ascent when it is reached.
    pub(crate) fn run(relaxation: &mut impl Relaxation, target: f64, budget: &mut Budget) -> Self {
        let mut multipliers = relaxation.start();
        let mut slopes = Vec::new();
        let mut best =
            Self { bound: safe_bound(relaxation, &multipliers, &mut slopes), multipliers: multipliers.clone() };
        let mut direction = slopes.clone();
        let mut stride = 0.1;
        let mut blend = 0.1f64;
        let mut failures = 0;
        let mut rounds = 0_u64;
        let mut earlier = best.bound;
        while stride > 1e-5 && best.bound < target - 1e-9 * target.abs() && !budget.is_spent() {
            budget.spend(relaxation.effort());
            direction.resize(slopes.len(), 0.0);
            best.multipliers.resize(slopes.len(), 0.0);
            let first_inequality = relaxation.first_inequality();
            let pull = |index: usize| {
                if index >= first_inequality && best.multipliers[index] == 0.0 {
                    direction[index].max(0.0)
                } else if best.multipliers[index] >= relaxation.ceiling(index) {
                    direction[index].min(0.0)
                } else {
                    direction[index]
                }
            };
            let norm: f64 = (0..direction.len()).map(|index| relaxation.reach(index) * pull(index).powi(2)).sum();
            if norm == 0.0 {
                break;
            }
            let step = stride * (target - best.bound) / norm;
            multipliers.clear();
            multipliers.extend((0..direction.len()).map(|index| {
                let moved = best.multipliers[index] + step * relaxation.reach(index) * pull(index);
                if index >= first_inequality { moved.max(0.0) } else { moved.min(relaxation.ceiling(index)) }
            }));
            let bound = safe_bound(relaxation, &multipliers, &mut slopes);
            direction.resize(slopes.len(), 0.0);

            // The new slopes get the share that makes the direction shortest, within limits.
            let mut across = 0.0;
            let mut apart = 0.0;
            let mut agreement = 0.0;
            for (index, (old, new)) in direction.iter().zip(&slopes).enumerate() {
                if index < first_inequality || multipliers.get(index).is_some_and(|&multiplier| multiplier > 0.0) {
                    let reach = relaxation.reach(index);
                    across += reach * old * (old - new);
                    apart += reach * (old - new).powi(2);
                    agreement += reach * old * new;
                }
            }
            let share = if apart > 0.0 { (across / apart).clamp(blend / 10.0, blend) } else { blend };
            direction.iter_mut().zip(&slopes).for_each(|(old, new)| *old += share * (new - *old));
            if bound > best.bound {
                best.bound = bound;
                best.multipliers.clone_from(&multipliers);
                stride = (stride * if agreement >= 0.0 { 1.3 } else { 1.03 }).min(2.0);
                failures = 0;
            } else {
                failures += 1;
                let affordable = budget.progress().map_or(0.0, |progress| rounds as f64 / progress);
                if f64::from(failures) >= (affordable / ROUNDS_PER_FAILURE).clamp(4.0, 20.0) {
                    stride *= 0.67;
                    failures = 0;
                }
            }
            rounds += 1;
            if rounds.is_multiple_of(200) {
                if best.bound - earlier < 0.05 * (target - best.bound) {
                    blend = (blend / 2.0).max(0.01);
                }
                earlier = best.bound;
            }
        }
        best
    }
}
