//! Builds the hierarchy in rounds. Each takes out vertices that are not neighbours, on all threads.

use rayon::prelude::*;

use super::witness::{Shortcut, WitnessSearch};
use super::{Hierarchy, Link, PathId, Pool, Rank};
use crate::graph::{Arc, Vertex};
use crate::groups::Groups;
use crate::progress::Reporter;
use crate::{Error, Stage};

/// At this many links a vertex, contraction costs more than it saves a table of some thousand rows.
pub(super) const CORE_DEGREE: usize = 16;
/// The vertices that a thread takes at once.
const CHUNK: usize = 128;
/// The weight of the links that a vertex's removal adds, over those that it removes, against its depth.
const GROWTH_WEIGHT: f32 = 4.0;

/// The graph that is left.
pub(super) struct Remaining {
    outgoing: Vec<Vec<Link>>,
    incoming: Vec<Vec<Link>>,
    link_count: usize,
}

impl Remaining {
    #[inline]
    pub(super) fn outgoing(&self, vertex: Vertex) -> &[Link] {
        &self.outgoing[vertex as usize]
    }

    #[inline]
    pub(super) fn incoming(&self, vertex: Vertex) -> &[Link] {
        &self.incoming[vertex as usize]
    }

    fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.outgoing(vertex).iter().chain(self.incoming(vertex)).map(|link| link.other)
    }

    /// Adds a link from `tail`, or replaces a dearer one. Returns whether it did either.
    fn join(&mut self, tail: Vertex, link: Link) -> bool {
        let outgoing = &mut self.outgoing[tail as usize];
        let incoming = &mut self.incoming[link.other as usize];
        match outgoing.iter_mut().find(|known| known.other == link.other) {
            Some(known) if known.cost <= link.cost => return false,
            Some(known) => {
                *known = link;
                incoming.retain(|known| known.other != tail);
            }
            None => {
                outgoing.push(link);
                self.link_count += 1;
            }
        }
        incoming.push(Link { other: tail, ..link });
        true
    }

    /// Returns its outgoing and its incoming links.
    fn remove(&mut self, vertex: Vertex) -> [Vec<Link>; 2] {
        let outgoing = std::mem::take(&mut self.outgoing[vertex as usize]);
        let incoming = std::mem::take(&mut self.incoming[vertex as usize]);
        for link in &outgoing {
            self.incoming[link.other as usize].retain(|back| back.other != vertex);
        }
        for link in &incoming {
            self.outgoing[link.other as usize].retain(|back| back.other != vertex);
        }
        self.link_count -= outgoing.len() + incoming.len();
        [outgoing, incoming]
    }
}

/// What decides when a vertex is taken out: the lowest priority among neighbours goes first.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// The longest chain of contracted vertices below it. It spreads the contraction evenly.
    depth: f32,
    /// The links added over the links removed, when that was last tried.
    growth: f32,
}

impl Standing {
    fn priority(self) -> f32 {
        self.depth + GROWTH_WEIGHT * self.growth
    }
}

struct Contraction {
    graph: Remaining,
    standings: Vec<Standing>,
    is_leaving: Vec<bool>,
    searches: Pool<WitnessSearch>,
    hierarchy: Hierarchy,
}

impl Hierarchy {
    pub(crate) fn new(
        vertex_count: usize,
        lane_count: usize,
        arcs: impl Iterator<Item = Arc>,
        reporter: Reporter<'_>,
    ) -> Result<Self, Error> {
        Self::with_core_degree(vertex_count, lane_count, arcs, CORE_DEGREE, reporter)
    }

    pub(super) fn with_core_degree(
        vertex_count: usize,
        lane_count: usize,
        arcs: impl Iterator<Item = Arc>,
        core_degree: usize,
        reporter: Reporter<'_>,
    ) -> Result<Self, Error> {
        let mut contraction = Contraction::new(vertex_count, lane_count, arcs);
        let mut remaining: Vec<Vertex> = (0..vertex_count as Vertex).collect();
        while !remaining.is_empty() && contraction.graph.link_count < core_degree * remaining.len() {
            // The last vertices take the longest.
            let share = (1.0 - remaining.len() as f64 / vertex_count as f64).powi(4);
            contraction.round(&remaining, || reporter.report(Stage::Preparing, share))?;
            remaining.retain(|&vertex| contraction.hierarchy.rank(vertex) == Rank::MAX);
        }
        Ok(contraction.finish(&remaining))
    }
}

