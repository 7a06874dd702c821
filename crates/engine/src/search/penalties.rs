//! The penalty manager: it steers the weight of each limit, so that a search spends part of its time on either side.
//!
//! After each window of observations a weight rises if its limit was kept less often than wanted, and falls otherwise.
//! One rule overrides that. In a *drought*, when no solution has kept all limits for long, the weights are at the wrong
//! level altogether: those of broken limits then rise fast, and none falls.

/// A limit that weighs this many times its usual weight is as good as hard: no saving of one move pays for breaking it.
pub const HARD: f64 = 1e4;
/// A weight stays between these multiples of its usual one, beyond which it would take too long to come back.
const LIGHTEST: f64 = 1e-3;
const HEAVIEST: f64 = 1e7;
/// Whatever its patience, a run that has gone this share of its effort without a feasible solution is in a drought. It
/// would otherwise end with nothing better than its start.
const DROUGHT_SHARE: f64 = 0.6;
/// The gain has halved after this many windows.
const SETTLING_WINDOWS: f64 = 20.0;

/// A limit with half the checker's tolerance, so that rounding cannot take a plan beyond the whole of it.
pub fn lenient(limit: Option<f64>) -> f64 {
    limit.map_or(f64::INFINITY, |limit| limit * (1.0 + agrinet_model::CAPACITY_TOLERANCE / 2.0))
}

/// By how much an amount is over its limit, plus `least` if it is over at all: a sliver of excess must not be free.
#[inline]
pub(crate) fn excess(amount: f64, limit: f64, least: f64) -> f64 {
    std::hint::select_unpredictable(amount > limit, amount - limit + least, 0.0)
}

/// A weight, brought within its range.
pub(crate) fn in_range(weight: f64, usual: f64) -> f64 {
    weight.clamp(LIGHTEST * usual, HEAVIEST * usual)
}

/// How a manager steers. Searches differ in how much one move changes, and so in how fast their weights must answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steering {
    /// Observations between changes to the weights.
    pub(crate) window: u32,
    /// How often each limit should be kept.
    pub(crate) kept_share: f64,
    /// How strongly a weight answers to a miss of that share: at first, to find its level, and in the end.
    pub(crate) first_gain: f64,
    pub(crate) last_gain: f64,
    /// The share of its fall that a weight makes after a window without a feasible solution.
    pub(crate) dry_fall: f64,
    /// More windows than this without a feasible solution are a drought.
    pub(crate) patience: u32,
    /// The factor for a broken limit in a drought.
    pub(crate) drought_rise: f64,
}

/// Watches some limits, and says by what factor each weight should change.
#[derive(Debug)]
pub(crate) struct PenaltyManager {
    steering: Steering,
    /// How often each limit was kept in this window.
    kept: Vec<u32>,
    factors: Vec<f64>,
    course: Course,
}

#[derive(Clone, Copy, Debug, Default)]
struct Course {
    seen: u32,
    windows: u32,
    was_feasible: bool,
    /// The windows since the last with a feasible solution, and the run's progress then.
    dry_windows: u32,
    dry_since: f64,
}

impl Clone for PenaltyManager {
    fn clone(&self) -> Self {
        Self { kept: self.kept.clone(), factors: self.factors.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.steering = other.steering;
        self.course = other.course;
        self.kept.clone_from(&other.kept);
        self.factors.clone_from(&other.factors);
    }
}

impl PenaltyManager {
    pub(crate) fn new(steering: Steering, limits: usize) -> Self {
        Self { steering, kept: vec![0; limits], factors: vec![1.0; limits], course: Course::default() }
    }

    /// Progress counts from 0 again; the gain stays as settled as it was.
    pub(crate) fn begin_run(&mut self) {
        self.course.dry_since = 0.0;
    }

    /// Notes a solution that kept every limit, between observations.
    #[inline]
    pub(crate) fn note_feasible(&mut self) {
        self.course.was_feasible = true;
    }

    /// Notes whether each limit is kept now. At the end of a window, returns the factors for the weights.
    #[inline]
    pub(crate) fn observe(&mut self, keeps: impl IntoIterator<Item = bool>, progress: f64) -> Option<&[f64]> {
        let mut keeps_all = true;
        for (kept, keeps) in self.kept.iter_mut().zip(keeps) {
            *kept += u32::from(keeps);
            keeps_all &= keeps;
        }
        self.course.was_feasible |= keeps_all;
        self.course.seen += 1;
        (self.course.seen >= self.steering.window).then(|| self.end_window(progress))
    }

