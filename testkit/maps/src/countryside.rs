//! Generated road networks of any size.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Map;

/// The minor roads, and how many of twenty are of each sort. The rest are missing.
const MINOR_ROADS: [(&str, u32); 4] = [
    ("highway=unclassified", 7),
    ("highway=unclassified|surface=gravel", 2),
    ("highway=residential|oneway=yes", 1),
    ("highway=track", 4),
];

/// The tags of the main road along a line of the lattice, if there is one.
fn main_road(line: usize) -> Option<&'static str> {
    let kinds = [(128, "highway=trunk"), (32, "highway=primary"), (16, "highway=secondary"), (4, "highway=tertiary")];
    kinds.into_iter().find(|(every, _)| line % every == every / 2).map(|(_, tags)| tags)
}

/// A warped lattice of `side` × `side` junctions, `spacing` km apart, with main roads, minor ones, tracks and gaps.
///
/// The junctions are the first nodes. Each road between two of them has `bends` more.
pub fn countryside(side: usize, spacing: f64, bends: usize, seed: u64) -> Map {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut map = Map::default();
    let mut junctions = Vec::new();
    for index in 0..side * side {
        let [column, row] = [index % side, index / side].map(|line| line as f64);
        let east = column + 0.9 * (row / 3.1).sin() + random.random_range(-0.3..0.3) + 1.2;
        let north = row + 0.9 * (column / 3.7).cos() + random.random_range(-0.3..0.3) + 1.2;
        junctions.push([east * spacing, north * spacing]);
        map.node(east * spacing, north * spacing);
    }
    let minor: Vec<&str> = MINOR_ROADS.iter().flat_map(|&(tags, count)| (0..count).map(move |_| tags)).collect();
    for from in 0..side * side {
        let eastward = (from % side + 1 < side).then_some((from + 1, from / side));
        let northward = (from / side + 1 < side).then_some((from + side, from % side));
        for (to, line) in eastward.into_iter().chain(northward) {
            let Some(tags) = main_road(line).or_else(|| minor.get(random.random_range(0..20)).copied()) else {
                continue;
            };
            let mut nodes = vec![from as i64 + 1];
            for bend in 1..=bends {
                let share = bend as f64 / (bends + 1) as f64;
                let [east, north] = [0, 1].map(|axis| {
                    let straight = junctions[from][axis] + share * (junctions[to][axis] - junctions[from][axis]);
                    straight + spacing * random.random_range(-0.05..0.05)
                });
                nodes.push(map.node(east, north));
            }
            nodes.push(to as i64 + 1);
            if random.random() {
                nodes.reverse();
            }
            map.way(&nodes, tags);
        }
    }
    map
}

/// A full lattice of equal streets, a little out of true. With no main roads, it is the hardest case for a hierarchy.
pub fn grid(side: usize, spacing: f64, seed: u64) -> Map {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut map = Map::default();
    for index in 0..side * side {
        let [east, north] = [index % side, index / side].map(|line| line as f64 + random.random_range(-0.2..0.2));
        map.node(east * spacing, north * spacing);
    }
    let side = side as i64;
    for line in 0..side {
        map.way(&(0..side).map(|step| line * side + step + 1).collect::<Vec<_>>(), "highway=residential");
        map.way(&(0..side).map(|step| step * side + line + 1).collect::<Vec<_>>(), "highway=residential");
    }
    map
}
