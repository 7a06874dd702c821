//! Huge distances that people write for "no road". A search that takes them at face value sizes its steps by them, and
//! loses the real distances in the rounding of its sums.

/// Stand-ins are typed, not measured, so there are only a few different ones.
const MAX_DIFFERENT: usize = 8;
/// Real distances do not leave a gap this wide below their largest few.
const LEAST_GAP: f64 = 1e3;

/// The gap between the real distances and the stand-ins. It passes between our crates, and is no part of the API.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StandIns {
    /// The longest real distance.
    pub longest_real: f64,
    /// The least stand-in. It is at least twice as long as `legs` of the longest real distance, there and back.
    pub least: f64,
}

impl StandIns {
    /// Looks among the finite distances of a problem whose plans have up to `legs` legs.
    pub fn find(distances: impl Iterator<Item = f64>, legs: usize) -> Option<Self> {
        // The largest different values, rising, after any places that are still free.
        let mut largest = [0.0; MAX_DIFFERENT + 1];
        for distance in distances {
            if distance > largest[0] && !largest.contains(&distance) {
                largest[0] = distance;
                largest.sort_unstable_by(f64::total_cmp);
            }
        }
        let gap = LEAST_GAP.max(4.0 * legs as f64);
        let pair = largest.windows(2).find(|pair| pair[0] > 0.0 && pair[1] >= gap * pair[0])?;
        Some(Self { longest_real: pair[0], least: pair[1] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_huge_values_are_stand_ins_and_many_are_real() {
        let real = || (0..=50).map(f64::from);
        let found = StandIns::find([1e15, 1e9, 1e15].into_iter().chain(real()), 10);
        assert_eq!(found, Some(StandIns { longest_real: 50.0, least: 1e9 }));
        assert_eq!(StandIns::find(real().chain([1e-9]), 10), None);
        assert_eq!(StandIns::find(real().chain(real().map(|near| 1e9 + near)), 10), None);
        assert_eq!(StandIns::find(real().chain([1e5]), 1_000), None);
    }
}