    fn end_window(&mut self, progress: f64) -> &[f64] {
        let Steering { window, kept_share, first_gain, last_gain, dry_fall, patience, drought_rise } = self.steering;
        let course = &mut self.course;
        if course.was_feasible {
            course.dry_windows = 0;
            course.dry_since = progress;
        } else {
            course.dry_windows = course.dry_windows.saturating_add(1);
        }
        let is_drought = course.dry_windows > patience || progress - course.dry_since > DROUGHT_SHARE;
        let gain = (first_gain / (1.0 + f64::from(course.windows) / SETTLING_WINDOWS)).max(last_gain);
        for (factor, kept) in self.factors.iter_mut().zip(&mut self.kept) {
            let kept = std::mem::take(kept);
            let change = gain * (kept_share - f64::from(kept) / f64::from(window));
            *factor = if is_drought {
                if kept < window { drought_rise } else { 1.0 }
            } else if change < 0.0 && !course.was_feasible {
                1.0 + dry_fall * change
            } else {
                1.0 + change
            };
        }
        *course = Course { seen: 0, windows: course.windows.saturating_add(1), was_feasible: false, ..*course };
        &self.factors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEERING: Steering = Steering {
        window: 4,
        kept_share: 0.5,
        first_gain: 0.5,
        last_gain: 0.125,
        dry_fall: 0.5,
        patience: 2,
        drought_rise: 3.0,
    };

    /// The factors after a window in which the first limit is kept so many times, and the second always.
    fn window(manager: &mut PenaltyManager, kept: u32, progress: f64) -> Vec<f64> {
        for seen in 0..3 {
            assert_eq!(manager.observe([seen < kept, true], progress), None);
        }
        manager.observe([3 < kept, true], progress).unwrap().to_vec()
    }

    #[test]
    fn a_weight_rises_while_its_limit_is_kept_too_seldom_and_falls_otherwise() {
        assert_eq!(window(&mut PenaltyManager::new(STEERING, 2), 1, 0.0), [1.125, 0.75]);
        assert_eq!(window(&mut PenaltyManager::new(STEERING, 2), 2, 0.0), [1.0, 0.75]);
    }

    #[test]
    fn the_gain_settles() {
        let mut manager = PenaltyManager::new(STEERING, 2);
        let falls: Vec<f64> = (0..100).map(|_| window(&mut manager, 4, 0.0)[0]).collect();
        assert_eq!([falls[0], falls[20], falls[99]], [0.75, 0.875, 0.9375]);
    }

    #[test]
    fn weights_fall_more_slowly_while_no_solution_keeps_all_limits() {
        assert_eq!(window(&mut PenaltyManager::new(STEERING, 2), 0, 0.0), [1.25, 0.875]);
        let mut manager = PenaltyManager::new(STEERING, 2);
        manager.note_feasible();
        assert_eq!(window(&mut manager, 0, 0.0), [1.25, 0.75]);
    }

    #[test]
    fn a_drought_raises_only_the_broken_limit_and_ends_with_the_first_feasible_solution() {
        let mut manager = PenaltyManager::new(STEERING, 2);
        let dry: Vec<Vec<f64>> = (0..3).map(|_| window(&mut manager, 0, 0.0)).collect();
        assert!(dry[1][0] < 1.3);
        assert_eq!(dry[2], [3.0, 1.0]);
        assert!(window(&mut manager, 1, 0.0)[0] < 1.3);
    }

    #[test]
    fn most_of_a_run_without_a_feasible_solution_is_a_drought_however_patient_the_steering() {
        let mut manager = PenaltyManager::new(Steering { patience: u32::MAX, ..STEERING }, 2);
        window(&mut manager, 4, 0.2);
        assert!(window(&mut manager, 0, 0.7)[0] < 1.3);
        assert_eq!(window(&mut manager, 0, 0.9)[0], 3.0);
        manager.begin_run();
        assert_eq!(window(&mut manager, 0, 0.7)[0], 3.0);
    }

    #[test]
    fn a_sliver_of_excess_is_not_free() {
        assert_eq!([excess(5.0, 5.0, 0.25), excess(5.5, 5.0, 0.25)], [0.0, 0.75]);
    }
}
