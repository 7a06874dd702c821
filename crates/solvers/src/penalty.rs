//! Steering penalty weights, so that a search spends part of its time on each side of a limit.

/// Observations between changes to the weights.
const WINDOW: u32 = 50;
/// How often each limit should be kept.
const KEPT_SHARE: f64 = 0.35;
/// How strongly a weight answers to a miss of that share: at first, to find its level, and in the end. A weight that
/// keeps swinging herds the search to and fro, which doubles the gap on tightly loaded trucks.
const FIRST_GAIN: f64 = 0.1;
const LAST_GAIN: f64 = 0.002;
/// The gain has halved after this many windows.
const SETTLING: f64 = 20.0;

/// Counts how often each of `N` limits is kept.
#[derive(Clone, Debug)]
pub(crate) struct Gauge<const N: usize> {
    kept: [u32; N],
    seen: u32,
    windows: f64,
}

impl<const N: usize> Default for Gauge<N> {
    fn default() -> Self {
        Self { kept: [0; N], seen: 0, windows: 0.0 }
    }
}

impl<const N: usize> Gauge<N> {
    /// At the end of each window, the factors for the weights. When a feasible solution is urgent, they only rise.
    #[inline]
    pub(crate) fn observe(&mut self, keeps: [bool; N], is_urgent: bool) -> Option<[f64; N]> {
        self.kept.iter_mut().zip(keeps).for_each(|(kept, keeps)| *kept += u32::from(keeps));
        self.seen += 1;
        if self.seen < WINDOW {
            return None;
        }
        let Self { kept, seen, windows } = std::mem::take(self);
        self.windows = windows + 1.0;
        let gain = (FIRST_GAIN / (1.0 + windows / SETTLING)).max(LAST_GAIN);
        Some(kept.map(|kept| {
            if is_urgent {
                if kept < seen { 1.3 } else { 1.0 }
            } else {
                1.0 + gain * (KEPT_SHARE - f64::from(kept) / f64::from(seen))
            }
        }))
    }
}