impl Contraction {
    fn new(vertex_count: usize, lane_count: usize, arcs: impl Iterator<Item = Arc>) -> Self {
        let lists = || vec![Vec::new(); vertex_count];
        let mut graph = Remaining { outgoing: lists(), incoming: lists(), link_count: 0 };
        for arc in arcs.filter(|arc| arc.tail != arc.head) {
            graph.join(arc.tail, Link { cost: arc.cost, other: arc.head, path: arc.lane.0 });
        }
        let hierarchy = Hierarchy {
            ranks: vec![Rank::MAX; vertex_count],
            core: 0,
            upward: Groups::empty(),
            downward: Groups::empty(),
            lane_count: lane_count as u32,
            shortcuts: Vec::new(),
        };
        let standings = vec![Standing::default(); vertex_count];
        Self { graph, standings, is_leaving: vec![false; vertex_count], searches: Pool::new(), hierarchy }
    }

    /// Whether a vertex with this standing comes before all its neighbours.
    fn is_first(&self, vertex: Vertex, standing: Standing) -> bool {
        // Ties fall at random, since in order of number a chain would lose one vertex a round.
        let key = |vertex: Vertex, standing: Standing| (standing.priority(), vertex.wrapping_mul(0x9E37_79B1));
        let own = key(vertex, standing);
        self.graph.neighbours(vertex).all(|other| own < key(other, self.standings[other as usize]))
    }

    /// Tries the vertices that come before their neighbours, and takes out those that still do with their true growth.
    fn round(&mut self, remaining: &[Vertex], report: impl Fn() -> Result<(), Error> + Sync) -> Result<(), Error> {
        let is_candidate = |&vertex: &Vertex| self.is_first(vertex, self.standings[vertex as usize]);
        let candidates: Vec<Vertex> = remaining.par_iter().copied().filter(is_candidate).collect();
        for &vertex in &candidates {
            self.is_leaving[vertex as usize] = true;
        }
        let try_chunk = |chunk: &[Vertex]| {
            report()?;
            let make = || WitnessSearch::new(self.standings.len());
            Ok(self.searches.with(make, |search| chunk.iter().map(|&vertex| self.try_out(vertex, search)).collect()))
        };
        let trials: Vec<Vec<_>> = candidates.par_chunks(CHUNK).map(try_chunk).collect::<Result<_, Error>>()?;
        for (&vertex, (standing, shortcuts)) in candidates.iter().zip(trials.into_iter().flatten()) {
            self.is_leaving[vertex as usize] = false;
            self.standings[vertex as usize] = standing;
            if let Some(shortcuts) = shortcuts {
                self.contract(vertex, &shortcuts);
            }
        }
        Ok(())
    }

    /// The vertex's true standing, and its shortcuts if it is to go.
    fn try_out(&self, vertex: Vertex, search: &mut WitnessSearch) -> (Standing, Option<Vec<Shortcut>>) {
        let shortcuts = search.shortcuts(&self.graph, vertex, &self.is_leaving);
        let removed = self.graph.outgoing(vertex).len() + self.graph.incoming(vertex).len();
        let growth = shortcuts.len() as f32 / removed.max(1) as f32;
        let standing = Standing { growth, ..self.standings[vertex as usize] };
        (standing, self.is_first(vertex, standing).then_some(shortcuts))
    }

    fn contract(&mut self, vertex: Vertex, shortcuts: &[Shortcut]) {
        let [outgoing, incoming] = self.graph.remove(vertex);
        let depth = self.standings[vertex as usize].depth + 1.0;
        for link in outgoing.iter().chain(&incoming) {
            let neighbour = &mut self.standings[link.other as usize];
            neighbour.depth = neighbour.depth.max(depth);
        }
        let hierarchy = &mut self.hierarchy;
        hierarchy.ranks[vertex as usize] = hierarchy.core;
        hierarchy.core += 1;
        hierarchy.upward.push(&outgoing);
        hierarchy.downward.push(&incoming);
        for shortcut in shortcuts {
            let path = hierarchy.lane_count + hierarchy.shortcuts.len() as PathId;
            if self.graph.join(shortcut.tail, Link { cost: shortcut.cost, other: shortcut.head, path }) {
                hierarchy.shortcuts.push(shortcut.halves);
            }
        }
    }

    fn finish(self, core: &[Vertex]) -> Hierarchy {
        let mut hierarchy = self.hierarchy;
        for (rank, &vertex) in (hierarchy.core..).zip(core) {
            hierarchy.ranks[vertex as usize] = rank;
            hierarchy.upward.push(self.graph.outgoing(vertex));
            hierarchy.downward.push(&[]);
        }
        for link in hierarchy.upward.items_mut().iter_mut().chain(hierarchy.downward.items_mut()) {
            link.other = hierarchy.ranks[link.other as usize];
        }
        hierarchy
    }
}
