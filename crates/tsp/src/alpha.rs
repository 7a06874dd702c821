//! Neighbour lists by α-nearness (Helsgaun 2000): how much dearer the least 1-tree gets if it must hold an edge.

use agrinet_metaheuristics::Interrupt;

use crate::graph::{Edge, Forest, keep_cheapest};

const NEIGHBOURS: usize = 5;
const NEAREST: usize = 2;

/// The least spanning tree of the stops other than 0, and the two cheapest edges at 0, under node penalties.
struct OneTree {
    forest: Forest,
    /// Each stop's degree, less 2.
    excess: Vec<f64>,
    second_at_root: f64,
    bound: f64,
}

/// Edges with their penalised costs, kept in order so that sorting them again is quick.
type Ranked = Vec<(f64, Edge)>;

impl OneTree {
    fn new(ranked: &mut Ranked, penalties: &[f64]) -> Self {
        for (cost, edge) in ranked.iter_mut() {
            *cost = edge.cost + edge.ends().map(|end| penalties[end]).iter().sum::<f64>();
        }
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let count = penalties.len();
        let mut tree = Self {
            forest: Forest::new(count),
            excess: vec![-2.0; count],
            second_at_root: 0.0,
            bound: -2.0 * penalties.iter().sum::<f64>(),
        };
        let mut needed = count;
        for &(cost, edge) in ranked.iter() {
            let ends = edge.ends();
            if if ends[0] == 0 { tree.excess[0] < 0.0 } else { tree.forest.join(ends, cost) } {
                tree.second_at_root = if ends[0] == 0 { cost } else { tree.second_at_root };
                tree.bound += cost;
                ends.iter().for_each(|&end| tree.excess[end] += 1.0);
                needed -= 1;
                if needed == 0 {
                    break;
                }
            }
        }
        tree
    }
}

/// Each stop's most promising neighbours. The edges must hold a tour, whose mean leg is `mean_leg`.
pub(crate) fn neighbours(
    count: usize,
    edges: &[Edge],
    mean_leg: f64,
    rounds: usize,
    interrupt: &Interrupt,
) -> Vec<Vec<usize>> {
    let mut ranked: Ranked = edges.iter().map(|&edge| (edge.cost, edge)).collect();
    let penalties = ascend(&mut ranked, count, mean_leg, rounds, interrupt);
    let tree = OneTree::new(&mut ranked, &penalties);
    let mut options: Vec<Vec<(f64, usize)>> = vec![Vec::new(); count];
    let mut nearest: Vec<Vec<usize>> = vec![Vec::new(); count];
    for (cost, edge) in ranked {
        let [a, b] = edge.ends();
        let replaced = if a == 0 { tree.second_at_root } else { tree.forest.bottleneck([a, b]) };
        let alpha = (cost - replaced).max(0.0) + 1e-6 * edge.cost;
        for (stop, other) in [(a, b), (b, a)] {
            if nearest[stop].len() < NEAREST {
                nearest[stop].push(other);
            } else {
                options[stop].push((alpha, other));
            }
        }
    }
    for (nearest, options) in nearest.iter_mut().zip(&mut options) {
        keep_cheapest(options, NEIGHBOURS + 1 - NEAREST);
        nearest.extend(options.iter().map(|option| option.1));
    }
    nearest
}

/// Held and Karp's ascent: raises the penalty of stops with too many tree edges, so that the tree nears a tour.
fn ascend(ranked: &mut Ranked, count: usize, mean_leg: f64, rounds: usize, interrupt: &Interrupt) -> Vec<f64> {
    let (mut penalties, mut direction) = (vec![0.0; count], vec![0.0; count]);
    let (mut best, mut best_bound) = (penalties.clone(), f64::NEG_INFINITY);
    for round in (0..rounds).take_while(|_| !interrupt.is_due()) {
        let tree = OneTree::new(ranked, &penalties);
        if tree.bound > best_bound {
            best.clone_from(&penalties);
            best_bound = tree.bound;
        }
        let step = 0.2 * mean_leg * 0.01f64.powf(round as f64 / rounds as f64);
        for stop in 0..count {
            direction[stop] = 0.6 * tree.excess[stop] + 0.4 * direction[stop];
            penalties[stop] += step * direction[stop];
        }
    }
    best
}
