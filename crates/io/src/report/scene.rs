//! What all plans of one drawing share: where things go, and the roads beneath.

use agrinet_model::{Network, Place};
use agrinet_roads::CREDIT;

use super::Layout;
use super::base_map::BaseMap;
use super::drawing::{Canvas, simplified};
use crate::output::Courses;

/// In units of the drawing, in which the roads have one decimal.
const FINEST_TOLERANCE: f64 = 0.05;
/// Routes with more points than this are drawn more coarsely, so that the file stays small.
const FINE_POINTS: f64 = 200_000.0;

pub(super) struct Scene<'a> {
    pub(super) layout: Layout,
    pub(super) canvas: Canvas,
    pub(super) base: Option<BaseMap>,
    courses: &'a Courses<'a>,
    tolerance: f64,
}

impl<'a> Scene<'a> {
    pub(super) fn new(network: &Network, courses: &'a Courses<'a>) -> Self {
        let layout = Layout::new(network, courses);
        let base = courses.map.map(|map| BaseMap::new(map, &layout));
        let tolerance = FINEST_TOLERANCE * (courses.points().count() as f64 / FINE_POINTS).max(1.0);
        Self { canvas: Canvas::new(&layout), layout, base, courses, tolerance }
    }

    pub(super) fn at(&self, place: Place) -> [f64; 2] {
        self.canvas.at(self.layout.point(place))
    }

    /// What follows a length on the map.
    pub(super) fn unit(&self) -> &'static str {
        if self.layout.is_on_earth { " km" } else { "" }
    }

    /// The left, the top and the side of the square that web map tiles cover, if the places are on the Earth.
    pub(super) fn globe(&self) -> Option<[f64; 3]> {
        let (corner, side) = self.layout.globe()?;
        let [left, top] = self.canvas.at(corner);
        Some([left, top, side / self.canvas.scale])
    }

    /// The points of a drive through these places.
    pub(super) fn line(&self, places: &[Place]) -> Vec<[f64; 2]> {
        let Some(course) = self.courses.map.and_then(|_| self.courses.through(places)) else {
            return places.iter().map(|&place| self.at(place)).collect();
        };
        let points: Vec<_> = course.into_iter().map(|position| self.canvas.at(self.layout.project(position))).collect();
        simplified(&points, self.tolerance)
    }

    /// What must be said beneath the map.
    pub(super) fn note(&self) -> Option<String> {
        match self.base {
            Some(_) => Some(format!("Map data {CREDIT}, under the Open Database Licence: openstreetmap.org/copyright")),
            None => self.layout.note().map(str::to_owned),
        }
    }
}
