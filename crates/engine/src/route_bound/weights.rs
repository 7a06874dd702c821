//! Loads as small whole numbers, so that walks can be tabled by what they have collected.

/// Exact weights are worth so many times as many parts as rounded ones.
const EXACT_FACTOR: usize = 3;

/// Whole weights, each at least 1. Whatever fits a truck weighs at most that truck's [levels](Self::levels).
pub(super) struct Weights {
    pub(super) of_clients: Vec<usize>,
}

/// A load that falls short of a whole number only by the noise of its product counts as that number.
fn weight(load: f64, scale: f64) -> usize {
    ((load * scale + 1e-6) as usize).max(1)
}

impl Weights {
    /// Counts in at most `most` parts of the `capacity`, and in fewer if that loses as little. If a few times as many
    /// count the loads exactly, and are `affordable`, it takes those.
    pub(super) fn new(loads: &[f64], capacity: f64, most: usize, affordable: usize) -> Self {
        let total: f64 = loads.iter().sum();
        if capacity >= total || capacity <= 0.0 {
            return Self { of_clients: vec![1; loads.len()] };
        }
        let error = |parts: usize| {
            let scale = parts as f64 / capacity;
            let miss = |&load: &f64| if load > 0.0 { (weight(load, scale) as f64 / scale - load).abs() } else { 0.0 };
            loads.iter().map(miss).sum::<f64>() / total
        };
        let mut best = (f64::INFINITY, 1);
        for parts in 1..=most.max(affordable.min(EXACT_FACTOR * most)) {
            let error = error(parts);
            if error < 0.95 * best.0 - 1e-7 && (parts <= most || error < 1e-7) {
                best = (error, parts);
            }
        }
        let scale = best.1 as f64 / capacity;
        Self { of_clients: loads.iter().map(|&load| weight(load.min(capacity), scale)).collect() }
    }

    /// The most that any clients within this capacity weigh, by the fractional knapsack. It makes any weights valid.
    pub(super) fn levels(&self, loads: &[f64], capacity: f64) -> usize {
        let mut fitting: Vec<(f64, f64)> =
            loads.iter().zip(&self.of_clients).map(|(&load, &weight)| (load, weight as f64)).collect();
        fitting.retain(|client| client.0 <= capacity);
        fitting.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
        let mut room = capacity;
        let mut held = 0.0;
        for (load, weight) in fitting {
            if load > room {
                held += weight * room / load;
                break;
            }
            room -= load;
            held += weight;
        }
        (held + 1e-6) as usize
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn whole_loads_are_counted_exactly_in_their_largest_unit() {
        let loads = [300.0, 1_200.0, 500.0, 2_500.0, 1_900.0];
        let weights = Weights::new(&loads, 6_000.0, 30, 200);
        assert_eq!(weights.of_clients, [3, 12, 5, 25, 19]);
        assert_eq!(weights.levels(&loads, 6_000.0), 60);
    }

    proptest! {
        #![proptest_config(agrinet_testkit::config(300))]

        #[test]
        fn whatever_fits_the_truck_fits_its_levels(
            loads in prop::collection::vec(prop_oneof![Just(0.0), 0.0..0.1, 0.0..9.0], 1..9),
            capacity in 0.0..20.0,
            most in 1_usize..40,
        ) {
            let weights = Weights::new(&loads, 20.0, most, most);
            let levels = weights.levels(&loads, capacity);
            for set in 0..1_usize << loads.len() {
                let members = || (0..loads.len()).filter(|client| set >> client & 1 == 1);
                if members().map(|client| loads[client]).sum::<f64>() <= capacity {
                    prop_assert!(members().map(|client| weights.of_clients[client]).sum::<usize>() <= levels);
                }
            }
        }
    }
}
