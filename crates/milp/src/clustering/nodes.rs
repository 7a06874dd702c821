//! The graph of the models of paths. Its nodes are the sources and then the centres.

use agrinet_model::clustering::Clustering;
use agrinet_model::{CAPACITY_TOLERANCE, Decisions, Network, Place, SiteId};

use super::Clusters;
use crate::blocks::cycles;

/// An open path or a subtour, in its driving order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    pub(super) nodes: Vec<usize>,
    pub(super) is_path: bool,
}

impl Piece {
    pub(super) fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        let closing = self.nodes.first().filter(|_| !self.is_path);
        self.nodes.iter().copied().zip(self.nodes.iter().skip(1).chain(closing).copied())
    }

    pub(super) fn reversed(&self) -> Self {
        Self { nodes: self.nodes.iter().rev().copied().collect(), is_path: self.is_path }
    }
}

pub(super) struct Nodes<'a> {
    problem: &'a Clustering,
    places: Vec<Place>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(problem: &'a Clustering) -> Self {
        Self { problem, places: problem.network().places().collect() }
    }

    pub(super) fn network(&self) -> &'a Network {
        self.problem.network()
    }

    pub(super) fn count(&self) -> usize {
        self.places.len()
    }

    /// Infinite where there is no road.
    pub(super) fn leg(&self, from: usize, to: usize) -> f64 {
        self.network().distance(self.places[from], self.places[to]).unwrap_or(f64::INFINITY)
    }

    pub(super) fn length(&self, piece: &Piece) -> f64 {
        piece.arcs().fold(0.0, |sum, (from, to)| sum + self.leg(from, to))
    }

    pub(super) fn supply(&self, nodes: &[usize]) -> f64 {
        nodes.iter().filter_map(|&node| self.network().sources().get(node)).map(|source| source.supply).sum()
    }

    /// The centres whose cluster could hold all these nodes.
    pub(super) fn homes(&self, nodes: &[usize]) -> impl Iterator<Item = SiteId> {
        let supply = self.supply(nodes);
        self.network().site_ids().filter(move |&centre| {
            let may_join = |&node: &usize| match self.places[node] {
                Place::Source(source) => self.problem.may_join(source, centre),
                other => other == Place::from(centre),
            };
            let capacity = self.network().sites()[centre.index()].capacity;
            capacity.is_none_or(|capacity| supply <= capacity * (1.0 + CAPACITY_TOLERANCE))
                && nodes.iter().all(may_join)
        })
    }

    pub(super) fn has_home(&self, nodes: &[usize]) -> bool {
        self.homes(nodes).next().is_some()
    }

    /// The paths and subtours that these arcs form. A node without arcs is a path.
    pub(super) fn pieces(&self, arcs: &[(usize, usize)]) -> Vec<Piece> {
        let mut next = vec![None; self.count()];
        let mut has_arc_in = vec![false; self.count()];
        for &(from, to) in arcs {
            next[from] = Some(to);
            has_arc_in[to] = true;
        }
        let both_ways = arcs.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
        let in_order = |part: Vec<usize>| {
            let head = part.iter().copied().find(|&node| !has_arc_in[node]);
            let walk = std::iter::successors(head.or(Some(part[0])), |&node| next[node]);
            Piece { nodes: walk.take(part.len()).collect(), is_path: head.is_some() }
        };
        cycles(self.count(), both_ways).into_iter().map(in_order).collect()
    }

    /// Each centre's tour without its longest leg; `None` unless the paths are a solution of the models.
    pub(super) fn open_paths(&self, tours: &Decisions) -> Option<Vec<Piece>> {
        let mut paths = Vec::new();
        for centre in self.network().site_ids().map(Place::from) {
            let stops = tours.routes.iter().filter(|route| route.depot == centre).flat_map(|route| &route.stops);
            let number = |place: &Place| self.places.iter().position(|known| known == place);
            let mut nodes: Vec<usize> = [&centre].into_iter().chain(stops).map(number).collect::<Option<_>>()?;
            let leg_into = |&slot: &usize| self.leg(nodes[(slot + nodes.len() - 1) % nodes.len()], nodes[slot]);
            let head = (0..nodes.len()).max_by(|a, b| leg_into(a).total_cmp(&leg_into(b)))?;
            nodes.rotate_left(head);
            paths.push(Piece { nodes, is_path: true });
        }
        let mut visited: Vec<usize> = paths.iter().flat_map(|path| path.nodes.clone()).collect();
        visited.sort_unstable();
        let is_drivable = |path: &Piece| self.has_home(&path.nodes) && self.length(path).is_finite();
        (visited.into_iter().eq(0..self.count()) && paths.iter().all(is_drivable)).then_some(paths)
    }

    /// The clusters of pieces that each have a centre.
    pub(super) fn clusters<'p>(&self, pieces: impl Iterator<Item = (SiteId, &'p Piece)>) -> Clusters {
        let mut centres = vec![SiteId::new(0); self.count()];
        let mut distance = 0.0;
        for (centre, piece) in pieces {
            distance += self.length(piece);
            for &node in &piece.nodes {
                centres[node] = centre;
            }
        }
        centres.truncate(self.network().sources().len());
        Clusters::unproved(centres, distance)
    }

    /// The clusters of a path for each centre.
    pub(super) fn path_clusters(&self, paths: &[Piece]) -> Clusters {
        self.clusters(self.network().site_ids().zip(paths))
    }
}
