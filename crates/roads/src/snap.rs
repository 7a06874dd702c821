//! Ties a place to the nearest point of a road.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::geo::METRES_PER_DEGREE;
use crate::graph::{Graph, Reach};
use crate::{Area, LatLon, RoadKind};

/// A place this near to a motorway is on it. Any other is behind its fence.
const MOTORWAY_VERGE_METRES: f64 = 25.0;
/// A place beside a motorway joins it only if every other road is this much further away.
const MOTORWAY_HANDICAP_METRES: f64 = 2_000.0;
/// A point this near to a junction is at it; OpenStreetMap's positions are no finer.
const JUNCTION_METRES: f64 = 0.05;

/// Where a place joins the roads.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snap {
    /// The point on the road.
    pub position: LatLon,
    /// The straight distance from the place to that point.
    pub kilometres: f64,
    /// The kind of that road.
    pub kind: RoadKind,
}

/// A place, and its point on an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub(crate) place: LatLon,
    pub(crate) point: LatLon,
    pub(crate) offroad_metres: f64,
    pub(crate) edge: usize,
    /// The part of the edge's length that lies before the point; exactly 0 or 1 at a junction.
    pub(crate) share: f64,
    /// How many of the edge's points lie before it.
    pub(crate) points_before: usize,
}

/// Finds the edges near a place.
#[derive(Debug)]
pub(crate) struct EdgeIndex {
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, u32>>,
    /// Shrinks longitudes so far that a distance in the tree is not above the true one.
    narrowing: f64,
}

impl EdgeIndex {
    /// Indexes the edges of the reach that is asked for. Nobody boards a ferry in midstream.
    pub(crate) fn new(graph: &Graph, area: Area, is_wanted: impl Fn(Reach) -> bool + Sync) -> Self {
        let narrowing = area.least_narrowing();
        let edges = graph.edges.par_iter().enumerate();
        let usable = edges.filter(|(_, edge)| is_wanted(edge.reach) && edge.kind != RoadKind::Ferry);
        let boxes = usable.map(|(index, _)| {
            let Area { south, north, west, east } = Area::of(graph.shape(index));
            let corners = Rectangle::from_corners([west * narrowing, south], [east * narrowing, north]);
            GeomWithData::new(corners, index as u32)
        });
        Self { tree: RTree::bulk_load(boxes.collect()), narrowing }
    }

    /// `None` if the index is empty.
    pub(crate) fn anchor(&self, graph: &Graph, place: LatLon) -> Option<Anchor> {
        let mut best: Option<(f64, Anchor)> = None;
        let query = [place.lon * self.narrowing, place.lat];
        for (found, squared_degrees) in self.tree.nearest_neighbor_iter_with_distance_2(query) {
            if best.is_some_and(|(metres, _)| squared_degrees.sqrt() * METRES_PER_DEGREE > metres) {
                break;
            }
            let anchor = anchor_on(graph, found.data as usize, place);
            let mut metres = anchor.offroad_metres;
            if graph.edges[anchor.edge].kind == RoadKind::Motorway && metres > MOTORWAY_VERGE_METRES {
                metres += MOTORWAY_HANDICAP_METRES;
            }
            if best.is_none_or(|(least, known)| (metres, anchor.edge) < (least, known.edge)) {
                best = Some((metres, anchor));
            }
        }
        best.map(|(_, anchor)| anchor)
    }
}

fn anchor_on(graph: &Graph, edge: usize, place: LatLon) -> Anchor {
    let mut anchor = Anchor { place, point: place, offroad_metres: f64::INFINITY, edge, share: 0.0, points_before: 0 };
    let mut length = 0.0;
    let mut before = 0.0;
    for (index, (start, end)) in graph.shape(edge).zip(graph.shape(edge).skip(1)).enumerate() {
        let point = place.nearest_between(start, end);
        let offroad_metres = place.metres_to(point);
        if offroad_metres < anchor.offroad_metres {
            anchor = Anchor { point, offroad_metres, points_before: index + 1, ..anchor };
            before = length + start.metres_to(point);
        }
        length += start.metres_to(end);
    }
    anchor.share = if before < JUNCTION_METRES {
        0.0
    } else if length - before < JUNCTION_METRES {
        1.0
    } else {
        before / length
    };
    anchor
}
