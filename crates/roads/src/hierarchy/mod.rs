//! A contraction hierarchy (Geisberger, Sanders, Schultes and Delling 2008).
//!
//! Vertices are taken out one after another, and shortcuts keep the costs between the others. A fastest route then
//! climbs in that order and descends again, so a search from either end sees only a few hundred vertices. The last
//! vertices, once they are densely joined, stay as a *core* that the forward search crosses as Dijkstra's would. That
//! bounds the preparation on networks without main roads, such as a grid of fields.

mod contract;
mod pool;
mod search;
mod witness;

use serde::{Deserialize, Serialize};

pub(crate) use pool::Pool;
pub(crate) use search::{Search, Seed, Side};

use crate::cost::Cost;
use crate::graph::{Lane, Vertex};
use crate::groups::Groups;

/// A vertex's place in the order of contraction.
pub(crate) type Rank = u32;

/// A lane's number, or that of a shortcut, which follow the lanes'.
pub(crate) type PathId = u32;

/// An arc or a shortcut, seen from one of its ends.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Link {
    cost: Cost,
    /// The other end: a vertex during contraction, and a rank after it.
    other: u32,
    path: PathId,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Hierarchy {
    ranks: Vec<Rank>,
    /// The first rank that was not contracted.
    core: Rank,
    /// By rank: the links that leave for a higher rank, or for anywhere in the core.
    upward: Groups<Link>,
    /// By rank: the links that arrive from a higher rank. The core has none.
    downward: Groups<Link>,
    lane_count: u32,
    /// The two halves of each shortcut, which both come before it.
    shortcuts: Vec<[PathId; 2]>,
}

impl Hierarchy {
    pub(crate) fn vertex_count(&self) -> usize {
        self.ranks.len()
    }

    fn rank(&self, vertex: Vertex) -> Rank {
        self.ranks[vertex as usize]
    }

    /// A value for every path, from one for every lane that adds up along them.
    pub(crate) fn sum_along_paths(&self, by_lane: impl Iterator<Item = f32>) -> Vec<f32> {
        let mut sums = Vec::with_capacity(self.lane_count as usize + self.shortcuts.len());
        sums.extend(by_lane);
        for &[first, second] in &self.shortcuts {
            sums.push(sums[first as usize] + sums[second as usize]);
        }
        sums
    }

    /// The lanes of these paths, in order.
    pub(crate) fn unpack(&self, mut paths: Vec<PathId>) -> Vec<Lane> {
        let mut lanes = Vec::new();
        paths.reverse();
        while let Some(path) = paths.pop() {
            match path.checked_sub(self.lane_count) {
                Some(shortcut) => paths.extend(self.shortcuts[shortcut as usize].iter().rev()),
                None => lanes.push(Lane(path)),
            }
        }
        lanes
    }
}

#[cfg(test)]
mod tests;
