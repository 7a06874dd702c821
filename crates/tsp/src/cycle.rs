//! A tour as an array, changed by reversals that can be undone.

#[derive(Clone)]
pub(crate) struct Cycle {
    order: Vec<u32>,
    position: Vec<u32>,
    /// Whether the tour runs down the array. Reversing the shorter side of a cut turns the whole tour round.
    is_mirrored: bool,
    /// The reversals since the last commit: first slot, length, and whether it turned the tour round.
    journal: Vec<(usize, usize, bool)>,
}

impl Cycle {
    pub(crate) fn new(order: &[usize]) -> Self {
        let mut position = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&stop, slot)| position[stop] = slot);
        Self {
            order: order.iter().map(|&stop| stop as u32).collect(),
            position,
            is_mirrored: false,
            journal: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn to_order(&self) -> Vec<usize> {
        (0..self.len()).map(|steps| self.walk(0, steps, true)).collect()
    }

    /// The stop `steps` along from `from`; `steps` is below the length.
    #[inline]
    pub(crate) fn walk(&self, from: usize, steps: usize, forward: bool) -> usize {
        let slot = self.position[from] as usize + if forward != self.is_mirrored { steps } else { self.len() - steps };
        self.order[if slot >= self.len() { slot - self.len() } else { slot }] as usize
    }

    #[inline]
    pub(crate) fn next(&self, stop: usize, forward: bool) -> usize {
        self.walk(stop, 1, forward)
    }

    /// The steps from `from` to `to`.
    #[inline]
    pub(crate) fn steps(&self, from: usize, to: usize, forward: bool) -> usize {
        let (from, to) = (self.position[from] as usize, self.position[to] as usize);
        let (low, high) = if forward != self.is_mirrored { (from, to) } else { (to, from) };
        if high >= low { high - low } else { high + self.len() - low }
    }

    /// Reverses the path from `first` to `last`.
    pub(crate) fn reverse(&mut self, first: usize, last: usize, forward: bool) {
        let length = self.steps(first, last, forward) + 1;
        let slot = self.position[if forward != self.is_mirrored { first } else { last }] as usize;
        let change = if 2 * length > self.len() {
            ((slot + length) % self.len(), self.len() - length, true)
        } else {
            (slot, length, false)
        };
        self.journal.push(change);
        self.replay(change);
    }

    /// Puts consecutive paths, each given by its first and last stop, in the opposite order without reversing any.
    pub(crate) fn reorder(&mut self, paths: &[(usize, usize)], forward: bool) {
        paths.iter().for_each(|&(first, last)| self.reverse(first, last, forward));
        self.reverse(paths[0].1, paths[paths.len() - 1].0, forward);
    }

    pub(crate) fn commit(&mut self) {
        self.journal.clear();
    }

    pub(crate) fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            self.replay(change);
        }
    }

    fn replay(&mut self, (slot, length, mirrors): (usize, usize, bool)) {
        self.is_mirrored ^= mirrors;
        let count = self.len();
        let (mut low, mut high) = (slot, (slot + length + count - 1) % count);
        for _ in 0..length / 2 {
            let (a, b) = (self.order[low], self.order[high]);
            (self.order[low], self.order[high]) = (b, a);
            (self.position[b as usize], self.position[a as usize]) = (low as u32, high as u32);
            low = if low + 1 == count { 0 } else { low + 1 };
            high = if high == 0 { count - 1 } else { high - 1 };
        }
    }
}
