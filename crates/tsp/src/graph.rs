//! A sparse graph that holds nearly every edge of a good tour.

use agrinet_metaheuristics::{Interrupt, Stream};

use crate::costs::Costs;

const NEAREST: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) ends: [u32; 2],
    pub(crate) cost: f64,
}

impl Edge {
    pub(crate) fn ends(&self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }
}

/// Each pair once, cheapest first.
pub(crate) fn edges(costs: &Costs<'_>, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<Edge> {
    let mut pairs: Vec<[u32; 2]> = pairs.map(|(a, b)| [a.min(b) as u32, a.max(b) as u32]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let mut edges: Vec<Edge> =
        pairs.into_iter().map(|ends| Edge { ends, cost: costs.get(ends[0] as usize, ends[1] as usize) }).collect();
    edges.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    edges
}

/// Keeps the `count` cheapest, in order.
pub(crate) fn keep_cheapest(items: &mut Vec<(f64, usize)>, count: usize) {
    if items.len() > count {
        items.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
        items.truncate(count);
    }
    items.sort_by(|a, b| a.0.total_cmp(&b.0));
}

/// The Delaunay edges, which join even distant clusters, and the nearest stops two such edges away.
pub(crate) fn from_points(points: &[[f64; 2]], costs: &Costs<'_>, interrupt: &Interrupt) -> Option<Vec<Edge>> {
    let spread = |axis: usize| points.iter().map(|point| (point[axis] - points[0][axis]).abs()).fold(0.0, f64::max);
    let size = spread(0).max(spread(1)).max(f64::MIN_POSITIVE);
    // A tiny jitter parts equal points and bends straight lines, neither of which has a triangulation.
    let mut stream = Stream::new(0);
    let mut place = |point: &[f64; 2], axis: usize| (point[axis] - points[0][axis]) / size + 1e-7 * stream.unit();
    let jittered: Vec<_> =
        points.iter().map(|point| delaunator::Point { x: place(point, 0), y: place(point, 1) }).collect();
    let triangles = delaunator::triangulate(&jittered).triangles;
    let sides = edges(
        costs,
        triangles.chunks(3).flat_map(|corner| [(corner[0], corner[1]), (corner[1], corner[2]), (corner[2], corner[0])]),
    );

    let mut adjacent = vec![Vec::new(); points.len()];
    for [a, b] in sides.iter().map(Edge::ends) {
        adjacent[a].push(b);
        adjacent[b].push(a);
    }
    let mut pairs: Vec<_> = sides.iter().map(|side| side.ends().into()).collect();
    for stop in 0..points.len() {
        if stop % 1_024 == 0 && interrupt.is_due() {
            return None;
        }
        let near = |stop: usize| adjacent[stop].iter().copied().take(NEAREST);
        let mut reached: Vec<usize> =
            near(stop).flat_map(near).chain(near(stop)).filter(|&other| other != stop).collect();
        reached.sort_unstable();
        reached.dedup();
        let mut ranked = reached.into_iter().map(|other| (costs.get(stop, other), other)).collect();
        keep_cheapest(&mut ranked, NEAREST);
        pairs.extend(ranked.iter().map(|&(_, other)| (stop, other)));
    }
    Some(edges(costs, pairs.into_iter()))
}

/// Each stop's nearest, and its nearest in each direction: those that are closer to it than to any chosen before.
pub(crate) fn from_matrix(costs: &Costs<'_>, interrupt: &Interrupt) -> Option<Vec<Edge>> {
    let mut pairs = Vec::new();
    for stop in 0..costs.count {
        if stop % 64 == 63 && interrupt.is_due() {
            return None;
        }
        let mut others: Vec<(f64, usize)> =
            (0..costs.count).filter(|&other| other != stop).map(|other| (costs.get(stop, other), other)).collect();
        // Equal distances would otherwise send every stop to the same few.
        others.rotate_left(stop.min(costs.count - 1));
        let mut nearest = others.clone();
        keep_cheapest(&mut nearest, 2 * NEAREST);
        pairs.extend(nearest.iter().map(|&(_, other)| (stop, other)));
        for _ in 0..NEAREST {
            let Some(&(_, chosen)) = others.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            pairs.push((stop, chosen));
            others.retain(|&(cost, other)| other != chosen && cost < costs.get(chosen, other));
        }
    }
    Some(edges(costs, pairs.into_iter()))
}

/// Disjoint sets joined by size and never flattened, so that each link remembers the edge that made it.
pub(crate) struct Forest {
    parent: Vec<usize>,
    size: Vec<usize>,
    joined_at: Vec<f64>,
}

impl Forest {
    pub(crate) fn new(count: usize) -> Self {
        Self { parent: (0..count).collect(), size: vec![1; count], joined_at: vec![f64::INFINITY; count] }
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parent[node] != node {
            node = self.parent[node];
        }
        node
    }

    /// Joins two sets by an edge of this cost. Returns false if they were one already.
    pub(crate) fn join(&mut self, [a, b]: [usize; 2], cost: f64) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
        if a != b {
            (self.parent[small], self.joined_at[small]) = (large, cost);
            self.size[large] += self.size[small];
        }
        a != b
    }

    /// The dearest edge on the spanning tree's path between two joined nodes, if edges were joined cheapest first.
    pub(crate) fn bottleneck(&self, [mut a, mut b]: [usize; 2]) -> f64 {
        let mut dearest = f64::NEG_INFINITY;
        while a != b {
            let lower = if self.size[a] < self.size[b] { &mut a } else { &mut b };
            if self.parent[*lower] == *lower {
                break;
            }
            dearest = dearest.max(self.joined_at[*lower]);
            *lower = self.parent[*lower];
        }
        dearest
    }
}
