//! Where each place goes on a map.

use std::collections::HashMap;

use agrinet_model::{Network, Place, Position};

use crate::output::Courses;

/// Without positions, each place is pulled towards its true distances from up to this many others.
const ANCHORS: usize = 24;
const ROUNDS: usize = 60;
const KM_PER_DEGREE: f64 = 111.195;

#[derive(Default)]
pub(crate) struct Layout {
    /// In units of distance, with y to the north.
    points: HashMap<Place, [f64; 2]>,
    pub(crate) is_on_earth: bool,
    is_from_distances: bool,
    /// The first place's longitude. Others count from it, so that a district across the date line stays in one piece.
    meridian: f64,
    /// The km in a degree of longitude, in the middle of the places.
    km_per_degree: f64,
    /// The lowest and the highest corner of the routes, where they follow roads.
    route_corners: Vec<[f64; 2]>,
}

impl Layout {
    pub(crate) fn new(network: &Network, courses: &Courses<'_>) -> Self {
        let places: Vec<Place> = network.places().collect();
        let positions = places.iter().map(|&place| network.position(place)).collect::<Option<Vec<Position>>>();
        let Some(positions) =
            positions.filter(|positions| positions.iter().all(|position| position.distance_to(positions[0]).is_some()))
        else {
            return Self {
                points: places.iter().copied().zip(from_distances(network, &places)).collect(),
                is_on_earth: false,
                is_from_distances: true,
                ..Self::default()
            };
        };
        let latitudes: Vec<f64> = positions
            .iter()
            .filter_map(|position| if let Position::Earth { lat, .. } = position { Some(*lat) } else { None })
            .collect();
        let middle = latitudes.iter().sum::<f64>() / latitudes.len().max(1) as f64;
        let mut layout = Self {
            is_on_earth: !latitudes.is_empty(),
            meridian: positions.first().map_or(0.0, |first| first.on_map()[0]),
            km_per_degree: KM_PER_DEGREE * middle.to_radians().cos().max(0.02),
            ..Self::default()
        };
        layout.points = places.into_iter().zip(positions).map(|(place, at)| (place, layout.project(at))).collect();
        let on_roads: Vec<[f64; 2]> = courses.points().map(|position| layout.project(position)).collect();
        if !on_roads.is_empty() {
            layout.route_corners = corners(on_roads.iter()).into();
        }
        layout
    }

    /// Where a position goes, if the places are laid out by theirs.
    pub(super) fn project(&self, position: Position) -> [f64; 2] {
        let [east, north] = position.on_map();
        if !self.is_on_earth {
            return [east, north];
        }
        [(east - self.meridian + 180.0).rem_euclid(360.0) - 180.0, north].map(|degrees| degrees * self.km_per_degree)
    }

    /// The north-west corner and the side of the whole Mercator square, if the places are on the Earth.
    pub(super) fn globe(&self) -> Option<([f64; 2], f64)> {
        let corner = [-180.0 - self.meridian, 180.0].map(|degrees| degrees * self.km_per_degree);
        self.is_on_earth.then_some((corner, 360.0 * self.km_per_degree))
    }

    pub(crate) fn point(&self, place: Place) -> [f64; 2] {
        self.points[&place]
    }

    /// The lowest and the highest corner.
    pub(super) fn extent(&self) -> [[f64; 2]; 2] {
        corners(self.points.values().chain(&self.route_corners))
    }

    pub(crate) fn note(&self) -> Option<&'static str> {
        self.is_from_distances.then_some(
            "Not every place has a position, so all are laid out from their distances: this is a sketch, not a map.",
        )
    }
}

fn corners<'a>(points: impl Iterator<Item = &'a [f64; 2]> + Clone) -> [[f64; 2]; 2] {
    [f64::min, f64::max]
        .map(|outermost| [0, 1].map(|axis| points.clone().map(|point| point[axis]).reduce(outermost).unwrap_or(0.0)))
}

/// Stress minimisation by relaxing one pair at a time (Zheng, Pawar and Goodman 2019), against a few anchor places.
fn from_distances(network: &Network, places: &[Place]) -> Vec<[f64; 2]> {
    // Sites have distances to every other place in every problem, which sources need not have.
    let (sources, others) = (network.sources().len(), places.len() - network.sources().len());
    let spread = |first: usize, count: usize| (first..first + count).step_by(count.div_ceil(ANCHORS).max(1));
    let anchors: Vec<usize> = spread(sources, others).chain(spread(0, sources)).collect();
    let known = |a: usize, b: usize| {
        network
            .distance(places[a], places[b])
            .or_else(|| network.distance(places[b], places[a]))
            .map(|distance| (a, b, distance))
    };
    let pairs: Vec<(usize, usize, f64)> = (0..places.len())
        .flat_map(|a| anchors.iter().filter(move |&&b| b != a).filter_map(move |&b| known(a, b)))
        .collect();
    let size = Some(pairs.iter().map(|pair| pair.2).sum::<f64>() / pairs.len() as f64)
        .filter(|&mean| mean > 0.0)
        .unwrap_or(1.0);

    // A sunflower's spiral is an even start with no two places alike.
    let seed = |index: usize| {
        let (radius, angle) = (size * ((index + 1) as f64 / places.len() as f64).sqrt(), 2.399_963 * index as f64);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let mut points: Vec<[f64; 2]> = (0..places.len()).map(seed).collect();
    let rounds = (20_000_000 / pairs.len().max(1)).clamp(10, ROUNDS);
    for round in 0..rounds {
        let pull = 0.5 * 0.02f64.powf(round as f64 / rounds as f64);
        for &(a, b, distance) in &pairs {
            let apart = [points[b][0] - points[a][0], points[b][1] - points[a][1]];
            let length = (apart[0] * apart[0] + apart[1] * apart[1]).sqrt().max(1e-9 * size);
            for axis in 0..2 {
                let step = pull * (length - distance) / length * apart[axis];
                points[a][axis] += step;
                // An anchor is in far more pairs than any other place, and moves less for each.
                points[b][axis] -= step * (anchors.len() as f64 / places.len() as f64);
            }
        }
    }
    for site in network.site_ids() {
        points[sources + site.index()] = points[network.host(site).map_or(sources + site.index(), |host| host.index())];
    }
    points
}
