//! Knapsack problems, whose answers are never below the true optimum, so that bounds built on them stay valid.

/// Beyond this many nodes, branch and bound gives way to the fractional answer.
const MAX_NODES: usize = 2_000;
/// It does so too where all items weigh this many times the capacity: the rounding of their sums could then hide a fit.
const MAX_WEIGHT: f64 = 1e6;

/// Something with a positive profit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) index: usize,
    pub(crate) profit: f64,
    pub(crate) weight: f64,
    /// How much of it the answer takes, from 0 to 1.
    pub(crate) share: f64,
}

impl Item {
    pub(crate) fn new(index: usize, profit: f64, weight: f64) -> Self {
        Self { index, profit, weight, share: 0.0 }
    }
}

/// Reusable buffers.
#[derive(Default)]
pub(crate) struct Knapsack {
    taken: Vec<usize>,
    best_taken: Vec<usize>,
    best: f64,
    nodes: usize,
    /// The profit and the weight of all items before each.
    sums: Vec<(f64, f64)>,
}

impl Knapsack {
    pub(crate) fn sort(items: &mut [Item]) {
        items.sort_unstable_by(|a, b| (b.profit / b.weight).total_cmp(&(a.profit / a.weight)));
    }

    /// The most profit if items can be divided, and the profit per weight of the first item left out.
    pub(crate) fn fractional(items: &mut [Item], capacity: f64) -> (f64, f64) {
        if items.iter().map(|item| item.weight).sum::<f64>() > capacity {
            Self::sort(items);
        }
        let mut room = capacity;
        let mut profit = 0.0;
        let mut price = 0.0f64;
        for item in items {
            item.share = if item.weight <= room { 1.0 } else { room / item.weight };
            room = (room - item.weight).max(0.0);
            profit += item.share * item.profit;
            if item.share < 1.0 {
                price = price.max(item.profit / item.weight);
            }
        }
        (profit, price)
    }

    pub(crate) fn solve(&mut self, items: &mut [Item], capacity: f64, may_split: bool) -> f64 {
        if may_split { Self::fractional(items, capacity).0 } else { self.whole(items, capacity) }
    }

    /// The most profit from whole items, or the fractional answer if that takes too long.
    pub(crate) fn whole(&mut self, items: &mut [Item], capacity: f64) -> f64 {
        let (fractional, price) = Self::fractional(items, capacity);
        if price == 0.0 {
            return fractional;
        }
        self.sums.clear();
        self.sums.push((0.0, 0.0));
        for (index, item) in items.iter().enumerate() {
            self.sums.push((self.sums[index].0 + item.profit, self.sums[index].1 + item.weight));
        }
        if self.sums[items.len()].1 > MAX_WEIGHT * capacity && capacity > 0.0 {
            return fractional;
        }
        self.best = -1.0;
        self.nodes = 0;
        self.taken.clear();
        self.branch(items, 0, 0.0, capacity);
        if self.nodes > MAX_NODES {
            return fractional;
        }
        items.iter_mut().for_each(|item| item.share = 0.0);
        self.best_taken.iter().for_each(|&slot| items[slot].share = 1.0);
        self.best
    }

    fn branch(&mut self, items: &[Item], first: usize, profit: f64, room: f64) {
        for next in first..items.len() {
            self.nodes += 1;
            let before = self.sums[next];
            let end = next + self.sums[next + 1..].partition_point(|sum| sum.1 - before.1 <= room);
            let rest =
                items.get(end).map_or(0.0, |item| item.profit * (room - (self.sums[end].1 - before.1)) / item.weight);
            if self.nodes > MAX_NODES || profit + self.sums[end].0 - before.0 + rest <= self.best {
                return;
            }
            if items[next].weight <= room {
                self.taken.push(next);
                self.branch(items, next + 1, profit + items[next].profit, room - items[next].weight);
                self.taken.pop();
            }
        }
        if profit > self.best {
            self.best = profit;
            self.best_taken.clone_from(&self.taken);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(agrinet_testkit::config(200))]

        #[test]
        fn whole_items_match_brute_force(pairs in prop::collection::vec((1..30u8, 0..20u8), 0..9), capacity in 0..60u8) {
            let mut items: Vec<Item> = pairs.iter().map(|&(profit, weight)| Item::new(0, profit.into(), weight.into())).collect();
            let totals = |set: usize| items.iter().enumerate().filter(|(slot, _)| set >> slot & 1 == 1).fold((0.0, 0.0), |sum, (_, item)| (sum.0 + item.profit, sum.1 + item.weight));
            let optimum = (0..1 << items.len()).map(totals).filter(|sum| sum.1 <= capacity.into()).map(|sum| sum.0).fold(0.0, f64::max);
            prop_assert!(Knapsack::fractional(&mut items, capacity.into()).0 >= optimum);
            prop_assert_eq!(Knapsack::default().whole(&mut items, capacity.into()), optimum);
            prop_assert_eq!(items.iter().map(|item| item.share * item.profit).sum::<f64>(), optimum);
        }
    }
}
