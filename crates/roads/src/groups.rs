//! Many short lists in one allocation.

use serde::{Deserialize, Serialize};

/// Items grouped by a small number.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Groups<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Groups<T> {
    /// Each entry is a group and an item. Items keep their order.
    pub(crate) fn new(group_count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; group_count + 1];
        for (group, _) in entries.clone() {
            starts[group as usize + 1] += 1;
        }
        for group in 0..group_count {
            starts[group + 1] += starts[group];
        }
        let Some((_, filler)) = entries.clone().next() else { return Self { starts, items: Vec::new() } };
        let mut items = vec![filler; starts[group_count] as usize];
        let mut next = starts.clone();
        for (group, item) in entries {
            items[next[group as usize] as usize] = item;
            next[group as usize] += 1;
        }
        Self { starts, items }
    }

    pub(crate) fn empty() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Adds the next group.
    pub(crate) fn push(&mut self, items: &[T]) {
        self.items.extend_from_slice(items);
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    pub(crate) fn get(&self, group: u32) -> &[T] {
        &self.items[self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize]
    }
}
