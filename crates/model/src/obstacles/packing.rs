//! How many trucks or sites it takes to hold loads that cannot be divided.

use crate::CAPACITY_TOLERANCE;

/// Loads are counted in up to this many parts of a bin. Smaller ones waste too little room to matter.
const MAX_PARTS: usize = 50;
/// Bins of unequal size are tried with the largest loads, in this many sets of growing size.
const SETS: usize = 64;

/// The checker lets a load be a little short and a bin a little overfull, and sums are rounded.
fn widened(capacity: f64) -> f64 {
    capacity * (1.0 + 3.0 * CAPACITY_TOLERANCE)
}

fn ascending(loads: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut loads: Vec<f64> = loads.filter(|&load| load > 0.0).collect();
    loads.sort_unstable_by(f64::total_cmp);
    loads
}

fn running_sums(loads: &[f64]) -> impl Iterator<Item = f64> {
    loads.iter().scan(0.0, |sum, load| {
        *sum += load;
        Some(*sum)
    })
}

/// A number of equal bins that no packing can go below. A load above the capacity counts as one bin.
pub(super) fn fewest_bins(loads: impl Iterator<Item = f64>, capacity: f64) -> usize {
    let shares = ascending(loads.map(|load| if load > 0.0 { (load / widened(capacity)).min(1.0) } else { 0.0 }));
    let by_parts = (1..=MAX_PARTS.min(shares.len())).map(|parts| by_parts(&shares, parts));
    by_parts.fold(by_wasted_room(&shares), usize::max)
}

/// Fekete and Schepers (2001): a share above j / (k + 1) counts as j parts, and a bin holds at most k of those.
fn by_parts(shares: &[f64], parts: usize) -> usize {
    let counted = shares.iter().map(|share| (share * (parts + 1) as f64).ceil() as usize - 1);
    counted.sum::<usize>().div_ceil(parts)
}

/// Martello and Toth (1990): leaving out the shares below some size, any share that has no room beside it for that size
/// fills a whole bin.
fn by_wasted_room(shares: &[f64]) -> usize {
    let before: Vec<f64> = std::iter::once(0.0).chain(running_sums(shares)).collect();
    let bins = |(first, &least): (usize, &f64)| {
        let alone = shares.partition_point(|&share| share + least <= 1.0).max(first);
        // The sums of many shares are not exact.
        shares.len() - alone + (before[alone] - before[first] - 1e-6).ceil() as usize
    };
    shares.iter().enumerate().map(bins).max().unwrap_or(0)
}

/// More large loads than the bins have room for.
#[derive(Debug, PartialEq)]
pub(super) struct Crowding {
    pub(super) loads: usize,
    /// The smallest of them.
    pub(super) least: f64,
    /// How many of them the bins could hold.
    pub(super) held: usize,
}

/// Counts how many of the largest loads each bin could hold, if it had the smallest of them to itself.
pub(super) fn crowding(loads: impl Iterator<Item = f64>, capacities: &[f64]) -> Option<Crowding> {
    let loads = ascending(loads);
    let among_largest = |count: usize| {
        let least = loads[loads.len() - count];
        let largest = &loads[loads.partition_point(|&load| load < least)..];
        let sums: Vec<f64> = running_sums(largest).collect();
        let held = capacities.iter().map(|&capacity| sums.partition_point(|&sum| sum <= widened(capacity))).sum();
        (held < largest.len()).then_some(Crowding { loads: largest.len(), least, held })
    };
    let few = 1..=loads.len().min(SETS);
    few.chain((1..=loads.len()).rev().step_by(loads.len().div_ceil(SETS).max(1))).find_map(among_largest)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the loads fit, by trying every way.
    fn can_pack(loads: &[f64], rooms: &mut [f64]) -> bool {
        let Some((&load, rest)) = loads.split_first() else { return true };
        (0..rooms.len()).any(|bin| {
            rooms[bin] -= load;
            let does_fit = rooms[bin] >= 0.0 && can_pack(rest, rooms);
            rooms[bin] += load;
            does_fit
        })
    }

    #[test]
    fn room_that_no_load_can_use_is_counted() {
        let bins = |loads: &[(f64, usize)]| {
            fewest_bins(loads.iter().flat_map(|&(load, count)| std::iter::repeat_n(load, count)), 10.0)
        };
        assert_eq!(bins(&[(6.0, 40)]), 40);
        assert_eq!(bins(&[(3.5, 9)]), 5);
        assert_eq!(bins(&[(9.9, 3), (0.15, 2)]), 4);
        assert_eq!(bins(&[(10.0 / 3.0, 9), (0.0, 5)]), 3);
        assert_eq!(bins(&[]), 0);
        assert_eq!(fewest_bins([0.1, 0.2].into_iter(), 0.3), 1);
    }

    #[test]
    fn unequal_bins_are_each_counted_by_themselves() {
        let crowded = crowding([1.0, 6.0, 6.0, 7.0, 8.0].into_iter(), &[17.0, 11.0, 5.0]);
        assert_eq!(crowded, Some(Crowding { loads: 4, least: 6.0, held: 3 }));
    }

    #[test]
    fn no_bound_rules_out_a_packing_that_exists() {
        for code in 0..7usize.pow(5) {
            let loads: Vec<f64> = (0..5).map(|digit| (1 + code / 7usize.pow(digit) % 7) as f64).collect();
            let fewest = fewest_bins(loads.iter().copied(), 8.0);
            assert!(!can_pack(&loads, &mut vec![8.0; fewest - 1]), "{loads:?}");
            let mut rooms = [12.0, 7.0, 3.0];
            assert!(crowding(loads.iter().copied(), &rooms).is_none() || !can_pack(&loads, &mut rooms), "{loads:?}");
        }
    }
}
